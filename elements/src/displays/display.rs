//! What the display elements share: panel-domain video in, a picture of the glass out.

use std::path::PathBuf;
use std::sync::Mutex;

use gst::prelude::*;
use gst_video::prelude::*;
use gst_video::{VideoFrameRef, VideoInfo};
use rasterchip_models::displays::{self, Canvas, ProfileError, Workers};
use rasterchip_models::panel_video::{Screen, ScreenKind, Timing};

use crate::frames::video;
use crate::streams::{meta, panel_video};

/// The height of the picture, where downstream leaves it open.
const DEFAULT_HEIGHT: i32 = 720;

/// One field of panel-domain video.
pub struct Input<'a> {
    pub codes: &'a [u8],
    pub stride: usize,
    pub screen: Screen,
    pub timing: Timing,
    pub duration_s: f64,
}

/// One kind of display. [`display_type`] makes it a `GType`.
pub trait Display: Default + Send + Sync + 'static {
    const KIND: ScreenKind;
    /// The element's long name, its description, and what its `profile` is.
    const TEXTS: [&str; 3];

    /// Its properties, other than `profile` and `n-threads`.
    fn properties() -> Vec<glib::ParamSpec> {
        Vec::new()
    }
    fn property(&self, _name: &str) -> Option<glib::Value> {
        None
    }
    fn set_property(&self, _name: &str, _value: &glib::Value) {}

    /// The shape of the glass.
    fn aspect(&self, profile: Option<&str>, input: &VideoInfo) -> (u32, u32);
    /// Applies a field to the glass, and draws that unless the field is late and has no canvas.
    fn show(
        &self,
        profile: Option<&str>,
        input: Input,
        workers: &Workers,
        canvas: Option<Canvas>,
    ) -> Result<(), gst::ErrorMessage>;
    /// Forgets what the glass holds.
    fn clear(&self);
}

/// The element for a kind of display.
pub fn element_name(kind: ScreenKind) -> &'static str {
    if kind == ScreenKind::Lcd { "lcdpanel" } else { "crttube" }
}

/// Refuses a field that is not as its chip gave it, or is meant for the other kind of display.
fn check(screen: Screen, timing: &Timing) -> Result<(), gst::ErrorMessage> {
    let Screen { kind, columns, rows, .. } = screen;
    let (name, meant) = (
        element_name(kind),
        if timing.tube.is_some() { ScreenKind::Tube } else { ScreenKind::Lcd },
    );
    let fits = timing
        .tube
        .as_ref()
        .map_or(timing.source_lines.len() == rows, |tube| tube.fits(columns, rows));
    let cause = match () {
        () if meant != kind => {
            format!("This chip does not drive {name}: use {}", element_name(meant))
        }
        () if !fits => format!(
            "The timing meta is not that of {rows} lines of {columns} samples: link {name} straight to its chip, and scale after it"
        ),
        () => return Ok(()),
    };
    Err(gst::error_msg!(gst::StreamError::Format, ("{cause}")))
}

pub fn bad_profile(error: ProfileError) -> gst::ErrorMessage {
    gst::error_msg!(gst::ResourceError::Settings, ("{error}"))
}

/// A display, with the properties that all have.
#[derive(Default)]
pub struct Glass<D> {
    pub display: D,
    /// The profile, and the number of threads.
    settings: Mutex<(Option<String>, u32)>,
    /// The threads, with the number that was asked for.
    workers: Mutex<Option<(u32, Workers)>>,
}

impl<D: Display> Glass<D> {
    pub fn properties() -> Vec<glib::ParamSpec> {
        let profile = glib::ParamSpecString::builder("profile")
            .nick("Profile")
            .blurb(D::TEXTS[2])
            .mutable_playing();
        let threads = glib::ParamSpecUInt::builder("n-threads")
            .nick("Threads")
            .blurb("Threads that draw, or 0 to use all cores")
            .maximum(256)
            .controllable()
            .mutable_playing();
        D::properties().into_iter().chain([profile.build(), threads.build()]).collect()
    }

