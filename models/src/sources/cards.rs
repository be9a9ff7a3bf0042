//! Test cards.

use crate::signal::{Layout, Picture, PictureFormat};

/// A test card.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Card {
    /// A grid of squares and a circle, for geometry.
    Crosshatch,
    /// Colour bars, grey steps, and gratings on grey and on red, for the signal path.
    Colours,
    /// Three colours, a white box and a band of half-tone, with alpha, for an on-screen input.
    Caption,
}

/// A card's pixels, as red, green, blue and alpha.
#[derive(Debug)]
pub struct Drawn {
    size: (usize, usize),
    bytes: Vec<u8>,
}

impl Drawn {
    /// The card as a picture.
    pub fn picture(&self) -> Picture<'_> {
        let (width, height) = self.size;
        let layout = Layout::Rgb { bytes: 4, offsets: [0, 1, 2], alpha: Some(3) };
        let format = PictureFormat { width, height, pixel_aspect: 1.0, layout };
        Picture::new(format, &[(&self.bytes, 4 * width)]).expect("the bytes were made for the size")
    }
}

impl Card {
    const HEIGHT: usize = 480;

    /// Draws it for a screen's shape.
    pub fn draw(self, (across, down): (u32, u32)) -> Drawn {
        let width = Self::HEIGHT * across as usize / down as usize;
        let pixel = |i: usize| {
            let (x, y) = ((i % width) as f64 + 0.5, (i / width) as f64 + 0.5);
            let (share_x, share_y) = (x / width as f64, y / Self::HEIGHT as f64);
            match self {
                Self::Crosshatch => {
                    opaque([crosshatch(x - width as f64 / 2.0, y - Self::HEIGHT as f64 / 2.0); 3])
                }
                Self::Colours => opaque(colours(share_x, share_y)),
                Self::Caption => caption(share_x, share_y),
            }
        };
        Drawn {
            size: (width, Self::HEIGHT),
            bytes: (0..width * Self::HEIGHT).flat_map(pixel).collect(),
        }
    }
}

fn opaque(rgb: [f64; 3]) -> [u8; 4] {
    [rgb[0], rgb[1], rgb[2], 1.0].map(|level| (255.0 * level).round() as u8)
}

/// In pixels from the middle. One corner is marked, so that a mirrored card can be told.
fn crosshatch(x: f64, y: f64) -> f64 {
    let from_line = |place: f64| ((place + 20.0).rem_euclid(40.0) - 20.0).abs();
    let distance = from_line(x).min(from_line(y)).min((x.hypot(y) - 180.0).abs());
    let marked = (-240.0..-200.0).contains(&x) && (-160.0..-120.0).contains(&y);
    (2.0 - distance).clamp(if marked { 0.7 } else { 0.22 }, 1.0)
}

fn colours(x: f64, y: f64) -> [f64; 3] {
    let column = (8.0 * x) as usize;
    // Each eighth of the width has more cycles, from about 0.5 to 4 MHz in 525 lines.
    let grating = (std::f64::consts::TAU * 26.0 * (column + 1) as f64 * x).sin();
    match y {
        ..0.4 => [1, 2, 0].map(|bit| if column >> bit & 1 == 0 { 0.75 } else { 0.0 }),
        ..0.55 => [column as f64 / 7.0; 3],
        ..0.67 => [x; 3],
        ..0.82 => [0.5 + 0.2 * grating; 3],
        _ => [0.75, 0.2, 0.2].map(|level| level + 0.12 * grating),
    }
}

fn caption(x: f64, y: f64) -> [u8; 4] {
    match (x, y) {
        (0.25..0.75, 0.42..0.58) => {
            [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [255; 4]]
                [((x - 0.25) * 8.0) as usize]
        }
        (0.15..0.85, 0.32..0.68) => [0, 0, 0, 128],
        _ => [0; 4],
    }
}
