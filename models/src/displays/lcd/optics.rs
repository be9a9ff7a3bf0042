//! From the dots' transmittance to pixels.

use super::cell::Cell;
use super::crystal::Crystal;
use super::layout::Layout;
use crate::displays::dots::Pen;
use crate::displays::workers::Spares;
use crate::displays::{Canvas, Shot, Workers};
use crate::dsp::{Kernels, Light, LightResampler, Rgb, Ripple, Rows, Straight, Weights};
use crate::panel_video::Screen;

pub struct Optics {
    kernels: Kernels,
    pub layout: Layout,
    across: [[LightResampler; 2]; 3],
    mask: Straight,
    /// Each of the panel's rows at the width of the glass, as three planes.
    widened: Vec<Light>,
    /// A row of light, and a spare one.
    spares: Spares<(Vec<Light>, Vec<Rgb>)>,
}

impl Optics {
    pub fn new(kernels: Kernels, screen: Screen, layout: Layout) -> Self {
        let resampler = |dot: usize, weights: &Vec<Weights>| {
            LightResampler::new((screen.columns - dot).div_ceil(3), weights.iter().cloned())
        };
        let runs = layout.columns.len().div_ceil(Light::LEN);
        Self {
            kernels,
            across: [0, 1, 2].map(|dot| layout.across[dot].each_ref().map(|it| resampler(dot, it))),
            mask: Straight::new(&layout.masks, &layout.masks_down, layout.dots.fixed.range()),
            widened: vec![Light::default(); 3 * runs * screen.rows],
            spares: Spares::default(),
            layout,
        }
    }

    /// Draws the light through a crystal.
    pub fn draw(
        &mut self,
        (cell, crystal): (&Cell, &Crystal),
        workers: &Workers,
        mut canvas: Canvas,
        shot: Shot,
    ) {
        let Layout { columns, rows, down, dots, .. } = &self.layout;
        let (runs, weighing) = (columns.len().div_ceil(Light::LEN), cell.weighing(shot));
        workers.share_rows(&mut self.widened, 3 * runs, |first, band| {
            self.spares.lend(|(spare, _)| {
                for (row, planes) in (first..).zip(band.chunks_exact_mut(3 * runs)) {
                    let open = crystal.row(row, (cell, weighing), spare);
                    let dots = open.chunks_exact(open.len() / 3).zip(&self.across);
                    for ((open, across), plane) in dots.zip(planes.chunks_exact_mut(runs)) {
                        self.kernels.resample_light(Light::flat(open), &across[row % 2], plane);
                    }
                }
            })
        });

        canvas.fill_around(columns, rows, shot.pq);
        let (Canvas { pixels, stride, offsets, .. }, pq) = (canvas, shot.pq);
        let pen = Pen { offsets, pq };
        let bytes = pen.pixel_bytes() * columns.start..pen.pixel_bytes() * columns.end;
        workers.share_rows(&mut pixels[rows.start * stride..], stride, |first, band| {
            self.spares.lend(|(light, spare)| {
                light.resize(3 * runs, Light::default());
                for (y, row) in (first..rows.len()).zip(band.chunks_mut(stride)) {
                    let (Weights { first, values }, stride) = (&down[y], light.len());
                    let data = &self.widened[first * stride..];
                    self.kernels.blend_light(Rows { data, stride, weights: values }, light);
                    let ripple = Ripple::Straight(&self.mask, y);
                    dots.paint(self.kernels, (light, spare), ripple, pen, &mut row[bytes.clone()]);
                }
            })
        });
    }
}
