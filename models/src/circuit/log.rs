//! What a chain notes for a probe. With no probe on it, a chain notes nothing.

use std::collections::VecDeque;
use std::sync::Arc;

use super::overlay::Overlay;
use crate::panel_video::PanelField;
use crate::registers::{Meter, Stage};

/// A signal inside a chip.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Node {
    /// None, for a pin that follows from the settings or the timing.
    #[default]
    None,
    /// A plane of a stage's input.
    Plane(Stage, usize),
    /// What a stage gives for a meter.
    Meter(&'static Meter),
    /// The plane that carries sync, with its blanking at zero.
    Video,
    /// The decoder's input of luma, of blue or of red, behind its capacitor and its clamp.
    Coupled(usize),
    /// The plane that carries chroma, with the gain of ACC and the colour killer.
    Chroma,
    /// The colour crystal's oscillation, with a peak of one.
    Crystal,
    /// How many hertz that crystal is pulled.
    CrystalPull,
    /// The gain of black stretch under its knee.
    Stretch,
}

/// One turn of a timing generator's line counter. Times are in samples.
#[derive(Clone, Copy, Debug)]
pub struct Count {
    /// Its field's number, and how many lines of that came before it.
    pub field: u64,
    pub line: usize,
    pub start: f64,
    pub period: f64,
    /// How far the loop's filter pulls the oscillator, from -1 to 1.
    pub pull: f64,
    /// When the phase comparator's window opened, when its output turned over, and when it shut.
    pub window: Option<[f64; 3]>,
}

/// One node's samples, and the timing that goes with them.
#[derive(Default)]
pub struct Log {
    pub(crate) node: Node,
    /// The number of the first sample.
    start: i64,
    samples: VecDeque<f32>,
    pub(crate) counts: VecDeque<Count>,
    pub(crate) fields: VecDeque<PanelField>,
    pub(crate) overlays: [Option<Arc<Overlay>>; 2],
}

impl Log {
    pub(crate) fn of(node: Node) -> Self {
        Self { node, ..Self::default() }
    }

    /// Adds samples that follow on from the last. The first of them has a number.
    pub(crate) fn write(&mut self, first: i64, samples: impl IntoIterator<Item = f32>) {
        if self.samples.is_empty() {
            self.start = first;
        }
        self.samples.extend(samples);
    }

    /// The number of the next sample to be written.
    pub(crate) fn end(&self) -> i64 {
        self.start + self.samples.len() as i64
    }

    /// A sample, or the nearest that it has.
    pub(crate) fn sample(&self, number: i64) -> f32 {
        let at = (number.min(self.end() - 1) - self.start).max(0);
        self.samples.get(at as usize).copied().unwrap_or(0.0)
    }

    /// Forgets the samples before one.
    pub(crate) fn release(&mut self, before: i64) {
        let spent = (before.min(self.end() - 1) - self.start).max(0);
        self.samples.drain(..spent as usize);
        self.start += spent;
    }
}
