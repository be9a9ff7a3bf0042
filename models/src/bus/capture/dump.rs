//! Value change dumps. They are read by lines, so that a title or a cut end does no harm.

use super::channels::{Channels, MAX_CHANNELS};
use super::{Events, Form, Options, Remarks, cells};
use crate::bus::BusError;
use crate::text::Line;

const DECLARATIONS: [&str; 6] = ["$date", "$version", "$comment", "$timescale", "$scope", "$var"];
/// No declaration that matters has more words.
const MAX_WORDS: usize = 8;

pub fn recognise(line: Line, options: &Options) -> Option<Box<dyn Form>> {
    let is_dump = DECLARATIONS.iter().any(|keyword| line.text.starts_with(keyword));
    is_dump.then(|| {
        Box::new(Dump { options: options.clone(), levels: u64::MAX, ..Dump::default() }) as _
    })
}

#[derive(Default)]
struct Dump {
    options: Options,
    /// The words of the declaration that is open, its keyword first.
    open: Vec<String>,
    unit_s: Option<f64>,
    /// The samples a second, which sigrok states in a comment.
    rate: Option<f64>,
    /// The code and the name of each wire.
    wires: Vec<(String, String)>,
    channels: Option<Channels>,
    /// The present time, and the line that gave it.
    now: Option<(u64, u64)>,
    levels: u64,
    /// The value of a vector, whose code comes next.
    vector: Option<bool>,
}

impl Dump {
    fn declare(&mut self, line: Line) -> Result<(), BusError> {
        match &std::mem::take(&mut self.open).iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["$timescale", words @ ..] => {
                let text = words.concat();
                self.unit_s = Some(
                    cells::with_prefix(&text, "s")
                        .ok_or_else(|| line.misread(&text, "a timescale"))?,
                );
            }
            ["$comment", "acquisition", .., "at", number, unit] => {
                self.rate = cells::with_prefix(&format!("{number}{unit}"), "hz");
            }
            ["$var", _, "1", code, name @ ..]
                if self.wires.len() < MAX_CHANNELS && self.channels.is_none() =>
            {
                self.wires.push((code.to_string(), name.join(" ")));
            }
            ["$enddefinitions", ..] if self.channels.is_none() => {
                self.channels = Some(Channels::new(
                    self.wires.iter().map(|wire| wire.1.clone()).collect(),
                    &self.options,
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn set(&mut self, code: &str, high: bool) {
        if let Some(wire) = self.wires.iter().position(|wire| wire.0 == code) {
            self.levels = self.levels & !(1 << wire) | u64::from(high) << wire;
        }
    }

    /// Gives the levels at the present time.
    fn give(&mut self, events: Events) -> Result<(), BusError> {
        let Some((channels, (time, line))) = self.channels.as_mut().zip(self.now) else {
            return Ok(());
        };
        channels.push(
            (self.unit_s.map(|unit_s| time as f64 * unit_s), Some(line)),
            self.levels,
            events,
        )
    }
}

impl Form for Dump {
    /// A wire that is unknown or floats is taken to be pulled up.
    fn read(&mut self, line: Line, events: Events) -> Result<(), BusError> {
        // Codes differ by their case.
        for (word, cased) in line.text.split_whitespace().zip(line.cased.split_whitespace()) {
            if let Some(high) = self.vector.take() {
                self.set(cased, high);
            } else if word == "$end" {
                self.declare(line)?;
            } else if !self.open.is_empty() {
                let is_code = self.open.len() == 3;
                self.open.extend(
                    (self.open.len() < MAX_WORDS)
                        .then(|| if is_code { cased } else { word }.to_owned()),
                );
            } else if word.starts_with('$') {
                self.open.extend((!word.starts_with("$dump")).then(|| word.to_owned()));
            } else if let Some(digits) = word.strip_prefix('#') {
                let time =
                    digits.parse().ok().filter(|&time| self.now.is_none_or(|now| now.0 <= time));
                let time = time.ok_or_else(|| line.misread(word, "a time after the last one"))?;
                if self.now.is_some_and(|now| now.0 < time) {
                    self.give(events)?;
                }
                self.now = Some((time, line.number));
            } else if word.starts_with(['b', 'r']) {
                self.vector = Some(!word.ends_with('0'));
            } else if word.starts_with(['0', '1', 'x', 'z']) {
                self.set(&cased[1..], !word.starts_with('0'));
            } else if self.channels.is_some() {
                return Err(line.misread(word, "a time or a change of value"));
            }
        }
        Ok(())
    }

    fn finish(&mut self, events: Events) -> Result<(), BusError> {
        self.give(events)?;
        self.channels
            .as_mut()
            .ok_or_else(|| BusError::Unclear("it ends before $enddefinitions".into()))?
            .finish(events)
    }

    fn remarks(&mut self) -> Remarks {
        let sample_s = self.options.rate.or(self.rate).map(f64::recip).or(self.unit_s);
        self.channels.as_ref().map(|it| it.remarks(sample_s)).unwrap_or_default()
    }
}
