//! The whole field as a picture, with sync and blanking where the eye can see them.

use super::Sweeps;
use super::screen::Screen;
use crate::dsp::mean;
use crate::signal::Signal;

pub fn draw(sweeps: &Sweeps, screen: &mut Screen) {
    let ((width, height), span) = (screen.extent(), sweeps.span());
    let (width, height) = (width as usize, height as usize);
    let is_panel = sweeps.center_volts.is_some();
    let rows = sweeps.lines.len().max(if is_panel {
        0
    } else {
        sweeps.standard().raster().lines as usize / 2
    });
    for y in 0..height {
        let Some(line) = sweeps.lines.get(y * rows / height) else { break };
        let samples = if is_panel {
            line.planes[0].len()
        } else {
            (sweeps.line_s * sweeps.rate).round() as usize
        };
        for x in 0..width {
            let from = x * samples / width;
            let under = from..((x + 1) * samples / width).max(from + 1);
            let volts =
                |plane: usize| line.planes[plane].get(under.clone()).map_or(span.start, mean);
            let rgb = match sweeps.signal {
                Signal::Composite | Signal::Detected => [volts(0); 3],
                Signal::Yc => [volts(0) + volts(1); 3],
                Signal::Ycbcr => [volts(0) + volts(2), volts(0), volts(0) + volts(1)],
                _ => [0, 1, 2].map(volts),
            };
            screen.add(
                x,
                y,
                rgb.map(|volts| (255.0 * (volts - span.start) / (span.end - span.start)) as u8),
            );
        }
    }
}
