//! Decodes one stream of a file with GStreamer, and notices if any of it is lost.
//!
//! Picture and sound each have a pipeline of their own, so neither can hold the other up,
//! however they differ in length or lie in the file.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use gst::ClockTime;
use gst::prelude::*;
use rasterchip_elements::Orientation;

use super::mp4::Movie;
use crate::pipeline::{Reach, Stopping};

/// A decoder that gives nothing for this long is stuck.
const STALL: Duration = Duration::from_secs(15);
/// A stream may end this much before its container says. Lengths are seldom exact.
const SLACK: ClockTime = ClockTime::from_mseconds(300);
/// Time that goes back further than this has begun again, and is made to go on.
const RESTART: ClockTime = ClockTime::SECOND;
/// Time that leaps further ahead than this is taken for damage.
const LONGEST_GAP: ClockTime = ClockTime::from_seconds(600);
/// The demuxers whose duration is one that the file states, and not an estimate.
const EXACT_DEMUXERS: [&str; 5] = ["matroskademux", "avidemux", "flvdemux", "asfdemux", "mxfdemux"];
const REMEDY: &str = "`ffmpeg -i IN -c copy OUT.mkv` makes a whole file of what can be read";

/// One of a file's two streams.
#[derive(Clone, Copy, PartialEq)]
pub enum Stream {
    Picture,
    Sound,
}

impl Stream {
    fn of(caps: &gst::CapsRef) -> Option<Self> {
        match caps.structure(0)?.name().split('/').next()? {
            "video" | "image" => Some(Self::Picture),
            "audio" => Some(Self::Sound),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        if self == Self::Picture { "picture" } else { "sound" }
    }

    fn raw_type(self) -> &'static str {
        if self == Self::Picture { "video/x-raw" } else { "audio/x-raw" }
    }
}

/// A file, with what has been read of its boxes if it has any.
#[derive(Clone)]
pub struct File {
    path: PathBuf,
    pub movie: Option<Movie>,
}

impl File {
    pub fn open(path: &Path) -> std::io::Result<Self> {
        Ok(Self { path: path.canonicalize()?, movie: Movie::read(std::fs::File::open(path)?).ok() })
    }

    /// An element that reads it.
    ///
    /// qtdemux drops a picture that is much shorter than the movie, and stops a trimmed track's
    /// sound where its untrimmed time passes the movie's length. It does neither if that length
    /// is zero, and so it is shown a zero.
    fn source(&self) -> Result<gst::Element, gst::glib::Error> {
        let uri = gst::glib::filename_to_uri(&self.path, None)?;
        let source = gst::Element::make_from_uri(gst::URIType::Src, &uri, None)?;
        let hidden = self.movie.as_ref().map(|movie| movie.duration.place.clone());
        if let Some((hidden, pad)) = hidden.zip(source.static_pad("src")) {
            pad.add_probe(gst::PadProbeType::BUFFER, move |_, info| {
                let Some(buffer) = info.buffer_mut() else { return gst::PadProbeReturn::Ok };
                let (offset, size) = (buffer.offset(), buffer.size() as u64);
                let [start, end] = [hidden.start, hidden.end].map(|at| at.saturating_sub(offset).min(size) as usize);
                if start < end {
                    // The span lies inside the buffer.
                    let _ = buffer.make_mut().copy_from_slice(start, &[0; 8][..end - start]);
                }
                gst::PadProbeReturn::Ok
            });
        }
        Ok(source)
    }
}

/// What the decoding has shown of the file so far.
#[derive(Default)]
struct Seen {
    /// Each stream of the container, with how far its packets have reached.
    packets: Vec<(gst::Pad, Reach)>,
    has_exact_duration: bool,
    /// The caps of each stream that no decoder takes.
    undecodable: Vec<gst::Caps>,
    has_sound: bool,
    orientation: Orientation,
}

/// One stream as it is decoded.
pub struct Track {
    pipeline: Stopping,
    sink: gst_app::AppSink,
    stream: Stream,
    seen: Arc<Mutex<Seen>>,
    /// How long an MP4's boxes say that the stream is.
    stated: Option<ClockTime>,
    /// What is added to running time, and whether a seek has made lengths meaningless.
    offset: ClockTime,
    is_sought: bool,
    /// When the last sample began and ended.
    last: Option<(ClockTime, ClockTime)>,
}

impl Track {
    /// Starts on a file's first stream of a kind. Sound comes in `sound_caps`.
    pub fn of_file(file: &File, stream: Stream, sound_caps: &str) -> Result<Self, String> {
        let tail = match stream {
            Stream::Picture => "identity name=first".into(),
            Stream::Sound => format!("audioconvert name=first ! audioresample ! {sound_caps}"),
        };
        let mut track = Self::new(&file.source().map_err(|error| error.to_string())?, stream, &tail)?;
        let handler = if stream == Stream::Picture { b"vide" } else { b"soun" };
        let length_s = file.movie.as_ref().and_then(|movie| movie.track(handler)).map(|track| track.length_s);
        track.stated = length_s.and_then(|length_s| ClockTime::try_from_seconds_f64(length_s).ok());
        Ok(track)
    }

