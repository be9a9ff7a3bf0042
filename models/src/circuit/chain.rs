//! Runs one or more stages of a chip on a stream.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::chip::Chip;
use super::flow::{Exchange, Next, Receiver, Slot};
use super::line::Run;
use super::log::Log;
use super::overlay::Overlay;
use crate::dsp::{Kernels, RAIL_VOLTS, Row};
use crate::panel_video::ScreenKind;
use crate::registers::{Meter, Settings, Stage};
use crate::signal::{self, Format};

/// Consecutive stages of a chip.
pub struct Chain {
    slots: Vec<Slot>,
    kernels: Kernels,
    planes: usize,
    /// Room for each plane of the input within the rails, unless a decoder's buffer holds it there.
    limited: Vec<Row>,
    /// Whether it gives a tube's fields, each of which is drawn anew, and who takes their codes.
    gives_sweeps: bool,
    exchange: Option<Exchange>,
    pub(crate) log: Option<Log>,
}

impl Chain {
    /// Builds all of a chip, for input in `format`.
    pub fn whole(kernels: Kernels, chip: &Chip, format: Format, settings: &Settings) -> Self {
        Self::new(kernels, chip, chip.all_stages(), format, settings)
    }

    /// Builds some stages of a chip, for input in `format` to the first of them.
    ///
    /// # Panics
    ///
    /// If a stage does not take its input's signal, or the rate is outside [`signal::RATES`].
    pub fn new(
        kernels: Kernels,
        chip: &Chip,
        stages: RangeInclusive<Stage>,
        mut format: Format,
        settings: &Settings,
    ) -> Self {
        let planes = format.planes();
        let circuits = chip.stages.iter().filter(|spec| stages.contains(&spec.stage)).map(|spec| {
            assert!(
                (spec.inputs.contains(&format.signal) || spec.passes(format.signal))
                    && signal::RATES.contains(&format.rate),
                "the {} does not take {format:?}",
                spec.stage.name()
            );
            let circuit = (spec.build)(kernels, format, settings);
            format = spec.output_for(format);
            Slot::new(spec.stage, circuit)
        });
        let slots: Vec<_> = circuits.collect();
        let limited = if *stages.start() > Stage::Decoder { planes } else { 0 };
        Self {
            slots,
            kernels,
            planes,
            limited: (0..limited).map(|_| Row::default()).collect(),
            gives_sweeps: stages.contains(&Stage::Timing) && chip.screen_kind() == ScreenKind::Tube,
            exchange: None,
            log: None,
        }
    }

    /// Tells every stage, before any input, where the stream begins, as [`Circuit::start_at`](super::Circuit::start_at) does.
    pub fn start_at(&mut self, sample: u64) {
        self.slots.iter_mut().for_each(|slot| slot.circuit.start_at(sample));
    }

    /// As [`Circuit::set_field_rate`](super::Circuit::set_field_rate).
    pub fn set_field_rate(&mut self, rate: Option<(u32, u32)>) {
        self.slots.iter_mut().for_each(|slot| slot.circuit.set_field_rate(rate));
    }

    /// Gives new settings to every stage.
    pub fn configure(&mut self, settings: &Settings) {
        for slot in &mut self.slots {
            match slot.waiting.back() {
                Some(&(sample, _)) => slot.waiting.push_back((sample, settings.clone())),
                None => slot.circuit.configure(settings),
            }
        }
    }

    /// The same, as the sample with a number reaches each stage. Settings keep their order, so
    /// none acts before those that were given earlier.
    pub fn configure_at(&mut self, sample: u64, settings: &Settings) {
        for slot in &mut self.slots {
            slot.waiting.push_back((sample, settings.clone()));
        }
    }

    /// Connects or disconnects the first on-screen input.
    pub fn set_overlay(&mut self, overlay: Option<&Arc<Overlay>>) {
        self.set_overlay_on(0, overlay);
    }

    /// The same for any of [`Chip::overlays`].
    pub fn set_overlay_on(&mut self, input: usize, overlay: Option<&Arc<Overlay>>) {
        self.slots.iter_mut().for_each(|slot| slot.circuit.set_overlay(input, overlay));
        if let Some(noted) = self.log.as_mut().and_then(|log| log.overlays.get_mut(input)) {
            *noted = overlay.cloned();
        }
    }

    /// These stages' bits of the status byte.
    pub fn status(&self) -> u8 {
        self.slots.iter().fold(0, |bits, slot| bits | slot.circuit.status())
    }

    /// The volts on a metered pin of these stages.
    pub fn meter(&self, meter: &Meter) -> Option<f64> {
        self.slots.iter().find_map(|slot| slot.circuit.meter(meter))
    }

    /// Takes sound for the chip's own sound input, ahead of the samples that it goes with.
    pub fn push_sound(&mut self, samples: &[f32]) {
        self.slots.iter_mut().for_each(|slot| slot.circuit.push_sound(samples));
    }

    /// Returns whether it will call `exchange` after each field, which spares the caller a copy. It
    /// cannot for a panel, whose dots keep what they held.
    pub fn offer_exchange(&mut self, exchange: Exchange) -> bool {
        self.exchange = self.gives_sweeps.then_some(exchange);
        self.gives_sweeps
    }

    /// Takes any number of samples.
    ///
    /// # Panics
    ///
    /// Unless `input` has one equally long slice for each plane of the format.
    pub fn process(&mut self, input: &[&[f32]], output: Receiver) {
        assert_eq!(input.len(), self.planes, "the input's planes do not match its format");
        let (exchange, log) = (self.exchange.as_mut(), self.log.as_mut());
        let mut next = Next { slots: &mut self.slots, exchange, log, output };
        signal::emit_in_runs(input, &mut |run| {
            if self.limited.is_empty() {
                return next.run(Run::of(run));
            }
            let len = run[0].len();
            for (row, plane) in self.limited.iter_mut().zip(run) {
                row.reserve(len);
                self.kernels.limit(plane, RAIL_VOLTS, &mut row[..len]);
            }
            signal::emit(self.limited.iter().map(|row| &row[..len]), &mut |run| {
                next.run(Run::of(run))
            });
        });
    }

    /// Ends the stream, and gives what the stages held back.
    pub fn finish(mut self, output: Receiver) {
        self.drain(output);
    }

    /// Does [`Self::finish`], and leaves the chain for a probe to read. It takes no more input.
    #[doc(hidden)]
    pub fn drain(&mut self, output: Receiver) {
        let mut rest = &mut self.slots[..];
        while let [first, slots @ ..] = rest {
            let (exchange, log) = (self.exchange.as_mut(), self.log.as_mut());
            first.circuit.drain(&mut Next { slots, exchange, log, output });
            rest = slots;
        }
    }
}
