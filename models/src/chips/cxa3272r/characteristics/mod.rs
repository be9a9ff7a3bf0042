//! The tables of electrical characteristics, row by row. Only the datasheet's figures belong
//! here: none of the model's.

mod plots;
mod procedures;

use self::procedures::*;
use crate::bench::lcd::*;
use crate::bench::service::{Aim, Trim};
use crate::bench::{Characteristics, Row, furthest, least, most, rows, spread};

pub static CHARACTERISTICS: Characteristics = Characteristics {
    conditions: "slsh=through sldc0=on sldc1=off",
    rate: 27_000_000,
    board_gains: component_levels,
    rows: &[SUPPLY, LOGIC, CLOCKS, LUMA, DIFFERENCES, OUTPUTS, STEADY, SYNC, ON_SCREEN, SERIAL],
    plots: plots::measure,
};

/// What a technician turns, and what for.
pub const TRIMS: &[Trim] = &[
    Trim(Aim::Pll, &["vco", "board-varicap-volts"]),
    Trim(Aim::Hold, &["slsh"]),
    Trim(Aim::Flicker, &["common"]),
    Trim(Aim::PanelGreys, &["user-bright", "contrast", "gamma1", "gamma2"]),
    Trim(Aim::Balance, &["r-bright", "b-bright", "r-contrast", "b-contrast"]),
    Trim(Aim::Bars, &["color", "hue"]),
    Trim(Aim::Centre, &["h-position"]),
];

// What had to be assumed, where the scan lost a figure.
const SIG3: &str = "SIG3 is taken as 150 mV, which stays clear of the limiters";
const Y_ALONE: &str =
    "SIG3 is taken as 150 mV, on Y alone: on all three pins it would mostly cancel in green";
const SIG6: &str =
    "SIG6 is taken as 20 mV peak to peak on 175 mV; the outputs are ideal, so a load has no effect";
const SIG1: &str = "SIG1 at 0 dB is taken as 150 mV peak to peak";
const SMALL: &str = "Read with 20 mV peak to peak on 175 mV";
const SIG2: &str = "Read on flat lines at the ends of SIG2, whose white is taken as 357 mV";
const WORSE_SIDE: &str = "The limit is ±; this is the worse side";
const LOCKS: &str =
    "The datasheet prints 2.0 as a minimum, meaning the least width that has to work";
const IDEAL: &str = "Read from the rebuilt pin, whose edges are ideal";
const FIG4: &str = "The steps are taken as the first, the fourth and the last of 357 mV";
const KNEE: &str = "The point is sought on a ramp from -8 to 108 IRE, with USER-BRIGHT keeping it unclipped; either end means beyond it";
const HELD: &str = "SIG.C is set to the limit. It is the reading if the outputs follow it within 150 mV, and each other within 120 mV";
const AT_SEPARATOR: &str = "Read at the separated sync, which gates RPD";
const ON_GREY: &str = "The picture is taken as 150 mV, so that black can be told from it";
const PAST: &str = "Read at 1.1 V, the threshold's maximum, since 1.0 V is the threshold itself";

#[rustfmt::skip]
const SUPPLY: &[Row] = rows! { not_modelled "Supply current":
    "ICC11" "Vcc1 current, colour difference" [16, 21, 28] "mA";
    "ICC12" "Vcc1 current, RGB"               [14, 19, 25] "mA";
    "ICC2"  "Vcc2 current"                    [3, 4, 5.5]  "mA";
    "IDD1"  "VDD current, LCX032"             [7, 10, 13]  "mA";
    "IDD2"  "VDD current, LCX033"             [8, 11, 14]  "mA";
};

// Limits that are shares of VDD are worked out for 3 V.
#[rustfmt::skip]
const LOGIC: &[Row] = rows! { not_modelled "Pin impedance, drive and rise time: logic pins are ideal":
    "VIL"  "Low input level"           [_, _, 0.9]    "V";
    "VIH"  "High input level"          [2.1, _, _]    "V";
    "VOH1" "High output under load"    [2.8, _, _]    "V";
    "VOH2" "The same, at 2.7 V"        [2.6, _, _]    "V";
    "VOL1" "Low output under load"     [_, _, 0.3]    "V";
    "VOH2" "CKO high under load"       [1.5, _, _]    "V";
    "VOL2" "CKO low under load"        [_, _, 1.5]    "V";
    "VOH3" "RPD high under load"       [1.8, _, _]    "V";
    "VOL3" "RPD low under load"        [_, _, 1]      "V";
    "IOFF" "RPD leakage"               [(-40), _, 40] "µA";
    "tTLH" "Output rise"               [_, _, 30]     "ns";
    "tTHL" "Output fall"               [_, _, 30]     "ns";
    "dT"   "HCK1's edges against HCK2's" [_, _, 10]   "ns";
};

