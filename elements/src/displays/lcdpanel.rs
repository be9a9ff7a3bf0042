//! `lcdpanel`: panel-domain video in, a picture of the lit glass out.

use std::sync::Mutex;

use gst::prelude::*;
use gst_video::VideoInfo;
use rasterchip_models::displays::lcd::{Panel, Profile};
use rasterchip_models::displays::{Canvas, Workers};
use rasterchip_models::dsp::Kernels;
use rasterchip_models::panel_video::{Screen, ScreenKind};

use crate::displays::display::{self, Display, Input, display_type};
use crate::streams::panel_video;

const AUTOMATIC_COM: f64 = -1.0;

pub fn element_type() -> glib::Type {
    display_type!("GstRasterchipLcdPanel", LcdPanel)
}

pub struct LcdPanel {
    com: Mutex<f64>,
    /// The panel, with what it was made from.
    panel: Mutex<Option<((String, Screen), Panel)>>,
}

impl Default for LcdPanel {
    fn default() -> Self {
        Self { com: Mutex::new(AUTOMATIC_COM), panel: Mutex::default() }
    }
}

impl Display for LcdPanel {
    const KIND: ScreenKind = ScreenKind::Lcd;
    const TEXTS: [&str; 3] = [
        "LCD panel",
        "Shows a chip's panel-domain video on a simulated delta-dot LCD",
        "A panel's name or a TOML file, in place of the panel that the chip drives",
    ];

    fn properties() -> Vec<glib::ParamSpec> {
        let com = glib::ParamSpecDouble::builder("com")
            .nick("COM")
            .blurb("Volts on the common electrode, or negative for the chip's own or else the panel's best")
            .minimum(AUTOMATIC_COM)
            .maximum(12.0)
            .default_value(AUTOMATIC_COM)
            .controllable()
            .mutable_playing();
        vec![com.build()]
    }

    fn property(&self, name: &str) -> Option<glib::Value> {
        (name == "com").then(|| self.com.lock().unwrap().to_value())
    }

    fn set_property(&self, _name: &str, value: &glib::Value) {
        *self.com.lock().unwrap() = value.get().expect("type checked upstream");
    }

    fn aspect(&self, _profile: Option<&str>, input: &VideoInfo) -> (u32, u32) {
        panel_video::screen(input).aspect
    }

    fn show(
        &self,
        profile: Option<&str>,
        input: Input,
        workers: &Workers,
        canvas: Option<Canvas>,
    ) -> Result<(), gst::ErrorMessage> {
        let Input { codes, stride, screen, timing, duration_s } = input;
        let wanted = (profile.unwrap_or(&timing.lcd.panel).to_owned(), screen);
        let mut state = self.panel.lock().unwrap();
        let panel = match state.take().filter(|(made_for, _)| *made_for == wanted) {
            Some((_, panel)) => panel,
            None => Panel::new(
                Kernels::detect(),
                Profile::open(&wanted.0).map_err(display::bad_profile)?,
                wanted.1,
            ),
        };
        let (_, panel) = state.insert((wanted, panel));
        let com = Some(*self.com.lock().unwrap()).filter(|&volts| volts >= 0.0);
        panel.drive(codes, stride, &timing.lcd, com, duration_s);
        canvas.into_iter().for_each(|canvas| panel.draw(workers, canvas));
        Ok(())
    }

    fn clear(&self) {
        *self.panel.lock().unwrap() = None;
    }
}
