//! Register maps as tables, and the settings that they describe.
//!
//! A chip's table is the only place where its fields and pins are described. Properties, the
//! command line and the reference pages are all made from it.

pub(crate) mod board;
mod bus;
pub(crate) mod choices;
mod controls;
mod settings;
mod specimen;
mod text;

pub use bus::{BitOrder, Bus};
pub use settings::{Latch, Settings};
pub(crate) use specimen::Specimen;
pub use text::SettingError;

pub use crate::controls::Choice;

/// A part of a chip that can run by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// The vision and sound detectors of a receiver.
    If,
    /// Sync separation, luma, colour and matrix.
    Decoder,
    /// Contrast, brightness, γ, on-screen inputs and limiters.
    Driver,
    /// The PLL, the counters and the sampling of the display.
    Timing,
}

impl Stage {
    /// The stage in a word or two.
    pub fn name(self) -> &'static str {
        match self {
            Self::If => "IF stage",
            Self::Decoder => "decoder",
            Self::Driver => "driver",
            Self::Timing => "timing generator",
        }
    }
}

/// When a write takes effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// At once.
    Immediate,
    /// At the next vertical sync.
    VerticalSync,
    /// The field is for the maker's tests. It is stored, and the model does nothing with it.
    Test,
}

impl Effect {
    /// The effect in a word.
    pub fn name(self) -> &'static str {
        match self {
            Self::Immediate => "immediate",
            Self::VerticalSync => "vsync",
            Self::Test => "test",
        }
    }
}

/// How a field's value is presented.
#[derive(Debug, PartialEq)]
pub enum Kind {
    /// A number.
    Level,
    /// One bit, on when set.
    Switch,
    /// One of several, in rising order from zero.
    Choice(&'static [Choice]),
}

/// Some bits of one register.
#[derive(Debug, PartialEq)]
pub struct Field {
    /// The name of its property.
    pub name: &'static str,
    /// The register's address.
    pub address: u8,
    /// Its highest and its lowest bit.
    pub bits: (u8, u8),
    /// Its value after power-on.
    pub power_on: u8,
    /// Its value in a new element: the power-on value, unless that spoils the picture.
    pub default: u8,
    /// The first stage that needs it.
    pub stage: Stage,
    /// When a write takes effect.
    pub effect: Effect,
    /// How its value is presented.
    pub kind: Kind,
    /// What it does.
    pub meaning: &'static str,
}

impl Field {
    /// The greatest raw value.
    pub const fn max(&self) -> u8 {
        u8::MAX >> (7 - (self.bits.0 - self.bits.1))
    }

    /// The choice that a raw value selects, if the field is a choice.
    pub fn choice(&self, raw: u8) -> Option<&'static Choice> {
        match self.kind {
            Kind::Choice(choices) => choices.iter().rfind(|choice| choice.value <= raw),
            _ => None,
        }
    }
}

/// What a control pin takes.
#[derive(Debug, PartialEq)]
pub enum PinKind {
    /// High (1) or low (0).
    Logic,
    /// A number from the first value to the second, in volts unless [`Pin::unit`] says otherwise.
    Volts(f64, f64),
    /// One of several ways to wire it.
    Choice(&'static [Choice]),
}

/// A control that is not a register, and that takes effect at once: a pin (`pin-`), a part of the
/// board at a pin (`board-`), or `specimen`.
#[derive(Debug, PartialEq)]
pub struct Pin {
    /// The name of its property.
    pub name: &'static str,
    /// Its number on the package, or zero if it has none.
    pub number: u8,
    /// What the board applies, unless it is set.
    pub default: f64,
    /// The first stage that needs it.
    pub stage: Stage,
    /// What it takes.
    pub kind: PinKind,
    /// What it does.
    pub meaning: &'static str,
}

/// One bit of a chip's status byte.
#[derive(Debug, PartialEq)]
pub struct StatusBit {
    /// The name of its read-only property.
    pub name: &'static str,
    /// The bit, as a mask.
    pub mask: u8,
    /// The stage that sets it.
    pub stage: Stage,
    /// What it means when set.
    pub meaning: &'static str,
}

impl StatusBit {
    /// The mask if `set`, or else zero.
    pub fn when(&self, set: bool) -> u8 {
        if set { self.mask } else { 0 }
    }
}

/// An output pin whose slow voltage can be read.
#[derive(Debug, PartialEq)]
pub struct Meter {
    /// The name of its read-only property.
    pub name: &'static str,
    /// Its number on the package.
    pub number: u8,
    /// The stage that drives it.
    pub stage: Stage,
    /// What it shows.
    pub meaning: &'static str,
}

impl Meter {
    /// One of a driver's that is no property, and that only a probe reads.
    pub(crate) const fn inner(name: &'static str, number: u8) -> Self {
        Self { name, number, stage: Stage::Driver, meaning: "" }
    }
}

/// A register whose bits outside any field are not simply zero, or that has no field at all.
#[derive(Debug, PartialEq)]
pub struct Spare {
    /// Its address.
    pub address: u8,
    /// Those bits after power-on.
    pub power_on: u8,
    /// What the datasheet says to write to them.
    pub wanted: u8,
}

impl Pin {
    /// The choice that a level selects, if the pin is a choice.
    pub fn choice(&self, level: f64) -> Option<&'static Choice> {
        let PinKind::Choice(choices) = self.kind else { return None };
        choices.iter().find(|choice| f64::from(choice.value) == level)
    }

