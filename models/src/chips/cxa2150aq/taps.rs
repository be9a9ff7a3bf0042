//! The ways to the pins that only this chip has.

use super::loops::{LIMITER_PINS, REFERENCE_VOLTS, held};
use super::registers::PIN_VPROT;
use super::scan::line_mode;
use super::timing::{sag, vprot_volts};
use crate::circuit::Node;
use crate::panel_video::{Sweep, VM_BIAS_VOLTS};
use crate::probe::sight::{Shape, Sight, steady};
pub use crate::probe::taps::*;
use crate::registers::{Stage, board};
use crate::signal::{LOGIC_VOLTS, Signal};

/// The high level of HS_IN, VS_IN and H_DRV, and the supply of the video circuits.
const FIVE_VOLTS: f64 = 5.0;
/// The resonator on CERA.
const CERA_HZ: f64 = 2_696_874.0;

assumed! {
    # "Probed pins"
    const AFC_VOLTS: [f64; 2] = [2.5, 1.0];
        "AFC_FIL" ("{} with no pull, and {} more at the end of the pull-in range") ["V"] "The pin list gives no level.";
    const CERA_VOLTS: [f64; 2] = [2.5, 0.5];
        "Oscillation on CERA" ("a sine about {}, with a peak of {}") ["V"] "The pin list gives no level.";
    const VM_VOLTS: f64 = 3.0;
        "Level at which VM_OUT rests" ["V"] "The pin list gives none.";
    const PULSE_VOLTS: f64 = 1.0;
        "Rise of IK_IN for a reference pulse that draws the usual current" ["V"] "It depends on the board. The pin is taken to clip at 5 V.";
}

pub const INPUT: Tap = Tap::new(|it| it.wave(it.rest(), 1.0)).on(coupled);
/// The first on-screen input's red, green and blue with indices 0 to 2, and the second's with 3 to 5.
pub const OVERLAY: Tap = Tap::new(|it| {
    it.overlay(it.index / 3, |pixel| it.rest() + OVERLAY_VOLTS * pixel[it.index % 3])
});

/// HS_IN with an index of 0, or VS_IN with 1. With sync on luma, they come from the board's separator.
fn sync<'a>(it: &'a Sight<'a>) -> Shape<'a> {
    let share = |at| it.joined(at) / f64::from(LOGIC_VOLTS);
    match (sync_wire(it.format, it.index), it.index) {
        (Some(_), _) => Box::new(move |at| FIVE_VOLTS * share(at)),
        (None, 0) => Box::new(move |at| FIVE_VOLTS * (1.0 - share(at))),
        (None, _) => steady(if it.count.line < 3 { FIVE_VOLTS } else { 0.0 }),
    }
}
pub const SYNC: Tap = Tap::new(sync).on(|_, format, wire| {
    sync_wire(format, wire).unwrap_or(Node::Plane(Stage::Driver, Signal::SYNC_PLANE))
});

pub const AFC: Tap = Tap::new(|it| steady(AFC_VOLTS[0] + AFC_VOLTS[1] * it.count.pull));
pub const CERA: Tap =
    Tap::new(|it| it.oscillator(CERA_HZ / line_mode(it.settings).0.free_hz, CERA_VOLTS)).fast();
pub const LINE_DRIVE: Tap = Tap::new(|it| it.logic("H_DRV", FIVE_VOLTS));
pub const SANDCASTLE: Tap = Tap::new(|it| match &it.field.timing.tube {
    Some(tube) => Box::new(|at| tube.sandcastle_volts(it.row(), it.column(at) / it.count.period)),
    None => steady(0.0),
});

/// V_DRV-, which mirrors V_DRV+ about their common centre.
pub const INVERTED_SAWTOOTH: Tap =
    Tap::new(|it| steady(2.0 * Sweep::CENTRED.v_drv - it.sweep().v_drv));
pub const VPROT: Tap = Tap::new(|it| steady(vprot_volts(it.settings.pin(&PIN_VPROT), &it.sweep())));
/// HCOMP_IN or VCOMP_IN.
pub const HIGH_VOLTAGE: Tap =
    Tap::new(|it| steady(FIVE_VOLTS * (1.0 - sag(held(it.held()), it.sweep().eht_load.into()))));
/// ABL_IN, SABL_IN or PABL_FIL.
pub const LIMITER: Tap = NODE.on(|_, _, pin| Node::Meter(&LIMITER_PINS[pin]));

pub const VM: Tap =
    Tap::new(|it| Box::new(|at| VM_VOLTS + it.drive(3, at) - f64::from(VM_BIAS_VOLTS)));
pub const CATHODES: Tap = Tap::new(|it| {
    let Some(tube) =
        it.field.timing.tube.as_ref().filter(|_| it.settings.is_high(&board::IK_SENSE))
    else {
        return steady(it.rest());
    };
    Box::new(|at| {
        let current = |gun: usize| {
            ((it.drive(gun, at) - tube.cutoff_volts[gun]).max(0.0) / REFERENCE_VOLTS).powi(2)
        };
        (it.rest() + PULSE_VOLTS * (0..3).map(current).sum::<f64>()).min(FIVE_VOLTS)
    })
});
