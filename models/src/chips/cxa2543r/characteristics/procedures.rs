//! The datasheet's measuring conditions, as what an engineer does at the bench.

use num_complex::Complex64;

pub use crate::bench::lcd::*;
use crate::bench::{Bench, Chroma, bisect, cutoff_hz, db, least, most, pull_in_hz};
use crate::signal::Standard;
use crate::waveform::Waveform;

// Luma

/// The subcarrier that reaches the output from the luma pin, peak to peak.
pub fn carrier_leak(bench: &Bench) -> f64 {
    luma_tone(bench, GREY_VOLTS, TONE_VOLTS, bench.standard().raster().subcarrier_hz())
}

pub fn trap_db(bench: &Bench) -> f64 {
    db(carrier_leak(bench) / carrier_leak(&bench.with("input=yc")))
}

// Chroma

/// SIG2, in phase with its burst.
fn sig2(bench: &Bench) -> Chroma {
    Chroma::new(TONE_VOLTS, if bench.standard() == Standard::Pal { 135.0 } else { 180.0 })
}

/// How far chroma moves each output from grey, at the end of some signals.
fn colour_after(bench: &Bench, chromas: &[Chroma]) -> [f64; 3] {
    let grey = bench.outputs(flat(GREY_VOLTS));
    let stimuli: Vec<_> =
        chromas.iter().map(|&chroma| flat(GREY_VOLTS).with_chroma(chroma)).collect();
    let coloured = bench.outputs_after(&stimuli);
    [RED, GREEN, BLUE].map(|output| coloured[output].level() - grey[output].level())
}

fn blue(bench: &Bench, chroma: Chroma) -> f64 {
    colour_after(bench, &[chroma])[BLUE]
}

fn has_colour(colour: [f64; 3]) -> bool {
    most(colour.map(f64::abs)) > 0.002
}

pub fn acc_db(bench: &Bench, input_db: f64) -> f64 {
    db(blue(bench, sig2(bench).louder(input_db)) / blue(bench, sig2(bench)))
}

pub fn colour_change_db(bench: &Bench, change: &str) -> f64 {
    db(blue(&bench.with(change), sig2(bench)) / blue(bench, sig2(bench)))
}

/// The killer opens for a moment as an unlocked oscillator slips, so it must be open twice.
pub fn apc_pull_in_hz(bench: &Bench) -> f64 {
    pull_in_hz(|offset_hz| {
        (1..=2).all(|times| {
            has_colour(colour_after(bench, &vec![Chroma { offset_hz, ..sig2(bench) }; times]))
        })
    })
}

pub fn killer_db(bench: &Bench) -> f64 {
    let stays_on = |level_db| {
        has_colour(colour_after(
            bench,
            &[sig2(bench), sig2(bench).louder(level_db), sig2(bench).louder(level_db)],
        ))
    };
    bisect(-64.0, 0.0, 0.125, stays_on)
}

/// Each output's greatest response, and the chroma phase that gives it. Two phases fix both.
fn responses(bench: &Bench) -> [Complex64; 3] {
    let [cos, sin] =
        [0.0, 90.0].map(|degrees| colour_after(bench, &[Chroma::new(TONE_VOLTS, degrees)]));
    [RED, GREEN, BLUE].map(|output| Complex64::new(cos[output], sin[output]))
}

pub fn axis(bench: &Bench, output: usize) -> Complex64 {
    let responses = responses(bench);
    responses[output] / responses[BLUE]
}

pub fn axis_degrees(bench: &Bench, output: usize) -> f64 {
    axis(bench, output).arg().to_degrees().rem_euclid(360.0)
}

pub fn hue_change_degrees(bench: &Bench, change: &str) -> f64 {
    (responses(&bench.with(change))[GREEN] / responses(bench)[GREEN]).arg().to_degrees()
}

/// The size of the beat from a tone that lies `beat_hz` from the subcarrier.
pub fn beat(bench: &Bench, output: usize, beat_hz: f64) -> f64 {
    bench.outputs(flat(GREY_VOLTS).with_chroma(Chroma { beat_hz, ..sig2(bench) }))[output]
        .tone(beat_hz)
}

pub fn band_pass_db(bench: &Bench, hz: f64) -> f64 {
    let beat_hz = hz - bench.standard().raster().subcarrier_hz();
    db(beat(bench, BLUE, beat_hz) / beat(&bench.with("input=yc"), BLUE, beat_hz))
}

pub fn demodulator_bandwidth_mhz(bench: &Bench) -> f64 {
    cutoff_hz(|hz| beat(bench, GREEN, hz)) / 1e6
}

// The outputs, in both polarities

/// How far the outputs' centres are from `VOUT`, at a level of SIG5.
pub fn centre_shift_mv(bench: &Bench, volts: f64) -> f64 {
    centre_error_mv(bench, &bench.with("pin-blk-lim=0"), volts)
}

pub fn black_limiter_shift_mv(bench: &Bench) -> f64 {
    let at = |volts: f64| bench.with(&format!("pin-blk-lim={volts}"));
    let volts = bisect(0.0, 4.5, 0.02, |volts| swings(&at(volts), 0.0)[GREEN] <= 9.0);
    if volts.is_nan() { volts } else { centre_shift_mv(&at(volts), 0.0) }
}

pub fn sub_brightness_volts(bench: &Bench) -> f64 {
    let [low, high] =
        ["r-brt=0 b-brt=0", "r-brt=0xff b-brt=0xff"].map(|change| swings(&bench.with(change), 0.0));
    least([RED, BLUE].map(|output| least([low[output] - low[GREEN], high[GREEN] - high[output]])))
}

pub fn uninverted_range_volts(bench: &Bench) -> f64 {
    let (black, white) =
        (levels(&bench.with("bright=0"), 0.0), levels(&bench.with("bright=0xff"), WHITE_VOLTS));
    least([RED, GREEN, BLUE].map(|output| white[output][0] - black[output][1]))
}

pub fn psig_transition_us(bench: &Bench, rising: bool) -> f64 {
    let Some(bench) = bench.adjusted("psig-brt", 9.0, |bench| swings(bench, 0.0)[PSIG]) else {
        return f64::NAN;
    };
    let timing = timing(&bench);
    let waveform = Waveform::new(&timing);
    let Some(&start_s) = waveform.times("FRP", rising).get(50) else { return f64::NAN };
    let settled = waveform.psig_volts(start_s + 30e-6);
    1e6 * bisect(0.0, 30e-6, 1e-9, |after_s| {
        (waveform.psig_volts(start_s + after_s) - settled).abs() < 1e-3
    })
}

// γ

pub fn knee_ire(bench: &Bench, field: &str, raw: u8) -> f64 {
    gamma_point_ire(bench, field, raw, "bright", |bench| Some(bench.clone()))
}
