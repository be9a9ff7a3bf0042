//! Procedures at the RGB outputs, and on the deflection.

use super::super::registers::LOCK_VOLTS;
pub use crate::bench::colour::*;
pub use crate::bench::lcd::{
    BLUE, GREEN, RED, luma_bandwidth_mhz, luma_delay_ns, luma_response_db,
};
use crate::bench::{Bench, Chroma, Stimulus, Wave, bisect, db, most, pull_in_hz};
use crate::circuit::Overlay;
use crate::panel_video::{CODES_PER_VOLT, PanelField, TubeTiming};

/// 100 IRE of the table's 0.7 V signal, which is assumed to include sync.
pub const WHITE_VOLTS: f64 = 0.5;
const BURST_VOLTS: f64 = 0.15;
/// The U of 75 % blue in IRE: its B-Y, times U's weight and the 92.5 IRE above black (SMPTE 170M).
const BLUE_BAR_IRE: f64 = 0.75 * (1.0 - 0.114) * 0.492 * 92.5;
const BURST_PEAK_IRE: f64 = 20.0;
/// The deflection needs no more than this rate.
const SLOW: u32 = 13_500_000;

pub fn standard(wave: Wave) -> Stimulus {
    Stimulus { sync_volts: 0.2, ..Stimulus::luma(wave) }
}

fn grey(ire: f64) -> Stimulus {
    standard(Wave::Flat(ire / 100.0 * WHITE_VOLTS))
}

pub fn level(bench: &Bench, ire: f64, output: usize) -> f64 {
    bench.outputs(grey(ire).at_line(40))[output].level()
}

pub fn pedestal(bench: &Bench) -> f64 {
    level(bench, 0.0, GREEN)
}

pub fn size(bench: &Bench, output: usize) -> f64 {
    let treads =
        bench.outputs(standard(Wave::Staircase(5, WHITE_VOLTS)).at_line(40))[output].treads(5);
    treads[5] - treads[0]
}

pub fn white(bench: &Bench) -> f64 {
    size(bench, GREEN)
}

/// A reading with one setting, over that with another.
pub fn ratio(bench: &Bench, [over, under]: [&str; 2], reading: impl Fn(&Bench) -> f64) -> f64 {
    reading(&bench.with(over)) / reading(&bench.with(under))
}

pub fn contrast_db(bench: &Bench, reading: impl Fn(&Bench) -> f64) -> f64 {
    db(ratio(bench, ["contrast=0x7f", "contrast=0"], reading))
}

/// The table gives no frequency, so this is the most at any of four.
pub fn sharpness_db(bench: &Bench) -> f64 {
    let range = |hz| {
        bench.with("sharpness=0").change("sharpness=0x7f", |bench| luma_response_db(bench, hz))
    };
    most([2.0e6, 2.5e6, 3.0e6, 3.5e6].map(range))
}

/// How well black holds, as the mean level of a picture that came through a capacitor goes from
/// 10 % to 90 %.
pub fn restoration_percent(bench: &Bench) -> f64 {
    let coupled =
        |ire: f64| Stimulus { offset_volts: -0.8 * ire / 100.0 * WHITE_VOLTS, ..grey(ire) };
    let black = |ire| {
        f64::from(
            bench.outputs_after(&[coupled(50.0), coupled(ire).lasting(2)])[GREEN]
                .during(9e-6, 10e-6)[0],
        )
    };
    100.0 * (1.0 - (black(10.0) - black(90.0)) / (0.8 * white(bench)))
}

/// With a burst so small that ACC is at its most gain.
pub fn band_pass_loss_db(bench: &Bench) -> f64 {
    db(ratio(bench, ["bpf-sw=off", ""], |bench| {
        blue(bench, Chroma::new(BURST_VOLTS, 0.0).louder(-35.0))
    }))
}

/// How far black correction lowers a grey, once it has settled.
pub fn corrected_mv(bench: &Bench, pin_volts: f64, ire: f64) -> f64 {
    let bench = bench.at_rate(SLOW);
    -1e3 * bench.change(&format!("pin-black-det={pin_volts}"), |bench| {
        bench.outputs(grey(ire).lasting(24))[GREEN].level()
    })
}

pub fn black_start_ire(bench: &Bench) -> f64 {
    let is_left = |ire| bench.change("pin-black-det=3", |bench| level(bench, ire, GREEN)) > -0.002;
    bisect(0.0, 64.0, 0.1, is_left)
}

/// The highest volts on a pin at which a test holds.
pub fn threshold_volts(
    bench: &Bench,
    pin: &str,
    [fails, holds]: [f64; 2],
    test: impl Fn(&Bench) -> bool,
) -> f64 {
    bisect(fails, holds, 0.004, |volts| test(&bench.with(&format!("{pin}={volts}"))))
}

/// The peak of B-Y for 75 % colour bars, on a grey that keeps it from clipping.
pub fn bars_volts(bench: &Bench) -> f64 {
    blue(
        bench,
        Chroma {
            burst_size: BURST_VOLTS,
            ..Chroma::new((BLUE_BAR_IRE / BURST_PEAK_IRE) * BURST_VOLTS, 0.0)
        },
    )
}

