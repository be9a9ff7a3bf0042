//! The kernels as portable vector code. Everything here, closures too, must inline into the
//! caller that has enabled the instruction set.

use fearless_simd::{f32x4, f32x16, i32x16, prelude::*, u32x16};

use super::lanes::{floats, load, map, prefetch, store};
use super::{Matrix, Mixer, Rows, Shading, Transfer, scalar};
use crate::dsp::resample::{GROUP, Resampler};

/// Independent sums that a filter keeps in flight, to hide the latency of its additions.
const UNROLL: usize = 4;

#[inline(always)]
pub fn limit<S: Simd>(simd: S, input: &[f32], bound: f32, output: &mut [f32]) {
    let zero = S::f32s::splat(simd, 0.0);
    map(
        simd,
        [input],
        [output],
        #[inline(always)]
        |[x], _| [x.is_nan().select(zero, x.max(-bound).min(bound))],
    );
}

#[inline(always)]
pub fn fill<S: Simd>(simd: S, value: f32, output: &mut [f32]) {
    map(
        simd,
        [],
        [output],
        #[inline(always)]
        |[], _| [S::f32s::splat(simd, value)],
    );
}

#[inline(always)]
pub fn minimum<S: Simd>(simd: S, input: &[f32]) -> f32 {
    let chunks = input.chunks_exact(S::f32s::LEN);
    let mut least = S::f32s::splat(simd, scalar::minimum(chunks.remainder()));
    for chunk in chunks {
        least = least.min(S::f32s::from_slice(simd, chunk));
    }
    least.reduce_min()
}

#[inline(always)]
pub fn find<S: Simd>(simd: S, input: &[f32], level: f32, under: bool) -> Option<usize> {
    let lanes = S::f32s::LEN;
    let flip = if under { 0 } else { u64::MAX >> (64 - UNROLL * lanes) };
    if input.len() < UNROLL * lanes {
        return scalar::find(input, level, under);
    }
    for at in runs(input.len(), UNROLL * lanes) {
        let run = &input[at..][..UNROLL * lanes];
        let mut hits = flip;
        for j in 0..UNROLL {
            hits ^= floats(simd, run, j * lanes).simd_lt(level).to_bitmask() << (j * lanes);
        }
        if hits != 0 {
            return Some(at + hits.trailing_zeros() as usize);
        }
    }
    None
}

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

#[inline(always)]
fn dot<S: Simd>(x: [S::f32s; 3], row: &[f32], constant: f32) -> S::f32s {
    x[0].mul_add(row[0], x[1].mul_add(row[1], x[2].mul_add(row[2], constant)))
}

#[inline(always)]
fn mix<S: Simd>(x: [S::f32s; 3], [a, b, c]: &Matrix) -> [S::f32s; 3] {
    [dot::<S>(x, a, a[3]), dot::<S>(x, b, b[3]), dot::<S>(x, c, c[3])]
}

#[inline(always)]
pub fn modulate<S: Simd>(
    simd: S,
    [p, q, r]: [&[f32]; 3],
    &matrix: &Matrix,
    [sin, cos]: [&[f32]; 2],
    output: &mut [f32],
) {
    map(
        simd,
        [p, q, r, sin, cos],
        [output],
        #[inline(always)]
        |[p, q, r, sin, cos], _| {
            let [y, a, b] = mix::<S>([p, q, r], &matrix);
            [a.mul_add(sin, b.mul_add(cos, y))]
        },
    );
}

#[inline(always)]
pub fn matrix<S: Simd>(simd: S, &matrix: &Matrix, planes: [&mut [f32]; 3]) {
    map(
        simd,
        [],
        planes,
        #[inline(always)]
        |[], x| mix::<S>(x, &matrix),
    );
}

#[inline(always)]
pub fn transfer<S: Simd>(simd: S, input: &[f32], curve: &Transfer, output: &mut [f32]) {
    let Transfer { offset, gain, knees, knee_gains, limits } = *curve;
    let gains = [gain, knee_gains[0], knee_gains[1]];
    map(
        simd,
        [input],
        [output],
        #[inline(always)]
        |[x], _| {
            [dot::<S>([x, x.min(knees[0]), x.min(knees[1])], &gains, offset)
                .max(limits[0])
                .min(limits[1])]
        },
    );
}

#[inline(always)]
pub fn accumulate<S: Simd>(simd: S, input: &[f32], weight: f32, output: &mut [f32]) {
    map(
        simd,
        [input],
        [output],
        #[inline(always)]
        |[x], [sum]| [x.mul_add(weight, sum)],
    );
}

#[inline(always)]
fn to_floats<S: Simd>(small: S::u32s) -> S::f32s {
    S::f32s::float_from(small.bitcast::<S::i32s>())
}

/// Where to start runs of `span` that cover `len`. The last run overlaps the one before it, and
/// only a row shorter than one run has a partial one.
#[inline(always)]
fn runs(len: usize, span: usize) -> impl Iterator<Item = usize> {
    (0..len.div_ceil(span)).map(move |run| (run * span).min(len.saturating_sub(span)))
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
    let shifts = offsets.map(|offset| 8 * offset as u32);
    let matrix = *matrix;
    for at in runs(a.len(), S::f32s::LEN) {
        let mut sums = [S::f32s::splat(simd, 0.0); 3];
        for (row, &weight) in rows.weights.iter().enumerate() {
            prefetch(simd, rows.data, (row + rows.weights.len().max(2)) * rows.stride + 4 * at);
            let pixels: S::u32s =
                load::<S, S::u8s>(simd, rows.data, row * rows.stride + 4 * at).bitcast();
            for (sum, shift) in sums.iter_mut().zip(shifts) {
                *sum = to_floats::<S>((pixels >> shift) & 0xff).mul_add(weight, *sum);
            }
        }
        let mixed = mix::<S>(sums, &matrix);
        store(mixed[0], a, at);
        store(mixed[1], b, at);
        store(mixed[2], c, at);
    }
}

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

#[inline(always)]
pub fn relax<S: Simd>(simd: S, target: &[f32], fractions: [f32; 2], state: &mut [f32]) {
    let (falling, rising) =
        (S::f32s::splat(simd, fractions[0]), S::f32s::splat(simd, fractions[1]));
    map(
        simd,
        [target],
        [state],
        #[inline(always)]
        |[goal], [now]| [(goal - now).mul_add(goal.simd_lt(now).select(falling, rising), now)],
    );
}

/// A least-squares fit of the sRGB curve, in codes, to 1, x^¼, x^½ and x.
const SRGB_FIT: [f32; 4] = [-20.058, 77.982, 210.455, -13.515];

#[inline(always)]
fn srgb_code<S: Simd>(linear: S::f32s) -> S::u32s {
    let root = linear.max(0.0).sqrt();
    let curved = dot::<S>([root.sqrt(), root, linear], &SRGB_FIT[1..], SRGB_FIT[0]);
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
