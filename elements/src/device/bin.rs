//! `rasterchipbin`: a whole device, with video in and video out.
//!
//! Its properties make a [`Request`], that describes a device, and the device's wiring makes the
//! children. Values flow only that way.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex};

use gst::prelude::*;
use gst::subclass::prelude::*;
use once_cell::sync::OnceCell;
use rasterchip_models::device::Description;
use rasterchip_models::device::wiring::Wiring;

use super::children::{Frame, Outcome, Row, pad};
use super::head::SOUND_INPUT;
use super::outlet::{self, Outlet, Wish};
use super::request::{self, OF_CHIP, Request, Write};
use crate::filter::{self, properties, redraw};
use crate::streams::sound;

static CAT: LazyLock<gst::DebugCategory> = LazyLock::new(|| crate::category("rasterchipbin"));

glib::wrapper! {
    pub struct Element(ObjectSubclass<DeviceBin>) @extends gst::Bin, gst::Element, gst::Object, @implements gst::ChildProxy;
}

/// Makes a `rasterchipbin` a device, in place of all that its properties have said.
///
/// # Panics
///
/// If the element is of another kind.
pub fn set_device(bin: &gst::Element, device: &Description) {
    let bin = bin.downcast_ref::<Element>().expect("it is a rasterchipbin");
    bin.imp().write(Write::Described(Box::new(device.clone())));
}

#[derive(Default)]
struct State {
    request: Request,
    /// The last request that described a device, with that device and its wiring.
    accepted: Option<(Request, Description, Arc<Wiring>)>,
    /// The writes since, which together describe none. A later one may still make them right.
    doubtful: Vec<Write>,
    /// Why any knob does nothing.
    idle: Vec<String>,
    row: Row,
    /// The number of the choice of device that the row was built for, and whether it has the accepted values.
    built: Option<u64>,
    is_current: bool,
    /// Why its children could not follow, once that has been posted.
    failure: Option<String>,
    /// What downstream asks for, and whether there is a GPU, once that has been tried.
    wish: Wish,
    has_gpu: Option<bool>,
    /// Whether it is past READY, when only the streaming thread may change its children.
    is_running: bool,
    /// Whether it is on its way back there.
    is_stopping: bool,
}

impl State {
    /// Takes a write. If the request then describes no device, the device stays as it is.
    fn take(&mut self, write: Option<Write>) -> Result<(), String> {
        self.doubtful.extend(write.clone());
        write.into_iter().for_each(|write| self.request.take(write));
        let (device, idle) = self.request.describe()?;
        let news = idle.iter().filter(|it| self.is_running && !self.idle.contains(it));
        self.request.notices.extend(news.cloned());
        let wiring = Arc::new(device.wiring());
        let is_same = self.accepted.as_ref().is_some_and(|it| {
            it.0.choices == self.request.choices
                && it.2.units() == wiring.units()
                && (it.2.is_cold, &it.2.mixing) == (wiring.is_cold, &wiring.mixing)
        });
        self.is_current &= is_same;
        self.accepted = Some((self.request.clone(), device, wiring));
        (self.idle, self.doubtful) = (idle, Vec::new());
        Ok(())
    }

    fn outlet(&self) -> Result<Outlet, String> {
        let of = |it: &(_, _, Arc<Wiring>)| self.wish.outlet(&it.2, self.has_gpu == Some(true));
        self.accepted.as_ref().map_or(Ok(self.row.outlet), of)
    }

    /// Goes back to the accepted request, and takes those of the writes since that it can.
    fn withdraw(&mut self) {
        for write in std::mem::take(&mut self.doubtful) {
            let Some((accepted, ..)) = &self.accepted else { return };
            let mut before = accepted.clone();
            before.notices = std::mem::take(&mut self.request.notices);
            self.request = before.clone();
            if let Err(cause) = self.take(Some(write)) {
                let is_old = |text: &&str| before.obstacle() == Some(text);
                let advice = self
                    .request
                    .obstacle()
                    .filter(is_old)
                    .map(|it| format!(", since set is still {it:?}"));
                let advice = advice.unwrap_or_default();
                (self.request, self.doubtful) = (before, Vec::new());
                self.request.notices.push(format!("{cause}; the device stays as it was{advice}"));
            }
        }
    }
}

