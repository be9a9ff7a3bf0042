//! The video and chroma blocks, up to the matrix, and the sync separator.

use std::ops::Range;

use super::registers::*;
use crate::blocks::{
    Axis, BlackStretch, Clamp, ColourMatrix, ColourSystem, InputStage, Line, LineSplitter,
    LineStage, LineWork, LoopSpec, Separator, SeparatorSpec, SubcarrierSpec, SyncRoute, SyncSource,
    SyncSpec, chroma_trap,
};
use crate::circuit::{Circuit, Log, Node};
use crate::dsp::{Analog, Kernels, Row, Transfer, interpolate};
use crate::registers::{Settings, board};
use crate::signal::{Format, Signal, Standard};

/// 100 IRE: at the decoder's input, between the stages, and at the outputs (`VYO`).
const INPUT_VOLTS: f64 = 1.0 / 1.4;
pub const WHITE_VOLTS: f64 = 0.35;
pub const OUTPUT_VOLTS: f64 = 2.4;

const SUBCARRIER_HZ: f64 = 3_579_545.0;
/// `S/NY`: its least and its typical value. Only a specimen has this noise.
const NOISE_DB: [f64; 2] = [53.0, 59.0];
/// Where the Y input overloads, above black. Derived from `VImax`, less the sync of 0.2 V.
const OVERLOAD_VOLTS: f32 = ((1.1 - 0.2) / BOARD_GAIN) as f32;
/// The range of sharpness, where it acts most.
const SHARPNESS_DB: &[(f64, f64)] = &[(0.0, 0.0), (127.0, 10.5)];
/// `TDL`, and that less `ΔTDL`. Chroma is as late as its filters make it.
const DELAYS_S: [f64; 2] = [460e-9, 220e-9];

/// `VBS1` to `VBS3`.
const BLACK_START_IRE: &[(f64, f64)] = &[(2.5, 45.0), (4.5, 32.0), (6.5, 20.0)];
/// The stretch under that point, for the volts on pin 8. Derived from `VBL2` and `VBL3`.
pub const STRETCH: &[(f64, f64)] = &[(3.0, 1.95), (9.0, 1.0)];

/// With the band-pass off, only the board's coupling keeps luma out of the chroma pin.
pub const COUPLING: Analog = Analog::WIRE.band_pass(SUBCARRIER_HZ, COUPLING_Q);
/// A tuned circuit, and a high-pass with a zero at 1.77 MHz. Derived: against the coupling, they
/// pass through `fBPF1` to `fBPF3`.
const BAND_PASS: Analog =
    Analog::WIRE.band_pass(4.207e6, 2.59).then(2.898e6, 0.884, [0.3736, 0.0, 1.0]);
const LOOPS: LoopSpec = LoopSpec {
    burst_volts: 0.15 / 2.0 / BOARD_GAIN,
    acc_max_db: 32.0,
    acc_hears_noise: true,
    vxo_range_hz: [1000.0, 700.0], // fCPL, fCPH
    killer_db: -39.0,              // VKILL
};
/// The peak of B-Y on colour bars: `VCOmin`, half of `VCO`, and `VCOmax`.
const COLOR_VOLTS: &[(f64, f64)] = &[(0.0, 0.0), (65.0, 0.95), (127.0, 3.2)];
/// The U of 75 % blue, against the burst. Derived from SMPTE 170M.
const BAR_OVER_BURST: f64 = 1.512;
/// `Δθ2` and `Δθ1`.
const TINT_DEGREES: &[(f64, f64)] = &[(0.0, -45.0), (65.0, 0.0), (127.0, 45.0)];
const RED: Axis = Axis { gain: 0.96, degrees: 104.0 }; // R/B, ∠R
const GREEN: Axis = Axis { gain: 0.34, degrees: 236.0 }; // G/B, ∠G

