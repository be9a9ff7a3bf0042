//! A colour picture tube, steered by a chip's deflection waveforms.

mod bend;
mod decay;
mod face;
mod grid;
mod guns;
mod halo;
mod history;
mod lines;
mod mask;
mod profile;
mod retrace;
mod rim;
mod shaded;
mod tuning;
mod unit;
mod yoke;

use std::ops::Range;

pub use profile::Profile;

use self::face::Face;
use self::grid::BINNED;
use self::guns::Guns;
use self::history::History;
use self::lines::Lines;
use self::tuning::Chassis;
pub(super) use self::unit::{KIND, open};
use super::dots::Pen;
use super::workers::Spares;
use super::{Canvas, Shot, Size, Workers};
use crate::dsp::{Kernels, Light, Rgb, Row};
use crate::panel_video::TubeTiming;

assumed! { mod mask, decay, tuning, yoke; }

/// One field of panel-domain video for a tube.
#[derive(Clone, Copy, Debug)]
pub struct Scan<'a> {
    /// A row for each of the timing's sweeps, of which there is at least one.
    pub codes: &'a [u8],
    /// Bytes from one row to the next.
    pub stride: usize,
    /// Samples in a row.
    pub columns: usize,
    /// The deflection, whose values are all finite.
    pub timing: &'a TubeTiming,
    /// How long the field lasts.
    pub duration_s: f64,
}

/// All that depends on the canvas's size.
struct Layout {
    canvas_size: Size,
    /// The part of the canvas that it covers.
    columns: Range<usize>,
    rows: Range<usize>,
    face: Face,
    /// For each row of pixels, what the phosphors and the eye still hold, or what a shutter has let in.
    afterglow: Vec<Rgb>,
}

/// A tube, with the afterglow of its phosphors.
pub struct Tube {
    kernels: Kernels,
    chassis: Chassis,
    layout: Option<Layout>,
    /// The fields that have been scanned, and how many of them the afterglow has yet to take. It
    /// takes them as a picture is drawn, so that each of its rows is fetched once.
    history: History,
    waiting: usize,
    /// One row of the retrace.
    retraced: Vec<Rgb>,
    /// The lines in bins, for the halo.
    binned: Row,
    guns: Guns,
    for_guns: Spares<guns::Scratch>,
    for_face: Spares<face::Scratch>,
}

impl Tube {
    /// Makes a dark tube.
    pub fn new(kernels: Kernels, profile: Profile) -> Self {
        Self {
            kernels,
            guns: Guns::new(kernels, &profile),
            chassis: Chassis::new(profile),
            layout: None,
            history: History::default(),
            waiting: 0,
            retraced: Vec::new(),
            binned: Row::default(),
            for_guns: Spares::default(),
            for_face: Spares::default(),
        }
    }

    fn layout(&self, canvas_size: Size) -> Layout {
        let (columns, rows) = self.chassis.profile.fit(canvas_size);
        let face = Face::new(self.kernels, &self.chassis.profile, columns.len(), rows.len());
        let afterglow = vec![Rgb::default(); face.runs * rows.len()];
        Layout { canvas_size, columns, rows, face, afterglow }
    }

    /// Lets the time of a field go by without drawing it.
    pub fn skip(&mut self, duration_s: f64) {
        self.chassis.skipped_s += duration_s;
    }

    /// Scans a field, and draws the glass as large as fits, with black around it.
    pub fn show(&mut self, scan: Scan, workers: &Workers, canvas: Canvas) {
        self.scan(scan, workers, (canvas.width, canvas.height));
        self.expose(workers, canvas, Shot::default());
    }

