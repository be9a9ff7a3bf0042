//! A test bench, for repeating the measurements in a datasheet.
//!
//! It knows a chip only as the elements do: it writes registers, feeds samples through a
//! [`Chain`], and looks at what comes out. Volts are those at the chip's pins.

pub(crate) mod colour;
mod generator;
pub(crate) mod lcd;
mod meters;
mod plot;
mod radio;
pub(crate) mod service;
mod table;

use std::sync::Arc;

pub use generator::{Chroma, Stimulus, Wave};
pub use meters::{Trace, bisect, cutoff_hz, db, furthest, least, most, pull_in_hz, spread};
pub use radio::{Received, SoundCarrier, Transmission};
pub(crate) use table::rows;
pub use table::{Reading, Verdict, around};

pub use crate::circuit::chip::characteristics::{
    Bench, Characteristics, Limits, Method, Plot, Row, Series,
};

use self::generator::Generator;
use crate::circuit::{Chain, Chip, Log, Node, Output, Overlay};
use crate::dsp::Kernels;
use crate::panel_video::PanelField;
use crate::registers::{Meter, Settings, Stage};
use crate::signal::{Signal, Standard};

impl<'a> Bench<'a> {
    /// Puts a chip on the bench.
    pub fn new(chip: &'a Chip) -> Self {
        let mut settings = Settings::new(chip.map);
        settings.reset();
        Self { chip, settings, rate: chip.characteristics.rate, socket: None, overlay: None }
            .with(chip.characteristics.conditions)
    }

    /// The same bench with some controls changed, as in `bright=0xa0 pin-pic=1.5`.
    ///
    /// # Panics
    ///
    /// If the chip has no such control or value.
    pub fn with(&self, changes: &str) -> Self {
        let mut bench = self.clone();
        bench.settings.assign_all(changes).unwrap_or_else(|error| panic!("{error}"));
        bench
    }

    /// The same bench with something on the first on-screen input.
    pub fn with_overlay(&self, overlay: Overlay) -> Self {
        self.with_overlay_on(0, overlay)
    }

    /// The same for any such input.
    pub fn with_overlay_on(&self, input: usize, overlay: Overlay) -> Self {
        Self { overlay: Some((input, Arc::new(overlay))), ..self.clone() }
    }

    /// The same bench with instruments of another sample rate.
    pub fn at_rate(&self, rate: u32) -> Self {
        Self { rate, ..self.clone() }
    }

    /// The same bench with the generator's luma on an input for composite video, ahead of the traps.
    pub(crate) fn through(&self, socket: Signal) -> Self {
        Self { socket: Some(socket), ..self.clone() }
    }

    /// The same bench with an 8-bit field turned until a reading, which moves one way with it,
    /// is nearest `target`, if it passes that or comes within 2 % of it.
    pub fn adjusted(
        &self,
        field: &str,
        target: f64,
        reading: impl Fn(&Self) -> f64,
    ) -> Option<Self> {
        let at = |raw: f64| self.with(&format!("{field}={}", raw.round()));
        let rising = reading(&at(255.0)) > reading(&at(0.0));
        let past =
            bisect(0.0, 255.0, 0.5, |raw| raw == 255.0 || (reading(&at(raw)) > target) == rising)
                .round();
        let tries = [(past - 1.0).max(0.0), past]
            .map(at)
            .map(|bench| (reading(&bench) / target - 1.0, bench));
        let is_passed = tries[0].0 * tries[1].0 < 0.0;
        tries
            .into_iter()
            .filter(|tried| is_passed || tried.0.abs() < 0.02)
            .min_by(|a, b| a.0.abs().total_cmp(&b.0.abs()))
            .map(|best| best.1)
    }

    /// A reading at each of some values of a field.
    pub fn each<const N: usize>(
        &self,
        field: &str,
        raws: [u8; N],
        reading: impl Fn(&Self) -> f64,
    ) -> [f64; N] {
        raws.map(|raw| reading(&self.with(&format!("{field}={raw}"))))
    }

    /// How far a reading moves with some changes.
    pub fn change(&self, changes: &str, reading: impl Fn(&Self) -> f64) -> f64 {
        reading(&self.with(changes)) - reading(self)
    }

    /// The standard that the chip is set for, which the generator follows.
    pub fn standard(&self) -> Standard {
        (self.chip.source)(&self.settings).standard
    }

