//! The ripple that a display's mask gives the light along one row. It has a mean of zero.

use std::array::from_fn;

use super::fixed::{Arithmetic, Fixed};
use super::triad::Triad;
use super::{Light, Rgb, doubled, fraction, half_cosine};

const LEN: f64 = Light::LEN as f64;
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
pub fn swing<F: Fixed>(
    on: F::Token,
    mask: &Curved,
    [low, slope, bow]: [f64; 3],
    swings: &mut [Light],
) {
    // The phase, and what the next run adds to it.
    let (mut down, mut rise) = (phase(low), phase(LEN * (slope + LEN * bow)));
    let (bend, lanes) = (phase(2.0 * LEN * LEN * bow), F::load(on, &Light::LANES));
    let terms = [F::splat(on, mask.swing[0]), F::splat(on, mask.swing[1])];
    for swing in swings {
        let turn = F::splat(on, ((rise as i32).wrapping_add(1 << 20) >> 21 << 1) as i16);
        let at = lanes.wrapping_mul(turn).wrapping_add(F::splat(on, (down >> 16) as i16 | 1));
        let cos = doubled(on, half_cosine(on, at));
        let half = cos.scale(cos.scale(cos).scale(terms[1]).add(terms[0]));
        half.add(half).store(swing);
        (down, rise) = (down.wrapping_add(rise), rise.wrapping_add(bend));
    }
}

/// A mask along one row of pixels.
#[derive(Clone, Copy, Debug)]
pub enum Ripple<'a> {
    Flat,
    /// With the row's number.
    Straight(&'a Straight, usize),
    /// With the turns at the first pixel and to each next one, and with each run's swing if it has any.
    Curved(&'a Curved, [f64; 2], &'a [Light]),
}

impl Ripple<'_> {
    /// Gives `work` each of some runs with its ripple.
    #[inline(always)]
    pub(super) fn along<F: Fixed, T>(
        self,
        on: F::Token,
        runs: impl Iterator<Item = T>,
        mut work: impl FnMut(T, Triad<F>),
    ) {
        match self {
            Self::Flat => {
                for run in runs {
                    work(run, Triad::splat(on, 0));
                }
            }
            Self::Straight(mask, row) => {
                let ([even, odd], less_mean) = (mask.down[row], Triad::splat(on, mask.less_mean));
                let (even, odd) = (Triad::splat(on, even), Triad::splat(on, odd));
                for (run, [a, b, c]) in runs.zip(&mask.across) {
                    let first = Triad::<F>::load(on, [&a[0], &b[0], &c[0]]).scale(even);
                    let second = Triad::load(on, [&a[1], &b[1], &c[1]]).scale(odd);
                    work(run, first.wrapping_add(less_mean).wrapping_add(second));
                }
            }
            Self::Curved(mask, [start, step], swings) => {
                let tables = mask.runs.as_chunks::<{ 1 << PHASE_BITS }>().0;
                let nearest = ((step - mask.lowest) / FREQUENCY_STEP + 0.5) as usize;
                let table = &tables[nearest.min(tables.len() - 1)];
                let (mut across, step) = (phase(start + 7.5 * step), phase(LEN * step));
                for (at, run) in runs.enumerate() {
                    let lagging = |colour: u32| across.wrapping_sub(mask.lag.wrapping_mul(colour));
                    let [a, b, c] = [0, 1, 2]
                        .map(|colour| &table[(lagging(colour) >> (32 - PHASE_BITS)) as usize]);
                    let mut sum = Triad::<F>::load(on, [&a[0], &b[0], &c[0]]);
                    if let Some(swing) = swings.get(at) {
                        let second = Triad::load(on, [&a[1], &b[1], &c[1]]);
                        sum = sum.wrapping_add(second.scale(Triad([F::load(on, swing); 3])));
                    }
                    work(run, sum);
                    across = across.wrapping_add(step);
                }
            }
        }
    }
}

#[inline(always)]
pub fn write_ripple<F: Fixed>(on: F::Token, ripple: Ripple, output: &mut [Rgb]) {
    ripple.along::<F, _>(
        on,
        output.iter_mut(),
        #[inline(always)]
        |run, ripple| ripple.store(run.each_mut()),
    );
}
