//! The datasheet's measuring conditions, as what an engineer does at the bench.

use num_complex::Complex64;

use crate::bench::{
    Bench, Chroma, Stimulus, Trace, Wave, bisect, cutoff_hz, db, furthest, least, most, pull_in_hz,
    spread,
};
use crate::blocks::Overlay;
use crate::dsp::from_db;
use crate::panel_video::{CODES_PER_VOLT, PanelField, Timing};
use crate::signal::{LOGIC_VOLTS, Signal, Standard};
use crate::waveform::Waveform;

pub const RED: usize = 0;
pub const GREEN: usize = 1;
pub const BLUE: usize = 2;
pub const PSIG: usize = 3;

/// SIG1 and SIG2 at 0 dB, peak to peak.
const TONE_VOLTS: f64 = 0.15;
/// The level of SIG5 under chroma, and the top of SIG4.
const GREY_VOLTS: f64 = 0.15;
/// 100 IRE.
pub const WHITE_VOLTS: f64 = 0.357;

pub fn sig5(volts: f64) -> Stimulus {
    Stimulus::luma(Wave::Flat(volts))
}

pub fn rgb<T>([red, green, blue, _]: [T; 4]) -> [T; 3] {
    [red, green, blue]
}

// Luma

pub fn gain_db(bench: &Bench, output: usize) -> f64 {
    let treads = bench.outputs(Stimulus::luma(Wave::Staircase(5, GREY_VOLTS)))[output].treads(5);
    db((treads[5] - treads[0]) / GREY_VOLTS)
}

fn luma_tone(bench: &Bench, mean: f64, size: f64, hz: f64) -> f64 {
    bench.outputs(Stimulus::luma(Wave::Sine { mean, size, hz }))[GREEN].tone(hz)
}

pub fn sig7_response(bench: &Bench, hz: f64) -> f64 {
    luma_tone(bench, 0.175, 0.02, hz)
}

pub fn luma_response_db(bench: &Bench, hz: f64) -> f64 {
    db(sig7_response(bench, hz) / sig7_response(bench, 100e3))
}

pub fn luma_bandwidth_mhz(bench: &Bench) -> f64 {
    cutoff_hz(|hz| sig7_response(bench, hz)) / 1e6
}

/// The subcarrier that reaches the output from the luma pin, peak to peak.
pub fn carrier_leak(bench: &Bench) -> f64 {
    luma_tone(bench, GREY_VOLTS, TONE_VOLTS, bench.standard().raster().subcarrier_hz())
}

pub fn trap_db(bench: &Bench) -> f64 {
    db(carrier_leak(bench) / carrier_leak(&bench.with("input=yc")))
}

pub fn luma_delay_ns(bench: &Bench) -> f64 {
    1e9 * (bench.outputs(Stimulus::luma(Wave::Pulse(GREY_VOLTS)))[GREEN].peak_s() - Wave::PULSE_S)
}

// Chroma

/// SIG2, in phase with its burst.
fn sig2(bench: &Bench) -> Chroma {
    Chroma::new(TONE_VOLTS, if bench.standard() == Standard::Pal { 135.0 } else { 180.0 })
}

/// How far chroma moves each output from grey, at the end of some signals.
fn colour_after(bench: &Bench, chromas: &[Chroma]) -> [f64; 3] {
    let grey = bench.outputs(sig5(GREY_VOLTS));
    let stimuli: Vec<_> =
        chromas.iter().map(|&chroma| sig5(GREY_VOLTS).with_chroma(chroma)).collect();
    let coloured = bench.outputs_after(&stimuli);
    [RED, GREEN, BLUE].map(|output| coloured[output].level() - grey[output].level())
}

fn blue(bench: &Bench, chroma: Chroma) -> f64 {
    colour_after(bench, &[chroma])[BLUE]
}

fn has_colour(colour: [f64; 3]) -> bool {
    most(colour.map(f64::abs)) > 0.002
}

pub fn acc_db(bench: &Bench, input_db: f64) -> f64 {
    db(blue(bench, sig2(bench).louder(input_db)) / blue(bench, sig2(bench)))
}

pub fn colour_change_db(bench: &Bench, change: &str) -> f64 {
    db(blue(&bench.with(change), sig2(bench)) / blue(bench, sig2(bench)))
}

/// The killer opens for a moment as an unlocked oscillator slips, so it must be open twice.
pub fn apc_pull_in_hz(bench: &Bench) -> f64 {
    pull_in_hz(|offset_hz| {
        (1..=2).all(|times| {
            has_colour(colour_after(bench, &vec![Chroma { offset_hz, ..sig2(bench) }; times]))
        })
    })
}

