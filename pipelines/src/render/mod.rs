//! Puts a picture or a video through a device, into a file.

mod capture;
pub(crate) mod container;
mod line;
mod pins;
mod replay;
pub(crate) mod source;

use std::ops::ControlFlow;
use std::os::fd::AsRawFd;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use gst::ClockTime;
use gst::prelude::*;
use rasterchip_models::signal::Encoder;
use rasterchip_models::signal::tbc::TbcFiles;
use rasterchip_models::waveform::write_vcd;

pub use self::capture::Raw;
use self::container::Container;
use self::line::STILL_RATE;
pub use self::pins::Vcd;
pub use self::replay::Replay;
use self::source::Source;
use crate::staged::{Staged, check_distinct};
use crate::{Device, Error};

/// A still is taken after this long, when the loops and the liquid crystal have settled.
const SETTLING: ClockTime = ClockTime::from_mseconds(300);
/// The length of a video made from a still.
const STILL_VIDEO: ClockTime = ClockTime::from_seconds(3);
/// A render that neither draws nor writes for this long has met a decoder that is stuck.
const STALL: Duration = Duration::from_secs(15);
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
    /// Any picture or video that GStreamer reads, a `.tbc` file, or raw samples.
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
    pub fn run(&self, mut report: impl FnMut(Progress) -> ControlFlow<()>) -> Result<(), Error> {
        crate::init()?;
        let container = Container::of(&self.output)?;
        self.check_request(container)?;
        let source = Source::probe(&self.input, self.raw)?;
        self.check_source(&source, container)?;
        let frozen = match container {
            Container::Png => Some(SETTLING),
            _ => source.is_still.then(|| self.replay.as_ref().map_or(STILL_VIDEO, Replay::length)),
        };

        // A still lasts until the dump's last field, even at the slowest field rate.
        let dumped = self.vcd.as_ref().map(|vcd| {
            ClockTime::from_mseconds(
                (20 * (vcd.fields.end() + 1)).next_multiple_of(1000 / STILL_RATE),
            )
        });
        let frozen = frozen.map(|length| length.max(dumped.unwrap_or_default()));

        let file = Staged::new(&self.output)?;
        let side = (container == Container::Tbc)
            .then(|| Staged::new(&TbcFiles::beside(&self.output).side))
            .transpose()?;
        let dump = self.vcd.as_ref().map(|vcd| Staged::new(&vcd.path)).transpose()?;
        let pipeline = self.build(&source, container, frozen)?;
        match source.capture {
            Some(_) => pipeline.element("source").set_property("location", &self.input),
            None => pipeline.element("source").set_property("uri", &source.uri),
        }
        match &side {
            Some(side) => pipeline
                .element("file")
                .set_properties(&[("location", &file.path()), ("json-location", &side.path())]),
            None => pipeline.element("file").set_property("fd", file.file().as_raw_fd()),
        }
        let still = (container == Container::Png).then(|| Still::of(&source, frozen));
        let drawn_ns = watch_pictures(&pipeline.element("pictures"), still);

        let recording = self.vcd.as_ref().map(|vcd| vcd.record(&pipeline.element("pictures")));

        let mut player = self
            .replay
            .as_ref()
            .map(|replay| {
                replay.start(&pipeline.0, self.device.chip(), container == Container::Png)
            })
            .transpose()?;

        let bus = pipeline.0.bus().expect("a pipeline has a bus");
        // A failure to start also arrives on the bus, with its cause.
        let _ = pipeline.0.set_state(gst::State::Playing);
        let mut last_change = (Instant::now(), None);
        loop {
            let message = bus.timed_pop_filtered(
                ClockTime::from_mseconds(if player.is_some() { 10 } else { 100 }),
                &[gst::MessageType::Eos, gst::MessageType::Error, gst::MessageType::Warning],
            );
            let position = ClockTime::from_nseconds(drawn_ns.load(Ordering::Relaxed));
            if report(Progress { position, duration: frozen.or(source.duration) }).is_break() {
                return Err(Error::Interrupted);
            }
            if let Some(player) = &mut player
                && player.follow()?.is_some_and(|end| source.is_still && position >= end)
                && let Some(pace) =
                    pipeline.0.by_name("pace").and_then(|pace| pace.static_pad("sink"))
            {
                pace.send_event(gst::event::Eos::new());
            }
            let done =
                Some((position, file.file().metadata().map_or(0, |metadata| metadata.len())));
            if done != last_change.1 {
                last_change = (Instant::now(), done);
            }
            match message.as_ref().map(|message| message.view()) {
                Some(gst::MessageView::Error(error)) => return Err(self.blame(&pipeline, error)),
                // A branch that found no stream would wait for ever.
                Some(gst::MessageView::Warning(warning))
                    if warning.error().matches(gst::ParseError::DelayedLink) =>
                {
                    return Err(self.cannot_read("one of its streams cannot be decoded"));
                }
                Some(gst::MessageView::Warning(_)) => {}
                Some(_) if position.is_zero() || done.is_some_and(|(_, bytes)| bytes == 0) => {
                    return Err(self.cannot_read("no frame of it could be decoded"));
                }
                Some(_) => break,
                None if last_change.0.elapsed() > STALL => {
                    return Err(self.cannot_read("its decoder has stopped giving frames"));
                }
                None => {}
            }
        }
        drop(pipeline);
        let mut staged: Vec<_> = [file].into_iter().chain(side).collect();
        if let Some((dump, recording)) = dump.zip(recording) {
            write_vcd(&recording.finish()?, dump.file()).map_err(|error| dump.error(error))?;
            staged.push(dump);
        }
        // All are on the disk before the first takes its name.
        staged.iter().try_for_each(Staged::sync)?;
        staged.into_iter().try_for_each(Staged::commit)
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
        let is_raw = source.capture.as_ref().is_some_and(|capture| capture.is_raw());
        let cause = match self.raw {
            _ if container.is_signal() && source.capture.is_some() => {
                "a signal is made from a picture or a video, and the input is a signal already"
            }
            Raw { channel: Some(_), .. } if !is_raw => {
                "a carrier goes with raw samples; name their format too"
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
        let cause = message.error().to_string().replace('\n', " ");
        let within =
            |name| message.src().is_some_and(|src| src.has_as_ancestor(&pipeline.element(name)));
        if within("file") {
            Error::Output { path: self.output.clone(), cause }
        } else if within("source") {
            self.cannot_read(cause)
        } else {
            Error::Pipeline(cause)
        }
    }
}

/// When a picture is taken, and when the stream may end, in nanoseconds.
#[derive(Clone, Copy)]
struct Still {
    moment: u64,
    end: u64,
}

impl Still {
    fn of(source: &Source, frozen: Option<ClockTime>) -> Self {
        let length =
            source.capture.as_ref().map_or(SETTLING, |capture| capture.duration.min(SETTLING));
        // This lies inside a field of either standard, and leaves one more to follow.
        let moment = length.saturating_sub(ClockTime::from_mseconds(25)).nseconds();
        let end = frozen.filter(|_| source.capture.is_some()).map_or(u64::MAX, ClockTime::nseconds);
        Self { moment, end }
    }
}

/// Follows the time of the pictures that leave `display`. For a still, it lets only one go on.
fn watch_pictures(display: &gst::Element, still: Option<Still>) -> Arc<AtomicU64> {
    let drawn_ns = Arc::new(AtomicU64::new(0));
    let shared = drawn_ns.clone();
    let pad = display.static_pad("src").expect("a display has a src pad");
    pad.add_probe(gst::PadProbeType::BUFFER, move |_, info| {
        let end = info.buffer().and_then(|buffer| buffer.pts().opt_add(buffer.duration()));
        let end = end.unwrap_or_default().nseconds();
        let previous = shared.fetch_max(end, Ordering::Relaxed);
        match still {
            Some(still) if previous > still.end => {
                info.flow_res = Err(gst::FlowError::Eos);
                info.take_buffer();
                gst::PadProbeReturn::Handled
            }
            Some(still) if !(previous..end).contains(&still.moment) => gst::PadProbeReturn::Drop,
            _ => gst::PadProbeReturn::Ok,
        }
    });
    drawn_ns
}

/// A pipeline that stops when it is dropped.
pub(crate) struct Stopping(pub gst::Pipeline);

impl Stopping {
    /// Builds a line of several elements.
    pub fn launch(line: &str) -> Result<Self, Error> {
        let pipeline = gst::parse::launch_full(line, None, gst::ParseFlags::FATAL_ERRORS)
            .map_err(|error| Error::Pipeline(error.to_string()))?;
        Ok(Self(pipeline.downcast().expect("a line of several elements is a pipeline")))
    }

    pub fn element(&self, name: &str) -> gst::Element {
        self.0.by_name(name).expect("the launch line names it")
    }
}

impl Drop for Stopping {
    fn drop(&mut self) {
        // Going to NULL cannot fail.
        let _ = self.0.set_state(gst::State::Null);
    }
}
