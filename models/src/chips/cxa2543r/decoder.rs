//! The RGB decoder block.

use super::registers::{CLAMP_POSITION, COLOR, HUE, PIN_PIC};
use super::{input, standard, system};
use crate::blocks::{
    Axis, BandPass, ChromaDecoder, ChromaSource, ChromaSpec, Clamp, ColourMatrix, Line,
    LineSplitter, LineStage, LineWork, LoopSpec, LumaSpec, SyncRoute, SyncSpec, Trap,
};
use crate::circuit::Circuit;
use crate::dsp::{Designed, Filter, Kernels, Row, from_db, gaussian_low_pass, interpolate};
use crate::registers::Settings;
use crate::signal::{DIFFERENCE_SPANS, Format, Signal, Standard, UV_WEIGHTS};

/// The board halves a standard 1 V signal, to the 0.5 V that Y IN takes.
const BOARD_GAIN: f32 = 0.5;

/// `TDSYL`: from the input's sync edge to the separated one.
pub const SYNC_DELAY_S: f64 = 630e-9;
/// Derived from `TDSYL` and `TDSYH`: a 4.7 µs pulse after the separator.
pub const SEPARATED_SYNC_S: f64 = 5.0e-6 - SYNC_DELAY_S;

pub const SYNC: SyncSpec = SyncSpec::new(
    0.040 / BOARD_GAIN as f64, // VSSEP
    [SYNC_DELAY_S, 0.3e-6],    // TDSYL, TDSYH
    2.05e-6,                   // Assumed, just within WSSEP
);

// Gates, in time after the input's sync edge.

/// Assumed.
const BURST_GATE_S: (f64, f64) = (5.9e-6, 7.3e-6);
/// Assumed.
const PEDESTAL_GATE_S: (f64, f64) = (5.8e-6, 8.6e-6);
/// Assumed.
const SYNC_GATE_S: (f64, f64) = (1.2e-6, 3.6e-6);

/// `DEMLPF`.
const COLOUR_LOW_PASS_HZ: f64 = 1.0e6;
/// Assumed: `FCYYC` and `FCL` give only a minimum of 5 MHz.
const LUMA_BANDWIDTH_HZ: f64 = 6.5e6;
/// Assumed: where the aperture corrector acts most.
const PEAKING_HZ: f64 = 2.5e6;
/// Volts on PIC to dB at 2.5 MHz. `GSHP1N` and `GSHP1X`; the points between are assumed.
const SHARPNESS: &[(f64, f64)] = &[(0.0, -2.0), (1.5, 0.0), (2.2, 2.0), (4.0, 14.0)];
/// The same at 2 MHz, behind the trap. `GSHP2N` and `GSHP2X`; the points between are assumed.
const COMPOSITE_SHARPNESS: &[(f64, f64)] = &[(0.0, -4.0), (1.5, 0.0), (2.2, 1.5), (4.0, 9.0)];
/// HUE to degrees: `HUEMN` and `HUEMX`.
const HUE_DEGREES: &[(f64, f64)] = &[(0.0, 60.0), (128.0, 0.0), (255.0, -40.0)];
/// HUE to dB on R-Y, and the opposite on B-Y: `GEXRMN`, `GEXRMX`, `GEXBMN` and `GEXBMX`.
const BALANCE_DB: &[(f64, f64)] = &[(0.0, -3.0), (128.0, 0.0), (255.0, 3.0)];

/// What differs between the standards.
pub struct System {
    pub trap_hz: f64,
    pub trap_half_width_hz: f64,
    pub band_pass: BandPass,
    pub killer_db: f64,
    pub red: Axis,
    pub green: Axis,
    pub green_from_blue: f64,
    pub green_from_red: f64,
}

pub const NTSC: System = System {
    trap_hz: 3_579_545.0,
    trap_half_width_hz: 0.85e6, // Assumed, within FCYCMN
    band_pass: BandPass::Skirts { below: (1.5e6, -16.0), above: (5.5e6, -7.0) }, // ATBPF
    killer_db: -37.0,           // ACKN
    red: Axis { gain: 0.63, degrees: 109.0 }, // VRBN, θRBN
    green: Axis { gain: 0.32, degrees: 242.0 }, // VGBN, θGBN
    green_from_blue: 0.25,      // VEXGBN
    green_from_red: 0.53,       // VEXGRN
};

