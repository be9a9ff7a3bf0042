//! Portable kernels that put a signal on a carrier, and take it off again.

use std::f32::consts::TAU;
use std::hint::select_unpredictable;

use super::portable::{ROUNDER, max, min, polynomial};

/// How far back [`decay`] reaches.
pub const DECAY_STRIDE: usize = 8;
/// A phase is counted in this many bits, which a float holds beside [`ROUNDER`].
const PHASE_BITS: u32 = 22;
const QUARTER_TURN: u32 = 1 << 30;

#[inline(always)]
pub fn decay(pole: f32, before: [f32; DECAY_STRIDE], samples: &mut [f32]) {
    let mut last = before;
    for run in samples.as_chunks_mut::<DECAY_STRIDE>().0 {
        last = std::array::from_fn(|lane| run[lane] + pole * last[lane]);
        *run = last;
    }
}

#[inline(always)]
pub fn deviate(
    steps: &[f32],
    [least, most]: [f32; 2],
    size: f32,
    phase: u32,
    phases: &mut [u32],
    [re, im]: [&mut [f32]; 2],
) {
    let mut phase = phase;
    for (bits, &step) in phases.iter_mut().zip(steps) {
        let step = min(max(step, least), most);
        *bits = (step * (1 << PHASE_BITS) as f32 + ROUNDER).to_bits() << (32 - PHASE_BITS);
    }
    for bits in &mut *phases {
        phase = phase.wrapping_add(*bits);
        *bits = phase;
    }
    // The phase is folded into a triangle, whose peaks these round off to within 0.0002.
    let terms = [1.570_627, -0.643_229, 0.072_710].map(|term| size * term);
    let cosine = |phase: u32| {
        let x = 1.0 - (phase as i32 as f32).abs() / QUARTER_TURN as f32;
        x * polynomial(x * x, terms)
    };
    for ((re, im), &phase) in re.iter_mut().zip(im).zip(&*phases) {
        (*re, *im) = (cosine(phase), cosine(phase.wrapping_sub(QUARTER_TURN)));
    }
}

#[inline(always)]
pub fn discriminate([re, im]: [&[f32]; 2], output: &mut [f32]) {
    let len = output.len();
    let (a, b, c, d) = (&re[1..=len], &im[1..=len], &re[..len], &im[..len]);
    for i in 0..len {
        let (x, y) = (a[i] * c[i] + b[i] * d[i], b[i] * c[i] - a[i] * d[i]);
        // An eighth of a turn is taken off, which leaves a tangent from -1 to 1.
        let tangent = (y.abs() - x.abs()) / (y.abs() + x.abs() + 1e-12);
        let terms = [0.999_215, -0.321_182, 0.146_277, -0.038_993].map(|term| term / TAU);
        let turns = 0.125 + tangent * polynomial(tangent * tangent, terms);
        output[i] = select_unpredictable(x < 0.0, 0.5 - turns, turns).copysign(y);
    }
}

#[inline(always)]
pub fn lift_detail(input: &[f32], gain: f32, limit: f32, output: &mut [f32]) {
    let (len, reach) = (output.len(), (input.len() - output.len()) / 2);
    let (early, now, late) = (&input[..len], &input[reach..][..len], &input[2 * reach..][..len]);
    for i in 0..len {
        let detail = 0.5 * now[i] - 0.25 * (early[i] + late[i]);
        output[i] = now[i] + gain * min(max(detail, -limit), limit);
    }
}

#[inline(always)]
pub fn scale_noisy([c, s]: [f32; 2], noise: [&[f32]; 2], size: f32, [re, im]: [&mut [f32]; 2]) {
    for (((re, im), along), across) in re.iter_mut().zip(im).zip(noise[0]).zip(noise[1]) {
        (*re, *im) = (c * *re - s * *im + size * along, s * *re + c * *im + size * across);
    }
}

#[inline(always)]
pub fn add_combed(
    lines: [[&[f32]; 2]; 2],
    [c, s]: [f32; 2],
    carrier: [&[f32]; 2],
    output: &mut [f32],
) {
    let len = output.len();
    let [[re, im], [old_re, old_im], [cos, sin]] =
        [lines[0], lines[1], carrier].map(|[a, b]| [&a[..len], &b[..len]]);
    for i in 0..len {
        let (a, b) = (re[i] + old_re[i], im[i] + old_im[i]);
        output[i] += (a * c - b * s) * cos[i] - (a * s + b * c) * sin[i];
    }
}
