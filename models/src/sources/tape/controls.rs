//! What a user can set on a deck, as a table.

use std::fmt;

use crate::registers::Choice;

/// The values that a [`Control`] takes.
#[derive(Debug, PartialEq)]
pub enum Range {
    /// One of some names. The first is the default.
    Choice(&'static [Choice]),
    /// A number from 0 to 1, with its default.
    Share(f64),
    /// A whole number from the first of these, which is the default, to the second.
    Whole(u64, u64),
}

/// The values, in words.
impl fmt::Display for Range {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Choice(all) => {
                out.write_str(&all.iter().map(|it| it.nick).collect::<Vec<_>>().join(", "))
            }
            Self::Share(_) => out.write_str("0 to 1"),
            Self::Whole(_, u64::MAX) => out.write_str("a whole number"),
            Self::Whole(least, most) => write!(out, "a whole number from {least} to {most}"),
        }
    }
}

/// One of a deck's controls.
#[derive(Debug, PartialEq)]
pub struct Control {
    /// The name of its property.
    pub name: &'static str,
    /// Its values.
    pub range: Range,
    /// What it does.
    pub meaning: &'static str,
}

const SPEEDS: &[Choice] = &[
    Choice { value: 0, nick: "sp", meaning: "Standard play" },
    Choice { value: 1, nick: "lp", meaning: "Long play" },
    Choice { value: 2, nick: "ep", meaning: "Extended play" },
];
const MODES: &[Choice] = &[
    Choice { value: 0, nick: "play", meaning: "The heads follow the tracks" },
    Choice { value: 1, nick: "pause", meaning: "The heads read one field again and again" },
    Choice {
        value: 2,
        nick: "search",
        meaning: "The heads cross tracks, as at seven times the speed",
    },
];

/// What the tape is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Play,
    Pause,
    Search,
}

/// The settings of a [`Deck`](super::Deck).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tape {
    /// The indices of two choices.
    pub(super) speed: usize,
    mode: usize,
    pub(super) tracking: f64,
    pub(super) wear: f64,
    pub(super) generations: u64,
    pub(super) seed: u64,
}

const USUAL_WEAR: f64 = 0.1;

impl Default for Tape {
    fn default() -> Self {
        Self { speed: 0, mode: 0, tracking: 0.0, wear: USUAL_WEAR, generations: 1, seed: 0 }
    }
}

impl Tape {
    /// Every control.
    #[rustfmt::skip]
    pub const CONTROLS: &[Control] = &[
        Control { name: "speed",       range: Range::Choice(SPEEDS),     meaning: "How fast the tape ran. A slower one has narrower tracks" },
        Control { name: "tracking",    range: Range::Share(0.0),         meaning: "How far the heads are off the tracks. A noise bar rises from about 0.6" },
        Control { name: "wear",        range: Range::Share(USUAL_WEAR),  meaning: "The tape's age, which brings dropouts, noise, stretch and wow" },
        Control { name: "generations", range: Range::Whole(1, 10),       meaning: "How many times it has been recorded and played" },
        Control { name: "mode",        range: Range::Choice(MODES),      meaning: "What the tape is doing. Only play has sound" },
        Control { name: "seed",        range: Range::Whole(0, u64::MAX), meaning: "What the noise, the dropouts and the time-base error are drawn from" },
    ];

    /// The control with a name.
    pub fn control(name: &str) -> Option<&'static Control> {
        Self::CONTROLS.iter().find(|control| control.name == name)
    }

    pub(super) fn mode(&self) -> Mode {
        [Mode::Play, Mode::Pause, Mode::Search][self.mode]
    }

    /// The same tape in play, with its heads on the tracks.
    pub(super) fn played_well(&self) -> Self {
        Self { mode: 0, tracking: 0.0, ..*self }
    }

    /// The settings of the deck that lies some places before this one's in a chain. Those are at
    /// their defaults, each with a seed of its own.
    pub fn copied_from(&self, back: usize) -> Self {
        if back == 0 { *self } else { Self { seed: back as u64, ..Self::default() } }
    }

    /// Changes a control, from text as a user would type it, or says why not.
    pub fn assign(&mut self, name: &str, value: &str) -> Result<(), String> {
        let control = Self::control(name).ok_or(format!("a tape has no control {name:?}"))?;
        let refuse = || format!("{name} cannot be {value:?}; it takes {}", control.range);
        match control.range {
            Range::Choice(choices) => {
                let index =
                    choices.iter().position(|known| known.nick.eq_ignore_ascii_case(value.trim()));
                *if name == "speed" { &mut self.speed } else { &mut self.mode } =
                    index.ok_or_else(refuse)?;
            }
            Range::Share(_) => {
                let share = value.trim().parse().ok().filter(|it| (0.0..=1.0).contains(it));
                *if name == "wear" { &mut self.wear } else { &mut self.tracking } =
                    share.ok_or_else(refuse)?;
            }
            Range::Whole(least, most) => {
                let count = value.trim().parse().ok().filter(|it| (least..=most).contains(it));
                *if name == "seed" { &mut self.seed } else { &mut self.generations } =
                    count.ok_or_else(refuse)?;
            }
        }
        Ok(())
    }

    /// A control's value, as [`Self::assign`] takes it.
    pub fn text(&self, name: &str) -> String {
        match name {
            "speed" => SPEEDS[self.speed].nick.into(),
            "mode" => MODES[self.mode].nick.into(),
            "tracking" => self.tracking.to_string(),
            "wear" => self.wear.to_string(),
            "generations" => self.generations.to_string(),
            _ => self.seed.to_string(),
        }
    }

    /// Gives a control the value that lies `share` of the way between those of two other tapes, or
    /// the first one's if it is not a level.
    pub(crate) fn blend(&mut self, name: &str, [from, to]: [&Self; 2], share: f64) {
        let ramp = |from: f64, to: f64| from + (to - from) * share;
        match name {
            "speed" => self.speed = from.speed,
            "mode" => self.mode = from.mode,
            "tracking" => self.tracking = ramp(from.tracking, to.tracking),
            "wear" => self.wear = ramp(from.wear, to.wear),
            "generations" => {
                self.generations =
                    ramp(from.generations as f64, to.generations as f64).round() as u64
            }
            _ => self.seed = from.seed,
        }
    }
}
