//! What a real input stage adds to luma: the droop of its coupling capacitor, the supply's ripple,
//! and a specimen's noise. A typical part on a healthy board adds nothing, and takes no time.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::blocks::sync::{Line, LineSplitter};
use crate::circuit::{Log, Node};
use crate::dsp::{Kernels, Noise, Row, from_db};
use crate::registers::{Settings, board};

/// With a longer time constant than this, a line droops by too little to show.
const NEGLIGIBLE_S: f64 = 20e-3;
/// Each line takes its noise from a random place in this many more samples than it has.
const NOISE_PLACES: usize = 4096;

assumed! {
    # "Input coupling"
    const INPUT_OHMS: f64 = 100e3;
        "Resistance that the coupling capacitor discharges through" ["kΩ"];
    const CLAMPED_SHARE: f64 = 0.13;
        "Where droop begins, which is the end of the clamp pulse" ["% of a line"];

    # "Supply ripple"
    const RIPPLE_GAIN: f64 = 0.15 / 2.4;
        "Shift of the level for a volt on the supply" ["% of white"] "It is derived from the AN5163K's `ΔVPL/VCC`, and assumed for the other chips.";
}

#[derive(Debug, Default)]
pub struct InputStage {
    /// The capacitor's time constant, if it is short enough to show.
    coupling_s: Option<f64>,
    /// The ripple's peak, and its frequency.
    ripple: (f64, f64),
    /// The noise's source, and its size.
    noise: Option<(Noise, f32)>,
    white_noise: Row,
}

impl InputStage {
    /// Takes the settings, for luma that has `white_volts` for 100 IRE. A specimen's noise is
    /// `noise_db` under that: at least the first figure, and typically the second.
    pub fn retune(
        &mut self,
        settings: &Settings,
        white_volts: f64,
        [least_db, noise_db]: [f64; 2],
    ) {
        let coupling_s = INPUT_OHMS * 1e-6 * settings.pin(&board::CLAMP);
        self.coupling_s = (coupling_s < NEGLIGIBLE_S).then_some(coupling_s);
        let ripple_volts = white_volts * RIPPLE_GAIN * settings.pin(&board::RIPPLE) / 2.0;
        self.ripple = (ripple_volts, settings.pin(&board::RIPPLE_RATE));
        let part = settings.specimen();
        let rms = white_volts / from_db(noise_db + part.error("S/N", noise_db - least_db));
        self.noise = part.noise("noise").map(|noise| (noise, rms as f32));
    }

    /// Works on a line's luma, whose black is at `black_volts`.
    pub fn apply(&mut self, kernels: Kernels, line: &Line, black_volts: f32, luma: &mut [f32]) {
        let luma = &mut luma[..line.len];
        self.droop(line, black_volts, luma);
        self.add_ripple(line, luma);
        if let Some((noise, rms)) = self.noise {
            if self.white_noise.len() < NOISE_PLACES + luma.len() {
                self.white_noise = Row::new(2 * NOISE_PLACES + luma.len());
                Noise::new(0).add(kernels, 0, 1.0, &mut self.white_noise);
            }
            let place = noise.uniform(line.since_zero().cast_unsigned()) * NOISE_PLACES as f64;
            kernels.accumulate(&self.white_noise[place as usize..][..luma.len()], rms, luma);
        }
    }

    fn droop(&self, line: &Line, black_volts: f32, luma: &mut [f32]) {
        if let Some(coupling_s) = self.coupling_s {
            let (leak, mut charge) = (line.samples(coupling_s).recip() as f32, 0.0);
            for sample in &mut luma[(CLAMPED_SHARE * line.len as f64) as usize..] {
                *sample -= charge;
                charge += leak * (*sample - black_volts + 1e-9);
            }
        }
    }

    /// Notes a line as an input pin has it. `pins` has the plane of each of those that is fed, with
    /// its level in the clamp pulse.
    pub fn note(&self, input: &LineSplitter, line: &Line, pins: &[(usize, f32)], log: &mut Log) {
        let pin = match log.node {
            Node::Video => 0,
            Node::Coupled(pin) => pin,
            _ => return,
        };
        let mut row = pins.get(pin).map_or(vec![0.0; line.len], |&(plane, level)| {
            input.plane(line, plane).iter().map(|volts| volts - level).collect()
        });
        if log.node == Node::Coupled(0) {
            self.droop(line, 0.0, &mut row);
        }
        log.write(input.arrival(line), row);
    }

    /// Adds the supply's ripple alone, as for red and for blue.
    pub fn add_ripple(&self, line: &Line, plane: &mut [f32]) {
        let rate = line.samples(1.0);
        if let (volts @ 1e-9.., hz) = self.ripple {
            let turns = (line.since_zero() as f64 * hz / rate).fract();
            let (mut phasor, step) =
                (Complex64::from_polar(volts, TAU * turns), Complex64::cis(TAU * hz / rate));
            for sample in &mut plane[..line.len] {
                *sample += phasor.im as f32;
                phasor *= step;
            }
        }
    }
}
