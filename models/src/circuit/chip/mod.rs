//! What the rest of the project knows of a chip.

#[cfg(feature = "bench")]
pub(crate) mod characteristics;

use std::ops::RangeInclusive;

use super::alignment::Alignment;
use super::stage::StageSpec;
use crate::panel_video::{Screen, ScreenKind};
use crate::registers::{Bus, Field, RegisterMap, Settings, Stage};
use crate::signal::{EncoderConfig, Standard};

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
    /// The fields that wake it after power-on, in the groups and the order that its datasheet
    /// asks for. If there is one group, all other fields are to be set before it.
    pub wake_up: &'static [&'static [Field]],
    /// Its stages, in the order of the signal.
    pub stages: &'static [StageSpec],
    /// The names of its on-screen inputs.
    pub overlays: &'static [&'static str],
    /// The fields that choose between its tuner, at zero, and its sockets, at one.
    pub switches: &'static [Field],
    /// Sets the pins that the board chooses, for an input in a standard.
    pub adapt: fn(&mut Settings, Standard),
    /// What else has to be set, as `name=value` words, for the control with a name to show.
    pub context: fn(&str) -> &'static str,
    /// The signal that the settings make it expect.
    pub source: fn(&Settings) -> EncoderConfig,
    /// The panel-domain video that the settings make it emit.
    pub screen: fn(&Settings) -> Screen,
    /// Its datasheet's measurements.
    #[cfg(feature = "bench")]
    pub characteristics: &'static characteristics::Characteristics,
    /// Its aligned devices, the usual one first.
    pub devices: &'static [Alignment],
}

impl Chip {
    /// The kind of display that it drives.
    pub fn screen_kind(&self) -> ScreenKind {
        (self.screen)(&Settings::new(self.map)).kind
    }

    /// Whether it has an IF stage, and so sound.
    pub fn has_tuner(&self) -> bool {
        self.stages[0].stage == Stage::If
    }

    /// From the first stage to the last.
    pub fn all_stages(&self) -> RangeInclusive<Stage> {
        self.stages[0].stage..=self.stages[self.stages.len() - 1].stage
    }
}
