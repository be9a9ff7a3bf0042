//! Opens pictures and videos. `render`, the showcase and the preview all read their files here.
//!
//! Whatever a file holds comes out as plain frames and unbroken sound, on one timeline that
//! begins at zero. FFmpeg decodes videos, and libraries decode pictures. A file that ends before
//! it should gives an error.

mod aperture;
mod clock;
mod crop;
mod decoder;
mod frame;
mod input;
mod kind;
mod picture;
mod probe;
mod sample;
mod series;
mod shots;
mod sound;
mod still;
mod video;
mod warnings;

use std::path::{Path, PathBuf};

use gst::ClockTime;

pub(crate) use self::crop::Crop;
use self::decoder::{Decoder, Tracks};
use self::input::{Input, Use};
use self::kind::Kind;
use self::picture::Pictures;
pub(crate) use self::sample::as_bgra;
use self::sample::{check_size, make_plain};
pub use self::sample::{retimed, span};
use self::series::Series;
pub(crate) use self::sound::Sound;
pub use self::still::Still;
pub(crate) use self::video::SOUND_LEAD;
use self::video::Video;
pub use self::warnings::Warnings;
use crate::Error;

/// Frames or runs of sound, in order, each with its caps, its time and its duration.
pub type Samples = Box<dyn Iterator<Item = Result<gst::Sample, Error>>>;
pub(crate) type Pieces = Box<dyn Iterator<Item = Result<Piece, Error>>>;
/// The frames of a picture, whose error is only its cause.
type Decoded = Box<dyn Iterator<Item = Result<gst::Sample, String>>>;

/// The name that stands for standard input, or for standard output.
pub(crate) const STANDARD: &str = "-";
/// The frames a second of numbered pictures, unless another rate is given.
pub(crate) const SERIES_RATE: i32 = 25;
/// Black borders are looked for in this many frames. Those of a stream are a second apart.
const BORDER_FRAMES: u64 = 7;

/// What comes next in one of an input's tracks. Those of sound are counted from 0.
pub(crate) enum Piece {
    Frame(gst::Sample),
    PictureEnd,
    Sound(usize, gst::Sample),
    SoundEnd(usize),
}

impl Piece {
    pub fn sample(&self) -> Option<&gst::Sample> {
        match self {
            Self::Frame(sample) | Self::Sound(_, sample) => Some(sample),
            _ => None,
        }
    }
}

/// A picture or a video.
#[derive(Clone)]
pub struct Media {
    path: PathBuf,
    kind: Kind,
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

impl Media {
    /// Opens a file, whose form is told by its contents.
    pub fn open(path: &Path, warnings: &Warnings) -> Result<Self, Error> {
        crate::init()?;
        readable_size(path)?;
        Self::new(path, Kind::of_file(path, warnings))
    }

    /// Opens standard input, or numbered pictures that play at a rate, if a name stands for either.
    pub(crate) fn open_other(
        name: &Path,
        rate: gst::Fraction,
        warnings: &Warnings,
    ) -> Result<Option<Self>, Error> {
        let kind = match Series::find(name, rate).map_err(|cause| Error::input(name, cause))? {
            Some(series) => Kind::of_series(series, warnings),
            None if name != STANDARD => return Ok(None),
            None if Path::new("/dev/stdin").is_file() => {
                Kind::of_file("/dev/stdin".as_ref(), warnings)
            }
            None => Kind::of_stream(warnings),
        };
        Self::new(name, kind).map(Some)
    }

    fn new(path: &Path, kind: Result<Kind, String>) -> Result<Self, Error> {
        Ok(Self { path: path.into(), kind: kind.map_err(|cause| Error::input(path, cause))? })
    }

    fn blame(&self) -> impl Fn(String) -> Error + use<> {
        let path = self.path.clone();
        move |cause| Error::input(&path, cause)
    }

    fn video(&self) -> Option<&Video> {
        let Kind::Video(video, false) = &self.kind else { return None };
        Some(video)
    }

    /// Whether it is one picture, with no length.
    pub fn is_still(&self) -> bool {
        matches!(self.kind, Kind::Pictures(.., None) | Kind::Video(_, true))
    }

