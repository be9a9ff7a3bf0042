//! `analogparse`: a headerless capture in, composite video in volts or a television channel out.

use std::sync::Mutex;

use gst::glib;
use gst::prelude::*;
use rasterchip_models::dsp::Kernels;
use rasterchip_models::signal::{Capture, Format, IfLayout, RATES, SampleFormat, Signal, Sink};

use crate::analog::{self, Collector};
use crate::filter::{self, Filter, Flow, Pads, filter_type};
use crate::timeline::Timeline;

const DEFAULT_RATE: u32 = 13_500_000;

pub fn element_type() -> glib::Type {
    filter_type!("GstRasterchipAnalogParse", AnalogParse, ())
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, glib::Enum)]
#[enum_type(name = "GstRasterchipSampleFormat")]
enum FormatChoice {
    #[enum_value(name = "Unsigned 8-bit", nick = "u8")]
    U8,
    #[enum_value(name = "Signed 8-bit", nick = "s8")]
    S8,
    #[enum_value(name = "Unsigned 16-bit, little-endian", nick = "u16le")]
    U16Le,
    #[default]
    #[enum_value(name = "Signed 16-bit, little-endian", nick = "s16le")]
    S16Le,
    #[enum_value(name = "32-bit float, little-endian", nick = "f32le")]
    F32Le,
    #[enum_value(name = "Complex, unsigned 8-bit", nick = "cu8")]
    Cu8,
    #[enum_value(name = "Complex, signed 8-bit", nick = "cs8")]
    Cs8,
    #[enum_value(name = "Complex, signed 16-bit, little-endian", nick = "cs16le")]
    Cs16Le,
    #[enum_value(name = "Complex, 32-bit float, little-endian", nick = "cf32le")]
    Cf32Le,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, glib::Enum)]
#[enum_type(name = "GstRasterchipCapturedSignal")]
enum SignalChoice {
    #[default]
    #[enum_value(name = "Composite video, unless the samples are complex", nick = "composite")]
    Composite,
    #[enum_value(name = "A television channel", nick = "if")]
    If,
}

