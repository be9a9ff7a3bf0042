//! The procedures that the colour decoders' datasheets have in common.

use num_complex::Complex64;

use super::lcd::{BLUE, GREEN, GREY_VOLTS, RED, TONE_VOLTS, flat};
use super::{Bench, Chroma, bisect, db, most, pull_in_hz};
use crate::signal::Standard;

/// A standard burst, and a carrier in phase with it.
fn in_phase(bench: &Bench) -> Chroma {
    Chroma::new(TONE_VOLTS, if bench.standard() == Standard::Pal { 135.0 } else { 180.0 })
}

/// How far chroma moves each output from grey, at the end of some signals.
fn colour_after(bench: &Bench, chromas: &[Chroma]) -> [f64; 3] {
    let grey = bench.outputs(flat(GREY_VOLTS));
    let stimuli: Vec<_> =
        chromas.iter().map(|&chroma| flat(GREY_VOLTS).with_chroma(chroma)).collect();
    let coloured = bench.outputs_after(&stimuli);
    [RED, GREEN, BLUE].map(|output| coloured[output].level() - grey[output].level())
}

pub fn blue(bench: &Bench, chroma: Chroma) -> f64 {
    colour_after(bench, &[chroma])[BLUE]
}

fn has_colour(colour: [f64; 3]) -> bool {
    most(colour.map(f64::abs)) > 0.002
}

pub fn acc_db(bench: &Bench, input_db: f64) -> f64 {
    db(blue(bench, in_phase(bench).louder(input_db)) / blue(bench, in_phase(bench)))
}

pub fn colour_change_db(bench: &Bench, change: &str) -> f64 {
    db(blue(&bench.with(change), in_phase(bench)) / blue(bench, in_phase(bench)))
}

/// The killer opens for a moment as an unlocked oscillator slips, so it must be open twice.
pub fn apc_locks(bench: &Bench, offset_hz: f64) -> bool {
    (1..=2).all(|times| {
        has_colour(colour_after(bench, &vec![Chroma { offset_hz, ..in_phase(bench) }; times]))
    })
}

pub fn apc_pull_in_hz(bench: &Bench) -> f64 {
    pull_in_hz(|offset_hz| apc_locks(bench, offset_hz))
}

pub fn killer_db(bench: &Bench) -> f64 {
    let stays_on = |level_db| {
        has_colour(colour_after(
            bench,
            &[in_phase(bench), in_phase(bench).louder(level_db), in_phase(bench).louder(level_db)],
        ))
    };
    bisect(-64.0, 0.0, 0.125, stays_on)
}

/// Each output's greatest response, and the chroma phase that gives it. Two phases fix both.
fn responses(bench: &Bench) -> [Complex64; 3] {
    let [cos, sin] =
        [0.0, 90.0].map(|degrees| colour_after(bench, &[Chroma::new(TONE_VOLTS, degrees)]));
    [RED, GREEN, BLUE].map(|output| Complex64::new(cos[output], sin[output]))
}

pub fn axis(bench: &Bench, output: usize) -> Complex64 {
    let responses = responses(bench);
    responses[output] / responses[BLUE]
}

pub fn axis_degrees(bench: &Bench, output: usize) -> f64 {
    axis(bench, output).arg().to_degrees().rem_euclid(360.0)
}

pub fn hue_change_degrees(bench: &Bench, change: &str) -> f64 {
    (responses(&bench.with(change))[GREEN] / responses(bench)[GREEN]).arg().to_degrees()
}

/// The size of the beat from a tone that lies `beat_hz` from the subcarrier.
pub fn beat(bench: &Bench, output: usize, beat_hz: f64) -> f64 {
    bench.outputs(flat(GREY_VOLTS).with_chroma(Chroma { beat_hz, ..in_phase(bench) }))[output]
        .tone(beat_hz)
}
