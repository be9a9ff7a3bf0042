//! The datasheet's electrical characteristics.

mod distortion;
mod radio;
mod switch;
mod video;

use self::distortion::*;
use self::radio::*;
use self::switch::*;
use self::video::*;
use crate::bench::lcd::{duty_percent, flat, luma_sweep};
use crate::bench::service::{Aim, Trim};
use crate::bench::{
    Bench, Characteristics, Plot, Row, Series, SoundCarrier, bisect, db, furthest, rows,
};

pub static CHARACTERISTICS: Characteristics = Characteristics {
    // The generators drive the chip's own pins, with no tuner, trap or beam limiter.
    conditions: "video-adj=8 audio-adj=8 pin-tuner=low pin-acl=9 pin-abl=9 pin-black-det=9",
    rate: 27_000_000,
    // The table's tests have 0.7 V at the Y input, for a standard signal of 1 V.
    board_gains: |_| [0.7; 3],
    rows: &[
        VIF, DISTORTION, SIF, SWITCH, VIDEO, COLOUR, BAND_PASS, RGB, SYNC, STEADY, PINS, SUPPLY,
        SPREAD, IDEAL, BUS,
    ],
    plots,
};

/// What a technician turns, and what for.
pub const TRIMS: &[Trim] = &[
    Trim(Aim::Levels, &["brightness", "contrast"]),
    Trim(Aim::Balance, &["cutoff-r", "cutoff-b", "drive-r", "drive-b"]),
    Trim(Aim::Skin, &["color", "tint"]),
    Trim(Aim::Centre, &["h-center"]),
];

const WITH_BOARD: &str = "Through the board's tuner and filter";
const IN_DB: &str = "The table's unit is taken for dB";
const TYPICAL_ONE: &str = "The table's typical value of 0 is taken for 1";
const AT_FULL: &str = "At full contrast, which is assumed";
const REBUILT: &str = "Read from the rebuilt pin, whose edges are ideal";
const SUBCARRIER: &str =
    "Read with 20 IRE of subcarrier on black and on white, through the board's filter";
const TWO_CARRIERS: &str =
    "The 920 kHz beat against the subcarrier, with the sound 20 dB down as for VSIF";
const OF_BOARD: &str = "The trap is the board's, so its depth and the tolerance are assumed";
const WINDOW: &str = "The table gives the window's ends; the tolerance is assumed";
const ONLY_TYPICAL: &str = "A reference value; the tolerance is assumed";

#[rustfmt::skip]
const VIF: &[Row] = rows! {
    "Vo34"    "Detected video"                 [1.3, 1.6, 1.9]             "V"      "" => video_volts;
    "Vo34max" "The same, most"                 [1.3, 2.3, 4]               "dB"     "" => |b| db(ratio(b, ["video-adj=0xf", ""], video_volts));
    "Vo34min" "The same, least"                [(-6), (-3), (-1.5)]        "dB"     "" => |b| db(ratio(b, ["video-adj=0", ""], video_volts));
    "fpc"     "Detector's bandwidth"           [5.5, 8, 11]                "MHz"    "" => detector_mhz;
    "Vsp"     "Sync tips"                      [1.7, 2.1, 2.5]             "V"      "" => tip_volts;
    "V34"     "Detector with no input"         [3.3, 3.9, 4.5]             "V"      "" => silent_volts;
    "fpph"    "APC pull-in, upwards"           [0.6, 1.3, _]               "MHz"    "" => |b| pull_in_mhz(b, 1.0);
    "fppl"    "APC pull-in, downwards"         [_, (-1.3), (-0.6)]         "MHz"    "" => |b| pull_in_mhz(b, -1.0);
    "GRF"     "RF AGC, from 7 V to 1 V"        [_, 3, 4.5]                 "dB"     "" => rf_agc_span_db;
    "V22max"  "RF AGC, highest"                [8.9, 9, 9.1]               "V"      "" => |b| rf_agc_volts(b, 80.0);
    "V22min"  "RF AGC, lowest"                 [0, 0.2, 0.5]               "V"      "" => |b| rf_agc_volts(b, 104.0);
    "μAFT"    "AFT's slope"                    [18, 29, 40]                "mV/kHz" "" => |b| (aft_volts(b, -25e3) - aft_volts(b, 25e3)) * 20.0;
    "V26C"    "AFT with no input"              [3.6, 4.8, 6]               "V"      "" => idle_aft_volts;
    "V26max"  "AFT, 500 kHz low"               [7.3, 7.8, 8.3]             "V"      "" => |b| aft_volts(b, -500e3);
    "V26min"  "AFT, 500 kHz high"              [0, 0.6, 1]                 "V"      "" => |b| aft_volts(b, 500e3);
    "VSIF"    "Sound carrier at the detector"  [94, 100, 106]              "dBµ"    "" => intercarrier_dbu;
    "VPS"     "Input for 3 dB less video"      [_, 46, 52]                 "dBµ"    "" => |b| bisect(30.0, 62.0, 0.2, |dbu| level_db(b, dbu) > -3.0);
    "VPmax"   "Input for 1 dB more video"      [103, 106, _]               "dBµ"    "" => |b| bisect(110.0, 94.0, 0.1, |dbu| level_db(b, dbu) < 1.0);
    "S/NP"    "Signal to noise"                [50, 53, _]                 "dB"     "pin-tuner=high" WITH_BOARD => signal_to_noise_db;
    "ΔVBN"    "Noise inverter's threshold"     [(-0.95), (-0.75), (-0.55)] "V"      "" => inverter_volts;
    "ΔVBNC"   "Noise inverter's clamp"         [0.28, 0.48, 0.68]          "V"      "" => inverted_volts;
    "VAFTSW"  "AFT defeat"                     [0.5, 1.3, 2.2]             "V"      "" => |b| threshold_volts(b, "pin-aft", [2.8, 0.0], |b| aft_volts(b, 500e3) > 4.0);
};

