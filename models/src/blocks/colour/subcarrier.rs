//! What lies around a colour decoder's demodulators: the VXO, the burst gate and PAL's delay line.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::colour_loops::{ColourLoops, LoopSpec};
use crate::blocks::sync::Line;
use crate::circuit::{Log, Node};
use crate::dsp::{Fifo, Kernels, mean};

/// A glass delay line holds 283.5 cycles of the PAL subcarrier.
pub(crate) const DELAY_LINE_CYCLES: f64 = 283.5;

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

/// The figures of a [`Subcarrier`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct SubcarrierSpec {
    pub system: ColourSystem,
    pub crystal_hz: f64,
    /// How far the crystal is from that.
    pub crystal_error_hz: f64,
    /// The gain and the phase of the delayed signal, against what they should be.
    pub delay_line: Complex64,
    /// How far the demodulators' reference is turned from the VXO.
    pub hue_degrees: f64,
    pub loops: LoopSpec,
}

/// Gives demodulators their reference, and steers it by what they make of the burst.
#[derive(Debug)]
pub(super) struct Subcarrier {
    kernels: Kernels,
    rate: f64,
    spec: SubcarrierSpec,
    /// The turn of the hue, and the crystal's own in a sample, backwards.
    turns: [Complex64; 2],
    loops: ColourLoops,
    /// The VXO's phase at the start of the next line, in radians.
    phase: f64,
    delay_line: Fifo,
}

impl Subcarrier {
    pub fn new(kernels: Kernels, spec: SubcarrierSpec, rate: f64) -> Self {
        let (delay_line, loops) =
            (Fifo::new(kernels, 2, Self::longest_delay(rate)), ColourLoops::default());
        let mut this =
            Self { kernels, rate, spec, turns: Default::default(), loops, phase: 0.0, delay_line };
        this.configure(spec);
        this
    }

    /// Enough for the delay line with any crystal.
    fn longest_delay(rate: f64) -> usize {
        (100e-6 * rate) as usize
    }

    /// Changes the figures. The loops keep their state.
    pub fn configure(&mut self, spec: SubcarrierSpec) {
        self.spec = spec;
        self.turns = [
            spec.hue_degrees.to_radians(),
            -TAU * (spec.crystal_hz + spec.crystal_error_hz) / self.rate,
        ]
        .map(Complex64::cis);
    }

    /// The demodulators' reference at the start of the next line, and its turn in each sample.
    pub fn reference(&self) -> [Complex64; 2] {
        // The VXO is pulled so little that two terms of its series are exact.
        let ([hue, crystal], pull) = (self.turns, TAU * self.loops.vxo_offset_hz / self.rate);
        // U rides on the sine, so the analytic signal is turned a quarter ahead.
        [
            Complex64::I * Complex64::cis(-self.phase) * hue.conj(),
            crystal * Complex64::new(1.0 - pull * pull / 2.0, -pull),
        ]
    }

    /// Takes a line's U and V, whose burst lies between two times after the separated sync.
    ///
    /// Returns the gains that are still owed to them, for the matrix to apply in its own
    /// pass: those of ACC, the killer, the PAL switch and the delay line's adder.
    pub fn follow(&mut self, line: &Line, gate_s: (f64, f64), [u, v]: [&mut [f32]; 2]) -> [f64; 2] {
        let (spec, hue) = (self.spec, self.turns[0]);
        let step = self.loops.vxo_step(spec.crystal_hz + spec.crystal_error_hz, self.rate);
        let phase = self.phase + step * line.len as f64;
        self.phase = phase - TAU * (phase / TAU) as u64 as f64;

        self.loops.next_line();
        let pal = spec.system != ColourSystem::Ntsc;
        match (line.pulse, line.gate(gate_s.0, gate_s.1)) {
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

        let mut gain = self.gain();
        if spec.system == ColourSystem::DelayPal {
            self.add_previous_line([&mut u[..line.len], &mut v[..line.len]]);
            gain /= 2.0;
        }
        [gain, if pal { gain * self.loops.v_sign() } else { gain }]
    }

    /// Notes the line that it has just followed, whose plane at the chroma pin is `chroma`.
    pub fn note(&self, line: &Line, chroma: &[f32], log: &mut Log) {
        let (loops, crystal_hz) = (&self.loops, self.spec.crystal_hz + self.spec.crystal_error_hz);
        let (gain, step) = (self.gain() as f32, loops.vxo_step(crystal_hz, self.rate));
        let (node, first) = (log.node, line.start);
        let each = |volts: &dyn Fn(usize) -> f32| (0..line.len).map(volts).collect::<Vec<_>>();
        let row = match node {
            Node::Chroma => each(&|at| chroma.get(at).map_or(0.0, |volts| gain * volts)),
            Node::Crystal => each(&|at| (self.phase - step * (line.len - at) as f64).sin() as f32),
            Node::CrystalPull => each(&|_| loops.vxo_offset_hz as f32),
            _ => return,
        };
        log.write(first, row);
    }

    /// That of ACC and the killer.
    fn gain(&self) -> f64 {
        if self.loops.has_colour() { self.loops.acc_gain() } else { 0.0 }
    }

    /// The sum of two lines is U, and their difference is V.
    fn add_previous_line(&mut self, [u, v]: [&mut [f32]; 2]) {
        let now = self.delay_line.end();
        let delay = (DELAY_LINE_CYCLES / self.spec.crystal_hz * self.rate).round() as i64;
        self.delay_line.release(now - Self::longest_delay(self.rate) as i64);
        self.delay_line.push(&[u, v]);
        let [old_u, old_v] = [0, 1].map(|plane| self.delay_line.get(plane, now - delay, u.len()));
        let (along, across) = (self.spec.delay_line.re as f32, self.spec.delay_line.im as f32);
        self.kernels.accumulate(old_u, along, u);
        self.kernels.accumulate(old_v, -along, v);
        if across != 0.0 {
            self.kernels.accumulate(old_v, -across, u);
            self.kernels.accumulate(old_u, -across, v);
        }
    }
}
