use std::ops::{Deref, DerefMut};

/// Samples in a cache line.
const LINE: usize = 16;

/// A row of samples that starts on a cache line, so that no vector store straddles two.
#[derive(Debug, Default)]
pub struct Row {
    store: Vec<f32>,
    start: usize,
}

impl Row {
    /// Makes `len` zeros.
    pub fn new(len: usize) -> Self {
        Self::aligned_at(len, 0)
    }

    /// The same, with another sample than the first at the start of a cache line.
    pub fn aligned_at(len: usize, sample: usize) -> Self {
        let mut store = vec![0.0; len + LINE];
        let start =
            store.as_ptr().wrapping_add(sample).align_offset(LINE * size_of::<f32>()).min(LINE);
        store.truncate(start + len);
        Self { store, start }
    }

    /// Grows to at least `len` samples, and keeps those that it has.
    #[inline]
    pub fn reserve(&mut self, len: usize) {
        if len > self.len() {
            self.grow(len);
        }
    }

    #[cold]
    fn grow(&mut self, len: usize) {
        let mut longer = Self::new(len.next_power_of_two());
        longer[..self.len()].copy_from_slice(self);
        *self = longer;
    }
}

impl Deref for Row {
    type Target = [f32];

    fn deref(&self) -> &[f32] {
        &self.store[self.start..]
    }
}

impl DerefMut for Row {
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.store[self.start..]
    }
}
