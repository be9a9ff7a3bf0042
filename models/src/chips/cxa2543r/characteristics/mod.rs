//! The tables of electrical characteristics, row by row. Only the datasheet's figures belong
//! here: none of the model's.

mod plots;
mod procedures;
#[cfg(test)]
mod tests;

use self::procedures::*;
use crate::bench::service::{Aim, Trim};
use crate::bench::{Characteristics, Row, furthest, least, most, rows, spread};

pub static CHARACTERISTICS: Characteristics = Characteristics {
    conditions: "sh-phase=through psig-brt=0x80 pin-blk-lim=0 pin-pic=2.2",
    // A 1 V signal is 0.5 V at the pins. Pb and Pr also become B-Y and R-Y, by BT.601.
    board_gains: |_| [0.5, 0.5 * 1.772, 0.5 * 1.402],
    rate: 27_000_000,
    rows: &[
        SUPPLY,
        LOGIC_LEVELS,
        LUMA,
        CHROMA,
        DIFFERENCES,
        OUTPUTS,
        FILTERS,
        SYNC,
        LOGIC_EDGES,
        CLOCKS,
        EXTERNAL_RGB,
        SERIAL,
    ],
    plots: plots::measure,
};

/// What a technician turns, and what for.
pub const TRIMS: &[Trim] = &[
    Trim(Aim::Pll, &["board-varicap-volts"]),
    Trim(Aim::Hold, &["sh-phase"]),
    Trim(Aim::Flicker, &["board-com-volts"]),
    Trim(Aim::PanelGreys, &["bright", "contrast", "gamma1", "gamma2"]),
    Trim(Aim::Balance, &["r-brt", "b-brt"]),
    Trim(Aim::Bars, &["color", "hue"]),
    Trim(Aim::Centre, &["h-position"]),
];

// What had to be assumed, where the scan lost a figure or a register table.
const SIG4: &str = "SIG4 is taken as 150 mV, which stays clear of the limiters";
const SIG7: &str = "SIG7 is taken as 20 mV peak to peak on 175 mV";
const NO_LOAD: &str = "The model's outputs are ideal, so the 500 pF load has no effect";
const SIG2: &str = "0 dB is taken as 150 mV peak to peak, from the formula for CRLEKY";
const AT_BLUE: &str = "Read at the blue output, since C OUT is merged into the demodulator";
const BY_BEAT: &str = "Read as the beat at the blue output, over that of the Y/C input, which has no band-pass; PAL without its delay line";
const WORSE_SIDE: &str = "The limit is ±; this is the worse side";
const BY_SIZE: &str = "The datasheet prints -30 as the minimum, meaning the least size";
const SIG1: &str = "SIG1 at 0 dB is taken as 150 mV peak to peak";
const FLAT: &str = "Read on flat lines at the ends of the ramp or staircase";
const HPLL: &str = "The scan has HPLL. The limit is ±; this is the worse side";
const LOCKS: &str =
    "The datasheet prints 2.0 as a minimum, meaning the least width that has to work";
const IDEAL: &str = "Read from the rebuilt pin, whose edges are ideal";
const SWAPPED: &str = "As the measured table has it; the register table swaps the two symbols";
const FIG5: &str = "The steps are taken as the first, the fourth and the last of 357 mV";
const KNEE: &str = "CONTRAST is taken as 46h. The point is sought on a ramp from -8 to 108 IRE, with BRIGHT keeping it unclipped; either end means beyond it";
const SLEW: &str =
    "Timed over all of the swing, with PSIG-BRT turned for 9 V; the register table has FFh";
const AT_SEPARATOR: &str = "Read at the separated sync, which gates RPD";
const ON_GREY: &str = "The picture is taken as 150 mV, so that black can be told from it";

