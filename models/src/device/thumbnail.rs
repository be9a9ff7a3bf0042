//! A small picture of a look, for a menu.

use super::looks::Look;
use super::runner::{FrameRate, Runner};
use crate::signal::{Picture, Scaling};

impl Look {
    /// A small picture that fills its screen, as RGBA that is transparent around the glass.
    #[doc(hidden)]
    pub fn thumbnail(&self, picture: &Picture, size: (usize, usize)) -> Vec<[u8; 4]> {
        let mut device = self.device();
        device.set_scaling(Scaling::Fill);
        let draw = |mut runner: Runner| {
            Ok(runner.lend(picture, picture.format().height, 1.0, size)?.into())
        };
        let drawn = Runner::new(&device, FrameRate::PerSecond(30.0)).and_then(draw);
        drawn.unwrap_or_else(|_| vec![[0; 4]; size.0 * size.1])
    }
}