#[rustfmt::skip]
const DISTORTION: &[Row] = rows! {
    "DGP"   "Detector's differential gain"  [0, 3, 5]     "%"  "pin-tuner=high" SUBCARRIER => |b| 100.0 * (detected_change(b).norm() - 1.0).abs();
    "DPP"   "Detector's differential phase" [0, 3, 5]     "°"  "pin-tuner=high" SUBCARRIER => |b| detected_change(b).arg().to_degrees().abs();
    "IM"    "Intermodulation"               [46, 52, _]   "dB" "" TWO_CARRIERS => intermodulation_db;
    "VImax" "Y input's range"               [0.9, 1.1, _] "V"  "contrast=0x20" => input_range_volts;
    "DGY"   "Output's differential gain"    [_, 3, 5]     "%"  "" => output_gain_change_percent;
};

#[rustfmt::skip]
const SWITCH: &[Row] = rows! {
    "fVSW"  "Video switch's bandwidth"  [8.5, 12, _]          "MHz" "" => switch_mhz;
    "CTVSW" "Video switch's crosstalk"  [_, (-70), (-60)]     "dB"  "" => crosstalk_db;
    "TRAPC" "Chroma trap at 3.58 MHz"   [(-40), (-35), (-30)] "dB"  "" OF_BOARD => chroma_trap_db;
    "TRAPS" "Sound trap at 4.5 MHz"     [(-56), (-50), (-44)] "dB"  "" OF_BOARD => sound_trap_db;
};

#[rustfmt::skip]
const SIF: &[Row] = rows! {
    "Vo23"    "Detected sound"                 [350, 450, 550]    "mV"  "" => |b| 1e3 * tone_volts(b);
    "Vo23max" "The same, most"                 [2, 2.8, 4.5]      "dB"  "" => |b| db(ratio(b, ["audio-adj=0xf", ""], tone_volts));
    "Vo23min" "The same, least"                [(-9), (-5), (-2)] "dB"  "" => |b| db(ratio(b, ["audio-adj=0", ""], tone_volts));
    "GASW"    "Gain of the external sound"     [(-3), (-1), 1]    "dB"  "audio-sw=external" => external_db;
    "VLim"    "Limiting level"                 [_, 43, 49]        "dBµ" "" => limiting_dbu;
    "AMR"     "Rejection of 30 % AM"           [45, 55, _]        "dB"  "" => |b| db(tone_volts(b) / sound_volts(b, SoundCarrier { fm: 0.0, am: 0.3, ..FULL }, 1));
    "THD"     "Distortion"                     [0, 0.3, 0.5]      "%"   "" => |b| 100.0 * sound_volts(b, FULL, 2).hypot(sound_volts(b, FULL, 3)) / tone_volts(b);
};

