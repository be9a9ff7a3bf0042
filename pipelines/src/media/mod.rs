//! Opens pictures and videos. `render`, the showcase and the preview all read their files here.
//!
//! Whatever a file holds comes out as plain frames and unbroken sound, on one timeline that
//! begins at zero. Faults of GStreamer's own elements are gone round on the way, and a file that
//! ends before it should gives an error.

mod file;
pub(crate) mod mp4;
mod picture;
mod seen;
mod sound;
mod track;
mod video;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use gst::ClockTime;

use self::picture::Pictures;
pub(crate) use self::sound::Sound;
use self::video::Video;
use crate::Error;

/// Frames or runs of sound, in order, each with its caps, its time and its duration.
pub type Samples = Box<dyn Iterator<Item = Result<gst::Sample, Error>>>;

/// The same inside this module, where an error is only its cause.
type Decoded = Box<dyn Iterator<Item = Result<gst::Sample, String>>>;

/// What a user should be told of a job that succeeds all the same. Clones share one list.
#[derive(Clone, Debug, Default)]
pub struct Warnings(Arc<Mutex<Vec<String>>>);

impl Warnings {
    /// More than this many would only be the same fault again.
    const MOST: usize = 20;

    pub(crate) fn add(&self, text: impl Into<String>) {
        let (all, text) = (&mut *self.0.lock().unwrap(), text.into());
        if all.len() < Self::MOST && !all.contains(&text) {
            all.push(text);
        }
    }

    /// All so far.
    pub fn list(&self) -> Vec<String> {
        self.0.lock().unwrap().clone()
    }
}

#[derive(Clone)]
enum Kind {
    Still,
    Animation(Pictures),
    Video(Box<Video>),
}

/// A picture or a video whose first frame has been read.
#[derive(Clone)]
pub struct Media {
    path: PathBuf,
    kind: Kind,
    first: gst::Sample,
    duration: Option<ClockTime>,
}

/// The size of a file that can be read.
pub(crate) fn readable_size(path: &Path) -> Result<u64, Error> {
    let metadata = path.metadata().map_err(|error| Error::input(path, error))?;
    if !metadata.is_file() {
        return Err(Error::input(path, "it is not a regular file"));
    }
    if metadata.len() == 0 {
        return Err(Error::input(path, "the file is empty"));
    }
    std::fs::File::open(path).map_err(|error| Error::input(path, error))?;
    Ok(metadata.len())
}

/// A sample's frame or sound, at another time.
pub fn retimed(sample: &gst::Sample, start: ClockTime, end: ClockTime) -> gst::Sample {
    let mut buffer = sample.buffer_owned().unwrap_or_default();
    let writable = buffer.make_mut();
    writable.set_pts(start);
    writable.set_dts(None);
    writable.set_duration(end.saturating_sub(start));
    gst::Sample::builder().buffer(&buffer).caps_if_some(sample.caps_owned().as_ref()).build()
}

/// A frame as BGRA.
pub(crate) fn as_bgra(frame: &gst::Sample) -> Result<gst::Sample, Error> {
    video::make_plain(&mut rasterchip_elements::Plain::always_bgra(), frame, |_, _| ())
        .map_err(Error::Pipeline)
}

/// When a sample begins and ends.
pub fn span(sample: &gst::Sample) -> (ClockTime, ClockTime) {
    let (pts, duration) =
        sample.buffer().map_or((None, None), |buffer| (buffer.pts(), buffer.duration()));
    let start = pts.unwrap_or_default();
    (start, start.saturating_add(duration.unwrap_or_default()))
}

impl Media {
    /// Opens a file, whose form is told by its contents.
    pub fn open(path: &Path, warnings: &Warnings) -> Result<Self, Error> {
        crate::init()?;
        readable_size(path)?;
        Self::find(path, warnings).map_err(|cause| Error::input(path, cause))
    }

