//! The ways in which this chip's board fails.

use crate::chips::common_faults::*;
use crate::circuit::Fault;

pub const FAULTS: &[Fault] = &[
    pll_detuned(24),
    varicap_open(21),
    pll_filter_dry(24),
    Fault { values: &[("board-hck-ns", "125")], ..hck_late(61) },
    green_clamp_dry(71),
    supply_ripple(63),
    feedback_leaky(34),
    com_leaky(42),
];
