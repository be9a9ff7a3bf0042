//! The definition of each kernel, a sample at a time.

use num_complex::Complex32;

use super::DECAY_STRIDE;
use super::arguments::{ARCTANGENT, COSINE, PHASE_BITS, QUARTER_TURN};
use super::light::{self, Curved, DotMask, FaceRow, Glowing, Light, Rgb, Ripple, SpotTable, Spots};
use super::portable::LANES;
use super::portable::{ROUNDER, polynomial};
use super::{Demodulation, Matrix, Mixer, Recursion, Rows, TINY, Transfer};
use crate::dsp::resample::{GROUP, LightResampler, Resampler};

pub fn limit(input: &[f32], bound: f32, output: &mut [f32]) {
    for (out, x) in output.iter_mut().zip(input) {
        *out = if x.abs() >= TINY { x.clamp(-bound, bound) } else { 0.0 };
    }
}

pub fn fill(value: f32, output: &mut [f32]) {
    output.fill(value);
}

pub fn minimum(input: &[f32]) -> f32 {
    input.iter().copied().fold(f32::INFINITY, f32::min)
}

pub fn find(input: &[f32], level: f32, under: bool) -> Option<usize> {
    input.iter().position(|&x| (x < level) == under)
}

pub fn filter(input: &[f32], taps: &[f32], output: &mut [f32]) {
    let reach = taps.len() - 1;
    for (out, x) in output.iter_mut().zip(input.windows(2 * reach + 1)) {
        let sides = (1..=reach).map(|k| taps[k] * (x[reach - k] + x[reach + k]));
        *out = taps[0] * x[reach] + sides.sum::<f32>();
    }
}

pub fn convolve_within(
    input: &[f32],
    taps: &[f32],
    offset: f32,
    [low, high]: [f32; 2],
    output: &mut [f32],
) {
    convolve(input, taps, output);
    output.iter_mut().for_each(|x| *x = (*x + offset).max(low).min(high));
}

/// Puts samples through recursions from rest, in place.
fn ring(poles: &[[f32; 2]], samples: &mut [f32]) {
    for [a, b] in poles {
        let mut last = [0.0; 2];
        for x in &mut *samples {
            *x += a * last[0] + b * last[1] + TINY * TINY;
            last = [*x, last[0]];
        }
    }
}

/// The output of a causal filter for each sample of `input`, once all of its taps have one.
fn respond<'a>(input: &[f32], filter: Recursion, scratch: &'a mut [f32]) -> &'a mut [f32] {
    let rung = &mut scratch[..input.len()];
    rung.copy_from_slice(input);
    ring(filter.poles, rung);
    for at in 0..input.len() - filter.reach() {
        rung[at] = filter.taps.iter().zip(&rung[at..]).map(|(tap, x)| tap * x).sum();
    }
    &mut rung[..input.len() - filter.reach()]
}

pub fn recur(
    input: &[f32],
    filter: Recursion,
    offset: f32,
    scratch: &mut [f32],
    output: &mut [f32],
) {
    let filtered = respond(input, filter, scratch);
    output.iter_mut().rev().zip(filtered.iter().rev()).for_each(|(out, x)| *out = x + offset);
}

pub fn decode(
    input: &[f32],
    luma: Option<Recursion>,
    chroma: &Demodulation,
    scratch: &mut [f32],
    [y, u, v]: [&mut [f32]; 3],
) {
    luma.inspect(|&luma| recur(input, luma, 0.0, scratch, y));
    let (scratch, mixed) = scratch.split_at_mut(input.len());
    let (band, [start, step]) = (respond(input, chroma.band_pass, scratch), chroma.oscillator);
    let (mixed, ahead) = (&mut mixed[..band.len()], band.len() - u.len());
    for (part, output) in [u, v].into_iter().enumerate() {
        let mut oscillator = start * step.powi(-(ahead as i32));
        for (mixed, x) in mixed.iter_mut().zip(&*band) {
            *mixed = x * [oscillator.re, oscillator.im][part] as f32;
            oscillator *= step;
        }
        ring(&[chroma.low_pass], mixed);
        convolve(&mixed[ahead - 2..], &[1.0, chroma.image_weight, 1.0], output);
    }
}

