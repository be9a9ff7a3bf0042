//! Volts against microseconds.

use embedded_graphics::text::Alignment;

use super::Sweeps;
use super::screen::{GRID, PHOSPHOR, Screen};
use crate::signal::Signal;

/// Room for the scales, in pixels.
const LEFT: f32 = 44.0;
const MARGIN: f32 = 24.0;
/// The time base starts before sync, where the line before ends.
const START_US: f32 = -3.0;

const RED: [f32; 3] = [1.0, 0.2, 0.2];
const GREEN: [f32; 3] = [0.15, 0.9, 0.15];
const BLUE: [f32; 3] = [0.25, 0.4, 1.0];

pub fn draw(sweeps: &Sweeps, only_line: Option<usize>, screen: &mut Screen) {
    let ((width, height), span) = (screen.extent(), sweeps.span());
    let end_us = (sweeps.line_s * 1e6).clamp(10.0, 100.0) as f32;
    let x = |us: f32| LEFT + (us - START_US) / (end_us - START_US) * (width - LEFT - MARGIN);
    let y = |volts: f32| {
        MARGIN + (span.end - volts) / (span.end - span.start) * (height - 2.0 * MARGIN)
    };

    let step_volts = if span.end - span.start > 2.1 { 1.0 } else { 0.1 };
    for step in (span.start / step_volts).round() as i32..=(span.end / step_volts).round() as i32 {
        let volts = step as f32 * step_volts;
        screen.line((x(START_US), y(volts)), (x(end_us), y(volts)), GRID);
        screen.label(&format!("{volts:.1}"), (LEFT - 6.0, y(volts)), Alignment::Right);
    }
    for us in (0..=end_us as u16).step_by(5).map(f32::from) {
        screen.line((x(us), y(span.start)), (x(us), y(span.end)), GRID);
        screen.label(&us.to_string(), (x(us), height - MARGIN / 2.0), Alignment::Center);
    }
    let name = sweeps.name();
    let lines = only_line
        .map_or_else(|| "all lines".into(), |line| format!("line {line} after vertical sync"));
    screen.label(&format!("V against µs   {name}, {lines}"), (LEFT, MARGIN / 2.0), Alignment::Left);

    let colours: &[[f32; 3]] = match sweeps.signal {
        Signal::Composite | Signal::Detected => &[PHOSPHOR],
        Signal::Yc => &[PHOSPHOR, [0.9, 0.35, 0.9]],
        Signal::Ycbcr => &[PHOSPHOR, BLUE, RED],
        _ => &[RED, GREEN, BLUE],
    };
    let (first_us, step_us) = ((sweeps.delay_s * 1e6) as f32, (1e6 / sweeps.rate) as f32);
    let shown =
        sweeps.lines.iter().enumerate().filter(|line| only_line.is_none_or(|only| only == line.0));
    for (plane, &colour) in colours.iter().enumerate() {
        for (index, line) in shown.clone() {
            let before = index
                .checked_sub(1)
                .filter(|_| sweeps.center_volts.is_none())
                .map_or(&[][..], |index| &sweeps.lines[index].planes[plane]);
            let before = &before[before.len().saturating_sub((-START_US / step_us) as usize)..];
            let times = (-(before.len() as i32)..)
                .map(|sample| first_us + sample as f32 * step_us)
                .take_while(|&us| us <= end_us);
            let places = times
                .zip(before.iter().chain(&line.planes[plane]))
                .map(|(us, volts)| (x(us), y(volts.clamp(span.start, span.end))));
            places.reduce(|from, to| {
                screen.stroke(from, to);
                to
            });
        }
        let samples_per_pixel = (x(step_us) - x(0.0)).recip();
        screen.develop(colour, samples_per_pixel * if only_line.is_some() { 0.015 } else { 0.8 });
    }
}
