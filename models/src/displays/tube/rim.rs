//! The edge of the glass.

use super::Profile;
use crate::dsp::Light;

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
