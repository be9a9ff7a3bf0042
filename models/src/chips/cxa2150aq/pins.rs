//! The datasheet's list of pins, and the way to each that the model has.

use super::taps::*;
use crate::probe::sight::steady;
use crate::probe::{Package, pins};

#[rustfmt::skip]
pub static PACKAGE: Package = Package {
    name: "QFP-64P-L01",
    sides: [19, 13],
    pins: pins! {
        // Number, name, direction, DC volts and purpose.
        1  "GND_OUT"       Ground  0.0  "Return for the RGB output buffers";
        2  "YSYM2"         Input   _    "Overlay 2 switch: off below 0.5 V, dims the picture 9.5 dB from 0.9 V, shows RGB 2 from 2.3 V" => OVERLAY_SWITCH.of(1);
        3  "GND_SIG"       Ground  0.0  "Return for the luma, colour-difference and RGB circuits";
        4  "B2_IN"         Input   3.2  "Blue of overlay 2: 0.7 Vp-p without sync, AC-coupled and clamped on the pedestal" => OVERLAY.of(5);
        5  "G2_IN"         Input   3.2  "Green of overlay 2: 0.7 Vp-p without sync, AC-coupled and clamped on the pedestal" => OVERLAY.of(4);
        6  "R2_IN"         Input   3.2  "Red of overlay 2: 0.7 Vp-p without sync, AC-coupled and clamped on the pedestal" => OVERLAY.of(3);
        7  "YSYM1"         Input   _    "Overlay 1 switch: off below 0.5 V, dims the picture 9.5 dB from 0.9 V, shows RGB 1 from 2.3 V" => OVERLAY_SWITCH.of(0);
        8  "B1_IN"         Input   3.75 "Blue of overlay 1: 0.7 Vp-p without sync, AC-coupled and clamped on the pedestal" => OVERLAY.of(2);
        9  "G1_IN"         Input   3.75 "Green of overlay 1: 0.7 Vp-p without sync, AC-coupled and clamped on the pedestal" => OVERLAY.of(1);
        10 "R1_IN"         Input   3.75 "Red of overlay 1: 0.7 Vp-p without sync, AC-coupled and clamped on the pedestal" => OVERLAY.of(0);
        11 "PABL_FIL"      Passive _    "RC network to ground that holds the level for the peak beam limiter" => LIMITER.of(2);
        12 "DPDT_OFF"      Input   _    "From 1 V suspends black stretch and DC-transmission sensing; both run below 0.4 V" => STRAPPED;
        13 "YF_OFF"        Input   _    "Idle below 0.4 V; from 1 V mutes sharpness and velocity modulation, and from 3 V colour too" => HELD;
        14 "VM_OUT"        Output  _    "Differentiated luma for scan velocity modulation, positive, 2.56 V in the test at 8 MHz" => VM;
        15 "VM_MOD"        Input   _    "Scales VM_OUT from nothing at 1.5 V to full size at 3.5 V" => HELD;
        16 "CLP_C"         Passive _    "Luma clamp capacitor, which also governs DC transmission";
        17 "BPH"           Passive _    "Capacitor to ground for the black stretch's detector";
        18 "IREF_YC"       Passive _    "Sets the video circuits' reference current with 4.7 kΩ ±1 % to ground";
        19 "VCC5"          Supply  5.0  "Powers the video circuits and the bus, 4.75 to 5.25 V" => SUPPLY;
        20 "Y_IN"          Input   3.5  "Luma, 0.7 Vp-p at 100 IRE, AC-coupled and clamped on the pedestal" => INPUT.of(0);
        21 "CB_IN"         Input   3.5  "Blue colour difference, 0.7 Vp-p on 100 % bars, AC-coupled and clamped on the pedestal" => INPUT.of(1);
        22 "CR_IN"         Input   3.5  "Red colour difference, 0.7 Vp-p on 100 % bars, AC-coupled and clamped on the pedestal" => INPUT.of(2);
        23 "F0"            Input   _    "Grounded, open or tied to VREG5; with F1 picks the line rate and storage time";
        24 "F1"            Input   _    "Grounded, open or tied to VREG5; with F0 picks the line rate and storage time";
        25 "SDA"           Both    _    "I²C data: high from 3 V, low up to 1.5 V; pulls down to 0.6 V or less";
        26 "SCL"           Input   _    "I²C clock: high from 3 V, low up to 1.5 V";
        27 "SCP"           Output  _    "Sandcastle: 0.2 V at rest, 2.5 V in line and field blanking, 5 V for the clamp" => SANDCASTLE;
        28 "HS_IN"         Input   _    "Positive line sync of about 5 Vp-p, DC-coupled: high from 2.6 V, low up to 0.6 V" => SYNC.of(0);
        29 "VREG5"         Supply  5.0  "Regulated rail of the horizontal circuits, with 100 µF to ground; H_DRV stops below about 4 V";
        30 "VBIAS"         Passive _    "Joins the outside NPN transistor that regulates VREG5; left open if that rail is supplied";
        31 "IREF_HV"       Passive _    "Sets the deflection circuits' reference current with 10 kΩ ±1 % to ground";
        32 "AFC_FIL"       Passive _    "Lag-lead RC filter of the first line loop" => AFC;
        33 "CERA"          Passive _    "The line oscillator's 2.7 MHz ceramic resonator" => CERA;
        34 "HPROT"         Input   _    "At 2 V or more for seven fields, stops H_DRV and blanks RGB until the power is cycled" => HELD;
        35 "VPROT"         Input   _    "Vertical feedback, which must top 1.05 V then fall to 0.75 V; over three bad fields blank RGB" => VPROT;
        36 "HCOMP_IN"      Input   _    "EHT sense of 0 to 5 V that corrects width, pincushion and line phase; tied to VREG5 if unused" => HIGH_VOLTAGE;
        37 "VCOMP_IN"      Input   _    "EHT sense of 0 to 5 V that corrects height; tied to VREG5 if unused" => HIGH_VOLTAGE;
        38 "L2_FIL"        Passive _    "Capacitor of the second line loop; a higher voltage moves the picture right";
        39 "HP_IN"         Input   _    "Positive 5 V flyback pulse for the second line loop and for line blanking" => FLYBACK;
        40 "H_DRV"         Output  _    "Open-collector line drive, pulled up to 5 V, at 43.74 % duty; stays high when stopped" => LINE_DRIVE;
        41 "GND_H"         Ground  0.0  "Return for the horizontal circuits";
        42 "VS_IN"         Input   _    "Positive field sync of three lines or more, DC-coupled: high from 2.6 V, low up to 0.6 V" => SYNC.of(1);
        43 "HC_PARA"       Output  3.5  "Field parabola and tilt for centring the raster" => Tap::new(|it| steady(it.sweep().hc_para));
        44 "GND_V"         Ground  0.0  "Return for the vertical circuits";
        45 "MP_PARA"       Output  2.5  "Field parabola for inner pincushion, up to 0.55 Vp-p" => Tap::new(|it| steady(it.sweep().mp_para));
        46 "DF_PARA"       Output  _    "Field parabola for dynamic focus" => Tap::new(|it| steady(it.sweep().df_para));
        47 "EW_DRV"        Output  4.0  "East-west parabola that sets width and corrects pincushion; 0.54 Vp-p with V_ASPECT at zero" => Tap::new(|it| steady(it.sweep().ew_drv));
        48 "V_OSC"         Passive _    "Low-loss 0.1 µF capacitor to ground on which the field ramp forms";
        49 "V_AGC"         Passive _    "Holds the field ramp's gain correction on 0.1 µF to ground";
        50 "VSAW0"         Output  4.0  "First spare field ramp, up to 0.9 Vp-p of either slope" => Tap::new(|it| steady(it.sweep().vsaw0));
        51 "VSAW1"         Output  4.0  "Second spare field ramp, up to 0.9 Vp-p of either slope" => Tap::new(|it| steady(it.sweep().vsaw1));
        52 "V_DRV-"        Output  3.5  "Vertical drive ramp, the inverse of V_DRV+" => INVERTED_SAWTOOTH;
        53 "V_DRV+"        Output  3.5  "Vertical drive ramp, of 1.2 Vp-p with V_ASPECT at zero; a higher level lifts the picture" => Tap::new(|it| steady(it.sweep().v_drv));
        54 "VTIM"          Output  _    "Rises from 0.25 V to 5 V while RGB is in vertical blanking" => VERTICAL;
        55 "VCC9"          Supply  9.0  "Powers the vertical circuits, 8.5 to 9.5 V";
        56 "ABL_IN"        Input   _    "Average beam current as 0 to 5 V, against a threshold of 0.8 to 1.9 V; tied to VCC5 if unused" => LIMITER.of(0);
        57 "ABL_FIL"       Passive _    "Capacitor that smooths the beam limiter's control";
        58 "IK_IN"         Input   2.8  "Cathode current as an AC-coupled voltage for automatic cut-off, clamped in field retrace" => CATHODES;
        59 "SABL_IN"       Input   _    "Short-loop beam limiting, 0 to 5 V, fed from PRE_RGB through a filter; grounded if unused" => LIMITER.of(1);
        60 "PRE_RGB"       Output  _    "Sum of red, green and blue after gamma, for EHT correction and short-loop beam limiting";
        61 "VCC_OUT"       Supply  9.0  "Powers the RGB output buffers, 8.5 to 9.5 V";
        62 "B_OUT"         Output  _    "Blue drive, positive, 2.56 Vp-p at 100 IRE; 0.4 V in vertical blanking" => TUBE_DRIVE.of(2);
        63 "G_OUT"         Output  _    "Green drive, positive, 2.56 Vp-p at 100 IRE; 0.4 V in vertical blanking" => TUBE_DRIVE.of(1);
        64 "R_OUT"         Output  _    "Red drive, positive, 2.56 Vp-p at 100 IRE; 0.4 V in vertical blanking" => TUBE_DRIVE.of(0);
    },
    points: &[],
};
