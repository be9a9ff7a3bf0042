//! The one element behind every display: panel-domain video in, a picture of the glass out. Its
//! properties and its glass come from the display's kind.

use std::path::PathBuf;
use std::sync::Mutex;

use gst::prelude::*;
use gst_video::VideoInfo;
use rasterchip_models::device::stepping::Fields;
use rasterchip_models::displays::gpu::Output;
use rasterchip_models::displays::{self, Field, Glass, ProfileError, Shot, Size, Target, Workers};
use rasterchip_models::dsp::Kernels;
use rasterchip_models::sources::encoder::Outline;

use super::backend::{self, Backend};
use super::caps::Wishes;
use super::class::Class;
use crate::filter::properties::Properties;
use crate::filter::redraw;
use crate::frames::video;
use crate::streams::{meta, panel_video};

fn bad_profile(error: ProfileError) -> gst::ErrorMessage {
    gst::error_msg!(gst::ResourceError::Settings, ("{error}"))
}

fn gpu_failure(cause: String) -> gst::ErrorMessage {
    gst::error_msg!(gst::ResourceError::Failed, ("{cause}"))
}

struct Settings {
    properties: Properties,
    profile: Option<String>,
    threads: u32,
    has_alpha: bool,
    outline: Option<Outline>,
}

/// What the streaming thread keeps, each with what it was made from.
#[derive(Default)]
struct Work {
    glass: Option<(Option<String>, Box<dyn Glass>)>,
    workers: Option<(u32, Workers)>,
}

pub struct Display {
    class: &'static Class,
    pub cat: gst::DebugCategory,
    settings: Mutex<Settings>,
    /// The glass has to go before its GPU does.
    work: Mutex<Work>,
    pub backend: Option<Box<dyn Backend>>,
}

impl Display {
    pub fn new(class: &'static Class) -> Self {
        let properties = Properties::new(class.kind.usual());
        let settings = Mutex::new(Settings {
            properties,
            profile: None,
            threads: 0,
            has_alpha: false,
            outline: None,
        });
        let (cat, backend) =
            (crate::category(&class.name(class.kind)), class.backend.map(|new| new()));
        Self { class, cat, settings, work: Mutex::default(), backend }
    }

    /// Lets `set` change a property, and asks for a frame if the element is paused. The bin does that
    /// for a child from another library, which cannot tell the bin's changes from a user's.
    pub fn change(&self, element: &gst::Element, spec: &glib::ParamSpec, set: impl FnOnce()) {
        if self.backend.is_some()
            && element.parent().is_some_and(|it| it.type_().name() == "GstRasterchipBin")
        {
            return set();
        }
        redraw::on_change(element, || self.property(spec), set);
    }

    pub fn property(&self, spec: &glib::ParamSpec) -> glib::Value {
        let settings = self.settings.lock().unwrap();
        match spec.name() {
            "profile" => settings.profile.to_value(),
            "n-threads" => settings.threads.to_value(),
            "alpha" => settings.has_alpha.to_value(),
            _ => settings.properties.get(spec),
        }
    }

    pub fn set_property(&self, name: &str, value: &glib::Value) {
        let mut settings = self.settings.lock().unwrap();
        match name {
            "profile" => {
                let path: Option<PathBuf> = value.get().expect("type checked upstream");
                settings.profile =
                    path.as_deref().map(displays::profile_name).filter(|it| !it.is_empty());
            }
            "n-threads" => settings.threads = value.get().expect("type checked upstream"),
            "alpha" => settings.has_alpha = value.get().expect("type checked upstream"),
            _ => settings.properties.set(name, value),
        }
    }

    /// Takes the outline of the picture that fills the raster. Says whether that changes its caps.
    pub fn set_outline(&self, outline: Option<Outline>) -> bool {
        let outline = outline.filter(|_| self.class.kind.shapes_pictures);
        std::mem::replace(&mut self.settings.lock().unwrap().outline, outline) != outline
    }

    /// What its caps depend on.
    pub fn wishes(&self) -> Wishes {
        let Settings { properties, profile, outline, .. } = &*self.settings.lock().unwrap();
        let woven = properties.values.get("interlaced").map(|it| it.1.at(&it.0, 0.0).whole());
        Wishes {
            class: self.class,
            profile: profile.clone(),
            outline: *outline,
            is_woven: woven == Some(1),
        }
    }

