//! A probe's traces, as an oscilloscope's picture or as a table.

use std::io::{self, Write};

use image::RgbImage;
use image::codecs::png::PngEncoder;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use rasterchip_models::device::oscilloscope::Trace;
use rasterchip_models::probe::{Reading, Terminal};

use super::bitmap::Bitmap;
use super::{COLOURS, FONT, extent};

const WIDTH: u32 = 1000;
/// The room for the heading, for each pin, and for the caption above that pin's trace.
const HEIGHTS: [u32; 3] = [36, 290, 44];
/// A steady pin still gets a scale of this many volts.
const LEAST_VOLTS: f64 = 0.2;

/// One pin.
pub struct Channel {
    /// Which pin it is.
    pub pin: &'static Terminal,
    /// What it does, unless the model lacks it.
    pub trace: Option<Trace>,
    /// What it does on the healthy board, if this one has a fault.
    pub healthy: Option<Trace>,
}

fn figures(Reading { dc_volts, peak_to_peak_volts, frequency_hz }: Reading) -> String {
    let counted = frequency_hz.map(|hz| match hz {
        ..1e3 => format!(", {hz:.2} Hz"),
        ..1e6 => format!(", {:.3} kHz", hz / 1e3),
        _ => format!(", {:.5} MHz", hz / 1e6),
    });
    format!(
        "{dc_volts:.2} V DC, {peak_to_peak_volts:.2} V peak to peak{}",
        counted.unwrap_or_default()
    )
}

impl Channel {
    /// Its traces, each with a word for it.
    fn traces(&self) -> impl Iterator<Item = (&Trace, &'static str)> {
        let own = if self.healthy.is_some() { "faulty" } else { "" };
        let all = [(&self.trace, own), (&self.healthy, "healthy")];
        all.into_iter().filter_map(|(trace, word)| Some((trace.as_ref()?, word)))
    }

    /// A line of text for each trace, or one that says why there is none.
    pub fn captions(&self) -> Vec<String> {
        let title = self.pin.title();
        if self.trace.is_none() {
            return vec![self.pin.excuse()];
        }
        let caption = |(trace, word): (&Trace, &str)| {
            format!(
                "{title}{}{word}: {}",
                if word.is_empty() { "" } else { ", " },
                figures(trace.reading)
            )
        };
        self.traces().map(caption).collect()
    }
}

/// Some pins over one span of time.
pub struct Traces {
    /// The heading.
    pub title: String,
    /// The pins.
    pub channels: Vec<Channel>,
    /// A table has a row for one sample in this many.
    pub stride: usize,
}

/// The lowest and the highest sample of each column of pixels, in their order, as seconds and volts.
fn outline(trace: &Trace) -> Vec<(f64, f64)> {
    let len = trace.volts.len().div_ceil(WIDTH as usize);
    let of_column = |(column, volts): (usize, &[f32])| {
        let by_volts = |a: &usize, b: &usize| volts[*a].total_cmp(&volts[*b]);
        let mut ends = [(0..volts.len()).min_by(by_volts), (0..volts.len()).max_by(by_volts)];
        ends.sort_unstable();
        ends.map(|at| {
            at.map(|at| (trace.start_s + (column * len + at) as f64 / trace.rate, volts[at].into()))
        })
    };
    let points: Vec<(f64, f64)> =
        trace.volts.chunks(len).enumerate().flat_map(of_column).flatten().collect();
    let is_flat = |at: usize| {
        at > 0
            && points
                .get(at + 1)
                .is_some_and(|next| next.1 == points[at].1 && next.1 == points[at - 1].1)
    };
    (0..points.len()).filter(|&at| !is_flat(at)).map(|at| points[at]).collect()
}

fn tick(value: f64, unit: &str) -> String {
    format!("{} {unit}", (value * 1e3).round() / 1e3 + 0.0)
}

impl Traces {
    fn first(&self) -> Option<&Trace> {
        self.channels.iter().find_map(|channel| channel.trace.as_ref())
    }

    fn size(&self) -> (u32, u32) {
        (WIDTH, HEIGHTS[0] + HEIGHTS[1] * self.channels.len() as u32)
    }