#[rustfmt::skip]
const CLOCKS: &[Row] = rows! {
    "DTYHC" "HCK duty" [47, 50, 53] "%" "" IDEAL => clock_duty_percent;
};

#[rustfmt::skip]
const LUMA: &[Row] = rows! {
    "GYTP"   "Typical gain, Y"          [14, 16, 18]      "dB"  "input=ycbcr contrast=128" Y_ALONE => |b| gain_db(b, GREEN);
    "GRGBT"  "Typical gain, RGB"        [11, 13, 15]      "dB"  "input=rgb contrast=128" SIG3 => |b| gain_db(b, GREEN);
    "GYMN"   "Least gain, Y"            [(-2), 1, 4.5]    "dB"  "input=ycbcr contrast=0" Y_ALONE => |b| gain_db(b, GREEN);
    "GRGBMN" "Least gain, RGB"          [(-5), (-2), 1.5] "dB"  "input=rgb contrast=0" SIG3 => |b| gain_db(b, GREEN);
    "GYMX"   "Greatest gain, Y"         [19, 21, 23]      "dB"  "input=ycbcr contrast=255" Y_ALONE => |b| gain_db(b, GREEN);
    "GRGBMX" "Greatest gain, RGB"       [16, 18, 20]      "dB"  "input=rgb contrast=255" SIG3 => |b| gain_db(b, GREEN);
    "FCY"    "Luma bandwidth"           [5.5, _, _]       "MHz" "input=ycbcr lcd=0 picture=80 lpf=1" SIG6 => luma_bandwidth_mhz;
    "GSHP1X" "Most sharpness, 2.5 MHz"  [11, 14, _]       "dB"  "input=ycbcr lpf=1 picture=255" SIG6 => |b| luma_response_db(b, 2.5e6);
    "GSHP1N" "Least sharpness, 2.5 MHz" [_, (-3), 0]      "dB"  "input=ycbcr lpf=1 picture=0" SIG6 => |b| luma_response_db(b, 2.5e6);
    "GSHP2X" "Most sharpness, 1.8 MHz"  [11, 14, _]       "dB"  "input=ycbcr lpf=0 picture=255" SIG6 => |b| luma_response_db(b, 1.8e6);
    "GSHP2N" "Least sharpness, 1.8 MHz" [_, (-1), 2]      "dB"  "input=ycbcr lpf=0 picture=0" SIG6 => |b| luma_response_db(b, 1.8e6);
    "TDYYC"  "Delay, Y"                 [100, 200, 300]   "ns"  "input=ycbcr" => luma_delay_ns;
    "TDYRGB" "Delay, RGB"               [0, 100, 200]     "ns"  "input=rgb" => luma_delay_ns;
};

#[rustfmt::skip]
const DIFFERENCES: &[Row] = rows! {
    "GEXCMX" "Most COLOR"          [3, 5, _]          "dB"  "input=ycbcr" SIG1 => |b| difference_colour_db(b, "color=255", -10.0);
    "GEXCMN" "Least COLOR"         [_, (-20), (-15)]  "dB"  "input=ycbcr" SIG1 => |b| difference_colour_db(b, "color=0", 0.0);
    "VEXCBL" "R-Y over B-Y"        [0.8, 1.0, 1.2]    ""    "input=ycbcr" SIG1 => |b| difference_ratio(b, [1.0, 1.0], RED, BLUE);
    "GEXRMX" "R-Y with HUE at 255" [_, (-5), (-2)]    "dB"  "input=ycbcr" SIG1 => |b| difference_change_db(b, "hue=255", RED, -6.0);
    "GEXRMN" "R-Y with HUE at 0"   [2, 3, _]          "dB"  "input=ycbcr" SIG1 => |b| difference_change_db(b, "hue=0", RED, -6.0);
    "GEXBMX" "B-Y with HUE at 255" [2, 3, _]          "dB"  "input=ycbcr" SIG1 => |b| difference_change_db(b, "hue=255", BLUE, -6.0);
    "GEXBMN" "B-Y with HUE at 0"   [_, (-5), (-2)]    "dB"  "input=ycbcr" SIG1 => |b| difference_change_db(b, "hue=0", BLUE, -6.0);
    "VEXGB"  "Green from B-Y"      [0.16, 0.19, 0.22] ""    "input=ycbcr" SIG1 => |b| difference_ratio(b, [1.0, 0.0], GREEN, BLUE);
    "VEXGR"  "Green from R-Y"      [0.46, 0.51, 0.56] ""    "input=ycbcr" SIG1 => |b| difference_ratio(b, [0.0, 1.0], GREEN, RED);
};

