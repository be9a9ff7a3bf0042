//! The `rasterchipgl` GStreamer plugin: the tube and the panel, drawn with OpenGL. It is apart from
//! `rasterchip`, so that this loads where there is no OpenGL.

mod backend;
mod contexts;
mod painter;

use rasterchip_elements::display_parts::Class;
use rasterchip_elements::display_type;
use rasterchip_models::displays::KINDS;

pub use self::definition::plugin_register_static;

static PANEL: Class = Class {
    kind: KINDS[0],
    texts: [
        "OpenGL LCD panel",
        "Shows a chip's panel-domain video on a simulated delta-dot LCD, which the GPU draws",
        "A panel's name or a TOML file, in place of the panel that the chip drives",
    ],
    backend: Some(backend::new),
};

static TUBE: Class = Class {
    kind: KINDS[1],
    texts: [
        "OpenGL picture tube",
        "Shows a chip's panel-domain video on a simulated colour tube, which the GPU draws",
        "A tube's name or a TOML file, in place of grille-4x3",
    ],
    backend: Some(backend::new),
};

fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    let panel = display_type!("GstRasterchipGlLcdPanel", PANEL);
    let tube = display_type!("GstRasterchipGlCrtTube", TUBE);
    [(&PANEL, panel), (&TUBE, tube)].into_iter().try_for_each(|(class, type_)| {
        gst::Element::register(Some(plugin), &class.kind.shaded_element(), gst::Rank::NONE, type_)
    })
}

// The macro's items are the C entry points that GStreamer looks for.
#[allow(missing_docs)]
mod definition {
    use super::register;

    gst::plugin_define!(
        rasterchipgl,
        env!("CARGO_PKG_DESCRIPTION"),
        register,
        env!("CARGO_PKG_VERSION"),
        "MIT/X11",
        env!("CARGO_PKG_NAME"),
        "rasterchip",
        "rasterchip"
    );
}
