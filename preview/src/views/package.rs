//! A chip's package, whose pins can be clicked.

use std::f64::consts::{FRAC_PI_2, TAU};

use gtk::cairo::{Context, Error};
use rasterchip::models::probe::{Package, Terminal};

/// The room for a pin's name, and the width of a package that has pins on two sides, in pitches.
const LABEL: f64 = 6.5;
const NARROW: f64 = 5.0;

/// Where a package lies in an area.
pub struct Layout {
    package: &'static Package,
    /// The distance between two pins.
    pitch: f64,
    /// The middle of its body, and half of that body's width and height.
    middle: [f64; 2],
    half: [f64; 2],
}

impl Layout {
    pub fn new(package: &'static Package, (width, height): (f64, f64)) -> Self {
        let [down, across] = package.sides.map(|count| count as f64 + 1.0);
        let (across, ends) = if across > 1.0 { (across, 2.0 * LABEL) } else { (NARROW, 1.0) };
        let pitch = (width / (across + 2.0 * LABEL)).min(height / (down + ends));
        Self {
            package,
            pitch,
            middle: [width / 2.0, height / 2.0],
            half: [across, down].map(|it| it * pitch / 2.0),
        }
    }

    /// Where a pin leaves the body, and the way that it points.
    fn root(&self, pin: &Terminal) -> [[f64; 2]; 2] {
        let (way, along) = self.package.place(pin);
        let way = way.map(f64::from);
        let offset = |axis: usize| match way[axis] {
            0.0 => (along + 1) as f64 * self.pitch - self.half[axis],
            side => side * self.half[axis],
        };
        [[0, 1].map(|axis| self.middle[axis] + offset(axis)), way]
    }

    /// The pin whose leg, number or name is at a place.
    pub fn pin_at(&self, x: f64, y: f64) -> Option<&'static Terminal> {
        self.package.pins.iter().find(|pin| {
            let [root, way] = self.root(pin);
            let [x, y] = [x - root[0], y - root[1]].map(|it| it / self.pitch);
            (-0.5..LABEL).contains(&(x * way[0] + y * way[1]))
                && (x * way[1] - y * way[0]).abs() <= 0.5
        })
    }

    /// Draws it. A pin that is not modelled is dim.
    pub fn draw(&self, cr: &Context, chosen: Option<&Terminal>) -> Result<(), Error> {
        let (pitch, [left, top]) =
            (self.pitch, [0, 1].map(|axis| self.middle[axis] - self.half[axis]));
        cr.set_source_rgb(0.06, 0.07, 0.08);
        cr.paint()?;
        cr.set_source_rgb(0.18, 0.19, 0.21);
        cr.rectangle(left, top, 2.0 * self.half[0], 2.0 * self.half[1]);
        cr.fill()?;
        cr.set_source_rgb(0.5, 0.52, 0.55);
        cr.arc(left + pitch, top + pitch, pitch / 3.0, 0.0, TAU);
        cr.fill()?;
        cr.set_font_size((0.72 * pitch).min(14.0));
        for pin in self.package.pins {
            let [root, way] = self.root(pin);
            match chosen.is_some_and(|chosen| chosen.number == pin.number) {
                true => cr.set_source_rgb(0.35, 0.95, 0.55),
                false if pin.is_modelled() => cr.set_source_rgb(0.88, 0.89, 0.9),
                false => cr.set_source_rgb(0.42, 0.44, 0.47),
            }
            cr.save()?;
            cr.translate(root[0], root[1]);
            // Names read to the right, or upwards.
            cr.rotate(if way[0] == 0.0 { -FRAC_PI_2 } else { 0.0 });
            let outwards = way[0] - way[1];
            cr.rectangle(0.0, -0.2 * pitch, 0.6 * outwards * pitch, 0.4 * pitch);
            cr.fill()?;
            let (number, name) = (pin.number, pin.name);
            let text = if outwards > 0.0 {
                format!("{number} {name}")
            } else {
                format!("{name} {number}")
            };
            // A long name is narrowed to its room.
            let width = cr.text_extents(&text)?.x_advance();
            cr.translate(0.9 * outwards * pitch, 0.25 * pitch);
            cr.scale(((LABEL - 1.0) * pitch / width).clamp(0.1, 1.0), 1.0);
            cr.move_to(if outwards > 0.0 { 0.0 } else { -width }, 0.0);
            cr.show_text(&text)?;
            cr.restore()?;
        }
        Ok(())
    }
}