    fn draw<B: DrawingBackend>(&self, root: &DrawingArea<B, Shift>) -> DrawResult<(), B> {
        root.fill(&WHITE)?;
        let centred = TextStyle::from((FONT, 20)).pos(Pos::new(HPos::Center, VPos::Center));
        root.draw_text(&self.title, &centred, (WIDTH as i32 / 2, HEIGHTS[0] as i32 / 2))?;
        let (start_s, span_s) =
            self.first().map_or((0.0, 64e-6), |it| (it.start_s, it.volts.len() as f64 / it.rate));
        let (scale, unit) = if span_s < 2e-3 { (1e6, "µs") } else { (1e3, "ms") };
        let times = start_s * scale..(start_s + span_s) * scale;
        let lanes = root.margin(HEIGHTS[0], 0, 0, 0).split_evenly((self.channels.len(), 1));
        for (channel, lane) in self.channels.iter().zip(lanes) {
            let mut lines: Vec<_> = channel.traces().map(|it| outline(it.0)).collect();
            let stated = channel.pin.volts.filter(|_| lines.is_empty());
            lines.extend(stated.map(|volts| vec![(start_s, volts), (start_s + span_s, volts)]));
            let colours = match (&channel.trace, &channel.healthy) {
                (None, _) => [COLOURS[4]; 2],
                (_, None) => [COLOURS[0]; 2],
                _ => [COLOURS[1], COLOURS[0]],
            };
            for ((caption, colour), row) in channel.captions().iter().zip(colours).zip(0..) {
                lane.draw_text(
                    caption,
                    &(FONT, 18).into_font().color(&colour),
                    (80, 4 + 19 * row),
                )?;
            }
            let (low, high) = extent(lines.iter().flatten().map(|point| point.1));
            let margin = (0.08 * (high - low)).max((LEAST_VOLTS - (high - low)) / 2.0);
            let mut chart = ChartBuilder::on(&lane)
                .margin_top(HEIGHTS[2])
                .margin_right(36)
                .x_label_area_size(34)
                .y_label_area_size(80)
                .build_cartesian_2d(times.clone(), low - margin..high + margin)?;
            let mut mesh = chart.configure_mesh();
            mesh.max_light_lines(0).y_labels(7).label_style((FONT, 16));
            mesh.x_label_formatter(&|time| tick(*time, unit))
                .y_label_formatter(&|volts| tick(*volts, "V"))
                .draw()?;
            for (line, colour) in lines.iter().zip(colours).rev() {
                let points = line.iter().map(|&(time_s, volts)| (time_s * scale, volts));
                chart.draw_series(LineSeries::new(points, colour.mix(0.85)))?;
            }
        }
        root.present()
    }

    /// Writes the picture as SVG.
    pub fn write_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut svg = String::new();
        self.draw(&SVGBackend::with_string(&mut svg, self.size()).into_drawing_area())
            .map_err(io::Error::other)?;
        out.write_all(svg.as_bytes())
    }

    /// Writes the picture as PNG.
    pub fn write_png(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut pixels = RgbImage::new(self.size().0, self.size().1);
        self.draw(&Bitmap(&mut pixels).into_drawing_area()).map_err(io::Error::other)?;
        pixels.write_with_encoder(PngEncoder::new(out)).map_err(io::Error::other)
    }

    /// Writes a row for each time: its seconds, and the volts of each trace.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "time_s")?;
        for channel in &self.channels {
            let stated = channel.trace.is_none().then_some("datasheet");
            for word in channel.traces().map(|it| it.1).chain(stated) {
                write!(out, ",{}", format!("{} {word}", channel.pin.name).trim_end())?;
            }
        }
        let (start_s, rate, len) =
            self.first().map_or((0.0, 1.0, 1), |it| (it.start_s, it.rate, it.volts.len()));
        for at in (0..len).step_by(self.stride) {
            write!(out, "\n{:.10}", start_s + at as f64 / rate)?;
            for channel in &self.channels {
                channel
                    .traces()
                    .try_for_each(|(trace, _)| write!(out, ",{:.4}", trace.volts[at]))?;
                if channel.trace.is_none() {
                    write!(
                        out,
                        ",{}",
                        channel.pin.volts.map(|it| it.to_string()).unwrap_or_default()
                    )?;
                }
            }
        }
        writeln!(out)
    }
}
