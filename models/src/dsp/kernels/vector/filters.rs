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

/// Demodulates `N` vectors at a time, and with `BOTH` also filters by `taps`. `KNOWN` says that
/// both filters' lengths are constants, of up to 17.
#[inline(always)]
fn mix_down<S: Simd, const N: usize, const BOTH: bool, const KNOWN: bool>(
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
        macro_rules! add_taps {
            ($k:expr, $early:expr, $late:expr, $in_band:expr) => {
                for (j, (sum, parts)) in plain.iter_mut().zip(&mut band).enumerate() {
                    let (a, b) = (floats(simd, $early, j * lanes), floats(simd, $late, j * lanes));
                    if BOTH {
                        *sum = (a + b).mul_add(taps[$k], *sum);
                    }
                    if $in_band {
                        let tap = mixer.taps[$k];
                        *parts =
                            [(a + b).mul_add(tap.re, parts[0]), (a - b).mul_add(tap.im, parts[1])];
                    }
                }
            };
        }
        if KNOWN {
            unrolled!(at < reach, {
                add_taps!(
                    reach - at,
                    &window[at..][..span],
                    &window[2 * reach - at..][..span],
                    reach - at <= band_reach
                );
            });
        } else {
            for (k, (early, late)) in (band_reach + 1..reach + 1).rev().zip(pairs(window, span)) {
                add_taps!(k, early, late, false);
            }
            let inner = &window[reach - band_reach..][..span + 2 * band_reach];
            for (k, (early, late)) in (1..band_reach + 1).rev().zip(pairs(inner, span)) {
                add_taps!(k, early, late, true);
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
    // Only AVX-512 has the registers for two sums of four vectors.
    if S::f32s::LEN == 16 {
        mix_down::<S, UNROLL, false, false>(simd, input, &[], mixer, [&mut [], re, im]);
    } else {
        mix_down::<S, 2, false, false>(simd, input, &[], mixer, [&mut [], re, im]);
    }
}

#[inline(always)]
pub fn separate<S: Simd>(
    simd: S,
    input: &[f32],
    taps: &[f32],
    mixer: Mixer,
    output: [&mut [f32]; 3],
) {
    macro_rules! with {
        ($known:literal, $taps:expr, $band:expr) => {{
            let (taps, mixer) = (&taps[..$taps], Mixer { taps: &mixer.taps[..$band], ..mixer });
            // Only AVX-512 has the registers for three sums of four vectors.
            if S::f32s::LEN == 16 {
                mix_down::<S, UNROLL, true, $known>(simd, input, taps, mixer, output)
            } else {
                mix_down::<S, 2, true, $known>(simd, input, taps, mixer, output)
            }
        }};
    }
    // These are the lengths for NTSC and PAL at 13.5 MHz.
    match (taps.len(), mixer.taps.len()) {
        (13, 8) => with!(true, 13, 8),
        (11, 8) => with!(true, 11, 8),
        (13, 13) => with!(true, 13, 13),
        (len, band) => with!(false, len, band),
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
