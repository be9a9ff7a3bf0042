//! Circuits that work on edges: delay-line peaking, and transient improvement.

use std::f64::consts::PI;

use num_complex::Complex64;

use crate::dsp::Kernels;

/// Peaking by the differences from an earlier and a later copy of the signal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DelayPeaking {
    /// Where it acts most. Each copy is half a cycle of this away.
    pub peak_hz: f64,
    /// The gain there.
    pub gain: f64,
    /// The shoot before an edge, over that after it.
    pub pre_over: f64,
}

impl DelayPeaking {
    /// How far each copy is from the signal.
    pub fn delay_s(&self) -> f64 {
        0.5 / self.peak_hz
    }

    /// Its response at a frequency.
    pub fn response(&self, hz: f64) -> Complex64 {
        let (turn, pre) =
            (Complex64::cis(PI * hz / self.peak_hz), self.pre_over / (1.0 + self.pre_over));
        1.0 + (self.gain - 1.0) / 2.0 * (1.0 - pre * turn - (1.0 - pre) * turn.conj())
    }
}

/// Steepens edges about their middles, with no overshoot.
#[derive(Clone, Copy, Debug, Default)]
pub struct EdgeSteepener {
    /// The longest edge that it steepens all over, in samples.
    pub delay: f32,
    /// The slope that it adds, against the edge's own.
    pub gain: f32,
    /// Whether it may lower the signal, and whether it may raise it.
    pub sides: [bool; 2],
}

impl EdgeSteepener {
    /// How many samples it reads on either side.
    pub fn reach(&self) -> usize {
        self.delay as usize + 1
    }

    /// Does [`Self::apply`] into `spare`, or lends the input itself if that would be the same.
    pub fn lend<'a>(&self, kernels: Kernels, input: &'a [f32], spare: &'a mut [f32]) -> &'a [f32] {
        if self.gain == 0.0 {
            return &input[self.reach()..][..spare.len()];
        }
        self.apply(kernels, input, spare);
        spare
    }

    /// Works on `input`, which is longer than `output` by its reach on each side.
    pub fn apply(&self, kernels: Kernels, input: &[f32], output: &mut [f32]) {
        if self.gain == 0.0 {
            return output.copy_from_slice(&input[self.reach()..][..output.len()]);
        }
        let limits = [(self.sides[0], f32::MIN), (self.sides[1], f32::MAX)]
            .map(|(on, limit)| if on { limit } else { 0.0 });
        kernels.steepen(input, self.delay, self.gain, limits, output);
    }
}
