use std::ops::Range;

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
    planes: Vec<Row>,
    /// The sample number of each plane's first element.
    origin: i64,
    len: usize,
    keep_from: i64,
}

impl Fifo {
    /// Makes a window with `history` samples of silence before sample 0.
    pub fn new(kernels: Kernels, planes: usize, history: usize) -> Self {
        Self {
            kernels,
            planes: (0..planes).map(|_| Row::new(history)).collect(),
            origin: -(history as i64),
            len: history,
            keep_from: -(history as i64),
        }
    }

    /// The number of the first sample that has not arrived yet.
    pub fn end(&self) -> i64 {
        self.origin + self.len as i64
    }

    /// Appends one equally long slice to each plane. Slices beyond the planes are ignored.
    pub fn push(&mut self, input: &[&[f32]]) {
        let room = self.extend(input[0].len());
        for (plane, samples) in self.planes.iter_mut().zip(input) {
            self.kernels.limit(samples, RAIL_VOLTS, &mut plane[room.clone()]);
        }
    }

    /// Repeats the last sample `count` times, to push the end of a stream through a stage.
    pub fn pad(&mut self, count: usize) {
        let room = self.extend(count);
        for plane in &mut self.planes {
            let last = plane[..room.start].last().copied().unwrap_or(0.0);
            plane[room.clone()].fill(last);
        }
    }

    /// Borrows `len` samples of a plane from sample number `start`.
    pub fn get(&self, plane: usize, start: i64, len: usize) -> &[f32] {
        &self.planes[plane][..self.len][(start - self.origin) as usize..][..len]
    }

    /// Empties the window. The next sample to arrive has the number `start`.
    pub fn restart(&mut self, start: i64) {
        (self.origin, self.keep_from, self.len) = (start, start, 0);
    }

    /// Lets go of the samples before `start`.
    pub fn release(&mut self, start: i64) {
        self.keep_from = start.clamp(self.keep_from, self.end());
    }

    fn extend(&mut self, count: usize) -> Range<usize> {
        // Moving the tail only once it is a small part keeps the window in cache cheaply.
        let spent = (self.keep_from - self.origin) as usize;
        if spent > self.len / 4 * 3 {
            for plane in &mut self.planes {
                plane.copy_within(spent..self.len, 0);
            }
            self.origin = self.keep_from;
            self.len -= spent;
        }
        let room = self.len..self.len + count;
        self.len = room.end;
        self.planes.iter_mut().for_each(|plane| plane.reserve(room.end));
        room
    }
}
