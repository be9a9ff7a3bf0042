//! The kernels as portable vector code. Everything here inlines into the caller that has
//! enabled the instruction set, which is why there are no closures around vector operations.

use fearless_simd::{f32x4, f32x8, prelude::*};
use num_complex::{Complex32, Complex64};

use super::{CUBIC, Matrix, Shading, Tap, Transfer, scalar, split_fixed, to_fixed};
use crate::dsp::resample::{GROUP, Resampler};

/// Independent sums that a filter keeps in flight, to hide the latency of its additions.
const UNROLL: usize = 4;

/// Loads the vector at `at`, with zeros beyond the end of `slice`. A row's tail thus takes the
/// same instructions as its body, and rounds the same way.
#[inline(always)]
fn load<S: Simd, V: SimdBase<S>>(simd: S, slice: &[V::Element], at: usize) -> V {
    if let Some(whole) = slice.get(at..at + V::LEN) {
        return V::from_slice(simd, whole);
    }
    let mut padded = V::splat(simd, V::Element::default());
    let tail = slice.get(at..).unwrap_or_default();
    padded.as_mut_slice()[..tail.len()].copy_from_slice(tail);
    padded
}

/// Stores as much of a vector as fits at `at`.
#[inline(always)]
fn store<S: Simd, V: SimdBase<S>>(vector: V, slice: &mut [V::Element], at: usize) {
    if let Some(whole) = slice.get_mut(at..at + V::LEN) {
        vector.store_slice(whole);
    } else if let Some(tail) = slice.get_mut(at..) {
        let lanes = vector.to_array();
        tail.copy_from_slice(&lanes.as_ref()[..tail.len()]);
    }
}

#[inline(always)]
fn floats<S: Simd>(simd: S, slice: &[f32], at: usize) -> S::f32s {
    load(simd, slice, at)
}

#[inline(always)]
fn steps<S: Simd>(len: usize) -> impl Iterator<Item = usize> {
    (0..len).step_by(S::f32s::LEN)
}

