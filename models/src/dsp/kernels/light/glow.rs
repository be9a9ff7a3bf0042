//! From a tube's scan lines to the light of one row of its face.

use std::array::from_fn;

use super::fixed::{Arithmetic, Fixed};
use super::triad::{Triad, across, across_mut};
use super::{Light, fraction};
use crate::dsp::kernels::lanes::unrolled;
use crate::dsp::kernels::portable::{ROUNDER, max, min};

/// Where a piece of a row begins. Along a piece, the scan lines are straight.
#[derive(Clone, Copy, Debug, Default)]
pub struct Knot {
    /// How far down among the lines it is, and how far down the nearest of them is.
    pub height: f32,
    pub nearest: f32,
    /// The first of the lines that can light the piece.
    pub first_line: usize,
}

/// What lights a row of a tube's face.
#[derive(Clone, Copy, Debug)]
pub struct FaceRow<'a> {
    /// Each scan line, as three planes.
    pub lines: &'a [Light],
    /// The top and the bottom of the strip that each line lights, and its gain.
    pub strips: &'a [[f32; 3]],
    /// One over the distance across which a strip's edge is blurred.
    pub sharpness: f32,
    /// How much lower each colour's lines are than their strips.
    pub lowered: [f32; 3],
    /// The pieces, and the end of the last. All have as many runs and as many lines, so that the
    /// processor foresees every loop.
    pub knots: &'a [Knot],
    pub piece_runs: usize,
    pub piece_lines: usize,
    /// One over the distance from a line to the next.
    pub per_line: f32,
    /// Half the depth of the lines' first harmonic, for no light and for full light.
    pub depths: [f32; 2],
    /// How much of the first and of the second harmonic the pixels can show.
    pub visible: [f32; 2],
    /// The share of each colour's afterglow that is left from the last field.
    pub kept: [f32; 3],
    /// What each colour's fading is given before it is rounded. This changes with every field, since
    /// rounding alone would leave the last steps of a slow phosphor's glow for ever.
    pub dither: [i16; 3],
    /// Two rows of scattered light, as three planes each, and their weights.
    pub halo: [&'a [Light]; 2],
    pub halo_weights: [f32; 2],
}

/// One line's share of each colour at a piece's first pixel, and from the fifth on at its last.
/// Each is a fraction, twice over, for [`Fixed::splat_pair`].
pub type Shares = [i32; 8];

