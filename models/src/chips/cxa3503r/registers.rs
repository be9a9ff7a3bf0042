//! The serial data map, and the control pins. The addresses 08h to 10h are derived from the
//! order of the map's rows, since the scan lost one of their bits.

use crate::registers::choices::{
    COMPONENT_INPUTS, DOWN_OR_UP, HOLDS, LINE_OR_FIELD, NORMAL_OR_WIDE, NTSC_OR_PAL,
    OUTPUT_POLARITIES, RIGHT_OR_LEFT,
};
use crate::registers::{Choice, register_map};

const TRAPS: &[Choice] = &[
    Choice::new(0, "off", "No trap"),
    Choice::new(1, "13.5mhz", "13.5 MHz"),
    Choice::new(2, "14.3mhz", "14.3 MHz"),
    Choice::new(3, "undefined", "Not in the datasheet: no trap"),
];
const LOW_PASSES: &[Choice] = &[
    Choice::new(0, "off", "No low-pass"),
    Choice::new(1, "2.0mhz", "2.0 MHz"),
    Choice::new(2, "2.7mhz", "2.7 MHz"),
    Choice::new(3, "3.4mhz", "3.4 MHz"),
    Choice::new(4, "3.9mhz", "3.9 MHz"),
    Choice::new(5, "4.9mhz", "4.9 MHz"),
    Choice::new(6, "5.7mhz", "5.7 MHz"),
    Choice::new(7, "6.4mhz", "6.4 MHz"),
];
const PEAKS: &[Choice] = &[
    Choice::new(0, "2.0mhz", "2.0 MHz"),
    Choice::new(1, "2.2mhz", "2.2 MHz"),
    Choice::new(2, "2.6mhz", "2.6 MHz"),
    Choice::new(3, "2.9mhz", "2.9 MHz"),
];
const PANELS: &[Choice] = &[
    Choice::new(0, "lcx032", "LCX032AK"),
    Choice::new(1, "lcx033", "LCX033AK"),
    Choice::new(2, "undefined", "Not in the datasheet: the model then reads only SLSYS1"),
];
const CLAMPS: &[Choice] = &[
    Choice::new(0, "a", "On the back porch, timed for the internal separator"),
    Choice::new(1, "b", "During sync, timed for the internal separator"),
    Choice::new(2, "c", "On the back porch, timed for external sync"),
    Choice::new(3, "d", "During sync, timed for external sync"),
];
const POLARITIES: &[Choice] = &[
    Choice::new(0, "positive", "High pulses, as the internal separator gives"),
    Choice::new(1, "negative", "Low pulses"),
];