    /// Whether it takes only whole numbers.
    pub fn is_whole(&self) -> bool {
        self.name == board::SPECIMEN.name
    }

    /// The unit of its number. The name of a board's part ends with that.
    pub fn unit(&self) -> &'static str {
        match self.name.rsplit('-').next().filter(|_| !self.name.starts_with("pin-")) {
            None | Some("volts") => "V",
            Some("hz") => "Hz",
            Some("s") => "s",
            Some("ns") => "ns",
            Some("uf") => "µF",
            Some("nf") => "nF",
            Some("ua") => "µA",
            Some("percent") => "%",
            Some(_) => "",
        }
    }

    /// Its lowest level and its highest.
    pub fn range(&self) -> [f64; 2] {
        match self.kind {
            PinKind::Logic => [0.0, 1.0],
            PinKind::Volts(least, most) => [least, most],
            PinKind::Choice(choices) => [0, choices.len() - 1].map(|end| choices[end].value.into()),
        }
    }
}

/// Every control of one chip.
#[derive(Debug, PartialEq)]
pub struct RegisterMap {
    /// The fields, in the order of the datasheet's map.
    pub fields: &'static [Field],
    /// The control pins.
    pub pins: &'static [Pin],
    /// The unused registers and bits. They are stored, and do nothing.
    pub spares: &'static [Spare],
    /// What can be read back.
    pub status: &'static [StatusBit],
    /// What a voltmeter can read.
    pub meters: &'static [Meter],
}

/// Declares a chip's `MAP`, with a constant for each field and pin, one to a row.
///
/// A field that must start away from its power-on value gives both, as `0x00 => 0x80`. Under
/// `board` go the parts from [`board`] that the chip has, each with the number of its pin.
macro_rules! register_map {
    (
        fields { $($field:ident $name:literal $address:literal [$high:literal : $low:literal]
            $power_on:literal $(=> $default:literal)? $stage:ident $effect:ident $kind:ident $(($choices:expr))? $meaning:literal;)* }
        pins { $($pin:ident $pin_name:literal $number:literal $level:literal $pin_stage:ident
            $pin_kind:ident $(($($pin_values:expr),*))? $pin_meaning:literal;)* }
        board { $($part:ident $part_pin:literal;)* }
        $(spares { $($spare:literal $spare_on:literal $(=> $wanted:literal)?;)* })?
        $(status { $($status:ident $status_name:literal $bit:literal $status_stage:ident $status_meaning:literal;)* })?
        $(meters { $($meter:ident $meter_name:literal $meter_number:literal $meter_stage:ident $meter_meaning:literal;)* })?
    ) => {
        $(#[doc = $meaning]
        pub const $field: $crate::registers::Field = $crate::registers::Field {
            name: $name,
            address: $address,
            bits: ($high, $low),
            power_on: $power_on,
            default: [$($default,)? $power_on][0],
            stage: $crate::registers::Stage::$stage,
            effect: $crate::registers::Effect::$effect,
            kind: $crate::registers::Kind::$kind $(($choices))?,
            meaning: $meaning,
        };)*
        $(#[doc = $pin_meaning]
        pub const $pin: $crate::registers::Pin = $crate::registers::Pin {
            name: $pin_name,
            number: $number,
            default: $level,
            stage: $crate::registers::Stage::$pin_stage,
            kind: $crate::registers::PinKind::$pin_kind $(($($pin_values),*))?,
            meaning: $pin_meaning,
        };)*
        $($(#[doc = $status_meaning]
        pub const $status: $crate::registers::StatusBit = $crate::registers::StatusBit {
            name: $status_name,
            mask: 1 << $bit,
            stage: $crate::registers::Stage::$status_stage,
            meaning: $status_meaning,
        };)*)?
        $($(#[doc = $meter_meaning]
        pub const $meter: $crate::registers::Meter = $crate::registers::Meter {
            name: $meter_name,
            number: $meter_number,
            stage: $crate::registers::Stage::$meter_stage,
            meaning: $meter_meaning,
        };)*)?
        /// Every field and pin.
        pub static MAP: $crate::registers::RegisterMap = $crate::registers::RegisterMap {
            fields: &[$($field),*],
            pins: &[
                $($pin,)*
                $($crate::registers::Pin { number: $part_pin, ..$crate::registers::board::$part },)*
                $crate::registers::board::SPECIMEN,
            ],
            status: &[$($($status),*)?],
            meters: &[$($($meter),*)?],
            spares: &[$($($crate::registers::Spare {
                address: $spare,
                power_on: $spare_on,
                wanted: [$($wanted,)? $spare_on][0],
            }),*)?],
        };
    };
}
pub(crate) use register_map;
