//! The form in which pictures leave `rasterchipbin`, by what downstream asks for.

use gst::prelude::*;
use rasterchip_models::device::wiring::Wiring;
use rasterchip_models::displays::KINDS;

use crate::displays::backend::CHECK_CONTEXT;
use crate::frames::hdr;
use crate::frames::video::{self, GL_MEMORY};

/// What downstream asks for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wish {
    /// Whether textures are its first choice, and whether they are its only one.
    pub prefers_gl: bool,
    needs_gl: bool,
    is_hdr: bool,
}

/// How a device meets that.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Outlet {
    /// Whether its display draws on the GPU, or else whether `glupload` follows it.
    pub is_shaded: bool,
    pub is_uploaded: bool,
    pub is_hdr: bool,
}

impl Wish {
    pub fn of(src: &gst::Pad) -> Self {
        let caps = src.peer_query_caps(None);
        let is_gl = |(_, it): (&gst::StructureRef, &gst::CapsFeaturesRef)| {
            !it.is_any() && it.contains(GL_MEMORY)
        };
        let prefers_gl = caps.iter_with_features().next().is_some_and(is_gl);
        let needs_gl =
            prefers_gl && !caps.can_intersect(&gst::Caps::new_empty_simple("video/x-raw"));
        Self { prefers_gl, needs_gl, is_hdr: hdr::is_asked_for(&caps) }
    }

    /// How a device meets it, with a GPU or without.
    pub fn outlet(self, wiring: &Wiring, has_gpu: bool) -> Result<Outlet, String> {
        if let Some(cause) = wiring.why_no_hdr().filter(|_| self.is_hdr) {
            return Err(format!("Downstream asks for HDR, which {cause}"));
        }
        let is_shaded = self.prefers_gl && has_gpu && wiring.has_shaded_element();
        // A sink that has had textures cannot always go on with plain memory.
        let is_uploaded = !is_shaded && (self.needs_gl || self.prefers_gl && has_gpu);
        Ok(Outlet { is_shaded, is_uploaded, is_hdr: self.is_hdr })
    }
}

impl Outlet {
    /// What the display has to be asked for, since `videoconvert` passes on no wish for a colorimetry.
    pub fn caps(self) -> gst::Caps {
        let deep = gst::Caps::builder("video/x-raw")
            .any_features()
            .field("colorimetry", hdr::colorimetries());
        if self.is_hdr { deep.build() } else { gst::Caps::new_any() }
    }
}

/// Why the displays cannot draw on the GPU that a bin would share with downstream, if they cannot.
pub fn why_no_gpu(bin: &gst::Bin, src: &gst::Pad) -> Option<String> {
    let Ok(trial) = gst::ElementFactory::make(&KINDS[0].shaded_element()).build() else {
        return Some("the plugin rasterchipgl is not installed".into());
    };
    // As a child it gets the application's contexts, and can ask for them.
    trial.set_locked_state(true);
    bin.add(&trial).ok()?;
    let cause = trial.emit_by_name(CHECK_CONTEXT, &[src, &false]);
    bin.remove(&trial).ok().and(cause)
}

/// The caps of the bin's source pad.
pub fn template_caps() -> gst::Caps {
    let textures = gst::Caps::builder("video/x-raw").features([GL_MEMORY]).build();
    [gst::Caps::new_empty_simple("video/x-raw"), textures].into_iter().collect()
}

/// Answers a query on that pad. It offers textures before it has the children that give them.
pub fn query(pad: &gst::GhostPad, parent: Option<&gst::Object>, query: &mut gst::QueryRef) -> bool {
    let is_answered = gst::Pad::query_default(pad, parent, query);
    if let gst::QueryViewMut::Caps(query) = query.view_mut() {
        let (mut caps, own) =
            (query.result_owned().unwrap_or_else(gst::Caps::new_empty), video::lit_caps(true));
        caps.merge(
            query.filter().map_or(own.clone(), |it| {
                it.intersect_with_mode(&own, gst::CapsIntersectMode::First)
            }),
        );
        query.set_result(&caps);
    }
    is_answered
}
