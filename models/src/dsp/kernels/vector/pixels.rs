//! Kernels that sum rows, and that read or write codes and pixels.

use fearless_simd::{f32x16, i32x16, prelude::*, u8x64, u32x16};

use super::{UNROLL, runs};
use crate::dsp::kernels::lanes::{floats, load, prefetch, store, unrolled};
use crate::dsp::kernels::portable::ROUNDER;
use crate::dsp::kernels::{Matrix, Rows};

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
    let len = a.len();
    let output = [a, &mut b[..len], &mut c[..len]];
    match *rows.weights {
        _ if len < 16 => mix_rows::<S, 0>(simd, rows, masks, &matrix, output),
        [_] => mix_rows::<S, 1>(simd, rows, masks, &matrix, output),
        [_, _] => mix_rows::<S, 2>(simd, rows, masks, &matrix, output),
        [_, _, _] => mix_rows::<S, 3>(simd, rows, masks, &matrix, output),
        _ => mix_rows::<S, 0>(simd, rows, masks, &matrix, output),
    }
}

/// `N` is the number of rows, or zero for any.
#[inline(always)]
fn mix_rows<S: Simd, const N: usize>(
    simd: S,
    rows: Rows<u8>,
    masks: [u32x16<S>; 3],
    matrix: &Matrix,
    output: [&mut [f32]; 3],
) {
    let (len, weights) = (output[0].len(), if N == 0 { rows.weights } else { &rows.weights[..N] });
    let mut known: [f32; N] = [0.0; N];
    known.copy_from_slice(&weights[..N]);
    let weights = if N == 0 { weights } else { &known };
    for at in runs(len, 16) {
        let mut sums = [f32x16::splat(simd, 0.0); 3];
        for (row, &weight) in weights.iter().enumerate() {
            prefetch(simd, rows.data, (row + weights.len().max(2)) * rows.stride + 4 * at);
            let start = row * rows.stride + 4 * at;
            let bytes = if N == 0 {
                load(simd, rows.data, start)
            } else {
                u8x64::from_slice(simd, &rows.data[start..start + 64])
            };
            let pixels = bytes.bitcast::<u32x16<S>>() ^ (1 << 31);
            for (sum, mask) in sums.iter_mut().zip(masks) {
                *sum = f32x16::float_from((pixels & mask).bitcast::<i32x16<S>>())
                    .mul_add(weight, *sum);
            }
        }
        unrolled!(plane < 3, {
            let row = &matrix[plane];
            let mixed =
                sums[0].mul_add(row[0], sums[1].mul_add(row[1], sums[2].mul_add(row[2], row[3])));
            if N == 0 {
                store(mixed, output[plane], at)
            } else {
                mixed.store_slice(&mut output[plane][at..at + 16])
            }
        });
    }
}

#[inline(always)]
pub fn quantize_within<S: Simd>(
    simd: S,
    input: &[f32],
    gain: f32,
    offset: f32,
    codes: [u16; 2],
    output: &mut [u8],
) {
    let (lanes, [least, most]) = (S::f32s::LEN, codes.map(f32::from));
    for at in runs(output.len() / 2, S::u16s::LEN) {
        let mut halves = [S::u32s::splat(simd, 0); 2];
        unrolled!(half < 2, {
            let code = floats(simd, input, at + half * lanes).mul_add(gain, offset + 0.5);
            halves[half] = S::i32s::truncate_from(code.max(least).min(most)).bitcast();
        });
        store(halves[0].relaxed_narrow(halves[1]).bitcast::<S::u8s>(), output, 2 * at);
    }
}

#[inline(always)]
pub fn pack_quads<S: Simd>(
    simd: S,
    input: [&[f32]; 4],
    gain: f32,
    last_offset: f32,
    output: &mut [u8],
) {
    let (lanes, len) = (S::f32s::LEN, output.len() / 8);
    let input = [&input[0][..len], &input[1][..len], &input[2][..len], &input[3][..len]];
    // Adding the rounder leaves a whole number in a float's lowest bits, which order as it does.
    let [zero, full] = [0.0, 65_535.0].map(|code| (ROUNDER + code).to_bits() as i32);
    let offsets = [ROUNDER, ROUNDER, ROUNDER, ROUNDER + (last_offset * gain).round_ties_even()];
    for at in runs(len, lanes) {
        let mut codes = [S::u32s::splat(simd, 0); 4];
        unrolled!(plane < 4, {
            let rounded =
                floats(simd, input[plane], at).mul_add(gain, offsets[plane]).bitcast::<S::i32s>();
            codes[plane] = rounded.max(zero).min(full).bitcast();
        });
        let (early, late) =
            (codes[0] & 0xffff | codes[1] << 16).interleave(codes[2] & 0xffff | codes[3] << 16);
        store(early.bitcast::<S::u8s>(), output, 8 * at);
        store(late.bitcast::<S::u8s>(), output, 8 * at + 4 * lanes);
    }
}

#[inline(always)]
pub fn unpack_quads<S: Simd>(simd: S, input: &[u8], gain: f32, output: [&mut [f32]; 4]) {
    let (lanes, len) = (S::f32s::LEN, input.len() / 8);
    let [a, b, c, d] = output;
    let output = [&mut a[..len], &mut b[..len], &mut c[..len], &mut d[..len]];
    for at in runs(len, lanes) {
        let early: S::u32s = load::<S, S::u8s>(simd, input, 8 * at).bitcast();
        let (low, high) = early
            .deinterleave(load::<S, S::u8s>(simd, input, 8 * at + 4 * lanes).bitcast::<S::u32s>());
        let codes = [low & 0xffff, low >> 16, high & 0xffff, high >> 16];
        unrolled!(plane < 4, {
            store(to_floats::<S>(codes[plane]) * gain, output[plane], at);
        });
    }
}
