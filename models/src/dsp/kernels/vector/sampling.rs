//! Kernels that change where the samples lie.

use fearless_simd::{f32x4, f32x8, f32x16, i32x16, prelude::*, u32x16};

use super::runs;
use crate::dsp::kernels::lanes::{floats, store, transpose, transpose_halves, unrolled};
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
pub fn sum_fours<S: Simd>(simd: S, input: &[f32], output: &mut [f32]) {
    let (fours, len) = (input.as_chunks::<4>().0, output.len().min(input.len() / 4));
    let ((runs, _), (sums, rest)) = (fours.as_chunks::<8>(), output[..len].as_chunks_mut());
    for (sums, fours) in sums.iter_mut().zip(runs) {
        let mut rows = [f32x8::splat(simd, 0.0); 4];
        unrolled!(at < 4, {
            rows[at] = f32x4::load_array_ref(simd, &fours[at])
                .combine(f32x4::load_array_ref(simd, &fours[at + 4]));
        });
        let [a, b, c, d] = transpose_halves(simd, rows);
        ((a + b) + (c + d)).store_array(sums);
    }
    super::scalar::sum_fours(&input[4 * (len - rest.len())..], rest);
}

#[inline(always)]
pub fn resample<S: Simd>(simd: S, input: &[f32], resampler: &Resampler, output: &mut [f32]) {
    let weights = resampler.weights.as_chunks::<GROUP>().0;
    for (window, at) in resampler.windows.iter().zip((0..).step_by(GROUP)) {
        let (mut sum, input) = (f32x16::splat(simd, 0.0), &input[window.start..]);
        for (k, step) in weights[window.weights_at..][..window.steps].iter().enumerate() {
            let near = if window.sliding {
                f32x16::from_slice(simd, &input[k..k + GROUP])
            } else {
                f32x16::splat(simd, input[k])
            };
            sum = f32x16::load_array_ref(simd, step).mul_add(near, sum);
        }
        store(sum, output, at);
    }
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
    let mut runs = [f32x4::splat(simd, 0.0); 16];
    let last = input[0].len().checked_sub(4).expect("a row has four samples");
    unrolled!(lane < 16, {
        // Holding the place within the row spares a check, and a register for its message.
        let first = (firsts[lane] as usize).min(last);
        runs[lane] = f32x4::from_slice(simd, &input[(FIRST + lane) % 3][first..first + 4]);
    });
    let [a, b, c, d] = transpose(simd, runs);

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
    let mut firsts = [[0; 16]; 12];
    for (batch, output) in output.as_chunks_mut::<16>().0.chunks_mut(firsts.len()).enumerate() {
        for (index, (out, firsts)) in output.iter_mut().zip(&mut firsts).enumerate() {
            let (lanes, skipped) =
                (16 * (index % 3)..16 * (index % 3) + 16, 16 * (4 * batch + index / 3));
            let triad = f32x16::from_slice(simd, &triads[lanes.clone()]) + skipped as i32 as f32;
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
    let (mut i, last) = (f32x16::from_fn(simd, |lane| lane as f32), (input.len() - 3) as f32);
    let mut firsts = [[0; 16]; 16];
    for output in output.as_chunks_mut::<16>().0.chunks_mut(firsts.len()) {
        for (out, firsts) in output.iter_mut().zip(&mut firsts) {
            let position = i.mul_add(d, c).mul_add(i, b).mul_add(i, a).max_precise(1.0).min(last);
            let whole = i32x16::truncate_from(position);
            (whole - 1).bitcast::<u32x16<S>>().store_array(firsts);
            (position - f32x16::float_from(whole)).store_array(out);
            i += 16.0;
        }
        for (out, firsts) in output.iter_mut().zip(&firsts) {
            sample_sixteen::<S, 0>([input; 3], firsts, f32x16::load_array_ref(simd, out))
                .store_array(out);
        }
    }
}
