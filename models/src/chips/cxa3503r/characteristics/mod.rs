//! The tables of electrical characteristics, row by row. Only the datasheet's figures belong
//! here: none of the model's.

mod plots;
mod procedures;

use self::procedures::*;
use crate::bench::lcd::*;
use crate::bench::service::{Aim, Trim};
use crate::bench::{Characteristics, Row, furthest, least, most, rows};

pub static CHARACTERISTICS: Characteristics = Characteristics {
    conditions: "registers=00=46,01=8a,02=8a,03=3f,04=9f,05=9f,06=ff,07=ff,08=00,09=80,0a=00,0b=80,\
                 0c=1f,0d=00,0e=00,0f=08,10=00,28=74,29=00,2a=04,2b=10,2c=00",
    // The traps lie beyond half of 27 MHz.
    rate: 54_000_000,
    board_gains: component_levels,
    rows: &[
        SUPPLY,
        BIAS,
        LOGIC,
        LEVELS,
        COLOUR,
        FILTERS,
        CONVERTERS,
        STRAIGHTNESS,
        STEADY,
        SYNC_PINS,
        DELAYS,
        SERIAL,
        CLOCKS,
    ],
    plots: plots::measure,
};

/// What a technician turns, and what for.
pub const TRIMS: &[Trim] = &[
    Trim(Aim::Pll, &["board-varicap-volts"]),
    Trim(Aim::Hold, &["slsh"]),
    Trim(Aim::Flicker, &["com-dc"]),
    Trim(Aim::PanelGreys, &["user-bright", "contrast", "gamma1", "gamma2"]),
    Trim(Aim::Balance, &["sub-bright-r", "sub-bright-b", "sub-contrast-r", "sub-contrast-b"]),
    Trim(Aim::Bars, &["color", "hue"]),
    Trim(Aim::Centre, &["h-position"]),
];

const BY_SIZE: &str = "The datasheet prints this limit as a minimum, meaning the least size";
const PAST: &str =
    "The datasheet prints ±1.2, ±0.6 and ±0, which only rise if they lie past the centre";
const SWING: &str = "Read as distance from the centre, which the prose says grows with the value";
const TURN: &str = "Read as the turn of a B-Y input towards R-Y, since the printed formula gives no angle; the first limit is a least size";
const IN_GREEN: &str = "Green is read at its own pin, TP36";
const SMALL: &str =
    "Read with 20 mV peak to peak, on 175 mV; the outputs are ideal, so a load has no effect";
const EACH_F0: &str = "The worst of the four centre frequencies, with 20 mV peak to peak";
const EACH_DAC: &str = "The worst step across the carries of the top two bits, of USER-BRIGHT, CONTRAST, their four trims, COLOR and HUE, each read at an output";
const ON_GREY: &str = "The picture is taken as 150 mV, so that black can be told from it";
const SUMMED: &str = "FIL OUT is inside the separator, so the two delays are read together, against the sums of their limits";
const IDEAL: &str = "Read from the rebuilt pin, whose edges are ideal";

#[rustfmt::skip]
const SUPPLY: &[Row] = rows! { not_modelled "Supply current":
    "I1"    "Vcc1 current, colour difference" [_, 27, 37]     "mA";
    "I2"    "Vcc2 current, colour difference" [_, 3.8, 5]     "mA";
    "I3"    "Vcc3 current, colour difference" [_, 0.9, 1.3]   "mA";
    "IRGB1" "Vcc1 current, RGB"               [_, 23, 30]     "mA";
    "IRGB2" "Vcc2 current, RGB"               [_, 3.8, 5]     "mA";
    "IRGB3" "Vcc3 current, RGB"               [_, 0.9, 1.3]   "mA";
    "IPS01" "Vcc1 current, PS0"               [_, 7.5, 10]    "mA";
    "IPS02" "Vcc2 current, PS0"               [_, 0.18, 0.35] "mA";
    "IPS03" "Vcc3 current, PS0"               [_, _, 1]       "µA";
    "IPS21" "Vcc1 current, PS2"               [_, 26.5, 36.5] "mA";
    "IPS41" "Vcc1 current, PS4"               [_, 26.5, 36.5] "mA";
    "ISG1"  "Vcc1 current, SYNC GEN"          [_, 7, 9.5]     "mA";
    "ISG2"  "Vcc2 current, SYNC GEN"          [_, 0.18, 0.35] "mA";
    "ISG3"  "Vcc3 current, SYNC GEN"          [_, _, 1]       "µA";
};

