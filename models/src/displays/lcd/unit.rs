//! The panel as the display of a device.

use super::cell::Cell;
use super::layout::Layout;
use super::shaded::Shaded;
use super::{Panel, Profile, ProfileError};
use crate::controls::{Moment, controls};
use crate::displays::supply::Mains;
use crate::displays::{Field, Glass, Kind, Shot, Size, Target, Workers, clear_around, shutter};
use crate::dsp::Kernels;
use crate::panel_video::{Screen, ScreenKind};

assumed! {
    # "Panel"
    const BACKLIGHT_S: (f64, f64) = (0.15, 0.12);
        "Time constant of the backlight at the mains switch" ("on {}, off {}") ["ms"];
}

/// An LCD panel.
pub static KIND: Kind = Kind {
    name: "LCD panel",
    section: "panel",
    element: "lcdpanel",
    profile: None,
    takes: &[ScreenKind::Lcd],
    controls: &[
        controls! {
            "com" "Common electrode" Number(-1.0, 12.0, "V") = -1 "Volts on the common electrode, or negative for the chip's own or else the panel's best";
        }[0],
        shutter::CONTROL,
    ],
    shapes_pictures: false,

    shape: |profile, screen| profile.map(Profile::open).transpose().map(|_| screen.aspect),
    open: |kernels, profile| {
        Ok(Box::new(Drawn { kernels, socket: Socket::new(profile), panel: None }))
    },
    open_shaded: Some(|gpu, profile| Ok(Box::new(Shaded::new(gpu, Socket::new(profile))))),
};

/// Makes the panel that a field is meant for, or one with a profile in that shape.
pub fn open(kernels: Kernels, profile: Option<&str>, field: Field) -> Result<Panel, ProfileError> {
    let profile = Profile::open(profile.unwrap_or(&field.timing.lcd.panel))?;
    Ok(Panel::new(kernels, profile, field.screen))
}

impl Panel {
    pub(crate) fn take_field(&mut self, field: Field, com_volts: Option<f64>) {
        self.drive(field.codes, field.stride, &field.timing.lcd, com_volts, field.duration_s);
    }
}

/// Takes whichever panel the chip drives.
pub struct Socket {
    profile: Option<String>,
    /// The shape of the panel that is in it, and the name that the chip gave that.
    fitted: Option<(Screen, String)>,
    mains: Mains,
}

impl Socket {
    fn new(profile: Option<&str>) -> Self {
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

/// A panel that the processor draws.
struct Drawn {
    kernels: Kernels,
    socket: Socket,
    panel: Option<Panel>,
}

impl Glass for Drawn {
    fn take(
        &mut self,
        field: Field,
        values: Moment,
        _: &Workers,
        _: Option<Size>,
    ) -> Result<(), ProfileError> {
        if let Some(profile) = self.socket.refit(field)? {
            self.panel = Some(Panel::new(self.kernels, profile, field.screen));
        }
        if let Some(panel) = &mut self.panel {
            let com_volts = self.socket.feed(&mut panel.cell, field, values);
            panel.take_field(field, com_volts);
        }
        Ok(())
    }

    fn draw(&mut self, workers: &Workers, target: Target, shot: Shot) {
        let Target::Memory(mut canvas) = target else { return };
        match self.panel.as_mut().filter(|panel| panel.cell.is_settled) {
            Some(panel) => panel.expose(workers, canvas, shot),
            None => canvas.fill_around(&(0..0), &(0..0), shot.pq),
        }
    }

    fn forget(&mut self) {
        self.panel.iter_mut().for_each(|panel| panel.cell.is_settled = false);
    }

    fn cut_out(&self, pixels: &mut [[u8; 4]]) {
        if let Some(optics) = self.panel.as_ref().and_then(|panel| panel.optics.as_ref()) {
            let Layout { canvas_size, columns, rows, .. } = &optics.layout;
            clear_around(pixels, canvas_size.0, (columns, rows), |_, _| {});
        }
    }
}
