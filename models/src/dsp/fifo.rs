use super::window::Window;
use super::{Kernels, Row};

/// No pin of any chip can go beyond this, so a wild or NaN sample stops here.
pub const RAIL_VOLTS: f32 = 16.0;

/// A sliding window on several planes of a stream, addressed by absolute sample number.
///
/// Stages read through it in steps of their own, so their results do not depend on how the
/// stream was cut into buffers.
#[derive(Debug)]
pub struct Fifo {
    kernels: Kernels,
    window: Window<Row>,
}

impl Fifo {
    /// Makes a window with `history` samples of silence before sample 0.
    pub fn new(kernels: Kernels, planes: usize, history: usize) -> Self {
        let mut window = Window::new(planes, -(history as i64));
        window.pad(history);
        Self { kernels, window }
    }

    /// The number of the first sample that has not arrived yet.
    pub fn end(&self) -> i64 {
        self.window.end()
    }

    /// Appends one equally long slice to each plane. Slices beyond the planes are ignored.
    pub fn push(&mut self, input: &[&[f32]]) {
        self.push_from(input, 0);
    }

    /// Does [`Self::push`] with the first `skipped` samples of each slice left out.
    pub(super) fn push_from(&mut self, input: &[&[f32]], skipped: usize) {
        for (room, samples) in self.window.extend(input[0].len() - skipped).zip(input) {
            self.kernels.limit(&samples[skipped..], RAIL_VOLTS, room);
        }
    }

    /// Repeats the last sample `count` times, to push the end of a stream through a stage.
    pub fn pad(&mut self, count: usize) {
        self.window.pad(count);
    }

    /// Borrows `len` samples of a plane from sample number `start`.
    pub fn get(&self, plane: usize, start: i64, len: usize) -> &[f32] {
        self.window.get(plane, start, len)
    }

    /// Empties the window. The next sample to arrive has the number `start`.
    pub fn restart(&mut self, start: i64) {
        self.window.restart(start);
    }

    /// Lets go of the samples before `start`.
    pub fn release(&mut self, start: i64) {
        self.window.release(start);
    }
}
