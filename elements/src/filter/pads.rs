//! A filter's pads, and what it sends through them.

use std::sync::Mutex;

use gst::ClockTime;
use gst::prelude::*;
use gst::subclass::prelude::*;

use super::{Flow, Host, handlers, is_flushing, reverse, time_segment};
use crate::streams::analog::{FIELD_RATE, MEDIA_TYPE};
use crate::streams::sound;

pub struct Pads {
    pub sink: gst::Pad,
    pub src: gst::Pad,
    /// The source of sound, if the class has one.
    pub sound: Option<gst::Pad>,
    /// Events that must follow the caps, which are only known with the first output.
    held: Mutex<Vec<gst::Event>>,
    /// What the last pushes on `src` and on `sound` gave.
    flows: Mutex<[Flow; 2]>,
    /// Whether the next buffers on those two begin afresh.
    breaks: Mutex<[bool; 2]>,
    /// The running time before which output is too late to be shown.
    earliest: Mutex<Option<ClockTime>>,
    /// The latency that the last query was told.
    pub(super) told_latency: Mutex<Option<ClockTime>>,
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
            held: Mutex::default(),
            flows: Mutex::new([Ok(gst::FlowSuccess::Ok); 2]),
            breaks: Mutex::new([true; 2]),
            earliest: Mutex::default(),
            told_latency: Mutex::default(),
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

    pub(super) fn note_qos(&self, qos: &gst::event::Qos) {
        let (_, _, lateness_ns, time) = qos.get();
        // As in GStreamer's own filters, catching up is taken to need the lateness twice.
        let margin = ClockTime::from_nseconds(lateness_ns.max(0) as u64).saturating_mul(2);
        *self.earliest.lock().unwrap() = time.map(|time| time.saturating_add(margin));
    }

    /// Whether a sink would drop output with a timestamp.
    pub fn is_late(&self, pts: Option<ClockTime>) -> bool {
        let earliest = *self.earliest.lock().unwrap();
        self.segment().to_running_time(pts).opt_lt(earliest) == Some(true)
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
            if !self.src.has_current_caps() {
                return Err(self.fail(gst::error_msg!(gst::LibraryError::Settings, ("{refusal}"))));
            }
            gst::element_warning!(self.element(), gst::LibraryError::Settings, ("{refusal}"));
        }
        Ok(gst::FlowSuccess::Ok)
    }

    /// Some output caps, with the rate of fields that a console upstream has put in the input's.
    pub fn at_source_rate(&self, mut caps: gst::Caps) -> gst::Caps {
        let rate = |input: gst::Caps| input.structure(0)?.get::<gst::Fraction>(FIELD_RATE).ok();
        if let Some(rate) = self.sink.current_caps().and_then(rate) {
            let is_signal = caps.structure(0).is_some_and(|it| it.name() == MEDIA_TYPE);
            caps.make_mut().set(if is_signal { FIELD_RATE } else { "framerate" }, rate);
        }
        caps
    }

    /// Pushes a buffer, after its caps if they are new.
    pub fn push(&self, caps: &gst::Caps, buffer: gst::Buffer) -> Flow {
        if self.src.current_caps().as_ref() != Some(caps) {
            gst::debug!(crate::CAT, obj = self.src, "Output is now {caps}");
            // A refusal comes back from the push below, as not-negotiated or as flushing.
            self.src.push_event(gst::event::Caps::new(caps));
        }
        self.release_events();
        let flow = self.src.push(self.marked(0, buffer));
        if flow == Err(gst::FlowError::NotNegotiated) && !self.src.peer_query_accept_caps(caps) {
            return Err(self.refuse(caps));
        }
        self.combine(0, flow)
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
        *self.breaks.lock().unwrap() = [true; 2];
    }

    /// Flags a pad's first buffer after a break.
    fn marked(&self, pad: usize, mut buffer: gst::Buffer) -> gst::Buffer {
        if std::mem::take(&mut self.breaks.lock().unwrap()[pad]) {
            buffer.make_mut().set_flags(gst::BufferFlags::DISCONT);
        }
        buffer
    }

    /// The stream goes on while either source pad has a taker.
    fn combine(&self, pad: usize, flow: Flow) -> Flow {
        use gst::FlowError::{Eos, NotLinked};
        let mut flows = self.flows.lock().unwrap();
        flows[pad] = flow;
        let other = if self.sound.as_ref().is_some_and(gst::Pad::is_linked) || pad == 1 {
            flows[1 - pad]
        } else {
            Err(NotLinked)
        };
        match (flow, other) {
            (Err(Eos | NotLinked), Ok(_)) => other,
            (Err(NotLinked), Err(Eos)) => other,
            _ => flow,
        }
    }

    /// Sends a serialized event, or keeps it until there are caps for it to follow.
    pub fn send(&self, event: gst::Event) -> bool {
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
        *self.earliest.lock().unwrap() = None;
        *self.flows.lock().unwrap() = [Ok(gst::FlowSuccess::Ok); 2];
    }
}
