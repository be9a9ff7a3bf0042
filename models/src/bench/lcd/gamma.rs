//! The γ circuit's gains and points.

use super::{GREEN, RED, WHITE_VOLTS};
use crate::bench::{Bench, Series, Stimulus, Trace, Wave, db, most};

fn staircase(bench: &Bench) -> Vec<f64> {
    bench.outputs(Stimulus::luma(Wave::Staircase(10, WHITE_VOLTS)))[GREEN].treads(10)
}

pub fn gamma_gain_db(bench: &Bench, step: usize) -> f64 {
    let black_set = bench.adjusted("bright", 6.0 - 4.5, |bench| staircase(bench)[0]);
    let both_set = black_set.and_then(|bench| {
        bench.adjusted("contrast", 6.0 - 4.5 + 3.5, |bench| staircase(bench)[10])
    });
    both_set
        .as_ref()
        .map(staircase)
        .map_or(f64::NAN, |treads| db((treads[step] - treads[step - 1]) / (WHITE_VOLTS / 10.0)))
}

/// The slope at each IRE from -8 to 108. `lifter` moves each part of a ramp clear of the limiters.
/// Red is read beside green, so that its own brightness control can move it further.
fn slopes(bench: &Bench, lifter: &str) -> Vec<f64> {
    let ramp = Stimulus::luma(Wave::Ramp(-0.15 * WHITE_VOLTS, 1.15 * WHITE_VOLTS));
    let traces =
        [0x00, 0x40, 0x80, 0xc0].map(|raw| bench.with(&format!("{lifter}={raw}")).outputs(ramp));
    let slope = |trace: &Trace, ire: f64| {
        trace.level_at((ire + 15.5) / 130.0) - trace.level_at((ire + 14.5) / 130.0)
    };
    let steepest =
        |traces: &[Trace; 4], ire| slope(&traces[GREEN], ire).max(slope(&traces[RED], ire));
    (-8..=108).map(|ire| most(traces.each_ref().map(|it| steepest(it, ire.into())))).collect()
}

/// Where the gain changes: the steep part lies above the point for γ2, and below it for γ1.
/// `align` sets the black level first, and `lifter` is a control that leaves the points alone.
pub fn gamma_point_ire(
    bench: &Bench,
    field: &str,
    raw: u8,
    lifter: &str,
    align: for<'a> fn(&Bench<'a>) -> Option<Bench<'a>>,
) -> f64 {
    let (plain, steep_above) = (slopes(bench, lifter)[58], field == "gamma2");
    let point = |raw: u8| {
        let Some(bench) = align(&bench.with(&format!("{field}={raw}"))) else { return f64::NAN };
        let slopes = slopes(&bench, lifter);
        let bend = slopes.iter().position(|&slope| (slope > 1.5 * plain) == steep_above);
        bend.unwrap_or(slopes.len() - 1) as f64 - 8.0
    };
    // A point that is out of sight only counts if it can also be brought into it.
    let in_sight = [0xe0, 0xf0, 0x80].into_iter().any(|raw| (1.0..100.0).contains(&point(raw)));
    if in_sight { point(raw) } else { f64::NAN }
}

/// The green output against the input in IRE.
pub fn transfer_sweep(bench: &Bench, label: String) -> Series {
    let [_, green, ..] =
        bench.outputs(Stimulus::luma(Wave::Ramp(-0.1 * WHITE_VOLTS, 1.1 * WHITE_VOLTS)));
    Series::sweep(label, 0.0..100.0, 50, |ire| green.level_at((ire + 10.0) / 120.0))
}
