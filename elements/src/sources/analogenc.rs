//! `analogenc`: plain video in, an analog waveform out.

use std::sync::Mutex;

use gst::prelude::*;
use rasterchip_models::controls::{Control, Value, Values};
use rasterchip_models::signal::{EncoderConfig, Signal, Standard, SyncWires};
use rasterchip_models::sources::{Console, encoder};

use crate::filter::properties::{self, Properties};
use crate::filter::studio::{Due, Studio};
use crate::filter::{self, Filter, Flow, Pads, filter_type};
use crate::frames::video;
use crate::streams::analog::{self, Collector};
use crate::streams::timeline::{self, Timeline};

static CABLE: &Control = &encoder::KIND.controls[0];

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
    #[enum_value(name = "262 lines, each with one row of a small picture, in NTSC", nick = "240p")]
    P240,
    #[enum_value(name = "312 lines, each with one row of a small picture, in PAL", nick = "288p")]
    P288,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, glib::Enum)]
#[enum_type(name = "GstRasterchipConsole")]
enum ConsoleChoice {
    #[default]
    #[enum_value(name = "The standard's own lines, and no dot clock", nick = "plain")]
    Plain,
    #[enum_value(name = "A NES", nick = "nes")]
    Nes,
    #[enum_value(name = "A SNES", nick = "snes")]
    Snes,
    #[enum_value(name = "A Mega Drive", nick = "mega-drive")]
    MegaDrive,
}

