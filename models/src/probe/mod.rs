//! An oscilloscope's probe, for any pin of any chip.
//!
//! Each chip has a [`Package`], whose pins each name a `Tap`: the node inside the chip that the pin
//! shows, and how that becomes volts. A [`Probe`] has a running chain note the node, and turns its
//! notes into samples, a line at a time. The chip's own output does not change.

mod package;
mod reading;
pub(crate) mod sight;
pub(crate) mod taps;

use std::cell::OnceCell;

pub(crate) use self::package::pins;
pub use self::package::{Direction, Package, Terminal};
pub use self::reading::Reading;
use self::sight::{Sight, Stretch};
use self::taps::Tap;
use crate::circuit::{Chain, Chip, Count, Log, Node};
use crate::dsp::{Analog, BLOCK, Causal, Designed, Kernels, Row};
use crate::registers::Settings;
use crate::signal::{Format, LOGIC_VOLTS, RATES};

assumed! { mod taps; }

/// A pin may show its node this late, which is more than PAL's delay line, and this early.
const REACH_S: [f64; 2] = [80e-6, 2e-6];
/// The widths of the pulses that a scope triggers on, as shares of a line, and the lines that have the broad one.
const TRIGGER_SHARES: [f64; 2] = [0.074, 0.43];
const BROAD_LINES: usize = 3;

/// Reads one pin of a whole chip while that runs.
pub struct Probe {
    chip: &'static Chip,
    pin: &'static Terminal,
    tap: Tap,
    format: Format,
    /// How many samples it gives for each of the chip's.
    factor: u32,
    filter: Designed<Analog, Causal>,
    /// How many lines it has given.
    lines: u64,
}

impl Probe {
    /// Makes a probe for a chip whose input has a format, unless the model lacks the pin. It gives
    /// the most samples for each of that input's that stay within a `rate`, and at least one.
    pub fn new(
        chip: &'static Chip,
        pin: &'static Terminal,
        format: Format,
        rate: u32,
    ) -> Option<Self> {
        let (tap, factor) = (pin.tap?, (rate.min(*RATES.end()) / format.rate).max(1));
        let filter = Designed::default();
        Some(Self { chip, pin, tap, format, factor, filter, lines: 0 })
    }

    /// Its pin.
    pub fn pin(&self) -> &'static Terminal {
        self.pin
    }

    /// The samples a second that it gives.
    pub fn rate(&self) -> u32 {
        self.factor * self.format.rate
    }

    /// Has a chain note what the pin needs with some settings. Call it ahead of the chain's input.
    pub fn clip_on(&mut self, chain: &mut Chain, settings: &Settings) {
        let node = (self.tap.node)(settings, self.format, self.tap.index);
        if chain.log.as_ref().is_none_or(|log| log.node != node) {
            chain.log = Some(Log::of(node));
        }
    }

    /// Stops a chain's notes.
    pub fn take_off(chain: &mut Chain) {
        chain.log = None;
    }

    /// Gives `sink` each line that is now known, which is one whose field the chip has given out. A
    /// line is the number of its first sample, the pin's volts, and composite sync from the chip's
    /// own counters.
    pub fn read(
        &mut self,
        chain: &mut Chain,
        settings: &Settings,
        sink: &mut dyn FnMut(u64, [&[f32]; 2]),
    ) {
        let Some(log) = &mut chain.log else { return };
        let reach = REACH_S.map(|seconds| (seconds * f64::from(self.format.rate)) as i64);
        while let Some(field) = log.fields.front() {
            let number = field.timing.field;
            let has_samples =
                |next: &Count| log.node == Node::None || next.start as i64 + reach[1] < log.end();
            let pairs = log.counts.iter().zip(log.counts.iter().skip(1));
            let ready = pairs.take_while(|it| it.0.field <= number && has_samples(it.1)).count();
            if ready > 0 {
                let end = log.counts[ready].start as i64;
                let samples = log.counts[0].start as i64 - reach[0]..end + reach[1];
                let stretch = self.stretch(log, samples, settings);
                self.give(log, ready, &stretch, settings, sink);
                log.counts.drain(..ready);
                log.release(end - 2 * reach[0]);
            }
            if log.counts.front().is_none_or(|count| count.field <= number) {
                return;
            }
            log.fields.pop_front();
        }
    }

    /// Some of the node's samples, behind any filter that lies between it and the pin.
    fn stretch(&mut self, log: &Log, span: std::ops::Range<i64>, settings: &Settings) -> Stretch {
        let len = ((span.end - span.start) as usize).next_multiple_of(BLOCK);
        let copy = |history: usize| {
            let mut row = Row::new(history + len);
            row.iter_mut()
                .zip(span.start - history as i64..)
                .for_each(|(to, at)| *to = log.sample(at));
            row
        };
        let Some(path) = (self.tap.path)(settings, self.format) else {
            return Stretch { first: span.start, samples: copy(0) };
        };
        self.filter.update(path, |path| Causal::new(path, self.format.rate.into()));
        let (input, mut samples) = (copy(self.filter.history()), Row::new(len));
        self.filter.apply(Kernels::detect(), &input, 0.0, &mut Row::default(), &mut samples);
        Stretch { first: span.start, samples }
    }

    fn give(
        &mut self,
        log: &Log,
        lines: usize,
        stretch: &Stretch,
        settings: &Settings,
        sink: &mut dyn FnMut(u64, [&[f32]; 2]),
    ) {
        let (waveform, factor) = (OnceCell::new(), f64::from(self.factor));
        let pairs = log.counts.iter().zip(log.counts.iter().skip(1)).take(lines).zip(self.lines..);
        let sights = pairs.map(|((count, next), lines_before)| Sight {
            chip: self.chip,
            pin: self.pin,
            index: self.tap.index,
            settings,
            format: self.format,
            field: &log.fields[0],
            waveform: &waveform,
            overlays: &log.overlays,
            stretch,
            lines_before,
            count,
            next,
        });
        let sights: Vec<_> = sights.collect();
        for sight @ Sight { count, next, .. } in &sights {
            let [first, end] = [count, next].map(|it| (it.start * factor).ceil() as u64);
            let (times, shape) =
                ((first..end).map(|sample| sample as f64 / factor), (self.tap.shape)(sight));
            let width = TRIGGER_SHARES[usize::from(count.line < BROAD_LINES)];
            let sync = |at| if sight.share(at) < width { 0.0 } else { LOGIC_VOLTS };
            let volts: Vec<_> = times.clone().map(|at| shape(at) as f32).collect();
            sink(first, [&volts, &times.map(sync).collect::<Vec<_>>()]);
            self.lines += 1;
        }
    }
}
