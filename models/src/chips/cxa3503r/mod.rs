//! Sony CXA3503R: RGB driver and timing generator for the LCX032 and LCX033 panels.
//!
//! | Pins | In the model |
//! |---|---|
//! | R/R-Y, G/Y, B/B-Y, FIL IN, CSYNC/HD, VD | the decoder's input planes |
//! | OSD R, G, B | the driver's overlay |
//! | SIG.C | [`registers`], as a `pin-` control |
//! | R, G, B OUT | panel-domain video |
//! | COM, DA OUT, POF, HST, HCK, EN, VST, VCK, BLK, RGT, DWN, HDO, VDO | its timing |
//!
//! Left out: STB, supply currents, pin impedances, logic rise times, temperature and the test modes.
//! The source is Sony's datasheet, without its figures. Nothing has been compared with a real chip.

#[cfg(feature = "bench")]
pub(super) mod characteristics;
mod decoder;
mod driver;
pub(super) mod faults;
pub(super) mod pins;
pub mod registers;
#[cfg(feature = "bus-core")]
pub(super) mod serial;
mod timing;

use self::registers::*;
use super::lcx_driver::lcx_driver;
use crate::circuit::{Knob, Turn};
use crate::registers::Settings;
use crate::signal::SyncWires;

assumed! { mod decoder, driver, timing; }

lcx_driver! {
    part: "cxa3503r",
    fields: [MODE, SLPL, SLWD],
    positive_sync: |settings| !settings.is_set(&SLSYP),
    wake_up: &[&[PS0, PS1, PS2, PS3, PS4, SYNC_GEN]],
    picture: PICTURE,
    wide: &[("slwd", "wide")],
    panels: [
        ("lcx032", "113K", &[]),
        ("lcx033", "180K", &[("slsys", "lcx033"), ("lpf", "3.9mhz"), ("h-position", "0x0e")]),
    ],
}

pub(super) const KNOBS: &[Turn] = &[
    Turn::new(Knob::Brightness, "user-bright", 255.0, 0.0).within(20.0),
    Turn::new(Knob::Contrast, "contrast", 0.0, 255.0).within(80.0),
    Turn::new(Knob::Color, "color", 0.0, 255.0),
    Turn::new(Knob::Hue, "hue", 0.0, 255.0),
    Turn::new(Knob::Sharpness, "picture-gain", 0.0, 31.0),
];

/// Derived: what `align` gives for the typical part on the panels' profiles, but for `lpf`.
const PICTURE: &[(&str, &str)] = &[
    ("lpf", "2.7mhz"),
    ("black-limiter", "0x1a"),
    ("contrast", "0x9a"),
    ("gamma1", "0x63"),
    ("gamma2", "0xcc"),
    ("user-bright", "0x6c"),
    ("h-position", "0x0f"),
];

/// The board, not a register, wires CSYNC/HD. These fields tell which board it is: the internal
/// separator only works with SLSYP at zero.
fn sync_wires(settings: &Settings) -> SyncWires {
    if settings.is_set(&SLEXVD) {
        SyncWires::Separate
    } else if settings.is_set(&SLSYP) || settings.get(&SLCLP) >= 2 {
        SyncWires::Composite
    } else {
        SyncWires::Embedded
    }
}

fn context(name: &str) -> &'static str {
    match name {
        "board-ripple-hz" => "board-ripple-volts=4",
        "hue" | "color" | "picture-gain" => "mode=ycbcr",
        "picture-f0" => "mode=ycbcr picture-gain=20",
        "gamma1" => "contrast=0x9a",
        "gamma2" => "gamma1=0x63 contrast=0x9a",
        "ps2" => "da=3",
        _ => "",
    }
}
