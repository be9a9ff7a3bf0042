//! The ways in which this chip's board fails.

use crate::chips::common_faults::*;
use crate::circuit::Fault;
use crate::circuit::service::Sign::*;
use crate::circuit::service::{Aim, Check};

pub const FAULTS: &[Fault] = &[
    resonator_off(48),
    Fault { values: &[("board-pll-uf", "0.001")], ..pll_filter_dry(47) },
    clamp_dry(39),
    supply_ripple(12),
    trap_open(39),
    crystal_off(13),
    Fault {
        name: "blanking-lost",
        symptom: "A haze and slanting lines lie over the picture",
        part: "The capacitor on the black detector has shorted, which turns blanking off, and the screen control is high",
        pin: 8,
        measure: "With a voltmeter, the pin is under 0.5 V; the outputs have no blanking pulses",
        beside: &["G OUT"],
        signs: &[Misses(Aim::Levels), Fails(Check::Blanking)],
        values: &[("pin-black-det", "0"), ("board-screen-volts", "1.6")],
        ..Fault::PLAIN
    },
    Fault {
        name: "green-gun-worn",
        symptom: "The whole picture is purple, and most of all in its shadows",
        part: "The green gun has worn, and the chip has no automatic cut-off",
        pin: 10,
        measure: "With a scope, the green output is as it should be, but pin 3 is higher because less current flows, so the fault is in the tube",
        beside: &["ACL/SERVICE"],
        signs: &[Misses(Aim::Balance)],
        values: &[("board-gun-g-volts", "0.6")],
        ..Fault::PLAIN
    },
    Fault {
        name: "hold-down",
        symptom: "The picture is torn into slanting bands",
        part: "The high voltage is too high, or its divider has drifted, and the X-ray protection has tripped",
        pin: 49,
        measure: "With a voltmeter, the pin is over half of pin 51",
        beside: &["HOLD DOWN REF"],
        signs: &[NoLock],
        values: &[("pin-x-ray", "3.2")],
        ..Fault::PLAIN
    },
];
