//! The elements around the chips.

use gst::prelude::*;
use rasterchip_tests::*;

#[test]
fn any_frame_rate_comes_out_at_the_field_rate() {
    for (frames, fps, standard, fields, field_ns) in [
        (2, "5/1", "pal", 20, 20_000_000),
        (48, "120/1", "pal", 20, 20_000_000),
        (8, "24000/1001", "ntsc", 20, 16_683_333),
    ] {
        let samples = collect(&format!(
            "videotestsrc num-buffers={frames} ! video/x-raw,framerate={fps} ! analogenc standard={standard}"
        ));
        assert_eq!(samples.len(), fields, "{fps}");
        for (index, sample) in (0..).zip(&samples) {
            // The odd field is the longer by a line.
            assert!(
                sample.buffer().unwrap().pts().unwrap().nseconds().abs_diff(index * field_ns)
                    < 33_000
            );
        }
    }
}

#[test]
fn the_encoder_reads_the_same_colour_from_every_format() {
    let source = |format| {
        format!(
            "videotestsrc num-buffers=1 pattern=solid-color foreground-color=0xff806040 ! video/x-raw,format={format},width=1281,height=721"
        )
    };
    let encoded = |line: String| {
        let field = bytes(&collect(&format!("{line} ! analogenc ! video/x-analog,signal=rgb"))[0]);
        field
            .chunks(field.len() / 3)
            .map(|plane| f32::from_ne_bytes(plane.as_chunks().0[130 * 858 + 500]))
            .collect::<Vec<_>>()
    };
    for format in ["I420", "NV12", "YUY2", "UYVY", "RGB", "BGR", "xRGB", "BGRA"] {
        let volts = encoded(source(format));
        let expected = [0x80, 0x60, 0x40].map(|code: u8| 0.7 * f32::from(code) / 255.0);
        assert!(
            volts.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.005),
            "{format}: {volts:?}"
        );
    }
}

#[test]
fn an_empty_capture_is_an_error() {
    assert!(
        Playing::new("fakesrc num-buffers=0 ! analogparse ! cxa2543r")
            .error()
            .contains("The capture is empty")
    );
}

#[test]
fn a_torn_buffer_is_an_error() {
    let playing = Playing::new(
        "fakesrc sizetype=fixed sizemax=10 ! video/x-analog,signal=yc,rate=13500000 ! cxa2543r",
    );
    assert!(playing.error().contains("10 bytes is not 2 equal planes"));
}

#[test]
fn the_panel_explains_missing_timing_and_a_missing_profile() {
    assert!(Playing::new("videotestsrc ! lcdpanel").error().contains("link lcdpanel to a chip"));
    assert!(
        Playing::new("videotestsrc ! cxa2543r ! lcdpanel profile=none.toml")
            .error()
            .contains("cannot read the panel profile \"none.toml\"")
    );
}

#[test]
fn a_seek_and_a_restart_both_begin_afresh() {
    let playing = Playing::new(
        "videotestsrc pattern=smpte75 ! analogenc ! cxa2543r ! lcdpanel ! video/x-raw,width=64",
    );
    let first = bytes(&playing.pull().unwrap());
    playing.pipeline.seek_simple(gst::SeekFlags::FLUSH, gst::ClockTime::from_seconds(5)).unwrap();
    let sought = playing.pull().unwrap();
    assert_eq!(
        (sought.buffer().unwrap().pts().unwrap().mseconds(), bytes(&sought)),
        (5000, first.clone())
    );
    playing.pipeline.set_state(gst::State::Null).unwrap();
    playing.pipeline.set_state(gst::State::Playing).unwrap();
    assert_eq!(bytes(&playing.pull().unwrap()), first);
}
