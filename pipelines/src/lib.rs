//! Analog video chips and their displays, for embedding in an application.
//!
//! [`init`] registers the elements, a [`Device`] is a chip with its display and aligned
//! registers, and [`Render`] puts a file through one.

mod device;
mod error;
// The preview opens its files here. It is no part of the interface.
#[doc(hidden)]
pub mod media;
mod pipeline;
mod plot;
mod recorder;
mod render;
mod showcase;
mod staged;

use std::sync::OnceLock;

pub use device::{Device, find_chip};
pub use error::Error;
pub use plot::{plot_to_svg, write_plots};
pub use rasterchip_elements::{CHIPS, analog, launch, meta};
pub use rasterchip_models as models;
pub use recorder::Recorder;
pub use render::{Progress, Raw, Render, Replay, Vcd};
pub use showcase::Showcase;
pub use staged::write_file;

/// Starts GStreamer and registers the plugin, which is linked in. Later calls do nothing.
pub fn init() -> Result<(), Error> {
    static OUTCOME: OnceLock<Result<(), String>> = OnceLock::new();
    let outcome = OUTCOME.get_or_init(|| {
        gst::init().map_err(|error| error.to_string())?;
        gstrasterchip::plugin_register_static().map_err(|error| error.to_string())
    });
    outcome.clone().map_err(Error::Pipeline)
}
