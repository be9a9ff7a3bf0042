//! The chips. Each folder holds one's register table, its constants, and its wiring of the
//! shared [`blocks`](crate::blocks).

pub mod cxa2543r;
pub mod cxa3272r;
pub mod cxa3503r;

use std::ops::RangeInclusive;

use crate::bench::Characteristics;
use crate::chain::Circuit;
use crate::dsp::Kernels;
use crate::panel_video::Screen;
use crate::registers::{Bus, RegisterMap, Settings, Stage};
use crate::signal::{EncoderConfig, Format, Signal};

/// All that the rest of the project needs to know of a chip.
#[derive(Debug)]
pub struct Chip {
    /// The part number, in lower case.
    pub part: &'static str,
    /// Its maker.
    pub maker: &'static str,
    /// Its fields and pins.
    pub map: &'static RegisterMap,
    /// How its registers are written.
    pub bus: Bus,
    /// Its stages, in the order of the signal.
    pub stages: &'static [StageSpec],
    /// The signal that the settings make it expect.
    pub source: fn(&Settings) -> EncoderConfig,
    /// The panel-domain video that the settings make it emit.
    pub screen: fn(&Settings) -> Screen,
    /// Its datasheet's measurements.
    pub characteristics: &'static Characteristics,
    /// Its aligned devices, the usual one first.
    pub devices: &'static [Alignment],
}

impl Chip {
    /// From the first stage to the last.
    pub fn all_stages(&self) -> RangeInclusive<Stage> {
        self.stages[0].stage..=self.stages[self.stages.len() - 1].stage
    }
}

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

/// The registers that a factory would set for a chip and its display.
#[derive(Debug)]
pub struct Alignment {
    /// The device's name.
    pub name: &'static str,
    /// What it is.
    pub description: &'static str,
    /// Groups of names and values, for [`Settings::assign`].
    pub settings: &'static [&'static [(&'static str, &'static str)]],
}
