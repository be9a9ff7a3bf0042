//! Text files as people save them: in any usual encoding, with any line ending.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// The most bytes in a line, or in a whole file of settings.
pub const MAX_BYTES: usize = 1 << 16;

/// UTF-8 from a file's bytes. UTF-16 is known by its mark, or else by its zeros.
fn decoded<'a>(input: impl Read + 'a) -> io::Result<impl BufRead + 'a> {
    let mut input = BufReader::new(input);
    let encoding = match input.fill_buf()? {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    };
    let mut builder = DecodeReaderBytesBuilder::new();
    Ok(BufReader::new(
        builder
            .encoding(encoding)
            .bom_override(true)
            .utf8_passthru(true)
            .strip_bom(true)
            .build(input),
    ))
}

/// One line, without the space at its ends.
#[cfg(feature = "bus")]
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    /// Counted from one.
    pub number: u64,
    /// With its ASCII letters in lower case, and as it came.
    pub text: &'a str,
    pub cased: &'a str,
    /// Whether the file ends in it, with no line break.
    pub is_cut: bool,
}

/// Gives each line that is not blank to `sink`, as soon as it has ended.
#[cfg(feature = "bus")]
pub fn for_each_line<E: From<io::Error>>(
    input: impl Read,
    mut sink: impl FnMut(Line) -> Result<(), E>,
) -> Result<(), E> {
    let (mut input, mut bytes, mut number, mut after_return) =
        (decoded(input)?, Vec::new(), 1, false);
    let mut lowered = String::new();
    loop {
        let ready = input.fill_buf()?;
        let end = ready.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
        let (is_cut, ending, len) =
            (ready.is_empty(), end.map(|end| ready[end]), end.unwrap_or(ready.len()));
        bytes.extend_from_slice(&ready[..len]);
        input.consume(len + usize::from(end.is_some()));
        if bytes.len() > MAX_BYTES {
            return Err(io::Error::other(format!(
                "line {number} is longer than {MAX_BYTES} bytes"
            ))
            .into());
        }
        if ending.is_none() && !is_cut {
            continue;
        }
        let text = String::from_utf8_lossy(&bytes);
        let text = text
            .trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\x1a' | '\u{feff}'));
        if !text.is_empty() {
            text.clone_into(&mut lowered);
            lowered.make_ascii_lowercase();
            if !text.is_ascii() {
                lowered = lowered.replace(['\u{a0}', '\u{202f}'], " ");
            }
            sink(Line { number, text: &lowered, cased: text, is_cut })?;
        }
        if is_cut {
            return Ok(());
        }
        number += u64::from(!(after_return && bytes.is_empty() && ending == Some(b'\n')));
        after_return = ending == Some(b'\r');
        bytes.clear();
    }
}

/// Reads a file of settings.
pub fn read_small(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    decoded(std::fs::File::open(path)?)?.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_BYTES {
        return Err(io::Error::other(format!("it is longer than {MAX_BYTES} bytes")));
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Turns commas between digits into points, where a value's own form shows that they are.
fn with_points(value: &str) -> String {
    let is_list = value.contains('[');
    if value.contains(';') {
        return value.replace(',', ".").replace(';', ",");
    }
    if is_list && !value.contains(", ") {
        return value.into();
    }
    let digit_at = |at: Option<usize>| {
        at.and_then(|at| value.as_bytes().get(at)).is_some_and(u8::is_ascii_digit)
    };
    let is_point = |at: usize| digit_at(at.checked_sub(1)) && digit_at(Some(at + 1));
    value.char_indices().map(|(at, c)| if c == ',' && is_point(at) { '.' } else { c }).collect()
}

/// Mends what editors and spreadsheets do to TOML, and keeps each line in its place: a title at
/// the top, capitals outside quotes, decimal commas, and typographic quotes and spaces.
pub fn tidy_toml(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n").replace(['“', '”', '„'], "\"");
    let text = text
        .replace(['‘', '’'], "'")
        .replace('\u{a0}', " ")
        .replace('−', "-")
        .replace(['\u{feff}', '\x1a'], "");
    let mut begun = false;
    let tidy = |line: &str| {
        let plain = line.find(['"', '\'', '#']).unwrap_or(line.len());
        let (code, rest) = (line[..plain].to_lowercase(), &line[plain..]);
        begun |= code.contains('=') || code.trim_start().starts_with('[');
        match code.split_once('=') {
            Some((key, value)) => format!("{key}={}{rest}\n", with_points(value)),
            None if begun => format!("{code}{rest}\n"),
            None => "\n".into(),
        }
    };
    text.lines().map(tidy).collect()
}

/// A TOML error, with its line.
pub fn misread(text: &str, error: &toml::de::Error) -> String {
    let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
    format!("line {}: {}", before.matches('\n').count() + 1, error.message())
}

/// The name that is most like `wanted`.
pub fn nearest<'a>(wanted: &str, names: impl Iterator<Item = &'a str>) -> &'a str {
    let wanted: String = wanted.chars().take(64).collect();
    names.min_by_key(|name| strsim::damerau_levenshtein(&wanted, name)).unwrap_or_default()
}
