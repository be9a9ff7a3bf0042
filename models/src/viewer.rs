//! A chip between an encoder and its display: pictures in, pictures out.

use crate::chain::{Chain, Output};
use crate::chips::Chip;
use crate::displays::{Canvas, Display, ProfileError, Workers};
use crate::dsp::Kernels;
use crate::panel_video::PanelField;
use crate::registers::Settings;
use crate::signal::{Encoder, EncoderConfig, Picture};

/// A whole device.
pub struct Viewer {
    encoder: Encoder,
    /// The chip, for changing its settings or its overlays.
    pub chain: Chain,
    profile: Option<String>,
    field: Option<PanelField>,
    display: Option<Display>,
    workers: Workers,
}

impl Viewer {
    /// Makes a device that is fed from `source`, on its chip's own display or one with a profile.
    pub fn new(
        chip: &Chip,
        settings: &Settings,
        source: EncoderConfig,
        profile: Option<&str>,
    ) -> Self {
        Self {
            encoder: Encoder::new(Kernels::detect(), source),
            chain: Chain::whole(Kernels::detect(), chip, source.format, settings),
            profile: profile.map(String::from),
            field: None,
            display: None,
            workers: Workers::new(0),
        }
    }

    /// Puts a field of a picture through the chip. Returns the last field that it has finished.
    pub fn feed(&mut self, picture: &Picture) -> Option<&PanelField> {
        self.encoder.encode_field(picture, &mut |run| {
            self.chain.process(run, &mut |output| {
                let Output::Field(field) = output else { return };
                if self.field.replace(field.clone()).is_some_and(|last| last.screen != field.screen)
                {
                    self.display = None;
                }
            })
        });
        self.field.as_ref()
    }

    /// Shows that field on the display. Before there is one, it leaves the canvas alone.
    pub fn show(&mut self, canvas: Canvas) -> Result<(), ProfileError> {
        let Some(field) = &self.field else { return Ok(()) };
        let display = match self.display.take() {
            Some(display) => display,
            None => Display::open(Kernels::detect(), self.profile.as_deref(), field)?,
        };
        self.display.insert(display).show(field, &self.workers, canvas);
        Ok(())
    }
}
