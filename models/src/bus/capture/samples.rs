//! Tables of raw levels: sigrok's, with a row for each sample, and Saleae's, with one for each change.

use super::cells::{self, Clock};
use super::channels::{Channels, MAX_CHANNELS};
use super::{Events, Form, Options};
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
    let delimiter = cells::delimiter(line.text);
    let mut headings: Vec<&str> = cells::split(line.text, delimiter).collect();
    headings.truncate(headings.iter().rposition(|heading| !heading.is_empty())? + 1);
    let is_time = |heading: &&str| {
        heading.replace(' ', "").starts_with("time[")
            || *heading == "time"
            || heading.ends_with("seconds")
    };
    let time = headings.iter().position(is_time);
    let in_seconds = time.is_some_and(|time| headings.remove(time).contains("[s]"));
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
        delimiter,
        header: has_header.then(|| line.text.into()),
        time,
        clock: in_seconds.then(Clock::default),
        rate: options.rate.or(preamble.rate),
        width: headings.len(),
        rows: 0.0,
        notes: 0,
        channels: Channels::new(headings.iter().enumerate().map(name).collect(), options),
    }))
}

struct Samples {
    delimiter: char,
    header: Option<String>,
    /// The column of times. sigrok's has no stated unit, so its rows are counted instead.
    time: Option<usize>,
    clock: Option<Clock>,
    rate: Option<f64>,
    width: usize,
    rows: f64,
    /// A bit for each column that has no level in the first row, and so is no channel.
    notes: u64,
    channels: Channels,
}

impl Form for Samples {
    fn read(&mut self, line: Line, events: Events) -> Result<(), BusError> {
        let is_remark = line.text.starts_with("meta ")
            || line.text.starts_with(';') && (self.delimiter != ';' || line.text.starts_with("; "))
            || cells::is_comment(line.text, self.delimiter, self.width);
        if is_remark
            || self.header.as_deref() == Some(line.text)
            || cells::is_blank(line.text, self.delimiter)
        {
            return Ok(());
        }
        let (mut time_s, mut levels, mut count) = (self.rate.map(|rate| self.rows / rate), 0, 0);
        for (index, cell) in cells::split(line.text, self.delimiter).enumerate() {
            if Some(index) == self.time {
                let read = |clock: &mut Clock| {
                    clock
                        .seconds(cell)
                        .ok_or_else(|| line.misread(cell, "a time in seconds, or an ISO date"))
                };
                time_s = self.clock.as_mut().map(read).transpose()?.or(time_s);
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
}
