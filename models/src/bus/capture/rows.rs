//! Saleae's tables of decoded I²C and SPI: an analyser's export, Logic 2's data table, and the
//! list of decoded protocols.

use super::cells::{self, Clock, Table};
use super::framing::{Framer, Place};
use super::protocol_list::{self, Entry};
use super::spacing::{Byte, Grouper};
use super::{Doubt, Events, Form};
use crate::bus::BusError;
use crate::text::Line;

const TIME: usize = 0;
const PACKET: usize = 1;
const TYPE: usize = 2;
const ADDRESS: usize = 3;
const DATA: usize = 4;
const READ: usize = 5;
const ACK: usize = 6;
const MOSI: usize = 7;
const RESULT: usize = 8;
/// The headings of each of those columns, without their spaces and marks.
const HEADINGS: [&[&str]; 9] = [
    &["times", "time", "starttime"],
    &["packetid"],
    &["type"],
    &["address"],
    &["data"],
    &["readwrite", "read"],
    &["acknak", "ack"],
    &["mosi"],
    &["decodedprotocolresult"],
];

type Row<'a> = [&'a str; HEADINGS.len()];

pub fn recognise(line: Line) -> Option<Box<dyn Form>> {
    let table = Table::new(line.text);
    let headings: Vec<_> =
        table.cells().map(|cell| cell.replace(|c: char| !c.is_alphanumeric(), "")).collect();
    let columns =
        HEADINGS.map(|names| headings.iter().position(|heading| names.contains(&heading.as_str())));
    let has = |column: usize| columns[column].is_some();
    let has_bytes = (has(PACKET) || has(TYPE)) && (has(MOSI) || has(ADDRESS) && has(DATA));
    (has(TIME) && (has_bytes || has(RESULT))).then(|| {
        let reader = Reader { columns, ..Reader::default() };
        Box::new(Rows { table, header: line.text.into(), width: headings.len(), reader }) as _
    })
}

struct Rows {
    table: Table,
    header: String,
    width: usize,
    reader: Reader,
}

/// Makes transfers of the rows' cells.
#[derive(Default)]
struct Reader {
    columns: [Option<usize>; HEADINGS.len()],
    clock: Clock,
    framer: Framer,
    grouper: Grouper,
    /// Whether a data table has shown its load line.
    has_enable: bool,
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

impl Reader {
    /// A row of the data table, which names its own kind.
    fn read_typed(
        &mut self,
        line: Line,
        row: Row,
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

    /// A row of the list of decoded protocols.
    fn read_listed(
        &mut self,
        line: Line,
        result: &str,
        time_s: f64,
        events: Events,
    ) -> Result<(), BusError> {
        let entry = protocol_list::parse(result)
            .ok_or_else(|| line.misread(result, "a result of the I²C or the SPI analyser"))?;
        match entry {
            Entry::Address(address, read, _) => self.framer.begin_message(
                (Some(time_s), Some(line.number)),
                byte(line, address)?,
                read,
                events,
            )?,
            Entry::Data(data, _) => self.framer.add_byte(byte(line, data)?),
            Entry::Mosi(sent) => {
                let value = Some(number(line, sent)?);
                let sent = Byte {
                    time_s,
                    line: line.number,
                    packet: 0,
                    message: None,
                    value,
                    refused: false,
                };
                self.grouper.push(sent, &mut self.framer, events)?;
            }
        }
        if matches!(entry, Entry::Address(.., false) | Entry::Data(_, false)) {
            self.framer.refuse();
        }
        Ok(())
    }

    /// A row of an analyser's export.
    fn read_exported(
        &mut self,
        line: Line,
        row: Row,
        time_s: f64,
        events: Events,
    ) -> Result<(), BusError> {
        let is_i2c = self.columns[MOSI].is_none();
        let cell = row[if is_i2c { DATA } else { MOSI }];
        let value = if is_i2c {
            |line, cell| byte(line, cell).map(|byte| (byte.into(), 8))
        } else {
            number
        };
        let exported = Byte {
            time_s,
            line: line.number,
            packet: cells::decimal(row[PACKET]).unwrap_or(0.0) as u32,
            message: is_i2c
                .then(|| Ok::<_, BusError>((byte(line, row[ADDRESS])?, is_true(line, row[READ])?)))
                .transpose()?,
            value: (!cell.is_empty()).then(|| value(line, cell)).transpose()?,
            refused: is_i2c && self.columns[ACK].is_some() && !is_true(line, row[ACK])?,
        };
        self.grouper.push(exported, &mut self.framer, events)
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
        let Self { table, reader, .. } = self;
        table.read(line.text);
        if line.text == self.header || table.is_remark(line.text, self.width) {
            return Ok(());
        }
        let (mut row, mut count) = (Row::default(), 0);
        for (index, cell) in table.cells().enumerate() {
            reader
                .columns
                .iter()
                .position(|&column| column == Some(index))
                .inspect(|&column| row[column] = cell);
            count += usize::from(!cell.is_empty()) * (index + 1 - count);
        }
        let is_listed = reader.columns[RESULT].is_some();
        // A result of SPI has a semicolon of its own.
        if count > self.width + usize::from(is_listed && table.delimiter != ',') {
            return Err(line.error("it has more cells than the header; decimal commas need semicolons between the cells"));
        }
        let time_s = (reader.clock.seconds(row[TIME]))
            .ok_or_else(|| line.misread(row[TIME], "a time in seconds, or an ISO date"))?;
        match reader.columns[TYPE] {
            _ if is_listed => reader.read_listed(line, row[RESULT], time_s, events),
            Some(_) => reader.read_typed(line, row, (Some(time_s), Some(line.number)), events),
            None => reader.read_exported(line, row, time_s, events),
        }
    }

    fn finish(&mut self, events: Events) -> Result<(), BusError> {
        let Reader { framer, grouper, has_enable, .. } = &mut self.reader;
        grouper.take_waiting(framer, events)?;
        // An export does not show the load pulse, so a whole last word is taken to have had one.
        if !*has_enable && framer.shift((None, None), 0, 0) >= 16 {
            framer.end(events)?;
        }
        framer.finish(events)
    }

    fn doubts(&mut self) -> Vec<Doubt> {
        self.reader.grouper.doubt.take().into_iter().collect()
    }
}
