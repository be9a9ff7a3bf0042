//! Kernels of a tape's FM carrier.

use fearless_simd::{f32x8, i32x8, prelude::*};

use super::filters::{span, weigh_span};
use crate::dsp::kernels::arguments::{ARCTANGENT, COSINE, PHASE_BITS, QUARTER_TURN};
use crate::dsp::kernels::lanes::{map, unrolled};
use crate::dsp::kernels::portable::ROUNDER;
use crate::dsp::kernels::{BLOCK, DECAY_STRIDE};

#[inline(always)]
pub fn shelve<S: Simd>(
    simd: S,
    input: &[f32],
    taps: &[f32],
    offset: f32,
    pole: f32,
    before: [f32; DECAY_STRIDE],
    output: &mut [f32],
) {
    let (mut last, span) = (f32x8::load_array(simd, before), span::<S>());
    for (index, output) in output.chunks_exact_mut(span).enumerate() {
        let sums: [f32x8<S>; BLOCK / 8] = weigh_span(simd, &input[index * span..], taps, offset);
        unrolled!(j < BLOCK / 8, {
            if 8 * j < span {
                last = last.mul_add(pole, sums[j]);
                last.store_slice(&mut output[8 * j..][..8]);
            }
        });
    }
}

#[inline(always)]
fn cosine<S: Simd>(phase: i32x8<S>, [a, b, c]: [f32; 3]) -> f32x8<S> {
    let x = f32x8::float_from(phase).abs().mul_add(-1.0 / QUARTER_TURN as f32, 1.0);
    let square = x * x;
    x * square.mul_add(c, b).mul_add(square, a)
}

#[inline(always)]
pub fn deviate<S: Simd>(
    simd: S,
    steps: &[f32],
    [least, most]: [f32; 2],
    size: f32,
    phase: u32,
    phases: &mut [u32],
    [re, im]: [&mut [f32]; 2],
) {
    let (zero, mut before) = (i32x8::splat(simd, 0), i32x8::splat(simd, phase as i32));
    let phases: &mut [[i32; 8]] = bytemuck::cast_slice_mut(phases).as_chunks_mut().0;
    for (phases, steps) in phases.iter_mut().zip(steps.as_chunks().0) {
        let steps = f32x8::load_array_ref(simd, steps).max(least).min(most);
        let turns = steps.mul_add((1 << PHASE_BITS) as f32, ROUNDER).bitcast::<i32x8<S>>()
            << (32 - PHASE_BITS);
        // Each lane sums those up to itself, in three doublings.
        let turns = turns + zero.slide_within_blocks::<3>(turns);
        let turns = turns + zero.slide_within_blocks::<2>(turns);
        let turns = turns + zero.split().0.combine(i32x8::splat(simd, turns[3]).split().0);
        (before + turns).store_array(phases);
        before += turns[7];
    }
    let terms = [size * COSINE[0], size * COSINE[1], size * COSINE[2]];
    for ((re, im), phases) in
        re.as_chunks_mut().0.iter_mut().zip(im.as_chunks_mut().0).zip(&*phases)
    {
        let phases = i32x8::load_array_ref(simd, phases);
        cosine(phases, terms).store_array(re);
        cosine(phases - QUARTER_TURN as i32, terms).store_array(im);
    }
}

#[inline(always)]
pub fn discriminate<S: Simd>(simd: S, [re, im]: [&[f32]; 2], output: &mut [f32]) {
    // A browser would build each constant that it can see anew for every vector.
    let ([first, third, fifth, seventh], [floor, eighth, half]) =
        std::hint::black_box((ARCTANGENT, [1e-12f32, 0.125, 0.5]));
    map(
        simd,
        [&re[1..], &im[1..], re, im],
        [output],
        #[inline(always)]
        |[a, b, c, d], _| {
            let (x, y) = (a.mul_add(c, b * d), b.mul_sub(c, a * d));
            let tangent = (y.abs() - x.abs()) / (y.abs() + x.abs() + floor);
            let square = tangent * tangent;
            let terms =
                square.mul_add(seventh, fifth).mul_add(square, third).mul_add(square, first);
            let turns = tangent.mul_add(terms, eighth);
            [x.simd_lt(0.0).select(S::f32s::splat(simd, half) - turns, turns).copysign(y)]
        },
    );
}
