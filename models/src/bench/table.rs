//! Writes a datasheet's table of characteristics, and measures its rows.

use rayon::prelude::*;

use super::{Bench, Limits, Method, Plot, Row};

/// The limits that lie a tolerance either side of a typical value.
pub const fn around(typical: f64, tolerance: f64) -> Limits {
    let (min, max) = ((typical - tolerance) * 1e6, (typical + tolerance) * 1e6);
    [Some(min.round() / 1e6), Some(typical), Some(max.round() / 1e6)]
}

impl Row {
    /// Whether its limits are a tolerance of ours, about a figure that the datasheet gives with none.
    /// The reason of such a row says so.
    pub fn has_assumed_limits(&self) -> bool {
        self.reason.to_lowercase().contains("tolerance")
    }

    /// Where its limits come from, in a word.
    pub fn source_of_limits(&self) -> &'static str {
        if self.has_assumed_limits() { "assumed" } else { "datasheet" }
    }
}

/// How a row came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Within its limits.
    Pass,
    /// Outside them, or not measurable.
    Fail,
    /// Not measured.
    NotModelled,
}

impl Verdict {
    /// The verdict in a word.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Fail => "fail",
            Self::NotModelled => "not-modelled",
        }
    }
}

/// A row and its result.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    /// The row.
    pub row: &'static Row,
    /// The value, to a thousandth of the row's unit, if there was one to read.
    pub measured: Option<f64>,
    /// How it came out.
    pub verdict: Verdict,
}

impl Reading {
    /// The names of [`Self::cells`].
    pub const HEADINGS: [&str; 9] =
        ["Symbol", "Min", "Typ", "Max", "Measured", "Unit", "Verdict", "Item", "Note"];

    /// The reading as one row of a table.
    pub fn cells(&self) -> [String; 9] {
        let row = self.row;
        let [min, typ, max] =
            row.limits.map(|limit| limit.map(|limit| limit.to_string()).unwrap_or_default());
        // Three figures are as many as the datasheet gives.
        let decimals =
            |value: f64| [100.0, 10.0, 1.0].iter().filter(|&&decade| value.abs() < decade).count();
        let measured =
            self.measured.map(|value| format!("{value:.0$}", decimals(value))).unwrap_or_default();
        [
            row.symbol,
            &min,
            &typ,
            &max,
            &measured,
            row.unit,
            self.verdict.name(),
            row.item,
            row.reason,
        ]
        .map(String::from)
    }
}

impl Bench<'_> {
    /// Every row of the chip's table.
    pub fn rows(&self) -> impl Iterator<Item = &'static Row> + use<> {
        self.chip.characteristics.rows.iter().copied().flatten()
    }

    /// Measures one row. Its own setup goes on top of the bench's settings.
    pub fn measure(&self, row: &'static Row) -> Reading {
        let Method::Measure(measure) = row.method else {
            return Reading { row, measured: None, verdict: Verdict::NotModelled };
        };
        let measured = Some((measure(&self.with(row.setup)) * 1000.0).round() / 1000.0 + 0.0)
            .filter(|value| value.is_finite());
        let [min, _, max] = row.limits;
        let within = measured.is_some_and(|value| {
            min.is_none_or(|min| value >= min) && max.is_none_or(|max| value <= max)
        });
        Reading { row, measured, verdict: if within { Verdict::Pass } else { Verdict::Fail } }
    }

    /// Measures every row, on all cores.
    pub fn measure_all(&self) -> Vec<Reading> {
        self.rows()
            .collect::<Vec<_>>()
            .into_par_iter()
            .with_max_len(1)
            .map(|row| self.measure(row))
            .collect()
    }

    /// Measures the chip's curves and charts.
    pub fn plots(&self) -> Vec<Plot> {
        (self.chip.characteristics.plots)(self)
    }
}

/// Makes rows, each as `symbol item [min, typ, max] unit setup reason => meter;`. An underscore
/// is a limit that the datasheet does not give, and `not_modelled` stands for a setup and meter.
/// After `stated`, the limits are a typical value and a tolerance.
macro_rules! rows {
    (@limit _) => { None };
    (@limit $value:expr) => { Some($value as f64) };
    (stated $reason:ident: $($symbol:literal $item:literal [$typical:expr, $tolerance:expr] $unit:literal $setup:literal => $meter:expr;)*) => {
        &[$($crate::bench::Row {
            symbol: $symbol, item: $item, limits: $crate::bench::around($typical as f64, $tolerance as f64), unit: $unit,
            setup: $setup, method: $crate::bench::Method::Measure($meter), reason: $reason,
        }),*]
    };
    (not_modelled $reason:literal: $($symbol:literal $item:literal [$($limit:tt),*] $unit:literal;)*) => {
        &[$($crate::bench::Row {
            symbol: $symbol, item: $item, limits: [$($crate::bench::rows!(@limit $limit)),*], unit: $unit,
            setup: "", method: $crate::bench::Method::NotModelled, reason: $reason,
        }),*]
    };
    ($($symbol:literal $item:literal [$($limit:tt),*] $unit:literal $setup:literal $($reason:ident)? => $meter:expr;)*) => {
        &[$($crate::bench::Row {
            symbol: $symbol, item: $item, limits: [$($crate::bench::rows!(@limit $limit)),*], unit: $unit,
            setup: $setup, method: $crate::bench::Method::Measure($meter), reason: [$($reason,)? ""][0],
        }),*]
    };
}
pub(crate) use rows;
