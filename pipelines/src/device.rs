use std::path::Path;

use rasterchip_elements::CHIPS;
use rasterchip_models::broadcast::Reception;
use rasterchip_models::chips::{self, Alignment, Chip};
use rasterchip_models::lut::Lut;
use rasterchip_models::panel_video::ScreenKind;
use rasterchip_models::preset::Preset;
use rasterchip_models::registers::Settings;
use rasterchip_models::signal::{EncoderConfig, Scaling};
use rasterchip_models::viewer::Viewer;

use crate::Error;

/// The chip with a part number, in either case.
pub fn find_chip(part: &str) -> Result<&'static Chip, Error> {
    chips::find(part).ok_or_else(|| Error::Unknown {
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
    profile: Option<String>,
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
            profile: alignment.profile.map(String::from),
            reception: alignment.reception(),
        }
    }

    /// The device that a preset describes. What that leaves out is at the chip's defaults.
    pub fn from_preset(preset: &Preset) -> Self {
        let mut device = Self::new(preset.chip, &preset.chip.devices[0]);
        (device.settings, device.profile) =
            (preset.settings(), preset.display.clone().or(device.profile));
        device.reception.clone_from(&preset.reception);
        if preset.chip.switches.first().is_some_and(|switch| preset.sets(switch.name)) {
            device.follow_switch(&preset.settings());
        }
        device
    }

    /// The same for a preset's file.
    pub fn open(path: &Path) -> Result<Self, Error> {
        Ok(Self::from_preset(&Preset::open(path).map_err(|error| Error::input(path, error))?))
    }

    /// Sets all that the preset in a file holds.
    pub fn load(&mut self, path: &Path) -> Result<(), Error> {
        let preset =
            Preset::open_for(path, self.chip).map_err(|error| Error::input(path, error))?;
        preset.apply(&mut self.settings);
        self.profile = preset.display.or(self.profile.take());
        self.reception = preset.reception.or(self.reception.take());
        Ok(())
    }

    /// All that a preset can hold of it.
    pub fn to_preset(&self) -> Preset {
        let mut preset = Preset::new(self.chip, &self.settings);
        (preset.display, preset.reception) = (self.profile.clone(), self.reception.clone());
        preset
    }

    /// Puts it on a good aerial, if it has none and some settings choose the tuner.
    pub fn follow_switch(&mut self, settings: &Settings) {
        if self.chip.switches.first().is_some_and(|switch| !settings.is_set(switch)) {
            self.reception.get_or_insert_default();
        }
    }

    /// Its response to flat colours, with one of [`Lut::SIZES`] points a side.
    pub fn lut(&self, size: usize) -> Result<Lut, Error> {
        if !Lut::SIZES.contains(&size) {
            return Err(Error::Request(format!(
                "a table has {} to {} points a side, and not {size}",
                Lut::SIZES.start(),
                Lut::SIZES.end()
            )));
        }
        let (chip, settings) = (self.chip, &self.settings);
        let source = EncoderConfig { scaling: Scaling::Stretch, ..(chip.source)(settings) };
        let viewer = || match &self.reception {
            Some(reception) => Viewer::over_air(chip, settings, source, self.profile(), reception),
            None => Viewer::new(chip, settings, source, self.profile()),
        };
        Lut::measure(size, viewer).map_err(|error| Error::Pipeline(error.to_string()))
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
    pub fn profile(&self) -> Option<&str> {
        self.profile.as_deref()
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
        let profile =
            self.profile().map(|name| format!(" profile={}", quoted(name))).unwrap_or_default();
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

/// A value as a launch line needs it.
fn quoted(value: &str) -> String {
    if value.chars().all(|c| c.is_alphanumeric() || "-_./".contains(c)) {
        return value.into();
    }
    format!("\"{}\"", value.replace('\\', "\\\\").replace('"', "\\\""))
}
