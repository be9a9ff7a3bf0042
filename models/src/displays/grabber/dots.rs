//! The rows of a chip that drives a panel. The grabber undoes their polarity, their stagger and the
//! curve that the chip gives them for the liquid crystal.

use super::WHITE;
use super::frame::{Lines, Quads};
use crate::displays::lcd::Profile;
use crate::displays::{Field, ProfileError, srgb};
use crate::panel_video::{CODES_PER_VOLT, DELTA_DOTS};

/// The table of levels has one entry for this many codes.
const TABLE_STEP: usize = 8;
/// Derived from the panels: the share of a line's clocks that write the picture. A wider row has black sides.
const PICTURE_SHARE: [f32; 2] = [0.7533, 0.8];

assumed! {
    # "Frame grabber on an LCD chip"
    const OPEN: [f64; 2] = [0.007, 0.92];
        "Light of the chip's own panel that is taken for black, and for white" ("{} and {}") ["%"] "They are what the aligned devices give.";
}

/// What the grabber knows of the panel that the chip is set for.
pub struct Dots {
    panel: String,
    /// The level for each step of the voltage across a dot.
    levels: Vec<i16>,
    places: [usize; 3],
}

impl Dots {
    /// Keeps some for a field's panel.
    pub fn follow<'a>(kept: &'a mut Option<Self>, field: Field) -> Result<&'a Self, ProfileError> {
        let panel = &field.timing.lcd.panel;
        let known = kept.take().filter(|it| it.panel == *panel);
        Ok(kept.insert(known.map_or_else(|| Self::new(panel), Ok)?))
    }

    fn new(panel: &str) -> Result<Self, ProfileError> {
        let profile = Profile::open(panel)?;
        let level = |code: u16| {
            let open = profile.transmittance(f64::from(code) / f64::from(CODES_PER_VOLT));
            let light = ((open - OPEN[0]) / (OPEN[1] - OPEN[0])).max(0.0);
            (f64::from(WHITE) * srgb::to_coded(light)) as i16
        };
        let levels = (0..=u16::MAX).step_by(TABLE_STEP).map(level).collect();
        Ok(Self { panel: panel.into(), levels, places: profile.dots_of_rgb() })
    }

    pub fn lines<'a>(&'a self, field: Field<'a>) -> impl Lines {
        Rows(self, field)
    }
}

struct Rows<'a>(&'a Dots, Field<'a>);

impl Rows<'_> {
    /// The levels of one colour's dots along a line.
    fn levels(&self, line: usize, colour: usize) -> impl Iterator<Item = i16> {
        let (Self(dots, field), place) = (self, self.0.places[colour]);
        let centre = (field.timing.lcd.center_volts * f64::from(CODES_PER_VOLT)).round() as u16;
        let triads = field.codes[line * field.stride..].as_chunks::<2>().0.as_chunks::<3>().0;
        triads.iter().map(move |triad| {
            dots.levels[usize::from(u16::from_le_bytes(triad[place]).abs_diff(centre)) / TABLE_STEP]
        })
    }

    fn masked(&self) -> usize {
        (self.1.timing.lcd.mask_rows.max(0) as usize).min((self.1.screen.rows - 1) / 2)
    }
}

impl Lines for Rows<'_> {
    fn rows(&self) -> (usize, usize) {
        (self.1.screen.rows - 2 * self.masked(), 1)
    }

    fn is_top(&self) -> bool {
        true
    }

    fn samples(&self) -> (usize, f32) {
        let (dots, clocks) = (self.1.screen.columns, self.1.timing.lcd.clocks_per_line as f32);
        let has_sides = clocks > 0.0 && dots as f32 > PICTURE_SHARE[1] * clocks;
        (dots / 3, if has_sides { PICTURE_SHARE[0] * clocks } else { dots as f32 } / 3.0)
    }

    fn locate(&self, row: usize) -> Option<(usize, [f32; 3])> {
        let (Self(dots, field), row) = (self, row + self.masked());
        let side = (field.screen.columns as f32 / 3.0 - self.samples().1) / 2.0;
        let stagger = DELTA_DOTS as f32 * if row.is_multiple_of(2) { -0.5 } else { 0.5 };
        let starts = dots.places.map(|place| side + (1.0 - place as f32 - stagger) / 3.0);
        (field.timing.lcd.driven && field.timing.lcd.is_powered()).then_some((row, starts))
    }

    fn read(&self, line: usize, planes: [&mut [i16]; 3]) {
        for (colour, plane) in planes.into_iter().enumerate() {
            plane.iter_mut().zip(self.levels(line, colour)).for_each(|(to, level)| *to = level);
        }
    }

    fn quads<'a>(&'a self, spare: &'a mut Vec<[i16; 4]>) -> Quads<'a> {
        let (len, lines) = (self.samples().0, self.1.screen.rows);
        spare.resize(len * lines, [0; 4]);
        for (line, quads) in spare.chunks_exact_mut(len).enumerate() {
            for colour in 0..3 {
                quads
                    .iter_mut()
                    .zip(self.levels(line, colour))
                    .for_each(|(to, level)| to[colour] = level);
            }
        }
        let range = [0.0, 0.0, 0.0, i16::MAX.into()];
        Quads { codes: bytemuck::cast_slice(spare), stride: 8 * len, lines, range }
    }
}
