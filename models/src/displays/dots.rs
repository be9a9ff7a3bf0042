//! From the light behind a display's mask to coded pixels.
//!
//! A dot that would be brighter than a pixel can be spreads its light and is not clipped, as in a
//! photograph. So the mask is shallow in the whites of an sRGB picture, and whole in an HDR one.

use super::pq::{FULL_NITS, Pq, TO_WIDE, WHITE_NITS};
use crate::dsp::{DotMask, Kernels, Light, Rgb, Ripple};

/// The luminance of sRGB's primaries.
const LUMINANCES: [f32; 3] = [0.2126, 0.7152, 0.0722];

/// How the pixels of a canvas are written.
#[derive(Clone, Copy)]
pub struct Pen {
    pub offsets: [usize; 3],
    pub pq: Option<Pq>,
}

impl Pen {
    pub fn pixel_bytes(self) -> usize {
        self.pq.map_or(4, Pq::pixel_bytes)
    }
}

/// How the dots' light becomes the linear colour of a pixel, of which the highest code stands for one.
pub struct Rendering {
    /// Rows of red, green and blue, with a column for each dot.
    pub colours: [[f32; 3]; 3],
    /// The most light that a dot can show, and the most that a pixel can.
    pub top: f32,
    pub peak: f32,
}

pub struct Dots {
    colours: [[f32; 3]; 3],
    /// How far the mask's highest value lies above its mean of one.
    pub excess: f32,
    /// The light behind the dots in a white picture.
    white: f32,
    pub fixed: DotMask,
}

impl Dots {
    /// Takes the linear sRGB of the dots, as in [`Rendering::colours`].
    pub fn new(colours: [[f32; 3]; 3], excess: f32, white: f32) -> Self {
        let excess = excess.max(DotMask::LEAST_EXCESS);
        Self { colours, excess, white, fixed: DotMask::new(excess, colours) }
    }

    pub fn rendering(&self, pq: Option<Pq>) -> Rendering {
        let Some(pq) = pq else { return Rendering { colours: self.colours, top: 1.0, peak: 1.0 } };
        let weighed = |weights: [f32; 3]| {
            [0, 1, 2].map(|dot| (0..3).map(|at| weights[at] * self.colours[at][dot]).sum::<f32>())
        };
        let luminance = self.white * weighed(LUMINANCES).iter().sum::<f32>();
        let (gain, peak) = (WHITE_NITS / FULL_NITS / luminance.max(0.01), pq.peak_nits / FULL_NITS);
        let colours = TO_WIDE.map(|row| weighed(row).map(|it| gain * it));
        let brightest = colours.iter().map(|row| row.iter().sum()).fold(1e-6, f32::max);
        Rendering { colours, top: peak / brightest, peak }
    }

    /// Paints a row from three planes of light, which it spoils, and from the mask's ripple.
    pub fn paint(
        &self,
        kernels: Kernels,
        (light, spare): (&mut [Light], &mut Vec<Rgb>),
        ripple: Ripple,
        pen: Pen,
        pixels: &mut [u8],
    ) {
        let Some(pq) = pen.pq else {
            return kernels.paint(light, ripple, &self.fixed, pen.offsets, pixels);
        };
        spare.resize(light.len() / 3, Rgb::default());
        kernels.write_ripple(ripple, spare);
        let ripple = &spare[..];
        let (Rendering { colours, top, peak }, coder) =
            (self.rendering(pen.pq), pq.coder(pen.offsets));
        let (per_ripple, per_excess) = (self.fixed.range() / 32_768.0, self.excess.recip());
        for (run, pixels) in pixels.chunks_mut(Light::LEN * pq.pixel_bytes()).enumerate() {
            let dots = [0, 1, 2].map(|dot| {
                let (light, ripple) = (light[dot * ripple.len() + run].0, ripple[run][dot].0);
                std::array::from_fn::<_, { Light::LEN }, _>(|lane| {
                    let mean = (f32::from(light[lane]) / f32::from(Light::FULL)).min(top);
                    mean + mean.min((top - mean) * per_excess)
                        * f32::from(ripple[lane])
                        * per_ripple
                })
            });
            let coded = (0..Light::LEN).map(|lane| {
                let mixed =
                    |[a, b, c]: [f32; 3]| a * dots[0][lane] + b * dots[1][lane] + c * dots[2][lane];
                coder(colours.map(|row| mixed(row).min(peak)))
            });
            if pq.has_words {
                pixels
                    .as_chunks_mut()
                    .0
                    .iter_mut()
                    .zip(coded)
                    .for_each(|(to, it)| *to = it.to_le_bytes());
            } else {
                pixels
                    .as_chunks_mut()
                    .0
                    .iter_mut()
                    .zip(coded)
                    .for_each(|(to, it)| *to = (it as u32).to_le_bytes());
            }
        }
    }
}
