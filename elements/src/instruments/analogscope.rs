//! `analogscope`: any signal or panel-domain video in, a picture of it out.

use std::sync::Mutex;

use gst::prelude::*;
use gst_video::VideoInfo;
use rasterchip_models::displays::Canvas;
use rasterchip_models::dsp::Kernels;
use rasterchip_models::panel_video::ScreenKind;
use rasterchip_models::scope::{self, Sweeps, Trigger, View};
use rasterchip_models::signal::{Format, Signal};

use crate::filter::{self, Filter, Flow, Pads, filter_type};
use crate::frames::video;
use crate::streams::pool::FramePool;
use crate::streams::timeline::Timeline;
use crate::streams::{analog, meta, panel_video, pin};

/// The size of the picture, where downstream leaves it open.
const DEFAULT_SIZE: [(&str, i32); 2] = [("width", 960), ("height", 720)];

pub fn element_type() -> glib::Type {
    filter_type!("GstRasterchipAnalogScope", AnalogScope, ())
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, glib::Enum)]
#[enum_type(name = "GstRasterchipScopeMode")]
enum Mode {
    #[default]
    #[enum_value(name = "Volts against microseconds", nick = "waveform")]
    Waveform,
    #[enum_value(name = "A vectorscope, with targets for 75 % bars", nick = "vector")]
    Vector,
    #[enum_value(name = "The whole field, with its blanking", nick = "raster")]
    Raster,
}

#[derive(Clone, Copy)]
struct Settings {
    mode: Mode,
    line: i32,
}

enum Input {
    /// A signal, and the name of its pin if it is a probe's.
    Signal(Format, Option<String>),
    Panel(VideoInfo),
}

struct Stream {
    trigger: Trigger,
    timeline: Timeline,
    received: u64,
}

#[derive(Default)]
struct State {
    input: Option<Input>,
    stream: Option<Stream>,
}

/// A field to draw, with its timestamp and its duration.
type Due = (Sweeps, Option<gst::ClockTime>, Option<gst::ClockTime>);

pub struct AnalogScope {
    pads: Pads,
    settings: Mutex<Settings>,
    state: Mutex<State>,
    pool: Mutex<FramePool>,
}

fn timed(timeline: &Timeline, sweeps: &Sweeps) -> Due {
    let [start, end] =
        [sweeps.samples().start, sweeps.samples().end].map(|sample| timeline.at_sample(sample));
    (sweeps.clone(), Some(start), Some(end.saturating_sub(start)))
}

impl AnalogScope {
    fn negotiate(&self, sweeps: &Sweeps) -> Option<gst::Caps> {
        // The frame rate is nominal, so it stays once chosen.
        if let Some(caps) = self.pads.unless_reconfigured(self.pads.src.current_caps()) {
            return Some(caps);
        }
        let mut caps = self.pads.src.peer_query_caps(Some(&video::picture_caps()));
        caps.truncate();
        let structure = caps.make_mut().structure_mut(0)?;
        for (side, size) in DEFAULT_SIZE {
            structure.fixate_field_nearest_int(side, size);
        }
        let (fields, seconds) = sweeps.standard().raster().field_rate;
        structure.fixate_field_nearest_fraction(
            "framerate",
            gst::Fraction::new(fields as i32, seconds as i32),
        );
        caps.fixate();
        Some(caps)
    }

    fn show(&self, fields: Vec<Due>) -> Flow {
        for (sweeps, pts, duration) in fields {
            if self.pads.is_late(pts) {
                gst::debug!(
                    self.pads.cat,
                    obj = self.pads.src,
                    "Not drawing {pts:?}, which is too late"
                );
                continue;
            }
            self.pads.sync_properties(pts);
            let refused = || self.pads.refuse(&video::picture_caps());
            let caps = self.negotiate(&sweeps).ok_or_else(refused)?;
            let info = VideoInfo::from_caps(&caps).map_err(|_| refused())?;
            let Settings { mode, line } = *self.settings.lock().unwrap();
            let view = match mode {
                Mode::Waveform => View::Waveform(usize::try_from(line).ok()),
                Mode::Vector => View::Vector,
                Mode::Raster => View::Raster,
            };
            let (width, height) = (info.width() as usize, info.height() as usize);
            let (stride, offsets) = (info.stride()[0] as usize, video::rgb_offsets(&info));
            let mut buffer = self.pool.lock().unwrap().frame(&caps, info.size(), |pixels| {
                scope::draw(&sweeps, view, Canvas { pixels, stride, width, height, offsets })
            })?;
            let writable = buffer.make_mut();
            writable.set_pts(pts);
            writable.set_duration(duration);
            self.pads.push(&caps, buffer)?;
        }
        Ok(gst::FlowSuccess::Ok)
    }

