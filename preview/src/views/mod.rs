//! What the window can show.

pub mod chart;
pub mod package;
mod screen;

pub use self::screen::{Look, Screen};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum View {
    #[default]
    Display,
    Split,
    Magnifier,
    Scope,
    Timing,
}

impl View {
    /// Each with its name in the window's description.
    pub const NAMED: [(&str, Self); 5] = [
        ("display", Self::Display),
        ("split", Self::Split),
        ("magnifier", Self::Magnifier),
        ("scope", Self::Scope),
        ("timing", Self::Timing),
    ];
}
