//! Turns a display's fields into frames at another rate.
//!
//! A frame shows the last field that begins within it. At a lower rate than the fields', the
//! shutter stays open for the field before that one too, as a camera's does when it is set to
//! the display's frame rate. Every frame then holds one odd field and one even one, so neither
//! interlace nor a panel's changing polarity can beat with the frame rate.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::srgb;

/// A frame rate within this share of the field rate takes single fields.
const SAME_RATE: f64 = 0.005;

/// The code of the mean light of any two codes.
static MEANS: LazyLock<[[u8; 256]; 256]> = LazyLock::new(|| {
    let light: [f64; 256] = std::array::from_fn(|code| srgb::to_light(code as u8));
    light.map(|a| light.map(|b| (255.0 * srgb::to_coded(a.midpoint(b))).round() as u8))
});

/// The timing of a camera that films a display. Both count from time zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shutter {
    /// The display's fields a second.
    pub field_hz: f64,
    /// The camera's frames a second.
    pub frame_hz: f64,
}

impl Shutter {
    /// The frame rates that are supported.
    pub const RATES: RangeInclusive<f64> = 0.01..=500.0;

    /// A field that begins this soon before a frame belongs to that frame, since many
    /// timestamps are rounded to milliseconds.
    pub const SLACK_S: f64 = 1e-3;

    /// How many fields belong to the frames before a time.
    pub fn fields_before(self, time_s: f64) -> u64 {
        ((time_s - Self::SLACK_S) * self.field_hz).ceil() as u64
    }

    /// How many fields belong to the frame with a number and to all before it.
    pub fn fields_through(self, frame: u64) -> u64 {
        self.fields_before((frame as f64 + 1.0) / self.frame_hz)
    }

    /// Whether a frame holds two fields, where the display is interlaced.
    pub fn takes_two(self) -> bool {
        self.frame_hz < self.field_hz * (1.0 - SAME_RATE)
    }

    /// Gives each byte of `mixed` the mean light of the same byte in two fields, whose pixels are four bytes.
    pub fn mix([first, second]: [&[u8]; 2], mixed: &mut [u8]) {
        let means = &*MEANS;
        // Whole pixels take half as many loads and stores as single bytes do.
        let pairs = first.as_chunks().0.iter().zip(second.as_chunks().0);
        for (mixed, (&a, &b)) in mixed.as_chunks_mut().0.iter_mut().zip(pairs) {
            let (a, b) = (u32::from_le_bytes(a), u32::from_le_bytes(b));
            let code = |pixel: u32, shift: u32| usize::from((pixel >> shift) as u8);
            let mean = |shift: u32| u32::from(means[code(a, shift)][code(b, shift)]) << shift;
            *mixed = (mean(0) | mean(8) | mean(16) | mean(24)).to_le_bytes();
        }
    }
}