#[rustfmt::skip]
const OUTPUTS: &[Row] = rows! {
    "FRGBH"  "RGB bandwidth, LPF high"     [5.5, _, _]          "MHz" "lpf=0 tone=1" SMALL => luma_bandwidth_mhz;
    "FRGBL"  "RGB bandwidth, LPF low"      [4.0, _, _]          "MHz" "lpf=1 tone=1" SMALL => luma_bandwidth_mhz;
    "VOUT"   "Centre voltage"              [5.8, 6.0, 6.2]      "V"   "" => |b| furthest(6.0, rgb(centres_at_9_volts(b)));
    "dVOUT"  "Spread of the centres"       [_, 0, 120]          "mV"  "" => |b| 1e3 * spread(rgb(centres_at_9_volts(b)));
    "OUTMAX" "Greatest swing"              [9.8, _, _]          "V"   "bright=0 user-bright=0" => |b| least(rgb(swings(b, 0.0)));
    "VORNG"  "Range of SIG.C, low end"     [_, _, 5.2]          "V"   "" HELD => |b| followed_centre(b, 5.2);
    "VORNG"  "Range of SIG.C, high end"    [6.5, _, _]          "V"   "" HELD => |b| followed_centre(b, 6.5);
    "UBRTMX" "Black, USER-BRIGHT at 255"   [2.0, 3.0, _]        "V"   "contrast=255" SIG2 => |b| level_change(b, "user-bright=255", 0.0);
    "UBRTMN" "White, USER-BRIGHT at 0"     [_, (-3.0), (-2.0)]  "V"   "contrast=255" SIG2 => |b| level_change(b, "user-bright=0", WHITE_VOLTS);
    "BRTMX"  "Black, BRIGHT at 255"        [2.0, 2.5, _]        "V"   "contrast=255" SIG2 => |b| level_change(b, "bright=255", 0.0);
    "BRTMN"  "White, BRIGHT at 0"          [_, (-2.5), (-2.0)]  "V"   "contrast=255" SIG2 => |b| level_change(b, "bright=0", WHITE_VOLTS);
    "SBBRTR" "Range of R-BRIGHT"           [1.3, 1.7, _]        "V"   "bright=160" WORSE_SIDE => |b| range(b, "r-bright", |b| -swings(b, 0.0)[RED]);
    "SBBRTB" "Range of B-BRIGHT"           [1.3, 1.7, _]        "V"   "bright=160" WORSE_SIDE => |b| range(b, "b-bright", |b| -swings(b, 0.0)[BLUE]);
    "dGRGB"  "Spread of the gains"         [(-0.6), 0, 0.6]     "dB"  "" SIG3 => gain_spread_db;
    "SBCNTR" "Range of R-CONTRAST"         [2.0, _, _]          "dB"  "contrast=70" WORSE_SIDE => |b| range(b, "r-contrast", |b| gain_db(b, RED));
    "SBCNTB" "Range of B-CONTRAST"         [2.0, _, _]          "dB"  "contrast=70" WORSE_SIDE => |b| range(b, "b-contrast", |b| gain_db(b, BLUE));
    "dGINV"  "Inverted against plain gain" [(-0.3), 0, 0.3]     "dB"  "" SIG3 => inversion_gain_db;
    "dVBL"   "Spread of the black levels"  [_, _, 300]          "mV"  "" => black_spread_mv;
    "Gγ1"    "Gain under γ1"               [23, 26, 29]         "dB"  "gamma1=120 gamma2=210" FIG4 => |b| gamma_gain_db(b, 1);
    "Gγ2"    "Gain between the points"     [12, 15, 18]         "dB"  "gamma1=120 gamma2=210" FIG4 => |b| gamma_gain_db(b, 4);
    "Gγ3"    "Gain over γ2"                [18, 22, 26]         "dB"  "gamma1=120 gamma2=210" FIG4 => |b| gamma_gain_db(b, 10);
    "Vγ1MN"  "γ1 point at 0"               [_, _, 0]            "IRE" "contrast=60" KNEE => |b| knee_ire(b, "gamma1", 0);
    "Vγ1MX"  "γ1 point at 255"             [100, _, _]          "IRE" "contrast=60" KNEE => |b| knee_ire(b, "gamma1", 255);
    "Vγ2MN"  "γ2 point at 0"               [100, _, _]          "IRE" "contrast=60" KNEE => |b| knee_ire(b, "gamma2", 0);
    "Vγ2MX"  "γ2 point at 255"             [_, _, 0]            "IRE" "contrast=60" KNEE => |b| knee_ire(b, "gamma2", 255);
    "VWLIMX" "White limiter at 0"          [1.0, 1.1, 1.2]      "V"   "gamma2=255 white-lim=0 user-bright=255" SIG2 => |b| swings(b, WHITE_VOLTS)[GREEN] / 2.0;
    "VWLIMN" "White limiter at 3"          [0.45, 0.55, 0.65]   "V"   "gamma2=255 white-lim=3 user-bright=255" SIG2 => |b| swings(b, WHITE_VOLTS)[GREEN] / 2.0;
    "VBLIMX" "Black limiter at 255"        [9.0, _, _]          "V"   "black-lim=255 user-bright=0" SIG2 => |b| least(rgb(swings(b, 0.0)));
    "VBLIMN" "Black limiter at 0"          [_, _, 7.0]          "V"   "black-lim=0 user-bright=0" SIG2 => |b| most(rgb(swings(b, 0.0)));
    "dVBLIM" "Centre of the black limiter" [_, 0, 100]          "mV"  "bright=0 white-lim=0" => black_limiter_shift_mv;
    "dVWLIM" "Centre of the white limiter" [_, 0, 100]          "mV"  "bright=255 white-lim=0" => |b| centre_error_mv(b, b, 0.35);
    "DEMLPF" "Colour-difference bandwidth" [1.7, 2.3, 3.0]      "MHz" "input=ycbcr" SIG1 => difference_bandwidth_mhz;
};

