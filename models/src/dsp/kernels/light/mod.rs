//! The work that a display does for each pixel, in 16-bit fixed point.
//!
//! That puts twice as many pixels in a vector as floats do, and in the cache. One step of light is
//! a fifth of an sRGB code at black, and less at any other level. Every path gives the same bits.
//!
//! Each kernel is several short passes over a row. In one long pass, the processor would wait on
//! each chain of steps, because it cannot see as far as the next.

mod fixed;
mod glow;
mod grab;
mod paint;
mod ripple;
mod spots;
mod triad;

pub use self::fixed::{Arithmetic, Fixed, scaled};
pub use self::glow::{FaceRow, Glowing, Knot, Strips, gather, glow};
pub use self::grab::{Median, grab};
pub use self::paint::{DotMask, paint};
pub use self::ripple::{Curved, Ripple, Straight, swing, write_ripple};
pub use self::spots::{BLURRED_UNIT, INDEX_SHIFT, SpotTable, Spots};
use super::Rows;
use super::lanes::unrolled;

/// One colour or component of a run of pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(32))]
pub struct Light(pub [i16; Light::LEN]);

/// The same run of red, green and blue.
pub type Rgb = [Light; 3];

impl Light {
    /// The pixels in a run.
    pub const LEN: usize = 16;
    /// The most light that a pixel can show. A run can hold twice as much.
    pub const FULL: i16 = 1 << 14;
    /// One code of an eight-bit picture.
    pub const CODE: f32 = 64.0;
    /// How many samples at the end of a row `sample_light` may read, but gives no place among.
    pub const SAMPLING_MARGIN: usize = 68;
    /// The number of each pixel in a run.
    const LANES: Self = Self([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);

    /// Makes a dark row of at least `len` pixels.
    pub fn row(len: usize) -> Vec<Self> {
        vec![Self::default(); len.div_ceil(Self::LEN)]
    }

    /// The pixels of some runs.
    pub fn flat(runs: &[Self]) -> &[i16] {
        bytemuck::cast_slice(runs)
    }

    /// The pixels of some runs, for writing.
    pub fn flat_mut(runs: &mut [Self]) -> &mut [i16] {
        bytemuck::cast_slice_mut(runs)
    }
}

/// A number from -1 to 1, as [`Arithmetic::scale`] takes it.
#[inline(always)]
pub fn fraction(share: f32) -> i16 {
    (share * 32_768.0).round_ties_even() as i16
}

/// Half the cosine of an odd phase, of which 65536 is a whole turn.
#[inline(always)]
fn half_cosine<F: Arithmetic>(on: F::Token, phase: F) -> F {
    // The cosine of half the angle is a product of two parabolas, to one part in a thousand.
    let (square, one) = (phase.scale(phase), F::splat(on, i16::MAX));
    let root = one.sub(square).scale(one.sub(square.scale(F::splat(on, 7340))));
    root.scale(root).wrapping_add(F::splat(on, -(1 << 14)))
}

/// A whole cosine from half of it. It is never quite -1, whose square is no fraction.
#[inline(always)]
fn doubled<F: Arithmetic>(on: F::Token, half: F) -> F {
    half.add(half).max(F::splat(on, -i16::MAX))
}

/// Weights that sum to one, as whole numbers that sum to twice [`Light::CODE`].
#[inline(always)]
pub fn whole_weights(weights: &[f32]) -> impl Iterator<Item = i16> {
    weights.iter().scan((0.0, 0), |(sum, given), weight| {
        *sum += 2.0 * Light::CODE * weight;
        let due = (*sum + 0.5) as i16;
        Some(due - std::mem::replace(given, due))
    })
}

/// Adds `ROWS` weighted rows to `output`, or replaces it by them if they are the `FIRST`.
#[inline(always)]
fn add_rows<F: Fixed, const ROWS: usize, const FIRST: bool>(
    on: F::Token,
    rows: Rows<Light>,
    output: &mut [Light],
) {
    let mut terms = [(&rows.data[..output.len()], F::splat(on, 0)); ROWS];
    for (row, (term, &weight)) in terms.iter_mut().zip(rows.weights).enumerate() {
        *term = (&rows.data[row * rows.stride..][..output.len()], F::splat(on, fraction(weight)));
    }
    for (at, out) in output.iter_mut().enumerate() {
        let mut sum = if FIRST { F::splat(on, 0) } else { F::load(on, out) };
        unrolled!(row < ROWS, {
            sum = sum.wrapping_add(F::load(on, &terms[row].0[at]).scale(terms[row].1));
        });
        sum.store(out);
    }
}

#[inline(always)]
pub fn blend<F: Fixed>(on: F::Token, rows: Rows<Light>, output: &mut [Light]) {
    // Most sizes need no more than three rows.
    match rows.weights.len() {
        ..3 => add_rows::<F, 2, true>(on, rows, output),
        _ => add_rows::<F, 3, true>(on, rows, output),
    }
    for first in (3..rows.weights.len()).step_by(3) {
        let rest = Rows {
            data: &rows.data[first * rows.stride..],
            weights: &rows.weights[first..],
            ..rows
        };
        add_rows::<F, 3, false>(on, rest, output);
    }
}

#[inline(always)]
pub fn follow<F: Fixed>(on: F::Token, target: &[Light], fractions: [f32; 2], state: &mut [Light]) {
    let (falling, rising) =
        (F::splat(on, fraction(fractions[0])), F::splat(on, fraction(fractions[1])));
    let zero = F::splat(on, 0);
    for (target, state) in target.iter().zip(state) {
        let now = F::load(on, state);
        let gap = F::load(on, target).sub(now);
        now.add(gap.min(zero).scale(falling)).add(gap.max(zero).scale(rising)).store(state);
    }
}
