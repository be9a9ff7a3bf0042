//! The datasheet's list of pins, and the way to each that the model has.

use super::registers::MODE;
use crate::circuit::Node;
use crate::probe::sight::{Shape, Sight, steady};
use crate::probe::taps::*;
use crate::probe::{Package, pins};
use crate::registers::Stage;
use crate::signal::{LOGIC_VOLTS, Signal};

/// `V70` to `V72`: a colour difference has a higher pedestal.
const VIDEO: Tap =
    Tap::new(|it| component(it, if it.index > 0 && it.settings.is_set(&MODE) { 2.0 } else { 1.8 }))
        .on(coupled);
const SPARE: Tap = Tap::new(|it| steady(it.field.timing.lcd.da_volts.unwrap_or(0.0)));

const SYNC_PLANE: Node = Node::Plane(Stage::Driver, Signal::SYNC_PLANE);

/// The board is taken to pull SYNC OUT up to the logic's supply, from its low level of `VOsync`.
fn separated<'a>(it: &'a Sight<'a>) -> Shape<'a> {
    Box::new(|at| (f64::from(LOGIC_VOLTS) - it.joined(at)).max(0.2))
}
const SEPARATED: Tap = Tap::new(separated).on(|_, _, _| SYNC_PLANE);
/// CSYNC/HD has the stream's sync wire if there is one, and otherwise SYNC OUT.
const LINE_SYNC: Tap = Tap::new(|it| match sync_wire(it.format, 0) {
    Some(_) => Box::new(|at| it.joined(at)),
    None => separated(it),
})
.on(|_, format, _| sync_wire(format, 0).unwrap_or(SYNC_PLANE));

