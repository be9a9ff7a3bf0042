//! The test card. Places on it are shares of its width and of its height.

use crate::signal::Picture;

const SIZE: (usize, usize) = (720, 60);
/// The part of its width that has patches, which any overscan leaves in sight.
const USED: [f64; 2] = [0.11, 0.89];

/// The codes of its staircase.
pub const GREYS: [u8; 9] = [0, 32, 64, 96, 128, 160, 192, 224, 255];
/// Its colour bars, which are pale so that no output clips.
pub const BARS: [[u8; 3]; 6] = {
    let (on, off) = (160, 96);
    [[on, on, off], [off, on, on], [off, on, off], [on, off, on], [on, off, off], [off, off, on]]
};

/// The middles of its bands: the staircase, an upright line in the very middle, and the bars.
pub const STAIRS_AT: f64 = 0.3;
pub const LINE_AT: f64 = 0.5;
pub const BARS_AT: f64 = 0.7;
/// The line's width, and its code and that of its ground.
pub const LINE: (f64, [u8; 2]) = (12.0 / 720.0, [176, 80]);

/// A patch of light skin beside that line, and its middle.
pub const SKIN: ([u8; 3], f64) = ([200, 166, 146], 0.8);

/// The middle of one of a band's `count` patches.
pub fn patch_at(index: usize, count: usize) -> f64 {
    USED[0] + (USED[1] - USED[0]) * (index as f64 + 0.5) / count as f64
}

pub struct Card(Vec<u8>);

impl Card {
    pub fn draw() -> Self {
        let pixel = |at: usize| {
            let [x, y] = [(at % SIZE.0, SIZE.0), (at / SIZE.0, SIZE.1)]
                .map(|(at, len)| (at as f64 + 0.5) / len as f64);
            let patch = |count: usize| {
                (((x - USED[0]) / (USED[1] - USED[0]) * count as f64) as usize).min(count - 1)
            };
            match y {
                ..0.4 => [GREYS[patch(GREYS.len())]; 3],
                ..0.6 if (x - SKIN.1).abs() < 0.08 => SKIN.0,
                ..0.6 => [LINE.1[usize::from((x - 0.5).abs() > LINE.0 / 2.0)]; 3],
                _ => BARS[patch(BARS.len())],
            }
        };
        Self((0..SIZE.0 * SIZE.1).flat_map(pixel).collect())
    }

    pub fn picture(&self) -> Picture<'_> {
        Picture::rgb(SIZE.0, SIZE.1, &self.0).expect("it has that size")
    }
}
