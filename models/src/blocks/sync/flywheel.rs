//! The two oscillators of a deflection processor: a line-rate PLL, and a vertical count-down.

use super::horizontal_pll::{HorizontalPll, PllSpec};
use super::pulses::{Pulse, PulseReader};
use crate::circuit::{Edge, PulseKind};
use crate::dsp::Kernels;

/// A line owns the pulses that begin up to this far through it. The rest are early for the next.
const OWNED_SHARE: f64 = 0.75;

assumed! {
    # "Flywheel"
    const MIN_PULSE_S: f64 = 0.25e-6;
        "Narrowest pulse that the line oscillator takes for sync" ["µs"];
}

/// What a [`Flywheel`] is set for.
#[derive(Clone, Copy, Debug)]
pub struct FlywheelMode {
    /// The line rate with no pull on the oscillator.
    pub free_hz: f64,
    /// The loop, which follows the pulses' leading edges.
    pub pll: PllSpec,
    /// Whether the loop is closed.
    pub follows: bool,
    /// Vertical sync is ignored for this many lines after a field begins.
    pub shortest_field: f64,
    /// Without it, the next field begins after this many.
    pub longest_field: f64,
    /// After two fields with no vertical sync at all, it begins after this many, and the next
    /// sync is taken whenever it comes.
    pub free_field: f64,
}

/// The beginning of a field.
#[derive(Clone, Copy, Debug)]
pub struct Retrace {
    /// Whether the input's sync began it.
    pub synced: bool,
    /// The length of the field before it, in lines, if there was one.
    pub last_lines: Option<f64>,
}

/// One turn of the line oscillator. Times are in samples.
#[derive(Clone, Copy, Debug)]
pub struct SweptLine {
    /// When it begins.
    pub start: f64,
    /// How long it lasts.
    pub period: f64,
    /// Lines from the field's beginning to its start. An even field begins at -0.5.
    pub elapsed: f64,
    /// Whether the line oscillator follows the input.
    pub locked: bool,
    /// Whether the input's sync began its field.
    pub follows_field: bool,
    /// The field that begins in it, if one does.
    pub retrace: Option<Retrace>,
}

/// Locks both oscillators to separated sync.
#[derive(Debug)]
pub struct Flywheel {
    mode: FlywheelMode,
    rate: f64,
    reader: PulseReader,
    last_pulse: Option<Pulse>,
    pll: HorizontalPll,
    elapsed: f64,
    lines_since_vertical: f64,
    /// Whether sync began the present field, once one has begun.
    synced: Option<bool>,
}

impl Flywheel {
    /// Makes a flywheel for `rate` samples a second. It takes the first vertical sync to come.
    pub fn new(kernels: Kernels, mode: FlywheelMode, rate: f64) -> Self {
        Self {
            mode,
            rate,
            reader: PulseReader::new(kernels, rate, MIN_PULSE_S),
            last_pulse: None,
            pll: HorizontalPll::new(mode.pll, rate),
            elapsed: mode.shortest_field.ceil(),
            lines_since_vertical: f64::MAX,
            synced: None,
        }
    }

    /// Changes what it is set for.
    pub fn retune(&mut self, mode: FlywheelMode) {
        self.mode = mode;
        self.pll.retune(mode.pll);
    }

    /// Takes the next samples of sync.
    pub fn read(&mut self, sync: &[f32]) {
        self.reader.read(sync);
    }

    /// The same, with their edges if those are known.
    pub(crate) fn take(&mut self, sync: &[f32], edges: Option<&[Edge]>) {
        self.reader.take(sync, edges);
    }

    /// When the next line begins.
    pub fn line_start(&self) -> f64 {
        self.pll.line_start()
    }

    /// As [`HorizontalPll::pull`].
    pub(crate) fn pull(&self) -> f64 {
        self.pll.pull()
    }

    /// How much sync must have been read before the next line is known.
    pub fn known_at(&self) -> f64 {
        self.line_start()
            + OWNED_SHARE * self.rate / self.mode.free_hz
            + self.reader.latency()
            + 2.0
    }

    /// Moves on by a line.
    pub fn step(&mut self) -> SweptLine {
        let (start, nominal) = (self.line_start(), self.rate / self.mode.free_hz);
        let distance = |pulse: &Pulse| (pulse.lead - start).abs();
        let (mut nearest, mut vertical) = (self.last_pulse, None);
        while let Some(pulse) = self.reader.next_before(start + OWNED_SHARE * nominal) {
            nearest = nearest.filter(|best| distance(best) < distance(&pulse)).or(Some(pulse));
            // The counter runs at twice the line rate.
            let half_lines = if pulse.lead - start < nominal / 4.0 { 0.0 } else { 0.5 };
            vertical = vertical.or((pulse.kind == PulseKind::Broad).then_some(half_lines));
            self.last_pulse = Some(pulse);
        }
        let edge = nearest
            .filter(|pulse| self.mode.follows && distance(pulse) <= nominal / 2.0)
            .map(|pulse| Pulse { kind: PulseKind::Equalising, ..pulse });
        let period = self.pll.step(self.mode.free_hz, edge);

        let FlywheelMode { shortest_field, longest_field, free_field, .. } = self.mode;
        let is_free = self.lines_since_vertical > 2.0 * longest_field;
        self.lines_since_vertical = vertical.map_or(self.lines_since_vertical + 1.0, |_| 0.0);
        let synced = vertical.filter(|offset| is_free || self.elapsed + offset >= shortest_field);
        let length = if is_free { free_field } else { longest_field };
        let overdue = [0.0, 0.5].into_iter().find(|offset| self.elapsed + offset >= length);
        let retrace = synced.or(overdue).map(|offset| {
            let lines = std::mem::replace(&mut self.elapsed, -offset) + offset;
            Retrace {
                synced: synced.is_some(),
                last_lines: self.synced.replace(synced.is_some()).map(|_| lines),
            }
        });
        self.elapsed += 1.0;
        let locked = self.mode.follows && self.pll.is_locked();
        SweptLine {
            start,
            period,
            elapsed: self.elapsed - 1.0,
            locked,
            follows_field: self.synced == Some(true),
            retrace,
        }
    }
}
