//! A device that is run a field at a time, with its chip within reach. The measurements of a
//! whole device use it. A program that shows frames is better served by a [`Runner`](super::Runner).

use super::description::Description;
use crate::circuit::{Alignment, Chain, Chip, Output};
use crate::displays::{Canvas, Display, ProfileError, Workers};
use crate::dsp::Kernels;
use crate::panel_video::PanelField;
use crate::registers::Settings;
use crate::signal::{EncoderConfig, Picture};
use crate::sources::broadcast::Reception;
use crate::sources::{Source, Via};

/// The loops and the liquid crystal have settled after this many fields.
const SETTLING_FIELDS: usize = 16;

/// A whole device.
pub struct Viewer {
    source: Source,
    /// The chip, for changing its settings or its overlays.
    pub chain: Chain,
    profile: Option<String>,
    field: Option<PanelField>,
    display: Option<Display>,
    /// The threads that draw.
    pub workers: Workers,
}

impl Viewer {
    /// Makes a device that is fed from `source`, on its chip's own display or one with a profile.
    /// With a `reception`, a composite source is broadcast to the chip's tuner.
    pub fn new(
        chip: &Chip,
        settings: &Settings,
        source: EncoderConfig,
        profile: Option<&str>,
        reception: Option<&Reception>,
    ) -> Self {
        let source = Source::new(Kernels::detect(), source, &Via::default(), reception, 0);
        Self {
            chain: Chain::whole(Kernels::detect(), chip, source.format, settings),
            source,
            profile: profile.map(String::from),
            field: None,
            display: None,
            workers: Workers::new(0),
        }
    }

    /// Makes a device as it is described at time zero.
    pub(super) fn of(device: &Description) -> Self {
        Self::new(
            device.chip(),
            device.settings(),
            device.source(),
            device.profile(),
            device.reception(),
        )
    }

    /// Makes one of a chip's aligned devices.
    pub fn of_device(chip: &Chip, device: &Alignment) -> Self {
        let settings = device.settings(chip.map);
        let source = (chip.source)(&settings);
        Self::new(chip, &settings, source, device.profile, device.reception().as_ref())
    }

    /// Lets the device settle on a picture, and gives its display as red, green and blue bytes.
    pub fn still(
        &mut self,
        picture: &Picture,
        width: usize,
        height: usize,
    ) -> Result<Vec<u8>, ProfileError> {
        let mut pixels = vec![0; 4 * width * height];
        for _ in (0..SETTLING_FIELDS).filter(|_| width * height > 0) {
            self.feed(picture);
            self.show(Canvas {
                pixels: &mut pixels,
                stride: 4 * width,
                width,
                height,
                offsets: [0, 1, 2],
            })?;
        }
        Ok(pixels
            .as_chunks()
            .0
            .iter()
            .flat_map(|&[red, green, blue, _]| [red, green, blue])
            .collect())
    }

    /// Puts a field of a picture through the chip. Returns the last field that it has finished.
    pub fn feed(&mut self, picture: &Picture) -> Option<&PanelField> {
        let mut receive = |run: &[&[f32]]| {
            self.chain.process(run, &mut |output| {
                let Output::Field(field) = output else { return };
                if self.field.replace(field.clone()).is_some_and(|last| last.screen != field.screen)
                {
                    self.display = None;
                }
            })
        };
        self.source.send(|encoder, sink| encoder.encode_field(picture, sink), &mut receive);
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