pub fn killer_db(bench: &Bench) -> f64 {
    let stays_on = |level_db| {
        has_colour(colour_after(
            bench,
            &[sig2(bench), sig2(bench).louder(level_db), sig2(bench).louder(level_db)],
        ))
    };
    bisect(-64.0, 0.0, 0.125, stays_on)
}

/// Each output's greatest response, and the chroma phase that gives it. Two phases fix both.
fn responses(bench: &Bench) -> [Complex64; 3] {
    let [cos, sin] =
        [0.0, 90.0].map(|degrees| colour_after(bench, &[Chroma::new(TONE_VOLTS, degrees)]));
    [RED, GREEN, BLUE].map(|output| Complex64::new(cos[output], sin[output]))
}

pub fn axis(bench: &Bench, output: usize) -> Complex64 {
    let responses = responses(bench);
    responses[output] / responses[BLUE]
}

pub fn axis_degrees(bench: &Bench, output: usize) -> f64 {
    axis(bench, output).arg().to_degrees().rem_euclid(360.0)
}

pub fn hue_change_degrees(bench: &Bench, change: &str) -> f64 {
    (responses(&bench.with(change))[GREEN] / responses(bench)[GREEN]).arg().to_degrees()
}

/// The size of the beat from a tone that lies `beat_hz` from the subcarrier.
pub fn beat(bench: &Bench, output: usize, beat_hz: f64) -> f64 {
    bench.outputs(sig5(GREY_VOLTS).with_chroma(Chroma { beat_hz, ..sig2(bench) }))[output]
        .tone(beat_hz)
}

pub fn band_pass_db(bench: &Bench, hz: f64) -> f64 {
    let beat_hz = hz - bench.standard().raster().subcarrier_hz();
    db(beat(bench, BLUE, beat_hz) / beat(&bench.with("input=yc"), BLUE, beat_hz))
}

pub fn demodulator_bandwidth_mhz(bench: &Bench) -> f64 {
    cutoff_hz(|hz| beat(bench, GREEN, hz)) / 1e6
}

// Colour differences

/// The 100 kHz at each output, with shares of SIG1 on the B-Y and R-Y pins.
fn difference_tones(bench: &Bench, shares: [f64; 2]) -> [f64; 4] {
    let differences =
        shares.map(|share| Wave::Sine { mean: 0.0, size: share * TONE_VOLTS, hz: 100e3 });
    bench.outputs(Stimulus { differences, ..sig5(GREY_VOLTS) }).map(|trace| trace.tone(100e3))
}

pub fn difference_ratio(bench: &Bench, shares: [f64; 2], over: usize, under: usize) -> f64 {
    let tones = difference_tones(bench, shares);
    tones[over] / tones[under]
}

pub fn difference_colour_db(bench: &Bench, change: &str, input_db: f64) -> f64 {
    let changed = difference_tones(&bench.with(change), [from_db(input_db), 0.0]);
    db(changed[BLUE] / difference_tones(bench, [1.0, 0.0])[BLUE]) - input_db
}

pub fn difference_change_db(bench: &Bench, change: &str, output: usize, input_db: f64) -> f64 {
    let tone = |bench: &Bench| difference_tones(bench, [from_db(input_db); 2])[output];
    db(tone(&bench.with(change)) / tone(bench))
}

// The outputs, in both polarities

/// A field of black, in which the loops have settled.
pub fn timing(bench: &Bench) -> Timing {
    bench.field(sig5(0.0).lasting(2)).map(|field| field.timing).unwrap_or_default()
}

/// The lower and the upper level of red, green, blue and PSIG, on two neighbouring lines.
pub fn levels(bench: &Bench, volts: f64) -> [[f64; 2]; 4] {
    let driven = bench.field(sig5(volts).lasting(2)).filter(|field| field.timing.lcd.driven);
    let Some(PanelField { screen, codes, timing, .. }) = driven else {
        return [[f64::NAN; 2]; 4];
    };
    let waveform = Waveform::new(&timing);
    // The sample-and-hold tables give the order of a triad's colours.
    let dots = if timing.lcd.panel == "dcx501bk" { [1, 2, 0] } else { [0, 1, 2] };
    let level = |output: usize, row: usize| match dots.get(output) {
        Some(dot) => {
            f64::from(u16::from_le_bytes(codes.as_chunks().0[row * screen.columns + 399 + dot]))
                / f64::from(CODES_PER_VOLT)
        }
        None => waveform.psig_volts(
            (f64::from(timing.source_lines[row] - timing.first_line) + 0.5) / timing.line_hz,
        ),
    };
    [RED, GREEN, BLUE, PSIG]
        .map(|output| [level(output, 100), level(output, 101)])
        .map(|pair| [least(pair), most(pair)])
}