#[rustfmt::skip]
pub static PACKAGE: Package = Package {
    name: "LQFP-72P-L111",
    sides: [18, 18],
    pins: pins! {
        // Number, name, direction, DC volts and purpose.
        1  "VSS"           Ground  0.0  "Return for the logic";
        2  "FIL OUT"       Output  2.1  "Sync from FIL IN, filtered and amplified by 17 dB, to feed SYNC IN";
        3  "SYNC IN"       Input   1.1  "Feeds the sync separator, AC-coupled from FIL OUT";
        4  "SYNC OUT"      Output  0.2  "Separated sync as positive pulses from an open collector; rests low" => SEPARATED;
        5  "CSYNC/HD"      Input   _    "Composite or line sync for the timing generator; 3 V Schmitt input, positive by default" => LINE_SYNC;
        6  "DA OUT"        Output  _    "Spare DC level, one of eight from 0 to 3 V chosen over the bus; drives ±1 mA" => SPARE;
        7  "TST1"          Unused  _    "Factory test; left open";
        8  "F ADJ"         Passive 1.1  "Tunes the low-pass filter and trap with 33 kΩ ±2 % to GND1";
        9  "GND1"          Ground  0.0  "Return for the 3 V analogue circuits";
        10 "VD"            Input   _    "Outside vertical sync; 3 V Schmitt input, pulled down, positive by default" => SYNC_WIRE.of(1);
        11 "VST"           Output  _    "Starts the panel's scan through the rows, 3 V logic" => LOGIC;
        12 "TST2"          Unused  _    "Factory test; left open";
        13 "TST3"          Unused  _    "Factory test; left open";
        14 "SCK"           Input   _    "Bus clock, taking a bit on each rising edge; 3 V Schmitt input that tolerates 5.5 V";
        15 "SEN"           Input   _    "Held low for a bus word, which ends as it rises; 3 V Schmitt input that tolerates 5.5 V";
        16 "SDAT"          Input   _    "Bus data in 16-bit words; 3 V Schmitt input that tolerates 5.5 V";
        17 "R INJECT"      Passive 0.7  "Sets the bus logic's bias current with 15 kΩ ±2 % to GND1";
        18 "VSS"           Ground  0.0  "Return for the logic";
        19 "VDD"           Supply  3.0  "Powers the logic, 2.7 to 3.6 V";
        20 "VDD"           Supply  3.0  "Powers the logic, 2.7 to 3.6 V";
        21 "CKO"           Output  _    "Output side of the master clock's varicap-tuned LC oscillator" => MASTER_CLOCK.of(1);
        22 "CKI"           Input   _    "Input side of the master clock's varicap-tuned LC oscillator" => MASTER_CLOCK.of(0);
        23 "VSS"           Ground  0.0  "Return for the logic";
        24 "RPD"           Output  _    "Three-state phase error for the line PLL's filter, 3 V logic" => RPD;
        25 "XCLR"          Input   _    "Resets the timing generator at power-on; pulled up, and takes a capacitor";
        26 "VDO"           Output  _    "Field-rate pulse, 3 V logic; positive unless reversed over the bus" => LOGIC;
        27 "HDO"           Output  _    "Line-rate pulse, 3 V logic; positive unless reversed over the bus" => LOGIC;
        28 "TST4"          Unused  _    "Factory test; tied to ground";
        29 "GND2"          Ground  0.0  "Return for the 12 V RGB drivers";
        30 "SIG.C"         Input   6.0  "Centre voltage of the RGB outputs: half of VCC2, or driven to 5.0 to 6.5 V; 0.01 µF to GND1" => HELD;
        31 "B DC DET"      Passive 1.8  "Low-leakage capacitor for the loop that centres B OUT";
        32 "B OUT"         Output  6.0  "Blue panel drive, inverted each line about SIG.C with black out to ±5.1 V; low when saving power" => PANEL_DRIVE.of(2);
        33 "R DC DET"      Passive 1.8  "Low-leakage capacitor for the loop that centres R OUT";
        34 "R OUT"         Output  6.0  "Red panel drive, inverted each line about SIG.C with black out to ±5.1 V; low when saving power" => PANEL_DRIVE.of(0);
        35 "G DC DET"      Passive 1.8  "Low-leakage capacitor for the loop that centres G OUT";
        36 "G OUT"         Output  6.0  "Green panel drive, inverted each line about SIG.C with black out to ±5.1 V; low when saving power" => PANEL_DRIVE.of(1);
        37 "VCC2"          Supply  12.0 "Powers the RGB drivers, 11 to 14 V";
        38 "TST5"          Unused  _    "Factory test; left open";
        39 "TST6"          Unused  _    "Factory test; left open";
        40 "TST7"          Unused  _    "Factory test; left open";
        41 "VCC3"          Supply  12.0 "Powers the COM driver, 11 to 14 V";
        42 "COM"           Output  _    "DC for the panel's common electrode, derived from SIG.C and trimmed by ±1.3 V over the bus" => COMMON;
        43 "GND3"          Ground  0.0  "Return for the 12 V COM driver";
        44 "TST8"          Unused  _    "Factory test; left open";
        45 "POF"           Output  _    "Switches the panel's supply, 3 V logic; left open if unused" => LOGIC;
        46 "DWN"           Output  _    "Tells the panel whether to scan downwards or upwards, 3 V logic" => LOGIC;
        47 "TST9"          Unused  _    "Factory test; tied to ground";
        48 "TST10"         Unused  _    "Factory test; tied to ground";
        49 "TST11"         Unused  _    "Factory test; left open";
        50 "TST12"         Unused  _    "Factory test; left open";
        51 "TST13"         Unused  _    "Factory test; left open";
        52 "TST14"         Unused  _    "Factory test; left open";
        53 "VSS"           Ground  0.0  "Return for the logic";
        54 "VSS"           Ground  0.0  "Return for the logic";
        55 "VDD"           Supply  3.0  "Powers the logic, 2.7 to 3.6 V";
        56 "TST15"         Unused  _    "Factory test; tied to ground";
        57 "OSD B"         Input   _    "Blue overlay: above 1.0 V blacks out all three colours, above 2.0 V drives blue fully" => CHARACTERS.of(2);
        58 "OSD R"         Input   _    "Red overlay: above 1.0 V blacks out all three colours, above 2.0 V drives red fully" => CHARACTERS.of(0);
        59 "OSD G"         Input   _    "Green overlay: above 1.0 V blacks out all three colours, above 2.0 V drives green fully" => CHARACTERS.of(1);
        60 "BLK"           Output  _    "Blanking pulse, 3 V logic" => LOGIC;
        61 "HCK1"          Output  _    "First phase of the panel's horizontal clock, 3 V logic at 50 % duty" => CLOCK;
        62 "HCK2"          Output  _    "Second phase of the panel's horizontal clock, 3 V logic at 50 % duty" => CLOCK;
        63 "VCC1"          Supply  3.0  "Powers the low-voltage analogue circuits, 2.7 to 3.6 V" => SUPPLY;
        64 "HST"           Output  _    "Starts the panel's scan along a row, 3 V logic" => LOGIC;
        65 "RGT"           Output  _    "Tells the panel its horizontal direction: high for normal, low for mirrored; 3 V logic" => LOGIC;
        66 "EN"            Output  _    "Panel enable pulse, 3 V logic" => LOGIC;
        67 "STB"           Output  _    "Pulse for the panel's STB pin, 3 V logic";
        68 "VCK"           Output  _    "The panel's vertical clock, 3 V logic" => LOGIC;
        69 "FIL IN"        Input   1.2  "AC-coupled luma or green, with sync, for the filter ahead of the sync separator" => COMPONENT_SYNC;
        70 "B/B-Y"         Input   _    "Blue at 0.5 Vp-p clamped to 1.8 V, or B-Y at 0.311 Vp-p clamped to 2.0 V; AC-coupled" => VIDEO.of(1);
        71 "G/Y"           Input   1.8  "Green at 0.5 Vp-p or luma at 0.35 Vp-p; AC-coupled and clamped on the pedestal" => VIDEO.of(0);
        72 "R/R-Y"         Input   _    "Red at 0.5 Vp-p clamped to 1.8 V, or R-Y at 0.245 Vp-p clamped to 2.0 V; AC-coupled" => VIDEO.of(2);
    },
    points: pins! {
        0 "PANEL HCK1" Input _ "HCK1 at the far end of the wires to the panel" => PANEL_HCK;
    },
};
