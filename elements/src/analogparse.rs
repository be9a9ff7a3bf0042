//! `analogparse`: a headerless capture in, a composite signal in volts out.

use std::sync::Mutex;

use gst::glib;
use gst::prelude::*;
use rasterchip_models::signal::{Capture, Format, RATES, SampleFormat, Signal};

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
}

impl From<FormatChoice> for SampleFormat {
    fn from(choice: FormatChoice) -> Self {
        match choice {
            FormatChoice::U8 => Self::U8,
            FormatChoice::S8 => Self::S8,
            FormatChoice::U16Le => Self::U16Le,
            FormatChoice::S16Le => Self::S16Le,
            FormatChoice::F32Le => Self::F32Le,
        }
    }
}

#[derive(Clone, Copy)]
struct Settings {
    format: FormatChoice,
    rate: u32,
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
    fn convert(
        &self,
        pts: Option<gst::ClockTime>,
        feed: impl FnOnce(&mut Capture, &mut dyn FnMut(&[f32])),
    ) -> Flow {
        let mut guard = self.stream.lock().unwrap();
        let Stream { caps, capture, timeline, collector } = guard.get_or_insert_with(|| {
            let Settings { format, rate } = *self.settings.lock().unwrap();
            let mut timeline = Timeline::new(rate);
            timeline.align(0, pts);
            Stream {
                caps: analog::to_caps(Format::new(Signal::Composite, rate)),
                capture: Capture::new(format.into(), rate),
                timeline,
                collector: Collector::default(),
            }
        });
        let (caps, mut blocks) = (caps.clone(), Vec::new());
        feed(capture, &mut |samples| {
            collector.push(&[samples]);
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
            "Reads raw samples of composite video, and finds their levels from the sync",
            crate::AUTHOR,
        )
    }

    fn pad_templates((): ()) -> Vec<gst::PadTemplate> {
        filter::templates(&gst::Caps::new_any(), &analog::structure(&[Signal::Composite]).into())
    }

    fn properties((): ()) -> Vec<glib::ParamSpec> {
        vec![
            glib::ParamSpecEnum::builder::<FormatChoice>("format")
                .nick("Format")
                .blurb("How a sample is stored")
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
            settings: Mutex::new(Settings { format: FormatChoice::default(), rate: DEFAULT_RATE }),
            stream: Mutex::default(),
        }
    }

    fn pads(&self) -> &Pads {
        &self.pads
    }

    fn property(&self, name: &str) -> glib::Value {
        let settings = self.settings.lock().unwrap();
        if name == "format" { settings.format.to_value() } else { settings.rate.to_value() }
    }

    fn set_property(&self, name: &str, value: &glib::Value) {
        let mut settings = self.settings.lock().unwrap();
        match name {
            "format" => settings.format = value.get().expect("type checked upstream"),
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
        self.convert(buffer.pts(), |capture, sink| capture.push(&bytes, sink))
    }

    fn drain(&self) -> Flow {
        self.convert(None, |capture, sink| capture.finish(sink))?;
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
