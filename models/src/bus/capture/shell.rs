//! Lines for Linux's i2c-tools, and hexadecimal `address=data` pairs.

use super::{Events, Form, cells};
use crate::bus::{BusError, Event, Transfer};
use crate::text::Line;

const TOOLS: [&str; 3] = ["i2cset", "i2cget", "i2ctransfer"];

/// The tool that a command runs, and its arguments without their options.
fn command(text: &str) -> Option<(&str, Vec<&str>)> {
    let is_tool = |word: &str| TOOLS.contains(&word) || word == "sleep";
    let words = text
        .split_whitespace()
        .filter(|word| !word.starts_with('-'))
        .map(|word| word.trim_matches('"'));
    let mut words = words.skip_while(|word| ["$", "sudo", "doas"].contains(word));
    let tool = words.next()?.rsplit('/').next().filter(|&tool| is_tool(tool))?;
    Some((tool, words.collect()))
}

fn commands(text: &str) -> impl Iterator<Item = &str> {
    text.split('#').next().unwrap_or_default().split([';', '&'])
}

fn pairs(text: &str) -> Option<Vec<Transfer>> {
    let hex = |digits: &str| u8::from_str_radix(digits.trim().trim_start_matches("0x"), 16).ok();
    let pair = |pair: &str| {
        pair.split_once('=')
            .and_then(|(address, data)| Some(Transfer::Register(hex(address)?, hex(data)?)))
    };
    text.split(',').map(pair).collect()
}

pub fn recognise(line: Line) -> Option<Box<dyn Form>> {
    let runs_tool = commands(line.text)
        .filter_map(command)
        .any(|(tool, arguments)| tool != "sleep" && arguments.len() > 1);
    (runs_tool || pairs(line.text).is_some()).then(|| Box::new(Shell { time_s: 0.0 }) as _)
}

struct Shell {
    /// How long the script has slept.
    time_s: f64,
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
    if line.text.contains(" -m") {
        return Err(
            line.error("a write under a mask depends on what the chip held, which it cannot tell")
        );
    }
    let mode = arguments.last().filter(|word| word.starts_with(char::is_alphabetic));
    let [_, address, register, values @ ..] =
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
    let (mut words, mut address, mut messages) = (arguments.iter().skip(1), None, Vec::new());
    while let Some(&word) = words.next() {
        let malformed = || line.misread(word, "a message such as w2@0x43");
        let (head, at) =
            word.split_once('@').map_or((word, None), |parts| (parts.0, Some(parts.1)));
        address = at.map(|at| number(line, at)).transpose()?.or(address);
        let len: u8 = number(line, head.strip_prefix(['r', 'w']).ok_or_else(malformed)?)?;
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

impl Form for Shell {
    fn read(&mut self, line: Line, events: Events) -> Result<(), BusError> {
        for text in commands(line.text) {
            let transfers = match command(text) {
                Some(("i2cset", arguments)) => vec![i2cset(line, &arguments)?],
                Some(("i2ctransfer", arguments)) => i2ctransfer(line, &arguments)?,
                Some(("sleep", arguments)) => {
                    let word = arguments.first().copied().unwrap_or_default();
                    let seconds = cells::decimal(word.trim_end_matches('s'))
                        .filter(|seconds| (0.0..1e9).contains(seconds));
                    self.time_s +=
                        seconds.ok_or_else(|| line.misread(word, "a time in seconds"))?;
                    continue;
                }
                Some(_) => continue,
                None if TOOLS.iter().any(|tool| text.contains(tool))
                    && !text.trim_start().starts_with("echo") =>
                {
                    return Err(line.error(
                        "only plain commands can be read, and not those in loops or functions",
                    ));
                }
                None if text.contains('=')
                    && text.trim_start().starts_with(|c: char| c.is_ascii_digit()) =>
                {
                    pairs(text)
                        .ok_or_else(|| line.misread(text, "hexadecimal address=data pairs"))?
                }
                None => pairs(text).unwrap_or_default(),
            };
            for transfer in transfers {
                events(Event { time_s: Some(self.time_s), line: Some(line.number), transfer })?;
            }
        }
        Ok(())
    }
}
