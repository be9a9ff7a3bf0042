//! One part off the production line.

use super::{Settings, board};
use crate::dsp::{Noise, from_db};

/// How near a part comes to a limit. Assumed: the maker's test leaves a fifth as its guard band.
const REACH: f64 = 0.8;

/// The ways in which one part differs from the typical one.
///
/// Each figure is drawn under a name, which is its row's symbol where it has one. Presets store
/// only the part's number, so a name, and the way that it is drawn, must never change.
#[derive(Clone, Copy, Debug)]
pub struct Specimen(Option<Noise>);

impl Settings {
    /// The part that `specimen` chooses.
    pub(crate) fn specimen(&self) -> Specimen {
        let number = self.pin(&board::SPECIMEN) as u64;
        Specimen((number > 0).then(|| Noise::new(number)))
    }
}

impl Specimen {
    /// The source of a figure's random numbers, unless the part is typical.
    pub fn noise(self, name: &str) -> Option<Noise> {
        self.0.map(|part| name.bytes().fold(part, |noise, byte| noise.branch(byte.into())))
    }

    /// An error of less than `most` either way. Small ones are the most likely.
    pub fn error(self, name: &str, most: f64) -> f64 {
        let sum = self.noise(name).map_or(1.0, |noise| noise.uniform(0) + noise.uniform(1));
        REACH * most * (sum - 1.0)
    }

    /// An error for each of red, green and blue.
    pub fn errors(self, name: &str, most: f64) -> [f64; 3] {
        [0, 1, 2].map(|colour| Self(self.0.map(|part| part.branch(256 + colour))).error(name, most))
    }

    /// A gain that is off by less than `most_db` either way.
    pub fn gain(self, name: &str, most_db: f64) -> f64 {
        from_db(self.error(name, most_db))
    }

    /// A value between a row's minimum and its maximum, about its typical one.
    pub fn within(self, name: &str, [least, typical, most]: [f64; 3]) -> f64 {
        let share = self.error(name, 1.0);
        typical + share * if share < 0.0 { typical - least } else { most - typical }
    }
}