#[rustfmt::skip]
const VIDEO: &[Row] = rows! {
    "VYO"     "Output"                         [1.8, 2.4, 3]      "V"      "" => white;
    "VYOmax"  "The same, most"                 [3.3, 4.3, 5.3]    "V"      "contrast=0x7f" => white;
    "VYOmin"  "The same, least"                [0.3, 0.5, 0.7]    "V"      "contrast=0" => white;
    "YC"      "Range of contrast"              [15, 19, 23]       "dB"     "" => |b| contrast_db(b, white);
    "fYC"     "Bandwidth"                      [6, 7.5, _]        "MHz"    "sharpness=0" => luma_bandwidth_mhz;
    "YS"      "Range of sharpness"             [7, 10.5, 14]      "dB"     "" => sharpness_db;
    "Vped"    "Pedestal"                       [1.8, 2.4, 3]      "V"      "" => pedestal;
    "ΔVped"   "Its range"                      [1.7, 2.2, 2.7]    "V"      "brightness=0" => |b| b.change("brightness=0xff", pedestal);
    "ΔVBRT"   "Its slope"                      [8, 11, 14]        "mV/bit" "brightness=0x60" => |b| b.change("brightness=0xa0", pedestal) / 0.064;
    "ACL"     "ACL's slope"                    [2, 2.6, 3.3]      "V/V"    "pin-acl=3" => |b| b.change("pin-acl=3.4", white) / 0.4;
    "ABL"     "ABL's slope"                    [0.9, 1.1, 1.3]    "V/V"    "pin-abl=3" => |b| b.change("pin-abl=3.4", pedestal) / 0.4;
    "VYBL"    "Blanking"                       [0.5, 1, 1.5]      "V"      "" => blanking_volts;
    "TDC"     "DC restoration"                 [95, 100, 105]     "%"      "" => restoration_percent;
    "VSSW"    "Service switch"                 [0.3, 0.5, 0.9]    "V"      "" => |b| threshold_volts(b, "pin-acl", [1.0, 0.0], |b| !is_swept(b));
    "VNP"     "Neck protector"                 [0.3, 0.5, 0.9]    "V"      "brightness=0xff cutoff-sw-g=on" => |b| threshold_volts(b, "pin-abl", [1.0, 0.0], is_blanked);
    "VBOFF"   "Blanking off"                   [0.3, 0.5, 0.9]    "V"      "" => |b| threshold_volts(b, "pin-black-det", [1.0, 0.0], |b| blanking_volts(b) > 1.6);
    "ΔGDL"    "Gain with the delay line"       [0.9, 1, 1.1]      "times"  "" => |b| ratio(b, ["", "delay-line-sw=off"], white);
    "TDL"     "Luma's delay"                   [390, 460, 530]    "ns"     "sharpness=0" => luma_delay_ns;
    "ΔTDL"    "The delay line's part"          [200, 240, 280]    "ns"     "sharpness=0" => |b| -b.at_rate(108_000_000).change("delay-line-sw=off", luma_delay_ns);
    "VBL1"    "Black correction of black"      [(-100), 0, 100]   "mV"     "" => |b| corrected_mv(b, -1.0, 0.0);
    "VBL2"    "The same, held at 3 V"          [400, 700, 1000]   "mV"     "" => |b| corrected_mv(b, 3.0, 0.0);
    "VBL3"    "Black correction of 20 IRE"     [100, 300, 500]    "mV"     "" => |b| corrected_mv(b, -1.0, 20.0);
    "VBS1"    "Its start, at 2.5 V"            [40, 45, 50]       "IRE"    "pin-black-start=2.5" => black_start_ire;
    "VBS2"    "The same, at 4.5 V"             [27, 32, 37]       "IRE"    "pin-black-start=4.5" => black_start_ire;
    "VBS3"    "The same, at 6.5 V"             [15, 20, 25]       "IRE"    "pin-black-start=6.5" => black_start_ire;
    "ΔVCS"    "Contrast, with sharpness"       [(-300), 0, 300]   "mV"     "sharpness=0" => |b| 1e3 * b.change("sharpness=0x7f", white);
    "ΔVBS"    "Pedestal, with sharpness"       [(-250), 0, 250]   "mV"     "sharpness=0" => |b| 1e3 * b.change("sharpness=0x7f", pedestal);
};