#[rustfmt::skip]
const BIAS: &[Row] = rows! { not_modelled "A pin's bias or resistance, which no signal depends on":
    "V2"  "FIL OUT at rest"              [1.8, 2.1, 2.4] "V";
    "V3"  "SYNC IN at rest, as printed"  [1.8, 1.1, 1.4] "V";
    "V4"  "SYNC OUT at rest"             [_, 0.2, 0.4]   "V";
    "V8"  "F ADJ"                        [0.8, 1.1, 1.4] "V";
    "V17" "R INJECT"                     [0.4, 0.7, 1.0] "V";
    "V30" "SIG.C"                        [5.8, 6.0, 6.2] "V";
    "V31" "B DC DET"                     [1.5, 1.8, 2.1] "V";
    "V33" "R DC DET"                     [1.5, 1.8, 2.1] "V";
    "V35" "G DC DET"                     [1.5, 1.8, 2.1] "V";
    "V69" "FIL IN"                       [0.9, 1.2, 1.5] "V";
    "V70" "B/B-Y, colour difference"     [1.7, 2.0, 2.3] "V";
    "V70" "B/B-Y, RGB"                   [1.5, 1.8, 2.1] "V";
    "V71" "G/Y"                          [1.5, 1.8, 2.1] "V";
    "V70" "R/R-Y, colour difference"     [1.7, 2.0, 2.3] "V";
    "V70" "R/R-Y, RGB"                   [1.5, 1.8, 2.1] "V";
    "V57" "OSD input resistance"         [80, 100, 120]  "kΩ";
};

// Limits that are shares of VDD are worked out for 3 V.
#[rustfmt::skip]
const LOGIC: &[Row] = rows! { not_modelled "Pin impedance, drive and rise time: logic pins are ideal":
    "VIH"       "High input level"             [2.1, _, _]   "V";
    "VIL"       "Low input level"              [_, _, 0.9]   "V";
    "VT+1"      "Rising threshold, sync"       [_, _, 2.6]   "V";
    "VT-1"      "Falling threshold, sync"      [0.6, _, _]   "V";
    "VT+1-VT-1" "Hysteresis, sync"             [0.4, _, _]   "V";
    "VT+2"      "Rising threshold, serial"     [_, _, 2.6]   "V";
    "VT-2"      "Falling threshold, serial"    [0.6, _, _]   "V";
    "VT+2-VT-2" "Hysteresis, serial"           [0.2, _, _]   "V";
    "IIH1"      "CSYNC/HD current, high"       [_, _, 1]     "µA";
    "IIL1"      "CSYNC/HD current, low"        [_, _, 1]     "µA";
    "IIH2"      "XCLR current, high"           [_, _, 3]     "µA";
    "IIL2"      "XCLR current, low"            [10, 40, 100] "µA";
    "IIH3"      "VD current, high"             [10, 40, 100] "µA";
    "IIL3"      "VD current, low"              [_, _, 3]     "µA";
    "IIH4"      "Serial pin current, high"     [_, _, 1]     "µA";
    "IIL4"      "Serial pin current, low"      [_, _, 2]     "µA";
    "VOL1"      "Low output, vertical pins"    [_, _, 0.3]   "V";
    "VOH1"      "High output, vertical pins"   [2.6, _, _]   "V";
    "VOL2"      "Low output, horizontal pins"  [_, _, 0.3]   "V";
    "VOH2"      "High output, horizontal pins" [2.6, _, _]   "V";
    "VOL4"      "CKO low under load"           [_, _, 0.4]   "V";
    "VOH4"      "CKO high under load"          [2.5, _, _]   "V";
    "IOZ"       "RPD leakage"                  [_, _, 1]     "µA";
    "tTLH"      "Rise, horizontal pins"        [_, _, 30]    "ns";
    "tTHL"      "Fall, horizontal pins"        [_, _, 30]    "ns";
    "tTLH"      "Rise, vertical pins"          [_, _, 50]    "ns";
    "tTHL"      "Fall, vertical pins"          [_, _, 50]    "ns";
    "ΔT"        "HCK1's edges against HCK2's"  [_, _, 10]    "ns";
};