/// The distance between the two polarities, or NaN if there is only one.
pub fn swings(bench: &Bench, volts: f64) -> [f64; 4] {
    levels(bench, volts).map(spread).map(|swing| if swing > 0.05 { swing } else { f64::NAN })
}

pub fn centres(bench: &Bench, volts: f64) -> [f64; 4] {
    levels(bench, volts).map(|[low, high]| (low + high) / 2.0)
}

/// The centres, with BRIGHT turned for 9 V from black to black.
pub fn centres_at_9_volts(bench: &Bench) -> [f64; 4] {
    bench
        .adjusted("bright", 9.0, |bench| swings(bench, 0.0)[GREEN])
        .map_or([f64::NAN; 4], |bench| centres(&bench, 0.0))
}

/// How far the outputs' centres are from `VOUT`, at a level of SIG5.
pub fn centre_shift_mv(bench: &Bench, volts: f64) -> f64 {
    let reference = centres_at_9_volts(&bench.with("pin-blk-lim=0"))[GREEN];
    1e3 * most(rgb(centres(bench, volts)).map(|centre| (centre - reference).abs()))
}

pub fn black_limiter_shift_mv(bench: &Bench) -> f64 {
    let at = |volts: f64| bench.with(&format!("pin-blk-lim={volts}"));
    let volts = bisect(0.0, 4.5, 0.02, |volts| swings(&at(volts), 0.0)[GREEN] <= 9.0);
    if volts.is_nan() { volts } else { centre_shift_mv(&at(volts), 0.0) }
}

pub fn sub_brightness_volts(bench: &Bench) -> f64 {
    let [low, high] =
        ["r-brt=0 b-brt=0", "r-brt=0xff b-brt=0xff"].map(|change| swings(&bench.with(change), 0.0));
    least([RED, BLUE].map(|output| least([low[output] - low[GREEN], high[GREEN] - high[output]])))
}

pub fn inversion_gain_db(bench: &Bench) -> f64 {
    let [black, white] = [0.0, GREY_VOLTS].map(|volts| levels(bench, volts));
    furthest(
        0.0,
        [RED, GREEN, BLUE].map(|output| {
            db((white[output][1] - black[output][1]) / (white[output][0] - black[output][0]))
        }),
    )
}

pub fn uninverted_range_volts(bench: &Bench) -> f64 {
    let (black, white) =
        (levels(&bench.with("bright=0"), 0.0), levels(&bench.with("bright=0xff"), WHITE_VOLTS));
    least([RED, GREEN, BLUE].map(|output| white[output][0] - black[output][1]))
}

pub fn psig_transition_us(bench: &Bench, rising: bool) -> f64 {
    let Some(bench) = bench.adjusted("psig-brt", 9.0, |bench| swings(bench, 0.0)[PSIG]) else {
        return f64::NAN;
    };
    let timing = timing(&bench);
    let waveform = Waveform::new(&timing);
    let Some(&start_s) = waveform.times("FRP", rising).get(50) else { return f64::NAN };
    let settled = waveform.psig_volts(start_s + 30e-6);
    1e6 * bisect(0.0, 30e-6, 1e-9, |after_s| {
        (waveform.psig_volts(start_s + after_s) - settled).abs() < 1e-3
    })
}

// γ

fn sig8(bench: &Bench) -> Vec<f64> {
    bench.outputs(Stimulus::luma(Wave::Staircase(10, WHITE_VOLTS)))[GREEN].treads(10)
}

pub fn gamma_gain_db(bench: &Bench, step: usize) -> f64 {
    let black_set = bench.adjusted("bright", 6.0 - 4.5, |bench| sig8(bench)[0]);
    let both_set = black_set
        .and_then(|bench| bench.adjusted("contrast", 6.0 - 4.5 + 3.5, |bench| sig8(bench)[10]));
    both_set
        .as_ref()
        .map(sig8)
        .map_or(f64::NAN, |treads| db((treads[step] - treads[step - 1]) / (WHITE_VOLTS / 10.0)))
}

/// The slope at each IRE from -8 to 108. BRIGHT moves each part of a ramp clear of the limiters.
fn slopes(bench: &Bench) -> Vec<f64> {
    let ramp = Stimulus::luma(Wave::Ramp(-0.15 * WHITE_VOLTS, 1.15 * WHITE_VOLTS));
    let traces = [0x00, 0x40, 0x80, 0xc0]
        .map(|bright| bench.with(&format!("bright={bright}")).outputs(ramp));
    let slope = |trace: &Trace, ire: f64| {
        trace.level_at((ire + 15.5) / 130.0) - trace.level_at((ire + 14.5) / 130.0)
    };
    (-8..=108)
        .map(|ire| most(traces.each_ref().map(|traces| slope(&traces[GREEN], ire.into()))))
        .collect()
}

