//! Kernels of earlier releases that nothing here runs any more. The tests hold the 16-bit light
//! to those that work in floats.

use super::scalar::{column, mix};
use super::{Kernels, Matrix, Mixer, Rows};
use crate::dsp::Resampler;

/// An electron gun: `current = ((volts − cutoff_volts) / span_volts) ^ gamma`.
#[derive(Clone, Copy, Debug)]
pub struct Beam {
    /// Where it begins to conduct.
    pub cutoff_volts: f32,
    /// The drive above that for a current of one.
    pub span_volts: f32,
    /// Its exponent.
    pub gamma: f32,
}

impl Beam {
    /// Under this it gives no current.
    const LEAST_DRIVE: f32 = 1e-3;
}

/// How one row of light becomes pixels.
#[derive(Clone, Copy, Debug)]
pub struct Shading<'a> {
    /// For each colour, the mask along a panel's even rows and along its odd rows.
    pub masks: [[&'a [f32]; 2]; 3],
    /// How much of each of those two masks falls on this row of pixels.
    pub mask_weights: [f32; 2],
    /// The greatest value of the mask above one, its mean.
    pub mask_excess: f32,
    /// The light of a fully open dot, before the mask.
    pub exposure: f32,
    /// The linear colour of each dot, as columns, in the order of the output's channels.
    pub colours: [[f32; 3]; 3],
    /// The bit position of each channel in a pixel. All other bits are set.
    pub shifts: [u32; 3],
}

/// How one colour's scan lines light part of a row of pixels.
#[derive(Clone, Copy, Debug)]
pub struct Excitation<'a> {
    /// The lines' light, from the first of them on.
    pub lines: &'a [f32],
    /// From one line to the next, and from one row of afterglow to the next.
    pub stride: usize,
    /// Each line's weight at the first pixel, and its change with each pixel.
    pub weights: &'a [[f32; 2]],
    /// The first pixel's distance from a line, in lines, and its change with each pixel.
    pub phase: [f32; 2],
    /// Half the depth of the lines' first harmonic, for no light and for full light.
    pub depths: [f32; 2],
    /// How much of the first and of the second harmonic the pixels can show.
    pub visible: [f32; 2],
    /// The share of the afterglow that is left from the last field.
    pub kept: f32,
    /// The gain of the light that is not scattered.
    pub direct: f32,
    /// Two rows of scattered light.
    pub halo: [&'a [f32]; 2],
    /// Their weights.
    pub halo_weights: [f32; 2],
}

impl Excitation<'_> {
    /// The spot's growth with light is the lower of these two lines and one: near a square root.
    const GROWTH: [[f32; 2]; 2] = [[0.0, 3.0], [0.35, 0.65]];
    /// The least light, which keeps a dying glow out of the slow denormal numbers.
    const DARK: f32 = 1e-12;
}

#[doc(hidden)]
impl Kernels {
    /// Does [`Self::filter`], adds an offset, and holds the result between two limits.
    pub fn filter_within(
        self,
        input: &[f32],
        taps: &[f32],
        offset: f32,
        [low, high]: [f32; 2],
        output: &mut [f32],
    ) {
        self.filter(input, taps, output);
        output.iter_mut().for_each(|x| *x = (*x + offset).max(low).min(high));
    }

    /// Rounds `gain·x + offset` to little-endian 16-bit codes.
    pub fn quantize(self, input: &[f32], gain: f32, offset: f32, output: &mut [u8]) {
        self.quantize_within(input, gain, offset, [0, u16::MAX], output);
    }

    /// Does [`Self::filter`] and [`Self::demodulate`]. `taps` reach at least as far as the mixer's.
    pub fn separate(
        self,
        input: &[f32],
        taps: &[f32],
        mixer: Mixer,
        [filtered, re, im]: [&mut [f32]; 3],
    ) {
        self.filter(input, taps, filtered);
        self.demodulate(&input[taps.len() - mixer.taps.len()..], mixer, [re, im]);
    }

    /// Sums scan lines, gives the sum their profile, and lets it into the `afterglow` of earlier
    /// fields. `light` is that and the halo, up to one.
    pub fn excite(self, excitation: &Excitation, afterglow: &mut [f32], light: &mut [f32]) {
        let Excitation {
            lines,
            stride,
            weights,
            phase,
            depths,
            visible,
            kept,
            direct,
            halo,
            halo_weights,
        } = *excitation;
        for (i, (light, afterglow)) in light.iter_mut().zip(afterglow).enumerate() {
            let along = |[first, growth]: [f32; 2]| first + growth * i as f32;
            let smooth: f32 = weights
                .iter()
                .enumerate()
                .map(|(line, &weight)| along(weight) * lines[line * stride + i])
                .sum();
            let width = Excitation::GROWTH
                .iter()
                .fold(1.0, |least: f32, line| least.min(line[0] + line[1] * smooth.max(0.0)));
            // Gaussian lines: harmonic k has the first one's depth to the power of k squared.
            let (depth, angle) =
                (depths[0] + (depths[1] - depths[0]) * width, std::f32::consts::TAU * along(phase));
            let ripple =
                visible[0] * depth * angle.cos() + visible[1] * depth.powi(4) * (2.0 * angle).cos();
            let lit = (smooth.max(0.0) * (1.0 + 2.0 * ripple)).max(Excitation::DARK);
            *afterglow = lit + kept * (*afterglow - lit);
            *light =
                (direct * *afterglow + halo_weights[0] * halo[0][i] + halo_weights[1] * halo[1][i])
                    .min(1.0);
        }
    }