pub fn demodulate(input: &[f32], Mixer { taps, start, step }: Mixer, [re, im]: [&mut [f32]; 2]) {
    let reach = taps.len() - 1;
    let mut oscillator = start;
    for ((re, im), x) in re.iter_mut().zip(im).zip(input.windows(2 * reach + 1)) {
        let sides = (1..=reach).map(|k| taps[k] * x[reach - k] + taps[k].conj() * x[reach + k]);
        let band = taps[0].re * x[reach] + sides.sum::<Complex32>();
        let product = band * Complex32::new(oscillator.re as f32, oscillator.im as f32);
        (*re, *im) = (product.re, product.im);
        oscillator *= step;
    }
}

pub fn mix(x: [f32; 3], matrix: &Matrix) -> [f32; 3] {
    matrix.map(|row| row[0] * x[0] + row[1] * x[1] + row[2] * x[2] + row[3])
}

pub fn modulate_light(
    input: [&[i16]; 3],
    matrix: &Matrix,
    carrier: [&[f32]; 2],
    output: &mut [f32],
) {
    for (i, out) in output.iter_mut().enumerate() {
        let [y, a, b] = mix(input.map(|plane| plane[i].into()), matrix);
        *out = y + a * carrier[0][i] + b * carrier[1][i];
    }
}

pub fn mix_light(input: [&[i16]; 3], matrix: &Matrix, [a, b, c]: [&mut [f32]; 3]) {
    for i in 0..a.len() {
        [a[i], b[i], c[i]] = mix(input.map(|plane| plane[i].into()), matrix);
    }
}

pub fn matrix(matrix: &Matrix, [a, b, c]: [&mut [f32]; 3]) {
    for i in 0..a.len() {
        [a[i], b[i], c[i]] = mix([a[i], b[i], c[i]], matrix);
    }
}

pub fn matrix_into(input: [&[f32]; 3], matrix: &Matrix, [a, b, c]: [&mut [f32]; 3]) {
    for i in 0..a.len() {
        [a[i], b[i], c[i]] = mix(input.map(|plane| plane[i]), matrix);
    }
}

pub fn transfer(input: &[f32], curve: &Transfer, output: &mut [f32]) {
    for (out, &x) in output.iter_mut().zip(input) {
        *out = curve.at(x);
    }
}

pub fn accumulate(input: &[f32], weight: f32, output: &mut [f32]) {
    for (out, x) in output.iter_mut().zip(input) {
        *out += weight * x;
    }
}

pub fn column<T: Copy + Into<f32>>(rows: Rows<T>, at: usize) -> f32 {
    rows.weights
        .iter()
        .enumerate()
        .map(|(row, weight)| weight * rows.data[row * rows.stride + at].into())
        .sum()
}

pub fn blend<T: Copy + Into<f32>>(rows: Rows<T>, output: &mut [f32]) {
    for (i, out) in output.iter_mut().enumerate() {
        *out = column(rows, i);
    }
}

pub use blend as blend_bytes;

pub fn scan_pixels(
    rows: Rows<u8>,
    offsets: [usize; 3],
    luma: [f32; 3],
    [y, u, v]: [&mut [i16]; 3],
) {
    for i in 0..y.len() {
        let [red, green, blue] = offsets.map(|offset| {
            let codes = rows.data[4 * i + offset..].iter().step_by(rows.stride);
            let terms = codes.zip(light::whole_weights(rows.weights));
            terms.map(|(&code, weight)| i16::from(code) * weight).sum::<i16>() >> 1
        });
        let part = |level: i16, weight| light::scaled(level - green, light::fraction(weight));
        let luma = green + part(red, luma[0]) + part(blue, luma[2]);
        [y[i], u[i], v[i]] = [luma, blue - luma, red - luma];
    }
}

pub fn deinterleave(input: &[f32], [even, odd]: [&mut [f32]; 2]) {
    for ((even, odd), pair) in even.iter_mut().zip(odd).zip(input.chunks_exact(2)) {
        (*even, *odd) = (pair[0], pair[1]);
    }
}

