//! Procedures at the RGB and VM outputs.

pub use crate::bench::lcd::{BLUE, GREEN, RED, flat};
use crate::bench::{Bench, Stimulus, Trace, Wave, bisect, db, most};
use crate::circuit::Overlay;
use crate::registers::board;
use crate::signal::Signal;

/// 100 IRE at the inputs.
pub const WHITE_VOLTS: f64 = 0.7;
/// The typical `VRGB`, which the descriptions' millivolts at the outputs hold for.
const OUTPUT_VOLTS: f64 = 2.56;
/// The rate for anything that has to do with frequency.
pub const FAST: u32 = 108_000_000;
/// A line just after blanking, for readings that need no loop to settle.
const EARLY_LINE: u32 = 14;

/// The chip delays all its signals alike, so the scope triggers on the sync that leaves with them.
fn triggered<const N: usize>(planes: [Trace; N]) -> [Trace; N] {
    let trigger_s = planes[Signal::SYNC_PLANE].crossing_s(1.5, false);
    planes.map(|plane| plane.counted_from(trigger_s))
}

/// The outputs and VM_OUT, early in a field.
pub fn early(bench: &Bench, stimulus: Stimulus) -> [Trace; 5] {
    triggered(bench.planes_after(&[stimulus.at_line(EARLY_LINE)]))
}

pub fn on_line(bench: &Bench, line: u32) -> [Trace; 4] {
    triggered(bench.outputs(flat(0.0).at_line(line)))
}

pub fn black(bench: &Bench) -> [f64; 5] {
    early(bench, flat(0.0)).map(|trace| trace.level())
}

pub fn reference(bench: &Bench, output: usize) -> f64 {
    on_line(bench, 8 + output as u32)[output].level()
}

/// How far a signal moves each output from black.
pub fn steps(bench: &Bench, stimulus: Stimulus) -> [f64; 3] {
    let (black, moved) = (black(bench), early(bench, stimulus));
    [RED, GREEN, BLUE].map(|output| moved[output].level() - black[output])
}

pub fn spans(bench: &Bench) -> [f64; 3] {
    steps(bench, flat(WHITE_VOLTS))
}

/// 100 IRE at an output of this part: its `VRGB`, under the table's own conditions.
fn own_white(bench: &Bench, output: usize) -> f64 {
    let number = bench.settings.pin(&board::SPECIMEN);
    spans(&Bench::new(bench.chip).with(&format!("specimen={number}")))[output]
}

/// The green output for a grey, both in IRE.
pub fn ire(bench: &Bench, grey: f64) -> f64 {
    100.0 * steps(bench, flat(grey / 100.0 * WHITE_VOLTS))[GREEN] / own_white(bench, GREEN)
}

pub fn gain_db(bench: &Bench, change: &str, output: usize) -> f64 {
    bench.change(change, |bench| db(spans(bench)[output]))
}

pub fn gain_percent(bench: &Bench, change: &str, output: usize) -> f64 {
    100.0 * spans(&bench.with(change))[output] / spans(bench)[output]
}

/// How far a change moves black, scaled to a part of typical gain.
pub fn black_mv(bench: &Bench, change: &str, output: usize) -> f64 {
    1e3 * bench.change(change, |bench| black(bench)[output]) * OUTPUT_VOLTS
        / own_white(bench, output)
}

pub fn black_ire(bench: &Bench, change: &str) -> f64 {
    black_mv(bench, change, GREEN) / 10.0 / OUTPUT_VOLTS
}

/// The green output, with an RGB input at white and its switch at some volts, over a picture.
fn keyed(bench: &Bench, input: usize, switch_volts: f32, picture_volts: f64) -> f64 {
    let overlay = Overlay::from_line([[3.0, 3.0, 3.0, switch_volts]].into_iter());
    bench.with_overlay_on(input, overlay).outputs(flat(picture_volts).at_line(22))[GREEN].level()
        - black(bench)[GREEN]
}

