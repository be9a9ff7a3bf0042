//! The on-screen inputs.

use std::ops::Range;

use super::{BLUE, GREEN, GREY_VOLTS, RED, WHITE_VOLTS, flat, rgb};
use crate::bench::{Bench, Trace, bisect, least, most};
use crate::circuit::Overlay;
use crate::signal::LOGIC_VOLTS;

/// When the test pulse rises.
const RISE_S: f64 = 20e-6;

/// The outputs, with a pulse on all three external pins over a picture of `picture_volts`.
fn with_pulse(bench: &Bench, volts: f64, span_s: Range<f64>, picture_volts: f64) -> [Trace; 3] {
    const PIXELS: usize = 16_384;
    let raster = bench.standard().raster();
    let level = |x: usize| {
        let t = raster.picture_start_s + (x as f64 + 0.5) / PIXELS as f64 * raster.picture_width_s;
        let volts = if span_s.contains(&t) { volts as f32 } else { 0.0 };
        [volts, volts, volts, LOGIC_VOLTS]
    };
    rgb(bench.with_overlay(Overlay::from_line((0..PIXELS).map(level))).outputs(flat(picture_volts)))
}

/// Each output during a long pulse, above its black level.
pub fn external_levels(bench: &Bench, volts: f64) -> [f64; 3] {
    let (keyed, black) =
        (with_pulse(bench, volts, RISE_S..RISE_S + 35e-6, GREY_VOLTS), bench.outputs(flat(0.0)));
    [RED, GREEN, BLUE].map(|output| keyed[output].level() - black[output].level())
}

pub fn external_threshold_volts(bench: &Bench, to_white: bool) -> f64 {
    let grey = external_levels(bench, 0.0)[GREEN];
    bisect(0.0, 3.0, 0.006, |volts| {
        let levels = external_levels(bench, volts);
        least(levels) > grey + 0.01 || (!to_white && most(levels) < grey - 0.01)
    })
}

/// The mean over pulses that begin at several places between two samples.
pub fn external_delay_ns(bench: &Bench, rising: bool) -> f64 {
    let delays = (0..8).map(|step| {
        let start_s = RISE_S + f64::from(step) / 8.0 / 27e6;
        let pulse = start_s..start_s + 10e-6;
        let edge_s = if rising { pulse.start } else { pulse.end };
        let delay = |trace: Trace| {
            trace.crossing_s((trace.peak() + trace.level_at(0.9)) / 2.0, rising) - edge_s
        };
        most(with_pulse(bench, 3.0, pulse, 0.0).map(delay))
    });
    1e9 * delays.sum::<f64>() / 8.0
}

pub fn narrowest_external_ns(bench: &Bench) -> f64 {
    let white = bench.with("bright=0xff").outputs(flat(WHITE_VOLTS));
    1e9 * bisect(0.0, 1e-6, 4e-9, |width_s| {
        let pulsed = with_pulse(bench, 2.7, RISE_S..RISE_S + width_s, 0.0);
        pulsed.iter().zip(&white).all(|(pulsed, white)| pulsed.peak() > white.level() - 0.01)
    })
}
