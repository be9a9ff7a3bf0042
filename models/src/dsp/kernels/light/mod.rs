//! The work that a display does for each pixel, in 16-bit fixed point.
//!
//! That puts twice as many pixels in a vector as floats do, and in the cache. One step of light is
//! a fifth of an sRGB code at black, and less at any other level. Every path gives the same bits.
//!
//! Each kernel is several short passes over a row. In one long pass, the processor would wait on
//! each chain of steps, because it cannot see as far as the next.

mod fixed;
mod glow;
mod paint;
mod spots;

pub use self::fixed::{Fixed, scaled};
pub use self::glow::{FaceRow, Piece, Shares, glow};
pub use self::paint::{DotMask, paint};
pub use self::spots::{BLURRED_UNIT, INDEX_SHIFT, SpotTable, Spots};
use super::Rows;
use super::lanes::unrolled;

/// The linear light of a run of pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(32))]
pub struct Light(pub [i16; Light::LEN]);

impl Light {
    /// The pixels in a run.
    pub const LEN: usize = 16;
    /// The most light that a pixel can show. A run can hold twice as much.
    pub const FULL: i16 = 1 << 14;
}

/// A number from -1 to 1, as [`Fixed::scale`] takes it.
#[inline(always)]
fn fraction(share: f32) -> i16 {
    (share * 32_768.0).round_ties_even() as i16
}

#[inline(always)]
pub fn blend<F: Fixed>(on: F::Token, rows: Rows<Light>, output: &mut [Light]) {
    // Three rows at a time are all that most sizes need.
    const ROWS: usize = 3;
    for (group, weights) in rows.weights.chunks(ROWS).enumerate() {
        let mut terms = [(&rows.data[..output.len()], F::splat(on, 0)); ROWS];
        for (row, (term, &weight)) in (group * ROWS..).zip(terms.iter_mut().zip(weights)) {
            *term =
                (&rows.data[row * rows.stride..][..output.len()], F::splat(on, fraction(weight)));
        }
        for (at, out) in output.iter_mut().enumerate() {
            let mut sum = if group == 0 { F::splat(on, 0) } else { F::load(on, out) };
            unrolled!(row < ROWS, {
                sum = sum.add(F::load(on, &terms[row].0[at]).scale(terms[row].1));
            });
            sum.store(out);
        }
    }
}
