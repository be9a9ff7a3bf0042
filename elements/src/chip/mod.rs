//! The one element that serves every stage of every chip, and every whole chip.

mod actions;
mod class;
mod osd;
mod properties;
mod stream;

use std::sync::Mutex;

use gst::glib;
use gst::prelude::*;
use rasterchip_models::dsp::Kernels;
use rasterchip_models::registers::{Field, Settings, Stage};
use rasterchip_models::signal::{Encoder, EncoderConfig, Format, Signal, Sink, Standard};

use self::actions::BitOrder;
pub use self::class::Class;
use self::osd::Osd;
use self::stream::{Ready, Stream};
use crate::filter::{self, Filter, Flow, Host, Pads};
use crate::sound::SoundInput;
use crate::video::{self, Cadence, Scaling};
use crate::{analog, meta, side_pad};

/// Declares `CHIPS`, and `chip_types`, which gives the name and type of each one's elements.
macro_rules! chips {
    ($($part:ident $camel:literal $(+ $suffix:literal $camel_suffix:literal $stage:ident)?,)*) => {
        /// Every chip that has elements.
        pub static CHIPS: &[&rasterchip_models::chips::Chip] = &[$(&rasterchip_models::chips::$part::CHIP),*];

        fn chip_types() -> Vec<(String, glib::Type)> {
            use rasterchip_models::registers::Stage;
            vec![$(
                $crate::chip::chips!(@element $part $camel "" "" None),
                $($crate::chip::chips!(@element $part $camel $suffix $camel_suffix Some(Stage::$stage)),)?
                $crate::chip::chips!(@element $part $camel "dec" "Dec" Some(Stage::Decoder)),
                $crate::chip::chips!(@element $part $camel "drv" "Drv" Some(Stage::Driver)),
                $crate::chip::chips!(@element $part $camel "tg" "Tg" Some(Stage::Timing)),
            )*]
        }
    };
    (@element $part:ident $camel:literal $suffix:literal $camel_suffix:literal $stage:expr) => {(
        concat!(stringify!($part), $suffix).to_owned(),
        $crate::filter::filter_type!(
            concat!("GstRasterchip", $camel, $camel_suffix),
            $crate::chip::ChipFilter,
            $crate::chip::Class { chip: &rasterchip_models::chips::$part::CHIP, stage: $stage }
        ),
    )};
}
pub(crate) use chips;

#[derive(Clone)]
struct Controls {
    settings: Settings,
    post_messages: bool,
    scaling: Scaling,
    bit_order: BitOrder,
    /// One for each of the chip's on-screen inputs.
    overlays: Vec<Option<Osd>>,
    sound: Option<SoundInput>,
    /// The chip's switches that have been set, and so no longer follow the input.
    chosen: Vec<&'static str>,
    /// The volts on its metered pins, after the last input.
    meters: Vec<f64>,
    /// The chip's status byte, after the last input.
    status: u8,
    /// Why the last `registers` string was refused, until a stream has been told.
    refusal: Option<String>,
}

impl Controls {
    /// Makes a change, and notes the switches that it sets, even to the value that they had.
    fn write(&mut self, switches: &[Field], change: impl Fn(&mut Settings)) {
        let mut flipped = self.settings.clone();
        switches.iter().for_each(|switch| flipped.set(switch, !flipped.get(switch)));
        change(&mut flipped);
        change(&mut self.settings);
        let set = switches.iter().filter(|switch| flipped.get(switch) == self.settings.get(switch));
        self.chosen = set.map(|switch| switch.name).chain(self.chosen.iter().copied()).collect();
        self.chosen.sort_unstable();
        self.chosen.dedup();
    }
}

#[derive(Clone)]
enum Input {
    /// A signal, and the standard that its caps name.
    Signal(Format, Option<Standard>),
    Video(gst_video::VideoInfo),
}

#[derive(Default)]
struct State {
    input: Option<Input>,
    segment: gst::FormattedSegment<gst::ClockTime>,
    cadence: Cadence,
    encoder: Option<Encoder>,
    stream: Option<Stream>,
}

pub struct ChipFilter {
    class: Class,
    pads: Pads,
    controls: Mutex<Controls>,
    state: Mutex<State>,
}

