//! Where a panel is plugged in, whether the processor draws it or a GPU.

use super::cell::Cell;
use super::{Profile, ProfileError};
use crate::controls::Moment;
use crate::displays::supply::Mains;
use crate::displays::{Field, shutter};
use crate::panel_video::Screen;

assumed! {
    # "Panel"
    const BACKLIGHT_S: (f64, f64) = (0.15, 0.12);
        "Time constant of the backlight at the mains switch" ("on {}, off {}") ["ms"];
}

/// Takes whichever panel the chip drives.
pub struct Socket {
    profile: Option<String>,
    /// The shape of the panel that is in it, and the name that the chip gave that.
    fitted: Option<(Screen, String)>,
    mains: Mains,
}

impl Socket {
    pub fn new(profile: Option<&str>) -> Self {
        Self { profile: profile.map(String::from), fitted: None, mains: Mains::default() }
    }

    /// The profile of the panel that a field needs, unless that is in it already.
    pub fn refit(&mut self, field: Field) -> Result<Option<Profile>, ProfileError> {
        let wanted = &field.timing.lcd.panel;
        if self.fitted.as_ref().is_some_and(|it| it.0 == field.screen && it.1 == *wanted) {
            return Ok(None);
        }
        let profile = Profile::open(self.profile.as_deref().unwrap_or(wanted))?;
        self.fitted = Some((field.screen, wanted.clone()));
        Ok(Some(profile))
    }

    /// Gives a panel the values for a field. Returns the volts on its common electrode, if those are set.
    pub fn feed(&mut self, cell: &mut Cell, field: Field, values: Moment) -> Option<f64> {
        cell.supply = self.mains.read(values).level(BACKLIGHT_S);
        cell.shutter_s = values.get(shutter::CONTROL.name).number();
        cell.time(field.timing);
        Some(values.get("com").number()).filter(|&volts| volts >= 0.0)
    }
}
