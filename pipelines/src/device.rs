use rasterchip_elements::CHIPS;
use rasterchip_models::broadcast::Reception;
use rasterchip_models::chips::{Alignment, Chip};
use rasterchip_models::panel_video::ScreenKind;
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
    reception: Option<Reception>,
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
        Self {
            chip,
            alignment,
            settings: alignment.settings(chip.map),
            reception: alignment.reception(),
        }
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

    /// Its display's profile, unless that is the usual one.
    pub fn profile(&self) -> Option<&'static str> {
        self.alignment.profile
    }

    /// Its registers and pins.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The path to its aerial, if it is on one.
    pub fn reception(&self) -> Option<&Reception> {
        self.reception.as_ref()
    }

    /// Changes a field, a pin, `registers` or a setting of that path, from text as a user would type it.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        if Reception::names().any(|known| known == name) {
            let reception = self.reception.as_mut().ok_or_else(|| {
                Error::Request(format!(
                    "{name} is a setting of an aerial's path, and {} is not on one",
                    self.alignment.name
                ))
            })?;
            return reception
                .assign(name, value)
                .map_err(|error| Error::Request(error.to_string()));
        }
        Ok(self.settings.assign(name, value)?)
    }

    /// The chip and its display in the syntax of `gst-launch-1.0`, with every property that is
    /// not at its default. On an aerial, the line begins with the transmitter, which is called
    /// `transmitter`, and the chip is called `receiver`.
    pub fn launch_line(&self) -> String {
        let (map, settings) = (self.chip.map, &self.settings);
        let fields = map.fields.iter().map(|field| {
            (field.name, field.format(settings.get(field)), field.format(field.default))
        });
        let pins = map
            .pins
            .iter()
            .map(|pin| (pin.name, pin.format(settings.pin(pin)), pin.format(pin.default)));
        // A switch that is left out would follow the input.
        let is_switch = |name| {
            self.reception.is_some() && self.chip.switches.iter().any(|switch| switch.name == name)
        };
        let changed = fields
            .chain(pins)
            .filter(|(name, value, default)| value != default || is_switch(*name));
        let chip = changed.fold(self.chip.part.to_owned(), |line, (name, value, _)| {
            format!("{line} {name}={value}")
        });
        let display =
            if self.chip.screen_kind() == ScreenKind::Lcd { "lcdpanel" } else { "crttube" };
        let profile = self.profile().map(|name| format!(" profile={name}")).unwrap_or_default();
        let Some(reception) = &self.reception else {
            return format!("{chip} ! {display}{profile}");
        };
        let changed = Reception::names()
            .filter(|name| reception.text(name) != Reception::default().text(name));
        let path: String =
            changed.map(|name| format!(" {name}={}", reception.text(name))).collect();
        format!(
            "analogenc ! rfmod name=transmitter ! analogchannel{path} ! {chip} name=receiver ! queue max-size-buffers=4 ! {display}{profile}"
        )
    }
}
