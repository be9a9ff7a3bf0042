//! A running stage, and how its output flows on to the next.

use std::collections::VecDeque;
use std::sync::Arc;

use super::line::Run;
use super::log::{Log, Node};
use super::overlay::Overlay;
use crate::panel_video::PanelField;
use crate::registers::{Meter, Settings, Stage};
use crate::signal;

/// What a stage gives.
#[derive(Clone, Copy, Debug)]
pub enum Output<'a> {
    /// A run of samples: one slice for each plane.
    Samples(&'a [&'a [f32]]),
    /// A finished field.
    Field(&'a PanelField),
    /// The next samples of sound, in volts, at [`SOUND_RATE`](crate::signal::SOUND_RATE).
    Sound(&'a [f32]),
}

/// Receives what a stage gives.
pub type Receiver<'a> = &'a mut dyn FnMut(Output);

/// One stage of one chip, with its state.
///
/// Its output must not depend on how the input is cut into runs.
pub trait Circuit: Send {
    /// Takes new settings, each of which acts when the datasheet says.
    fn configure(&mut self, settings: &Settings);

    /// Says, before any input, how many samples after time zero the stream begins. Noise and
    /// slow counters then go on as if the stage had run since zero. A stream that begins before
    /// time zero gives a negative number, as [`i64::cast_unsigned`] turns it.
    fn start_at(&mut self, _sample: u64) {}

    /// Says that the source has some fields in some seconds, where that is not its standard's
    /// rate. The stage still finds sync by itself, and only states this rate in its fields.
    fn set_field_rate(&mut self, _rate: Option<(u32, u32)>) {}

    /// Connects or disconnects one of the chip's on-screen inputs, if the stage has them.
    fn set_overlay(&mut self, _input: usize, _overlay: Option<&Arc<Overlay>>) {}

    /// Its bits of the chip's status byte.
    fn status(&self) -> u8 {
        0
    }

    /// The volts on one of the chip's metered pins, if it is this stage's.
    fn meter(&self, _meter: &Meter) -> Option<f64> {
        None
    }

    /// Takes the next samples for the chip's sound input, if the stage has it.
    fn push_sound(&mut self, _samples: &[f32]) {}

    /// Takes the next run of samples.
    fn process(&mut self, input: &[&[f32]], output: Receiver) {
        self.pass(Run::of(input), &mut Next::to(output));
    }

    /// Gives up what is held back at the end of the stream.
    fn finish(&mut self, _output: Receiver) {}

    /// Does [`Self::process`] within a chain, where lines keep their edges. A stage has one of the two.
    #[doc(hidden)]
    fn pass(&mut self, input: Run, next: &mut Next) {
        self.process(input.planes, &mut |output| next.give(output));
    }

    /// Does [`Self::finish`] within a chain.
    #[doc(hidden)]
    fn drain(&mut self, next: &mut Next) {
        self.finish(&mut |output| next.give(output));
    }
}

/// Takes the codes of the field that has just been given, and leaves any other vector in their place.
pub type Exchange = Box<dyn FnMut(&mut Vec<u8>) + Send>;

/// A stage, with the settings that wait for their samples to reach it.
pub(super) struct Slot {
    stage: Stage,
    pub circuit: Box<dyn Circuit>,
    received: u64,
    pub waiting: VecDeque<(u64, Settings)>,
}

impl Slot {
    pub fn new(stage: Stage, circuit: Box<dyn Circuit>) -> Self {
        Self { stage, circuit, received: 0, waiting: VecDeque::new() }
    }

    fn pass(&mut self, run: Run, next: &mut Next) {
        let first = self.received as i64;
        self.work(run, next);
        let Some(log) = next.log() else { return };
        match log.node {
            Node::Plane(stage, plane) if stage == self.stage => {
                log.write(first, run.planes[plane].iter().copied());
            }
            Node::Meter(meter) => {
                let levels = |volts| std::iter::repeat_n(volts as f32, run.planes[0].len());
                log.write(first, self.circuit.meter(meter).into_iter().flat_map(levels));
            }
            _ => {}
        }
    }

    fn work(&mut self, run: Run, next: &mut Next) {
        let (start, len, mut done) = (self.received, run.planes[0].len(), 0);
        self.received += len as u64;
        if self.waiting.is_empty() && len > 0 {
            return self.circuit.pass(run, next);
        }
        while done < len {
            while self.waiting.front().is_some_and(|next| next.0 <= start + done as u64) {
                self.waiting.pop_front().inspect(|due| self.circuit.configure(&due.1));
            }
            let end = self
                .waiting
                .front()
                .map_or(len, |next| (next.0.min(self.received) - start) as usize);
            signal::emit(run.planes.iter().map(|plane| &plane[done..end]), &mut |planes| {
                self.circuit.pass(Run { planes, ..run }, next)
            });
            done = end;
        }
    }
}

/// The rest of a chain, as a stage gives it its output.
pub struct Next<'a> {
    pub(super) slots: &'a mut [Slot],
    pub(super) exchange: Option<&'a mut Exchange>,
    pub(super) log: Option<&'a mut Log>,
    pub(super) output: Receiver<'a>,
}

impl<'a> Next<'a> {
    /// The end of a chain.
    pub fn to(output: Receiver<'a>) -> Self {
        Self { slots: &mut [], exchange: None, log: None, output }
    }

    /// What is noted for a probe, if the chain has one.
    pub(crate) fn log(&mut self) -> Option<&mut Log> {
        self.log.as_deref_mut()
    }

    /// Takes samples.
    pub fn run(&mut self, run: Run) {
        let [first, slots @ ..] = self.slots else {
            return (self.output)(Output::Samples(run.planes));
        };
        let (exchange, log) = (self.exchange.as_deref_mut(), self.log.as_deref_mut());
        first.pass(run, &mut Next { slots, exchange, log, output: self.output });
    }

    /// Takes any output.
    pub fn give(&mut self, output: Output) {
        if let (Output::Field(field), Some(log)) = (output, self.log()) {
            log.fields.push_back(field.clone());
        }
        match output {
            Output::Samples(planes) => self.run(Run::of(planes)),
            _ => (self.output)(output),
        }
    }

    /// Takes a field whose codes the stage has no more use for.
    pub fn hand_over(&mut self, field: &mut PanelField) {
        self.give(Output::Field(field));
        self.exchange.iter_mut().for_each(|exchange| exchange(&mut field.codes));
    }
}
