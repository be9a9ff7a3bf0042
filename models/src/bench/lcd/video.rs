//! Gains, responses and delays, from the input pins to the non-inverted outputs.

use super::{BLUE, GREEN, GREY_VOLTS, RED, TONE_VOLTS, flat};
use crate::bench::{Bench, Series, Stimulus, Wave, cutoff_hz, db, spread};
use crate::dsp::from_db;

/// The gain to an output, for a staircase that rises to `volts`.
pub fn gain_at_db(bench: &Bench, output: usize, volts: f64) -> f64 {
    let treads = bench.outputs(Stimulus::luma(Wave::Staircase(5, volts)))[output].treads(5);
    db((treads[5] - treads[0]) / volts)
}

pub fn gain_db(bench: &Bench, output: usize) -> f64 {
    gain_at_db(bench, output, GREY_VOLTS)
}

pub fn gain_spread_db(bench: &Bench) -> f64 {
    spread([RED, GREEN, BLUE].map(|output| gain_db(bench, output)))
}

pub fn luma_tone(bench: &Bench, mean: f64, size: f64, hz: f64) -> f64 {
    bench.outputs(Stimulus::luma(Wave::Sine { mean, size, hz }))[GREEN].tone(hz)
}

/// The output for a tone that is too small for any peaking to clip it.
pub fn small_signal(bench: &Bench, hz: f64) -> f64 {
    luma_tone(bench, 0.175, 0.02, hz)
}

pub fn luma_response_db(bench: &Bench, hz: f64) -> f64 {
    db(small_signal(bench, hz) / small_signal(bench, 100e3))
}

/// That response, from 100 kHz up to `top_mhz`.
pub fn luma_sweep(bench: &Bench, label: impl Into<String>, top_mhz: f64, steps: u32) -> Series {
    let reference = small_signal(bench, 100e3);
    Series::sweep(label, 0.1..top_mhz, steps, |mhz| db(small_signal(bench, mhz * 1e6) / reference))
}

pub fn luma_bandwidth_mhz(bench: &Bench) -> f64 {
    cutoff_hz(|hz| small_signal(bench, hz)) / 1e6
}

pub fn luma_delay_ns(bench: &Bench) -> f64 {
    1e9 * (bench.outputs(Stimulus::luma(Wave::Pulse(GREY_VOLTS)))[GREEN].peak_s() - Wave::PULSE_S)
}

/// A frequency at each output, with shares of a tone at it on the B-Y and R-Y pins.
pub fn difference_tones(bench: &Bench, shares: [f64; 2], hz: f64) -> [f64; 4] {
    let differences = shares.map(|share| Wave::Sine { mean: 0.0, size: share * TONE_VOLTS, hz });
    bench.outputs(Stimulus { differences, ..flat(GREY_VOLTS) }).map(|trace| trace.tone(hz))
}

pub fn difference_ratio(bench: &Bench, shares: [f64; 2], over: usize, under: usize) -> f64 {
    let tones = difference_tones(bench, shares, 100e3);
    tones[over] / tones[under]
}

pub fn difference_colour_db(bench: &Bench, change: &str, input_db: f64) -> f64 {
    let changed = difference_tones(&bench.with(change), [from_db(input_db), 0.0], 100e3);
    db(changed[BLUE] / difference_tones(bench, [1.0, 0.0], 100e3)[BLUE]) - input_db
}

pub fn difference_change_db(bench: &Bench, change: &str, output: usize, input_db: f64) -> f64 {
    let tone = |bench: &Bench| difference_tones(bench, [from_db(input_db); 2], 100e3)[output];
    db(tone(&bench.with(change)) / tone(bench))
}
