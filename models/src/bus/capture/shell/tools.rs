//! What the arguments of Linux's i2c-tools put on the bus.

use super::super::cells;
use super::words::Value;
use crate::bus::{BusError, Transfer};
use crate::text::Line;

const TOOLS: [&str; 3] = ["i2cset", "i2cget", "i2ctransfer"];
const MAX_MESSAGE_BYTES: u16 = 8192;

fn base_name(command: &str) -> &str {
    command.rsplit('/').next().unwrap_or_default()
}

/// Whether a command, with or without its folder, is one of the tools.
pub fn is_tool(command: &str) -> bool {
    TOOLS.iter().any(|tool| tool.eq_ignore_ascii_case(base_name(command)))
}

/// The adapter that a tool uses, if that is known, and its transfers.
pub fn run(
    number: u64,
    tool: &str,
    arguments: &[Value],
) -> Result<(Value, Vec<Transfer>), BusError> {
    let line = Line::numbered(number);
    let is_option = |word: &&Value| word.as_ref().is_some_and(|word| word.starts_with('-'));
    let (options, arguments): (Vec<_>, Vec<_>) = arguments.iter().partition(is_option);
    if base_name(tool) == "i2cget" {
        return Ok((None, Vec::new()));
    }
    if options.into_iter().flatten().any(|option| option.contains(['m', 'M'])) {
        return Err(
            line.error("a write under a mask depends on what the chip held, which it cannot tell")
        );
    }
    let (&adapter, rest) =
        arguments.split_first().ok_or_else(|| line.error(format!("{tool} needs a bus")))?;
    let rest: Option<Vec<_>> =
        rest.iter().map(|word| word.as_deref().map(str::to_ascii_lowercase)).collect();
    let rest =
        rest.ok_or_else(|| line.error("one of its values is known only when the script runs"))?;
    let rest: Vec<_> = rest.iter().map(String::as_str).collect();
    let transfers = if base_name(tool) == "i2cset" {
        vec![i2cset(line, &rest)?]
    } else {
        i2ctransfer(line, &rest)?
    };
    Ok((adapter.clone(), transfers))
}

/// How long `sleep` waits, if that is known.
pub fn seconds(number: u64, arguments: &[Value]) -> Result<Option<f64>, BusError> {
    let time = |word: &String| {
        let word = word.to_ascii_lowercase();
        let units = [('s', 1.0), ('m', 60.0), ('h', 3600.0)];
        let scaled =
            units.into_iter().find_map(|(unit, scale)| Some((word.strip_suffix(unit)?, scale)));
        let (count, scale) = scaled.unwrap_or((&word, 1.0));
        let seconds = cells::decimal(count)
            .map(|count| count * scale)
            .filter(|seconds| (0.0..1e9).contains(seconds));
        seconds.ok_or_else(|| Line::numbered(number).misread(&word, "a time in seconds"))
    };
    arguments.iter().map(|word| word.as_ref().map(time).transpose()).sum()
}

/// A number as C reads it, so that a leading zero means octal.
fn number<T: TryFrom<u32>>(line: Line, word: &str) -> Result<T, BusError> {
    let is_octal = word.starts_with('0') && word.bytes().all(|byte| byte.is_ascii_digit());
    let value = if is_octal { u32::from_str_radix(word, 8).ok() } else { cells::whole(word) };
    value
        .and_then(|value| T::try_from(value).ok())
        .ok_or_else(|| line.misread(word, "a number that fits here"))
}

fn message(address: u8, read: bool, bytes: Vec<u8>) -> Transfer {
    Transfer::I2c { address, read, bytes, refused: None }
}

fn i2cset(line: Line, arguments: &[&str]) -> Result<Transfer, BusError> {
    let mode = arguments.last().filter(|word| word.starts_with(char::is_alphabetic));
    let [address, register, values @ ..] =
        &arguments[..arguments.len() - usize::from(mode.is_some())]
    else {
        return Err(line.error("i2cset needs a bus, an address and a register"));
    };
    let mut bytes = vec![number(line, register)?];
    bytes.extend(mode.filter(|mode| mode.starts_with('s')).map(|_| values.len() as u8));
    for value in values {
        if mode.is_some_and(|mode| mode.starts_with('w')) {
            bytes.extend(number::<u16>(line, value)?.to_le_bytes());
        } else {
            bytes.push(number(line, value)?);
        }
    }
    Ok(message(number(line, address)?, false, bytes))
}

fn i2ctransfer(line: Line, arguments: &[&str]) -> Result<Vec<Transfer>, BusError> {
    let (mut words, mut address, mut messages) = (arguments.iter(), None, Vec::new());
    while let Some(&word) = words.next() {
        let malformed = || line.misread(word, "a message such as w2@0x43");
        let (head, at) =
            word.split_once('@').map_or((word, None), |parts| (parts.0, Some(parts.1)));
        address = at.map(|at| number(line, at)).transpose()?.or(address);
        let len: u16 = number(line, head.strip_prefix(['r', 'w']).ok_or_else(malformed)?)?;
        if len > MAX_MESSAGE_BYTES {
            return Err(
                line.error(format!("{word} is longer than Linux's {MAX_MESSAGE_BYTES} bytes"))
            );
        }
        let (read, mut bytes) = (head.starts_with('r'), Vec::new());
        while !read && bytes.len() < len.into() {
            let word = words
                .next()
                .ok_or_else(|| line.error(format!("{word} lacks some of its bytes")))?;
            let first: u8 = number(line, word.trim_end_matches(['=', '+', '-']))?;
            // A suffix fills the rest of the message.
            let step = [('=', 0), ('+', 1), ('-', u8::MAX)]
                .into_iter()
                .find(|suffix| word.ends_with(suffix.0));
            let run = std::iter::successors(Some(first), |byte| {
                step.map(|step| byte.wrapping_add(step.1))
            });
            bytes.extend(run.take(usize::from(len) - bytes.len()));
        }
        messages.push(message(address.ok_or_else(malformed)?, read, bytes));
    }
    Ok(messages)
}

/// Some text without each `$(i2ctransfer …)` that plainly only reads.
pub fn without_reads(text: &str) -> String {
    const CALL: &str = "$(i2ctransfer ";
    let is_plain =
        |word: &str| word.chars().all(|it| it.is_ascii_alphanumeric() || "-@".contains(it));
    let mut parts = text.split(CALL);
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |kept, part| match part.split_once(')') {
        Some((words, rest))
            if words.split(' ').all(|it| is_plain(it) && !it.starts_with(['w', 'W'])) =>
        {
            kept + rest
        }
        _ => kept + CALL + part,
    })
}
