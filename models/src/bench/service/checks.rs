//! What a technician looks for, and no control can mend.

use super::Check;
use super::card::{self, BARS, BARS_AT, GREYS, LINE_AT, STAIRS_AT};
use super::probe::{Probe, Rig};
use crate::panel_video::{CODES_PER_VOLT, PanelField};

const GREEN: usize = 1;

fn span(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
}

impl Check {
    pub const ALL: [Self; 5] = [Self::Hum, Self::Droop, Self::Dots, Self::Pairing, Self::Blanking];
    pub const UNIT: &str = "% of white";

    /// Its name, and the size at which it has failed.
    pub fn figures(self) -> (&'static str, f64) {
        match self {
            Self::Hum => ("Hum", 3.0),
            Self::Droop => ("Clamp's droop", 2.5),
            Self::Dots => ("Dots of chroma", 7.0),
            Self::Pairing => ("Colour from line to line", 2.5),
            Self::Blanking => ("Flyback's blanking", 1.0),
        }
    }

    /// Its size now, unless there is no locked picture or the device cannot have it.
    pub fn size(self, rig: &Rig) -> Option<f64> {
        let probe = rig.probe()?;
        let grey = |step, y| probe.drive(GREEN, card::patch_at(step, GREYS.len()), y);
        let white = (grey(GREYS.len() - 1, STAIRS_AT) - grey(0, STAIRS_AT)).abs();
        let field = &probe.fields[0];
        let bars = (0..BARS.len()).map(|bar| card::patch_at(bar, BARS.len()));
        let volts = match self {
            // These heights cover most of a cycle of twice the mains.
            Self::Hum => span((0..8).map(|at| grey(GREYS.len() / 2, 0.15 + 0.03 * f64::from(at)))),
            Self::Droop => span([0.15, 0.65].into_iter().map(|x| probe.drive(GREEN, x, LINE_AT))),
            Self::Dots => {
                let row = probe.row(field, BARS_AT);
                let ripple = |x: f64| {
                    span(
                        probe.along(field, row, GREEN, [x - 0.02, x + 0.02]).iter().map(|it| it[1]),
                    )
                };
                bars.map(ripple).sum::<f64>() / BARS.len() as f64
            }
            Self::Pairing => {
                let step = 1.0 / field.screen.rows as f64;
                let apart = |x| {
                    span((0..3).map(|line| probe.drive(2, x, BARS_AT + step * f64::from(line))))
                };
                bars.map(apart).sum::<f64>() / BARS.len() as f64
            }
            Self::Blanking => unblanked(probe, field)?,
        };
        Some(100.0 * volts / white).filter(|size| size.is_finite())
    }
}

/// How far green is above a level 0.3 V under black, late in the flyback.
fn unblanked(probe: Probe, field: &PanelField) -> Option<f64> {
    let (tube, row) = (field.timing.tube.as_ref()?, probe.row(field, STAIRS_AT));
    // The end of the flyback lies on the back porch, which is at black unless it is blanked.
    let column = f64::from(tube.sweeps[row].flyback) + 0.06 * tube.line_columns;
    let code =
        field.codes[row * field.screen.row_bytes()..].as_chunks().0[4 * column as usize + GREEN];
    let black = probe.along(field, row, GREEN, [0.13, 0.17]).first()?[1];
    Some((f64::from(u16::from_le_bytes(code)) / f64::from(CODES_PER_VOLT) - (black - 0.3)).max(0.0))
}
