//! A filter's pads, and what it sends through them.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use gst::ClockTime;
use gst::prelude::*;
use gst::subclass::prelude::*;

use rasterchip_models::device::stepping::Fields;

use super::lateness::Lateness;
use super::probe_pad::ProbePad;
use super::side_pad;
use super::sound_input::SoundInput;
use super::{Flow, Host, handlers, is_flushing, reverse, time_segment};
use crate::streams::passed::Passed;
use crate::streams::timeline::{self, Timeline};
use crate::streams::{outline, sound};

pub struct Pads {
    pub sink: gst::Pad,
    pub src: gst::Pad,
    /// The source of sound, if the class has one.
    pub sound: Option<gst::Pad>,
    /// Whether that gives stereo, where the next element takes it.
    pub is_stereo: AtomicBool,
    /// The pad that takes sound, once it has been requested.
    heard: Mutex<Option<SoundInput>>,
    /// A chip's source for a probed pin, likewise.
    probe: Mutex<Option<ProbePad>>,
    /// The debug category, which has the element's name.
    pub cat: gst::DebugCategory,
    metas: Mutex<Passed>,
    /// Events that must follow the caps, which are only known with the first output.
    held: Mutex<Vec<gst::Event>>,
    /// What the last pushes on `src`, on `sound` and on `probe` gave.
    flows: Mutex<[Flow; 3]>,
    /// Whether the next buffers on those begin afresh.
    breaks: Mutex<[bool; 3]>,
    pub(super) lateness: Mutex<Lateness>,
    /// The latency that the last query was told.
    pub(super) told_latency: Mutex<Option<ClockTime>>,
    /// Whether the element chooses new caps when downstream asks it to.
    renegotiates: AtomicBool,
    /// The output caps that the next element has just refused.
    pub(super) refused: Mutex<Option<gst::Caps>>,
}

impl Pads {
    pub fn new<H: Host>(class: &impl ElementClassExt) -> Self {
        let builder = |name| {
            gst::Pad::builder_from_template(
                &class.pad_template(name).expect("the class has both pads"),
            )
        };
        let sink = builder("sink")
            .chain_function(|_, parent, buffer| {
                H::catch_panic_pad_function(
                    parent,
                    || Err(gst::FlowError::Error),
                    |host| handlers::chain(host.filter(), buffer),
                )
            })
            .event_full_function(|_, parent, event| {
                H::catch_panic_pad_function(
                    parent,
                    || Err(gst::FlowError::Error),
                    |host| handlers::sink_event(host.filter(), event),
                )
            })
            .query_function(|_, parent, query| {
                H::catch_panic_pad_function(
                    parent,
                    || false,
                    |host| handlers::sink_query(host.filter(), query),
                )
            });
        let source = |name| {
            builder(name)
                .event_function(|_, parent, event| {
                    H::catch_panic_pad_function(
                        parent,
                        || false,
                        |host| handlers::src_event(host.filter(), event),
                    )
                })
                .query_function(|pad, parent, query| {
                    H::catch_panic_pad_function(
                        parent,
                        || false,
                        |host| handlers::src_query(host.filter(), pad, query),
                    )
                })
        };
        let has_sound = class
            .pad_template(sound::OUTPUT)
            .is_some_and(|template| template.direction() == gst::PadDirection::Src);
        let sound = has_sound.then(|| source(sound::OUTPUT).build());
        Self {
            sink: sink.build(),
            src: source("src").build(),
            sound,
            is_stereo: AtomicBool::new(false),
            heard: Mutex::default(),
            probe: Mutex::default(),
            cat: crate::category(&H::NAME.trim_start_matches("GstRasterchip").to_lowercase()),
            metas: Mutex::default(),
            held: Mutex::default(),
            flows: Mutex::new([Ok(gst::FlowSuccess::Ok); 3]),
            breaks: Mutex::new([true; 3]),
            lateness: Mutex::default(),
            told_latency: Mutex::default(),
            renegotiates: AtomicBool::new(false),
            refused: Mutex::default(),
        }
    }