#[derive(Default)]
pub struct DeviceBin {
    state: Mutex<State>,
    frame: OnceCell<Frame>,
    /// The elements behind the pad that takes sound.
    sound_input: Mutex<Vec<gst::Element>>,
    /// This is held while the streaming thread links new children. A flush or a stop waits for it.
    relinking: Mutex<()>,
    /// Whether downstream may ask for something else by now.
    is_wish_old: AtomicBool,
}

impl DeviceBin {
    fn frame(&self) -> Outcome<&Frame> {
        self.frame.get_or_try_init(|| {
            let (frame, bin) = (Frame::new(self.obj().upcast_ref())?, self.obj().downgrade());
            let kinds = gst::PadProbeType::BUFFER | gst::PadProbeType::EVENT_FLUSH;
            pad(&frame.head, "sink").peer().ok_or("no converter")?.add_probe(
                kinds,
                move |pad, info| {
                    match (bin.upgrade(), info.buffer()) {
                        (Some(bin), Some(frame)) => bin.imp().before_frame(pad, frame),
                        (Some(bin), None) => drop(bin.imp().relinking.lock()),
                        (None, _) => {}
                    }
                    gst::PadProbeReturn::Ok
                },
            );
            Ok(frame)
        })
    }

    fn write(&self, write: Write) {
        gst::debug!(CAT, imp = self, "Taking {write:?}");
        let has_changed = {
            let state = &mut *self.state.lock().unwrap();
            state.take(Some(write)).is_err() || !state.is_current
        };
        // A failure comes again with the start or the next frame, when it can be posted.
        let _ = self.follow(false);
        if has_changed {
            redraw::request(self.obj().upcast_ref());
        }
    }

    /// Makes the children match the accepted device. While a stream runs, only its own thread can
    /// link new ones. Returns whether it has.
    fn follow(&self, is_streaming: bool) -> Outcome<bool> {
        let (bin, frame) = (self.obj(), self.frame()?);
        let is_heard = bin.static_pad(sound::OUTPUT).is_some_and(|it| it.is_linked());
        let needs_new = |state: &State| {
            let ((request, _, wiring), outlet) = (state.accepted.as_ref()?, state.outlet().ok()?);
            Some(
                state.built != Some(request.choices)
                    || !state.row.suits(&wiring.units(), is_heard, outlet),
            )
        };
        let is_drained = {
            let state = self.state.lock().unwrap();
            let outlet = state.outlet()?;
            if state.is_current && (state.row.is_heard, state.row.outlet) == (is_heard, outlet) {
                return Ok(false);
            }
            is_streaming && needs_new(&state) == Some(true)
        };
        is_drained.then(|| frame.drain());
        let _relinking = is_drained.then(|| self.relinking.lock().unwrap());
        redraw::inside(|| {
            // Those who watch the children's properties hear of them once no lock is held.
            let children: Vec<_> = self.state.lock().unwrap().row.elements().cloned().collect();
            let _frozen: Vec<_> = children.iter().map(|child| child.freeze_notify()).collect();
            let state = &mut *self.state.lock().unwrap();
            let Some((request, _, wiring)) = state.accepted.clone() else { return Ok(false) };
            if !is_drained && needs_new(state) == Some(false) {
                state.row.update(frame, &wiring);
                state.is_current = true;
                return Ok(false);
            }
            if state.is_running
                && (!is_drained
                    || state.is_stopping
                    || filter::is_flushing(&pad(&frame.head, "sink")))
            {
                // Drained elements are of no more use.
                state.built.take_if(|_| is_drained);
                return Ok(false);
            }
            let keeps = state.built.replace(request.choices) == Some(request.choices);
            let outlet = state.outlet()?;
            state.row.rebuild((bin.upcast_ref(), frame), &wiring, (is_heard, outlet), keeps)?;
            (state.is_current, state.failure) = (true, None);
            gst::debug!(
                CAT,
                imp = self,
                "Linked {:?}",
                state.row.elements().map(|it| it.name()).collect::<Vec<_>>()
            );
            state
                .row
                .chip()
                .filter(|chip| !children.contains(chip))
                .inspect(|chip| self.watch(chip));
            Ok(true)
        })
    }

