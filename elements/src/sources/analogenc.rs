//! `analogenc`: plain video in, an analog waveform out.

use std::sync::Mutex;

use gst::prelude::*;
use rasterchip_models::dsp::Kernels;
use rasterchip_models::signal::{Encoder, EncoderConfig, Signal, Standard, SyncWires};

use crate::filter::cadence::Cadence;
use crate::filter::{self, Filter, Flow, Pads, filter_type};
use crate::frames::video::{self, Scaling};
use crate::streams::analog::{self, Collector};
use crate::streams::timeline::Timeline;

pub fn element_type() -> glib::Type {
    filter_type!("GstRasterchipAnalogEnc", AnalogEnc, ())
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, glib::Enum)]
#[enum_type(name = "GstRasterchipStandard")]
enum StandardChoice {
    #[default]
    #[enum_value(name = "What downstream prefers, or else NTSC", nick = "auto")]
    Auto,
    #[enum_value(name = "525-line NTSC", nick = "ntsc")]
    Ntsc,
    #[enum_value(name = "625-line PAL", nick = "pal")]
    Pal,
    #[enum_value(name = "The same as ntsc", nick = "480i")]
    I480,
    #[enum_value(name = "The same as pal", nick = "576i")]
    I576,
    #[enum_value(name = "525 lines, progressive", nick = "480p")]
    P480,
    #[enum_value(name = "625 lines, progressive", nick = "576p")]
    P576,
    #[enum_value(name = "525 lines at 120 Hz", nick = "480i120")]
    I480Doubled,
    #[enum_value(name = "625 lines at 100 Hz", nick = "576i100")]
    I576Doubled,
    #[enum_value(name = "1125 lines, interlaced", nick = "1080i")]
    I1080,
    #[enum_value(name = "750 lines, progressive", nick = "720p")]
    P720,
    #[enum_value(name = "800 by 600, at 60 Hz", nick = "800x600")]
    Svga,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Settings {
    standard: StandardChoice,
    scaling: Scaling,
    external_sync: bool,
}

struct Stream {
    caps: gst::Caps,
    encoder: Encoder,
    timeline: Timeline,
    collector: Collector,
}

#[derive(Default)]
struct State {
    info: Option<gst_video::VideoInfo>,
    cadence: Cadence,
    stream: Option<Stream>,
}

pub struct AnalogEnc {
    pads: Pads,
    settings: Mutex<Settings>,
    state: Mutex<State>,
}

fn src_caps(standards: &[Standard]) -> gst::Caps {
    standards.iter().copied().map(src_structure).collect()
}

fn src_structure(standard: Standard) -> gst::Structure {
    let raster = standard.raster();
    let mut structure = analog::structure(Signal::encoded_in(standard));
    structure.set("rate", gst::List::new(raster.rates.iter().map(|&rate| rate as i32)));
    structure.set("standard", raster.name);
    let others = [(4, 3), (16, 9), (8, 3)].into_iter().filter(|&aspect| aspect != raster.aspect);
    let aspects = [raster.aspect].into_iter().chain(others);
    structure.set(
        "aspect",
        gst::List::new(
            aspects.map(|(across, down)| gst::Fraction::new(across as i32, down as i32)),
        ),
    );
    structure.set("sync", gst::List::new(SyncWires::ALL.map(SyncWires::name)));
    structure.set("sync-polarity", gst::List::new([false, true].map(analog::polarity_name)));
    structure
}

impl AnalogEnc {
    /// Takes downstream's first choice among what the settings allow.
    fn negotiate(&self, settings: Settings) -> Option<(gst::Caps, EncoderConfig)> {
        let ours = src_caps(match settings.standard {
            StandardChoice::Auto => &Standard::RASTERS,
            StandardChoice::Ntsc | StandardChoice::I480 => &[Standard::Ntsc],
            StandardChoice::Pal | StandardChoice::I576 => &[Standard::Pal],
            StandardChoice::P480 => &[Standard::P480],
            StandardChoice::P576 => &[Standard::P576],
            StandardChoice::I480Doubled => &[Standard::I480Doubled],
            StandardChoice::I576Doubled => &[Standard::I576Doubled],
            StandardChoice::I1080 => &[Standard::I1080],
            StandardChoice::P720 => &[Standard::P720],
            StandardChoice::Svga => &[Standard::Svga],
        });
        let mut caps = self
            .pads
            .src
            .peer_query_caps(None)
            .intersect_with_mode(&ours, gst::CapsIntersectMode::First);
        let structure = caps.make_mut().structure_mut(0)?;
        if settings.external_sync {
            structure.set("external-sync", true);
        }
        caps.fixate();

        let config = analog::encoder_config(&caps, settings.scaling.into())?;
        Some((caps, config))
    }

