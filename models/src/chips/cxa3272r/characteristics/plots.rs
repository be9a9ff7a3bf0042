//! The figures that the datasheet's scan lost, measured again.

use crate::bench::lcd::*;
use crate::bench::{Bench, Plot, Series};

pub fn measure(bench: &Bench) -> Vec<Plot> {
    let sweep =
        |setup: &str| luma_sweep(&bench.with(setup), setup.replace("input=ycbcr ", ""), 7.0, 46);
    let tones = ["tone=low lpf=high", "tone=high lpf=high", "tone=high lpf=low"].map(sweep);
    let pictures = [(0, "low"), (0x80, "low"), (0xff, "low"), (0xff, "high")]
        .map(|(picture, lpf)| sweep(&format!("input=ycbcr picture={picture} lpf={lpf}")));
    let gammas = ["", "bright=150", "user-bright=150"].map(|change| {
        let bench =
            bench.with(&format!("gamma1=140 gamma2=210 contrast=110 user-bright=90 {change}"));
        transfer_sweep(&bench, if change.is_empty() { "Both lower" } else { change }.into())
    });
    let differences = bench.with("input=ycbcr");
    let balance = [("R-Y", RED), ("B-Y", BLUE)].map(|(label, output)| {
        Series::sweep(label, 0.0..255.0, 17, |raw| {
            difference_change_db(&differences, &format!("hue={raw}"), output, -10.0)
        })
    });
    let curves = [
        Plot::curves("rgb", "Response on RGB input", ["MHz", "dB"], tones),
        Plot::curves("luma", "Luma response", ["MHz", "dB"], pictures),
        Plot::curves(
            "gamma",
            "BRIGHT moves the γ points, and USER-BRIGHT does not",
            ["Input, IRE", "Non-inverted output, V"],
            gammas,
        ),
        Plot::curves("hue", "Colour-difference gains", ["HUE", "dB"], balance),
    ];
    curves.into_iter().chain(lcx_charts(bench, "aspect=wide", "system=pal")).collect()
}
