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
use rasterchip_models::registers::{Settings, Stage};
use rasterchip_models::signal::{Encoder, EncoderConfig, Format, Sink, Standard};

use self::actions::BitOrder;
pub use self::class::Class;
use self::osd::Osd;
use self::stream::{Ready, Stream};
use crate::filter::{Filter, Flow, Host, Pads};
use crate::video::{self, Cadence, Scaling};
use crate::{analog, meta};

/// Declares `CHIPS`, and `chip_types`, which gives the name and type of each one's elements.
macro_rules! chips {
    ($($part:ident $camel:literal,)*) => {
        /// Every chip that has elements.
        pub static CHIPS: &[&rasterchip_models::chips::Chip] = &[$(&rasterchip_models::chips::$part::CHIP),*];

        fn chip_types() -> Vec<(String, glib::Type)> {
            use rasterchip_models::registers::Stage;
            vec![$(
                $crate::chip::chips!(@element $part $camel "" "" None),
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
    /// The chip's status byte, after the last input.
    status: u8,
    /// Why the last `registers` string was refused, until a stream has been told.
    refusal: Option<String>,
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
        let stream_time = self.state.lock().unwrap().segment.to_stream_time(pts);
        if let Some(time) = stream_time {
            // This fails for a control source with no value yet, which leaves its property alone.
            let _ = self.pads.element().sync_values(time);
        }
        let mut controls = self.controls.lock().unwrap();
        let Some(refusal) = controls.refusal.take() else { return Ok(controls.clone()) };
        drop(controls);
        Err(self.pads.fail(gst::error_msg!(gst::LibraryError::Settings, ("registers: {refusal}"))))
    }

    /// Runs the samples that `feed` gives, which are in `format` and begin at `pts`.
    fn run(
        &self,
        controls: &Controls,
        format: Format,
        pts: Option<gst::ClockTime>,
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
        let stream = state
            .stream
            .get_or_insert_with(|| Stream::new(self.class, format, &controls.settings, fields));
        stream.prepare(pts, &controls.settings, &overlays);
        let fed = feed(&mut |planes| stream.process(planes));
        ready.append(&mut stream.take_ready());
        let status = stream.status();
        drop(state);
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
        self.push(self.run(&controls, format, buffer.pts(), |sink| {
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
            let ready = self.run(&controls, config.format, Some(pts), encode)?;
            {
                let mut state = self.state.lock().unwrap();
                state.cadence.advance(config.standard.raster().field_hz());
                state.encoder = Some(encoder);
            }
            self.push(ready)?;
        }
    }

    fn set_picture_ended(&self, ended: bool) {
        self.controls
            .lock()
            .unwrap()
            .overlays
            .iter()
            .flatten()
            .for_each(|osd| osd.set_picture_ended(ended));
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
        let mut refusal = None;
        self.change(name, |controls| match name {
            "registers" => {
                let pairs: Option<&str> = value.get().expect("type checked upstream");
                refusal = controls
                    .settings
                    .write_pairs(pairs.unwrap_or_default())
                    .err()
                    .map(|error| error.to_string());
                // A stream that has yet to start fails, so that a typing error is not missed.
                let before_start = refusal.clone().filter(|_| !self.pads.src.has_current_caps());
                controls.refusal = controls.refusal.take().or(before_start);
            }
            "post-messages" => controls.post_messages = value.get().expect("type checked upstream"),
            "scaling" => controls.scaling = value.get().expect("type checked upstream"),
            "bit-order" => controls.bit_order = value.get().expect("type checked upstream"),
            _ => properties::set(&mut controls.settings, name, value),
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
        let mut state = self.state.lock().unwrap();
        state.input =
            signal.or_else(|| gst_video::VideoInfo::from_caps(caps).ok().map(Input::Video));
        state.input.is_some()
    }

    fn set_segment(&self, event: gst::Event) -> gst::Event {
        if let gst::EventView::Segment(segment) = event.view() {
            let mut state = self.state.lock().unwrap();
            state.segment = segment.segment().downcast_ref().cloned().unwrap_or_default();
            state.cadence = Cadence::default();
        }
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
        let (osd, name) = (Osd::new(template), template.name_template());
        let input = self.class.chip.overlays.iter().position(|&known| known == name)?;
        let element = self.pads.element();
        element.static_pad(name).is_none().then(|| element.add_pad(&osd.pad).ok())??;
        Some(self.controls.lock().unwrap().overlays[input].insert(osd).pad.clone())
    }

    fn release_pad(&self, pad: &gst::Pad) {
        for overlay in &mut self.controls.lock().unwrap().overlays {
            overlay.take_if(|osd| osd.pad == *pad);
        }
        if let Err(error) = pad.set_active(false).and_then(|()| self.pads.element().remove_pad(pad))
        {
            gst::warning!(crate::CAT, obj = pad, "Cannot release the pad: {error}");
        }
    }
}
