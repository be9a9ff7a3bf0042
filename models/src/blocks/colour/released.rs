//! The colour blocks of earlier releases, which are described by their gains alone. No chip uses them.

use super::colour_loops::LoopSpec;
use super::subcarrier::{ColourSystem, Subcarrier, SubcarrierSpec};
use super::{ColourMatrix, ComponentDecoder, ComponentPaths};
use crate::blocks::luma::LumaSpec;
use crate::blocks::sync::{Line, LineSplitter, LineStage, SyncRoute, SyncSpec};
use crate::dsp::{BandFilter, Filter, Kernels, Mixer, from_db, gaussian_low_pass, interpolate};
use crate::registers::Settings;
use crate::signal::Format;

/// The shape of a band-pass.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BandPass {
    /// Through one measured point on each side. Its Gaussian skirts are assumed.
    Skirts {
        /// A frequency under the subcarrier, and the gain there in dB.
        below: (f64, f64),
        /// The same above it.
        above: (f64, f64),
    },
    /// Straight lines between frequencies and their gains in dB.
    Points(&'static [(f64, f64)]),
}

impl BandPass {
    fn response(&self, centre_hz: f64, hz: f64) -> f64 {
        match *self {
            _ if hz <= 0.0 => 0.0,
            Self::Skirts { below, above } => {
                let (point_hz, point_db) = if hz < centre_hz { below } else { above };
                from_db(point_db * ((hz - centre_hz) / (point_hz - centre_hz)).powi(2))
            }
            Self::Points(points) => from_db(interpolate(points, hz)),
        }
    }
}

/// The figures of a [`ChromaDecoder`].
#[derive(Clone, Copy, Debug)]
pub struct ChromaSpec {
    /// How colour is decoded.
    pub system: ColourSystem,
    /// The crystal.
    pub crystal_hz: f64,
    /// The band-pass, if the signal goes through it.
    pub band_pass: Option<BandPass>,
    /// Where the demodulators' low-pass is 3 dB down.
    pub low_pass_hz: f64,
    /// How far the filter that merges those two reaches.
    pub reach_s: f64,
    /// The path's delay, in samples.
    pub delay: usize,
    /// When the burst gate opens and closes, after the separated sync.
    pub gate_s: (f64, f64),
    /// How far the demodulators' reference is turned from the VXO.
    pub hue_degrees: f64,
    /// The burst's loops.
    pub loops: LoopSpec,
}

impl ChromaSpec {
    fn subcarrier(&self) -> SubcarrierSpec {
        let Self { system, crystal_hz, hue_degrees, loops, .. } = *self;
        SubcarrierSpec {
            system,
            crystal_hz,
            crystal_error_hz: 0.0,
            delay_line: 1.0.into(),
            hue_degrees,
            loops,
        }
    }

    /// Filtering before and after a mixer is one complex filter before it.
    fn design(&self, rate: f64) -> BandFilter {
        let points = if let Some(BandPass::Points(points)) = self.band_pass { points } else { &[] };
        let points = points.iter().map(|point| point.0).filter(|&hz| hz < rate / 2.0);
        let exact_hz: Vec<f64> = points.chain([0.0, self.crystal_hz, -self.crystal_hz]).collect();
        BandFilter::design(rate, self.reach_s, &exact_hz, |hz| {
            let band = self.band_pass.map_or(1.0, |band| band.response(self.crystal_hz, hz));
            2.0 * band * gaussian_low_pass(hz - self.crystal_hz, self.low_pass_hz)
        })
    }
}

/// What the chroma pin is connected to.
#[derive(Debug)]
pub enum ChromaSource<'a> {
    /// Nothing.
    Open,
    /// A plane of the input.
    Plane(usize),
    /// The first plane, which goes through a trap's filter into a row of luma in the same pass.
    WithLuma(&'a Filter, &'a mut [f32]),
}

/// Turns a modulated subcarrier into U and V.
#[derive(Debug)]
pub struct ChromaDecoder {
    kernels: Kernels,
    rate: f64,
    spec: ChromaSpec,
    filter: BandFilter,
    subcarrier: Subcarrier,
}

impl ChromaDecoder {
    /// Makes a decoder for `rate` samples a second.
    pub fn new(kernels: Kernels, spec: ChromaSpec, rate: f64) -> Self {
        let subcarrier = Subcarrier::new(kernels, spec.subcarrier(), rate);
        Self { kernels, rate, spec, filter: spec.design(rate), subcarrier }
    }

    /// Changes the figures. The loops keep their state.
    pub fn configure(&mut self, spec: ChromaSpec) {
        let shape =
            |spec: &ChromaSpec| (spec.crystal_hz, spec.band_pass, spec.low_pass_hz, spec.reach_s);
        if shape(&spec) != shape(&self.spec) {
            self.filter = spec.design(self.rate);
        }
        self.spec = spec;
        self.subcarrier.configure(spec.subcarrier());
    }

    /// Demodulates a line into padded rows of U and V.
    ///
    /// Returns the gains of ACC, the killer, the PAL switch and the delay line, which are still owed.
    pub fn process(
        &mut self,
        input: &LineSplitter,
        line: &Line,
        source: ChromaSource,
        [u, v]: [&mut [f32]; 2],
    ) -> [f64; 2] {
        let (spec, [start, step]) = (self.spec, self.subcarrier.reference());
        let mixer = Mixer { taps: &self.filter.taps, start, step };
        match source {
            ChromaSource::Open => [&mut *u, &mut *v].into_iter().for_each(|row| row.fill(0.0)),
            ChromaSource::Plane(plane) => self.kernels.demodulate(
                input.window(line, plane, self.filter.reach(), spec.delay),
                mixer,
                [u, v],
            ),
            ChromaSource::WithLuma(luma, y) => self.kernels.separate(
                input.window(line, 0, luma.reach(), spec.delay),
                &luma.taps,
                mixer,
                [y, u, v],
            ),
        }
        self.subcarrier.follow(line, spec.gate_s, [u, v])
    }
}

/// What a chip's registers ask of the decoder.
#[derive(Clone, Copy, Debug)]
pub struct ComponentConfig {
    /// The sync separator.
    pub sync: SyncSpec,
    /// Where sync comes from.
    pub route: SyncRoute,
    /// The path of G/Y, and that of the other two pins.
    pub paths: [LumaSpec; 2],
    /// The delay of both.
    pub delay_s: f64,
    /// When the pins are clamped, after the separated sync's edge.
    pub clamp_gate_s: [f64; 2],
    /// What the colour differences add to luma. Without it, the pins are taken for RGB.
    pub colour: Option<ColourMatrix>,
}

/// Decodes a chip's settings, for a stream in a format.
pub type ComponentSpec = fn(&Settings, Format) -> ComponentConfig;

impl ComponentDecoder {
    /// Makes a decoder for an RGB or Y/colour-difference stream.
    #[doc(hidden)]
    pub fn stage(
        kernels: Kernels,
        decode: ComponentSpec,
        format: Format,
        settings: &Settings,
    ) -> LineStage<Self> {
        let paths = move |settings: &Settings, format| {
            let ComponentConfig { sync, route, paths, delay_s, clamp_gate_s, colour } =
                decode(settings, format);
            let paths = paths
                .map(|path| path.analog())
                .map(|path| path.delayed(path.remainder_s(delay_s, 0.0)));
            ComponentPaths { sync, route, paths, clamp_gate_s, colour }
        };
        Self::with_paths(kernels, paths, format, settings)
    }
}
