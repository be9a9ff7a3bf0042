//! A tube and its yoke, as data that users can replace.

use std::ops::Range;

use serde::Deserialize;

use crate::displays::dots::Dots;
use crate::displays::profile::{self, Format, ProfileError};
use crate::displays::{Size, fit};

/// The light of a white raster. It leaves room for the peaks of the lines and of the mask.
pub(super) const EXPOSURE: f32 = 0.82;

/// From CIE XYZ to linear sRGB (IEC 61966-2-1).
const TO_SRGB: [[f64; 3]; 3] =
    [[3.2406, -1.5372, -0.4986], [-0.9689, 1.8758, 0.0415], [0.0557, -0.2040, 1.0570]];

/// What keeps each beam to its own phosphor.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Mask {
    Grille,
    Slot,
    Dot,
}

/// The figures of a tube.
#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Profile {
    version: u32,
    aspect: [u32; 2],
    pub(super) overscan: f32,
    pub(super) pincushion: f32,
    pub(super) flatness: f32,
    pub(super) breathing: f32,
    pub(super) curvature: [f32; 2],
    pub(super) corner_radius: f32,
    pub(super) gamma: f32,
    pub(super) cutoff_error_volts: [f32; 3],
    pub(super) spot: [f32; 2],
    pub(super) vm_shift: f32,
    pub(super) convergence: [[f32; 2]; 2],
    pub(super) edge_convergence: f32,
    pub(super) mask: Mask,
    pub(super) triads: f32,
    pub(super) mask_depth: f32,
    red: [f64; 2],
    green: [f64; 2],
    blue: [f64; 2],
    pub(super) white: [f64; 2],
    pub(super) persistence_ms: [f64; 3],
    pub(super) halation: f32,
    pub(super) halation_radius: f64,
    pub(super) ambient: f32,
}

/// Twice the signed area of a triangle of chromaticities.
fn area([a, b, c]: [[f64; 2]; 3]) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])
}

impl Profile {
    /// How much further each gun cuts off than the board takes it to.
    #[cfg(feature = "bench")]
    pub(crate) fn cutoff_errors_volts(&self) -> [f64; 3] {
        self.cutoff_error_volts.map(f64::from)
    }

    /// The name of the tube that is shown unless another is asked for.
    pub const USUAL: &str = "grille-4x3";

    /// Opens a shipped profile by its name, or else a TOML file by its path.
    pub fn open(name: &str) -> Result<Self, ProfileError> {
        profile::open(name)
    }

    /// Reads a profile from TOML.
    pub fn parse(text: &str) -> Result<Self, ProfileError> {
        profile::parse(text)
    }

    /// The shape of the glass, as width and height.
    pub fn aspect(&self) -> (u32, u32) {
        self.aspect.into()
    }

    /// How much of each phosphor makes white: the white point's place in their triangle.
    fn white_shares(&self) -> [f64; 3] {
        let corners = [self.red, self.green, self.blue];
        [0, 1, 2].map(|gun| {
            area([self.white, corners[(gun + 1) % 3], corners[(gun + 2) % 3]]) / area(corners)
        })
    }

    /// The columns and the rows of a canvas that the glass covers.
    pub(super) fn fit(&self, canvas: Size) -> (Range<usize>, Range<usize>) {
        fit(canvas, f64::from(self.aspect[0]) / f64::from(self.aspect[1]))
    }

    /// Its phosphors, behind a mask whose peaks lie `excess` above its mean.
    pub(super) fn dots(&self, excess: f32) -> Dots {
        Dots::new(self.gun_colours(), excess, EXPOSURE)
    }

    /// The depth of its mask, as far as grey then stays within sRGB. What clipping adds would beat with the pixels.
    pub(super) fn depth(&self) -> f32 {
        let most =
            |row: [f32; 3]| row.iter().sum::<f32>() / row.iter().map(|it| it.abs()).sum::<f32>();
        self.gun_colours().map(|row| most(row).max(0.5)).into_iter().fold(self.mask_depth, f32::min)
    }

