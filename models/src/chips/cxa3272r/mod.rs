//! Sony CXA3272R: RGB driver and timing generator for the LCX032 and LCX033 panels.
//!
//! | Pins | In the model |
//! |---|---|
//! | R/R-Y, G/Y, B/B-Y, SYNC IN, HD, VD | the decoder's input planes |
//! | OSD R, G, B | the driver's overlay |
//! | SLVCO, SIG.C | [`registers`], as `pin-` controls |
//! | R, G, B OUT | panel-domain video |
//! | COMMON, HST, HCK, EN, VST, VCK, BLK, RGT, DWN, HDO, VDO, DC0, DC1 | its timing |
//!
//! Left out: supply currents, pin impedances, logic rise times, temperature and the test modes.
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

use self::registers::{ASPECT, INPUT, LPF, SLSYNC, SYNC_POL, SYSTEM};
use super::lcx_driver::lcx_driver;
use crate::circuit::{Knob, Turn};
use crate::registers::Settings;
use crate::signal::SyncWires;

lcx_driver! {
    part: "cxa3272r",
    fields: [INPUT, SYSTEM, ASPECT],
    positive_sync: |settings| settings.is_set(&SYNC_POL),
    wake_up: &[],
    picture: PICTURE,
    wide: &[("aspect", "wide")],
    panels: [
        ("lcx033", "180K", &[]),
        ("lcx032", "113K", &[("lcd", "lcx032"), ("lpf", "high"), ("tone", "low"), ("h-position", "0x0f")]),
    ],
}

pub(super) const KNOBS: &[Turn] = &[
    Turn::new(Knob::Brightness, "user-bright", 0.0, 255.0).within(28.0),
    Turn::new(Knob::Contrast, "contrast", 0.0, 255.0).within(48.0),
    Turn::new(Knob::Color, "color", 0.0, 255.0),
    Turn::new(Knob::Hue, "hue", 0.0, 255.0),
    Turn::new(Knob::Sharpness, "picture", 0.0, 255.0),
];

/// Derived: what `align` gives for the typical part on the panels' profiles. Each
/// panel has the LPF of its sharpness rows.
const PICTURE: &[(&str, &str)] = &[
    ("sldc0", "on"),
    ("board-standby", "true"),
    ("tone", "high"),
    ("lpf", "low"),
    ("contrast", "0x49"),
    ("gamma1", "0x94"),
    ("gamma2", "0xd1"),
    ("user-bright", "0x72"),
    ("h-position", "0x0e"),
];

assumed! {
    mod decoder, driver, timing;

    # "Output filter"
    const LOW_PASS_HZ: [f64; 2] = [9.0e6, 5.8e6];
        "Corner of the low-pass on the outputs, by LPF" ("high: {}, low: {}") ["MHz"] "They are within `FRGBH`, `FRGBL` and `FCY`. The datasheet's prose has them the other way round.";
}

/// The corner of the low-pass on the outputs, which the decoder's peaking allows for.
fn low_pass_hz(settings: &Settings) -> f64 {
    LOW_PASS_HZ[usize::from(settings.get(&LPF))]
}

fn sync_wires(settings: &Settings) -> SyncWires {
    match settings.get(&SLSYNC) {
        0 | 1 => SyncWires::Embedded,
        2 => SyncWires::Composite,
        _ => SyncWires::Separate,
    }
}

fn context(name: &str) -> &'static str {
    match name {
        "board-ripple-hz" => "board-ripple-volts=4",
        "hue" | "color" | "picture" | "slclp" => "input=ycbcr",
        "mbk" => "system=pal",
        "sync-pol" => "slsync=csync",
        "white-lim" => "contrast=255",
        "pin-slvco" => "vco=0",
        "board-varicap-volts" => "pin-slvco=high",
        _ => "",
    }
}