#[rustfmt::skip]
const SUPPLY: &[Row] = rows! { not_modelled "Supply current":
    "Icc11" "Vcc1 current, composite"         [23, 30, 37]    "mA";
    "Icc12" "Vcc1 current, Y/C"               [21, 28, 35]    "mA";
    "Icc13" "Vcc1 current, colour difference" [17, 23, 29]    "mA";
    "Icc2A" "Vcc2 and Vcc3 current"           [6, 8, 10]      "mA";
    "Icc2B" "The same, with PSIG loaded"      [6, 8.3, 10.5]  "mA";
    "IDD1"  "VDD current, 4:3"                [6, 8, 10]      "mA";
    "IDD2"  "VDD current, LCX018AK in 16:9"   [7.5, 10, 12.5] "mA";
};

// Limits that are shares of VDD are worked out for 3 V.
#[rustfmt::skip]
const LOGIC_LEVELS: &[Row] = rows! { not_modelled "Pin impedance and drive: logic pins are ideal":
    "VIL"  "Low input level"          [_, _, 0.9]            "V";
    "VIH"  "High input level"         [2.1, _, _]            "V";
    "II1"  "Pull-up current"          [(-145), (-60), (-24)] "µA";
    "II2"  "CKI current, low"         [(-10), _, _]          "µA";
    "II3"  "CKI current, high"        [_, _, 10]             "µA";
    "VOH1" "High output under load"   [2.8, _, _]            "V";
    "VOL1" "Low output under load"    [_, _, 0.3]            "V";
    "VOH2" "CKO high under load"      [1.5, _, _]            "V";
    "VOL2" "CKO low under load"       [_, _, 1.5]            "V";
    "VOH3" "RPD high under load"      [1.8, _, _]            "V";
    "VOL3" "RPD low under load"       [_, _, 1.0]            "V";
    "IOFF" "RPD leakage"              [(-40), _, 40]         "µA";
};

#[rustfmt::skip]
const LUMA: &[Row] = rows! {
    "GV"     "Greatest gain"             [19, 22, 25]       "dB"  "bright=0xa0 contrast=0xff" SIG4 => |b| gain_db(b, GREEN);
    "GCNTTP" "Gain at mid CONTRAST"      [13, 17, 21]       "dB"  "bright=0xa0" SIG4 => |b| gain_db(b, GREEN);
    "GCNTMN" "Least gain"                [(-9), (-5), (-1)] "dB"  "bright=0xa0 contrast=0" SIG4 => |b| gain_db(b, GREEN);
    "FCYYC"  "Luma bandwidth, Y/C"       [5.0, _, _]        "MHz" "bright=0xa0 pin-pic=1.5 input=yc" SIG7 => luma_bandwidth_mhz;
    "FCYCMN" "Luma bandwidth, NTSC"      [2.5, _, _]        "MHz" "bright=0xa0 pin-pic=1.5" SIG7 => luma_bandwidth_mhz;
    "FCYCMP" "Luma bandwidth, PAL"       [3.0, _, _]        "MHz" "bright=0xa0 pin-pic=1.5 system=d-pal" SIG7 => luma_bandwidth_mhz;
    "FCL"    "Luma bandwidth, loaded"    [5.0, _, _]        "MHz" "bright=0xa0 pin-pic=1.5 input=yc" NO_LOAD => luma_bandwidth_mhz;
    "GSHP1X" "Most sharpness, Y/C"       [10, 14, _]        "dB"  "bright=0x60 pin-pic=4 input=yc" SIG7 => |b| luma_response_db(b, 2.5e6);
    "GSHP1N" "Least sharpness, Y/C"      [_, (-2), 0]       "dB"  "bright=0x60 pin-pic=0 input=yc" SIG7 => |b| luma_response_db(b, 2.5e6);
    "GSHP2X" "Most sharpness, composite" [6, 9, _]          "dB"  "bright=0x60 pin-pic=4" SIG7 => |b| luma_response_db(b, 2e6);
    "GSHP2N" "Least sharpness, composite" [_, (-4), (-2)]   "dB"  "bright=0x60 pin-pic=0" SIG7 => |b| luma_response_db(b, 2e6);
    "CRLEKY" "Carrier leak"              [_, _, 30]         "mV"  "bright=0x60" SIG2 => |b| 1e3 * carrier_leak(b).max(carrier_leak(&b.with("system=d-pal")));
    "TDYYC"  "Luma delay, Y/C"           [250, 350, 450]    "ns"  "bright=0x96 input=yc" => luma_delay_ns;
    "TDYCMN" "Luma delay, NTSC"          [570, 670, 770]    "ns"  "bright=0x96" => luma_delay_ns;
    "TDYCMP" "Luma delay, PAL"           [570, 670, 770]    "ns"  "bright=0x96 system=d-pal" => luma_delay_ns;
};

