//! Saleae's tables of decoded I²C and SPI: an analyser's export, and Logic 2's data table.

use super::cells::{self, Clock};
use super::framing::{Framer, Place};
use super::{Events, Form};
use crate::bus::BusError;
use crate::text::Line;

/// The spacing of an export's bytes is learnt from this many rows.
const LOOK_AHEAD: usize = 2000;
/// A byte begins a transfer if it comes this many spacings after the last. An address byte in
/// between makes it two at least.
const GAP: f64 = 1.8;

const TIME: usize = 0;
const PACKET: usize = 1;
const TYPE: usize = 2;
const ADDRESS: usize = 3;
const DATA: usize = 4;
const READ: usize = 5;
const ACK: usize = 6;
const MOSI: usize = 7;
/// The headings of each of those columns, without their spaces and marks.
const HEADINGS: [&[&str]; 8] = [
    &["times", "time", "starttime"],
    &["packetid"],
    &["type"],
    &["address"],
    &["data"],
    &["readwrite", "read"],
    &["acknak", "ack"],
    &["mosi"],
];

pub fn recognise(line: Line) -> Option<Box<dyn Form>> {
    let delimiter = cells::delimiter(line.text);
    let headings: Vec<String> = cells::split(line.text, delimiter)
        .map(|cell| cell.replace(|c: char| !c.is_alphanumeric(), ""))
        .collect();
    let columns =
        HEADINGS.map(|names| headings.iter().position(|heading| names.contains(&heading.as_str())));
    let has = |column: usize| columns[column].is_some();
    let is_known =
        has(TIME) && (has(PACKET) || has(TYPE)) && (has(MOSI) || has(ADDRESS) && has(DATA));
    is_known.then(|| {
        Box::new(Rows {
            delimiter,
            columns,
            header: line.text.into(),
            width: headings.len(),
            ..Rows::default()
        }) as _
    })
}

/// A row of an export.
struct Byte {
    time_s: f64,
    line: u64,
    packet: u32,
    /// For I²C, the address and whether it is read.
    message: Option<(u8, bool)>,
    value: Option<(u16, u32)>,
    refused: bool,
}

/// How an export's rows fall into transfers.
#[derive(Clone, Copy)]
struct Spacing {
    /// A longer gap begins a transfer, unless the packets are numbered.
    gap_s: Option<f64>,
    /// Whether each row is a whole word.
    words: bool,
}

#[derive(Default)]
struct Rows {
    delimiter: char,
    columns: [Option<usize>; 8],
    header: String,
    width: usize,
    clock: Clock,
    framer: Framer,
    /// Whether a data table has shown its load line.
    has_enable: bool,
    waiting: Vec<Byte>,
    spacing: Option<Spacing>,
    last: Option<Byte>,
}

/// A byte or a word, and its width in bits.
fn number(line: Line, cell: &str) -> Result<(u16, u32), BusError> {
    let digits = cell.strip_prefix("0x").map_or(2, str::len);
    let value = cells::whole(cell)
        .and_then(|value| u16::try_from(value).ok())
        .filter(|_| !line.is_cut || digits.is_multiple_of(2));
    let value = value
        .ok_or_else(|| line.misread(cell, "a number in decimal, or in hexadecimal after 0x"))?;
    Ok((value, if value > 0xff || digits > 2 { 16 } else { 8 }))
}

fn byte(line: Line, cell: &str) -> Result<u8, BusError> {
    u8::try_from(number(line, cell)?.0).map_err(|_| line.misread(cell, "a byte"))
}

impl Rows {
    /// A row of the data table, which names its own kind.
    fn read_typed(
        &mut self,
        line: Line,
        row: [&str; 8],
        place: Place,
        events: Events,
    ) -> Result<(), BusError> {
        match row[TYPE] {
            "start" | "stop" | "disable" => self.framer.end(events)?,
            "enable" => self.has_enable = true,
            "address" => self.framer.begin_message(
                place,
                byte(line, row[ADDRESS])?,
                is_true(line, row[READ])?,
                events,
            )?,
            "data" => self.framer.add_byte(byte(line, row[DATA])?),
            "result" if !row[MOSI].is_empty() => {
                let (value, width) = number(line, row[MOSI])?;
                if self.framer.shift(place, value, width) >= 16 && !self.has_enable {
                    self.framer.end(events)?;
                }
            }
            _ => {}
        }
        if matches!(row[TYPE], "address" | "data")
            && !row[ACK].is_empty()
            && !is_true(line, row[ACK])?
        {
            self.framer.refuse();
        }
        Ok(())
    }

