//! `fieldshutter`: a display's fields in, frames at the rate that downstream asks for out.
//!
//! A display that is linked straight to it is asked for that rate, and draws each frame once. The
//! pictures of any other element are mixed here.

use std::sync::Mutex;

use gst::ClockTime;
use gst::prelude::*;
use gst_video::VideoInfo;
use rasterchip_models::device::stepping::Fields;
use rasterchip_models::displays;

use super::film::{Film, at_any_rate, end_of};
use crate::filter::{self, Filter, Flow, Pads, filter_type};
use crate::frames::video;
use crate::streams::panel_video::hertz;
use crate::streams::passed;
use crate::streams::pool::FramePool;
use crate::streams::run_up::RunUp;

const START_TIME: &str = "start-time";

pub fn element_type() -> glib::Type {
    filter_type!("GstRasterchipFieldShutter", FieldShutter, ())
}

/// The `start-time` of the shutter that a pad is linked to, if it is and that has one.
pub fn start_time(src: &gst::Pad) -> Option<ClockTime> {
    let next = src
        .peer()?
        .parent_element()
        .filter(|it| it.type_().name() == "GstRasterchipFieldShutter")?;
    next.property(START_TIME)
}

#[derive(Default)]
struct State {
    input: Option<(gst::Caps, VideoInfo)>,
    /// The caps of the output and their rate, once they have been chosen.
    output: Option<(gst::Caps, gst::Fraction)>,
    /// The film, with the last field but one and the last.
    film: Option<(Film, [gst::Buffer; 2])>,
    pool: FramePool,
    /// When the last picture ends.
    end: Option<ClockTime>,
    /// The timestamp of the last picture that was stamped late.
    shown_until: ClockTime,
}

pub struct FieldShutter {
    pads: Pads,
    start_time: Mutex<Option<ClockTime>>,
    latency: Mutex<ClockTime>,
    /// Only the streaming thread takes this.
    state: Mutex<State>,
}

/// All that any display gives.
fn any_caps() -> gst::Caps {
    let mut caps = video::drawn_caps();
    [false, true].into_iter().for_each(|is_shaded| caps.merge(video::lit_caps(is_shaded)));
    caps
}

impl FieldShutter {
    fn follows_display(&self) -> bool {
        self.pads
            .sink
            .peer()
            .and_then(|it| it.parent_element())
            .is_some_and(|it| super::is_display(&it))
    }

    /// What the peer of a pad can do of a display's pictures. HDR and textures cannot be mixed here.
    fn peer_caps(&self, pad: &gst::Pad) -> gst::Caps {
        let is_mixed = self.pads.sink.is_linked() && !self.follows_display();
        let own = if is_mixed { video::drawn_caps() } else { any_caps() };
        pad.peer_query_caps(None).intersect_with_mode(&own, gst::CapsIntersectMode::First)
    }

    /// Keeps the input's rate if downstream takes it, or else chooses the nearest.
    fn negotiate(&self, caps: &gst::Caps, info: &VideoInfo) -> Option<(gst::Caps, gst::Fraction)> {
        let theirs = self.pads.src.peer_query_caps(None);
        if theirs.can_intersect(caps) || info.fps().numer() == 0 {
            return Some((caps.clone(), info.fps()));
        }
        let mut both =
            theirs.intersect_with_mode(&at_any_rate(caps), gst::CapsIntersectMode::First);
        let structure = both.make_mut().structure_mut(0)?;
        structure.fixate_field_nearest_fraction("framerate", info.fps());
        let (rate, mut caps) = (structure.get("framerate").ok()?, caps.clone());
        caps.make_mut().set("framerate", rate);
        Some((caps, rate))
    }

