//! The AN5163K's elements, with the modulator and the channel ahead of them.

use gst::prelude::*;
use rasterchip::meta;
use rasterchip_tests::*;

const CARD: &str = "videotestsrc num-buffers=6 pattern=smpte75 ! video/x-raw,width=320,height=240";
const TONE: &str = "audiotestsrc freq=1000 volume=0.5 ! audioconvert";

fn is_locked(samples: &[gst::Sample]) -> bool {
    meta::timing(samples[samples.len() - 3].buffer().unwrap()).unwrap().locked
}

#[test]
fn the_whole_chip_agrees_with_its_four_stages() {
    let air = format!(
        "{TONE} ! tx.audio {CARD} ! analogenc ! rfmod name=tx ! analogchannel loss=30 ghosts=2:0.2:45 jitter=50"
    );
    let (whole, sound) =
        collect_with_sound(&format!("{air} ! an5163k name=tv video-adj=5 tint=0x30"));
    let (staged, staged_sound) = collect_with_sound(&format!(
        "{air} ! an5163kif name=tv video-adj=5 ! an5163kdec tint=0x30 ! an5163kdrv ! an5163ktg"
    ));
    assert!(is_locked(&whole) && share_at(&sound[2400..], 1e3) > 0.99);
    assert!(whole.iter().map(bytes).eq(staged.iter().map(bytes)) && sound == staged_sound);
}

#[test]
fn the_switches_follow_the_input_until_they_are_set() {
    let air = "analogenc ! rfmod ! an5163k";
    for (line, locks, switch) in [
        ("an5163k", true, 1),
        (air, true, 0),
        ("an5163k video-sw=internal", false, 0),
        (&format!("{air} video-sw=external"), false, 1),
        (&format!("{air} registers=0d=07"), false, 1),
        (&format!("{air} registers=03=50"), true, 0),
    ] {
        let playing = Playing::new(&format!("{CARD} ! {line} name=tv"));
        let fields: Vec<_> = std::iter::from_fn(|| playing.pull()).collect();
        let tv = playing.pipeline.by_name("tv").unwrap();
        assert_eq!(is_locked(&fields), locks, "{line}");
        assert_eq!(
            gst::glib::EnumValue::from_value(&tv.property_value("video-sw")).unwrap().1.value(),
            switch,
            "{line}"
        );
        assert_eq!(tv.property::<f64>("lock-volts") > 5.0, locks, "{line}");
    }
}

#[test]
fn the_external_sound_goes_with_a_cable_or_replaces_the_broadcast() {
    for line in ["an5163k", "analogenc ! rfmod ! an5163k audio-sw=external"] {
        let (_, sound) =
            collect_with_sound(&format!("{TONE} ! tv.ext-audio {CARD} ! {line} name=tv"));
        // GASW is -1 dB.
        assert!(share_at(&sound[..9600], 1e3) > 0.9999, "{line}");
        assert!((sound.iter().copied().fold(0.0, f32::max) - 0.5 * 0.891).abs() < 0.002, "{line}");
    }
}

#[test]
fn a_flash_and_its_beep_stay_in_step_through_a_poor_aerial() {
    let device = rasterchip::Device::find("an5163k-aerial-poor")
        .unwrap()
        .launch_line()
        .replace("receiver", "tv");
    // Both streams begin dark and silent, for 0.6 s.
    let (pictures, sound) = collect_with_sound(&format!(
        "audiotestsrc freq=1000 timestamp-offset=600600000 ! audioconvert ! transmitter.audio \
         videotestsrc num-buffers=18 pattern=black ! video/x-raw,framerate=30000/1001 ! join. \
         videotestsrc num-buffers=6 pattern=white ! video/x-raw,framerate=30000/1001 ! join. \
         concat name=join ! identity single-segment=true ! {device} ! video/x-raw,format=RGBx,width=64,height=48"
    ));
    let flash =
        pictures.iter().find(|picture| bytes(picture)[4 * (64 * 24 + 32) + 1] > 128).unwrap();
    let beep_s = sound.iter().skip(4800).position(|x| x.abs() > 0.3).unwrap() as f64 / 48e3 + 0.1;
    assert!((flash.buffer().unwrap().pts().unwrap().seconds_f64() - 0.6006).abs() < 0.001);
    assert!((beep_s - 0.6006).abs() < 0.001, "{beep_s}");
}

#[test]
fn the_sound_plays_without_the_picture() {
    let sound = collect(&format!(
        "{TONE} ! tx.audio {CARD} ! analogenc ! rfmod name=tx ! an5163kif name=tv tv.audio"
    ));
    assert!(sound.iter().map(|sample| bytes(sample).len() / 4).sum::<usize>().abs_diff(9610) < 2);
    // When the only listener has had enough, the source stops.
    let playing = Playing::new("videotestsrc ! an5163k name=tv tv.audio ! identity eos-after=5");
    assert!(std::iter::from_fn(|| playing.pull()).count() <= 5);
}

#[test]
fn a_channel_passes_a_chips_wishes_to_the_encoder() {
    let fields = collect(&format!(
        "{CARD} ! analogenc ! analogchannel noise=0.005 ! cxa2543r system=d-pal input=yc"
    ));
    assert!(
        is_locked(&fields) && caps_field::<gst::Fraction>(&fields[0], "framerate") == 50.into()
    );
}

#[test]
fn the_scope_finds_the_picture_in_a_channel_and_at_the_detector() {
    for link in ["", "! analogchannel loss=15", "! an5163kif"] {
        let line = format!(
            "videotestsrc num-buffers=2 pattern=white ! analogenc ! rfmod {link} ! analogscope mode=raster ! video/x-raw,format=RGBx,width=64,height=48"
        );
        let picture = bytes(&collect(&line)[2]);
        let row: Vec<u8> = picture[4 * 64 * 24..][..4 * 64].iter().copied().step_by(4).collect();
        assert!(row[14..58].iter().all(|&level| level > row[7] + 60), "{link}: {row:?}");
    }
}

#[test]
fn bad_settings_are_errors_that_say_what_to_change() {
    for (line, message) in [
        (
            "videotestsrc ! analogenc ! analogchannel ghosts=3",
            "it takes up to 8 of MICROSECONDS:GAIN",
        ),
        ("fakesrc sizetype=fixed ! analogparse signal=if format=s16le", "overlaps its own image"),
        (
            "fakesrc sizetype=fixed ! analogparse signal=if rate=18000000 carrier=18e6",
            "overlaps its own image",
        ),
        ("fakesrc sizetype=fixed ! analogparse carrier=3e6", "need signal=if"),
    ] {
        assert!(Playing::new(line).error().contains(message), "{line}");
    }
}
