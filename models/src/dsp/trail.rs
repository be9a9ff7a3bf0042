use super::Row;

/// A row that is filled again and again, behind the last samples that it had before.
#[derive(Debug)]
pub struct Trail {
    row: Row,
    history: usize,
    capacity: usize,
    /// Where the history begins.
    start: usize,
}

impl Trail {
    /// Makes one that keeps `history` samples, which start at zero, and takes up to `capacity`.
    pub fn new(history: usize, capacity: usize) -> Self {
        // A long history slides along some spare room, so that it is seldom copied.
        let spare = if 2 * history > capacity { 3 * capacity } else { 0 };
        let row = Row::aligned_at(history + capacity + spare, history);
        Self { row, history, capacity, start: 0 }
    }

    /// Room for the next `len` samples.
    pub fn next(&mut self, len: usize) -> &mut [f32] {
        &mut self.row[self.start + self.history..][..len]
    }

    /// Those samples, with all of the history before them.
    pub fn all(&mut self, len: usize) -> &mut [f32] {
        &mut self.row[self.start..][..self.history + len]
    }

    /// Moves on by `len` samples, and forgets any that were written beyond them.
    pub fn advance(&mut self, len: usize) {
        self.start += len;
        if self.start + self.history + self.capacity > self.row.len() {
            self.row.copy_within(self.start..self.start + self.history, 0);
            self.start = 0;
        }
    }
}
