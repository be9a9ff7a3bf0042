//! The RGB decoder block.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::registers::{CLAMP_POSITION, COLOR, HUE, PIN_PIC};
use super::{input, standard, system};
use crate::blocks::{
    Axis, Clamp, ColourMatrix, InputStage, Line, LineSplitter, LineStage, LineWork, LoopSpec,
    Separator, SeparatorSpec, SubcarrierSpec, SyncRoute, SyncSpec, chroma_trap,
};
use crate::circuit::{Circuit, Log};
use crate::dsp::{Analog, Causal, Designed, Kernels, Row, from_db, interpolate};
use crate::registers::{Settings, board};
use crate::signal::{DIFFERENCE_SPANS, Format, Signal, Standard, UV_WEIGHTS};

/// The board halves a standard 1 V signal, to the 0.5 V that Y IN takes.
pub const BOARD_GAIN: f32 = 0.5;

/// `TDSYL`: from the input's sync edge to the separated one.
pub const SYNC_DELAY_S: f64 = 630e-9;
/// Derived from `TDSYL` and `TDSYH`: a 4.7 µs pulse after the separator.
pub const SEPARATED_SYNC_S: f64 = 5.0e-6 - SYNC_DELAY_S;

pub const SYNC: SyncSpec = SyncSpec::new(
    0.040 / BOARD_GAIN as f64, // VSSEP
    [SYNC_DELAY_S, 0.3e-6],    // TDSYL, TDSYH
    NARROWEST_SYNC_S,
);

/// `DEMLPF`: its least, its typical value and its most.
const COLOUR_LOW_PASS_HZ: [f64; 3] = [0.8e6, 1.0e6, 1.3e6];
/// The middle of a 2T pulse's spectrum, whose peak the delay rows time. Derived.
const PULSE_HZ: f64 = 1.2e6;
/// HUE to degrees: `HUEMN` and `HUEMX`.
const HUE_DEGREES: &[(f64, f64)] = &[(0.0, 60.0), (128.0, 0.0), (255.0, -40.0)];
/// HUE to dB on R-Y, and the opposite on B-Y: `GEXRMN`, `GEXRMX`, `GEXBMN` and `GEXBMX`.
const BALANCE_DB: &[(f64, f64)] = &[(0.0, -3.0), (128.0, 0.0), (255.0, 3.0)];

assumed! {
    # "Decoder"
    const NARROWEST_SYNC_S: f64 = 1.9e-6;
        "Narrowest sync pulse that the separator takes" ["µs"] "It is just within `WSSEP`.";
    const BURST_GATE_S: (f64, f64) = (5.9e-6, 7.3e-6);
        "Burst gate, after the input's sync edge" ("{} to {}") ["µs"] "It lies within a standard burst.";
    const PEDESTAL_GATE_S: (f64, f64) = (5.8e-6, 8.6e-6);
        "Clamp pulse on the back porch, after the input's sync edge" ("{} to {}") ["µs"] "It lies within a standard back porch.";
    const SYNC_GATE_S: (f64, f64) = (1.2e-6, 3.6e-6);
        "Clamp pulse during sync, after the input's sync edge" ("{} to {}") ["µs"] "It lies within a standard sync pulse.";
    const WHITE: (f64, [f64; 2]) = (1.0 / 1.4, [53.0, 59.0]);
        "Luma of 100 IRE, which noise and ripple are scaled to" (WHITE.0) ["V"] "It is that of a standard signal.";
        "A specimen's signal-to-noise ratio" (WHITE.1, "at least {}, typically {}") ["dB"] "It equals the AN5163K's `S/NY`.";
    const TUNING_ERROR: f64 = 0.03;
        "Largest error in the tuning of a specimen's band-pass" ["%"];
    const HUE_ERROR_DEGREES: f64 = 10.0;
        "Largest error in a specimen's hue" ["degrees"];
    const COLOUR_ERROR_DB: f64 = 1.5;
        "Largest error in a specimen's saturation" ["dB"];
    const LUMA_BANDWIDTH_HZ: f64 = 6.5e6;
        "Luma bandwidth" ["MHz"] "`FCYYC` and `FCL` give only a minimum of 5 MHz.";
    const COLOUR_AMPLIFIERS_S: f64 = 220e-9;
        "Delay of the colour amplifiers, beside that of their filters" ["ns"] "On NTSC composite video, colour then arrives with luma.";
    const PEAKING_HZ: f64 = 2.5e6;
        "Frequency at which sharpness acts most" ["MHz"] "`GSHP1N` and `GSHP1X` are measured there.";
    const SHARPNESS: &[(f64, f64)] = &[(0.0, -2.0), (1.5, 0.0), (2.2, 2.0), (4.0, 14.0)];
        "Sharpness at 2.5 MHz, by the voltage on PIC" ("{V}: {}") ["dB"] "The ends are `GSHP1N` and `GSHP1X`. Only the points between them are assumed.";
    const COMPOSITE_SHARPNESS: &[(f64, f64)] = &[(0.0, -4.0), (1.5, 0.0), (2.2, 1.5), (4.0, 9.0)];
        "Sharpness at 2 MHz behind the trap, by the voltage on PIC" ("{V}: {}") ["dB"] "The ends are `GSHP2N` and `GSHP2X`. Only the points between them are assumed.";
    const VXO_RANGE_HZ: f64 = 700.0;
        "Pull range of the colour crystal" ("±{}") ["Hz"] "It is within `FAPCN` and `FAPCP`.";
    + "Sharpness circuit" ("A delay-line aperture corrector");
    + "Saturation with COLOR at its centre" ("B-Y is as far under its standard size as R-Y is over its own");
}

