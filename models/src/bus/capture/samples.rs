//! Tables of raw levels: sigrok's, with a row for each sample, and Saleae's, with one for each change.

use super::cells::{self, Clock, Table};
use super::channels::{Channels, MAX_CHANNELS};
use super::{Events, Form, Options, Remarks};
use crate::bus::BusError;
use crate::text::Line;

/// What sigrok says ahead of its table.
#[derive(Default)]
pub struct Preamble {
    rate: Option<f64>,
    names: Vec<String>,
}

impl Preamble {
    /// Takes note of a line. Returns whether it was a comment.
    pub fn note(&mut self, text: &str) -> bool {
        let text = text.trim_start_matches('"');
        let is_comment = text.starts_with([';', '#']) || text.starts_with("meta ");
        if let Some((key, value)) = text.split_once(':').filter(|_| is_comment) {
            let value = value.trim_end_matches([',', ';', '"', '\t']);
            if key.contains("samplerate") {
                self.rate = cells::with_prefix(value, "hz");
            } else if key.contains("channels") {
                self.names = value.split([',', ';', '\t']).map(|name| name.trim().into()).collect();
            }
        }
        is_comment
    }
}

fn level(cell: &str) -> Option<u64> {
    match cell {
        "0" => Some(0),
        "1" => Some(1),
        _ => cells::decimal(cell)
            .filter(|&level| level == 0.0 || level == 1.0)
            .map(|level| level as u64),
    }
}

pub fn recognise(line: Line, preamble: &Preamble, options: &Options) -> Option<Box<dyn Form>> {
    let header = Table::new(line.text);
    let mut headings: Vec<&str> = header.cells().collect();
    headings.truncate(headings.iter().rposition(|heading| !heading.is_empty())? + 1);
    let is_time = |heading: &&str| {
        let is_named =
            ["time[", "time("].iter().any(|name| heading.replace(' ', "").starts_with(name));
        is_named || ["time", "samples"].contains(heading) || heading.ends_with("seconds")
    };
    let time = headings.iter().position(is_time);
    let unit_s = time.and_then(|time| cells::time_unit(headings.remove(time)));
    let has_header = time.is_some() || !headings.iter().all(|cell| level(cell).is_some());
    let is_unnamed = !has_header || headings.iter().all(|&heading| heading == "logic");
    if headings.len() < 2
        || !(time.is_some() || is_unnamed || headings.len() == preamble.names.len())
    {
        return None;
    }
    let name = |(index, &heading): (usize, &&str)| {
        if is_unnamed {
            preamble.names.get(index).cloned().unwrap_or_else(|| index.to_string())
        } else {
            heading.into()
        }
    };
    Some(Box::new(Samples {
        table: Table::new(line.text),
        header: has_header.then(|| line.text.into()),
        time,
        times: Times {
            unit_s,
            rate: options.rate.or(preamble.rate),
            clock: Clock::default(),
            step: None,
        },
        width: headings.len(),
        rows: 0.0,
        notes: 0,
        channels: Channels::new(headings.iter().enumerate().map(name).collect(), options),
    }))
}

/// Reads a column of times.
struct Times {
    unit_s: Option<f64>,
    rate: Option<f64>,
    clock: Clock,
    /// What the column grows by with each sample, if the first row has shown that.
    step: Option<Option<f64>>,
}

impl Times {
    /// The time in a cell, if it can be told.
    ///
    /// libsigrok 0.5 begins at one sample's time, and rounds that down to a whole unit.
    fn seconds(&mut self, line: Line, cell: &str) -> Result<Option<f64>, BusError> {
        let value = self
            .clock
            .seconds(cell)
            .ok_or_else(|| line.misread(cell, "a time in seconds, or an ISO date"))?;
        let is_step = |rate: f64| {
            value >= 1.0
                && self.unit_s.is_none_or(|unit_s| value == (1.0 / (unit_s * rate) + 1e-6).floor())
        };
        let step = *self.step.get_or_insert(self.rate.is_some_and(is_step).then_some(value));
        let counted = step.zip(self.rate).map(|(step, rate)| (value / step - 1.0) / rate);
        Ok(counted.or(self.unit_s.map(|unit_s| value * unit_s)))
    }
}

struct Samples {
    table: Table,
    header: Option<String>,
    /// The column of times, if there is one.
    time: Option<usize>,
    times: Times,
    width: usize,
    rows: f64,
    /// A bit for each column that has no level in the first row, and so is no channel.
    notes: u64,
    channels: Channels,
}

impl Form for Samples {
    fn read(&mut self, line: Line, events: Events) -> Result<(), BusError> {
        self.table.read(line.text);
        let is_remark = line.text.starts_with("meta ")
            || line.text.starts_with(';')
                && (self.table.delimiter != ';' || line.text.starts_with("; "))
            || self.table.is_remark(line.text, self.width);
        if is_remark || self.header.as_deref() == Some(line.text) {
            return Ok(());
        }
        let (mut time_s, mut levels, mut count) =
            (self.times.rate.map(|rate| self.rows / rate), 0, 0);
        for (index, cell) in self.table.cells().enumerate() {
            if Some(index) == self.time {
                time_s = self.times.seconds(line, cell)?.or(time_s);
            } else if count < self.width || !cell.is_empty() {
                let bit = if count < MAX_CHANNELS { 1 << count } else { 0 };
                match level(cell).filter(|_| self.notes & bit == 0) {
                    Some(level) => levels |= level * bit,
                    None if self.rows == 0.0 && count < self.width && !cell.starts_with('#') => {
                        self.notes |= bit
                    }
                    None if self.notes & bit != 0 => {}
                    None => return Err(line.misread(cell, "a level, 0 or 1")),
                }
                count += 1;
            }
        }
        if count != self.width {
            return Err(line.error(format!(
                "it has {count} levels, and the header has {} channels",
                self.width
            )));
        }
        self.rows += 1.0;
        self.channels.push((time_s, Some(line.number)), levels, events)
    }

    fn finish(&mut self, events: Events) -> Result<(), BusError> {
        self.channels.finish(events)
    }

    fn remarks(&mut self) -> Remarks {
        self.channels.remarks(self.times.rate.map(f64::recip))
    }
}
