//! The settings with which a chip left the factory in one product.

use crate::registers::{RegisterMap, Settings};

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
    /// The names and values of the path to its aerial, if it is on one.
    pub reception: Option<&'static [(&'static str, &'static str)]>,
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

    /// Puts the device on a display with a profile.
    pub const fn on(self, profile: &'static str) -> Self {
        Self { profile: Some(profile), ..self }
    }

    /// Puts the device on an aerial, with the names and values of the path to it.
    pub const fn over(self, reception: &'static [(&'static str, &'static str)]) -> Self {
        Self { reception: Some(reception), ..self }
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
