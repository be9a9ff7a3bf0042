//! Takes composite video or Y/C apart: the luma path, and the chroma path up to U and V.

use super::subcarrier::{Subcarrier, SubcarrierSpec};
use crate::blocks::sync::{Line, LineSplitter};
use crate::circuit::Log;
use crate::dsp::{Analog, Causal, Demodulator, Designed, Kernels, Row};

/// The figures of a [`Separator`]. Each path is as late as its own filters make it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SeparatorSpec {
    pub luma: Analog,
    /// All that lies ahead of the demodulators.
    pub band_pass: Analog,
    /// Where their low-pass is 3 dB down.
    pub low_pass_hz: f64,
    /// When the burst gate opens and closes at the input, after the separated sync.
    pub gate_s: (f64, f64),
    pub subcarrier: SubcarrierSpec,
}

/// Gives a line's luma, U and V.
#[derive(Debug)]
pub(crate) struct Separator {
    kernels: Kernels,
    rate: f64,
    luma: Designed<Analog, Causal>,
    chroma: Designed<(Analog, f64, f64), Demodulator>,
    gate_s: (f64, f64),
    subcarrier: Subcarrier,
    scratch: Row,
}

impl Separator {
    /// Makes one for `rate` samples a second.
    pub fn new(kernels: Kernels, spec: SeparatorSpec, rate: f64) -> Self {
        let mut this = Self {
            kernels,
            rate,
            luma: Designed::default(),
            chroma: Designed::default(),
            gate_s: spec.gate_s,
            subcarrier: Subcarrier::new(kernels, spec.subcarrier, rate),
            scratch: Row::default(),
        };
        this.configure(spec);
        this
    }

    /// Changes the figures. The loops keep their state.
    pub fn configure(&mut self, spec: SeparatorSpec) {
        self.luma.update(spec.luma, |luma| Causal::new(luma, self.rate));
        let figures = (spec.band_pass, spec.subcarrier.crystal_hz, spec.low_pass_hz);
        self.chroma.update(figures, |it| Demodulator::new(&it.0, it.1, it.2, self.rate));
        self.gate_s = (spec.gate_s.0 + self.chroma.delay_s, spec.gate_s.1 + self.chroma.delay_s);
        self.subcarrier.configure(spec.subcarrier);
    }

    /// Puts the first plane of a line through the luma path alone.
    pub fn luma(&mut self, input: &LineSplitter, line: &Line, y: &mut [f32]) {
        let input = input.past(line, 0, self.luma.history());
        self.luma.apply(self.kernels, input, 0.0, &mut self.scratch, y);
    }

    /// Notes the line that it has just processed.
    pub fn note(&self, input: &LineSplitter, line: &Line, chroma: Option<usize>, log: &mut Log) {
        self.subcarrier.note(line, chroma.map_or(&[], |plane| input.plane(line, plane)), log);
    }

    /// Fills padded rows with a line's luma, and with the U and V of the plane that the chroma pin
    /// has, if it has one. Returns the gains that the matrix still owes to those two.
    pub fn process(
        &mut self,
        input: &LineSplitter,
        line: &Line,
        chroma_plane: Option<usize>,
        [y, u, v]: [&mut [f32]; 3],
    ) -> [f64; 2] {
        if chroma_plane != Some(0) {
            self.luma(input, line, y);
        }
        if let Some(plane) = chroma_plane {
            let luma = (plane == 0).then_some(&*self.luma);
            let (input, reference) =
                (input.past(line, plane, self.chroma.history(luma)), self.subcarrier.reference());
            self.chroma.apply(self.kernels, input, luma, reference, &mut self.scratch, [y, u, v]);
        } else {
            [&mut *u, &mut *v].into_iter().for_each(|row| row.fill(0.0));
        }
        self.subcarrier.follow(line, self.gate_s, [u, v])
    }
}
