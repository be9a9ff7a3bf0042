//! Runs an analog filter on a row of samples, with no look into the future.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::analog::Analog;
use super::fit::{self, Fitted};
use super::kernels::{Demodulation, Recursion, SEGMENTS};
use super::{Kernels, Row};

/// An [`Analog`] filter at one sample rate.
///
/// It keeps no state. It starts from rest some samples ahead of each row, and has forgotten that
/// by the row's beginning. So its results do not depend on how a stream was cut into buffers.
#[derive(Clone, Debug, Default)]
pub struct Causal(Fitted);

impl Causal {
    /// Designs the filter for `rate` samples a second.
    pub fn new(analog: &Analog, rate: f64) -> Self {
        Self(fit::fit(analog, rate, Recursion::MOST_POLES))
    }

    /// Designs it with taps alone, which suits a wide filter on rows of any length.
    pub fn of_taps(analog: &Analog, rate: f64) -> Self {
        Self(fit::fit(analog, rate, 0))
    }

    /// How many samples it reads ahead of a row.
    pub fn history(&self) -> usize {
        let Fitted { taps, delay, poles, run_in } = &self.0;
        let read = taps.len() - 1 + run_in;
        delay + if poles.is_empty() { read } else { read.next_multiple_of(4) }
    }

    /// Its gain for a steady level.
    pub fn dc_gain(&self) -> f32 {
        self.0.poles.iter().fold(self.0.taps.iter().sum(), |gain, [a, b]| gain / (1.0 - a - b))
    }

    /// Filters a row of whole blocks, and adds `offset`. The `input` has [`Self::history`] more
    /// samples at its beginning.
    pub fn apply(
        &self,
        kernels: Kernels,
        input: &[f32],
        offset: f32,
        scratch: &mut Row,
        output: &mut [f32],
    ) {
        if self.0.poles.is_empty() {
            return self.apply_within(kernels, input, offset, [f32::MIN, f32::MAX], output);
        }
        let input = &input[..input.len() - self.0.delay];
        scratch.reserve(SEGMENTS * (input.len() - output.len()) + output.len());
        kernels.recur(input, self.recursion(self.0.delay), offset, scratch, output);
    }

    /// Does [`Self::apply`] for a filter [of taps](Self::of_taps), and holds the result between two limits.
    pub fn apply_within(
        &self,
        kernels: Kernels,
        input: &[f32],
        offset: f32,
        limits: [f32; 2],
        output: &mut [f32],
    ) {
        kernels.convolve_within(input, &self.0.taps, offset, limits, output);
    }

    /// The filter, for input that has been `delayed` already.
    fn recursion(&self, delayed: usize) -> Recursion<'_> {
        Recursion { poles: &self.0.poles, taps: &self.0.taps, delay: self.0.delay - delayed }
    }
}

/// A band-pass, two mixers, and the low-pass behind each.
#[derive(Clone, Debug, Default)]
pub struct Demodulator {
    band_pass: Causal,
    low_pass: [f32; 2],
    image_weight: f32,
    /// How late it makes the envelope of the carrier.
    pub delay_s: f64,
}

impl Demodulator {
    /// Designs one for a carrier, whose low-pass is a Butterworth one that is 3 dB down at `low_pass_hz`.
    pub fn new(band_pass: &Analog, carrier_hz: f64, low_pass_hz: f64, rate: f64) -> Self {
        let low_pass = Analog::WIRE.low_pass(low_pass_hz);
        let (poles, radius) = fit::recursion(low_pass.sections().next().expect("it has one"), rate);
        // Sampling would fold twice the carrier into the picture, so the low-pass has its zeros
        // there. They also make up the sample by which its poles alone would be early.
        let image_weight = (-2.0 * (2.0 * TAU * carrier_hz / rate).cos()).max(-1.5);
        let gain = 2.0 * (1.0 - poles[0] - poles[1]) / (2.0 + image_weight);
        let mut fitted = fit::fit(band_pass, rate, Recursion::MOST_POLES);
        fitted.taps.iter_mut().for_each(|tap| *tap *= gain as f32);
        fitted.run_in = fitted.run_in.max(fit::run_in(radius));
        Self {
            band_pass: Causal(fitted),
            low_pass: poles.map(|weight| weight as f32),
            image_weight: image_weight as f32,
            delay_s: band_pass.group_delay_s(carrier_hz) + low_pass.group_delay_s(0.0),
        }
    }

    /// The delay that it shares with a luma filter, and the samples that the two read ahead of that.
    fn reach(&self, luma: Option<&Causal>) -> (usize, usize) {
        let both = [&self.band_pass.0, &luma.unwrap_or(&self.band_pass).0];
        let shared = both[0].delay.min(both[1].delay);
        let [chroma, luma] = both.map(|it| it.delay - shared + it.taps.len() - 1 + it.run_in);
        (shared, chroma.max(luma).next_multiple_of(4))
    }

    /// How many samples [`Self::apply`] reads ahead of a row.
    pub fn history(&self, luma: Option<&Causal>) -> usize {
        let (shared, read) = self.reach(luma);
        shared + read
    }

    /// Gives the two parts of a row's carrier against an oscillator, which has a first value and a
    /// turn for each sample. With `luma`, it also puts the row through that filter, in the same pass.
    pub fn apply(
        &self,
        kernels: Kernels,
        input: &[f32],
        luma: Option<&Causal>,
        oscillator: [Complex64; 2],
        scratch: &mut Row,
        output: [&mut [f32]; 3],
    ) {
        let (shared, read) = self.reach(luma);
        let demodulation = Demodulation {
            band_pass: self.band_pass.recursion(shared),
            oscillator,
            low_pass: self.low_pass,
            image_weight: self.image_weight,
        };
        scratch.reserve(2 * (SEGMENTS * read + output[1].len()));
        let luma = luma.map(|luma| luma.recursion(shared));
        kernels.decode(&input[..input.len() - shared], luma, &demodulation, scratch, output);
    }
}
