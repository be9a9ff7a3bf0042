//! The outputs' levels in both polarities, read from the panel.

use super::{BLUE, GREEN, GREY_VOLTS, PSIG, RED, flat, rgb};
use crate::bench::{Bench, db, furthest, least, most, spread};
use crate::displays::lcd::Profile;
use crate::panel_video::{CODES_PER_VOLT, PanelField, Timing};
use crate::waveform::Waveform;

/// A field of black, in which the loops have settled.
pub fn timing(bench: &Bench) -> Timing {
    bench.field(flat(0.0).lasting(2)).map(|field| field.timing).unwrap_or_default()
}

/// The lower and the upper level of red, green, blue and PSIG, on two neighbouring lines.
pub fn levels(bench: &Bench, volts: f64) -> [[f64; 2]; 4] {
    let driven = bench.field(flat(volts).lasting(2)).filter(|field| field.timing.lcd.driven);
    let Some(PanelField { screen, codes, timing, .. }) = driven else {
        return [[f64::NAN; 2]; 4];
    };
    let waveform = Waveform::new(&timing);
    let dots =
        Profile::open_shipped(&timing.lcd.panel).map_or([0, 1, 2], |panel| panel.dots_of_rgb());
    let level = |output: usize, row: usize| match dots.get(output) {
        Some(dot) => {
            f64::from(u16::from_le_bytes(
                codes.as_chunks().0[row * screen.columns + screen.columns / 6 * 3 + dot],
            )) / f64::from(CODES_PER_VOLT)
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

/// How far the outputs' centres are, at a level, from that of `reference` at 9 V.
pub fn centre_error_mv(bench: &Bench, reference: &Bench, volts: f64) -> f64 {
    let reference = centres_at_9_volts(reference)[GREEN];
    1e3 * most(rgb(centres(bench, volts)).map(|centre| (centre - reference).abs()))
}

/// How far the three black levels are apart, in the worse polarity.
pub fn black_spread_mv(bench: &Bench) -> f64 {
    let levels = rgb(levels(bench, 0.0));
    1e3 * most([0, 1].map(|side| spread(levels.map(|pair| pair[side]))))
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
