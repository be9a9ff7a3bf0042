//! One channel of an LCD driver, whose stages merge into one curve.

use crate::dsp::Transfer;

/// Two-point γ: steeper under the first point and over the second, to undo the liquid
/// crystal's S-shaped curve.
#[derive(Clone, Copy, Debug)]
pub struct Gamma {
    /// The two points, in volts above black after the contrast amplifier.
    pub points_volts: [f64; 2],
    /// The gain under the first point and over the second, against that between them.
    pub gains: [f64; 2],
}

/// Contrast, γ, brightness and both limiters. Levels are distances from the centre voltage,
/// and a normally white panel is darker the further they are.
#[derive(Clone, Copy, Debug)]
pub struct LcdDrive {
    /// The contrast amplifier's gain.
    pub contrast: f64,
    /// The γ circuit.
    pub gamma: Gamma,
    /// Where blanking lies.
    pub black_volts: f64,
    /// The black limiter.
    pub black_limit_volts: f64,
    /// The white limiter.
    pub white_limit_volts: f64,
    /// The centre voltage.
    pub center_volts: f64,
}

impl LcdDrive {
    /// From the decoder's output to the non-inverted pin voltage, which lies under the centre.
    pub fn transfer(&self) -> Transfer {
        let Gamma { points_volts: points, gains: [dark, light] } = self.gamma;
        let bends = [dark - 1.0, 1.0 - light];
        // The feedback loop holds blanking in place, wherever the points are.
        let at_black = bends[0] * points[0].min(0.0) + bends[1] * points[1].min(0.0);
        Transfer {
            offset: (self.center_volts - self.black_volts - at_black) as f32,
            gain: (self.contrast * light) as f32,
            knees: points.map(|point| (point / self.contrast) as f32),
            knee_gains: bends.map(|bend| (bend * self.contrast) as f32),
            limits: [self.black_limit_volts, self.white_limit_volts]
                .map(|limit| (self.center_volts - limit) as f32),
        }
    }

    /// The non-inverted pin voltage of blanking, and of the white limiter.
    pub fn extremes(&self) -> [f32; 2] {
        let black = self.black_volts.min(self.black_limit_volts).max(self.white_limit_volts);
        [black, self.white_limit_volts].map(|level| (self.center_volts - level) as f32)
    }
}