impl ChipFilter {
    /// Changes the settings, notifies the properties that follow, and tells an encoder upstream
    /// if another signal is now expected. `GObject` itself notifies `written`.
    fn change(&self, written: &str, change: impl FnOnce(&mut Controls)) {
        let (before, after) = {
            let mut controls = self.controls.lock().unwrap();
            let before = controls.settings.clone();
            change(&mut controls);
            (before, controls.settings.clone())
        };
        if before == after {
            return;
        }
        let (chip, element) = (self.class.chip, self.pads.element());
        let fields =
            chip.map.fields.iter().filter(|field| {
                self.class.has(field.stage) && before.get(field) != after.get(field)
            });
        let mut changed: Vec<_> = fields.map(|field| field.name).collect();
        changed.extend((!changed.is_empty()).then_some("registers"));
        changed.into_iter().filter(|&name| name != written).for_each(|name| element.notify(name));
        if (chip.source)(&before) != (chip.source)(&after) {
            self.pads.sink.push_event(gst::event::Reconfigure::new());
        }
    }

    /// Brings controlled properties up to `pts`, and returns the controls.
    fn controls_at(&self, pts: Option<gst::ClockTime>) -> Result<Controls, gst::FlowError> {
        self.pads.sync_properties(pts);
        let mut controls = self.controls.lock().unwrap();
        let Some(refusal) = controls.refusal.take() else { return Ok(controls.clone()) };
        drop(controls);
        Err(self.pads.fail(gst::error_msg!(gst::LibraryError::Settings, ("registers: {refusal}"))))
    }

    /// Runs the samples that `feed` gives, which are in `format`, begin at `pts`, and last no longer
    /// than `seconds`.
    fn run(
        &self,
        controls: &Controls,
        format: Format,
        (pts, seconds): (Option<gst::ClockTime>, f64),
        feed: impl FnOnce(Sink) -> Result<(), gst::ErrorMessage>,
    ) -> Result<Ready, gst::FlowError> {
        let running_time = self.state.lock().unwrap().segment.to_running_time(pts);
        let shown = |osd: &Option<Osd>| osd.as_ref()?.overlay_at(running_time.unwrap_or_default());
        let overlays: Vec<_> = controls.overlays.iter().map(shown).collect();

        let mut state = self.state.lock().unwrap();
        let fields = state.stream.as_ref().map_or(0, Stream::fields);
        let mut ready = state
            .stream
            .take_if(|stream| stream.format != format)
            .map(Stream::finish)
            .unwrap_or_default();
        let segment = state.segment.clone();
        let mut stream = state
            .stream
            .take()
            .unwrap_or_else(|| Stream::new(self.class, format, &controls.settings, fields));
        // Sound may have to be waited for.
        drop(state);
        stream.prepare(pts, &controls.settings, &overlays);
        if self.class.has(Stage::If) {
            stream.prepare_sound(controls.sound.as_ref(), seconds, &segment);
        }
        let fed = feed(&mut |planes| stream.process(planes));
        ready.append(&mut stream.take_ready());
        let (status, meters) = stream.readings();
        self.state.lock().unwrap().stream = Some(stream);
        self.controls.lock().unwrap().meters = meters;
        self.set_status(status);
        fed.map(|()| ready).map_err(|error| self.pads.fail(error))
    }

    fn set_status(&self, status: u8) {
        let changed = status ^ std::mem::replace(&mut self.controls.lock().unwrap().status, status);
        for bit in self.class.chip.map.status.iter().filter(|bit| changed & bit.mask != 0) {
            self.pads.element().notify(bit.name);
        }
    }

    fn push(&self, ready: Ready) -> Flow {
        let post_messages = self.controls.lock().unwrap().post_messages;
        for (caps, buffer) in ready {
            let Some(caps) = caps else {
                self.pads.push_sound(buffer)?;
                continue;
            };
            if let Some(structure) = post_messages.then(|| meta::timing_message(&buffer)).flatten()
            {
                let element = self.pads.element();
                // An element with no bus has nobody to tell.
                let _ = element
                    .post_message(gst::message::Element::builder(structure).src(&element).build());
            }
            self.pads.push(&caps, buffer)?;
        }
        Ok(gst::FlowSuccess::Ok)
    }

    fn process_signal(
        &self,
        buffer: &gst::Buffer,
        format: Format,
        standard: Option<Standard>,
    ) -> Flow {
        let mut controls = self.controls_at(buffer.pts())?;
        standard.inspect(|&standard| (self.class.chip.adapt)(&mut controls.settings, standard));
        if let Some(upstream) = meta::settings(buffer, self.class.chip) {
            controls.settings.inherit(&upstream, self.class.first().stage);
        }
        let seconds = analog::seconds(buffer, format);
        self.push(self.run(&controls, format, (buffer.pts(), seconds), |sink| {
            analog::read_planes(buffer, format, sink)
        })?)
    }

