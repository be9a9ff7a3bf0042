//! Procedures for what is not linear, in the detector and in the video amplifier.

use num_complex::Complex64;

use super::radio::modulated;
use super::video::{GREEN, WHITE_VOLTS, standard};
use crate::bench::{Bench, SoundCarrier, Transmission, Wave, bisect, db};
use crate::signal::Standard;
use crate::signal::system_m::INTERCARRIER_HZ;

fn subcarrier_hz() -> f64 {
    Standard::Ntsc.raster().subcarrier_hz()
}

/// 20 IRE of a frequency, on a level.
fn tone(ire: f64, hz: f64) -> Wave {
    Wave::Sine { mean: ire / 100.0 * WHITE_VOLTS, size: 0.2 * WHITE_VOLTS, hz }
}

/// The detected subcarrier near white, against that on black.
pub fn detected_change(bench: &Bench) -> Complex64 {
    let [black, white] = [0.0, 90.0].map(|ire| {
        bench.receive(modulated(tone(ire, subcarrier_hz()))).video.phasor(subcarrier_hz())
    });
    white / black
}

pub fn intermodulation_db(bench: &Bench) -> f64 {
    let sound = Some(SoundCarrier { dbu: 70.0, fm: 0.0, am: 0.0 });
    let video =
        bench.receive(Transmission { sound, ..modulated(tone(50.0, subcarrier_hz())) }).video;
    db(video.tone(subcarrier_hz()) / video.tone(INTERCARRIER_HZ - subcarrier_hz()))
}

/// The greatest input, with its sync, at which the output still follows.
pub fn input_range_volts(bench: &Bench) -> f64 {
    let signal = |volts| standard(Wave::Flat(volts)).at_line(40);
    let level = |volts| bench.outputs(signal(volts))[GREEN].level();
    let slope = |volts: f64| level(volts) - level(volts - 0.01);
    let usual = slope(WHITE_VOLTS);
    signal(0.0).sync_volts + bisect(1.3, WHITE_VOLTS, 0.005, |volts| slope(volts) > usual / 2.0)
}

pub fn output_gain_change_percent(bench: &Bench) -> f64 {
    let [dark, light] = [15.0, 85.0]
        .map(|ire| bench.outputs(standard(tone(ire, 1e6)).at_line(40))[GREEN].tone(1e6));
    100.0 * (light / dark - 1.0).abs()
}
