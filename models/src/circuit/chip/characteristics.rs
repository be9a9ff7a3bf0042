//! A datasheet's table of characteristics, as data. The [bench](crate::bench) measures it.

use std::sync::Arc;

use super::Chip;
use crate::circuit::overlay::Overlay;
use crate::registers::Settings;
use crate::signal::Signal;

/// All that the bench needs to know of a chip.
#[derive(Debug)]
pub struct Characteristics {
    /// The conditions that all rows share, as changes to the power-on state.
    pub conditions: &'static str,
    /// The instruments' sample rate.
    pub rate: u32,
    /// The volts at the luma, B-Y and R-Y pins for each volt in their planes of a signal.
    pub board_gains: fn(Signal) -> [f64; 3],
    /// The table, in parts and in the datasheet's order.
    pub rows: &'static [&'static [Row]],
    /// Measures the curves and charts that the datasheet draws.
    pub plots: fn(&Bench) -> Vec<Plot>,
}

/// A row's minimum, typical and maximum values.
pub type Limits = [Option<f64>; 3];

/// How a row is measured.
#[derive(Clone, Copy, Debug)]
pub enum Method {
    /// By a function of the bench, which gives NaN if there is nothing to read.
    Measure(fn(&Bench) -> f64),
    /// It has no meaning in a signal model.
    NotModelled,
}

/// One row of the table.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// The datasheet's symbol. A few are shared by several rows.
    pub symbol: &'static str,
    /// What is measured.
    pub item: &'static str,
    /// The limits.
    pub limits: Limits,
    /// Their unit, if they have one.
    pub unit: &'static str,
    /// The row's own registers and pins.
    pub setup: &'static str,
    /// How it is measured.
    pub method: Method,
    /// What was assumed, or why it is not modelled.
    pub reason: &'static str,
}

/// A chip with its registers set, ready for a signal.
#[derive(Clone, Debug)]
pub struct Bench<'a> {
    pub(crate) chip: &'a Chip,
    /// The registers and pins, which start as the datasheet's common test conditions.
    pub settings: Settings,
    pub(crate) rate: u32,
    /// The one plane of video that the decoder gets, if its luma and chroma pins are not driven apart.
    pub(crate) socket: Option<Signal>,
    /// An on-screen input, and what is on it.
    pub(crate) overlay: Option<(usize, Arc<Overlay>)>,
}

/// One curve.
#[derive(Clone, Debug)]
pub struct Series {
    /// Its name.
    pub label: String,
    /// Its points, as x and y.
    pub points: Vec<(f64, f64)>,
}

/// One figure.
#[derive(Clone, Debug)]
pub struct Plot {
    /// A name for its file.
    pub name: &'static str,
    /// Its heading.
    pub title: &'static str,
    /// What x is.
    pub x_label: &'static str,
    /// What y is. Without that, the curves are logic levels, each in a lane of its own.
    pub y_label: Option<&'static str>,
    /// The curves.
    pub series: Vec<Series>,
}