impl From<FormatChoice> for SampleFormat {
    fn from(choice: FormatChoice) -> Self {
        match choice {
            FormatChoice::U8 => Self::U8,
            FormatChoice::S8 => Self::S8,
            FormatChoice::U16Le => Self::U16Le,
            FormatChoice::S16Le => Self::S16Le,
            FormatChoice::F32Le => Self::F32Le,
            FormatChoice::Cu8 => Self::Cu8,
            FormatChoice::Cs8 => Self::Cs8,
            FormatChoice::Cs16Le => Self::Cs16Le,
            FormatChoice::Cf32Le => Self::Cf32Le,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Settings {
    signal: SignalChoice,
    format: FormatChoice,
    rate: u32,
    layout: IfLayout,
}

impl Settings {
    fn signal(self) -> Signal {
        let is_channel =
            self.signal == SignalChoice::If || SampleFormat::from(self.format).is_complex();
        if is_channel { Signal::If } else { Signal::Composite }
    }

    fn start(self, pts: Option<gst::ClockTime>) -> Result<Stream, gst::ErrorMessage> {
        let (format, rate) = (SampleFormat::from(self.format), self.rate);
        let capture = match self.signal() {
            Signal::If if !format.is_complex() && !self.layout.fits_real_samples(rate) => {
                let carrier_hz = self.layout.carrier_hz;
                return Err(gst::error_msg!(
                    gst::LibraryError::Settings,
                    ("With its vision carrier at {carrier_hz} Hz, a channel overlaps its own image in real samples at {rate} a second: \
                      check carrier, invert-spectrum and rate, or choose a complex format for I/Q")
                ));
            }
            Signal::Composite if self.layout != IfLayout::default() => {
                return Err(gst::error_msg!(
                    gst::LibraryError::Settings,
                    ("carrier and invert-spectrum need signal=if")
                ));
            }
            Signal::If => Capture::of_channel(Kernels::detect(), format, rate, self.layout),
            _ => Capture::new(format, rate),
        };
        let mut timeline = Timeline::new(rate);
        timeline.align(0, pts);
        Ok(Stream {
            caps: analog::to_caps(Format::new(self.signal(), rate)),
            capture,
            timeline,
            collector: Collector::default(),
        })
    }
}

struct Stream {
    caps: gst::Caps,
    capture: Capture,
    timeline: Timeline,
    collector: Collector,
}

pub struct AnalogParse {
    pads: Pads,
    settings: Mutex<Settings>,
    stream: Mutex<Option<Stream>>,
}

impl AnalogParse {
    /// Lets `feed` work the converter, and pushes the blocks that come of it.
    fn convert(&self, pts: Option<gst::ClockTime>, feed: impl FnOnce(&mut Capture, Sink)) -> Flow {
        let mut guard = self.stream.lock().unwrap();
        let settings = *self.settings.lock().unwrap();
        let stream = guard
            .take()
            .map_or_else(|| settings.start(pts), Ok)
            .map_err(|error| self.pads.fail(error))?;
        let Stream { caps, capture, timeline, collector } = guard.insert(stream);
        let (caps, mut blocks) = (caps.clone(), Vec::new());
        feed(capture, &mut |planes| {
            collector.push(planes);
            blocks.extend(collector.take(timeline));
        });
        drop(guard);
        blocks.into_iter().try_fold(gst::FlowSuccess::Ok, |_, block| self.pads.push(&caps, block))
    }
}

impl Filter for AnalogParse {
    type Class = ();

    fn metadata((): ()) -> gst::subclass::ElementMetadata {
        gst::subclass::ElementMetadata::new(
            "Analog video parser",
            "Codec/Parser/Video",
            "Reads raw samples of composite video or of a television channel, and finds their levels",
            crate::AUTHOR,
        )
    }

    fn pad_templates((): ()) -> Vec<gst::PadTemplate> {
        filter::templates(
            &gst::Caps::new_any(),
            &analog::structure(&[Signal::Composite, Signal::If]).into(),
        )
    }

    fn properties((): ()) -> Vec<glib::ParamSpec> {
        vec![
            glib::ParamSpecEnum::builder::<FormatChoice>("format")
                .nick("Format")
                .blurb("How a sample is stored")
                .mutable_ready()
                .build(),
            glib::ParamSpecEnum::builder::<SignalChoice>("signal")
                .nick("Signal")
                .blurb("What was captured")
                .mutable_ready()
                .build(),
            glib::ParamSpecDouble::builder("carrier")
                .nick("Carrier")
                .blurb("The vision carrier of IF in hertz, from the centre of a complex capture")
                .minimum(-1e9)
                .maximum(1e9)
                .mutable_ready()
                .build(),
            glib::ParamSpecBoolean::builder("invert-spectrum")
                .nick("Invert spectrum")
                .blurb("Sound lies under the vision carrier, as in a 45.75 MHz IF")
                .mutable_ready()
                .build(),
            glib::ParamSpecUInt::builder("rate")
                .nick("Rate")
                .blurb("Samples a second")
                .minimum(*RATES.start())
                .maximum(*RATES.end())
                .default_value(DEFAULT_RATE)
                .mutable_ready()
                .build(),
        ]
    }

    fn new((): (), pads: Pads) -> Self {
        Self {
            pads,
            settings: Mutex::new(Settings { rate: DEFAULT_RATE, ..Settings::default() }),
            stream: Mutex::default(),
        }
    }

    fn pads(&self) -> &Pads {
        &self.pads
    }

    fn property(&self, name: &str) -> glib::Value {
        let settings = self.settings.lock().unwrap();
        match name {
            "signal" => settings.signal.to_value(),
            "format" => settings.format.to_value(),
            "carrier" => settings.layout.carrier_hz.to_value(),
            "invert-spectrum" => settings.layout.inverted.to_value(),
            _ => settings.rate.to_value(),
        }
    }

    fn set_property(&self, name: &str, value: &glib::Value) {
        let mut settings = self.settings.lock().unwrap();
        match name {
            "format" => settings.format = value.get().expect("type checked upstream"),
            "signal" => settings.signal = value.get().expect("type checked upstream"),
            "carrier" => settings.layout.carrier_hz = value.get().expect("type checked upstream"),
            "invert-spectrum" => {
                settings.layout.inverted = value.get().expect("type checked upstream")
            }
            _ => settings.rate = value.get().expect("type checked upstream"),
        }
    }

    fn set_caps(&self, _caps: &gst::Caps) -> bool {
        true
    }

    fn set_segment(&self, event: gst::Event) -> gst::Event {
        if matches!(event.view(), gst::EventView::Segment(segment) if segment.segment().format() == gst::Format::Time)
        {
            return event;
        }
        gst::event::Segment::builder(&gst::FormattedSegment::<gst::ClockTime>::new())
            .seqnum(event.seqnum())
            .build()
    }

    fn process(&self, buffer: gst::Buffer) -> Flow {
        let bytes = buffer.map_readable().map_err(|_| {
            self.pads
                .fail(gst::error_msg!(gst::ResourceError::Read, ("Cannot map an input buffer")))
        })?;
        self.convert(buffer.pts(), |capture, sink| capture.push_planes(&bytes, sink))
    }

    fn drain(&self) -> Flow {
        self.convert(None, |capture, sink| capture.finish_planes(sink))?;
        if !self.pads.src.has_current_caps() {
            return Err(self.pads.fail(gst::error_msg!(
                gst::StreamError::Decode,
                ("The capture is empty: it ended before its first sample")
            )));
        }
        Ok(gst::FlowSuccess::Ok)
    }

    fn flush(&self) {
        *self.stream.lock().unwrap() = None;
    }

    fn latency(&self) -> gst::ClockTime {
        gst::ClockTime::SECOND / u64::from(Capture::BLOCKS_PER_SECOND)
    }
}
