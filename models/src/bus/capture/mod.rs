//! Reads what logic analysers and shells save, and finds each file's form from its contents.

mod annotations;
mod cells;
mod channels;
mod dump;
mod framing;
mod miso;
mod protocol_list;
mod rows;
mod samples;
mod session;
#[cfg(feature = "bus")]
mod shell;
mod spacing;
mod timing;
mod wires;

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

pub use session::{MAX_UNPACKED_BYTES, read_session};

use super::{BusError, Event, Transfer};
use crate::chips::Chip;
use crate::registers::BitOrder;
use crate::text::{self, Line};

#[cfg(not(feature = "bus"))]
mod shell {
    pub fn recognise(_: super::Line, _: &[(u64, String)]) -> Option<Box<dyn super::Form>> {
        None
    }
}

/// The most lines of a title, ahead of anything that is known.
const MAX_TITLE_LINES: usize = 200;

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

/// Something that a reader had to guess, and the line that it is about.
pub(super) type Doubt = (Option<u64>, String);

/// What a reader has to say once it has finished. Only raw levels have any timing.
#[derive(Default)]
pub(super) struct Remarks {
    pub doubts: Vec<Doubt>,
    pub timing: timing::Timing,
}

/// How to get a capture out of the files that only Saleae's program reads.
const EXPORT_FROM_LOGIC: &str =
    "open it in Logic, and export the raw data as CSV, or the analyser's data table";

/// A reader of one form of text.
trait Form {
    fn read(&mut self, line: Line, events: Events) -> Result<(), BusError>;

    fn finish(&mut self, _events: Events) -> Result<(), BusError> {
        Ok(())
    }

    /// What it had to guess, once it has finished.
    fn doubts(&mut self) -> Vec<Doubt> {
        Vec::new()
    }

    /// That, and all else that it has to say.
    fn remarks(&mut self) -> Remarks {
        Remarks { doubts: self.doubts(), ..Remarks::default() }
    }
}

impl Line<'_> {
    /// A line of which only the number is known, for errors.
    fn numbered(number: u64) -> Self {
        Self { number, text: "", cased: "", is_cut: false }
    }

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

/// Reads a file in any form. [`Decoder::read_file`](super::Decoder::read_file) also warns of what had to be guessed.
pub fn read_file(path: &Path, options: &Options, events: Events) -> Result<(), BusError> {
    file_with_remarks(path, options, events).map(drop)
}

/// Reads any form that is text. An event is given as soon as the form allows.
/// [`Decoder::read_text`](super::Decoder::read_text) also warns of what had to be guessed.
pub fn read_text(input: impl Read, options: &Options, events: Events) -> Result<(), BusError> {
    text_with_remarks(input, options, events).map(drop)
}

pub(super) fn file_with_remarks(
    path: &Path,
    options: &Options,
    events: Events,
) -> Result<Remarks, BusError> {
    let mut file = BufReader::new(File::open(path)?);
    let head = file.fill_buf()?;
    let by_name =
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("logicdata"));
    if by_name || head.starts_with(b"<SALEAE>") {
        return Err(BusError::Unclear(format!(
            "it is in a form of Saleae's own; {EXPORT_FROM_LOGIC}"
        )));
    }
    if head.starts_with(b"PK\x03\x04") {
        session::with_remarks(file, options, events)
    } else {
        text_with_remarks(file, options, events)
    }
}

pub(super) fn text_with_remarks(
    input: impl Read,
    options: &Options,
    events: Events,
) -> Result<Remarks, BusError> {
    let mut before = Vec::new();
    let (mut form, mut preamble) = (None::<Box<dyn Form>>, samples::Preamble::default());
    // A last line that ends in a shorter number than all before it has lost digits.
    let mut usual_hex_len = None;
    let unknown_form = || {
        let scripts = if cfg!(feature = "bus") {
            ", or i2cset and i2ctransfer lines"
        } else {
            "; this build reads no scripts"
        };
        BusError::Unclear(format!(
            "it is not a capture in a known form: sigrok, PulseView, Saleae, VCD{scripts}"
        ))
    };
    text::for_each_line(input, |line| {
        if form.is_none() && !preamble.note(line.text) {
            form = (dump::recognise(line, options).or_else(|| shell::recognise(line, &before)))
                .or_else(|| annotations::recognise(line, options))
                .or_else(|| rows::recognise(line))
                .or_else(|| samples::recognise(line, &preamble, options));
        }
        before.extend(form.is_none().then(|| (line.number, line.cased.to_owned())));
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
            None if before.len() > MAX_TITLE_LINES => Err(unknown_form()),
            None => Ok(()),
        }
    })?;
    match &mut form {
        Some(form) => form.finish(events).map(|()| form.remarks()),
        None if before.is_empty() => Err(BusError::Unclear("it is empty".into())),
        None => Err(unknown_form()),
    }
}
