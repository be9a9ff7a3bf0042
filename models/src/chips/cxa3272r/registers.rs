//! The serial data map, and the control pins.

use crate::registers::choices::{
    COMPONENT_INPUTS, DOWN_OR_UP, HOLDS, LINE_OR_FIELD, NORMAL_OR_WIDE, NTSC_OR_PAL,
    OUTPUT_POLARITIES, RIGHT_OR_LEFT,
};
use crate::registers::{Choice, register_map};

const SYNCS: &[Choice] = &[
    Choice::new(0, "internal", "Separated from SYNC IN"),
    Choice::new(1, "internal-vd", "Not in the datasheet: lines from SYNC IN, and fields from VD"),
    Choice::new(2, "csync", "Composite sync on HD"),
    Choice::new(3, "separate", "HD and VD"),
];
const PANELS: &[Choice] = &[
    Choice::new(0, "lcx033", "LCX033, 180K dots"),
    Choice::new(1, "lcx032", "LCX032, 113K dots"),
    Choice::new(2, "test", "Maker's test mode; the model then reads only LCD0"),
];
const POLARITIES: &[Choice] =
    &[Choice::new(0, "negative", "Low pulses"), Choice::new(1, "positive", "High pulses")];
const CLAMPS: &[Choice] =
    &[Choice::new(0, "pedestal", "On the back porch"), Choice::new(1, "sync", "During sync")];
const ELIMINATIONS: &[Choice] = &[
    Choice::new(0, "on", "Lines are dropped to fit"),
    Choice::new(1, "off", "Every line is shown"),
];
const TONES: &[Choice] = &[Choice::new(0, "low", "Soft"), Choice::new(1, "high", "Full bandwidth")];
const FILTERS: &[Choice] = &[
    Choice::new(0, "high", "Wide, with PICTURE at 1.8 MHz"),
    Choice::new(1, "low", "Narrow, with PICTURE at 2.5 MHz"),
];