    /// Rows of linear red, green and blue, with a column for each gun. White just fits.
    fn gun_colours(&self) -> [[f32; 3]; 3] {
        let (shares, phosphors) = (self.white_shares(), [self.red, self.green, self.blue]);
        let colours = TO_SRGB.map(|row| {
            [0, 1, 2].map(|gun| {
                let [x, y] = phosphors[gun];
                shares[gun] * (row[0] * x + row[1] * y + row[2] * (1.0 - x - y))
            })
        });
        let brightest = colours.iter().map(|row| row.iter().sum()).fold(0.0, f64::max);
        colours.map(|row| row.map(|light| (light / brightest) as f32))
    }
}

impl Format for Profile {
    const KIND: &str = "tube";
    const SHIPPED: &[(&str, &str)] = &[
        ("grille-4x3", include_str!("profiles/grille-4x3.toml")),
        ("grille-16x9", include_str!("profiles/grille-16x9.toml")),
        ("slot-4x3", include_str!("profiles/slot-4x3.toml")),
        ("dot-4x3", include_str!("profiles/dot-4x3.toml")),
    ];

    fn rules(&self) -> Vec<(bool, &'static str)> {
        let within = |values: &[f32], least: f32, most: f32| {
            values.iter().all(|value| (least..=most).contains(value))
        };
        let [width, height] = self.aspect.map(|side| side as f32);
        let colours = [self.red, self.green, self.blue, self.white];
        vec![
            (
                within(&[width, height], 1.0, 1000.0) && within(&[width / height], 1.0, 3.0),
                "aspect must be from 1:1 to 3:1, in numbers up to 1000",
            ),
            (within(&[self.overscan], -0.5, 0.5), "overscan must be from -0.5 to 0.5"),
            (
                within(&[self.pincushion, self.flatness], 0.0, 0.4),
                "pincushion and flatness must be from 0 to 0.4",
            ),
            (within(&[self.breathing], 0.0, 0.2), "breathing must be from 0 to 0.2"),
            (within(&self.curvature, 0.0, 0.15), "curvature must be from 0 to 0.15"),
            (within(&[self.corner_radius], 0.0, 0.5), "corner-radius must be from 0 to 0.5"),
            (within(&[self.gamma], 1.0, 4.0), "gamma must be from 1 to 4"),
            (
                within(&self.cutoff_error_volts, -2.0, 2.0),
                "cutoff-error-volts must be from -2 to 2",
            ),
            (
                within(&self.spot, 1e-4, 0.01) && self.spot[0] <= self.spot[1],
                "spot must be from 0.0001 to 0.01, and must not fall",
            ),
            (within(&[self.vm_shift], 0.0, 0.002), "vm-shift must be from 0 to 0.002"),
            (
                within(self.convergence.as_flattened(), -0.02, 0.02)
                    && within(&[self.edge_convergence], -0.02, 0.02),
                "convergence and edge-convergence must be from -0.02 to 0.02",
            ),
            (within(&[self.triads], 20.0, 10_000.0), "triads must be from 20 to 10000"),
            (
                within(&[self.mask_depth, self.halation, self.ambient], 0.0, 1.0),
                "mask-depth, halation and ambient must be from 0 to 1",
            ),
            (
                colours.as_flattened().iter().all(|part| (0.0..=1.0).contains(part)),
                "red, green, blue and white must be chromaticities, from 0 to 1",
            ),
            (
                self.white_shares().iter().all(|share| (0.01..1.0).contains(share)),
                "white must lie inside the triangle of red, green and blue",
            ),
            (
                self.persistence_ms.iter().all(|ms| (0.0..=10_000.0).contains(ms)),
                "persistence-ms must be from 0 to 10000",
            ),
            (
                (0.01..=0.3).contains(&self.halation_radius),
                "halation-radius must be from 0.01 to 0.3",
            ),
        ]
    }
}
