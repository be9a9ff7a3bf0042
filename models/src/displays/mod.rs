//! The displays, which turn panel-domain video into light.

pub mod lcd;
mod profile;
mod shutter;
pub(crate) mod srgb;
pub mod tube;
mod workers;

use std::ops::Range;

pub use profile::{ProfileError, file_uri, profile_name};
#[doc(hidden)]
pub use shutter::Shutter;
pub use workers::Workers;

use crate::dsp::Kernels;
use crate::panel_video::{PanelField, ScreenKind};

/// Either kind of display.
pub enum Display {
    /// An LCD panel.
    Lcd(Box<lcd::Panel>),
    /// A picture tube.
    Tube(Box<tube::Tube>),
}

impl Display {
    /// Makes the display that a field is meant for, or one of that kind with a profile.
    pub fn open(
        kernels: Kernels,
        profile: Option<&str>,
        field: &PanelField,
    ) -> Result<Self, ProfileError> {
        Ok(match field.screen.kind {
            ScreenKind::Lcd => {
                let profile = lcd::Profile::open(profile.unwrap_or(&field.timing.lcd.panel))?;
                Self::Lcd(Box::new(lcd::Panel::new(kernels, profile, field.screen)))
            }
            ScreenKind::Tube => {
                let profile = tube::Profile::open(profile.unwrap_or(tube::Profile::USUAL))?;
                Self::Tube(Box::new(tube::Tube::new(kernels, profile)))
            }
        })
    }

    /// Forgets what the glass holds, so that the next field finds it settled.
    pub(crate) fn clear(&mut self) {
        match self {
            Self::Lcd(panel) => panel.clear(),
            Self::Tube(tube) => tube.clear(),
        }
    }

    /// Applies a field of the shape that it was made for, and does not draw.
    pub(crate) fn pass(&mut self, field: &PanelField) {
        let stride = field.screen.row_bytes();
        match self {
            Self::Lcd(panel) => {
                panel.drive(&field.codes, stride, &field.timing.lcd, None, field.duration_s)
            }
            Self::Tube(tube) => tube.skip(field.duration_s),
        }
    }

    /// Makes its last picture transparent outside the glass. The fourth byte of a pixel is alpha.
    pub(crate) fn cut_out(&self, pixels: &mut [[u8; 4]]) {
        match self {
            Self::Lcd(panel) => panel.cut_out(pixels),
            Self::Tube(tube) => tube.cut_out(pixels),
        }
    }

    /// Applies a field of the shape that it was made for, and draws the result.
    pub fn show(&mut self, field: &PanelField, workers: &Workers, canvas: Canvas) {
        let stride = field.screen.row_bytes();
        match (self, &field.timing.tube) {
            (Self::Lcd(panel), _) => {
                panel.drive(&field.codes, stride, &field.timing.lcd, None, field.duration_s);
                panel.draw(workers, canvas);
            }
            (Self::Tube(tube), Some(timing)) => {
                let scan = tube::Scan {
                    codes: &field.codes,
                    stride,
                    columns: field.screen.columns,
                    timing,
                    duration_s: field.duration_s,
                };
                tube.show(scan, workers, canvas);
            }
            (Self::Tube(_), None) => {}
        }
    }
}

/// The columns and the rows of the largest glass of a shape that fits in a canvas.
fn fit((width, height): (usize, usize), aspect: f64) -> (Range<usize>, Range<usize>) {
    let centred = |room: usize, wanted: f64| {
        let len = (wanted.round() as usize).clamp(1, room);
        (room - len) / 2..(room - len) / 2 + len
    };
    (centred(width, height as f64 * aspect), centred(height, width as f64 / aspect))
}

/// Clears the pixels around some columns and rows, and gives `rim` each row of those within.
fn clear_around(
    pixels: &mut [[u8; 4]],
    width: usize,
    (columns, rows): (&Range<usize>, &Range<usize>),
    rim: impl Fn(usize, &mut [[u8; 4]]),
) {
    for (y, row) in pixels.chunks_exact_mut(width).enumerate() {
        if rows.contains(&y) {
            row[..columns.start].fill([0; 4]);
            row[columns.end..].fill([0; 4]);
            rim(y - rows.start, &mut row[columns.clone()]);
        } else {
            row.fill([0; 4]);
        }
    }
}

/// Memory that a display draws four-byte sRGB pixels into.
#[derive(Debug)]
pub struct Canvas<'a> {
    /// The rows, each `stride` bytes after the one before.
    pub pixels: &'a mut [u8],
    /// Bytes from one row to the next.
    pub stride: usize,
    /// Pixels in a row.
    pub width: usize,
    /// Rows.
    pub height: usize,
    /// Where red, green and blue are in a pixel. The fourth byte is set to 255.
    pub offsets: [usize; 3],
}

impl Canvas<'_> {
    /// One opaque black pixel.
    pub(crate) fn black(&self) -> [u8; 4] {
        std::array::from_fn(|byte| if self.offsets.contains(&byte) { 0 } else { 255 })
    }
}
