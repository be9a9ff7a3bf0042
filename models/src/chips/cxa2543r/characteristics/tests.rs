//! The table catches a chip that is wrong.

use crate::bench::{Bench, Verdict};
use crate::blocks::{Axis, LcdScanner, PllSpec, ScanSpec};
use crate::chips::cxa2543r::decoder::{self, NTSC, PAL, System};
use crate::chips::cxa2543r::{CHIP, timing};
use crate::circuit::{Chip, Circuit, StageSpec};
use crate::dsp::Kernels;
use crate::registers::Settings;
use crate::signal::Format;

/// The rows that fail when one stage is built another way.
fn failures(
    stage: usize,
    build: fn(Kernels, Format, &Settings) -> Box<dyn Circuit>,
) -> Vec<&'static str> {
    let stages = CHIP.stages.iter().enumerate().map(|(index, spec)| StageSpec {
        build: if index == stage { build } else { spec.build },
        ..*spec
    });
    let chip = Chip { stages: stages.collect::<Vec<_>>().leak(), ..CHIP };
    Bench::new(&chip)
        .measure_all()
        .iter()
        .filter(|reading| reading.verdict == Verdict::Fail)
        .map(|reading| reading.row.symbol)
        .collect()
}

#[test]
fn a_mistuned_trap_narrows_luma_and_lets_the_carrier_through() {
    const MISTUNED: [System; 2] = [System { trap_hz: 2.9e6, ..NTSC }, PAL];
    let failed = failures(0, |kernels, format, settings| {
        decoder::build_with(&MISTUNED, kernels, format, settings)
    });
    assert_eq!(failed, ["FCYCMN", "CRLEKY", "ATRAPN"]);
}

#[test]
fn a_wrong_axis_fails_its_own_row() {
    const TURNED: [System; 2] = [System { red: Axis { degrees: 90.0, ..NTSC.red }, ..NTSC }, PAL];
    assert_eq!(
        failures(0, |kernels, format, settings| decoder::build_with(
            &TURNED, kernels, format, settings
        )),
        ["θRBN"]
    );
}

#[test]
fn a_slow_pll_fails_the_pull_in_rows() {
    const SLOW: ScanSpec = ScanSpec {
        pll: PllSpec { proportional: 0.05, integral: 0.0005, ..timing::SCAN.pll },
        ..timing::SCAN
    };
    assert_eq!(
        failures(2, |kernels, format, settings| Box::new(LcdScanner::new(
            kernels, SLOW, format, settings
        ))),
        ["HPLLN", "HPLLP"]
    );
}

#[test]
fn a_row_fails_when_there_is_nothing_to_measure() {
    for (changes, symbols) in [
        ("external-vsync=on", &["WSSEP", "VSSEP", "HPLLN"][..]),
        ("sync-gen=on", &["VLIMMN", "BRTMN", "PSIGMX", "ΔVBL", "ΔVBLIM", "ΔVWLIM", "DTYHC"]),
        ("pin-blk-lim=4.5", &["tPSIGH", "VOUT", "Gγ1"]),
        ("input=ycbcr", &["FAPCN", "ACKN"]),
    ] {
        let bench = Bench::new(&CHIP).with(changes);
        for &symbol in symbols {
            let reading = bench.measure(bench.rows().find(|row| row.symbol == symbol).unwrap());
            assert_eq!((reading.verdict, reading.measured), (Verdict::Fail, None), "{symbol}");
        }
    }
}