/// What differs between the standards.
pub struct System {
    pub trap_hz: f64,
    pub band_pass: Analog,
    pub killer_db: f64,
    pub red: Axis,
    pub green: Axis,
    pub green_from_blue: f64,
    pub green_from_red: f64,
}

impl System {
    pub fn trap(&self, settings: &Settings) -> Analog {
        chroma_trap(settings, self.trap_hz, -40.0) // ATRAPN, ATRAPP
    }
}

pub const NTSC: System = System {
    trap_hz: 3_579_545.0,
    band_pass: Analog::WIRE.band_pass(3.867e6, 3.18), // Derived: it passes through both points of ATBPF
    killer_db: -37.0,                                 // ACKN
    red: Axis { gain: 0.63, degrees: 109.0 },         // VRBN, θRBN
    green: Axis { gain: 0.32, degrees: 242.0 },       // VGBN, θGBN
    green_from_blue: 0.25,                            // VEXGBN
    green_from_red: 0.53,                             // VEXGRN
};

pub const PAL: System = System {
    trap_hz: 4_433_619.0,
    band_pass: Analog::WIRE.band_pass(4.749e6, 3.56), // Derived, likewise
    killer_db: -34.0,                                 // ACKP
    red: Axis { gain: 0.75, degrees: 90.0 },          // VRBP, θRBP
    green: Axis { gain: 0.40, degrees: 244.0 },       // VGBP, θGBP
    green_from_blue: 0.19,                            // VEXGBP
    green_from_red: 0.53,                             // VEXGRP
};

