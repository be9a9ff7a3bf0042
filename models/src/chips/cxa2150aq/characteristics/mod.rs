//! The table of electrical characteristics, and then every figure in the register descriptions.
//! Only the datasheet's figures belong here: none of the model's.

mod deflection;
mod described;
mod frequencies;
mod plots;
mod video;

use self::deflection::*;
use self::video::*;
use crate::bench::lcd::duty_percent;
use crate::bench::service::{Aim, Trim};
use crate::bench::{Characteristics, Row, furthest, rows};

pub static CHARACTERISTICS: Characteristics = Characteristics {
    // The datasheet's settings for measurement, and its advice for unused pins.
    conditions: "pic-on=on r-on=on g-on=on b-on=on abl-mode=0 shp-f0=on cd-off=on v-on=on ew-dc=off \
                 s-correction=0 vblk-sw=on afc-mode=medium pin-f0=low pin-f1=low \
                 pin-abl-in=5 pin-sabl-in=0 pin-hcomp-in=5 pin-vcomp-in=5",
    rate: 27_000_000,
    board_gains: |_| [1.0; 3],
    rows: &[
        SUPPLY,
        DEFLECTION,
        STEADY,
        SIGNAL,
        described::LUMA,
        described::COLOUR,
        described::RGB,
        described::DEFLECTION,
        frequencies::TABLE_3,
    ],
    plots: plots::measure,
};

/// What a technician turns, and what for.
pub const TRIMS: &[Trim] = &[
    Trim(Aim::Levels, &["sub-bright", "g-drive"]),
    Trim(Aim::Balance, &["r-cutoff", "b-cutoff", "r-drive", "b-drive"]),
    Trim(Aim::Bars, &["color", "hue"]),
    Trim(Aim::Height, &["v-size", "v-position"]),
    Trim(Aim::Width, &["h-size", "pin-amp"]),
    Trim(Aim::Centre, &["h-position"]),
];

const NO_LIMITS: &str =
    "The datasheet gives only ±3; this is the mean of both sides, and the tolerance is assumed";
const REBUILT: &str = "Read from the rebuilt pin, whose edges are ideal";
const WITH_SAW: &str = "The outputs are ideal; this is V_DRV+";

#[rustfmt::skip]
const SUPPLY: &[Row] = rows! { not_modelled "Supply current and regulation":
    "ICC5"   "5 V current"           [55, 80, 115] "mA";
    "ICC9"   "9 V current"           [18, 33, 52]  "mA";
    "ICCREG" "Regulator's current"   [17, 27, 38]  "mA";
    "VREG"   "Regulator's voltage"   [4.8, 5, 5.2] "V";
};

#[rustfmt::skip]
const DEFLECTION: &[Row] = rows! {
    "fHFR1"  "Free-running rate, 15.7 kHz"  [15.4, 15.74, 16.1] "kHz" "afc-mode=free pin-f0=low pin-f1=low" => line_khz;
    "fHFR2"  "Free-running rate, 31.5 kHz"  [31.1, 31.5, 31.9]  "kHz" "afc-mode=free pin-f0=open pin-f1=low" => line_khz;
    "fHFR3"  "Free-running rate, 33.75 kHz" [33.4, 33.83, 34.2] "kHz" "afc-mode=free pin-f0=low pin-f1=open" => line_khz;
    "fHFR4"  "Free-running rate, 37.9 kHz"  [37.2, 37.6, 38.0]  "kHz" "afc-mode=free pin-f0=open pin-f1=high" => line_khz;
    "fHFR5"  "Free-running rate, 45 kHz"    [44.7, 45.1, 45.5]  "kHz" "afc-mode=free pin-f0=open pin-f1=open" => line_khz;
    "ΔfHR"   "Line pull-in"                 [2.5, 3, 3.5]       "%"   "" NO_LIMITS => pull_in_percent;
    "Hdduty" "H_DRV duty"                   [43.4, 43.74, 44]   "%"   "" REBUILT => |b| duty_percent(b, "H_DRV");
    "tCLPW"  "Clamp pulse on SCP"           [3.2, 3.7, 4.2]     "%"   "" REBUILT => clamp_percent;
    "VDp-p"  "V_DRV's sawtooth"             [1.07, 1.2, 1.3]    "V"   "" WITH_SAW => height;
    "VDdc"   "V_DRV's centre"               [3.39, 3.5, 3.63]   "V"   "" WITH_SAW => |b| wave(b, V_DRV)(0.0);
    "VEWp-p" "EW_DRV's parabola"            [0.39, 0.54, 0.65]  "V"   "" => |b| -bulge(b, EW_DRV, 1.0);
    "VEWdc"  "EW_DRV's centre"              [3.78, 4, 4.16]     "V"   "" => |b| wave(b, EW_DRV)(0.0);
};

#[rustfmt::skip]
const STEADY: &[Row] = rows! { not_modelled "A level that the model holds as a figure. No signal shapes it, so a reading would only echo that":
    "VSCPH" "SCP in the clamp pulse" [4.7, 5, _]        "V";
    "VSCPM" "SCP in blanking"        [2.35, 2.5, 2.65]  "V";
    "VSCPL" "SCP at rest"            [0.05, 0.2, 0.4]   "V";
    "VTIMH" "VTIM high"              [4.65, 5, 5.05]    "V";
    "VTIML" "VTIM low"               [0.15, 0.25, 0.35] "V";
};

#[rustfmt::skip]
const SIGNAL: &[Row] = rows! {
    "VRGB"   "Output for 100 IRE"           [2.18, 2.56, 2.84]      "V"   "" => |b| furthest(2.56, spans(b));
    "VLIN"   "Linearity"                    [95, 100, 104]          "%"   "" => |b| 100.0 * ire(b, 100.0) / ire(b, 50.0) / 2.0;
    "GL1"    "Gain of RGB1"                 [(-0.8), (-0.2), 0.3]   "dB"  "" => |b| rgb_input_db(b, 0);
    "GL2"    "Gain of RGB2"                 [(-0.8), (-0.1), 0.8]   "dB"  "" => |b| rgb_input_db(b, 1);
    "VVM"    "VM_OUT for 50 IRE at 8 MHz"   [1.75, 2.56, 3.15]      "V"   "" => |b| vm_tone(b, 0.35, 8e6);
    "θB"     "HUE at its centre"            [(-8), (-4.7), (-1)]    "deg" "" => blue_degrees;
    "VBRT-R" "Black against the pulse, red"   [(-420), (-250), (-45)] "mV" "" => |b| 1e3 * (black(b)[RED] - reference(b, RED));
    "VBRT-G" "Black against the pulse, green" [(-420), (-250), (-45)] "mV" "" => |b| 1e3 * (black(b)[GREEN] - reference(b, GREEN));
    "VBRT-B" "Black against the pulse, blue"  [(-420), (-250), (-45)] "mV" "" => |b| 1e3 * (black(b)[BLUE] - reference(b, BLUE));
    "VBLK-R" "Vertical blanking"            [200, 400, 550]         "mV"  "" => |b| 1e3 * on_line(b, 5)[RED].level();
};
