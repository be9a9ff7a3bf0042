//! A device's display, and the pictures of its last two fields.

use crate::device::description::Description;
use crate::displays::{Canvas, Display, ProfileError, Shutter, Workers};
use crate::dsp::Kernels;
use crate::panel_video::{PanelField, Screen, ScreenKind};

/// The picture of one field.
#[derive(Default)]
struct Shot {
    pixels: Vec<[u8; 4]>,
    /// Whether the field was odd, if it has been drawn.
    odd: Option<bool>,
}

pub struct Camera {
    kind: ScreenKind,
    profile: Option<String>,
    /// The display, with the shape and the name of the panel that it was made for.
    display: Option<(Display, Screen, String)>,
    size: (usize, usize),
    /// The last field but one, and the last.
    shots: [Shot; 2],
    mixed: Vec<[u8; 4]>,
}

impl Camera {
    /// Fails if the device's profile cannot be had.
    pub fn new(device: &Description) -> Result<Self, ProfileError> {
        device.check_profile()?;
        Ok(Self {
            kind: device.chip().screen_kind(),
            profile: device.profile().map(String::from),
            display: None,
            size: (0, 0),
            shots: Default::default(),
            mixed: Vec::new(),
        })
    }

    /// Whether it has a device's display.
    pub fn suits(&self, device: &Description) -> bool {
        (self.kind, self.profile.as_deref()) == (device.chip().screen_kind(), device.profile())
    }

    pub fn size(&self) -> (usize, usize) {
        self.size
    }

    /// Forgets what the glass holds, and makes black pictures of a size.
    pub fn restart(&mut self, size: (usize, usize)) {
        if std::mem::replace(&mut self.size, size) != size {
            self.display = None;
        }
        self.display.iter_mut().for_each(|(display, ..)| display.clear());
        for shot in &mut self.shots {
            shot.pixels.clear();
            shot.pixels.resize(size.0 * size.1, [0, 0, 0, 255]);
            shot.odd = None;
        }
    }

    /// Applies a field to the display, and draws it if it `is_seen`.
    pub fn take(
        &mut self,
        field: &PanelField,
        is_seen: bool,
        workers: &Workers,
    ) -> Result<(), ProfileError> {
        let (is_tube, panel) = (self.kind == ScreenKind::Tube, &field.timing.lcd.panel);
        let fits = |(_, screen, name): &(_, Screen, String)| {
            is_tube || (*screen == field.screen && name == panel)
        };
        let kept = match self.display.take().filter(fits) {
            Some(kept) => kept,
            None => {
                let display = Display::open(Kernels::detect(), self.profile.as_deref(), field)?;
                (display, field.screen, panel.clone())
            }
        };
        let (display, ..) = self.display.insert(kept);
        if !is_seen {
            self.shots[1].odd = None;
            display.pass(field);
            return Ok(());
        }
        self.shots.swap(0, 1);
        let (shot, (width, height)) = (&mut self.shots[1], self.size);
        shot.odd = Some(field.timing.odd);
        let pixels = shot.pixels.as_flattened_mut();
        let canvas = Canvas { pixels, stride: 4 * width, width, height, offsets: [0, 1, 2] };
        display.show(field, workers, canvas);
        Ok(())
    }

    /// The last field's picture. If the shutter `takes_two`, it is mixed with the one before,
    /// where one of them is odd and the other even. `with_alpha` makes it clear around the glass.
    pub fn develop(&mut self, takes_two: bool, with_alpha: bool) -> &[[u8; 4]] {
        let [before, last] = &mut self.shots;
        let mut pixels = &mut last.pixels;
        if takes_two && before.odd.zip(last.odd).is_some_and(|(before, last)| before != last) {
            self.mixed.resize(pixels.len(), [0; 4]);
            let both = [before.pixels.as_flattened(), pixels.as_flattened()];
            Shutter::mix(both, self.mixed.as_flattened_mut());
            pixels = &mut self.mixed;
        }
        if with_alpha && let Some((display, ..)) = &self.display {
            display.cut_out(pixels);
        }
        pixels
    }
}
