//! A device's response to flat colours, as a three-dimensional look-up table.
//!
//! Each picture holds 27 neighbouring colours of the table. So the loops that follow a picture's
//! mean, and the light that scatters, are nearly as they would be for each colour alone.

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;

use super::description::Description;
use super::error::DeviceError;
use super::viewer::Viewer;
use crate::displays::srgb::{to_coded, to_light};
use crate::displays::{Canvas, ProfileError, Workers};
use crate::signal::{Layout, Picture, PictureFormat, Scaling};

/// The patches across and down, which take this many of the picture's cells on each side.
const PATCHES: [usize; 2] = [6, 5];
const MARGIN: usize = 2;
/// The pixels on a side of one of the picture's cells, and the size of the display's.
const CELL: usize = 16;
const SHOT: [usize; 2] = [192, 144];
/// Fields for which a picture is shown: the first one, and those that follow a neighbour.
const FIELDS: [usize; 2] = [24, 5];

/// What a table leaves out.
pub const LIMITS: &str = "A LUT holds the response to flat, still colours. It cannot hold sharpness, dot crawl, rainbows, \
    scan lines, dots, geometry, halation, lag or noise, nor the loops that follow the whole picture, such as beam limiting \
    and black correction. Those are as they would be if each colour filled the screen.";

/// sRGB values from 0 to 1, with red running fastest.
#[derive(Clone, Debug)]
pub struct Lut {
    size: usize,
    colours: Vec<[f64; 3]>,
}

struct Camera {
    viewer: Viewer,
    pixels: Vec<u8>,
    /// The light of the last two fields.
    light: Vec<[f64; 3]>,
}

impl Camera {
    /// Shows patches, whose colours go by their number, on a ground whose number is `None`.
    fn shoot(
        &mut self,
        fields: usize,
        colour: impl Fn(Option<usize>) -> [u8; 3],
    ) -> Result<(), ProfileError> {
        let [width, height] = PATCHES.map(|patches| (patches + 2 * MARGIN) * CELL);
        let patch = |at: usize, side: usize| {
            (at / CELL).checked_sub(MARGIN).filter(|&patch| patch < PATCHES[side])
        };
        let number = |at: usize| Some(patch(at / width, 1)? * PATCHES[0] + patch(at % width, 0)?);
        let bytes: Vec<u8> = (0..width * height).flat_map(|at| colour(number(at))).collect();
        let format = PictureFormat { width, height, pixel_aspect: 1.0, layout: Layout::RGB };
        let picture =
            Picture::new(format, &[(&bytes, 3 * width)]).expect("the bytes fill the picture");
        let table: [f64; 256] = std::array::from_fn(|code| to_light(code as u8));
        self.light.fill([0.0; 3]);
        for left in (0..fields).rev() {
            self.viewer.feed(&picture);
            let [width, height] = SHOT;
            self.viewer.show(Canvas {
                pixels: &mut self.pixels,
                stride: 4 * width,
                width,
                height,
                offsets: [0, 1, 2],
            })?;
            for (light, pixel) in
                self.light.iter_mut().zip(self.pixels.chunks(4)).filter(|_| left < 2)
            {
                (0..3).for_each(|colour| light[colour] += table[usize::from(pixel[colour])] / 2.0);
            }
        }
        Ok(())
    }

    /// Where the patches lie on the display, across and down.
    fn find_patches(&mut self) -> Result<[Range<f64>; 2], ProfileError> {
        self.shoot(FIELDS[0], |patch| [if patch.is_some() { 230 } else { 20 }; 3])?;
        Ok([0, 1].map(|side| {
            let (len, middle) = (SHOT[side], SHOT[1 - side] / 2);
            let at = |along: usize| {
                self.light
                    [if side == 0 { middle * SHOT[0] + along } else { along * SHOT[0] + middle }]
            };
            let line: Vec<f64> = (0..len).map(|along| at(along).iter().sum()).collect();
            let half = (line.iter().copied().fold(0.0, f64::max)
                + line.iter().copied().fold(3.0, f64::min))
                / 2.0;
            let ends = line
                .iter()
                .position(|&light| light > half)
                .zip(line.iter().rposition(|&light| light > half));
            ends.map_or(0.2 * len as f64..0.8 * len as f64, |(first, last)| {
                first as f64..(last + 1) as f64
            })
        }))
    }

