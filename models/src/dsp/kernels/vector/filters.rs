//! Filters along a row.

use fearless_simd::{f32x16, prelude::*};

use super::{UNROLL, runs};
use crate::dsp::kernels::lanes::{floats, store, unrolled};
use crate::dsp::kernels::{BLOCK, Mixer};

/// The runs of `span` samples that lie equally far either side of a window's middle, outermost first.
#[inline(always)]
fn pairs(window: &[f32], span: usize) -> impl Iterator<Item = (&[f32], &[f32])> {
    window.windows(span).zip(window.windows(span).rev())
}

#[inline(always)]
pub fn filter<S: Simd>(simd: S, input: &[f32], taps: &[f32], output: &mut [f32]) {
    let (lanes, reach) = (S::f32s::LEN, taps.len() - 1);
    let span = UNROLL * lanes;
    for (index, out) in output.chunks_exact_mut(span).enumerate() {
        let window = &input[index * span..][..span + 2 * reach];
        let mut sums = [S::f32s::splat(simd, 0.0); UNROLL];
        for (&tap, (early, late)) in taps[1..].iter().rev().zip(pairs(window, span)) {
            for (j, sum) in sums.iter_mut().enumerate() {
                *sum = (floats(simd, early, j * lanes) + floats(simd, late, j * lanes))
                    .mul_add(tap, *sum);
            }
        }
        let centre = &window[reach..][..span];
        for (j, sum) in sums.into_iter().enumerate() {
            store(floats(simd, centre, j * lanes).mul_add(taps[0], sum), out, j * lanes);
        }
    }
}

#[inline(always)]
pub fn demodulate<S: Simd>(simd: S, input: &[f32], mixer: Mixer, [re, im]: [&mut [f32]; 2]) {
    let (lanes, reach) = (S::f32s::LEN, mixer.taps.len() - 1);
    let (span, zero) = (UNROLL * lanes, S::f32s::splat(simd, 0.0));

    // Each doubling of the lanes takes one multiplication, so the chain of them is short.
    let (mut phasors, mut turn) = ([mixer.start; 16], mixer.step);
    for done in (0..lanes.ilog2()).map(|power| 1 << power) {
        (0..done).for_each(|lane| phasors[done + lane] = phasors[lane] * turn);
        turn *= turn;
    }
    let mut cos = S::f32s::from_fn(simd, |lane| phasors[lane].re as f32);
    let mut sin = S::f32s::from_fn(simd, |lane| phasors[lane].im as f32);
    let (turn_cos, turn_sin) = (turn.re as f32, turn.im as f32);

    for (index, (re, im)) in re.chunks_exact_mut(span).zip(im.chunks_exact_mut(span)).enumerate() {
        let window = &input[index * span..][..span + 2 * reach];
        let mut band = [[zero; 2]; UNROLL];
        for (tap, (early, late)) in mixer.taps[1..].iter().rev().zip(pairs(window, span)) {
            for (j, parts) in band.iter_mut().enumerate() {
                let (a, b) = (floats(simd, early, j * lanes), floats(simd, late, j * lanes));
                *parts = [(a + b).mul_add(tap.re, parts[0]), (a - b).mul_add(tap.im, parts[1])];
            }
        }
        for (j, [x, y]) in band.into_iter().enumerate() {
            let x = floats(simd, &window[reach..][..span], j * lanes).mul_add(mixer.taps[0].re, x);
            store(x.mul_sub(cos, y * sin), re, j * lanes);
            store(x.mul_add(sin, y * cos), im, j * lanes);
            (cos, sin) =
                (cos.mul_sub(turn_cos, sin * turn_sin), cos.mul_add(turn_sin, sin * turn_cos));
        }
    }
}

/// `N` is the number of taps, or zero for any.
#[inline(always)]
fn convolve_some<S: Simd, const N: usize>(
    simd: S,
    input: &[f32],
    taps: &[f32],
    offset: f32,
    [low, high]: [f32; 2],
    output: &mut [f32],
) {
    const VECTORS: usize = BLOCK / 16;
    let known: [f32; N] = std::array::from_fn(|at| taps[at]);
    let taps = if N == 0 { taps } else { &known };
    for (index, output) in output.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
        let mut sums = [f32x16::splat(simd, offset); VECTORS];
        for (&tap, run) in
            taps.iter().zip(input[index * BLOCK..][..BLOCK + taps.len() - 1].windows(BLOCK))
        {
            unrolled!(j < VECTORS, {
                sums[j] = f32x16::from_slice(simd, &run[16 * j..][..16]).mul_add(tap, sums[j]);
            });
        }
        unrolled!(j < VECTORS, {
            sums[j].max(low).min(high).store_slice(&mut output[16 * j..][..16]);
        });
    }
}

#[inline(always)]
pub fn convolve_within<S: Simd>(
    simd: S,
    input: &[f32],
    taps: &[f32],
    offset: f32,
    limits: [f32; 2],
    output: &mut [f32],
) {
    match taps.len() {
        1 => convolve_some::<S, 1>(simd, input, taps, offset, limits, output),
        2 => convolve_some::<S, 2>(simd, input, taps, offset, limits, output),
        3 => convolve_some::<S, 3>(simd, input, taps, offset, limits, output),
        _ => convolve_some::<S, 0>(simd, input, taps, offset, limits, output),
    }
}

#[inline(always)]
pub fn convolve<S: Simd>(simd: S, input: &[f32], taps: &[f32], output: &mut [f32]) {
    const VECTORS: usize = BLOCK / 16;
    for at in runs(output.len(), BLOCK) {
        let mut sums = [f32x16::splat(simd, 0.0); VECTORS];
        for (&tap, run) in taps.iter().zip(input[at..][..BLOCK + taps.len() - 1].windows(BLOCK)) {
            unrolled!(j < VECTORS, {
                sums[j] = f32x16::from_slice(simd, &run[16 * j..][..16]).mul_add(tap, sums[j]);
            });
        }
        let output = &mut output[at..][..BLOCK];
        unrolled!(j < VECTORS, {
            sums[j].store_slice(&mut output[16 * j..][..16]);
        });
    }
}
