//! The jungle: horizontal AFC and the vertical count-down, with the board's output stages.

use super::driver::{BLANKED_VOLTS, CUTOFF_VOLTS, is_grounded};
use super::registers::*;
use crate::blocks::{
    Blanking, Deflection, FlywheelMode, PllSpec, Retrace, SweptLine, TubeMode, TubeScanner,
};
use crate::circuit::Circuit;
use crate::dsp::Kernels;
use crate::panel_video::{Screen, Sweep, TubeTiming};
use crate::registers::{Meter, Settings};
use crate::signal::{Format, Standard};

/// `fHO` and `fHP`.
const FREE_HZ: f64 = 15_750.0;
const PULL_IN_HZ: f64 = 650.0;
/// The line rate in hold-down, which lowers the high voltage. Assumed.
const HELD_DOWN_HZ: f64 = 16_800.0;
/// `VBLout`.
const BLACK_OUT_VOLTS: f64 = 0.18;
/// The loop's proportional and integral gains: while it searches, and once it is locked. Assumed.
const LOOP_GAINS: [(f64, f64); 2] = [(0.35, 0.03), (0.1, 0.004)];
/// The comparator's window. Assumed.
const WINDOW_S: f64 = 4.7e-6;
/// `VLD`.
const LOCKED_VOLTS: f64 = 6.0;
/// `τHO`. The output is assumed to rise a tenth of a line before the flyback.
const H_OUT_SHARES: [f64; 2] = [-0.18, -0.18 + 0.38];
/// The flyback's middle after sync, with `ΔTHC` about it. The direction is assumed.
const FLYBACK_S: &[(f64, f64)] = &[(0.0, 6.62e-6), (15.0, 2.92e-6)];

/// `fVP`, and the count that gives `fVO`.
const WINDOW_HZ: [f64; 2] = [56.0, 64.0];
const FIELD_LINES: f64 = 262.5;
/// `τVO` and `τVB`, in lines.
const V_OUT_LINES: f64 = 10.0;
const BLANKED_LINES: f64 = 17.0;
/// `V52H` and `V52L`. The pulse is assumed to be the low part.
const V_OUT_VOLTS: [f32; 2] = [4.3, 0.0];

/// The board's sawtooth, its S correction and its pincushion correction. Derived for the assumed tubes.
const SAW_VOLTS: f64 = 0.8;
const S_CORRECTION: f64 = 0.056;
const PINCUSHION_VOLTS: f64 = 0.835;

fn mode(held_down: bool, locked: bool) -> TubeMode {
    let (proportional, integral) = LOOP_GAINS[usize::from(locked)];
    let range_hz = if held_down { 0.0 } else { PULL_IN_HZ };
    let pll = PllSpec { range_hz, proportional, integral, window_s: WINDOW_S, first_line_s: 0.0 };
    let [longest_field, shortest_field] = WINDOW_HZ.map(|hz| (FREE_HZ / hz).round());
    TubeMode {
        standard: Standard::Ntsc,
        flywheel: FlywheelMode {
            free_hz: if held_down { HELD_DOWN_HZ } else { FREE_HZ },
            pll,
            follows: !held_down,
            shortest_field,
            longest_field,
            free_field: FIELD_LINES,
        },
        field_lines: FIELD_LINES,
        field_rate: Standard::Ntsc.raster().field_rate,
    }
}

pub fn screen(_: &Settings) -> Screen {
    mode(false, false).screen(Standard::Ntsc.raster().rates[0].into())
}

#[derive(Default)]
struct Jungle {
    flyback: f32,
    /// How far the X-ray pin is over its threshold.
    excess_volts: f64,
    blanks: bool,
    sweeps: bool,
    locked: bool,
}

impl Deflection for Jungle {
    fn configure(&mut self, settings: &Settings) {
        self.flyback = (settings.along(&H_CENTER, FLYBACK_S) * FREE_HZ) as f32;
        self.excess_volts = settings.pin(&PIN_X_RAY) - settings.pin(&PIN_HOLD_DOWN_REF) / 2.0;
        self.blanks = !is_grounded(settings, &PIN_BLACK_DET);
        self.sweeps = !is_grounded(settings, &PIN_ACL);
    }

    fn mode(&self) -> TubeMode {
        mode(self.excess_volts > 0.0, self.locked)
    }

    fn begin_field(&mut self, _: Retrace) -> TubeTiming {
        TubeTiming {
            driven: true,
            h_drv: H_OUT_SHARES,
            cutoff_volts: [CUTOFF_VOLTS; 3],
            ..TubeTiming::default()
        }
    }

    fn sweep(&mut self, line: &SweptLine, _: f64) -> (Sweep, Blanking) {
        self.locked = line.locked;
        let saw = if self.sweeps {
            TubeTiming::sawtooth((line.elapsed - 0.25) / FIELD_LINES)
        } else {
            0.0
        };
        let sweep = Sweep {
            flyback: self.flyback,
            v_drv: Sweep::CENTRED.v_drv - (SAW_VOLTS * (saw - S_CORRECTION * saw.powi(3))) as f32,
            ew_drv: Sweep::CENTRED.ew_drv - (PINCUSHION_VOLTS * saw * saw) as f32,
            vtim: V_OUT_VOLTS[usize::from(self.sweeps && line.elapsed.ceil() < V_OUT_LINES)],
            ..Sweep::CENTRED
        };
        let blanking = if self.excess_volts > BLACK_OUT_VOLTS
            || self.blanks && line.elapsed.ceil() < BLANKED_LINES
        {
            Blanking::Line([BLANKED_VOLTS; 3])
        } else if self.blanks {
            Blanking::Flyback([BLANKED_VOLTS; 3])
        } else {
            Blanking::None
        };
        (sweep, blanking)
    }

    fn meter(&self, meter: &Meter) -> Option<f64> {
        (*meter == LOCK_VOLTS).then_some(if self.locked { LOCKED_VOLTS } else { 0.0 })
    }
}

pub fn build(kernels: Kernels, format: Format, settings: &Settings) -> Box<dyn Circuit> {
    let mut jungle = Jungle::default();
    jungle.configure(settings);
    Box::new(TubeScanner::new(kernels, jungle, format))
}