pub fn figures(systems: &'static [System; 2], settings: &Settings) -> &'static System {
    &systems[usize::from(standard(settings) == Standard::Pal)]
}

fn luma(figures: &System, settings: &Settings) -> Analog {
    let (path, reference_hz, sharpness) = match input(settings) {
        Signal::Composite => (figures.trap(settings), 2.0e6, COMPOSITE_SHARPNESS),
        _ => (Analog::WIRE, 2.5e6, SHARPNESS),
    };
    let gain = from_db(interpolate(sharpness, settings.pin(&PIN_PIC)));
    let path = path.low_pass(LUMA_BANDWIDTH_HZ).aperture_for(PEAKING_HZ, reference_hz, gain);
    path.delayed(path.remainder_s(luma_delay_s(settings), PULSE_HZ))
}

/// `TDYCMN` and `TDYCMP`, or `TDYYC`.
fn luma_delay_s(settings: &Settings) -> f64 {
    let typical_s = if input(settings) == Signal::Composite { 670e-9 } else { 350e-9 };
    typical_s + settings.specimen().error("TDY", 60e-9)
}

fn colour_low_pass_hz(settings: &Settings) -> f64 {
    settings.specimen().within("DEMLPF", COLOUR_LOW_PASS_HZ)
}

fn difference_path(settings: &Settings) -> Analog {
    Analog::WIRE.low_pass(colour_low_pass_hz(settings)).delayed(COLOUR_AMPLIFIERS_S)
}

/// Moves a gate from the input's time to the time after the separated sync, behind a delay.
fn gate_s((from, to): (f64, f64), delay_s: f64) -> (f64, f64) {
    (from + delay_s - SYNC_DELAY_S, to + delay_s - SYNC_DELAY_S)
}

fn separator(figures: &System, settings: &Settings) -> SeparatorSpec {
    let (raster, part) = (standard(settings).raster(), settings.specimen());
    let band_pass =
        if input(settings) == Signal::Composite { figures.band_pass } else { Analog::WIRE };
    let band_pass = band_pass.retuned(1.0 + part.error("F0 ADJ", TUNING_ERROR));
    let delay_turns = raster.subcarrier_hz() * 1e-9 * settings.pin(&board::DELAY_TIME);
    SeparatorSpec {
        luma: luma(figures, settings),
        band_pass: band_pass.level_at(raster.subcarrier_hz()).delayed(COLOUR_AMPLIFIERS_S),
        low_pass_hz: colour_low_pass_hz(settings),
        gate_s: gate_s(BURST_GATE_S, 0.0),
        subcarrier: SubcarrierSpec {
            system: system(settings),
            crystal_hz: raster.subcarrier_hz(),
            crystal_error_hz: settings.pin(&board::CRYSTAL),
            delay_line: Complex64::from_polar(
                settings.pin(&board::DELAY_GAIN) / 100.0,
                -TAU * delay_turns,
            ),
            hue_degrees: settings.along(&HUE, HUE_DEGREES) + part.error("HUE", HUE_ERROR_DEGREES),
            loops: LoopSpec {
                burst_volts: raster.sync_volts / 2.0,
                acc_max_db: 19.0, // Derived: ACC2 is -1 dB at an input of -20 dB
                acc_hears_noise: false,
                vxo_range_hz: [VXO_RANGE_HZ; 2],
                killer_db: figures.killer_db + part.error("ACK", 4.0),
            },
        },
    }
}

/// The gain of COLOR: `GEXCMN` and `GEXCMX` for colour differences, or else `GCOLMN` and `GCOLMX`.
pub fn saturation(settings: &Settings) -> f64 {
    let least_db = if input(settings) == Signal::Ycbcr { -20.0 } else { -25.0 };
    let curve = [(0.0, from_db(least_db)), (128.0, 1.0), (255.0, from_db(6.0))];
    settings.specimen().gain("COLOR", COLOUR_ERROR_DB)
        * interpolate(&curve, settings.get(&COLOR).into())
}

/// COLOR, the balance, and the axes or the G-Y matrix.
fn colour_matrix(system: &System, settings: &Settings) -> ColourMatrix {
    let part = settings.specimen();
    if input(settings) == Signal::Ycbcr {
        let gain = saturation(settings);
        let balance = from_db(settings.along(&HUE, BALANCE_DB)) * part.gain("VEXCBL", 0.75);
        // The two pins have equal gain (VEXCBL), so the board weighs Pb and Pr into B-Y and R-Y.
        let [blue, red] = DIFFERENCE_SPANS.map(|span| gain * f64::from(span));
        ColourMatrix::from_green_shares(
            system.green_from_blue + part.error("VEXGB", 0.03),
            system.green_from_red + part.error("VEXGR", 0.05),
        )
        .scaled([blue / balance, red * balance])
    } else {
        // At mid COLOR, B-Y is as much under its standard size as R-Y is over.
        let gain = saturation(settings) / (UV_WEIGHTS[0] * UV_WEIGHTS[1] * system.red.gain).sqrt();
        let red = system.red.of(part, ("VRB", 0.1), ("θRB", 10.0));
        ColourMatrix::from_axes(red, system.green.of(part, ("VGB", 0.07), ("θGB", 12.0)))
            .scaled([gain; 2])
    }
}

struct Decoder {
    systems: &'static [System; 2],
    kernels: Kernels,
    format: Format,
    separator: Separator,
    difference_filter: Designed<Analog, Causal>,
    /// How late luma and the colour differences are.
    delays_s: [f64; 2],
    input: InputStage,
    scratch: Row,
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
        separator: Separator::new(kernels, separator(figures, settings), rate),
        difference_filter: Designed::default(),
        delays_s: [0.0; 2],
        input: InputStage::default(),
        scratch: Row::default(),
        clamps: Default::default(),
        matrix: colour_matrix(figures, settings),
        rows,
    };
    Box::new(LineStage::new(splitter, decoder, settings))
}

