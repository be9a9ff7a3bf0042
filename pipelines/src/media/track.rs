//! Decodes one stream of a file with GStreamer, and notices if any of it is lost.
//!
//! Picture and sound each have a pipeline of their own, so neither can hold the other up,
//! however they differ in length or lie in the file.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use gst::ClockTime;
use gst::prelude::*;
use rasterchip_elements::Orientation;

use super::file::File;
use super::seen::{Seen, Stream};
use crate::pipeline::Stopping;

/// A decoder that gives nothing for this long is stuck.
const STALL: Duration = Duration::from_secs(15);
/// A stream may end this much before its container says. Lengths are seldom exact.
const SLACK: ClockTime = ClockTime::from_mseconds(300);
/// Time that goes back further than this has begun again, and is made to go on.
const RESTART: ClockTime = ClockTime::SECOND;
/// Time that leaps further ahead than this is taken for damage.
const LONGEST_GAP: ClockTime = ClockTime::from_seconds(600);
const REMEDY: &str = "`ffmpeg -i IN -c copy OUT.mkv` makes a whole file of what can be read";

/// One stream as it is decoded.
pub struct Track {
    pipeline: Stopping,
    sink: gst_app::AppSink,
    stream: Stream,
    seen: Arc<Mutex<Seen>>,
    /// How long an MP4's boxes say that the stream is.
    stated: Option<ClockTime>,
    is_cut: bool,
    /// What is added to running time, and whether a seek has made lengths meaningless.
    offset: ClockTime,
    is_sought: bool,
    /// When the last sample began and ended.
    last: Option<(ClockTime, ClockTime)>,
}

impl Track {
    /// Starts on a file's first stream of a kind. Sound comes in `sound_caps`.
    pub fn of_file(file: &File, stream: Stream, sound_caps: &str) -> Result<Self, String> {
        let (handler, tail) = match stream {
            Stream::Picture => (b"vide", String::new()),
            Stream::Sound => (b"soun", format!("audioconvert ! audioresample ! {sound_caps} !")),
        };
        let boxes = file.movie.as_ref().and_then(|movie| movie.track(handler));
        let mut track =
            Self::new(&file.source().map_err(|error| error.to_string())?, stream, &tail)?;
        track.stated = boxes.and_then(|boxes| ClockTime::try_from_seconds_f64(boxes.length_s).ok());
        track.is_cut = file.is_cut;
        if boxes.is_some_and(|boxes| boxes.is_little_endian) {
            relabel_floats(&track.pipeline.element("first"));
        }
        track.pipeline.play();
        Ok(track)
    }

    /// Starts on some whole pictures of one coding.
    pub fn of_packets(caps: &gst::Caps, packets: Vec<Vec<u8>>) -> Result<Self, String> {
        let source =
            gst_app::AppSrc::builder().caps(caps).format(gst::Format::Time).max_bytes(0).build();
        let track = Self::new(source.upcast_ref(), Stream::Picture, "")?;
        track.pipeline.play();
        for (packet, index) in packets.into_iter().zip(0..) {
            let mut buffer = gst::Buffer::from_mut_slice(packet);
            buffer.make_mut().set_pts(ClockTime::SECOND * index);
            // The cause of any failure is on the bus.
            let _ = source.push_buffer(buffer);
        }
        let _ = source.end_of_stream();
        Ok(track)
    }

    fn new(source: &gst::Element, stream: Stream, tail: &str) -> Result<Self, String> {
        let line = format!(
            "decodebin name=decoder identity name=first ! {tail} appsink name=sink caps={} sync=false max-buffers=2",
            stream.raw_type()
        );
        let pipeline = Stopping::launch(&line).map_err(|error| error.to_string())?;
        let (decoder, sink) = (pipeline.element("decoder"), pipeline.element("sink"));
        (pipeline.0.add(source).and_then(|()| source.link(&decoder)))
            .map_err(|error| error.to_string())?;
        let first = pipeline.element("first").static_pad("sink").expect("identity has a sink pad");
        let seen = Seen::follow(&decoder, stream, first);
        Ok(Self {
            pipeline,
            sink: sink.downcast().expect("the line names an appsink"),
            stream,
            seen,
            stated: None,
            is_cut: false,
            offset: ClockTime::ZERO,
            is_sought: false,
            last: None,
        })
    }

    /// Whether the file has a stream of sound, which is known once a sample has come.
    pub fn has_sound(&self) -> bool {
        self.seen.lock().unwrap().has_sound
    }

    /// Whether the file is a container, and not a bare stream.
    pub fn is_contained(&self) -> bool {
        self.seen.lock().unwrap().is_contained()
    }

    pub fn orientation(&self) -> Orientation {
        self.seen.lock().unwrap().orientation
    }

    pub fn duration(&self) -> Option<ClockTime> {
        self.pipeline.0.query_duration::<ClockTime>().filter(|duration| !duration.is_zero())
    }

