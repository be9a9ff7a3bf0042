//! Filters along a row.

use fearless_simd::prelude::*;

use super::UNROLL;
use crate::dsp::kernels::Mixer;
use crate::dsp::kernels::lanes::{floats, store};

/// The runs of `span` samples that lie equally far either side of a window's middle, outermost first.
#[inline(always)]
fn pairs(window: &[f32], span: usize) -> impl Iterator<Item = (&[f32], &[f32])> {
    window.windows(span).zip(window.windows(span).rev())
}

#[inline(always)]
fn filter_then<S: Simd>(
    simd: S,
    input: &[f32],
    taps: &[f32],
    offset: f32,
    output: &mut [f32],
    finish: impl Fn(S::f32s) -> S::f32s,
) {
    let (lanes, reach) = (S::f32s::LEN, taps.len() - 1);
    let span = UNROLL * lanes;
    for (index, out) in output.chunks_exact_mut(span).enumerate() {
        let window = &input[index * span..][..span + 2 * reach];
        let mut sums = [S::f32s::splat(simd, offset); UNROLL];
        for (&tap, (early, late)) in taps[1..].iter().rev().zip(pairs(window, span)) {
            for (j, sum) in sums.iter_mut().enumerate() {
                *sum = (floats(simd, early, j * lanes) + floats(simd, late, j * lanes))
                    .mul_add(tap, *sum);
            }
        }
        let centre = &window[reach..][..span];
        for (j, sum) in sums.into_iter().enumerate() {
            store(finish(floats(simd, centre, j * lanes).mul_add(taps[0], sum)), out, j * lanes);
        }
    }
}

#[inline(always)]
pub fn filter<S: Simd>(simd: S, input: &[f32], taps: &[f32], output: &mut [f32]) {
    filter_then(
        simd,
        input,
        taps,
        0.0,
        output,
        #[inline(always)]
        |x| x,
    );
}

#[inline(always)]
pub fn filter_within<S: Simd>(
    simd: S,
    input: &[f32],
    taps: &[f32],
    offset: f32,
    [low, high]: [f32; 2],
    output: &mut [f32],
) {
    // With their length known, the loop over a few taps unrolls.
    macro_rules! with {
        ($taps:expr) => {
            filter_then(
                simd,
                input,
                $taps,
                offset,
                output,
                #[inline(always)]
                |x| x.max(low).min(high),
            )
        };
    }
    match *taps {
        [a, b] => with!(&[a, b]),
        [a, b, c] => with!(&[a, b, c]),
        [a, b, c, d] => with!(&[a, b, c, d]),
        _ => with!(taps),
    }
}

/// Demodulates `N` vectors at a time, and with `BOTH` also filters by `taps`.
#[inline(always)]
fn mix_down<S: Simd, const N: usize, const BOTH: bool>(
    simd: S,
    input: &[f32],
    taps: &[f32],
    mixer: Mixer,
    [filtered, re, im]: [&mut [f32]; 3],
) {
    let (lanes, band_reach) = (S::f32s::LEN, mixer.taps.len() - 1);
    let (span, reach) = (N * lanes, if BOTH { taps.len() - 1 } else { band_reach });
    let zero = S::f32s::splat(simd, 0.0);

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
        let (mut plain, mut band) = ([zero; N], [[zero; 2]; N]);
        if BOTH {
            for (&tap, (early, late)) in
                taps[band_reach + 1..].iter().rev().zip(pairs(window, span))
            {
                for (j, sum) in plain.iter_mut().enumerate() {
                    *sum = (floats(simd, early, j * lanes) + floats(simd, late, j * lanes))
                        .mul_add(tap, *sum);
                }
            }
        }
        let inner = &window[reach - band_reach..][..span + 2 * band_reach];
        for (k, (early, late)) in (1..band_reach + 1).rev().zip(pairs(inner, span)) {
            let (tap, plain_tap) = (mixer.taps[k], if BOTH { taps[k] } else { 0.0 });
            for (j, (sum, parts)) in plain.iter_mut().zip(&mut band).enumerate() {
                let (a, b) = (floats(simd, early, j * lanes), floats(simd, late, j * lanes));
                *sum = (a + b).mul_add(plain_tap, *sum);
                *parts = [(a + b).mul_add(tap.re, parts[0]), (a - b).mul_add(tap.im, parts[1])];
            }
        }
        for (j, (sum, [x, y])) in plain.into_iter().zip(band).enumerate() {
            let centre = floats(simd, &window[reach..][..span], j * lanes);
            if BOTH {
                store(
                    centre.mul_add(taps[0], sum),
                    &mut filtered[index * span..][..span],
                    j * lanes,
                );
            }
            let x = centre.mul_add(mixer.taps[0].re, x);
            store(x.mul_sub(cos, y * sin), re, j * lanes);
            store(x.mul_add(sin, y * cos), im, j * lanes);
            (cos, sin) =
                (cos.mul_sub(turn_cos, sin * turn_sin), cos.mul_add(turn_sin, sin * turn_cos));
        }
    }
}

#[inline(always)]
pub fn demodulate<S: Simd>(simd: S, input: &[f32], mixer: Mixer, [re, im]: [&mut [f32]; 2]) {
    mix_down::<S, UNROLL, false>(simd, input, &[], mixer, [&mut [], re, im]);
}

#[inline(always)]
pub fn separate<S: Simd>(
    simd: S,
    input: &[f32],
    taps: &[f32],
    mixer: Mixer,
    output: [&mut [f32]; 3],
) {
    // Only AVX-512 has the registers for three sums of four vectors.
    if S::f32s::LEN == 16 {
        mix_down::<S, UNROLL, true>(simd, input, taps, mixer, output);
    } else {
        mix_down::<S, 2, true>(simd, input, taps, mixer, output);
    }
}
