//! `crttube`: panel-domain video in, a picture of a colour tube out.

use std::sync::Mutex;

use gst_video::VideoInfo;
use rasterchip_models::displays::tube::{Profile, Scan, Tube};
use rasterchip_models::displays::{Canvas, Workers};
use rasterchip_models::dsp::Kernels;
use rasterchip_models::panel_video::ScreenKind;

use crate::displays::display::{self, Display, Input, display_type};

pub fn element_type() -> glib::Type {
    display_type!("GstRasterchipCrtTube", CrtTube)
}

#[derive(Default)]
pub struct CrtTube {
    /// The tube, with the name of its profile.
    tube: Mutex<Option<(String, Tube)>>,
}

impl Display for CrtTube {
    const KIND: ScreenKind = ScreenKind::Tube;
    const TEXTS: [&str; 3] = [
        "Picture tube",
        "Shows a chip's panel-domain video on a simulated colour tube, steered by its deflection",
        "A tube's name or a TOML file, in place of grille-4x3",
    ];

    /// A profile that cannot be read is reported with the first field.
    fn aspect(&self, profile: Option<&str>, _input: &VideoInfo) -> (u32, u32) {
        Profile::open(profile.unwrap_or(Profile::USUAL)).map_or((4, 3), |profile| profile.aspect())
    }

    fn show(
        &self,
        profile: Option<&str>,
        input: Input,
        workers: &Workers,
        canvas: Option<Canvas>,
    ) -> Result<(), gst::ErrorMessage> {
        let Input { codes, stride, screen, timing, duration_s } = input;
        let (name, mut state) = (profile.unwrap_or(Profile::USUAL), self.tube.lock().unwrap());
        let kept = match state.take().filter(|(made_from, _)| made_from == name) {
            Some(kept) => kept,
            None => (
                name.into(),
                Tube::new(Kernels::detect(), Profile::open(name).map_err(display::bad_profile)?),
            ),
        };
        let (_, tube) = state.insert(kept);
        match canvas.zip(timing.tube.as_ref()) {
            Some((canvas, timing)) => tube.show(
                Scan { codes, stride, columns: screen.columns, timing, duration_s },
                workers,
                canvas,
            ),
            None => tube.skip(duration_s),
        }
        Ok(())
    }

    fn clear(&self) {
        *self.tube.lock().unwrap() = None;
    }
}