    /// Whether it is numbered pictures.
    pub(crate) fn is_series(&self) -> bool {
        let of_ffmpeg = self.video().is_some_and(|video| matches!(video.input, Input::Series(_)));
        of_ffmpeg || matches!(self.kind, Kind::Series(..))
    }

    /// Whether it comes at another program's pace, and can be read only once.
    pub(crate) fn is_stream(&self) -> bool {
        self.video().is_some_and(|video| video.input.is_stream())
    }

    /// How long it says that it is.
    pub fn duration(&self) -> Option<ClockTime> {
        match &self.kind {
            Kind::Pictures(.., end) => *end,
            Kind::Series(series, _) => Some(series.time(series.numbers.end)),
            Kind::Video(..) => self.video()?.duration(),
        }
    }

    /// Its frames a second, if it states one rate.
    pub(crate) fn stated_rate(&self) -> Option<gst::Fraction> {
        match &self.kind {
            Kind::Series(series, _) => Some(series.rate),
            _ => self.video()?.picture.frame_rate(),
        }
    }

    /// The timecode of its first frame, as in `01:00:00:00`.
    pub(crate) fn timecode(&self) -> Option<&str> {
        self.video()?.probe.timecode()
    }

    /// The width and the height of its upright picture.
    pub(crate) fn size(&self) -> Result<(u32, u32), Error> {
        match &self.kind {
            Kind::Pictures(pictures, ..) | Kind::Series(_, pictures) => pictures.size(),
            Kind::Video(video, _) => Decoder::size(video),
        }
        .map_err(self.blame())
    }

    /// The same with only a part of each frame, which has to fit.
    pub(crate) fn cropped(mut self, crop: Crop) -> Result<Self, Error> {
        match &mut self.kind {
            Kind::Pictures(pictures, ..) => {
                let pictures = Pictures { crop: Some(crop), ..pictures.clone() };
                return Self::new(&self.path, Kind::of_pictures(pictures));
            }
            Kind::Series(_, pictures) => pictures.crop = Some(crop),
            Kind::Video(video, _) => video.crop = Some(crop),
        }
        Ok(self)
    }

    /// The part of its size that is within its black borders, unless all that is looked at is black.
    pub(crate) fn lit_part(&self, size: (u32, u32)) -> Option<Crop> {
        let length = self.duration().filter(|_| !self.is_stream());
        let glance =
            |from| self.read(from, Use::Glance).into_iter().flatten().map_while(Result::ok);
        match length {
            Some(length) => {
                let times =
                    (0..BORDER_FRAMES).map(|at| length / (2 * BORDER_FRAMES) * (2 * at + 1));
                Crop::around_light(times.filter_map(|time| glance(time).next()), size)
            }
            None => {
                let first =
                    glance(ClockTime::ZERO).take_while(|it| span(it).0.seconds() < BORDER_FRAMES);
                let mut due = 0..;
                let is_due = |frame: &gst::Sample| {
                    span(frame).1.seconds() >= due.start && due.next().is_some()
                };
                Crop::around_light(first.filter(is_due), size)
            }
        }
    }

    /// The frame that shows at a time.
    pub(crate) fn frame_at(&self, time: ClockTime) -> Result<gst::Sample, Error> {
        // A frame's timestamp may have been rounded up to a millisecond.
        let is_first = time.is_zero() || self.is_still();
        let frame =
            self.frames(if is_first { ClockTime::ZERO } else { time + ClockTime::MSECOND })?.next();
        frame.unwrap_or_else(|| {
            Err(self.blame()(format!("it has no picture at {} s", time.seconds_f64())))
        })
    }

    /// Its first frame.
    pub fn first_frame(&self) -> Result<gst::Sample, Error> {
        self.frame_at(ClockTime::ZERO)
    }

    /// The median length of its first frames.
    pub(crate) fn usual_frame_length(&self) -> Result<ClockTime, Error> {
        let frames = self.read(ClockTime::ZERO, Use::Glance)?.take(25);
        let lengths = frames.map(|frame| frame.map(|frame| span(&frame).1 - span(&frame).0));
        let mut lengths: Vec<_> = lengths.collect::<Result<_, _>>()?;
        lengths.sort();
        Ok(lengths.get(lengths.len() / 2).copied().unwrap_or_default())
    }

