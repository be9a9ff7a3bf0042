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

mod characteristics;
mod decoder;
mod driver;
pub mod registers;
mod timing;

use self::registers::{MODE, SLCLP, SLEXVD, SLPL, SLSYP, SLWD};
use super::{Alignment, Chip, StageSpec};
use crate::registers::{Bus, Settings};
use crate::signal::{EncoderConfig, Signal, Standard, SyncWires};

/// The chip.
pub static CHIP: Chip = Chip {
    part: "cxa3503r",
    maker: "Sony",
    map: &registers::MAP,
    bus: Bus::ThreeWire { address_bits: 8 },
    wake_up: {
        use registers::*;
        &[&[PS0, PS1, PS2, PS3, PS4, SYNC_GEN]]
    },
    stages: &StageSpec::usual(
        &[Signal::Rgb, Signal::Ycbcr],
        [decoder::build, driver::build, timing::build],
    ),
    overlays: &["osd"],
    switches: &[],
    adapt: |_, _| {},
    context,
    source,
    screen: |settings| timing::panel(settings).screen(standard(settings)),
    characteristics: &characteristics::CHARACTERISTICS,
    devices: &[
        Alignment::new("cxa3503r-lcx032", "113K-dot viewfinder", &[PICTURE]),
        Alignment::new(
            "cxa3503r-lcx032-wide",
            "113K-dot viewfinder, with 16:9 between black bands",
            &[PICTURE, WIDE],
        ),
        Alignment::new("cxa3503r-lcx033", "180K-dot viewfinder", &[PICTURE, LCX033]),
        Alignment::new(
            "cxa3503r-lcx033-wide",
            "180K-dot viewfinder, with 16:9 between black bands",
            &[PICTURE, LCX033, WIDE],
        ),
    ],
};

/// Derived: the settings that bring the assumed panels closest to the sRGB curve. The low-pass
/// is assumed: about three quarters of the rate of triads.
const PICTURE: &[(&str, &str)] = &[
    ("lpf", "2.7mhz"),
    ("black-limiter", "0x1a"),
    ("contrast", "0x9a"),
    ("gamma1", "0x63"),
    ("gamma2", "0xcc"),
    ("user-bright", "0x6c"),
];
const WIDE: &[(&str, &str)] = &[("slwd", "wide")];
const LCX033: &[(&str, &str)] = &[("slsys", "lcx033"), ("lpf", "3.9mhz")];

fn standard(settings: &Settings) -> Standard {
    Standard::pal_if(settings.is_set(&SLPL))
}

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

fn source(settings: &Settings) -> EncoderConfig {
    let signal = if settings.is_set(&MODE) { Signal::Ycbcr } else { Signal::Rgb };
    EncoderConfig::new(signal, standard(settings))
        .widened(settings.is_set(&SLWD))
        .with_sync(sync_wires(settings), !settings.is_set(&SLSYP))
}

fn context(name: &str) -> &'static str {
    match name {
        "hue" | "color" | "picture-gain" => "mode=ycbcr",
        "picture-f0" => "mode=ycbcr picture-gain=20",
        "gamma1" => "contrast=0x9a",
        "gamma2" => "gamma1=0x63 contrast=0x9a",
        "ps2" => "da=3",
        _ => "",
    }
}