pub const PAL: System = System {
    trap_hz: 4_433_619.0,
    trap_half_width_hz: 1.05e6, // Assumed, within FCYCMP
    band_pass: BandPass::Skirts { below: (2.0e6, -16.0), above: (6.8e6, -8.0) }, // ATBPF
    killer_db: -34.0,           // ACKP
    red: Axis { gain: 0.75, degrees: 90.0 }, // VRBP, θRBP
    green: Axis { gain: 0.40, degrees: 244.0 }, // VGBP, θGBP
    green_from_blue: 0.19,      // VEXGBP
    green_from_red: 0.53,       // VEXGRP
};

fn figures(systems: &'static [System; 2], settings: &Settings) -> &'static System {
    &systems[usize::from(standard(settings) == Standard::Pal)]
}

fn luma_spec(figures: &System, settings: &Settings) -> LumaSpec {
    let composite = input(settings) == Signal::Composite;
    let (reference_hz, sharpness) =
        if composite { (2.0e6, COMPOSITE_SHARPNESS) } else { (2.5e6, SHARPNESS) };
    let trap = Trap {
        centre_hz: figures.trap_hz,
        depth_db: -40.0, // ATRAPN, ATRAPP
        half_width_hz: figures.trap_half_width_hz,
    };
    LumaSpec { trap: composite.then_some(trap), ..LumaSpec::low_pass(LUMA_BANDWIDTH_HZ) }.peaked(
        PEAKING_HZ,
        reference_hz,
        interpolate(sharpness, settings.pin(&PIN_PIC)),
    )
}

/// `TDYCMN` and `TDYCMP`, or `TDYYC`. Colour is assumed to arrive with luma.
fn delay_s(settings: &Settings) -> f64 {
    if input(settings) == Signal::Composite { 670e-9 } else { 350e-9 }
}

/// Moves a gate from the input's time to the time after the separated sync.
fn gate_s(settings: &Settings, (from, to): (f64, f64)) -> (f64, f64) {
    let shift = delay_s(settings) - SYNC_DELAY_S;
    (from + shift, to + shift)
}

fn chroma_spec(figures: &System, settings: &Settings, rate: f64) -> ChromaSpec {
    let raster = standard(settings).raster();
    ChromaSpec {
        system: system(settings),
        crystal_hz: raster.subcarrier_hz(),
        band_pass: (input(settings) == Signal::Composite).then_some(figures.band_pass),
        low_pass_hz: COLOUR_LOW_PASS_HZ,
        reach_s: 0.51e-6, // Nearly three standard deviations of its impulse response

        delay: (delay_s(settings) * rate).round() as usize,
        gate_s: gate_s(settings, BURST_GATE_S),
        hue_degrees: interpolate(HUE_DEGREES, settings.get(&HUE).into()),
        loops: LoopSpec {
            burst_volts: raster.sync_volts / 2.0,
            acc_max_db: 19.0, // Derived: ACC2 is -1 dB at an input of -20 dB
            acc_hears_noise: false,
            vxo_range_hz: [700.0; 2], // Assumed, within FAPCN and FAPCP
            killer_db: figures.killer_db,
        },
    }
}

/// COLOR, the balance, and the axes or the G-Y matrix.
fn colour_matrix(system: &System, settings: &Settings) -> ColourMatrix {
    let saturation = |least_db| {
        interpolate(
            &[(0.0, from_db(least_db)), (128.0, 1.0), (255.0, from_db(6.0))],
            settings.get(&COLOR).into(),
        )
    };
    if input(settings) == Signal::Ycbcr {
        let gain = saturation(-20.0); // GEXCMN, GEXCMX
        let balance = from_db(interpolate(BALANCE_DB, settings.get(&HUE).into()));
        // The two pins have equal gain (VEXCBL), so the board weighs Pb and Pr into B-Y and R-Y.
        let [blue, red] = DIFFERENCE_SPANS.map(|span| gain * f64::from(span));
        ColourMatrix::from_green_shares(system.green_from_blue, system.green_from_red)
            .scaled([blue / balance, red * balance])
    } else {
        // Assumed: at mid COLOR, B-Y is as much under its standard size as R-Y is over.
        let gain = saturation(-25.0) / (UV_WEIGHTS[0] * UV_WEIGHTS[1] * system.red.gain).sqrt(); // GCOLMN, GCOLMX
        ColourMatrix::from_axes(system.red, system.green).scaled([gain; 2])
    }
}

struct Decoder {
    systems: &'static [System; 2],
    kernels: Kernels,
    format: Format,
    luma: Designed<LumaSpec, Filter>,
    chroma: ChromaDecoder,
    difference_filter: Filter,
    clamps: [Clamp; 3],
    matrix: ColourMatrix,
    /// Luma and the two colour signals, until the matrix makes them red, green and blue.
    rows: [Row; 3],
}

pub fn build(kernels: Kernels, format: Format, settings: &Settings) -> Box<dyn Circuit> {
    build_with(&[NTSC, PAL], kernels, format, settings)
}

pub fn build_with(
    systems: &'static [System; 2],
    kernels: Kernels,
    format: Format,
    settings: &Settings,
) -> Box<dyn Circuit> {
    let figures = figures(systems, settings);
    let rate = f64::from(format.rate);
    let splitter = LineSplitter::new(kernels, SYNC, SyncRoute::video(0), format);
    let rows = [splitter.capacity(); 3].map(Row::new);
    let decoder = Decoder {
        systems,
        kernels,
        format,
        luma: Designed::default(),
        chroma: ChromaDecoder::new(kernels, chroma_spec(figures, settings, rate), rate),
        difference_filter: Filter::design(rate, 0.42 / COLOUR_LOW_PASS_HZ, &[0.0], |hz| {
            gaussian_low_pass(hz, COLOUR_LOW_PASS_HZ)
        }),
        clamps: Default::default(),
        matrix: colour_matrix(figures, settings),
        rows,
    };
    Box::new(LineStage::new(splitter, decoder, settings))
}

impl LineWork for Decoder {
    fn retune(&mut self, settings: &Settings, _: &mut LineSplitter) {
        let rate = f64::from(self.format.rate);
        let figures = figures(self.systems, settings);
        self.luma.update(luma_spec(figures, settings), |spec| spec.design(rate));
        self.chroma.configure(chroma_spec(figures, settings, rate));
        self.matrix = colour_matrix(figures, settings);
    }

    /// A pin that the stream has no plane for is left open, whatever INPUT selects.
    fn work(&mut self, settings: &Settings, splitter: &LineSplitter, line: &Line) -> &[Row] {
        let kernels = self.kernels;
        let delay = (delay_s(settings) * f64::from(self.format.rate)).round() as usize;
        let filter = |plane, filter: &Filter, row: &mut [f32]| {
            kernels.filter(splitter.window(line, plane, filter.reach(), delay), &filter.taps, row)
        };
        let clamp = |clamp: &mut Clamp, gate, row: &[f32]| {
            let (from_s, to_s) = gate_s(settings, gate);
            if let Some(gate) = line.gate(from_s, to_s) {
                clamp.key(&row[gate]);
            }
            clamp.level()
        };
        let [y, u, v] = self.rows.each_mut().map(|row| &mut row[..line.padded_len()]);

        let pins = (input(settings), self.format.signal);
        if pins != (Signal::Composite, Signal::Composite) {
            filter(0, &self.luma, y);
        }
        let mut levels = [0.0; 3];
        let gains = match pins {
            (Signal::Ycbcr, Signal::Ycbcr) => {
                let gate =
                    if settings.is_set(&CLAMP_POSITION) { SYNC_GATE_S } else { PEDESTAL_GATE_S };
                for (plane, row) in [(1, &mut *u), (2, &mut *v)] {
                    filter(plane, &self.difference_filter, row);
                    levels[plane] = clamp(&mut self.clamps[plane], gate, row);
                }
                [1.0; 2]
            }
            (Signal::Ycbcr, _) => [0.0; 2],
            (Signal::Composite, Signal::Composite) => {
                self.chroma.process(splitter, line, ChromaSource::WithLuma(&self.luma, y), [u, v])
            }
            (_, Signal::Ycbcr) => self.chroma.process(splitter, line, ChromaSource::Open, [u, v]),
            (_, signal) => self.chroma.process(
                splitter,
                line,
                ChromaSource::Plane(signal.planes() - 1),
                [u, v],
            ),
        };
        levels[0] = clamp(&mut self.clamps[0], PEDESTAL_GATE_S, y);

        let matrix = self.matrix.scaled(gains).with_luma(levels, BOARD_GAIN);
        kernels.matrix(&matrix, [y, u, v]);
        &self.rows
    }
}
