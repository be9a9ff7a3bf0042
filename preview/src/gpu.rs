//! Whether the screen is drawn on a graphics card.

use std::sync::LazyLock;

use gst::prelude::*;
use rasterchip::Device;
use rasterchip_elements::display_parts::CHECK_CONTEXT;

/// The elements that bring a picture back from there.
pub const DOWNLOAD: &str = "glcolorconvert ! gldownload";

/// `RASTERCHIP_GL` is `always` to take OpenGL with no card too, or `never`.
fn check() -> Result<(), String> {
    let wish = std::env::var("RASTERCHIP_GL").unwrap_or_default();
    if wish == "never" {
        return Err("RASTERCHIP_GL is never".into());
    }
    gst::ElementFactory::find("gldownload").ok_or("GStreamer's OpenGL plugin is not installed")?;
    gstrasterchipgl::plugin_register_static().map_err(|error| error.to_string())?;
    let trial =
        gst::ElementFactory::make("glcrttube").build().map_err(|error| error.to_string())?;
    let cause: Option<String> =
        trial.emit_by_name(CHECK_CONTEXT, &[&trial.src_pads()[0], &(wish != "always")]);
    cause.map_or(Ok(()), Err)
}

/// Whether a device's screen is drawn there. The first call says why, if none is.
pub fn draws(device: &Device) -> bool {
    static HAS_CARD: LazyLock<bool> = LazyLock::new(|| {
        check().inspect_err(|cause| eprintln!("Drawing on the processor, because {cause}")).is_ok()
    });
    device.as_ref().wiring().has_shaded_element() && *HAS_CARD
}
