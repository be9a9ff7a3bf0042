//! Plays register writes against a render.

use std::io::Read;
use std::path::Path;
use std::sync::mpsc::{Receiver, TryRecvError, sync_channel};
use std::sync::{Arc, Mutex};

use gst::ClockTime;
use gst::prelude::*;
use rasterchip_models::bus::capture::Options;
use rasterchip_models::bus::{BusError, Decoder, Finding, Summary, Write, read_writes};
use rasterchip_models::circuit::Chip;
use rasterchip_models::registers::Bus;

use super::cut::STILL_VIDEO;
use crate::Error;
use crate::media::Warnings;

/// A still's video goes on this long after the last write, and lasts no longer than the second.
const TAIL_S: f64 = 0.5;
const LONGEST: ClockTime = ClockTime::from_seconds(600);
/// The most live writes that wait to be taken.
const BACKLOG: usize = 4096;

type Live = Arc<Mutex<Receiver<Result<Write, BusError>>>>;

/// Register writes for a [`Render`](super::Render).
#[derive(Clone, Debug)]
pub struct Replay {
    chip: &'static Chip,
    writes: Vec<Write>,
    midway: bool,
    live: Option<Live>,
    /// Those of live writes, once they have ended.
    pub(super) warnings: Warnings,
}

fn length_after(last_s: f64) -> ClockTime {
    ClockTime::from_seconds_f64((last_s + TAIL_S).min(LONGEST.seconds_f64())).max(STILL_VIDEO)
}

impl Replay {
    /// Reads a capture.
    pub fn open(path: &Path, options: &Options) -> Result<(Self, Summary), Error> {
        let (summary, writes) =
            read_writes(path, options).map_err(|error| Error::input(path, error))?;
        Ok((
            Self {
                chip: summary.chip,
                writes,
                midway: options.midway,
                live: None,
                warnings: Warnings::default(),
            },
            summary,
        ))
    }

    /// Takes writes from text as they come, on top of the device's settings. The render then keeps to real time.
    pub fn live(input: impl Read + Send + 'static, chip: &'static Chip, options: &Options) -> Self {
        let (sender, receiver) = sync_channel(BACKLOG);
        let options = Options {
            chip: Some(chip),
            bit_order: Some(options.bit_order.unwrap_or_default()),
            ..options.clone()
        };
        let warnings = Warnings::default();
        let found = warnings.clone();
        std::thread::spawn(move || {
            let mut report = |_, finding| match finding {
                Finding::Write(write, _) => {
                    sender.send(Ok(write)).map_err(|_| std::io::ErrorKind::BrokenPipe.into())
                }
                Finding::Status(..) => Ok(()),
            };
            match Decoder::read_text(input, &options, &mut report) {
                Ok(summary) => summary.warning_lines().for_each(|warning| found.add(warning)),
                // This fails only when the render is over.
                Err(error) => _ = sender.send(Err(error)),
            }
        });
        Self {
            chip,
            writes: Vec::new(),
            midway: true,
            live: Some(Arc::new(Mutex::new(receiver))),
            warnings,
        }
    }

    pub(super) fn is_live(&self) -> bool {
        self.live.is_some()
    }

    /// The longest that a still's video has to be.
    pub(super) fn length(&self) -> ClockTime {
        if self.is_live() {
            LONGEST
        } else {
            length_after(self.writes.last().and_then(|write| write.time_s).unwrap_or(0.0))
        }
    }

    /// Gives the writes to the chip in a pipeline: each for its time, or all `at_once`.
    pub(super) fn start(
        &self,
        pipeline: &gst::Pipeline,
        chip: &'static Chip,
        at_once: bool,
    ) -> Result<Player, Error> {
        if chip.part != self.chip.part {
            return Err(Error::Request(format!(
                "the writes are for the {}, and the device has the {}",
                self.chip.part, chip.part
            )));
        }
        let element = pipeline.iterate_all_by_element_factory_name(chip.part).next().ok().flatten();
        let mut player = Player {
            element: element.expect("the launch line has the chip"),
            bus: chip.bus,
            live: self.live.clone(),
            at_once,
            last_s: 0.0,
        };
        if !self.midway {
            player.element.emit_by_name::<()>("reset", &[]);
        }
        self.writes.iter().for_each(|write| player.send(write));
        for write in self
            .live
            .iter()
            .filter(|_| at_once)
            .flat_map(|live| live.lock().unwrap().iter().collect::<Vec<_>>())
        {
            player.send(&write.map_err(misread)?);
        }
        Ok(player)
    }
}

fn misread(error: BusError) -> Error {
    Error::input("-", error)
}

pub struct Player {
    element: gst::Element,
    bus: Bus,
    live: Option<Live>,
    at_once: bool,
    last_s: f64,
}

impl Player {
    fn send(&mut self, &Write { time_s, address, data }: &Write) {
        let time_s = time_s.unwrap_or(0.0).clamp(0.0, 1e9);
        let time = Some(ClockTime::from_seconds_f64(time_s)).filter(|_| !self.at_once);
        self.last_s = self.last_s.max(time_s);
        let _: bool = match self.bus {
            Bus::I2c { address: slave, .. } => self.element.emit_by_name(
                "i2c-write-at",
                &[&time, &u32::from(slave), &glib::Bytes::from_owned([address, data])],
            ),
            Bus::ThreeWire { .. } => self.element.emit_by_name(
                "write-word-at",
                &[&time, &u64::from(u16::from_be_bytes([address, data])), &16u32],
            ),
        };
    }

    /// Passes on the live writes that have come. After the last, it gives the time at which a still's video may end.
    pub fn follow(&mut self) -> Result<Option<ClockTime>, Error> {
        let Some(live) = self.live.clone() else { return Ok(None) };
        for _ in 0..BACKLOG {
            match live.lock().unwrap().try_recv() {
                Ok(write) => self.send(&write.map_err(misread)?),
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) => return Ok(Some(length_after(self.last_s))),
            }
        }
        Ok(None)
    }
}
