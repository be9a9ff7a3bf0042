//! Recursive filters, and long ones, which work across the segments of a row.
//!
//! Each output of a recursion waits for the last one, so neighbouring samples cannot share a
//! vector. A row is cut into [`SEGMENTS`] instead, with one in each lane. Each starts from rest a
//! little early, and has settled by its own first sample. A *step* is one sample of every segment.
//! A long filter gains from that layout too, since none of its loads then straddles a cache line.

use fearless_simd::{f32x4, f32x8, prelude::*};
use num_complex::{Complex32, Complex64};

use super::runs;

use crate::dsp::kernels::lanes::{is_cramped, transpose_halves, unrolled};
use crate::dsp::kernels::{Demodulation, Recursion, SEGMENTS, TINY};

type Step = [f32; SEGMENTS];
/// Each segment of a row, in runs of eight samples.
type Segments<'a> = [&'a mut [[f32; 8]]; SEGMENTS];

#[inline(always)]
fn segments(row: &mut [f32], runs: usize) -> Segments<'_> {
    let (mut rest, mut segments): (_, Segments) = (row.as_chunks_mut().0, Default::default());
    unrolled!(lane < SEGMENTS, { (segments[lane], rest) = rest.split_at_mut(runs) });
    let _ = rest;
    segments
}

/// Stores eight steps as one run of each segment.
#[inline(always)]
fn store_steps<S: Simd>(
    simd: S,
    [a, b, c, d, e, f, g, h]: [f32x8<S>; 8],
    segments: &mut Segments,
    run: usize,
) {
    let (early, late) =
        (transpose_halves(simd, [a, b, c, d]), transpose_halves(simd, [e, f, g, h]));
    unrolled!(at < 4, {
        let (early, late) = (early[at].split(), late[at].split());
        early.0.combine(late.0).store_array(&mut segments[at][run]);
        early.1.combine(late.1).store_array(&mut segments[at + 4][run]);
    });
}

/// Stores four steps as the early or the late half of one run of each segment.
#[inline(always)]
fn store_half<S: Simd>(
    simd: S,
    steps: [f32x8<S>; 4],
    segments: &mut Segments,
    run: usize,
    half: usize,
) {
    let samples = transpose_halves(simd, steps);
    unrolled!(at < 4, {
        let (low, high) = samples[at].split();
        low.store_slice(&mut segments[at][run][4 * half..][..4]);
        high.store_slice(&mut segments[at + 4][run][4 * half..][..4]);
    });
}

/// The last two outputs of a recursion.
#[derive(Clone, Copy)]
struct Ring<S: Simd>([f32x8<S>; 2]);

impl<S: Simd> Ring<S> {
    #[inline(always)]
    fn at_rest(simd: S) -> Self {
        Self([f32x8::splat(simd, 0.0); 2])
    }

    #[inline(always)]
    fn step(&mut self, [a, b]: [f32; 2], input: f32x8<S>) -> f32x8<S> {
        self.0 = [self.0[0].mul_add(a, self.0[1].mul_add(b, input)), self.0[0]];
        self.0[0]
    }

    /// Keeps a dying ring out of the slow denormal numbers.
    #[inline(always)]
    fn nudge(&mut self) {
        self.0[1] += TINY * TINY;
    }
}

/// Cuts `input` into segments that begin `len` apart, and puts them through the recursions of `N`
/// filters, of which each has `P`. Any that a filter lacks do nothing.
#[inline(always)]
fn ring<S: Simd, const N: usize, const P: usize>(
    simd: S,
    input: &[f32],
    len: usize,
    filters: [Recursion; N],
    rung: [&mut [Step]; N],
) {
    let runs = rung[0].len() / 4;
    let mut segments: [&[[f32; 4]]; SEGMENTS] = [&[]; SEGMENTS];
    unrolled!(lane < SEGMENTS, { segments[lane] = &input[lane * len..].as_chunks().0[..runs] });
    let (mut poles, mut rings) = ([[[0.0; 2]; P]; N], [[Ring::at_rest(simd); P]; N]);
    for (poles, filter) in poles.iter_mut().zip(&filters) {
        poles.iter_mut().zip(filter.poles).for_each(|(to, from)| *to = *from);
    }
    let ((low, high), rung) =
        (segments.split_at(4), rung.map(|steps| &mut steps.as_chunks_mut::<4>().0[..runs]));
    for run in 0..runs {
        let mut rows = [f32x8::splat(simd, 0.0); 4];
        unrolled!(at < 4, {
            let high = f32x4::load_array_ref(simd, &high[at][run]);
            rows[at] = f32x4::load_array_ref(simd, &low[at][run]).combine(high);
        });
        let steps = transpose_halves(simd, rows);
        for filter in 0..N {
            unrolled!(at < 4, {
                let mut x = steps[at];
                for (ring, &poles) in rings[filter].iter_mut().zip(&poles[filter]) {
                    x = ring.step(poles, x);
                }
                x.store_array(&mut rung[filter][run][at]);
            });
            rings[filter].iter_mut().take(1).for_each(Ring::nudge);
        }
    }
}