    /// Pushes the next frames.
    fn develop(&self, state: &mut State, count: u64) -> Flow {
        let State {
            input: Some((_, info)),
            output: Some((caps, _)),
            film: Some((film, both)),
            pool,
            ..
        } = state
        else {
            return Ok(gst::FlowSuccess::Ok);
        };
        let mut picture = both[1].clone();
        if film.holds_two {
            let mut read = Ok(());
            picture = pool.frame(caps, info.size(), |mixed| read = mix(both, info, mixed))?;
            read.map_err(|error| self.pads.fail(error))?;
            passed::copy(&both[1], picture.make_mut());
        }
        let (caps, frames) = (caps.clone(), film.frames(count, picture));
        frames.into_iter().try_fold(gst::FlowSuccess::Ok, |_, frame| self.push(state, &caps, frame))
    }

    /// Pushes a picture. One of a live device that has taken too long is stamped for now, since a
    /// late picture is better than none.
    fn push(&self, state: &mut State, caps: &gst::Caps, mut picture: gst::Buffer) -> Flow {
        state.end = end_of(&picture);
        if picture.flags().contains(gst::BufferFlags::DROPPABLE) {
            if picture.pts().is_some_and(|pts| self.pads.is_behind(pts)) {
                return Ok(gst::FlowSuccess::Ok);
            }
            picture.make_mut().unset_flags(gst::BufferFlags::DROPPABLE);
        }
        if let Some(pts) = picture.pts().filter(|_| RunUp::at(&self.pads.sink).is_some()) {
            let due = pts.saturating_add(self.pads.shortfall(pts));
            if due > pts || pts < state.shown_until {
                state.shown_until = due.max(state.shown_until).saturating_add(ClockTime::USECOND);
                gst::log!(
                    self.pads.cat,
                    obj = self.pads.src,
                    "Showing {pts} at {}",
                    state.shown_until
                );
                picture.make_mut().set_pts(state.shown_until);
            }
        }
        self.pads.push(caps, picture)
    }

    /// Ends the film, with a last frame for any field that none has shown.
    fn finish(&self, state: &mut State) -> Flow {
        let is_due = state.film.as_ref().is_some_and(|(film, _)| film.is_owed);
        let flow = if is_due { self.develop(state, 1) } else { Ok(gst::FlowSuccess::Ok) };
        (state.film, state.end) = (None, None);
        flow
    }
}

fn mix(
    [first, second]: &[gst::Buffer; 2],
    info: &VideoInfo,
    mixed: &mut [u8],
) -> Result<(), gst::ErrorMessage> {
    video::read_rows(first, info, |first, first_stride| {
        video::read_rows(second, info, |second, second_stride| {
            let rows = first.chunks(first_stride).zip(second.chunks(second_stride));
            for (mixed, (first, second)) in mixed.chunks_mut(info.stride()[0] as usize).zip(rows) {
                displays::mix([first, second], mixed);
            }
            Ok(())
        })
    })
}

impl Filter for FieldShutter {
    type Class = ();

    fn metadata((): ()) -> gst::subclass::ElementMetadata {
        gst::subclass::ElementMetadata::new(
            "Field shutter",
            "Filter/Converter/Video",
            "Films a simulated display at another frame rate, with no beat from its interlace",
            crate::AUTHOR,
        )
    }

    fn pad_templates((): ()) -> Vec<gst::PadTemplate> {
        filter::templates(&any_caps(), &any_caps())
    }

    fn properties((): ()) -> Vec<glib::ParamSpec> {
        let start_time = glib::ParamSpecUInt64::builder(START_TIME)
            .nick("Start time")
            .blurb("The timestamp from which frames are counted, or -1 for the first field's")
            .default_value(u64::MAX)
            .mutable_ready();
        vec![start_time.build()]
    }

    fn new((): (), pads: Pads) -> Self {
        Self {
            pads,
            start_time: Mutex::default(),
            latency: Mutex::default(),
            state: Mutex::default(),
        }
    }

    fn pads(&self) -> &Pads {
        &self.pads
    }

    fn property(&self, _: &glib::ParamSpec) -> glib::Value {
        self.start_time.lock().unwrap().to_value()
    }

    fn set_property(&self, _name: &str, value: &glib::Value) {
        *self.start_time.lock().unwrap() = value.get().expect("type checked upstream");
    }

