//! Fits a picture of square pixels to a host whose pixels have another shape.

use crate::dsp::Weights;

/// Changes the width of pictures.
#[derive(Default)]
pub struct Stretch {
    /// The width that it takes, and what each pixel that it gives has of a row.
    from: usize,
    weights: Vec<Weights>,
    pixels: Vec<[u8; 4]>,
}

impl Stretch {
    pub fn apply(&mut self, pixels: &[[u8; 4]], from: usize, to: usize) -> &[[u8; 4]] {
        if (self.from, self.weights.len()) != (from, to) {
            let step = from as f64 / to as f64;
            let radius = step.max(1.0);
            let tent = |x: usize| {
                let centre = (x as f64 + 0.5) * step - 0.5;
                Weights::around(centre, radius, from, |offset| 1.0 - offset.abs() / radius)
            };
            (self.from, self.weights) = (from, (0..to).map(tent).collect());
        }
        self.pixels.clear();
        for row in pixels.chunks_exact(from) {
            self.pixels.extend(self.weights.iter().map(|Weights { first, values }| {
                let terms = row[*first..].iter().zip(values);
                let sums = terms.fold([0.5; 4], |sums: [f32; 4], (pixel, weight)| {
                    std::array::from_fn(|byte| sums[byte] + weight * f32::from(pixel[byte]))
                });
                sums.map(|sum| sum as u8)
            }));
        }
        &self.pixels
    }
}