    /// Most of what is set on the chip's element acts there. What the units in front of it depend on
    /// goes into the request.
    fn watch(&self, chip: &gst::Element) {
        let bin = self.obj().downgrade();
        chip.connect_notify(None, move |chip, spec| {
            let Some(bin) = bin.upgrade().filter(|_| !redraw::is_inside()) else { return };
            let Some((_, old, _)) = bin.imp().state.lock().unwrap().accepted.clone() else {
                return;
            };
            let (name, mut new) = (spec.name(), old.clone());
            let Some(text) =
                properties::text(chip, spec).filter(|text| new.set(name, text).is_ok())
            else {
                return;
            };
            if new.source() != old.source() {
                bin.imp().write(Write::Change(format!("{OF_CHIP}{name}"), Some(text)));
            }
        });
    }

    fn warn(&self, cause: impl std::fmt::Display) {
        gst::element_imp_warning!(self, gst::LibraryError::Settings, ("{cause}"));
    }

    /// Finds what downstream asks for. The first wish for textures tries the GPU.
    fn ask_downstream(&self) {
        let (bin, src) = (self.obj(), pad(&*self.obj(), "src"));
        let (wish, mut has_gpu) = (Wish::of(&src), self.state.lock().unwrap().has_gpu);
        if wish.prefers_gl && has_gpu.is_none() {
            let cause = outlet::why_no_gpu(bin.upcast_ref(), &src);
            has_gpu = Some(cause.is_none());
            cause.inspect(|cause| self.warn(format!("Drawing on the processor, because {cause}")));
        }
        let state = &mut *self.state.lock().unwrap();
        (state.wish, state.has_gpu) = (wish, has_gpu);
    }

    /// Brings controlled knobs up to a frame's time, and takes a new device.
    fn before_frame(&self, pad: &gst::Pad, frame: &gst::Buffer) {
        redraw::note_streaming();
        let (bin, segment) = (self.obj(), pad.sticky_event::<gst::event::Segment>(0));
        if let Some(time) =
            segment.and_then(|it| filter::time_segment(&it).to_stream_time(frame.pts()))
        {
            // This fails for a control source with no value yet, which leaves its knob alone.
            let _ = bin.sync_values(time);
        }
        let (was_doubtful, notices) = {
            let state = &mut *self.state.lock().unwrap();
            let was_doubtful = !state.doubtful.is_empty();
            state.withdraw();
            (was_doubtful, std::mem::take(&mut state.request.notices))
        };
        Self::properties()
            .iter()
            .filter(|_| was_doubtful)
            .for_each(|spec| bin.notify_by_pspec(spec));
        notices.into_iter().for_each(|notice| self.warn(notice));
        self.is_wish_old.swap(false, Ordering::Relaxed).then(|| self.ask_downstream());
        match self.follow(true) {
            // A bin with no bus has nobody to tell.
            Ok(true) => _ = bin.post_message(gst::message::Latency::builder().src(&*bin).build()),
            Ok(false) => {}
            Err(cause) => {
                let told = self.state.lock().unwrap().failure.replace(cause.to_string());
                if told != Some(cause.to_string()) {
                    gst::element_imp_error!(self, gst::CoreError::Failed, ("{cause}"));
                }
            }
        }
    }

    /// Fails if the request describes no device, or turns a knob that the device lacks.
    fn start(&self) -> Outcome<()> {
        {
            let state = &mut *self.state.lock().unwrap();
            state.request.open_again();
            state.take(None)?;
            state.idle.first().map_or(Ok(()), |cause| Err(cause.clone()))?;
        }
        self.ask_downstream();
        self.follow(false)?;
        let state = &mut *self.state.lock().unwrap();
        (state.is_running, state.is_stopping, state.failure) = (true, false, None);
        Ok(())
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
        static ALL: LazyLock<Vec<glib::ParamSpec>> = LazyLock::new(request::properties);
        &ALL
    }

    fn set_property(&self, _: usize, value: &glib::Value, spec: &glib::ParamSpec) {
        self.write(Write::new(spec.name(), value));
    }

