//! U against V, in units of the range from black to white.

use std::f64::consts::TAU;
use std::ops::Range;

use embedded_graphics::text::Alignment;
use num_complex::Complex64;

use super::Sweeps;
use super::screen::{GRID, MARK, PHOSPHOR, Screen};
use crate::dsp::{BLOCK, BandFilter, Kernels, Mixer, gaussian_low_pass, mean};
use crate::signal::{DIFFERENCE_SPANS, LUMA_WEIGHTS, Signal, Standard, UV_WEIGHTS};

/// The chroma at the edge of the screen's shorter side.
const FULL_SCALE: f64 = 0.7;
/// Half the side of a target: about 3° and 5 % of a red bar.
const TARGET: f64 = 0.025;
/// Where a line is sure to hold picture, after the separated sync.
const PICTURE_S: Range<f64> = 11e-6..61e-6;
const VERTICAL_BLANKING_LINES: usize = 25;
const BANDWIDTH_HZ: f64 = 0.6e6;
const BURST_GATE_S: (f64, f64) = (6.1e-6, 7.1e-6);
/// A smaller burst gives no reference, and its line is not shown.
const LEAST_BURST_VOLTS: f64 = 0.01;

const BARS: [(&str, [f64; 3]); 6] = [
    ("R", [1.0, 0.0, 0.0]),
    ("Mg", [1.0, 0.0, 1.0]),
    ("B", [0.0, 0.0, 1.0]),
    ("Cy", [0.0, 1.0, 1.0]),
    ("G", [0.0, 1.0, 0.0]),
    ("Yl", [1.0, 1.0, 0.0]),
];

fn luma(rgb: [f64; 3]) -> f64 {
    rgb.iter().zip(LUMA_WEIGHTS).map(|(part, weight)| part * f64::from(weight)).sum()
}

fn chroma(rgb: [f64; 3]) -> Complex64 {
    Complex64::new(UV_WEIGHTS[0] * (rgb[2] - luma(rgb)), UV_WEIGHTS[1] * (rgb[0] - luma(rgb)))
}

/// Demodulates each line against its own burst. PAL's is the mean of two, so V still swings.
fn demodulated(sweeps: &Sweeps) -> Vec<Vec<Complex64>> {
    let (raster, rate) = (sweeps.standard().raster(), sweeps.rate);
    let hz = raster.subcarrier_hz();
    let filter = BandFilter::design(rate, 0.45 / BANDWIDTH_HZ, &[0.0, hz, -hz], |at| {
        2.0 * gaussian_low_pass(at - hz, BANDWIDTH_HZ)
    });
    let gate = (BURST_GATE_S.0 * rate) as usize..(BURST_GATE_S.1 * rate) as usize;
    let (mut input, mut u, mut v, mut previous) =
        (Vec::new(), Vec::new(), Vec::new(), Complex64::ZERO);

    let lines = sweeps.lines.iter().filter_map(|line| {
        let samples = &line.planes[line.planes.len() - 1];
        let padded = samples.len().next_multiple_of(BLOCK);
        input.clear();
        input.resize(filter.reach(), samples[0]);
        input.extend_from_slice(samples);
        input.resize(padded + 2 * filter.reach(), samples[samples.len() - 1]);
        [&mut u, &mut v].into_iter().for_each(|row| row.resize(padded, 0.0));
        let mixer = Mixer {
            taps: &filter.taps,
            start: Complex64::cis(-TAU * hz * line.start as f64 / rate),
            step: Complex64::cis(-TAU * hz / rate),
        };
        Kernels::detect().demodulate(&input, mixer, [&mut u, &mut v]);

        let burst =
            Complex64::new(mean(u.get(gate.clone())?).into(), mean(&v[gate.clone()]).into());
        let before = std::mem::replace(&mut previous, burst);
        let pal = sweeps.standard() == Standard::Pal;
        let reference = if pal { burst + before } else { burst };
        let turn = -reference.conj() / reference.norm() / (raster.white_volts - raster.black_volts);
        let points = u
            .iter()
            .zip(&v)
            .take(samples.len())
            .map(|(&u, &v)| Complex64::new(u.into(), v.into()) * turn);
        (burst.norm().min(if pal { before.norm() } else { 1.0 }) > LEAST_BURST_VOLTS)
            .then(|| points.collect())
    });
    lines.collect()
}

