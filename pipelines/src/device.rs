use std::path::Path;

use rasterchip_elements::{CHIPS, launch};
use rasterchip_models::broadcast::Reception;
use rasterchip_models::chips::{self, Alignment, Chip};
use rasterchip_models::lut::Lut;
use rasterchip_models::preset::Preset;
use rasterchip_models::registers::{Field, Settings};
use rasterchip_models::signal::{EncoderConfig, Scaling, Signal, Standard};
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
    /// Whether the field that chooses the standard has been set, and so does not follow a capture.
    standard_is_chosen: bool,
}

/// The field that turns a chip from NTSC to PAL, and the first value that does.
fn pal_switch(chip: &Chip) -> Option<(&'static Field, u8)> {
    let mut values = chip
        .map
        .fields
        .iter()
        .flat_map(|field| (0..=field.max().min(3)).map(move |raw| (field, raw)));
    values.find(|&(field, raw)| {
        let mut settings = Settings::new(chip.map);
        settings.set(field, raw);
        (chip.source)(&settings).standard == Standard::Pal
    })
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
        let unknown = || Error::Unknown {
            kind: "device",
            name: name.into(),
            choices: chips::device_names().collect(),
        };
        chips::find_device(name)
            .map(|(chip, alignment)| Self::new(chip, alignment))
            .ok_or_else(unknown)
    }

    fn new(chip: &'static Chip, alignment: &'static Alignment) -> Self {
        Self {
            chip,
            alignment,
            settings: alignment.settings(chip.map),
            profile: alignment.profile.map(String::from),
            reception: alignment.reception(),
            standard_is_chosen: false,
        }
    }

    /// The device that a preset describes. What that leaves out is at the chip's defaults.
    /// It takes the name of the aligned device that is most like it.
    pub fn from_preset(preset: &Preset) -> Self {
        let mut device = Self::new(preset.chip, &preset.chip.devices[0]);
        (device.settings, device.profile) =
            (preset.settings(), preset.display.clone().or(device.profile));
        device.reception.clone_from(&preset.reception);
        device.note_chosen(|name| preset.sets(name));
        if preset.chip.switches.first().is_some_and(|switch| preset.sets(switch.name)) {
            device.follow_switch(&preset.settings());
        }
        let distance = |alignment: &&'static Alignment| {
            let other = Self::new(preset.chip, alignment);
            let names = preset.chip.map.names().chain(Reception::names());
            let changes = names.filter(|name| other.get(name) != device.get(name)).count();
            (
                other.reception.is_some() != device.reception.is_some(),
                other.profile != device.profile,
                changes,
            )
        };
        device.alignment =
            preset.chip.devices.iter().min_by_key(distance).unwrap_or(device.alignment);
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
        self.note_chosen(|name| preset.sets(name));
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

    fn note_chosen(&mut self, is_set: impl Fn(&str) -> bool) {
        self.standard_is_chosen |=
            pal_switch(self.chip).is_some_and(|(field, _)| is_set(field.name));
    }

    /// Switches it to PAL for a capture in PAL, unless its standard has been set.
    pub(crate) fn follow_standard(&mut self, standard: Standard) {
        let switch =
            pal_switch(self.chip).filter(|_| standard == Standard::Pal && !self.standard_is_chosen);
        switch.inspect(|&(field, raw)| self.settings.set(field, raw));
    }

    /// PAL if it expects 50 or 100 fields a second, or else NTSC.
    pub(crate) fn broadcast_standard(&self) -> Standard {
        Standard::pal_if((self.chip.source)(&self.settings).standard.raster().lines == 625)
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
        let viewer =
            || Viewer::new(chip, settings, source, self.profile(), self.reception.as_ref());
        Lut::measure(size, &viewer).map_err(|error| Error::Pipeline(error.to_string()))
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

    /// The value of a field, a pin or a setting of that path, as a user would type it.
    pub fn get(&self, name: &str) -> Option<String> {
        let path = self.reception().filter(|_| Reception::names().any(|known| known == name));
        path.map(|path| path.text(name)).or_else(|| self.settings.text(name))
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
        self.note_chosen(|field| [field, "registers"].contains(&name));
        Ok(self.settings.assign(name, value)?)
    }

    /// The chip and its display, on a thread each, in the syntax of `gst-launch-1.0`, with every property that is
    /// not at its default. On an aerial, the line begins with the transmitter, which is called
    /// `transmitter`, and the chip is called `receiver`.
    pub fn launch_line(&self) -> String {
        if self.reception.is_none() {
            return format!(
                "{} ! queue max-size-buffers=2 ! {}",
                self.chip_line(),
                self.display_line()
            );
        }
        format!("analogenc ! rfmod name=transmitter ! {}", self.receiver_line())
    }

    /// The same for input that is a signal already, if one is given.
    pub(crate) fn launch_line_for(&self, signal: Option<Signal>) -> Result<String, Error> {
        let Some(signal) = signal else { return Ok(self.launch_line()) };
        let takes = |chip: &Chip| chip.stages.iter().any(|stage| stage.inputs.contains(&signal));
        if !takes(self.chip) {
            let others: Vec<_> =
                CHIPS.iter().filter(|chip| takes(chip)).map(|chip| chip.part).collect();
            return Err(Error::Request(format!(
                "the {} has no {} input; choose --device {}",
                self.chip.part,
                signal.name(),
                others.join(" or ")
            )));
        }
        Ok(match (signal, &self.reception) {
            (Signal::If, _) => self.receiver_line(),
            (_, Some(_)) => format!("rfmod ! {}", self.receiver_line()),
            (_, None) => self.launch_line(),
        })
    }

    fn receiver_line(&self) -> String {
        format!(
            "{} ! {} name=receiver ! queue max-size-buffers=4 ! {}",
            self.path_line(),
            self.chip_line(),
            self.display_line()
        )
    }

    /// The path to its aerial.
    pub(crate) fn path_line(&self) -> String {
        launch::path(&self.reception.clone().unwrap_or_default())
    }

    /// The last element of [`Self::launch_line`].
    pub fn display_line(&self) -> String {
        launch::display(self.chip, self.profile())
    }

    fn chip_line(&self) -> String {
        launch::chip(self.chip, &self.settings, self.reception.is_some())
    }
}
