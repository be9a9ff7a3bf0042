//! The ripple that a display's mask gives the light along one row. It has a mean of zero.

use std::array::from_fn;

use super::fixed::{Arithmetic, Fixed};
use super::triad::Triad;
use super::{Light, Rgb, doubled, fraction, half_cosine};

/// A curved mask's waves are sampled at this many phases.
const PHASE_BITS: u32 = 9;
/// And for frequencies this far apart, in turns a pixel. At the ends of a run that is as exact.
const FREQUENCY_STEP: f64 = 1.0 / 2048.0;

/// A mask whose columns and rows are those of the pixels.
#[derive(Debug)]
pub struct Straight {
    /// For each run, each colour's two patterns along a row.
    across: Vec<[[Light; 2]; 3]>,
    /// For each row of pixels, the weights of those two.
    down: Vec<[i16; 2]>,
    less_mean: i16,
}

impl Straight {
    /// Takes two patterns along a row for each colour, and how they mix on each row. The mask has
    /// a mean of one, and stays under `range`.
    pub fn new(across: &[[Vec<f32>; 2]; 3], down: &[[f32; 2]], range: f32) -> Self {
        let heaviest = down.as_flattened().iter().fold(1e-6, |most: f32, it| most.max(it.abs()));
        let run = |pattern: &[f32], run: usize| {
            let value = |lane| pattern.get(run * Light::LEN + lane).copied().unwrap_or(0.0);
            Light(from_fn(|lane| fraction(value(lane) * heaviest / range)))
        };
        Self {
            across: (0..across[0][0].len().div_ceil(Light::LEN))
                .map(|at| across.each_ref().map(|pair| pair.each_ref().map(|it| run(it, at))))
                .collect(),
            down: down.iter().map(|pair| pair.map(|weight| fraction(weight / heaviest))).collect(),
            less_mean: fraction(-range.recip()),
        }
    }
}

#[inline(always)]
pub fn straight<F: Fixed>(on: F::Token, mask: &Straight, row: usize, ripple: &mut [Rgb]) {
    let (even, odd) = (Triad::splat(on, mask.down[row][0]), Triad::splat(on, mask.down[row][1]));
    let less_mean = Triad::splat(on, mask.less_mean);
    for (ripple, [a, b, c]) in ripple.iter_mut().zip(&mask.across) {
        Triad::<F>::load(on, [&a[0], &b[0], &c[0]])
            .scale(even)
            .wrapping_add(less_mean)
            .wrapping_add(Triad::load(on, [&a[1], &b[1], &c[1]]).scale(odd))
            .store(ripple.each_mut());
    }
}

/// A mask on curved glass: a wave along the row, and a second one that a wave down the face swings.
#[derive(Debug)]
pub struct Curved {
    /// The two waves in a run, for each frequency and each phase at the run's middle.
    runs: Vec<[Light; 2]>,
    lowest: f64,
    /// How far each colour's waves lag behind the last one's.
    lag: u32,
    /// The swing is a cosine times the first of these, and its cube times the second, both doubled.
    swing: [i16; 2],
}

/// Where a row of pixels lies on a [`Curved`] mask, in turns. Each is a polynomial in the pixel's number.
#[derive(Clone, Copy, Debug)]
pub struct Course {
    pub across: [f64; 2],
    pub down: [f64; 3],
}

/// A phase, of which 2³² is a whole turn.
#[inline(always)]
fn phase(turns: f64) -> u32 {
    (turns * 4_294_967_296.0) as i64 as u32
}

impl Curved {
    /// Takes one period of the two waves, whose sum stays under `range`, and the lowest and the
    /// highest of their frequencies. The `swing` stays under one.
    pub fn new(
        waves: &[[f32; 2]],
        [lowest, highest]: [f64; 2],
        lag: f64,
        swing: [f32; 2],
        range: f32,
    ) -> Self {
        let waves: Vec<_> = waves.iter().map(|it| it.map(|it| fraction(it / range))).collect();
        let run = |index: usize| {
            let step = lowest + (index >> PHASE_BITS) as f64 * FREQUENCY_STEP;
            let middle = ((index as u32) << (32 - PHASE_BITS)) + (1 << (31 - PHASE_BITS));
            let samples: [_; Light::LEN] = from_fn(|lane| {
                let at = middle.wrapping_add(phase(step * (lane as f64 - 7.5)));
                waves[((u64::from(at) * waves.len() as u64) >> 32) as usize]
            });
            [0, 1].map(|wave| Light(samples.map(|it| it[wave])))
        };
        let count = 1 + ((highest - lowest) / FREQUENCY_STEP).round() as usize;
        let runs = (0..count << PHASE_BITS).map(run).collect();
        Self { runs, lowest, lag: phase(lag), swing: swing.map(|it| fraction(it / 2.0)) }
    }
}

#[inline(always)]
pub fn curved<F: Fixed>(on: F::Token, mask: &Curved, course: &Course, ripple: &mut [Rgb]) {
    const LEN: f64 = Light::LEN as f64;
    let ([start, step], [low, slope, bow]) = (course.across, course.down);
    let tables = mask.runs.as_chunks::<{ 1 << PHASE_BITS }>().0;
    let nearest = ((step - mask.lowest) / FREQUENCY_STEP + 0.5) as usize;
    let runs = &tables[nearest.min(tables.len() - 1)];
    let (mut across, step) = (phase(start + 7.5 * step), phase(LEN * step));
    // The phase down the face, and what the next run adds to it.
    let (mut down, mut rise) = (phase(low), phase(LEN * (slope + LEN * bow)));
    let (bend, lanes) = (phase(2.0 * LEN * LEN * bow), F::load(on, &Light::LANES));
    let swing = [F::splat(on, mask.swing[0]), F::splat(on, mask.swing[1])];
    for ripple in ripple {
        let lagging = |colour: u32| across.wrapping_sub(mask.lag.wrapping_mul(colour));
        let [a, b, c] =
            [0, 1, 2].map(|colour| &runs[(lagging(colour) >> (32 - PHASE_BITS)) as usize]);
        let mut sum = Triad::<F>::load(on, [&a[0], &b[0], &c[0]]);
        if mask.swing != [0; 2] {
            let turn = F::splat(on, ((rise as i32).wrapping_add(1 << 20) >> 21 << 1) as i16);
            let at = lanes.wrapping_mul(turn).wrapping_add(F::splat(on, (down >> 16) as i16 | 1));
            let cos = doubled(on, half_cosine(on, at));
            let half = cos.scale(cos.scale(cos).scale(swing[1]).add(swing[0]));
            let second = Triad::load(on, [&a[1], &b[1], &c[1]]);
            sum = sum.wrapping_add(second.scale(Triad([half.add(half); 3])));
            (down, rise) = (down.wrapping_add(rise), rise.wrapping_add(bend));
        }
        sum.store(ripple.each_mut());
        across = across.wrapping_add(step);
    }
}
