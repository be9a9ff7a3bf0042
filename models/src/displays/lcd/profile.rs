//! A panel's glass, as data that users can replace.

use serde::Deserialize;

use crate::displays::profile::{self, Format, ProfileError};
use crate::panel_video::LcdTiming;

/// The optical and electrical figures of a panel. Its size comes with the video.
#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Profile {
    version: u32,
    dot_order: String,
    pub(super) aperture: [f64; 2],
    transition_volts: [f64; 3],
    contrast: f64,
    pub(super) darken_ms: f64,
    pub(super) clear_ms: f64,
    pub(super) feedthrough_volts: f64,
    red: [f32; 3],
    green: [f32; 3],
    blue: [f32; 3],
    backlight: [f32; 3],
}

impl Profile {
    /// Opens a shipped profile by its panel's name, or else a TOML file by its path.
    pub fn open(name: &str) -> Result<Self, ProfileError> {
        profile::open(name)
    }

    /// The shipped profile of the panel with a name.
    pub fn open_shipped(name: &str) -> Option<Self> {
        profile::open_shipped(name)
    }

    /// Which dot of a triad is red, which green and which blue.
    pub fn dots_of_rgb(&self) -> [usize; 3] {
        ['r', 'g', 'b'].map(|colour| self.dot_order.find(colour).unwrap_or(0))
    }

    /// Reads a profile from TOML.
    pub fn parse(text: &str) -> Result<Self, ProfileError> {
        profile::parse(text)
    }

    /// The share of light that a settled dot passes, with `volts` across it.
    ///
    /// The odds of dark to light follow a power of the voltage, through the three given points.
    pub fn transmittance(&self, volts: f64) -> f64 {
        let [light, half, dark] = self.transition_volts;
        let span = if volts < half { half / light } else { dark / half };
        let open = 1.0 / (1.0 + (volts / half).powf(9f64.ln() / span.ln()));
        open + (1.0 - open) / self.contrast
    }

    /// How far under the centre of the video the best COM lies.
    pub(crate) fn feedthrough_volts(&self) -> f64 {
        self.feedthrough_volts
    }

    /// The voltage on a pin that leaves none across its dot. Without `com_volts`, the common
    /// electrode has the chip's voltage, or its best one if the chip makes none.
    pub(crate) fn balance_volts(&self, timing: &LcdTiming, com_volts: Option<f64>) -> f64 {
        // Switching a dot's transistor off pulls the dot down, which is why the best COM is low.
        com_volts
            .or(timing.com_volts)
            .map_or(timing.center_volts, |com| com + self.feedthrough_volts)
    }

    /// Rows of red, green and blue light, with a column for each dot of a triad.
    pub(super) fn dot_colours(&self) -> [[f32; 3]; 3] {
        let filter = |dot: usize| match self.dot_order.as_bytes()[dot] {
            b'r' => self.red,
            b'g' => self.green,
            _ => self.blue,
        };
        [0, 1, 2].map(|channel| [0, 1, 2].map(|dot| filter(dot)[channel] * self.backlight[channel]))
    }
}

impl Format for Profile {
    const KIND: &str = "panel";
    const SHIPPED: &[(&str, &str)] = &[
        ("dcx501bk", include_str!("profiles/dcx501bk.toml")),
        ("lcx018ak", include_str!("profiles/lcx018ak.toml")),
        ("lcx032", include_str!("profiles/lcx032.toml")),
        ("lcx033", include_str!("profiles/lcx033.toml")),
    ];

    fn rules(&self) -> Vec<(bool, &'static str)> {
        let [light, half, dark] = self.transition_volts;
        let colours = [self.red, self.green, self.blue, self.backlight];
        vec![
            (
                self.dot_order.len() == 3 && "rgb".chars().all(|c| self.dot_order.contains(c)),
                "dot-order must have each of r, g and b once",
            ),
            (
                self.aperture.iter().all(|share| (0.1..=1.0).contains(share)),
                "aperture must be from 0.1 to 1",
            ),
            (
                0.0 < light && light < half && half < dark && dark <= 12.0,
                "transition-volts must rise, from above 0 to at most 12",
            ),
            ((1.0..=1e6).contains(&self.contrast), "contrast must be from 1 to 1000000"),
            (
                [self.darken_ms, self.clear_ms].iter().all(|ms| (0.01..=10_000.0).contains(ms)),
                "darken-ms and clear-ms must be from 0.01 to 10000",
            ),
            (
                (-3.0..=3.0).contains(&self.feedthrough_volts),
                "feedthrough-volts must be from -3 to 3",
            ),
            (
                colours.as_flattened().iter().all(|part| (-1.0..=4.0).contains(part)),
                "red, green, blue and backlight must be from -1 to 4",
            ),
        ]
    }
}
