//! Register maps as tables, and the settings that they describe.
//!
//! A chip's table is the only place where its fields and pins are described. Properties, the
//! command line and the reference pages are all made from it.

mod bus;
pub(crate) mod choices;
mod settings;
mod text;

pub use bus::{BitOrder, Bus};
pub use settings::{Latch, Settings};
pub use text::SettingError;

/// A part of a chip that can run by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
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

/// One value of a field that is a choice.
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
    /// A voltage from the first value to the second.
    Volts(f64, f64),
}

/// A control that is a pin, not a register. It takes effect at once.
#[derive(Debug, PartialEq)]
pub struct Pin {
    /// The name of its property.
    pub name: &'static str,
    /// Its number on the package.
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

/// Every control of one chip.
#[derive(Debug, PartialEq)]
pub struct RegisterMap {
    /// The fields, in the order of the datasheet's map.
    pub fields: &'static [Field],
    /// The control pins.
    pub pins: &'static [Pin],
    /// The unused registers and bits. They are stored, and do nothing.
    pub spares: &'static [Spare],
}

/// Declares a chip's `MAP`, with a constant for each field and pin, one to a row.
///
/// A field that must start away from its power-on value gives both, as `0x00 => 0x80`.
macro_rules! register_map {
    (
        fields { $($field:ident $name:literal $address:literal [$high:literal : $low:literal]
            $power_on:literal $(=> $default:literal)? $stage:ident $effect:ident $kind:ident $(($choices:expr))? $meaning:literal;)* }
        pins { $($pin:ident $pin_name:literal $number:literal $level:literal $pin_stage:ident
            $pin_kind:ident $(($least:literal, $most:literal))? $pin_meaning:literal;)* }
        $(spares { $($spare:literal $spare_on:literal $(=> $wanted:literal)?;)* })?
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
            kind: $crate::registers::PinKind::$pin_kind $(($least, $most))?,
            meaning: $pin_meaning,
        };)*
        /// Every field and pin.
        pub static MAP: $crate::registers::RegisterMap = $crate::registers::RegisterMap {
            fields: &[$($field),*],
            pins: &[$($pin),*],
            spares: &[$($($crate::registers::Spare {
                address: $spare,
                power_on: $spare_on,
                wanted: [$($wanted,)? $spare_on][0],
            }),*)?],
        };
    };
}
pub(crate) use register_map;
