//! A decoder's front end: it cuts the input at each separated sync pulse, so that the clamp
//! and burst gates can be timed from the start of each piece.

use std::ops::Range;

use super::pulses::Pulse;
use super::sync_separator::{SyncRoute, SyncSeparator, SyncSpec};
use crate::circuit::{Cut, Edge, Line, Next, PulseKind, Receiver, Run};
use crate::dsp::{BLOCK, Fifo, Kernels, Row, ceiling};
use crate::signal::{Format, Signal, emit};

/// The most that a filter may reach back, with its delay, and the most that it may reach ahead.
const HISTORY_S: f64 = 12e-6;
const AHEAD_S: f64 = 4e-6;

/// Broad pulses within this many lines of a field's first belong to the same vertical sync.
const VERTICAL_LINES: u32 = 12;

assumed! {
    # "Line gates"
    const FREE_LINE_S: f64 = 64e-6;
        "Length of a line that no pulse ends, unless the chip expects a shorter one" ["µs"] "It is PAL's line, which is the longest.";
    const EARLIEST: f64 = 45.0 / 64.0;
        "Earliest that a pulse can start the next line" ["% of a line"] "Pulses half way along a line then start none.";
    const LATEST: f64 = 74.0 / 64.0;
        "Latest that a pulse can start the next line" ["% of a line"];
    const FREE_FIELD_S: f64 = 21.1e-3;
        "Time without vertical sync after which a field begins anyway" ["ms"] "It is longer than any standard's field.";
}