#[rustfmt::skip]
const COLOUR: &[Row] = rows! {
    "VCO"     "B-Y on colour bars"             [1.4, 1.9, 2.4]       "V"     "" => |b| 2.0 * bars_volts(b);
    "VCOmax"  "Its peak, most"                 [2.5, 3.2, 3.9]       "V"     "color=0x7f" => bars_volts;
    "VCOmin"  "B-Y, least"                     [_, 0, 100]           "mV"    "color=0" => |b| 2e3 * bars_volts(b);
    "CC"      "Range of contrast"              [15, 18, 22]          "dB"    "" IN_DB => |b| contrast_db(b, bars_volts);
    "ACC1"    "ACC, at twice the burst"        [0.9, 1, 1.2]         "times" "" => |b| acc_times(b, 0.3);
    "ACC2"    "ACC, at a fifth"                [0.7, 1, 1.1]         "times" "" => |b| acc_times(b, 0.03);
    "fco"     "Free crystal"                   [(-300), 0, 300]      "Hz"    "" => |b| b.crystal_hz(flat(0.0)) - 3_579_545.0;
    "Δθ"      "Static phase error"             [_, _, 5]             "°/100 Hz" "board-crystal-hz=-300" => |b| hue_change_degrees(b, "board-crystal-hz=300").abs() / 6.0;
    "Δθc"     "Centre of tint"                 [(-13), 0, 13]        "bit"   "" => tint_centre_steps;
    "Δθ1"     "Tint, most"                     [30, 45, 60]          "°"     "" => |b| hue_change_degrees(b, "tint=0x7f");
    "Δθ2"     "Tint, least"                    [(-60), (-45), (-30)] "°"     "" => |b| hue_change_degrees(b, "tint=0");
    "R/B"     "R-Y over B-Y"                   [0.76, 0.96, 1.15]    "times" "" => |b| axis(b, RED).norm();
    "G/B"     "G-Y over B-Y"                   [0.27, 0.34, 0.41]    "times" "" => |b| axis(b, GREEN).norm();
    "∠R"      "R-Y's axis"                     [92, 104, 116]        "°"     "" => |b| axis_degrees(b, RED);
    "∠G"      "G-Y's axis"                     [224, 236, 248]       "°"     "" => |b| axis_degrees(b, GREEN);
    "VKILL"   "Killer"                         [(-49), (-39), (-33)] "dB"    "bpf-sw=off" => killer_db;
    "fCPH"    "APC pull-in, upwards"           [450, 700, _]         "Hz"    "" => |b| bisect(1536.0, 0.0, 12.0, |hz| apc_locks(b, hz));
    "fCPL"    "APC pull-in, downwards"         [_, (-1000), (-450)]  "Hz"    "" => |b| bisect(-1536.0, 0.0, 12.0, |hz| apc_locks(b, hz));
    "fBPF4"   "Band-pass off, against on"      [(-3), 0, 3]          "dB"    "" => band_pass_loss_db;
    "ΔVsubc"  "Sub-colour, at 4 V"             [1.2, 1.5, 1.9]       "times" "" => |b| ratio(b, ["sub-color-sw=on pin-black-det=4", ""], bars_volts);
    "RCY"     "B-Y over Y, on colour bars"     [0.95, 1.4, 1.85]     "times" "" => |b| 2.0 * bars_volts(b) / (level(b, 0.75 * 77.0, BLUE) - level(b, 0.0, BLUE));
};

#[rustfmt::skip]
const BAND_PASS: &[Row] = rows! { stated ONLY_TYPICAL:
    "fBPF1"   "Band-pass at 4 MHz"             [3, 3]    "dB" "" => |b| band_pass_db(b, 4e6);
    "fBPF2"   "The same at 3 MHz"              [-6, 3]   "dB" "" => |b| band_pass_db(b, 3e6);
    "fBPF3"   "The same at 2 MHz"              [-26, 6]  "dB" "" => |b| band_pass_db(b, 2e6);
};

