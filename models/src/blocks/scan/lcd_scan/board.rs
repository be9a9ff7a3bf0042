//! The parts between an LCD timing generator and its panel: the PLL's oscillator, the wires that
//! carry HCK, and the common electrode's supply.

use crate::blocks::drive::Inverter;
use crate::registers::{Settings, board};

/// RPD's mean in tune, which is half of its supply, and how far it goes either way. Derived.
const RPD_VOLTS: f64 = 1.5;
/// The sample-and-hold runs round a cycle of this many clocks.
const CYCLE_CLOCKS: f64 = 3.0;

assumed! {
    # "Panel's board"
    const HZ_PER_VOLT: f64 = 200.0;
        "How far the varicap moves the line rate" ["Hz/V"] "It depends on the board, so no datasheet gives it.";
    const CLEAN_CLOCKS: f64 = 0.55;
        "How far off the middle of the hold the panel can read with no trace of the next triad" ["clocks"];
    const STAGGER_CLOCKS: f64 = 0.35;
        "How much later each dot of a triad settles than the one before" ["clocks"];

    # "Common output"
    const COM_DRIVE: (f64, f64) = (1000e-6, 500.0);
        "Resistance of the common output under a heavy load" (COM_DRIVE, "beyond {mA}: {}") ["Ω"] "The current is from the test of `COMMX`. Only the resistance is assumed.";
}

/// How far the board's oscillator is above the line rate, with no pull on it.
pub fn varicap_hz(settings: &Settings) -> f64 {
    HZ_PER_VOLT * (settings.pin(&board::VARICAP) - board::VARICAP.default)
}

/// The mean of RPD, for a [pull](crate::blocks::HorizontalPll::pull) on the oscillator.
pub fn rpd_volts(pull: f64) -> f64 {
    RPD_VOLTS * (1.0 + pull)
}

/// How far its capacitor's leak pulls the common output down.
pub fn com_sag_volts(settings: &Settings) -> f64 {
    (1e-6 * settings.pin(&board::COM_LEAK) - COM_DRIVE.0).max(0.0) * COM_DRIVE.1
}

/// What is not ideal between the sample-and-hold and the dots.
#[derive(Clone, Copy, Debug)]
pub(super) struct Flaws {
    pub hck_delay_s: f64,
    pub inverter: Inverter,
}

impl Flaws {
    pub const NONE: Self = Self { hck_delay_s: 0.0, inverter: Inverter::IDEAL };

    pub fn new(settings: &Settings) -> Self {
        Self {
            hck_delay_s: 1e-9 * settings.pin(&board::HCK_DELAY),
            inverter: Inverter::new(settings),
        }
    }
}

/// What the panel gets if it reads `late_clocks` after the middle of a hold: how many clocks later the
/// held sample is, in whole cycles, and the share that each dot of a triad, in the order of
/// scanning, takes from the next triad, or from the last if it is negative.
pub(super) fn read_hold(late_clocks: f64) -> (f64, [f32; 3]) {
    let whole_clocks = CYCLE_CLOCKS * (late_clocks / CYCLE_CLOCKS).round();
    let shares = [-1.0, 0.0, 1.0].map(|dot| {
        let phase = late_clocks - whole_clocks + dot * STAGGER_CLOCKS;
        // At the switch itself, it reads half of each.
        let into_switch =
            (phase.abs() - CLEAN_CLOCKS).max(0.0) / (CYCLE_CLOCKS / 2.0 - CLEAN_CLOCKS);
        (0.5 * into_switch).copysign(phase) as f32
    });
    (whole_clocks, shares)
}
