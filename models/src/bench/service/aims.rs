//! What each step of an alignment aims for, as errors that would all be zero.

use super::Aim;
use super::card::{self, BARS, BARS_AT, GREYS, LINE, LINE_AT, SKIN, STAIRS_AT};
use super::probe::{Glass, Probe, Rig};
use crate::displays::srgb;
use crate::dsp::interpolate;
use crate::panel_video::{PanelField, Sweep, TubeTiming};

const GREEN: usize = 1;
/// The share of a panel's most light that white is set to. Assumed: the rest takes a volt more.
const PANEL_WHITE: f64 = 0.97;
/// The middle of RPD's range.
const IN_TUNE_VOLTS: f64 = 1.5;

impl Aim {
    /// Its name, the unit of its errors, and the root of their mean square at which it has failed.
    pub fn figures(self) -> (&'static str, &'static str, f64) {
        match self {
            Self::Pll => ("PLL", "V on RPD", 0.1),
            Self::Hold => ("Sample-and-hold", "% of an edge lost", 75.0),
            Self::Flicker => ("COM for least flicker", "mV between polarities", 100.0),
            Self::PanelGreys => ("Black, white and γ", "sRGB codes", 10.0),
            Self::Levels => ("Black and white level", "mV", 80.0),
            Self::Balance => ("Grey scale", "mV against green", 80.0),
            Self::Bars => ("Colour and tint", "codes of blue", 6.0),
            Self::Skin => ("Colour and tint", "codes of blue, degrees of skin", 2.0),
            Self::Height => ("Height and its centre", "mV on V_DRV", 25.0),
            Self::Width => ("Width and pincushion", "mV on EW_DRV", 40.0),
            Self::Centre => ("Horizontal centre", "% of the width", 1.0),
        }
    }

    /// Its errors now, unless there is no locked picture. `template` is a field of the typical part.
    pub fn errors(self, rig: &Rig, template: &PanelField) -> Option<Vec<f64>> {
        let probe = rig.probe()?;
        let grey = |colour, step| probe.drive(colour, card::patch_at(step, GREYS.len()), STAIRS_AT);
        let steps = 0..GREYS.len();
        let errors: Vec<f64> = match (self, probe.glass) {
            (Self::Pll, _) => vec![rig.meter(rig.chip.map.meters.first()?)? - IN_TUNE_VOLTS],
            (Self::Hold, _) => vec![100.0 * (1.0 - steepness(probe))],
            (Self::Flicker, _) => (0..3).map(|colour| flicker_mv(probe, colour)).collect(),
            (Self::PanelGreys, Glass::Panel(panel)) => {
                let black = panel.transmittance(f64::MAX);
                let wanted =
                    |step: usize| black + (PANEL_WHITE - black) * srgb::to_light(GREYS[step]);
                let error = |step| {
                    srgb::to_coded(panel.transmittance(grey(GREEN, step)))
                        - srgb::to_coded(wanted(step))
                };
                steps.map(|step| 255.0 * error(step)).collect()
            }
            (Self::Levels, _) => vec![
                1e3 * grey(GREEN, 0),
                1e3 * (grey(GREEN, GREYS.len() - 1) - TubeTiming::WHITE_VOLTS),
            ],
            (Self::Balance, _) => {
                let inner = 1..GREYS.len() - 1;
                inner
                    .flat_map(|step| {
                        [0, 2].map(|colour| 1e3 * (grey(colour, step) - grey(GREEN, step)))
                    })
                    .collect()
            }
            (Self::Bars, _) => bars(probe),
            (Self::Skin, _) => skin(probe),
            (Self::Height, _) => against(probe, template, |sweep| sweep.v_drv)?,
            (Self::Width, _) => against(probe, template, |sweep| sweep.ew_drv)?,
            (Self::Centre, _) => vec![100.0 * (line_middle(probe) - 0.5)],
            (Self::PanelGreys, _) => return None,
        };
        errors.iter().all(|error| error.is_finite()).then_some(errors)
    }
}

