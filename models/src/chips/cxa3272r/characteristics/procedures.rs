//! The measuring conditions that are this datasheet's own.

use crate::bench::lcd::*;
use crate::bench::{Bench, bisect, cutoff_hz, furthest, least, spread};

pub fn difference_bandwidth_mhz(bench: &Bench) -> f64 {
    cutoff_hz(|hz| difference_tones(bench, [1.0, 1.0], hz)[GREEN]) / 1e6
}

/// SIG.C, if the outputs' centres follow it.
pub fn followed_centre(bench: &Bench, volts: f64) -> f64 {
    let centres = rgb(centres_at_9_volts(&bench.with(&format!("pin-sig-c={volts}"))));
    let follows = spread(centres) <= 0.12 && (furthest(volts, centres) - volts).abs() <= 0.15;
    if follows { volts } else { f64::NAN }
}

/// How far a change moves the non-inverted level of the output that it moves least.
pub fn level_change(bench: &Bench, change: &str, volts: f64) -> f64 {
    let [before, after] = [bench, &bench.with(change)].map(|bench| bench.outputs(flat(volts)));
    let moves = [RED, GREEN, BLUE].map(|output| after[output].level() - before[output].level());
    least(moves.map(f64::abs)).copysign(moves[GREEN])
}

/// How far a reading falls from a field's middle to 0, or rises from there to 255, if that is less.
pub fn range(bench: &Bench, field: &str, reading: fn(&Bench) -> f64) -> f64 {
    let [low, middle, high] = bench.each(field, [0, 128, 255], reading);
    least([middle - low, high - middle])
}

pub fn knee_ire(bench: &Bench, field: &str, raw: u8) -> f64 {
    gamma_point_ire(bench, field, raw, "user-bright", |bench| {
        bench.adjusted("bright", 6.0 - 4.5, |bench| bench.outputs(flat(0.0))[GREEN].level())
    })
}

pub fn black_limiter_shift_mv(bench: &Bench) -> f64 {
    let at = |raw: f64| bench.with(&format!("black-lim={}", raw.round()));
    let raw = bisect(255.0, 0.0, 1.0, |raw| swings(&at(raw), 0.0)[GREEN] <= 9.0);
    if raw.is_nan() { raw } else { centre_error_mv(&at(raw), bench, 0.0) }
}
