//! Sony CXA2543R: decoder, driver and timing generator for the DCX501BK and LCX018AK panels.
//!
//! | Pins | In the model |
//! |---|---|
//! | SYNC IN, Y IN, C IN, B-Y IN, R-Y IN | the decoder's input planes |
//! | EXT R, G, B | the driver's overlay |
//! | PIC, BLK LIM, SIG.CENTER, RGT, VD IN, FLD IN | [`registers`], as `pin-` controls |
//! | R, G, B OUT | panel-domain video |
//! | PSIG, HST, HCK, PCG, EN, VST, VCK, HD, VD | its timing |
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
#[cfg(test)]
mod spice;
mod taps;
mod timing;

use self::registers::{ASPECT, INPUT, SYSTEM};
use crate::blocks::ColourSystem;
use crate::circuit::{Alignment, Chip, Knob, StageSpec, Turn};
use crate::registers::{Bus, Settings};
use crate::signal::{EncoderConfig, Signal, Standard};

assumed! { mod decoder, driver, timing, taps; }

/// The chip.
pub static CHIP: Chip = Chip {
    part: "cxa2543r",
    maker: "Sony",
    map: &registers::MAP,
    bus: Bus::ThreeWire { address_bits: 5 },
    wake_up: &[],
    stages: &StageSpec::usual(
        &[Signal::Composite, Signal::Yc, Signal::Ycbcr],
        [decoder::build, driver::build, timing::build],
    ),
    overlays: &["osd"],
    switches: &[],
    adapt: |_, _| {},
    context,
    source,
    screen: timing::screen,
    #[cfg(feature = "bench")]
    characteristics: &characteristics::CHARACTERISTICS,
    devices: &[
        Alignment::new("cxa2543r-dcx501bk", "4:3 viewfinder", &[PICTURE]),
        Alignment::new(
            "cxa2543r-dcx501bk-wide",
            "4:3 viewfinder, with 16:9 between black bands",
            &[PICTURE, WIDE],
        ),
        Alignment::new(
            "cxa2543r-lcx018ak",
            "16:9 viewfinder, with 4:3 between black sides",
            &[PICTURE, LCX018AK],
        ),
        Alignment::new(
            "cxa2543r-lcx018ak-wide",
            "16:9 viewfinder",
            &[PICTURE, LCX018AK, WIDE, &[("h-position", "0x0d")]],
        ),
    ],
};

pub(super) const KNOBS: &[Turn] = &[
    Turn::new(Knob::Brightness, "bright", 0.0, 255.0).within(28.0),
    Turn::new(Knob::Contrast, "contrast", 0.0, 255.0).within(48.0),
    Turn::new(Knob::Color, "color", 0.0, 255.0),
    Turn::new(Knob::Hue, "hue", 0.0, 255.0),
    Turn::new(Knob::Sharpness, "pin-pic", 0.0, 4.5),
];

/// Derived: what `align` gives for the typical part on the panels' profiles.
const PICTURE: &[(&str, &str)] = &[
    ("bright", "0x5f"),
    ("contrast", "0x50"),
    ("gamma1", "0x92"),
    ("gamma2", "0xca"),
    ("color", "0x88"),
    ("hue", "0x7f"),
    ("h-position", "0x0e"),
    ("psig-brt", "0x78"),
];
const WIDE: &[(&str, &str)] = &[("aspect", "wide")];
/// From the datasheet's table of PCG and EN settings.
const LCX018AK: &[(&str, &str)] =
    &[("panel", "lcx018ak"), ("pcg-width", "2"), ("en-position", "3")];

fn input(settings: &Settings) -> Signal {
    match settings.get(&INPUT) {
        0 | 1 => Signal::Composite,
        2 => Signal::Yc,
        _ => Signal::Ycbcr,
    }
}

fn system(settings: &Settings) -> ColourSystem {
    match settings.get(&SYSTEM) {
        0 | 1 => ColourSystem::Ntsc,
        2 => ColourSystem::DelayPal,
        _ => ColourSystem::SimplePal,
    }
}

fn standard(settings: &Settings) -> Standard {
    if system(settings) == ColourSystem::Ntsc { Standard::Ntsc } else { Standard::Pal }
}

fn source(settings: &Settings) -> EncoderConfig {
    EncoderConfig::new(input(settings), standard(settings)).widened(settings.is_set(&ASPECT))
}

fn context(name: &str) -> &'static str {
    match name {
        "board-ripple-hz" => "board-ripple-volts=4",
        "pal-decimation" | "board-delay-line-ns" | "board-delay-line-percent" => "system=d-pal",
        "clamp-position" => "input=ycbcr",
        "pin-fld-in" => "external-field=on",
        _ => "",
    }
}