fn flicker_mv(probe: Probe, colour: usize) -> f64 {
    let [first, second] = probe.drives(colour, 0.3, LINE_AT);
    1e3 * if probe.fields[0].timing.lcd.inverted { first - second } else { second - first }
}

/// The blue of each bar, read as a code against blue's own grey scale, less the card's.
fn bars(probe: Probe) -> Vec<f64> {
    let tread = |step: usize| {
        (probe.drive(2, card::patch_at(step, GREYS.len()), STAIRS_AT), f64::from(GREYS[step]))
    };
    let mut scale: Vec<_> = (0..GREYS.len()).map(tread).collect();
    scale.sort_by(|a, b| a.0.total_cmp(&b.0));
    let blue =
        |bar: usize| interpolate(&scale, probe.drive(2, card::patch_at(bar, BARS.len()), BARS_AT));
    (0..BARS.len()).map(|bar| blue(bar) - f64::from(BARS[bar][2])).collect()
}

/// How much too far the bars' blue swings, and how far the hue of skin is towards yellow.
fn skin(probe: Probe) -> Vec<f64> {
    let signed = bars(probe)
        .into_iter()
        .zip(BARS)
        .map(|(error, bar)| if bar[2] > 128 { error } else { -error });
    let hue =
        |[red, green, blue]: [f64; 3]| 60.0 * (green - blue) / (red - green.min(blue)).max(1e-3);
    let shown = [0, 1, 2].map(|colour| probe.drive(colour, SKIN.1, LINE_AT));
    vec![signed.sum::<f64>() / BARS.len() as f64, hue(shown) - hue(SKIN.0.map(f64::from))]
}

/// A deflection waveform at five heights, less the template's, in millivolts.
fn against(probe: Probe, template: &PanelField, waveform: fn(&Sweep) -> f32) -> Option<Vec<f64>> {
    let field = probe.fields.iter().find(|field| field.timing.odd == template.timing.odd)?;
    let at = |field: &PanelField, y| {
        Some(f64::from(waveform(&field.timing.tube.as_ref()?.sweeps[probe.row(field, y)])))
    };
    [0.15, 0.3, 0.5, 0.7, 0.85]
        .into_iter()
        .map(|y| Some(1e3 * (at(field, y)? - at(template, y)?)))
        .collect()
}

/// Each sample about the upright line, in two rows: its place, and how far it is from the ground.
fn line(probe: Probe<'_>, colour: usize) -> [Vec<[f64; 2]>; 2] {
    let field = &probe.fields[0];
    let row = probe.row(field, LINE_AT);
    [row, row.saturating_sub(1)].map(|row| {
        let samples = probe.along(field, row, colour, [0.4, 0.6]);
        let ground = samples.iter().take(4).map(|sample| sample[1]).sum::<f64>() / 4.0;
        samples.into_iter().map(|[x, volts]| [x, (volts - ground).abs()]).collect()
    })
}

/// The middle of the part of that line which is over half of its height.
fn line_middle(probe: Probe) -> f64 {
    let samples = line(probe, GREEN).concat();
    let half = samples.iter().fold(0.0, |most: f64, sample| most.max(sample[1])) / 2.0;
    let weight = |sample: &[f64; 2]| (sample[1] - half).clamp(0.0, half / 2.0);
    samples.iter().map(|sample| sample[0] * weight(sample)).sum::<f64>()
        / samples.iter().map(weight).sum::<f64>()
}

/// How much of that line's height each of its edges climbs from one dot of a colour to the next.
fn steepness(probe: Probe) -> f64 {
    let of_row = |row: &Vec<[f64; 2]>| {
        let height = row.iter().map(|sample| sample[1]).sum::<f64>()
            * (row[1][0] - row[0][0]).abs()
            / LINE.0;
        row.windows(2).map(|pair| ((pair[1][1] - pair[0][1]) / height).powi(2)).sum::<f64>() / 2.0
    };
    let rows = [0, 1, 2].map(|colour| line(probe, colour));
    (rows.as_flattened().iter().map(of_row).sum::<f64>() / 6.0).sqrt()
}
