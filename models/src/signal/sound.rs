//! The sound that goes with a signal.

use std::collections::VecDeque;

/// Samples a second of all sound, which is mono. Its first sample comes with the signal's.
pub const SOUND_RATE: u32 = 48_000;

/// Sound that waits for its part of a signal. What has not come in time is silence.
#[derive(Debug, Default)]
pub struct SoundTrack {
    samples: VecDeque<f32>,
    first: u64,
}

impl SoundTrack {
    /// Takes the next samples. Wild ones are held in bounds, and NaN is silence.
    pub fn push(&mut self, samples: &[f32]) {
        self.samples
            .extend(samples.iter().map(|x| if x.is_nan() { 0.0 } else { x.clamp(-4.0, 4.0) }));
    }

    /// The sample with a number.
    pub fn at(&self, number: u64) -> f32 {
        let sample =
            number.checked_sub(self.first).and_then(|index| self.samples.get(index as usize));
        sample.copied().unwrap_or(0.0)
    }

    /// Lets go of the samples before a number.
    pub fn release(&mut self, number: u64) {
        let spent = number.saturating_sub(self.first);
        self.samples.drain(..self.samples.len().min(spent as usize));
        self.first += spent;
    }
}