/// Buffers a stream, separates its sync, and hands it out by lines.
#[derive(Debug)]
pub struct LineSplitter {
    fifo: Fifo,
    separator: SyncSeparator,
    format: Format,
    rate: f64,
    line_s: f64,
    history: usize,
    delay: usize,
    /// How many samples after time zero the stream begins.
    pub(crate) origin: i64,
    start: i64,
    pulse: Option<PulseKind>,
    lines_in_field: u32,
    /// Lines since a field began, unless none has.
    count: Option<u32>,
    odd: bool,
    /// Where the stream ends, once that is known.
    end: i64,
    /// The separated sync of the last line, its length, its longest rest and its edges.
    sync: Row,
    len: usize,
    high: Range<usize>,
    edges: Vec<Edge>,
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
            line_s: FREE_LINE_S,
            history,
            delay: 0,
            origin: 0,
            start: 0,
            pulse: None,
            lines_in_field: 0,
            count: None,
            odd: true,
            end: i64::MAX,
            sync: Row::default(),
            len: 0,
            high: 0..0,
            edges: Vec::with_capacity(64),
        }
    }

    /// Makes every plane late by a time, before any input. Circuits that read ahead by no more
    /// than that are then causal.
    pub(crate) fn delayed(mut self, delay_s: f64) -> Self {
        self.delay = (delay_s * self.rate).round() as usize;
        self.fifo.pad(self.delay);
        self
    }

    /// The number that a line's first sample had as it came in.
    pub(crate) fn arrival(&self, line: &Line) -> i64 {
        line.start - self.delay as i64
    }

    /// Switches the sync input.
    pub fn select_sync(&mut self, spec: SyncSpec, route: SyncRoute) {
        self.separator.select(spec, route);
    }

    /// Sets the length of line to expect.
    pub fn set_line_s(&mut self, line_s: f64) {
        self.line_s = line_s.min(FREE_LINE_S);
    }

    /// The most samples that [`Self::window`] can give.
    pub fn capacity(&self) -> usize {
        (LATEST * FREE_LINE_S * self.rate) as usize + 2 * (BLOCK + self.history)
    }

    /// Takes the next samples.
    pub fn push(&mut self, input: &[&[f32]]) {
        self.fifo.release(self.start - self.history as i64);
        self.fifo.push(input);
    }

    /// Ends the stream, so that the last lines come out.
    pub fn finish(&mut self) {
        self.end = self.fifo.end() - self.delay as i64;
        self.fifo.pad(3 * self.capacity());
    }

    /// The next line, once enough has arrived to know where it ends.
    pub fn next_line(&mut self) -> Option<Line> {
        let start = self.start;
        let after = |lines: f64| start as f64 + lines * self.line_s * self.rate;
        if start >= self.end
            || !self.separator.read_until(&self.fifo, after(LATEST))
            || (after(LATEST) + AHEAD_S * self.rate) as i64 + BLOCK as i64 > self.fifo.end()
        {
            return None;
        }
        let earliest = if self.pulse.is_some() { after(EARLIEST) } else { start as f64 };
        let (mut next, mut split, mut skipped) = (None::<Pulse>, false, 0);
        let mut broad = (self.pulse == Some(PulseKind::Broad)).then_some(start as f64);
        while next.is_none()
            && let Some(pulse) = self.separator.next_before(after(LATEST))
        {
            split |= (pulse.lead - after(0.5)).abs() < 2e-6 * self.rate;
            next = Some(pulse).filter(|pulse| pulse.lead > earliest);
            skipped += u32::from(next.is_none());
            broad =
                broad.or((next.is_none() && pulse.kind == PulseKind::Broad).then_some(pulse.lead));
        }
        let early_sync = broad.is_none_or(|lead| lead < after(0.25));
        self.start = ceiling(next.map_or(after(1.0), |pulse| pulse.lead)).min(self.end);

        let pulse = std::mem::replace(&mut self.pulse, next.map(|pulse| pulse.kind));
        self.lines_in_field += 1;
        let vertical_sync =
            broad.is_some() || f64::from(self.lines_in_field) * self.line_s > FREE_FIELD_S;
        if vertical_sync {
            self.lines_in_field = 0;
        }
        self.count = match self.count {
            Some(count) if count < VERTICAL_LINES || !vertical_sync => Some(count + 1),
            _ => vertical_sync.then_some(0),
        };
        if self.count == Some(0) {
            self.odd = early_sync;
        }
        let (len, count) = ((self.start - start) as usize, self.count.unwrap_or(0));
        self.len = len;
        self.sync.reserve(len);
        self.edges.clear();
        self.separator
            .redraw(start, &mut self.sync[..len], &mut self.high, |edge| self.edges.push(edge));
        Some(Line {
            start,
            len,
            pulse,
            split,
            skipped,
            vertical_sync,
            count,
            odd: self.odd,
            rate: self.rate,
            origin: self.origin,
        })
    }

    /// The separated sync of the last line.
    pub fn sync(&self) -> &[f32] {
        &self.sync[..self.len]
    }

    /// Gives the last line as a stage's output: the first three `rows`, its sync, any other rows, and
    /// the planes that pass through.
    pub fn emit(&self, line: &Line, rows: &[Row], output: Receiver) {
        self.pass(line, rows, &mut Next::to(output));
    }

    /// Does [`Self::emit`] within a chain.
    pub(crate) fn pass(&self, line: &Line, rows: &[Row], next: &mut Next) {
        let passed = self.format.field_planes().map(|plane| self.plane(line, plane));
        let [rgb, others] =
            [&rows[..3], &rows[3..]].map(|rows| rows.iter().map(|row| &row[..line.len]));
        self.give(line, rgb.chain([self.sync()]).chain(others).chain(passed), |cut| {
            next.run(Run { planes: cut.planes, cut: Some(cut) })
        });
    }

    /// Gives the last line of a stage's signal as it came, but for its sync.
    pub(crate) fn lend(&self, line: &Line, take: impl FnMut(Cut)) {
        let sync = self.sync();
        let plane = |at| if at == Signal::SYNC_PLANE { sync } else { self.plane(line, at) };
        self.give(line, (0..self.format.planes()).map(plane), take);
    }

    fn give<'a>(
        &self,
        line: &Line,
        planes: impl Iterator<Item = &'a [f32]>,
        mut take: impl FnMut(Cut),
    ) {
        emit(planes, &mut |planes| take(Cut { line, edges: &self.edges, planes }));
    }

    /// One plane of a line, as it came.
    pub fn plane(&self, line: &Line, plane: usize) -> &[f32] {
        self.fifo.get(plane, line.start, line.len)
    }

    /// One plane of a padded line, with `history` more samples at its beginning.
    pub(crate) fn past(&self, line: &Line, plane: usize, history: usize) -> &[f32] {
        self.fifo.get(plane, line.start - history as i64, history + line.padded_len())
    }

    /// The input that a filter of `reach` needs for a padded line that comes out `delay` late.
    pub fn window(&self, line: &Line, plane: usize, reach: usize, delay: usize) -> &[f32] {
        self.fifo.get(plane, line.start - (reach + delay) as i64, line.padded_len() + 2 * reach)
    }
}