pub fn acc_times(bench: &Bench, burst_volts: f64) -> f64 {
    10f64.powf(acc_db(bench, db(burst_volts / BURST_VOLTS)) / 20.0)
}

/// The steps of TINT that would bring B-Y onto its axis.
pub fn tint_centre_steps(bench: &Bench) -> f64 {
    let across = |bench: &Bench| blue(bench, Chroma::new(BURST_VOLTS, 90.0));
    -across(bench) / bench.change("tint=0x42", across)
}

pub fn band_pass_db(bench: &Bench, hz: f64) -> f64 {
    let beat_hz = hz - bench.standard().raster().subcarrier_hz();
    db(ratio(bench, ["bpf-sw=on", "bpf-sw=off"], |bench| beat(bench, BLUE, beat_hz)))
}

/// An output, with the external RGB at a level and YS at some volts, over a white picture.
pub fn external(bench: &Bench, volts: f32, ys_volts: f32, output: usize) -> f64 {
    level(
        &bench.with_overlay(Overlay::from_line([[volts, volts, volts, ys_volts]].into_iter())),
        100.0,
        output,
    )
}

pub fn external_size(bench: &Bench, output: usize) -> f64 {
    external(bench, 3.0, 3.0, output) - external(bench, 0.0, 3.0, output)
}

fn field(bench: &Bench, stimulus: Stimulus) -> PanelField {
    bench.at_rate(SLOW).field(stimulus.lasting(4)).expect("the chip sweeps whatever it is given")
}

pub fn tube(bench: &Bench) -> TubeTiming {
    field(bench, grey(0.0)).timing.tube.expect("the chip drives a tube")
}

/// The green output in the middle of each line of a grey field.
fn middles(bench: &Bench) -> Vec<f64> {
    let field = field(bench, grey(50.0));
    let at = field.screen.columns / 2 * 8 + 2;
    let volts = |row: &[u8]| {
        f64::from(f32::from(u16::from_le_bytes([row[at], row[at + 1]])) / CODES_PER_VOLT)
    };
    field.codes.chunks(field.screen.row_bytes()).map(volts).collect()
}

pub fn blanking_volts(bench: &Bench) -> f64 {
    middles(bench)[8]
}

pub fn is_blanked(bench: &Bench) -> bool {
    middles(bench)[130] < 1.6
}

const LINE_MS: f64 = 1001.0 / 15_750.0;

pub fn blanking_ms(bench: &Bench) -> f64 {
    LINE_MS * middles(bench).iter().filter(|&&volts| volts < 1.6).count() as f64
}

pub fn vertical_pulse_ms(bench: &Bench) -> f64 {
    LINE_MS * tube(bench).sweeps.iter().filter(|sweep| sweep.vtim < 2.0).count() as f64
}

pub fn is_swept(bench: &Bench) -> bool {
    let sweeps = tube(bench).sweeps;
    sweeps[30].v_drv != sweeps[200].v_drv
}

pub fn free_line_khz(bench: &Bench) -> f64 {
    field(bench, Stimulus { sync_volts: 0.0, ..grey(0.0) }).timing.line_hz / 1e3
}

pub fn free_field_hz(bench: &Bench) -> f64 {
    field(bench, Stimulus { sync_volts: 0.0, ..grey(0.0) }.lasting(7)).duration_s.recip()
}

pub fn line_pull_in_hz(bench: &Bench) -> f64 {
    let bench = bench.at_rate(SLOW);
    // The table counts from 15.75 kHz.
    pull_in_hz(|hz| bench.locks_to(Stimulus { line_offset_hz: hz + 15.7, ..grey(0.0) }))
}

/// The field rate furthest from 60 Hz that is followed, on the side of `beyond_hz`.
pub fn field_pull_in_hz(bench: &Bench, beyond_hz: f64) -> f64 {
    let stimulus =
        |lines: f64| Stimulus { field_lines: Some(lines.round() as u32), ..grey(0.0) }.lasting(5);
    let lines = bisect(15_750.0 / beyond_hz, 262.0, 0.4, |lines| {
        let timing = field(bench, stimulus(lines)).timing;
        timing.locked
            && f64::from(timing.lines) >= lines.round() - 1.0
            && f64::from(timing.lines) <= lines.round() + 1.0
    });
    15_750.0 / lines.round()
}

pub fn flyback_us(bench: &Bench) -> f64 {
    f64::from(tube(bench).sweeps[130].flyback) / f64::from(SLOW) * 1e6
}

/// The highest volts on the X-ray pin at which the line rate is still locked.
pub fn hold_down_volts(bench: &Bench) -> f64 {
    let is_locked =
        |bench: &Bench| bench.at_rate(SLOW).meter(&LOCK_VOLTS, grey(0.0).lasting(2)) > 3.0;
    threshold_volts(bench, "pin-x-ray", [3.6, 2.6], is_locked)
}
