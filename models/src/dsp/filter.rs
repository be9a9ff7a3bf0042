//! Filters, designed for any sample rate from an analog response.

use std::f64::consts::{LN_2, TAU};

use num_complex::{Complex32, Complex64};

use super::kernels::SEGMENTS;
use super::{Kernels, Mixer, Row};

/// The amplitude response of a Gaussian low-pass that is 3 dB down at `cutoff_hz`.
pub fn gaussian_low_pass(hz: f64, cutoff_hz: f64) -> f64 {
    (-0.5 * LN_2 * (hz / cutoff_hz).powi(2)).exp()
}

/// A real, symmetric filter.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    /// From the centre outwards.
    pub taps: Vec<f32>,
}

impl Filter {
    /// Approximates `response` with taps that reach `reach_s` either side of the centre.
    ///
    /// The gain is exact at each of `exact_hz`, which keeps a trap deep and the DC gain true.
    pub fn design(
        rate: f64,
        reach_s: f64,
        exact_hz: &[f64],
        response: impl Fn(f64) -> f64,
    ) -> Self {
        let mirrored: Vec<f64> = exact_hz.iter().flat_map(|&hz| [hz, -hz]).collect();
        let taps = design(rate, reach_s, &mirrored, |hz| response(hz.abs()));
        Self { taps: taps.iter().map(|tap| tap.re).collect() }
    }

    /// The same, with a gain.
    pub fn amplified(mut self, gain: f64) -> Self {
        self.taps.iter_mut().for_each(|tap| *tap *= gain as f32);
        self
    }

    /// Its gain for a steady level.
    pub fn dc_gain(&self) -> f32 {
        2.0 * self.taps.iter().sum::<f32>() - self.taps[0]
    }

    /// How many samples the filter reads on either side of its centre.
    pub fn reach(&self) -> usize {
        self.taps.len() - 1
    }
}

/// A filter that tells positive frequencies from negative ones, so its output is complex.
#[derive(Clone, Debug)]
pub struct BandFilter {
    /// From the centre into the past. The other side is their conjugate.
    pub taps: Vec<Complex32>,
}

impl BandFilter {
    /// The filter with no oscillator behind it, but for a constant `gain`.
    pub fn times(&self, gain: Complex64) -> Mixer<'_> {
        Mixer { taps: &self.taps, start: gain, step: Complex64::ONE }
    }

    /// The same filter with a gain, ready for [`Self::apply`].
    pub(crate) fn prepared(mut self, gain: f64) -> Self {
        self.taps.iter_mut().for_each(|tap| *tap *= gain as f32);
        self.taps.resize(self.reach().next_multiple_of(2) + 1, Complex32::ZERO);
        self
    }

    /// Filters whole blocks of a real signal, or of a complex one if it has an imaginary part.
    /// The input is longer by the reach on each side.
    pub(crate) fn apply(
        &self,
        kernels: Kernels,
        input: (&[f32], Option<&[f32]>),
        scratch: &mut Row,
        output: [&mut [f32]; 2],
    ) {
        scratch.reserve(SEGMENTS * 2 * self.reach() + 3 * output[0].len());
        kernels.pass_band(input, &self.taps, scratch, output);
    }

    /// As [`Filter::design`], for a `response` that takes signed frequencies.
    pub fn design(
        rate: f64,
        reach_s: f64,
        exact_hz: &[f64],
        response: impl Fn(f64) -> f64,
    ) -> Self {
        Self { taps: design(rate, reach_s, exact_hz, response) }
    }

    /// How many samples the filter reads on either side of its centre.
    pub fn reach(&self) -> usize {
        self.taps.len() - 1
    }
}

/// A real filter of any phase.
#[derive(Clone, Debug, Default)]
pub struct PhasedFilter {
    /// From the earliest sample to the latest, with the present one in the middle.
    pub taps: Vec<f32>,
}

impl PhasedFilter {
    /// Approximates a complex `response`, as [`Filter::design`] does a real one.
    pub fn design(rate: f64, reach_s: f64, response: impl Fn(f64) -> Complex64) -> Self {
        let even = design(rate, reach_s, &[0.0], |hz| response(hz.abs()).re);
        // A real filter has no phase at half the rate, so the odd part fades out before that.
        let fade = |hz: f64| super::smooth_step((0.5 - hz.abs() / rate) / 0.16 - 0.5);
        let odd = design(rate, reach_s, &[], |hz| hz.signum() * response(hz.abs()).im * fade(hz));
        let tap = |k: usize, side: f32| even[k].re + side * odd[k].im;
        let past = (1..even.len()).rev().map(|k| tap(k, -1.0));
        Self { taps: past.chain((0..even.len()).map(|k| tap(k, 1.0))).collect() }
    }

    /// How many samples the filter reads on either side of its centre.
    pub fn reach(&self) -> usize {
        self.taps.len() / 2
    }
}

fn design(
    rate: f64,
    reach_s: f64,
    exact_hz: &[f64],
    response: impl Fn(f64) -> f64,
) -> Vec<Complex32> {
    let reach = (reach_s * rate).ceil() as usize;
    let mut taps = vec![Complex64::ZERO; reach + 1];
    let powers = |hz: f64| {
        let step = Complex64::cis(TAU * hz / rate);
        std::iter::successors(Some(Complex64::ONE), move |power| Some(power * step))
    };

    let points = 16 * (reach + 1);
    for point in 0..points {
        let hz = rate * ((point as f64 + 0.5) / points as f64 - 0.5);
        let weight = response(hz) / points as f64;
        for (tap, power) in taps.iter_mut().zip(powers(hz)) {
            *tap += power * weight;
        }
    }

    // Each pass adds a tapered tone that cancels the error at one frequency. The tones barely
    // overlap, so a few rounds settle them all.
    let taper = |k: usize| super::smooth_step(0.5 - k as f64 / (reach + 1) as f64);
    for &hz in exact_hz.iter().cycle().take(16 * exact_hz.len()) {
        let one_side: f64 = taps.iter().zip(powers(-hz)).map(|(tap, power)| (tap * power).re).sum();
        let error = response(hz) - (2.0 * one_side - taps[0].re);
        for (k, (tap, power)) in taps.iter_mut().zip(powers(hz)).enumerate() {
            *tap += power * error * taper(k) / (reach + 1) as f64;
        }
    }
    taps.iter().map(|tap| Complex32::new(tap.re as f32, tap.im as f32)).collect()
}
