//! The kernels as portable vector code. Everything here, closures too, must inline into the
//! caller that has enabled the instruction set.

use fearless_simd::{f32x4, f32x16, prelude::*};
use num_complex::{Complex32, Complex64};

use super::lanes::{floats, load, map, store};
use super::{CUBIC, Matrix, Rows, Shading, Transfer, scalar, split_fixed, to_fixed};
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
    let mut at = 0;
    for chunk in input.chunks_exact(S::f32s::LEN) {
        let low = S::f32s::from_slice(simd, chunk).simd_lt(level);
        if if under { low.any_true() } else { low.any_false() } {
            break;
        }
        at += S::f32s::LEN;
    }
    Some(at + scalar::find(&input[at..], level, under)?)
}

#[inline(always)]
pub fn filter<S: Simd>(simd: S, input: &[f32], taps: &[f32], output: &mut [f32]) {
    let (lanes, reach) = (S::f32s::LEN, taps.len() - 1);
    let span = UNROLL * lanes;
    for (index, out) in output.chunks_exact_mut(span).enumerate() {
        let window = &input[index * span..][..span + 2 * reach];
        let mut sums = [S::f32s::splat(simd, 0.0); UNROLL];
        let pairs = window.windows(span).zip(window.windows(span).rev());
        for (&tap, (early, late)) in taps[1..].iter().rev().zip(pairs) {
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
pub fn demodulate<S: Simd>(
    simd: S,
    input: &[f32],
    taps: &[Complex32],
    start: Complex64,
    step: Complex64,
    [re, im]: [&mut [f32]; 2],
) {
    let (lanes, reach) = (S::f32s::LEN, taps.len() - 1);
    let span = UNROLL * lanes;
    let zero = S::f32s::splat(simd, 0.0);

    let (mut cos, mut sin, mut turn) = (zero, zero, Complex64::ONE);
    for lane in 0..lanes {
        let phasor = start * turn;
        (cos[lane], sin[lane]) = (phasor.re as f32, phasor.im as f32);
        turn *= step;
    }
    let (turn_cos, turn_sin) = (turn.re as f32, turn.im as f32);

    for (index, (re, im)) in re.chunks_exact_mut(span).zip(im.chunks_exact_mut(span)).enumerate() {
        let window = &input[index * span..][..span + 2 * reach];
        let mut sums = [[zero; 2]; UNROLL];
        let pairs = window.windows(span).zip(window.windows(span).rev());
        for (tap, (early, late)) in taps[1..].iter().rev().zip(pairs) {
            for (j, sum) in sums.iter_mut().enumerate() {
                let (a, b) = (floats(simd, early, j * lanes), floats(simd, late, j * lanes));
                *sum = [(a + b).mul_add(tap.re, sum[0]), (a - b).mul_add(tap.im, sum[1])];
            }
        }
        let centre = &window[reach..][..span];
        for (j, [x, y]) in sums.into_iter().enumerate() {
            let x = floats(simd, centre, j * lanes).mul_add(taps[0].re, x);
            store(x.mul_sub(cos, y * sin), re, j * lanes);
            store(x.mul_add(sin, y * cos), im, j * lanes);
            (cos, sin) =
                (cos.mul_sub(turn_cos, sin * turn_sin), cos.mul_add(turn_sin, sin * turn_cos));
        }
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
pub fn matrix<S: Simd>(simd: S, input: [&[f32]; 3], &matrix: &Matrix, output: [&mut [f32]; 3]) {
    map(
        simd,
        input,
        output,
        #[inline(always)]
        |x, _| mix::<S>(x, &matrix),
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
    let mut weights = resampler.weights.as_chunks::<GROUP>().0;
    for (group, window) in resampler.windows.iter().enumerate() {
        let steps;
        (steps, weights) = weights.split_at(window.steps);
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

#[inline(always)]
fn add_neighbours<S: Simd>(a: f32x4<S>, b: f32x4<S>) -> f32x4<S> {
    let (even, odd) = a.deinterleave(b);
    even + odd
}

#[inline(always)]
pub fn sample_triads<S: Simd>(
    simd: S,
    input: [&[f32]; 3],
    starts: [f64; 3],
    step: f64,
    output: &mut [f32],
) {
    let (cubic, step) = (&*CUBIC, to_fixed(step));
    // With one length for all three planes, one register holds the bound.
    let len = input.iter().map(|plane| plane.len()).min().unwrap_or(0);
    let input = input.map(|plane| &plane[..len]);
    let mut positions = starts.map(|start| to_fixed(start - 1.0));
    for dozen in output.as_chunks_mut::<12>().0 {
        for (quad, out) in dozen.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            let mut terms = [f32x4::splat(simd, 0.0); 4];
            for (j, term) in terms.iter_mut().enumerate() {
                let plane = (4 * quad + j) % 3;
                let (first, phase) = split_fixed(positions[plane]);
                positions[plane] += step;
                *term = f32x4::from_slice(simd, &input[plane][first..first + 4])
                    * f32x4::load_array_ref(simd, &cubic[phase]);
            }
            add_neighbours(add_neighbours(terms[0], terms[1]), add_neighbours(terms[2], terms[3]))
                .store_array(out);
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