impl LineWork for Decoder {
    fn retune(&mut self, settings: &Settings, _: &mut LineSplitter) {
        let figures = figures(self.systems, settings);
        self.separator.configure(separator(figures, settings));
        self.matrix = colour_matrix(figures, settings);
        let path = difference_path(settings);
        self.difference_filter.update(path, |path| Causal::new(path, self.format.rate.into()));
        self.delays_s = [luma_delay_s(settings), path.group_delay_s(0.0)];
        self.input.retune(settings, WHITE.0, WHITE.1);
    }

    fn note(&self, splitter: &LineSplitter, line: &Line, log: &mut Log) {
        let (signal, pins) =
            (self.format.signal, [0, 1, 2].map(|it| (it, self.clamps[it].level())));
        let chroma_plane = (signal != Signal::Ycbcr).then(|| signal.planes() - 1);
        self.input.note(splitter, line, &pins[..if chroma_plane.is_some() { 1 } else { 3 }], log);
        self.separator.note(splitter, line, chroma_plane, log);
    }

    /// A pin that the stream has no plane for is left open, whatever INPUT selects.
    fn work(&mut self, settings: &Settings, splitter: &LineSplitter, line: &Line) -> &[Row] {
        let (kernels, filter) = (self.kernels, &self.difference_filter);
        let clamp = |clamp: &mut Clamp, (from_s, to_s), row: &[f32]| {
            line.gate(from_s, to_s).into_iter().for_each(|gate| clamp.key(&row[gate]));
            clamp.level()
        };
        let [y, u, v] = self.rows.each_mut().map(|row| &mut row[..line.padded_len()]);

        let (mut levels, signal) = ([0.0; 3], self.format.signal);
        let gains = if input(settings) == Signal::Ycbcr {
            self.separator.luma(splitter, line, y);
            let gate = if settings.is_set(&CLAMP_POSITION) { SYNC_GATE_S } else { PEDESTAL_GATE_S };
            let gate = gate_s(gate, self.delays_s[1]);
            for (plane, row) in
                [(1, &mut *u), (2, &mut *v)].into_iter().filter(|_| signal == Signal::Ycbcr)
            {
                filter.apply(
                    kernels,
                    splitter.past(line, plane, filter.history()),
                    0.0,
                    &mut self.scratch,
                    row,
                );
                levels[plane] = clamp(&mut self.clamps[plane], gate, row);
            }
            [f64::from(signal == Signal::Ycbcr); 2]
        } else {
            let chroma_plane = (signal != Signal::Ycbcr).then(|| signal.planes() - 1);
            self.separator.process(splitter, line, chroma_plane, [y, u, v])
        };
        levels[0] = clamp(&mut self.clamps[0], gate_s(PEDESTAL_GATE_S, self.delays_s[0]), y);
        self.input.apply(kernels, line, levels[0], y);

        let matrix = self.matrix.scaled(gains).with_luma(levels, BOARD_GAIN);
        kernels.matrix(&matrix, [y, u, v]);
        &self.rows
    }
}
