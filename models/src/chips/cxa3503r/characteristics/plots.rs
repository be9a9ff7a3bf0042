//! The figures that the datasheet's scan lost, measured again.

use crate::bench::lcd::*;
use crate::bench::{Bench, Plot};

pub fn measure(bench: &Bench) -> Vec<Plot> {
    let sweep = |common: &str, setup: String, top_mhz| {
        luma_sweep(&bench.with(&format!("contrast=0x2f {common} {setup}")), setup, top_mhz, 24)
    };
    let low_passes = ["off", "2.0mhz", "3.9mhz", "6.4mhz"]
        .map(|lpf| sweep("mode=rgb", format!("lpf={lpf}"), 7.3));
    let traps =
        ["off", "13.5mhz", "14.3mhz"].map(|trap| sweep("mode=rgb", format!("filter={trap}"), 20.2));
    let peaks = [(31, "2.0mhz"), (31, "2.9mhz"), (12, "2.0mhz")]
        .map(|(gain, f0)| sweep("", format!("picture-gain={gain} picture-f0={f0}"), 7.3));
    let gammas = [(0xff, 0xff), (0x58, 0xff), (0x58, 0xa0)].map(|(gamma1, gamma2)| {
        let bench =
            bench.with(&format!("user-bright=0x70 contrast=0x80 gamma1={gamma1} gamma2={gamma2}"));
        transfer_sweep(&bench, format!("γ1 {gamma1:02X}h, γ2 {gamma2:02X}h"))
    });
    let curves = [
        Plot::curves("low-pass", "The low-pass, on RGB input", ["MHz", "dB"], low_passes),
        Plot::curves("traps", "The traps, on RGB input", ["MHz", "dB"], traps),
        Plot::curves("luma", "Luma response", ["MHz", "dB"], peaks),
        Plot::curves(
            "gamma",
            "γ curves, with USER-BRIGHT at 70h and CONTRAST at 80h",
            ["Input, IRE", "Non-inverted output, V"],
            gammas,
        ),
    ];
    curves.into_iter().chain(lcx_charts(bench, "slwd=wide", "slpl=pal")).collect()
}
