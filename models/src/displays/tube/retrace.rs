//! The beam's way back from the bottom to the top. The yoke takes some lines over it, whatever the
//! sawtooth does, and they show as slanting lines unless they are blanked.

use std::ops::Range;

use super::yoke::Trace;
use crate::dsp::Light;

/// The rows of a field that it takes. Assumed: they end ahead of the first reference pulse.
pub const ROWS: Range<usize> = 1..7;

/// A field's scan lines, each as three planes of light.
pub struct Raster<'a> {
    pub traces: &'a [Trace],
    pub lit: &'a mut [bool],
    pub light: &'a mut [Light],
}

impl Raster<'_> {
    /// Adds the light of one row of the retrace, as three planes, to the lines that it crosses.
    pub fn cross(&mut self, row: usize, drawn: &[Light]) {
        let (drawn, first) = (Light::flat(drawn), ROWS.end);
        let (width, lines) = (drawn.len() / 3, self.traces.len().saturating_sub(first + 1));
        for x in (0..width).filter(|_| lines > 0) {
            let done = ((row - ROWS.start) as f32 + x as f32 / width as f32) / ROWS.len() as f32;
            let place = (1.0 - done) * (lines - 1) as f32;
            let (above, share) = (first + place as usize, place.fract());
            for (line, share) in [(above, 1.0 - share), (above + 1, share)] {
                let light = &mut Light::flat_mut(self.light)[line * drawn.len()..][..drawn.len()];
                if !std::mem::replace(&mut self.lit[line], true) {
                    light.fill(0);
                }
                let trace = &self.traces[line];
                let gain = share * trace.density / trace.reserve;
                for at in [x, width + x, 2 * width + x] {
                    light[at] = light[at].saturating_add((gain * f32::from(drawn[at])) as i16);
                }
            }
        }
    }
}
