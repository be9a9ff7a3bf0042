//! The CXA2150AQ and `crttube`.

use gst::prelude::*;
use rasterchip::meta;
use rasterchip_tests::*;

#[test]
fn the_chip_picks_its_line_rate_for_the_input_unless_its_pins_are_set() {
    let video =
        |height: u32| format!("videotestsrc num-buffers=3 ! video/x-raw,width=320,height={height}");
    for (line, line_hz) in [
        (format!("{} ! cxa2150aq", video(480)), 15_734.0),
        (format!("{} ! cxa2150aq", video(600)), 37_879.0),
        (format!("{} ! cxa2150aq", video(720)), 45_000.0),
        (format!("{} ! cxa2150aq", video(1080)), 33_750.0),
        (format!("{} ! cxa2150aq pin-f0=open", video(1080)), 31_469.0),
        (
            format!(
                "{} ! analogenc standard=720p ! cxa2150aqdec ! cxa2150aqdrv ! cxa2150aqtg",
                video(240)
            ),
            45_000.0,
        ),
        (format!("{} ! analogenc standard=576i100 ! cxa2150aq vfreq=100hz", video(240)), 31_250.0),
    ] {
        let timing = meta::timing(collect(&line)[3].buffer().unwrap()).unwrap();
        assert!(
            timing.locked && (timing.line_hz - line_hz).abs() < 2.0,
            "{line}: {}",
            timing.line_hz
        );
    }
}

#[test]
fn the_status_bits_are_read_only_properties() {
    let playing = Playing::new("videotestsrc ! cxa2150aq name=chip");
    let chip = playing.pipeline.by_name("chip").unwrap();
    let status = || {
        (0..14).for_each(|_| drop(playing.pull()));
        ["inter", "hlock", "ikr", "hng", "vng"].map(|name| chip.property::<bool>(name))
    };
    assert_eq!(status(), [true, true, true, false, false]);
    chip.set_property("pin-hprot", 3.0);
    assert_eq!(status(), [true, true, true, true, false]);
    assert!(
        !chip.find_property("hlock").unwrap().flags().contains(gst::glib::ParamFlags::WRITABLE)
    );
}

#[test]
fn each_rgb_input_has_its_pad_and_the_second_is_on_top() {
    let middle = |pads: &str| {
        let pictures = collect(&format!(
            "{pads} videotestsrc num-buffers=2 pattern=black ! cxa2150aq name=chip ! crttube ! video/x-raw,format=RGBx,width=40"
        ));
        let pixel = &bytes(&pictures[2])[4 * (15 * 40 + 20)..];
        [0, 1, 2].map(|colour| pixel[colour] > 180)
    };
    let (red, green) =
        ("videotestsrc pattern=red ! chip.rgb1", "videotestsrc pattern=green ! chip.rgb2");
    assert_eq!(middle(red), [true, false, false]);
    assert_eq!(middle(&format!("{red} {green}")), [false, true, false]);
}

#[test]
fn the_tube_and_the_raster_change_while_playing() {
    let playing = Playing::new(
        "videotestsrc ! cxa2150aq name=chip ! crttube name=tube ! video/x-raw,height=90",
    );
    assert_eq!(caps_field::<i32>(&playing.pull().unwrap(), "width"), 120);
    playing.pipeline.by_name("tube").unwrap().set_property("profile", "grille-16x9");
    playing.pipeline.by_name("chip").unwrap().set_property_from_str("vfreq", "100hz");
    let last = std::iter::from_fn(|| playing.pull()).nth(14).unwrap();
    assert_eq!(
        (caps_field(&last, "width"), caps_field(&last, "framerate")),
        (160, gst::Fraction::new(100, 1))
    );
    assert!(meta::timing(last.buffer().unwrap()).unwrap().locked);
}

#[test]
fn the_tube_says_what_is_wrong_with_its_profile() {
    let playing = Playing::new("videotestsrc ! cxa2150aq ! crttube profile=none");
    assert!(playing.error().contains("cannot read the tube profile"));
}

#[test]
fn hdr_comes_by_caps_in_each_format_and_range_and_through_the_bins_converter() {
    let white = "videotestsrc num-buffers=2 pattern=white ! video/x-raw,width=320,height=240";
    let middle = |line: &str, caps: &str| {
        let sample =
            collect(&format!("{white} ! {line} ! video/x-raw,width=64,height=48,{caps}")).remove(0);
        let (stated, all) =
            (caps_field::<String>(&sample, "mastering-display-info"), bytes(&sample));
        assert!(stated.ends_with(":10000000:1"), "{stated}");
        let each = if caps.contains("P010") { 2 } else { all.len() / 64 / 48 };
        all[each * (64 * 24 + 32)..][..each]
            .iter()
            .rfold(0, |word, &byte| word << 8 | u64::from(byte))
    };
    for line in ["cxa2543r ! lcdpanel", "cxa2150aq pin-abl-in=5 ! crttube"] {
        let green = (middle(line, "format=RGBA64_LE") >> 16 & 0xffff) as f64 / 65_535.0;
        // BT.2408 has white at 58 % of the signal. These chips are not aligned.
        assert!((0.52..0.6).contains(&green), "{green}");
        let near = |code: u64, expected: f64| {
            assert!((code as f64 - expected).abs() < 1.5, "{code} {expected}")
        };
        near(middle(line, "format=ARGB64") >> 38 & 0x3ff, 1024.0 * green);
        near(middle(line, "format=RGB10A2_LE") >> 10 & 0x3ff, 1023.0 * green);
        near(
            middle(line, "format=BGR10A2_LE,colorimetry=bt2100-pq") >> 10 & 0x3ff,
            64.0 + 876.0 * green,
        );
    }
    let luma = middle("rasterchipbin", "format=P010_10LE,colorimetry=bt2100-pq") >> 6;
    assert!((luma as f64 - (64.0 + 876.0 * 0.58)).abs() < 8.0, "{luma}");
    let refused = Playing::new(&format!(
        "{white} ! rasterchipbin device=vhs ! video/x-raw,colorimetry=bt2100-pq"
    ));
    assert!(refused.error().contains("HDR, which needs a screen"));
}
