//! What sigrok-cli prints, and PulseView exports, of their I²C and SPI decoders.

use super::framing::{Framer, Place};
use super::miso::{MisoFilter, Unlabelled};
use super::{Doubt, Events, Form, Options};
use crate::bus::BusError;
use crate::text::Line;

/// If this many single bytes come with no line that holds a whole word, none will.
const LOOK_AHEAD: usize = 64;

struct Annotation<'a> {
    /// Its first sample and its last.
    samples: Option<(f64, f64)>,
    is_i2c: bool,
    text: &'a str,
}

fn parse(line: &str) -> Option<Annotation<'_>> {
    let (head, text) = line.trim_matches('"').split_once(':')?;
    let mut words = head.split_whitespace();
    let (name, range) = (words.next_back()?, words.next().and_then(|range| range.split_once('-')));
    let name = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '-');
    // The middle of I²C depends on the code page.
    let is_i2c = name.starts_with('i') && name.ends_with('c') && name.chars().count() <= 4;
    let samples = range.and_then(|(first, last)| {
        Some((first.parse::<u64>().ok()? as f64, last.parse::<u64>().ok()? as f64))
    });
    (is_i2c || name == "spi").then_some(Annotation { samples, is_i2c, text: text.trim() })
}

pub fn recognise(line: Line, options: &Options) -> Option<Box<dyn Form>> {
    parse(line.text)
        .map(|_| Box::new(Annotations { rate: options.rate, ..Annotations::default() }) as _)
}

/// What the lines of SPI data hold.
#[derive(Clone, Copy, Default, PartialEq)]
enum Unit {
    #[default]
    Unknown,
    /// Whole transfers, with or without other lines for their bytes.
    Transfers {
        alone: bool,
    },
    Bytes,
    Words,
}

/// A line with one number.
struct Single {
    place: Place,
    samples: Option<(f64, f64)>,
    value: u16,
}

#[derive(Default)]
struct Annotations {
    rate: Option<f64>,
    framer: Framer,
    miso: MisoFilter,
    unit: Unit,
    singles: Vec<Single>,
    /// Whether the first byte of a word waits for its second, and where it was.
    half: Option<Single>,
}

impl Annotations {
    fn i2c(
        &mut self,
        line: Line,
        place: Place,
        text: &str,
        events: Events,
    ) -> Result<(), BusError> {
        let mut parts = text.rsplit(':').map(str::trim);
        let (last, kind) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
        let byte = || {
            let digits = last.trim_start_matches("0x");
            u8::from_str_radix(digits, 16)
                .ok()
                .filter(|_| digits.len() == 2)
                .ok_or_else(|| line.misread(last, "a byte in two hexadecimal digits"))
        };
        match (kind, last) {
            ("address write" | "address read", _) => {
                self.framer.begin_message(place, byte()?, kind.ends_with("read"), events)?
            }
            ("data write" | "data read", _) => self.framer.add_byte(byte()?),
            (_, "nack") => self.framer.refuse(),
            (_, "start" | "start repeat" | "stop") => self.framer.end(events)?,
            _ => {}
        }
        Ok(())
    }

