//! The figures that the datasheet's scan lost, measured again.

use super::procedures::*;
use crate::bench::{Bench, Plot, Series, db};

fn sharpness(bench: &Bench, name: &'static str, title: &'static str, setup: &str) -> Plot {
    let series = [0.0, 1.5, 2.2, 4.0].map(|volts| {
        let bench = bench.with(&format!("bright=0x60 pin-pic={volts} {setup}"));
        luma_sweep(&bench, format!("PIC {volts} V"), 7.0, 69)
    });
    Plot::curves(name, title, ["MHz", "dB"], series)
}

fn chroma(bench: &Bench) -> Plot {
    let series =
        [("NTSC, composite", ""), ("PAL, composite", "system=s-pal"), ("NTSC, Y/C", "input=yc")]
            .map(|(label, setup)| {
                let bench = bench.with(&format!("bright=0x60 {setup}"));
                let reference = beat(&bench, BLUE, 100e3);
                Series::sweep(label, -2.1..2.1, 21, |mhz| {
                    db(beat(&bench, BLUE, mhz * 1e6) / reference)
                })
            });
    Plot::curves(
        "chroma",
        "Chroma response, from the pin to the blue output",
        ["MHz from the subcarrier", "dB"],
        series,
    )
}

fn gamma(bench: &Bench) -> Plot {
    let series = [(0, 0), (0x78, 0), (0xb0, 0), (0, 0xe8), (0x78, 0xd7)].map(|(gamma1, gamma2)| {
        let bench =
            bench.with(&format!("bright=0x5c contrast=0x62 gamma1={gamma1} gamma2={gamma2}"));
        transfer_sweep(&bench, format!("γ1 {gamma1:02X}h, γ2 {gamma2:02X}h"))
    });
    Plot::curves(
        "gamma",
        "γ curves, with BRIGHT at 5Ch and CONTRAST at 62h",
        ["Input, IRE", "Non-inverted output, V"],
        series,
    )
}

fn controls(bench: &Bench) -> [Plot; 2] {
    let differences = bench.with("input=ycbcr bright=0x96");
    let balance = [
        ("R-Y against HUE", "hue", RED),
        ("B-Y against HUE", "hue", BLUE),
        ("Both against COLOR", "color", BLUE),
    ]
    .map(|(label, field, output)| {
        Series::sweep(label, 0.0..255.0, 17, |raw| {
            difference_change_db(&differences, &format!("{field}={raw}"), output, -10.0)
        })
    });
    let limiter = Series::sweep("BRIGHT 00h", 0.0..4.5, 9, |volts| {
        swings(&bench.with(&format!("bright=0 pin-blk-lim={volts}")), 0.0)[GREEN]
    });
    [
        Plot::curves(
            "colour-difference",
            "Colour-difference gains",
            ["Register value", "dB"],
            balance,
        ),
        Plot::curves(
            "black-limiter",
            "Black limiter",
            ["BLK LIM, V", "Black to black, V"],
            [limiter],
        ),
    ]
}

pub fn measure(bench: &Bench) -> Vec<Plot> {
    let line_pins = ["HD", "HST", "HCK1", "PCG", "EN", "VCK1", "FRP"];
    let field_pins = ["HD", "VD", "HST", "PCG", "EN", "VST", "VCK1", "FRP"];
    let chart = |name, title, setup, pins: &[&str], lines| {
        Plot::timing(name, title, &timing(&bench.with(setup)), pins, lines)
    };
    let mut plots = vec![
        sharpness(bench, "luma-ntsc", "Luma response, NTSC composite", ""),
        sharpness(bench, "luma-pal", "Luma response, PAL composite", "system=d-pal"),
        sharpness(bench, "luma-yc", "Luma response, Y/C", "input=yc"),
        chroma(bench),
        gamma(bench),
    ];
    plots.extend(controls(bench));
    plots.extend([
        chart("line-timing", "Line timing, DCX501BK", "", &line_pins, 99.95..100.3),
        chart("field-timing", "Field timing, NTSC", "", &field_pins, 0.0..36.0),
        chart(
            "field-timing-pal",
            "Field timing, PAL with decimation",
            "system=d-pal",
            &field_pins,
            28.0..64.0,
        ),
        chart(
            "field-timing-wide",
            "Field timing, NTSC wide",
            "aspect=wide",
            &field_pins,
            12.0..48.0,
        ),
    ]);
    plots
}
