//! The decoder stage of a chip whose three pins take either RGB or Y and colour differences.

use super::colour_matrix::ColourMatrix;
use crate::blocks::luma::{Clamp, InputStage};
use crate::blocks::sync::{Line, LineSplitter, LineStage, LineWork, SyncRoute, SyncSpec};
use crate::circuit::Log;
use crate::dsp::{Analog, Causal, Designed, Kernels, Row};
use crate::registers::Settings;
use crate::signal::{DIFFERENCE_SPANS, Format, Signal};

/// Volts at the pin for each volt of standard luma, which gives the 0.35 V of `VY`.
const LUMA_BOARD_GAIN: f64 = 0.5;
/// The same for RGB, which gives the 0.5 V of `VRGB`.
const RGB_BOARD_GAIN: f64 = 0.5 / 0.7;
/// Derived: the gain to the outputs is 3 dB less from RGB input than from Y.
const RGB_GAIN: f64 = 0.708;

assumed! {
    # "Component inputs"
    const WHITE: (f64, [f64; 2]) = (0.357, [53.0, 59.0]);
        "Luma of 100 IRE at the decoder's output, which noise and ripple are scaled to" (WHITE.0) ["V"] "It is half of a standard signal's.";
        "A specimen's signal-to-noise ratio" (WHITE.1, "at least {}, typically {}") ["dB"] "It equals the AN5163K's `S/NY`.";
    pub const PORCH_GATE_S in ComponentDecoder: [f64; 2] = [5.9e-6, 8.0e-6];
        "Clamp pulse on the back porch, after the input's sync edge" (ComponentDecoder::PORCH_GATE_S, "{} to {}") ["µs"] "It lies within a standard back porch.";
    pub const SYNC_GATE_S in ComponentDecoder: [f64; 2] = [1.2e-6, 3.6e-6];
        "Clamp pulse during sync, after the input's sync edge" (ComponentDecoder::SYNC_GATE_S, "{} to {}") ["µs"] "It lies within a standard sync pulse.";
}

/// What a chip's registers ask of the decoder.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ComponentPaths {
    /// The sync separator.
    pub sync: SyncSpec,
    /// Where sync comes from.
    pub route: SyncRoute,
    /// The path of G/Y, and that of the other two pins.
    pub paths: [Analog; 2],
    /// When the pins are clamped, after the separated sync's edge.
    pub clamp_gate_s: [f64; 2],
    /// What the colour differences add to luma. Without it, the pins are taken for RGB.
    pub colour: Option<ColourMatrix>,
}

/// Decodes a chip's settings, for a stream in a format.
type Decode = Box<dyn Fn(&Settings, Format) -> ComponentPaths + Send>;

/// The decoder stage of a chip with component inputs.
pub struct ComponentDecoder {
    kernels: Kernels,
    decode: Decode,
    format: Format,
    config: ComponentPaths,
    /// For G/Y, B/B-Y and R/R-Y, with the gain from the stream to the output.
    filters: [Designed<Analog, Causal>; 3],
    scratch: Row,
    clamps: [Clamp; 3],
    input: InputStage,
    /// Red, green and blue, or what the matrix makes them from.
    rows: [Row; 3],
}

impl ComponentDecoder {
    /// The volts at G/Y, B/B-Y and R/R-Y for each volt of their planes. The board weighs Pb and
    /// Pr into B-Y and R-Y.
    pub fn board_gains(signal: Signal) -> [f64; 3] {
        let [blue, red] = DIFFERENCE_SPANS.map(f64::from);
        if signal == Signal::Rgb {
            [RGB_BOARD_GAIN; 3]
        } else {
            [1.0, blue, red].map(|gain| gain * LUMA_BOARD_GAIN)
        }
    }

    /// Makes a decoder for a [`Signal::Rgb`] or [`Signal::Ycbcr`] stream.
    pub(crate) fn with_paths(
        kernels: Kernels,
        decode: impl Fn(&Settings, Format) -> ComponentPaths + Send + 'static,
        format: Format,
        settings: &Settings,
    ) -> LineStage<Self> {
        let config = decode(settings, format);
        let splitter = LineSplitter::new(kernels, config.sync, config.route, format);
        let rows = [splitter.capacity(); 3].map(Row::new);
        let decoder = Self {
            kernels,
            decode: Box::new(decode),
            scratch: Row::default(),
            format,
            config,
            filters: Default::default(),
            rows,
            clamps: Default::default(),
            input: InputStage::default(),
        };
        LineStage::new(splitter, decoder, settings)
    }
}

impl LineWork for ComponentDecoder {
    fn retune(&mut self, settings: &Settings, splitter: &mut LineSplitter) {
        self.config = (self.decode)(settings, self.format);
        let (gain, rate) =
            (if self.config.colour.is_some() { 1.0 } else { RGB_GAIN }, self.format.rate.into());
        for (pin, board) in Self::board_gains(self.format.signal).into_iter().enumerate() {
            let path = self.config.paths[pin.min(1)].amplified(gain * board);
            self.filters[pin].update(path, |path| Causal::new(path, rate));
        }
        self.input.retune(settings, WHITE.0, WHITE.1);
        splitter.select_sync(self.config.sync, self.config.route);
    }

    fn note(&self, splitter: &LineSplitter, line: &Line, log: &mut Log) {
        let planes = self.format.signal.pin_planes();
        let pins = [0, 1, 2].map(|pin| (planes[pin], self.clamps[pin].level()));
        self.input.note(splitter, line, &pins, log);
    }

    fn work(&mut self, _: &Settings, splitter: &LineSplitter, line: &Line) -> &[Row] {
        let (config, signal) = (&self.config, self.format.signal);
        let gate = line.gate(config.clamp_gate_s[0], config.clamp_gate_s[1]);
        let rows = self.rows.each_mut().map(|row| &mut row[..line.padded_len()]);
        let taken_for = if config.colour.is_some() { Signal::Ycbcr } else { Signal::Rgb };
        for (pin, (filter, clamp)) in self.filters.iter().zip(&mut self.clamps).enumerate() {
            let plane = signal.pin_planes()[pin];
            if let Some(gate) = gate.clone() {
                clamp.key(&splitter.plane(line, plane)[gate]);
            }
            let (input, offset) =
                (splitter.past(line, plane, filter.history()), -clamp.level() * filter.dc_gain());
            filter.apply(
                self.kernels,
                input,
                offset,
                &mut self.scratch,
                rows[taken_for.pin_planes()[pin]],
            );
        }
        self.input.apply(self.kernels, line, 0.0, rows[taken_for.pin_planes()[0]]);
        if let Some(colour) = config.colour {
            self.kernels.matrix(&colour.with_luma([0.0; 3], 1.0), rows);
        } else {
            taken_for.pin_planes()[1..]
                .iter()
                .for_each(|&plane| self.input.add_ripple(line, rows[plane]));
        }
        &self.rows
    }
}
