//! The Y and colour-difference blocks, up to the matrix, and the board's sync separator.

use std::ops::Range;

use super::luma::{LumaFilters, YF_OFF_VOLTS};
use super::registers::*;
use super::{bands, scan};
use crate::blocks::{
    Axis, BlackStretch, Clamp, ColourMatrix, EdgeSteepener, InputStage, Line, LineSplitter,
    LineStage, LineWork, SyncRoute, SyncSpec,
};
use crate::circuit::{Circuit, Log};
use crate::dsp::{Kernels, Matrix, Row};
use crate::panel_video::TubeTiming;
use crate::registers::{Field, Settings};
use crate::signal::{DIFFERENCE_SPANS, Format, SyncWires, UV_WEIGHTS};

/// 100 IRE at the inputs.
const INPUT_VOLTS: f64 = 0.7;
/// 100 IRE between the stages.
pub const WHITE_VOLTS: f64 = 0.35;

/// The description's range, about the turn that `θB` shows at the centre.
const HUE_DEGREES: &[(f64, f64)] = &[(0.0, 4.7 - 33.0), (31.0, 4.7), (63.0, 4.7 + 33.0)];
const COLOR_DB: &[(f64, f64)] = &[(0.0, f64::NEG_INFINITY), (31.0, 0.0), (63.0, 4.8)];
const Y_OFFSET_VOLTS: &[(f64, f64)] = &[(0.0, -0.032), (7.0, 0.0), (15.0, 0.037)];
const CB_OFFSET_VOLTS: &[(f64, f64)] = &[(0.0, -0.062), (31.0, 0.0), (63.0, 0.064)];
const CR_OFFSET_VOLTS: &[(f64, f64)] = &[(0.0, -0.062), (31.0, 0.0), (63.0, 0.066)];
const KNEE_IRE: [f64; 4] = [0.0, 25.0, 30.0, 35.0];
const DC_TRANSMISSION: [f64; 4] = [1.03, 1.0, 0.9, 0.8];

assumed! {
    # "Decoder"
    pub const SYNC: SyncSpec = SyncSpec { slice_volts: 0.14, lead_delay_s: 0.0, trail_delay_s: 0.0, min_width_s: 0.25e-6 };
        "Slicing level of the board's sync separator, above the tips" (SYNC.slice_volts) ["V"] "The chip has no separator. The board's slices half way up sync, with no delay.";
        "Narrowest pulse that counts as sync" (SYNC.min_width_s) ["µs"];
    const DELAY_S: f64 = 13.0 / 13.5e6;
        "Delay of every output, sync too" ["µs"] "Delay lines are taken to bring all paths level with the slowest, which is that through both sharpness circuits and LTI in the lowest band.";
    const AXES: [[Axis; 2]; 4] = [
        [Axis { gain: 0.56, degrees: 90.0 }, Axis { gain: 0.34, degrees: 236.0 }],
        [Axis { gain: 0.56, degrees: 90.0 }, Axis { gain: 0.34, degrees: 227.0 }],
        [Axis { gain: 0.78, degrees: 102.0 }, Axis { gain: 0.30, degrees: 236.0 }],
        [Axis { gain: 0.78, degrees: 95.0 }, Axis { gain: 0.32, degrees: 238.0 }],
    ];
        "Colour axes for a projector, as gain and angle against B-Y" (AXES[0], "R-Y: {} at {°}, G-Y: {} at {°}") "The scanned datasheet lacks its charts of COL_AXIS.";
        "Colour axes for PAL" (AXES[1], "R-Y: {} at {°}, G-Y: {} at {°}") "They are the CXA2060BS's.";
        "Colour axes for the US" (AXES[2], "R-Y: {} at {°}, G-Y: {} at {°}") "They are the CXA2060BS's.";
        "Colour axes for Japan" (AXES[3], "R-Y: {} at {°}, G-Y: {} at {°}") "They lie between the CXA2060BS's and the CXA2025AS's.";
    const COLOUR_ERROR_DB: f64 = 1.0;
        "Largest error in a specimen's saturation" ["dB"];
    const NOISE_DB: [f64; 2] = [59.0, 65.0];
        "A specimen's signal-to-noise ratio" ("at least {}, typically {}") ["dB"];
    const MAX_STRETCH: f64 = 1.5;
        "Greatest gain of black stretch, under its knee";
    const DETECTED_SHARE: [f64; 2] = [0.22, 0.94];
        "Part of a line that the black and mean detectors see" ("{} to {}") ["%"] "It is picture in every standard.";
    const DETECTED_LINES: [f64; 2] = [0.09, 0.97];
        "Part of a field that the black and mean detectors see" ("{} to {}") ["%"] "It is picture in every standard.";
    + "Where Y_OFFSET's range is stated" ("At the outputs") "CB_OFFSET and CR_OFFSET are stated there.";
    + "Weaker settings of LTI and CTI" ("One third and two thirds of the strongest") "Only the strongest is known, which halves an edge.";
    + "Raster with both ageing bits set" ("White");
}

