//! The chroma path: band-pass, synchronous demodulators, their low-pass, and PAL's delay line.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::colour_loops::{ColourLoops, LoopSpec};
use crate::blocks::sync::{Line, LineSplitter};
use crate::dsp::{
    BandFilter, Fifo, Filter, Kernels, Mixer, from_db, gaussian_low_pass, interpolate, mean,
};

/// A glass delay line holds 283.5 cycles of the PAL subcarrier.
const DELAY_LINE_CYCLES: f64 = 283.5;

/// How colour is decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColourSystem {
    /// NTSC.
    Ntsc,
    /// PAL with each line averaged with the one before, so that a phase error costs saturation.
    DelayPal,
    /// PAL line by line, so that a phase error gives Hanover bars.
    SimplePal,
}

/// The shape of a band-pass.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BandPass {
    /// Through one measured point on each side. Its Gaussian skirts are assumed.
    Skirts {
        /// A frequency under the subcarrier, and the gain there in dB.
        below: (f64, f64),
        /// The same above it.
        above: (f64, f64),
    },
    /// Straight lines between frequencies and their gains in dB.
    Points(&'static [(f64, f64)]),
}

impl BandPass {
    fn response(&self, centre_hz: f64, hz: f64) -> f64 {
        match *self {
            _ if hz <= 0.0 => 0.0,
            Self::Skirts { below, above } => {
                let (point_hz, point_db) = if hz < centre_hz { below } else { above };
                from_db(point_db * ((hz - centre_hz) / (point_hz - centre_hz)).powi(2))
            }
            Self::Points(points) => from_db(interpolate(points, hz)),
        }
    }
}

/// The figures of a [`ChromaDecoder`].
#[derive(Clone, Copy, Debug)]
pub struct ChromaSpec {
    /// How colour is decoded.
    pub system: ColourSystem,
    /// The crystal.
    pub crystal_hz: f64,
    /// The band-pass, if the signal goes through it.
    pub band_pass: Option<BandPass>,
    /// Where the demodulators' low-pass is 3 dB down.
    pub low_pass_hz: f64,
    /// How far the filter that merges those two reaches.
    pub reach_s: f64,
    /// The path's delay, in samples.
    pub delay: usize,
    /// When the burst gate opens and closes, after the separated sync.
    pub gate_s: (f64, f64),
    /// How far the demodulators' reference is turned from the VXO.
    pub hue_degrees: f64,
    /// The burst's loops.
    pub loops: LoopSpec,
}

impl ChromaSpec {
    /// The turn of the hue, and the crystal's own in a sample, backwards.
    fn turns(&self, rate: f64) -> [Complex64; 2] {
        [self.hue_degrees.to_radians(), -TAU * self.crystal_hz / rate].map(Complex64::cis)
    }

    /// Filtering before and after a mixer is one complex filter before it.
    fn design(&self, rate: f64) -> BandFilter {
        let points = if let Some(BandPass::Points(points)) = self.band_pass { points } else { &[] };
        let points = points.iter().map(|point| point.0).filter(|&hz| hz < rate / 2.0);
        let exact_hz: Vec<f64> = points.chain([0.0, self.crystal_hz, -self.crystal_hz]).collect();
        BandFilter::design(rate, self.reach_s, &exact_hz, |hz| {
            let band = self.band_pass.map_or(1.0, |band| band.response(self.crystal_hz, hz));
            2.0 * band * gaussian_low_pass(hz - self.crystal_hz, self.low_pass_hz)
        })
    }
}

/// What the chroma pin is connected to.
#[derive(Debug)]
pub enum ChromaSource<'a> {
    /// Nothing.
    Open,
    /// A plane of the input.
    Plane(usize),
    /// The first plane, which goes through a trap's filter into a row of luma in the same pass.
    WithLuma(&'a Filter, &'a mut [f32]),
}

/// Turns a modulated subcarrier into U and V.
#[derive(Debug)]
pub struct ChromaDecoder {
    kernels: Kernels,
    rate: f64,
    spec: ChromaSpec,
    filter: BandFilter,
    turns: [Complex64; 2],
    loops: ColourLoops,
    /// The VXO's phase at the start of the next line, in radians.
    phase: f64,
    delay_line: Fifo,
}

