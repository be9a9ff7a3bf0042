//! Puts a picture or a video through a device, into a file.

mod capture;
pub(crate) mod container;
mod feed;
mod line;
mod pins;
mod replay;
mod samples;
mod source;
mod watch;

use std::ops::ControlFlow;
use std::os::fd::AsRawFd;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use gst::ClockTime;
use gst::prelude::*;
use rasterchip_models::signal::Encoder;
use rasterchip_models::signal::tbc::TbcFiles;
use rasterchip_models::waveform::write_vcd;

pub use self::capture::Raw;
use self::container::{Container, SOUND_ENCODER};
use self::feed::Feed;
use self::line::{SOURCE, STILL_RATE};
pub use self::pins::Vcd;
use self::replay::Player;
pub use self::replay::Replay;
use self::source::Source;
use self::watch::{Still, Watch};
use crate::media::Warnings;
use crate::pipeline::{self, Stopping};
use crate::staged::{Staged, check_distinct};
use crate::{Device, Error};

/// A still is taken after this long, when the loops and the liquid crystal have settled.
const SETTLING: ClockTime = ClockTime::from_mseconds(300);
/// The length of a video made from a still.
const STILL_VIDEO: ClockTime = ClockTime::from_seconds(3);
/// A render that neither draws nor writes for this long is stuck. A decoder is given up on sooner.
const STALL: Duration = Duration::from_secs(30);
/// The greatest width or height.
const MAX_SIZE: u32 = 8192;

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
    /// A picture, a video, a `.tbc` file, or raw samples.
    pub input: PathBuf,
    /// A `.png`, `.mp4`, `.mkv` or `.webm` file of the display, or the signal that would reach the
    /// chip, as `.tbc` or with a sample format for its extension. It appears only when it is whole.
    pub output: PathBuf,
    /// What to show it on.
    pub device: Device,
    /// The width and height, if not the display's own choice.
    pub size: Option<(u32, u32)>,
    /// A dump of the timing pins, if one is wanted.
    pub vcd: Option<Vcd>,
    /// Writes to play against the video. A picture shows the state after the last.
    pub replay: Option<Replay>,
    /// The description of raw samples, in or out.
    pub raw: Raw,
}

