//! Holds the trap and the band-pass to what `ngspice` makes of the same circuits.

use std::f64::consts::TAU;
use std::process::Command;

use super::decoder::{NTSC, PAL};
use crate::dsp::{Analog, Causal, Kernels, Row, interpolate, smooth_step};

/// The step begins after the first time, and rises along half a cosine for the second.
const STEP_S: [f64; 2] = [1e-6, 250e-9];
/// In the chip, each of the two filters has at least this much pure delay in its path.
const DELAY_S: f64 = 220e-9;
const COIL_HENRIES: f64 = 22e-6;

fn step(time_s: f64) -> f64 {
    smooth_step((time_s - STEP_S[0]) / STEP_S[1] - 0.5)
}

/// The capacitor that tunes the coil to a frequency, and the resistance that gives the two a Q.
fn tuning(hz: f64, q: f64) -> (f64, f64) {
    (((TAU * hz).powi(2) * COIL_HENRIES).recip(), TAU * hz * COIL_HENRIES / q)
}

/// The times and volts at the node `out` of some parts, for a step at the node `in`.
fn simulate(parts: &str) -> Vec<(f64, f64)> {
    let (folder, [start, rise]) = (tempfile::tempdir().unwrap(), STEP_S);
    let netlist = format!(
        "step\nB1 in 0 V=0.5-0.5*cos(pi*min(max((time-{start:e})/{rise:e},0),1))\n{parts}\n\
         .control\ntran 1n 4u 0 1n\nwrdata out.txt v(out)\nquit\n.endc\n.end\n"
    );
    std::fs::write(folder.path().join("step.cir"), netlist).unwrap();
    let run = Command::new("ngspice").args(["-b", "step.cir"]).current_dir(&folder).output();
    assert!(run.expect("the tests need ngspice").status.success());
    let text = std::fs::read_to_string(folder.path().join("out.txt")).unwrap();
    let numbers: Vec<f64> = text.split_whitespace().map(|word| word.parse().unwrap()).collect();
    numbers.chunks(2).map(|pair| (pair[0], pair[1])).collect()
}

/// The worst difference from a simulation, once up to half a sample of delay is allowed for.
fn worst_volts(analog: Analog, rate: f64, simulated: &[(f64, f64)]) -> f64 {
    let (filter, mut output) = (Causal::new(&analog.delayed(DELAY_S), rate), [0.0; 256]);
    let time_s = |at: usize| (at as f64 - filter.history() as f64) / rate;
    let input: Vec<_> =
        (0..filter.history() + output.len()).map(|at| step(time_s(at)) as f32).collect();
    filter.apply(Kernels::detect(), &input, 0.0, &mut Row::default(), &mut output);
    let worst = |eighths: i32| {
        let error = |(at, &volts): (usize, &f32)| {
            (f64::from(volts)
                - interpolate(simulated, (at as f64 + f64::from(eighths) / 8.0) / rate - DELAY_S))
            .abs()
        };
        output.iter().enumerate().map(error).fold(0.0, f64::max)
    };
    (-4..=4).map(worst).fold(f64::MAX, f64::min)
}

fn assert_follows(analog: Analog, parts: &str) {
    let simulated = simulate(parts);
    // Both circuits ring on by over 2 % of the step, which a filter with no phase would not match.
    let last = simulated[simulated.len() - 1].1;
    assert!(
        simulated.iter().any(|&(time_s, volts)| time_s > 1.25e-6 && (volts - last).abs() > 0.02)
    );
    for (rate, most_volts) in [(13.5e6, 0.015), (27e6, 0.005), (54e6, 0.005)] {
        let worst = worst_volts(analog, rate, &simulated);
        assert!(worst < most_volts, "{worst} V at {rate}: {parts}");
    }
}

#[test]
fn the_trap_rings_after_a_step_as_its_circuit_does() {
    for (system, hz) in [(NTSC, 3_579_545.0), (PAL, 4_433_619.0)] {
        // The coil's own resistance is a hundredth of the whole, which is 40 dB.
        let (farads, ohms) = tuning(hz, 2.1);
        let [feed, coil] = [0.99 * ohms, 0.01 * ohms];
        let parts =
            format!("R1 in out {feed}\nR2 out a {coil}\nL1 a b {COIL_HENRIES}\nC1 b 0 {farads:e}");
        assert_follows(
            system.trap(&crate::registers::Settings::new(&super::registers::MAP)),
            &parts,
        );
    }
}

#[test]
fn the_band_pass_rings_after_a_step_as_its_circuit_does() {
    for (system, hz, q) in [(NTSC, 3.867e6, 3.18), (PAL, 4.749e6, 3.56)] {
        let (farads, ohms) = tuning(hz, q);
        let parts = format!("L1 in a {COIL_HENRIES}\nC1 a out {farads:e}\nR1 out 0 {ohms}");
        assert_follows(system.band_pass, &parts);
    }
}
