use super::Row;

/// A row that is filled again and again, behind the last samples that it had before.
#[derive(Debug)]
pub struct Trail {
    row: Row,
    history: usize,
}

impl Trail {
    /// Makes one that keeps `history` samples, which start at `level`, and takes up to `capacity`.
    pub fn new(history: usize, capacity: usize, level: f32) -> Self {
        let mut row = Row::aligned_at(history + capacity, history);
        row.fill(level);
        Self { row, history }
    }

    /// Room for the next `len` samples.
    pub fn next(&mut self, len: usize) -> &mut [f32] {
        &mut self.row[self.history..][..len]
    }

    /// Those samples, with all of the history before them.
    pub fn all(&mut self, len: usize) -> &mut [f32] {
        &mut self.row[..self.history + len]
    }

    /// Moves on by `len` samples, and forgets any that were written beyond them.
    pub fn advance(&mut self, len: usize) {
        self.row.copy_within(len..len + self.history, 0);
    }
}
