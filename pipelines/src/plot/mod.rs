//! Draws the bench's plots as SVG, and a probe's traces.

mod bitmap;
pub mod traces;

use std::io::Write;
use std::path::Path;

use plotters::prelude::*;
use rasterchip_models::bench::Plot;

use crate::Error;
use crate::staged::Staged;

/// Colours that stay apart under the common kinds of colour blindness.
const COLOURS: [RGBColor; 5] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(40, 40, 40),
];
const WIDTH: u32 = 820;
const LEGEND_WIDTH: i32 = 170;
const FONT: &str = "sans-serif";

fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values
        .filter(|value| value.is_finite())
        .fold(None, |range: Option<(f64, f64)>, value| {
            Some(range.map_or((value, value), |(low, high)| (low.min(value), high.max(value))))
        })
        .unwrap_or((0.0, 1.0))
}

fn draw(plot: &Plot, svg: &mut String) -> Result<(), Box<dyn std::error::Error>> {
    let lanes = plot.y_label.is_none();
    let root =
        SVGBackend::with_string(svg, (WIDTH, if lanes { 340 } else { 420 })).into_drawing_area();
    root.fill(&WHITE)?;
    let points = || plot.series.iter().flat_map(|series| &series.points);
    let (left, right) = extent(points().map(|point| point.0));
    let (low, high) = extent(points().map(|point| point.1));
    let margin = 0.05 * (high - low) + 0.01;
    let y_range =
        if lanes { -0.25..plot.series.len() as f64 - 0.25 } else { low - margin..high + margin };

    let mut chart = ChartBuilder::on(&root)
        .caption(plot.title, (FONT, 20))
        .margin(14)
        .margin_right(if lanes { 14 } else { LEGEND_WIDTH })
        .x_label_area_size(42)
        .y_label_area_size(56)
        .build_cartesian_2d(left..right, y_range)?;
    let number = |value: &f64| format!("{}", (value * 100.0).round() / 100.0 + 0.0);
    let mut mesh = chart.configure_mesh();
    mesh.max_light_lines(0)
        .label_style((FONT, 15))
        .x_label_formatter(&number)
        .y_label_formatter(&number)
        .x_desc(plot.x_label);
    match plot.y_label {
        Some(label) => mesh.y_desc(label).draw()?,
        None => mesh.disable_y_mesh().disable_y_axis().draw()?,
    }

    for (index, series) in plot.series.iter().enumerate() {
        let points = series.points.iter().copied().filter(|point| point.1.is_finite());
        if lanes {
            let floor = (plot.series.len() - 1 - index) as f64;
            chart.draw_series(LineSeries::new(
                points.map(|(x, level)| (x, floor + 0.55 * level)),
                COLOURS[0],
            ))?;
            let (_, y) = chart.backend_coord(&(left, floor + 0.5));
            root.draw(&Text::new(series.label.as_str(), (18, y), (FONT, 15)))?;
        } else {
            let style = COLOURS[index % COLOURS.len()].stroke_width(2);
            chart.draw_series(LineSeries::new(points, style))?;
            let (x, y) = (WIDTH as i32 - LEGEND_WIDTH + 12, 60 + 22 * index as i32);
            root.draw(&PathElement::new([(x, y + 5), (x + 18, y + 5)], style))?;
            root.draw(&Text::new(series.label.as_str(), (x + 24, y), (FONT, 15)))?;
        }
    }
    Ok(root.present()?)
}

/// One plot as an SVG document.
pub fn plot_to_svg(plot: &Plot) -> Result<String, Error> {
    let mut svg = String::new();
    draw(plot, &mut svg)
        .map_err(|error| Error::Pipeline(format!("cannot draw {}: {error}", plot.name)))?;
    Ok(svg)
}

/// Writes each plot into `folder`, which is made if need be, as `NAME.svg`.
pub fn write_plots(plots: &[Plot], folder: &Path) -> Result<(), Error> {
    std::fs::create_dir_all(folder)
        .map_err(|error| Error::Output { path: folder.into(), cause: error.to_string() })?;
    for plot in plots {
        let staged = Staged::new(&folder.join(format!("{}.svg", plot.name)))?;
        staged
            .file()
            .write_all(plot_to_svg(plot)?.as_bytes())
            .map_err(|error| staged.error(error))?;
        staged.commit()?;
    }
    Ok(())
}
