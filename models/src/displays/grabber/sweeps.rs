//! The lines of a chip that drives a tube.

use super::WHITE;
use super::frame::{Lines, Quads};
use crate::displays::Field;
use crate::dsp::Kernels;
use crate::panel_video::{CODES_PER_VOLT, TubeTiming};
use crate::signal::Raster;

/// The highest level that is read.
const MOST: f32 = 2.0 * WHITE;

pub struct Sweeps<'a> {
    kernels: Kernels,
    field: Field<'a>,
    timing: &'a TubeTiming,
    raster: &'static Raster,
    /// The codes at which the guns would cut off.
    blacks: [u16; 3],
}

impl<'a> Sweeps<'a> {
    pub fn new(kernels: Kernels, field: Field<'a>, timing: &'a TubeTiming) -> Self {
        let blacks = timing.cutoff_volts.map(|volts| (volts as f32 * CODES_PER_VOLT) as u16);
        Self { kernels, field, timing, raster: field.screen.standard().raster(), blacks }
    }
}

impl Lines for Sweeps<'_> {
    fn rows(&self) -> (usize, usize) {
        (self.raster.picture_rows(), self.raster.fields() as usize)
    }

    fn is_top(&self) -> bool {
        self.field.timing.odd
    }

    fn samples(&self) -> (usize, f32) {
        let share = self.raster.picture_width_s * self.raster.line_hz();
        (self.field.screen.columns, (share * self.timing.line_columns) as f32)
    }

    fn locate(&self, row: usize) -> Option<(usize, [f32; 3])> {
        let (raster, timing) = (self.raster, self.field.timing);
        let fields = raster.fields() as usize;
        let above = if row.is_multiple_of(fields) { 0 } else { raster.even_offset() };
        let line = above + raster.first_picture_line + (row / fields) as u32;
        let index = usize::try_from(i64::from(line) - i64::from(timing.first_line)).ok()?;
        let sweep = self.timing.sweeps.get(index).filter(|_| self.timing.driven)?;
        // An aligned picture lies half way from one flyback to the next.
        Some((
            index,
            [sweep.flyback + (self.timing.line_columns as f32 - self.samples().1) / 2.0; 3],
        ))
    }

    fn read(&self, line: usize, planes: [&mut [i16]; 3]) {
        let Field { codes, stride, screen, .. } = self.field;
        let samples = &codes[line * stride..][..8 * screen.columns];
        self.kernels.split_quads(samples, self.blacks, MOST as i16, planes);
    }

    fn quads<'a>(&'a self, _: &'a mut Vec<[i16; 4]>) -> Quads<'a> {
        let (Field { codes, stride, screen, .. }, [red, green, blue]) =
            (self.field, self.blacks.map(f32::from));
        Quads { codes, stride, lines: screen.rows, range: [red, green, blue, MOST] }
    }
}
