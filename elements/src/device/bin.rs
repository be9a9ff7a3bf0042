//! `rasterchipbin`: a whole device, with video in and video out.

use std::sync::{LazyLock, Mutex};

use gst::prelude::*;
use gst::subclass::prelude::*;
use once_cell::sync::OnceCell;
use rasterchip_models::circuit::Knob;
use rasterchip_models::device::Description;

use super::children::{self, Ends};
use super::launch;
use super::request::Request;
use crate::filter;

glib::wrapper! {
    pub struct Element(ObjectSubclass<DeviceBin>) @extends gst::Bin, gst::Element, gst::Object, @implements gst::ChildProxy;
}

#[derive(Default)]
struct State {
    request: Request,
    /// The request that the children were built for.
    accepted: Request,
    /// Whether it is past READY, when only the streaming thread may change its children.
    is_running: bool,
    /// Whether it is on its way back there.
    is_stopping: bool,
    /// Whether the request's device and preset have been dealt with, and if so whether they were refused.
    is_built: bool,
    is_refused: bool,
}

#[derive(Default)]
pub struct DeviceBin {
    state: Mutex<State>,
    ends: OnceCell<Ends>,
    /// The device that the children are, and its chip's element.
    built: Mutex<Option<(Description, gst::Element)>>,
    /// This is held while the streaming thread links new children. A flush or a stop waits for it.
    relinking: Mutex<()>,
}

impl DeviceBin {
    fn ends(&self) -> Result<&Ends, Box<dyn std::error::Error>> {
        self.ends.get_or_try_init(|| {
            let (ends, bin) = (Ends::new(self.obj().upcast_ref())?, self.obj().downgrade());
            let kinds = gst::PadProbeType::BUFFER | gst::PadProbeType::EVENT_FLUSH;
            children::pad(&ends.before, "src").add_probe(kinds, move |pad, info| {
                match (bin.upgrade(), info.buffer()) {
                    (Some(bin), Some(frame)) => bin.imp().before_frame(pad, frame),
                    (Some(bin), None) => drop(bin.imp().relinking.lock()),
                    (None, _) => {}
                }
                gst::PadProbeReturn::Ok
            });
            Ok(ends)
        })
    }

    /// Makes the children match the request. If that describes no device, they stay as they are.
    fn build(&self, is_streaming: bool) -> Result<(), Box<dyn std::error::Error>> {
        let request = {
            let state = &mut *self.state.lock().unwrap();
            (state.is_built, state.is_refused) = (true, false);
            state.request.clone()
        };
        let (ends, device, bin) = (self.ends()?, request.describe()?, self.obj());
        let elements = children::of_device(&device)?;
        let chip = elements.iter().find(|element| element.name() == launch::CHIP).cloned();
        if is_streaming {
            ends.drain(bin.upcast_ref());
        }
        let _relinking = is_streaming.then(|| self.relinking.lock().unwrap());
        if is_streaming {
            let state = &mut *self.state.lock().unwrap();
            if state.is_stopping || filter::is_flushing(&children::pad(&ends.before, "src")) {
                state.is_built = false;
                return Ok(());
            }
        }
        *self.built.lock().unwrap() = Some(device).zip(chip);
        self.state.lock().unwrap().accepted = request;
        ends.replace(bin.upcast_ref(), &elements)
    }

    fn turn_knobs(&self) -> Result<(), String> {
        let chip = self.built.lock().unwrap().as_ref().map(|(_, chip)| chip.clone());
        // Those who watch the chip's properties hear of them once no lock is held.
        let _frozen = chip.as_ref().map(|chip| chip.freeze_notify());
        let built = &mut *self.built.lock().unwrap();
        let request = self.state.lock().unwrap().request.clone();
        built.as_mut().map_or(Ok(()), |(device, chip)| request.turn_knobs(device, chip))
    }

    /// Does [`Self::build`], and remembers a refusal.
    fn try_build(&self, is_streaming: bool) -> Result<(), String> {
        let outcome = self.build(is_streaming).map_err(|error| error.to_string());
        outcome.inspect_err(|_| self.state.lock().unwrap().is_refused = true)
    }

    /// Makes the children and their knobs match the request, while no stream runs.
    fn update(&self) -> Result<(), String> {
        if !matches!(*self.state.lock().unwrap(), State { is_built: true, is_refused: false, .. }) {
            self.try_build(false)?;
        }
        self.turn_knobs()
    }

