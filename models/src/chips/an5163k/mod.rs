//! Panasonic AN5163K: a whole NTSC television, from IF to RGB and sound.
//!
//! | Pins | In the model |
//! |---|---|
//! | VIF input | the IF stage's input planes |
//! | VIF detection output, to Int. video input | between the IF stage and the decoder |
//! | Ext. video input; Y input and Chroma in | the decoder's input, as composite or as Y/C |
//! | Ext. audio input, Audio output | the IF stage's sound |
//! | R, G, B input with YS | the driver's overlay |
//! | The limiters', protections' and delays' pins | [`registers`], as `pin-` controls |
//! | RF AGC, AFT, APC, Lock detection | [`registers`], as meters |
//! | R, G, B output; Hor. and Ver. output | panel-domain video and its timing |
//!
//! Left out: supply currents, pin impedances, crosstalk and temperature. The source is
//! Panasonic's datasheet, without its figures. Nothing has been compared with a real chip.

#[cfg(feature = "bench")]
pub(super) mod characteristics;
mod decoder;
mod driver;
pub(super) mod faults;
pub(super) mod pins;
mod receiver;
pub mod registers;
#[cfg(feature = "bus-core")]
pub(super) mod serial;
mod sound;
mod taps;
mod timing;
mod video_switch;

use self::registers::{AUDIO_SW, VIDEO_SW};
use crate::circuit::{Alignment, Chip, Knob, StageSpec, Turn};
use crate::registers::{Bus, Stage};
use crate::signal::{EncoderConfig, Signal, Standard};

assumed! { mod receiver, sound, video_switch, decoder, driver, timing, taps; }

const BASEBAND: [StageSpec; 3] = StageSpec::usual(
    &[Signal::Composite, Signal::Detected, Signal::Yc],
    [video_switch::build, driver::build, timing::build],
);

/// The chip.
pub static CHIP: Chip = Chip {
    part: "an5163k",
    maker: "Panasonic",
    map: &registers::MAP,
    bus: Bus::I2c { address: 0x45, status: None },
    wake_up: &[],
    stages: &{
        let [decoder, driver, timing] = BASEBAND;
        let (inputs, output) = (&[Signal::If], Some(Signal::Detected));
        [
            StageSpec { stage: Stage::If, inputs, output, build: receiver::build },
            decoder,
            driver,
            timing,
        ]
    },
    overlays: &["osd"],
    switches: &[VIDEO_SW, AUDIO_SW],
    adapt: |_, _| {},
    context,
    source: |_| EncoderConfig::new(Signal::Composite, Standard::Ntsc),
    screen: timing::screen,
    #[cfg(feature = "bench")]
    characteristics: &characteristics::CHARACTERISTICS,
    devices: DEVICES,
};

pub(super) const KNOBS: &[Turn] = &[
    Turn::new(Knob::Brightness, "brightness", 0.0, 255.0),
    Turn::new(Knob::Contrast, "contrast", 0.0, 127.0),
    Turn::new(Knob::Color, "color", 0.0, 127.0),
    Turn::new(Knob::Hue, "tint", 127.0, 0.0),
    Turn::new(Knob::Sharpness, "sharpness", 0.0, 127.0),
];

type Group = &'static [(&'static str, &'static str)];

/// Derived: what `align` gives for the typical part on the tube's profile.
const PICTURE: Group = &[
    ("contrast", "0x48"),
    ("color", "0x4f"),
    ("tint", "0x33"),
    ("sharpness", "0x20"),
    ("brightness", "0x7d"),
];
const SOCKET: Group = &[("bpf-sw", "off"), ("delay-line-sw", "off"), ("h-center", "0xa")];
const TUNER: Group = &[
    ("video-sw", "internal"),
    ("audio-sw", "internal"),
    ("video-adj", "8"),
    ("brightness", "0x7c"),
    ("color", "0x4e"),
    ("tint", "0x2f"),
];

const DEVICES: &[Alignment] = &[
    Alignment::new("an5163k-cable", "NTSC set, on a composite cable", &[PICTURE, SOCKET])
        .on("slot-4x3"),
    Alignment::new(
        "an5163k-aerial",
        "NTSC set, on an aerial with good reception",
        &[PICTURE, TUNER],
    )
    .on("slot-4x3")
    .over(&[("loss", "12"), ("ghosts", "1.1:0.03:40")]),
    Alignment::new(
        "an5163k-aerial-poor",
        "NTSC set, on an aerial with snow and ghosts",
        &[PICTURE, TUNER],
    )
    .on("slot-4x3")
    .over(&[
        ("loss", "33"),
        ("ghosts", "1.6:0.2:30,4.4:0.09:200"),
        ("impulses", "200"),
        ("hum", "0.02"),
    ]),
];

fn context(name: &str) -> &'static str {
    match name {
        "board-ripple-hz" => "board-ripple-volts=4",
        "sub-color-sw" => "pin-black-det=4",
        "pin-black-start" => "pin-black-det=3",
        "pin-hold-down-ref" => "pin-x-ray=3.4",
        _ => "",
    }
}