#[rustfmt::skip]
const LEVELS: &[Row] = rows! {
    "GMAX"    "Greatest gain, Y"            [29, 32, 34]         "dB" "contrast=0xff" => |b| gain_at_db(b, GREEN, 0.05);
    "GRGBMAX" "Greatest gain, RGB"          [26, 29, 31]         "dB" "contrast=0xff mode=rgb" => |b| gain_at_db(b, GREEN, 0.05);
    "Gcon"    "Range of CONTRAST"           [25, 30, _]          "dB" "contrast=0" => |b| gain_at_db(&b.with("contrast=0xff"), GREEN, 0.05) - gain_at_db(b, GREEN, 0.5);
    "ΔGINV"   "Inverted against plain gain" [(-0.3), _, 0.3]     "dB" "contrast=0x2f" => inversion_gain_db;
    "ΔGRGB1"  "Spread of the gains, Y"      [_, _, 0.6]          "dB" "contrast=0x2f" => gain_spread_db;
    "ΔGRGB2"  "Spread of the gains, RGB"    [_, _, 0.6]          "dB" "contrast=0x2f mode=rgb" => gain_spread_db;
    "ΔGsc1"   "SUB-CONTRAST at 00h"         [_, (-5.5), (-4.5)]  "dB" "contrast=0x26" => |b| most(sub_contrast_db(b, 0));
    "ΔGsc2"   "SUB-CONTRAST at FFh"         [2.0, 2.7, _]        "dB" "contrast=0x26" => |b| least(sub_contrast_db(b, 0xff));
    "ΔVsb1"   "SUB-BRIGHT at 00h"           [_, (-1.5), (-1.0)]  "V"  "user-bright=0x1a" SWING => |b| most(sub_bright_volts(b, 0));
    "ΔVsb2"   "SUB-BRIGHT at FFh"           [0.8, 1.2, _]        "V"  "user-bright=0x1a" SWING => |b| least(sub_bright_volts(b, 0xff));
    "VBL1"    "Black limiter at 00h"        [1.6, 2.1, 2.7]      "V"  "user-bright=0xff black-limiter=0" => |b| swings(b, 0.0)[GREEN] / 2.0;
    "VBL2"    "Black limiter at 1Fh"        [4.7, 5.1, 5.4]      "V"  "user-bright=0xff black-limiter=0x1f" => |b| swings(b, 0.0)[GREEN] / 2.0;
    "VWL1"    "White limiter at 00h"        [(-1.2), (-0.6), 0]  "V"  "contrast=0xff white-limiter=0" PAST => |b| under_centre(b, 0.35)[GREEN];
    "VWL2"    "White limiter at 03h"        [0.6, 1.2, 1.8]      "V"  "contrast=0xff white-limiter=3" => |b| under_centre(b, 0.35)[GREEN];
    "ΔVB"     "Spread of the black levels"  [_, _, 300]          "mV" "" => black_spread_mv;
    "Vc"      "Centre voltage"              [5.8, 6.0, 6.2]      "V"  "" => |b| furthest(6.0, rgb(centres(b, 0.0)));
    "ΔVc"     "Centres against green's"     [(-200), _, 200]     "mV" "" => centre_difference_mv;
    "ΔUB1"    "Black at USER-BRIGHT 00h"    [_, 0.8, 1.5]        "V"  "user-bright=0" => |b| swings(b, 0.0)[GREEN] / 2.0;
    "ΔUB2"    "Black at USER-BRIGHT 7Ah"    [4.5, 4.9, _]        "V"  "user-bright=0x7a" => |b| swings(b, 0.0)[GREEN] / 2.0;
    "Δγ1"     "Gain lost over γ1"           [12, 14, 16]         "dB" "contrast=0x41" => |b| -b.change("gamma1=0x3f", |b| gain_at_db(b, GREEN, 0.35));
    "Δγ2"     "Gain regained over γ2"       [12, 14, 16]         "dB" "contrast=0x41 gamma1=0x3f" => |b| b.change("gamma2=0x3f", |b| gain_at_db(b, GREEN, 0.35));
    "Vth1OSD" "OSD threshold to black"      [0.8, 1.0, 1.2]      "V"  "" ON_GREY => |b| external_threshold_volts(b, false);
    "Vth2OSD" "OSD threshold to white"      [1.8, 2.0, 2.2]      "V"  "" ON_GREY => |b| external_threshold_volts(b, true);
};