#[rustfmt::skip]
const CHROMA: &[Row] = rows! {
    "ACC1"   "ACC at +6 dB, NTSC"    [(-3), 0, 3]       "dB"  "bright=0x96" AT_BLUE => |b| acc_db(b, 6.0);
    "ACC1"   "ACC at +6 dB, PAL"     [(-3), 0, 3]       "dB"  "bright=0x96 system=d-pal" AT_BLUE => |b| acc_db(b, 6.0);
    "ACC2"   "ACC at -20 dB, NTSC"   [(-4), (-1), 2]    "dB"  "bright=0x96" AT_BLUE => |b| acc_db(b, -20.0);
    "ACC2"   "ACC at -20 dB, PAL"    [(-4), (-1), 2]    "dB"  "bright=0x96 system=d-pal" AT_BLUE => |b| acc_db(b, -20.0);
    "FAPCN"  "APC pull-in, NTSC"     [500, _, _]        "Hz"  "bright=0x96" WORSE_SIDE => apc_pull_in_hz;
    "FAPCP"  "APC pull-in, PAL"      [500, _, _]        "Hz"  "bright=0x96 system=d-pal" WORSE_SIDE => apc_pull_in_hz;
    "GCOLMX" "Most COLOR"            [4, 6, _]          "dB"  "bright=0x96" AT_BLUE => |b| colour_change_db(b, "color=0xff");
    "GCOLMN" "Least COLOR"           [_, (-25), (-15)]  "dB"  "bright=0x96" AT_BLUE => |b| colour_change_db(b, "color=0");
    "HUEMX"  "HUE at FFh"            [_, (-40), (-30)]  "deg" "bright=0x96" BY_SIZE => |b| hue_change_degrees(b, "hue=0xff");
    "HUEMN"  "HUE at 00h"            [30, 60, _]        "deg" "bright=0x96" => |b| hue_change_degrees(b, "hue=0");
    "ACKN"   "Killer level, NTSC"    [_, (-37), (-31)]  "dB"  "bright=0x60" SIG2 => killer_db;
    "ACKP"   "Killer level, PAL"     [_, (-34), (-28)]  "dB"  "bright=0x60 system=d-pal" SIG2 => killer_db;
    "VRBN"   "R-Y over B-Y, NTSC"    [0.53, 0.63, 0.73] ""    "bright=0x60" => |b| axis(b, RED).norm();
    "VGBN"   "G-Y over B-Y, NTSC"    [0.25, 0.32, 0.39] ""    "bright=0x60" => |b| axis(b, GREEN).norm();
    "θRBN"   "R-Y axis, NTSC"        [99, 109, 119]     "deg" "bright=0x60" => |b| axis_degrees(b, RED);
    "θGBN"   "G-Y axis, NTSC"        [230, 242, 254]    "deg" "bright=0x60" => |b| axis_degrees(b, GREEN);
    "VRBP"   "R-Y over B-Y, PAL"     [0.65, 0.75, 0.85] ""    "bright=0x60 system=d-pal" => |b| axis(b, RED).norm();
    "VGBP"   "G-Y over B-Y, PAL"     [0.33, 0.40, 0.47] ""    "bright=0x60 system=d-pal" => |b| axis(b, GREEN).norm();
    "θRBP"   "R-Y axis, PAL"         [80, 90, 100]      "deg" "bright=0x60 system=d-pal" => |b| axis_degrees(b, RED);
    "θGBP"   "G-Y axis, PAL"         [232, 244, 256]    "deg" "bright=0x60 system=d-pal" => |b| axis_degrees(b, GREEN);
};

