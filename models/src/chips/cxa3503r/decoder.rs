//! Sync separation, PICTURE, the colour controls, the matrix, the low-pass and the trap.

use super::registers::*;
use crate::blocks::{
    ColourMatrix, ComponentConfig, ComponentDecoder, LumaSpec, Peaking, SyncRoute, SyncSource,
    SyncSpec, Trap,
};
use crate::circuit::Circuit;
use crate::dsp::Kernels;
use crate::registers::Settings;
use crate::signal::{Format, SyncWires};

/// Derived: `tHL7` and `tLH8` for sync's leading edge, and `tLH7` and `tHL8` for its trailing one.
pub const SYNC_DELAYS_S: [f64; 2] = [300e-9 + 200e-9, 700e-9 + 100e-9];
/// Assumed, from the CXA3272R, and under the 50 mV of the H filter's test signal.
const SLICE_VOLTS: f64 = 0.040;
/// Assumed, so that equalising pulses count from the separator and from the pin alike.
const NARROWEST_SYNC_S: f64 = 1.5e-6;
pub const MIN_SYNC_S: f64 = SyncSpec::new(0.0, SYNC_DELAYS_S, NARROWEST_SYNC_S).min_width_s;
/// `tLH2` and `tHL2`.
pub const RGB_DELAY_S: f64 = 110e-9;
/// `tLH1` and `tHL1`, and with PICTURE `tLH3` and `tHL3`. Colour is assumed to arrive with luma.
const LUMA_DELAYS_S: [f64; 2] = [125e-9, 330e-9];

/// For each LPF. The first is the amplifiers' own limit, which is assumed, within `fRGB`.
const LOW_PASS_HZ: [f64; 8] = [10e6, 2.0e6, 2.7e6, 3.4e6, 3.9e6, 4.9e6, 5.7e6, 6.4e6];
const TRAP_HZ: [Option<f64>; 4] = [None, Some(13.5e6), Some(14.3e6), None];
/// Assumed, and wide enough that `fo2` holds at 14.5 MHz.
const TRAP_HALF_WIDTH_HZ: f64 = 3.5e6;
const PEAKING_HZ: [f64; 4] = [2.0e6, 2.2e6, 2.6e6, 2.9e6];
/// `GP1` and `GP2`. Gain is assumed linear between them.
const SHARPNESS_DB: &[(f64, f64)] = &[(1.0, 0.0), (31.0, 12.0)];
/// `GC1` and `GC2`. Mid COLOR is assumed to give standard saturation.
const COLOR_DB: &[(f64, f64)] = &[(0.0, -30.0), (128.0, 0.0), (255.0, 6.0)];
/// `θ1` and `θ2`. An advance is assumed to turn B-Y towards R-Y.
const HUE_DEGREES: &[(f64, f64)] = &[(0.0, -25.0), (128.0, 0.0), (255.0, 25.0)];

/// From the source's sync edge to that on CSYNC/HD, through the separator or not.
pub fn sync_delay_s(internal: bool) -> f64 {
    if internal { SYNC_DELAYS_S[0] } else { 0.0 }
}

/// CSYNC/HD has the stream's sync wire if there is one, and otherwise SYNC OUT.
fn route(settings: &Settings, format: Format) -> SyncRoute {
    let negative = settings.is_set(&SLSYP);
    let wired = SyncRoute::wires(format, settings.is_set(&SLEXVD), !negative);
    if format.sync != SyncWires::Embedded || settings.is_set(&PS4) {
        return wired;
    }
    // SYNC OUT is video's sync turned over.
    SyncRoute {
        horizontal: SyncSource::Video(format.signal.sync_plane()),
        positive: [negative, !negative],
        ..wired
    }
}

fn filters(settings: &Settings) -> LumaSpec {
    let trap = TRAP_HZ[usize::from(settings.get(&FILTER))].map(|centre_hz| Trap {
        centre_hz,
        depth_db: -27.0, // fo1, fo2
        half_width_hz: TRAP_HALF_WIDTH_HZ,
    });
    LumaSpec { trap, ..LumaSpec::low_pass(LOW_PASS_HZ[usize::from(settings.get(&LPF))]) }
}

fn colour(settings: &Settings) -> ColourMatrix {
    ColourMatrix::from_green_shares(0.19, 0.51) // G-Y/B-Y, G-Y/R-Y
        .scaled([settings.gain(&COLOR, COLOR_DB); 2])
        .turned(settings.along(&HUE, HUE_DEGREES))
}

fn decode(settings: &Settings, format: Format) -> ComponentConfig {
    let differences = settings.is_set(&MODE);
    let peaking = (differences && settings.is_set(&PICTURE_GAIN)).then(|| Peaking {
        peak_hz: PEAKING_HZ[usize::from(settings.get(&PICTURE_F0))],
        strength: settings.gain(&PICTURE_GAIN, SHARPNESS_DB) - 1.0,
    });
    let gates_s = [ComponentDecoder::PORCH_GATE_S, ComponentDecoder::SYNC_GATE_S];
    let slice_volts = SLICE_VOLTS / ComponentDecoder::board_gains(format.signal)[0];
    ComponentConfig {
        sync: SyncSpec::new(slice_volts, SYNC_DELAYS_S, NARROWEST_SYNC_S),
        route: route(settings, format),
        paths: [LumaSpec { peaking, ..filters(settings) }, filters(settings)],
        delay_s: if differences {
            LUMA_DELAYS_S[usize::from(peaking.is_some())]
        } else {
            RGB_DELAY_S
        },
        clamp_gate_s: gates_s[usize::from(settings.get(&SLCLP) & 1)]
            .map(|time_s| time_s - sync_delay_s(settings.get(&SLCLP) < 2)),
        colour: differences.then(|| colour(settings)),
    }
}

pub fn build(kernels: Kernels, format: Format, settings: &Settings) -> Box<dyn Circuit> {
    Box::new(ComponentDecoder::stage(kernels, decode, format, settings))
}