/// The parts of a render that is under way.
struct Job<'a> {
    pipeline: &'a Stopping,
    source: &'a Source,
    frozen: Option<ClockTime>,
    feed: &'a Feed,
    watch: &'a Watch,
    file: &'a Staged,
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
        crate::init()?;
        let (container, warnings) = (Container::of(&self.output)?, Warnings::default());
        self.check_request(container)?;
        let source = Source::probe(&self.input, self.raw, &warnings)?;
        self.check_source(&source, container)?;
        let (frozen, is_picture) =
            (self.frozen_length(&source, container), container == Container::Png);

        // These outlive the pipeline, whose sink writes as it stops.
        let mut staged;
        let pipeline = self.build(&source, container, frozen)?;
        staged = self.stage_output(&pipeline, container, &warnings)?;
        let dump = self.vcd.as_ref().map(|vcd| Staged::new(&vcd.path)).transpose()?;
        if source.capture().is_some_and(|capture| !capture.is_raw()) {
            pipeline.element(SOURCE).set_property("location", &self.input);
        }
        let watch = Watch::new(&pipeline, is_picture.then(|| Still::of(&source, frozen)));
        let recording = self.vcd.as_ref().map(|vcd| vcd.record(&pipeline.element("pictures")));
        let start = |replay: &Replay| replay.start(&pipeline.0, self.device.chip(), is_picture);
        let mut player = self.replay.as_ref().map(start).transpose()?;

        pipeline.play();
        let broadcasts = pipeline.0.by_name("transmitter").is_some();
        let feed = Feed::start(&pipeline, &source, frozen.is_some(), broadcasts);
        let job = Job {
            pipeline: &pipeline,
            source: &source,
            frozen,
            feed: &feed,
            watch: &watch,
            file: &staged[0],
        };
        self.follow(&job, player.as_mut(), report)?;
        if frozen.is_none() {
            watch.check_lengths(&feed)?;
        }
        let of_writes = self.replay.iter().flat_map(|replay| replay.warnings.list());
        of_writes.chain(watch.lock_warning()).for_each(|warning| warnings.add(warning));

        let encoder = pipeline.0.by_name(SOUND_ENCODER).and_then(|encoder| encoder.factory());
        drop(pipeline);
        if let Some(encoder) = encoder {
            container::declare_delay(staged[0].file(), &encoder.name())
                .map_err(|error| staged[0].error(error))?;
        }
        if let Some((dump, recording)) = dump.zip(recording) {
            write_vcd(&recording.finish()?, dump.file()).map_err(|error| dump.error(error))?;
            staged.push(dump);
        }
        // All are on the disk before the first takes its name.
        staged.iter().try_for_each(Staged::sync)?;
        staged.into_iter().try_for_each(Staged::commit)?;
        Ok(warnings.list())
    }

    /// How long the first frame stands for, if no other is used.
    fn frozen_length(&self, source: &Source, container: Container) -> Option<ClockTime> {
        let length = match container {
            Container::Png => SETTLING,
            _ if source.is_still() => self.replay.as_ref().map_or(STILL_VIDEO, Replay::length),
            _ => return None,
        };
        // A still lasts until the dump's last field, even at the slowest field rate.
        let dumped_ms = self.vcd.as_ref().map_or(0, |vcd| 20 * (vcd.fields.end() + 1));
        Some(length.max(ClockTime::from_mseconds(dumped_ms.next_multiple_of(1000 / STILL_RATE))))
    }

    /// Gives the sink its file, and a `.tbc` its two side files as well.
    fn stage_output(
        &self,
        pipeline: &Stopping,
        container: Container,
        warnings: &Warnings,
    ) -> Result<Vec<Staged>, Error> {
        let (sink, file) = (pipeline.element("file"), Staged::new(&self.output)?);
        if container != Container::Tbc {
            sink.set_property("fd", file.file().as_raw_fd());
            return Ok(vec![file]);
        }
        if let Some(chroma) = TbcFiles::found_beside(&self.output).chroma {
            warnings.add(format!("{chroma:?} is from another recording, and readers will add it to this one; remove it"));
        }
        let [json, database] =
            ["json", "db"].map(|form| Staged::new(&self.output.with_added_extension(form)));
        let files = vec![file, json?, database?];
        for (name, file) in ["location", "json-location", "db-location"].into_iter().zip(&files) {
            sink.set_property(name, file.path());
        }
        Ok(files)
    }

    /// Waits for the end of the stream.
    fn follow(
        &self,
        job: &Job,
        mut player: Option<&mut Player>,
        mut report: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let mut last_change = (Instant::now(), None);
        loop {
            let message = job.pipeline.bus().timed_pop_filtered(
                ClockTime::from_mseconds(if player.is_some() { 10 } else { 100 }),
                &[gst::MessageType::Eos, gst::MessageType::Error],
            );
            let position = job.watch.drawn.get();
            if report(Progress { position, duration: job.frozen.or(job.source.duration()) })
                .is_break()
            {
                return Err(Error::Interrupted);
            }
            job.feed.check()?;
            if let Some(player) = &mut player
                && player.follow()?.is_some_and(|end| job.source.is_still() && position >= end)
                && let Some(pace) =
                    job.pipeline.0.by_name("pace").and_then(|pace| pace.static_pad("sink"))
            {
                pace.send_event(gst::event::Eos::new());
            }
            let bytes = job.file.file().metadata().map_or(0, |metadata| metadata.len());
            if last_change.1 != Some((position, bytes)) {
                last_change = (Instant::now(), Some((position, bytes)));
            }
            match message.as_ref().map(|message| message.view()) {
                Some(gst::MessageView::Error(error)) => return Err(self.blame(job.pipeline, error)),
                Some(_) if position.is_zero() || bytes == 0 => {
                    return Err(self.cannot_read("it is too short to give a picture"));
                }
                Some(_) => return Ok(()),
                None if last_change.0.elapsed() > STALL => {
                    return Err(Error::Pipeline(format!(
                        "the render has stalled at {position:.2}"
                    )));
                }
                None => {}
            }
        }
    }

    fn check_request(&self, container: Container) -> Result<(), Error> {
        check_distinct(&self.output, &self.input, "input")?;
        if let Some(vcd) = &self.vcd {
            check_distinct(&vcd.path, &self.input, "input")?;
            check_distinct(&vcd.path, &self.output, "output")?;
            vcd.check()?;
        }
        if container.is_signal()
            && (self.size.is_some() || self.vcd.is_some() || self.replay.is_some())
        {
            return Err(Error::Request("a signal is saved before it reaches the chip, so it has no size, timing pins or bus".into()));
        }
        let Some((width, height)) = self.size else { return Ok(()) };
        let (least, step, kind) =
            if container == Container::Png { (1, 1, "") } else { (16, 2, "even and ") };
        if [width, height]
            .iter()
            .all(|side| (least..=MAX_SIZE).contains(side) && side.is_multiple_of(step))
        {
            return Ok(());
        }
        Err(Error::Request(format!(
            "the size cannot be {width}x{height}; for this format, each side must be {kind}from {least} to {MAX_SIZE}"
        )))
    }

    /// Refuses what does not suit the input that has been found.
    fn check_source(&self, source: &Source, container: Container) -> Result<(), Error> {
        let is_raw = source.capture().is_some_and(|capture| capture.is_raw());
        let cause = match self.raw {
            _ if container.is_signal() && source.capture().is_some() => {
                "a signal is made from a picture or a video, and the input is a signal already"
            }
            Raw { channel: Some(_), .. } if !is_raw => {
                "a carrier goes with raw samples; name their format too"
            }
            Raw { rate: Some(_), .. } if !is_raw && source.capture().is_some() => {
                "a .tbc has its own rate; leave --rate out"
            }
            Raw { rate: Some(_), .. } if !is_raw && !matches!(container, Container::Raw(_)) => {
                "a rate goes with raw samples; name their format too"
            }
            Raw { rate: Some(rate), .. } if !is_raw && !Encoder::RATES.contains(&rate) => {
                "a signal is written at 13.5, 18, 27 or 54 million samples a second"
            }
            _ => return Ok(()),
        };
        Err(Error::Request(cause.into()))
    }

    fn cannot_read(&self, cause: impl Into<String>) -> Error {
        Error::Input { path: self.input.clone(), cause: cause.into() }
    }

    /// Says which file an error on the bus is about, if it is about one.
    fn blame(&self, pipeline: &Stopping, message: &gst::message::Error) -> Error {
        let cause = pipeline::one_line(message);
        let within =
            |name| message.src().is_some_and(|src| src.has_as_ancestor(&pipeline.element(name)));
        if within("file") {
            Error::Output { path: self.output.clone(), cause }
        } else if within(SOURCE) {
            self.cannot_read(cause)
        } else {
            Error::Pipeline(cause)
        }
    }
}