#[rustfmt::skip]
const RGB: &[Row] = rows! {
    "ΔVIPL"    "Pedestals against green"       [(-0.3), 0, 0.3]   "V"     "" => |b| furthest(0.0, [RED, BLUE].map(|output| level(b, 0.0, output) - pedestal(b)));
    "ΔTBL"     "Their tracking"                [0.9, 1, 1.1]      "times" "brightness=0x41" TYPICAL_ONE => |b| furthest(1.0, [RED, BLUE].map(|output| b.change("brightness=0xc1", |b| level(b, 0.0, output)) / b.change("brightness=0xc1", pedestal)));
    "ΔGYC"     "Gains against green"           [0.8, 1, 1.2]      "times" "" => |b| furthest(1.0, [RED, BLUE].map(|output| size(b, output) / white(b)));
    "ΔTcont"   "Their tracking"                [0.9, 1, 1.1]      "times" "" => |b| furthest(1.0, [RED, BLUE].map(|output| ratio(b, ["contrast=0x21", "contrast=0x61"], |b| size(b, output) / white(b))));
    "GDV"      "Range of drive"                [4, 6, 8]          "dB"    "" => |b| db(ratio(b, ["drive-r=0xff", "drive-r=0"], |b| size(b, RED)));
    "Vcut-OFF" "Range of cut-off"              [1.9, 2.2, 2.5]    "V"     "cutoff-g=0" => |b| b.change("cutoff-g=0xff cutoff-sw-g=on", pedestal);
    "VYS"      "YS's threshold"                [0.7, 1, 1.3]      "V"     "" => |b| bisect(0.0, 3.0, 0.01, |volts| external(b, 0.0, volts as f32, GREEN) < 3.5);
    "VEPL"     "External pedestal"             [1.8, 2.4, 3]      "V"     "" => |b| external(b, 0.0, 3.0, GREEN);
    "ΔVEPL"    "The same, against green"       [(-250), 0, 250]   "mV"    "" => |b| 1e3 * furthest(0.0, [RED, BLUE].map(|output| external(b, 0.0, 3.0, output) - external(b, 0.0, 3.0, GREEN)));
    "ΔVPL/IE"  "Internal less external"        [(-250), 0, 250]   "mV"    "" => |b| 1e3 * (pedestal(b) - external(b, 0.0, 3.0, GREEN));
    "VERGB"    "External RGB"                  [4.1, 5.1, 6.1]    "V"     "contrast=0x7f" AT_FULL => |b| external_size(b, GREEN);
    "ΔVERGB"   "The same, against green"       [(-0.6), 0, 0.6]   "V"     "" => |b| furthest(0.0, [RED, BLUE].map(|output| external_size(b, output) - external_size(b, GREEN)));
    "EC"       "Its range of contrast"         [15, 18, 22]       "dB"    "" => |b| contrast_db(b, |b| external_size(b, GREEN));
    "VBB1"     "Blue back, on blue"            [2.5, 3.5, 4.5]    "V"     "" => |b| b.change("blue-back-sw=on", |b| level(b, 0.0, BLUE));
    "VBB2"     "The same, on red and green"    [(-0.5), 0, 0.5]   "V"     "" => |b| furthest(0.0, [RED, GREEN].map(|output| level(&b.with("blue-back-sw=on"), 100.0, output) - pedestal(b)));
    "VSPK"     "Spot killer"                   [7.8, 8.1, 8.4]    "V"     "" => |b| threshold_volts(b, "pin-vcc1", [9.0, 7.0], |b| pedestal(b) > 4.0);
};

#[rustfmt::skip]
const SYNC: &[Row] = rows! {
    "fHO"     "Free line rate"                 [15.45, 15.75, 16.05] "kHz" "" => free_line_khz;
    "τHO"     "Line output's duty"             [32, 38, 44]          "%"   "" REBUILT => |b| duty_percent(b, "H_DRV");
    "fHP"     "Line pull-in"                   [500, 650, _]         "Hz"  "" => line_pull_in_hz;
    "fVO"     "Free field rate"                [58, 60, 62]          "Hz"  "" => free_field_hz;
    "τVO"     "Vertical output's pulse"        [0.57, 0.64, 0.71]    "ms"  "" REBUILT => vertical_pulse_ms;
    "fVP"     "Field pull-in, lowest"          [55.5, 56, 56.5]      "Hz"  "" WINDOW => |b| field_pull_in_hz(b, 52.0);
    "fVP"     "Field pull-in, highest"         [63.5, 64, 64.5]      "Hz"  "" WINDOW => |b| field_pull_in_hz(b, 68.0);
    "τVB"     "Vertical blanking"              [0.9, 1.1, 1.3]       "ms"  "" => blanking_ms;
    "ΔTHC"    "Range of the picture's centre"  [3, 3.7, 4.5]         "µs"  "h-center=0xf" => |b| b.change("h-center=0", flyback_us);
    "VX-ray"  "Hold-down, against half of pin 51" [(-30), 0, 30]     "mV"  "" => |b| 1e3 * (hold_down_volts(b) - 3.1);
    "VBLout"  "From hold-down to black-out"    [0.13, 0.18, 0.23]    "V"   "" => |b| threshold_volts(b, "pin-x-ray", [2.6, 3.6], |b| is_blanked(&b.with("blue-back-sw=on brightness=0xff"))) - hold_down_volts(b);
};

