//! What the kernels are given, beside their rows of samples.

use num_complex::{Complex32, Complex64};

/// Three outputs, each a weighted sum of three inputs and a constant.
pub type Matrix = [[f32; 4]; 3];

/// Consecutive rows of a plane, to be summed.
#[derive(Clone, Copy, Debug)]
pub struct Rows<'a, T> {
    /// The plane, from the first of the rows on.
    pub data: &'a [T],
    /// From one row to the next.
    pub stride: usize,
    /// The weight of each row.
    pub weights: &'a [f32],
}

/// A band filter, and the oscillator that brings its band down to zero.
#[derive(Clone, Copy, Debug)]
pub struct Mixer<'a> {
    /// The filter.
    pub taps: &'a [Complex32],
    /// The oscillator at the first output.
    pub start: Complex64,
    /// Its turn in each sample.
    pub step: Complex64,
}

/// A curve of three straight segments between two limits:
/// `offset + gain·x + Σ knee_gains·min(x, knees)`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transfer {
    /// The constant term.
    pub offset: f32,
    /// The slope above both knees.
    pub gain: f32,
    /// The inputs at which the slope changes.
    pub knees: [f32; 2],
    /// The slope that each knee adds below itself.
    pub knee_gains: [f32; 2],
    /// The lowest and the highest output.
    pub limits: [f32; 2],
}

impl Transfer {
    /// The curve, which must never fall, behind a positive `gain`, an `offset` and a `ceiling`.
    pub fn behind(&self, gain: f32, offset: f32, ceiling: f32) -> Self {
        Self {
            offset: self.offset + offset * (self.gain + self.knee_gains[0] + self.knee_gains[1]),
            gain: gain * self.gain,
            knees: self.knees.map(|knee| (knee - offset) / gain),
            knee_gains: self.knee_gains.map(|knee_gain| gain * knee_gain),
            limits: [self.limits[0], self.at(ceiling)],
        }
    }

    /// The output for one input.
    pub fn at(&self, x: f32) -> f32 {
        let bends =
            self.knee_gains[0] * x.min(self.knees[0]) + self.knee_gains[1] * x.min(self.knees[1]);
        (self.offset + self.gain * x + bends).max(self.limits[0]).min(self.limits[1])
    }
}

/// A causal filter: recursions, and then taps.
#[derive(Clone, Copy, Debug)]
pub struct Recursion<'a> {
    /// Each recursion adds its last output and the one before to its input, with these weights.
    pub poles: &'a [[f32; 2]],
    /// From the earliest sample to the latest, which is `delay` samples ago.
    pub taps: &'a [f32],
    pub delay: usize,
}

impl Recursion<'_> {
    pub const MOST_POLES: usize = 2;

    /// How far back its earliest tap lies.
    pub(super) fn reach(&self) -> usize {
        self.delay + self.taps.len() - 1
    }
}

/// A synchronous demodulator.
#[derive(Clone, Copy, Debug)]
pub struct Demodulation<'a> {
    pub band_pass: Recursion<'a>,
    /// The oscillator at the first output, and its turn in each sample.
    pub oscillator: [Complex64; 2],
    /// The recursion behind each mixer. Its taps are one, `image_weight` and one.
    pub low_pass: [f32; 2],
    pub image_weight: f32,
}

/// An FM carrier's phase is counted in this many bits, which a float holds beside its rounder.
pub(super) const PHASE_BITS: u32 = 22;
/// The odd powers of a triangle wave that round its peaks off into a cosine, to within 0.0002.
pub(super) const COSINE: [f32; 3] = [1.570_627, -0.643_229, 0.072_710];
pub(super) const QUARTER_TURN: u32 = 1 << 30;

/// The odd powers' terms of an arctangent from -1 to 1, in turns.
pub(super) const ARCTANGENT: [f32; 4] = {
    use std::f32::consts::TAU;
    [0.999_215 / TAU, -0.321_182 / TAU, 0.146_277 / TAU, -0.038_993 / TAU]
};
