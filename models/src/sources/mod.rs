//! What lies in front of a chip: test cards, and the path from an encoder to the chip's input.

pub mod broadcast;
pub mod cards;

use self::broadcast::{Channel, Modulator, Reception};
use crate::dsp::Kernels;
use crate::signal::{Encoder, EncoderConfig, Format, Signal, Sink};

/// An encoder, with the transmitter and the air behind it if the chip is on an aerial.
pub(crate) struct Source {
    encoder: Encoder,
    air: Option<(Modulator, Channel)>,
    /// What reaches the chip.
    pub format: Format,
}

impl Source {
    pub fn new(kernels: Kernels, config: EncoderConfig, reception: Option<&Reception>) -> Self {
        let rate = config.format.rate;
        let format = reception.map_or(config.format, |_| Format::new(Signal::If, rate));
        let air = |path| (Modulator::new(kernels, rate), Channel::new(kernels, format, path));
        Self { encoder: Encoder::new(kernels, config), air: reception.map(air), format }
    }

    /// Begins with a field that is the first of a frame, and returns the number of its first sample.
    pub fn start_at(&mut self, field: u64) -> u64 {
        let sample = self.encoder.start_at(field);
        self.air.iter_mut().for_each(|(_, channel)| channel.start_at(sample));
        sample
    }

    /// Takes new settings, which keep the signal's format.
    pub fn configure(&mut self, config: EncoderConfig, reception: Option<&Reception>) {
        self.encoder.reconfigure(config);
        if let Some(((_, channel), reception)) = self.air.as_mut().zip(reception) {
            channel.configure(reception);
        }
    }

    /// Gives `sink` what reaches the chip of the lines that `encode` makes.
    pub fn send(&mut self, encode: impl FnOnce(&mut Encoder, Sink), sink: Sink) {
        encode(&mut self.encoder, &mut |run| match &mut self.air {
            Some((modulator, channel)) => {
                modulator.process(run[0], &mut |run| channel.process(run, sink))
            }
            None => sink(run),
        });
    }
}
