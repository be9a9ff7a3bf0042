//! GStreamer elements, caps and metas around [`rasterchip_models`].

mod chip;
mod device;
#[allow(missing_docs)] // Parts of these three are public only for this project's other crates.
mod displays;
mod filter;
#[allow(missing_docs)]
mod frames;
mod instruments;
mod sources;
#[allow(missing_docs)]
mod streams;

use std::path::PathBuf;
use std::sync::LazyLock;

use gst::prelude::*;
pub use rasterchip_models::chips::ALL as CHIPS;

pub use self::device::launch;
pub use self::streams::{analog, meta};
#[doc(hidden)]
pub use self::{device::bin::set_device, device::children::update, streams::panel_video::hertz};
// For the other crates of this project.
#[doc(hidden)]
pub use self::frames::{hdr, plain::Plain, tone_map::ToneMap, video::describe as describe_video};

/// What [`display_type`] needs, in this crate and in the plugin for OpenGL.
#[doc(hidden)]
pub mod display_parts {
    pub use crate::AUTHOR;
    pub use crate::displays::backend::{Backend, CHECK_CONTEXT};
    pub use crate::displays::caps::{sink_caps, src_caps};
    pub use crate::displays::class::Class;
    pub use crate::displays::display::Display;
    pub use crate::displays::pictures::{Host, Pictures};
    pub use crate::filter::redraw::note_streaming;
    pub use crate::filter::{is_flushing, templates};
    pub use crate::streams::outline::of as outline_of;
    pub use crate::streams::run_up::RunUp;
}

/// The debug category with a name. Each element has one of its own name.
fn category(name: &str) -> gst::DebugCategory {
    gst::DebugCategory::new(name, gst::DebugColorFlags::empty(), Some("Analog video chips"))
}

/// That of what all elements share.
static CAT: LazyLock<gst::DebugCategory> = LazyLock::new(|| category("rasterchip"));

#[doc(hidden)]
pub const AUTHOR: &str = "The rasterchip developers";

chip::chips! {
    cxa2543r "Cxa2543r",
    cxa3272r "Cxa3272r",
    cxa3503r "Cxa3503r",
    cxa2150aq "Cxa2150aq",
    an5163k "An5163k" + "if" "If" If,
}

/// The text of a string property, which a caller in C may fill with any bytes.
fn text_of(value: &glib::Value) -> Option<String> {
    let bytes: Option<PathBuf> = value.get().expect("type checked upstream");
    bytes.map(|bytes| bytes.to_string_lossy().into())
}

/// Registers the metas and every element.
pub fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    meta::register();
    let around = [
        ("analogchannel", sources::analogchannel::element_type()),
        ("rfmod", sources::rfmod::element_type()),
        ("analogenc", sources::analogenc::element_type()),
        ("analogcamera", sources::analogcamera::element_type()),
        ("analogtape", sources::analogtape::element_type()),
        ("analogdec", sources::analogdec::element_type()),
        ("analogpack", instruments::analogpack::element_type()),
        ("tbcsrc", sources::tbcsrc::Element::static_type()),
        ("tbcsink", instruments::tbcsink::Element::static_type()),
        ("analogparse", sources::analogparse::element_type()),
        ("analogscope", instruments::analogscope::element_type()),
        ("crttube", displays::tube_type()),
        ("lcdpanel", displays::panel_type()),
        ("framegrabber", displays::grabber_type()),
        ("fieldshutter", displays::fieldshutter::element_type()),
        ("rasterchipbin", device::bin::Element::static_type()),
    ];
    let around = around.map(|(name, type_)| (name.to_owned(), type_));
    let chips = chip_types();
    chips.iter().for_each(|(_, type_)| chip::presets::implement(*type_));
    for (name, type_) in around.into_iter().chain(chips) {
        gst::Element::register(Some(plugin), &name, gst::Rank::NONE, type_)?;
    }
    Ok(())
}