#[rustfmt::skip]
const PINS: &[Row] = rows! { not_modelled "A pin's bias, impedance or drive":
    "V27,33"  "Video switch's inputs"          [2.2, 2.6, 3]      "V";
    "V21"     "Sound input"                    [3.5, 4, 4.5]      "V";
    "VCL"     "Sync input's clamp"             [1.2, 1.5, 1.8]    "V";
    "Ro34"    "Detector's output"              [20, 60, 150]      "Ω";
    "Ri27,33" "Video switch's inputs"          [27, 37, 47]       "kΩ";
    "Ro31"    "Video switch's output"          [20, 60, 150]      "Ω";
    "Ro23"    "Sound output"                   [200, 400, 600]    "Ω";
    "Ri21"    "Sound input"                    [55, 65, 75]       "kΩ";
    "Ri18,19" "IF input"                       [1, 1.3, 1.6]      "kΩ";
    "Ci18,19" "IF input"                       [3.2, 4, 4.8]      "pF";
    "V32"     "AFT coil"                       [2.3, 2.8, 3.3]    "V";
    "ΔVVSW"   "Video switch's offset"          [(-0.5), 0, 0.5]   "V";
    "V23EX"   "Sound output's level"           [3.5, 4, 4.5]      "V";
    "V39"     "Y input's clamp"                [3.2, 3.7, 4.2]    "V";
    "V50H"    "Line output, high"              [2.4, 2.7, 3]      "V";
    "V50L"    "Line output, low"               [_, 0, 0.3]        "V";
    "ILD"     "Lock detector's current"        [0.6, 0.8, 1.1]    "mA";
    "VFBP"    "Flyback input's threshold"      [0.4, 0.6, 0.9]    "V";
    "βH"      "Line oscillator's control"      [1.3, 1.7, 2.1]    "Hz/mV";
    "μH"      "AFC's current"                  [18, 24, 30]       "µA/µs";
};

#[rustfmt::skip]
const SUPPLY: &[Row] = rows! { not_modelled "Supply, temperature or drift":
    "I30"      "Supply current"                [6, 10, 12]        "mA";
    "I17"      "Supply current"                [22, 28, 34]       "mA";
    "I12"      "Supply current"                [38, 49, 60]       "mA";
    "I38"      "Supply current"                [26, 33, 40]       "mA";
    "I45"      "Regulator's current"           [3, 5, 7]          "mA";
    "V45"      "Regulator"                     [5.6, 6.3, 6.9]    "V";
    "VfHS"     "Line output's start"           [4, 4.5, 5]        "V";
    "Δfp"      "IF oscillator's drift"         [(-50), 150, 300]  "kHz";
    "ΔVY/VCC"  "Output, with the supply"       [0, 0.1, 0.25]     "V/V";
    "ΔVPL/VCC" "Pedestal, with the supply"     [0, 150, 300]      "mV/V";
    "Δfco/VCC" "Crystal, with the supply"      [(-300), 0, 300]   "Hz";
    "ΔVC/VCC"  "Colour, with the supply"       [0, 40, 100]       "mV/V";
    "ΔVPLT"    "Pedestal, with temperature"    [_, (-1.8), _]     "mV/°C";
};

#[rustfmt::skip]
const SPREAD: &[Row] = rows! { not_modelled "Only a specimen has this, drawn from within these limits":
    "S/NY" "Luma's signal to noise" [53, 59, _]      "dB";
};