#[rustfmt::skip]
const DIFFERENCES: &[Row] = rows! {
    "GEXCMX" "Most COLOR, colour difference"  [4, 6, _]          "dB" "input=ycbcr bright=0x96" SIG1 => |b| difference_colour_db(b, "color=0xff", -10.0);
    "GEXCMN" "Least COLOR, colour difference" [_, (-20), (-15)]  "dB" "input=ycbcr bright=0x96" SIG1 => |b| difference_colour_db(b, "color=0", 0.0);
    "VEXCBL" "R-Y over B-Y"                   [0.8, 1.0, 1.2]    ""   "input=ycbcr bright=0x96" SIG1 => |b| difference_ratio(b, [1.0, 1.0], RED, BLUE);
    "GEXRMX" "R-Y with HUE at FFh"            [2, 3, _]          "dB" "input=ycbcr bright=0x96" SIG1 => |b| difference_change_db(b, "hue=0xff", RED, -6.0);
    "GEXRMN" "R-Y with HUE at 00h"            [_, (-3), (-2)]    "dB" "input=ycbcr bright=0x96" SIG1 => |b| difference_change_db(b, "hue=0", RED, -6.0);
    "GEXBMX" "B-Y with HUE at FFh"            [_, (-3), (-2)]    "dB" "input=ycbcr bright=0x96" SIG1 => |b| difference_change_db(b, "hue=0xff", BLUE, -6.0);
    "GEXBMN" "B-Y with HUE at 00h"            [2, 3, _]          "dB" "input=ycbcr bright=0x96" SIG1 => |b| difference_change_db(b, "hue=0", BLUE, -6.0);
    "VEXGBN" "Green from B-Y, NTSC"           [0.22, 0.25, 0.28] ""   "input=ycbcr bright=0x96" SIG1 => |b| difference_ratio(b, [1.0, 0.0], GREEN, BLUE);
    "VEXGRN" "Green from R-Y, NTSC"           [0.47, 0.53, 0.58] ""   "input=ycbcr bright=0x96" SIG1 => |b| difference_ratio(b, [0.0, 1.0], GREEN, RED);
    "VEXGBP" "Green from B-Y, PAL"            [0.16, 0.19, 0.22] ""   "input=ycbcr bright=0x96 system=d-pal" SIG1 => |b| difference_ratio(b, [1.0, 0.0], GREEN, BLUE);
    "VEXGRP" "Green from R-Y, PAL"            [0.48, 0.53, 0.58] ""   "input=ycbcr bright=0x96 system=d-pal" SIG1 => |b| difference_ratio(b, [0.0, 1.0], GREEN, RED);
};

