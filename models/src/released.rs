//! The paths that earlier releases gave to modules which now lie elsewhere.

pub use crate::device::{lut, preset, viewer};
pub use crate::sources::{broadcast, cards};

/// The part of [`circuit`](crate::circuit) that runs a chip's stages.
pub mod chain {
    pub use crate::circuit::{Chain, Circuit, Exchange, Output, Receiver};
}
