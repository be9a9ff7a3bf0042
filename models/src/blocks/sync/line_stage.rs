//! A stage that works a line at a time.

use std::collections::VecDeque;
use std::sync::Arc;

use super::line_splitter::LineSplitter;
use crate::circuit::{Circuit, Line, Log, Next, Overlay, Receiver, Run};
use crate::dsp::Row;
use crate::registers::{Latch, Settings};

/// What such a stage does with each line.
pub trait LineWork: Send {
    /// Takes the settings that are now in effect.
    fn retune(&mut self, settings: &Settings, splitter: &mut LineSplitter);

    /// Works out a line of the output: red, green, blue, and any planes that follow sync.
    fn work(&mut self, settings: &Settings, splitter: &LineSplitter, line: &Line) -> &[Row];

    /// Notes the line that it has just worked out, if it has the log's node.
    #[doc(hidden)]
    fn note(&self, _splitter: &LineSplitter, _line: &Line, _log: &mut Log) {}

    /// As [`Circuit::set_overlay`].
    fn set_overlay(&mut self, _input: usize, _overlay: Option<&Arc<Overlay>>) {}

    /// As [`Circuit::status`].
    fn status(&self) -> u8 {
        0
    }
}

/// A [`Latch`] whose writes act from the line whose middle they come before.
pub(crate) struct LineLatch {
    /// How many samples have come in, and the settings that came with those that still wait.
    pub received: i64,
    waiting: VecDeque<(i64, Settings)>,
    latch: Latch,
}

impl LineLatch {
    pub fn new(settings: &Settings) -> Self {
        Self { received: 0, waiting: VecDeque::new(), latch: Latch::new(settings) }
    }

    pub fn write(&mut self, settings: &Settings) {
        if self.waiting.back().is_some_and(|last| last.0 == self.received) {
            self.waiting.pop_back();
        }
        self.waiting.push_back((self.received, settings.clone()));
    }

    /// Moves on to a line. Gives the settings that are then in effect, and whether they have changed.
    pub fn reach(&mut self, line: &Line) -> (&Settings, bool) {
        let mut changed = false;
        while self.waiting.front().is_some_and(|next| next.0 <= line.start + line.len as i64 / 2) {
            changed |= self.waiting.pop_front().is_some_and(|due| self.latch.write(&due.1));
        }
        changed |= line.vertical_sync && self.latch.vertical_sync();
        (self.latch.active(), changed)
    }
}

/// Cuts a stream into lines for a [`LineWork`], and latches its registers.
pub struct LineStage<W> {
    latch: LineLatch,
    splitter: LineSplitter,
    work: W,
}

impl<W: LineWork> LineStage<W> {
    /// Makes a stage, and tunes `work` to `settings`.
    pub fn new(mut splitter: LineSplitter, mut work: W, settings: &Settings) -> Self {
        work.retune(settings, &mut splitter);
        Self { latch: LineLatch::new(settings), splitter, work }
    }

    fn run(&mut self, next: &mut Next) {
        while let Some(line) = self.splitter.next_line() {
            let (settings, changed) = self.latch.reach(&line);
            if changed {
                self.work.retune(settings, &mut self.splitter);
            }
            let rows = self.work.work(settings, &self.splitter, &line);
            self.splitter.pass(&line, rows, next);
            if let Some(log) = next.log() {
                self.work.note(&self.splitter, &line, log);
            }
        }
    }
}

impl<W: LineWork> Circuit for LineStage<W> {
    fn configure(&mut self, settings: &Settings) {
        self.latch.write(settings);
    }

    fn start_at(&mut self, sample: u64) {
        self.splitter.origin = sample.cast_signed();
    }

    fn set_overlay(&mut self, input: usize, overlay: Option<&Arc<Overlay>>) {
        self.work.set_overlay(input, overlay);
    }

    fn status(&self) -> u8 {
        self.work.status()
    }

    fn pass(&mut self, input: Run, next: &mut Next) {
        self.latch.received += input.planes[0].len() as i64;
        self.splitter.push(input.planes);
        self.run(next);
    }

    fn finish(&mut self, output: Receiver) {
        self.drain(&mut Next::to(output));
    }

    fn drain(&mut self, next: &mut Next) {
        self.splitter.finish();
        self.run(next);
    }
}
