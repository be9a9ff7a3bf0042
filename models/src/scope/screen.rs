//! The scope's tube: a graticule with lettering, and a beam whose light adds up.

use std::convert::Infallible;

use embedded_graphics::mono_font::{MonoTextStyle, iso_8859_1::FONT_7X13};
use embedded_graphics::pixelcolor::Rgb888;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Circle, Line, PrimitiveStyle, Rectangle};
use embedded_graphics::text::{Alignment, Baseline, Text, TextStyleBuilder};

use crate::displays::Canvas;

pub const GRID: Rgb888 = Rgb888::new(58, 62, 70);
pub const MARK: Rgb888 = Rgb888::new(214, 170, 90);
pub const PHOSPHOR: [f32; 3] = [0.35, 1.0, 0.45];

/// A place in pixels, from the top left.
pub type Place = (f32, f32);

fn point((x, y): Place) -> Point {
    Point::new(x as i32, y as i32)
}

pub struct Screen<'a> {
    canvas: Canvas<'a>,
    /// How long the beam has dwelt on each pixel, since it was last developed.
    dwell: Vec<f32>,
}

impl<'a> Screen<'a> {
    pub fn new(mut canvas: Canvas<'a>) -> Self {
        canvas.fill_around(&(0..0), &(0..0), None);
        Self { dwell: vec![0.0; canvas.width * canvas.height], canvas }
    }

    pub fn extent(&self) -> Place {
        (self.canvas.width as f32, self.canvas.height as f32)
    }

    pub fn add(&mut self, x: usize, y: usize, light: [u8; 3]) {
        let pixel = &mut self.canvas.pixels[y * self.canvas.stride + 4 * x..];
        for (offset, light) in self.canvas.offsets.into_iter().zip(light) {
            pixel[offset] = pixel[offset].saturating_add(light);
        }
    }

    /// Moves the beam in one unit of time, so that a longer stroke is fainter.
    pub fn stroke(&mut self, from: Place, to: Place) {
        let (width, height) = self.extent();
        let steps =
            (to.0 - from.0).abs().max((to.1 - from.1).abs()).min(width + height) as usize + 1;
        let share = 1.0 / steps as f32;
        let (mut place, step) = (from, ((to.0 - from.0) * share, (to.1 - from.1) * share));
        for _ in 0..steps {
            if (0.0..width).contains(&place.0) && (0.0..height).contains(&place.1) {
                self.dwell[place.1 as usize * self.canvas.width + place.0 as usize] += share;
            }
            place = (place.0 + step.0, place.1 + step.1);
        }
    }

    /// Turns the strokes so far into light, which is half bright after `half_dwell`.
    pub fn develop(&mut self, colour: [f32; 3], half_dwell: f32) {
        for index in 0..self.dwell.len() {
            let dwell = std::mem::take(&mut self.dwell[index]);
            if dwell > 0.0 {
                let brightness = 255.0 * (dwell / (dwell + 3.0 * half_dwell)).sqrt();
                self.add(
                    index % self.canvas.width,
                    index / self.canvas.width,
                    colour.map(|part| (part * brightness) as u8),
                );
            }
        }
    }

    pub fn line(&mut self, from: Place, to: Place, colour: Rgb888) {
        let Ok(()) = Line::new(point(from), point(to))
            .into_styled(PrimitiveStyle::with_stroke(colour, 1))
            .draw(self);
    }

    pub fn circle(&mut self, centre: Place, radius: f32) {
        let Ok(()) = Circle::with_center(point(centre), (2.0 * radius) as u32)
            .into_styled(PrimitiveStyle::with_stroke(GRID, 1))
            .draw(self);
    }

    pub fn square(&mut self, centre: Place, half_side: f32) {
        let size = Size::new_equal(2 * half_side as u32 + 1);
        let Ok(()) = Rectangle::with_center(point(centre), size)
            .into_styled(PrimitiveStyle::with_stroke(MARK, 1))
            .draw(self);
    }

    pub fn label(&mut self, text: &str, place: Place, alignment: Alignment) {
        let style = TextStyleBuilder::new().alignment(alignment).baseline(Baseline::Middle).build();
        let Ok(_) =
            Text::with_text_style(text, point(place), MonoTextStyle::new(&FONT_7X13, MARK), style)
                .draw(self);
    }
}

impl OriginDimensions for Screen<'_> {
    fn size(&self) -> Size {
        Size::new(self.canvas.width as u32, self.canvas.height as u32)
    }
}

impl DrawTarget for Screen<'_> {
    type Color = Rgb888;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Rgb888>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Infallible> {
        let bounds = self.bounding_box();
        for Pixel(at, colour) in pixels.into_iter().filter(|pixel| bounds.contains(pixel.0)) {
            self.add(at.x as usize, at.y as usize, [colour.r(), colour.g(), colour.b()]);
        }
        Ok(())
    }
}