    pub fn element(&self) -> gst::Element {
        self.src.parent_element().expect("the pads live as long as their element")
    }

    /// The segment of the input as the filter meets it, which always runs forwards.
    pub fn segment(&self) -> gst::FormattedSegment<ClockTime> {
        reverse::mirror_segment(self.input_segment())
    }

    /// The segment that came to the sink pad.
    pub(super) fn input_segment(&self) -> gst::FormattedSegment<ClockTime> {
        let event = self.sink.sticky_event::<gst::event::Segment>(0);
        event.map(|event| time_segment(&event)).unwrap_or_default()
    }

    /// The stream time of a timestamp of the input.
    pub fn time_s(&self, pts: Option<ClockTime>) -> Option<f64> {
        timeline::stream_time_s(&self.segment(), pts)
    }

    /// The same for the field that is nearest to it, if there are fields. Each unit of a device then
    /// reads its keyframes at the same time, however long those before it have held the signal.
    pub fn field_time_s(&self, pts: Option<ClockTime>, fields: Option<Fields>) -> Option<f64> {
        self.time_s(pts).map(|time_s| fields.map_or(time_s, |it| it.time_s(it.nearest(time_s))))
    }

    /// Whether a sink would drop output with a timestamp.
    pub fn is_late(&self, pts: Option<ClockTime>) -> bool {
        self.segment()
            .to_running_time(pts)
            .is_some_and(|time| self.lateness.lock().unwrap().is_late(time))
    }

    /// What the sink has said, a timestamp's running time, and the clock's, if the stream is live and playing.
    fn against_clock(&self, pts: ClockTime) -> Option<(Lateness, ClockTime, ClockTime)> {
        let lateness = Some(*self.lateness.lock().unwrap()).filter(|it| it.is_live)?;
        let element =
            Some(self.element()).filter(|it| it.current_state() == gst::State::Playing)?;
        Some((lateness, self.segment().to_running_time(pts)?, element.current_running_time()?))
    }

    /// Whether the stream is live, and it is too late to begin on output with a timestamp.
    pub fn is_behind(&self, pts: ClockTime) -> bool {
        self.against_clock(pts).is_some_and(|(it, time, now)| it.overdue(time, now).is_some())
    }

    /// How much later live output has to be stamped, for its sink still to show it.
    pub fn shortfall(&self, pts: ClockTime) -> ClockTime {
        self.against_clock(pts).map_or(ClockTime::ZERO, |(it, time, now)| it.shortfall(time, now))
    }

    /// Keeps the metas of the input that begins at a time, for the output that is made of it.
    pub fn note_metas(&self, pts: ClockTime, input: &gst::BufferRef) {
        self.metas.lock().unwrap().note(pts, input);
    }

    /// Adds the pad that takes sound.
    pub fn request_sound(&self, template: &gst::PadTemplate) -> Option<gst::Pad> {
        template.caps().can_intersect(&sound::caps()).then_some(())?;
        let input = SoundInput::request(&self.element(), template)?;
        Some(self.heard.lock().unwrap().insert(input).pad.clone())
    }

    /// Adds the pad that gives a probed pin.
    pub fn request_probe(&self, template: &gst::PadTemplate) -> Option<gst::Pad> {
        let probe = ProbePad::request(&self.src, template)?;
        Some(self.probe.lock().unwrap().insert(probe).0.clone())
    }

    fn linked_probe(&self) -> Option<ProbePad> {
        self.probe.lock().unwrap().clone().filter(|probe| probe.0.is_linked())
    }

    /// Whether anything takes a probed pin.
    pub fn is_probed(&self) -> bool {
        self.linked_probe().is_some()
    }

