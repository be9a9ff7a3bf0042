//! The definition of each kernel, a sample at a time.

use num_complex::Complex32;

use super::{Beam, Excitation, Matrix, Mixer, Rows, Shading, TINY, Transfer};
use crate::dsp::resample::{GROUP, Resampler};

pub fn limit(input: &[f32], bound: f32, output: &mut [f32]) {
    for (out, x) in output.iter_mut().zip(input) {
        *out = if x.abs() >= TINY { x.clamp(-bound, bound) } else { 0.0 };
    }
}

pub fn fill(value: f32, output: &mut [f32]) {
    output.fill(value);
}

pub fn minimum(input: &[f32]) -> f32 {
    input.iter().copied().fold(f32::INFINITY, f32::min)
}

pub fn find(input: &[f32], level: f32, under: bool) -> Option<usize> {
    input.iter().position(|&x| (x < level) == under)
}

pub fn filter(input: &[f32], taps: &[f32], output: &mut [f32]) {
    let reach = taps.len() - 1;
    for (out, x) in output.iter_mut().zip(input.windows(2 * reach + 1)) {
        let sides = (1..=reach).map(|k| taps[k] * (x[reach - k] + x[reach + k]));
        *out = taps[0] * x[reach] + sides.sum::<f32>();
    }
}

pub fn filter_within(
    input: &[f32],
    taps: &[f32],
    offset: f32,
    [low, high]: [f32; 2],
    output: &mut [f32],
) {
    filter(input, taps, output);
    output.iter_mut().for_each(|x| *x = (*x + offset).max(low).min(high));
}

pub fn separate(input: &[f32], taps: &[f32], mixer: Mixer, [filtered, re, im]: [&mut [f32]; 3]) {
    filter(input, taps, filtered);
    demodulate(&input[taps.len() - mixer.taps.len()..], mixer, [re, im]);
}

pub fn demodulate(input: &[f32], Mixer { taps, start, step }: Mixer, [re, im]: [&mut [f32]; 2]) {
    let reach = taps.len() - 1;
    let mut oscillator = start;
    for ((re, im), x) in re.iter_mut().zip(im).zip(input.windows(2 * reach + 1)) {
        let sides = (1..=reach).map(|k| taps[k] * x[reach - k] + taps[k].conj() * x[reach + k]);
        let band = taps[0].re * x[reach] + sides.sum::<Complex32>();
        let product = band * Complex32::new(oscillator.re as f32, oscillator.im as f32);
        (*re, *im) = (product.re, product.im);
        oscillator *= step;
    }
}

fn mix(x: [f32; 3], matrix: &Matrix) -> [f32; 3] {
    matrix.map(|row| row[0] * x[0] + row[1] * x[1] + row[2] * x[2] + row[3])
}

pub fn modulate(input: [&[f32]; 3], matrix: &Matrix, carrier: [&[f32]; 2], output: &mut [f32]) {
    for (i, out) in output.iter_mut().enumerate() {
        let [y, a, b] = mix(input.map(|plane| plane[i]), matrix);
        *out = y + a * carrier[0][i] + b * carrier[1][i];
    }
}

pub fn matrix(matrix: &Matrix, [a, b, c]: [&mut [f32]; 3]) {
    for i in 0..a.len() {
        [a[i], b[i], c[i]] = mix([a[i], b[i], c[i]], matrix);
    }
}

pub fn matrix_into(input: [&[f32]; 3], matrix: &Matrix, [a, b, c]: [&mut [f32]; 3]) {
    for i in 0..a.len() {
        [a[i], b[i], c[i]] = mix(input.map(|plane| plane[i]), matrix);
    }
}

pub fn transfer(input: &[f32], curve: &Transfer, output: &mut [f32]) {
    for (out, &x) in output.iter_mut().zip(input) {
        *out = curve.at(x);
    }
}

pub fn accumulate(input: &[f32], weight: f32, output: &mut [f32]) {
    for (out, x) in output.iter_mut().zip(input) {
        *out += weight * x;
    }
}

fn column<T: Copy + Into<f32>>(rows: Rows<T>, at: usize) -> f32 {
    rows.weights
        .iter()
        .enumerate()
        .map(|(row, weight)| weight * rows.data[row * rows.stride + at].into())
        .sum()
}

pub fn blend<T: Copy + Into<f32>>(rows: Rows<T>, output: &mut [f32]) {
    for (i, out) in output.iter_mut().enumerate() {
        *out = column(rows, i);
    }
}

pub use blend as blend_bytes;

pub fn blend_pixels(
    rows: Rows<u8>,
    offsets: [usize; 3],
    matrix: &Matrix,
    [a, b, c]: [&mut [f32]; 3],
) {
    for i in 0..a.len() {
        [a[i], b[i], c[i]] = mix(offsets.map(|offset| column(rows, 4 * i + offset)), matrix);
    }
}

