//! The phosphor pattern, at its true pitch and along the curve of the glass.
//!
//! It is a Fourier series without the harmonics that the pixels cannot hold, so it cannot beat with
//! their grid. Every row of it passes the same light, so it cannot beat with the scan lines. That
//! leaves a wave along each row, and a second one whose sign swings from one row of slots or dots
//! to the next.

use std::f64::consts::{PI, TAU};

use super::Profile;
use super::profile::Mask;
use crate::dsp::{Curved, Kernels, Light, Ripple};

assumed! {
    # "Tube's mask"
    const STRIPE_SHARE: f64 = 0.29;
        "Width of a stripe or a slot" ["% of a triad"];
    const SLOT: (f64, f64) = (1.25, 0.78);
        "A slot's length, and the part of it that is open" ("{} of a triad's width, and {}") ["%"];
    const DOT_SHARE: f64 = 0.3;
        "Width of a dot" ["% of a triad"];
}

/// Two rows of dots against a triad's width. Derived: they lie in hexagons.
const DOT_ROWS: f64 = 0.577;
/// Detail begins to fade at this many cycles a pixel, and is gone at the half that pixels can hold.
const FADES_FROM: f64 = 0.3;
/// The samples in one period of the waves.
const SAMPLES: usize = 2048;

/// How much of a wave of the mask or of the scan lines is drawn, by its cycles a pixel.
pub fn visibility(cycles: f64) -> f64 {
    ((0.5 - cycles) / (0.5 - FADES_FROM)).clamp(0.0, 1.0)
}

/// The visible size of a harmonic of a pattern with a mean of one, which is open for a share of each period.
fn harmonic(number: usize, share: f64, cycles: f64) -> f64 {
    let angle = PI * number as f64 * share;
    2.0 * angle.sin() / angle * visibility(number as f64 * cycles)
}

/// A mask at one size.
pub struct Pattern {
    /// One period of the two waves, for red.
    pub waves: Vec<[f32; 2]>,
    /// The turns by which each colour lags behind the last.
    pub lag: f64,
    /// The second wave is swung by a cosine times the first of these, and by its cube times the second.
    pub swing: [f32; 2],
    /// The turns from the middle of the glass to its right edge, and to its bottom edge.
    pub turns: [f64; 2],
    /// How far its highest value lies above its mean of one.
    pub excess: f32,
    halves: [f64; 2],
    curvature: [f64; 2],
}

impl Pattern {
    pub fn new(profile: &Profile, width: usize, height: usize) -> Self {
        let (halves, curvature) =
            ([width, height].map(|it| it as f64 / 2.0), profile.curvature.map(f64::from));
        // The triads in a period across, the open share of that, and the same down in triads' widths.
        let (triads, share, length, open) = match profile.mask {
            Mask::Grille => (1.0, STRIPE_SHARE, 1.0, 1.0),
            Mask::Slot => (2.0, STRIPE_SHARE / 2.0, SLOT.0, SLOT.1),
            Mask::Dot => (1.0, DOT_SHARE, DOT_ROWS, 0.5),
        };
        let pitch = width as f64 / f64::from(profile.triads);
        let turns = [halves[0] / (triads * pitch), halves[1] / (length * pitch)];
        let finest = [0, 1].map(|axis| turns[axis] / halves[axis] * (1.0 + curvature[axis]));

        let is_staggered = profile.mask != Mask::Grille;
        let [first, third] =
            [1, 3].map(|it| f64::from(is_staggered) * harmonic(it, open, finest[1]));
        let swung = |cos: f64| cos * (first - 3.0 * third + 4.0 * third * cos * cos);
        let widest = (0..=64).map(|at| swung(f64::from(at) / 64.0).abs()).fold(1e-9, f64::max);
        let (lag, mut waves) = (1.0 / (3.0 * triads), vec![[0.0; 2]; SAMPLES]);
        for number in 1..=(0.5 / finest[0]) as usize {
            let is_second = is_staggered && number % 2 == 1;
            let size = harmonic(number, share, finest[0]) * if is_second { widest } else { 1.0 };
            for (at, sample) in waves.iter_mut().enumerate() {
                let turns = (at as f64 + 0.5) / SAMPLES as f64 + lag;
                sample[usize::from(is_second)] +=
                    (size * (TAU * number as f64 * turns).cos()) as f32;
            }
        }
        // Without its finer harmonics, the pattern would be darker than black between its stripes.
        let deepest = waves.iter().map(|[a, b]| b.abs() - a).fold(1.0, f32::max);
        let gain = profile.depth() / deepest;
        waves.as_flattened_mut().iter_mut().for_each(|it| *it *= gain);
        Self {
            excess: waves.iter().map(|[a, b]| a + b.abs()).fold(0.0, f32::max),
            swing: [first - 3.0 * third, 4.0 * third].map(|it| (it / widest) as f32),
            waves,
            lag,
            turns,
            halves,
            curvature,
        }
    }

    /// Its form for the processor, as fractions of a range. One that does not show has none.
    pub fn lay(self, kernels: Kernels, range: f32) -> Option<Laid> {
        let lowest = Some(self.turns[0] / self.halves[0]).filter(|_| self.excess > 1e-4)?;
        let steps = [lowest, lowest * (1.0 + self.curvature[0])];
        let waves = Curved::new(&self.waves, steps, self.lag, self.swing, range);
        let [width, height] = self.halves.map(|half| (2.0 * half) as usize);
        let runs = if self.swing == [0.0; 2] { 0 } else { width.div_ceil(Light::LEN) };
        let mut swings = vec![Light::default(); runs * height.div_ceil(2)];
        for (row, swings) in swings.chunks_exact_mut(runs.max(1)).enumerate() {
            let [left, step, y] = self.place(row);
            let (down, bow) = (self.turns[1] * y, self.turns[1] * y * self.curvature[1]);
            let turns = [down + bow * left * left, 2.0 * bow * left * step, bow * step * step];
            kernels.swing(&waves, turns, swings);
        }
        Some(Laid { pattern: self, waves, swings, runs, height })
    }

    /// How far across a row's first pixel is, the step to the next, and how far down the row is. The edges are at ±1.
    fn place(&self, row: usize) -> [f64; 3] {
        let step = self.halves[0].recip();
        [0.5 * step - 1.0, step, (row as f64 + 0.5) / self.halves[1] - 1.0]
    }
}

/// A pattern on the pixels of a face.
pub struct Laid {
    pattern: Pattern,
    waves: Curved,
    /// The swing of each run of the upper rows, which the lower ones mirror. A grille has no runs.
    swings: Vec<Light>,
    runs: usize,
    height: usize,
}

impl Laid {
    pub fn ripple(&self, row: usize) -> Ripple<'_> {
        let (Pattern { turns, curvature, .. }, [left, step, y]) =
            (&self.pattern, self.pattern.place(row));
        let across = turns[0] * (1.0 + curvature[0] * y * y);
        let swings = &self.swings[self.runs * row.min(self.height - 1 - row)..][..self.runs];
        Ripple::Curved(&self.waves, [across * left, across * step], swings)
    }
}