#[rustfmt::skip]
const OUTPUTS: &[Row] = rows! {
    "VOUT"   "Centre voltage"               [5.85, 6.00, 6.15] "V"    "psig-brt=0x64" => |b| furthest(6.0, centres_at_9_volts(b));
    "ΔVOUT"  "Spread of the centres"        [_, 0, 100]        "mV"   "psig-brt=0x64" => |b| 1e3 * spread(centres_at_9_volts(b));
    "VLIMMX" "Black limiter at 0 V"         [9.0, _, _]        "Vp-p" "bright=0 psig-brt=0xff" FLAT => |b| least(swings(b, 0.0));
    "VLIMMN" "Black limiter at 4.5 V"       [_, _, 5.2]        "Vp-p" "bright=0 psig-brt=0xff pin-blk-lim=4.5" FLAT => |b| most(swings(b, 0.0));
    "BRTMX"  "Black with BRIGHT at 00h"     [9.0, _, _]        "Vp-p" "bright=0" => |b| least(rgb(swings(b, 0.0)));
    "BRTMN"  "Black with BRIGHT at FFh"     [_, _, 4.0]        "Vp-p" "bright=0xff" => |b| most(rgb(swings(b, 0.0)));
    "PSIGMX" "PSIG at 00h"                  [_, _, 1.5]        "Vp-p" "psig-brt=0" SWAPPED => |b| swings(b, 0.0)[PSIG];
    "PSIGMN" "PSIG at FFh"                  [9.0, _, _]        "Vp-p" "psig-brt=0xff" SWAPPED => |b| swings(b, 0.0)[PSIG];
    "SBBRT"  "Range of R-BRT and B-BRT"     [1.5, 2.0, _]      "V"    "bright=0xb4" WORSE_SIDE => sub_brightness_volts;
    "ΔGRGB"  "Spread of the gains"          [(-0.5), 0, 0.5]   "dB"   "" SIG4 => gain_spread_db;
    "ΔGINV"  "Inverted against plain gain"  [(-0.5), 0, 0.5]   "dB"   "" FLAT => inversion_gain_db;
    "ΔVBL"   "Spread of the black levels"   [_, _, 300]        "mV"   "" FLAT => black_spread_mv;
    "Gγ1"    "Gain under γ1"                [23, 26, 29]       "dB"   "gamma1=0x78 gamma2=0xd7" FIG5 => |b| gamma_gain_db(b, 1);
    "Gγ2"    "Gain between the points"      [12, 15, 18]       "dB"   "gamma1=0x78 gamma2=0xd7" FIG5 => |b| gamma_gain_db(b, 4);
    "Gγ3"    "Gain over γ2"                 [18, 21, 25]       "dB"   "gamma1=0x78 gamma2=0xd7" FIG5 => |b| gamma_gain_db(b, 10);
    "Vγ1MN"  "γ1 point at 00h"              [_, _, 0]          "IRE"  "contrast=0x46" KNEE => |b| knee_ire(b, "gamma1", 0);
    "Vγ1MX"  "γ1 point at FFh"              [100, _, _]        "IRE"  "contrast=0x46" KNEE => |b| knee_ire(b, "gamma1", 0xff);
    "Vγ2MN"  "γ2 point at 00h"              [100, _, _]        "IRE"  "contrast=0x46" KNEE => |b| knee_ire(b, "gamma2", 0);
    "Vγ2MX"  "γ2 point at FFh"              [_, _, 0]          "IRE"  "contrast=0x46" KNEE => |b| knee_ire(b, "gamma2", 0xff);
    "tPSIGH" "PSIG rise"                    [_, 1.5, 3.0]      "µs"   "bright=0x60" SLEW => |b| psig_transition_us(b, true);
    "tPSIGL" "PSIG fall"                    [_, 1.5, 3.0]      "µs"   "bright=0x60" SLEW => |b| psig_transition_us(b, false);
    "VWLIM"  "White limiter"                [1.3, 1.5, 1.7]    "V"    "bright=0xb4 contrast=0xff" => |b| furthest(1.5, rgb(swings(b, 0.35)));
    "ΔVBLIM" "Centre of the black limiter"  [_, 0, 100]        "mV"   "bright=0" => black_limiter_shift_mv;
    "ΔVWLIM" "Centre of the white limiter"  [_, 0, 100]        "mV"   "bright=0xb4 contrast=0xff" => |b| centre_shift_mv(b, 0.35);
    "VDROFF" "Range with no inversion"      [3.0, _, _]        "V"    "frp-polarity=off" FLAT => uninverted_range_volts;
};

#[rustfmt::skip]
const FILTERS: &[Row] = rows! {
    "ATBPF"  "Band-pass at 1.5 MHz, NTSC" [_, (-16), (-10)] "dB"  "bright=0x60" BY_BEAT => |b| band_pass_db(b, 1.5e6);
    "ATBPF"  "Band-pass at 2.0 MHz, PAL"  [_, (-16), (-10)] "dB"  "bright=0x60 system=s-pal" BY_BEAT => |b| band_pass_db(b, 2.0e6);
    "ATBPF"  "Band-pass at 5.5 MHz, NTSC" [_, (-7), (-2)]   "dB"  "bright=0x60" BY_BEAT => |b| band_pass_db(b, 5.5e6);
    "ATBPF"  "Band-pass at 6.8 MHz, PAL"  [_, (-8), (-3)]   "dB"  "bright=0x60 system=s-pal" BY_BEAT => |b| band_pass_db(b, 6.8e6);
    "ATRAPN" "Trap, NTSC"                 [_, (-40), (-30)] "dB"  "bright=0x60" SIG2 => trap_db;
    "ATRAPP" "Trap, PAL"                  [_, (-40), (-30)] "dB"  "bright=0x60 system=d-pal" SIG2 => trap_db;
    "DEMLPF" "Demodulator bandwidth"      [0.8, 1.0, 1.3]   "MHz" "bright=0x60 input=yc" SIG1 => demodulator_bandwidth_mhz;
};