register_map! {
    fields {
        // Constant Property      Addr Bits  Start Stage   Effect       Kind
        SLSH        "slsh"        0x01 [7:5] 0     Timing  VerticalSync Choice(HOLDS)             "Timing of the sample-and-hold against HCK";
        SLSYNC      "slsync"      0x01 [4:3] 0     Decoder VerticalSync Choice(SYNCS)             "Where sync comes from";
        ASPECT      "aspect"      0x01 [2:2] 0     Timing  VerticalSync Choice(NORMAL_OR_WIDE)    "Shape of the picture";
        SYSTEM      "system"      0x01 [1:1] 0     Decoder VerticalSync Choice(NTSC_OR_PAL)       "Line count";
        INPUT       "input"       0x01 [0:0] 0     Decoder VerticalSync Choice(COMPONENT_INPUTS)  "Input signal";
        VDO_POL     "vdo-pol"     0x02 [7:7] 0     Timing  VerticalSync Choice(OUTPUT_POLARITIES) "Polarity of VDO";
        HDO_POL     "hdo-pol"     0x02 [6:6] 0     Timing  VerticalSync Choice(OUTPUT_POLARITIES) "Polarity of HDO";
        SLCLP       "slclp"       0x02 [5:5] 0     Decoder VerticalSync Choice(CLAMPS)            "When the inputs are clamped, on colour-difference input";
        SYNC_POL    "sync-pol"    0x02 [4:4] 0     Decoder VerticalSync Choice(POLARITIES)        "Polarity of the HD and VD inputs";
        LCD         "lcd"         0x02 [1:0] 0     Timing  VerticalSync Choice(PANELS)            "Panel to drive";
        TEST2       "test2"       0x03 [7:7] 0     Timing  Test         Switch                    "Maker's test bit; leave it off";
        TEST1       "test1"       0x03 [6:6] 0     Timing  Test         Switch                    "Maker's test bit; leave it off";
        MBK         "mbk"         0x03 [4:4] 0     Timing  VerticalSync Choice(ELIMINATIONS)      "Whether one PAL line in seven is dropped";
        FRP1        "frp1"        0x03 [3:3] 0     Timing  VerticalSync Choice(LINE_OR_FIELD)     "How often the outputs change polarity";
        FRP0        "frp0"        0x03 [2:2] 0     Timing  VerticalSync Switch                    "Turn the polarity over once more every 4096 fields";
        SLRGT       "slrgt"       0x03 [1:1] 0     Timing  VerticalSync Choice(RIGHT_OR_LEFT)     "Horizontal scan direction";
        SLDWN       "sldwn"       0x03 [0:0] 0     Timing  VerticalSync Choice(DOWN_OR_UP)        "Vertical scan direction";
        TEST4       "test4"       0x04 [7:7] 0     Timing  Test         Switch                    "Maker's test bit; leave it off";
        TEST3       "test3"       0x04 [3:3] 0     Timing  Test         Switch                    "Maker's test bit; leave it off";
        SLDC1       "sldc1"       0x04 [2:2] 1     Timing  VerticalSync Switch                    "3 V on the DC1 output";
        SLDC0       "sldc0"       0x04 [1:1] 0     Timing  VerticalSync Switch                    "3 V on the DC0 output, with which a board can take its panel out of standby";
        SYNC_GEN    "sync-gen"    0x04 [0:0] 0     Timing  VerticalSync Switch                    "Stop every timing output but HDO, VDO, DC0 and DC1";
        H_POSITION  "h-position"  0x05 [4:0] 0x10  Timing  VerticalSync Level                     "Start of each row, 2 clocks later a step, which moves the picture left";
        V_POSITION  "v-position"  0x06 [2:0] 3     Timing  VerticalSync Level                     "Start of each field, a line later a step, which moves the picture up";
        HD_POSITION "hd-position" 0x07 [4:0] 0     Timing  VerticalSync Level                     "Start of HDO, 4 clocks later a step";
        TEST5       "test5"       0x09 [4:0] 0x10  Timing  Test         Level                     "Maker's test register; it need not be written";
        TEST7       "test7"       0x0a [3:3] 0     Timing  Test         Switch                    "Maker's test bit; leave it off";
        TEST6       "test6"       0x0a [2:2] 0     Timing  Test         Switch                    "Maker's test bit; leave it off";
        LPF         "lpf"         0x0a [1:1] 0     Decoder VerticalSync Choice(FILTERS)           "Low-pass on the RGB outputs";
        TONE        "tone"        0x0a [0:0] 0     Decoder VerticalSync Choice(TONES)             "Frequency response on RGB input";
        HUE         "hue"         0xc0 [7:0] 0x80  Decoder Immediate    Level                     "R-Y against B-Y on colour-difference input: +3 and -5 dB at 00h, and the reverse at FFh";
        COLOR       "color"       0xc1 [7:0] 0x80  Decoder Immediate    Level                     "Saturation on colour-difference input, -20 dB to +5 dB";
        BRIGHT      "bright"      0xc2 [7:0] 0x80  Driver  Immediate    Level                     "Level ahead of γ, ±2.5 V times γ's gain, which moves the γ points along the grey scale; higher is lighter";
        CONTRAST    "contrast"    0xc3 [7:0] 0x80  Driver  Immediate    Level                     "Gain, -2 dB to +18 dB from RGB, and 3 dB more from Y";
        R_BRIGHT    "r-bright"    0xc4 [7:0] 0x80  Driver  Immediate    Level                     "Black level of red against green, ±0.85 V; higher is redder";
        B_BRIGHT    "b-bright"    0xc5 [7:0] 0x80  Driver  Immediate    Level                     "Black level of blue against green, ±0.85 V; higher is bluer";
        GAMMA1      "gamma1"      0xc6 [7:0] 0     Driver  Immediate    Level                     "Point under which the gain is 11 dB higher; it rises from below black";
        GAMMA2      "gamma2"      0xc7 [7:0] 0     Driver  Immediate    Level                     "Point over which the gain is 7 dB higher; it falls from above white";
        R_CONTRAST  "r-contrast"  0xc9 [7:0] 0x80  Driver  Immediate    Level                     "Gain of red against green, ±3 dB";
        B_CONTRAST  "b-contrast"  0xca [7:0] 0x80  Driver  Immediate    Level                     "Gain of blue against green, ±3 dB";
        BLACK_LIM   "black-lim"   0xcb [7:0] 0x80  Driver  Immediate    Level                     "Black limiter, and the black of the wide mask and the on-screen input; higher is darker";
        PICTURE     "picture"     0xcc [7:0] 0x80  Decoder Immediate    Level                     "Sharpness on colour-difference input, up to +14 dB; flat at 50h";
        USER_BRIGHT "user-bright" 0xcd [7:0] 0x80  Driver  Immediate    Level                     "Level after γ, ±3 V, which leaves the γ points on their greys; higher is lighter";
        VCO         "vco"         0xce [7:0] 0x80  Timing  Immediate    Level                     "Free-running line rate of the internal oscillator, ±1.5 kHz, and with it the pull-in range";
        COMMON      "common"      0xcf [5:0] 0x2a  Driver  Immediate    Level                     "Common voltage, from 1.55 V under the centre to 0.25 V over it";
        WHITE_LIM   "white-lim"   0xd1 [1:0] 3     Driver  Immediate    Level                     "White limiter, from 1.1 V to 0.55 V off the centre; higher is lighter";
        TEST8       "test8"       0xea [7:0] 0     Timing  Test         Level                     "Maker's test register; any write puts a real chip in test mode";
    }
    pins {
        // Constant Property      Pin Level Stage  Kind
        PIN_SLVCO   "pin-slvco"   12  0.0   Timing Logic           "Oscillator: low for the internal one, high for the one on the board, with its varicap";
        PIN_SIG_C   "pin-sig-c"   48  6.0   Driver Volts(5.2, 6.5) "Voltage about which the outputs invert";
    }
    board {
        // Each part, and its pin.
        CLAMP 60; RIPPLE 49; RIPPLE_RATE 49; FEEDBACK_R 46; FEEDBACK_G 44; FEEDBACK_B 41;
        VARICAP 7; PLL_FILTER 5; HCK_DELAY 20; COM_LEAK 35; STANDBY 29;
    }
    spares {
        0x00 0x00;
        0x08 0x00;
        0xc8 0x80;
        0xd0 0x00;
    }
    meters {
        RPD_VOLTS "rpd-volts" 5 Timing "The PLL's filtered error: 1.5 V in tune, and higher while it has to speed the oscillator up";
    }
}
