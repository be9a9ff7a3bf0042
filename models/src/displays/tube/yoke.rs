//! The yoke and the board that drives it: where on the face each scan line lands.
//!
//! The face is measured in pixels from its middle. Every sensitivity here is assumed, but for
//! that of the width.

use std::f32::consts::PI;

use super::mask::visibility;
use super::tuning::Beam;
use super::{Profile, Scan};
use crate::panel_video::{Sweep, TubeTiming};

/// V_DRV from the middle to the edge of a 4:3 picture: the CXA2150AQ's ±0.8 V covers a sweep of
/// which the picture is this share.
const V_DRV_VOLTS: f32 = 0.8;
const PICTURE_OF_SWEEP: f32 = 0.967;
/// Half of the picture, as a share of a line.
const HALF_PICTURE: f32 = 0.41;
/// Derived: the CXA2150AQ's 1.2 V on EW_DRV take a quarter off the width.
const WIDTH_PER_VOLT: f32 = 0.25 / 1.2;
/// What a volt on each spare waveform does, as a share of half the width.
const SPARE_PER_VOLT: f32 = 0.03;
/// No line is thinner than this many pixels, which keeps a collapsed raster's light finite.
const THINNEST: f32 = 0.05;
/// The width of a pixel's own blur, in pixels.
const PIXEL_BLUR: f32 = 1.8;
/// The most that half of the lines' first harmonic can be, with the second one to fill its troughs.
const DEEPEST: f32 = 0.62;
/// Lines closer than this many pixels are never clipped, since what that adds would beat with the pixels.
const CLIPS_FROM: f32 = 7.0;
/// The lines' two harmonics fade as waves of these multiples would. The second is faint, and so goes a little early.
const HARMONICS: [f32; 2] = [1.0, 2.5];
/// The slope in the middle of a line's blurred edge, against that of a straight ramp.
const STEEPEST: f32 = 1.5;

assumed! {
    # "Tube's supplies"
    const NARROWEST: f32 = 0.012;
        "Width of a raster that has lost its supply" ["% of its usual one"];
}

/// One scan line on the face.
#[derive(Clone, Copy, Debug, Default)]
pub struct Trace {
    /// How far down its middle is.
    pub y: f32,
    /// The top and the bottom of the strip that it lights. Neighbouring strips meet, so that
    /// an even picture is evenly lit at any size.
    pub edges: [f32; 2],
    /// Its light, for each unit of beam current.
    pub density: f32,
    /// A part of that which is applied only once it is blurred, so that a thin line's light fits 16 bits.
    pub reserve: f32,
    /// How far it lies above `y` at the right edge, by its slope and by its bow.
    pub tilt: f32,
    pub bow: f32,
    /// From the face's half-width to the picture's, and where the line's middle is.
    scale: f32,
    shift: f32,
    linearity: f32,
    flyback: f32,
    /// The depths of its first harmonic, and how much of each harmonic the pixels can show.
    pub depths: [f32; 2],
    pub visible: [f32; 2],
    /// The most light that its middle may have. A brighter line grows wider instead.
    pub ceiling: f32,
}

impl Trace {
    /// The distance to the next line.
    pub fn pitch(&self) -> f32 {
        self.edges[1] - self.edges[0]
    }

    /// A line of this one's width and of plain density, with the timing of a row of the retrace.
    pub fn of_retrace(&self, row: &Self) -> Self {
        Self { flyback: row.flyback, density: 1.0, reserve: 1.0, ..*self }
    }

    /// The highest and the lowest place that it lights.
    pub fn reach(&self, blur: f32) -> [f32; 2] {
        [self.edges[0] - blur / 2.0, self.edges[1] + blur / 2.0]
    }
}

/// Places scan lines on a face of some size.
pub struct Yoke {
    profile: Profile,
    half_width: f32,
    height: f32,
}

impl Yoke {
    pub fn new(profile: &Profile, width: usize, height: usize) -> Self {
        Self { profile: profile.clone(), half_width: width as f32 / 2.0, height: height as f32 }
    }

    /// How far a line's edges are blurred.
    pub fn blur(&self) -> f32 {
        (3.3 * self.profile.spot[1] * self.height).max(PIXEL_BLUR)
    }

    /// Whether any of a line's light can fall on the glass.
    pub fn is_near(&self, trace: &Trace) -> bool {
        let [top, bottom] = trace.reach(self.blur());
        let lowest = [0, 2].map(|gun| self.misconvergence(gun)[1].abs());
        let edge = self.height / 2.0 * (1.0 + self.profile.curvature[1])
            + trace.tilt.abs()
            + trace.bow.abs()
            + lowest[0].max(lowest[1]);
        top < edge && bottom > -edge
    }

    /// How far down the middle of a row of pixels is, and how much the glass's curve adds at its ends.
    pub fn row(&self, row: usize) -> [f32; 2] {
        let y = row as f32 + 0.5 - self.height / 2.0;
        [y, y * self.profile.curvature[1]]
    }

    /// The spot's two sizes along a line, with the pixel's own, in columns.
    pub fn spot_columns(&self, line_columns: f32) -> [f32; 2] {
        let columns_per_pixel = line_columns * HALF_PICTURE / self.half_width;
        self.profile.spot.map(|spot| (spot * self.height).hypot(0.4) * columns_per_pixel)
    }

    /// How many columns a volt of velocity modulation moves the beam.
    pub fn vm_columns(&self, line_columns: f32) -> f32 {
        self.profile.vm_shift * 2.0 * HALF_PICTURE * line_columns
    }