pub fn rgb_input_db(bench: &Bench, input: usize) -> f64 {
    db(keyed(bench, input, 3.0, 0.0) / spans(bench)[GREEN])
}

pub fn half_tone_db(bench: &Bench, input: usize) -> f64 {
    db(keyed(bench, input, 1.2, WHITE_VOLTS) / keyed(bench, input, 0.0, WHITE_VOLTS))
}

fn coloured(bench: &Bench, volts: [f64; 2]) -> [f64; 3] {
    let grey = flat(WHITE_VOLTS / 2.0);
    let [plain, coloured] = [grey, Stimulus { differences: volts.map(Wave::Flat), ..grey }]
        .map(|stimulus| steps(bench, stimulus));
    [RED, GREEN, BLUE].map(|output| coloured[output] - plain[output])
}

/// With a third of the table's Cb and Cr, which keeps the outputs clear of their limiters.
pub fn blue_degrees(bench: &Bench) -> f64 {
    (coloured(bench, [0.0, 0.406 / 3.0])[BLUE] / coloured(bench, [0.572 / 3.0, 0.0])[BLUE])
        .atan()
        .to_degrees()
}

pub fn colour_volts(bench: &Bench) -> f64 {
    coloured(bench, [0.1, 0.0])[BLUE]
}

/// A small tone at an output, over a level of Cr.
pub fn tone(bench: &Bench, plane: usize, hz: f64, cr_volts: f64) -> f64 {
    let luma = Wave::Sine { mean: 0.3, size: 0.02, hz };
    let stimulus =
        Stimulus { differences: [Wave::Flat(0.0), Wave::Flat(cr_volts)], ..Stimulus::luma(luma) };
    early(&bench.at_rate(FAST).with("color=0"), stimulus)[plane].tone(hz)
}

pub fn response_db(bench: &Bench, hz: f64) -> f64 {
    db(tone(bench, GREEN, hz, 0.0) / tone(bench, GREEN, 100e3, 0.0))
}

/// What a change adds to the response at a frequency, with Cr at 100 %.
pub fn boost_db(bench: &Bench, change: &str, hz: f64) -> f64 {
    bench.change(change, |bench| db(tone(bench, GREEN, hz, WHITE_VOLTS / 2.0)))
}

fn vm_trace(bench: &Bench, size: f64, hz: f64) -> Trace {
    let [.., vm] = early(&bench.at_rate(FAST), Stimulus::luma(Wave::Sine { mean: 0.35, size, hz }));
    vm
}

pub fn vm_tone(bench: &Bench, size: f64, hz: f64) -> f64 {
    vm_trace(bench, size, hz).tone(hz)
}

/// VM_OUT's peak for a tone, as a share of the `VVM` that is taken for 100 %.
pub fn vm_peak_percent(bench: &Bench, size: f64) -> f64 {
    100.0
        * f64::from(
            vm_trace(bench, size, 8.1e6).during(20e-6, 50e-6).iter().copied().fold(0.0, f32::max),
        )
        / 2.56
}

/// The volt-seconds of a trace, between two times after [`Wave::PULSE_S`].
pub fn area(trace: &Trace, from_s: f64, to_s: f64) -> f64 {
    let samples = trace.during(Wave::PULSE_S + from_s, Wave::PULSE_S + to_s);
    samples.iter().map(|&volts| f64::from(volts)).sum::<f64>() / f64::from(FAST)
}

/// The shoot before an edge, over that after it.
pub fn pre_over(bench: &Bench) -> f64 {
    let [_, green, ..] = early(&bench.at_rate(FAST), Stimulus::luma(Wave::Bar(0.35)));
    let [_, plain, ..] =
        early(&bench.at_rate(FAST).with("pin-yf-off=1"), Stimulus::luma(Wave::Bar(0.35)));
    let added = |from_s: f64, to_s: f64| area(&green, from_s, to_s) - area(&plain, from_s, to_s);
    -added(-1e-6, -80e-9) / added(95e-9, 1e-6)
}

