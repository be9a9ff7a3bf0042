//! Puts a picture or a video through a device, into a file.

mod batch;
mod capture;
mod checks;
mod crop;
mod cut;
mod feed;
mod files;
mod fps;
mod gate;
mod job;
mod line;
mod pins;
mod replay;
mod samples;
mod sounds;
mod source;
mod watch;

use std::ops::ControlFlow;
use std::path::PathBuf;

use gst::ClockTime;

pub use self::capture::Raw;
pub use self::crop::Crop;
pub use self::fps::Fps;
pub use self::pins::Vcd;
pub use self::replay::Replay;
use crate::output::{Codec, Coding, Quality};
use crate::{Device, Error};

/// How far a render has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// The time of the last field drawn.
    pub position: ClockTime,
    /// The length of the whole, if it is known.
    pub duration: Option<ClockTime>,
}

/// One file to render.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Render {
    /// A picture, a video, a `.tbc` file, or raw samples. A name with `%d` or `%04d` in it stands for
    /// numbered pictures, and `-` for a video on standard input.
    pub input: PathBuf,
    /// A `.png`, `.jpg`, `.gif`, `.mp4`, `.mkv`, `.webm`, `.mov` or `.y4m` file of the display, or the signal that
    /// would reach the chip, as `.tbc` or with a sample format for its extension. It appears only when it
    /// is whole. A picture's name with `%d` or `%04d` in it gives a file for each frame, counted from 1.
    /// `-` writes Y4M to standard output, and the render succeeds early if that is closed.
    pub output: PathBuf,
    /// What to show it on.
    pub device: Device,
    /// The width and height, if not the display's own choice. With no screen, that is the input's.
    pub size: Option<(u32, u32)>,
    /// A dump of the timing pins, if one is wanted.
    pub vcd: Option<Vcd>,
    /// Writes to play against the video. A picture shows the state after the last.
    pub replay: Option<Replay>,
    /// The description of raw samples, in or out.
    pub raw: Raw,
    /// The frame rate. By default there is a frame for each field, and a GIF has 25 a second. Through
    /// a console, a video of nearly the console's rate keeps its own, so that no frame is doubled. With no
    /// screen, any video keeps its own.
    pub fps: Option<Fps>,
    /// The time in the input at which the output begins. Keyframes and writes keep the input's times.
    pub start: ClockTime,
    /// How long the output lasts, if not to the input's end.
    pub duration: Option<ClockTime>,
    /// How well a lossy format keeps the picture, from 1 to 100.
    pub quality: Option<u8>,
    /// A preset to write too, which holds the whole device as it was rendered.
    pub save: Option<PathBuf>,
    /// The codec of a video, if not the container's usual one.
    pub codec: Option<Codec>,
    /// A video's chroma sampling, if not the usual one: 420, 422 or 444.
    pub chroma: Option<u16>,
    /// Its bits a sample, if not the usual number: 8 or 10.
    pub depth: Option<u8>,
    /// Whether all that is around the screen is transparent. PNG, ProRes 4444 and FFV1 can hold that.
    pub alpha: bool,
    /// The peak of an HDR picture, from 203 to 10000 cd/m², if one is wanted. It is BT.2100 PQ.
    pub hdr: Option<u32>,
    /// The part of the input's picture to use, if not all.
    pub crop: Option<Crop>,
    /// The rate of numbered pictures. It is otherwise a fixed `fps`, or 25.
    pub input_fps: Option<gst::Fraction>,
}

impl Render {
    /// Describes a render at the display's own size.
    pub fn new(input: impl Into<PathBuf>, output: impl Into<PathBuf>, device: Device) -> Self {
        Self {
            input: input.into(),
            output: output.into(),
            device,
            size: None,
            vcd: None,
            replay: None,
            raw: Raw::default(),
            fps: None,
            start: ClockTime::ZERO,
            duration: None,
            quality: None,
            save: None,
            codec: None,
            chroma: None,
            depth: None,
            alpha: false,
            hdr: None,
            crop: None,
            input_fps: None,
        }
    }

    /// Renders, and calls `report` several times a second, which may ask to stop.
    pub fn run(&self, report: impl FnMut(Progress) -> ControlFlow<()>) -> Result<(), Error> {
        self.run_with_warnings(report).map(drop)
    }

    /// Renders as [`Self::run`] does, and gives what a user should be told of the result, such as
    /// that the chip never locked. Each warning is one line.
    pub fn run_with_warnings(
        &self,
        report: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Vec<String>, Error> {
        job::run(self, report)
    }

    fn coding(&self) -> Coding {
        let Self { codec, chroma, depth, alpha, hdr, quality, .. } = *self;
        let is_interlaced = self.device.as_ref().is_interlaced();
        Coding {
            codec,
            chroma,
            depth,
            has_alpha: alpha,
            hdr,
            is_interlaced,
            quality: Quality(quality),
        }
    }
}
