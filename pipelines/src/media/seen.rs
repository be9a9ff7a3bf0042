//! Steers a `decodebin` to one stream, and notes what it shows of the whole file.

use std::sync::{Arc, Mutex};

use gst::prelude::*;
use gst::{ClockTime, glib};
use rasterchip_elements::Orientation;

use crate::pipeline::Reach;

/// The demuxers whose duration is one that the file states, and not an estimate.
const EXACT_DEMUXERS: [&str; 4] = ["matroskademux", "flvdemux", "asfdemux", "mxfdemux"];

/// The demuxers that begin at the first picture, and would clip any sound ahead of it.
const CLIPPING_DEMUXERS: [&str; 2] = ["tsdemux", "mpegpsdemux"];

/// One of a file's two streams.
#[derive(Clone, Copy, PartialEq)]
pub enum Stream {
    Picture,
    Sound,
}

impl Stream {
    pub fn of(caps: &gst::CapsRef) -> Option<Self> {
        match caps.structure(0)?.name().split('/').next()? {
            "video" | "image" => Some(Self::Picture),
            "audio" => Some(Self::Sound),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        if self == Self::Picture { "picture" } else { "sound" }
    }

    pub fn raw_type(self) -> &'static str {
        if self == Self::Picture { "video/x-raw" } else { "audio/x-raw" }
    }
}

/// What the decoding has shown of the file so far.
#[derive(Default)]
pub struct Seen {
    /// Each stream of the container, with how far its packets have reached.
    packets: Vec<(gst::Pad, Reach)>,
    pub has_exact_duration: bool,
    /// How much earlier than the demuxer meant its first segment has been made to start.
    pub lead: ClockTime,
    /// The caps of each stream that no decoder takes.
    pub undecodable: Vec<gst::Caps>,
    pub has_sound: bool,
    pub orientation: Orientation,
}

impl Seen {
    /// Makes a `decodebin` decode only one kind of stream, and give the first of those to `first`.
    /// It fails if there is none.
    pub fn follow(decoder: &gst::Element, stream: Stream, first: gst::Pad) -> Arc<Mutex<Self>> {
        let seen = Arc::<Mutex<Self>>::default();
        let [for_streams, for_failures, for_demuxers, for_tags] = [(); 4].map(|()| seen.clone());
        let caps =
            |values: &[glib::Value]| values[2].get::<gst::Caps>().expect("the signal has caps");
        decoder.connect("autoplug-continue", false, move |values| {
            for_streams.lock().unwrap().has_sound |=
                Stream::of(&caps(values)) == Some(Stream::Sound);
            Some(true.into())
        });
        decoder.connect("autoplug-select", false, move |values| {
            let factory: gst::ElementFactory = values[3].get().expect("the signal has a factory");
            let is_unwanted = factory.klass().contains("Decoder")
                && !factory.klass().contains("Demux")
                && factory.klass().contains("Audio") != (stream == Stream::Sound);
            let choices =
                glib::EnumClass::with_type(glib::Type::from_name("GstAutoplugSelectResult")?)?;
            choices.to_value_by_nick(if is_unwanted { "expose" } else { "try" })
        });
        decoder.connect("unknown-type", false, move |values| {
            for_failures.lock().unwrap().undecodable.push(caps(values));
            None
        });
        let bin: &gst::Bin = decoder.downcast_ref().expect("decodebin is a bin");
        bin.connect_element_added(move |_, element| {
            Self::follow_demuxer(element, for_demuxers.clone())
        });
        first.add_probe(gst::PadProbeType::EVENT_DOWNSTREAM, move |_, info| {
            if let Some(gst::EventView::Tag(tags)) = info.event().map(|event| event.view())
                && let Some(tag) = tags.tag().get::<gst::tags::ImageOrientation>()
            {
                for_tags.lock().unwrap().orientation = Orientation::from_tag(tag.get());
            }
            gst::PadProbeReturn::Ok
        });
        // A demuxer fails when none of its pads is linked, but not if it has reached the file's end by then.
        let wanted = first.clone();
        decoder.connect_no_more_pads(move |decoder| {
            if !wanted.is_linked() {
                let name = stream.name();
                gst::element_error!(decoder, gst::StreamError::WrongType, ("no {name} came of it"));
            }
        });
        decoder.connect_pad_added(move |_, pad| {
            let caps = pad.current_caps().unwrap_or_else(|| pad.query_caps(None));
            if caps.structure(0).is_some_and(|fields| fields.name() == stream.raw_type()) {
                // Only the first stream finds the pad free.
                let _ = pad.link(&first);
            }
        });
        seen
    }

    fn follow_demuxer(element: &gst::Element, seen: Arc<Mutex<Self>>) {
        if let Some(factory) = element.factory().filter(|factory| factory.klass().contains("Demux"))
        {
            seen.lock().unwrap().has_exact_duration |=
                EXACT_DEMUXERS.contains(&factory.name().as_str());
            let clips = CLIPPING_DEMUXERS.contains(&factory.name().as_str());
            element.connect_pad_added(move |_, pad| {
                seen.lock().unwrap().packets.push((pad.clone(), Reach::of(pad)));
                if clips {
                    Self::start_at_zero(pad, seen.clone());
                }
            });
        }
    }

    /// Makes a pad's first segment start at time zero.
    fn start_at_zero(pad: &gst::Pad, seen: Arc<Mutex<Self>>) {
        pad.add_probe(gst::PadProbeType::EVENT_DOWNSTREAM, move |_, info| {
            let Some(gst::PadProbeData::Event(event)) = &mut info.data else {
                return gst::PadProbeReturn::Ok;
            };
            let gst::EventView::Segment(first) = event.view() else {
                return gst::PadProbeReturn::Ok;
            };
            if let Some(mut segment) = first.segment().downcast_ref::<ClockTime>().cloned() {
                seen.lock().unwrap().lead = segment.start().unwrap_or_default();
                segment.set_start(ClockTime::ZERO);
                *event = gst::event::Segment::builder(&segment).seqnum(event.seqnum()).build();
            }
            gst::PadProbeReturn::Remove
        });
    }

    /// Whether the file is a container, and not a bare stream.
    pub fn is_contained(&self) -> bool {
        !self.packets.is_empty()
    }

    /// How far the packets of the first stream of a kind have reached, if there is such a stream.
    pub fn reach(&self, stream: Stream) -> Option<ClockTime> {
        let is_it =
            |pad: &gst::Pad| pad.current_caps().and_then(|caps| Stream::of(&caps)) == Some(stream);
        self.packets.iter().find(|(pad, _)| is_it(pad)).map(|(_, reach)| reach.get())
    }

    /// Where the longest stream ends, counted from zero even if the file begins later.
    pub fn end(&self) -> ClockTime {
        let end = |(pad, reach): &(gst::Pad, Reach)| {
            let event = pad.sticky_event::<gst::event::Segment>(0);
            let start =
                event.and_then(|event| event.segment().downcast_ref::<ClockTime>()?.start());
            reach.get().saturating_add(start.unwrap_or_default())
        };
        self.packets.iter().map(end).max().unwrap_or_default()
    }
}
