//! Scans a picture of any size into the rows of a raster.

use std::ops::Range;

use crate::dsp::{Kernels, Light, LightResampler, Matrix, Row, Rows, Weights};
use crate::signal::LUMA_WEIGHTS;
use crate::signal::picture::{Layout, Picture, PictureFormat, Scan};

/// What to do when the picture's shape is not the raster's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scaling {
    /// Show all of it, between black bars.
    #[default]
    Fit,
    /// Cover the raster, and crop the rest.
    Fill,
    /// Cover the raster, and distort the picture.
    Stretch,
}

impl Scaling {
    /// Each way, with the name that users type.
    pub const NAMED: [(&str, Self); 3] =
        [("fit", Self::Fit), ("fill", Self::Fill), ("stretch", Self::Stretch)];

    /// The name that users type.
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

/// The part of a raster that carries the picture.
pub(super) struct Target {
    pub samples: usize,
    pub rows: usize,
    pub aspect: f64,
    pub scaling: Scaling,
    /// The standard deviation of the colour-difference low-pass, in samples, if there is one.
    pub chroma_sigma: Option<f64>,
}

/// From the planes' numbers to the picture's codes.
const TO_CODES: Matrix = {
    let step = Light::CODE.recip();
    [[step, 0.0, 0.0, 0.0], [0.0, step, 0.0, 0.0], [0.0, 0.0, step, 0.0]]
};

/// From R, G and B between 0 and 1 to Y, B-Y and R-Y.
pub(super) const TO_DIFFERENCES: Matrix = {
    let [r, g, b] = LUMA_WEIGHTS;
    [[r, g, b, 0.0], [-r, -g, 1.0 - b, 0.0], [1.0 - r, -g, -b, 0.0]]
};

/// From Y, B-Y and R-Y to R, G and B.
pub(super) const FROM_DIFFERENCES: Matrix = {
    let [r, g, b] = LUMA_WEIGHTS;
    [[1.0, 0.0, 1.0, 0.0], [1.0, -b / g, -r / g, 0.0], [1.0, 1.0, 0.0, 0.0]]
};

/// The matrix that applies `first` and then `second`.
pub(super) fn compose(first: &Matrix, second: &Matrix) -> Matrix {
    second.map(|row| {
        let mut combined: [f32; 4] =
            std::array::from_fn(|j| (0..3).map(|k| row[k] * first[k][j]).sum());
        combined[3] += row[3];
        combined
    })
}

/// Where the picture lies along one axis of the raster.
struct Axis {
    outputs: usize,
    /// The share of the raster that the picture would cover. Over one, it is cropped.
    cover: f64,
}

impl Axis {
    fn covered(&self) -> Range<usize> {
        let margin = (self.outputs as f64 * (1.0 - self.cover).max(0.0) / 2.0).round() as usize;
        let margin = margin.min((self.outputs - 1) / 2);
        margin..self.outputs - margin
    }

    /// Inputs for each output, of a picture `inputs` long.
    fn scale(&self, inputs: f64) -> f64 {
        inputs / (self.outputs as f64 * self.cover).max(1.0)
    }

    /// The position among the inputs of an output's centre.
    fn centre(&self, output: usize, inputs: f64) -> f64 {
        (output as f64 + 0.5 - self.outputs as f64 / 2.0) * self.scale(inputs) + inputs / 2.0 - 0.5
    }

    /// Weights of `kernel`, widened to stop aliasing where the picture shrinks.
    fn weights(
        &self,
        output: usize,
        inputs: f64,
        shift: f64,
        radius: f64,
        kernel: fn(f64) -> f64,
    ) -> Weights {
        let width = self.scale(inputs).max(1.0);
        Weights::around(
            self.centre(output, inputs) + shift,
            radius * width,
            inputs.ceil() as usize,
            |x| kernel(x / width),
        )
    }

