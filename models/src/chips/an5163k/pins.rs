//! The datasheet's list of pins, and the way to each that the model has.
//!
//! That list describes each pin in a few words, so the short names and the directions are inferred.

use super::taps::*;
use crate::probe::{Package, pins};

#[rustfmt::skip]
pub static PACKAGE: Package = Package {
    name: "52-pin dual in-line (assumed)",
    sides: [26, 0],
    pins: pins! {
        // Number, name, direction, DC volts and purpose.
        1  "ABL/NECK"      Input   _    "Beam limiter control at 1.1 V/V; also trips neck protection, with a threshold of 0.5 V" => LIMITER.of(1);
        2  "PED CLAMP"     Passive _    "Network for the pedestal clamp";
        3  "ACL/SERVICE"   Input   _    "Contrast limiter control at 2.6 V/V; also the service switch, with a threshold of 0.5 V" => LIMITER.of(0);
        4  "R IN"          Input   _    "Outside red, shown while YS is high; input range 2.5 V" => OVERLAY.of(0);
        5  "G IN"          Input   _    "Outside green, shown while YS is high; input range 2.5 V" => OVERLAY.of(1);
        6  "B IN"          Input   _    "Outside blue, shown while YS is high; input range 2.5 V" => OVERLAY.of(2);
        7  "YS"            Input   _    "Fast switch that shows the outside RGB above 1.0 V" => OVERLAY_SWITCH;
        8  "BLACK DET"     Passive _    "Black detector's network; also defeats blanking (threshold 0.5 V) or takes a sub-colour voltage" => BLACK_DETECTOR;
        9  "R OUT"         Output  _    "Red drive, positive, 2.4 Vp-p on a 2.4 V pedestal at the middle settings; blanks to 1.0 V" => TUBE_DRIVE.of(0);
        10 "G OUT"         Output  _    "Green drive, positive, 2.4 Vp-p on a 2.4 V pedestal at the middle settings; blanks to 1.0 V" => TUBE_DRIVE.of(1);
        11 "B OUT"         Output  _    "Blue drive, positive, 2.4 Vp-p on a 2.4 V pedestal at the middle settings; blanks to 1.0 V" => TUBE_DRIVE.of(2);
        12 "VCC1 VIDEO"    Supply  9.0  "Powers the video and chroma circuits, 8.1 to 9.9 V" => Tap::new(|it| it.supply(it.held()));
        13 "CHROMA VCO"    Passive _    "Resonator of the 3.58 MHz subcarrier oscillator" => VCO;
        14 "LOCK DET"      Output  _    "Goes to 6.0 V when the line loop is locked, sourcing or sinking 0.8 mA" => METER.of(0);
        15 "SDA"           Both    _    "I²C data: high from 3.1 V, low up to 0.9 V; sinks at least 2 mA to acknowledge";
        16 "SCL"           Input   _    "I²C clock: high from 3.1 V, low up to 0.9 V; good for 100 kbit/s";
        17 "VCC3 IF"       Supply  5.0  "Lower rail of the vision and sound IF circuits, 4.5 to 5.5 V";
        18 "VIF IN1"       Input   _    "One side of the 45.75 MHz vision IF, tested at 90 dBµ";
        19 "VIF IN2"       Input   _    "Other side of the 45.75 MHz vision IF, tested at 90 dBµ";
        20 "GND IF"        Ground  0.0  "Return for the vision and sound IF circuits";
        21 "EXT AUDIO IN"  Input   4.0  "Outside sound for the audio switch, into 65 kΩ";
        22 "RF AGC OUT"    Output  _    "Gain control for the tuner, swinging between 0.2 and 9.0 V" => METER.of(1);
        23 "AUDIO OUT"     Output  4.0  "The selected sound, whose DC is stated for the outside input; 450 mV rms for a deviation of ±25 kHz";
        24 "IF AGC"        Passive _    "Filter of the vision IF's gain control";
        25 "SIF DET"       Passive _    "Network for the 4.5 MHz sound detector";
        26 "AFT OUT"       Output  4.8  "Tuning error, falling 29 mV/kHz as the IF rises, between 7.8 and 0.6 V" => METER.of(2);
        27 "EXT VIDEO IN"  Input   2.6  "Outside composite video for the video switch, tested at 1 Vp-p" => EXTERNAL_VIDEO;
        28 "NC"            Unused  _    "Not connected";
        29 "SIF IN"        Input   _    "The 4.5 MHz sound IF, tested at 90 dBµ; the pin also sets the RF AGC's delay";
        30 "VCC1 IF"       Supply  9.0  "Upper rail of the vision and sound IF circuits, 8.1 to 9.9 V";
        31 "VIDEO OUT"     Output  _    "Composite video from the video switch, with a gain of 4.6 dB" => SWITCHED_VIDEO;
        32 "AFT COIL"      Passive 2.8  "Tuned circuit of the fine-tuning discriminator" => HELD;
        33 "INT VIDEO IN"  Input   2.6  "Off-air composite video for the video switch, tested at 1 Vp-p" => INTERNAL_VIDEO;
        34 "VIF DET OUT"   Output  3.9  "Demodulated video of 1.6 Vp-p, sync negative with its tips at 2.1 V" => DETECTOR;
        35 "VIF APC"       Passive _    "Loop filter of the vision carrier's PLL, which tunes by 2.2 kHz/mV" => METER.of(3);
        36 "VCO COIL1"     Passive _    "One end of the vision oscillator's coil";
        37 "VCO COIL2"     Passive _    "Other end of the vision oscillator's coil";
        38 "VCC3 VIDEO"    Supply  5.0  "Lower rail of the video, sync and deflection circuits, 4.5 to 5.5 V";
        39 "Y IN"          Input   3.7  "Clamped luma, tested at 0.7 Vp-p and accepting 1.1 Vp-p" => LUMA;
        40 "V PEAK CLAMP"  Passive _    "Network for the vertical peak clamp";
        41 "GND VIDEO"     Ground  0.0  "Return for the video, chroma, sync and deflection circuits";
        42 "C IN"          Input   _    "Chroma, tested with a 150 mVp-p burst; its DC sets where black stretch starts (32 IRE at 4.5 V)" => CHROMA;
        43 "SYNC IN"       Input   1.5  "Clamped video for the sync separator" => SYNC;
        44 "FBP IN"        Input   _    "Flyback pulse, sliced at 0.6 V" => FLYBACK;
        45 "VCC2"          Supply  6.3  "Self-regulating rail of the sync and deflection circuits, fed with 10 to 25 mA";
        46 "SAWTOOTH"      Passive _    "Network on which a sawtooth forms";
        47 "H AFC"         Passive _    "Filter of the line loop: 24 µA/µs of error, tuning by 1.7 Hz/mV" => AFC;
        48 "H OSC"         Passive _    "Network that tunes the line oscillator" => LINE_OSCILLATION;
        49 "X-RAY"         Input   _    "Overvoltage sense, which throws the line out of lock and 0.18 V further on blacks out the picture" => HELD;
        50 "H OUT"         Output  _    "Line drive between 0 and 2.7 V at 38 % duty, running free at 15.75 kHz" => LINE_DRIVE;
        51 "HOLD DOWN REF" Input   _    "Reference level for the overvoltage protection" => HELD;
        52 "V OUT"         Output  _    "Field pulse of 0.64 ms between 0 and 4.3 V, running free at 60 Hz" => VERTICAL;
    },
    points: &[],
};