    fn learn_spacing(&self) -> Spacing {
        let mut gaps: Vec<f64> = self
            .waiting
            .windows(2)
            .map(|pair| pair[1].time_s - pair[0].time_s)
            .filter(|&gap| gap > 0.0)
            .collect();
        gaps.sort_by(f64::total_cmp);
        let numbered = self.waiting.iter().any(|byte| byte.packet != 0);
        Spacing {
            gap_s: gaps.get(gaps.len() / 8).filter(|_| !numbered).map(|gap| GAP * gap),
            words: self.waiting.iter().any(|byte| byte.value.is_some_and(|value| value.1 > 8)),
        }
    }

    fn take_waiting(&mut self, events: Events) -> Result<(), BusError> {
        let spacing = self.spacing.unwrap_or_else(|| self.learn_spacing());
        self.spacing = Some(spacing);
        for byte in self.waiting.drain(..) {
            let place = (Some(byte.time_s), Some(byte.line));
            let goes_on = self.last.as_ref().is_some_and(|last| {
                (last.packet, last.message, last.refused) == (byte.packet, byte.message, false)
                    && spacing.gap_s.is_none_or(|gap_s| byte.time_s - last.time_s < gap_s)
            });
            if let Some((address, read)) = byte.message {
                if !goes_on {
                    self.framer.begin_message(place, address, read, events)?;
                }
                byte.value.inspect(|value| self.framer.add_byte(value.0 as u8));
                if byte.refused {
                    self.framer.refuse();
                }
            } else if let Some((value, _)) = byte.value {
                if !goes_on || spacing.words {
                    self.framer.end(events)?;
                }
                if self.framer.shift(place, value, if spacing.words { 16 } else { 8 }) > 24 {
                    let cause = "the bytes have no gaps to tell the words apart; export them with 16 bits per transfer";
                    return Err(BusError::Line(byte.line, cause.into()));
                }
            }
            self.last = Some(byte);
        }
        Ok(())
    }
}

fn is_true(line: Line, cell: &str) -> Result<bool, BusError> {
    match cell {
        "true" | "read" | "ack" | "1" => Ok(true),
        "false" | "write" | "nak" | "nack" | "0" => Ok(false),
        _ if cell.starts_with("missing") => Ok(false),
        _ => Err(line.misread(cell, "one of true, false, read, write, ACK and NAK")),
    }
}

impl Form for Rows {
    fn read(&mut self, line: Line, events: Events) -> Result<(), BusError> {
        if line.text == self.header
            || cells::is_comment(line.text, self.delimiter, self.width)
            || cells::is_blank(line.text, self.delimiter)
        {
            return Ok(());
        }
        let (mut row, mut count) = ([""; 8], 0);
        for (index, cell) in cells::split(line.text, self.delimiter).enumerate() {
            self.columns
                .iter()
                .position(|&column| column == Some(index))
                .inspect(|&column| row[column] = cell);
            count += usize::from(!cell.is_empty()) * (index + 1 - count);
        }
        if count > self.width {
            return Err(line.error("it has more cells than the header; decimal commas need semicolons between the cells"));
        }
        let time_s = self
            .clock
            .seconds(row[TIME])
            .ok_or_else(|| line.misread(row[TIME], "a time in seconds, or an ISO date"))?;
        if self.columns[TYPE].is_some() {
            return self.read_typed(line, row, (Some(time_s), Some(line.number)), events);
        }
        let is_i2c = self.columns[MOSI].is_none();
        let cell = row[if is_i2c { DATA } else { MOSI }];
        let value = if is_i2c {
            |line, cell| byte(line, cell).map(|byte| (byte.into(), 8))
        } else {
            number
        };
        self.waiting.push(Byte {
            time_s,
            line: line.number,
            packet: cells::decimal(row[PACKET]).unwrap_or(0.0) as u32,
            message: is_i2c
                .then(|| Ok::<_, BusError>((byte(line, row[ADDRESS])?, is_true(line, row[READ])?)))
                .transpose()?,
            value: (!cell.is_empty()).then(|| value(line, cell)).transpose()?,
            refused: is_i2c && self.columns[ACK].is_some() && !is_true(line, row[ACK])?,
        });
        if self.spacing.is_some() || self.waiting.len() == LOOK_AHEAD {
            self.take_waiting(events)
        } else {
            Ok(())
        }
    }

    fn finish(&mut self, events: Events) -> Result<(), BusError> {
        self.take_waiting(events)?;
        // An export does not show the load pulse, so a whole last word is taken to have had one.
        if self.columns[MOSI].is_some()
            && !self.has_enable
            && self.framer.shift((None, None), 0, 0) >= 16
        {
            self.framer.end(events)?;
        }
        self.framer.finish(events)
    }
}