    fn property(&self, _: usize, spec: &glib::ParamSpec) -> glib::Value {
        let state = self.state.lock().unwrap();
        let device = state.accepted.as_ref().filter(|_| state.doubtful.is_empty());
        state.request.get(spec, device.map(|it| &it.1))
    }

    fn constructed(&self) {
        self.parent_constructed();
        for template in
            Self::pad_templates().iter().filter(|it| it.presence() == gst::PadPresence::Always)
        {
            let mut ghost = gst::GhostPad::builder_from_template(template);
            if template.direction() == gst::PadDirection::Src {
                ghost = ghost.query_function(outlet::query).event_function(|pad, parent, event| {
                    let bin = parent.and_then(|it| it.downcast_ref::<Element>());
                    bin.filter(|_| event.type_() == gst::EventType::Reconfigure)
                        .inspect(|bin| bin.imp().is_wish_old.store(true, Ordering::Relaxed));
                    gst::Pad::event_default(pad, parent, event)
                });
            }
            self.obj().add_pad(&ghost.build()).expect("the pads have different names");
        }
        self.write(Write::Device(None));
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
            use gst::PadDirection::{Sink, Src};
            use gst::PadPresence::{Request, Sometimes};
            let [video, audio] = ["video/x-raw", "audio/x-raw"].map(gst::Caps::new_empty_simple);
            // An editor's effect may have only one source pad, so that for sound comes with the one that takes it.
            let of_sound = vec![
                filter::template(SOUND_INPUT, Sink, Request, &audio),
                filter::template(sound::OUTPUT, Src, Sometimes, &sound::caps()),
            ];
            [filter::templates(&video, &outlet::template_caps()), of_sound].concat()
        });
        &ALL
    }

    /// Until the picture has been linked, the pad for sound has to be asked for by name. Otherwise
    /// `decodebin ! rasterchipbin` would link whichever stream came first.
    fn request_new_pad(
        &self,
        template: &gst::PadTemplate,
        name: Option<&str>,
        _: Option<&gst::Caps>,
    ) -> Option<gst::Pad> {
        let (bin, mut elements) = (self.obj(), self.sound_input.lock().unwrap());
        if !elements.is_empty() || name.is_none() && !pad(&*bin, "sink").is_linked() {
            return None;
        }
        let added = self.frame().and_then(|frame| frame.add_sound_input(bin.upcast_ref()));
        *elements = added.map_err(|cause| self.warn(cause)).ok()?;
        let ghost =
            gst::GhostPad::from_template_with_target(template, &pad(&elements[0], "sink")).ok()?;
        drop(elements);
        bin.add_pad(&ghost).ok()?;
        if bin.static_pad(sound::OUTPUT).is_none() {
            let (template, inner) =
                (bin.pad_template(sound::OUTPUT)?, self.frame().ok()?.sound_pad());
            bin.add_pad(&gst::GhostPad::from_template_with_target(&template, &inner).ok()?).ok()?;
        }
        Some(ghost.upcast())
    }

    fn release_pad(&self, ghost: &gst::Pad) {
        let (bin, head) = (self.obj(), self.frame.get().map(|frame| &frame.head));
        filter::side_pad::release(bin.upcast_ref(), ghost);
        head.inspect(|head| head.release_request_pad(&pad(*head, SOUND_INPUT)));
        let elements = std::mem::take(&mut *self.sound_input.lock().unwrap());
        // A bin that is disposed of has let its children go already.
        for element in elements.into_iter().filter(|it| it.has_as_parent(&*bin)) {
            element.set_locked_state(true);
            // Going to NULL cannot fail, and the element is a child.
            let _ = (element.set_state(gst::State::Null), bin.remove(&element));
        }
    }

    fn change_state(
        &self,
        transition: gst::StateChange,
    ) -> Result<gst::StateChangeSuccess, gst::StateChangeError> {
        if transition == gst::StateChange::ReadyToPaused {
            self.start().map_err(|cause| {
                gst::element_imp_error!(self, gst::LibraryError::Settings, ("{cause}"));
                gst::StateChangeError
            })?;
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