/// LTI or CTI. Its strongest setting halves an edge.
fn steepener(
    settings: &Settings,
    centre: bands::Centre,
    [level, mode]: [Field; 2],
    rate: f64,
) -> EdgeSteepener {
    EdgeSteepener {
        delay: (0.5 * rate / centre.hz(settings)) as f32,
        gain: f32::from(settings.get(&level)) / 3.0,
        sides: [2, 1].map(|other_side_only| settings.get(&mode) != other_side_only),
    }
}

/// From Cb and Cr at the pins to what each colour adds to luma, at one COLOR and HUE.
fn colour_matrix(settings: &Settings, gain: f64, degrees: f64) -> ColourMatrix {
    let [red, green] = AXES[usize::from(settings.get(&COL_AXIS))];
    let [u, v] = [0, 1].map(|part| f64::from(DIFFERENCE_SPANS[part]) * UV_WEIGHTS[part]);
    ColourMatrix::from_axes(red, green)
        .turned(degrees)
        .scaled([u, v].map(|weight| gain * weight / UV_WEIGHTS[0]))
}

/// The input that would move the outputs as each of the three offsets does.
fn offsets(settings: &Settings) -> [f32; 3] {
    let to_input = INPUT_VOLTS / TubeTiming::WHITE_VOLTS;
    // The figures hold for Japan's axes, at the centre of COLOR and HUE.
    let red_gain = AXES[3][0].gain * f64::from(DIFFERENCE_SPANS[1]) * UV_WEIGHTS[1] / UV_WEIGHTS[0];
    [
        settings.along(&Y_OFFSET, Y_OFFSET_VOLTS),
        settings.along(&CB_OFFSET, CB_OFFSET_VOLTS)
            / f64::from(DIFFERENCE_SPANS[0])
            / own_gain(settings),
        settings.along(&CR_OFFSET, CR_OFFSET_VOLTS) / red_gain / own_gain(settings),
    ]
    .map(|volts| (volts * to_input) as f32)
}

/// The colour's gain, against that of the typical part.
fn own_gain(settings: &Settings) -> f64 {
    settings.specimen().gain("COLOR", COLOUR_ERROR_DB)
}

#[derive(Default)]
struct Tuning {
    line_s: f64,
    clamp: [f64; 2],
    luma: LumaFilters,
    lti: EdgeSteepener,
    cti: EdgeSteepener,
    detects: bool,
    /// The lines after vertical sync that the detectors see.
    picture_lines: Range<u32>,
    offsets: [f32; 3],
    colour: ColourMatrix,
    /// The level of the whole raster, in an ageing mode.
    aging: Option<f32>,
}

struct Decoder {
    kernels: Kernels,
    rate: f64,
    tuning: Tuning,
    clamps: [Clamp; 3],
    input: InputStage,
    stretch: BlackStretch,
    scratch: [Row; 2],
    luma: Row,
    /// Red, green, blue and VM_OUT.
    rows: [Row; 4],
}

/// The chip's own pins take HS_IN and VS_IN, as high pulses.
pub fn route(format: Format) -> SyncRoute {
    match format.sync {
        SyncWires::Embedded => SyncRoute::video(0),
        wires => SyncRoute::wires(format, wires == SyncWires::Separate, true),
    }
}

pub fn build(kernels: Kernels, format: Format, settings: &Settings) -> Box<dyn Circuit> {
    let splitter = LineSplitter::new(kernels, SYNC, route(format), format).delayed(DELAY_S);
    let decoder = Decoder {
        kernels,
        rate: format.rate.into(),
        tuning: Tuning::default(),
        clamps: Default::default(),
        input: InputStage::default(),
        stretch: BlackStretch::default(),
        scratch: [splitter.capacity(); 2].map(Row::new),
        luma: Row::new(splitter.capacity()),
        rows: [splitter.capacity(); 4].map(Row::new),
    };
    Box::new(LineStage::new(splitter, decoder, settings))
}

impl Decoder {
    /// The three sharpness circuits, LTI, and the two circuits that move black.
    fn luma(&mut self, splitter: &LineSplitter, line: &Line) {
        let (kernels, tuning, margin) = (self.kernels, &self.tuning, self.tuning.lti.reach());
        let (len, black) = (line.padded_len(), self.clamps[0].level());
        let [sharp, spare] = self.scratch.each_mut().map(|row| &mut row[..len + 2 * margin]);
        let filter = &tuning.luma.sharpness;
        kernels.convolve(splitter.window(line, 0, filter.reach() + margin, 0), &filter.taps, sharp);
        if let Some(filter) = &*tuning.luma.colour_dependent {
            kernels.convolve(
                splitter.window(line, 0, filter.reach() + margin, 0),
                &filter.taps,
                spare,
            );
            let (cr, full_cr) = (splitter.window(line, 2, margin, 0), INPUT_VOLTS as f32 / 2.0);
            kernels.add_gated(spare, cr, self.clamps[2].level(), full_cr.recip(), sharp);
        }
        let steep = tuning.lti.lend(kernels, sharp, &mut spare[..len]);

        let [from, to] = DETECTED_SHARE.map(|share| share * tuning.line_s);
        if let Some(picture) = line
            .gate(from, to)
            .filter(|_| tuning.detects && tuning.picture_lines.contains(&line.count))
        {
            self.stretch.detect(kernels, &steep[picture], black, tuning.line_s);
        }
        kernels.transfer(steep, &self.stretch.curve(black), &mut self.luma[..len]);
        self.input.apply(kernels, line, 0.0, &mut self.luma);
    }

