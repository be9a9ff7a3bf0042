//! The faceplate: from scan lines to pixels.
//!
//! The light at a pixel is a smooth picture, whose weights sum to the lines' density everywhere,
//! times the lines' profile as a Fourier series without the harmonics that the pixels cannot
//! hold. Nothing is left to beat with the pixel grid.

use super::Profile;
use super::bend::Bend;
use super::grid::Grid;
use super::halo::Halo;
use super::lines::Lines;
use super::mask::{Laid, Pattern};
use super::rim::{Rim, rim};
use super::yoke::Yoke;
use crate::displays::dots::{Dots, Pen};
use crate::dsp::{FaceRow, Glowing, Kernels, Knot, Light, Rgb, Ripple};

/// A shutter that lets in less of a row's light than this lets in none.
const UNSEEN: f32 = 2e-5;

/// What one thread needs to draw rows.
#[derive(Default)]
pub struct Scratch {
    glowing: Glowing,
    light: Vec<Light>,
    spare: Vec<Rgb>,
    knots: Vec<Knot>,
    /// One field's light, and how much of it is seen at the start of each run.
    alone: Vec<Rgb>,
    seen: Vec<[f32; 3]>,
}

pub struct Face {
    kernels: Kernels,
    pub yoke: Yoke,
    width: usize,
    /// The runs in a row.
    pub runs: usize,
    mask: Option<Laid>,
    dots: Dots,
    pub rim: Vec<Rim>,
    pub halo: Halo,
}

impl Face {
    pub fn new(kernels: Kernels, profile: &Profile, width: usize, height: usize) -> Self {
        let (runs, pattern) = (width.div_ceil(Light::LEN), Pattern::new(profile, width, height));
        let dots = profile.dots(pattern.excess);
        Self {
            kernels,
            yoke: Yoke::new(profile, width, height),
            width,
            runs,
            mask: pattern.lay(kernels, dots.fixed.range()),
            dots,
            rim: rim(profile, width, height),
            halo: Halo::new(kernels, Grid::new(profile, runs * Light::LEN, height)),
        }
    }

    fn bend(&self, lines: &Lines, row: usize) -> Bend {
        Bend::new(self.width, self.yoke.blur(), lines.bend(&self.yoke, row))
    }

    /// What a field gives a row.
    fn row<'a>(&self, lines: &'a Lines, bend: &Bend, knots: &'a mut Vec<Knot>) -> FaceRow<'a> {
        let piece_runs = bend.piece_runs();
        knots.resize(self.runs + 1, Knot::default());
        let knots = &mut knots[..=self.runs.div_ceil(piece_runs)];
        for (index, knot) in knots.iter_mut().enumerate() {
            knot.height = bend.height_at(index * piece_runs);
        }
        lines.row(knots, piece_runs)
    }

    /// Lets a field into the afterglow of a row.
    pub fn glow(&self, lines: &Lines, row: usize, afterglow: &mut [Rgb], scratch: &mut Scratch) {
        let row = self.row(lines, &self.bend(lines, row), &mut scratch.knots);
        self.kernels.glow(&row, &mut scratch.glowing, afterglow);
    }

    /// Adds what a shutter has seen of a field to the light of a row.
    pub fn expose(&self, lines: &Lines, row: usize, light: &mut [Rgb], scratch: &mut Scratch) {
        let (bend, Scratch { glowing, knots, alone, seen, .. }) = (self.bend(lines, row), scratch);
        seen.clear();
        seen.extend((0..=self.runs).map(|run| lines.seen_at(bend.height_at(run))));
        if seen.as_flattened().iter().all(|&share| share < UNSEEN) {
            return;
        }
        alone.resize(self.runs, Rgb::default());
        let row = FaceRow { kept: [0.0; 3], dither: [0; 3], ..self.row(lines, &bend, knots) };
        self.kernels.glow(&row, glowing, alone);
        for ((sums, alone), ends) in light.iter_mut().zip(&*alone).zip(seen.windows(2)) {
            for (colour, (Light(sums), Light(alone))) in sums.iter_mut().zip(alone).enumerate() {
                let [start, end] = [0, 1].map(|at| (32_768.0 * ends[at][colour].min(2.0)) as i32);
                let step = (end - start) / Light::LEN as i32;
                for (lane, (sum, &own)) in (0..).zip(sums.iter_mut().zip(alone)) {
                    let seen = (i32::from(own) * (start + lane * step) + (1 << 14)) >> 15;
                    *sum = sum.saturating_add(seen.min(i16::MAX.into()) as i16);
                }
            }
        }
    }

    /// Draws a row of pixels from its afterglow. If it `holds_two` fields, the last has just been let in.
    pub fn paint(
        &self,
        row: usize,
        (afterglow, holds_two): (&[Rgb], bool),
        Scratch { glowing, light, spare, .. }: &mut Scratch,
        pen: Pen,
        pixels: &mut [u8],
    ) {
        light.resize(3 * self.runs, Light::default());
        let (halo, weights) = self.halo.at(row as f32 + 0.5);
        let glows = [if holds_two { &glowing.before } else { afterglow }, afterglow];
        self.kernels.gather(glows, halo, weights, light);
        for plane in light.chunks_exact_mut(self.runs) {
            self.rim[row].shade(&mut Light::flat_mut(plane)[..self.width]);
        }
        let ripple = self.mask.as_ref().map_or(Ripple::Flat, |mask| mask.ripple(row));
        self.dots.paint(self.kernels, (light, spare), ripple, pen, pixels);
    }
}