    /// Its frames, from the one that shows at a time. Each lasts until the next.
    pub fn frames(&self, from: ClockTime) -> Result<Samples, Error> {
        self.read(from, Use::Read)
    }

    fn read(&self, from: ClockTime, purpose: Use) -> Result<Samples, Error> {
        let is_past = move |frame: &Result<_, _>| frame.as_ref().is_ok_and(|it| span(it).1 <= from);
        let frames: Decoded = match &self.kind {
            Kind::Pictures(_, only, None) => Box::new([Ok(only.clone())].into_iter()),
            Kind::Pictures(pictures, ..) => {
                Box::new(pictures.frames().map_err(self.blame())?.skip_while(is_past))
            }
            Kind::Series(series, first) => {
                let first = first.clone();
                return Ok(Box::new(series.clone().files(from).map(move |(path, start, end)| {
                    readable_size(&path)?;
                    let frame =
                        first.first_of(&path).map_err(|cause| Error::input(&path, cause))?;
                    Ok(retimed(&frame, start, end))
                })));
            }
            Kind::Video(video, _) => {
                return self
                    .blamed(Decoder::new(video, Tracks::PICTURE, from, purpose))
                    .map(samples);
            }
        };
        let blame = self.blame();
        Ok(Box::new(frames.map(move |frame| frame.map_err(&blame))))
    }

    /// Puts the file's name into the errors of a decoder.
    fn blamed(&self, decoder: Result<Decoder, String>) -> Result<Pieces, Error> {
        let blame = self.blame();
        Ok(Box::new(decoder.map_err(&blame)?.map(move |piece| piece.map_err(&blame))))
    }

    /// Its tracks of sound.
    pub(crate) fn sounds(&self) -> Result<Vec<Sound>, Error> {
        self.video().map_or(Ok(Vec::new()), Video::sounds).map_err(self.blame())
    }

    /// The runs of its first sound track from a time, in two channels at most, if it has any sound.
    pub fn sound_from(&self, time: ClockTime) -> Result<Option<Samples>, Error> {
        let Some((video, sound)) = self.video().zip(self.sounds()?.into_iter().next()) else {
            return Ok(None);
        };
        let tracks = Tracks { picture: false, sounds: &[sound.in_stereo()], first_sound: 0 };
        self.blamed(Decoder::new(video, tracks, time, Use::Read)).map(samples).map(Some)
    }

    /// Its picture and some of its sounds from a time. Each track of a file is decoded apart, so
    /// that none holds another up, however they lie in it. A stream's all come together.
    pub(crate) fn tracks(&self, sounds: &[Sound], from: ClockTime) -> Result<Vec<Pieces>, Error> {
        let Some(video) = self.video() else {
            let frames = self.frames(from)?.map(|frame| frame.map(Piece::Frame));
            return Ok(vec![Box::new(frames.chain([Ok(Piece::PictureEnd)]))]);
        };
        let apart = sounds.chunks(1).enumerate();
        let apart =
            apart.map(|(first_sound, sounds)| Tracks { picture: false, sounds, first_sound });
        let all: Vec<_> = match self.is_stream() {
            true => vec![Tracks { sounds, ..Tracks::PICTURE }],
            false => [Tracks::PICTURE].into_iter().chain(apart).collect(),
        };
        // Each may take a while to seek.
        let decoders = std::thread::scope(|scope| {
            let start = |tracks| scope.spawn(move || Decoder::new(video, tracks, from, Use::Read));
            let threads: Vec<_> = all.into_iter().map(start).collect();
            threads.into_iter().map(|it| it.join().expect("it does not panic")).collect::<Vec<_>>()
        });
        decoders.into_iter().map(|decoder| self.blamed(decoder)).collect()
    }
}

/// The frames or the runs of one track.
fn samples(pieces: Pieces) -> Samples {
    Box::new(pieces.filter_map(|piece| piece.map(|piece| piece.sample().cloned()).transpose()))
}
