//! The datasheet's measuring conditions, as what an engineer does at the bench.

pub use crate::bench::colour::*;
pub use crate::bench::lcd::*;
use crate::bench::{Bench, bisect, cutoff_hz, db, least};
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
    // BRIGHT alone cannot keep the top of the ramp off the white limiter of a part with much gain.
    gamma_point_ire(&bench.with("r-brt=0"), field, raw, "bright", |bench| Some(bench.clone()))
}
