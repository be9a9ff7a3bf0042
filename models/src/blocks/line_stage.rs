//! A stage that works a line at a time.

use std::sync::Arc;

use super::{Line, LineSplitter, Overlay};
use crate::chain::{Circuit, Receiver};
use crate::dsp::Row;
use crate::registers::{Latch, Settings};

/// What such a stage does with each line.
pub trait LineWork: Send {
    /// Takes the settings that are now in effect.
    fn retune(&mut self, settings: &Settings, splitter: &mut LineSplitter);

    /// Works out a line of the output: red, green, blue, and any planes that follow sync.
    fn work(&mut self, settings: &Settings, splitter: &LineSplitter, line: &Line) -> &[Row];

    /// As [`Circuit::set_overlay`].
    fn set_overlay(&mut self, _input: usize, _overlay: Option<&Arc<Overlay>>) {}

    /// As [`Circuit::status`].
    fn status(&self) -> u8 {
        0
    }
}

/// Cuts a stream into lines for a [`LineWork`], and latches its registers.
pub struct LineStage<W> {
    latch: Latch,
    splitter: LineSplitter,
    work: W,
}

impl<W: LineWork> LineStage<W> {
    /// Makes a stage, and tunes `work` to `settings`.
    pub fn new(mut splitter: LineSplitter, mut work: W, settings: &Settings) -> Self {
        work.retune(settings, &mut splitter);
        Self { latch: Latch::new(settings), splitter, work }
    }

    fn run(&mut self, output: Receiver) {
        while let Some(line) = self.splitter.next_line() {
            if line.vertical_sync && self.latch.vertical_sync() {
                self.work.retune(self.latch.active(), &mut self.splitter);
            }
            let rows = self.work.work(self.latch.active(), &self.splitter, &line);
            self.splitter.emit(&line, rows, output);
        }
    }
}

impl<W: LineWork> Circuit for LineStage<W> {
    fn configure(&mut self, settings: &Settings) {
        if self.latch.write(settings) {
            self.work.retune(self.latch.active(), &mut self.splitter);
        }
    }

    fn set_overlay(&mut self, input: usize, overlay: Option<&Arc<Overlay>>) {
        self.work.set_overlay(input, overlay);
    }

    fn status(&self) -> u8 {
        self.work.status()
    }

    fn process(&mut self, input: &[&[f32]], output: Receiver) {
        self.splitter.push(input);
        self.run(output);
    }

    fn finish(&mut self, output: Receiver) {
        self.splitter.finish();
        self.run(output);
    }
}
