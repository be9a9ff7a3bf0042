//! A low-pass, a clamp to the sync tip, and a comparator a fixed step above it.

use std::collections::VecDeque;

use super::pulses::{Edge, Pulse, PulseSorter, Slicer};
use crate::dsp::{BLOCK, Fifo, Filter, Kernels, Row, gaussian_low_pass};
use crate::signal::LOGIC_VOLTS;

/// The low-pass that keeps chroma from the comparator. Assumed.
const FILTER_HZ: f64 = 0.9e6;
const FILTER_REACH_S: f64 = 0.42e-6;
/// The tip is sought in stretches that are sure to hold a pulse.
const STRETCH_S: f64 = 70e-6;
/// The clamp follows a lower tip at once, and a higher one by this share a line. Assumed.
const TIP_RECOVERY: f32 = 0.3;
/// Edges in the output are ramps this many samples long, so that their times survive sampling.
const RAMP: f64 = 2.0;

/// The figures of a [`SyncSeparator`].
#[derive(Clone, Copy, Debug)]
pub struct SyncSpec {
    /// How far above the tip the comparator sits, which is also the least sync that works.
    pub slice_volts: f32,
    /// The comparator's delay on the leading edge.
    pub lead_delay_s: f64,
    /// Its delay on the trailing edge.
    pub trail_delay_s: f64,
    /// The narrowest separated pulse that counts as sync.
    pub min_width_s: f64,
}

/// Separates composite sync from video.
#[derive(Debug)]
pub struct SyncSeparator {
    kernels: Kernels,
    spec: SyncSpec,
    rate: f64,
    filter: Filter,
    filtered: Row,
    /// Where the blocks of `filtered` that hold anything begin.
    low_blocks: Vec<usize>,
    tip: Option<f32>,
    slicer: Slicer,
    last_edge: f64,
    /// Edges that have yet to be drawn, and the level before the first of them.
    edges: VecDeque<Edge>,
    level: f32,
    sorter: PulseSorter,
}

impl SyncSeparator {
    /// Makes a separator for `rate` samples a second.
    pub fn new(kernels: Kernels, spec: SyncSpec, rate: f64) -> Self {
        Self {
            kernels,
            spec,
            rate,
            filter: Filter::design(rate, FILTER_REACH_S, &[0.0], |hz| {
                gaussian_low_pass(hz, FILTER_HZ)
            }),
            filtered: Row::new(((STRETCH_S * rate) as usize).next_multiple_of(BLOCK)),
            low_blocks: Vec::new(),
            tip: None,
            slicer: Slicer::new(kernels, 0.0),
            last_edge: f64::MIN,
            edges: VecDeque::new(),
            level: LOGIC_VOLTS,
            sorter: PulseSorter::new(rate, spec.min_width_s),
        }
    }

    /// Reads on in `plane` until every pulse that begins before `time` is known. Returns false
    /// if the samples for that have not arrived.
    pub fn read_until(&mut self, fifo: &Fifo, plane: usize, time: f64) -> bool {
        let reach = self.filter.reach();
        while (self.slicer.position as f64) < time + self.sorter.latency() + RAMP {
            let start = self.slicer.position - reach as i64;
            let len = self.filtered.len() + 2 * reach;
            if start + len as i64 > fifo.end() {
                return false;
            }
            self.read_stretch(fifo.get(plane, start, len));
        }
        true
    }

    /// Filters the blocks of `input` that come under `ceiling`, and notes where they are. The
    /// filter only averages, so its output stays above the ceiling in all the others.
    fn filter_under(&mut self, input: &[f32], ceiling: f32) {
        let (len, margin) = (self.filtered.len(), 2 * self.filter.reach());
        self.low_blocks.clear();
        let mut at = 0;
        while let Some(offset) = self.kernels.find(&input[at..], ceiling, true).filter(|_| at < len)
        {
            let start = (at + offset).saturating_sub(margin).max(at) / BLOCK * BLOCK;
            at = start + BLOCK;
            self.kernels.filter(
                &input[start..at + margin],
                &self.filter.taps,
                &mut self.filtered[start..at],
            );
            self.low_blocks.push(start);
        }
    }

    fn read_stretch(&mut self, input: &[f32]) {
        self.filter_under(
            input,
            self.tip.map_or(f32::MAX, |tip| tip + 1.5 * self.spec.slice_volts),
        );
        let least = |this: &Self| {
            this.low_blocks
                .iter()
                .map(|&at| this.kernels.minimum(&this.filtered[at..][..BLOCK]))
                .fold(f32::MAX, f32::min)
        };
        let mut seen = least(self);
        if self.tip.is_some_and(|tip| seen > tip + self.spec.slice_volts) {
            // The tip has risen so far that the comparator may now be above the ceiling.
            self.filter_under(input, f32::MAX);
            seen = least(self);
        }
        let tip = self.tip.map_or(seen, |tip| seen.min(tip + TIP_RECOVERY * (seen - tip)));
        self.tip = Some(tip);

        let (start, level) = (self.slicer.position, tip + self.spec.slice_volts);
        // Nothing rises out of the clamp when there is no signal, and the separator then stops.
        if self.low_blocks.len() * BLOCK == self.filtered.len()
            && self.kernels.find(&self.filtered, level, false).is_none()
        {
            self.low_blocks.clear();
        }
        let mut found = |mut edge: Edge| {
            let delay_s =
                if edge.falling { self.spec.lead_delay_s } else { self.spec.trail_delay_s };
            edge.time = (edge.time + delay_s * self.rate).max(self.last_edge + RAMP);
            self.last_edge = edge.time;
            self.edges.push_back(edge);
            self.sorter.edge(edge);
        };
        for &at in &self.low_blocks {
            self.slicer.rest_until(start + at as i64, level, &mut found);
            self.slicer.run(&self.filtered[at..][..BLOCK], level, &mut found);
        }
        self.slicer.rest_until(start + self.filtered.len() as i64, level, &mut found);
        self.sorter.wait_until((self.slicer.position - 1) as f64);
    }

    /// Takes out the next pulse, if it began before `time`.
    pub fn next_before(&mut self, time: f64) -> Option<Pulse> {
        self.sorter.next_before(time)
    }

    /// Draws the separated sync from sample `start`, which is where the last call ended.
    pub fn draw(&mut self, start: i64, output: &mut [f32]) {
        let mut done = 0;
        while let Some(&edge) = self.edges.front() {
            let time = edge.time - start as f64;
            let index = |time: f64| (time.ceil().max(0.0) as usize).clamp(done, output.len());
            let ramp = index(time - RAMP / 2.0)..index(time + RAMP / 2.0);
            let next = if edge.falling { 0.0 } else { LOGIC_VOLTS };
            self.kernels.fill(self.level, &mut output[done..ramp.start]);
            done = ramp.end;
            for i in ramp {
                output[i] =
                    self.level + (next - self.level) * ((i as f64 - time) / RAMP + 0.5) as f32;
            }
            if time + RAMP / 2.0 > output.len() as f64 {
                break;
            }
            self.level = next;
            self.edges.pop_front();
        }
        self.kernels.fill(self.level, &mut output[done..]);
    }
}
