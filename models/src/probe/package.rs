//! A chip's package, and its pins as the datasheet lists them.

use super::taps::Tap;

/// What a pin does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The board drives it.
    Input,
    /// The chip drives it.
    Output,
    /// Either does.
    Both,
    /// It takes a capacitor, a resistor, a coil or a crystal.
    Passive,
    /// It powers the chip.
    Supply,
    /// It is a supply's return.
    Ground,
    /// It is for the maker's tests, or not connected.
    Unused,
}

impl Direction {
    /// The direction in a word.
    pub fn name(self) -> &'static str {
        ["input", "output", "both", "passive", "supply", "ground", "unused"][self as usize]
    }
}

/// A pin of a package, or a test point on the board beside it.
#[derive(Debug)]
pub struct Terminal {
    /// Its number, which is zero for a test point.
    pub number: u8,
    /// Its name in the datasheet.
    pub name: &'static str,
    /// What it does.
    pub direction: Direction,
    /// The datasheet's DC voltage, if that gives one.
    pub volts: Option<f64>,
    /// What it is for.
    pub purpose: &'static str,
    pub(crate) tap: Option<Tap>,
}

impl Terminal {
    /// The names of [`Self::cells`].
    pub const HEADINGS: [&str; 6] = ["Pin", "Name", "Direction", "DC volts", "Modelled", "Purpose"];

    /// The pin as one row of a table.
    pub fn cells(&self) -> [String; 6] {
        [
            if self.number > 0 { self.number.to_string() } else { "board".into() },
            self.name.into(),
            self.direction.name().into(),
            self.volts.map(|volts| volts.to_string()).unwrap_or_default(),
            if self.is_modelled() { "yes" } else { "no" }.into(),
            self.purpose.into(),
        ]
    }

    /// Whether the model has a signal for it.
    pub fn is_modelled(&self) -> bool {
        self.tap.is_some()
    }

    /// Whether it is a clock, which the chip's own sample rate cannot show.
    pub fn is_fast(&self) -> bool {
        self.tap.is_some_and(|tap| tap.is_fast)
    }

    /// All that there is to say of a pin that is not modelled.
    pub fn excuse(&self) -> String {
        let stated = self.volts.map_or("no voltage".into(), |volts| format!("{volts} V"));
        format!("{} is not modelled; the datasheet gives {stated}", self.title())
    }

    /// Its number and its name.
    pub fn title(&self) -> String {
        match self.number {
            0 => format!("{} (on the board)", self.name),
            number => format!("pin {number} ({})", self.name),
        }
    }
}

/// All the pins of a chip.
#[derive(Debug)]
pub struct Package {
    /// What kind of package it is.
    pub name: &'static str,
    /// How many pins its left side has, and how many its bottom.
    pub sides: [usize; 2],
    /// Its pins, in order.
    pub pins: &'static [Terminal],
    /// Places on the board that a fault shows at, and that no pin has.
    pub points: &'static [Terminal],
}

/// A name without its case and its punctuation, but for a sign at its end.
fn plain(name: &str) -> String {
    let sign = name.trim().chars().last().filter(|last| "+-".contains(*last));
    name.chars().filter(char::is_ascii_alphanumeric).chain(sign).collect::<String>().to_lowercase()
}

impl Package {
    /// The pin that is probed until another is chosen, which is the green output.
    pub fn usual_pin(&self) -> Option<&'static Terminal> {
        self.find("G OUT").ok()
    }

    /// The pin with a number or a name, or the test point with a name.
    pub fn find(&self, wanted: &str) -> Result<&'static Terminal, String> {
        if !wanted.trim().is_empty() && wanted.trim().bytes().all(|it| it.is_ascii_digit()) {
            let numbered = self.pins.iter().find(|pin| wanted.trim().parse() == Ok(pin.number));
            return numbered.ok_or_else(|| {
                format!("there is no pin {}; the pins are 1 to {}", wanted.trim(), self.pins.len())
            });
        }
        let all = || self.pins.iter().chain(self.points);
        let named = |name: &str| all().find(|pin| plain(pin.name) == name);
        named(&plain(wanted)).ok_or_else(|| {
            let names: Vec<_> = all().map(|pin| plain(pin.name)).collect();
            let near = crate::text::nearest(&plain(wanted), names.iter().map(String::as_str));
            let near: Vec<_> = near.split(", ").filter_map(named).map(|pin| pin.name).collect();
            let verb = if near.len() > 1 { "are" } else { "is" };
            format!("unknown pin {wanted:?}; the nearest {verb} {}", near.join(", "))
        })
    }

    /// Where a pin is, seen from above with pin 1 at the top left. That is its side, as the way that
    /// points out of it across and down, and how many pins lie above it or to its left.
    pub fn place(&self, pin: &Terminal) -> ([i8; 2], usize) {
        let ([down, across], index) = (self.sides, usize::from(pin.number) - 1);
        match (index / (down + across), index % (down + across)) {
            (0, at) if at < down => ([-1, 0], at),
            (0, at) => ([0, 1], at - down),
            (_, at) if at < down => ([1, 0], down - 1 - at),
            (_, at) => ([0, -1], down + across - 1 - at),
        }
    }
}

/// Makes pins, each as `number name direction volts purpose => tap;`. An underscore stands for a
/// voltage that the datasheet does not give, and a pin that is not modelled has no tap.
macro_rules! pins {
    (@volts _) => { None };
    (@volts $volts:literal) => { Some($volts) };
    (@tap) => { None };
    (@tap $tap:expr) => { Some($tap) };
    ($($number:literal $name:literal $direction:ident $volts:tt $purpose:literal $(=> $tap:expr)?;)*) => {
        &[$($crate::probe::Terminal {
            number: $number,
            name: $name,
            direction: $crate::probe::Direction::$direction,
            volts: $crate::probe::pins!(@volts $volts),
            purpose: $purpose,
            tap: $crate::probe::pins!(@tap $($tap)?),
        }),*]
    };
}
pub(crate) use pins;
