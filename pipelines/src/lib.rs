//! Analog video chips and their displays, for embedding in an application.
//!
//! [`init`] registers the elements, a [`Device`] is a chip with its display and aligned
//! registers, and [`Render`] puts a file through one.

mod device;
mod error;
// The doctor checks it.
#[doc(hidden)]
pub mod ffmpeg;
// The preview opens its files here. It is no part of the interface.
#[doc(hidden)]
pub mod media;
mod numbering;
mod output;
mod pipeline;
mod plot;
mod recorder;
mod render;
mod showcase;
mod staged;

use once_cell::sync::OnceCell;

pub use device::{Device, find_chip};
pub use error::Error;
pub use output::Codec;
#[doc(hidden)]
pub use plot::traces;
pub use plot::{plot_to_svg, write_plots};
pub use rasterchip_elements::{CHIPS, analog, launch, meta};
pub use rasterchip_models as models;
pub use recorder::Recorder;
pub use render::{Crop, Fps, Progress, Raw, Render, Replay, Vcd};
pub use showcase::Showcase;
pub use staged::{check_preset, write_file};

/// Starts GStreamer and registers the plugin, which is linked in. Once that has worked, later
/// calls do nothing.
pub fn init() -> Result<(), Error> {
    static DONE: OnceCell<()> = OnceCell::new();
    let set_up = || {
        gst::init().map_err(|error| Error::Pipeline(error.to_string()))?;
        Ok(gstrasterchip::plugin_register_static()?)
    };
    DONE.get_or_try_init(set_up).copied()
}