#[inline(always)]
pub fn limit<S: Simd>(simd: S, input: &[f32], bound: f32, output: &mut [f32]) {
    for at in steps::<S>(output.len()) {
        let x = floats(simd, input, at);
        store(x.is_nan().select(S::f32s::splat(simd, 0.0), x.max(-bound).min(bound)), output, at);
    }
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
pub fn modulate<S: Simd>(simd: S, parts: [&[f32]; 2], carrier: [&[f32]; 2], output: &mut [f32]) {
    for at in steps::<S>(output.len()) {
        let sum = floats(simd, parts[0], at)
            .mul_add(floats(simd, carrier[0], at), floats(simd, output, at));
        store(floats(simd, parts[1], at).mul_add(floats(simd, carrier[1], at), sum), output, at);
    }
}

#[inline(always)]
fn dot<S: Simd>(x: [S::f32s; 3], row: &[f32], constant: f32) -> S::f32s {
    x[0].mul_add(row[0], x[1].mul_add(row[1], x[2].mul_add(row[2], constant)))
}

#[inline(always)]
pub fn matrix<S: Simd>(simd: S, input: [&[f32]; 3], matrix: &Matrix, [a, b, c]: [&mut [f32]; 3]) {
    let [ma, mb, mc] = *matrix;
    for at in steps::<S>(a.len()) {
        let x =
            [floats(simd, input[0], at), floats(simd, input[1], at), floats(simd, input[2], at)];
        store(dot::<S>(x, &ma, ma[3]), a, at);
        store(dot::<S>(x, &mb, mb[3]), b, at);
        store(dot::<S>(x, &mc, mc[3]), c, at);
    }
}

#[inline(always)]
pub fn transfer<S: Simd>(simd: S, input: &[f32], curve: &Transfer, output: &mut [f32]) {
    let Transfer { offset, gain, knees, knee_gains, limits } = *curve;
    for at in steps::<S>(output.len()) {
        let x = floats(simd, input, at);
        let y = dot::<S>(
            [x, x.min(knees[0]), x.min(knees[1])],
            &[gain, knee_gains[0], knee_gains[1]],
            offset,
        );
        store(y.max(limits[0]).min(limits[1]), output, at);
    }
}

#[inline(always)]
fn add_weighted<S: Simd>(
    simd: S,
    x: S::f32s,
    weight: f32,
    first: bool,
    output: &mut [f32],
    at: usize,
) {
    let sum = if first { x * weight } else { x.mul_add(weight, floats(simd, output, at)) };
    store(sum, output, at);
}

#[inline(always)]
fn to_floats<S: Simd>(small: S::u32s) -> S::f32s {
    S::f32s::float_from(small.bitcast::<S::i32s>())
}

#[inline(always)]
pub fn accumulate<S: Simd>(simd: S, (row, weight): Tap<f32>, first: bool, output: &mut [f32]) {
    for at in steps::<S>(output.len()) {
        add_weighted(simd, floats(simd, row, at), weight, first, output, at);
    }
}

#[inline(always)]
pub fn accumulate_bytes<S: Simd>(simd: S, (row, weight): Tap<u8>, first: bool, output: &mut [f32]) {
    for at in (0..output.len()).step_by(S::u8s::LEN) {
        let (low, high) = load::<S, S::u8s>(simd, row, at).widen();
        let ((a, b), (c, d)) = (low.widen(), high.widen());
        for (j, quarter) in [a, b, c, d].into_iter().enumerate() {
            add_weighted(
                simd,
                to_floats::<S>(quarter),
                weight,
                first,
                output,
                at + j * S::f32s::LEN,
            );
        }
    }
}

#[inline(always)]
pub fn accumulate_pixels<S: Simd>(
    simd: S,
    (row, weight): Tap<u8>,
    offsets: [usize; 3],
    first: bool,
    [a, b, c]: [&mut [f32]; 3],
) {
    let shifts = offsets.map(|offset| 8 * offset as u32);
    for at in steps::<S>(a.len()) {
        let pixels: S::u32s = load::<S, S::u8s>(simd, row, 4 * at).bitcast();
        add_weighted(simd, to_floats::<S>((pixels >> shifts[0]) & 0xff), weight, first, a, at);
        add_weighted(simd, to_floats::<S>((pixels >> shifts[1]) & 0xff), weight, first, b, at);
        add_weighted(simd, to_floats::<S>((pixels >> shifts[2]) & 0xff), weight, first, c, at);
    }
}

#[inline(always)]
pub fn deinterleave<S: Simd>(simd: S, input: &[f32], [even, odd]: [&mut [f32]; 2]) {
    for at in steps::<S>(even.len()) {
        let (a, b) =
            floats(simd, input, 2 * at).deinterleave(floats(simd, input, 2 * at + S::f32s::LEN));
        store(a, even, at);
        store(b, odd, at);
    }
}

#[inline(always)]
pub fn resample<S: Simd>(simd: S, input: &[f32], resampler: &Resampler, output: &mut [f32]) {
    let groups = resampler.starts.iter().zip(resampler.weights.chunks_exact(resampler.window));
    for (index, (&start, weights)) in groups.enumerate() {
        let (rows, last_row) = weights.as_chunks::<2>();
        let (pairs, last) = input[start..][..weights.len()].as_chunks::<2>();
        let (mut a, mut b) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 0.0));
        if let ([row], [x]) = (last_row, last) {
            a = f32x8::load_array_ref(simd, row) * *x;
        }
        for (rows, x) in rows.iter().zip(pairs) {
            a = f32x8::load_array_ref(simd, &rows[0]).mul_add(x[0], a);
            b = f32x8::load_array_ref(simd, &rows[1]).mul_add(x[1], b);
        }
        store(a + b, output, index * GROUP);
    }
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
    for at in (0..output.len() / 2).step_by(S::u16s::LEN) {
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
    for at in steps::<S>(state.len()) {
        let (goal, now) = (floats(simd, target, at), floats(simd, state, at));
        store((goal - now).mul_add(goal.simd_lt(now).select(falling, rising), now), state, at);
    }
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
    for at in steps::<S>(output.len() / 4) {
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
