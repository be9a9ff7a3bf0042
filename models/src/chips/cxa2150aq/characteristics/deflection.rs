//! Procedures at the deflection outputs.

use crate::bench::lcd::flat;
use crate::bench::{Bench, Stimulus, bisect};
use crate::panel_video::{Sweep, Timing, TubeTiming};

pub type Pin = fn(&Sweep) -> f32;

pub const V_DRV: Pin = |sweep| sweep.v_drv;
pub const EW_DRV: Pin = |sweep| sweep.ew_drv;
pub const VSAW0: Pin = |sweep| sweep.vsaw0;
pub const VSAW1: Pin = |sweep| sweep.vsaw1;
pub const HC_PARA: Pin = |sweep| sweep.hc_para;
pub const MP_PARA: Pin = |sweep| sweep.mp_para;
const FLYBACK: Pin = |sweep| sweep.flyback;

/// The deflection needs no more than this rate.
const SLOW: u32 = 13_500_000;
/// The regular lines at 15.7 kHz and 60 Hz.
const LINES: f64 = 262.5;

fn timing(bench: &Bench) -> Timing {
    bench.at_rate(SLOW).field(flat(0.0).lasting(3)).map(|field| field.timing).unwrap_or_default()
}

pub fn tube(bench: &Bench) -> TubeTiming {
    timing(bench).tube.expect("the chip drives a tube")
}

pub fn line_khz(bench: &Bench) -> f64 {
    timing(bench).line_hz / 1e3
}

pub fn pull_in_percent(bench: &Bench) -> f64 {
    let bench = bench.at_rate(SLOW);
    let locks = |line_offset_hz| bench.locks_to(Stimulus { line_offset_hz, ..flat(0.0) });
    let sides = [1.0, -1.0].map(|side| bisect(1536.0, 0.0, 8.0, |hz| locks(side * hz)));
    let hz = (sides[0] + sides[1]) / 2.0;
    100.0 * hz / bench.standard().raster().line_hz()
}

pub fn clamp_percent(bench: &Bench) -> f64 {
    let tube = tube(bench);
    (0..10_000).filter(|&step| tube.sandcastle_volts(100, f64::from(step) / 1e4) > 4.0).count()
        as f64
        / 100.0
}

/// The row at a place along the trace, from -1 at its top to 1 at its bottom.
fn row_at(place: f64) -> f64 {
    let retrace = TubeTiming::RETRACE_SHARE;
    LINES * (retrace + (1.0 - retrace) * (place + 1.0) / 2.0) + 0.25
}

/// A pin's voltage at any place along the trace.
pub fn wave(bench: &Bench, pin: Pin) -> impl Fn(f64) -> f64 + use<> {
    let sweeps = tube(bench).sweeps;
    move |place| {
        let row = row_at(place).clamp(15.0, 260.0) as usize;
        let [here, next] = [row, row + 1].map(|row| f64::from(pin(&sweeps[row])));
        here + (next - here) * (row_at(place) - row as f64)
    }
}

/// How far a pin rises from the top to the bottom.
pub fn slope(bench: &Bench, pin: Pin) -> f64 {
    let wave = wave(bench, pin);
    wave(1.0) - wave(-1.0)
}

/// How far a pin lies above its centre at a place either side of that, in the mean.
pub fn bulge(bench: &Bench, pin: Pin, place: f64) -> f64 {
    let wave = wave(bench, pin);
    (wave(place) + wave(-place)) / 2.0 - wave(0.0)
}

pub fn height(bench: &Bench) -> f64 {
    -slope(bench, V_DRV)
}

pub fn height_percent(bench: &Bench, change: &str) -> f64 {
    100.0 * height(&bench.with(change)) / height(bench)
}

pub fn bottom_over_top_percent(bench: &Bench) -> f64 {
    let wave = wave(bench, V_DRV);
    100.0 * (wave(0.0) - wave(1.0)) / (wave(-1.0) - wave(0.0))
}

/// How far a change moves a pin at a place.
pub fn moved(bench: &Bench, change: &str, pin: Pin, place: f64) -> f64 {
    bench.change(change, |bench| wave(bench, pin)(place))
}

/// How far a change delays the flyback at a place, in hundredths of a line.
pub fn delayed_percent(bench: &Bench, change: &str, place: f64) -> f64 {
    100.0 * moved(bench, change, FLYBACK, place) / tube(bench).line_columns
}

/// The middle of the flyback, after that of the bench's 4.7 µs sync.
pub fn flyback_percent(bench: &Bench) -> f64 {
    100.0 * (wave(bench, FLYBACK)(0.0) - 2.35e-6 * f64::from(SLOW)) / tube(bench).line_columns
}

/// The start of the clamp pulse, as a share of the line.
pub fn clamp_phase_percent(bench: &Bench) -> f64 {
    100.0 * tube(bench).clamp[0]
}

/// Where a change to EW_DRV begins, in hundredths of a field from the centre towards `side`.
pub fn inflection_percent(bench: &Bench, change: &str, side: f64) -> f64 {
    let [before, after] = [bench, &bench.with(change)].map(|bench| wave(bench, EW_DRV));
    let place = bisect(0.0, side, 1e-3, |place| (after(place) - before(place)).abs() > 2e-5);
    100.0 * (row_at(place) - row_at(0.0)) / LINES
}

/// When EW_DRV peaks, after the centre of the trace.
pub fn parabola_delay_ms(bench: &Bench) -> f64 {
    let place = -slope(bench, EW_DRV) / 4.0 / bulge(bench, EW_DRV, 1.0);
    1e3 * (row_at(place) - row_at(0.0)) / bench.standard().raster().line_hz()
}

/// The lines that a change adds to VTIM, in the top half of a field or in the bottom one.
pub fn added_blanking(bench: &Bench, change: &str, top: bool) -> f64 {
    bench.change(change, |bench| {
        let Timing { tube, source_lines, .. } = timing(bench);
        let sweeps = tube.map(|tube| tube.sweeps).unwrap_or_default();
        let half = |row: &usize| (2 * row < sweeps.len()) == top && source_lines[*row] >= 0;
        (0..sweeps.len()).filter(half).filter(|&row| sweeps[row].vtim > 2.5).count() as f64
    })
}

/// How much more deflection a change gives during the reference pulses.
pub fn reference_deflection_percent(bench: &Bench, change: &str) -> f64 {
    let deflection =
        |bench: &Bench| f64::from(tube(bench).sweeps[9].v_drv) - wave(bench, V_DRV)(0.0);
    100.0 * (deflection(&bench.with(change)) / deflection(bench) - 1.0)
}

/// How many lines earlier a change makes the sawtooth.
pub fn advance_lines(bench: &Bench, change: &str) -> f64 {
    -moved(bench, change, V_DRV, 0.0) / height(bench) * (row_at(1.0) - row_at(-1.0))
}

/// The length of a field with no sync, over the regular one.
pub fn free_field_percent(bench: &Bench) -> f64 {
    let bench = bench.at_rate(SLOW);
    let field = bench.field(Stimulus { vertical_sync: false, ..flat(0.0).lasting(5) });
    field.map_or(f64::NAN, |field| 100.0 * field.duration_s * field.timing.line_hz / LINES)
}