    fn velocity_modulation(&mut self, splitter: &LineSplitter, line: &Line) {
        let [slope, vm] =
            [&mut self.scratch[0], &mut self.rows[3]].map(|row| &mut row[..line.padded_len()]);
        let LumaFilters { slope: filter, vm: Some(curve), .. } = &self.tuning.luma else {
            return self.kernels.fill(0.0, vm);
        };
        self.kernels.convolve(splitter.window(line, 0, filter.reach(), 0), &filter.taps, slope);
        self.kernels.transfer(slope, curve, vm);
    }

    fn matrix(&self) -> Matrix {
        let [y, cb, cr] = self.tuning.offsets;
        let levels = [-y, self.clamps[1].level() - cb, self.clamps[2].level() - cr];
        self.tuning.colour.with_luma(levels, (WHITE_VOLTS / INPUT_VOLTS) as f32)
    }
}

impl LineWork for Decoder {
    fn retune(&mut self, settings: &Settings, splitter: &mut LineSplitter) {
        let line_s = scan::standard(settings).raster().line_hz().recip();
        let coloured = settings.pin(&PIN_YF_OFF) < YF_OFF_VOLTS[1];
        let part = settings.specimen();
        let saturation =
            if coloured { settings.gain(&COLOR, COLOR_DB) * own_gain(settings) } else { 0.0 };
        let hue_degrees = settings.along(&HUE, HUE_DEGREES) + part.error("θB", 3.3);
        let detects = !settings.is_high(&PIN_DPDT_OFF);
        let aging =
            [(AGING_W, 0.8), (AGING_B, 0.0)].into_iter().find(|mode| settings.is_set(&mode.0));
        self.tuning = Tuning {
            line_s,
            clamp: scan::clamp(settings).map(|share| share * line_s),
            luma: std::mem::take(&mut self.tuning.luma),
            lti: steepener(settings, bands::LTI, [LTI_LEV, LTI_MODE], self.rate),
            cti: steepener(settings, bands::CTI, [CTI_LEV, CTI_MODE], self.rate),
            detects,
            picture_lines: {
                let [from, to] =
                    DETECTED_LINES.map(|share| (share * scan::field_lines(settings)) as u32);
                from..to
            },
            offsets: offsets(settings),
            colour: colour_matrix(settings, saturation, hue_degrees),
            aging: aging.map(|mode| (mode.1 * WHITE_VOLTS) as f32),
        };
        self.tuning.luma.retune(settings, self.rate);
        let knee_ire = if detects { KNEE_IRE[usize::from(settings.get(&DPIC_LEV))] } else { 0.0 };
        self.stretch.knee_volts = knee_ire / 100.0 * INPUT_VOLTS;
        self.stretch.most = MAX_STRETCH;
        self.stretch.dc_excess = DC_TRANSMISSION[usize::from(settings.get(&DC_TRAN))] - 1.0;
        self.input.retune(settings, INPUT_VOLTS, NOISE_DB);
        splitter.set_line_s(line_s);
    }

    fn note(&self, splitter: &LineSplitter, line: &Line, log: &mut Log) {
        self.input.note(splitter, line, &[0, 1, 2].map(|it| (it, self.clamps[it].level())), log);
    }

    fn work(&mut self, _: &Settings, splitter: &LineSplitter, line: &Line) -> &[Row] {
        let len = line.padded_len();
        if let Some(gate) =
            line.gate(self.tuning.clamp[0], self.tuning.clamp[1]).filter(|_| !line.vertical_sync)
        {
            for (plane, clamp) in self.clamps.iter_mut().enumerate() {
                clamp.key(&splitter.plane(line, plane)[gate.clone()]);
            }
        }
        if let Some(level) = self.tuning.aging {
            for (row, level) in self.rows.iter_mut().zip([level, level, level, 0.0]) {
                self.kernels.fill(level, &mut row[..len]);
            }
            return &self.rows;
        }
        self.luma(splitter, line);
        self.velocity_modulation(splitter, line);
        let (matrix, cti, [blue_spare, red_spare]) =
            (self.matrix(), self.tuning.cti, &mut self.scratch);
        let [cb, cr] = [(1, blue_spare), (2, red_spare)].map(|(plane, spare)| {
            cti.lend(self.kernels, splitter.window(line, plane, cti.reach(), 0), &mut spare[..len])
        });
        let [red, green, blue, _] = self.rows.each_mut().map(|row| &mut row[..len]);
        self.kernels.matrix_into([&self.luma, cb, cr], &matrix, [red, green, blue]);
        &self.rows
    }
}