    /// Starts on some whole pictures of one coding.
    pub fn of_packets(caps: &gst::Caps, packets: Vec<Vec<u8>>) -> Result<Self, String> {
        let source = gst_app::AppSrc::builder().caps(caps).format(gst::Format::Time).max_bytes(0).build();
        let track = Self::new(source.upcast_ref(), Stream::Picture, "identity name=first")?;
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
            "decodebin name=decoder expose-all-streams=false caps={0}  {tail} ! appsink name=sink caps={0} sync=false max-buffers=2",
            stream.raw_type()
        );
        let pipeline = Stopping::launch(&line).map_err(|error| error.to_string())?;
        let (decoder, first) = (pipeline.element("decoder"), pipeline.element("first"));
        (pipeline.0.add(source).and_then(|()| source.link(&decoder))).map_err(|error| error.to_string())?;
        // Only the first stream finds the pad free.
        decoder.connect_pad_added(move |_, pad| first.static_pad("sink").iter().for_each(|sink| _ = pad.link(sink)));
        let (sink, seen) = (pipeline.element("sink"), Arc::default());
        watch_decoder(&decoder, &seen);
        watch_orientation(&sink, seen.clone());
        pipeline.play();
        Ok(Self {
            pipeline,
            sink: sink.downcast().expect("the line names an appsink"),
            stream,
            seen,
            stated: None,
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
        !self.seen.lock().unwrap().packets.is_empty()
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
        if self.pipeline.0.seek_simple(gst::SeekFlags::FLUSH | gst::SeekFlags::ACCURATE, time).is_ok() {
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
        let stamped = stamped.map(|time| time.positive().unwrap_or_default().saturating_add(self.offset));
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
        let has_stream = seen.packets.iter().any(|(pad, _)| stream_of(pad) == Some(self.stream));
        match (self.last, coding.and_then(|caps| caps.structure(0))) {
            (Some((_, end)), _) => {
                format!("its {name} is damaged or cut off after {:.2} s ({error}); {REMEDY}", end.seconds_f64())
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
        let own = seen.packets.iter().find(|(pad, _)| stream_of(pad) == Some(self.stream));
        let expected = own.map(|own| own.1.get()).max(self.stated).unwrap_or_default();
        // The longest stream of all gives a container its length.
        let longest = seen.packets.iter().map(|stream| stream.1.get()).fold(decoded, ClockTime::max);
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

fn stream_of(pad: &gst::Pad) -> Option<Stream> {
    Stream::of(pad.current_caps().as_deref()?)
}

/// Notes each stream that a `decodebin` finds, and follows the packets that its demuxer gives.
fn watch_decoder(decoder: &gst::Element, seen: &Arc<Mutex<Seen>>) {
    let [for_streams, for_failures, for_demuxers] = [(); 3].map(|()| seen.clone());
    let caps = |values: &[gst::glib::Value]| values[2].get::<gst::Caps>().expect("the signal has caps");
    decoder.connect("autoplug-continue", false, move |values| {
        for_streams.lock().unwrap().has_sound |= Stream::of(&caps(values)) == Some(Stream::Sound);
        Some(true.into())
    });
    decoder.connect("unknown-type", false, move |values| {
        for_failures.lock().unwrap().undecodable.push(caps(values));
        None
    });
    let bin: &gst::Bin = decoder.downcast_ref().expect("decodebin is a bin");
    bin.connect_element_added(move |_, element| {
        let Some(factory) = element.factory().filter(|factory| factory.klass().contains("Demux")) else {
            return;
        };
        let seen = for_demuxers.clone();
        seen.lock().unwrap().has_exact_duration |= EXACT_DEMUXERS.contains(&factory.name().as_str());
        element.connect_pad_added(move |_, pad| seen.lock().unwrap().packets.push((pad.clone(), Reach::of(pad))));
    });
}

fn watch_orientation(sink: &gst::Element, seen: Arc<Mutex<Seen>>) {
    let pad = sink.static_pad("sink").expect("an appsink has a sink pad");
    pad.add_probe(gst::PadProbeType::EVENT_DOWNSTREAM, move |_, info| {
        if let Some(gst::EventView::Tag(tags)) = info.event().map(|event| event.view())
            && let Some(tag) = tags.tag().get::<gst::tags::ImageOrientation>()
        {
            seen.lock().unwrap().orientation = Orientation::from_tag(tag.get());
        }
        gst::PadProbeReturn::Ok
    });
}
