//! A device that is run a field at a time, with its chip within reach. The measurements of a
//! whole device use it. A program that shows frames is better served by a [`Runner`](super::Runner).

use super::description::Description;
use super::stepping::SETTLING_FIELDS;
use crate::circuit::{Alignment, Chain, Chip};
use crate::displays::{self, Canvas, Glass, ProfileError, Shot, Target, Workers};
use crate::dsp::Kernels;
use crate::panel_video::PanelField;
use crate::registers::Settings;
use crate::signal::{EncoderConfig, Picture};
use crate::sources::Front;
use crate::sources::broadcast::Reception;

/// A whole device.
pub struct Viewer {
    front: Front,
    /// The chip, for changing its settings or its overlays.
    pub chain: Chain,
    profile: Option<String>,
    field: Option<PanelField>,
    glass: Option<Box<dyn Glass>>,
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
        let front = Front::plain(source, reception);
        Self {
            chain: Chain::whole(Kernels::detect(), chip, front.format, settings),
            front,
            profile: profile.map(String::from),
            field: None,
            glass: None,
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
        let mut keep = |field: &PanelField| self.field = Some(field.clone());
        self.front.send(
            |encoder, sink| encoder.encode_field(picture, sink),
            &mut self.chain,
            &mut keep,
        );
        self.field.as_ref()
    }

    /// Shows that field on the display. Before there is one, it leaves the canvas alone.
    pub fn show(&mut self, canvas: Canvas) -> Result<(), ProfileError> {
        let Some(field) = &self.field else { return Ok(()) };
        let kind = displays::Kind::of(field.screen.kind, self.profile.as_deref());
        let glass = self
            .glass
            .take()
            .map_or_else(|| (kind.open)(Kernels::detect(), self.profile.as_deref()), Ok)?;
        let values = kind.usual();
        let (glass, size) = (self.glass.insert(glass), (canvas.width, canvas.height));
        glass.take(field.into(), values.at(0.0), &self.workers, Some(size))?;
        glass.draw(&self.workers, Target::Memory(canvas), Shot::default());
        Ok(())
    }
}
