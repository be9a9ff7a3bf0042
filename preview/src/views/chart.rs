//! The timing pins, as a logic analyser would show them.

use gtk::cairo::{Context, Error};
use rasterchip::models::panel_video::Timing;
use rasterchip::models::waveform::Waveform;

/// What the chart can span: its name, and its first line and length in lines.
pub const SPANS: [(&str, f64, f64); 4] = [
    ("Two lines", 99.9, 2.0),
    ("Line blanking", 99.95, 0.25),
    ("Start of the field", 0.0, 32.0),
    ("Whole field", 0.0, f64::MAX),
];
const LEFT: f64 = 72.0;
const MARGIN: f64 = 28.0;

/// A step of 1, 2 or 5 times a power of ten that cuts a span into at most ten.
fn round_step(span: f64) -> f64 {
    let power = 10f64.powf((span / 10.0).log10().floor());
    [1.0, 2.0, 5.0]
        .map(|step| step * power)
        .into_iter()
        .find(|step| span / step <= 10.0)
        .unwrap_or(10.0 * power)
}

pub fn draw(
    cr: &Context,
    (width, height): (f64, f64),
    timing: Option<&Timing>,
    span: usize,
) -> Result<(), Error> {
    cr.set_source_rgb(0.06, 0.07, 0.08);
    cr.paint()?;
    let Some(timing) = timing else { return Ok(()) };
    let (waveform, (_, first, lines)) = (Waveform::new(timing), SPANS[span.min(SPANS.len() - 1)]);
    let (start_s, span_s) =
        (first / timing.line_hz, (lines / timing.line_hz).min(waveform.duration_s()));
    let x_of =
        |time_s: f64| (LEFT + (time_s - start_s) / span_s * (width - LEFT - MARGIN)).round() + 0.5;
    let text = |x: f64, y: f64, text: &str| {
        cr.set_source_rgb(0.75, 0.77, 0.8);
        cr.move_to(x, y);
        cr.show_text(text)
    };
    cr.set_font_size(12.0);
    cr.set_line_width(1.0);

    let (origin_s, step_us) = (first.ceil() / timing.line_hz, round_step(span_s * 1e6));
    for us in (0..10)
        .map(|tick| f64::from(tick) * step_us)
        .filter(|us| origin_s + us / 1e6 <= start_s + span_s)
    {
        let x = x_of(origin_s + us / 1e6);
        text(
            x - 12.0,
            height - 10.0,
            &if step_us < 1e3 { format!("{us} µs") } else { format!("{} ms", us / 1e3) },
        )?;
        cr.set_source_rgb(0.2, 0.22, 0.25);
        cr.move_to(x, MARGIN / 2.0);
        cr.line_to(x, height - MARGIN);
        cr.stroke()?;
    }

    let pins = waveform.pins();
    let pitch = ((height - 1.5 * MARGIN) / pins.len() as f64).min(90.0);
    for ((name, pin), row) in pins.into_iter().zip(0..) {
        let y_of = |high: bool| {
            (MARGIN / 2.0 + pitch * (f64::from(row) + if high { 0.2 } else { 0.8 })).round() + 0.5
        };
        text(12.0, (y_of(true) + y_of(false)) / 2.0 + 4.0, name)?;
        let (mut x, mut level) = (x_of(start_s), waveform.level_at(pin, start_s));
        cr.new_path();
        cr.move_to(x, y_of(level));
        let shown = waveform
            .edges
            .iter()
            .filter(|edge| edge.pin == pin && (start_s..start_s + span_s).contains(&edge.time_s));
        for edge in shown {
            // Edges within one pixel are one upright.
            if x_of(edge.time_s) != x {
                cr.line_to(x, y_of(level));
                x = x_of(edge.time_s);
                cr.line_to(x, y_of(level));
                cr.line_to(x, y_of(edge.high));
            }
            level = edge.high;
        }
        cr.line_to(x, y_of(level));
        cr.line_to(x_of(start_s + span_s), y_of(level));
        cr.set_source_rgb(0.35, 0.85, 0.55);
        cr.stroke()?;
    }
    Ok(())
}