assumed! {
    # "Decoder"
    pub const BOARD_GAIN: f64 = 0.7;
        "Gain of the video switch and the board" "It brings a standard 1 V signal to the 0.7 V of the datasheet's tests.";
    pub const SYNC: SyncSpec = SyncSpec { slice_volts: 0.14, lead_delay_s: 0.0, trail_delay_s: 0.0, min_width_s: 1.4e-6 };
        "Slicing level above the sync tips" (SYNC.slice_volts) ["V"] "It is half way up standard sync.";
        "Narrowest pulse that counts as sync" (SYNC.min_width_s) ["µs"] "It is narrower than an equalising pulse.";
    const IN_STEP_S: f64 = 2.8e-6;
        "How near to its time a sync pulse must come to open the gates" ["µs"] "It is wider than `fHP`.";
    const BURST_GATE_S: (f64, f64) = (6.2e-6, 7.1e-6);
        "Burst gate, after sync" ("{} to {}") ["µs"] "It lies within a standard burst.";
    const PEDESTAL_GATE_S: (f64, f64) = (5.6e-6, 8.6e-6);
        "Clamp pulse, after sync" ("{} to {}") ["µs"] "It lies within a standard back porch.";
    const CLAMP_CHARGE: f32 = 0.04;
        "Share of its error that the clamp takes up in one pulse" ["%"];
    const TRAP_DB: f64 = -35.0;
        "Depth of the board's chroma trap, between the switch and the Y input" ["dB"];
    const LUMA_HZ: [f64; 3] = [6.2e6, 7.5e6, 8.5e6];
        "A specimen's luma bandwidth" ("at least {}, typically {}, at most {}") ["MHz"] "The first two are `fYC`. Only the last is assumed.";
    const PEAKING_HZ: f64 = 2.8e6;
        "Frequency at which sharpness acts most" ["MHz"];
    const DETECTED_S: (f64, f64) = (14e-6, 60e-6);
        "Part of a line that the black detector sees, after sync" ("{} to {}") ["µs"] "It lies within the picture.";
    const DETECTED_LINES: Range<u32> = 24..255;
        "Part of a field that the black detector sees, after vertical sync" ("{} to {}") ["lines"] "It lies within the picture.";
    const COUPLING_Q: f64 = 0.5;
        "Q of the board's coupling to the chroma pin";
    const COLOUR_LOW_PASS_HZ: f64 = 0.85e6;
        "Bandwidth of the colour demodulators" ["MHz"];
    const SUB_COLOR: &[(f64, f64)] = &[(0.0, 0.0), (4.0, 1.5), (9.0, 2.0)];
        "Colour's gain in Sub Color mode, by the voltage on pin 8" ("{V}: {}") "`ΔVsubc` gives the middle point. Only the others are assumed.";
    + "Greatest gain of the automatic colour control (ACC)" (LOOPS.acc_max_db) ["dB"];
    + "What ACC measures" ("The peak in the burst gate, noise included");
    + "Sharpness circuit" ("A delay-line aperture corrector");
}

fn line_s() -> f64 {
    Standard::Ntsc.raster().line_hz().recip()
}

/// What the board has ahead of the Y input.
pub fn trap(settings: &Settings, signal: Signal) -> Analog {
    if signal == Signal::Yc { Analog::WIRE } else { chroma_trap(settings, SUBCARRIER_HZ, TRAP_DB) }
}

fn separator(settings: &Settings, signal: Signal) -> SeparatorSpec {
    let (sharpness, part) = (settings.gain(&SHARPNESS, SHARPNESS_DB), settings.specimen());
    let inside =
        |path: Analog| path.low_pass(part.within("fYC", LUMA_HZ)).aperture(PEAKING_HZ, sharpness);
    let rest_s =
        inside(Analog::WIRE).remainder_s(DELAYS_S[usize::from(settings.get(&DELAY_LINE_SW))], 0.0);
    SeparatorSpec {
        luma: inside(trap(settings, signal))
            .delayed(rest_s + part.error("TDL", 40e-9).max(-rest_s)),
        band_pass: if settings.is_set(&BPF_SW) { COUPLING } else { BAND_PASS }
            .level_at(SUBCARRIER_HZ),
        low_pass_hz: COLOUR_LOW_PASS_HZ,
        gate_s: BURST_GATE_S,
        subcarrier: SubcarrierSpec {
            system: ColourSystem::Ntsc,
            crystal_hz: Standard::Ntsc.raster().subcarrier_hz(),
            crystal_error_hz: settings.pin(&board::CRYSTAL) + part.error("fco", 250.0),
            delay_line: 1.0.into(),
            // The 13 steps of Δθc.
            hue_degrees: settings.along(&TINT, TINT_DEGREES) + part.error("Δθc", 9.0),
            loops: LoopSpec { killer_db: LOOPS.killer_db + part.error("VKILL", 4.0), ..LOOPS },
        },
    }
}

struct Decoder {
    kernels: Kernels,
    format: Format,
    separator: Separator,
    clamp: Clamp,
    input: InputStage,
    stretch: BlackStretch,
    matrix: ColourMatrix,
    /// Where the last two lines that had a pulse began.
    last_pulses: [i64; 2],
    plain: Row,
    /// Y, U and V, until the matrix.
    rows: [Row; 3],
}

