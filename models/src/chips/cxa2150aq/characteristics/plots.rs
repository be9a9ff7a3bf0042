//! The curves that the datasheet's scan lost, measured again.

use super::deflection::*;
use super::video::*;
use crate::bench::{Bench, Plot, Series};

fn waves(bench: &Bench, pin: Pin, setups: &[&str]) -> Vec<Series> {
    let series = |setup: &&str| {
        Series::sweep(
            if setup.is_empty() { "Centre" } else { setup },
            -1.0..1.0,
            40,
            wave(&bench.with(setup), pin),
        )
    };
    setups.iter().map(series).collect()
}

pub fn measure(bench: &Bench) -> Vec<Plot> {
    let place = "From the top of the trace to its bottom";
    let luma = ["sharpness=0", "sharpness=0x1f", "sharpness=0x3f", "shp-f1=3"].map(|setup| {
        let bench = bench.with(&format!("system=normal shp-f0=off {setup}"));
        Series::sweep(setup, 0.1..7.3, 24, |mhz| response_db(&bench, mhz * 1e6))
    });
    let gamma = ["gamma=0", "gamma=1", "gamma=3"]
        .map(|setup| Series::sweep(setup, 0.0..140.0, 14, |grey| ire(&bench.with(setup), grey)));
    vec![
        Plot::curves("luma", "Luma response in the NORMAL band", ["MHz", "dB"], luma),
        Plot::curves("gamma", "γ, and the amplitude limiter", ["Input, IRE", "Output, IRE"], gamma),
        Plot::curves(
            "v-drv",
            "V_DRV+",
            [place, "V"],
            waves(
                bench,
                V_DRV,
                &["", "v-aspect=0x2f", "v-aspect=0x2f zoom-sw=on", "lo-vlin=0xf", "jmp-sw=on"],
            ),
        ),
        Plot::curves(
            "ew-drv",
            "EW_DRV",
            [place, "V"],
            waves(
                bench,
                EW_DRV,
                &["", "pin-amp=0x3f", "pin-phase=0", "up-cpin=0x3f", "h-size=0x3f"],
            ),
        ),
    ]
}
