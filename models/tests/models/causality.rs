//! The filters have a phase: nothing moves early, and narrow paths are late.

use rasterchip_models::bench::{Bench, Stimulus, Trace, Wave};
use rasterchip_models::circuit::{Chain, Output};
use rasterchip_models::dsp::Kernels;
use rasterchip_models::registers::Stage;

use crate::common::*;

/// Where the input changes: a sample in the middle of a line, in the second field.
const EDGE: usize = 858 * 400 + 450;

/// The driver's outputs for a grey picture, to whose planes a step is added at [`EDGE`].
fn stepped(changes: &str, volts: f32) -> Planes {
    let (config, chip) = (source(changes), chip(changes));
    let (mut signal, mut output) = (encode(config, &flat([110, 100, 90]), 2), Planes::new());
    for plane in &mut signal[..config.format.signal.planes()] {
        plane[EDGE..EDGE + 200].iter_mut().for_each(|sample| *sample += volts);
    }
    let mut chain = Chain::new(
        Kernels::detect(),
        chip,
        Stage::Decoder..=Stage::Driver,
        config.format,
        &settings(changes),
    );
    chain.process(&signal.iter().map(Vec::as_slice).collect::<Vec<_>>(), &mut |given| {
        let Output::Samples(run) = given else { return };
        append(&mut output, run);
    });
    output
}

#[test]
fn no_output_moves_before_its_input() {
    for changes in [
        "cxa2543r pin-pic=4",
        "cxa2543r input=yc pin-pic=4",
        "cxa2543r input=ycbcr",
        "cxa3272r input=ycbcr picture=255",
        "cxa3272r lpf=1",
        "cxa3503r mode=ycbcr picture-gain=31",
        "cxa3503r lpf=1",
        "cxa2150aq sharpness=0x3f shp-f1=3 lti-lev=strong cti-lev=strong vm-dly=3 pin-dpdt-off=high",
        "an5163k sharpness=0x7f delay-line-sw=off bpf-sw=off video-sw=external pin-black-det=9",
    ] {
        let [plain, stepped] = [0.0, 0.05].map(|volts| stepped(changes, volts));
        let moved =
            |at: &usize| plain.iter().zip(&stepped).any(|(a, b)| (a[*at] - b[*at]).abs() > 1e-4);
        let first = (EDGE - 400..EDGE + 20).find(moved);
        assert!(first.is_some_and(|first| first >= EDGE), "{changes}: {first:?} for {EDGE}");
    }
}

/// When the blue output is half way through a bar's rise, against the input.
fn delay_ns(changes: &str, rate: u32, stimulus: Stimulus) -> f64 {
    let bench = Bench::new(chip(changes)).at_rate(rate).with(changes.split_once(' ').unwrap().1);
    let [_, _, blue, _] = bench.outputs(stimulus);
    let middle = (blue.level_at(0.1) + blue.level_at(0.6)) / 2.0;
    1e9 * (blue.crossing_s(middle, true) - Wave::PULSE_S)
}

fn luma_bar() -> Stimulus {
    Stimulus::luma(Wave::Bar(0.05))
}

fn colour_bar() -> Stimulus {
    Stimulus { differences: [Wave::Bar(0.05), Wave::Flat(0.0)], ..Stimulus::luma(Wave::Flat(0.0)) }
}

#[test]
fn a_narrower_low_pass_is_later() {
    // A Butterworth low-pass delays by √2 over its corner in radians a second: 113 ns at 2 MHz.
    let [wide, narrow] = ["cxa3503r lpf=0", "cxa3503r lpf=1"]
        .map(|changes| delay_ns(changes, 54_000_000, luma_bar()));
    assert_near(narrow - wide, 113.0, 12.0);
    let [luma, colour] = [luma_bar(), colour_bar()]
        .map(|bar| delay_ns("cxa3272r input=ycbcr picture=80", 54_000_000, bar));
    assert_near(colour - luma, 98.0 - 19.0, 15.0);
}

#[test]
fn the_cxa3503r_s_picture_delays_luma_alone() {
    let added = |bar: Stimulus| {
        delay_ns("cxa3503r picture-gain=1", 27_000_000, bar)
            - delay_ns("cxa3503r picture-gain=0", 27_000_000, bar)
    };
    // `tLH3` less `tLH1`.
    assert_near(added(luma_bar()), 210.0, 20.0);
    assert_near(added(colour_bar()), 0.0, 1.0);
}

#[test]
fn only_a_delay_line_shoots_ahead_of_an_edge() {
    let shoots = |changes: &str| {
        let bench = Bench::new(chip(changes)).with(changes.split_once(' ').unwrap().1);
        let [_, green, ..]: [Trace; 4] = bench.outputs(Stimulus::luma(Wave::Bar(0.02)));
        let (low, high) = (green.level_at(0.1), green.level_at(0.6));
        let near = green
            .during(Wave::PULSE_S - 1e-6, Wave::PULSE_S + 2e-6)
            .iter()
            .map(|&volts| f64::from(volts));
        [low - near.clone().fold(low, f64::min), near.fold(high, f64::max) - high]
            .map(|shoot| shoot / (high - low))
    };
    let [before, after] = shoots("cxa3503r picture-gain=31");
    assert!(before > 0.3 && after > 0.3, "{before} and {after}");
    let [before, after] = shoots("cxa3272r input=ycbcr picture=255");
    assert!(before < 0.02 && after > 0.3, "{before} and {after}");
}

#[test]
fn dots_stay_inside_the_limiters() {
    let stripes = picture(640, 480, |x, _| [if x % 6 < 3 { 0 } else { 255 }; 3]);
    for changes in ["cxa2543r input=yc", "cxa3272r", "cxa3503r"] {
        let changes = format!("{changes} contrast=255");
        let [white, black, striped] =
            [&flat([255; 3]), &flat([0; 3]), &stripes].map(|it| show(&changes, it).pop().unwrap());
        let lcd = &striped.timing.lcd;
        for row in [100, 101] {
            // Each row's polarity says which side of the centre is black.
            let away = |field, dot| f64::from(volts(field, row, dot)) - lcd.center_volts;
            let darkness = |field, dot| away(field, dot) * away(&black, 200).signum();
            let limits = darkness(&white, 200) - 1e-3..lcd.mask_volts + 1e-3;
            assert!(
                (0..striped.screen.columns).all(|dot| limits.contains(&darkness(&striped, dot))),
                "{changes}"
            );
        }
    }
}
