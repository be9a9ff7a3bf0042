//! A way in which a chip's board fails.

use super::service::Sign;

/// A part that has failed, and how a repairer tells. Its symptom follows from the values that it
/// gives the board.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Fault {
    /// The name that it is chosen by.
    pub name: &'static str,
    /// What the picture shows.
    pub symptom: &'static str,
    /// The part that has failed.
    pub part: &'static str,
    /// The number of the pin to probe.
    pub pin: u8,
    /// What to measure there, and what is found.
    pub measure: &'static str,
    /// Any other pins and test points to see beside it.
    #[doc(hidden)]
    pub beside: &'static [&'static str],
    /// The first line and the number of lines that show it best, unless a whole field does.
    #[doc(hidden)]
    pub lines: Option<[f64; 2]>,
    /// How it shows in an alignment.
    #[cfg_attr(not(feature = "bench"), allow(dead_code))]
    pub(crate) signs: &'static [Sign],
    /// The names and the values that it sets, with any mode that it only shows in.
    pub values: &'static [(&'static str, &'static str)],
}

impl Fault {
    /// What most faults have: a pin alone, for one line of colour bars.
    pub(crate) const PLAIN: Self = Self {
        name: "",
        symptom: "",
        part: "",
        pin: 0,
        measure: "",
        beside: &[],
        lines: Some([80.0, 1.0]),
        signs: &[],
        values: &[],
    };
}
