//! A panel's glass, as data that users can replace.

use std::path::{Path, PathBuf};

use serde::Deserialize;

/// The version of the file format.
const VERSION: u32 = 1;

const SHIPPED: [(&str, &str); 4] = [
    ("dcx501bk", include_str!("profiles/dcx501bk.toml")),
    ("lcx018ak", include_str!("profiles/lcx018ak.toml")),
    ("lcx032", include_str!("profiles/lcx032.toml")),
    ("lcx033", include_str!("profiles/lcx033.toml")),
];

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

/// Why a profile could not be had.
#[derive(Debug, thiserror::Error)]
pub enum ProfileError {
    /// The name is not a shipped panel's, and no such file can be read.
    #[error("cannot read the panel profile {path:?}: {cause}; the shipped panels are {}", SHIPPED.map(|panel| panel.0).join(", "))]
    Unreadable {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// The text is not a valid profile.
    #[error("invalid panel profile: {0}")]
    Invalid(String),
}

impl Profile {
    /// Opens a shipped profile by its panel's name, or else a TOML file by its path.
    pub fn open(name: &str) -> Result<Self, ProfileError> {
        let unreadable = |cause| ProfileError::Unreadable { path: name.into(), cause };
        Self::open_shipped(name)
            .map_or_else(|| Self::parse(&read_small(Path::new(name)).map_err(unreadable)?), Ok)
    }

    /// The shipped profile of the panel with a name.
    pub fn open_shipped(name: &str) -> Option<Self> {
        Self::parse(SHIPPED.iter().find(|panel| panel.0 == name)?.1).ok()
    }

    /// Which dot of a triad is red, which green and which blue.
    pub fn dots_of_rgb(&self) -> [usize; 3] {
        ['r', 'g', 'b'].map(|colour| self.dot_order.find(colour).unwrap_or(0))
    }

    /// Reads a profile from TOML.
    pub fn parse(text: &str) -> Result<Self, ProfileError> {
        let invalid = |error: toml::de::Error| {
            let line = error.span().map_or(0, |span| text[..span.start].matches('\n').count()) + 1;
            ProfileError::Invalid(format!("line {line}: {}", error.message()))
        };
        let version = text
            .parse::<toml::Table>()
            .map_err(invalid)?
            .get("version")
            .and_then(toml::Value::as_integer);
        if version != Some(VERSION.into()) {
            return Err(ProfileError::Invalid(format!(
                "this release reads only version = {VERSION}"
            )));
        }
        let profile: Self = toml::from_str(text).map_err(invalid)?;
        profile.broken_rule().map_or(Ok(profile), |rule| Err(ProfileError::Invalid(rule.into())))
    }

    fn broken_rule(&self) -> Option<&'static str> {
        let [light, half, dark] = self.transition_volts;
        let colours = [self.red, self.green, self.blue, self.backlight];
        let rules = [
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
        ];
        rules.into_iter().find(|rule| !rule.0).map(|rule| rule.1)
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

/// Reads at most 64 KiB, so that a wrong path to a video or a device fails quickly.
fn read_small(path: &Path) -> std::io::Result<String> {
    std::io::read_to_string(std::io::Read::take(std::fs::File::open(path)?, 1 << 16))
}
