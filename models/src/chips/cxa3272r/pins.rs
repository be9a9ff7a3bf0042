//! The datasheet's list of pins, and the way to each that the model has.

use super::registers::{INPUT, PIN_SLVCO};
use crate::probe::sight::steady;
use crate::probe::taps::*;
use crate::probe::{Package, pins};
use crate::signal::LOGIC_VOLTS;

/// The pin list's pedestals, for RGB and for colour differences.
const VIDEO: Tap =
    Tap::new(|it| component(it, [1.2, 1.6][usize::from(it.settings.get(&INPUT))])).on(coupled);
/// With the chip's own oscillator, CKI is grounded, and so CKO is high.
const OUTSIDE_CLOCK: Tap = Tap::new(|it| match it.settings.is_high(&PIN_SLVCO) {
    true => master_clock(it),
    false => steady([0.0, LOGIC_VOLTS][it.index]),
})
.fast();

#[rustfmt::skip]
pub static PACKAGE: Package = Package {
    name: "LQFP-64P-L321",
    sides: [16, 16],
    pins: pins! {
        // Number, name, direction, DC volts and purpose.
        1  "TEST1"         Unused  _    "Factory test; left open";
        2  "HD"            Input   _    "Outside line or composite sync, 3 Vp-p, negative by default; grounded if unused" => SYNC_WIRE.of(0);
        3  "VD"            Input   _    "Outside vertical sync, 3 Vp-p, negative by default; grounded if unused" => SYNC_WIRE.of(1);
        4  "VDD1"          Supply  3.0  "Powers the clock oscillator, 2.7 to 3.6 V";
        5  "RPD"           Output  _    "Three-state phase error for the line PLL's filter" => RPD;
        6  "VSS1"          Ground  0.0  "Return for the clock oscillator";
        7  "CKI"           Input   _    "Input of the inverter for an outside VCO; grounded when the on-chip VCO is used" => OUTSIDE_CLOCK.of(0);
        8  "CKO"           Output  _    "Output of the inverter for an outside VCO; left open when the on-chip VCO is used" => OUTSIDE_CLOCK.of(1);
        9  "SEN"           Input   _    "Held low for a bus word, which ends as it rises; 3 V logic that tolerates 4.5 V";
        10 "SDAT"          Input   _    "Bus data in 16-bit words; 3 V logic that tolerates 4.5 V";
        11 "SCK"           Input   _    "Bus clock, taking a bit on each rising edge; 3 V logic that tolerates 4.5 V";
        12 "SLVCO"         Input   _    "Chooses the VCO: ground for the on-chip one, 3 V for an outside one" => STRAPPED;
        13 "VDD2"          Supply  3.0  "Powers the logic, 2.7 to 3.6 V";
        14 "VDD0"          Supply  3.0  "Powers the logic outputs, 2.7 to 3.6 V";
        15 "TEST2"         Unused  _    "Factory test; left open or grounded";
        16 "VSS0"          Ground  0.0  "Return for the logic outputs";
        17 "TEST3"         Unused  _    "Factory test; left open";
        18 "HDO"           Output  _    "Line-rate pulse, 3 V logic; positive unless reversed over the bus" => LOGIC;
        19 "VDO"           Output  _    "Field-rate pulse, 3 V logic; positive unless reversed over the bus" => LOGIC;
        20 "HCK1"          Output  _    "First phase of the panel's horizontal clock, 3 V logic at 50 % duty" => CLOCK;
        21 "HCK2"          Output  _    "Second phase of the panel's horizontal clock, 3 V logic at 50 % duty" => CLOCK;
        22 "HST"           Output  _    "Starts the panel's scan along a row, 3 V logic" => LOGIC;
        23 "BLK"           Output  _    "Blanking pulse, 3 V logic" => LOGIC;
        24 "DWN"           Output  _    "Tells the panel its vertical direction: high for downwards, low for upwards; 3 V logic" => LOGIC;
        25 "RGT"           Output  _    "Tells the panel its horizontal direction: high for normal, low for mirrored; 3 V logic" => LOGIC;
        26 "EN"            Output  _    "Panel enable pulse, 3 V logic" => LOGIC;
        27 "VCK"           Output  _    "The panel's vertical clock, 3 V logic" => LOGIC;
        28 "VST"           Output  _    "Starts the panel's scan through the rows, 3 V logic" => LOGIC;
        29 "DC0"           Output  _    "Bus-controlled 3 V level for the panel's standby pin (STB); low after reset" => LOGIC;
        30 "DC1"           Output  _    "Spare bus-controlled 3 V level; high after reset" => LOGIC;
        31 "NC"            Unused  _    "Not connected";
        32 "VSS2"          Ground  0.0  "Return for the logic";
        33 "NC"            Unused  _    "Not connected";
        34 "TEST4"         Unused  _    "Factory test; left open";
        35 "COMMON"        Output  6.0  "DC for the panel's common electrode, set over the bus across at least 4.65 to 6.15 V" => COMMON;
        36 "NC"            Unused  _    "Not connected";
        37 "NC"            Unused  _    "Not connected";
        38 "NC"            Unused  _    "Not connected";
        39 "NC"            Unused  _    "Not connected";
        40 "B OUT"         Output  6.0  "Blue panel drive, inverted each line about SIG.C; reaches 9.8 Vp-p from black to black" => PANEL_DRIVE.of(2);
        41 "FB B"          Passive 1.5  "Low-leakage capacitor for the loop that centres B OUT";
        42 "GND2"          Ground  0.0  "Return for the 12 V analogue circuits";
        43 "G OUT"         Output  6.0  "Green panel drive, inverted each line about SIG.C; reaches 9.8 Vp-p from black to black" => PANEL_DRIVE.of(1);
        44 "FB G"          Passive 1.5  "Low-leakage capacitor for the loop that centres G OUT";
        45 "R OUT"         Output  6.0  "Red panel drive, inverted each line about SIG.C; reaches 9.8 Vp-p from black to black" => PANEL_DRIVE.of(0);
        46 "FB R"          Passive 1.5  "Low-leakage capacitor for the loop that centres R OUT";
        47 "VCC2"          Supply  12.0 "Powers the output drivers, 11 to 13.5 V";
        48 "SIG.C"         Input   6.0  "Centre voltage of the RGB outputs: half of VCC2, or driven to 5.2 to 6.5 V; 0.01 µF to GND2" => HELD;
        49 "VCC1"          Supply  3.0  "Powers the low-voltage analogue circuits, 2.7 to 3.6 V" => SUPPLY;
        50 "NC"            Unused  _    "Not connected";
        51 "NC"            Unused  _    "Not connected";
        52 "TEST5"         Unused  _    "Factory test; left open or tied to 3 V";
        53 "NC"            Unused  _    "Not connected";
        54 "VREG"          Passive 2.0  "Decouples the on-chip regulator with at least 1 µF";
        55 "OSD R"         Input   _    "Red overlay: above 1.0 V blacks out all three colours, above 2.0 V drives red fully" => CHARACTERS.of(0);
        56 "OSD G"         Input   _    "Green overlay: above 1.0 V blacks out all three colours, above 2.0 V drives green fully" => CHARACTERS.of(1);
        57 "OSD B"         Input   _    "Blue overlay: above 1.0 V blacks out all three colours, above 2.0 V drives blue fully" => CHARACTERS.of(2);
        58 "RESET"         Input   _    "Below 2.0 V resets the timing generator and registers; takes a capacitor to ground";
        59 "R/R-Y"         Input   _    "Red at 0.5 Vp-p clamped to 1.2 V, or R-Y at 0.245 Vp-p clamped to 1.6 V; AC-coupled" => VIDEO.of(2);
        60 "G/Y"           Input   _    "Green at 0.5 Vp-p clamped to 1.2 V, or luma at 0.35 Vp-p clamped to 1.6 V; AC-coupled" => VIDEO.of(0);
        61 "B/B-Y"         Input   _    "Blue at 0.5 Vp-p clamped to 1.2 V, or B-Y at 0.311 Vp-p clamped to 1.6 V; AC-coupled" => VIDEO.of(1);
        62 "SYNC IN"       Input   1.6  "AC-coupled video for the sync separator, with negative sync (tested at 143 mV)" => COMPONENT_SYNC;
        63 "VSEP TC"       Passive 1.7  "Timing network of the vertical sync separator";
        64 "GND1"          Ground  0.0  "Return for the 3 V analogue circuits";
    },
    points: pins! {
        0 "PANEL HCK1" Input _ "HCK1 at the far end of the wires to the panel" => PANEL_HCK;
    },
};
