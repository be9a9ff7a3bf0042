//! What a path does to a signal, as a table of settings.

use std::fmt;
use std::str::FromStr;

use crate::circuit::Alignment;

/// One of a path's settings that is a number. At zero it does nothing.
#[derive(Debug, PartialEq)]
pub struct Impairment {
    /// The name of its property.
    pub name: &'static str,
    /// Its lowest value and its highest.
    pub range: [f64; 2],
    /// What it does.
    pub meaning: &'static str,
}

macro_rules! impairments {
    ($($member:ident $least:literal $most:literal $meaning:literal;)*) => {
        /// The settings of a [`Channel`](super::Channel). The default is a perfect path.
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct Reception {
            $(#[doc = $meaning] pub $member: f64,)*
            /// The signal's echoes.
            pub ghosts: Vec<Ghost>,
            /// What the noise, the impulses and the jitter are drawn from.
            pub seed: u64,
        }

        impl Reception {
            /// The settings that are numbers.
            pub const IMPAIRMENTS: &[Impairment] =
                &[$(Impairment { name: stringify!($member), range: [$least, $most], meaning: $meaning }),*];

            /// The one of those with a name.
            pub fn level(&mut self, name: &str) -> Option<&mut f64> {
                match name {
                    $(stringify!($member) => Some(&mut self.$member),)*
                    _ => None,
                }
            }

            /// The value of the setting with a name, if that is a number.
            pub(crate) fn number(&self, name: &str) -> Option<f64> {
                [$((stringify!($member), self.$member)),*].into_iter().find(|it| it.0 == name).map(|it| it.1)
            }
        }
    };
}

impairments! {
    loss      -20.0 120.0   "Decibels by which the signal is weakened";
    noise     0.0   2.0     "Noise after the loss: its RMS in 4.2 MHz, in volts or against the sync tips of IF";
    bandwidth 0.0   50e6    "Hertz at which the path is 3 dB down, from 300 kHz; 0 for no limit";
    hum       0.0   1.0     "The peak of 60 Hz hum: volts that are added, or the depth to which IF is modulated";
    mistuning -3e6  3e6     "Hertz by which IF is moved up";
    impulses  0.0   10000.0 "Sparks a second";
    jitter    0.0   1000.0  "Nanoseconds, RMS, by which the timing wanders";
}

/// An echo.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ghost {
    /// How late it comes, up to [`Self::LATEST_US`].
    pub delay_us: f64,
    /// Its size against the signal's.
    pub gain: f64,
    /// How far its carrier is turned. At baseband, that leaves the cosine of it.
    pub degrees: f64,
}

impl Ghost {
    /// The longest delay.
    pub const LATEST_US: f64 = 60.0;
    const MOST: usize = 8;
}

/// Why a setting was refused.
#[derive(Debug, thiserror::Error)]
#[error("{name} cannot be {value:?}; it takes {valid}")]
pub struct ReceptionError {
    name: String,
    value: String,
    valid: String,
}

impl FromStr for Ghost {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let parts: Result<Vec<f64>, _> = text.split(':').map(|part| part.trim().parse()).collect();
        let (delay_us, gain, degrees) = match parts.as_deref() {
            Ok(&[delay_us, gain]) => (delay_us, gain, 0.0),
            Ok(&[delay_us, gain, degrees]) => (delay_us, gain, degrees),
            _ => return Err(()),
        };
        let valid =
            (0.0..=Self::LATEST_US).contains(&delay_us) && gain.abs() <= 1.0 && degrees.is_finite();
        valid.then_some(Self { delay_us, gain, degrees }).ok_or(())
    }
}

impl fmt::Display for Ghost {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}:{}", self.delay_us, self.gain, self.degrees)
    }
}

impl Reception {
    /// The name of every setting.
    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::IMPAIRMENTS.iter().map(|impairment| impairment.name).chain(["ghosts", "seed"])
    }

    /// Changes a setting, from text as a user would type it.
    pub fn assign(&mut self, name: &str, value: &str) -> Result<(), ReceptionError> {
        let refuse =
            |valid: String| ReceptionError { name: name.into(), value: value.into(), valid };
        if name == "seed" {
            self.seed = value.trim().parse().map_err(|_| refuse("a whole number".into()))?;
        } else if name == "ghosts" {
            let ghosts: Result<Vec<_>, ()> =
                value.split(',').filter(|ghost| !ghost.trim().is_empty()).map(str::parse).collect();
            self.ghosts = ghosts.ok().filter(|ghosts| ghosts.len() <= Ghost::MOST).ok_or_else(|| {
                refuse(format!(
                    "up to {} of MICROSECONDS:GAIN[:DEGREES] with commas between, each within {} µs and a gain of ±1",
                    Ghost::MOST,
                    Ghost::LATEST_US
                ))
            })?;
        } else {
            let known = Self::IMPAIRMENTS.iter().find(|known| known.name == name);
            let (&Impairment { range: [least, most], .. }, level) = known
                .zip(self.level(name))
                .ok_or_else(|| refuse("nothing: there is no such setting".into()))?;
            let number = value.trim().parse().ok().filter(|number| (least..=most).contains(number));
            *level = number.ok_or_else(|| refuse(format!("{least} to {most}")))?;
        }
        Ok(())
    }

    /// A setting, as [`Self::assign`] takes it.
    pub fn text(&self, name: &str) -> String {
        match name {
            "seed" => self.seed.to_string(),
            "ghosts" => self.ghosts.iter().map(Ghost::to_string).collect::<Vec<_>>().join(","),
            _ => self.number(name).map(|level| level.to_string()).unwrap_or_default(),
        }
    }
}

impl Alignment {
    /// The path to its aerial, if it is on one.
    pub fn reception(&self) -> Option<Reception> {
        let mut reception = Reception::default();
        for (name, value) in self.reception? {
            reception.assign(name, value).expect("an alignment holds valid settings");
        }
        Some(reception)
    }
}
