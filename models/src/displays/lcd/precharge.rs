//! The precharge of a panel's columns. A dot is written too briefly to reach its signal, so it keeps a
//! trace of the voltage that its column had before.

use crate::panel_video::LcdTiming;
use crate::signal::Standard;

/// The share of its column's last voltage that a dot keeps. Assumed.
const KEPT: f64 = 0.04;
/// The time constant with which PCG charges a column. Assumed.
const COLUMN_S: f64 = 1.2e-6;
/// What the last row left in the column: mid grey, of the other polarity. Assumed.
const LEFT_VOLTS: f64 = -1.9;

/// From the voltage that a dot is given to the one that it gets. Both count from the common electrode.
#[derive(Clone, Copy, Debug)]
pub struct Precharge {
    pub gain: f64,
    pub offset_volts: f64,
}

impl Precharge {
    /// That of a field. A panel with no PCG pin is assumed to write its dots fully.
    pub fn of(timing: &LcdTiming) -> Self {
        if timing.pcg.width <= 0 || timing.clocks_per_line <= 0 {
            return Self { gain: 1.0, offset_volts: 0.0 };
        }
        let seconds = |clocks: i32| {
            f64::from(clocks)
                / f64::from(timing.clocks_per_line)
                / Standard::Ntsc.raster().line_hz()
        };
        // PSIG begins to turn over with the polarity, a quarter of the way through EN.
        let turned_s = seconds(timing.pcg.start.saturating_add(timing.pcg.width))
            - seconds(timing.en.start)
            - seconds(timing.en.width) / 4.0;
        let psig_volts =
            (turned_s.max(0.0) * timing.psig_slew - timing.psig_volts).min(timing.psig_volts);
        let column_volts =
            psig_volts + (LEFT_VOLTS - psig_volts) * (-seconds(timing.pcg.width) / COLUMN_S).exp();
        Self { gain: 1.0 - KEPT, offset_volts: KEPT * column_volts }
    }

    /// The size of the voltage across a dot that is given `volts`.
    #[cfg(feature = "bench")]
    pub fn across(&self, volts: f64) -> f64 {
        (self.gain * volts.abs() + self.offset_volts).max(0.0)
    }
}