pub fn deinterleave(input: &[f32], [even, odd]: [&mut [f32]; 2]) {
    for ((even, odd), pair) in even.iter_mut().zip(odd).zip(input.chunks_exact(2)) {
        (*even, *odd) = (pair[0], pair[1]);
    }
}

pub fn resample(input: &[f32], resampler: &Resampler, output: &mut [f32]) {
    let weights = resampler.weights.as_chunks::<GROUP>().0;
    for (window, group) in resampler.windows.iter().zip(output.chunks_mut(GROUP)) {
        for (lane, out) in group.iter_mut().enumerate() {
            let inputs = &input[window.start + lane * usize::from(window.sliding)..];
            *out = weights[window.weights_at..][..window.steps]
                .iter()
                .zip(inputs)
                .map(|(step, x)| step[lane] * x)
                .sum();
        }
    }
}

pub use resample_pair as resample_three;

pub fn resample_pair<const N: usize>(
    input: [&[f32]; N],
    resampler: &Resampler,
    output: [&mut [f32]; N],
) {
    for (input, output) in input.into_iter().zip(output) {
        resample(input, resampler, output);
    }
}

fn catmull_rom(input: &[f32], position: f32) -> f32 {
    let (t, s) = (position.fract(), 1.0 - position.fract());
    let inner = |t: f32| 1.0 + t * t * (1.5 * t - 2.5);
    let weights = [-0.5 * t * s * s, inner(t), inner(s), -0.5 * t * t * s];
    weights.iter().zip(&input[position as usize - 1..][..4]).map(|(w, x)| w * x).sum()
}

pub fn sample_triads(input: [&[f32]; 3], starts: [f32; 3], step: f32, output: &mut [f32]) {
    for (i, out) in output.iter_mut().enumerate() {
        *out = catmull_rom(input[i % 3], starts[i % 3] + (i / 3) as f32 * step);
    }
}

pub fn sample_curve(input: &[f32], cubic: [f32; 4], output: &mut [f32]) {
    for (i, out) in output.iter_mut().enumerate() {
        let position = cubic.iter().rfold(0.0, |sum, term| sum * i as f32 + term);
        *out = catmull_rom(input, position.max(1.0).min((input.len() - 3) as f32));
    }
}

pub fn quantize(input: &[f32], gain: f32, offset: f32, output: &mut [u8]) {
    for (out, x) in output.chunks_exact_mut(2).zip(input) {
        out.copy_from_slice(&((gain * x + offset + 0.5) as u16).to_le_bytes());
    }
}

pub fn relax(target: &[f32], [falling, rising]: [f32; 2], state: &mut [f32]) {
    for (state, &target) in state.iter_mut().zip(target) {
        *state += (target - *state) * if target < *state { falling } else { rising };
    }
}

pub fn excite(excitation: &Excitation, afterglow: &mut [f32], light: &mut [f32]) {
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

pub fn shade(light: [&[f32]; 3], shading: &Shading, output: &mut [u8]) {
    for (i, out) in output.chunks_exact_mut(4).enumerate() {
        let dots: [f32; 3] = std::array::from_fn(|c| {
            let mean = light[c][i] * shading.exposure;
            let [even, odd] = shading.masks[c];
            let mask = even[i] * shading.mask_weights[0] + odd[i] * shading.mask_weights[1];
            mean + (mask - 1.0) * mean.min((1.0 - mean) / shading.mask_excess)
        });
        let mut pixel = u32::MAX;
        for (row, shift) in shading.colours.iter().zip(shading.shifts) {
            let linear = (row[0] * dots[0] + row[1] * dots[1] + row[2] * dots[2]).clamp(0.0, 1.0);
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

pub fn convolve(input: &[f32], taps: &[f32], output: &mut [f32]) {
    for (out, x) in output.iter_mut().zip(input.windows(taps.len())) {
        *out = taps.iter().zip(x).map(|(tap, x)| tap * x).sum();
    }
}

pub fn pack_quads(input: [&[f32]; 4], gain: f32, last_offset: f32, output: &mut [u8]) {
    for (at, code) in output.as_chunks_mut().0.iter_mut().enumerate() {
        let volts = input[at % 4][at / 4] + if at % 4 == 3 { last_offset } else { 0.0 };
        *code = ((volts * gain).round_ties_even() as u16).to_le_bytes();
    }
}

pub fn unpack_quads(input: &[u8], gain: f32, output: [&mut [f32]; 4]) {
    for (at, &code) in input.as_chunks().0.iter().enumerate() {
        output[at % 4][at / 4] = gain * f32::from(u16::from_le_bytes(code));
    }
}

pub fn emit_beam(Beam { cutoff_volts, span_volts, gamma }: Beam, volts: &mut [f32]) {
    for volts in volts {
        let drive = (*volts - cutoff_volts) / span_volts;
        *volts = if drive > Beam::LEAST_DRIVE { drive.powf(gamma) } else { 0.0 };
    }
}
