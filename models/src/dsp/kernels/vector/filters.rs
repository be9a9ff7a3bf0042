//! Filters along a row.

use fearless_simd::{f32x16, prelude::*};

use super::{UNROLL, runs};
use crate::dsp::kernels::lanes::{floats, is_cramped, store, unrolled};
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

/// The outputs of a convolution that are worked out at a time.
#[inline(always)]
pub(super) const fn span<S: Simd>() -> usize {
    if is_cramped::<S>() { BLOCK / 2 } else { BLOCK }
}

/// A [`span`] of sums of `taps`, of which the first begins with `input`. Any other vectors are spare.
#[inline(always)]
pub(super) fn weigh_span<S: Simd, V: SimdFloat<S, Element = f32>, const N: usize>(
    simd: S,
    input: &[f32],
    taps: &[f32],
    offset: f32,
) -> [V; N] {
    let (mut sums, span) = ([V::splat(simd, offset); N], span::<S>());
    for (&tap, run) in taps.iter().zip(input[..span + taps.len() - 1].windows(span)) {
        unrolled!(j < span / V::LEN, {
            sums[j] = V::from_slice(simd, &run[V::LEN * j..][..V::LEN]).mul_add(tap, sums[j]);
        });
    }
    sums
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
    let known: [f32; N] = std::array::from_fn(|at| taps[at]);
    let (taps, span) = (if N == 0 { taps } else { &known }, span::<S>());
    for (index, output) in output.chunks_exact_mut(span).enumerate() {
        let sums: [f32x16<S>; BLOCK / 16] = weigh_span(simd, &input[index * span..], taps, offset);
        unrolled!(j < BLOCK / 16, {
            if 16 * j < span {
                sums[j].max(low).min(high).store_slice(&mut output[16 * j..][..16]);
            }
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
    let span = span::<S>();
    for at in runs(output.len(), span) {
        let sums: [f32x16<S>; BLOCK / 16] = weigh_span(simd, &input[at..], taps, 0.0);
        let output = &mut output[at..][..span];
        unrolled!(j < BLOCK / 16, {
            if 16 * j < span {
                sums[j].store_slice(&mut output[16 * j..][..16]);
            }
        });
    }
}
