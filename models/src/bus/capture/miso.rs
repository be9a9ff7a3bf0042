//! Leaves out the lines that sigrok-cli prints for MISO.
//!
//! It does not label them. For each byte and each transfer it prints MISO's line, and then MOSI's.

use super::Doubt;

/// This many lines settle whether every other one is an idle wire's.
const LOOK_AHEAD: usize = 16;

/// A line of SPI that has no label.
#[derive(Clone)]
pub struct Unlabelled {
    pub number: u64,
    pub is_cut: bool,
    pub samples: Option<(f64, f64)>,
    pub text: String,
}

impl Unlabelled {
    fn is_bit(&self) -> bool {
        self.text.len() < 2
    }

    fn numbers(&self) -> usize {
        self.text.split_whitespace().count()
    }

    fn is_idle(&self) -> bool {
        ['0', 'f'].iter().any(|&digit| self.text.chars().all(|c| c == digit || c == ' '))
    }
}

#[derive(Default)]
pub struct MisoFilter {
    /// How many lines each of MOSI's comes last among, once that is known.
    period: Option<usize>,
    waiting: Vec<Unlabelled>,
    /// The lines of single bits that came ahead of the first number.
    bits: usize,
    /// The lines of numbers that have been dealt with.
    count: usize,
    pub doubt: Option<Doubt>,
}

impl MisoFilter {
    /// Takes a line, or nothing at the end, and gives those that are now known to be MOSI's.
    pub fn push(&mut self, line: Option<Unlabelled>) -> Vec<Unlabelled> {
        let (is_last, is_bit) = (line.is_none(), line.as_ref().is_some_and(Unlabelled::is_bit));
        self.bits += line
            .as_ref()
            .filter(|_| is_bit && self.waiting.is_empty())
            .map_or(0, |bit| bit.text.len());
        self.waiting.extend(line.filter(|_| !is_bit));
        self.period = self.period.or_else(|| match self.bits {
            0 => self
                .by_layout()
                .or_else(|| self.by_contents(is_last))
                .map(|has_both| 1 + usize::from(has_both)),
            _ => self.by_bits(is_bit || is_last),
        });
        let Some(period) = self.period else { return Vec::new() };
        let mut lines = std::mem::take(&mut self.waiting);
        lines.retain(|_| {
            self.count += 1;
            self.count.is_multiple_of(period)
        });
        lines
    }

    /// The period, from the lines between the first two runs of bits. A word of 16 bits is one
    /// number in its transfer's line too, so it can take two lines a wire.
    fn by_bits(&self, have_ended: bool) -> Option<usize> {
        let most = (self.bits / 8).clamp(1, 4);
        (self.waiting.len() >= most || have_ended && !self.waiting.is_empty())
            .then(|| self.waiting.len().min(most))
    }

    /// Whether both wires have lines, if the samples or the transfers show that for certain.
    fn by_layout(&self) -> Option<bool> {
        let [first, second, ..] = &self.waiting[..] else { return None };
        let bytes = self.waiting.iter().take_while(|line| line.numbers() == 1).count();
        match self.waiting.get(bytes).map(Unlabelled::numbers) {
            _ if first.samples.is_some() => {
                Some(first.samples == second.samples && first.numbers() == second.numbers())
            }
            Some(sent) if bytes == sent || bytes == 2 * sent => Some(bytes > sent),
            _ => None,
        }
    }

    /// These chips have no output, so MISO stays high or low.
    fn by_contents(&mut self, is_last: bool) -> Option<bool> {
        let first = self.waiting.first()?;
        let alternates =
            first.is_idle() && self.waiting.iter().step_by(2).all(|line| line.text == first.text);
        // Lines of bytes may yet be followed by that of their transfer.
        let awaits_transfer = first.text.len() == 2 && self.waiting.len() < 5;
        if !is_last
            && self.waiting.len() < LOOK_AHEAD
            && (first.samples.is_some() || alternates || awaits_transfer)
        {
            return None;
        }
        let has_both =
            alternates && self.waiting.len() >= 4 && !self.waiting.iter().all(Unlabelled::is_idle);
        self.doubt = has_both.then(|| {
            let text = "every other line is taken for MISO's, and left out; to be sure, decode the capture without miso";
            (Some(first.number), text.into())
        });
        Some(has_both)
    }
}
