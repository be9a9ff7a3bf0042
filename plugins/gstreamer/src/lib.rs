//! The `rasterchip` GStreamer plugin.

pub use definition::plugin_register_static;

// The macro's items are the C entry points that GStreamer looks for.
#[allow(missing_docs)]
mod definition {
    use rasterchip_elements::register;

    gst::plugin_define!(
        rasterchip,
        env!("CARGO_PKG_DESCRIPTION"),
        register,
        env!("CARGO_PKG_VERSION"),
        "MIT/X11",
        env!("CARGO_PKG_NAME"),
        "rasterchip",
        "rasterchip"
    );
}