    /// Scans a field, for a canvas of a size.
    fn scan(&mut self, scan: Scan, workers: &Workers, size: Size) -> &mut Lines {
        if self.layout.as_ref().is_none_or(|layout| layout.canvas_size != size) {
            (self.layout, self.waiting) = (Some(self.layout(size)), 0);
            self.history.forget();
        }
        if self.waiting == History::LEAST {
            self.sweep(workers, None, false);
        }
        self.waiting = if self.chassis.shutter_s > 0.0 { 0 } else { self.waiting + 1 };
        let Layout { rows, face, .. } = self.layout.as_mut().expect("it has just been made");
        let lines = self.history.begin(&mut self.chassis, &face.yoke, scan);
        let (runs, bins) = (face.runs, 3 * face.runs * Light::LEN / BINNED);
        let count = lines.traces.len();
        lines.light.resize(runs * count, Rgb::default());
        if self.binned.len() != bins * count {
            self.binned = Row::new(bins * count);
        }
        self.guns.begin_field(&face.yoke, scan.timing);
        let (traces, band) = (&lines.traces, workers.band_rows(count));
        let bands = lines
            .light
            .chunks_mut(band * runs)
            .zip(self.binned.chunks_mut(band * bins))
            .zip(lines.lit.chunks_mut(band))
            .zip((0..).step_by(band));
        workers.each(bands, |(((light, binned), lit), first)| {
            self.for_guns.lend(|scratch| {
                let lines = light.chunks_exact_mut(runs).zip(binned.chunks_exact_mut(bins));
                for (((light, binned), lit), row) in lines.zip(lit).zip(first..) {
                    *lit =
                        *lit && self.guns.draw(&face.yoke, scan, row, &traces[row], scratch, light);
                    if *lit {
                        self.kernels.bin_light(light.as_flattened(), binned);
                    }
                }
            })
        });
        face.halo.take(lines, &self.binned);

        self.for_guns.lend(|scratch| {
            self.retraced.resize(runs, Rgb::default());
            for row in lines.retracing().filter(|_| scan.timing.driven) {
                let trace = lines.retraced(row);
                if self.guns.draw(&face.yoke, scan, row, &trace, scratch, &mut self.retraced) {
                    lines.cross(row, &self.retraced);
                }
            }
        });
        lines.list(&face.yoke, rows.len(), 1.0 - self.chassis.profile.halation);
        lines
    }

    /// Draws the glass as the last field leaves it, or as a camera would see it.
    fn expose(&mut self, workers: &Workers, mut canvas: Canvas, shot: Shot) {
        let (size, is_dark) = ((canvas.width, canvas.height), self.history.fields().is_empty());
        let Some(layout) = self.layout.as_mut().filter(|it| !is_dark && it.canvas_size == size)
        else {
            return canvas.fill_around(&(0..0), &(0..0), shot.pq);
        };
        canvas.fill_around(&layout.columns, &layout.rows, shot.pq);
        let (steady, holds_two) = (self.history.expose(shot), shot.holds_two && self.waiting > 0);
        let fields = self.history.fields();
        let lighting = grid::lighting(fields, steady.is_some(), holds_two);
        layout.face.halo.scatter(lighting.map(|it| (&fields[it.0], it.1)), steady.unwrap_or(1.0));
        let pen = Pen { offsets: canvas.offsets, pq: shot.pq };
        self.sweep(workers, Some((canvas, pen)), holds_two);
    }

    /// Lets the waiting fields into each row's afterglow, and paints the row if there is a canvas.
    fn sweep(&mut self, workers: &Workers, canvas: Option<(Canvas, Pen)>, holds_two: bool) {
        let Some(Layout { columns, rows, face, afterglow, .. }) = &mut self.layout else { return };
        let (fields, waiting) = (self.history.fields(), std::mem::take(&mut self.waiting));
        let (pixels, stride, pen) = canvas.map_or((&mut [][..], 1, None), |(canvas, pen)| {
            (&mut canvas.pixels[rows.start * canvas.stride..], canvas.stride, Some(pen))
        });
        let (band, has_shutter) = (workers.band_rows(rows.len()), self.history.has_shutter());
        let pixels = pixels.chunks_mut(band * stride).chain(std::iter::repeat_with(|| &mut [][..]));
        let bands = afterglow.chunks_mut(band * face.runs).zip(pixels).zip((0..).step_by(band));
        workers.each(bands, |((afterglow, pixels), first)| {
            self.for_face.lend(|scratch| {
                let mut pixels = pixels.chunks_mut(stride);
                for (afterglow, row) in afterglow.chunks_exact_mut(face.runs).zip(first..) {
                    if has_shutter {
                        afterglow.fill(Rgb::default());
                        fields.iter().for_each(|lines| face.expose(lines, row, afterglow, scratch));
                    }
                    for lines in fields[..waiting].iter().rev() {
                        face.glow(lines, row, afterglow, scratch);
                    }
                    if let Some((pixels, pen)) = pixels.next().zip(pen) {
                        let bytes = pen.pixel_bytes();
                        let pixels = &mut pixels[bytes * columns.start..bytes * columns.end];
                        face.paint(row, (afterglow, holds_two), scratch, pen, pixels);
                    }
                }
            })
        });
    }
}
