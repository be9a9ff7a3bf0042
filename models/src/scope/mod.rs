//! A waveform monitor, a vectorscope and a raster display, for any link of a chain.

mod raster;
mod screen;
mod sweeps;
mod vector;
mod waveform;

pub use sweeps::{Sweeps, Trigger};

use self::screen::Screen;
use crate::displays::Canvas;

/// What the scope shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    /// Volts against microseconds: one line, counted from vertical sync, or all of them.
    Waveform(Option<usize>),
    /// U against V, with targets for 75 % colour bars.
    Vector,
    /// The whole field as a picture, blanking included.
    Raster,
}

/// Draws one field.
pub fn draw(sweeps: &Sweeps, view: View, canvas: Canvas) {
    let mut screen = Screen::new(canvas);
    match view {
        View::Waveform(line) => waveform::draw(sweeps, line, &mut screen),
        View::Vector => vector::draw(sweeps, &mut screen),
        View::Raster => raster::draw(sweeps, &mut screen),
    }
}

/// Clears a canvas, and writes each text about a share of the way across it, in the scope's letters.
pub fn caption(canvas: Canvas, texts: &[(f32, &str)]) {
    let mut screen = Screen::new(canvas);
    let (width, height) = screen.extent();
    for (share, text) in texts {
        screen.label(
            text,
            (share * width, height / 2.0),
            embedded_graphics::text::Alignment::Center,
        );
    }
}
