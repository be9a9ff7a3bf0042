//! Kernels that sum rows, and that read or write codes and pixels.

use fearless_simd::{f32x16, i32x16, prelude::*, u8x64, u32x16};

use super::{UNROLL, dot, runs};
use crate::dsp::kernels::lanes::{floats, load, prefetch, store};
use crate::dsp::kernels::{Matrix, Rows, Shading};

#[inline(always)]
fn to_floats<S: Simd>(small: S::u32s) -> S::f32s {
    S::f32s::float_from(small.bitcast::<S::i32s>())
}

#[inline(always)]
pub fn blend<S: Simd>(simd: S, rows: Rows<f32>, output: &mut [f32]) {
    let lanes = S::f32s::LEN;
    for at in runs(output.len(), UNROLL * lanes) {
        let mut sums = [S::f32s::splat(simd, 0.0); UNROLL];
        for (row, &weight) in rows.weights.iter().enumerate() {
            for (j, sum) in sums.iter_mut().enumerate() {
                *sum = floats(simd, rows.data, row * rows.stride + at + j * lanes)
                    .mul_add(weight, *sum);
            }
        }
        for (j, sum) in sums.into_iter().enumerate() {
            store(sum, output, at + j * lanes);
        }
    }
}

#[inline(always)]
pub fn blend_bytes<S: Simd>(simd: S, rows: Rows<u8>, output: &mut [f32]) {
    for at in runs(output.len(), S::u8s::LEN) {
        let mut sums = [S::f32s::splat(simd, 0.0); 4];
        for (row, &weight) in rows.weights.iter().enumerate() {
            let (low, high) = load::<S, S::u8s>(simd, rows.data, row * rows.stride + at).widen();
            let ((a, b), (c, d)) = (low.widen(), high.widen());
            for (sum, quarter) in sums.iter_mut().zip([a, b, c, d]) {
                *sum = to_floats::<S>(quarter).mul_add(weight, *sum);
            }
        }
        for (j, sum) in sums.into_iter().enumerate() {
            store(sum, output, at + j * S::f32s::LEN);
        }
    }
}

/// It prefetches the rows that a field's next line will want, since half its time is otherwise
/// spent waiting for the picture.
#[inline(always)]
pub fn blend_pixels<S: Simd>(
    simd: S,
    rows: Rows<u8>,
    offsets: [usize; 3],
    matrix: &Matrix,
    [a, b, c]: [&mut [f32]; 3],
) {
    // Each channel is masked where it lies, and the matrix divides by its place value. Flipping
    // the sign bit makes the top byte signed, which the matrix's constant undoes.
    let masks = offsets.map(|offset| u32x16::splat(simd, 0xff << (8 * offset)));
    let top_bias = 128.0 * rows.weights.iter().sum::<f32>();
    let matrix = matrix.map(|mut row| {
        for (channel, offset) in offsets.into_iter().enumerate() {
            row[3] += if offset == 3 { top_bias * row[channel] } else { 0.0 };
            row[channel] /= (1u32 << (8 * offset)) as f32;
        }
        row
    });
    for at in runs(a.len(), 16) {
        let mut sums = [f32x16::splat(simd, 0.0); 3];
        for (row, &weight) in rows.weights.iter().enumerate() {
            prefetch(simd, rows.data, (row + rows.weights.len().max(2)) * rows.stride + 4 * at);
            let pixels: u32x16<S> =
                load::<S, u8x64<S>>(simd, rows.data, row * rows.stride + 4 * at).bitcast();
            let pixels = pixels ^ (1 << 31);
            for (sum, mask) in sums.iter_mut().zip(masks) {
                *sum = f32x16::float_from((pixels & mask).bitcast::<i32x16<S>>())
                    .mul_add(weight, *sum);
            }
        }
        for (plane, row) in [&mut *a, &mut *b, &mut *c].into_iter().zip(&matrix) {
            store(
                sums[0].mul_add(row[0], sums[1].mul_add(row[1], sums[2].mul_add(row[2], row[3]))),
                plane,
                at,
            );
        }
    }
}

#[inline(always)]
fn to_code<S: Simd>(x: S::f32s, most: f32) -> S::u32s {
    S::i32s::truncate_from(x.max(0.0).min(most)).bitcast()
}

#[inline(always)]
pub fn quantize<S: Simd>(simd: S, input: &[f32], gain: f32, offset: f32, output: &mut [u8]) {
    for at in runs(output.len() / 2, S::u16s::LEN) {
        let low = floats(simd, input, at).mul_add(gain, offset + 0.5);
        let high = floats(simd, input, at + S::f32s::LEN).mul_add(gain, offset + 0.5);
        let codes = to_code::<S>(low, 65535.0).narrow(to_code::<S>(high, 65535.0));
        store(codes.bitcast::<S::u8s>(), output, 2 * at);
    }
}

/// The sRGB curve to 0.09 of a code, in powers of the light's square root.
const SRGB_FIT: [f32; 6] = [-10.228, 387.082, -357.718, 518.092, -414.068, 131.923];

#[inline(always)]
fn srgb_code<S: Simd>(linear: S::f32s) -> S::u32s {
    let root = linear.max(0.0).sqrt();
    let [a, b, c, d, e, f] = SRGB_FIT;
    let curved =
        root.mul_add(f, e).mul_add(linear, root.mul_add(d, c)).mul_add(linear, root.mul_add(b, a));
    to_code::<S>(linear.simd_lt(0.003_130_8).select(linear * (12.92 * 255.0), curved) + 0.5, 255.0)
}

#[inline(always)]
pub fn shade<S: Simd>(simd: S, light: [&[f32]; 3], shading: &Shading, output: &mut [u8]) {
    let Shading { masks, mask_weights, mask_excess, exposure, colours, shifts } = *shading;
    let headroom = mask_excess.recip();
    let spare_bits = shifts.iter().fold(u32::MAX, |bits, shift| bits & !(0xff << shift));
    for at in runs(output.len() / 4, S::f32s::LEN) {
        let mut dots = [S::f32s::splat(simd, 0.0); 3];
        for (c, dot) in dots.iter_mut().enumerate() {
            let mean = floats(simd, light[c], at) * exposure;
            let odd = floats(simd, masks[c][1], at).mul_sub(mask_weights[1], 1.0);
            let ripple = floats(simd, masks[c][0], at).mul_add(mask_weights[0], odd);
            *dot = ripple.mul_add(mean.min(mean.mul_add(-headroom, headroom)), mean);
        }
        let mut pixels = S::u32s::splat(simd, spare_bits);
        for (row, shift) in colours.iter().zip(shifts) {
            pixels |= srgb_code::<S>(dot::<S>(dots, row, 0.0)) << shift;
        }
        store(pixels.bitcast::<S::u8s>(), output, 4 * at);
    }
}