pub fn resample(input: &[f32], resampler: &Resampler, output: &mut [f32]) {
    let weights = resampler.weights.as_chunks::<GROUP>().0;
    for (window, group) in resampler.windows.iter().zip(output.chunks_mut(GROUP)) {
        for (lane, out) in group.iter_mut().enumerate() {
            let inputs = &input[window.start + lane * usize::from(window.sliding)..];
            *out = weights[window.weights_at..][..window.steps]
                .iter()
                .zip(inputs)
                .map(|(step, x)| step[lane] * x)
                .sum();
        }
    }
}

pub fn resample_light(input: &[i16], resampler: &LightResampler, output: &mut [Light]) {
    for (window, run) in resampler.windows.iter().zip(output) {
        for (lane, out) in run.0.iter_mut().enumerate() {
            let inputs = &input[window.start + lane * usize::from(window.sliding)..];
            let steps = &resampler.weights[window.weights_at..][..window.steps];
            let weights =
                steps.iter().flat_map(|step| step[lane % 2].0.as_chunks::<2>().0[lane / 2]);
            let sum: i32 =
                weights.zip(inputs).map(|(weight, &x)| i32::from(weight) * i32::from(x)).sum();
            *out = ((sum + (1 << 13)) >> 14) as i16;
        }
    }
}

fn catmull_rom<T: Copy + Into<f32>>(input: &[T], position: f32) -> f32 {
    let (t, s) = (position.fract(), 1.0 - position.fract());
    let inner = |t: f32| 1.0 + t * t * (1.5 * t - 2.5);
    let weights = [-0.5 * t * s * s, inner(t), inner(s), -0.5 * t * t * s];
    weights.iter().zip(&input[position as usize - 1..][..4]).map(|(w, &x)| w * x.into()).sum()
}

pub fn sample_triads(input: [&[f32]; 3], starts: [f32; 3], step: f32, output: &mut [f32]) {
    for (i, out) in output.iter_mut().enumerate() {
        *out = catmull_rom(input[i % 3], starts[i % 3] + (i / 3) as f32 * step);
    }
}

pub fn sample_curve(input: &[f32], cubic: [f32; 4], output: &mut [f32]) {
    for (i, out) in output.iter_mut().enumerate() {
        let position = cubic.iter().rfold(0.0, |sum, term| sum * i as f32 + term);
        *out = catmull_rom(input, position.max(1.0).min((input.len() - 3) as f32));
    }
}

pub fn quantize_within(
    input: &[f32],
    gain: f32,
    offset: f32,
    [least, most]: [u16; 2],
    output: &mut [u8],
) {
    for (out, x) in output.chunks_exact_mut(2).zip(input) {
        out.copy_from_slice(&((gain * x + offset + 0.5) as u16).max(least).min(most).to_le_bytes());
    }
}

pub fn follow_light(target: &[Light], fractions: [f32; 2], state: &mut [Light]) {
    light::follow::<Light>((), target, fractions, state);
}

pub fn convolve(input: &[f32], taps: &[f32], output: &mut [f32]) {
    for (out, x) in output.iter_mut().zip(input.windows(taps.len())) {
        *out = taps.iter().zip(x).map(|(tap, x)| tap * x).sum();
    }
}

pub fn pack_quads(input: [&[f32]; 4], gain: f32, last_offset: f32, output: &mut [u8]) {
    for (at, code) in output.as_chunks_mut().0.iter_mut().enumerate() {
        let volts = input[at % 4][at / 4] + if at % 4 == 3 { last_offset } else { 0.0 };
        *code = ((volts * gain).round_ties_even() as u16).to_le_bytes();
    }
}

pub fn unpack_quads(input: &[u8], gain: f32, output: [&mut [f32]; 4]) {
    for (at, &code) in input.as_chunks().0.iter().enumerate() {
        output[at % 4][at / 4] = gain * f32::from(u16::from_le_bytes(code));
    }
}

pub fn sample_light(input: &[i16], [a, b, c, d]: [f32; 4], colour: usize, output: &mut [Rgb]) {
    let last = (input.len() - Light::SAMPLING_MARGIN) as f32;
    for (i, out) in output.iter_mut().flat_map(|run| &mut run[colour].0).enumerate() {
        let i = i as f32;
        let position = (a + i * (b + i * (c + i * d))).max(1.0).min(last);
        *out = (catmull_rom(input, position).max(0.0) + 0.5) as i16;
    }
}