    fn read(&self, buffer: &gst::Buffer) -> Result<Vec<Due>, gst::ErrorMessage> {
        let state = &mut *self.state.lock().unwrap();
        let mut due = Vec::new();
        match state.input.as_ref().ok_or_else(|| {
            gst::error_msg!(gst::CoreError::Negotiation, ("The input has no caps"))
        })? {
            &Input::Signal(format, ref pin) => {
                let Stream { trigger, timeline, received } =
                    state.stream.get_or_insert_with(|| Stream {
                        trigger: Trigger::new(Kernels::detect(), format).of_pin(pin.clone()),
                        timeline: Timeline::new(format.rate),
                        received: 0,
                    });
                timeline.align(*received, buffer.pts());
                let caps = self.pads.sink.current_caps();
                trigger.set_positive_sync(caps.is_some_and(|caps| analog::is_positive(&caps)));
                analog::read_planes(buffer, format, &mut |planes| {
                    *received += planes[0].len() as u64;
                    trigger.push(planes, &mut |sweeps| due.push(timed(timeline, sweeps)));
                })?;
            }
            Input::Panel(info) => {
                let timing = meta::required_timing(buffer, "analogscope")?;
                let sweeps = video::read_rows(buffer, info, |codes, stride| {
                    Ok(Sweeps::from_panel(codes, stride, panel_video::screen(info), &timing))
                })?;
                due.push((sweeps, buffer.pts(), buffer.duration()));
            }
        }
        Ok(due)
    }
}

impl Filter for AnalogScope {
    type Class = ();

    fn metadata((): ()) -> gst::subclass::ElementMetadata {
        gst::subclass::ElementMetadata::new(
            "Analog video scope",
            "Filter/Analyzer/Video",
            "Shows a signal or panel-domain video as a waveform, a vectorscope or a full raster",
            crate::AUTHOR,
        )
    }

    fn pad_templates((): ()) -> Vec<gst::PadTemplate> {
        let mut sink = gst::Caps::from(analog::structure(&Signal::ALL));
        sink.merge(pin::caps());
        for kind in [ScreenKind::Lcd, ScreenKind::Tube] {
            sink.merge(panel_video::caps(kind));
        }
        filter::templates(&sink, &video::picture_caps())
    }

    fn properties((): ()) -> Vec<glib::ParamSpec> {
        vec![
            glib::ParamSpecEnum::builder::<Mode>("mode")
                .nick("Mode")
                .blurb("What to show")
                .controllable()
                .mutable_playing()
                .build(),
            glib::ParamSpecInt::builder("line")
                .nick("Line")
                .blurb("The waveform's line after vertical sync, or row of a panel; -1 for all")
                .minimum(-1)
                .default_value(-1)
                .controllable()
                .mutable_playing()
                .build(),
        ]
    }

    fn new((): (), pads: Pads) -> Self {
        Self {
            pads,
            settings: Mutex::new(Settings { mode: Mode::default(), line: -1 }),
            state: Mutex::default(),
            pool: Mutex::default(),
        }
    }

    fn pads(&self) -> &Pads {
        &self.pads
    }

    fn property(&self, spec: &glib::ParamSpec) -> glib::Value {
        let name = spec.name();
        let settings = self.settings.lock().unwrap();
        if name == "mode" { settings.mode.to_value() } else { settings.line.to_value() }
    }

    fn set_property(&self, name: &str, value: &glib::Value) {
        let mut settings = self.settings.lock().unwrap();
        match name {
            "mode" => settings.mode = value.get().expect("type checked upstream"),
            _ => settings.line = value.get().expect("type checked upstream"),
        }
    }

    fn set_caps(&self, caps: &gst::Caps) -> bool {
        let input = analog::from_caps(caps)
            .map(|format| Input::Signal(format, None))
            .or_else(|| {
                pin::from_caps(caps).map(|(name, format)| Input::Signal(format, Some(name)))
            })
            .or_else(|| VideoInfo::from_caps(caps).ok().map(Input::Panel));
        let accepted = input.is_some();
        *self.state.lock().unwrap() = State { input, stream: None };
        self.pads.src.mark_reconfigure();
        accepted
    }

    fn process(&self, buffer: gst::Buffer) -> Flow {
        self.show(self.read(&buffer).map_err(|error| self.pads.fail(error))?)
    }

    fn drain(&self) -> Flow {
        let mut due = Vec::new();
        if let Some(Stream { trigger, timeline, .. }) = self.state.lock().unwrap().stream.take() {
            trigger.finish(&mut |sweeps| due.push(timed(&timeline, sweeps)));
        }
        self.show(due)
    }

    fn flush(&self) {
        self.state.lock().unwrap().stream = None;
    }

    fn advice(&self) -> [&'static str; 2] {
        [
            "It takes a signal, or a chip's output",
            "Put videoconvert after it, and ask for at most 8192 pixels a side",
        ]
    }

    /// A field is drawn when the next one has begun, which may be in the next buffer.
    fn latency(&self) -> gst::ClockTime {
        gst::ClockTime::from_mseconds(40)
    }
}
