//! Procedures for the video switch and the board's two traps. Each compares two ways to the green output.

use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use num_complex::Complex64;

use super::video::{GREEN, standard};
use crate::bench::{Bench, Wave, bisect, db};
use crate::signal::system_m::INTERCARRIER_HZ;
use crate::signal::{Signal, Standard};

fn phasor(bench: &Bench, hz: f64, line: u32) -> Complex64 {
    let wave = Wave::Sine { mean: 0.25, size: 0.2, hz };
    bench.with("sharpness=0 color=0").outputs(standard(wave).at_line(line))[GREEN].phasor(hz)
}

fn tone(bench: &Bench, hz: f64) -> f64 {
    phasor(bench, hz, 40).norm()
}

/// A tone that is no larger than a specimen's noise in one line, as the mean of a number of them.
fn faint_tone(bench: &Bench, hz: f64) -> f64 {
    const LINES: Range<u32> = 40..56;
    LINES.map(|line| phasor(bench, hz, line)).sum::<Complex64>().norm() / LINES.len() as f64
}

fn external(bench: &Bench, hz: f64) -> f64 {
    tone(&bench.with("video-sw=external").through(Signal::Composite), hz)
}

/// Where the internal input is 3 dB down on the external one, from 1 MHz.
pub fn switch_mhz(bench: &Bench) -> f64 {
    let fast = bench.at_rate(54_000_000);
    let internal = fast.with("video-sw=internal").through(Signal::Detected);
    let ratio = |hz| tone(&internal, hz) / external(&fast, hz);
    let reference = ratio(1e6);
    bisect(16.0, 7.0, 0.1, |mhz| ratio(1e6 * mhz) / reference > FRAC_1_SQRT_2)
}

pub fn sound_trap_db(bench: &Bench) -> f64 {
    let internal = bench.with("video-sw=internal").through(Signal::Detected);
    let reference = tone(&internal, 1e6) / external(bench, 1e6);
    db(faint_tone(&internal, INTERCARRIER_HZ) / external(bench, INTERCARRIER_HZ) / reference)
}

pub fn chroma_trap_db(bench: &Bench) -> f64 {
    let hz = Standard::Ntsc.raster().subcarrier_hz();
    db(external(bench, hz) / tone(bench, hz))
}

pub fn crosstalk_db(bench: &Bench) -> f64 {
    let leak = faint_tone(&bench.with("video-sw=internal").through(Signal::Composite), 1e6);
    db(leak / external(bench, 1e6))
}
