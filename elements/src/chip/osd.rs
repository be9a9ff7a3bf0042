//! A request pad with video for one of a driver's on-screen inputs, kept in step by running time.

use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

use gst::ClockTime;
use gst::prelude::*;
use rasterchip_models::blocks::Overlay;

use crate::filter::{self, Flow};
use crate::video;

/// How long the picture waits for a late overlay. After that it goes on with the last one, and
/// does not wait again until another has come.
const PATIENCE: Duration = Duration::from_secs(1);
/// An overlay that begins this soon after a field is still shown on it.
const SLACK: ClockTime = ClockTime::MSECOND;

struct Frame {
    overlay: Arc<Overlay>,
    start: ClockTime,
    end: ClockTime,
}

#[derive(Default)]
struct State {
    info: Option<gst_video::VideoInfo>,
    segment: gst::FormattedSegment<ClockTime>,
    shown: Option<Frame>,
    next: Option<Frame>,
    flushing: bool,
    /// No frame is worth waiting for: the overlay has ended or stalled.
    quiet: bool,
    picture_ended: bool,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Clone)]
pub struct Osd {
    pub pad: gst::Pad,
    shared: Arc<Shared>,
}

impl Osd {
    pub fn template(name: &str) -> gst::PadTemplate {
        filter::template(
            name,
            gst::PadDirection::Sink,
            gst::PadPresence::Request,
            &video::caps(video::RGB_FORMATS),
        )
    }

    pub fn new(template: &gst::PadTemplate) -> Self {
        let shared = Arc::<Shared>::default();
        let [for_buffers, for_events, for_activation] = [(); 3].map(|()| shared.clone());
        let pad = gst::Pad::builder_from_template(template)
            .chain_function(move |pad, _, buffer| for_buffers.take_buffer(pad, &buffer))
            .event_function(move |_, _, event| for_events.take_event(&event))
            .activatemode_function(move |_, _, _, active| {
                for_activation
                    .update(|state| *state = State { flushing: !active, ..State::default() });
                Ok(())
            })
            .build();
        Self { pad, shared }
    }

    /// The overlay for the field at `running_time`.
    pub fn overlay_at(&self, running_time: ClockTime) -> Option<Arc<Overlay>> {
        let time = running_time.saturating_add(SLACK);
        let mut state = self.shared.state.lock().unwrap();
        loop {
            if let Some(frame) = state.next.take_if(|frame| frame.start <= time) {
                state.shown = Some(frame);
                self.shared.changed.notify_all();
            }
            let covered =
                state.next.is_some() || state.shown.as_ref().is_some_and(|frame| time < frame.end);
            if covered || state.quiet || state.flushing || !self.pad.is_linked() {
                return state.shown.as_ref().map(|frame| frame.overlay.clone());
            }
            let (guard, wait) = self.shared.changed.wait_timeout(state, PATIENCE).unwrap();
            state = guard;
            state.quiet |= wait.timed_out();
        }
    }

    /// Says whether the main stream has ended, which ends this one too.
    pub fn set_picture_ended(&self, ended: bool) {
        self.shared.update(|state| state.picture_ended = ended);
    }
}

impl Shared {
    fn update(&self, change: impl FnOnce(&mut State)) {
        change(&mut self.state.lock().unwrap());
        self.changed.notify_all();
    }

    fn take_buffer(&self, pad: &gst::Pad, buffer: &gst::Buffer) -> Flow {
        let info = self.state.lock().unwrap().info.clone().ok_or(gst::FlowError::NotNegotiated)?;
        let overlay = video::read_picture(buffer, &info, Overlay::new).map_err(|error| {
            pad.parent_element().inspect(|element| element.post_error_message(error));
            gst::FlowError::Error
        })?;
        let overlay = Arc::new(overlay.ok_or(gst::FlowError::NotNegotiated)?);

        let waiting =
            |state: &mut State| state.next.is_some() && !state.flushing && !state.picture_ended;
        let mut state = self.changed.wait_while(self.state.lock().unwrap(), waiting).unwrap();
        if state.flushing || state.picture_ended {
            return Err(if state.flushing {
                gst::FlowError::Flushing
            } else {
                gst::FlowError::Eos
            });
        }
        let start = state.segment.to_running_time(buffer.pts()).unwrap_or_default();
        // A frame of unknown length stays until the next, which cannot be waited for.
        let end = start.saturating_add(buffer.duration().unwrap_or(ClockTime::MAX));
        (state.next, state.quiet) = (Some(Frame { overlay, start, end }), false);
        self.changed.notify_all();
        Ok(gst::FlowSuccess::Ok)
    }

    fn take_event(&self, event: &gst::Event) -> bool {
        self.update(|state| match event.view() {
            gst::EventView::Caps(caps) => {
                state.info = gst_video::VideoInfo::from_caps(caps.caps()).ok()
            }
            gst::EventView::Segment(segment) => {
                state.segment = segment.segment().downcast_ref().cloned().unwrap_or_default()
            }
            gst::EventView::Eos(_) | gst::EventView::Gap(_) => state.quiet = true,
            gst::EventView::FlushStart(_) => state.flushing = true,
            gst::EventView::FlushStop(_) => {
                *state = State { info: state.info.take(), ..State::default() }
            }
            _ => {}
        });
        true
    }
}
