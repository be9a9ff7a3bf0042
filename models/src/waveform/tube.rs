//! The logic pins of a deflection processor.

use super::{Edge, PINS, TUBE_PINS};
use crate::panel_video::{Timing, TubeTiming};

/// Every pin's level as a field begins, and its changes in order of time.
pub fn edges(timing: &Timing, tube: &TubeTiming) -> ([bool; PINS.len()], Vec<Edge>) {
    let (mut initial, mut edges) = (None, Vec::new());
    let mut last = [false; PINS.len()];
    for (row, sweep) in tube.sweeps.iter().enumerate().take(timing.lines.max(0) as usize) {
        let flyback = f64::from(sweep.flyback) / tube.line_columns;
        let drive = tube.h_drv.map(|share| flyback + share);
        let retrace = [-0.5, 0.5].map(|side| flyback + side * TubeTiming::FLYBACK_SHARE);
        let pulses = [drive, retrace, tube.clamp, tube.h_blank];
        let mut changes: Vec<f64> =
            pulses.as_flattened().iter().map(|share| share.rem_euclid(1.0)).chain([0.0]).collect();
        changes.sort_by(f64::total_cmp);
        for share in changes {
            let after = share + 1e-9;
            let sandcastle = tube.sandcastle_volts(row, after);
            let levels = [
                !tube.driven || (after - drive[0]).rem_euclid(1.0) < drive[1] - drive[0],
                sandcastle > tube.scp_volts[1] + 0.1,
                sandcastle > tube.scp_volts[0] + 0.1,
                sweep.vtim > 2.5,
            ];
            for (pin, high) in TUBE_PINS.into_iter().zip(levels) {
                if std::mem::replace(&mut last[pin], high) != high && initial.is_some() {
                    edges.push(Edge { time_s: (row as f64 + share) / timing.line_hz, pin, high });
                }
            }
            initial.get_or_insert(last);
        }
    }
    (initial.unwrap_or(last), edges)
}
