//! The procedures that the LCD drivers' datasheets have in common.

mod gamma;
mod outputs;
mod overlay;
mod sync;
mod video;

pub use self::gamma::*;
pub use self::outputs::*;
pub use self::overlay::*;
pub use self::sync::*;
pub use self::video::*;
use super::{Stimulus, Wave};
use crate::signal::Signal;

pub const RED: usize = 0;
pub const GREEN: usize = 1;
pub const BLUE: usize = 2;
pub const PSIG: usize = 3;

/// A test tone at 0 dB, peak to peak.
pub const TONE_VOLTS: f64 = 0.15;
/// The level under a tone, and the top of the five-step staircase.
pub const GREY_VOLTS: f64 = 0.15;
/// 100 IRE.
pub const WHITE_VOLTS: f64 = 0.357;

/// The volts at G/Y, B/B-Y and R/R-Y for each volt of a standard signal of 0.7 V, from the typical
/// input levels of the CXA3272R and the CXA3503R. B-Y and R-Y are at their greatest.
pub fn component_levels(signal: Signal) -> [f64; 3] {
    let [luma, blue, red] = if signal == Signal::Rgb { [0.5; 3] } else { [0.35, 0.622, 0.49] };
    [luma / 0.7, blue / 0.7, red / 0.7]
}

pub fn flat(volts: f64) -> Stimulus {
    Stimulus::luma(Wave::Flat(volts))
}

pub fn rgb<T>([red, green, blue, _]: [T; 4]) -> [T; 3] {
    [red, green, blue]
}
