//! A sliding window on a stream, addressed by absolute sample number.

use std::ops::{DerefMut, Range};

use super::Row;

/// The memory for one plane of a [`Window`].
pub trait Store: DerefMut<Target = [Self::Sample]> {
    type Sample: Copy + Default;

    /// Grows to at least `len` samples, and keeps those that it has.
    fn hold(&mut self, len: usize);
}

impl Store for Row {
    type Sample = f32;

    fn hold(&mut self, len: usize) {
        self.reserve(len);
    }
}

impl<T: Copy + Default> Store for Vec<T> {
    type Sample = T;

    fn hold(&mut self, len: usize) {
        self.resize(self.len().max(len.next_power_of_two()), T::default());
    }
}

/// The recent samples of several equally long planes.
#[derive(Debug)]
pub struct Window<S> {
    planes: Vec<S>,
    /// The sample number of each plane's first element.
    origin: i64,
    len: usize,
    keep_from: i64,
}

impl<S: Store + Default> Window<S> {
    /// Makes an empty window, whose first sample will have the number `start`.
    pub fn new(planes: usize, start: i64) -> Self {
        let planes = (0..planes).map(|_| S::default()).collect();
        Self { planes, origin: start, len: 0, keep_from: start }
    }

    /// The number of the first sample that has not arrived yet.
    pub fn end(&self) -> i64 {
        self.origin + self.len as i64
    }

    /// Makes room for `count` more samples, and gives that part of each plane to be filled.
    pub fn extend(&mut self, count: usize) -> impl Iterator<Item = &mut [S::Sample]> {
        let room = self.make_room(count);
        self.planes.iter_mut().map(move |plane| &mut plane[room.clone()])
    }

    /// Repeats the last sample `count` times, or appends silence to an empty window.
    pub fn pad(&mut self, count: usize) {
        let room = self.make_room(count);
        for plane in &mut self.planes {
            let last = plane[..room.start].last().copied().unwrap_or_default();
            plane[room.clone()].fill(last);
        }
    }

    /// Borrows `len` samples of a plane from sample number `start`.
    pub fn get(&self, plane: usize, start: i64, len: usize) -> &[S::Sample] {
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

    fn make_room(&mut self, count: usize) -> Range<usize> {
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
        self.planes.iter_mut().for_each(|plane| plane.hold(room.end));
        room
    }
}