    fn find(path: &Path, warnings: &Warnings) -> Result<Self, String> {
        let (kind, first, duration) = match Pictures::open(path, warnings)? {
            Some(pictures) => {
                let mut frames = pictures.frames()?;
                let first = frames.next().ok_or("it has no frame")??;
                match frames.try_fold(None, |_, frame| frame.map(|frame| Some(span(&frame).1)))? {
                    None => (Kind::Still, first, None),
                    end => (Kind::Animation(pictures), first, end),
                }
            }
            None => match Video::open(path, warnings)? {
                (None, first) => (Kind::Still, first, None),
                (Some(video), first) => {
                    let duration = video.duration;
                    (Kind::Video(Box::new(video)), first, duration)
                }
            },
        };
        Ok(Self { path: path.into(), kind, first, duration })
    }

    /// Whether it is one picture, with no length.
    pub fn is_still(&self) -> bool {
        matches!(self.kind, Kind::Still)
    }

    /// How long it says that it is.
    pub fn duration(&self) -> Option<ClockTime> {
        self.duration
    }

    /// Its first frame.
    pub fn first_frame(&self) -> &gst::Sample {
        &self.first
    }

    /// The frame that shows at a time.
    pub(crate) fn frame_at(&self, time: ClockTime) -> Result<gst::Sample, Error> {
        if time.is_zero() {
            return Ok(self.first.clone());
        }
        // A frame's timestamp may have been rounded up to a millisecond.
        let frame = self.frames(time + ClockTime::MSECOND)?.next();
        frame.unwrap_or_else(|| {
            Err(Error::input(&self.path, format!("it has no picture at {} s", time.seconds_f64())))
        })
    }

    /// Its frames a second, if it states one rate.
    pub(crate) fn stated_rate(&self) -> Option<gst::Fraction> {
        self.first.caps()?.structure(0)?.get("framerate").ok()
    }

    /// The median length of its first frames.
    pub(crate) fn usual_frame_length(&self) -> Result<ClockTime, Error> {
        let frames = self.frames(ClockTime::ZERO)?.take(25);
        let lengths = frames.map(|frame| frame.map(|frame| span(&frame).1 - span(&frame).0));
        let mut lengths: Vec<_> = lengths.collect::<Result<_, _>>()?;
        lengths.sort();
        Ok(lengths.get(lengths.len() / 2).copied().unwrap_or_default())
    }

    /// Its frames, from the one that shows at a time. Each lasts until the next.
    pub fn frames(&self, from: ClockTime) -> Result<Samples, Error> {
        let is_past =
            move |frame: &Result<_, _>| frame.as_ref().is_ok_and(|frame| span(frame).1 <= from);
        self.blamed(match &self.kind {
            Kind::Still => Ok(Box::new([Ok(self.first.clone())].into_iter()) as Decoded),
            Kind::Animation(pictures) => {
                pictures.frames().map(|frames| Box::new(frames.skip_while(is_past)) as _)
            }
            Kind::Video(video) => video.frames(from),
        })
    }

    /// Its first sound track, if it has any sound.
    pub(crate) fn sound(&self) -> Result<Option<Sound>, Error> {
        let Kind::Video(video) = &self.kind else { return Ok(None) };
        video.sound.clone().map_err(|cause| Error::input(&self.path, cause))
    }

    /// The runs of a sound track of its own.
    pub(crate) fn play(&self, sound: &Sound) -> Result<Samples, Error> {
        self.blamed(sound.runs(ClockTime::ZERO))
    }

    /// The runs of its first sound track from a time, if it has any sound.
    pub fn sound_from(&self, time: ClockTime) -> Result<Option<Samples>, Error> {
        self.sound()?.map(|sound| self.blamed(sound.runs(time))).transpose()
    }

    /// Puts the file's name into the errors of a stream.
    fn blamed(&self, decoded: Result<Decoded, String>) -> Result<Samples, Error> {
        let path = self.path.clone();
        let decoded = decoded.map_err(|cause| Error::input(&path, cause))?;
        Ok(Box::new(decoded.map(move |sample| sample.map_err(|cause| Error::input(&path, cause)))))
    }
}
