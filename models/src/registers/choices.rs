//! Choices that several chips have, with the same raw values.

use super::Choice;

pub const COMPONENT_INPUTS: &[Choice] =
    &[Choice::new(0, "rgb", "RGB"), Choice::new(1, "ycbcr", "Y and colour differences")];
pub const NTSC_OR_PAL: &[Choice] =
    &[Choice::new(0, "ntsc", "525 lines"), Choice::new(1, "pal", "625 lines")];
pub const NORMAL_OR_WIDE: &[Choice] =
    &[Choice::new(0, "normal", "4:3"), Choice::new(1, "wide", "16:9")];
pub const OUTPUT_POLARITIES: &[Choice] =
    &[Choice::new(0, "positive", "High pulse"), Choice::new(1, "negative", "Low pulse")];
pub const RIGHT_OR_LEFT: &[Choice] =
    &[Choice::new(0, "right", "Left to right"), Choice::new(1, "left", "Right to left")];
pub const DOWN_OR_UP: &[Choice] =
    &[Choice::new(0, "down", "Top to bottom"), Choice::new(1, "up", "Bottom to top")];
pub const LINE_OR_FIELD: &[Choice] =
    &[Choice::new(0, "line", "Every line"), Choice::new(1, "field", "Every field")];
pub const HOLDS: &[Choice] = &[
    Choice::new(0, "shs1", "In step with the panel"),
    Choice::new(1, "shs2", "Half a clock earlier"),
    Choice::new(2, "shs3", "One clock earlier"),
    Choice::new(3, "shs4", "One and a half clocks earlier"),
    Choice::new(4, "shs5", "One clock later"),
    Choice::new(5, "shs6", "Half a clock later"),
    Choice::new(6, "through", "No hold: a triad's dots all sample one instant"),
];
