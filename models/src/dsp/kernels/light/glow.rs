//! From a tube's scan lines to the light of one row of its face.

use std::array::from_fn;
use std::ops::Range;

use super::fixed::Fixed;
use super::{Light, fraction};
use crate::dsp::kernels::lanes::unrolled;
use crate::dsp::kernels::portable::{ROUNDER, max, min};

/// A part of a row, along which the scan lines are straight.
#[derive(Clone, Debug)]
pub struct Piece {
    /// Its runs, and the lines that can light it.
    pub runs: Range<usize>,
    pub lines: Range<usize>,
    /// How far down among the lines its first pixel is, and the one after its last.
    pub heights: [f32; 2],
    /// How far down the nearest line is.
    pub nearest: f32,
}

/// What lights a row of a tube's face.
#[derive(Clone, Copy, Debug)]
pub struct FaceRow<'a> {
    /// Each scan line, as three planes.
    pub lines: &'a [Light],
    /// The top and the bottom of the strip that each line lights.
    pub strips: &'a [[f32; 2]],
    /// One over the distance across which a strip's edge is blurred.
    pub sharpness: f32,
    /// How much lower each colour's lines are than their strips.
    pub lowered: [f32; 3],
    pub pieces: &'a [Piece],
    /// One over the distance from a line to the next.
    pub per_line: f32,
    /// Half the depth of the lines' first harmonic, for no light and for full light.
    pub depths: [f32; 2],
    /// How much of the first and of the second harmonic the pixels can show.
    pub visible: [f32; 2],
    /// The share of each colour's afterglow that is left from the last field.
    pub kept: [f32; 3],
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
fn shares_at([top, bottom]: [f32; 2], sharpness: f32, heights: &[f32; 8]) -> Shares {
    let step = |x: f32| {
        let x = min(max(x * sharpness, -0.5), 0.5);
        x * (1.5 - 2.0 * x * x)
    };
    let mut shares = [0; 8];
    for (share, y) in shares.iter_mut().zip(heights) {
        let bits = ((step(y - top) - step(y - bottom)) * 32_767.0 + ROUNDER).to_bits();
        *share = (bits << 16 | bits & 0xffff) as i32;
    }
    shares
}

/// The cosine of a phase, of which 65536 is a whole turn.
#[inline(always)]
fn cosine<F: Fixed>(on: F::Token, phase: F) -> F {
    // It is the sine of a triangle wave, and these are that sine's odd powers, less one.
    const SINE: [i16; 3] = [18_697, -21_076, 2382];
    let triangle =
        phase.wrapping_abs().wrapping_mul(F::splat(on, -1)).wrapping_add(F::splat(on, 1 << 14));
    let x = triangle.add(triangle).max(F::splat(on, -i16::MAX));
    let square = x.scale(x);
    let bend = square.scale(F::splat(on, SINE[2])).add(F::splat(on, SINE[1]));
    x.add(x.scale(square.scale(bend).add(F::splat(on, SINE[0])))).max(F::splat(on, -i16::MAX))
}

