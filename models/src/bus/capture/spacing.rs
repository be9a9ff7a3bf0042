//! Finds where transfers begin in an analyser's export, whose rows are only bytes with times.

use super::framing::Framer;
use super::{Doubt, Events};
use crate::bus::BusError;
use crate::chips;

/// The spacing of the bytes is learnt from this many rows.
const LOOK_AHEAD: usize = 2000;
/// A byte begins a transfer if it comes this many spacings after the last. An address byte in
/// between makes it two at least.
const GAP: f64 = 1.8;
/// A gap of this many spacings may be a master's pause inside a message, or the time between two.
const DOUBTFUL: std::ops::Range<f64> = 1.3..20.0;
/// A byte takes less than this on any I²C bus in use, so longer spacings are all pauses.
const SLOWEST_BYTE_S: f64 = 2e-3;
const GUESSED: &str = "the export does not number its packets, so the boundaries of messages are guessed from their times; \
    export Logic 2's data table or the raw channels to be sure";

/// A row of an export.
pub struct Byte {
    pub time_s: f64,
    pub line: u64,
    pub packet: u32,
    /// For I²C, the address and whether it is read.
    pub message: Option<(u8, bool)>,
    /// The byte or the word, and its width in bits.
    pub value: Option<(u16, u32)>,
    pub refused: bool,
}

/// How an export's rows fall into transfers.
#[derive(Clone, Copy)]
struct Spacing {
    /// The usual time from one byte of a transfer to the next, unless the packets are numbered.
    byte_s: Option<f64>,
    /// Whether each row is a whole word.
    words: bool,
}

#[derive(Default)]
pub struct Grouper {
    waiting: Vec<Byte>,
    spacing: Option<Spacing>,
    last: Option<Byte>,
    /// The bytes so far of the message that is under way.
    count: usize,
    /// The first boundary that is a guess.
    pub doubt: Option<Doubt>,
}

impl Grouper {
    pub fn push(
        &mut self,
        byte: Byte,
        framer: &mut Framer,
        events: Events,
    ) -> Result<(), BusError> {
        self.waiting.push(byte);
        let is_known = self.spacing.is_some() || self.waiting.len() == LOOK_AHEAD;
        if is_known { self.take_waiting(framer, events) } else { Ok(()) }
    }

    fn learn_spacing(&self) -> Spacing {
        let gaps = self.waiting.windows(2).map(|pair| pair[1].time_s - pair[0].time_s);
        let mut gaps: Vec<f64> = gaps.filter(|&gap| gap > 0.0).collect();
        gaps.sort_by(f64::total_cmp);
        let numbered = self.waiting.iter().any(|byte| byte.packet != 0);
        Spacing {
            byte_s: gaps.get(gaps.len() / 8).copied().filter(|_| !numbered),
            words: self.waiting.iter().any(|byte| byte.value.is_some_and(|value| value.1 > 8)),
        }
    }

    /// Whether a byte belongs to the transfer of the one before.
    fn goes_on(&mut self, byte: &Byte, spacing: Spacing) -> bool {
        let is_alike = |last: &&Byte| {
            (last.packet, last.message, last.refused) == (byte.packet, byte.message, false)
        };
        let Some(last) = self.last.as_ref().filter(is_alike) else { return false };
        let Some(byte_s) = spacing.byte_s else { return true };
        let gap = (byte.time_s - last.time_s) / byte_s;
        let is_ours = |(address, read): (u8, bool)| {
            !read && chips::ALL.iter().any(|chip| chip.bus.answers_to(address))
        };
        if !byte.message.is_some_and(is_ours) {
            return gap < GAP;
        }
        // A sub-address alone does nothing to these chips, so its data is yet to come.
        let needs_data = self.count == 1;
        if DOUBTFUL.contains(&gap) || needs_data && gap >= GAP || byte_s > SLOWEST_BYTE_S {
            self.doubt.get_or_insert_with(|| (Some(byte.line), GUESSED.into()));
        }
        gap < GAP || needs_data
    }

    /// Gives all the bytes so far to `framer`.
    pub fn take_waiting(&mut self, framer: &mut Framer, events: Events) -> Result<(), BusError> {
        let spacing = self.spacing.unwrap_or_else(|| self.learn_spacing());
        self.spacing = Some(spacing);
        for byte in std::mem::take(&mut self.waiting) {
            let (place, goes_on) =
                ((Some(byte.time_s), Some(byte.line)), self.goes_on(&byte, spacing));
            self.count = if goes_on { self.count } else { 0 } + usize::from(byte.value.is_some());
            if let Some((address, read)) = byte.message {
                if !goes_on {
                    framer.begin_message(place, address, read, events)?;
                }
                byte.value.inspect(|value| framer.add_byte(value.0 as u8));
                if byte.refused {
                    framer.refuse();
                }
            } else if let Some((value, _)) = byte.value {
                if !goes_on || spacing.words {
                    framer.end(events)?;
                }
                if framer.shift(place, value, if spacing.words { 16 } else { 8 }) > 24 {
                    let cause = "the bytes have no gaps to tell the words apart; export them with 16 bits per transfer";
                    return Err(BusError::Line(byte.line, cause.into()));
                }
            }
            self.last = Some(byte);
        }
        Ok(())
    }
}
