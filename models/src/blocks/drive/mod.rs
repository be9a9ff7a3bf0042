//! Takes red, green and blue to a display's voltages, with on-screen inputs and the beams' loops.

mod beam;
mod beam_loops;
mod gamma;
mod lcd_driver;
mod overlay;
mod rgb_switch;

pub use self::beam::{BeamReading, read_beams};
pub use self::beam_loops::{CutoffLoop, Limiter, PeakHold};
pub use self::gamma::{Gamma, LcdDrive};
pub use self::lcd_driver::{DriverConfig, LcdDriver};
pub use self::overlay::{OverlayInput, OverlaySpec};
pub use self::rgb_switch::RgbSwitch;