#[rustfmt::skip]
const SYNC: &[Row] = rows! {
    "WSSEP" "Narrowest sync"               [_, _, 2.0]     "µs" "bright=0x60" LOCKS => narrowest_sync_us;
    "VSSEP" "Smallest sync"                [_, 40, 60]     "mV" "bright=0x60" => smallest_sync_mv;
    "TDSYL" "Delay to sync's leading edge" [430, 630, 830] "ns" "bright=0x60" AT_SEPARATOR => |b| 1e9 * sync_edge_s(b, false);
    "TDSYH" "Delay to its trailing edge"   [4.7, 5.0, 5.3] "µs" "bright=0x60" AT_SEPARATOR => |b| 1e6 * sync_edge_s(b, true);
    "HPLLN" "Line pull-in, NTSC"           [500, _, _]     "Hz" "bright=0x60" WORSE_SIDE => line_pull_in_hz;
    "HPLLP" "Line pull-in, PAL"            [500, _, _]     "Hz" "bright=0x60 system=d-pal" HPLL => line_pull_in_hz;
};

#[rustfmt::skip]
const LOGIC_EDGES: &[Row] = rows! { not_modelled "Logic rise time":
    "tTLH" "Output rise" [_, _, 30] "ns";
    "tTHL" "Output fall" [_, _, 30] "ns";
    "ΔT"   "HCK1's edges against HCK2's, under load" [_, _, 10] "ns";
};

#[rustfmt::skip]
const CLOCKS: &[Row] = rows! {
    "DTYHC" "HCK duty"          [47, 50, 53] "%"  "" IDEAL => clock_duty_percent;
};

#[rustfmt::skip]
const EXTERNAL_RGB: &[Row] = rows! {
    "VTEXTB"  "Threshold to black"     [0.8, 1.0, 1.2] "V"  "" ON_GREY => |b| external_threshold_volts(b, false);
    "VTEXTW"  "Threshold to white"     [1.8, 2.0, 2.2] "V"  "" ON_GREY => |b| external_threshold_volts(b, true);
    "TDEXTH"  "Delay of the rise"      [50, 100, 150]  "ns" "" => |b| external_delay_ns(b, true);
    "TDEXTL"  "Delay of the fall"      [50, 100, 150]  "ns" "" => |b| external_delay_ns(b, false);
    "EXTBK"   "Its black, above black" [_, _, 0]       "V"  "" ON_GREY => |b| most(external_levels(b, 1.7));
    "EXTWT"   "Its white, above black" [3.5, _, _]     "V"  "bright=0x64" => |b| least(external_levels(b, 2.7));
    "TEXTMIN" "Narrowest white pulse"  [_, _, 180]     "ns" "" => narrowest_external_ns;
};

#[rustfmt::skip]
const SERIAL: &[Row] = rows! { not_modelled "A demand on the controller, which `bus decode` checks on a raw capture and `bus export` keeps to":
    "ts0"  "LOAD set-up" [150, _, _] "ns";
    "ts1"  "DATA set-up" [150, _, _] "ns";
    "th0"  "LOAD hold"   [150, _, _] "ns";
    "th1"  "DATA hold"   [150, _, _] "ns";
    "tw1L" "SCLK low"    [_, 160, _] "ns";
    "tw1H" "SCLK high"   [_, 160, _] "ns";
    "tw2"  "LOAD width"  [1, _, _]   "µs";
};
