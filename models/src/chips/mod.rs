//! The chips. Each folder holds one's register table, its constants, and its wiring of the
//! shared [`blocks`](crate::blocks).

pub mod an5163k;
pub mod cxa2150aq;
pub mod cxa2543r;
pub mod cxa3272r;
pub mod cxa3503r;

use std::ops::RangeInclusive;

use crate::bench::Characteristics;
use crate::broadcast::Reception;
use crate::chain::Circuit;
use crate::dsp::Kernels;
use crate::panel_video::{Screen, ScreenKind};
use crate::registers::{Bus, Field, RegisterMap, Settings, Stage};
use crate::signal::{EncoderConfig, Format, Signal, Standard};

/// Every chip.
pub static ALL: &[&Chip] =
    &[&cxa2543r::CHIP, &cxa3272r::CHIP, &cxa3503r::CHIP, &cxa2150aq::CHIP, &an5163k::CHIP];

/// The chip with a part number, in either case.
pub fn find(part: &str) -> Option<&'static Chip> {
    ALL.iter().copied().find(|chip| chip.part.eq_ignore_ascii_case(part))
}

/// The device with a name, or the usual device of the chip with a part number, in either case.
pub fn find_device(name: &str) -> Option<(&'static Chip, &'static Alignment)> {
    let mut all =
        ALL.iter().flat_map(|&chip| chip.devices.iter().map(move |device| (chip, device)));
    all.find(|(chip, device)| {
        [device.name, chip.part].iter().any(|known| known.eq_ignore_ascii_case(name))
    })
}

/// Every name that [`find_device`] takes.
pub fn device_names() -> impl Iterator<Item = &'static str> {
    let devices = ALL.iter().flat_map(|chip| chip.devices).map(|device| device.name);
    ALL.iter().map(|chip| chip.part).chain(devices)
}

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
    pub characteristics: &'static Characteristics,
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

impl Alignment {
    /// A device on the display that its chip chooses.
    pub const fn new(
        name: &'static str,
        description: &'static str,
        settings: &'static [&'static [(&'static str, &'static str)]],
    ) -> Self {
        Self { name, description, profile: None, settings, reception: None }
    }

    /// The same, on a display with a profile.
    pub const fn on(self, profile: &'static str) -> Self {
        Self { profile: Some(profile), ..self }
    }

    /// The same, on an aerial whose path has some settings.
    pub const fn over(self, reception: &'static [(&'static str, &'static str)]) -> Self {
        Self { reception: Some(reception), ..self }
    }

    /// The path to its aerial, if it is on one.
    pub fn reception(&self) -> Option<Reception> {
        let mut reception = Reception::default();
        for (name, value) in self.reception? {
            reception.assign(name, value).expect("an alignment holds valid settings");
        }
        Some(reception)
    }

    /// Its registers and pins, on a chip with `map`.
    pub fn settings(&self, map: &'static RegisterMap) -> Settings {
        let mut settings = Settings::new(map);
        for (name, value) in self.settings.iter().copied().flatten() {
            settings.assign(name, value).expect("an alignment holds valid settings");
        }
        settings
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

/// The registers that a factory would set for a chip and its display.
#[derive(Debug)]
pub struct Alignment {
    /// The device's name.
    pub name: &'static str,
    /// What it is.
    pub description: &'static str,
    /// Its display's profile, unless the chip's own choice will do.
    pub profile: Option<&'static str>,
    /// Groups of names and values, for [`Settings::assign`].
    pub settings: &'static [&'static [(&'static str, &'static str)]],
    /// The same for [`Reception::assign`], if it is on an aerial.
    pub reception: Option<&'static [(&'static str, &'static str)]>,
}
