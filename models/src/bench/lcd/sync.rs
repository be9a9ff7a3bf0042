//! The sync separator, the PLL and the clocks.

use super::{flat, timing};
use crate::bench::{Bench, Plot, Stimulus, bisect, pull_in_hz};
use crate::signal::{LOGIC_VOLTS, Signal};
use crate::waveform::Waveform;

pub fn narrowest_sync_us(bench: &Bench) -> f64 {
    1e6 * bisect(0.5e-6, 4.7e-6, 0.01e-6, |sync_s| bench.locks_to(Stimulus { sync_s, ..flat(0.0) }))
}

pub fn smallest_sync_mv(bench: &Bench) -> f64 {
    1e3 * bisect(0.0, 0.143, 0.3e-3, |sync_volts| {
        bench.locks_to(Stimulus { sync_volts, ..flat(0.0) })
    })
}

pub fn sync_edge_s(bench: &Bench, rising: bool) -> f64 {
    bench.outputs(flat(0.0))[Signal::SYNC_PLANE].crossing_s(f64::from(LOGIC_VOLTS) / 2.0, rising)
}

pub fn line_pull_in_hz(bench: &Bench) -> f64 {
    pull_in_hz(|line_offset_hz| bench.locks_to(Stimulus { line_offset_hz, ..flat(0.0) }))
}

/// The share of its cycle for which a logic pin is high, from the edges of its waveform.
pub fn duty_percent(bench: &Bench, pin: &str) -> f64 {
    let timing = timing(bench);
    let waveform = Waveform::new(&timing);
    let [rise, next, ..] = waveform.times(pin, true)[..] else { return f64::NAN };
    let fall = waveform.times(pin, false).into_iter().find(|&fall| fall > rise);
    fall.map_or(f64::NAN, |fall| 100.0 * (fall - rise) / (next - rise))
}

pub fn clock_duty_percent(bench: &Bench) -> f64 {
    duty_percent(bench, "HCK1")
}

/// Charts of the pins of an LCX032 or LCX033: over a line, and as a field begins in normal mode
/// and after the changes `wide` and `pal`.
pub fn lcx_charts(bench: &Bench, wide: &str, pal: &str) -> [Plot; 4] {
    let line_pins = ["HDO", "HST", "HCK1", "EN", "VCK", "FRP"];
    let field_pins = ["HDO", "VDO", "HST", "EN", "VST", "VCK", "FRP", "BLK"];
    [
        ("line-timing", "Line timing, LCX033", "", &line_pins[..], 99.95..100.3),
        ("field-timing", "Field timing, NTSC", "", &field_pins, 0.0..36.0),
        (
            "field-timing-pal",
            "Field timing, PAL with pulse elimination",
            pal,
            &field_pins,
            28.0..64.0,
        ),
        ("field-timing-wide", "Field timing, NTSC wide", wide, &field_pins, 12.0..48.0),
    ]
    .map(|(name, title, setup, pins, lines)| {
        Plot::timing(name, title, &timing(&bench.with(setup)), pins, lines)
    })
}
