//! The datasheet's list of pins, and the way to each that the model has.

use super::taps::*;
use crate::probe::{Package, pins};

#[rustfmt::skip]
pub static PACKAGE: Package = Package {
    name: "LQFP-64P-L061",
    sides: [16, 16],
    pins: pins! {
        // Number, name, direction, DC volts and purpose.
        1  "TRAP"          Passive _    "Chroma trap to ground for composite video; left open for Y/C and colour-difference input" => TRAP;
        2  "GND1"          Ground  0.0  "Return for the 4.5 V analogue circuits";
        3  "SYNC IN"       Input   1.5  "Video to take sync from, usually luma: 0.5 Vp-p from sync tip to white, sync negative" => SYNC;
        4  "H.FIL OUT"     Output  0.8  "Filtered video that feeds S.SEP IN";
        5  "S.SEP IN"      Input   2.1  "Feeds the sync separator from H.FIL OUT";
        6  "EXT R"         Input   _    "Red overlay: above 1.0 V blacks out all three colours, above 2.0 V drives red fully" => CHARACTERS.of(0);
        7  "EXT G"         Input   _    "Green overlay: above 1.0 V blacks out all three colours, above 2.0 V drives green fully" => CHARACTERS.of(1);
        8  "EXT B"         Input   _    "Blue overlay: above 1.0 V blacks out all three colours, above 2.0 V drives blue fully" => CHARACTERS.of(2);
        9  "VD IN"         Input   _    "Outside vertical sync, used when chosen over the bus; 3 V logic, pulled up" => FIELD_PIN.of(0);
        10 "TEST1"         Unused  _    "Factory test; left open";
        11 "TEST2"         Unused  _    "Factory test; left open";
        12 "RPD"           Output  _    "Three-state phase error for the line PLL's filter; floats when there is no signal" => RPD;
        13 "VSS1"          Ground  0.0  "Digital return for the clock oscillator";
        14 "CKI"           Input   _    "Input side of the master clock's varicap-tuned LC oscillator" => MASTER_CLOCK.of(0);
        15 "CKO"           Output  _    "Output side of the master clock's oscillator: 1066 cycles a line, or 1417 for the LCX018AK in 16:9" => MASTER_CLOCK.of(1);
        16 "VDD1"          Supply  3.0  "Powers the logic, 2.7 to 3.6 V";
        17 "XHST"          Output  _    "Complement of HST, 3 V logic" => LOGIC;
        18 "HST"           Output  _    "Starts the panel's scan along a row, 3 V logic" => LOGIC;
        19 "HCK2"          Output  _    "Second phase of the panel's horizontal clock, 3 V logic at 50 % duty" => CLOCK;
        20 "HCK1"          Output  _    "First phase of the panel's horizontal clock, 3 V logic at 50 % duty" => CLOCK;
        21 "XPCG"          Output  _    "Complement of PCG, 3 V logic" => LOGIC;
        22 "PCG"           Output  _    "Times the writing of the PSIG level into the panel, 3 V logic" => LOGIC;
        23 "HD"            Output  _    "Line-rate pulse, 3 V logic; negative unless reversed over the bus" => LOGIC;
        24 "FLD IN"        Input   _    "Outside odd/even field flag, used when chosen over the bus; 3 V logic, pulled up" => FIELD_PIN.of(1);
        25 "XVST"          Output  _    "Complement of VST, 3 V logic" => LOGIC;
        26 "VST"           Output  _    "Starts the panel's scan through the rows, 3 V logic" => LOGIC;
        27 "VCK2"          Output  _    "Second phase of the panel's vertical clock, 3 V logic" => LOGIC;
        28 "VCK1"          Output  _    "First phase of the panel's vertical clock, 3 V logic" => LOGIC;
        29 "XEN"           Output  _    "Complement of EN, 3 V logic" => LOGIC;
        30 "EN"            Output  _    "Panel enable pulse, 3 V logic; position and width are set over the bus" => LOGIC;
        31 "VSS2"          Ground  0.0  "Return for the logic";
        32 "VD"            Output  _    "Field-rate pulse, 3 V logic; negative unless reversed over the bus" => LOGIC;
        33 "SCLK"          Input   _    "Bus clock, taking a bit on each rising edge; 3 V logic, pulled up";
        34 "DATA"          Input   _    "Bus data in 16-bit words; 3 V logic, pulled up";
        35 "LOAD"          Input   _    "Held low for a bus word, which ends as it rises; 3 V logic, pulled up";
        36 "RGT"           Input   _    "Scan direction: high for normal, low for mirrored; 3 V logic, pulled up" => STRAPPED;
        37 "FB PSIG"       Passive 2.0  "Low-leakage capacitor for the loop that centres PSIG";
        38 "GND3"          Ground  0.0  "Return for the 12 V PSIG driver";
        39 "PSIG"          Output  6.0  "Alternating level written to the panel at PCG, adjustable over at least 1.5 to 9 Vp-p" => PSIG;
        40 "VCC3"          Supply  12.0 "Powers the PSIG driver, 11 to 13.5 V";
        41 "B OUT"         Output  6.0  "Blue panel drive, inverted each line about its centre; reaches 9 Vp-p from black to black" => PANEL_DRIVE.of(2);
        42 "FB B"          Passive 2.0  "Low-leakage capacitor for the loop that centres B OUT";
        43 "GND2"          Ground  0.0  "Return for the 12 V analogue circuits";
        44 "G OUT"         Output  6.0  "Green panel drive, inverted each line about its centre; reaches 9 Vp-p from black to black" => PANEL_DRIVE.of(1);
        45 "FB G"          Passive 2.0  "Low-leakage capacitor for the loop that centres G OUT";
        46 "R OUT"         Output  6.0  "Red panel drive, inverted each line about its centre; reaches 9 Vp-p from black to black" => PANEL_DRIVE.of(0);
        47 "FB R"          Passive 2.0  "Low-leakage capacitor for the loop that centres R OUT";
        48 "VCC2"          Supply  12.0 "Powers the RGB drivers, 11 to 13.5 V";
        49 "VCC1"          Supply  4.5  "Powers the low-voltage analogue circuits, 4.25 to 5.25 V" => SUPPLY;
        50 "SIG.CENTER"    Input   6.0  "Sets the centre voltage of RGB and PSIG; half of VCC2 by itself, and to be driven to 6 V if that supply is 12 V or more" => HELD;
        51 "B-Y IN"        Input   _    "B-Y at 0.3 Vp-p, clamped near 2.8 V; or chroma from C OUT, resting near 1.6 V unless it comes through PAL's delay line" => DIFFERENCE.of(1);
        52 "R-Y IN"        Input   _    "R-Y at 0.3 Vp-p, clamped near 2.8 V; or chroma from C OUT, resting near 1.6 V unless it comes through PAL's delay line" => DIFFERENCE.of(2);
        53 "C OUT"         Output  1.6  "Chroma after the colour control, with a burst of 180 mVp-p (540 mVp-p for delay-line PAL)" => CHROMA_OUT;
        54 "BLK LIM"       Input   _    "Sets the black clip and wide-mode border: at least 9 Vp-p at 0 V, at most 5.2 Vp-p at 4.5 V" => HELD;
        55 "APC"           Passive 2.7  "Loop filter of the subcarrier PLL; left open for colour-difference input" => APC;
        56 "VXO OUT"       Passive 2.9  "Driven end of the 3.58 or 4.43 MHz crystal; left open for colour-difference input" => VXO;
        57 "VXO IN"        Passive 3.2  "Return end of the 3.58 or 4.43 MHz crystal; left open for colour-difference input" => VXO;
        58 "V REG"         Passive 3.6  "Decouples the on-chip regulator with at least 1 µF";
        59 "C IN"          Input   _    "Takes composite video, or the chroma of Y/C; left open for colour-difference input" => CHROMA_IN;
        60 "TEST3"         Unused  _    "Factory test; tied to ground";
        61 "Y IN"          Input   3.1  "Luma or composite video, 0.5 Vp-p from sync tip to white, from at most 75 Ω" => LUMA;
        62 "PIC"           Input   _    "Sharpness control, specified from 0 to 4 V; higher is sharper" => HELD;
        63 "F0 ADJ"        Passive 3.0  "Tunes the filters with 15 kΩ to GND1; tied to 4.5 V for Y/C and colour-difference input";
        64 "PWRST"         Input   _    "Low resets the timing generator and registers; takes a capacitor to ground";
    },
    points: pins! {
        0 "PANEL HCK1" Input _ "HCK1 at the far end of the wires to the panel" => PANEL_HCK;
        0 "PANEL COM" Input _ "The panel's common electrode, which a trimmer on the board sets" => PANEL_COM;
    },
};