impl From<ConsoleChoice> for Console {
    fn from(choice: ConsoleChoice) -> Self {
        [Self::Plain, Self::Nes, Self::Snes, Self::MegaDrive][choice as usize]
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Settings {
    console: ConsoleChoice,
    standard: StandardChoice,
    external_sync: bool,
    /// The index of a console's cable.
    cable: usize,
}

struct Stream {
    caps: gst::Caps,
    config: EncoderConfig,
    console: Option<Console>,
    timeline: Timeline,
    collector: Collector,
}

#[derive(Default)]
struct State {
    info: Option<gst_video::VideoInfo>,
    studio: Studio,
    stream: Option<Stream>,
}

pub struct AnalogEnc {
    pads: Pads,
    settings: Mutex<Settings>,
    properties: Mutex<Properties>,
    /// Only the streaming thread takes this.
    state: Mutex<State>,
}

fn src_caps(standards: &[Standard]) -> gst::Caps {
    standards.iter().copied().map(src_structure).collect()
}

/// The same for a console.
fn console_caps(standards: &[Standard]) -> gst::Caps {
    let mut caps = src_caps(standards);
    caps.make_mut().iter_mut().for_each(make_progressive);
    caps
}

/// Makes a structure that asks for NTSC or PAL ask for a console's form of it.
fn make_progressive(structure: &mut gst::StructureRef) {
    for (name, standard) in analog::PROGRESSIVE {
        if structure.get("standard") == Ok(standard.raster().name) {
            structure.set("standard", name);
        }
    }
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
    fn negotiate(&self, settings: Settings) -> Option<(gst::Caps, EncoderConfig, Option<Console>)> {
        let standards: &[_] = match settings.standard {
            StandardChoice::Auto => &Standard::RASTERS,
            StandardChoice::Ntsc | StandardChoice::I480 | StandardChoice::P240 => &[Standard::Ntsc],
            StandardChoice::Pal | StandardChoice::I576 | StandardChoice::P288 => &[Standard::Pal],
            StandardChoice::P480 => &[Standard::P480],
            StandardChoice::P576 => &[Standard::P576],
            StandardChoice::I480Doubled => &[Standard::I480Doubled],
            StandardChoice::I576Doubled => &[Standard::I576Doubled],
            StandardChoice::I1080 => &[Standard::I1080],
            StandardChoice::P720 => &[Standard::P720],
            StandardChoice::Svga => &[Standard::Svga],
        };
        let is_console = settings.console != ConsoleChoice::Plain
            || matches!(settings.standard, StandardChoice::P240 | StandardChoice::P288);
        let (mut theirs, mut ours) = (self.pads.src.peer_query_caps(None), gst::Caps::new_empty());
        if is_console {
            theirs.make_mut().iter_mut().for_each(make_progressive);
        } else {
            ours.merge(src_caps(standards));
        }
        if is_console || settings.standard == StandardChoice::Auto {
            let coloured: Vec<_> =
                Standard::ALL.into_iter().filter(|it| standards.contains(it)).collect();
            ours.merge(console_caps(&coloured));
        }
        if settings.cable > 0 {
            ours = ours.intersect_with_mode(
                &gst::Caps::from(analog::structure(encoder::CABLE_SIGNALS[settings.cable])),
                gst::CapsIntersectMode::First,
            );
        }
        let mut caps = theirs.intersect_with_mode(&ours, gst::CapsIntersectMode::First);
        let structure = caps.make_mut().structure_mut(0)?;
        if settings.external_sync {
            structure.set("external-sync", true);
        }
        caps.fixate();

        let config = analog::encoder_config(&caps)?;
        let is_progressive =
            caps.structure(0)?.get("standard") != Ok(config.standard.raster().name);
        let console = is_progressive.then(|| Console::from(settings.console));
        let rate = console.map(|it| it.raster(config.standard).field_rate);
        Some((analog::with_field_rate(caps, rate), config, console))
    }

    /// Says why no caps could be agreed on.
    fn refuse(&self, settings: Settings) -> gst::FlowError {
        use StandardChoice::*;
        let has_colour = matches!(settings.standard, Auto | Ntsc | Pal | I480 | I576 | P240 | P288);
        if settings.console == ConsoleChoice::Plain || has_colour {
            return self.pads.refuse(&self.src_caps());
        }
        self.pads.fail(gst::error_msg!(
            gst::LibraryError::Settings,
            ("A console makes only 240p and 288p; leave standard at auto")
        ))
    }

    fn push_field(&self, State { studio, stream, .. }: &mut State, due: &Due) -> Flow {
        let pads = &self.pads;
        pads.sync_properties(Some(due.pts));
        let (values, refusal) = self.properties.lock().unwrap().take(due.time_s);
        pads.report(refusal)?;
        let (caps, config, console) = match pads.unless_reconfigured(stream.as_ref()) {
            Some(it) => (it.caps.clone(), it.config, it.console),
            None => {
                let settings = *self.settings.lock().unwrap();
                self.negotiate(settings).ok_or_else(|| self.refuse(settings))?
            }
        };
        let first_s = studio.prepare(due, config, console);
        let kept =
            stream.take().filter(|_| first_s.is_none()).map(|it| (it.timeline, it.collector));
        let (timeline, collector) =
            kept.unwrap_or_else(|| (Timeline::new(config.format.rate), Collector::default()));
        let Stream { caps, timeline, collector, .. } =
            stream.insert(Stream { caps, config, console, timeline, collector });

        timeline.align(collector.sent, Some(timeline::moved(due.pts, first_s.unwrap_or(0.0))));
        let values = values.at(due.time_s.unwrap_or(0.0));
        studio.follow(pads, (due, config), values, true);
        studio.encode(due, &mut |run| collector.push(run)).map_err(|error| pads.fail(error))?;
        collector.take(timeline).map_or(Ok(gst::FlowSuccess::Ok), |field| pads.push(caps, field))
    }

    fn push_due(&self, state: &mut State) -> Flow {
        while let Some(due) = state.studio.take_due(&self.pads) {
            self.push_field(state, &due)?;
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
        let mut src = src_caps(&Standard::RASTERS);
        src.merge(console_caps(&Standard::ALL));
        filter::templates(&video::encoder_caps(), &src)
    }

    fn properties((): ()) -> Vec<glib::ParamSpec> {
        let own = [
            glib::ParamSpecEnum::builder::<StandardChoice>("standard")
                .nick("Standard")
                .blurb("The standard to encode")
                .controllable()
                .mutable_playing()
                .build(),
            glib::ParamSpecEnum::builder::<ConsoleChoice>("console")
                .nick("Console")
                .blurb("Whose dot clock and line length to use. A console makes NTSC 240p, and PAL 288p")
                .mutable_playing()
                .build(),
            glib::ParamSpecBoolean::builder("external-sync")
                .nick("External sync")
                .blurb("Add planes for a vertical drive and a field flag")
                .controllable()
                .mutable_playing()
                .build(),
            properties::spec("", CABLE, "What a console's signal leaves by. With composite, downstream may ask for any"),
        ];
        own.into_iter().chain(properties::specs("", encoder::CONTROLS)).collect()
    }

    fn new((): (), pads: Pads) -> Self {
        let properties = Mutex::new(Properties::new(Values::usual(encoder::CONTROLS)));
        Self { pads, settings: Mutex::default(), properties, state: Mutex::default() }
    }

    fn pads(&self) -> &Pads {
        &self.pads
    }

    fn property(&self, spec: &glib::ParamSpec) -> glib::Value {
        let settings = self.settings.lock().unwrap();
        match spec.name() {
            "standard" => settings.standard.to_value(),
            "console" => settings.console.to_value(),
            "external-sync" => settings.external_sync.to_value(),
            "cable" => properties::to_property(spec, CABLE, &Value::Whole(settings.cable as u64)),
            _ => self.properties.lock().unwrap().get(spec),
        }
    }

    fn set_property(&self, name: &str, value: &glib::Value) {
        let mut settings = self.settings.lock().unwrap();
        let before = *settings;
        match name {
            "standard" => settings.standard = value.get().expect("type checked upstream"),
            "console" => settings.console = value.get().expect("type checked upstream"),
            "external-sync" => settings.external_sync = value.get().expect("type checked upstream"),
            "cable" => {
                settings.cable =
                    properties::from_property(CABLE, value).map_or(0, |it| it.whole() as usize)
            }
            _ => self.properties.lock().unwrap().set(name, value),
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
        self.state.lock().unwrap().studio.cadence.take_tags(&self.pads, event)
    }

    fn process(&self, buffer: gst::Buffer) -> Flow {
        let state = &mut *self.state.lock().unwrap();
        let info = state.info.as_ref().ok_or(gst::FlowError::NotNegotiated)?;
        state
            .studio
            .cadence
            .push(&self.pads, buffer, info)
            .map_err(|error| self.pads.fail(error))?;
        self.push_due(state)
    }

    fn drain(&self) -> Flow {
        let state = &mut *self.state.lock().unwrap();
        state.studio.cadence.finish();
        let mut flow = self.push_due(state);
        if let Some(due) = state.studio.run_out(&self.pads) {
            flow = flow.and(self.push_field(state, &due));
        }
        state.studio.cadence.restart();
        flow
    }

    fn flush(&self) {
        let mut state = self.state.lock().unwrap();
        state.studio.restart();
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
