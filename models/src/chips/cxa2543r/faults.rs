//! The ways in which this chip's board fails.

use crate::chips::common_faults::*;
use crate::circuit::Fault;
use crate::circuit::service::Sign::*;
use crate::circuit::service::{Aim, Check};

pub const FAULTS: &[Fault] = &[
    pll_detuned(12),
    varicap_open(15),
    pll_filter_dry(12),
    hck_late(20),
    clamp_dry(61),
    supply_ripple(49),
    feedback_leaky(46),
    trap_open(1),
    crystal_off(56),
    Fault {
        name: "delay-line-mistimed",
        symptom: "In PAL, the hue of strong colours differs between neighbouring lines",
        part: "The PAL delay line's phase coil has drifted",
        pin: 51,
        measure: "With a scope on colour bars, the chroma has another size in each of two neighbouring lines",
        lines: Some([80.0, 2.0]),
        signs: &[Fails(Check::Pairing)],
        values: &[("board-delay-line-ns", "40"), ("system", "d-pal")],
        ..Fault::PLAIN
    },
    Fault {
        name: "com-misadjusted",
        symptom: "The picture is pale, and flickers on alternate lines",
        part: "The trimmer for the panel's common electrode has drifted",
        pin: 44,
        measure: "With a voltmeter, the panel's COM is more than 1 V under the mean of this output",
        beside: &["PANEL COM"],
        lines: Some([80.0, 2.0]),
        signs: &[Misses(Aim::Flicker)],
        values: &[("board-com-volts", "4.7")],
        ..Fault::PLAIN
    },
    Fault {
        name: "psig-overloaded",
        symptom: "Greys and colours are a little too light",
        part: "PSIG's buffer has failed, and leaves the panel's whole load on the pin",
        pin: 39,
        measure: "With a scope, PSIG is still turning over when PCG ends",
        beside: &["PCG"],
        lines: Some([80.0, 2.0]),
        signs: &[Misses(Aim::PanelGreys)],
        values: &[("board-psig-nf", "300")],
        ..Fault::PLAIN
    },
];
