//! What a deck does to luma after it has played it: the noise canceller, and the sharpener.

use crate::dsp::{Kernels, Row, Shelf, Trail, catmull_rom};

assumed! {
    # "Playback's picture circuits"
    pub const CANCELLED_VOLTS: [f64; 3] = [0.0, 0.012, 0.06];
        "Largest detail that the noise canceller takes away, at each end of `tape-smoothing` and at 0.5" ("{}, {} and {}") ["mV"];
    const CANCELLER_S: f64 = 0.35e-6;
        "Time constant of the noise canceller" ["µs"] "It trails to the right of every edge.";
    pub const SHARPENING: [f64; 3] = [0.0, 0.5, 1.6];
        "Weight of the sharpener's own taps, at each end of `tape-sharpening` and at 0.5" ("{}, {} and {}");
    const SHARPENER_S: f64 = 0.3e-6;
        "Delay between the sharpener's taps" ["µs"] "It peaks at 1.7 MHz, where the tape still has detail, and adds nothing near the subcarrier.";
    const SHARPENER: [f64; 4] = [-0.35, 0.9, -0.65, 0.1];
        "Taps that the sharpener adds, from the earliest" ("{}, {}, {}, {}") "An edge shoots a little before, more after, and rings once.";
    const RAILS: [f32; 2] = [-0.4, 0.95];
        "Limits of the output amplifier" ("{} to {}") ["V"] "They lie beyond sync and white.";
}

/// The taps with which the part of a time-base error that lies between samples is read.
const BETWEEN: usize = 4;

#[derive(Debug)]
pub struct Enhancer {
    kernels: Kernels,
    smoother: Shelf,
    smooth: Row,
    /// The samples between two taps of the sharpener, which is how much later it makes the signal.
    pub lag: usize,
    played: Trail,
    taps: Vec<f32>,
}

impl Enhancer {
    pub fn new(kernels: Kernels, rate: f64, capacity: usize) -> Self {
        let lag = (SHARPENER_S * rate).round() as usize;
        let taps = vec![0.0; BETWEEN + (SHARPENER.len() - 1) * lag];
        Self {
            kernels,
            smoother: Shelf::new([0.0, CANCELLER_S * rate], &[1.0], capacity),
            smooth: Row::new(capacity),
            lag,
            played: Trail::new(taps.len() - 1, capacity),
            taps,
        }
    }

    /// Room for the next line, which is padded to whole blocks.
    pub fn input(&mut self, padded: usize) -> &mut [f32] {
        self.played.next(padded)
    }

    /// Works on `len` samples of that. They leave later by the lag, by one sample, and by a `part` of another.
    pub fn apply(
        &mut self,
        [cancelled_volts, sharpening]: [f64; 2],
        part: f64,
        len: usize,
        output: &mut [f32],
    ) {
        let (kernels, padded) = (self.kernels, output.len());
        if cancelled_volts > 0.0 {
            let (played, smooth) = (self.played.next(padded), &mut self.smooth[..padded]);
            self.smoother.input(padded).copy_from_slice(played);
            self.smoother.apply(kernels, 0.0, len, smooth);
            kernels.cancel_detail(smooth, cancelled_volts as f32, played);
        }
        let between = [2.0, 1.0, 0.0, -1.0].map(|age| catmull_rom(age - part));
        self.taps.fill(0.0);
        for (age, added) in SHARPENER.into_iter().enumerate() {
            let weight = sharpening * added + f64::from(age == 1);
            let taps = &mut self.taps[(SHARPENER.len() - 1 - age) * self.lag..];
            taps.iter_mut().zip(between).for_each(|(tap, share)| *tap += (weight * share) as f32);
        }
        kernels.convolve_within(self.played.all(padded), &self.taps, 0.0, RAILS, output);
        self.played.advance(len);
    }
}