#[rustfmt::skip]
const COLOUR: &[Row] = rows! {
    "θ1"      "HUE at 00h"     [_, (-25), (-20)]  "deg" "user-bright=0x23 contrast=0x80 color=0x40" TURN => |b| b.change("hue=0", hue_degrees);
    "θ2"      "HUE at FFh"     [20, 25, _]        "deg" "user-bright=0x23 contrast=0x80 color=0x40" TURN => |b| b.change("hue=0xff", hue_degrees);
    "GC1"     "Least COLOR"    [_, (-30), (-20)]  "dB"  "color=0x80" => |b| most(colour_db(b, "color=0"));
    "GC2"     "Most COLOR"     [5.0, 6.0, _]      "dB"  "color=0x80" => |b| least(colour_db(b, "color=0xff"));
    "B-Y/R-Y" "R-Y over B-Y"   [0.85, 1.0, 1.15]  ""    "contrast=0x63 color=0x6f" => |b| colour_steps(b, [0.0, 0.1])[RED] / colour_steps(b, [0.1, 0.0])[BLUE];
    "G-Y/R-Y" "Green from R-Y" [0.41, 0.51, 0.61] ""    "contrast=0x63 color=0x6f" IN_GREEN => |b| green_share(b, [0.0, 0.1], RED);
    "G-Y/B-Y" "Green from B-Y" [0.15, 0.19, 0.23] ""    "contrast=0x63 color=0x6f" IN_GREEN => |b| green_share(b, [0.1, 0.0], BLUE);
};

#[rustfmt::skip]
const FILTERS: &[Row] = rows! {
    "GP1"  "Least sharpness"  [(-1.5), 0, 1.5]  "dB"  "contrast=0x2f picture-gain=1" EACH_F0 => |b| furthest(0.0, sharpness_db(b));
    "GP2"  "Most sharpness"   [10, 12, _]       "dB"  "contrast=0x2f picture-gain=0x1f" EACH_F0 => |b| least(sharpness_db(b));
    "fc1"  "Low-pass at 01h"  [_, 2.0, 2.5]     "MHz" "mode=rgb lpf=1" SMALL => luma_bandwidth_mhz;
    "fc2"  "Low-pass at 07h"  [5.0, 6.4, _]     "MHz" "mode=rgb lpf=7" SMALL => luma_bandwidth_mhz;
    "fo1"  "Trap at 13.5 MHz" [_, (-27), (-20)] "dB"  "mode=rgb user-bright=0x30 contrast=0xdf" BY_SIZE => |b| trap_db(b, "filter=1", 13.5e6);
    "fo2"  "Trap at 14.5 MHz" [_, (-27), (-20)] "dB"  "mode=rgb user-bright=0x30 contrast=0xdf" BY_SIZE => |b| trap_db(b, "filter=2", 14.5e6);
    "fRGB" "RGB bandwidth"    [5.5, _, _]       "MHz" "mode=rgb" SMALL => luma_bandwidth_mhz;
};

#[rustfmt::skip]
const CONVERTERS: &[Row] = rows! {
    "SDL" "Differential non-linearity" [(-1.5), _, 1.5] "LSB" "" EACH_DAC => worst_step_lsb;
};

