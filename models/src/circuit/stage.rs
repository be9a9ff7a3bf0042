//! One stage of a chip: what it takes, what it gives, and how it is made.

use super::flow::Circuit;
use crate::dsp::Kernels;
use crate::registers::{Settings, Stage};
use crate::signal::{Format, Signal};

/// One stage of a chip.
#[derive(Debug)]
pub struct StageSpec {
    /// Which stage it is.
    pub stage: Stage,
    /// The signals that it takes.
    pub inputs: &'static [Signal],
    /// The signal that it gives, unless it gives panel-domain video.
    pub output: Option<Signal>,
    /// Makes one.
    pub build: Builder,
}

/// Makes one stage, for input in a format.
pub type Builder = fn(Kernels, Format, &Settings) -> Box<dyn Circuit>;

impl StageSpec {
    /// Whether a signal goes by this stage to the next, as video from a socket goes by the IF.
    pub fn passes(&self, signal: Signal) -> bool {
        self.stage == Stage::If && signal != Signal::If
    }

    /// The format that it gives for one that it takes.
    pub fn output_for(&self, input: Format) -> Format {
        self.output
            .filter(|_| !self.passes(input.signal))
            .map_or(input, |signal| input.turned_into(signal))
    }

    /// A decoder for `inputs`, a driver and a timing generator.
    pub const fn usual(
        inputs: &'static [Signal],
        [decoder, driver, timing]: [Builder; 3],
    ) -> [Self; 3] {
        [
            Self { stage: Stage::Decoder, inputs, output: Some(Signal::Decoded), build: decoder },
            Self {
                stage: Stage::Driver,
                inputs: &[Signal::Decoded],
                output: Some(Signal::Drive),
                build: driver,
            },
            Self { stage: Stage::Timing, inputs: &[Signal::Drive], output: None, build: timing },
        ]
    }
}