    /// Masks and mixes three planes of linear light, and packs them as four-byte sRGB pixels.
    pub fn shade(self, light: [&[f32]; 3], shading: &Shading, output: &mut [u8]) {
        for (i, out) in output.chunks_exact_mut(4).enumerate() {
            let dots: [f32; 3] = std::array::from_fn(|c| {
                let mean = light[c][i] * shading.exposure;
                let [even, odd] = shading.masks[c];
                let mask = even[i] * shading.mask_weights[0] + odd[i] * shading.mask_weights[1];
                mean + (mask - 1.0) * mean.min((1.0 - mean) / shading.mask_excess)
            });
            let mut pixel = u32::MAX;
            for (row, shift) in shading.colours.iter().zip(shading.shifts) {
                let linear =
                    (row[0] * dots[0] + row[1] * dots[1] + row[2] * dots[2]).clamp(0.0, 1.0);
                let coded = if linear < 0.003_130_8 {
                    12.92 * linear
                } else {
                    1.055 * linear.powf(1.0 / 2.4) - 0.055
                };
                pixel ^= (255 - (coded * 255.0 + 0.5) as u32) << shift;
            }
            out.copy_from_slice(&pixel.to_le_bytes());
        }
    }

    /// Mixes three planes into `y`, `a` and `b`, and gives `y + a·carrier[0] + b·carrier[1]`.
    pub fn modulate(
        self,
        input: [&[f32]; 3],
        matrix: &Matrix,
        carrier: [&[f32]; 2],
        output: &mut [f32],
    ) {
        for (i, out) in output.iter_mut().enumerate() {
            let [y, a, b] = mix(input.map(|plane| plane[i]), matrix);
            *out = y + a * carrier[0][i] + b * carrier[1][i];
        }
    }

    /// Sums weighted rows of four-byte pixels, and mixes the channels at the byte `offsets`.
    pub fn blend_pixels(
        self,
        rows: Rows<u8>,
        offsets: [usize; 3],
        matrix: &Matrix,
        [a, b, c]: [&mut [f32]; 3],
    ) {
        for i in 0..a.len() {
            [a[i], b[i], c[i]] = mix(offsets.map(|offset| column(rows, 4 * i + offset)), matrix);
        }
    }

    /// Resamples two rows alike.
    pub fn resample_pair(self, input: [&[f32]; 2], resampler: &Resampler, output: [&mut [f32]; 2]) {
        input.into_iter().zip(output).for_each(|(from, to)| self.resample(from, resampler, to));
    }

    /// Resamples three rows alike.
    pub fn resample_three(
        self,
        input: [&[f32]; 3],
        resampler: &Resampler,
        output: [&mut [f32]; 3],
    ) {
        input.into_iter().zip(output).for_each(|(from, to)| self.resample(from, resampler, to));
    }

    /// Moves `state` towards `target` by one of two fractions: for falling, and for rising.
    pub fn relax(self, target: &[f32], [falling, rising]: [f32; 2], state: &mut [f32]) {
        for (state, &target) in state.iter_mut().zip(target) {
            *state += (target - *state) * if target < *state { falling } else { rising };
        }
    }

    /// Turns a gun's volts into its current, in place.
    pub fn emit_beam(self, Beam { cutoff_volts, span_volts, gamma }: Beam, volts: &mut [f32]) {
        for volts in volts {
            let drive = (*volts - cutoff_volts) / span_volts;
            *volts = if drive > Beam::LEAST_DRIVE { drive.powf(gamma) } else { 0.0 };
        }
    }

    /// Moves `current` along by `shift` samples, and splits it into the parts that a narrow and
    /// a wide spot draw. The inputs are longer than the outputs by a sample on each side.
    pub fn spread_beam(self, current: &[f32], shift: &[f32], [narrow, wide]: [&mut [f32]; 2]) {
        let len = narrow.len();
        let (before, now, after) = (&current[..len], &current[1..][..len], &current[2..][..len]);
        let ([a, b, c], wide) = ([0, 1, 2].map(|start| &shift[start..][..len]), &mut wide[..len]);
        for i in 0..len {
            // These weights move a sample's light without making it any wider.
            let gained = before[i] * a[i] * (a[i] + 1.0) + after[i] * c[i] * (c[i] - 1.0);
            let moved = now[i] * (1.0 - b[i] * b[i]) + 0.5 * gained;
            wide[i] = moved * now[i].sqrt().min(1.0);
            narrow[i] = moved - wide[i];
        }
    }
}
