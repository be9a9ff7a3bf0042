//! What a user can set on any unit of a device, and the values that it has over time.
//!
//! Each unit has one table of [`Control`]s. Properties, `--set`, keyframes, the keys of presets,
//! the page's addresses, the panels and the reference pages are all made from those tables.

mod pairs;
mod stopwatch;
mod track;
mod values;

use std::fmt;
use std::sync::Arc;

pub use self::pairs::pairs;
pub use self::stopwatch::{Step, Stopwatch};
pub use self::track::{SLACK_S, Track};
pub use self::values::{Moment, Values};

/// One of the things that a control chooses between.
#[derive(Debug, PartialEq)]
pub struct Choice {
    /// The raw value. Raw values up to the next choice's mean the same.
    pub value: u8,
    /// The name that users type.
    pub nick: &'static str,
    /// What it selects.
    pub meaning: &'static str,
}

impl Choice {
    /// Makes a choice.
    pub const fn new(value: u8, nick: &'static str, meaning: &'static str) -> Self {
        Self { value, nick, meaning }
    }
}

/// Checks a text and gives its usual form, or else a whole message that says what is wrong with it.
pub type Reader = fn(&str) -> Result<String, String>;

/// The values that a control takes.
#[derive(Clone, Copy, Debug)]
pub enum Range {
    /// Any number from the first to the second, in a unit.
    Number(f64, f64, &'static str),
    /// A register's raw value, up to this.
    Level(u8),
    /// A whole number from the first to the second.
    Count(u64, u64),
    /// A whole number up to this, which only names something, and so has nothing between two values.
    Serial(u64),
    /// On or off.
    Switch,
    /// One of some names. If a greatest raw value is given, a number selects one too.
    Choice(&'static [Choice], Option<u8>),
    /// A text, with the word that stands for an empty one.
    Text(Reader, &'static str),
}

/// The values, in words.
impl fmt::Display for Range {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Number(least, most, "") => write!(out, "{least} to {most}"),
            Self::Number(least, most, unit) => write!(out, "{least} to {most} {unit}"),
            Self::Level(most) => write!(out, "0 to {most} (0x{most:02x})"),
            Self::Count(least, most) => write!(out, "a whole number from {least} to {most}"),
            Self::Serial(u64::MAX) => out.write_str("a whole number"),
            Self::Serial(most) => write!(out, "0 to {most}"),
            Self::Switch => out.write_str("true or false"),
            Self::Choice(all, _) => {
                out.write_str(&all.iter().map(|it| it.nick).collect::<Vec<_>>().join(", "))
            }
            Self::Text(..) => out.write_str("text"),
        }
    }
}

/// What a control has at one time.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// That of a [`Range::Number`].
    Number(f64),
    /// That of a [`Range::Text`].
    Text(Arc<str>),
    /// That of any other range.
    Whole(u64),
}

impl Value {
    /// It as a number. A text counts as zero.
    pub fn number(&self) -> f64 {
        if let Self::Number(number) = self { *number } else { self.whole() as f64 }
    }

    /// It as a whole number, if it is one, or else zero.
    pub fn whole(&self) -> u64 {
        if let Self::Whole(whole) = self { *whole } else { 0 }
    }

    /// It as a text, which is empty for a number.
    pub fn text(&self) -> &str {
        if let Self::Text(text) = self { text } else { "" }
    }
}

/// One thing that a user can set.
#[derive(Clone, Copy, Debug)]
pub struct Control {
    /// The name that it is set by, and that of its property.
    pub name: &'static str,
    /// What a panel calls it. A register has none, and goes by its datasheet's name.
    pub title: &'static str,
    /// Its values.
    pub range: Range,
    /// Its default. That of a text is empty.
    pub default: f64,
    /// What it does.
    pub meaning: &'static str,
}

