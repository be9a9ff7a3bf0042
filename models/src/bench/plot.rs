//! Measured curves, ready to draw.

use std::ops::Range;

use rayon::prelude::*;

use super::{Plot, Series};
use crate::panel_video::Timing;
use crate::waveform::{Waveform, pin_index};

impl Series {
    /// Sweeps x over a range in `steps`, and reads y at each point.
    pub fn sweep(
        label: impl Into<String>,
        range: Range<f64>,
        steps: u32,
        reading: impl Fn(f64) -> f64 + Sync,
    ) -> Self {
        let xs = (0..=steps).into_par_iter().map(|step| {
            range.start + (range.end - range.start) * f64::from(step) / f64::from(steps)
        });
        Self { label: label.into(), points: xs.map(|x| (x, reading(x))).collect() }
    }
}

impl Plot {
    /// Curves over one pair of axes.
    pub fn curves(
        name: &'static str,
        title: &'static str,
        [x_label, y_label]: [&'static str; 2],
        series: impl IntoIterator<Item = Series>,
    ) -> Self {
        Self { name, title, x_label, y_label: Some(y_label), series: series.into_iter().collect() }
    }

    /// A timing chart of some pins, over some lines counted from vertical sync. A short chart
    /// is marked in clocks.
    pub fn timing(
        name: &'static str,
        title: &'static str,
        timing: &Timing,
        pins: &[&str],
        lines: Range<f64>,
    ) -> Self {
        let waveform = Waveform::new(timing);
        let in_clocks = lines.end - lines.start < 3.0;
        let x = |line: f64| {
            if in_clocks {
                (line - lines.start.round()) * f64::from(timing.lcd.clocks_per_line)
            } else {
                line
            }
        };
        let lane = |name: &str, pin: usize| {
            let level_at = |line: f64| f64::from(waveform.level_at(pin, line / timing.line_hz));
            let edges = waveform
                .edges
                .iter()
                .filter(|edge| edge.pin == pin)
                .map(|edge| (edge.time_s * timing.line_hz, f64::from(edge.high)));
            let steps = edges
                .filter(|edge| edge.0 > lines.start && edge.0 < lines.end)
                .flat_map(|(line, level)| [(line, 1.0 - level), (line, level)]);
            let points = [(lines.start, level_at(lines.start))]
                .into_iter()
                .chain(steps)
                .chain([(lines.end, level_at(lines.end - 1e-9))]);
            Series {
                label: name.into(),
                points: points.map(|(line, level)| (x(line), level)).collect(),
            }
        };
        let series = pins.iter().filter_map(|name| Some(lane(name, pin_index(name)?))).collect();
        Self {
            name,
            title,
            x_label: if in_clocks { "Master clocks" } else { "Lines after vertical sync" },
            y_label: None,
            series,
        }
    }
}