    /// How far a gun lands from the green one: rightwards and downwards, in pixels.
    pub fn misconvergence(&self, gun: usize) -> [f32; 2] {
        let [red, blue] = self.profile.convergence;
        [red, [0.0; 2], blue][gun].map(|share| 2.0 * self.half_width * share)
    }

    fn trace(&self, sweep: &Sweep, beam: Beam) -> Trace {
        let (tube, rest) = (&self.profile, Sweep::CENTRED);
        // A sagging high voltage makes the beam softer, and so the raster larger.
        let size = (1.0 + tube.overscan) * (1.0 + tube.breathing * sweep.eht_load.clamp(0.0, 4.0));
        let current = ((rest.v_drv - sweep.v_drv) / V_DRV_VOLTS).clamp(-2.0, 2.0) * beam.size[1];
        let down = current * (1.0 + tube.flatness * current * current);
        let stretch = (1.0 - tube.pincushion * down * down).max(0.3);
        let spare = |volts: f32, rest: f32| SPARE_PER_VOLT * (volts - rest).clamp(-3.0, 3.0);
        let (y, tilt) = (0.75 * size * down / PICTURE_OF_SWEEP, spare(sweep.vsaw0, rest.vsaw0));
        let width = 1.0 + WIDTH_PER_VOLT * (sweep.ew_drv - rest.ew_drv) * beam.size[1].powi(2);
        Trace {
            y: y * self.half_width,
            tilt: tilt * self.half_width,
            bow: spare(sweep.vsaw1, rest.vsaw1) * self.half_width,
            scale: (size * width / stretch).clamp(0.05, 8.0) * beam.size[0].max(NARROWEST),
            shift: spare(sweep.hc_para, rest.hc_para) + tilt * y,
            linearity: 2.0 * spare(sweep.mp_para, rest.mp_para),
            flyback: sweep.flyback,
            ..Trace::default()
        }
    }

    /// Places every line of a field.
    pub fn place(&self, sweeps: &[Sweep], beam: Beam, traces: &mut Vec<Trace>) {
        traces.clear();
        // A picture that just fills the glass has a density of one.
        let swept =
            sweeps.len() as f32 * (1.0 - TubeTiming::RETRACE_SHARE as f32) * PICTURE_OF_SWEEP;
        let area = self.height * (1.0 + self.profile.overscan).powi(2) / swept;
        let lowered = beam.lowered * beam.size[1] * area / (1.0 + self.profile.overscan);
        let traced = sweeps.iter().map(|sweep| self.trace(sweep, beam));
        traces.extend(traced.map(|trace| Trace { y: trace.y + lowered, ..trace }));
        for index in 0..traces.len() {
            let gap = |other: Option<&Trace>| other.map(|other| (other.y - traces[index].y).abs());
            let (above, below) =
                (gap(traces.get(index.wrapping_sub(1))), gap(traces.get(index + 1)));
            // Where the sawtooth jumps or stops, a line does not spread to fill the gap.
            let half = |near: Option<f32>, far: Option<f32>| {
                (near.or(far).unwrap_or(0.0).min(1.5 * far.unwrap_or(f32::MAX / 2.0)).max(THINNEST))
                    / 2.0
            };
            let (trace, halves) = (&mut traces[index], [half(above, below), half(below, above)]);
            trace.edges = [trace.y - halves[0], trace.y + halves[1]];
            let pitch = trace.pitch();
            trace.density = beam.current * area / (pitch * trace.scale);
            trace.reserve = (self.blur() / (STEEPEST * pitch)).max(1.0);
            trace.visible = HARMONICS.map(|harmonic| visibility((harmonic / pitch).into()) as f32);
            // Deeper lines would be darker than black between, without their finer harmonics.
            let [first, second] = trace.visible;
            let deepest = ((0.5 + (DEEPEST - 0.5) * second * second) / first).min(DEEPEST);
            trace.depths = self.profile.spot.map(|spot| {
                let spread = PI * beam.thickness * spot * self.height / pitch;
                beam.depth * (-2.0 * spread.powi(2)).exp().min(deepest)
            });
            trace.ceiling = if beam.is_hdr { 2.0 } else { (pitch / CLIPS_FROM).clamp(1.0, 2.0) };
        }
    }

    /// The columns that a line shows, outside its flyback.
    pub fn lit_columns(&self, trace: &Trace, scan: Scan) -> [usize; 2] {
        let (half, line) =
            (TubeTiming::FLYBACK_SHARE as f32 / 2.0, scan.timing.line_columns as f32);
        [half, 1.0 - half].map(|share| ((trace.flyback + share * line) as usize).min(scan.columns))
    }

    /// The column that a gun shows at each pixel of a line, as a cubic in the pixel's number.
    pub fn columns(&self, trace: &Trace, gun: usize, line_columns: f32) -> [f32; 4] {
        let bulge =
            1.0 + self.profile.curvature[0] * (2.0 * trace.y / self.height).powi(2).min(2.0);
        let gain =
            bulge / (1.0 + 2.0 * self.profile.edge_convergence * (1.0 - gun as f32)) / trace.scale;
        let first = gain * ((0.5 - self.misconvergence(gun)[0]) / self.half_width - 1.0)
            - trace.shift / trace.scale;
        let (step, bend, span) =
            (gain / self.half_width, trace.linearity, HALF_PICTURE * line_columns);
        [
            trace.flyback + line_columns / 2.0 + span * (first + bend * (first - first.powi(3))),
            span * step * (1.0 + bend * (1.0 - 3.0 * first * first)),
            span * -3.0 * bend * first * step * step,
            span * -bend * step.powi(3),
        ]
    }
}