#[rustfmt::skip]
const STRAIGHTNESS: &[Row] = rows! { not_modelled "The model's DACs are ideal, and each adjustment's law is bent through its own rows. CONTRAST lies 18 steps off a straight line":
    "SL" "Non-linearity" [(-2), _, 2] "LSB";
};

#[rustfmt::skip]
const SYNC_PINS: &[Row] = rows! { not_modelled "Inside the separator, whose filter and comparator are one threshold":
    "Ghfil"  "Gain to FIL OUT"         [15, 17, _]   "dB";
    "ISYNC"  "SYNC IN's current"       [20, 31, _]   "µA";
    "VOsync" "SYNC OUT's low level"    [_, 0.2, 0.4] "V";
    "tLH7"   "H filter, sync's end"    [500, 700, 900] "ns";
    "tHL7"   "H filter, sync's start"  [100, 300, 500] "ns";
    "tLH8"   "Comparator, sync's start" [140, 200, 260] "ns";
    "tHL8"   "Comparator, sync's end"  [40, 100, 160]  "ns";
};

#[rustfmt::skip]
const DELAYS: &[Row] = rows! {
    "tLH1" "Delay of a rise, Y"           [70, 120, 170]  "ns" "" => |b| edge_delay_ns(b, true);
    "tHL1" "Delay of a fall, Y"           [80, 130, 180]  "ns" "" => |b| edge_delay_ns(b, false);
    "tLH2" "Delay of a rise, RGB"         [70, 110, 160]  "ns" "mode=rgb" => |b| edge_delay_ns(b, true);
    "tHL2" "Delay of a fall, RGB"         [60, 110, 160]  "ns" "mode=rgb" => |b| edge_delay_ns(b, false);
    "tLH3" "Delay of a rise, PICTURE"     [270, 330, 390] "ns" "picture-gain=1" => |b| edge_delay_ns(b, true);
    "tHL3" "Delay of a fall, PICTURE"     [270, 330, 390] "ns" "picture-gain=1" => |b| edge_delay_ns(b, false);
    "tLH4" "Delay of a rise, OSD"         [90, 130, 170]  "ns" "" => |b| external_delay_ns(b, true);
    "tHL4" "Delay of a fall, OSD"         [170, 210, 250] "ns" "" => |b| external_delay_ns(b, false);
    "tHL7+tLH8" "Separator, sync's start" [240, 500, 760] "ns" "slsyp=positive" SUMMED => |b| 1e9 * sync_edge_s(b, false);
    "tLH7+tHL8" "Separator, sync's end"   [540, 800, 1060] "ns" "slsyp=positive" SUMMED => |b| 1e9 * (sync_edge_s(b, true) - 4.7e-6);
};

#[rustfmt::skip]
const SERIAL: &[Row] = rows! { not_modelled "A demand on the controller, which `bus decode` checks on a raw capture and `bus export` keeps to":
    "ts0"  "SEN set-up"  [150, _, _] "ns";
    "ts1"  "SDAT set-up" [150, _, _] "ns";
    "th0"  "SEN hold"    [150, _, _] "ns";
    "th1"  "SDAT hold"   [150, _, _] "ns";
    "tw1L" "SCK low"     [210, _, _] "ns";
    "tw1H" "SCK high"    [210, _, _] "ns";
    "tw2"  "SEN width"   [1, _, _]   "µs";
};

#[rustfmt::skip]
const STEADY: &[Row] = rows! { not_modelled "A level that the model holds as a figure. No signal shapes it, so a reading would only echo that":
    "VDA1"  "DA OUT at 00h"   [_, _, 0.3]   "V";
    "VDA2"  "DA OUT at 07h"   [2.7, _, _]   "V";
    "COMDC" "Range of COM-DC" [1.0, 1.3, _] "V";
};

#[rustfmt::skip]
const CLOCKS: &[Row] = rows! {
    "DTYHC" "HCK duty" [47, 50, 53] "%" "" IDEAL => clock_duty_percent;
};