/// Does [`ring`] with no more recursions than the filters have.
#[inline(always)]
fn ring_all<S: Simd, const N: usize>(
    simd: S,
    input: &[f32],
    len: usize,
    filters: [Recursion; N],
    rung: [&mut [Step]; N],
) {
    if filters.iter().all(|filter| filter.poles.len() <= 1) {
        ring::<S, N, 1>(simd, input, len, filters, rung);
    } else {
        ring::<S, N, { Recursion::MOST_POLES }>(simd, input, len, filters, rung);
    }
}

/// `N` consecutive sums of `taps`, of which the first begins with the first of `steps`.
#[inline(always)]
fn weigh<S: Simd, const N: usize>(
    simd: S,
    steps: &[Step],
    taps: &[f32],
    offset: f32,
) -> [f32x8<S>; N] {
    let mut sums = [f32x8::splat(simd, offset); N];
    for (&tap, steps) in taps.iter().zip(steps[..N + taps.len() - 1].windows(N)) {
        unrolled!(at < N, {
            sums[at] = f32x8::load_array_ref(simd, &steps[at]).mul_add(tap, sums[at]);
        });
    }
    sums
}

/// Fills some steps with sums of `taps`, `N` at a time.
#[inline(always)]
fn weigh_steps<S: Simd, const N: usize>(
    simd: S,
    steps: &[Step],
    taps: &[f32],
    output: &mut [Step],
) {
    for first in runs(output.len(), N) {
        let (sums, output) =
            (weigh::<S, N>(simd, &steps[first..], taps, 0.0), &mut output[first..][..N]);
        unrolled!(at < N, { sums[at].store_array(&mut output[at]) });
    }
}

/// Applies a filter's taps to the last steps that have been rung, and stores them as a row.
#[inline(always)]
fn finish<S: Simd>(simd: S, rung: &[Step], filter: Recursion, offset: f32, output: &mut [f32]) {
    let runs = output.len() / SEGMENTS / 8;
    let (rung, mut segments) =
        (&rung[rung.len() - 8 * runs - filter.reach()..], segments(output, runs));
    for run in 0..runs {
        if is_cramped::<S>() {
            unrolled!(half < 2, {
                let sums = weigh(simd, &rung[8 * run + 4 * half..], filter.taps, offset);
                store_half(simd, sums, &mut segments, run, half);
            });
        } else {
            store_steps(
                simd,
                weigh(simd, &rung[8 * run..], filter.taps, offset),
                &mut segments,
                run,
            );
        }
    }
}

#[inline(always)]
pub fn recur<S: Simd>(
    simd: S,
    input: &[f32],
    filter: Recursion,
    offset: f32,
    scratch: &mut [f32],
    output: &mut [f32],
) {
    let len = output.len() / SEGMENTS;
    let rung = &mut scratch.as_chunks_mut().0[..input.len() - output.len() + len];
    ring_all(simd, input, len, [filter], [rung]);
    finish(simd, rung, filter, offset, output);
}

/// Two mixers and their low-passes. An oscillator is a recursion too, which neither grows nor dies.
struct Detectors<S: Simd> {
    oscillators: [[f32x8<S>; 2]; 2],
    twice_cos: f32,
    low_passes: [Ring<S>; 2],
}

