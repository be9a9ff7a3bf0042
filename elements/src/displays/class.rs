//! What a display's element is, before there is one.

use gst::prelude::*;
use rasterchip_models::displays::Kind;
use rasterchip_models::panel_video::{Screen, ScreenKind, Timing};

use super::backend::Backend;
use crate::filter::properties;

/// What one display's element adds to its kind.
pub struct Class {
    pub kind: &'static Kind,
    /// Its long name, its description, and what its `profile` is.
    pub texts: [&'static str; 3],
    /// Makes its GPU, unless it draws on the processor.
    pub backend: Option<fn() -> Box<dyn Backend>>,
}

impl Class {
    /// The element's name.
    pub(super) fn name(&self, kind: &Kind) -> String {
        if self.backend.is_some() { kind.shaded_element() } else { kind.element.into() }
    }

    pub fn properties(&self) -> Vec<glib::ParamSpec> {
        let profile = glib::ParamSpecString::builder("profile")
            .nick("Profile")
            .blurb(self.texts[2])
            .mutable_playing();
        let threads = glib::ParamSpecUInt::builder("n-threads")
            .nick("Threads")
            .blurb("Threads that draw, or 0 to use all cores")
            .maximum(256)
            .controllable()
            .mutable_playing();
        let alpha = glib::ParamSpecBoolean::builder("alpha")
            .nick("Alpha")
            .blurb("Whether all around the glass is transparent, in formats that have alpha")
            .mutable_playing();
        let usual = self.kind.usual();
        let mut all = properties::specs("", usual.iter().map(|it| &it.0));
        all.extend(self.kind.profile.is_none().then(|| profile.build()));
        all.extend([threads.build(), alpha.build()]);
        all
    }

    /// Refuses a field that is not as its chip gave it, or is meant for another kind of display.
    pub(super) fn check(&self, screen: Screen, timing: &Timing) -> Result<(), gst::ErrorMessage> {
        let (Screen { kind, columns, rows, .. }, name) = (screen, self.name(self.kind));
        let meant = if timing.tube.is_some() { ScreenKind::Tube } else { ScreenKind::Lcd };
        let fits = timing
            .tube
            .as_ref()
            .map_or(timing.source_lines.len() == rows, |tube| tube.fits(columns, rows));
        let cause = match () {
            () if !self.kind.takes.contains(&meant) => {
                format!("This chip does not drive {name}: use {}", self.name(Kind::of(meant, None)))
            }
            () if !fits || kind != meant => format!(
                "The timing meta is not that of {rows} lines of {columns} samples: link {name} straight to its chip, and scale after it"
            ),
            () => return Ok(()),
        };
        Err(gst::error_msg!(gst::StreamError::Format, ("{cause}")))
    }
}