    /// The colour in the middle of a patch.
    fn read(&self, area: &[Range<f64>; 2], patch: usize) -> [f64; 3] {
        let [xs, ys] = [(0, patch % PATCHES[0]), (1, patch / PATCHES[0])].map(|(side, index)| {
            let place = |share: f64| {
                area[side].start
                    + (area[side].end - area[side].start) * (index as f64 + share)
                        / PATCHES[side] as f64
            };
            place(0.33) as usize..(place(0.67) as usize + 1).min(SHOT[side])
        });
        let pixels =
            || ys.clone().flat_map(|y| xs.clone().map(move |x| self.light[y * SHOT[0] + x]));
        [0, 1, 2].map(|colour| {
            to_coded(
                pixels().map(|light| light[colour]).sum::<f64>() / (xs.len() * ys.len()) as f64,
            )
        })
    }
}

impl Lut {
    /// The points that a side of a table can have.
    pub const SIZES: std::ops::RangeInclusive<usize> = 2..=65;

    /// Measures a table with one of [`Self::SIZES`], on devices from `make`, whose source stretches its picture.
    pub fn measure(size: usize, make: &(dyn Fn() -> Viewer + Sync)) -> Result<Self, ProfileError> {
        let (groups, code) = (size.div_ceil(3), |point: usize| {
            (255.0 * point as f64 / (size - 1) as f64).round() as u8
        });
        let slab = |blue: usize| {
            let mut viewer = make();
            viewer.workers = Workers::new(1);
            let mut camera = Camera {
                viewer,
                pixels: vec![0; 4 * SHOT[0] * SHOT[1]],
                light: vec![[0.0; 3]; SHOT[0] * SHOT[1]],
            };
            let (area, mut found) = (camera.find_patches()?, Vec::new());
            for index in 0..groups * groups {
                // Going to and fro keeps each picture near the last.
                let (green, along) = (index / groups, index % groups);
                let group = [if green % 2 == 0 { along } else { groups - 1 - along }, green, blue];
                let points = |patch: usize| {
                    [0, 1, 2].map(|axis| {
                        (3 * group[axis] + patch / 3usize.pow(axis as u32) % 3).min(size - 1)
                    })
                };
                camera.shoot(FIELDS[index.min(1)], |patch| {
                    points(patch.filter(|&patch| patch < 27).unwrap_or(13)).map(code)
                })?;
                found.extend((0..27).map(|patch| (points(patch), camera.read(&area, patch))));
            }
            Ok(found)
        };
        let mut colours = vec![[0.0; 3]; size.pow(3)];
        for ([red, green, blue], colour) in (0..groups)
            .into_par_iter()
            .map(slab)
            .collect::<Result<Vec<_>, ProfileError>>()?
            .concat()
        {
            colours[(blue * size + green) * size + red] = colour;
        }
        Ok(Self { size, colours })
    }

    /// Writes it as a `.cube` file.
    pub fn write_cube(&self, title: &str, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "TITLE {title:?}")?;
        LIMITS
            .split_inclusive(". ")
            .try_for_each(|sentence| writeln!(out, "# {}", sentence.trim()))?;
        writeln!(out, "LUT_3D_SIZE {}", self.size)?;
        self.colours
            .iter()
            .try_for_each(|[red, green, blue]| writeln!(out, "{red:.5} {green:.5} {blue:.5}"))
    }
}

impl Description {
    /// Measures its response to flat colours, with one of [`Lut::SIZES`] points a side.
    pub fn lut(&self, size: usize) -> Result<Lut, DeviceError> {
        if !Lut::SIZES.contains(&size) {
            let (least, most) = Lut::SIZES.into_inner();
            let cause = format!("a table has {least} to {most} points a side, and not {size}");
            return Err(DeviceError::Request(cause));
        }
        let mut stretched = self.clone();
        stretched.set_scaling(Scaling::Stretch);
        Ok(Lut::measure(size, &|| Viewer::of(&stretched))?)
    }
}
