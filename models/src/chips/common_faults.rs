//! The faults that several chips' boards have. Each chip gives the number of its own pin.

use crate::circuit::Fault;
use crate::circuit::service::Sign::*;
use crate::circuit::service::{Aim, Check};
use crate::registers::board::VARICAP;

/// Declares faults, each as a function of its pin.
macro_rules! faults {
    ($($function:ident $name:literal { $($member:ident: $value:expr,)* })*) => {$(
        pub const fn $function(pin: u8) -> Fault {
            Fault { name: $name, pin, $($member: $value,)* ..Fault::PLAIN }
        }
    )*};
}

faults! {
    clamp_dry "clamp-capacitor-dry" {
        symptom: "The picture darkens towards the right, and light objects cast dark streaks",
        part: "The coupling capacitor at the luma input has dried out",
        measure: "With a scope, a flat white line tilts downwards",
        lines: Some([230.0, 1.0]),
        signs: &[Fails(Check::Droop)],
        values: &[("board-clamp-uf", "0.0008")],
    }
    supply_ripple "supply-ripple" {
        symptom: "Broad light and dark bands drift slowly up or down the picture",
        part: "The reservoir capacitor of the video supply has dried out",
        measure: "With a scope, the supply has volts of ripple at twice the mains frequency",
        lines: None,
        signs: &[Fails(Check::Hum)],
        values: &[("board-ripple-volts", "4")],
    }
    pll_filter_dry "pll-filter-dry" {
        symptom: "Upright edges are ragged, because the lines lie alternately left and right, and the chip reports no lock",
        part: "The capacitor in the filter of the line-rate PLL has dried out",
        measure: "With a scope, the filter's voltage jumps from line to line",
        lines: Some([80.0, 8.0]),
        signs: &[NoLock],
        values: &[("board-pll-uf", "0.006")],
    }
    trap_open "trap-open" {
        symptom: "Fine dots crawl over every strong colour",
        part: "The chroma trap is open, or off its pad",
        measure: "With a scope on colour bars, luma still carries the subcarrier",
        signs: &[Fails(Check::Dots)],
        values: &[("board-trap", "false")],
    }
    crystal_off "crystal-off-frequency" {
        symptom: "The picture has no colour",
        part: "The colour crystal, or its load capacitor, has moved beyond the loop's reach",
        measure: "With a counter, the oscillator is about 2 kHz above the subcarrier, and does not lock",
        lines: Some([80.0, 0.02]),
        signs: &[Misses(Aim::Bars), Misses(Aim::Skin)],
        values: &[("board-crystal-hz", "2500")],
    }

    green_clamp_dry "clamp-capacitor-dry" {
        symptom: "The picture turns purple towards the right, and light objects cast purple streaks",
        part: "The coupling capacitor at the green input has dried out",
        measure: "With a scope, a flat white line tilts downwards",
        lines: Some([230.0, 1.0]),
        signs: &[Fails(Check::Droop)],
        values: &[("board-clamp-uf", "0.0008")],
    }
    pll_detuned "pll-detuned" {
        symptom: "The picture is steady, but lies too far to the right",
        part: "The trimmer for the varicap's bias has drifted",
        measure: "With a voltmeter, RPD's mean is near 0.25 V and not 1.5 V",
        signs: &[Misses(Aim::Pll), Misses(Aim::Centre)],
        values: &[("board-varicap-volts", "9")],
    }
    varicap_open "varicap-bias-lost" {
        symptom: "The picture is torn into slanting bands",
        part: "The resistor that biases the varicap is open",
        measure: "With a counter, the oscillator is far too slow, and does not follow the input",
        lines: Some([80.0, 0.01]),
        signs: &[NoLock, Misses(Aim::Pll), Misses(Aim::Centre), CutsOff(VARICAP.name)],
        values: &[("board-varicap-volts", "0")],
    }
    feedback_leaky "feedback-capacitor-leaky" {
        symptom: "Red flickers on alternate lines; dark greys turn red, and light ones blue-green",
        part: "The DC-feedback capacitor of the red output leaks",
        measure: "With a voltmeter, the mean of the red output is 1 V under that of green",
        beside: &["G OUT"],
        lines: Some([80.0, 2.0]),
        signs: &[Misses(Aim::Flicker), Misses(Aim::Balance)],
        values: &[("board-feedback-r-ua", "2")],
    }
    hck_late "hck-late" {
        symptom: "Upright edges are soft, and have coloured fringes",
        part: "The damping resistor or the flexible cable delays HCK, so that the panel reads as the hold switches",
        measure: "With a scope, HCK1's edges come 100 ns or more later at the panel than at this pin",
        beside: &["PANEL HCK1"],
        lines: Some([80.5, 0.02]),
        signs: &[Misses(Aim::Hold)],
        values: &[("board-hck-ns", "100")],
    }
    com_leaky "com-capacitor-leaky" {
        symptom: "The picture is pale, and flickers on alternate lines",
        part: "The capacitor on the common output leaks",
        measure: "With a voltmeter, the common voltage is 1 V too low",
        signs: &[Misses(Aim::Flicker)],
        values: &[("board-com-ua", "3000")],
    }

    resonator_off "line-resonator-off-frequency" {
        symptom: "The picture is torn into slanting bands",
        part: "The line oscillator's resonator has moved beyond the loop's reach",
        measure: "With a counter, the oscillator is 4 % or more too fast, however the loop pulls it",
        lines: Some([80.0, 0.1]),
        signs: &[NoLock, Misses(Aim::Pll), Misses(Aim::Centre)],
        values: &[("board-resonator-percent", "7")],
    }
}