register_map! {
    fields {
        // Constant    Property         Addr Bits  Start        Stage   Effect       Kind
        USER_BRIGHT    "user-bright"    0x00 [7:0] 0x80 => 0x52 Driver  Immediate    Level                     "Black level, 0.8 V off the centre at 00h and 4.9 V at 7Ah; higher is darker";
        SUB_BRIGHT_R   "sub-bright-r"   0x01 [7:0] 0x80 => 0x8a Driver  Immediate    Level                     "Black level of red against green, equal at 8Ah; higher is less red";
        SUB_BRIGHT_B   "sub-bright-b"   0x02 [7:0] 0x80 => 0x8a Driver  Immediate    Level                     "Black level of blue against green, equal at 8Ah; higher is less blue";
        CONTRAST       "contrast"       0x03 [7:0] 0x80 => 0x2c Driver  Immediate    Level                     "Gain, -1 dB to +29 dB from RGB, and 3 dB more from Y";
        SUB_CONTRAST_R "sub-contrast-r" 0x04 [7:0] 0x80 => 0x9a Driver  Immediate    Level                     "Gain of red against green, -5.5 dB to +2.7 dB, equal at 9Ah";
        SUB_CONTRAST_B "sub-contrast-b" 0x05 [7:0] 0x80 => 0x9a Driver  Immediate    Level                     "Gain of blue against green, -5.5 dB to +2.7 dB, equal at 9Ah";
        GAMMA2         "gamma2"         0x06 [7:0] 0    => 0xff Driver  Immediate    Level                     "Point over which the gain is full again; under black up to 3Fh, and off at FFh";
        GAMMA1         "gamma1"         0x07 [7:0] 0    => 0xff Driver  Immediate    Level                     "Point over which the gain is 14 dB lower; under black up to 3Fh, and off at FFh";
        COM_DC         "com-dc"         0x09 [7:0] 0x80         Driver  Immediate    Level                     "Common voltage, ±1.3 V; higher is higher";
        COLOR          "color"          0x0a [7:0] 0    => 0x80 Decoder Immediate    Level                     "Saturation on colour-difference input, -30 dB to +6 dB";
        HUE            "hue"            0x0b [7:0] 0x80         Decoder Immediate    Level                     "Phase of the colour on colour-difference input, -25° to +25°";
        WHITE_LIMITER  "white-limiter"  0x0c [6:5] 0            Driver  Immediate    Level                     "White limiter, from 0.6 V past the centre to 1.2 V short of it; higher is darker";
        BLACK_LIMITER  "black-limiter"  0x0c [4:0] 0x10         Driver  Immediate    Level                     "Black limiter, and the black of the wide mask and the on-screen input: 2.1 V to 5.1 V; higher is darker";
        FILTER         "filter"         0x0d [7:6] 0            Decoder Immediate    Choice(TRAPS)             "Trap for a clock that leaks in with the video";
        LPF            "lpf"            0x0d [2:0] 0            Decoder Immediate    Choice(LOW_PASSES)        "Low-pass on RGB";
        PICTURE_GAIN   "picture-gain"   0x0e [7:3] 0            Decoder Immediate    Level                     "Sharpness on colour-difference input: off at 0, and then 0 dB to +12 dB";
        PICTURE_F0     "picture-f0"     0x0e [1:0] 0            Decoder Immediate    Choice(PEAKS)             "Where sharpness acts most";
        MODE           "mode"           0x0f [3:3] 0            Decoder Immediate    Choice(COMPONENT_INPUTS)  "Input signal";
        DA             "da"             0x0f [2:0] 0            Timing  Immediate    Level                     "DA OUT, from 0 V to 3 V";
        SYNC_GEN       "sync-gen"       0x10 [5:5] 1    => 0    Driver  Immediate    Switch                    "Stop every output but HDO and VDO";
        PS4            "ps4"            0x10 [4:4] 1    => 0    Decoder Immediate    Switch                    "Stop the sync separator";
        PS3            "ps3"            0x10 [3:3] 1    => 0    Timing  Immediate    Switch                    "Stop HDO and VDO, and switch the panel off with POF";
        PS2            "ps2"            0x10 [2:2] 1    => 0    Timing  Immediate    Switch                    "Stop DA OUT";
        PS1            "ps1"            0x10 [1:1] 1    => 0    Timing  Immediate    Switch                    "Stop the panel's pulses";
        PS0            "ps0"            0x10 [0:0] 1    => 0    Driver  Immediate    Switch                    "Stop the RGB and COM outputs, which fall to 0 V";
        SLRGT          "slrgt"          0x28 [7:7] 0            Timing  VerticalSync Choice(RIGHT_OR_LEFT)     "Horizontal scan direction";
        SLSH           "slsh"           0x28 [6:4] 0            Timing  VerticalSync Choice(HOLDS)             "Timing of the sample-and-hold against HCK";
        SLSYS          "slsys"          0x28 [3:2] 0            Timing  VerticalSync Choice(PANELS)            "Panel to drive";
        SLWD           "slwd"           0x28 [1:1] 0            Timing  VerticalSync Choice(NORMAL_OR_WIDE)    "Shape of the picture";
        SLPL           "slpl"           0x28 [0:0] 0            Decoder VerticalSync Choice(NTSC_OR_PAL)       "Line count";
        SLTST0         "sltst0"         0x29 [7:7] 0            Timing  Test         Switch                    "Maker's test bit; leave it off";
        SLFL           "slfl"           0x29 [6:6] 0            Timing  VerticalSync Switch                    "Stop the polarity inversion";
        SLFR           "slfr"           0x29 [5:5] 0            Timing  VerticalSync Choice(LINE_OR_FIELD)     "How often the outputs change polarity";
        SL4096         "sl4096"         0x29 [4:4] 0            Timing  VerticalSync Switch                    "Turn the polarity over once more every 4096 fields";
        SLCLP          "slclp"          0x29 [3:2] 0            Decoder VerticalSync Choice(CLAMPS)            "When the inputs are clamped";
        SLVDP          "slvdp"          0x29 [1:1] 0            Timing  VerticalSync Choice(OUTPUT_POLARITIES) "Polarity of VDO";
        SLHDP          "slhdp"          0x29 [0:0] 0            Timing  VerticalSync Choice(OUTPUT_POLARITIES) "Polarity of HDO";
        SLTST5         "sltst5"         0x2a [7:7] 0            Timing  Test         Switch                    "Maker's test bit; leave it off";
        SLTST4         "sltst4"         0x2a [6:6] 0            Timing  Test         Switch                    "Maker's test bit; leave it off";
        SLTST3         "sltst3"         0x2a [5:5] 0            Timing  Test         Switch                    "Maker's test bit; leave it off";
        SLTST2         "sltst2"         0x2a [4:4] 0            Timing  Test         Switch                    "Maker's test bit; leave it off";
        SLDWN          "sldwn"          0x2a [3:3] 0            Timing  VerticalSync Choice(DOWN_OR_UP)        "Vertical scan direction";
        SLSYP          "slsyp"          0x2a [2:2] 0            Decoder VerticalSync Choice(POLARITIES)        "Polarity of the CSYNC/HD and VD inputs";
        SLTST1         "sltst1"         0x2a [1:1] 0            Timing  Test         Switch                    "Maker's test bit; leave it off";
        SLEXVD         "slexvd"         0x2a [0:0] 0            Decoder VerticalSync Switch                    "Take vertical sync from the VD input";
        H_POSITION     "h-position"     0x2b [4:0] 0x10         Timing  VerticalSync Level                     "Start of each row, 2 clocks later a step, which moves the picture left";
        HD_POSITION    "hd-position"    0x2c [4:0] 0            Timing  VerticalSync Level                     "Start of HDO, 4 clocks later a step";
    }
    pins {
        // Constant Property    Pin Level Stage  Kind
        PIN_SIG_C   "pin-sig-c" 30  6.0   Driver Volts(5.0, 6.5) "Voltage about which the outputs invert";
    }
    board {
        // Each part, and its pin.
        CLAMP 71; RIPPLE 63; RIPPLE_RATE 63; FEEDBACK_R 33; FEEDBACK_G 35; FEEDBACK_B 31;
        VARICAP 22; PLL_FILTER 24; HCK_DELAY 61; COM_LEAK 42;
    }
    spares {
        0x08 0x40 => 0x00;
        0x0d 0x18 => 0x00;
    }
    meters {
        RPD_VOLTS "rpd-volts" 24 Timing "The PLL's filtered error: 1.5 V in tune, and higher while it has to speed the oscillator up";
    }
}