const LANES: Light = Light([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);

/// The low 16 bits of the nearest whole number.
#[inline(always)]
fn rounded(x: f32) -> i16 {
    (x + ROUNDER).to_bits() as i16
}

/// How much of a strip's light falls at each of some heights.
#[inline(always)]
fn shares_at([top, bottom, gain]: [f32; 3], sharpness: f32, heights: &[f32; 8]) -> Shares {
    let step = |x: f32| {
        let x = min(max(x * sharpness, -0.5), 0.5);
        x * (1.5 - 2.0 * x * x)
    };
    let mut shares = [0; 8];
    for (share, y) in shares.iter_mut().zip(heights) {
        let bits = (min((step(y - top) - step(y - bottom)) * (gain * 32_767.0), 32_767.0)
            + ROUNDER)
            .to_bits();
        *share = (bits << 16 | bits & 0xffff) as i32;
    }
    shares
}

/// The cosine of a phase, of which 65536 is a whole turn.
#[inline(always)]
fn cosine<F: Arithmetic>(on: F::Token, phase: F) -> F {
    // It is the sine of a triangle wave, and these are that sine's odd powers, less one.
    const SINE: [i16; 3] = [18_697, -21_076, 2382];
    let triangle =
        phase.wrapping_abs().wrapping_mul(F::splat(on, -1)).wrapping_add(F::splat(on, 1 << 14));
    let x = triangle.add(triangle).max(F::splat(on, -i16::MAX));
    let square = x.scale(x);
    let bend = square.scale(F::splat(on, SINE[2])).wrapping_add(F::splat(on, SINE[1]));
    x.add(x.scale(square.scale(bend).wrapping_add(F::splat(on, SINE[0]))))
        .max(F::splat(on, -i16::MAX))
}

/// Sums the lines into three planes, and puts each pixel's place in their period in a fourth.
/// `LINES` is the number that light each piece, or zero for any.
#[inline(always)]
fn sum_lines<F: Fixed, const SLOPED: bool, const LINES: usize>(
    on: F::Token,
    row: &FaceRow,
    shares: &[Shares],
    planes: &mut [Light],
) {
    let (zero, lanes, runs) = (F::splat(on, 0), F::load(on, &LANES), planes.len() / 4);
    let (count, per_turn) =
        (if LINES == 0 { row.piece_lines } else { LINES }, 65_536.0 * row.per_line);
    let (per_pixel, run_len) =
        (((Light::LEN * row.piece_runs) as i32 as f32).recip(), F::splat(on, Light::LEN as i16));
    let step = F::splat(on, rounded(32_767.0 * per_pixel));
    let (first_along, step) = (lanes.wrapping_mul(step), step.wrapping_mul(run_len));

    for (piece, ends) in row.knots.windows(2).enumerate() {
        let (left, shares) = (ends[0], &shares[piece * count..][..count]);
        let turn = F::splat(on, rounded(per_turn * per_pixel * (ends[1].height - left.height)));
        let start = F::splat(on, rounded(per_turn * (left.height - left.nearest)));
        let (mut along, mut phase) = (first_along, lanes.wrapping_mul(turn).wrapping_add(start));
        let (lines, turn) = (&row.lines[3 * runs * left.first_line..], turn.wrapping_mul(run_len));
        for run in piece * row.piece_runs..runs.min((piece + 1) * row.piece_runs) {
            let mut sums = [[zero; 2]; 3];
            for (line, shares) in shares.iter().enumerate() {
                let line = &lines[3 * runs * line + run..][..=2 * runs];
                unrolled!(colour < 3, {
                    let (light, [at_start, at_end]) =
                        (F::load(on, &line[colour * runs]), &mut sums[colour]);
                    *at_start = at_start.add(light.scale(F::splat_pair(on, shares[colour])));
                    if SLOPED {
                        *at_end = at_end.add(light.scale(F::splat_pair(on, shares[4 + colour])));
                    }
                });
            }
            let planes = &mut planes[run..][..=3 * runs];
            unrolled!(colour < 3, {
                let [at_start, at_end] = sums[colour];
                let sum =
                    if SLOPED { at_start.add(at_end.sub(at_start).scale(along)) } else { at_start };
                sum.store(&mut planes[colour * runs]);
            });
            phase.store(&mut planes[3 * runs]);
            (along, phase) = (along.add(step), phase.wrapping_add(turn));
        }
    }
}

/// Gives a smooth picture the profile of Gaussian lines, which widen with their light.
#[inline(always)]
fn profile<F: Arithmetic, const SECOND: bool>(
    on: F::Token,
    terms: [i16; 4],
    smooth: F,
    cos: F,
) -> F {
    // The growth is the lower of two straight lines and one, which is near a square root.
    const GENTLE: [i16; 2] = [11_469, 27_300];
    // Harmonic k has the first one's depth to the power of k squared.
    let ([dark, growth, first, second], share) = (terms, smooth.add(smooth));
    let (twice, gentle) =
        (share.add(share), share.scale(F::splat(on, GENTLE[1])).add(F::splat(on, GENTLE[0])));
    let depth =
        twice.add(twice).min(gentle).scale(F::splat(on, growth)).wrapping_add(F::splat(on, dark));
    let mut change = depth.scale(smooth.scale(cos.scale(F::splat(on, first))));
    if SECOND {
        let (square, half) =
            (depth.scale(depth), cos.scale(cos).wrapping_add(F::splat(on, -(1 << 14))));
        let harmonic = smooth.scale(half.add(half).scale(F::splat(on, second)));
        change = change.wrapping_add(square.scale(square).scale(harmonic));
    }
    smooth.add(change).add(change)
}

/// Does [`profile`] along a row, whose `cosines` are one for each colour if it is `LEVEL`.
#[inline(always)]
fn profile_row<F: Fixed, const SECOND: bool, const LEVEL: bool>(
    on: F::Token,
    row: &FaceRow,
    cosines: &[Light],
    planes: &mut [Light],
) {
    let ([dark, bright], [first, second]) = (row.depths, row.visible);
    let terms = [fraction(dark), fraction(bright - dark), fraction(first), fraction(second)];
    let level = Triad::<F>::load(on, across(cosines).next().expect("a row has a run"));
    for ([red, green, blue], cos) in across_mut(planes).zip(across(cosines)) {
        let (smooth, cos) =
            (Triad::load(on, [red, green, blue]), if LEVEL { level } else { Triad::load(on, cos) });
        profile::<_, SECOND>(on, terms, smooth, cos).store([red, green, blue]);
    }
}

#[inline(always)]
pub fn glow<F: Fixed>(
    on: F::Token,
    row: &FaceRow,
    shares: &mut Vec<Shares>,
    afterglow: &mut [Light],
    light: &mut [Light],
) {
    let (runs, count) = (afterglow.len() / 3, row.piece_lines);
    let is_level = matches!(row.knots, [left, right] if left.height == right.height);
    shares.resize(shares.len().max(count * row.knots.len()), [0; 8]);
    // If the compiler sees that two lanes are alike, it takes the vector apart.
    let lowered: [f32; 8] = std::hint::black_box(from_fn(|at| row.lowered[(at % 4).min(2)]));
    for (piece, ends) in row.knots.windows(2).enumerate() {
        let heights = from_fn(|at| ends[at / 4].height - lowered[at]);
        let strips = &row.strips[ends[0].first_line..][..count];
        for (shares, &strip) in shares[piece * count..].iter_mut().zip(strips) {
            *shares = shares_at(strip, row.sharpness, &heights);
        }
    }
    let (light, cosines) = light[..7 * runs].split_at_mut(4 * runs);
    match (is_level, count) {
        (true, 2) => sum_lines::<F, false, 2>(on, row, shares, light),
        (true, _) => sum_lines::<F, false, 0>(on, row, shares, light),
        (false, 3) => sum_lines::<F, true, 3>(on, row, shares, light),
        (false, _) => sum_lines::<F, true, 0>(on, row, shares, light),
    }

    let (planes, phases) = light.split_at_mut(3 * runs);
    if row.visible[0] > 0.0 {
        let lowered = Triad::of(on, row.lowered.map(|y| rounded(-65_536.0 * row.per_line * y)));
        for (cos, phase) in across_mut(cosines).zip(&phases[..if is_level { 1 } else { runs }]) {
            cosine(on, Triad([F::load(on, phase); 3]).wrapping_add(lowered)).store(cos);
        }
        match (row.visible[1] > 0.0, is_level) {
            (true, true) => profile_row::<F, true, true>(on, row, cosines, planes),
            (true, false) => profile_row::<F, true, false>(on, row, cosines, planes),
            (false, true) => profile_row::<F, false, true>(on, row, cosines, planes),
            (false, false) => profile_row::<F, false, false>(on, row, cosines, planes),
        }
    }

    let weights =
        [F::splat(on, fraction(row.halo_weights[0])), F::splat(on, fraction(row.halo_weights[1]))];
    for (colour, (plane, afterglow)) in
        planes.chunks_exact_mut(runs).zip(afterglow.chunks_exact_mut(runs)).enumerate()
    {
        let [upper, lower] = row.halo.map(|halo| &halo[colour * runs..]);
        let (lost, dither) =
            (F::splat(on, fraction(row.kept[colour] - 1.0)), F::splat(on, row.dither[colour]));
        for (((light, afterglow), upper), lower) in
            plane.iter_mut().zip(afterglow).zip(upper).zip(lower)
        {
            F::prefetch(on, std::slice::from_ref(afterglow), 3 * runs);
            let held = F::load(on, afterglow);
            let glow = held.add(held.sub(F::load(on, light)).add(dither).scale(lost));
            glow.store(afterglow);
            glow.add(
                F::load(on, upper)
                    .scale(weights[0])
                    .wrapping_add(F::load(on, lower).scale(weights[1])),
            )
            .store(light);
        }
    }
}