pub fn bin_light(input: &[Light], output: &mut [f32]) {
    for (out, four) in output.iter_mut().zip(Light::flat(input).as_chunks::<4>().0) {
        *out = four.iter().map(|&light| f32::from(light)).sum();
    }
}

pub fn sum_fours(input: &[f32], output: &mut [f32]) {
    for (out, [a, b, c, d]) in output.iter_mut().zip(input.as_chunks().0) {
        *out = (a + b) + (c + d);
    }
}

pub fn to_light(input: &[f32], gain: f32, output: &mut [Light]) {
    for (out, samples) in output.iter_mut().zip(input.as_chunks::<{ Light::LEN }>().0) {
        out.0 = samples.map(|x| (x * (gain * f32::from(Light::FULL)) + 0.5).max(0.0) as i16);
    }
}

pub fn blend_light(rows: Rows<Light>, output: &mut [Light]) {
    light::blend::<Light>((), rows, output);
}

pub fn glow(row: &FaceRow, work: &mut Glowing, afterglow: &mut [Rgb]) {
    light::glow::<Light>((), row, work, afterglow);
}

pub fn gather(glows: [&[Rgb]; 2], halo: [&[Light]; 2], weights: [f32; 2], output: &mut [Light]) {
    light::gather::<Light>((), glows, halo, weights, output);
}

pub fn split_quads(codes: &[u8], floors: [u16; 3], most: i16, output: [&mut [i16]; 3]) {
    for (colour, plane) in output.into_iter().enumerate() {
        for (level, sample) in plane.iter_mut().zip(codes.as_chunks::<2>().0.chunks_exact(4)) {
            let above = u16::from_le_bytes(sample[colour]).saturating_sub(floors[colour]);
            *level = above.min(most.cast_unsigned()).cast_signed();
        }
    }
}

pub fn grab(
    levels: &[Rgb],
    parts: &[light::Median],
    gain: f32,
    offsets: [usize; 3],
    output: &mut [u8],
) {
    light::grab::<Light>((), levels, parts, gain, offsets, output);
}

pub fn paint(
    light: &mut [Light],
    ripple: Ripple,
    mask: &DotMask,
    offsets: [usize; 3],
    output: &mut [u8],
) {
    light::paint::<Light>((), light, ripple, mask, offsets, output);
}

pub fn write_ripple(ripple: Ripple, output: &mut [Rgb]) {
    light::write_ripple::<Light>((), ripple, output);
}

pub fn swing(mask: &Curved, turns: [f64; 3], output: &mut [Light]) {
    light::swing::<Light>((), mask, turns, output);
}

pub fn emit_spots(codes: &[u8], cutoffs: [u16; 3], table: &SpotTable, output: [&mut [Spots]; 3]) {
    for (at, sample) in codes.as_chunks().0.chunks_exact(4).enumerate() {
        for gun in 0..3 {
            let above =
                u16::from_le_bytes(sample[gun]).saturating_sub(SpotTable::origin(cutoffs[gun]));
            output[gun][at] = table.at(above >> light::INDEX_SHIFT);
        }
    }
}

pub fn weigh_shifts(codes: &[u8], bias: f32, gain: f32, output: [&mut [Spots]; 3]) {
    for (at, sample) in codes.as_chunks().0.chunks_exact(4).enumerate() {
        let shift = ((f32::from(u16::from_le_bytes(sample[3])) - bias) * gain).clamp(-1.0, 1.0);
        // These move a sample's light without making it any wider.
        let (half, half_square) = ((shift * 16_383.0) as i16, (shift * shift * 16_383.0) as i16);
        for (row, share) in [i16::MAX - 2 * half_square, half_square + half, half_square - half]
            .into_iter()
            .enumerate()
        {
            output[row][at] = [share; 2];
        }
    }
}

pub fn shift_spots(input: &[Spots], [stay, on, back]: [&[Spots]; 3], output: &mut [Spots]) {
    for (at, out) in output.iter_mut().enumerate() {
        *out = [0, 1].map(|spot| {
            let moved = |from: usize, shares: &[Spots]| {
                light::scaled(input[from][spot], shares[from][spot])
            };
            moved(at + 1, stay).saturating_add(moved(at, on)).saturating_add(moved(at + 2, back))
        });
    }
}