    fn sink_caps(&self) -> gst::Caps {
        let mut caps = self.peer_caps(&self.pads.src);
        if !self.follows_display() {
            caps.make_mut().iter_mut().for_each(|structure| structure.remove_field("framerate"));
        }
        caps
    }

    fn src_caps(&self) -> gst::Caps {
        let mut caps = self.peer_caps(&self.pads.sink);
        caps.merge(at_any_rate(&caps));
        caps
    }

    fn set_caps(&self, caps: &gst::Caps) -> bool {
        let state = &mut *self.state.lock().unwrap();
        if state.input.as_ref().is_none_or(|(known, _)| known != caps) {
            state.input = VideoInfo::from_caps(caps).ok().map(|info| (caps.clone(), info));
            state.output = None;
            state.film.iter_mut().for_each(|(film, _)| film.reshape());
        }
        state.input.is_some()
    }

    fn resumes_in(&self, event: &gst::Event) -> bool {
        RunUp::of(event).is_some_and(|it| it.resumes)
    }

    fn process(&self, buffer: gst::Buffer) -> Flow {
        let state = &mut *self.state.lock().unwrap();
        let (input, info) = state.input.clone().ok_or(gst::FlowError::NotNegotiated)?;
        let kept = self.pads.unless_reconfigured(state.output.take());
        let chosen = kept.or_else(|| self.negotiate(&input, &info));
        // Nothing can scale a texture that was drawn while downstream chose another size.
        let is_outdated = || self.pads.sink.peer().is_some_and(|it| it.needs_reconfigure());
        if chosen.is_none() && self.follows_display() && is_outdated() {
            return Ok(gst::FlowSuccess::Ok);
        }
        let (caps, rate) = chosen.ok_or_else(|| self.pads.refuse(&at_any_rate(&input)))?;
        state.output = Some((caps.clone(), rate));
        state.film.take_if(|(film, _)| film.rate != rate);

        let Some(pts) = buffer.pts().filter(|_| rate != info.fps()) else {
            (state.film, *self.latency.lock().unwrap()) = (None, ClockTime::ZERO);
            let is_run_up = buffer.flags().contains(gst::BufferFlags::DECODE_ONLY);
            return if is_run_up {
                Ok(gst::FlowSuccess::Ok)
            } else {
                self.push(state, &caps, buffer)
            };
        };
        let fields = Fields(hertz(info.fps()));
        *self.latency.lock().unwrap() = Film::latency(rate);
        if state.film.as_ref().is_some_and(|(film, _)| film.ends_before(pts)) {
            self.finish(state)?;
        }
        let (film, both) = state.film.get_or_insert_with(|| {
            let start = *self.start_time.lock().unwrap();
            (
                Film::new((fields, rate), &self.pads.sink, start, pts).after(state.end),
                [buffer.clone(), buffer.clone()],
            )
        });
        let due = film.expose(fields, pts, &buffer);
        both[0] = std::mem::replace(&mut both[1], buffer);
        if due > 0 { self.develop(state, due) } else { Ok(gst::FlowSuccess::Ok) }
    }

    fn drain(&self) -> Flow {
        let state = &mut *self.state.lock().unwrap();
        let flow = self.finish(state);
        state.shown_until = ClockTime::ZERO;
        flow
    }

    fn flush(&self) {
        let state = &mut *self.state.lock().unwrap();
        (state.film, state.end, state.shown_until) = (None, None, ClockTime::ZERO);
    }

    fn stop(&self) {
        *self.state.lock().unwrap() = State::default();
    }

    fn advice(&self) -> [&'static str; 2] {
        [
            "Link it straight to lcdpanel, crttube or framegrabber",
            "It gives RGB at 0.01 to 500 frames a second; for another format, put videoconvert after it",
        ]
    }

    /// A frame leaves with its last field.
    fn latency(&self) -> ClockTime {
        *self.latency.lock().unwrap()
    }
}
