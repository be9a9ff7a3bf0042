//! The displays, which turn panel-domain video into light.

pub mod lcd;
mod workers;

pub use workers::Workers;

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