    /// Weights of the rows of a frame `inputs` high, or of one of its fields.
    fn row_weights(&self, output: usize, inputs: f64, scan: Scan) -> Weights {
        if scan == Scan::Frame || inputs < 2.0 {
            return self.weights(output, inputs, 0.0, 1.0, tent);
        }
        let first = usize::from(scan == Scan::Bottom);
        let width = (self.scale(inputs) / 2.0).max(1.0);
        let centre = (self.centre(output, inputs) - first as f64) / 2.0;
        Weights::around(centre, width, (inputs.ceil() as usize - first).div_ceil(2), |x| {
            tent(x / width)
        })
    }
}

fn tent(x: f64) -> f64 {
    1.0 - x.abs()
}

fn catmull_rom(x: f64) -> f64 {
    let x = x.abs();
    if x < 1.0 { 1.0 + x * x * (1.5 * x - 2.5) } else { -0.5 * (x - 1.0) * (2.0 - x) * (2.0 - x) }
}

pub(super) struct Scaler {
    kernels: Kernels,
    format: PictureFormat,
    studio_rgb: bool,
    /// The samples of a row that the picture covers.
    pub columns: Range<usize>,
    /// From the planes that [`Self::row`] gives to Y, B-Y and R-Y.
    pub to_differences: Matrix,
    rows: Range<usize>,
    /// For each kind of scan and each covered row: the weights of full-height planes, and of
    /// half-height ones.
    vertical: [Vec<[Weights; 2]>; 3],
    luma: LightResampler,
    chroma: LightResampler,
    source: [Vec<Light>; 3],
    /// A row of YUV in floats: three planes, and two for taking packed ones apart.
    codes: [Row; 3],
    scratch: [Row; 2],
    widened: Vec<u8>,
    scaled: [Vec<Light>; 3],
}

impl Scaler {
    pub fn new(kernels: Kernels, picture: &Picture, target: &Target) -> Self {
        let (format, studio_rgb) = (picture.format(), picture.studio_rgb);
        let (width, height) = (format.width as f64, format.height as f64);
        let wider = width * format.pixel_aspect / height / target.aspect;
        let (across, down) = match target.scaling {
            // BT.601's 720 samples reach a little into blanking, and its rows are the raster's.
            Scaling::Fit if format.height == target.rows && (1.0..1.03).contains(&wider) => {
                (wider, 1.0)
            }
            Scaling::Fit => (wider.min(1.0), wider.recip().min(1.0)),
            Scaling::Fill => (wider.max(1.0), wider.recip().max(1.0)),
            Scaling::Stretch => (1.0, 1.0),
        };
        let across = Axis { outputs: target.samples, cover: across };
        let down = Axis { outputs: target.rows, cover: down };

        let (chroma_width, chroma_shift, to_differences) = match format.layout {
            Layout::I420(coding)
            | Layout::Nv12(coding)
            | Layout::Yuy2(coding)
            | Layout::Uyvy(coding) => (
                width / 2.0,
                if coding.cosited { 0.25 } else { 0.0 },
                compose(&coding.to_rgb(), &TO_DIFFERENCES),
            ),
            Layout::Rgb { .. } => {
                let (black, step) =
                    if studio_rgb { (16.0, 1.0 / 219.0) } else { (0.0, 1.0 / 255.0) };
                (
                    width,
                    0.0,
                    [[step, 0.0, 0.0, -black * step], [0.0, step, 0.0, 0.0], [0.0, 0.0, step, 0.0]],
                )
            }
        };
        let chroma_len = chroma_width.ceil() as usize;
        let chroma = across.covered().map(|x| {
            match target.chroma_sigma.map(|sigma| sigma * across.scale(chroma_width)) {
                // A narrower Gaussian would not bridge the inputs, and they limit the band already.
                Some(sigma) if sigma > 0.55 => {
                    let centre = across.centre(x, chroma_width) + chroma_shift;
                    Weights::around(centre, 2.5 * sigma, chroma_len, |d| {
                        (-0.5 * (d / sigma).powi(2)).exp()
                    })
                }
                _ => across.weights(x, chroma_width, chroma_shift, 2.0, catmull_rom),
            }
        });
        let even_width = format.width.next_multiple_of(2);
        let lens = [even_width, chroma_len, chroma_len];

        Self {
            kernels,
            format,
            studio_rgb,
            columns: across.covered(),
            to_differences: compose(&TO_CODES, &to_differences),
            rows: down.covered(),
            vertical: [Scan::Frame, Scan::Top, Scan::Bottom].map(|scan| {
                let both = |y| [height, height / 2.0].map(|rows| down.row_weights(y, rows, scan));
                down.covered().map(both).collect()
            }),
            luma: LightResampler::new(
                format.width,
                across.covered().map(|x| across.weights(x, width, 0.0, 2.0, catmull_rom)),
            ),
            chroma: LightResampler::new(chroma_len, chroma),
            source: lens.map(|len| Light::row(len + LightResampler::MARGIN)),
            codes: lens.map(|len| Row::new(len.next_multiple_of(Light::LEN))),
            scratch: [2 * even_width, even_width].map(Row::new),
            widened: Vec::new(),
            scaled: [across.covered().len(); 3].map(Light::row),
        }
    }

    /// Whether it was made for pictures like this one.
    pub fn suits(&self, picture: &Picture) -> bool {
        (self.format, self.studio_rgb) == (picture.format(), picture.studio_rgb)
    }

    /// Whether a row of the raster has any of the picture, and is not just a black bar.
    pub fn covers(&self, row: usize) -> bool {
        self.rows.contains(&row)
    }

