//! Sony CXA2150AQ: video, RGB and deflection processor for multi-scan picture tubes.
//!
//! | Pins | In the model |
//! |---|---|
//! | Y_IN, CB_IN, CR_IN, HS_IN, VS_IN | the decoder's input planes |
//! | RGB1 with YSYM1, RGB2 with YSYM2 | the driver's overlays |
//! | F0, F1, the protection and beam-sense inputs, and others | [`registers`], as `pin-` controls |
//! | R, G, B_OUT, VM_OUT | panel-domain video |
//! | H_DRV, SCP, VTIM, V_DRV, EW_DRV, VSAW0, VSAW1, HC_, MP_ and DF_PARA | its timing |
//!
//! Left out: PRE_RGB, L2_FIL as an input, ABL's quick charge and discharge,
//! supply currents, pin impedances and temperature.
//! The source is Sony's datasheet, without its figures. Nothing has been compared with a real chip.

mod bands;
mod blanking;
#[cfg(feature = "bench")]
pub(super) mod characteristics;
mod decoder;
mod devices;
mod driver;
pub(super) mod faults;
mod geometry;
mod loops;
mod luma;
pub(super) mod pins;
pub mod registers;
mod scan;
#[cfg(feature = "bus-core")]
pub(super) mod serial;
mod taps;
mod timing;

use self::registers::EW_DC;
use crate::circuit::{Chip, Knob, StageSpec, Turn};
use crate::registers::{Bus, Settings, Stage};
use crate::signal::{EncoderConfig, Signal, SyncWires};

assumed! { mod decoder, bands, luma, driver, loops, scan, timing, geometry, taps; }

/// The chip.
pub static CHIP: Chip = Chip {
    part: "cxa2150aq",
    maker: "Sony",
    map: &registers::MAP,
    bus: Bus::I2c { address: 0x43, status: Some(0x80) },
    wake_up: {
        use registers::*;
        &[&[V_ON], &[PIC_ON], &[R_ON, G_ON, B_ON]]
    },
    stages: &[
        StageSpec {
            stage: Stage::Decoder,
            inputs: &[Signal::Ycbcr],
            output: Some(Signal::DecodedVm),
            build: decoder::build,
        },
        StageSpec {
            stage: Stage::Driver,
            inputs: &[Signal::DecodedVm],
            output: Some(Signal::DriveVm),
            build: driver::build,
        },
        StageSpec {
            stage: Stage::Timing,
            inputs: &[Signal::DriveVm],
            output: None,
            build: timing::build,
        },
    ],
    overlays: &["rgb1", "rgb2"],
    switches: &[],
    adapt: scan::adapt,
    context,
    source,
    screen: timing::screen,
    #[cfg(feature = "bench")]
    characteristics: &characteristics::CHARACTERISTICS,
    devices: devices::DEVICES,
};

pub(super) const KNOBS: &[Turn] = &[
    Turn::new(Knob::Brightness, "bright", 0.0, 63.0),
    Turn::new(Knob::Contrast, "picture", 0.0, 63.0),
    // The sets are aligned with PICTURE at its highest.
    Turn { ends: [None, Some(15.0)], ..Turn::new(Knob::Contrast, "sub-cont", 0.0, 15.0) },
    Turn::new(Knob::Color, "color", 0.0, 63.0),
    Turn::new(Knob::Hue, "hue", 0.0, 63.0),
    Turn::new(Knob::Sharpness, "sharpness", 0.0, 63.0),
];

/// The source's shape is the one nearest to that of the raster which the wide-mode fields draw.
fn source(settings: &Settings) -> EncoderConfig {
    let width = if settings.is_set(&EW_DC) { 0.75 } else { 1.0 };
    let aspect = match 4.0 / 3.0 * width / geometry::height(settings) {
        ..1.55 => (4, 3),
        ..2.2 => (16, 9),
        _ => (8, 3),
    };
    let standard = EncoderConfig::new(Signal::Ycbcr, scan::standard(settings));
    EncoderConfig { aspect, ..standard.with_sync(SyncWires::Separate, true) }
}

fn context(name: &str) -> &'static str {
    match name {
        "board-ripple-hz" => "board-ripple-volts=4",
        "cti-mode" => "cti-lev=strong",
        "lti-mode" => "lti-lev=strong",
        "vm-lmt" => "system=normal vm-f0=low",
        "cd-off" => "shp-cd=3",
        "plimit-lev" => "bright=0x3f sub-bright=0x3f sub-cont=0xf",
        "abl-mode" => "pin-abl-in=0",
        "abl-th" => "pin-abl-in=1.3",
        "s-abl" => "pin-sabl-in=5",
        "pin-sabl-in" => "s-abl=3",
        "blk-off" => "akboff=on",
        "clp-gate" => "clp-shift=on",
        "up-ucp" | "lo-ucp" | "uc-pol" => "up-ucg=3 lo-ucg=3",
        "vblk-sw" => "up-blk=0xf lo-blk=0xf",
        "up-blk" | "lo-blk" | "left-blk" | "right-blk" | "akbtim" | "vdrv-sw" => {
            "v-size=0 h-size=0"
        }
        "board-flyback-blanking" => "hblk-sw=off",
        "hblk-sw" => "left-blk=0 right-blk=0x3f",
        "v-comp" | "h-comp" | "pin-comp" | "afc-comp" => "pin-hcomp-in=0 pin-vcomp-in=0",
        "pin-hcomp-in" | "pin-vcomp-in" => "h-comp=0xf v-comp=0xf",
        _ => "",
    }
}
