//! What a display takes, and the size and the rate of what it gives.

use gst::{CapsIntersectMode, Fraction, PadDirection};
use gst_video::VideoInfo;
use rasterchip_models::displays::{self, Kind, Pq};
use rasterchip_models::panel_video::Screen;
use rasterchip_models::sources::encoder::Outline;

use super::class::Class;
use super::film::at_any_rate;
use crate::frames::{hdr, video};
use crate::streams::panel_video;

/// The height of the picture, where downstream leaves it open and the input's is not known.
const DEFAULT_HEIGHT: usize = 720;

/// The fields that a kind can be linked to. Those of another kind of display come last, and are
/// taken only to say which display they need: a link that fails has no room for advice.
pub fn sink_caps(kind: &Kind) -> gst::Caps {
    let mut caps = gst::Caps::new_empty();
    let all = displays::KINDS.iter().flat_map(|other| other.takes);
    kind.takes.iter().chain(all).for_each(|&screen| caps.merge(panel_video::caps(screen)));
    caps
}

/// The progressive pictures that a display gives.
fn picture_caps(class: &Class) -> gst::Caps {
    if class.kind.has_light() {
        video::lit_caps(class.backend.is_some())
    } else {
        video::picture_caps()
    }
}

pub fn src_caps(class: &Class) -> gst::Caps {
    if class.kind.shapes_pictures { video::drawn_caps() } else { picture_caps(class) }
}

/// What a display's caps depend on.
pub struct Wishes {
    pub class: &'static Class,
    pub profile: Option<String>,
    pub outline: Option<Outline>,
    /// Whether its frames are interlaced.
    pub is_woven: bool,
}

fn screen(caps: &gst::Caps) -> Option<Screen> {
    let info = caps.is_fixed().then(|| VideoInfo::from_caps(caps).ok())??;
    Some(panel_video::screen(&info))
}

impl Wishes {
    /// The width over the height. A profile that cannot be read is reported with the first field.
    fn shape(&self, screen: Screen) -> f64 {
        let (across, down) =
            (self.class.kind.shape)(self.profile.as_deref(), screen).unwrap_or((4, 3));
        self.outline.map_or(f64::from(across) / f64::from(down), |it| it.shape)
    }

    /// Interlaced frames have the rows and the rate of their standard.
    fn woven(&self, fields: &gst::Caps) -> gst::Caps {
        let mut caps = video::woven_caps();
        if let Some(screen) = screen(fields) {
            let (raster, own) = (screen.standard().raster(), caps.make_mut());
            let rows = raster.picture_rows();
            own.set("height", rows as i32);
            own.set(
                "framerate",
                Fraction::new(raster.field_rate.0 as i32, 2 * raster.field_rate.1 as i32),
            );
            own.set_if_some(
                "pixel-aspect-ratio",
                Fraction::approximate_f64(self.shape(screen) * rows as f64 / 720.0),
            );
        }
        caps
    }

    /// Only the field rate goes through, ahead of any other frame rate that it can give.
    pub fn transform(
        &self,
        direction: PadDirection,
        caps: &gst::Caps,
        filter: Option<&gst::Caps>,
    ) -> gst::Caps {
        let mut result = gst::Caps::new_empty();
        if direction == PadDirection::Src {
            result = sink_caps(self.class.kind);
        } else if self.is_woven {
            result = self.woven(caps);
        } else {
            for structure in caps.iter() {
                let (mut same, rate) =
                    (picture_caps(self.class), structure.value("framerate").ok());
                rate.inspect(|&rate| same.make_mut().set_value("framerate", rate.clone()));
                result.merge(same);
            }
            if caps.iter().any(|it| it.get("framerate") != Ok(Fraction::new(0, 1))) {
                // OpenGL's elements would make one list of a rate and a range, which GStreamer then warns of.
                self.class.backend.inspect(|_| result = gst::Caps::new_empty());
                result.merge(at_any_rate(&picture_caps(self.class)));
            }
        }
        filter.map(|it| it.intersect_with_mode(&result, CapsIntersectMode::First)).unwrap_or(result)
    }

    /// Completes the size in the shape of the glass. The rate is that of the fields, or else the nearest.
    pub fn fixate(
        &self,
        direction: PadDirection,
        caps: &gst::Caps,
        mut other: gst::Caps,
    ) -> gst::Caps {
        let rate = caps.structure(0).and_then(|it| it.get::<Fraction>("framerate").ok());
        if let Some(rate) = rate.filter(|_| direction == PadDirection::Sink) {
            let same = gst_video::VideoCapsBuilder::new().any_features().framerate(rate).build();
            if other.can_intersect(&same) {
                other = other.intersect_with_mode(&same, CapsIntersectMode::First);
            }
            other
                .make_mut()
                .iter_mut()
                .for_each(|it| _ = it.fixate_field_nearest_fraction("framerate", rate));
        }
        // The caps of sRGB state no colorimetry, and so would take PQ's name too.
        if direction == PadDirection::Sink && hdr::is_asked_for(&other) {
            let deep =
                gst_video::VideoCapsBuilder::new().any_features().format_list(hdr::FORMATS).build();
            other = other.intersect_with_mode(&deep, CapsIntersectMode::First);
        }
        other.truncate();
        let shape =
            screen(caps).filter(|_| direction == PadDirection::Sink).map(|it| self.shape(it));
        if let Some((shape, structure)) = shape.zip(other.make_mut().structure_mut(0)) {
            let usual = self.outline.map_or(DEFAULT_HEIGHT, |it| it.height) as i32;
            let height = structure
                .get::<i32>("width")
                .map_or(usual, |width| (f64::from(width) / shape).round() as i32);
            structure.fixate_field_nearest_int("height", height);
            // A height that has only been made even leaves the width as it was.
            let fixed = structure.get::<i32>("height").ok();
            let height = fixed
                .filter(|it| self.outline.is_none() || it.abs_diff(height) > 1)
                .unwrap_or(height);
            structure.fixate_field_nearest_int("width", (f64::from(height) * shape).round() as i32);
        }
        other.fixate();
        let is_stated = other.structure(0).is_none_or(|it| it.has_field("mastering-display-info"));
        if direction == PadDirection::Sink && !is_stated && hdr::is_asked_for(&other) {
            hdr::state_peak(other.make_mut(), Pq::USUAL_PEAK);
        }
        other
    }
}