#[rustfmt::skip]
const IDEAL: &[Row] = rows! { not_modelled "The model's other amplifiers, its switches and its DACs are ideal":
    "GVSW"    "Video switch's gain, which the board takes back" [3, 4.6, 6] "dB";
    "CTASW"   "Sound switch's crosstalk"       [_, (-96), (-90)]  "dB";
    "Vcar"    "Residual carrier"               [_, 20, 50]        "mV";
    "fYS"     "YS's speed"                     [7, 10, _]         "MHz";
    "VDEXT"   "External RGB's range"           [2.2, 2.5, 2.8]    "V";
    "CTRGB"   "External RGB's crosstalk"       [_, (-60), (-50)]  "dB";
    "L4"      "Steps of a 4-bit DAC"           [0.1, 1, 1.9]      "LSB";
    "L7"      "Steps of a 7-bit DAC"           [0.1, 1, 1.9]      "LSB";
    "L8"      "Steps of an 8-bit DAC"          [0.1, 1, 1.9]      "LSB";
    "L7-40"   "The step to 40h"                [0.1, 1, 2.9]      "LSB";
    "L8-80"   "The step to 80h"                [0.1, 1, 2.9]      "LSB";
};

#[rustfmt::skip]
const STEADY: &[Row] = rows! { not_modelled "A level that the model holds as a figure. No signal shapes it, so a reading would only echo that":
    "βp"   "Oscillator's sensitivity" [1.3, 2.2, 3.1] "kHz/mV";
    "V52H" "Vertical output, high"    [4, 4.3, 4.6]   "V";
    "V52L" "Vertical output, low"     [_, 0, 0.3]     "V";
    "VLD"  "Lock detector"            [5.7, 6, 6.3]   "V";
};

#[rustfmt::skip]
const BUS: &[Row] = rows! { not_modelled "A demand on the controller. `bus decode` checks the least times on a raw capture, and `bus export` keeps to them":
    "IACK"    "Acknowledge current"            [2, 2.5, _]        "mA";
    "VHIGH"   "High level"                     [3.1, _, _]        "V";
    "VLOW"    "Low level"                      [_, _, 0.9]        "V";
    "fimax"   "Clock"                          [100, _, _]        "kbit/s";
    "tBUF"    "Free time"                      [4, _, _]          "µs";
    "tSU,STA" "Start's set-up"                 [4, _, _]          "µs";
    "tHD,STA" "Start's hold"                   [4, _, _]          "µs";
    "tLOW"    "Clock low"                      [4, _, _]          "µs";
    "tHIGH"   "Clock high"                     [4, _, _]          "µs";
    "tr"      "Rise"                           [_, _, 1]          "µs";
    "tf"      "Fall"                           [_, _, 0.35]       "µs";
    "tSU,DAT" "Data's set-up"                  [0.25, _, _]       "µs";
    "tHD,DAT" "Data's hold"                    [0, _, _]          "µs";
    "tSU,ACK" "Acknowledge's set-up"           [_, _, 3.5]        "µs";
    "tHD,ACK" "Acknowledge's hold"             [0, _, _]          "µs";
    "tSU,STO" "Stop's set-up"                  [4, _, _]          "µs";
};

fn plots(bench: &Bench) -> Vec<Plot> {
    let lumas = [0, 0x41, 0x7f].map(|raw| {
        luma_sweep(
            &bench.with(&format!("sharpness={raw}")),
            format!("SHARPNESS {raw:02X}h"),
            9.1,
            30,
        )
    });
    let aft = Series::sweep("AFT", -300.0..300.0, 24, |khz| aft_volts(bench, 1e3 * khz));
    let agc = Series::sweep("Detected video", 30.0..110.0, 20, |dbu| level_db(bench, dbu));
    let cutoff = |switch: &str| {
        Series::sweep(format!("Switch {switch}"), 0.0..255.0, 51, |raw| {
            pedestal(&bench.with(&format!("cutoff-sw-g={switch} cutoff-g={}", raw.round())))
        })
    };
    vec![
        Plot::curves("luma", "Luma response, from the Y input", ["MHz", "dB"], lumas),
        Plot::curves("agc", "IF AGC", ["Input, dBµ", "dB"], [agc]),
        Plot::curves("aft", "AFT", ["Carrier's offset, kHz", "V"], [aft]),
        Plot::curves(
            "cutoff",
            "The four ranges of cut-off",
            ["CUT OFF", "Pedestal, V"],
            ["off", "on"].map(cutoff),
        ),
    ]
}
