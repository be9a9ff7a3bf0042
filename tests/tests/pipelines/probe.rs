//! A chip's `probe` pad.

use gst::prelude::*;
use rasterchip_tests::*;

const SOURCE: &str = "videotestsrc pattern=white num-buffers=6";

/// The mean of a buffer's first plane.
fn mean(sample: &gst::Sample) -> f64 {
    let volts = floats(sample);
    volts[..volts.len() / 2].iter().copied().map(f64::from).sum::<f64>() / (volts.len() / 2) as f64
}

#[test]
fn a_pin_comes_without_gaps_whether_or_not_the_main_pad_is_linked() {
    for (chip, pin, rate, volts) in [
        ("cxa3272r", "35", 13_500_000, 6.0),
        ("cxa2543r", "cko", 54_000_000, 1.5),
        ("an5163k", "lock_det", 13_500_000, 6.0),
    ] {
        for main in ["", "! queue ! fakesink"] {
            let samples =
                collect(&format!("{SOURCE} ! {chip} name=chip probe-pin={pin} {main} chip.probe"));
            let spans: Vec<_> = samples.iter().map(rasterchip::media::span).collect();
            assert!(
                spans.len() >= 10 && spans.windows(2).all(|pair| pair[0].1 == pair[1].0),
                "{chip}: {spans:?}"
            );
            // The source lasts for 200 ms, and a field for 17.
            assert!(
                spans.last().unwrap().1 > gst::ClockTime::from_mseconds(198),
                "{chip}: {spans:?}"
            );
            let last = samples.last().unwrap();
            assert_eq!(
                (caps_field::<String>(last, "signal"), caps_field::<i32>(last, "rate")),
                ("pin".into(), rate)
            );
            assert!((mean(last) - volts).abs() < 0.4, "{chip}: {}", mean(last));
        }
    }
}

#[test]
fn a_probe_leaves_the_picture_as_it_was_and_reaches_the_scope() {
    let plain = collect(&format!("{SOURCE} ! cxa2150aq"));
    let probed = collect(&format!(
        "{SOURCE} ! cxa2150aq name=chip chip.probe ! analogscope ! fakesink async=false chip.src"
    ));
    assert!(plain.len() > 5 && plain.iter().map(bytes).eq(probed.iter().map(bytes)));
    let drawn =
        collect(&format!("{SOURCE} ! cxa2150aq name=chip probe-pin=SCP chip.probe ! analogscope"));
    let lit =
        bytes(&drawn[4]).chunks(4).filter(|it| it[1] > 200 && it[0] < 130 && it[2] < 130).count();
    assert!(lit > 500, "{lit}");
}

#[test]
fn the_pin_can_change_and_the_pad_can_go_while_the_stream_plays() {
    let playing = Playing::new("videotestsrc ! cxa3503r name=chip ! queue ! fakesink chip.probe");
    let chip = playing.pipeline.by_name("chip").unwrap();
    assert_eq!(caps_field::<String>(&playing.pull().unwrap(), "pin"), "G OUT");
    chip.set_property("probe-pin", "42");
    let mut samples = std::iter::from_fn(|| playing.pull()).take(10);
    assert!(samples.any(|it| caps_field::<String>(&it, "pin") == "COM"));
    assert_eq!(chip.property::<String>("probe-pin"), "COM");

    let playing = Playing::new(
        "videotestsrc num-buffers=20 ! cxa3503r name=chip chip.probe ! fakesink async=false chip.src",
    );
    let chip = playing.pipeline.by_name("chip").unwrap();
    (0..4).for_each(|_| drop(playing.pull()));
    chip.release_request_pad(&chip.static_pad("probe").unwrap());
    assert!(std::iter::from_fn(|| playing.pull()).count() >= 35);
}

#[test]
fn a_pin_that_cannot_be_probed_is_refused_with_the_reason() {
    for (pin, cause) in
        [("RDP", "the nearest are RPD"), ("58", "not modelled; the datasheet gives 3.6 V")]
    {
        let error = Playing::new(&format!("{SOURCE} ! cxa2543r probe-pin={pin}")).error();
        assert!(error.contains(cause), "{error}");
    }
}