pub fn build(kernels: Kernels, format: Format, settings: &Settings) -> Box<dyn Circuit> {
    let route = SyncRoute { horizontal: SyncSource::NoisyVideo(0), ..SyncRoute::video(0) };
    let (splitter, rate) = (LineSplitter::new(kernels, SYNC, route, format), format.rate.into());
    let decoder = Decoder {
        kernels,
        format,
        separator: Separator::new(kernels, separator(settings, format.signal), rate),
        clamp: Clamp::default(),
        input: InputStage::default(),
        stretch: BlackStretch::default(),
        matrix: ColourMatrix::default(),
        last_pulses: [0; 2],
        plain: Row::new(splitter.capacity()),
        rows: [splitter.capacity(); 3].map(Row::new),
    };
    Box::new(LineStage::new(splitter, decoder, settings))
}

impl Decoder {
    /// The line, without its pulse if that is not a whole number of lines after a recent one.
    fn gated(&mut self, mut line: Line) -> Line {
        if line.pulse.is_some() {
            let in_step = self.last_pulses.iter().any(|last| {
                let lines = (line.start - last) as f64 / line.samples(line_s());
                (lines - lines.round()).abs() * line_s() < IN_STEP_S
            });
            self.last_pulses = [line.start, self.last_pulses[0]];
            line.pulse = line.pulse.filter(|_| in_step);
        }
        line
    }
}

impl LineWork for Decoder {
    fn retune(&mut self, settings: &Settings, splitter: &mut LineSplitter) {
        self.separator.configure(separator(settings, self.format.signal));

        let pin_volts = Some(settings.pin(&PIN_BLACK_DET)).filter(|&volts| volts >= 0.0);
        let sub_color = settings.is_set(&SUB_COLOR_SW);
        let start_ire = interpolate(BLACK_START_IRE, settings.pin(&PIN_BLACK_START));
        self.stretch.knee_volts = if sub_color { 0.0 } else { start_ire / 100.0 * INPUT_VOLTS };
        self.stretch.most = STRETCH[0].1;
        self.stretch.held =
            pin_volts.filter(|_| !sub_color).map(|volts| interpolate(STRETCH, volts));

        let saturation = settings.along(&COLOR, COLOR_VOLTS) / OUTPUT_VOLTS * INPUT_VOLTS
            / (BAR_OVER_BURST * LOOPS.burst_volts)
            * pin_volts.filter(|_| sub_color).map_or(1.0, |volts| interpolate(SUB_COLOR, volts));
        let part = settings.specimen();
        let (red, green) = (
            RED.of(part, ("R/B", 0.19), ("∠R", 12.0)),
            GREEN.of(part, ("G/B", 0.07), ("∠G", 12.0)),
        );
        // With the errors of the RGB block, this stays within VCOmax.
        self.matrix =
            ColourMatrix::from_axes(red, green).scaled([saturation * part.gain("VCO", 0.6); 2]);
        self.input.retune(settings, INPUT_VOLTS, NOISE_DB);
        splitter.set_line_s(line_s());
    }

    fn note(&self, splitter: &LineSplitter, line: &Line, log: &mut Log) {
        self.input.note(splitter, line, &[(0, self.clamp.level())], log);
        self.separator.note(splitter, line, None, log);
        if log.node == Node::Stretch {
            log.write(line.start, std::iter::repeat_n(self.stretch.gain() as f32, line.len));
        }
    }

    fn work(&mut self, _: &Settings, splitter: &LineSplitter, line: &Line) -> &[Row] {
        let (kernels, line) = (self.kernels, &self.gated(*line));
        let plain = &mut self.plain[..line.padded_len()];
        let [y, u, v] = self.rows.each_mut().map(|row| &mut row[..line.padded_len()]);
        let chroma_plane = Some(self.format.signal.planes() - 1);
        let gains = self.separator.process(splitter, line, chroma_plane, [plain, u, v]);

        if let Some(gate) = line.gate(PEDESTAL_GATE_S.0, PEDESTAL_GATE_S.1) {
            self.clamp.key_by(CLAMP_CHARGE, &plain[gate]);
        }
        let black = self.clamp.level();
        if let Some(picture) =
            line.gate(DETECTED_S.0, DETECTED_S.1).filter(|_| DETECTED_LINES.contains(&line.count))
        {
            self.stretch.detect(kernels, &plain[picture], black, line_s());
        }
        let curve = self.stretch.curve(black);
        kernels.transfer(
            plain,
            &Transfer { limits: [curve.limits[0], OVERLOAD_VOLTS], ..curve },
            y,
        );
        self.input.apply(kernels, line, 0.0, y);
        let matrix =
            self.matrix.scaled(gains).with_luma([0.0; 3], (WHITE_VOLTS / INPUT_VOLTS) as f32);
        kernels.matrix(&matrix, [y, u, v]);
        &self.rows
    }
}
