//! The beam's way back from the bottom to the top. The yoke takes some lines over it, whatever the
//! sawtooth does, and they show as slanting lines unless they are blanked.

use std::ops::Range;

use super::lines::Lines;
use super::yoke::Trace;
use crate::dsp::{Light, Rgb};

/// The rows of a field that it takes. Assumed: they end ahead of the first reference pulse.
const ROWS: Range<usize> = 1..7;

impl Lines {
    /// The rows that the retrace takes. A raster that has collapsed has no way to go back.
    pub fn retracing(&self) -> Range<usize> {
        let (traces, count) = (&self.traces, self.traces.len());
        let has_height = traces[count / 4].y < traces[3 * count / 4].y - 1.0;
        if has_height && count > 2 * ROWS.end { ROWS } else { 0..0 }
    }

    /// The line that a row of the retrace would draw if it stayed level.
    pub fn retraced(&self, row: usize) -> Trace {
        self.traces[self.traces.len() / 2].of_retrace(&self.traces[row])
    }

    /// Adds the light of one row of the retrace to the lines that it crosses.
    pub fn cross(&mut self, row: usize, drawn: &[Rgb]) {
        let (width, first) = (Light::LEN * drawn.len(), ROWS.end);
        let lines = self.traces.len().saturating_sub(first + 1);
        for x in (0..width).filter(|_| lines > 0) {
            let done = ((row - ROWS.start) as f32 + x as f32 / width as f32) / ROWS.len() as f32;
            let place = (1.0 - done) * (lines - 1) as f32;
            let (above, share) = (first + place as usize, place.fract());
            for (line, share) in [(above, 1.0 - share), (above + 1, share)] {
                let light = &mut self.light[line * drawn.len()..][..drawn.len()];
                if !std::mem::replace(&mut self.lit[line], true) {
                    light.fill(Rgb::default());
                }
                let (trace, run, lane) = (&self.traces[line], x / Light::LEN, x % Light::LEN);
                let gain = share * trace.density / trace.reserve;
                for (Light(light), Light(drawn)) in light[run].iter_mut().zip(&drawn[run]) {
                    light[lane] =
                        light[lane].saturating_add((gain * f32::from(drawn[lane])) as i16);
                }
            }
        }
    }
}
