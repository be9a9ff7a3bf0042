//! Follows a capture's transfers into a chip's registers, and says what they did.

use std::collections::BTreeMap;
use std::path::Path;

use super::capture::{self, Options, Remarks};
use super::identify::{identify, wrong_reserved_bits};
use super::{BusError, Event, Transfer};
use crate::chips::{self, Chip};
use crate::registers::{BitOrder, Bus, Effect, Field, Settings};

/// The chip is looked for in this many transfers at a time.
const LOOK_AHEAD: usize = 4096;
/// The most different warnings that are kept, and the most changes that a replay holds.
const MAX_WARNINGS: usize = 1000;
const MAX_CHANGES: usize = 2_000_000;

/// One write that reached a register.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Write {
    /// When, if the capture says.
    pub time_s: Option<f64>,
    /// The register.
    pub address: u8,
    /// Its new contents.
    pub data: u8,
}

/// What a transfer did.
#[derive(Clone, Copy, Debug)]
pub enum Finding {
    /// It wrote a register, which the capture may have written before.
    Write(Write, Option<u8>),
    /// At a time, it read a status byte that was not as before.
    Status(Option<f64>, u8),
}

/// Takes each finding, with the chip that it is about.
type Report<'a> = &'a mut dyn FnMut(&'static Chip, Finding) -> std::io::Result<()>;

/// All that a capture came to.
#[derive(Clone, Debug)]
pub struct Summary {
    /// Its chip.
    pub chip: &'static Chip,
    /// The order of a three-wire word's bits.
    pub bit_order: BitOrder,
    /// What each register was last written with.
    pub registers: [Option<u8>; 256],
    /// How many transfers went to each other I²C address, in its 7-bit form if that can be told.
    pub others: BTreeMap<u8, u64>,
    /// Each warning, with the first place that it applies to and how often it does.
    pub warnings: Vec<(String, Option<u64>, u64)>,
}

impl Summary {
    /// The settings that it leaves, on top of some from before it.
    pub fn applied_to(&self, mut settings: Settings) -> Settings {
        for (address, data) in (0..=u8::MAX).zip(self.registers) {
            data.inspect(|&data| settings.write(address, data));
        }
        settings
    }

    /// Each warning as one line, with its place and its count.
    pub fn warning_lines(&self) -> impl Iterator<Item = String> {
        self.warnings.iter().map(|(text, line, count)| {
            let place = line.map(|line| format!("line {line}: ")).unwrap_or_default();
            let times = if *count > 1 { format!(" ({count} times)") } else { String::new() };
            format!("{place}{text}{times}")
        })
    }

    /// A field's last value, if it was written.
    pub fn get(&self, field: &Field) -> Option<u8> {
        self.registers[usize::from(field.address)].map(|data| field.within(data))
    }

    fn warn(&mut self, event: &Event, text: String) {
        if let Some(known) = self.warnings.iter_mut().find(|known| known.0 == text) {
            known.2 += 1;
        } else if self.warnings.len() < MAX_WARNINGS {
            self.warnings.push((text, event.line, 1));
        }
    }

    /// The first of some fields that is no longer as it was at power-on.
    fn awake(&self, group: &'static [Field]) -> Option<&'static Field> {
        group.iter().find(|field| self.get(field).is_some_and(|raw| raw != field.power_on))
    }

    fn check(&mut self, event: &Event, address: u8, data: u8) {
        let wrong = wrong_reserved_bits(self.chip.map, address, data);
        if wrong != 0 {
            self.warn(event, format!("the reserved bits {wrong:02X}h of {address:02X}h are not as the datasheet has them"));
        }
        for field in self.chip.map.fields_at(address) {
            let (name, raw) = (field.name, field.within(data));
            if field.effect == Effect::Test && field.max() == u8::MAX {
                self.warn(event, format!("any write to {address:02X}h puts the chip in test mode"));
            } else if field.effect == Effect::Test && raw != field.default {
                self.warn(event, format!("{name} is set, which puts the chip in test mode"));
            } else if field.forbids(raw) {
                self.warn(event, format!("{name} = {raw} is prohibited"));
            }
        }
    }
}

/// Takes the events of a capture, one by one.
pub struct Decoder<'a> {
    options: &'a Options,
    report: Report<'a>,
    /// Events that wait for the chip to be known, and the I²C addresses of those that were dropped.
    waiting: Vec<Event>,
    others: BTreeMap<u8, u64>,
    /// How many of those were words or pairs.
    dropped: u64,
    summary: Option<Summary>,
    status: Option<u8>,
}

fn count(others: &mut BTreeMap<u8, u64>, address: u8) {
    *others.entry(if address > 0x7f { address >> 1 } else { address }).or_default() += 1;
}

impl<'a> Decoder<'a> {
    /// Makes a decoder that gives its findings to `report`. If the options name the chip and the
    /// bit order, it does so with no delay.
    pub fn new(options: &'a Options, report: Report<'a>) -> Self {
        let mut decoder = Self {
            options,
            report,
            waiting: Vec::new(),
            others: BTreeMap::new(),
            dropped: 0,
            summary: None,
            status: None,
        };
        options.chip.zip(options.bit_order).inspect(|&(chip, order)| decoder.begin(chip, order));
        decoder
    }

    /// Decodes a whole file, in any form that [`capture`] reads.
    pub fn read_file(
        path: &Path,
        options: &'a Options,
        report: Report<'a>,
    ) -> Result<Summary, BusError> {
        let mut decoder = Self::new(options, report);
        let remarks = capture::file_with_remarks(path, options, &mut |event| decoder.push(event))?;
        decoder.finish_with(remarks)
    }

    /// Decodes a capture that is text, and reports each finding as soon as its form allows.
    pub fn read_text(
        input: impl std::io::Read,
        options: &'a Options,
        report: Report<'a>,
    ) -> Result<Summary, BusError> {
        let mut decoder = Self::new(options, report);
        let remarks = capture::text_with_remarks(input, options, &mut |event| decoder.push(event))?;
        decoder.finish_with(remarks)
    }

    /// Ends the capture, and puts what its reader guessed and any fault of timing ahead of the other warnings.
    fn finish_with(self, Remarks { mut doubts, timing }: Remarks) -> Result<Summary, BusError> {
        let mut summary = self.finish()?;
        doubts.extend(timing.warnings(chips::serial(summary.chip).limits));
        summary.warnings.splice(..0, doubts.into_iter().map(|(line, text)| (text, line, 1)));
        Ok(summary)
    }

    fn begin(&mut self, chip: &'static Chip, bit_order: BitOrder) {
        let others = std::mem::take(&mut self.others);
        let dropped = (self.dropped > 0).then(|| {
            (format!("its first {} words suit no chip, and are left out; name one with --chip to read them", self.dropped), None, 1)
        });
        let warnings = dropped.into_iter().collect();
        self.summary = Some(Summary { chip, bit_order, registers: [None; 256], others, warnings });
    }

    /// Takes the next event.
    pub fn push(&mut self, event: Event) -> Result<(), BusError> {
        if self.summary.is_some() {
            return self.follow(&event);
        }
        self.waiting.push(event);
        if self.waiting.len() == LOOK_AHEAD { self.settle() } else { Ok(()) }
    }

    fn settle(&mut self) -> Result<(), BusError> {
        let (waiting, options) = (std::mem::take(&mut self.waiting), self.options);
        let found = identify(&waiting, options.chip, options.bit_order)?;
        match found.or(options.chip.map(|chip| (chip, options.bit_order.unwrap_or_default()))) {
            Some((chip, order)) => {
                self.begin(chip, order);
                waiting.iter().try_for_each(|event| self.follow(event))
            }
            None => {
                for event in waiting {
                    match event.transfer {
                        Transfer::I2c { address, .. } => count(&mut self.others, address),
                        _ => self.dropped += 1,
                    }
                }
                Ok(())
            }
        }
    }

    /// Ends the capture.
    pub fn finish(mut self) -> Result<Summary, BusError> {
        if self.summary.is_none() {
            self.settle()?;
        }
        let written = self.summary.as_ref().is_some_and(|summary| {
            self.status.is_some()
                || !summary.warnings.is_empty()
                || summary.registers.iter().any(Option::is_some)
        });
        let others = self.summary.as_ref().map_or(&self.others, |summary| &summary.others);
        let seen: Vec<_> = others.keys().map(|address| format!("{address:02X}h")).collect();
        self.summary.filter(|_| written).ok_or_else(|| {
            let chip =
                self.options.chip.map_or("any known chip; name one with --chip".into(), |chip| {
                    format!("the {}", chip.part)
                });
            let seen = if seen.is_empty() {
                String::new()
            } else {
                format!(" (its I²C addresses are {})", seen.join(", "))
            };
            BusError::Unclear(format!("it holds no transfer for {chip}{seen}"))
        })
    }

    fn follow(&mut self, event: &Event) -> Result<(), BusError> {
        let Some(summary) = &mut self.summary else { return Ok(()) };
        let chip = summary.chip;
        let mut writes = Vec::new();
        match event.transfer {
            Transfer::I2c { address, .. } if !chip.bus.answers_to(address) => {
                count(&mut summary.others, address)
            }
            Transfer::I2c { refused: Some(0), .. } => {
                summary.warn(event, "NACK: the chip did not acknowledge its address".into())
            }
            Transfer::I2c { read: true, ref bytes, .. } => {
                if let Some(&status) =
                    bytes.first().filter(|&&status| self.status.replace(status) != Some(status))
                {
                    (self.report)(chip, Finding::Status(event.time_s, status))?;
                }
            }
            Transfer::I2c { ref bytes, refused, .. } => {
                refused.inspect(|_| {
                    summary.warn(
                        event,
                        "NACK: the chip refused a byte, so the rest of that write is left out"
                            .into(),
                    )
                });
                writes.extend(Bus::split_bytes(
                    &bytes[..refused.map_or(bytes.len(), |at| bytes.len().min(at - 1))],
                ));
            }
            Transfer::Word { count: count @ ..16, .. } => {
                summary.warn(event, format!("a short word of {count} bits is ignored"))
            }
            Transfer::Word { bits, count } => {
                if count > 16 {
                    summary
                        .warn(event, format!("of a word of {count} bits, only the last 16 count"));
                }
                writes.extend(chip.bus.split_word(summary.bit_order, bits));
            }
            Transfer::Register(address, data) => writes.push((address, data)),
            Transfer::Cut => summary.warn(event, "the capture seems cut off in this line, so it is left out; if it is whole, end it with a line break".into()),
        }

        let awake_before: Vec<_> = chip.wake_up.iter().map(|group| summary.awake(group)).collect();
        for (address, data) in writes {
            if !chip.map.has_address(address) {
                summary.warn(event, format!("there is no register at {address:02X}h"));
                continue;
            }
            let before = summary.registers[usize::from(address)].replace(data);
            if before != Some(data) {
                summary.check(event, address, data);
            }
            if let ([Some(waker)], None, false) = (&awake_before[..], before, self.options.midway) {
                summary.warn(
                    event,
                    format!(
                        "wake-up out of order: a register is first set after {} has woken the chip",
                        waker.name
                    ),
                );
            }
            (self.report)(
                chip,
                Finding::Write(Write { time_s: event.time_s, address, data }, before),
            )?;
        }
        for (index, pair) in chip.wake_up.windows(2).enumerate().filter(|_| !self.options.midway) {
            if let (None, None, Some(early)) =
                (awake_before[index], awake_before[index + 1], summary.awake(pair[1]))
            {
                summary.warn(
                    event,
                    format!(
                        "wake-up out of order: {} is to be set after {}",
                        early.name, pair[0][0].name
                    ),
                );
            }
        }
        Ok(())
    }
}

/// The writes of a capture that change anything, in order. Their times begin at zero or later.
pub fn read_writes(path: &Path, options: &Options) -> Result<(Summary, Vec<Write>), BusError> {
    let mut writes = Vec::new();
    let summary = Decoder::read_file(path, options, &mut |_, finding| match finding {
        Finding::Write(..) if writes.len() == MAX_CHANGES => {
            Err(std::io::Error::other(format!("it makes more than {MAX_CHANGES} changes")))
        }
        Finding::Write(write, before) if before != Some(write.data) => {
            writes.push(write);
            Ok(())
        }
        _ => Ok(()),
    })?;
    let origin_s = writes.first().and_then(|write| write.time_s).unwrap_or(0.0).min(0.0);
    let mut now_s = 0f64;
    for write in &mut writes {
        now_s = now_s.max(write.time_s.unwrap_or(origin_s) - origin_s);
        write.time_s = Some(now_s);
    }
    Ok((summary, writes))
}
