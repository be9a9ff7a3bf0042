//! The phosphor pattern, and the edge of the glass.
//!
//! A pattern that the pixels can show is given a whole number of them, so it cannot beat with
//! their grid. Every row of it passes the same light, so it cannot beat with the scan lines.

use super::Profile;
use super::profile::Mask;
use crate::dsp::Light;

/// A triad needs this many pixels to be drawn at all.
const FINEST_TRIAD: f32 = 2.6;
/// The share of a triad's width that one colour's phosphor takes. Assumed.
const STRIPE_SHARE: f32 = 0.29;
/// A slot's length against the triad's width, and the share of it that is open. Assumed.
const SLOT: (f32, f32) = (1.25, 0.78);
/// A dot's width against the triad's, and two rows of dots against that. Derived: hexagons.
const DOT: (f32, f32) = (0.3, 0.577);

/// The mean over a pixel of a pattern that is open for a share of each period about `centre`.
fn open_share(pixel: usize, period: f32, centre: f32, share: f32) -> f32 {
    let opened = |x: f32| {
        let turns = (x - centre) / period + share / 2.0;
        turns.floor() * share + (turns - turns.floor()).min(share)
    };
    let pixel = pixel as f32 % period;
    (opened(pixel + 1.0) - opened(pixel)) * period
}

/// Two patterns along a row for each colour, and how they mix on each row. Each has a mean of one.
pub struct Pattern {
    pub across: [[Vec<f32>; 2]; 3],
    pub down: Vec<[f32; 2]>,
    /// How far its highest value lies above one.
    pub excess: f32,
}

impl Pattern {
    pub fn new(profile: &Profile, width: usize, height: usize) -> Self {
        let true_pitch = width as f32 / profile.triads;
        let (pitch, depth) = (
            true_pitch.round().max(3.0),
            if true_pitch < FINEST_TRIAD { 0.0 } else { profile.mask_depth },
        );
        let across = [0.5, 1.5, 2.5].map(|stripe| {
            [0.0, 1.0].map(|part| {
                let (period, shift, share) = match profile.mask {
                    Mask::Grille => (pitch, 0.0, STRIPE_SHARE),
                    Mask::Slot => (2.0 * pitch, part * pitch, STRIPE_SHARE / 2.0),
                    Mask::Dot => (pitch, part * pitch / 2.0, DOT.0),
                };
                let open = |x| open_share(x, period, stripe * pitch / 3.0 + shift, share) / share;
                (0..width).map(|x| 1.0 + depth * (open(x) - 1.0)).collect::<Vec<_>>()
            })
        });
        let (length, share) = if profile.mask == Mask::Slot { SLOT } else { (DOT.1, 0.5) };
        let period = 2.0 * (length * pitch / 2.0).round().max(1.0);
        let down: Vec<_> = (0..height)
            .map(|y| {
                let [first, second] = [0.0, 0.5]
                    .map(|part| open_share(y, period, (part + share / 2.0) * period, share));
                [first, second].map(|open| open / (first + second))
            })
            .collect();
        let most = down.iter().map(|weights| weights[0].max(weights[1])).fold(0.5, f32::max);
        let peaks = across
            .iter()
            .flat_map(|[a, b]| a.iter().zip(b))
            .map(|(a, b)| most * a.max(*b) + (1.0 - most) * a.min(*b));
        Self { excess: (peaks.fold(1.0, f32::max) - 1.0).max(1e-6), across, down }
    }
}

/// For each row, how much of each pixel is on the glass, from the left up to the first whole one.
pub fn rim(profile: &Profile, width: usize, height: usize) -> Vec<Rim> {
    let [half_width, half_height] = [width, height].map(|side| side as f32 / 2.0);
    let radius = profile.corner_radius * height as f32;
    let covered = |x: usize, y: usize| {
        let (x, y) = ((x as f32 + 0.5) / half_width - 1.0, (y as f32 + 0.5) / half_height - 1.0);
        let past = [
            half_width * (x.abs() * (1.0 + profile.curvature[0] * y * y) - 1.0) + radius,
            half_height * (y.abs() * (1.0 + profile.curvature[1] * x * x) - 1.0) + radius,
        ];
        let outside =
            past[0].max(0.0).hypot(past[1].max(0.0)) + past[0].max(past[1]).min(0.0) - radius;
        (0.5 - outside).clamp(0.0, 1.0)
    };
    let row = |y| {
        let shares = (0..width / 2).map(move |x| covered(x, y)).take_while(|&share| share < 0.999);
        let dark = shares.clone().take_while(|&share| share == 0.0).count();
        Rim {
            dark,
            shares: shares.skip(dark).map(|share| (share * 256.0).round() as i16).collect(),
        }
    };
    (0..height).map(row).collect()
}

/// Both ends of a row of pixels, where the glass ends.
pub struct Rim {
    /// How many pixels lie beyond it, and the 256ths of each of the next that lie on it.
    dark: usize,
    shares: Vec<i16>,
}

impl Rim {
    /// Gives the pixels at both ends of a row an alpha, which is the share of each on the glass.
    pub fn cut(&self, row: &mut [[u8; 4]]) {
        let shares = std::iter::repeat_n(0, self.dark).chain(self.shares.iter().copied());
        for (x, share) in shares.enumerate() {
            let alpha = share.min(255) as u8;
            (row[x][3], row[row.len() - 1 - x][3]) = (alpha, alpha);
        }
    }

    pub fn shade(&self, row: &mut [i16]) {
        let (start, end) = (self.dark, row.len() - self.dark);
        row[..start].fill(0);
        row[end..].fill(0);
        let dim = |(light, &share): (&mut i16, &i16)| {
            *light = ((i32::from(Light::FULL.min(*light)) * i32::from(share)) >> 8) as i16;
        };
        row[start..end].iter_mut().zip(&self.shares).for_each(dim);
        row[start..end].iter_mut().rev().zip(&self.shares).for_each(dim);
    }
}