    fn process_video(&self, buffer: gst::Buffer, info: &gst_video::VideoInfo) -> Flow {
        self.state.lock().unwrap().cadence.push(buffer, info);
        loop {
            let Some((frame, pts)) = self.state.lock().unwrap().cadence.due() else {
                return Ok(gst::FlowSuccess::Ok);
            };
            let mut controls = self.controls_at(Some(pts))?;
            (self.class.chip.adapt)(
                &mut controls.settings,
                Standard::for_height(frame.info.height() as usize),
            );
            let config = EncoderConfig {
                scaling: controls.scaling.into(),
                ..(self.class.chip.source)(&controls.settings)
            };
            let kept = self.state.lock().unwrap().encoder.take();
            let mut encoder = kept.unwrap_or_else(|| Encoder::new(Kernels::detect(), config));
            encoder.reconfigure(config);

            let encode = |sink: Sink| {
                video::read_picture(&frame.buffer, &frame.info, |picture| {
                    encoder.encode_field(picture, sink)
                })
            };
            let ready = self.run(
                &controls,
                config.format,
                (Some(pts), 1.01 / config.standard.raster().field_hz()),
                encode,
            )?;
            {
                let mut state = self.state.lock().unwrap();
                state.cadence.advance(config.standard.raster().field_hz());
                state.encoder = Some(encoder);
            }
            self.push(ready)?;
        }
    }

    fn set_picture_ended(&self, ended: bool) {
        let controls = self.controls.lock().unwrap();
        controls.overlays.iter().flatten().for_each(|osd| osd.set_main_ended(ended));
        controls.sound.iter().for_each(|sound| sound.set_main_ended(ended));
    }

    /// Throws the switches that nobody has set, as a set's microcontroller would for an input.
    fn follow(&self, input: &Input) {
        let tuned =
            matches!(input, Input::Signal(Format { signal: Signal::If | Signal::Detected, .. }, _));
        self.change("", |Controls { settings, chosen, .. }| {
            let free =
                self.class.chip.switches.iter().filter(|switch| !chosen.contains(&switch.name));
            free.for_each(|switch| settings.set(switch, (!tuned).into()));
        });
    }
}

impl Filter for ChipFilter {
    type Class = Class;

    fn metadata(class: Class) -> gst::subclass::ElementMetadata {
        class.metadata()
    }

    fn pad_templates(class: Class) -> Vec<gst::PadTemplate> {
        class.pad_templates()
    }

    fn properties(class: Class) -> Vec<glib::ParamSpec> {
        class.properties()
    }

    fn signals<H: Host<Filter = Self>>() -> Vec<glib::subclass::Signal> {
        actions::signals::<H>()
    }

    fn new(class: Class, pads: Pads) -> Self {
        let controls = Controls {
            settings: Settings::new(class.chip.map),
            post_messages: false,
            scaling: Scaling::default(),
            bit_order: BitOrder::default(),
            overlays: vec![None; class.chip.overlays.len()],
            sound: None,
            chosen: Vec::new(),
            meters: Vec::new(),
            status: 0,
            refusal: None,
        };
        Self { class, pads, controls: Mutex::new(controls), state: Mutex::default() }
    }

    fn pads(&self) -> &Pads {
        &self.pads
    }

    fn property(&self, name: &str) -> glib::Value {
        let controls = self.controls.lock().unwrap();
        if let Some(bit) = self.class.chip.map.status.iter().find(|bit| bit.name == name) {
            return (controls.status & bit.mask != 0).to_value();
        }
        if let Some(index) = self.class.chip.map.meters.iter().position(|meter| meter.name == name)
        {
            return controls.meters.get(index).unwrap_or(&0.0).to_value();
        }
        match name {
            "registers" => controls.settings.to_pairs().to_value(),
            "post-messages" => controls.post_messages.to_value(),
            "scaling" => controls.scaling.to_value(),
            "bit-order" => controls.bit_order.to_value(),
            _ => properties::get(self.class.chip, &controls.settings, name)
                .expect("the property came from the table"),
        }
    }

