//! Finds a bus among the channels of a raw capture.

use super::framing::Place;
use super::timing::Timing;
use super::wires::Wires;
use super::{Doubt, Events, Options, Remarks};
use crate::bus::identify::best_fit;
use crate::bus::{BusError, Event, Transfer};

/// The most channels that are read.
pub const MAX_CHANNELS: usize = 64;
/// The bus is looked for in this many changes at a time, among the busiest few channels. If
/// none shows in the first half, that is passed over.
const LOOK_AHEAD: usize = 50_000;
const LONGEST_TRANSFER: usize = 8000;
const CANDIDATES: usize = 8;
/// What the clock, the data and the load line are often called.
const NAMES: [&[&str]; 3] = [
    &["scl", "clk", "sck", "clock"],
    &["sda", "dat", "mosi", "sdi", "din"],
    &["load", "cs", "en", "ss", "latch"],
];

/// Takes the levels of some named channels, and decodes the bus that is on them.
pub struct Channels {
    names: Vec<String>,
    wanted: Vec<String>,
    last: Option<u64>,
    waiting: Vec<(Place, u64)>,
    /// A bit for each channel that changed in what was passed over.
    passed_over: u64,
    wires: Option<Wires>,
    doubt: Option<Doubt>,
}

impl Channels {
    pub fn new(mut names: Vec<String>, options: &Options) -> Self {
        names.truncate(MAX_CHANNELS);
        Self {
            names,
            wanted: options.channels.clone(),
            last: None,
            waiting: Vec::new(),
            passed_over: 0,
            wires: None,
            doubt: None,
        }
    }

    /// Takes a sample, with a bit for each channel.
    #[inline]
    pub fn push(&mut self, place: Place, levels: u64, events: Events) -> Result<(), BusError> {
        if self.last.replace(levels) == Some(levels) {
            return Ok(());
        }
        if let Some(wires) = &mut self.wires {
            return wires.step(place, levels, events);
        }
        self.waiting.push((place, levels));
        if self.waiting.len() < LOOK_AHEAD {
            return Ok(());
        }
        // A bus that begins late in these may have shown too little to be told.
        if self.wanted.is_empty() && self.ranked(&self.waiting[..LOOK_AHEAD / 2]).is_empty() {
            let changes =
                self.waiting[..=LOOK_AHEAD / 2].windows(2).map(|pair| pair[0].1 ^ pair[1].1);
            // A transfer that the cut would split is whole in what stays.
            let passed = LOOK_AHEAD / 2 - LONGEST_TRANSFER;
            self.passed_over =
                changes.take(passed).fold(self.passed_over, |all, changed| all | changed);
            self.waiting.drain(..passed);
            return Ok(());
        }
        self.settle(events)
    }

    pub fn finish(&mut self, events: Events) -> Result<(), BusError> {
        if self.wires.is_none() {
            self.settle(events)?;
        }
        self.wires.as_mut().map_or(Ok(()), |wires| wires.finish(events))
    }

    /// What it has to say of a capture whose samples are some seconds apart, if that is known.
    pub fn remarks(&self, sample_s: Option<f64>) -> Remarks {
        let mut timing = self.wires.as_ref().and_then(|it| it.timing.clone()).unwrap_or_default();
        timing.sample_s = sample_s;
        Remarks { doubts: self.doubt.iter().cloned().collect(), timing }
    }

    fn settle(&mut self, events: Events) -> Result<(), BusError> {
        let channels = if self.wanted.is_empty() { self.search()? } else { self.named()? };
        if channels[..2].iter().all(|channel| self.passed_over >> channel & 1 == 1) {
            let text = "the bus's channels made no sense before this, and were passed over; name them with --channels to read all";
            self.doubt = Some((self.waiting.first().and_then(|first| first.0.1), text.into()));
        }
        let wires = self.wires.insert(Wires::new(channels));
        wires.timing = Some(Timing::default());
        std::mem::take(&mut self.waiting)
            .into_iter()
            .try_for_each(|(place, levels)| wires.step(place, levels, events))
    }

    fn unclear(&self, cause: &str) -> BusError {
        BusError::Unclear(format!(
            "{cause}; --channels takes CLOCK,DATA or CLOCK,DATA,LOAD, of: {}",
            self.names.join(", ")
        ))
    }

    fn named(&self) -> Result<Vec<usize>, BusError> {
        let find = |wanted: &String| {
            let numbered = wanted.trim().parse().ok().filter(|&number| number < self.names.len());
            self.names.iter().position(|name| name.eq_ignore_ascii_case(wanted.trim())).or(numbered)
        };
        let channels: Option<Vec<_>> = self.wanted.iter().map(find).collect();
        channels
            .filter(|channels| matches!(channels.len(), 2 | 3))
            .ok_or_else(|| self.unclear("those are not two or three of its channels"))
    }

    /// How much sense some channels make as a bus. Their names only settle a tie.
    fn score(&self, changes: &[(Place, u64)], channels: &[usize]) -> (i64, usize) {
        let (mut wires, mut score, mut different) =
            (Wires::new(channels.into()), 0, std::collections::HashSet::new());
        let mut tally = |event: Event| {
            score += match event.transfer {
                Transfer::I2c { .. } => 4,
                Transfer::Word { bits, count: 16 } => 2 + i64::from(different.insert(bits)),
                _ => -1,
            } + if different.len() < 256 { best_fit(&event.transfer) as i64 } else { 0 };
            Ok(())
        };
        for &(place, levels) in changes {
            // The tally cannot fail.
            let _ = wires.step(place, levels, &mut tally);
        }
        let _ = wires.finish(&mut tally);
        let named = channels.iter().zip(NAMES).filter(|(channel, usual)| {
            usual.iter().any(|name| self.names[**channel].contains(name))
        });
        // Words whose data changes with the clock's edge are suspect, but a slow capture has them.
        (score - wires.faults as i64 / if channels.len() == 3 { 16 } else { 1 }, named.count())
    }

    /// The sets of channels that make sense as a bus in some samples, with their scores, the best first.
    fn ranked(&self, samples: &[(Place, u64)]) -> Vec<((i64, usize), Vec<usize>)> {
        let changes = |channel: usize| {
            samples.windows(2).filter(|pair| (pair[0].1 ^ pair[1].1) >> channel & 1 == 1).count()
        };
        let mut busy: Vec<_> = (0..self.names.len())
            .map(|channel| (changes(channel), channel))
            .filter(|busy| busy.0 > 0)
            .collect();
        busy.sort_unstable_by(|a, b| b.cmp(a));
        let busy: Vec<usize> = busy.into_iter().take(CANDIDATES).map(|busy| busy.1).collect();
        let mut tried = Vec::new();
        for &clock in &busy {
            for &data in busy.iter().filter(|&&data| data != clock) {
                let loads = busy.iter().filter(|&&load| load != clock && load != data);
                let sets = loads.map(|&load| vec![clock, data, load]).chain([vec![clock, data]]);
                tried.extend(sets.map(|channels| (self.score(samples, &channels), channels)));
            }
        }
        tried.retain(|tried| tried.0.0 > 0);
        tried.sort_unstable_by(|a, b| b.cmp(a));
        tried
    }

    fn search(&self) -> Result<Vec<usize>, BusError> {
        match &self.ranked(&self.waiting)[..] {
            [best, next, ..] if best.0 == next.0 => {
                Err(self.unclear("several sets of its channels could be the bus"))
            }
            [best, ..] => Ok(best.1.clone()),
            _ => Err(self.unclear("no I²C or three-wire bus shows on its channels")),
        }
    }
}
