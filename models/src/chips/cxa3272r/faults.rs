//! The ways in which this chip's board fails.

use crate::chips::common_faults::*;
use crate::circuit::Fault;

pub const FAULTS: &[Fault] = &[
    Fault { values: &[("board-varicap-volts", "9"), ("pin-slvco", "high")], ..pll_detuned(5) },
    Fault { values: &[("board-varicap-volts", "0"), ("pin-slvco", "high")], ..varicap_open(8) },
    pll_filter_dry(5),
    hck_late(20),
    green_clamp_dry(60),
    supply_ripple(49),
    feedback_leaky(45),
    com_leaky(35),
];