fn from_components(sweeps: &Sweeps) -> Vec<Vec<Complex64>> {
    // A dot is lighter the nearer it is to the centre, on either side.
    let level =
        |volts: f32| f64::from(sweeps.center_volts.map_or(volts, |center| -(volts - center).abs()));
    let pixels = |line: usize| {
        let planes = &sweeps.lines[line].planes;
        (0..planes[0].len()).map(move |i| [0, 1, 2].map(|plane| level(planes[plane][i])))
    };
    let white = match sweeps.signal {
        Signal::Decoded => 0.35,
        // The driver's gain is unknown, so the picture's own range of luma stands for it.
        Signal::Drive => {
            let shown = if sweeps.center_volts.is_some() {
                0..usize::MAX
            } else {
                (PICTURE_S.start * sweeps.rate) as usize..(PICTURE_S.end * sweeps.rate) as usize
            };
            let lines = (0..sweeps.lines.len()).skip(VERTICAL_BLANKING_LINES);
            let mut lumas: Vec<f64> = lines
                .flat_map(|line| pixels(line).take(shown.end).skip(shown.start))
                .map(luma)
                .collect();
            lumas.sort_unstable_by(f64::total_cmp);
            // Overshoots at edges are no part of that range.
            let trimmed = &lumas[lumas.len() / 50..lumas.len() - lumas.len() / 50];
            trimmed.last().zip(trimmed.first()).map_or(0.0, |(white, black)| white - black).max(0.5)
        }
        _ => 0.7,
    };
    let point = |pixel: [f64; 3]| match sweeps.signal {
        Signal::Ycbcr => {
            let [u, v] = [0, 1]
                .map(|part| pixel[part + 1] * f64::from(DIFFERENCE_SPANS[part]) * UV_WEIGHTS[part]);
            Complex64::new(u, v)
        }
        // Sync on green is no colour.
        Signal::Rgb => chroma(pixel.map(|volts| volts.max(0.0))),
        _ => chroma(pixel),
    };
    (0..sweeps.lines.len())
        .map(|line| pixels(line).map(|pixel| point(pixel) / white).collect())
        .collect()
}

pub fn draw(sweeps: &Sweeps, screen: &mut Screen) {
    let (width, height) = screen.extent();
    let scale = f64::from(width.min(height)) / 2.0 / FULL_SCALE;
    let place =
        |z: Complex64| (width / 2.0 + (z.re * scale) as f32, height / 2.0 - (z.im * scale) as f32);
    let modulated = matches!(sweeps.signal, Signal::Composite | Signal::Detected | Signal::Yc);
    let swings = modulated && sweeps.standard() == Standard::Pal;

    let rim = 0.94 * FULL_SCALE;
    screen.circle(place(Complex64::ZERO), (rim * scale) as f32);
    for degrees in (0..360).step_by(10) {
        let outwards = Complex64::from_polar(rim, f64::from(degrees).to_radians());
        screen.line(
            place(outwards * if degrees % 90 == 0 { 0.0 } else { 0.97 }),
            place(outwards),
            GRID,
        );
    }
    screen.label("U", place(Complex64::new(0.9 * rim, 0.03)), Alignment::Center);
    screen.label("V", place(Complex64::new(0.03, 0.9 * rim)), Alignment::Center);
    for (name, rgb) in BARS {
        let target = 0.75 * chroma(rgb);
        for (name, target) in [(name.into(), target)]
            .into_iter()
            .chain(swings.then(|| (name.to_lowercase(), target.conj())))
        {
            screen.square(place(target), (TARGET * scale) as f32);
            screen.label(&name, place(target * (1.0 + 0.07 / target.norm())), Alignment::Center);
        }
    }
    let raster = sweeps.standard().raster();
    let burst_angles: &[f64] = if swings {
        &[135.0, 225.0]
    } else if modulated {
        &[180.0]
    } else {
        &[]
    };
    for degrees in burst_angles {
        let burst = Complex64::from_polar(
            raster.sync_volts / 2.0 / (raster.white_volts - raster.black_volts),
            degrees.to_radians(),
        );
        screen.line(place(burst * Complex64::cis(-0.1)), place(burst * Complex64::cis(0.1)), MARK);
    }
    let name = if modulated { raster.name } else { sweeps.name() };
    let gain = if sweeps.signal == Signal::Drive { ", automatic gain" } else { "" };
    screen.label(&format!("{name}, 75 % targets{gain}"), (8.0, 12.0), Alignment::Left);

    for line in if modulated { demodulated(sweeps) } else { from_components(sweeps) } {
        // The spot is three pixels wide where the beam rests, so that a bar's dot can be seen.
        for pair in line.windows(2).map(|pair| [place(pair[0]), place(pair[1])]) {
            screen.stroke(pair[0], pair[1]);
            if (pair[0].0 - pair[1].0).abs().max((pair[0].1 - pair[1].1).abs()) < 1.0 {
                [(-1.0, 0.0), (1.0, 0.0), (0.0, -1.0), (0.0, 1.0)]
                    .map(|(x, y)| (pair[0].0 + x, pair[0].1 + y))
                    .into_iter()
                    .for_each(|at| screen.stroke(at, at));
            }
        }
    }
    screen.develop(PHOSPHOR, (sweeps.rate / 13.5e6) as f32 * 12.0);
}