impl ChromaDecoder {
    /// Makes a decoder for `rate` samples a second.
    pub fn new(kernels: Kernels, spec: ChromaSpec, rate: f64) -> Self {
        let delay_line = Fifo::new(kernels, 2, Self::longest_delay(rate));
        Self {
            kernels,
            rate,
            spec,
            filter: spec.design(rate),
            turns: spec.turns(rate),
            loops: ColourLoops::default(),
            phase: 0.0,
            delay_line,
        }
    }

    /// Enough for the delay line with any crystal.
    fn longest_delay(rate: f64) -> usize {
        (100e-6 * rate) as usize
    }

    /// Changes the figures. The loops keep their state.
    pub fn configure(&mut self, spec: ChromaSpec) {
        let shape =
            |spec: &ChromaSpec| (spec.crystal_hz, spec.band_pass, spec.low_pass_hz, spec.reach_s);
        if shape(&spec) != shape(&self.spec) {
            self.filter = spec.design(self.rate);
        }
        (self.spec, self.turns) = (spec, spec.turns(self.rate));
    }

    /// Demodulates a line into padded rows of U and V.
    ///
    /// Returns the gains that are still owed to them, for the matrix to apply in its own
    /// pass: those of ACC, the killer, the PAL switch and the delay line's adder.
    pub fn process(
        &mut self,
        input: &LineSplitter,
        line: &Line,
        source: ChromaSource,
        [u, v]: [&mut [f32]; 2],
    ) -> [f64; 2] {
        let spec = self.spec;
        let [hue, crystal] = self.turns;
        let step = self.loops.vxo_step(spec.crystal_hz, self.rate);
        // The VXO is pulled so little that two terms of its series are exact.
        let pull = step - TAU * spec.crystal_hz / self.rate;
        // U rides on the sine, so the analytic signal is turned a quarter ahead.
        let mixer = Mixer {
            taps: &self.filter.taps,
            start: Complex64::I * Complex64::cis(-self.phase) * hue.conj(),
            step: crystal * Complex64::new(1.0 - pull * pull / 2.0, -pull),
        };
        match source {
            ChromaSource::Open => [&mut *u, &mut *v].into_iter().for_each(|row| row.fill(0.0)),
            ChromaSource::Plane(plane) => self.kernels.demodulate(
                input.window(line, plane, self.filter.reach(), spec.delay),
                mixer,
                [u, v],
            ),
            ChromaSource::WithLuma(luma, y) => self.kernels.separate(
                input.window(line, 0, luma.reach(), spec.delay),
                &luma.taps,
                mixer,
                [y, u, v],
            ),
        }
        let phase = self.phase + step * line.len as f64;
        self.phase = phase - TAU * (phase / TAU) as u64 as f64;

        self.loops.next_line();
        let pal = spec.system != ColourSystem::Ntsc;
        match (line.pulse, line.gate(spec.gate_s.0, spec.gate_s.1)) {
            (_, Some(gate)) if !line.split => {
                let [u, v] = [&u[gate.clone()], &v[gate]];
                let gated = Complex64::new(mean(u).into(), mean(v).into());
                let power = if spec.loops.acc_hears_noise {
                    u.iter().zip(v).map(|(u, v)| f64::from(u * u + v * v)).fold(0.0, f64::max)
                } else {
                    gated.norm_sqr()
                };
                self.loops.update(&spec.loops, pal, gated * hue, power.sqrt());
            }
            (None, _) => self.loops.update(&spec.loops, pal, Complex64::ZERO, 0.0),
            // The gate stays shut through the vertical interval, and the loops hold.
            _ => {}
        }

        let mut gain = if self.loops.has_colour() { self.loops.acc_gain() } else { 0.0 };
        if spec.system == ColourSystem::DelayPal {
            self.add_previous_line([&mut u[..line.len], &mut v[..line.len]]);
            gain /= 2.0;
        }
        [gain, if pal { gain * self.loops.v_sign() } else { gain }]
    }

    /// The sum of two lines is U, and their difference is V.
    fn add_previous_line(&mut self, [u, v]: [&mut [f32]; 2]) {
        let now = self.delay_line.end();
        let delay = (DELAY_LINE_CYCLES / self.spec.crystal_hz * self.rate).round() as i64;
        self.delay_line.release(now - Self::longest_delay(self.rate) as i64);
        self.delay_line.push(&[u, v]);
        for (plane, (row, sign)) in [(u, 1.0), (v, -1.0)].into_iter().enumerate() {
            self.kernels.accumulate(self.delay_line.get(plane, now - delay, row.len()), sign, row);
        }
    }
}