    /// Applies the field with a stream time to the glass, for pictures of a size unless it is late.
    pub fn take(
        &self,
        (buffer, info): (&gst::BufferRef, &VideoInfo),
        time_s: Option<f64>,
        (size, is_hdr): (Option<Size>, bool),
    ) -> Result<(), gst::ErrorMessage> {
        let (screen, timing) =
            (panel_video::screen(info), meta::required_timing(buffer, self.cat.name())?);
        self.class.check(screen, &timing)?;
        let duration_s = buffer.duration().map_or(1.0 / 60.0, gst::ClockTime::seconds_f64);
        let fields = Some(Fields(panel_video::hertz(info.fps()))).filter(|fields| fields.0 > 0.0);
        let time_s = time_s.map(|time_s| fields.map_or(time_s, |it| it.time_s(it.nearest(time_s))));
        let ((values, refusal), profile, threads, outline) = {
            let settings = &mut *self.settings.lock().unwrap();
            (
                settings.properties.take(time_s),
                settings.profile.clone(),
                settings.threads,
                settings.outline,
            )
        };
        refusal.map_or(Ok(()), |cause| {
            Err(gst::error_msg!(gst::LibraryError::Settings, ("{cause}")))
        })?;

        let Work { glass, workers } = &mut *self.work.lock().unwrap();
        let threads = if self.backend.is_some() { 1 } else { threads };
        workers.take_if(|(count, _)| *count != threads);
        let (_, workers) = workers.get_or_insert_with(|| (threads, Workers::new(threads as usize)));
        let kept = glass.take().filter(|(made_from, _)| *made_from == profile);
        let open = || {
            gst::debug!(self.cat, "Opening the profile {profile:?}");
            let glass = match self.backend.as_ref().zip(self.class.kind.open_shaded) {
                Some((gpu, open)) => open(gpu.open().map_err(gpu_failure)?, profile.as_deref()),
                None => (self.class.kind.open)(Kernels::detect(), profile.as_deref()),
            };
            glass.map(|it| (profile.clone(), it)).map_err(bad_profile)
        };
        let (_, glass) = glass.insert(kept.map_or_else(open, Ok)?);

        glass.set_hdr(is_hdr);
        glass.reshape(outline.map(|it| it.shape));
        video::read_rows(buffer, info, |codes, stride| {
            let field = Field { codes, stride, screen, timing: &timing, duration_s };
            let mut outcome = Ok(());
            let mut take =
                || outcome = glass.take(field, values.at(time_s.unwrap_or(0.0)), workers, size);
            match &self.backend {
                Some(gpu) => gpu.work(None, &mut take).map_err(gpu_failure)?,
                None => take(),
            }
            outcome.map_err(bad_profile)
        })
    }

    /// Whether each frame has its own picture, even of the same field.
    pub fn has_shutter(&self) -> bool {
        let values = &self.settings.lock().unwrap().properties.values;
        values.get("shutter").is_some_and(|(control, track)| *track != control.usual().into())
    }

    /// Draws the glass as the last field has left it.
    pub fn draw(
        &self,
        picture: (&mut gst::BufferRef, &VideoInfo),
        shot: Shot,
    ) -> Result<(), gst::ErrorMessage> {
        let info = picture.1;
        let is_cut_out =
            self.settings.lock().unwrap().has_alpha && info.has_alpha() && shot.pq.is_none();
        let Work { glass: Some((_, glass)), workers: Some((_, workers)) } =
            &mut *self.work.lock().unwrap()
        else {
            return Ok(());
        };
        let size = (info.width() as usize, info.height() as usize);
        let output = Output { size, is_upside_down: false, is_cut_out };
        match &self.backend {
            Some(gpu) => {
                gpu.work(Some(picture), &mut || glass.draw(workers, Target::Gpu(output), shot))
            }
            None => backend::draw(&mut **glass, workers, picture, shot, is_cut_out),
        }
        .map_err(gpu_failure)
    }

    /// Forgets what the glass holds.
    pub fn forget(&self) {
        self.work.lock().unwrap().glass.iter_mut().for_each(|(_, glass)| glass.forget());
    }

    pub fn stop(&self) {
        *self.work.lock().unwrap() = Work::default();
        self.set_outline(None);
        self.backend.iter().for_each(|gpu| gpu.stop());
    }
}
