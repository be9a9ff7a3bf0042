//! What an encoder is set to make.

use super::mapping::Scaling;
use crate::signal::{Format, Signal, Standard, SyncWires};

/// What an [`Encoder`](super::Encoder) makes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EncoderConfig {
    /// One of [`Signal::encoded_in`] the standard, at one of its raster's rates.
    pub format: Format,
    /// The standard.
    pub standard: Standard,
    /// The shape of the screen that the raster is meant for, as width and height.
    pub aspect: (u32, u32),
    /// How the picture goes into that shape.
    pub scaling: Scaling,
    /// Whether the pulses on sync wires are high.
    pub positive_sync: bool,
}

impl EncoderConfig {
    /// `signal` at the standard's usual rate, for its usual screen.
    pub fn new(signal: Signal, standard: Standard) -> Self {
        Self {
            format: Format::new(signal, standard.raster().rates[0]),
            standard,
            aspect: standard.raster().aspect,
            scaling: Scaling::Fit,
            positive_sync: false,
        }
    }

    /// The same, with sync on `wires`.
    pub fn with_sync(self, wires: SyncWires, positive_sync: bool) -> Self {
        Self { format: Format { sync: wires, ..self.format }, positive_sync, ..self }
    }

    /// The same, for a 16:9 screen if `wide` is set.
    pub fn widened(self, wide: bool) -> Self {
        Self { aspect: if wide { (16, 9) } else { self.aspect }, ..self }
    }
}
