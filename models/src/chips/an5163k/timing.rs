//! The jungle: horizontal AFC and the vertical count-down, with the board's output stages.

use super::driver::{BLANKED_VOLTS, guns, is_grounded};
use super::registers::*;
use crate::blocks::{
    Blanking, Deflection, FlywheelMode, Guns, PllSpec, Retrace, SweptLine, TubeMode, TubeScanner,
};
use crate::circuit::Circuit;
use crate::dsp::Kernels;
use crate::panel_video::{Screen, Sweep, TubeTiming};
use crate::registers::{Meter, Settings, board};
use crate::signal::{Format, Standard};

/// `fHO` and `fHP`.
const FREE_HZ: f64 = 15_750.0;
pub const PULL_IN_HZ: f64 = 650.0;
/// `VBLout`.
const BLACK_OUT_VOLTS: f64 = 0.18;
/// `VLD`.
const LOCKED_VOLTS: f64 = 6.0;

/// `fVP`, and the count that gives `fVO`.
const WINDOW_HZ: [f64; 2] = [56.0, 64.0];
const FIELD_LINES: f64 = 262.5;
/// `τVO` and `τVB`, in lines.
const V_OUT_LINES: f64 = 10.0;
const BLANKED_LINES: f64 = 17.0;

/// The board's sawtooth, its S correction and its pincushion correction. Derived for the tubes' profiles.
const SAW_VOLTS: f64 = 0.8;
const S_CORRECTION: f64 = 0.056;
const PINCUSHION_VOLTS: f64 = 0.835;

assumed! {
    # "Deflection"
    const HELD_DOWN_HZ: f64 = 16_800.0;
        "Line rate in hold-down" ["kHz"] "A faster line lowers the high voltage.";
    const LOOP_GAINS: [(f64, f64); 2] = [(0.35, 0.03), (0.1, 0.004)];
        "Gains of the line PLL while it searches, as shares of a phase error" (LOOP_GAINS[0], "proportional {}, integral {}") ["%"];
        "Gains of the line PLL once it is locked" (LOOP_GAINS[1], "proportional {}, integral {}") ["%"];
    const WINDOW_S: f64 = 4.7e-6;
        "Window of the phase comparator" ["µs"] "It is as wide as standard sync.";
    const H_OUT_SHARES: [f64; 2] = [-0.18, -0.18 + 0.38];
        "Horizontal output pulse, from the middle of the flyback" ("{} to {}") ["% of a line"] "Its width is `τHO`. That it rises a tenth of a line before the flyback is assumed.";
    const FLYBACK_S: &[(f64, f64)] = &[(0.0, 6.62e-6), (15.0, 2.92e-6)];
        "Middle of the flyback after sync, by H center" ("{h}: {}") ["µs"] "The range is `ΔTHC`. Its direction is assumed.";
    const V_OUT_VOLTS: [f32; 2] = [4.3, 0.0];
        "Vertical output" ("{} at rest, {} in the pulse") ["V"] "The levels are `V52H` and `V52L`. That the pulse is the low part is assumed.";
    + "Board's reference for hold-down, on pin 51" (PIN_HOLD_DOWN_REF.default) ["V"];
}

fn mode(settings: &Settings, held_down: bool, locked: bool) -> TubeMode {
    let (proportional, integral) = LOOP_GAINS[usize::from(locked)];
    let range_hz = if held_down { 0.0 } else { PULL_IN_HZ };
    let pll = PllSpec { range_hz, proportional, integral, window_s: WINDOW_S, first_line_s: 0.0 }
        .filtered(settings);
    // fHO allows twice this error, but fHP does not.
    let free_hz = FREE_HZ * (1.0 + settings.pin(&board::RESONATOR) / 100.0)
        + settings.specimen().error("fHO", 140.0);
    let [longest_field, shortest_field] = WINDOW_HZ.map(|hz| (FREE_HZ / hz).round());
    TubeMode {
        standard: Standard::Ntsc,
        flywheel: FlywheelMode {
            free_hz: if held_down { HELD_DOWN_HZ } else { free_hz },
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

pub fn screen(settings: &Settings) -> Screen {
    mode(settings, false, false).screen(Standard::Ntsc.raster().rates[0].into())
}

/// The settings, as each line needs them.
struct Tuning {
    /// While it searches, and once it is locked.
    modes: [TubeMode; 2],
    flyback: f32,
    guns: Guns,
    /// How far the X-ray pin is over its threshold.
    excess_volts: f64,
    /// Whether it blanks the vertical retrace, and the flyback.
    blanks: [bool; 2],
    sweeps: bool,
}

impl Tuning {
    fn new(settings: &Settings) -> Self {
        let excess_volts = settings.pin(&PIN_X_RAY) - settings.pin(&PIN_HOLD_DOWN_REF) / 2.0;
        let blanks = !is_grounded(settings, &PIN_BLACK_DET);
        Self {
            modes: [false, true].map(|locked| mode(settings, excess_volts > 0.0, locked)),
            flyback: (settings.along(&H_CENTER, FLYBACK_S) * FREE_HZ) as f32,
            guns: guns(settings),
            excess_volts,
            blanks: [blanks, blanks && settings.is_high(&board::FLYBACK_PULSE)],
            sweeps: !is_grounded(settings, &PIN_ACL),
        }
    }
}

struct Jungle {
    tuning: Tuning,
    time_s: f64,
    locked: bool,
}

impl Deflection for Jungle {
    fn configure(&mut self, settings: &Settings) {
        self.tuning = Tuning::new(settings);
    }

    fn mode(&self) -> TubeMode {
        self.tuning.modes[usize::from(self.locked)]
    }

    fn set_time(&mut self, time_s: f64) {
        self.time_s = time_s;
    }

    fn begin_field(&mut self, _: Retrace) -> TubeTiming {
        TubeTiming {
            driven: true,
            h_drv: H_OUT_SHARES,
            cutoff_volts: self.tuning.guns.cutoff_volts(self.time_s),
            ..TubeTiming::default()
        }
    }

    fn sweep(&mut self, line: &SweptLine, _: f64) -> (Sweep, Blanking) {
        self.locked = line.locked;
        let tuning = &self.tuning;
        let saw = if tuning.sweeps {
            TubeTiming::sawtooth((line.elapsed - 0.25) / FIELD_LINES)
        } else {
            0.0
        };
        let sweep = Sweep {
            flyback: tuning.flyback,
            v_drv: Sweep::CENTRED.v_drv - (SAW_VOLTS * (saw - S_CORRECTION * saw.powi(3))) as f32,
            ew_drv: Sweep::CENTRED.ew_drv - (PINCUSHION_VOLTS * saw * saw) as f32,
            vtim: V_OUT_VOLTS[usize::from(tuning.sweeps && line.elapsed.ceil() < V_OUT_LINES)],
            ..Sweep::CENTRED
        };
        let blanking = if tuning.excess_volts > BLACK_OUT_VOLTS
            || tuning.blanks[0] && line.elapsed.ceil() < BLANKED_LINES
        {
            Blanking::Line([BLANKED_VOLTS; 3])
        } else if tuning.blanks[1] {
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
    let jungle = Jungle { tuning: Tuning::new(settings), time_s: 0.0, locked: false };
    Box::new(TubeScanner::new(kernels, jungle, format))
}