/// Sums the lines along a piece into three planes, and puts its place in the lines' period in a fourth.
#[inline(always)]
fn sum_lines<F: Fixed, const SLOPED: bool>(
    on: F::Token,
    row: &FaceRow,
    piece: &Piece,
    shares: &[Shares],
    planes: &mut [Light],
) {
    let (zero, lanes, runs) = (F::splat(on, 0), F::load(on, &LANES), planes.len() / 5);
    let ([left, right], per_turn) = (piece.heights, 65_536.0 * row.per_line);
    let per_pixel = ((Light::LEN * piece.runs.len()) as i32 as f32).recip();
    let (step, turn) = (
        F::splat(on, rounded(32_767.0 * per_pixel)),
        F::splat(on, rounded(per_turn * (right - left) * per_pixel)),
    );
    let mut along = lanes.wrapping_mul(step);
    let mut phase = lanes
        .wrapping_mul(turn)
        .wrapping_add(F::splat(on, rounded(per_turn * (left - piece.nearest))));
    let run_len = F::splat(on, Light::LEN as i16);
    let (step, turn) = (step.wrapping_mul(run_len), turn.wrapping_mul(run_len));

    let lines = &row.lines[3 * runs * piece.lines.start..];
    for run in piece.runs.clone() {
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

/// Gives a smooth picture the profile of Gaussian lines, which widen with their light.
#[inline(always)]
fn profile<F: Fixed, const SECOND: bool>(
    on: F::Token,
    row: &FaceRow,
    cosines: &[Light],
    plane: &mut [Light],
) {
    // The growth is the lower of two straight lines and one, which is near a square root.
    const GENTLE: [i16; 2] = [11_469, 27_300];
    // Harmonic k has the first one's depth to the power of k squared.
    let ([dark, bright], [first, second]) = (row.depths, row.visible);
    let (dark, growth) = (F::splat(on, fraction(dark)), F::splat(on, fraction(bright - dark)));
    let (first, second) = (F::splat(on, fraction(first)), F::splat(on, fraction(second)));
    for (light, cos) in plane.iter_mut().zip(cosines) {
        let (smooth, cos) = (F::load(on, light), F::load(on, cos));
        let share = smooth.add(smooth);
        let (twice, gentle) =
            (share.add(share), share.scale(F::splat(on, GENTLE[1])).add(F::splat(on, GENTLE[0])));
        let depth = twice.add(twice).min(gentle).scale(growth).add(dark);
        let mut change = depth.scale(smooth.scale(cos.scale(first)));
        if SECOND {
            let (square, half) = (depth.scale(depth), cos.scale(cos).sub(F::splat(on, 1 << 14)));
            change =
                change.add(square.scale(square).scale(smooth.scale(half.add(half).scale(second))));
        }
        smooth.add(change).add(change).store(light);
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
    let (runs, mut is_level) = (afterglow.len() / 3, row.pieces.len() == 1);
    shares.resize(row.strips.len(), [0; 8]);
    for piece in row.pieces {
        let heights = from_fn(|at| piece.heights[at / 4] - row.lowered[(at % 4).min(2)]);
        let shares = &mut shares[..piece.lines.len()];
        for (shares, &strip) in shares.iter_mut().zip(&row.strips[piece.lines.clone()]) {
            *shares = shares_at(strip, row.sharpness, &heights);
        }
        if piece.heights[0] == piece.heights[1] {
            sum_lines::<F, false>(on, row, piece, shares, light);
        } else {
            is_level = false;
            sum_lines::<F, true>(on, row, piece, shares, light);
        }
    }

    let (planes, spare) = light.split_at_mut(3 * runs);
    let (phases, cosines) = spare[..2 * runs].split_at_mut(runs);
    let weights =
        [F::splat(on, fraction(row.halo_weights[0])), F::splat(on, fraction(row.halo_weights[1]))];
    for (colour, (plane, afterglow)) in
        planes.chunks_exact_mut(runs).zip(afterglow.chunks_exact_mut(runs)).enumerate()
    {
        if row.visible[0] > 0.0 {
            let lowered = F::splat(on, rounded(-65_536.0 * row.per_line * row.lowered[colour]));
            for (cos, phase) in cosines.iter_mut().zip(&phases[..if is_level { 1 } else { runs }]) {
                cosine(on, F::load(on, phase).wrapping_add(lowered)).store(cos);
            }
            if is_level {
                let first = cosines[0];
                cosines.fill(first);
            }
            if row.visible[1] > 0.0 {
                profile::<F, true>(on, row, cosines, plane);
            } else {
                profile::<F, false>(on, row, cosines, plane);
            }
        }
        let ([upper, lower], kept) =
            (row.halo.map(|halo| &halo[colour * runs..]), F::splat(on, fraction(row.kept[colour])));
        for (((light, afterglow), upper), lower) in
            plane.iter_mut().zip(afterglow).zip(upper).zip(lower)
        {
            F::prefetch(on, std::slice::from_ref(afterglow), 3 * runs);
            // Rounding alone would leave the last steps of a slow phosphor's glow for ever.
            let lit = F::load(on, light);
            let glow = lit.add(F::load(on, afterglow).sub(lit).sub(F::splat(on, 1)).scale(kept));
            glow.store(afterglow);
            glow.add(
                F::load(on, upper).scale(weights[0]).add(F::load(on, lower).scale(weights[1])),
            )
            .store(light);
        }
    }
}
