//! The path of a row of pixels among the scan lines, which curve on the glass.

use crate::dsp::Light;

/// A row is drawn in pieces, along which the lines rise or fall by at most this share of their blur.
const MAX_RISE: f32 = 0.5;
/// Along a piece they are taken to be straight, which they are to this many pixels.
const MAX_SAG: f32 = 0.017;
/// A row of more runs than this has at least two in each piece, which halves its knots.
const SHORT_ROW: usize = 40;

/// A parabola across the face, from -1 at its left to 1 at its right.
pub struct Bend {
    /// How far down it is in the middle, and what its tilt and its bow add at the right.
    terms: [f32; 3],
    runs: usize,
    per_run: f32,
    blur: f32,
}

impl Bend {
    pub fn new(width: usize, blur: f32, terms: [f32; 3]) -> Self {
        Self {
            terms,
            runs: width.div_ceil(Light::LEN),
            per_run: 2.0 * Light::LEN as f32 / width as f32,
            blur,
        }
    }

    fn across(&self, run: usize) -> f32 {
        (run as i32 as f32 + 0.5 / Light::LEN as f32) * self.per_run - 1.0
    }

    /// How far down among the lines the first pixel of a run is.
    pub fn height_at(&self, run: usize) -> f32 {
        let ([y, tilt, bow], across) = (self.terms, self.across(run));
        y + across * (tilt + across * bow)
    }

    /// The runs in each piece, by the steepest place.
    pub fn piece_runs(&self) -> usize {
        let ([_, tilt, bow], rise) = (self.terms.map(f32::abs), MAX_RISE * self.blur);
        let len = (2.0 * (MAX_SAG / bow).sqrt()).min(rise / (tilt + 2.0 * bow));
        ((len / self.per_run) as usize).max(1 + usize::from(self.runs > SHORT_ROW)).min(self.runs)
    }
}
