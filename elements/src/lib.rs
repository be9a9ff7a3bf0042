//! GStreamer elements, caps and metas around [`rasterchip_models`].

pub mod analog;
mod analogchannel;
mod analogenc;
mod analogpack;
mod analogparse;
mod analogscope;
mod cadence;
mod chip;
mod crttube;
mod device_bin;
mod display;
mod filter;
pub mod launch;
mod lcdpanel;
mod memory;
pub mod meta;
mod orientation;
mod panel_video;
mod plain;
mod pool;
mod relay;
mod rfmod;
mod sample_format;
mod side_pad;
mod sound;
mod tbc;
mod timeline;
mod tone_map;
mod video;

use std::path::PathBuf;
use std::sync::LazyLock;

use gst::glib;
use gst::prelude::*;
pub use rasterchip_models::chips::ALL as CHIPS;

// For the other crates of this project.
#[doc(hidden)]
pub use self::{orientation::Orientation, plain::Plain, video::describe as describe_video};

static CAT: LazyLock<gst::DebugCategory> = LazyLock::new(|| {
    gst::DebugCategory::new("rasterchip", gst::DebugColorFlags::empty(), Some("Analog video chips"))
});

const AUTHOR: &str = "The rasterchip developers";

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
        ("analogchannel", analogchannel::element_type()),
        ("rfmod", rfmod::element_type()),
        ("analogenc", analogenc::element_type()),
        ("analogpack", analogpack::element_type()),
        ("tbcsrc", tbc::src::Element::static_type()),
        ("tbcsink", tbc::sink::Element::static_type()),
        ("analogparse", analogparse::element_type()),
        ("analogscope", analogscope::element_type()),
        ("crttube", crttube::element_type()),
        ("lcdpanel", lcdpanel::element_type()),
        ("rasterchipbin", device_bin::Element::static_type()),
    ];
    let around = around.map(|(name, type_)| (name.to_owned(), type_));
    let chips = chip_types();
    chips.iter().for_each(|(_, type_)| chip::presets::implement(*type_));
    for (name, type_) in around.into_iter().chain(chips) {
        gst::Element::register(Some(plugin), &name, gst::Rank::NONE, type_)?;
    }
    Ok(())
}
