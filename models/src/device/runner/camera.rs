//! A device's display, and the camera in front of it.

use crate::controls::Moment;
use crate::device::mixer::Mixer;
use crate::displays::{Canvas, Glass, ProfileError, Shot, Size, Target, Workers};
use crate::panel_video::PanelField;
use crate::signal::{Picture, Surface};

/// The frame that a picture is of, with the values that mix the two.
pub type Scene<'a> = (&'a Picture<'a>, Moment<'a>);

pub struct Camera {
    pub glass: Box<dyn Glass>,
    mixer: Mixer,
    pub size: Size,
    /// Whether the last field but one was odd, and the last, if there have been such.
    odd: [Option<bool>; 2],
    /// Whether the shutter is open for two fields, where one of them is odd and the other even.
    pub takes_two: bool,
    /// When the frame ends, from the start of the last field, and how long it lasts.
    pub frame: Option<(f64, f64)>,
    /// A picture in RGBA, for those who cannot be drawn for directly.
    pixels: Vec<[u8; 4]>,
}

impl Camera {
    pub fn new(glass: Box<dyn Glass>) -> Self {
        Self {
            glass,
            mixer: Mixer::default(),
            size: (0, 0),
            odd: [None; 2],
            takes_two: false,
            frame: None,
            pixels: Vec::new(),
        }
    }

    /// Forgets what the glass holds, and makes pictures of a size from now on.
    pub fn restart(&mut self, size: Size) {
        self.glass.forget();
        (self.size, self.odd) = (size, [None; 2]);
    }

    /// Applies a field to the display.
    pub fn take(
        &mut self,
        field: &PanelField,
        values: Moment,
        workers: &Workers,
    ) -> Result<(), ProfileError> {
        self.odd = [self.odd[1], Some(field.timing.odd)];
        self.glass.take(field.into(), values, workers, Some(self.size))
    }

    pub fn shot(&self) -> Shot {
        let is_pair = matches!(self.odd, [Some(before), Some(last)] if before != last);
        Shot { holds_two: self.takes_two && is_pair, frame: self.frame, pq: None }
    }

    /// Draws the picture on a surface.
    pub fn develop(&mut self, workers: &Workers, scene: Scene, mut output: Surface) {
        let ((width, height), shot) = (self.size, self.shot());
        let Some((pixels, stride, offsets)) = output.four_bytes() else {
            return output.fill(self.lend(workers, scene));
        };
        self.glass.draw(
            workers,
            Target::Memory(Canvas { pixels, stride, width, height, offsets }),
            shot,
        );
        self.mixer.mix(scene.0, scene.1, Canvas { pixels, stride, width, height, offsets });
    }

    /// Lends the picture, which is transparent around the glass.
    pub fn lend(&mut self, workers: &Workers, scene: Scene) -> &[[u8; 4]] {
        fn canvas(pixels: &mut [[u8; 4]], (width, height): Size) -> Canvas<'_> {
            Canvas {
                pixels: pixels.as_flattened_mut(),
                stride: 4 * width,
                width,
                height,
                offsets: [0, 1, 2],
            }
        }
        let shot = self.shot();
        self.pixels.resize(self.size.0 * self.size.1, [0; 4]);
        self.glass.draw(workers, Target::Memory(canvas(&mut self.pixels, self.size)), shot);
        self.odd[1].inspect(|_| self.glass.cut_out(&mut self.pixels));
        self.mixer.mix(scene.0, scene.1, canvas(&mut self.pixels, self.size));
        &self.pixels
    }
}
