//! The IF generator, and the meters on a receiver's detectors.

use std::f64::consts::{SQRT_2, TAU};

use num_complex::Complex64;

use super::{Bench, Generator, Stimulus, Trace};
use crate::circuit::{Chain, Output};
use crate::dsp::{Kernels, from_db};
use crate::registers::Stage;
use crate::signal::system_m::{BLANKING_SIZE, DEPTH, DEVIATION_HZ, INTERCARRIER_HZ};
use crate::signal::{Format, SOUND_RATE, Signal};

/// The level of a standard signal.
const STANDARD_DBU: f64 = 90.0;
/// The tone on the sound carrier, and at the sound input.
const TONE_HZ: f64 = 400.0;

/// A sound carrier, with a 400 Hz tone on it.
#[derive(Clone, Copy, Debug)]
pub struct SoundCarrier {
    /// Its level.
    pub dbu: f64,
    /// The tone's deviation, where 25 kHz is one.
    pub fm: f64,
    /// The depth of its amplitude modulation.
    pub am: f64,
}

/// What the IF generator plays. Both sidebands are whole.
#[derive(Clone, Copy, Debug)]
pub struct Transmission {
    /// The level of sync tips.
    pub dbu: f64,
    /// How far the vision carrier is above its place.
    pub offset_hz: f64,
    /// The video, in the volts of the luma pin. Without it, the carrier is not modulated.
    pub video: Option<Stimulus>,
    /// The sound.
    pub sound: Option<SoundCarrier>,
    /// The peak of a 400 Hz tone at the chip's own sound input.
    pub external_volts: f64,
}

impl Transmission {
    /// A bare carrier at the standard level.
    pub const CARRIER: Self =
        Self { dbu: STANDARD_DBU, offset_hz: 0.0, video: None, sound: None, external_volts: 0.0 };

    fn at(&self, time_s: f64, video_volts: f64) -> Complex64 {
        let size = if self.video.is_some() { BLANKING_SIZE - DEPTH * video_volts } else { 1.0 };
        let sound = self.sound.map_or(Complex64::ZERO, |sound| {
            let tone = (TAU * TONE_HZ * time_s).sin();
            let phase = TAU * INTERCARRIER_HZ * time_s + sound.fm * DEVIATION_HZ / TONE_HZ * tone;
            Complex64::from_polar(from_db(sound.dbu - self.dbu) * (1.0 + sound.am * tone), phase)
        });
        (size + sound) * Complex64::cis(TAU * self.offset_hz * time_s)
    }
}

/// What a receiver made of a [`Transmission`], once it had settled.
pub struct Received {
    /// A line of the detected video, from its own sync.
    pub video: Trace,
    /// The stage, for its meters.
    pub chain: Chain,
    sound: Vec<f32>,
}

impl Received {
    /// The RMS volts of a harmonic of the tone.
    pub fn sound_volts(&self, harmonic: u32) -> f64 {
        // These are four whole cycles.
        let last = &self.sound[self.sound.len() - SOUND_RATE as usize / 100..];
        let radians = TAU * TONE_HZ * f64::from(harmonic) / f64::from(SOUND_RATE);
        let terms = last
            .iter()
            .zip(0..)
            .map(|(&volts, at)| f64::from(volts) * Complex64::cis(radians * f64::from(at)));
        SQRT_2 * terms.sum::<Complex64>().norm() / last.len() as f64
    }
}

impl Bench<'_> {
    /// Plays two fields into the IF stage.
    pub fn receive(&self, transmission: Transmission) -> Received {
        let (rate, format) = (f64::from(self.rate), Format::new(Signal::If, self.rate));
        let mut chain =
            Chain::new(Kernels::detect(), self.chip, Stage::If..=Stage::If, format, &self.settings);
        let tone = |at| {
            transmission.external_volts
                * (TAU * TONE_HZ * f64::from(at) / f64::from(SOUND_RATE)).sin()
        };
        chain.push_sound(&(0..SOUND_RATE / 20).map(|at| tone(at) as f32).collect::<Vec<_>>());

        let mut generator = Generator::new(
            (self.chip.source)(&self.settings),
            self.rate,
            self.chip.characteristics,
        );
        let stimulus = transmission.video.unwrap_or(super::lcd::flat(0.0)).lasting(2);
        let (mut video, mut sound, mut sent) = (Vec::new(), Vec::new(), 0u32);
        let level = from_db(transmission.dbu - STANDARD_DBU);
        generator.play(&stimulus, &mut |run| {
            let samples = run[0]
                .iter()
                .zip(sent..)
                .map(|(&volts, at)| level * transmission.at(f64::from(at) / rate, volts.into()));
            let (re, im): (Vec<f32>, Vec<f32>) =
                samples.map(|sample| (sample.re as f32, sample.im as f32)).unzip();
            sent += re.len() as u32;
            chain.process(&[&re, &im], &mut |output| match output {
                Output::Samples(run) => video.extend_from_slice(run[0]),
                Output::Sound(samples) => sound.extend_from_slice(samples),
                Output::Field(_) => {}
            });
        });
        // The receiver delays the video, so the scope triggers half way down its sync.
        let video = Trace::new(rate, video[generator.recent_line()].to_vec());
        let start = video.during(0.0, 5e-6);
        let level = start[0].midpoint(start.iter().copied().fold(f32::MAX, f32::min));
        let trigger_s = video.crossing_s(level.into(), false);
        Received { video: video.counted_from(trigger_s), chain, sound }
    }
}
