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

mod characteristics;
mod decoder;
mod driver;
pub mod registers;
mod timing;

use self::registers::{ASPECT, INPUT, SLSYNC, SYNC_POL, SYSTEM};
use super::{Alignment, Chip, StageSpec};
use crate::registers::{Bus, Settings};
use crate::signal::{EncoderConfig, Signal, Standard, SyncWires};

/// The chip.
pub static CHIP: Chip = Chip {
    part: "cxa3272r",
    maker: "Sony",
    map: &registers::MAP,
    bus: Bus::ThreeWire { address_bits: 8 },
    wake_up: &[],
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
        Alignment::new("cxa3272r-lcx033", "180K-dot viewfinder", &[PICTURE]),
        Alignment::new(
            "cxa3272r-lcx033-wide",
            "180K-dot viewfinder, with 16:9 between black bands",
            &[PICTURE, WIDE],
        ),
        Alignment::new("cxa3272r-lcx032", "113K-dot viewfinder", &[PICTURE, LCX032]),
        Alignment::new(
            "cxa3272r-lcx032-wide",
            "113K-dot viewfinder, with 16:9 between black bands",
            &[PICTURE, LCX032, WIDE],
        ),
    ],
};

/// Derived: the settings that bring the assumed panels closest to the sRGB curve. Each
/// panel has the LPF of its sharpness rows.
const PICTURE: &[(&str, &str)] = &[
    ("tone", "high"),
    ("lpf", "low"),
    ("sldc0", "on"),
    ("contrast", "0x4e"),
    ("gamma1", "0x97"),
    ("gamma2", "0xcc"),
    ("user-bright", "0x6d"),
];
const WIDE: &[(&str, &str)] = &[("aspect", "wide")];
const LCX032: &[(&str, &str)] = &[("lcd", "lcx032"), ("lpf", "high"), ("tone", "low")];

fn standard(settings: &Settings) -> Standard {
    Standard::pal_if(settings.is_set(&SYSTEM))
}

fn sync_wires(settings: &Settings) -> SyncWires {
    match settings.get(&SLSYNC) {
        0 | 1 => SyncWires::Embedded,
        2 => SyncWires::Composite,
        _ => SyncWires::Separate,
    }
}

fn source(settings: &Settings) -> EncoderConfig {
    let signal = if settings.is_set(&INPUT) { Signal::Ycbcr } else { Signal::Rgb };
    EncoderConfig::new(signal, standard(settings))
        .widened(settings.is_set(&ASPECT))
        .with_sync(sync_wires(settings), settings.is_set(&SYNC_POL))
}

fn context(name: &str) -> &'static str {
    match name {
        "hue" | "color" | "picture" | "slclp" => "input=ycbcr",
        "mbk" => "system=pal",
        "sync-pol" => "slsync=csync",
        "white-lim" => "contrast=255",
        "pin-slvco" => "vco=0",
        _ => "",
    }
}
