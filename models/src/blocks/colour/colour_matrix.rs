use crate::dsp::Matrix;
use crate::registers::Specimen;

/// A demodulation axis, against the B-Y axis.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    /// Its greatest output, over that of B-Y.
    pub gain: f64,
    /// The chroma phase that gives that output.
    pub degrees: f64,
}

impl Axis {
    /// The axis of one part. Each error has its row's symbol, and the most that it reaches.
    pub(crate) fn of(self, part: Specimen, gain: (&str, f64), degrees: (&str, f64)) -> Self {
        Self {
            gain: self.gain + part.error(gain.0, gain.1),
            degrees: self.degrees + part.error(degrees.0, degrees.1),
        }
    }
}

/// What red, green and blue each take from two colour signals, on top of luma.
#[derive(Clone, Copy, Debug, Default)]
pub struct ColourMatrix([[f64; 2]; 3]);

impl ColourMatrix {
    /// For U and V, from the R-Y and G-Y axes.
    pub fn from_axes(red: Axis, green: Axis) -> Self {
        let row = |axis: Axis| {
            [f64::cos, f64::sin].map(|part| axis.gain * part(axis.degrees.to_radians()))
        };
        Self([row(red), row(green), [1.0, 0.0]])
    }

    /// For B-Y and R-Y, from the share of each that is taken off green.
    pub fn from_green_shares(of_blue: f64, of_red: f64) -> Self {
        Self([[0.0, 1.0], [-of_blue, -of_red], [1.0, 0.0]])
    }

    /// The same, with a gain ahead of each input.
    pub fn scaled(self, gains: [f64; 2]) -> Self {
        Self(self.0.map(|[a, b]| [a * gains[0], b * gains[1]]))
    }

    /// The same, with the colour turned by an angle ahead of it.
    pub fn turned(self, degrees: f64) -> Self {
        let (sin, cos) = degrees.to_radians().sin_cos();
        Self(self.0.map(|[a, b]| [a * cos + b * sin, b * cos - a * sin]))
    }

    /// The matrix from luma and the two colour signals, less their clamp `levels`, times `gain`.
    pub fn with_luma(self, levels: [f32; 3], gain: f32) -> Matrix {
        self.0.map(|[a, b]| {
            let (a, b) = (gain * a as f32, gain * b as f32);
            [gain, a, b, -(gain * levels[0] + a * levels[1] + b * levels[2])]
        })
    }
}
