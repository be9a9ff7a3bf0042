//! The one element that serves every stage of every chip, and every whole chip.

mod actions;
mod class;
mod controls;
mod osd;
pub mod presets;
mod probing;
mod schedule;
mod stream;
mod work;

use std::sync::{Mutex, MutexGuard};

use gst::prelude::*;
use rasterchip_models::registers::Stage;
use rasterchip_models::signal::{Format, Signal};

pub use self::class::Class;
use self::controls::Controls;
use self::osd::Osd;
use self::work::{Input, Work};
use crate::filter::{Filter, Flow, Host, Pads};
use crate::frames::video;
use crate::streams::{analog, panel_video, pin};

/// Declares `chip_types`, which gives the name and type of each chip's elements.
macro_rules! chips {
    ($($part:ident $camel:literal $(+ $suffix:literal $camel_suffix:literal $stage:ident)?,)*) => {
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

/// Its state has two parts, and each has one way in: [`Self::change`] and [`Self::work`].
pub struct ChipFilter {
    class: Class,
    pads: Pads,
    controls: Mutex<Controls>,
    work: Mutex<Work>,
}

impl ChipFilter {
    /// The streaming thread holds this for the whole of each buffer or event.
    fn work(&self) -> MutexGuard<'_, Work> {
        self.work.lock().unwrap()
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

    fn signals<H: Host<Filter = Self>>(class: Class) -> Vec<glib::subclass::Signal> {
        actions::signals::<H>(class.chip.bus)
    }

    fn new(class: Class, pads: Pads) -> Self {
        let controls = Mutex::new(Controls::new(class.chip));
        Self { class, pads, controls, work: Mutex::default() }
    }

    fn pads(&self) -> &Pads {
        &self.pads
    }

    fn property(&self, spec: &glib::ParamSpec) -> glib::Value {
        self.with(|controls| controls.get(spec))
    }

    fn set_property(&self, name: &str, value: &glib::Value) {
        self.set_control(name, value);
    }

    /// Lists what the registers expect first, for an encoder to follow. Any other signal is
    /// taken too, as it would be by the real pins.
    fn sink_caps(&self) -> gst::Caps {
        let expected = self.with(|controls| (self.class.chip.source)(controls.settings()));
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
        let format = analog::from_caps(caps);
        let is_tuned = matches!(format, Some(Format { signal: Signal::If | Signal::Detected, .. }));
        self.with(|controls| controls.follow(is_tuned));
        let signal = format.map(|format| Input::Signal(format, caps.clone()));
        let input = signal.or_else(|| video::describe(caps).ok().map(Input::Video));
        self.work().input.clone_from(&input);
        input.is_some()
    }

    fn set_tags(&self, event: gst::Event) -> gst::Event {
        self.work().studio.cadence.take_tags(&self.pads, event)
    }

    fn process(&self, buffer: gst::Buffer) -> Flow {
        self.work().process(self, buffer)
    }

    fn drain(&self) -> Flow {
        self.work().drain(self)
    }

    fn set_ended(&self, ended: bool) {
        self.with(|it| it.overlays.iter().flatten().for_each(|osd| osd.set_main_ended(ended)));
    }

    fn flush(&self) {
        self.with(|controls| controls.schedule.rewind());
        self.work().flush();
    }

    fn stop(&self) {
        self.flush();
        *self.work() = Work::default();
    }

    fn idle_caps(&self) -> gst::Caps {
        if !self.class.has(Stage::Timing) {
            return self.src_caps();
        }
        panel_video::to_caps(self.with(|controls| (self.class.chip.screen)(controls.settings())))
    }

    fn advice(&self) -> [&'static str; 2] {
        self.class.advice()
    }

    /// A field leaves by the time that the next one's vertical sync has been found. The other
    /// stages look a few lines ahead.
    fn latency(&self) -> gst::ClockTime {
        if !self.class.has(Stage::Timing) {
            return gst::ClockTime::from_useconds(200);
        }
        let caps = self.pads.src.current_caps().unwrap_or_else(|| self.idle_caps());
        let rate =
            caps.structure(0).and_then(|fields| fields.get::<gst::Fraction>("framerate").ok());
        let field = rate.and_then(|rate| {
            gst::ClockTime::SECOND.mul_div_ceil(rate.denom() as u64, rate.numer() as u64)
        });
        field.unwrap_or_default() + gst::ClockTime::from_mseconds(2)
    }

    fn request_pad(&self, template: &gst::PadTemplate) -> Option<gst::Pad> {
        if template.name_template() == pin::OUTPUT {
            return self.pads.request_probe(template);
        }
        let input =
            self.class.chip.overlays.iter().position(|&it| it == template.name_template())?;
        let osd = Osd::request(&self.pads.element(), template)?;
        Some(self.with(|controls| controls.overlays[input].insert(osd).pad.clone()))
    }

    fn release_pad(&self, pad: &gst::Pad) {
        self.with(|it| {
            it.overlays.iter_mut().for_each(|osd| _ = osd.take_if(|osd| osd.pad == *pad))
        });
    }
}