    fn spi(
        &mut self,
        line: Line,
        single: Single,
        text: &str,
        events: Events,
    ) -> Result<(), BusError> {
        let (label, numbers) = text.rsplit_once(':').unwrap_or(("", text));
        let numbers: Vec<&str> = numbers.split_whitespace().collect();
        if label.contains("miso")
            || label.contains("bit")
            || numbers.iter().all(|digits| digits.len() < 2)
        {
            return Ok(());
        }
        let value = |digits: &str| {
            u16::from_str_radix(digits, 16)
                .map_err(|_| line.misread(digits, "a hexadecimal byte or word"))
        };
        if line.is_cut && self.unit == Unit::Words && numbers[0].len() < 4 {
            return Err(line.misread(numbers[0], "a whole word"));
        }
        if numbers.len() == 1
            && !label.contains("transfer")
            && self.unit != (Unit::Transfers { alone: true })
        {
            self.singles.push(Single { value: value(numbers[0])?, ..single });
            self.unit = if numbers[0].len() > 2 && self.unit == Unit::Unknown {
                Unit::Words
            } else {
                self.unit
            };
            let is_known = self.unit != Unit::Unknown || self.singles.len() > LOOK_AHEAD;
            return if is_known { self.take_singles(events) } else { Ok(()) };
        }
        if self.unit == Unit::Unknown {
            self.unit = Unit::Transfers { alone: self.singles.drain(..).len() == 0 };
        }
        // Where the bytes were read already, their transfers would repeat them.
        if matches!(self.unit, Unit::Transfers { .. }) {
            for digits in numbers {
                let value = value(digits)
                    .ok()
                    .filter(|_| digits.len() >= 2)
                    .ok_or_else(|| line.misread(digits, "a hexadecimal byte or word"))?;
                self.framer.shift(single.place, value, if digits.len() > 2 { 16 } else { 8 });
            }
            self.framer.end(events)?;
        }
        Ok(())
    }

    fn place(&self, number: u64, samples: Option<(f64, f64)>) -> Place {
        (samples.zip(self.rate).map(|(samples, rate)| samples.0 / rate), Some(number))
    }

    /// Takes a line of SPI that does not name its wire, or nothing at the end.
    fn unlabelled(&mut self, line: Option<Unlabelled>, events: Events) -> Result<(), BusError> {
        for Unlabelled { number, is_cut, samples, text } in self.miso.push(line) {
            let single = Single { place: self.place(number, samples), samples, value: 0 };
            self.spi(Line { is_cut, ..Line::numbered(number) }, single, &text, events)?;
        }
        Ok(())
    }

    fn take_singles(&mut self, events: Events) -> Result<(), BusError> {
        self.unit = if self.unit == Unit::Unknown { Unit::Bytes } else { self.unit };
        for single in
            self.singles.drain(..).filter(|_| !matches!(self.unit, Unit::Transfers { .. }))
        {
            // The bytes of a word are closer than a byte is long.
            let is_near = |first: &Single| {
                first.samples.zip(single.samples).is_none_or(|(a, b)| b.0 - a.1 < a.1 - a.0)
            };
            match self.half.take() {
                _ if self.unit == Unit::Words => {
                    _ = self.framer.shift(single.place, single.value, 16)
                }
                Some(first) if is_near(&first) => {
                    _ = self.framer.shift(first.place, first.value << 8 | single.value, 16)
                }
                lone => {
                    lone.inspect(|lone| _ = self.framer.shift(lone.place, lone.value, 8));
                    self.half = Some(single);
                }
            }
            self.framer.end(events)?;
        }
        Ok(())
    }
}

impl Form for Annotations {
    fn read(&mut self, line: Line, events: Events) -> Result<(), BusError> {
        // Other decoders' lines may lie between.
        let Some(Annotation { samples, is_i2c, text }) = parse(line.text) else { return Ok(()) };
        let Line { number, is_cut, .. } = line;
        let place = self.place(number, samples);
        if is_i2c {
            self.i2c(line, place, text, events)
        } else if text.contains(':') {
            self.spi(line, Single { place, samples, value: 0 }, text, events)
        } else {
            self.unlabelled(
                Some(Unlabelled { number, is_cut, samples, text: text.into() }),
                events,
            )?;
            // A fault of the last line has to be found while that is the one being read.
            if is_cut { self.unlabelled(None, events) } else { Ok(()) }
        }
    }

    fn finish(&mut self, events: Events) -> Result<(), BusError> {
        self.unlabelled(None, events)?;
        self.framer.finish(events)?;
        self.take_singles(events)
    }

    fn doubts(&mut self) -> Vec<Doubt> {
        self.miso.doubt.take().into_iter().collect()
    }
}
