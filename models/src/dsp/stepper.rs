use super::{Fifo, Kernels};

/// One step of a [`Stepper`].
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// The number of its first sample.
    pub start: i64,
    /// How many of its samples belong to the stream. Only the last step has fewer than all.
    pub len: usize,
}

/// Hands a stream out in equal steps, with the samples on both sides of each.
#[derive(Debug)]
pub struct Stepper {
    fifo: Fifo,
    len: usize,
    history: usize,
    ahead: usize,
    start: i64,
    /// Where the stream ends, once that is known.
    end: i64,
}

impl Stepper {
    /// Makes steps of `len`, each of which can read `history` samples back and `ahead` further on.
    pub fn new(kernels: Kernels, planes: usize, len: usize, [history, ahead]: [usize; 2]) -> Self {
        Self {
            fifo: Fifo::new(kernels, planes, history),
            len,
            history,
            ahead,
            start: 0,
            end: i64::MAX,
        }
    }

    /// Takes the next samples.
    pub fn push(&mut self, input: &[&[f32]]) {
        self.fifo.release(self.start - self.history as i64);
        self.fifo.push(input);
    }

    /// Ends the stream, so that the last steps come out.
    pub fn finish(&mut self) {
        self.end = self.fifo.end();
        self.fifo.pad(self.len + self.ahead);
    }

    /// The next step, once all that it can read has arrived.
    pub fn next_step(&mut self) -> Option<Step> {
        let start = self.start;
        (start < self.end && start + (self.len + self.ahead) as i64 <= self.fifo.end()).then(|| {
            self.start += self.len as i64;
            Step { start, len: (self.end.min(self.start) - start) as usize }
        })
    }

    /// A whole step of a plane from `delay` samples ago, with `reach` more on each side.
    pub fn window(&self, step: Step, plane: usize, reach: usize, delay: usize) -> &[f32] {
        self.fifo.get(plane, step.start - (reach + delay) as i64, self.len + 2 * reach)
    }
}