#[rustfmt::skip]
const SYNC: &[Row] = rows! {
    "WSSEP" "Narrowest sync"               [_, _, 2.0]     "µs" "" LOCKS => narrowest_sync_us;
    "VSSEP" "Smallest sync"                [_, 40, 60]     "mV" "" => smallest_sync_mv;
    "TDSY1" "Delay of sync's leading edge" [300, 500, 700] "ns" "" AT_SEPARATOR => |b| 1e9 * sync_edge_s(b, false);
    "TDSY2" "Delay of its trailing edge"   [150, 350, 550] "ns" "" AT_SEPARATOR => |b| 1e9 * (sync_edge_s(b, true) - 4.7e-6);
    "HPLLN" "Line pull-in, NTSC"           [500, _, _]     "Hz" "system=ntsc" WORSE_SIDE => line_pull_in_hz;
    "HPLLP" "Line pull-in, PAL"            [500, _, _]     "Hz" "system=pal" WORSE_SIDE => line_pull_in_hz;
};

#[rustfmt::skip]
const ON_SCREEN: &[Row] = rows! {
    "VTEXTB" "Threshold to black"     [0.9, 1.0, 1.1] "V"  "" ON_GREY => |b| external_threshold_volts(b, false);
    "VTEXTW" "Threshold to white"     [1.9, 2.0, 2.1] "V"  "bright=90" ON_GREY => |b| external_threshold_volts(b, true);
    "TD1EXT" "Delay of the rise"      [50, 90, 130]   "ns" "" => |b| external_delay_ns(b, true);
    "TD2EXT" "Delay of the fall"      [70, 100, 150]  "ns" "" => |b| external_delay_ns(b, false);
    "EXTBK"  "Its black, above black" [_, _, 0]       "V"  "" PAST => |b| most(external_levels(b, 1.1));
    "EXTWT"  "Its white, above black" [3.0, _, _]     "V"  "" => |b| least(external_levels(b, 2.7));
    "TEXMIN" "Narrowest white pulse"  [_, _, 145]     "ns" "" => narrowest_external_ns;
};

#[rustfmt::skip]
const STEADY: &[Row] = rows! { not_modelled "A level that the model holds as a figure. No signal shapes it, so a reading would only echo that":
    "COMMX" "COMMON at 63" [6.15, _, _] "V";
    "COMMN" "COMMON at 0"  [_, _, 4.65] "V";
};

#[rustfmt::skip]
const SERIAL: &[Row] = rows! { not_modelled "A demand on the controller, which `bus decode` checks on a raw capture and `bus export` keeps to":
    "ts0"  "SEN set-up"  [150, _, _] "ns";
    "ts1"  "SDAT set-up" [150, _, _] "ns";
    "th0"  "SEN hold"    [150, _, _] "ns";
    "th1"  "SDAT hold"   [150, _, _] "ns";
    "tw1L" "SCK low"     [145, _, _] "ns";
    "tw1H" "SCK high"    [145, _, _] "ns";
    "tw2"  "SEN width"   [1, _, _]   "µs";
};
