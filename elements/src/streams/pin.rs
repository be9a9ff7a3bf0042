//! A probed pin as `video/x-analog`: its volts, and then composite sync for a scope to trigger on.

use rasterchip_models::signal::{Format, RATES, Signal, SyncWires};

use super::analog::MEDIA_TYPE;

/// The name of the request pad.
pub const OUTPUT: &str = "probe";
/// The signal has a name of its own, so that no element takes it for video.
const SIGNAL: &str = "pin";

/// The caps of any pin.
pub fn caps() -> gst::Caps {
    let rates = gst::IntRange::new(*RATES.start() as i32, *RATES.end() as i32);
    gst::Caps::builder(MEDIA_TYPE).field("signal", SIGNAL).field("rate", rates).build()
}

pub fn to_caps(name: &str, rate: u32) -> gst::Caps {
    gst::Caps::builder(MEDIA_TYPE)
        .field("signal", SIGNAL)
        .field("rate", rate as i32)
        .field("pin", name)
        .build()
}

/// The name of the pin that fixed caps describe, and a format with the same planes.
pub fn from_caps(caps: &gst::CapsRef) -> Option<(String, Format)> {
    let fields =
        caps.structure(0).filter(|it| it.name() == MEDIA_TYPE && it.get("signal") == Ok(SIGNAL))?;
    let rate =
        u32::try_from(fields.get::<i32>("rate").ok()?).ok().filter(|it| RATES.contains(it))?;
    let format = Format { sync: SyncWires::Composite, ..Format::new(Signal::Composite, rate) };
    Some((fields.get("pin").unwrap_or_default(), format))
}