/// Where the gain changes: the steep part lies above the point for γ2, and below it for γ1.
pub fn gamma_point_ire(bench: &Bench, field: &str, raw: u8, steep_above: bool) -> f64 {
    let plain = slopes(bench)[58];
    let point = |raw: u8| {
        let slopes = slopes(&bench.with(&format!("{field}={raw}")));
        slopes
            .iter()
            .position(|&slope| (slope > 1.5 * plain) == steep_above)
            .unwrap_or(slopes.len() - 1) as f64
            - 8.0
    };
    // A point that is out of sight only counts if it can also be brought into it.
    if (1.0..100.0).contains(&point(0xe0)) { point(raw) } else { f64::NAN }
}

// Sync and clocks

pub fn narrowest_sync_us(bench: &Bench) -> f64 {
    1e6 * bisect(0.5e-6, 4.7e-6, 0.01e-6, |sync_s| bench.locks_to(Stimulus { sync_s, ..sig5(0.0) }))
}

pub fn smallest_sync_mv(bench: &Bench) -> f64 {
    1e3 * bisect(0.0, 0.143, 0.3e-3, |sync_volts| {
        bench.locks_to(Stimulus { sync_volts, ..sig5(0.0) })
    })
}

pub fn sync_edge_s(bench: &Bench, rising: bool) -> f64 {
    bench.outputs(sig5(0.0))[Signal::SYNC_PLANE].crossing_s(f64::from(LOGIC_VOLTS) / 2.0, rising)
}

pub fn line_pull_in_hz(bench: &Bench) -> f64 {
    pull_in_hz(|line_offset_hz| bench.locks_to(Stimulus { line_offset_hz, ..sig5(0.0) }))
}

pub fn clock_duty_percent(bench: &Bench) -> f64 {
    let timing = timing(bench);
    let waveform = Waveform::new(&timing);
    match (&waveform.times("HCK1", true)[..], &waveform.times("HCK1", false)[..]) {
        ([rise, next, ..], [fall, ..]) => 100.0 * (fall - rise) / (next - rise),
        _ => f64::NAN,
    }
}

// External RGB

/// When SIG6 rises.
const SIG6_S: f64 = 20e-6;

/// The outputs, with a pulse on all three external pins over a picture of `picture_volts`.
fn with_sig6(bench: &Bench, volts: f64, width_s: f64, picture_volts: f64) -> [Trace; 3] {
    const PIXELS: usize = 16_384;
    let raster = bench.standard().raster();
    let level = |x: usize| {
        let t = raster.picture_start_s + (x as f64 + 0.5) / PIXELS as f64 * raster.picture_width_s;
        [if (SIG6_S..SIG6_S + width_s).contains(&t) { volts as f32 } else { 0.0 }; 3]
    };
    rgb(bench.with_overlay(Overlay::from_line((0..PIXELS).map(level))).outputs(sig5(picture_volts)))
}

/// Each output during a long pulse, above its black level.
pub fn external_levels(bench: &Bench, volts: f64) -> [f64; 3] {
    let (keyed, black) = (with_sig6(bench, volts, 35e-6, GREY_VOLTS), bench.outputs(sig5(0.0)));
    [RED, GREEN, BLUE].map(|output| keyed[output].level() - black[output].level())
}

pub fn external_threshold_volts(bench: &Bench, to_white: bool) -> f64 {
    let grey = external_levels(bench, 0.0)[GREEN];
    bisect(0.0, 3.0, 0.006, |volts| {
        let levels = external_levels(bench, volts);
        least(levels) > grey + 0.01 || (!to_white && most(levels) < grey - 0.01)
    })
}

pub fn external_delay_ns(bench: &Bench, rising: bool) -> f64 {
    let edge_s = if rising { SIG6_S } else { SIG6_S + 10e-6 };
    let delay = |trace: Trace| {
        trace.crossing_s((trace.peak() + trace.level_at(0.9)) / 2.0, rising) - edge_s
    };
    1e9 * most(with_sig6(bench, 3.0, 10e-6, 0.0).map(delay))
}

pub fn narrowest_external_ns(bench: &Bench) -> f64 {
    let peak = |width_s| least(with_sig6(bench, 2.7, width_s, 0.0).map(|trace| trace.peak()));
    let white = bench.with("bright=0xff").outputs(sig5(WHITE_VOLTS))[GREEN].level();
    1e9 * bisect(0.0, 1e-6, 4e-9, |width_s| peak(width_s) > white - 0.01)
}