    /// Reads a covered row as a luma and two chroma planes.
    pub fn row(&mut self, picture: &Picture, row: usize) -> [&[i16]; 3] {
        let (scan, index) = (picture.scan as usize, row - self.rows.start);
        match self.format.layout {
            Layout::Rgb { bytes, offsets, alpha } => {
                self.scan_rgb(picture, scan, index, (bytes, offsets, alpha))
            }
            _ => self.scan_yuv(picture, scan, index),
        }
        let resamplers = [&self.luma, &self.chroma, &self.chroma];
        for ((source, resampler), scaled) in
            self.source.iter().zip(resamplers).zip(&mut self.scaled)
        {
            self.kernels.resample_light(Light::flat(source), resampler, scaled);
        }
        self.scaled.each_ref().map(|plane| Light::flat(plane))
    }

    fn scan_yuv(&mut self, picture: &Picture, scan: usize, index: usize) {
        let (kernels, [full, half]) = (self.kernels, &self.vertical[scan][index]);
        let (width, chroma_len) = (self.scratch[1].len(), self.format.width.div_ceil(2));
        let [y, cb, cr] = &mut self.codes;
        let [y, cb, cr] = [&mut y[..width], &mut cb[..chroma_len], &mut cr[..chroma_len]];
        let [a, b] = self.scratch.each_mut().map(|row| &mut row[..]);
        let blend = |plane: usize, weights: &Weights, output: &mut [f32]| {
            kernels.blend_bytes(
                picture.rows(plane, weights),
                &mut output[..picture.row(plane, 0).len()],
            );
        };
        match self.format.layout {
            Layout::I420(_) => {
                blend(0, full, y);
                blend(1, half, cb);
                blend(2, half, cr);
            }
            Layout::Nv12(_) => {
                blend(0, full, y);
                blend(1, half, b);
                kernels.deinterleave(b, [cb, cr]);
            }
            packed => {
                blend(0, full, a);
                let parts =
                    if matches!(packed, Layout::Yuy2(_)) { [y, &mut *b] } else { [&mut *b, y] };
                kernels.deinterleave(a, parts);
                kernels.deinterleave(b, [cb, cr]);
            }
        }
        for (codes, source) in self.codes.iter().zip(&mut self.source) {
            kernels.to_light(codes, Light::CODE / f32::from(Light::FULL), source);
        }
    }

    fn scan_rgb(
        &mut self,
        picture: &Picture,
        scan: usize,
        index: usize,
        (bytes, offsets, alpha): (usize, [usize; 3], Option<usize>),
    ) {
        let (width, [full, _]) = (self.format.width, &self.vertical[scan][index]);
        let mut rows = picture.rows(0, full);
        let used = (full.first..).take(full.values.len()).map(|row| picture.row(0, row));
        let see_through = alpha.filter(|&at| !used.clone().all(|row| is_opaque(row, at)));
        if bytes == 3 || see_through.is_some() {
            self.widened.resize(4 * width * full.values.len(), 0);
            let black = if self.studio_rgb { 16 } else { 0 };
            for (wide, row) in self.widened.chunks_exact_mut(4 * width).zip(used) {
                match see_through.filter(|_| bytes == 4) {
                    Some(at) => lay_over_black(row, at, black, wide),
                    None => widen(row, wide),
                }
            }
            rows = Rows { data: &self.widened, stride: 4 * width, ..rows };
        }
        let planes = self.source.each_mut().map(|plane| &mut Light::flat_mut(plane)[..width]);
        self.kernels.scan_pixels(rows, offsets, LUMA_WEIGHTS, planes);
    }
}

/// Gives each pixel of three bytes a fourth.
fn widen(row: &[u8], wide: &mut [u8]) {
    for (wide, &[a, b, c]) in wide.as_chunks_mut().0.iter_mut().zip(row.as_chunks().0) {
        *wide = [a, b, c, 0];
    }
}

/// Whether every pixel of four bytes has full alpha, which is the byte `at`.
fn is_opaque(row: &[u8], at: usize) -> bool {
    let pixels = row.as_chunks().0.iter().map(|&pixel| u32::from_ne_bytes(pixel));
    pixels.fold(u32::MAX, |all, pixel| all & pixel).to_ne_bytes()[at] == u8::MAX
}

/// Fades each pixel of four bytes to the code of black, as far as its alpha lets that through.
fn lay_over_black(row: &[u8], at: usize, black: u16, output: &mut [u8]) {
    for (output, pixel) in output.as_chunks_mut().0.iter_mut().zip(row.as_chunks::<4>().0) {
        let alpha = u16::from(pixel[at]);
        *output =
            pixel.map(|code| ((u16::from(code) * alpha + black * (255 - alpha) + 127) / 255) as u8);
    }
}
