use rasterchip_elements::CHIPS;
use rasterchip_models::chips::{Alignment, Chip};
use rasterchip_models::registers::Settings;

use crate::Error;

/// The chip with a part number, in either case.
pub fn find_chip(part: &str) -> Result<&'static Chip, Error> {
    let found = CHIPS.iter().find(|chip| chip.part.eq_ignore_ascii_case(part));
    found.copied().ok_or_else(|| Error::Unknown {
        kind: "chip",
        name: part.into(),
        choices: CHIPS.iter().map(|chip| chip.part).collect(),
    })
}

/// A chip, its display, and an aligned set of registers.
#[derive(Clone, Debug)]
pub struct Device {
    chip: &'static Chip,
    alignment: &'static Alignment,
    settings: Settings,
}

impl Device {
    /// Every device, with each chip's usual one ahead of its others.
    pub fn all() -> impl Iterator<Item = Self> {
        CHIPS
            .iter()
            .flat_map(|&chip| chip.devices.iter().map(move |alignment| Self::new(chip, alignment)))
    }

    /// The device with a name, or the usual device of the chip with a part number.
    pub fn find(name: &str) -> Result<Self, Error> {
        let found = Self::all().find(|device| {
            [device.name(), device.chip.part].iter().any(|known| known.eq_ignore_ascii_case(name))
        });
        found.ok_or_else(|| {
            let choices = CHIPS
                .iter()
                .map(|chip| chip.part)
                .chain(Self::all().map(|device| device.name()))
                .collect();
            Error::Unknown { kind: "device", name: name.into(), choices }
        })
    }

    fn new(chip: &'static Chip, alignment: &'static Alignment) -> Self {
        let mut settings = Settings::new(chip.map);
        for (name, value) in alignment.settings.iter().copied().flatten() {
            settings.assign(name, value).expect("an alignment holds valid settings");
        }
        Self { chip, alignment, settings }
    }

    /// Its name.
    pub fn name(&self) -> &'static str {
        self.alignment.name
    }

    /// What it is.
    pub fn description(&self) -> &'static str {
        self.alignment.description
    }

    /// Its chip.
    pub fn chip(&self) -> &'static Chip {
        self.chip
    }

    /// Its registers and pins.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Changes a field, a pin or `registers`, from text as a user would type it.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        Ok(self.settings.assign(name, value)?)
    }

    /// The chip and its display in the syntax of `gst-launch-1.0`, with every property that is
    /// not at its default.
    pub fn launch_line(&self) -> String {
        let (map, settings) = (self.chip.map, &self.settings);
        let fields = map.fields.iter().map(|field| {
            (field.name, field.format(settings.get(field)), field.format(field.default))
        });
        let pins = map
            .pins
            .iter()
            .map(|pin| (pin.name, pin.format(settings.pin(pin)), pin.format(pin.default)));
        let changed = fields.chain(pins).filter(|(_, value, default)| value != default);
        changed.fold(self.chip.part.to_owned(), |line, (name, value, _)| {
            format!("{line} {name}={value}")
        }) + " ! lcdpanel"
    }
}
