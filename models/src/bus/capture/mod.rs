//! Reads what logic analysers and shells save, and finds each file's form from its contents.

mod annotations;
mod cells;
mod channels;
mod dump;
mod framing;
mod rows;
mod samples;
mod session;
mod shell;
mod wires;

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

pub use session::{MAX_UNPACKED_BYTES, read_session};

use super::{BusError, Event, Transfer};
use crate::chips::Chip;
use crate::registers::BitOrder;
use crate::text::{self, Line};

/// The most lines of a title, ahead of anything that is known.
const MAX_TITLE_LINES: u64 = 200;

/// What a capture may not say for itself.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The chip that it is for.
    pub chip: Option<&'static Chip>,
    /// Which end of a three-wire word comes first.
    pub bit_order: Option<BitOrder>,
    /// The names or numbers of the clock, the data and any load channel.
    pub channels: Vec<String>,
    /// Samples a second, for a capture that counts in samples.
    pub rate: Option<f64>,
    /// Whether it begins after the chip has been set up, and not at power-on.
    pub midway: bool,
}

/// Takes the events of a capture.
pub type Events<'a> = &'a mut dyn FnMut(Event) -> Result<(), BusError>;

/// A reader of one form of text.
trait Form {
    fn read(&mut self, line: Line, events: Events) -> Result<(), BusError>;

    fn finish(&mut self, _events: Events) -> Result<(), BusError> {
        Ok(())
    }
}

impl Line<'_> {
    fn error(&self, cause: impl Into<String>) -> BusError {
        BusError::Line(self.number, cause.into())
    }

    /// Says that a part of the line is not what it should be.
    fn misread(&self, part: &str, expected: &str) -> BusError {
        self.error(format!("{:?} is not {expected}", part.chars().take(40).collect::<String>()))
    }
}

/// The length of a line's last number, if that is in hexadecimal or could be the start of one.
fn last_hex_len(text: &str) -> Option<usize> {
    let word = text
        .rsplit(|c: char| !c.is_ascii_alphanumeric())
        .find(|word| word.starts_with(|c: char| c.is_ascii_digit()))?;
    (word == "0" || word.starts_with("0x")).then_some(word.len())
}

/// Reads a file in any form.
pub fn read_file(path: &Path, options: &Options, events: Events) -> Result<(), BusError> {
    let mut file = BufReader::new(File::open(path)?);
    if file.fill_buf()?.starts_with(b"PK\x03\x04") {
        read_session(file, options, events)
    } else {
        read_text(file, options, events)
    }
}

/// Reads any form that is text. An event is given as soon as the form allows.
pub fn read_text(input: impl Read, options: &Options, events: Events) -> Result<(), BusError> {
    let (mut form, mut preamble, mut unknown) =
        (None::<Box<dyn Form>>, samples::Preamble::default(), 0);
    // A last line that ends in a shorter number than all before it has lost digits.
    let mut usual_hex_len = None;
    let unknown_form = || {
        BusError::Unclear("it is not a capture in a known form: sigrok, PulseView, Saleae, VCD, or i2cset and i2ctransfer lines".into())
    };
    text::for_each_line(input, |line| {
        if form.is_none() && !preamble.note(line.text) {
            form = (dump::recognise(line, options).or_else(|| shell::recognise(line)))
                .or_else(|| annotations::recognise(line, options))
                .or_else(|| rows::recognise(line))
                .or_else(|| samples::recognise(line, &preamble, options));
        }
        unknown += u64::from(form.is_none());
        let hex_len = last_hex_len(line.text);
        let is_short =
            line.is_cut && usual_hex_len.zip(hex_len).is_some_and(|(usual, len)| len < usual);
        usual_hex_len = usual_hex_len.into_iter().chain(hex_len).min();
        let cut = Event { time_s: None, line: Some(line.number), transfer: Transfer::Cut };
        match form
            .as_mut()
            .map(|form| if is_short { Err(line.error("")) } else { form.read(line, events) })
        {
            Some(Err(BusError::Line(number, _)))
                if line.is_cut && number == line.number && number > 1 =>
            {
                events(cut)
            }
            Some(result) => result,
            None if unknown > MAX_TITLE_LINES => Err(unknown_form()),
            None => Ok(()),
        }
    })?;
    match &mut form {
        Some(form) => form.finish(events),
        None if unknown == 0 => Err(BusError::Unclear("it is empty".into())),
        None => Err(unknown_form()),
    }
}
