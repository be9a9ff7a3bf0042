//! How the dots of a panel lie among the pixels of a picture.
//!
//! The light at a pixel is a smooth picture times the mask of the dots' apertures. The
//! picture's weights sum to one everywhere, and the mask is a Fourier series without the
//! harmonics that the pixels cannot hold. Nothing is left to beat with the pixel grid.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use super::Profile;
use crate::displays::dots::Dots;
use crate::displays::{Size, fit};
use crate::dsp::{Weights, smooth_step};
use crate::panel_video::{DELTA_DOTS, Screen};

/// No harmonic of the mask above this, in cycles a pixel, is drawn.
const CUTOFF: f64 = 0.33;
/// The width of a pixel's own blur, in pixels.
const PIXEL_BLUR: f64 = 1.8;
/// The share of the mask's peaks that the exposure leaves room for. Brighter dots spread their
/// light instead of clipping, as they do in a photograph.
const HEADROOM: f32 = 0.25;

/// How much of a pattern is drawn, by its cycles a pixel.
fn visibility(cycles: f64) -> f64 {
    (-(cycles / 0.2).powi(2)).exp() * smooth_step((CUTOFF - cycles) / 0.08 - 0.5)
}

/// Evenly spaced cells along one axis. Lengths are in pixels.
#[derive(Clone, Copy)]
struct Lattice {
    pitch: f64,
    /// The centre of the first cell.
    origin: f64,
}

impl Lattice {
    /// What a pixel takes from each of `count` cells. The cells blend as `crispness` falls.
    fn weights(self, pixel: usize, count: usize, crispness: f64) -> Weights {
        let blur = (PIXEL_BLUR / self.pitch).max(1.3 * (1.0 - crispness));
        let centre = (pixel as f64 + 0.5 - self.origin) / self.pitch;
        Weights::around(centre, 0.5 + blur / 2.0, count, |d| {
            smooth_step((d + 0.5) / blur) - smooth_step((d - 0.5) / blur)
        })
    }

    /// The mask at a pixel, with a mean of one, where each cell is open for `aperture` of the pitch.
    fn mask(self, pixel: usize, aperture: f64) -> f32 {
        let phase = TAU * (pixel as f64 + 0.5 - self.origin) / self.pitch;
        let harmonics = (1..=(CUTOFF * self.pitch) as usize).map(|k| {
            let (k, x) = (k as f64, PI * k as f64 * aperture);
            2.0 * x.sin() / x * visibility(k / self.pitch) * (k * phase).cos()
        });
        (1.0 + harmonics.sum::<f64>()) as f32
    }
}

pub struct Layout {
    pub canvas_size: Size,
    /// The part of the canvas that the glass covers.
    pub columns: Range<usize>,
    pub rows: Range<usize>,
    /// For each dot of a triad, on even and on odd rows: what each pixel takes from the triads, and its mask.
    pub across: [[Vec<Weights>; 2]; 3],
    pub masks: [[Vec<f32>; 2]; 3],
    /// For each row of pixels: what it takes from the panel's rows, with the exposure, and from those two masks.
    pub down: Vec<Weights>,
    pub masks_down: Vec<[f32; 2]>,
    pub dots: Dots,
}

impl Layout {
    pub fn new(profile: &Profile, screen: Screen, canvas_size: Size) -> Self {
        let aspect = f64::from(screen.aspect.0) / f64::from(screen.aspect.1);
        let (columns, rows) = fit(canvas_size, aspect);
        let (dot_pitch, row_pitch) =
            (columns.len() as f64 / screen.columns as f64, rows.len() as f64 / screen.rows as f64);
        let crispness = visibility(1.0 / (3.0 * dot_pitch));

        let lattices = [0.0, 1.0, 2.0].map(|dot| {
            [-0.5, 0.5].map(|side| Lattice {
                pitch: 3.0 * dot_pitch,
                origin: (dot + 0.5 + side * DELTA_DOTS) * dot_pitch,
            })
        });
        let across = [0, 1, 2].map(|dot| {
            let count = (screen.columns - dot).div_ceil(3);
            lattices[dot].map(|lattice| {
                (0..columns.len()).map(|x| lattice.weights(x, count, crispness)).collect()
            })
        });
        let masks = lattices.map(|pair| {
            pair.map(|lattice| {
                (0..columns.len())
                    .map(|x| lattice.mask(x, profile.aperture[0] / 3.0))
                    .collect::<Vec<_>>()
            })
        });

        let all_rows = Lattice { pitch: row_pitch, origin: row_pitch / 2.0 };
        let alternate_rows =
            [0.5, 1.5].map(|row| Lattice { pitch: 2.0 * row_pitch, origin: row * row_pitch });
        let mask_at =
            |y| alternate_rows.map(|lattice| lattice.mask(y, profile.aperture[1] / 2.0) / 2.0);
        let masks_down: Vec<_> = (0..rows.len()).map(mask_at).collect();

        // The mask is highest in the middle of a dot.
        let centred = |pitch: f64, shift: f64, aperture: f64| {
            Lattice { pitch, origin: 0.5 + shift * pitch }.mask(0, aperture)
        };
        let peak: f32 = [0.0, 0.5]
            .map(|shift| {
                centred(3.0 * dot_pitch, shift, profile.aperture[0] / 3.0)
                    * centred(2.0 * row_pitch, shift, profile.aperture[1] / 2.0)
                    / 2.0
            })
            .iter()
            .sum();
        let exposure = 1.0 / (1.0 + HEADROOM * (peak - 1.0).max(0.0));
        let exposed = |y| {
            let mut weights = all_rows.weights(y, screen.rows, crispness);
            weights.values.iter_mut().for_each(|weight| *weight *= exposure);
            weights
        };
        let down = (0..rows.len()).map(exposed).collect();

        let dots = Dots::new(profile.dot_colours(), peak - 1.0, exposure);
        Self { canvas_size, columns, rows, across, masks, down, masks_down, dots }
    }
}