    /// Goes to a time, if the file allows that.
    pub fn seek(&mut self, time: ClockTime) -> Result<(), String> {
        self.pull()?;
        let position = time.saturating_sub(self.seen.lock().unwrap().lead);
        if self
            .pipeline
            .0
            .seek_simple(gst::SeekFlags::FLUSH | gst::SeekFlags::ACCURATE, position)
            .is_ok()
        {
            (self.offset, self.is_sought, self.last) = (time, true, None);
            // av1dec takes a flush for a failure to decode.
            self.pipeline.bus().iter().for_each(drop);
        }
        Ok(())
    }

    /// The next sample and the time at which it begins, or nothing at the end of a whole stream.
    pub fn pull(&mut self) -> Result<Option<(gst::Sample, ClockTime)>, String> {
        let asked = Instant::now();
        let sample = loop {
            if let Some(sample) = self.sink.try_pull_sample(ClockTime::from_mseconds(10)) {
                break sample;
            }
            let has_ended = self.sink.is_eos() && self.sink.current_state() >= gst::State::Paused;
            if let Some(error) = self.pipeline.error() {
                return Err(self.explain(&error));
            }
            if has_ended {
                return self.check_length().map(|()| None);
            }
            if asked.elapsed() > STALL {
                return Err(format!("the decoder of its {} has stopped", self.stream.name()));
            }
        };
        let start = self.place(&sample)?;
        Ok(Some((sample, start)))
    }

    /// Finds when a sample begins.
    fn place(&mut self, sample: &gst::Sample) -> Result<ClockTime, String> {
        let buffer = sample.buffer().ok_or("its decoder gave an empty sample")?;
        let segment = sample.segment().and_then(|segment| segment.downcast_ref::<ClockTime>());
        let stamped = segment.and_then(|segment| segment.to_running_time_full(buffer.pts()));
        let stamped =
            stamped.map(|time| time.positive().unwrap_or_default().saturating_add(self.offset));
        let mut start = stamped.or(self.last.map(|last| last.1)).unwrap_or(self.offset);
        if let Some((last_start, last_end)) = self.last {
            if start.saturating_add(RESTART) < last_start {
                self.offset += last_end - start;
                start = last_end;
            } else if start.saturating_sub(last_end) > LONGEST_GAP {
                return Err(format!(
                    "the time of its {} leaps from {last_end:.1} to {start:.1}, and the longest gap is ten minutes",
                    self.stream.name()
                ));
            }
        }
        self.last = Some((start, start.saturating_add(buffer.duration().unwrap_or_default())));
        Ok(start)
    }

    /// Why the pipeline has failed, in a user's words.
    fn explain(&self, error: &str) -> String {
        let (seen, name) = (self.seen.lock().unwrap(), self.stream.name());
        let coding = seen.undecodable.iter().find(|caps| Stream::of(caps) == Some(self.stream));
        let has_stream = seen.reach(self.stream).is_some();
        match (self.last, coding.and_then(|caps| caps.structure(0))) {
            (Some((_, end)), _) => {
                format!(
                    "its {name} is damaged or cut off after {:.2} s ({error}); {REMEDY}",
                    end.seconds_f64()
                )
            }
            (None, Some(coding)) => format!(
                "no installed decoder takes its {name}, which is {}; install gstreamer1.0-libav and gstreamer1.0-plugins-bad, or convert it",
                coding.name()
            ),
            _ if self.stream == Stream::Sound => format!("its sound cannot be decoded ({error})"),
            _ if seen.has_sound && !has_stream => "it has no picture".into(),
            _ => format!("it is not a picture or video that can be decoded ({error})"),
        }
    }

    /// Fails if less has come than the file holds, or than it says that it holds.
    fn check_length(&self) -> Result<(), String> {
        let seen = self.seen.lock().unwrap();
        let decoded = self.last.map_or(ClockTime::ZERO, |last| last.1);
        if self.is_cut {
            return Err(format!("it is cut off after {:.2} s; {REMEDY}", decoded.seconds_f64()));
        }
        let expected = seen.reach(self.stream).max(self.stated).unwrap_or_default();
        let longest = seen.end().max(decoded);
        let stated = self.duration().filter(|_| seen.has_exact_duration).unwrap_or_default();
        let whole = format!("its {}", self.stream.name());
        for (what, found, expected) in [("it", longest, stated), (&whole, decoded, expected)] {
            if found.saturating_add(SLACK) < expected && !self.is_sought {
                return Err(format!(
                    "{what} ends after {:.2} s of {:.2} s, so the file is damaged or cut off; {REMEDY}",
                    found.seconds_f64(),
                    expected.seconds_f64()
                ));
            }
        }
        Ok(())
    }
}

/// Makes big-endian floats that leave an element count as little-endian. qtdemux overlooks the box that says so.
fn relabel_floats(element: &gst::Element) {
    let pad = element.static_pad("src").expect("the element has a src pad");
    pad.add_probe(gst::PadProbeType::EVENT_DOWNSTREAM, |_, info| {
        if let Some(gst::PadProbeData::Event(event)) = &mut info.data
            && let gst::EventView::Caps(caps) = event.view()
            && let Ok(caps) =
                caps.caps().to_string().replace("F32BE", "F32LE").replace("F64BE", "F64LE").parse()
        {
            *event = gst::event::Caps::new(&caps);
        }
        gst::PadProbeReturn::Ok
    });
}