    /// Makes the properties say what is playing again, unless they have been set anew.
    fn withdraw_request(&self) {
        if let state @ State { is_built: true, .. } = &mut *self.state.lock().unwrap() {
            state.request.take_device(&state.accepted);
            state.is_refused = false;
        }
        Request::CHOOSERS.into_iter().for_each(|name| self.obj().notify(name));
    }

    fn warn(&self, cause: impl std::fmt::Display) {
        gst::element_imp_warning!(self, gst::LibraryError::Settings, ("{cause}"));
    }

    /// Takes a new device, and brings controlled knobs up to a frame's time.
    fn before_frame(&self, pad: &gst::Pad, frame: &gst::Buffer) {
        let bin = self.obj();
        if !self.state.lock().unwrap().is_built {
            match self.try_build(true) {
                Ok(()) => self.turn_knobs().unwrap_or_else(|cause| self.warn(cause)),
                Err(cause) => {
                    self.withdraw_request();
                    self.warn(format_args!("{cause}; the device stays as it was"));
                }
            }
            // A bin with no bus has nobody to tell.
            let _ = bin.post_message(gst::message::Latency::builder().src(&*bin).build());
        }
        let segment = pad.sticky_event::<gst::event::Segment>(0);
        if let Some(time) =
            segment.and_then(|event| filter::time_segment(&event).to_stream_time(frame.pts()))
        {
            // This fails for a control source with no value yet, which leaves its knob alone.
            let _ = bin.sync_values(time);
        }
    }
}

#[glib::object_subclass]
impl ObjectSubclass for DeviceBin {
    const NAME: &'static str = "GstRasterchipBin";
    type Type = Element;
    type ParentType = gst::Bin;
}

impl ObjectImpl for DeviceBin {
    fn properties() -> &'static [glib::ParamSpec] {
        static ALL: LazyLock<Vec<glib::ParamSpec>> = LazyLock::new(Request::properties);
        &ALL
    }

    fn set_property(&self, _: usize, value: &glib::Value, spec: &glib::ParamSpec) {
        let is_knob = Knob::from_name(spec.name()).is_some();
        let (is_running, is_built) = {
            let state = &mut *self.state.lock().unwrap();
            state.request.set(spec.name(), value);
            state.is_built &= is_knob;
            (state.is_running, state.is_built)
        };
        if !is_running {
            // A failure comes again as the bin starts, when it can be posted.
            let _ = self.update();
        } else if is_built {
            self.turn_knobs().unwrap_or_else(|cause| self.warn(cause));
        }
    }

    fn property(&self, _: usize, spec: &glib::ParamSpec) -> glib::Value {
        self.state.lock().unwrap().request.get(spec.name())
    }

    fn constructed(&self) {
        self.parent_constructed();
        for template in Self::pad_templates() {
            self.obj()
                .add_pad(&gst::GhostPad::from_template(template))
                .expect("the pads have different names");
        }
        // As above.
        let _ = self.update();
    }
}

impl GstObjectImpl for DeviceBin {}

impl ElementImpl for DeviceBin {
    fn metadata() -> Option<&'static gst::subclass::ElementMetadata> {
        static METADATA: LazyLock<gst::subclass::ElementMetadata> = LazyLock::new(|| {
            gst::subclass::ElementMetadata::new(
                "Analog video device",
                "Filter/Effect/Video",
                "Shows video on a simulated viewfinder or television",
                crate::AUTHOR,
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static ALL: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            let video = gst::Caps::new_empty_simple("video/x-raw");
            filter::templates(&video, &video)
        });
        &ALL
    }

    fn change_state(
        &self,
        transition: gst::StateChange,
    ) -> Result<gst::StateChangeSuccess, gst::StateChangeError> {
        if transition == gst::StateChange::ReadyToPaused {
            self.update().map_err(|cause| {
                gst::element_imp_error!(self, gst::LibraryError::Settings, ("{cause}"));
                gst::StateChangeError
            })?;
            let state = &mut *self.state.lock().unwrap();
            (state.is_running, state.is_stopping) = (true, false);
        } else if transition.next() <= gst::State::Ready {
            let _relinking = self.relinking.lock().unwrap();
            self.state.lock().unwrap().is_stopping = true;
        }
        let success = self.parent_change_state(transition);
        if transition.next() <= gst::State::Ready {
            self.state.lock().unwrap().is_running = false;
        }
        success
    }
}

impl BinImpl for DeviceBin {}
