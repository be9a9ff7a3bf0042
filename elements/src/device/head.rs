//! The first child of `rasterchipbin`. It gives the device its run-up, and hands it the sound that
//! goes with each frame.

use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, Once};

use glib::subclass::Signal;
use gst::ClockTime;
use gst::prelude::*;
use gst::subclass::prelude::*;
use rasterchip_models::device::stepping::{self, Fields};
use rasterchip_models::device::wiring::Wiring;
use rasterchip_models::signal::SOUND_RATE;

use crate::filter::sound_input::{SoundCursor, SoundInput};
use crate::filter::{self, Filter, Flow, Host, Pads, filter_type};
use crate::streams::run_up::{RunUp, seconds_between};
use crate::streams::sound;
use crate::streams::timeline::{self, Timeline};

pub const PLAN: &str = "take-plan";
pub const SOUND_INPUT: &str = "audio-in";
/// The sound goes on this long after a frame, since a field that begins within the frame may end after it.
const SOUND_AHEAD: ClockTime = ClockTime::from_mseconds(25);
/// A longer jump between frames has no sound, and no frame has more than the second.
const LONGEST_S: [f64; 2] = [1.0, 10.0];

/// The name of its factory, which editors expect every child to have. It is none of the plugin's elements.
pub fn factory() -> &'static str {
    const NAME: &str = "rasterchiprunup";
    static REGISTERED: Once = Once::new();
    let type_ = filter_type!("GstRasterchipRunUp", Head, ());
    // If this fails, so does making one.
    REGISTERED.call_once(|| _ = gst::Element::register(None, NAME, gst::Rank::NONE, type_));
    NAME
}

/// The argument of the signal [`PLAN`]: the device, and how many times its elements have been switched on.
#[derive(Clone, glib::Boxed)]
#[boxed_type(name = "GstRasterchipPlan")]
pub struct Plan(pub Arc<Wiring>, pub u64);

/// What has been sent since the last run-up.
struct Stream {
    /// The number in the plan that it was for.
    number: u64,
    timeline: Timeline,
    cursor: SoundCursor,
    /// When the last frame ends.
    end: ClockTime,
}

pub struct Head {
    pads: Pads,
    plan: Mutex<Option<Plan>>,
    /// Only the streaming thread takes this.
    stream: Mutex<Option<Stream>>,
}

impl Stream {
    fn new(number: u64, start: ClockTime) -> Self {
        let mut timeline = Timeline::new(SOUND_RATE);
        timeline.align(0, Some(start));
        Self { number, timeline, cursor: SoundCursor::default(), end: start }
    }
}

impl Head {
    /// Starts a segment at a frame, and gives the time at which the device is switched on.
    fn begin(
        &self,
        wiring: &Wiring,
        caps: &gst::Caps,
        pts: ClockTime,
        resumes: bool,
    ) -> (ClockTime, ClockTime) {
        let origin = RunUp::at(&self.pads.src).filter(|_| resumes).map(|before| before.origin);
        let (pads, run_up) = (&self.pads, RunUp::new(self.pads.segment(), pts, origin));
        let height = caps.structure(0).and_then(|it| it.get::<i32>("height").ok()).unwrap_or(0);
        let fields = Fields(wiring.raster_at(run_up.first_s, height as usize).field_hz());
        let first = fields.first_at(run_up.first_s);
        let field = stepping::switched_on(first, wiring.is_cold);
        gst::debug!(pads.cat, obj = pads.src, "Running up from field {field} to field {first}");

        let old = pads.sink.sticky_event::<gst::event::Segment>(0);
        let event = run_up.to_event(old.map_or_else(gst::Seqnum::next, |it| it.seqnum()));
        pads.mirror(&event);
        // A refusal comes back with the frame.
        pads.send(event);
        (timeline::moved(run_up.first, fields.time_s(field) - run_up.first_s), run_up.first)
    }

    fn push_sound(&self, stream: &mut Stream) -> Flow {
        let is_heard = self.pads.is_heard();
        if !is_heard && self.pads.sound_input().is_none() {
            return Ok(gst::FlowSuccess::Ok);
        }
        let until_s = seconds_between(stream.timeline.at_sample(0), stream.end + SOUND_AHEAD);
        let (first, samples) =
            (stream.cursor.given, stream.cursor.take(&self.pads, until_s, &stream.timeline));
        if !is_heard || samples.is_empty() {
            return Ok(gst::FlowSuccess::Ok);
        }
        self.pads.push_sides(&samples, first, &stream.timeline)
    }
}

