//! The meters: those that read a line of a waveform, and those that turn a knob to find a point.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use num_complex::Complex64;

use super::Wave;
use crate::dsp::mean;

/// An amplitude ratio in decibels.
pub fn db(ratio: f64) -> f64 {
    20.0 * ratio.abs().log10()
}

/// The least value, or NaN if any is.
pub fn least<const N: usize>(values: [f64; N]) -> f64 {
    -most(values.map(|value| -value))
}

/// The greatest value, or NaN if any is.
pub fn most<const N: usize>(values: [f64; N]) -> f64 {
    values.into_iter().reduce(|a, b| if a > b || a.is_nan() { a } else { b }).unwrap_or(f64::NAN)
}

/// The greatest value less the least.
pub fn spread<const N: usize>(values: [f64; N]) -> f64 {
    most(values) - least(values)
}

/// The value that is furthest from another.
pub fn furthest<const N: usize>(from: f64, values: [f64; N]) -> f64 {
    if most(values) - from > from - least(values) { most(values) } else { least(values) }
}

/// Finds, to `resolution`, the value nearest `fails` for which a test still holds. Gives NaN if
/// it does not hold even at `holds`.
pub fn bisect(mut fails: f64, mut holds: f64, resolution: f64, test: impl Fn(f64) -> bool) -> f64 {
    if !test(holds) {
        return f64::NAN;
    }
    while (holds - fails).abs() > resolution {
        let middle = (fails + holds) / 2.0;
        if test(middle) { holds = middle } else { fails = middle }
    }
    holds
}

/// The first frequency at which an amplitude is 3 dB under that at 100 kHz.
pub fn cutoff_hz(amplitude: impl Fn(f64) -> f64) -> f64 {
    const STEP_HZ: f64 = 250e3;
    let level = FRAC_1_SQRT_2 * amplitude(100e3);
    let under = (1..48).map(|step| f64::from(step) * STEP_HZ).find(|&hz| amplitude(hz) < level);
    under.map_or(f64::NAN, |hz| bisect(hz - STEP_HZ, hz, 2e3, |hz| amplitude(hz) < level))
}

/// How far off a loop still locks from cold, on its worse side.
pub fn pull_in_hz(locks: impl Fn(f64) -> bool) -> f64 {
    least([1.0, -1.0].map(|side| bisect(1536.0, 0.0, 8.0, |hz| locks(side * hz))))
}

/// One line of a waveform. Times count from the leading edge of the input's sync.
#[derive(Clone, Debug)]
pub struct Trace {
    rate: f64,
    samples: Vec<f32>,
}

impl Trace {
    /// Wraps `rate` samples a second.
    pub fn new(rate: f64, samples: Vec<f32>) -> Self {
        Self { rate, samples }
    }

    /// The same line, with its times counted from a trigger, if that came.
    pub(crate) fn counted_from(mut self, trigger_s: f64) -> Self {
        let skipped = ((trigger_s * self.rate).round() as usize).min(self.samples.len());
        self.samples.rotate_left(skipped);
        self
    }

    fn between(&self, from: f64, to: f64) -> &[f32] {
        &self.samples
            [(Wave::time_at(from) * self.rate) as usize..(Wave::time_at(to) * self.rate) as usize]
    }

    /// The level a share of the way along the picture, allowing for a short delay.
    pub fn level_at(&self, share: f64) -> f64 {
        mean(self.between(share + 0.003, share + 0.023)).into()
    }

    /// The level in the middle of the picture.
    pub fn level(&self) -> f64 {
        mean(self.between(0.3, 0.7)).into()
    }

    /// The level on each tread of a staircase of `steps`, blanking first.
    pub fn treads(&self, steps: u32) -> Vec<f64> {
        (0..=steps)
            .map(|tread| self.level_at((f64::from(tread) + 0.5) / f64::from(steps + 1)))
            .collect()
    }

    /// The samples between two times.
    pub fn during(&self, from_s: f64, to_s: f64) -> &[f32] {
        &self.samples[(from_s * self.rate) as usize..(to_s * self.rate) as usize]
    }

    /// The highest level.
    pub fn peak(&self) -> f64 {
        self.samples.iter().copied().fold(f32::MIN, f32::max).into()
    }

    /// The peak-to-peak size of one frequency in the picture.
    pub fn tone(&self, hz: f64) -> f64 {
        self.phasor(hz).norm()
    }

    /// That size, with the frequency's phase.
    pub(crate) fn phasor(&self, hz: f64) -> Complex64 {
        // This is four whole cycles of 100 kHz.
        let samples = &self.between(0.1, 1.0)[..(40e-6 * self.rate) as usize];
        let (len, level) = (samples.len() as f64, mean(samples));
        let term = |(i, &x): (usize, &f32)| {
            f64::from(x - level)
                * (1.0 - (TAU * i as f64 / len).cos())
                * Complex64::cis(TAU * hz * i as f64 / self.rate)
        };
        4.0 * samples.iter().enumerate().map(term).sum::<Complex64>() / len
    }

    /// When the highest peak comes, between samples.
    pub fn peak_s(&self) -> f64 {
        let highest = self.samples.windows(3).enumerate().max_by(|a, b| a.1[1].total_cmp(&b.1[1]));
        highest.map_or(f64::NAN, |(i, x)| {
            (i as f64 + 1.0 + f64::from((x[0] - x[2]) / (2.0 * (x[0] - 2.0 * x[1] + x[2]))))
                / self.rate
        })
    }

    /// When the waveform first passes a level, upwards or downwards.
    pub fn crossing_s(&self, level: f64, rising: bool) -> f64 {
        let past = |x: f32| (f64::from(x) > level) == rising;
        let found = self.samples.windows(2).enumerate().find(|(_, x)| !past(x[0]) && past(x[1]));
        found.map_or(f64::NAN, |(i, x)| {
            (i as f64 + (level - f64::from(x[0])) / f64::from(x[1] - x[0])) / self.rate
        })
    }
}