    /// Pushes a buffer of that. A pad that has gone, or is going, leaves the main stream as it was.
    pub fn push_probed(&self, caps: &gst::Caps, buffer: gst::Buffer) -> Flow {
        let flow = self.linked_probe().map(|it| it.push(&self.src, caps, self.marked(2, buffer)));
        let flow =
            flow.filter(|&flow| flow != Err(gst::FlowError::Flushing) || is_flushing(&self.src));
        self.combine(2, flow.unwrap_or(Err(gst::FlowError::NotLinked)))
    }

    /// Takes a request pad off the element.
    pub fn release(&self, pad: &gst::Pad) {
        self.heard.lock().unwrap().take_if(|input| input.pad == *pad);
        self.probe.lock().unwrap().take_if(|probe| probe.0 == *pad);
        side_pad::release(&self.element(), pad);
    }

    pub fn sound_input(&self) -> Option<SoundInput> {
        self.heard.lock().unwrap().clone()
    }

    /// Whether anything takes the element's sound.
    pub fn is_heard(&self) -> bool {
        self.sound.as_ref().is_some_and(gst::Pad::is_linked)
    }

    /// Says whether the stream has ended, which ends that of the sound too.
    pub fn set_ended(&self, ended: bool) {
        self.sound_input().inspect(|input| input.set_main_ended(ended));
    }

    /// Notes that the next element takes none of some caps, and returns the flow that goes with it.
    pub fn refuse(&self, caps: &gst::Caps) -> gst::FlowError {
        if is_flushing(&self.src) {
            return gst::FlowError::Flushing;
        }
        *self.refused.lock().unwrap() = Some(caps.clone());
        gst::FlowError::NotNegotiated
    }

    /// Brings the element's controlled properties up to a timestamp of its input.
    pub fn sync_properties(&self, pts: Option<gst::ClockTime>) {
        if let Some(time) = self.segment().to_stream_time(pts) {
            // This fails for a control source with no value yet, which leaves its property alone.
            let _ = self.element().sync_values(time);
        }
    }

    /// Posts an error, and returns the flow that goes with it.
    pub fn fail(&self, error: gst::ErrorMessage) -> gst::FlowError {
        self.element().post_error_message(error);
        gst::FlowError::Error
    }

    /// Tells of a property's value that was refused, if there is one. That is an error as the
    /// stream starts, so that a typing error is not missed, and a warning after that.
    pub fn report(&self, refusal: Option<String>) -> Flow {
        if let Some(refusal) = refusal {
            gst::info!(self.cat, obj = self.sink, "Refused: {refusal}");
            if !self.src.has_current_caps() {
                return Err(self.fail(gst::error_msg!(gst::LibraryError::Settings, ("{refusal}"))));
            }
            gst::element_warning!(self.element(), gst::LibraryError::Settings, ("{refusal}"));
        }
        Ok(gst::FlowSuccess::Ok)
    }

    /// The caps or the stream that an element has chosen, unless it has to choose again.
    pub fn unless_reconfigured<T>(&self, chosen: Option<T>) -> Option<T> {
        self.renegotiates.store(true, Ordering::Relaxed);
        if self.src.check_reconfigure() { None } else { chosen }
    }

    /// Pushes a buffer, after its caps if they are new. It is dropped if downstream has asked for
    /// other caps since these were chosen, and no longer takes them.
    pub fn push(&self, caps: &gst::Caps, mut buffer: gst::Buffer) -> Flow {
        self.metas.lock().unwrap().give(&mut buffer);
        if self.src.current_caps().as_ref() != Some(caps) {
            gst::debug!(self.cat, obj = self.src, "Output is now {caps}");
            // A refusal comes back from the push below, as not-negotiated or as flushing.
            self.src.push_event(gst::event::Caps::new(caps));
            // An OpenGL filter that passes textures through looks for its context only at this query.
            if caps.features(0).is_some_and(|it| it.contains(crate::frames::video::GL_MEMORY)) {
                self.src.peer_query(&mut gst::query::Allocation::new(Some(caps), false));
            }
        }
        self.release_events();
        let flow = self.src.push(self.marked(0, buffer));
        if flow == Err(gst::FlowError::NotNegotiated) {
            if self.renegotiates.load(Ordering::Relaxed) && self.src.needs_reconfigure() {
                gst::debug!(self.cat, obj = self.src, "Dropping a buffer whose caps are outdated");
                self.breaks.lock().unwrap()[0] = true;
                return Ok(gst::FlowSuccess::Ok);
            }
            if !self.src.peer_query_accept_caps(caps) {
                return Err(self.refuse(caps));
            }
        }
        self.combine(0, flow)
    }

