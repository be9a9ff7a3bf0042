//! The panel as the display of a device.

use super::layout::Layout;
use super::shaded::Shaded;
use super::socket::Socket;
use super::{Panel, Profile, ProfileError};
use crate::controls::{Moment, controls};
use crate::displays::{Field, Glass, Kind, Shot, Size, Target, Workers, clear_around, shutter};
use crate::dsp::Kernels;
use crate::panel_video::ScreenKind;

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
