//! A decoder's front end: it cuts the input at each separated sync pulse, so that the clamp
//! and burst gates can be timed from the start of each piece.

use std::ops::Range;

use super::{Pulse, PulseKind, SyncRoute, SyncSeparator, SyncSpec};
use crate::chain::{Output, Receiver};
use crate::dsp::{BLOCK, Fifo, Kernels, Row};
use crate::signal::{Format, emit};

/// The length of a line that no pulse ends. Assumed.
const FREE_LINE_S: f64 = 64e-6;
/// A pulse sooner than this after another is a half-line pulse, and starts no line. Assumed.
const EARLIEST_S: f64 = 45e-6;
/// No line is longer than this. Assumed.
const LATEST_S: f64 = 74e-6;
/// The most that a filter may reach back, with its delay, or reach ahead.
const HISTORY_S: f64 = 4e-6;
/// Without vertical sync for this many lines, the free-running counter stands in for it. Assumed.
const FREE_FIELD_LINES: u32 = 330;

/// A piece of the input, from one line's start to the next.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    /// Its first sample's number.
    pub start: i64,
    /// Its length in samples.
    pub len: usize,
    /// The pulse that began it, if any did.
    pub pulse: Option<PulseKind>,
    /// Whether another pulse came half way along it, as in the vertical interval.
    pub split: bool,
    /// Whether a field begins here.
    pub vertical_sync: bool,
    rate: f64,
}

impl Line {
    /// The length rounded up for the filter kernels.
    pub fn padded_len(&self) -> usize {
        self.len.next_multiple_of(BLOCK)
    }

    /// The samples between two times after the pulse, if the line has a pulse that leaves them
    /// in blanking.
    pub fn gate(&self, from_s: f64, to_s: f64) -> Option<Range<usize>> {
        let gate = (from_s * self.rate) as usize..(to_s * self.rate) as usize;
        (self.pulse.is_some_and(|kind| kind != PulseKind::Broad) && gate.end <= self.len)
            .then_some(gate)
    }
}

/// Buffers a stream, separates its sync, and hands it out by lines.
#[derive(Debug)]
pub struct LineSplitter {
    fifo: Fifo,
    separator: SyncSeparator,
    format: Format,
    rate: f64,
    history: usize,
    start: i64,
    pulse: Option<PulseKind>,
    lines_in_field: u32,
    /// Where the stream ends, once that is known.
    end: i64,
    sync: Vec<f32>,
}

impl LineSplitter {
    /// Makes a splitter for a stream in `format`.
    pub fn new(kernels: Kernels, spec: SyncSpec, route: SyncRoute, format: Format) -> Self {
        let rate = f64::from(format.rate);
        let history = (HISTORY_S * rate) as usize;
        Self {
            fifo: Fifo::new(kernels, format.planes(), history),
            separator: SyncSeparator::new(kernels, spec, route, rate),
            format,
            rate,
            history,
            start: 0,
            pulse: None,
            lines_in_field: 0,
            end: i64::MAX,
            sync: Vec::new(),
        }
    }

    /// Switches the sync input.
    pub fn select_sync(&mut self, spec: SyncSpec, route: SyncRoute) {
        self.separator.select(spec, route);
    }

    /// The most samples that [`Self::window`] can give.
    pub fn capacity(&self) -> usize {
        (LATEST_S * self.rate) as usize + 2 * (BLOCK + self.history)
    }

    /// Takes the next samples.
    pub fn push(&mut self, input: &[&[f32]]) {
        self.fifo.release(self.start - self.history as i64);
        self.fifo.push(input);
    }

    /// Ends the stream, so that the last lines come out.
    pub fn finish(&mut self) {
        self.end = self.fifo.end();
        self.fifo.pad(3 * self.capacity());
    }

    /// The next line, once enough has arrived to know where it ends.
    pub fn next_line(&mut self) -> Option<Line> {
        let start = self.start;
        let after = |seconds: f64| start as f64 + seconds * self.rate;
        if start >= self.end || !self.separator.read_until(&self.fifo, after(LATEST_S)) {
            return None;
        }
        let earliest = if self.pulse.is_some() { after(EARLIEST_S) } else { start as f64 };
        let (mut next, mut split) = (None::<Pulse>, false);
        while next.is_none()
            && let Some(pulse) = self.separator.next_before(after(LATEST_S))
        {
            split |= (pulse.lead - after(FREE_LINE_S / 2.0)).abs() < 2e-6 * self.rate;
            next = Some(pulse).filter(|pulse| pulse.lead > earliest);
        }
        self.start =
            (next.map_or(after(FREE_LINE_S), |pulse| pulse.lead).ceil() as i64).min(self.end);

        let pulse = std::mem::replace(&mut self.pulse, next.map(|pulse| pulse.kind));
        self.lines_in_field += 1;
        let vertical_sync =
            pulse == Some(PulseKind::Broad) || self.lines_in_field > FREE_FIELD_LINES;
        if vertical_sync {
            self.lines_in_field = 0;
        }
        let len = (self.start - start) as usize;
        self.sync.resize(len, 0.0);
        self.separator.draw(start, &mut self.sync);
        Some(Line { start, len, pulse, split, vertical_sync, rate: self.rate })
    }

    /// The separated sync of the last line.
    pub fn sync(&self) -> &[f32] {
        &self.sync
    }

    /// Gives the last line as a decoder's output: `rgb`, its sync, and the planes that pass through.
    pub fn emit(&self, line: &Line, rgb: &[Row; 3], output: Receiver) {
        let passed = self.format.field_planes().map(|plane| self.plane(line, plane));
        let planes = rgb.iter().map(|plane| &plane[..line.len]).chain([self.sync()]).chain(passed);
        emit(planes, &mut |run| output(Output::Samples(run)));
    }

    /// One plane of a line, as it came.
    pub fn plane(&self, line: &Line, plane: usize) -> &[f32] {
        self.fifo.get(plane, line.start, line.len)
    }

    /// The input that a filter of `reach` needs for a padded line that comes out `delay` late.
    pub fn window(&self, line: &Line, plane: usize, reach: usize, delay: usize) -> &[f32] {
        self.fifo.get(plane, line.start - (reach + delay) as i64, line.padded_len() + 2 * reach)
    }
}
