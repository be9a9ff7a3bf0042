//! The ways in which this chip's board fails.

use crate::chips::common_faults::*;
use crate::circuit::Fault;
use crate::circuit::service::Aim;
use crate::circuit::service::Sign::*;

pub const FAULTS: &[Fault] = &[
    resonator_off(33),
    pll_filter_dry(32),
    clamp_dry(20),
    supply_ripple(19),
    Fault {
        name: "ik-line-open",
        symptom: "The picture is much too light, and its whites are burnt out",
        part: "The wire or the capacitor that brings the cathode current to IK_IN is open",
        pin: 58,
        measure: "With a scope, there are no reference pulses; IKR stays at 0",
        lines: Some([10.0, 8.0]),
        signs: &[Misses(Aim::Levels)],
        values: &[("board-ik-sense", "false")],
        ..Fault::PLAIN
    },
    Fault {
        name: "red-gun-worn",
        symptom: "The whole picture is blue-green, and most of all in its shadows",
        part: "The red gun has worn beyond the automatic cut-off's reach",
        pin: 64,
        measure: "With a scope, red's reference pulse is at its highest; IKR stays at 0",
        lines: Some([10.0, 8.0]),
        signs: &[Misses(Aim::Balance)],
        values: &[("board-gun-r-volts", "1.8")],
        ..Fault::PLAIN
    },
    Fault {
        name: "screen-too-high",
        symptom: "The picture is washed out, and black is light grey",
        part: "The screen control is beyond the automatic cut-off's reach",
        pin: 63,
        measure: "With a scope, the reference pulses are at their lowest",
        lines: Some([10.0, 8.0]),
        signs: &[Misses(Aim::Levels)],
        values: &[("board-screen-volts", "2.9")],
        ..Fault::PLAIN
    },
    Fault {
        name: "vertical-feedback-lost",
        symptom: "The screen is dark, though the tube has its high voltage",
        part: "The resistor that brings the vertical sawtooth back to VPROT is open",
        pin: 35,
        measure: "With a scope, the pin has no sawtooth; VNG is 1",
        lines: None,
        signs: &[Misses(Aim::Levels), Misses(Aim::Height), Misses(Aim::Width)],
        values: &[("pin-vprot", "0")],
        ..Fault::PLAIN
    },
];