impl<S: Simd> Detectors<S> {
    /// Starts them some steps ahead of segments that begin `len` apart.
    #[inline(always)]
    fn new(simd: S, [start, step]: [Complex64; 2], early: usize, len: usize) -> Self {
        let (mut phasors, mut leap) =
            ([start * step.conj().powu(early as u32); SEGMENTS], step.powu(len as u32));
        for done in [1, 2, 4] {
            (0..done).for_each(|lane| phasors[done + lane] = phasors[lane] * leap);
            leap *= leap;
        }
        let (mut re, mut im) = ([0.0; SEGMENTS], [0.0; SEGMENTS]);
        unrolled!(lane < SEGMENTS, {
            (re[lane], im[lane]) = (phasors[lane].re as f32, phasors[lane].im as f32)
        });
        let (re, im) = (f32x8::load_array(simd, re), f32x8::load_array(simd, im));
        let (cos, sin) = (step.re as f32, step.im as f32);
        Self {
            oscillators: [[re, re.mul_add(cos, im * sin)], [im, im.mul_sub(cos, re * sin)]],
            twice_cos: 2.0 * cos,
            low_passes: [Ring::at_rest(simd); 2],
        }
    }

    #[inline(always)]
    fn step(&mut self, part: usize, chroma: &Demodulation, band: f32x8<S>) -> f32x8<S> {
        let ([now, before], [last, earlier]) = (self.oscillators[part], self.low_passes[part].0);
        self.oscillators[part] = [now.mul_sub(self.twice_cos, before), now];
        let rung = self.low_passes[part].step(chroma.low_pass, band * now);
        last.mul_add(chroma.image_weight, earlier + rung)
    }

    /// Runs the wanted detectors. The first one's output replaces the band.
    #[inline(always)]
    fn run(
        &mut self,
        simd: S,
        wanted: [bool; 2],
        chroma: &Demodulation,
        [band, second]: [&mut [Step]; 2],
    ) {
        for (band, second) in
            band.as_chunks_mut::<4>().0.iter_mut().zip(second.as_chunks_mut::<4>().0)
        {
            unrolled!(at < 4, {
                let input = f32x8::load_array_ref(simd, &band[at]);
                if wanted[0] {
                    self.step(0, chroma, input).store_array(&mut band[at]);
                }
                if wanted[1] {
                    self.step(1, chroma, input).store_array(&mut second[at]);
                }
            });
            unrolled!(part < 2, {
                if wanted[part] {
                    self.low_passes[part].nudge();
                }
            });
        }
    }
}

#[inline(always)]
pub fn decode<S: Simd>(
    simd: S,
    input: &[f32],
    luma: Option<Recursion>,
    &chroma: &Demodulation,
    scratch: &mut [f32],
    [y, u, v]: [&mut [f32]; 3],
) {
    let (len, ahead, band_pass) = (u.len() / SEGMENTS, input.len() - u.len(), chroma.band_pass);
    let (of_luma, of_chroma) =
        scratch.as_chunks_mut().0[..2 * (ahead + len)].split_at_mut(ahead + len);
    if let Some(luma) = luma.filter(|_| !is_cramped::<S>()) {
        ring_all(simd, input, len, [luma, band_pass], [of_luma, of_chroma]);
        finish(simd, of_luma, luma, 0.0, y);
    } else {
        if let Some(luma) = luma {
            ring_all(simd, input, len, [luma], [of_luma]);
            finish(simd, of_luma, luma, 0.0, y);
        }
        ring_all(simd, input, len, [band_pass], [of_chroma]);
    }

    // The detectors begin this many steps ahead of the output.
    let early = (ahead - band_pass.reach()) / 4 * 4;
    let mut detectors = Detectors::new(simd, chroma.oscillator, early, len);
    let (rung, band) =
        (&of_chroma[ahead - early - band_pass.reach()..], &mut of_luma[..early + len]);
    if is_cramped::<S>() {
        weigh_steps::<S, 4>(simd, rung, band_pass.taps, band);
        detectors.run(simd, [false, true], &chroma, [band, of_chroma]);
    } else {
        weigh_steps::<S, 8>(simd, rung, band_pass.taps, band);
    }
    detectors.run(simd, [true, !is_cramped::<S>()], &chroma, [band, of_chroma]);
    store_row(simd, &band[early..], u);
    store_row(simd, &of_chroma[early..], v);
}

