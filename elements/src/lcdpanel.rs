//! `lcdpanel`: panel-domain video in, a picture of the lit glass out.

use std::sync::{LazyLock, Mutex};

use gst::glib;
use gst::prelude::*;
use gst_video::prelude::*;
use gst_video::subclass::prelude::*;
use gst_video::{VideoFrameRef, VideoInfo};
use rasterchip_models::displays::lcd::{Panel, Profile};
use rasterchip_models::displays::{Canvas, Workers};
use rasterchip_models::dsp::Kernels;
use rasterchip_models::panel_video::Screen;

use crate::{filter, meta, panel_video, video};

/// The height of the picture, where downstream leaves it open.
const DEFAULT_HEIGHT: i32 = 720;
const AUTOMATIC_COM: f64 = -1.0;

glib::wrapper! {
    pub struct LcdPanel(ObjectSubclass<Imp>) @extends gst_video::VideoFilter, gst_base::BaseTransform, gst::Element, gst::Object;
}

pub fn element_type() -> glib::Type {
    LcdPanel::static_type()
}

#[derive(Clone)]
struct Settings {
    com: f64,
    profile: Option<String>,
    threads: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { com: AUTOMATIC_COM, profile: None, threads: 0 }
    }
}

/// The panel and the threads, each with what it was made from.
#[derive(Default)]
struct State {
    panel: Option<((String, Screen), Panel)>,
    workers: Option<(u32, Workers)>,
}

#[derive(Default)]
pub struct Imp {
    settings: Mutex<Settings>,
    state: Mutex<State>,
}

impl Imp {
    fn show(
        &self,
        input: &VideoFrameRef<&gst::BufferRef>,
        output: &mut VideoFrameRef<&mut gst::BufferRef>,
    ) -> Result<(), gst::ErrorMessage> {
        let timing = meta::required_timing(input.buffer(), "lcdpanel")?;
        let settings = self.settings.lock().unwrap().clone();
        let state = &mut *self.state.lock().unwrap();

        let wanted = (
            settings.profile.unwrap_or_else(|| timing.lcd.panel.clone()),
            panel_video::screen(input.info()),
        );
        let panel = match state.panel.take().filter(|(made_for, _)| *made_for == wanted) {
            Some((_, panel)) => panel,
            None => {
                let profile = Profile::open(&wanted.0)
                    .map_err(|error| gst::error_msg!(gst::ResourceError::Settings, ("{error}")))?;
                Panel::new(Kernels::detect(), profile, wanted.1)
            }
        };
        let (_, panel) = state.panel.insert((wanted, panel));
        state.workers.take_if(|(count, _)| *count != settings.threads);
        let (_, workers) = state
            .workers
            .get_or_insert_with(|| (settings.threads, Workers::new(settings.threads as usize)));

        let duration_s = input.buffer().duration().map_or(1.0 / 60.0, gst::ClockTime::seconds_f64);
        let com = (settings.com >= 0.0).then_some(settings.com);
        panel.drive(
            input.planes_data()[0],
            input.plane_stride()[0] as usize,
            &timing.lcd,
            com,
            duration_s,
        );

        let (stride, offsets) =
            (output.plane_stride()[0] as usize, video::rgb_offsets(output.info()));
        let (width, height) = (output.width() as usize, output.height() as usize);
        let [pixels, ..] = output.planes_data_mut();
        panel.draw(workers, Canvas { pixels, stride, width, height, offsets });
        Ok(())
    }
}

#[glib::object_subclass]
impl ObjectSubclass for Imp {
    const NAME: &'static str = "GstRasterchipLcdPanel";
    type Type = LcdPanel;
    type ParentType = gst_video::VideoFilter;
}

impl ObjectImpl for Imp {
    fn properties() -> &'static [glib::ParamSpec] {
        static PROPERTIES: LazyLock<Vec<glib::ParamSpec>> = LazyLock::new(|| {
            vec![
                glib::ParamSpecDouble::builder("com")
                    .nick("COM")
                    .blurb("Volts on the common electrode, or negative for the chip's own or else the panel's best")
                    .minimum(AUTOMATIC_COM)
                    .maximum(12.0)
                    .default_value(AUTOMATIC_COM)
                    .controllable()
                    .mutable_playing()
                    .build(),
                glib::ParamSpecString::builder("profile")
                    .nick("Profile")
                    .blurb(
                        "A panel's name or a TOML file, in place of the panel that the chip drives",
                    )
                    .mutable_playing()
                    .build(),
                glib::ParamSpecUInt::builder("n-threads")
                    .nick("Threads")
                    .blurb("Threads that draw, or 0 for one a core")
                    .maximum(256)
                    .mutable_playing()
                    .build(),
            ]
        });
        &PROPERTIES
    }

    fn set_property(&self, _id: usize, value: &glib::Value, spec: &glib::ParamSpec) {
        let mut settings = self.settings.lock().unwrap();
        match spec.name() {
            "com" => settings.com = value.get().expect("type checked upstream"),
            "profile" => settings.profile = value.get().expect("type checked upstream"),
            _ => settings.threads = value.get().expect("type checked upstream"),
        }
    }

    fn property(&self, _id: usize, spec: &glib::ParamSpec) -> glib::Value {
        let settings = self.settings.lock().unwrap();
        match spec.name() {
            "com" => settings.com.to_value(),
            "profile" => settings.profile.to_value(),
            _ => settings.threads.to_value(),
        }
    }
}

