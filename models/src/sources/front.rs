//! The circuits of a route.

use super::broadcast::{AERIAL, Reception};
use super::{Encoder, Place, Route, Source, Via};
use crate::circuit::{Chain, Output};
use crate::dsp::Kernels;
use crate::panel_video::PanelField;
use crate::signal::{EncoderConfig, Format, Sink};

/// An encoder, and all that lies between it and a chip.
pub struct Front {
    pub encoder: Encoder,
    pub sources: Vec<Box<dyn Source>>,
    /// What it gives, and the number of its first sample.
    pub format: Format,
    pub origin: i64,
    /// The sound that the chip has detected, while that is wanted.
    pub detected: Option<Vec<f32>>,
}

fn pass(sources: &mut [Box<dyn Source>], input: &[&[f32]], sink: Sink) {
    match sources.split_first_mut() {
        Some((first, rest)) => first.pass(input, &mut |run| pass(rest, run, sink)),
        None => sink(input),
    }
}

impl Front {
    /// Builds a route, which begins with a field that is the first of a pair.
    pub fn new(route: &Route, field: i64) -> Self {
        let mut encoder = Encoder::of(Kernels::detect(), route.encoded, route.console());
        let (origin, time_s) =
            (encoder.start_at(field), field as f64 / encoder.raster().field_hz());
        let sources = route.sources.iter().filter_map(|it| {
            let place = Place { input: it.input, output: it.output, origin };
            Some(it.kind.build?(Kernels::detect(), place, it.unit.values.at(time_s)))
        });
        Self {
            encoder,
            sources: sources.collect(),
            format: route.arrives(),
            origin,
            detected: None,
        }
    }

    /// Builds an encoder from time zero, whose signal is broadcast if there is a path for it.
    pub fn plain(config: EncoderConfig, path: Option<&Reception>) -> Self {
        let via = Via(path.map(|_| (&AERIAL, &AERIAL.links[0])).into_iter().collect());
        let given =
            |kind: &_| path.filter(|_| *kind == AERIAL).map(Reception::values).unwrap_or_default();
        Self::new(&Route::new(via, config, given), 0)
    }

    /// Gives `show` each field that a chip makes of the lines that `encode` makes.
    pub fn send(
        &mut self,
        encode: impl FnOnce(&mut Encoder, Sink),
        chain: &mut Chain,
        show: &mut dyn FnMut(&PanelField),
    ) {
        let mut receive = |run: &[&[f32]]| {
            chain.process(run, &mut |output| match output {
                Output::Field(field) => show(field),
                Output::Sound(samples) => {
                    self.detected.iter_mut().for_each(|all| all.extend(samples))
                }
                Output::Samples(_) => {}
            })
        };
        encode(&mut self.encoder, &mut |run| pass(&mut self.sources, run, &mut receive));
    }
}
