//! The grabber's memory: the last two fields at the width of the output, and the pixels made of them.

use std::ops::Range;

use crate::displays::workers::Spares;
use crate::displays::{Canvas, Size, Workers, fit};
use crate::dsp::{Kernels, Light, Median, Rgb, Weights};
use crate::signal::Scaling;

/// A pixel spans no more samples than this. A smaller picture is read finer, and averaged down.
const WIDEST_STEP: f32 = 1.7;
/// A shape that is within this share of the canvas's fills it, since sizes are rounded.
const SAME_SHAPE: f64 = 0.01;
/// The dark samples ahead of a line's own.
pub const LEAD: usize = 2;

/// One field, as lines of red, green and blue levels.
pub trait Lines: Sync {
    /// The rows of a whole picture, and how many fields it takes.
    fn rows(&self) -> (usize, usize);
    /// Whether it has the picture's top row.
    fn is_top(&self) -> bool;
    /// The samples in a line, and how many of them the picture spans.
    fn samples(&self) -> (usize, f32);
    /// Writes the line of a row. Gives where in each plane the picture begins, unless no line was scanned.
    fn read(&self, row: usize, planes: [&mut [i16]; 3]) -> Option<[f32; 3]>;
}

/// What a [`Frame`] is made for.
#[derive(Clone, Copy, PartialEq)]
pub struct Plan {
    pub canvas: Size,
    /// The picture's width over its height, and what is done if the canvas has another.
    pub shape: f64,
    pub scaling: Scaling,
    /// As [`Lines::rows`].
    pub rows: (usize, usize),
}

#[derive(Default)]
struct Scratch {
    planes: [Vec<i16>; 3],
    fine: Vec<Rgb>,
    medians: Vec<Median>,
}

pub struct Frame {
    kernels: Kernels,
    pub plan: Plan,
    /// The part of the canvas that it covers, and the share of the picture's width that is there.
    pub columns: Range<usize>,
    pub rows: Range<usize>,
    shown: f32,
    /// For each row of pixels, the weights of the picture's rows.
    down: Vec<Weights>,
    /// The picture's rows, each of some runs.
    levels: Vec<Rgb>,
    runs: usize,
    /// The first row of the last field but one, and of the last, if there have been such.
    tops: [Option<usize>; 2],
    spares: Spares<Scratch>,
}

impl Frame {
    pub fn new(kernels: Kernels, plan: Plan) -> Self {
        let ((width, height), lines) = (plan.canvas, plan.rows.0);
        let wider = Some(plan.shape * height as f64 / width as f64);
        let wider = wider.filter(|it| (it - 1.0).abs() > SAME_SHAPE).unwrap_or(1.0);
        let (across, down) = plan.scaling.covers(wider);
        let (columns, rows) = if across.min(down) < 1.0 {
            fit(plan.canvas, plan.shape)
        } else {
            (0..width, 0..height)
        };
        let step = lines as f64 / down.max(1.0) / rows.len() as f64;
        let tent = |y: usize| {
            let centre = (y as f64 + 0.5 - rows.len() as f64 / 2.0) * step + lines as f64 / 2.0;
            let radius = step.max(1.0);
            Weights::around(centre - 0.5, radius, lines, |offset| 1.0 - offset.abs() / radius)
        };
        let runs = columns.len().div_ceil(Light::LEN);
        Self {
            kernels,
            plan,
            down: (0..rows.len()).map(tent).collect(),
            columns,
            rows,
            shown: across.max(1.0).recip() as f32,
            levels: vec![Rgb::default(); runs * lines],
            runs,
            tops: [None; 2],
            spares: Spares::default(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.tops[1].is_none()
    }

    pub fn forget(&mut self) {
        self.tops = [None; 2];
    }

    /// Stores a field in its own rows.
    pub fn take(&mut self, lines: &dyn Lines, workers: &Workers) {
        let (kernels, runs, fields) = (self.kernels, self.runs, self.plan.rows.1);
        let (top, (len, span)) = (usize::from(fields > 1 && !lines.is_top()), lines.samples());
        self.tops = [self.tops[1], Some(top)];
        let step = span * self.shown / self.columns.len() as f32;
        let parts = (step / WIDEST_STEP).ceil().max(1.0) as usize;
        let step = step / parts as f32;
        let lead = LEAD as f32 + span * (1.0 - self.shown) / 2.0 + (step - 1.0) / 2.0;

        workers.share_rows(&mut self.levels, runs, |first, band| {
            self.spares.lend(|Scratch { planes, fine, .. }| {
                let padded = len + 2 * LEAD + Light::SAMPLING_MARGIN;
                planes.iter_mut().for_each(|plane| plane.resize(padded, 0));
                fine.resize(parts * runs, Rgb::default());
                let rows = band.chunks_exact_mut(runs).zip(first..);
                for (levels, row) in rows.filter(|it| it.1 % fields == top) {
                    let own = planes.each_mut().map(|plane| &mut plane[LEAD..][..len]);
                    let Some(starts) = lines.read(row, own) else {
                        levels.fill(Rgb::default());
                        continue;
                    };
                    for (colour, (plane, start)) in planes.iter_mut().zip(starts).enumerate() {
                        // A panel's rows end with their picture, which would fade into the dark.
                        let ends = [plane[LEAD], plane[LEAD + len - 1]];
                        plane[..LEAD].fill(ends[0]);
                        plane[LEAD + len..][..LEAD + 2].fill(ends[1]);
                        let output = if parts == 1 { &mut *levels } else { &mut fine[..] };
                        kernels.sample_light(plane, [lead + start, step, 0.0, 0.0], colour, output);
                    }
                    (parts > 1).then(|| average(fine, parts, levels));
                }
            })
        });
    }

    /// The three rows whose median stands for a row. One that the last field lacks is taken from the
    /// field before, as far as it lies between its neighbours. So what moves has no comb, and what
    /// stands still keeps the detail of both.
    fn sources(&self, row: usize, is_woven: bool) -> [usize; 3] {
        let ((lines, fields), [before, last]) = (self.plan.rows, self.tops);
        if fields == 1 || Some(row % 2) == last {
            return [row; 3];
        }
        let above = row.checked_sub(1).unwrap_or(1);
        match before.filter(|_| before != last) {
            Some(_) if is_woven => [row; 3],
            Some(_) => [above, row, if row + 1 < lines { row + 1 } else { above }],
            // A console scans the same lines in every field.
            None => [above; 3],
        }
    }

    pub fn draw(&self, workers: &Workers, mut canvas: Canvas, gain: f32, is_woven: bool) {
        canvas.fill_around(&self.columns, &self.rows, None);
        let Canvas { pixels, stride, offsets, .. } = canvas;
        let end = pixels.len().min(self.rows.end * stride);
        workers.share_rows(&mut pixels[self.rows.start * stride..end], stride, |first, band| {
            self.spares.lend(|Scratch { medians, .. }| {
                for (pixels, weights) in band.chunks_mut(stride).zip(&self.down[first..]) {
                    let starts = |row| self.sources(row, is_woven).map(|row| row * self.runs);
                    let rows = (weights.first..).zip(&weights.values);
                    medians.clear();
                    medians.extend(rows.map(|(row, &weight)| Median::new(starts(row), weight)));
                    let pixels = &mut pixels[4 * self.columns.start..4 * self.columns.end];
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