impl GstObjectImpl for Imp {}

impl ElementImpl for Imp {
    fn metadata() -> Option<&'static gst::subclass::ElementMetadata> {
        static METADATA: LazyLock<gst::subclass::ElementMetadata> = LazyLock::new(|| {
            gst::subclass::ElementMetadata::new(
                "LCD panel",
                "Filter/Effect/Video",
                "Shows a chip's panel-domain video on a simulated delta-dot LCD",
                crate::AUTHOR,
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<Vec<gst::PadTemplate>> =
            LazyLock::new(|| filter::templates(&panel_video::caps(), &video::picture_caps()));
        &TEMPLATES
    }
}

impl BaseTransformImpl for Imp {
    const MODE: gst_base::subclass::BaseTransformMode =
        gst_base::subclass::BaseTransformMode::NeverInPlace;
    const PASSTHROUGH_ON_SAME_CAPS: bool = false;
    const TRANSFORM_IP_ON_PASSTHROUGH: bool = false;

    /// Only the field rate goes through.
    fn transform_caps(
        &self,
        direction: gst::PadDirection,
        caps: &gst::Caps,
        filter: Option<&gst::Caps>,
    ) -> Option<gst::Caps> {
        let other_side = if direction == gst::PadDirection::Sink {
            video::picture_caps()
        } else {
            panel_video::caps()
        };
        let mut result = gst::Caps::new_empty();
        for structure in caps.iter() {
            let mut other = other_side.structure(0)?.to_owned();
            if let Ok(rate) = structure.value("framerate") {
                other.set_value("framerate", rate.clone());
            }
            result.merge_structure(other);
        }
        Some(
            filter
                .map(|filter| filter.intersect_with_mode(&result, gst::CapsIntersectMode::First))
                .unwrap_or(result),
        )
    }

    /// Completes the size in the shape of the glass.
    fn fixate_caps(
        &self,
        direction: gst::PadDirection,
        caps: &gst::Caps,
        mut other: gst::Caps,
    ) -> gst::Caps {
        other.truncate();
        let glass = VideoInfo::from_caps(caps)
            .ok()
            .filter(|_| direction == gst::PadDirection::Sink)
            .map(|info| panel_video::screen(&info).aspect);
        if let Some(((across, down), structure)) = glass.zip(other.make_mut().structure_mut(0)) {
            let aspect = f64::from(across) / f64::from(down);
            let height = structure
                .get::<i32>("width")
                .map_or(DEFAULT_HEIGHT, |width| (f64::from(width) / aspect).round() as i32);
            structure.fixate_field_nearest_int("height", height);
            let height = structure.get("height").unwrap_or(height);
            structure
                .fixate_field_nearest_int("width", (f64::from(height) * aspect).round() as i32);
        }
        other.fixate();
        other
    }

    fn before_transform(&self, buffer: &gst::BufferRef) {
        let segment = self.obj().segment();
        if let Some(time) = segment
            .downcast_ref::<gst::ClockTime>()
            .and_then(|segment| segment.to_stream_time(buffer.pts()))
        {
            // This fails for a control source with no value yet, which leaves its property alone.
            let _ = self.obj().sync_values(time);
        }
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        if event.type_() == gst::EventType::FlushStop {
            self.state.lock().unwrap().panel = None;
        }
        self.parent_sink_event(event)
    }

    fn stop(&self) -> Result<(), gst::ErrorMessage> {
        *self.state.lock().unwrap() = State::default();
        Ok(())
    }
}

impl VideoFilterImpl for Imp {
    fn transform_frame(
        &self,
        input: &VideoFrameRef<&gst::BufferRef>,
        output: &mut VideoFrameRef<&mut gst::BufferRef>,
    ) -> filter::Flow {
        self.show(input, output).map(|()| gst::FlowSuccess::Ok).map_err(|error| {
            self.post_error_message(error);
            gst::FlowError::Error
        })
    }
}