/// The controls of one table have different names.
impl PartialEq for Control {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

/// Declares a table of controls, one to a row: name, title, range, default and meaning.
macro_rules! controls {
    ($($name:literal $title:literal $range:ident $(($($part:expr),*))? = $default:literal $meaning:literal;)*) => {
        &[$($crate::controls::Control {
            name: $name,
            title: $title,
            range: $crate::controls::Range::$range $(($($part),*))?,
            default: $default as f64,
            meaning: $meaning,
        }),*]
    };
}
pub(crate) use controls;

/// The quantity that a plain control gives: `none` at 0, its unit's `own` at 0.5 and `most` at 1.
pub(crate) fn turned(position: f64, [none, own, most]: [f64; 3]) -> f64 {
    own + (if position < 0.5 { none } else { most } - own) * (2.0 * position - 1.0).abs()
}

fn whole(text: &str) -> Option<u64> {
    text.strip_prefix("0x").map_or(text.parse(), |digits| u64::from_str_radix(digits, 16)).ok()
}

impl Range {
    /// The value that a text in lower case stands for, unless the range is one of texts.
    pub(crate) fn read(self, text: &str) -> Option<Value> {
        let within = |least, most| whole(text).filter(|it| (least..=most).contains(it));
        let whole = match self {
            Self::Number(least, most, _) => {
                // A shutter's time is written as 1/250.
                let (over, under) = text.split_once('/').unwrap_or((text, "1"));
                let number = over.parse::<f64>().ok()? / under.parse::<f64>().ok()?;
                return (least..=most).contains(&number).then_some(Value::Number(number));
            }
            Self::Level(most) => within(0, most.into()),
            Self::Count(least, most) => within(least, most),
            // A spreadsheet writes 7 as 7.0.
            Self::Serial(most) => whole(text.trim_end_matches(".0")).filter(|&it| it <= most),
            Self::Switch if ["true", "on", "yes", "high"].contains(&text) => Some(1),
            Self::Switch if ["false", "off", "no", "low"].contains(&text) => Some(0),
            Self::Switch => within(0, 1),
            Self::Choice(all, most) => {
                let named = all.iter().find(|choice| choice.nick == text);
                named.map(|choice| choice.value.into()).or_else(|| within(0, most?.into()))
            }
            Self::Text(..) => None,
        };
        whole.map(Value::Whole)
    }

    /// The value that is a number, or is nearest to it.
    pub fn value(self, number: f64) -> Value {
        match self {
            Self::Number(..) => Value::Number(number),
            Self::Text(..) => Value::Text(Arc::default()),
            _ => Value::Whole(number.round() as u64),
        }
    }

    /// A value, as a user would type it.
    pub fn format(self, value: &Value) -> String {
        match (self, value) {
            (Self::Level(_), _) => format!("0x{:02x}", value.whole()),
            (Self::Switch, _) => (value.whole() != 0).to_string(),
            (Self::Choice(all, _), _) => {
                let choice = all.iter().rfind(|choice| u64::from(choice.value) <= value.whole());
                choice.map_or("", |choice| choice.nick).into()
            }
            (Self::Text(_, empty), Value::Text(text)) if text.is_empty() => empty.into(),
            (_, Value::Text(text)) => text.to_string(),
            (_, Value::Number(number)) => number.to_string(),
            (_, Value::Whole(whole)) => whole.to_string(),
        }
    }
}

impl Control {
    /// A property that only a device's wiring sets, with its text.
    pub(crate) fn stated(name: &'static str, text: &str) -> (Self, Track) {
        let range = Range::Text(|text| Ok(text.into()), "");
        (
            Self { name, title: "", range, default: 0.0, meaning: "" },
            Value::Text(text.into()).into(),
        )
    }

    /// Its default, as a value.
    pub fn usual(&self) -> Value {
        self.range.value(self.default)
    }

    /// Reads one value, as a user would type it, or says why not.
    pub fn read(&self, text: &str) -> Result<Value, String> {
        let Self { name, range, .. } = self;
        match range {
            Range::Text(_, empty) if text.trim().eq_ignore_ascii_case(empty) => Ok(self.usual()),
            Range::Text(read, _) => Ok(Value::Text(read(text)?.into())),
            _ => range
                .read(&text.trim().to_lowercase())
                .ok_or_else(|| format!("{name} cannot be {text:?}; it takes {range}")),
        }
    }
}