#[inline(always)]
fn load<S: Simd, const N: usize>(simd: S, steps: &[Step]) -> [f32x8<S>; N] {
    let mut vectors = [f32x8::splat(simd, 0.0); N];
    unrolled!(at < N, { vectors[at] = f32x8::load_array_ref(simd, &steps[at]) });
    vectors
}

/// Stores the first of some steps as a row.
#[inline(always)]
fn store_row<S: Simd>(simd: S, steps: &[Step], output: &mut [f32]) {
    let runs = output.len() / SEGMENTS / 8;
    let (steps, mut segments) = (&steps.as_chunks::<8>().0[..runs], segments(output, runs));
    for (run, steps) in steps.iter().enumerate() {
        if is_cramped::<S>() {
            unrolled!(half < 2, {
                store_half(simd, load(simd, &steps[4 * half..]), &mut segments, run, half)
            });
        } else {
            store_steps(simd, load(simd, steps), &mut segments, run);
        }
    }
}

/// Applies a band filter to the steps of a real signal, and gives each step of both parts to `keep`.
#[inline(always)]
fn weigh_band<S: Simd>(
    simd: S,
    steps: &[Step],
    taps: &[Complex32],
    mut keep: impl FnMut(usize, [f32x8<S>; 2]),
) {
    // With more steps at a time, their sums would not stay in AVX2's registers.
    const STEPS: usize = 3;
    let reach = taps.len() - 1;
    let len = steps.len() - 2 * reach;
    for wanted in (0..len).step_by(STEPS) {
        let first = wanted.min(len - STEPS);
        let near = &steps[first..][..STEPS + 2 * reach];
        let mut re = weigh::<S, STEPS>(simd, &near[reach..], &[taps[0].re], 0.0);
        let mut im = [f32x8::splat(simd, 0.0); STEPS];
        // Two neighbouring taps share all but one of their steps on each side.
        let sides =
            near.windows(STEPS + 1).step_by(2).zip(near.windows(STEPS + 1).rev().step_by(2));
        for ([inner, outer], (early, late)) in taps[1..].as_chunks().0.iter().rev().zip(sides) {
            unrolled!(at < 2 * STEPS, {
                let (tap, side, at) = ([outer, inner][at % 2], at % 2, at / 2);
                let (a, b) = (
                    f32x8::load_array_ref(simd, &early[at + side]),
                    f32x8::load_array_ref(simd, &late[at + 1 - side]),
                );
                (re[at], im[at]) =
                    ((a + b).mul_add(tap.re, re[at]), (a - b).mul_add(tap.im, im[at]));
            });
        }
        unrolled!(at < STEPS, {
            if first + at >= wanted {
                keep(first + at, [re[at], im[at]]);
            }
        });
    }
}

#[inline(always)]
pub fn pass_band<S: Simd>(
    simd: S,
    (re, im): (&[f32], Option<&[f32]>),
    taps: &[Complex32],
    scratch: &mut [f32],
    output: [&mut [f32]; 2],
) {
    const WIRE: Recursion = Recursion { poles: &[], taps: &[1.0], delay: 0 };
    let len = output[0].len() / SEGMENTS;
    let (steps, sums) = scratch.as_chunks_mut().0.split_at_mut(len + 2 * (taps.len() - 1));
    let (real, imaginary) = sums[..2 * len].split_at_mut(len);
    ring::<S, 1, 0>(simd, re, len, [WIRE], [steps]);
    weigh_band(
        simd,
        steps,
        taps,
        #[inline(always)]
        |at, [re, im]| {
            re.store_array(&mut real[at]);
            im.store_array(&mut imaginary[at]);
        },
    );
    if let Some(im) = im {
        ring::<S, 1, 0>(simd, im, len, [WIRE], [steps]);
        weigh_band(
            simd,
            steps,
            taps,
            #[inline(always)]
            |at, [re, im]| {
                (f32x8::load_array_ref(simd, &real[at]) - im).store_array(&mut real[at]);
                (f32x8::load_array_ref(simd, &imaginary[at]) + re).store_array(&mut imaginary[at]);
            },
        );
    }
    store_row(simd, real, output[0]);
    store_row(simd, imaginary, output[1]);
}
