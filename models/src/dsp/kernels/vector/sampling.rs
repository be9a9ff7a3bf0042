//! Kernels that change where the samples lie.

use fearless_simd::{f32x4, f32x16, i32x16, prelude::*, u32x16};

use super::runs;
use crate::dsp::kernels::lanes::{floats, store};
use crate::dsp::resample::{GROUP, Resampler};

#[inline(always)]
pub fn deinterleave<S: Simd>(simd: S, input: &[f32], [even, odd]: [&mut [f32]; 2]) {
    for at in runs(even.len(), S::f32s::LEN) {
        let (a, b) =
            floats(simd, input, 2 * at).deinterleave(floats(simd, input, 2 * at + S::f32s::LEN));
        store(a, even, at);
        store(b, odd, at);
    }
}

#[inline(always)]
fn resample_rows<S: Simd, const N: usize>(
    simd: S,
    input: [&[f32]; N],
    resampler: &Resampler,
    mut output: [&mut [f32]; N],
) {
    let weights = resampler.weights.as_chunks::<GROUP>().0;
    for (group, window) in resampler.windows.iter().enumerate() {
        let steps = &weights[window.weights_at..][..window.steps];
        let mut sums = [f32x16::splat(simd, 0.0); N];
        let mut near = input;
        if window.sliding {
            near.iter_mut().for_each(|row| *row = &row[window.start..][..steps.len() + GROUP - 1]);
            for (k, step) in steps.iter().enumerate() {
                for (sum, row) in sums.iter_mut().zip(near) {
                    *sum = f32x16::load_array_ref(simd, step)
                        .mul_add(f32x16::from_slice(simd, &row[k..k + GROUP]), *sum);
                }
            }
        } else {
            near.iter_mut().for_each(|row| *row = &row[window.start..][..steps.len()]);
            for (k, step) in steps.iter().enumerate() {
                for (sum, row) in sums.iter_mut().zip(near) {
                    *sum = f32x16::load_array_ref(simd, step).mul_add(row[k], *sum);
                }
            }
        }
        for (row, sum) in output.iter_mut().zip(sums) {
            store(sum, row, group * GROUP);
        }
    }
}

#[inline(always)]
pub fn resample<S: Simd>(simd: S, input: &[f32], resampler: &Resampler, output: &mut [f32]) {
    resample_rows(simd, [input], resampler, [output]);
}

#[inline(always)]
pub fn resample_pair<S: Simd>(
    simd: S,
    input: [&[f32]; 2],
    resampler: &Resampler,
    output: [&mut [f32]; 2],
) {
    resample_rows(simd, input, resampler, output);
}

/// Fetches four samples for each of 16 outputs, transposes them, and interpolates. The first
/// output is from plane `FIRST`.
#[inline(always)]
fn sample_sixteen<S: Simd, const FIRST: usize>(
    input: [&[f32]; 3],
    firsts: &[u32; 16],
    t: f32x16<S>,
) -> f32x16<S> {
    let simd = t.token();
    let mut quads = [f32x16::splat(simd, 0.0); 4];
    for (quad, joined) in quads.iter_mut().enumerate() {
        let mut windows = [f32x4::splat(simd, 0.0); 4];
        for (j, window) in windows.iter_mut().enumerate() {
            let first = firsts[4 * quad + j] as usize;
            *window = f32x4::from_slice(simd, &input[(FIRST + 4 * quad + j) % 3][first..first + 4]);
        }
        *joined = windows[0].combine(windows[1]).combine(windows[2].combine(windows[3]));
    }
    let ((even_low, odd_low), (even_high, odd_high)) =
        (quads[0].deinterleave(quads[1]), quads[2].deinterleave(quads[3]));
    let ((a, c), (b, d)) = (even_low.deinterleave(even_high), odd_low.deinterleave(odd_high));

    let cubic = (b - c).mul_add(3.0, d - a);
    let square = (a + c) - (b + b) - cubic;
    cubic.mul_add(t, square).mul_add(t, c - a).mul_add(t * 0.5, b)
}

#[inline(always)]
pub fn sample_triads<S: Simd>(
    simd: S,
    input: [&[f32]; 3],
    starts: [f32; 3],
    step: f32,
    output: &mut [f32],
) {
    // With one length for all three planes, one register holds the bound.
    let len = input[0].len().min(input[1].len()).min(input[2].len());
    let input = [&input[0][..len], &input[1][..len], &input[2][..len]];
    let origins: [f32; 48] = std::array::from_fn(|i| starts[i % 3]);
    let triads: [f32; 48] = std::array::from_fn(|i| (i / 3) as f32);

    // Positions go through memory, which is the quickest way from lanes to addresses.
    let mut firsts = [[0; 16]; 48];
    for (batch, output) in output.as_chunks_mut::<16>().0.chunks_mut(firsts.len()).enumerate() {
        for (index, (out, firsts)) in output.iter_mut().zip(&mut firsts).enumerate() {
            let (lanes, skipped) =
                (16 * (index % 3)..16 * (index % 3) + 16, 16 * (16 * batch + index / 3));
            let triad = f32x16::from_slice(simd, &triads[lanes.clone()]) + skipped as f32;
            let position = triad * step + f32x16::from_slice(simd, &origins[lanes]);
            let whole = i32x16::truncate_from(position);
            (whole - 1).bitcast::<u32x16<S>>().store_array(firsts);
            (position - f32x16::float_from(whole)).store_array(out);
        }
        for (index, (out, firsts)) in output.iter_mut().zip(&firsts).enumerate() {
            let t = f32x16::load_array_ref(simd, out);
            let sampled = match index % 3 {
                0 => sample_sixteen::<S, 0>(input, firsts, t),
                1 => sample_sixteen::<S, 1>(input, firsts, t),
                _ => sample_sixteen::<S, 2>(input, firsts, t),
            };
            sampled.store_array(out);
        }
    }
}

#[inline(always)]
pub fn sample_curve<S: Simd>(simd: S, input: &[f32], [a, b, c, d]: [f32; 4], output: &mut [f32]) {
    let (lanes, last) = (f32x16::from_fn(simd, |lane| lane as f32), (input.len() - 3) as f32);
    let mut firsts = [[0; 16]; 48];
    for (batch, output) in output.as_chunks_mut::<16>().0.chunks_mut(firsts.len()).enumerate() {
        for (index, (out, firsts)) in output.iter_mut().zip(&mut firsts).enumerate() {
            let i = lanes + (16 * (48 * batch + index)) as f32;
            let position = i.mul_add(d, c).mul_add(i, b).mul_add(i, a).max_precise(1.0).min(last);
            let whole = i32x16::truncate_from(position);
            (whole - 1).bitcast::<u32x16<S>>().store_array(firsts);
            (position - f32x16::float_from(whole)).store_array(out);
        }
        for (out, firsts) in output.iter_mut().zip(&firsts) {
            sample_sixteen::<S, 0>([input; 3], firsts, f32x16::load_array_ref(simd, out))
                .store_array(out);
        }
    }
}