pub fn blur_spots(input: &[Spots], taps: &[Spots], gain: f32, output: &mut [i16]) {
    let reach = taps.len() - 1;
    for (out, near) in output.iter_mut().zip(input.windows(2 * reach + 1)) {
        let term = |(k, spot): (usize, usize)| {
            let other = if k == 0 { 0 } else { near[reach + k][spot] };
            i32::from(taps[k][spot]) * i32::from(near[reach - k][spot].saturating_add(other))
        };
        let terms = (0..=reach).flat_map(|k| [(k, 0), (k, 1)]).map(term);
        let sum = terms.fold(0, i32::wrapping_add) as f32;
        *out = (sum * (gain * light::BLURRED_UNIT) + 0.5).max(0.0) as i16;
    }
}

pub fn pass_band(
    (re, im): (&[f32], Option<&[f32]>),
    taps: &[Complex32],
    _: &mut [f32],
    output: [&mut [f32]; 2],
) {
    let (reach, x) =
        (taps.len() - 1, |at: usize| Complex32::new(re[at], im.map_or(0.0, |im| im[at])));
    for at in 0..output[0].len() {
        let sides =
            (1..=reach).map(|k| taps[k] * x(at + reach - k) + taps[k].conj() * x(at + reach + k));
        let sum = taps[0].re * x(at + reach) + sides.sum::<Complex32>();
        (output[0][at], output[1][at]) = (sum.re, sum.im);
    }
}

pub fn energy(input: &[f32], floor: f32) -> [f32; 2] {
    let (mut sums, mut peak) = ([0.0; LANES], 0.0f32);
    for (at, sample) in input.iter().enumerate() {
        let above = (sample - floor).max(0.0);
        sums[at % LANES] += above * above;
        peak = peak.max(above);
    }
    [sums.iter().sum(), peak]
}

pub fn quad_energy(codes: &[u8], floors: [u16; 3]) -> f32 {
    let samples = codes.as_chunks::<2>().0.as_chunks::<4>().0;
    let above = samples
        .iter()
        .flat_map(|sample| sample.iter().zip(floors))
        .map(|(&code, floor)| u16::from_le_bytes(code).saturating_sub(floor) & !1);
    above.map(|code| f64::from(code).powi(2)).sum::<f64>() as f32
}

pub fn shelve(
    input: &[f32],
    taps: &[f32],
    offset: f32,
    pole: f32,
    mut last: [f32; DECAY_STRIDE],
    output: &mut [f32],
) {
    convolve(input, taps, output);
    for run in output.as_chunks_mut::<DECAY_STRIDE>().0 {
        last = std::array::from_fn(|lane| run[lane] + offset + pole * last[lane]);
        *run = last;
    }
}

pub fn deviate(
    steps: &[f32],
    [least, most]: [f32; 2],
    size: f32,
    mut phase: u32,
    phases: &mut [u32],
    [re, im]: [&mut [f32]; 2],
) {
    let cosine = |phase: u32| {
        let x = 1.0 - (phase as i32 as f32).abs() / QUARTER_TURN as f32;
        size * x * polynomial(x * x, COSINE)
    };
    for (at, step) in steps.iter().enumerate() {
        let rounded = step.max(least).min(most) * (1 << PHASE_BITS) as f32 + ROUNDER;
        phase = phase.wrapping_add(rounded.to_bits() << (32 - PHASE_BITS));
        (phases[at], re[at], im[at]) =
            (phase, cosine(phase), cosine(phase.wrapping_sub(QUARTER_TURN)));
    }
}

pub fn discriminate([re, im]: [&[f32]; 2], output: &mut [f32]) {
    for ((out, re), im) in output.iter_mut().zip(re.windows(2)).zip(im.windows(2)) {
        let (x, y) = (re[1] * re[0] + im[1] * im[0], im[1] * re[0] - re[1] * im[0]);
        // An eighth of a turn is taken off, which leaves a tangent from -1 to 1.
        let tangent = (y.abs() - x.abs()) / (y.abs() + x.abs() + 1e-12);
        let turns = 0.125 + tangent * polynomial(tangent * tangent, ARCTANGENT);
        *out = if x < 0.0 { 0.5 - turns } else { turns }.copysign(y);
    }
}
