//! The grabber's memory on the processor.

use super::frame::{Frame, Lines, Pace, Store};
use crate::displays::workers::Spares;
use crate::displays::{Canvas, Target, Workers};
use crate::dsp::{Kernels, Light, Median, Rgb};

/// The samples ahead of a line's own.
const LEAD: usize = 2;

#[derive(Default)]
struct Scratch {
    planes: [Vec<i16>; 3],
    fine: Vec<Rgb>,
    medians: Vec<Median>,
}

pub struct Drawn {
    kernels: Kernels,
    /// The picture's rows, each of some runs.
    levels: Vec<Rgb>,
    spares: Spares<Scratch>,
}

impl Drawn {
    pub fn new(kernels: Kernels) -> Self {
        Self { kernels, levels: Vec::new(), spares: Spares::default() }
    }
}

fn runs(frame: &Frame) -> usize {
    frame.columns.len().div_ceil(Light::LEN)
}

impl Store for Drawn {
    fn take(&mut self, frame: &Frame, pace: Pace, lines: &dyn Lines, workers: &Workers) {
        let (Pace { top, parts, lead, step }, (rows, fields)) = (pace, frame.plan.rows);
        let (kernels, runs, len) = (self.kernels, runs(frame), lines.samples().0);
        self.levels.resize(runs * rows, Rgb::default());
        workers.share_rows(&mut self.levels, runs, |first, band| {
            self.spares.lend(|Scratch { planes, fine, .. }| {
                let padded = len + 2 * LEAD + Light::SAMPLING_MARGIN;
                planes.iter_mut().for_each(|plane| plane.resize(padded, 0));
                fine.resize(parts * runs, Rgb::default());
                let rows = band.chunks_exact_mut(runs).zip(first..);
                for (levels, row) in rows.filter(|it| it.1 % fields == top) {
                    let Some((line, starts)) = lines.locate(row) else {
                        levels.fill(Rgb::default());
                        continue;
                    };
                    lines.read(line, planes.each_mut().map(|plane| &mut plane[LEAD..][..len]));
                    for (colour, (plane, start)) in planes.iter_mut().zip(starts).enumerate() {
                        // A panel's rows end with their picture, which would fade into the dark.
                        let ends = [plane[LEAD], plane[LEAD + len - 1]];
                        plane[..LEAD].fill(ends[0]);
                        plane[LEAD + len..][..LEAD + 2].fill(ends[1]);
                        let output = if parts == 1 { &mut *levels } else { &mut fine[..] };
                        let places = [LEAD as f32 + lead + start, step, 0.0, 0.0];
                        kernels.sample_light(plane, places, colour, output);
                    }
                    (parts > 1).then(|| average(fine, parts, levels));
                }
            })
        });
    }

    fn draw(&mut self, frame: Option<&Frame>, gain: f32, workers: &Workers, target: Target) {
        let Target::Memory(mut canvas) = target else { return };
        let Some(frame @ Frame { columns, rows, .. }) = frame else {
            return canvas.fill_around(&(0..0), &(0..0), None);
        };
        canvas.fill_around(columns, rows, None);
        let (Canvas { pixels, stride, offsets, .. }, runs) = (canvas, runs(frame));
        let end = pixels.len().min(rows.end * stride);
        workers.share_rows(&mut pixels[rows.start * stride..end], stride, |first, band| {
            self.spares.lend(|Scratch { medians, .. }| {
                for (pixels, y) in band.chunks_mut(stride).zip(first..) {
                    let median = |(rows, weight): ([usize; 3], f32)| {
                        Median::new(rows.map(|row| row * runs), weight)
                    };
                    medians.clear();
                    medians.extend(frame.terms(y).map(median));
                    let pixels = &mut pixels[4 * columns.start..4 * columns.end];
                    self.kernels.grab(&self.levels, medians, gain, offsets, pixels);
                }
            })
        });
    }
}

/// Gives each pixel the mean of some `parts`.
fn average(fine: &[Rgb], parts: usize, output: &mut [Rgb]) {
    for (run, fine) in output.iter_mut().zip(fine.chunks_exact(parts)) {
        for (colour, levels) in run.iter_mut().enumerate() {
            let level = |at: usize| i64::from(fine[at / Light::LEN][colour].0[at % Light::LEN]);
            let sum = |x: usize| (x * parts..(x + 1) * parts).map(level).sum::<i64>();
            levels.0 = std::array::from_fn(|x| (sum(x) / parts as i64) as i16);
        }
    }
}
