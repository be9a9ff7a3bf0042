//! Procedures for the video switch and the board's two traps. Each compares two ways to the green output.

use std::f64::consts::FRAC_1_SQRT_2;

use super::video::{GREEN, standard};
use crate::bench::{Bench, Wave, bisect, db};
use crate::signal::system_m::INTERCARRIER_HZ;
use crate::signal::{Signal, Standard};

fn tone(bench: &Bench, hz: f64) -> f64 {
    let wave = Wave::Sine { mean: 0.25, size: 0.2, hz };
    bench.with("sharpness=0 color=0").outputs(standard(wave).at_line(40))[GREEN].tone(hz)
}

fn external(bench: &Bench, hz: f64) -> f64 {
    tone(&bench.with("video-sw=external").through(Signal::Composite), hz)
}

/// The internal input's response against that of the external one, from 1 MHz.
fn internal_response(bench: &Bench) -> impl Fn(f64) -> f64 {
    let internal = bench.with("video-sw=internal").through(Signal::Detected);
    let ratio = move |hz| tone(&internal, hz) / external(bench, hz);
    let reference = ratio(1e6);
    move |hz| ratio(hz) / reference
}

pub fn switch_mhz(bench: &Bench) -> f64 {
    let fast = bench.at_rate(54_000_000);
    let response = internal_response(&fast);
    bisect(16.0, 7.0, 0.1, |mhz| response(1e6 * mhz) > FRAC_1_SQRT_2)
}

pub fn sound_trap_db(bench: &Bench) -> f64 {
    db(internal_response(bench)(INTERCARRIER_HZ))
}

pub fn chroma_trap_db(bench: &Bench) -> f64 {
    let hz = Standard::Ntsc.raster().subcarrier_hz();
    db(external(bench, hz) / tone(bench, hz))
}

pub fn crosstalk_db(bench: &Bench) -> f64 {
    let leak = tone(&bench.with("video-sw=internal").through(Signal::Composite), 1e6);
    db(leak / external(bench, 1e6))
}
