//! The RGB driver block, up to the sample-and-hold and the polarity switch. The timing
//! generator works those two.

use std::sync::Arc;

use super::decoder::{SYNC, SYNC_DELAY_S};
use super::registers::{
    B_BRT, BRIGHT, CONTRAST, GAMMA1, GAMMA2, PIN_BLK_LIM, PIN_SIG_CENTER, PSIG_BRT, R_BRT,
};
use super::standard;
use crate::blocks::{Gamma, LcdDrive, Overlay, OverlayInput, OverlaySpec};
use crate::chain::{Circuit, Output, Receiver};
use crate::dsp::{Kernels, Row, Transfer, from_db, interpolate};
use crate::registers::{Field, Settings};
use crate::signal::{Format, Signal, Standard, emit};

// Levels are distances from the centre voltage: half of the datasheet's peak-to-peak figures.

/// Assumed, within `BRTMX`, `BRTMN` and `EXTWT`.
const BLACK_VOLTS: &[(f64, f64)] = &[(0.0, 6.72), (128.0, 3.65), (255.0, 0.6)];
/// `SBBRT`. Its direction is assumed to be that of BRIGHT.
const SUB_BRIGHT_VOLTS: &[(f64, f64)] = &[(0.0, 1.0), (128.0, 0.0), (255.0, -1.0)];
/// Assumed, within `Vγ1MN` and `Vγ1MX`. The point at 78h is derived from the γ gain test.
const GAMMA1_VOLTS: &[(f64, f64)] = &[(0.0, -1.5), (8.0, 0.0), (120.0, 0.3), (255.0, 1.6)];
/// Assumed, within `Vγ2MN` and `Vγ2MX`. The point at D7h is derived from the γ gain test.
const GAMMA2_VOLTS: &[(f64, f64)] = &[(0.0, 4.6), (215.0, 1.27), (255.0, -0.05)];
/// Derived: `Gγ1` and `Gγ3` over `Gγ2`.
const GAMMA_DB: [f64; 2] = [26.0 - 15.0, 21.0 - 15.0];
/// Volts on BLK LIM to the limiter. Assumed, within `VLIMMX` and `VLIMMN`.
const BLACK_LIMIT_VOLTS: &[(f64, f64)] = &[(0.0, 4.8), (4.5, 2.3)];
/// `VWLIM`. The prose has 0.7 V.
const WHITE_LIMIT_VOLTS: f64 = 0.75;
/// Assumed, within `PSIGMX` and `PSIGMN`. The point at 78h is from the test of `Icc2B`.
const PSIG_VOLTS: &[(f64, f64)] = &[(0.0, 0.5), (120.0, 2.5), (255.0, 4.75)];

/// Volts a second. Derived from `tPSIGH` and `tPSIGL`.
pub const PSIG_SLEW: f64 = 9.0 / 1.5e-6;

const EXTERNAL_RGB: OverlaySpec = OverlaySpec {
    black_volts: 1.0, // VTEXTB
    white_volts: 2.0, // VTEXTW
    delay_s: 100e-9,  // TDEXTH, TDEXTL
    sync_delay_s: SYNC_DELAY_S,
    min_sync_s: SYNC.min_width_s,
};

pub fn black_limit_volts(settings: &Settings) -> f64 {
    interpolate(BLACK_LIMIT_VOLTS, settings.pin(&PIN_BLK_LIM))
}

pub fn psig_volts(settings: &Settings) -> f64 {
    interpolate(PSIG_VOLTS, settings.get(&PSIG_BRT).into()).min(black_limit_volts(settings))
}

fn channels(settings: &Settings) -> [LcdDrive; 3] {
    let curve = |points, field: &Field| interpolate(points, settings.get(field).into());
    // GCNTMN, GCNTTP and GV. Gain is assumed linear between them.
    let contrast = [(0.0, from_db(-5.0)), (128.0, from_db(17.0)), (255.0, from_db(22.0))];
    [curve(SUB_BRIGHT_VOLTS, &R_BRT), 0.0, curve(SUB_BRIGHT_VOLTS, &B_BRT)].map(|sub_bright| {
        LcdDrive {
            contrast: curve(&contrast, &CONTRAST),
            gamma: Gamma {
                points_volts: [curve(GAMMA1_VOLTS, &GAMMA1), curve(GAMMA2_VOLTS, &GAMMA2)],
                gains: GAMMA_DB.map(from_db),
            },
            black_volts: curve(BLACK_VOLTS, &BRIGHT) + sub_bright,
            black_limit_volts: black_limit_volts(settings),
            white_limit_volts: WHITE_LIMIT_VOLTS,
            center_volts: settings.pin(&PIN_SIG_CENTER),
        }
    })
}

struct Driver {
    kernels: Kernels,
    standard: Standard,
    curves: [Transfer; 3],
    extremes: [[f32; 2]; 3],
    external_rgb: OverlayInput,
    rgb: [Row; 3],
}

pub fn build(kernels: Kernels, format: Format, settings: &Settings) -> Box<dyn Circuit> {
    let mut driver = Driver {
        kernels,
        standard: standard(settings),
        curves: Default::default(),
        extremes: Default::default(),
        external_rgb: OverlayInput::new(kernels, EXTERNAL_RGB, format.rate.into()),
        rgb: Default::default(),
    };
    driver.configure(settings);
    Box::new(driver)
}

impl Circuit for Driver {
    fn configure(&mut self, settings: &Settings) {
        let channels = channels(settings);
        self.standard = standard(settings);
        self.curves = channels.map(|channel| channel.transfer());
        self.extremes = channels.map(|channel| channel.extremes());
    }

    fn set_overlay(&mut self, overlay: Option<&Arc<Overlay>>) {
        self.external_rgb.overlay = overlay.cloned();
    }

    fn process(&mut self, input: &[&[f32]], output: Receiver) {
        let (decoded, timing) = input.split_at(Signal::SYNC_PLANE);
        let len = input[0].len();
        for ((row, curve), decoded) in self.rgb.iter_mut().zip(&self.curves).zip(decoded) {
            row.reserve(len);
            self.kernels.transfer(decoded, curve, &mut row[..len]);
        }
        let rgb = self.rgb.each_mut().map(|row| &mut row[..len]);
        self.external_rgb.process(self.standard.raster(), timing[0], &self.extremes, rgb);
        let planes = self.rgb.iter().map(|row| &row[..len]).chain(timing.iter().copied());
        emit(planes, &mut |run| output(Output::Samples(run)));
    }
}