    pub fn property(&self, name: &str) -> glib::Value {
        let (profile, threads) = &*self.settings.lock().unwrap();
        self.display.property(name).unwrap_or_else(|| {
            if name == "profile" { profile.to_value() } else { threads.to_value() }
        })
    }

    pub fn set_property(&self, name: &str, value: &glib::Value) {
        let (profile, threads) = &mut *self.settings.lock().unwrap();
        match name {
            "profile" => {
                let path: Option<PathBuf> = value.get().expect("type checked upstream");
                *profile = path.as_deref().map(displays::profile_name);
            }
            "n-threads" => *threads = value.get().expect("type checked upstream"),
            _ => self.display.set_property(name, value),
        }
    }

    /// Only the field rate goes through.
    pub fn transform_caps(
        direction: gst::PadDirection,
        caps: &gst::Caps,
        filter: Option<&gst::Caps>,
    ) -> Option<gst::Caps> {
        let other_side = if direction == gst::PadDirection::Sink {
            video::picture_caps()
        } else {
            panel_video::caps(D::KIND)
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
    pub fn fixate_caps(
        &self,
        direction: gst::PadDirection,
        caps: &gst::Caps,
        mut other: gst::Caps,
    ) -> gst::Caps {
        other.truncate();
        let glass = VideoInfo::from_caps(caps)
            .ok()
            .filter(|_| direction == gst::PadDirection::Sink)
            .map(|info| self.display.aspect(self.settings.lock().unwrap().0.as_deref(), &info));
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

    pub fn show(
        &self,
        buffer: &gst::BufferRef,
        info: &VideoInfo,
        output: Option<&mut VideoFrameRef<&mut gst::BufferRef>>,
    ) -> Result<(), gst::ErrorMessage> {
        let (profile, threads) = self.settings.lock().unwrap().clone();
        let mut workers = self.workers.lock().unwrap();
        workers.take_if(|(count, _)| *count != threads);
        let (_, workers) = workers.get_or_insert_with(|| (threads, Workers::new(threads as usize)));

        let (screen, timing) =
            (panel_video::screen(info), meta::required_timing(buffer, element_name(D::KIND))?);
        check(screen, &timing)?;
        let duration_s = buffer.duration().map_or(1.0 / 60.0, gst::ClockTime::seconds_f64);
        let canvas = output.map(|output| {
            let (stride, offsets) =
                (output.plane_stride()[0] as usize, video::rgb_offsets(output.info()));
            let (width, height) = (output.width() as usize, output.height() as usize);
            let [pixels, ..] = output.planes_data_mut();
            Canvas { pixels, stride, width, height, offsets }
        });
        video::read_rows(buffer, info, |codes, stride| {
            self.display.show(
                profile.as_deref(),
                Input { codes, stride, screen, timing, duration_s },
                workers,
                canvas,
            )
        })
    }

    pub fn stop(&self) {
        self.display.clear();
        *self.workers.lock().unwrap() = None;
    }
}

/// Expands to the `GType` called `$name`, for a [`Display`].
macro_rules! display_type {
    ($name:literal, $display:ty) => {{
        use std::sync::LazyLock;

        use gst_base::prelude::*;
        use gst_video::VideoFrameRef;
        use gst_video::prelude::*;
        use gst_video::subclass::prelude::*;
        use $crate::displays::display::Glass;
        use $crate::{filter};
        use $crate::streams::{panel_video};
        use $crate::frames::{video};

        #[derive(Default)]
        pub struct Imp(Glass<$display>);

        glib::wrapper! {
            pub struct Element(ObjectSubclass<Imp>) @extends gst_video::VideoFilter, gst_base::BaseTransform, gst::Element, gst::Object;
        }

        #[glib::object_subclass]
        impl ObjectSubclass for Imp {
            const NAME: &'static str = $name;
            type Type = Element;
            type ParentType = gst_video::VideoFilter;
        }

        impl ObjectImpl for Imp {
            fn properties() -> &'static [glib::ParamSpec] {
                static ALL: LazyLock<Vec<glib::ParamSpec>> = LazyLock::new(Glass::<$display>::properties);
                &ALL
            }

            fn set_property(&self, _id: usize, value: &glib::Value, spec: &glib::ParamSpec) {
                self.0.set_property(spec.name(), value);
                if spec.name() == "profile" {
                    self.obj().reconfigure_src();
                }
            }

            fn property(&self, _id: usize, spec: &glib::ParamSpec) -> glib::Value {
                self.0.property(spec.name())
            }
        }

        impl GstObjectImpl for Imp {}

        impl ElementImpl for Imp {
            fn metadata() -> Option<&'static gst::subclass::ElementMetadata> {
                static METADATA: LazyLock<gst::subclass::ElementMetadata> = LazyLock::new(|| {
                    let [name, description, _] = <$display>::TEXTS;
                    gst::subclass::ElementMetadata::new(name, "Filter/Effect/Video", description, $crate::AUTHOR)
                });
                Some(&METADATA)
            }

            fn pad_templates() -> &'static [gst::PadTemplate] {
                static ALL: LazyLock<Vec<gst::PadTemplate>> =
                    LazyLock::new(|| filter::templates(&panel_video::caps(<$display>::KIND), &video::picture_caps()));
                &ALL
            }
        }

        impl BaseTransformImpl for Imp {
            const MODE: gst_base::subclass::BaseTransformMode = gst_base::subclass::BaseTransformMode::NeverInPlace;
            const PASSTHROUGH_ON_SAME_CAPS: bool = false;
            const TRANSFORM_IP_ON_PASSTHROUGH: bool = false;

            fn transform_caps(&self, direction: gst::PadDirection, caps: &gst::Caps, filter: Option<&gst::Caps>) -> Option<gst::Caps> {
                Glass::<$display>::transform_caps(direction, caps, filter)
            }

            fn fixate_caps(&self, direction: gst::PadDirection, caps: &gst::Caps, other: gst::Caps) -> gst::Caps {
                self.0.fixate_caps(direction, caps, other)
            }

            fn before_transform(&self, buffer: &gst::BufferRef) {
                let segment = self.obj().segment();
                if let Some(time) = segment.downcast_ref::<gst::ClockTime>().and_then(|segment| segment.to_stream_time(buffer.pts())) {
                    // This fails for a control source with no value yet, which leaves its property alone.
                    let _ = self.obj().sync_values(time);
                }
            }

            fn submit_input_buffer(&self, is_discont: bool, buffer: gst::Buffer) -> filter::Flow {
                let flow = self.parent_submit_input_buffer(is_discont, buffer.clone())?;
                if flow == gst_base::BASE_TRANSFORM_FLOW_DROPPED {
                    self.show(&buffer, None)?;
                }
                Ok(flow)
            }

            fn transform(&self, input: &gst::Buffer, output: &mut gst::BufferRef) -> filter::Flow {
                let info = self.obj().output_video_info().ok_or(gst::FlowError::NotNegotiated)?;
                let mut frame = VideoFrameRef::from_buffer_ref_writable(output, &info).map_err(|_| gst::FlowError::Error)?;
                self.show(input, Some(&mut frame))
            }

            fn sink_event(&self, event: gst::Event) -> bool {
                if event.type_() == gst::EventType::FlushStop {
                    self.0.display.clear();
                }
                // A refused sticky event would fail the next buffer, which a flush must not do.
                let is_sticky = event.is_sticky();
                self.parent_sink_event(event) || (is_sticky && filter::is_flushing(self.obj().src_pad()))
            }

            fn stop(&self) -> Result<(), gst::ErrorMessage> {
                self.0.stop();
                Ok(())
            }
        }

        impl VideoFilterImpl for Imp {}

        impl Imp {
            fn show(&self, input: &gst::BufferRef, output: Option<&mut VideoFrameRef<&mut gst::BufferRef>>) -> filter::Flow {
                let info = self.obj().input_video_info().ok_or(gst::FlowError::NotNegotiated)?;
                self.0.show(input, &info, output).map(|()| gst::FlowSuccess::Ok).map_err(|error| {
                    self.post_error_message(error);
                    gst::FlowError::Error
                })
            }
        }

        Element::static_type()
    }};
}
pub(crate) use display_type;