/// The grey under which black expansion changes a ramp that begins at 10 IRE.
pub fn knee_ire(bench: &Bench, change: &str) -> f64 {
    let ramp = Stimulus::luma(Wave::Ramp(0.1 * WHITE_VOLTS, 0.6 * WHITE_VOLTS)).lasting(4);
    let [plain, expanded] = [bench, &bench.with(change)]
        .map(|bench| triggered(bench.at_rate(13_500_000).with("dc-tran=1").outputs(ramp)));
    let lowered =
        |share: f64| plain[GREEN].level_at(share - 0.013) - expanded[GREEN].level_at(share - 0.013);
    // What it takes off falls in a straight line to nothing at the knee.
    10.0 + 50.0 * (0.1 + 0.1 * lowered(0.1) / (lowered(0.1) - lowered(0.2)))
}

/// How much of a change in the mean level reaches the output, once that has settled.
pub fn dc_transmission_percent(bench: &Bench) -> f64 {
    let grey = flat(WHITE_VOLTS / 2.0);
    let settled = bench.at_rate(13_500_000).outputs(grey.lasting(9))[GREEN].level();
    100.0 * (settled - black(bench)[GREEN]) / steps(bench, grey)[GREEN]
}

/// The highest output's peak when peak ABL has settled on too much white.
pub fn limited_peak_volts(bench: &Bench) -> f64 {
    let bench =
        bench.at_rate(13_500_000).with("sub-cont=0xf r-drive=0x3f g-drive=0x3f b-drive=0x3f");
    let outputs = bench.outputs(flat(1.3 * WHITE_VOLTS).lasting(40).at_line(30));
    most([RED, GREEN, BLUE].map(|output| outputs[output].peak()))
}

/// The voltage on ABL_IN under which the gain falls.
pub fn abl_threshold_volts(bench: &Bench) -> f64 {
    let white = |volts: f64| {
        bench
            .at_rate(13_500_000)
            .with(&format!("pin-abl-in={volts}"))
            .outputs(flat(WHITE_VOLTS).at_line(100))[GREEN]
            .level()
    };
    let unlimited = white(5.0);
    bisect(5.0, 0.0, 0.005, |volts| white(volts) < unlimited - 1e-5)
}

/// The current in a reference pulse once it has settled after a change, by a square law.
pub fn reference_current_db(bench: &Bench, change: &str, output: usize) -> f64 {
    let cutoff = super::deflection::tube(bench).cutoff_volts[output];
    let pulse = flat(0.0).lasting(6).at_line(8 + output as u32);
    bench
        .at_rate(13_500_000)
        .change(change, |bench| db((bench.outputs(pulse)[output].level() - cutoff).powi(2)))
}

/// The level of line blanking, against that of the reference pulse.
pub fn blanking_volts(bench: &Bench) -> f64 {
    f64::from(on_line(bench, EARLY_LINE)[GREEN].during(3e-6, 4e-6)[0])
        - reference(&bench.with("akboff=off"), GREEN)
}

/// The line after vertical sync that holds the blue reference pulse.
pub fn blue_pulse_line(bench: &Bench) -> f64 {
    let is_pulse = |outputs: [Trace; 4]| outputs[BLUE].level() > outputs[RED].level() + 1.0;
    (0..50)
        .find(|&line| is_pulse(on_line(&bench.at_rate(13_500_000), line)))
        .map_or(f64::NAN, f64::from)
}

/// Where line blanking ends or begins, in hundredths of a line from the middle of sync.
pub fn blanking_edge_percent(bench: &Bench, ends: bool) -> f64 {
    let outputs = on_line(&bench.at_rate(FAST), EARLY_LINE);
    let line_hz = bench.standard().raster().line_hz();
    let edge_s = outputs[GREEN].crossing_s(outputs[GREEN].level() - 0.5, ends);
    let sync_s = outputs[Signal::SYNC_PLANE].crossing_s(1.5, true);
    let share = (edge_s - sync_s / 2.0) * line_hz;
    100.0 * (share - share.round())
}
