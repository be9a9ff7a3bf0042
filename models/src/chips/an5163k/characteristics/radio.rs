//! Procedures at the vision and sound detectors.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use super::super::registers::{AFT_VOLTS, RF_AGC_VOLTS};
use super::video::{WHITE_VOLTS, standard};
use crate::bench::{Bench, SoundCarrier, Trace, Transmission, Wave, bisect, db};
use crate::dsp::mean;
use crate::registers::Meter;
use crate::signal::system_m::INTERCARRIER_HZ;

/// The loops need no more than this rate.
const SLOW: u32 = 13_500_000;
const CARRIER: Transmission = Transmission::CARRIER;

pub fn modulated(wave: Wave) -> Transmission {
    Transmission { video: Some(standard(wave)), ..CARRIER }
}

fn white() -> Transmission {
    modulated(Wave::Flat(WHITE_VOLTS))
}

fn tip(video: &Trace) -> f64 {
    mean(video.during(1e-6, 3.7e-6)).into()
}

fn size_volts(bench: &Bench, transmission: Transmission) -> f64 {
    let video = bench.at_rate(SLOW).receive(transmission).video;
    video.level() - tip(&video)
}

pub fn video_volts(bench: &Bench) -> f64 {
    size_volts(bench, white())
}

pub fn tip_volts(bench: &Bench) -> f64 {
    tip(&bench.at_rate(SLOW).receive(white()).video)
}

pub fn silent_volts(bench: &Bench) -> f64 {
    bench.at_rate(SLOW).receive(Transmission { dbu: -100.0, ..CARRIER }).video.level()
}

pub fn detected_tone(bench: &Bench, hz: f64) -> f64 {
    bench.receive(modulated(Wave::Sine { mean: 0.25, size: 0.1, hz })).video.tone(hz)
}

pub fn detector_mhz(bench: &Bench) -> f64 {
    let level = FRAC_1_SQRT_2 * detected_tone(bench, 1e6);
    bisect(1.0, 12.0, 0.05, |mhz| detected_tone(bench, mhz * 1e6) < level)
}

pub fn pull_in_mhz(bench: &Bench, side: f64) -> f64 {
    let locks = |mhz: f64| {
        (size_volts(bench, Transmission { offset_hz: mhz * 1e6, ..white() }) - 1.6).abs() < 0.1
    };
    bisect(2.56 * side, 0.0, 0.02, locks)
}

pub fn level_db(bench: &Bench, dbu: f64) -> f64 {
    db(size_volts(bench, Transmission { dbu, ..white() }) / video_volts(bench))
}

pub fn signal_to_noise_db(bench: &Bench) -> f64 {
    let video = bench.at_rate(SLOW).receive(modulated(Wave::Flat(WHITE_VOLTS / 2.0))).video;
    let (grey, level) = (video.during(14e-6, 58e-6), mean(video.during(14e-6, 58e-6)));
    let noise = mean(&grey.iter().map(|volts| (volts - level).powi(2)).collect::<Vec<_>>()).sqrt();
    db(video_volts(bench) / 1.4 / f64::from(noise))
}

fn spiked(bench: &Bench, volts: f64) -> Trace {
    bench.receive(modulated(Wave::Pulse(-volts))).video
}

/// The deepest that a spike gets before it is inverted, against the sync tips.
pub fn inverter_volts(bench: &Bench) -> f64 {
    let peak = |video: &Trace| {
        f64::from(
            video
                .during(Wave::PULSE_S - 60e-9, Wave::PULSE_S + 60e-9)
                .iter()
                .copied()
                .fold(0.0, f32::max),
        )
    };
    let volts = bisect(0.8, 0.4, 0.004, |volts| {
        let video = spiked(bench, volts);
        peak(&video) < tip(&video)
    });
    let video = spiked(bench, volts);
    f64::from(video.during(30e-6, 40e-6).iter().copied().fold(9.0, f32::min)) - tip(&video)
}

pub fn inverted_volts(bench: &Bench) -> f64 {
    let video = spiked(bench, 0.8);
    f64::from(video.during(Wave::PULSE_S, 40e-6)[0]) - tip(&video)
}

fn meter(bench: &Bench, meter: &Meter, transmission: Transmission) -> f64 {
    bench.at_rate(SLOW).receive(transmission).chain.meter(meter).unwrap_or(f64::NAN)
}

pub fn rf_agc_volts(bench: &Bench, dbu: f64) -> f64 {
    meter(bench, &RF_AGC_VOLTS, Transmission { dbu, ..CARRIER })
}

pub fn rf_agc_span_db(bench: &Bench) -> f64 {
    let [low, high] =
        [1.0, 7.0].map(|volts| bisect(90.0, 104.0, 0.03, |dbu| rf_agc_volts(bench, dbu) < volts));
    low - high
}

pub fn aft_volts(bench: &Bench, offset_hz: f64) -> f64 {
    meter(bench, &AFT_VOLTS, Transmission { offset_hz, ..CARRIER })
}

pub fn idle_aft_volts(bench: &Bench) -> f64 {
    meter(bench, &AFT_VOLTS, Transmission { dbu: -100.0, ..CARRIER })
}

pub fn intercarrier_dbu(bench: &Bench) -> f64 {
    let sound = Some(SoundCarrier { dbu: 70.0, fm: 0.0, am: 0.0 });
    db(bench.receive(Transmission { sound, ..CARRIER }).video.tone(INTERCARRIER_HZ)
        / 2.0
        / SQRT_2
        / 1e-6)
}

/// A harmonic at the output, for a sound carrier that has a level at the SIF input.
pub fn sound_volts(bench: &Bench, carrier: SoundCarrier, harmonic: u32) -> f64 {
    let sound = Some(SoundCarrier { dbu: carrier.dbu + 70.0 - intercarrier_dbu(bench), ..carrier });
    bench.at_rate(SLOW).receive(Transmission { sound, ..CARRIER }).sound_volts(harmonic)
}

pub const FULL: SoundCarrier = SoundCarrier { dbu: 90.0, fm: 1.0, am: 0.0 };

pub fn tone_volts(bench: &Bench) -> f64 {
    sound_volts(bench, FULL, 1)
}

pub fn limiting_dbu(bench: &Bench) -> f64 {
    let level = FRAC_1_SQRT_2 * tone_volts(bench);
    bisect(35.0, 51.0, 0.25, |dbu| sound_volts(bench, SoundCarrier { dbu, ..FULL }, 1) > level)
}

pub fn external_db(bench: &Bench) -> f64 {
    db(bench.at_rate(SLOW).receive(Transmission { external_volts: 0.5, ..CARRIER }).sound_volts(1)
        * SQRT_2
        / 0.5)
}