impl Filter for Head {
    type Class = ();

    fn metadata((): ()) -> gst::subclass::ElementMetadata {
        let description = "Shows a device its first frame until it has settled";
        gst::subclass::ElementMetadata::new("Run-up", "Filter/Video", description, crate::AUTHOR)
    }

    fn pad_templates((): ()) -> Vec<gst::PadTemplate> {
        let video = gst::Caps::new_empty_simple("video/x-raw");
        [
            filter::templates(&video, &video),
            vec![filter::sound_template(&sound::caps()), SoundInput::template(SOUND_INPUT)],
        ]
        .concat()
    }

    /// Editors read and copy every property of every child, so the plan comes by a signal.
    fn signals<H: Host<Filter = Self>>((): ()) -> Vec<Signal> {
        let signal = Signal::builder(PLAN).param_types([Plan::static_type()]).action();
        let signal = signal.class_handler(|values| {
            let element: H::Type = values[0].get().expect("the signal is its own");
            let (head, plan) = (H::from_obj(&element).filter(), values[1].get::<Plan>().ok());
            head.pads
                .is_stereo
                .store(plan.as_ref().is_some_and(|it| it.0.is_stereo()), Ordering::Relaxed);
            *head.plan.lock().unwrap() = plan;
            None
        });
        vec![signal.build()]
    }

    fn new((): (), pads: Pads) -> Self {
        Self { pads, plan: Mutex::default(), stream: Mutex::default() }
    }

    fn pads(&self) -> &Pads {
        &self.pads
    }

    fn sink_caps(&self) -> gst::Caps {
        self.pads.src.peer_query_caps(Some(&self.pads.sink.pad_template_caps()))
    }

    fn set_caps(&self, _: &gst::Caps) -> bool {
        true
    }

    fn process(&self, mut frame: gst::Buffer) -> Flow {
        let (pads, plan) = (&self.pads, self.plan.lock().unwrap().clone());
        let (caps, Plan(wiring, number)) =
            pads.sink.current_caps().zip(plan).ok_or(gst::FlowError::NotNegotiated)?;
        let stream = &mut *self.stream.lock().unwrap();
        let known = stream.as_ref().map(|it| it.end).or(pads.segment().start());
        let pts = frame.pts().or(known).unwrap_or_default();
        let rate = caps.structure(0).and_then(|it| it.get::<gst::Fraction>("framerate").ok());
        let usual_s = rate
            .filter(|it| it.numer() > 0)
            .map_or(1.0 / 30.0, |it| f64::from(it.denom()) / f64::from(it.numer()));
        let length_s = frame.duration().map_or(usual_s, ClockTime::seconds_f64).min(LONGEST_S[1]);

        let mut lead = None;
        if stream.as_ref().is_none_or(|it| it.number != number) {
            if pads.segment().stop().is_some_and(|stop| pts >= stop) {
                return Ok(gst::FlowSuccess::Ok);
            }
            let (start, first) = self.begin(&wiring, &caps, pts, stream.is_some());
            frame.make_mut().set_pts(pts);
            lead = Some((start, frame.clone(), first.saturating_sub(start)));
            *stream = Some(Stream::new(number, start));
        }
        let stream = stream.as_mut().expect("it has begun");
        if seconds_between(stream.end, pts).abs() > LONGEST_S[0] {
            *stream = Stream::new(number, pts);
        }
        stream.end = timeline::moved(pts, length_s);
        self.push_sound(stream)?;
        if let Some((start, mut lead, length)) = lead {
            // The fields count from this, even if it has no length.
            lead.make_mut().set_pts(start);
            lead.make_mut().set_duration(length.max(ClockTime::NSECOND));
            pads.push(&caps, lead)?;
        }
        pads.push(&caps, frame)
    }

    fn drain(&self) -> Flow {
        self.flush();
        Ok(gst::FlowSuccess::Ok)
    }

    fn flush(&self) {
        *self.stream.lock().unwrap() = None;
    }

    fn advice(&self) -> [&'static str; 2] {
        [filter::NEEDS_VIDEO; 2]
    }

    fn latency(&self) -> ClockTime {
        self.pads.sound_input().map_or(ClockTime::ZERO, |_| SOUND_AHEAD)
    }
}