    fn next_field(&self) -> Result<Option<(gst::Caps, gst::Buffer)>, gst::FlowError> {
        let state = &mut *self.state.lock().unwrap();
        let encoder = state.stream.as_ref().map(|stream| &stream.encoder);
        let Some((shot, pts)) = state.cadence.take_due(encoder) else { return Ok(None) };

        self.pads.sync_properties(Some(pts));
        let stream = match (self.pads.src.check_reconfigure(), state.stream.take()) {
            (false, Some(stream)) => stream,
            (_, old) => {
                let settings = *self.settings.lock().unwrap();
                let (caps, config) =
                    self.negotiate(settings).ok_or_else(|| self.pads.refuse(&self.src_caps()))?;
                match old.filter(|old| old.encoder.config().format.rate == config.format.rate) {
                    Some(mut stream) => {
                        stream.encoder.reconfigure(config);
                        Stream { caps, ..stream }
                    }
                    None => Stream {
                        caps,
                        encoder: Encoder::new(Kernels::detect(), config),
                        timeline: Timeline::new(config.format.rate),
                        collector: Collector::default(),
                    },
                }
            }
        };
        let Stream { caps, encoder, timeline, collector } = state.stream.insert(stream);

        timeline.align(collector.sent, Some(pts));
        state.cadence.advance(encoder.config().standard.raster().field_hz());
        shot.encode(encoder, &mut |run| collector.push(run))
            .map_err(|error| self.pads.fail(error))?;
        Ok(collector.take(timeline).map(|buffer| (caps.clone(), buffer)))
    }

    fn push_due(&self) -> Flow {
        while let Some((caps, field)) = self.next_field()? {
            self.pads.push(&caps, field)?;
        }
        Ok(gst::FlowSuccess::Ok)
    }
}

impl Filter for AnalogEnc {
    type Class = ();

    fn metadata((): ()) -> gst::subclass::ElementMetadata {
        gst::subclass::ElementMetadata::new(
            "Analog video encoder",
            "Codec/Encoder/Video",
            "Encodes video as an analog waveform, with its sync and any burst",
            crate::AUTHOR,
        )
    }

    fn pad_templates((): ()) -> Vec<gst::PadTemplate> {
        filter::templates(&video::encoder_caps(), &src_caps(&Standard::RASTERS))
    }

    fn properties((): ()) -> Vec<glib::ParamSpec> {
        vec![
            glib::ParamSpecEnum::builder::<StandardChoice>("standard")
                .nick("Standard")
                .blurb("The standard to encode")
                .controllable()
                .mutable_playing()
                .build(),
            Scaling::property(),
            glib::ParamSpecBoolean::builder("external-sync")
                .nick("External sync")
                .blurb("Add planes for a vertical drive and a field flag")
                .controllable()
                .mutable_playing()
                .build(),
        ]
    }

    fn new((): (), pads: Pads) -> Self {
        Self { pads, settings: Mutex::default(), state: Mutex::default() }
    }

    fn pads(&self) -> &Pads {
        &self.pads
    }

    fn property(&self, name: &str) -> glib::Value {
        let settings = self.settings.lock().unwrap();
        match name {
            "standard" => settings.standard.to_value(),
            "scaling" => settings.scaling.to_value(),
            _ => settings.external_sync.to_value(),
        }
    }

    fn set_property(&self, name: &str, value: &glib::Value) {
        let mut settings = self.settings.lock().unwrap();
        let before = *settings;
        match name {
            "standard" => settings.standard = value.get().expect("type checked upstream"),
            "scaling" => settings.scaling = value.get().expect("type checked upstream"),
            _ => settings.external_sync = value.get().expect("type checked upstream"),
        }
        if *settings != before {
            self.pads.src.mark_reconfigure();
        }
    }

    fn set_caps(&self, caps: &gst::Caps) -> bool {
        let mut state = self.state.lock().unwrap();
        state.info = video::describe(caps).ok();
        state.info.is_some()
    }

    fn set_tags(&self, event: gst::Event) -> gst::Event {
        self.state.lock().unwrap().cadence.take_tags(&self.pads, event)
    }

    fn process(&self, buffer: gst::Buffer) -> Flow {
        let taken = {
            let State { info, cadence, .. } = &mut *self.state.lock().unwrap();
            cadence.push(&self.pads, buffer, info.as_ref().ok_or(gst::FlowError::NotNegotiated)?)
        };
        taken.map_err(|error| self.pads.fail(error))?;
        self.push_due()
    }

    fn drain(&self) -> Flow {
        self.state.lock().unwrap().cadence.finish();
        let flow = self.push_due();
        self.state.lock().unwrap().cadence.restart();
        flow
    }

    fn flush(&self) {
        let mut state = self.state.lock().unwrap();
        state.cadence.restart();
        state.stream = None;
    }

    fn stop(&self) {
        *self.state.lock().unwrap() = State::default();
    }

    fn advice(&self) -> [&'static str; 2] {
        [filter::NEEDS_VIDEO, filter::GIVES_SIGNAL]
    }

    /// A frame's fields all leave as soon as it arrives, and none is timed before it.
    fn latency(&self) -> gst::ClockTime {
        gst::ClockTime::ZERO
    }
}
