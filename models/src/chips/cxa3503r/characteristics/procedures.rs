//! The measuring conditions that are this datasheet's own.

use crate::bench::lcd::*;
use crate::bench::{Bench, Stimulus, Wave, db, furthest};
use crate::dsp::from_db;

/// How far each non-inverted output lies under the centre voltage.
pub fn under_centre(bench: &Bench, volts: f64) -> [f64; 3] {
    let centre = centres(bench, 0.0)[GREEN];
    rgb(bench.outputs(flat(volts))).map(|trace| centre - trace.level())
}

pub fn centre_difference_mv(bench: &Bench) -> f64 {
    let centres = centres(bench, 0.0);
    1e3 * furthest(0.0, [RED, BLUE].map(|output| centres[output] - centres[GREEN]))
}

pub fn sub_contrast_db(bench: &Bench, raw: u8) -> [f64; 2] {
    [("sub-contrast-r", RED), ("sub-contrast-b", BLUE)].map(|(field, output)| {
        let [reference, changed] =
            bench.each(field, [0x9a, raw], |bench| gain_at_db(bench, output, 0.35));
        changed - reference
    })
}

pub fn sub_bright_volts(bench: &Bench, raw: u8) -> [f64; 2] {
    let blacks = under_centre(&bench.with(&format!("sub-bright-r={raw} sub-bright-b={raw}")), 0.0);
    [RED, BLUE].map(|output| blacks[output] - blacks[GREEN])
}

/// How far levels on the B-Y and R-Y pins move each output from black.
pub fn colour_steps(bench: &Bench, volts: [f64; 2]) -> [f64; 3] {
    let [black, coloured] = [[0.0; 2], volts]
        .map(|volts| bench.outputs(Stimulus { differences: volts.map(Wave::Flat), ..flat(0.0) }));
    [RED, GREEN, BLUE].map(|output| coloured[output].level() - black[output].level())
}

pub fn hue_degrees(bench: &Bench) -> f64 {
    let steps = colour_steps(bench, [0.1, 0.0]);
    steps[RED].atan2(steps[BLUE]).to_degrees()
}

pub fn colour_db(bench: &Bench, change: &str) -> [f64; 2] {
    let [before, after] = [bench, &bench.with(change)].map(|bench| colour_steps(bench, [0.05; 2]));
    [RED, BLUE].map(|output| db(after[output] / before[output]))
}

pub fn green_share(bench: &Bench, volts: [f64; 2], of: usize) -> f64 {
    let steps = colour_steps(bench, volts);
    -steps[GREEN] / steps[of]
}

pub fn sharpness_db(bench: &Bench) -> [f64; 4] {
    [(0, 2.0e6), (1, 2.2e6), (2, 2.6e6), (3, 2.9e6)]
        .map(|(raw, hz)| luma_response_db(&bench.with(&format!("picture-f0={raw}")), hz))
}

pub fn trap_db(bench: &Bench, change: &str, hz: f64) -> f64 {
    bench.change(change, |bench| db(luma_tone(bench, 0.05, 0.1, hz)))
}

/// The error of the worst step of any adjustment, against that adjustment's mean step.
pub fn worst_step_lsb(bench: &Bench) -> f64 {
    type Meter = fn(&Bench) -> f64;
    fn gain<const OUTPUT: usize>(bench: &Bench) -> f64 {
        from_db(gain_at_db(bench, OUTPUT, 0.05))
    }
    fn black<const OUTPUT: usize>(bench: &Bench) -> f64 {
        bench.outputs(flat(0.0))[OUTPUT].level()
    }
    // Each has its field, the most of it that the limiters pass, its own setup and its meter.
    let adjustments: [(&str, u8, &str, Meter); 8] = [
        ("user-bright", 0x70, "", black::<GREEN>),
        ("sub-bright-r", 0xff, "", black::<RED>),
        ("sub-bright-b", 0xff, "", black::<BLUE>),
        ("contrast", 0xff, "", gain::<GREEN>),
        ("sub-contrast-r", 0xff, "", gain::<RED>),
        ("sub-contrast-b", 0xff, "", gain::<BLUE>),
        ("color", 0xff, "", |bench| colour_steps(bench, [0.05, 0.0])[BLUE]),
        ("hue", 0xff, "color=0x80", hue_degrees),
    ];
    let errors = adjustments.map(|(field, top, setup, meter)| {
        let raws = [0, top, 0x3f, 0x40, top.min(0x80) - 1, top.min(0x80)];
        let [lowest, highest, a, b, c, d] = bench.with(setup).each(field, raws, meter);
        furthest(0.0, [b - a, d - c].map(|step| step * f64::from(top) / (highest - lowest) - 1.0))
    });
    furthest(0.0, errors)
}

/// From an edge of SG4 to the middle of the same edge at the green output.
pub fn edge_delay_ns(bench: &Bench, rising: bool) -> f64 {
    let [_, green, ..] = bench.outputs(Stimulus::luma(Wave::Bar(0.35)));
    let middle = (green.level_at(0.1) + green.level_at(0.6)) / 2.0;
    1e9 * (green.crossing_s(middle, rising) - Wave::PULSE_S - if rising { 0.0 } else { 10e-6 })
}
