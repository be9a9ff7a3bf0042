//! Recursive filters, and long ones, which work across the segments of a row.
//!
//! Each output of a recursion waits for the last one, so neighbouring samples cannot share a
//! vector. A row is cut into [`SEGMENTS`] instead, with one in each lane. Each starts from rest a
//! little early, and has settled by its own first sample. A *step* is one sample of every segment.
//! A long filter gains from that layout too, since none of its loads then straddles a cache line.

use fearless_simd::{f32x4, f32x8, prelude::*};
use num_complex::Complex32;

use crate::dsp::kernels::lanes::{transpose_halves, unrolled};
use crate::dsp::kernels::{Demodulation, Recursion, SEGMENTS, TINY};

type Step = [f32; SEGMENTS];
/// Each segment of a row, in runs of four samples.
type Segments<'a> = [&'a mut [[f32; 4]]; SEGMENTS];

#[inline(always)]
fn segments(row: &mut [f32], runs: usize) -> Segments<'_> {
    let mut parts = row.as_chunks_mut().0.chunks_exact_mut(runs);
    std::array::from_fn(|_| &mut parts.next().expect("the row is whole blocks")[..runs])
}

/// Stores four steps as one run of each segment.
#[inline(always)]
fn store_steps<S: Simd>(simd: S, steps: [f32x8<S>; 4], segments: &mut Segments, run: usize) {
    let runs = transpose_halves(simd, steps);
    unrolled!(at < 4, {
        let (low, high) = runs[at].split();
        low.store_array(&mut segments[at][run]);
        high.store_array(&mut segments[at + 4][run]);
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
    let segments: [&[[f32; 4]]; SEGMENTS] =
        std::array::from_fn(|lane| &input[lane * len..].as_chunks().0[..runs]);
    let poles: [[[f32; 2]; P]; N] = filters
        .map(|filter| std::array::from_fn(|at| filter.poles.get(at).copied().unwrap_or_default()));
    let (rung, mut rings) = (
        rung.map(|steps| &mut steps.as_chunks_mut::<4>().0[..runs]),
        [[Ring::at_rest(simd); P]; N],
    );
    for run in 0..runs {
        let mut rows = [f32x8::splat(simd, 0.0); 4];
        unrolled!(at < 4, {
            let high = f32x4::load_array_ref(simd, &segments[at + 4][run]);
            rows[at] = f32x4::load_array_ref(simd, &segments[at][run]).combine(high);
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

/// Applies a filter's taps to the last steps that have been rung, and stores them as a row.
#[inline(always)]
fn finish<S: Simd>(simd: S, rung: &[Step], filter: Recursion, offset: f32, output: &mut [f32]) {
    let pairs = output.len() / SEGMENTS / 8;
    let (rung, mut segments) =
        (&rung[rung.len() - 8 * pairs - filter.reach()..], segments(output, 2 * pairs));
    for pair in 0..pairs {
        let [a, b, c, d, e, f, g, h] = weigh(simd, &rung[8 * pair..], filter.taps, offset);
        store_steps(simd, [a, b, c, d], &mut segments, 2 * pair);
        store_steps(simd, [e, f, g, h], &mut segments, 2 * pair + 1);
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

/// One mixer and its low-pass. The oscillator is a recursion too, which neither grows nor dies.
#[derive(Clone, Copy)]
struct Detector<S: Simd> {
    oscillator: [f32x8<S>; 2],
    low_pass: Ring<S>,
}

impl<S: Simd> Detector<S> {
    #[inline(always)]
    fn run(
        &mut self,
        chroma: &Demodulation,
        twice_cos: f32,
        mut steps: [f32x8<S>; 4],
    ) -> [f32x8<S>; 4] {
        unrolled!(at < 4, {
            let ([now, before], [last, earlier]) = (self.oscillator, self.low_pass.0);
            self.oscillator = [now.mul_sub(twice_cos, before), now];
            let rung = self.low_pass.step(chroma.low_pass, steps[at] * now);
            steps[at] = last.mul_add(chroma.image_weight, earlier) + rung;
        });
        self.low_pass.nudge();
        steps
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
    if let Some(luma) = luma {
        ring_all(simd, input, len, [luma, band_pass], [of_luma, of_chroma]);
        finish(simd, of_luma, luma, 0.0, y);
    } else {
        ring_all(simd, input, len, [band_pass], [of_chroma]);
    }

    // The detectors begin this many runs ahead of the output.
    let (early, [start, step]) = ((ahead - band_pass.reach()) / 4, chroma.oscillator);
    let (mut phasor, leap) = (start * step.conj().powu(4 * early as u32), step.powu(len as u32));
    let phasors: [_; SEGMENTS] = std::array::from_fn(|_| {
        let now = phasor;
        phasor *= leap;
        [now, now * step.conj()]
    });
    let parts: [[Step; 2]; 2] = [
        [0, 1].map(|age| phasors.map(|pair| pair[age].re as f32)),
        [0, 1].map(|age| phasors.map(|pair| pair[age].im as f32)),
    ];
    let mut detectors =
        [Detector { oscillator: Ring::at_rest(simd).0, low_pass: Ring::at_rest(simd) }; 2];
    for (detector, [now, before]) in detectors.iter_mut().zip(&parts) {
        detector.oscillator =
            [f32x8::load_array_ref(simd, now), f32x8::load_array_ref(simd, before)];
    }
    let (rung, twice_cos) =
        (&of_chroma[ahead - 4 * early - band_pass.reach()..], 2.0 * step.re as f32);
    for run in 0..early {
        let band = weigh(simd, &rung[4 * run..], band_pass.taps, 0.0);
        unrolled!(part < 2, {
            detectors[part].run(&chroma, twice_cos, band);
        });
    }
    let mut outputs = [segments(u, len / 4), segments(v, len / 4)];
    for run in 0..len / 4 {
        let band = weigh(simd, &rung[4 * (early + run)..], band_pass.taps, 0.0);
        unrolled!(part < 2, {
            store_steps(
                simd,
                detectors[part].run(&chroma, twice_cos, band),
                &mut outputs[part],
                run,
            );
        });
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
        for (tap, (early, late)) in
            taps[1..].iter().rev().zip(near.windows(STEPS).zip(near.windows(STEPS).rev()))
        {
            unrolled!(at < STEPS, {
                let (a, b) = (
                    f32x8::load_array_ref(simd, &early[at]),
                    f32x8::load_array_ref(simd, &late[at]),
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
    for (sums, output) in [real, imaginary].into_iter().zip(output) {
        finish(simd, sums, WIRE, 0.0, output);
    }
}