    /// Gives the other source pads what they need of an event that the main stream has.
    pub fn mirror(&self, event: &gst::Event) {
        self.linked_probe().inspect(|probe| probe.mirror(&self.src, event));
        self.sound
            .iter()
            .for_each(|pad| sound::mirror(pad, event, self.is_stereo.load(Ordering::Relaxed)));
    }

    /// Pushes left and right sound, whose first sample has a number, in the channels that are wanted.
    pub fn push_sides(&self, samples: &[[f32; 2]], first: u64, timeline: &Timeline) -> Flow {
        let is_stereo = self.is_stereo.load(Ordering::Relaxed);
        self.push_sound(match self.sound.as_ref().map(|pad| sound::negotiate(pad, is_stereo)) {
            Some(2) => sound::to_buffer(samples, first, timeline),
            _ => sound::to_buffer(&sound::mono(samples), first, timeline),
        })
    }

    /// Pushes a buffer of sound.
    pub fn push_sound(&self, buffer: gst::Buffer) -> Flow {
        let buffer = self.marked(1, buffer);
        self.combine(
            1,
            self.sound.as_ref().map_or(Err(gst::FlowError::NotLinked), |pad| pad.push(buffer)),
        )
    }

    /// Notes that the next output does not follow on from the last.
    pub(super) fn break_stream(&self) {
        *self.breaks.lock().unwrap() = [true; 3];
    }

    /// Flags a pad's first buffer after a break.
    fn marked(&self, pad: usize, mut buffer: gst::Buffer) -> gst::Buffer {
        if std::mem::take(&mut self.breaks.lock().unwrap()[pad]) {
            buffer.make_mut().set_flags(gst::BufferFlags::DISCONT);
        }
        buffer
    }

    /// The stream goes on while any source pad has a taker.
    fn combine(&self, pad: usize, flow: Flow) -> Flow {
        use gst::FlowError::{Eos, NotLinked};
        let (counts, mut flows) =
            ([true, self.is_heard(), self.is_probed()], self.flows.lock().unwrap());
        flows[pad] = flow;
        let others = (0..flows.len()).filter(|&it| it != pad && counts[it]).map(|it| flows[it]);
        let other = others.max_by_key(|it| (it.is_ok(), *it == Err(Eos))).unwrap_or(Err(NotLinked));
        match (flow, other) {
            (Err(Eos | NotLinked), Ok(_)) => other,
            (Err(NotLinked), Err(Eos)) => other,
            _ => flow,
        }
    }

    /// Sends a serialized event, or keeps it until there are caps for it to follow.
    pub fn send(&self, event: gst::Event) -> bool {
        if outline::of(&event).is_some() {
            return self.src.push_event(event);
        }
        if self.src.has_current_caps() {
            self.release_events();
            return self.src.push_event(event);
        }
        if event.is_sticky() {
            self.held.lock().unwrap().push(event);
        }
        true
    }

    pub(super) fn release_events(&self) {
        let held = std::mem::take(&mut *self.held.lock().unwrap());
        for event in held {
            self.src.push_event(event);
        }
    }

    pub fn forget_events(&self) {
        self.held.lock().unwrap().clear();
        self.forget_flows();
    }

    pub(super) fn forget_flows(&self) {
        self.break_stream();
        self.lateness.lock().unwrap().forget();
        *self.metas.lock().unwrap() = Passed::default();
        *self.flows.lock().unwrap() = [Ok(gst::FlowSuccess::Ok); 3];
    }
}