    fn set_property(&self, name: &str, value: &glib::Value) {
        let (mut refusal, switches) = (None, self.class.chip.switches);
        self.change(name, |controls| match name {
            "registers" => {
                let pairs: Option<&str> = value.get().expect("type checked upstream");
                let write =
                    |settings: &mut Settings| settings.write_pairs(pairs.unwrap_or_default());
                refusal =
                    write(&mut controls.settings.clone()).err().map(|error| error.to_string());
                controls.write(switches, |settings| _ = write(settings));
                // A stream that has yet to start fails, so that a typing error is not missed.
                let before_start = refusal.clone().filter(|_| !self.pads.src.has_current_caps());
                controls.refusal = controls.refusal.take().or(before_start);
            }
            "post-messages" => controls.post_messages = value.get().expect("type checked upstream"),
            "scaling" => controls.scaling = value.get().expect("type checked upstream"),
            "bit-order" => controls.bit_order = value.get().expect("type checked upstream"),
            _ => controls.write(switches, |settings| properties::set(settings, name, value)),
        });
        if let Some(refusal) = refusal.filter(|_| self.pads.src.has_current_caps()) {
            gst::element_warning!(
                self.pads.element(),
                gst::LibraryError::Settings,
                ("registers: {refusal}")
            );
        }
    }

    /// Lists what the registers expect first, for an encoder to follow. Any other signal is
    /// taken too, as it would be by the real pins.
    fn sink_caps(&self) -> gst::Caps {
        let expected = (self.class.chip.source)(&self.controls.lock().unwrap().settings);
        let aspect = if self.class.has(Stage::Timing) {
            Some(gst::Fraction::new(expected.aspect.0 as i32, expected.aspect.1 as i32))
        } else {
            self.pads
                .src
                .peer_query_caps(None)
                .structure(0)
                .and_then(|structure| structure.get("aspect").ok())
        };
        let mut caps = self.class.preferred_caps(expected, aspect);
        caps.merge(self.pads.sink.pad_template_caps());
        caps
    }

    fn set_caps(&self, caps: &gst::Caps) -> bool {
        let standard =
            caps.structure(0).and_then(|fields| Standard::from_name(fields.get("standard").ok()?));
        let signal = analog::from_caps(caps).map(|format| Input::Signal(format, standard));
        let input = signal.or_else(|| gst_video::VideoInfo::from_caps(caps).ok().map(Input::Video));
        input.iter().for_each(|input| self.follow(input));
        self.state.lock().unwrap().input.clone_from(&input);
        input.is_some()
    }

    fn set_segment(&self, event: gst::Event) -> gst::Event {
        let mut state = self.state.lock().unwrap();
        (state.segment, state.cadence) = (filter::time_segment(&event), Cadence::default());
        event
    }

    fn process(&self, buffer: gst::Buffer) -> Flow {
        let input = self.state.lock().unwrap().input.clone();
        match input.ok_or(gst::FlowError::NotNegotiated)? {
            Input::Signal(format, standard) => self.process_signal(&buffer, format, standard),
            Input::Video(info) => self.process_video(buffer, &info),
        }
    }

    fn drain(&self) -> Flow {
        self.set_picture_ended(true);
        let stream = self.state.lock().unwrap().stream.take();
        self.push(stream.map(Stream::finish).unwrap_or_default())
    }

    fn flush(&self) {
        self.set_picture_ended(false);
        let mut state = self.state.lock().unwrap();
        *state = State { input: state.input.take(), ..State::default() };
    }

    /// A field leaves when its last row has been written. The other stages look a few lines ahead.
    fn latency(&self) -> gst::ClockTime {
        if self.class.has(Stage::Timing) {
            gst::ClockTime::from_mseconds(20)
        } else {
            gst::ClockTime::from_useconds(200)
        }
    }

    fn request_pad(&self, template: &gst::PadTemplate) -> Option<gst::Pad> {
        let (element, name) = (self.pads.element(), template.name_template());
        let Some(input) = self.class.chip.overlays.iter().position(|&known| known == name) else {
            let sound = SoundInput::request(&element, template)?;
            return Some(self.controls.lock().unwrap().sound.insert(sound).pad.clone());
        };
        let osd = Osd::request(&element, template)?;
        Some(self.controls.lock().unwrap().overlays[input].insert(osd).pad.clone())
    }

    fn release_pad(&self, pad: &gst::Pad) {
        {
            let controls = &mut *self.controls.lock().unwrap();
            controls
                .overlays
                .iter_mut()
                .for_each(|overlay| _ = overlay.take_if(|osd| osd.pad == *pad));
            controls.sound.take_if(|sound| sound.pad == *pad);
        }
        side_pad::release(&self.pads.element(), pad);
    }
}
