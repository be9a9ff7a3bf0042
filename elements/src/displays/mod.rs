//! The displays, and the shutter that films them.

pub mod backend;
pub mod caps;
pub mod class;
pub mod display;
pub mod fieldshutter;
mod film;
mod gtype;
pub mod pictures;

use gst::prelude::*;
use rasterchip_models::displays::KINDS;

use self::class::Class;
use crate::display_type;

/// The displays on a GPU are in another library, so their types are known by name alone.
fn is_display(element: &gst::Element) -> bool {
    let name = element.type_().name().strip_prefix("GstRasterchip").unwrap_or_default();
    ["LcdPanel", "CrtTube", "FrameGrabber"].contains(&name.trim_start_matches("Gl"))
}

/// `lcdpanel`.
pub fn panel_type() -> glib::Type {
    static CLASS: Class = Class {
        kind: KINDS[0],
        texts: [
            "LCD panel",
            "Shows a chip's panel-domain video on a simulated delta-dot LCD",
            "A panel's name or a TOML file, in place of the panel that the chip drives",
        ],
        backend: None,
    };
    display_type!("GstRasterchipLcdPanel", CLASS)
}

/// `crttube`.
pub fn tube_type() -> glib::Type {
    static CLASS: Class = Class {
        kind: KINDS[1],
        texts: [
            "Picture tube",
            "Shows a chip's panel-domain video on a simulated colour tube, steered by its deflection",
            "A tube's name or a TOML file, in place of grille-4x3",
        ],
        backend: None,
    };
    display_type!("GstRasterchipCrtTube", CLASS)
}

/// `framegrabber`.
pub fn grabber_type() -> glib::Type {
    static CLASS: Class = Class {
        kind: KINDS[2],
        texts: ["Frame grabber", "Digitises a chip's panel-domain video, with no screen", ""],
        backend: None,
    };
    display_type!("GstRasterchipFrameGrabber", CLASS)
}
