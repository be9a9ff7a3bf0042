//! The displays, which turn panel-domain video into light.

mod dots;
#[doc(hidden)]
pub mod gpu;
mod grabber;
mod kind;
pub mod lcd;
mod pq;
mod profile;
mod released;
mod shutter;
pub(crate) mod srgb;
mod supply;
pub mod tube;
mod two_fields;
mod workers;

use std::ops::Range;

pub use profile::{ProfileError, file_uri, profile_name};
pub use workers::Workers;
#[doc(hidden)]
pub use {
    kind::{Field, Glass, Kind, Shot, Size, Target},
    pq::Pq,
    released::Display,
    supply::CONTROLS,
    two_fields::mix,
};

/// Every kind of display.
#[doc(hidden)]
pub static KINDS: &[&Kind] = &[&lcd::KIND, &tube::KIND, &grabber::KIND];

assumed! { mod lcd, tube, grabber; }

/// The columns and the rows of the largest glass of a shape that fits in a canvas.
pub(crate) fn fit((width, height): (usize, usize), aspect: f64) -> (Range<usize>, Range<usize>) {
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
    /// Makes all but some columns of some rows opaque black.
    pub(crate) fn fill_around(
        &mut self,
        columns: &Range<usize>,
        rows: &Range<usize>,
        pq: Option<Pq>,
    ) {
        let Some(pq) = pq else {
            let black: [u8; 4] =
                std::array::from_fn(|byte| if self.offsets.contains(&byte) { 0 } else { 255 });
            return self.fill_with(black, columns, rows);
        };
        let black = pq.coder(self.offsets)([0.0; 3]);
        if pq.has_words {
            self.fill_with(black.to_le_bytes(), columns, rows);
        } else {
            self.fill_with((black as u32).to_le_bytes(), columns, rows);
        }
    }

    fn fill_with<const N: usize>(
        &mut self,
        pixel: [u8; N],
        columns: &Range<usize>,
        rows: &Range<usize>,
    ) {
        for (y, row) in self.pixels.chunks_mut(self.stride).take(self.height).enumerate() {
            let row = row[..N * self.width].as_chunks_mut().0;
            let lit = if rows.contains(&y) { columns.clone() } else { 0..0 };
            row[..lit.start].fill(pixel);
            row[lit.end..].fill(pixel);
        }
    }
}
