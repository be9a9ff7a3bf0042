//! A sync separator that biases itself by its own mean current, which noise hardly moves.

use super::pulses::{Edge, Slicer};
use crate::dsp::{Filter, Kernels, Row, Transfer, gaussian_low_pass};

/// The board's low-pass. Assumed.
const FILTER_HZ: f64 = 250e3;
const FILTER_REACH_S: f64 = 1.6e-6;
/// The share of the time that a pulse's full depth conducts, behind that filter. Derived.
const DUTY: f32 = 0.062;
/// The share of an error of bias that a stretch takes out. Assumed.
const RECOVERY: f32 = 0.02;
/// After this many stretches that are far off, the bias starts again from the tip. Assumed.
const PATIENCE: u32 = 24;

/// Finds the edges of sync in noisy video.
#[derive(Debug)]
pub(super) struct BiasedSlicer {
    kernels: Kernels,
    filter: Filter,
    filtered: Row,
    conducted: Row,
    level: f32,
    far_off: u32,
    slicer: Slicer,
}

impl BiasedSlicer {
    /// Makes a slicer for stretches of `len` samples, which are whole blocks and hold a pulse.
    pub fn new(kernels: Kernels, rate: f64, len: usize) -> Self {
        Self {
            kernels,
            filter: Filter::design(rate, FILTER_REACH_S, &[0.0], |hz| {
                gaussian_low_pass(hz, FILTER_HZ)
            }),
            filtered: Row::new(len),
            conducted: Row::new(len),
            level: 0.0,
            far_off: PATIENCE,
            slicer: Slicer::new(kernels, 0.0),
        }
    }

    /// How many samples it reads on either side of a stretch.
    pub fn reach(&self) -> usize {
        self.filter.reach()
    }

    /// Reads the stretch that begins at sample `start`. The bias settles `slice_volts` above the tips.
    pub fn read(
        &mut self,
        start: i64,
        input: &[f32],
        slice_volts: f32,
        mut found: impl FnMut(Edge),
    ) {
        let kernels = self.kernels;
        kernels.filter(input, &self.filter.taps, &mut self.filtered);
        if self.far_off >= PATIENCE {
            (self.level, self.far_off) = (kernels.minimum(&self.filtered) + slice_volts, 0);
        }
        self.slicer.position = start;
        // With no signal, nothing rises out of the bias, and the separator stops.
        if kernels.find(&self.filtered, self.level, false).is_some() {
            self.slicer.run(&self.filtered, self.level, &mut found);
        } else {
            self.slicer.rest_until(start + self.filtered.len() as i64, self.level, &mut found);
        }

        let conduction = Transfer {
            offset: self.level,
            gain: -1.0,
            limits: [0.0, f32::MAX],
            ..Transfer::default()
        };
        kernels.transfer(&self.filtered, &conduction, &mut self.conducted);
        let depth = kernels.sum(&self.conducted) / self.conducted.len() as f32 / DUTY;
        let is_far = depth == 0.0 || depth > 6.0 * slice_volts;
        self.far_off = if is_far { self.far_off + 1 } else { 0 };
        self.level += RECOVERY * (slice_volts - depth).max(-2.0 * slice_volts);
    }
}