    fn run(
        &self,
        last: Stage,
        stimuli: &[Stimulus],
        output: &mut dyn FnMut(Output),
    ) -> (Generator, Chain) {
        self.run_noting(None, last, stimuli, output)
    }

    fn run_noting(
        &self,
        node: Option<Node>,
        last: Stage,
        stimuli: &[Stimulus],
        output: &mut dyn FnMut(Output),
    ) -> (Generator, Chain) {
        let mut generator = Generator::new(
            (self.chip.source)(&self.settings),
            self.rate,
            self.chip.characteristics,
        );
        let mut chain = Chain::new(
            Kernels::detect(),
            self.chip,
            self.chip.stages[0].stage..=last,
            self.socket.map_or(generator.format(), |signal| generator.format().turned_into(signal)),
            &self.settings,
        );
        chain.log = node.map(Log::of);
        self.overlay
            .iter()
            .for_each(|(input, overlay)| chain.set_overlay_on(*input, Some(overlay)));
        for stimulus in stimuli {
            let planes = |run: &[&[f32]]| if self.socket.is_some() { 1 } else { run.len() };
            generator.play(stimulus, &mut |run| chain.process(&run[..planes(run)], output));
        }
        (generator, chain)
    }

    /// One settled line of the non-inverted red, green and blue outputs, with no
    /// sample-and-hold, and of the separated sync.
    pub fn outputs(&self, stimulus: Stimulus) -> [Trace; 4] {
        self.outputs_after(&[stimulus])
    }

    /// As [`Self::outputs`], at the end of several signals in turn.
    pub fn outputs_after(&self, stimuli: &[Stimulus]) -> [Trace; 4] {
        self.planes_after(stimuli)
    }

    /// The same for any number of the driver's planes.
    pub fn planes_after<const N: usize>(&self, stimuli: &[Stimulus]) -> [Trace; N] {
        // Only the last few lines are kept.
        let rate = self.rate;
        let kept = rate as usize / 1000;
        let (mut planes, mut dropped) = ([const { Vec::new() }; N], 0);
        let (generator, _) = self.run(Stage::Driver, stimuli, &mut |output| {
            let Output::Samples(run) = output else { return };
            if planes[0].len() > 2 * kept {
                planes.iter_mut().for_each(|plane| drop(plane.drain(..kept)));
                dropped += kept;
            }
            planes
                .iter_mut()
                .zip(run)
                .for_each(|(plane, samples)| plane.extend_from_slice(samples));
        });
        let line = generator.recent_line();
        planes.map(|plane| {
            Trace::new(rate.into(), plane[line.start - dropped..line.end - dropped].to_vec())
        })
    }

    /// The last field that the whole chip writes to its display, if it writes any.
    pub fn field(&self, stimulus: Stimulus) -> Option<PanelField> {
        let mut last = None;
        self.run(Stage::Timing, &[stimulus], &mut |output| {
            if let Output::Field(field) = output {
                last = Some(field.clone());
            }
        });
        last
    }

    /// The volts on a metered pin, after a signal has gone through the whole chip.
    pub fn meter(&self, meter: &Meter, stimulus: Stimulus) -> f64 {
        self.run(Stage::Timing, &[stimulus], &mut |_| {}).1.meter(meter).unwrap_or(f64::NAN)
    }

    /// What a counter reads from the colour crystal, in the second half of a signal.
    pub(crate) fn crystal_hz(&self, stimulus: Stimulus) -> f64 {
        let (_, chain) =
            self.run_noting(Some(Node::Crystal), Stage::Decoder, &[stimulus], &mut |_| {});
        let log = chain.log.unwrap_or_default();
        let volts: Vec<_> = (log.end() / 2..log.end()).map(|at| log.sample(at)).collect();
        crate::probe::Reading::of(&volts, self.rate.into()).frequency_hz.unwrap_or(f64::NAN)
    }

    /// Whether the timing generator ends up following a signal's sync.
    pub fn locks_to(&self, stimulus: Stimulus) -> bool {
        let line_hz = self.standard().raster().line_hz() + stimulus.line_offset_hz;
        self.field(stimulus.lasting(4)).is_some_and(|field| {
            field.timing.locked && (field.timing.line_hz - line_hz).abs() < 2.0
        })
    }
}
