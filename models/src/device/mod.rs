//! A whole device, with no host in it: frames in, frames out.
//!
//! A [`Description`] says what the device is: a row of units from a source to a display, and
//! the values of their controls. It comes from a name or from a [`preset`], and is changed by the names
//! and values that users type. A [`Runner`] builds the circuits, and shows frames on them.
//!
//! ```
//! use rasterchip_models::device::{Description, FrameRate, Runner};
//! use rasterchip_models::signal::{Picture, Surface};
//!
//! let mut device = Description::find("an5163k")?;
//! device.set("knob-color", "0.7")?;
//! let mut runner = Runner::new(&device, FrameRate::PerSecond(24.0))?;
//! let mut shown = vec![0; 3 * 64 * 48];
//! runner.show(&Picture::rgb(1, 1, &[200, 60, 60])?, 10.0, Surface::rgb(64, 48, &mut shown)?)?;
//! let middle = &shown[3 * (24 * 64 + 32)..];
//! assert!(middle[0] > 2 * middle[1]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod acting;
#[cfg(feature = "bench")]
mod align;
mod changes;
mod description;
#[doc(hidden)]
pub mod effect;
mod error;
mod looks;
pub mod lut;
mod menus;
#[doc(hidden)]
pub mod mixer;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod oscilloscope;
#[doc(hidden)]
pub mod panel;
pub mod preset;
mod runner;
mod sections;
#[doc(hidden)]
pub mod stepping;
#[doc(hidden)]
pub mod viewer;
#[doc(hidden)]
pub mod wiring;

#[cfg(feature = "bench")]
pub use self::align::Adjustment;
pub use self::description::Description;
pub use self::error::DeviceError;
pub use self::looks::Look;
#[doc(hidden)]
pub use self::runner::Soundtrack;
pub use self::runner::{FrameRate, Runner};
