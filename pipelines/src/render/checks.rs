//! Refuses a render that cannot be, before anything is written.

use std::io::{IsTerminal, stdin, stdout};

use gst::ClockTime;
use rasterchip_models::device::stepping::RATES;
use rasterchip_models::signal::Scaling;
use rasterchip_models::sources::Encoder;
use rasterchip_models::sources::encoder;
use rasterchip_models::sources::tape::{self, Deck};

use super::source::Source;
use super::{Raw, Render, Replay};
use crate::Error;
use crate::media::{Media, STANDARD};
use crate::numbering::Numbering;
use crate::output::{Container, Output};
use crate::pipeline::hertz;
use crate::staged::{Inputs, check_distinct, check_preset};

/// The greatest width or height.
pub const MAX_SIZE: u32 = 8192;
/// The least side of a video, and the step from one to the next.
pub const VIDEO_SIZES: (u32, u32) = (16, 2);
/// The latest start, and the longest duration.
const LONGEST: ClockTime = ClockTime::from_seconds(1_000_000);

/// The cause of the first rule that is broken.
fn first_broken<const N: usize>(rules: [(bool, &str); N]) -> Result<(), Error> {
    rules.into_iter().find(|rule| rule.0).map_or(Ok(()), |rule| Err(Error::Request(rule.1.into())))
}

impl Render {
    /// Refuses what is wrong whatever the input holds.
    pub(super) fn check_request(&self, output: Output, inputs: &Inputs) -> Result<(), Error> {
        if *self.output != *STANDARD {
            inputs.spare(&self.output)?;
        }
        // The first of some numbered pictures shows a clash before any work is done.
        let numbered = Numbering::of(&self.output).filter(|_| output.is_numbered);
        numbered.iter().try_for_each(|names| inputs.spare(&names.with(1)))?;
        self.coding().check(output.container)?;
        if let Some(cause) = self.hdr.and_then(|_| self.device.as_ref().wiring().why_no_hdr()) {
            return Err(Error::Request(format!("--hdr {cause}")));
        }
        if let Some(vcd) = &self.vcd {
            inputs.spare(&vcd.path)?;
            check_distinct(&vcd.path, &self.output, "output")?;
            vcd.check()?;
        }
        if let Some(path) = &self.save {
            inputs.spare(path)?;
            check_distinct(path, &self.output, "output")?;
            self.vcd.iter().try_for_each(|vcd| check_distinct(path, &vcd.path, "dump"))?;
            check_preset(path)?;
        }
        let (is_signal, starts_late) = (output.container.is_signal(), !self.start.is_zero());
        self.device.as_ref().check_sources()?;
        let (via, is_rf) = (self.device.as_ref().links(), self.raw.is_rf || self.raw.is_sound_rf);
        let is_real =
            matches!(output.container, Container::Raw(_)) && !output.container.is_channel();
        let is_flagged = output.container.is_video() && output.container != Container::WebM;
        let (is_piped, is_live) =
            (*self.input == *STANDARD, self.replay.as_ref().is_some_and(Replay::is_live));
        first_broken([
            (
                is_piped && is_live,
                "standard input cannot be both the video and the bus; put one of them in a file",
            ),
            (
                is_piped && (self.raw.format.is_some() || self.raw.channel.is_some()),
                "raw samples are read from a file, and not from standard input",
            ),
            (
                is_piped && stdin().is_terminal(),
                "- reads a video from a pipe, and standard input is a terminal",
            ),
            (
                *self.output == *STANDARD && stdout().is_terminal(),
                "-o - writes Y4M to a pipe, and standard output is a terminal",
            ),
            (
                self.input_fps.is_some_and(|it| !RATES.contains(&hertz(it))),
                "--input-fps takes 0.01 to 500",
            ),
            (is_rf && via.last(&tape::KIND).is_none(), "--rf needs a tape, as with --via vhs"),
            (
                is_rf && !is_real,
                "the RF is written as real samples; name the output as in heads.s16",
            ),
            (
                self.raw.is_rf && self.raw.rate.is_some_and(|rate| rate < Deck::HEADS_RATE),
                "the RF is written at 27 or 54 million samples a second",
            ),
            (
                via.last(&encoder::KIND).is_some() && output.container == Container::Tbc,
                "a .tbc holds interlaced fields, and a console has none; write raw samples, as in game.s16",
            ),
            (
                is_signal && (self.size.is_some() || self.vcd.is_some() || self.replay.is_some()),
                "a signal is saved before it reaches the chip, so it has no size, timing pins or bus",
            ),
            (
                is_signal && (self.fps.is_some() || self.quality.is_some()),
                "a signal has every field and loses nothing; leave --fps and --quality out",
            ),
            (
                self.device.as_ref().is_interlaced() && (self.size.is_some() || self.fps.is_some()),
                "interlaced frames have their standard's size and rate; leave --size and --fps out",
            ),
            (
                self.device.as_ref().is_interlaced() && !is_signal && !is_flagged,
                "this format cannot be flagged as interlaced; name the output as in out.mov",
            ),
            (self.quality.is_some_and(|it| !(1..=100).contains(&it)), "--quality takes 1 to 100"),
            (
                self.start.max(self.duration.unwrap_or_default()) > LONGEST,
                "--start and --duration take at most 1000000 seconds",
            ),
            (
                self.duration.is_some_and(ClockTime::is_zero),
                "--duration has to be more than 0 seconds",
            ),
            (
                output.is_single() && self.duration.is_some(),
                "one picture has no duration; for one of each frame, number the output, as in out%04d.png",
            ),
            (
                starts_late && self.vcd.is_some(),
                "the dump counts fields from the input's beginning; use --vcd-fields in place of --start",
            ),
            (
                starts_late && is_live,
                "live writes come in real time, so they cannot go with --start",
            ),
        ])?;
        let Some((width, height)) = self.size else { return Ok(()) };
        let (least, step, kind) = if output.container.is_video() {
            (VIDEO_SIZES.0, VIDEO_SIZES.1, "even and ")
        } else {
            (1, 1, "")
        };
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
    pub(super) fn check_source(&self, source: &Source, container: Container) -> Result<(), Error> {
        let (is_capture, Raw { channel, rate, .. }) = (source.capture().is_some(), self.raw);
        let is_raw = source.capture().is_some_and(|capture| capture.is_raw());
        let rate = rate.filter(|_| !is_raw);
        first_broken([
            (
                self.input_fps.is_some() && !source.media().is_some_and(Media::is_series),
                "--input-fps is the rate of numbered pictures, such as in%04d.png; for the output's, use --fps",
            ),
            (
                is_capture && container.is_signal(),
                "a signal is made from a picture or a video, and the input is a signal already",
            ),
            (
                is_capture && self.device.as_ref().scaling() != Scaling::default(),
                "a signal fills the screen as it is; leave --scaling out",
            ),
            (
                is_capture && self.device.as_ref().get_keyframes("mix").is_some_and(|it| it != "1"),
                "mix needs a picture to mix with, and the input is a signal",
            ),
            (
                channel.is_some() && !is_raw,
                "a carrier goes with raw samples; name their format too",
            ),
            (rate.is_some() && is_capture, "a .tbc has its own rate; leave --rate out"),
            (
                rate.is_some() && !matches!(container, Container::Raw(_)),
                "a rate goes with raw samples; name their format too",
            ),
            (
                rate.is_some_and(|rate| !Encoder::RATES.contains(&rate)),
                "a signal is written at 13.5, 18, 27 or 54 million samples a second",
            ),
        ])
    }
}
