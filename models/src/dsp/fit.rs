//! Finds the causal digital filter that behaves as an analog one does.
//!
//! A section that rings for several samples keeps its poles exactly, so it rings at the same
//! frequency and for as long. All else is left to a few taps, which are fitted to the analog gain
//! and phase by least squares. No tap lies in the future.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::analog::{Analog, Section};

/// A pole that keeps more than this of its size from one sample to the next is worth a recursion.
const LASTING: f64 = 0.36;
/// A recursion that starts from rest has settled when this much of its error is left.
const SETTLED: f64 = 2e-4;
/// The fit is good if no error in the band is over this share of the gain there, or of `FLOOR`.
const TOLERANCE: f64 = 0.03;
const FLOOR: f64 = 0.4;
const USUAL_RATE: f64 = 13.5e6;
/// The weight of the frequencies under each share of the rate, of those that have to be exact,
/// and of the corners that datasheets state.
const WEIGHTS: [(f64, f64); 3] = [(0.31, 1.0), (0.42, 0.06), (0.5, 0.002)];
const EXACT: f64 = 1e4;
const CORNER: f64 = 20.0;
/// How many taps more than the fewest are tried with the true delay, and with a shifted one.
const MORE_TAPS: [usize; 2] = [3, 12];
/// The delay moves by these shares of a sample if the true one would need taps in the future.
const SHIFTS: [f64; 9] = [0.0, 0.125, -0.125, 0.25, -0.25, 0.375, -0.375, 0.5, -0.5];

/// A digital filter.
#[derive(Clone, Debug, Default)]
pub struct Fitted {
    /// From the earliest sample to the latest, which is `delay` samples ago.
    pub taps: Vec<f32>,
    pub delay: usize,
    /// Each recursion's weights for its last output and the one before.
    pub poles: Vec<[f32; 2]>,
    /// The samples that the recursions need to settle.
    pub run_in: usize,
}

/// A section's recursion at a sample rate, and the size of its larger pole.
pub fn recursion(section: &Section, rate: f64) -> ([f64; 2], f64) {
    let [a, b] = section.poles().map(|pole| (pole / rate).exp());
    ([(a + b).re, -(a * b).re], a.norm().max(b.norm()))
}

/// The samples in which a pole of a size settles.
pub fn run_in(radius: f64) -> usize {
    (SETTLED.ln() / radius.ln()).ceil() as usize
}

/// One frequency of the fit.
struct Point {
    /// In radians a sample.
    angle: f64,
    /// The turn of one sample's delay, backwards.
    turn: Complex64,
    /// What the taps have to give.
    wanted: Complex64,
    /// From an error of the taps to its share of the whole filter's gain.
    scale: f64,
    weight: f64,
}

impl Point {
    fn powers(&self, first: usize) -> impl Iterator<Item = Complex64> {
        std::iter::successors(Some(self.turn.powu(first as u32)), |power| Some(power * self.turn))
    }
}

fn points(analog: &Analog, rate: f64, poles: &[[f64; 2]], count: usize) -> Vec<Point> {
    // No filter can keep its phase right up to half the rate, and little of a picture is there.
    let weight =
        |hz: f64| WEIGHTS.iter().find(|band| hz < band.0 * rate).map_or(0.0, |band| band.1);
    let even = (0..count).map(|at| (at as f64 + 0.5) / count as f64 * rate / 2.0);
    let even = even.map(|hz| (hz, weight(hz)));
    let named = analog.sections().filter_map(|section| match section.hz / rate {
        ..0.48 if section.is_trap() => Some((section.hz, EXACT)),
        share => (share < WEIGHTS[0].0).then_some((section.hz, CORNER)),
    });
    let exact = named.chain([(0.0, EXACT)]);
    let point = |(hz, weight): (f64, f64)| {
        let (response, angle) = (analog.response(hz), TAU * hz / rate);
        let back = Complex64::cis(-angle);
        let below: Complex64 = poles.iter().map(|[a, b]| 1.0 - back * (a + b * back)).product();
        let scale = (below.norm() * response.norm().max(FLOOR)).recip();
        Point { angle, turn: back.conj(), wanted: response * below, scale, weight }
    };
    even.chain(exact).map(point).collect()
}

/// Solves a symmetric system whose diagonals are `column`, by Levinson's recursion.
fn solve(column: &[f64], right: &[f64]) -> Vec<f64> {
    let (mut backward, mut solution) = (vec![column[0].recip()], vec![right[0] / column[0]]);
    for wanted in &right[1..] {
        let dot = |vector: &[f64]| -> f64 {
            vector.iter().rev().zip(&column[1..]).map(|(a, b)| a * b).sum()
        };
        let mut forward: Vec<_> = backward.iter().rev().copied().collect();
        let (error, missing) = (dot(&forward), wanted - dot(&solution));
        forward.push(0.0);
        backward.insert(0, 0.0);
        solution.push(0.0);
        for ((backward, forward), solution) in backward.iter_mut().zip(forward).zip(&mut solution) {
            *backward = (*backward - error * forward) / (1.0 - error * error);
            *solution += missing * *backward;
        }
    }
    solution
}

/// What the taps have to give, with the delay moved by some share of a sample.
struct Goal {
    wanted: Vec<Complex64>,
    /// For each tap, the weighted sum that least squares needs, and its size in the ideal filter.
    sums: Vec<[f64; 2]>,
}

impl Goal {
    fn new(points: &[Point], shift: f64, taps: usize) -> Self {
        let wanted: Vec<_> =
            points.iter().map(|it| it.wanted * Complex64::cis(-it.angle * shift)).collect();
        let mut sums = vec![[0.0; 2]; taps];
        for (point, wanted) in points.iter().zip(&wanted) {
            let fade = if point.weight > 1.0 { 0.0 } else { (1.0 - point.angle / PI).min(0.3) };
            for (sum, power) in sums.iter_mut().zip(point.powers(0)) {
                let along = (wanted * power).re;
                *sum = [sum[0] + point.weight * point.scale.powi(2) * along, sum[1] + fade * along];
            }
        }
        Self { wanted, sums }
    }

    /// The worst error in the band of the best `len` taps, the delay of their first, and the taps.
    fn fit(&self, points: &[Point], column: &[f64], len: usize) -> (f64, usize, Vec<f64>) {
        let held =
            self.sums.windows(len).map(|taps| taps.iter().map(|sum| sum[1].abs()).sum::<f64>());
        let delay = held.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0);
        let right: Vec<_> = self.sums[delay..][..len].iter().map(|sum| sum[0]).collect();
        let taps = solve(column, &right);
        let error = |(point, wanted): (&Point, &Complex64)| {
            let got: Complex64 =
                taps.iter().zip(point.powers(delay)).map(|(tap, power)| tap * power).sum();
            (got.conj() - wanted).norm_sqr() * point.scale.powi(2) * point.weight.min(1.0)
        };
        (points.iter().zip(&self.wanted).map(error).fold(0.0, f64::max).sqrt(), delay, taps)
    }
}

/// The filter for `rate` samples a second, with at most `most_recursions`.
pub fn fit(analog: &Analog, rate: f64, most_recursions: usize) -> Fitted {
    let (mut poles, mut settling) = (Vec::new(), 0);
    let mut fewest = (analog.aperture_s() * rate).round() as usize + 1;
    for section in analog.sections() {
        let (weights, radius) = recursion(section, rate);
        if radius > LASTING && section.hz < 0.45 * rate && poles.len() < most_recursions {
            poles.push(weights);
            settling = settling.max(run_in(radius));
            fewest += if section.shares[1..] == [0.0; 2] { 0 } else { 2 };
        } else {
            fewest += (0.05_f64.ln() / radius.ln()) as usize;
        }
    }
    let last = (analog.delay_s * rate) as usize + fewest + MORE_TAPS[1] + 2;
    let points = points(analog, rate, &poles, last + 8);
    let mut column = vec![0.0; fewest + MORE_TAPS[1]];
    for point in &points {
        for (sum, power) in column.iter_mut().zip(point.powers(0)) {
            *sum += point.weight * point.scale.powi(2) * power.re;
        }
    }

    let true_delay = (fewest..fewest + MORE_TAPS[0]).map(|len| (len, 0));
    let shifted =
        (fewest..fewest + MORE_TAPS[1]).flat_map(|len| (0..SHIFTS.len()).map(move |at| (len, at)));
    let (mut goals, mut best) = ([const { None }; SHIFTS.len()], (f64::MAX, 0, Vec::new()));
    for (len, at) in true_delay.chain(shifted) {
        if at > 0 && best.0 < TOLERANCE {
            break;
        }
        let goal = goals[at].get_or_insert_with(|| Goal::new(&points, SHIFTS[at], last));
        let tried = goal.fit(&points, &column, len);
        best = if tried.0 < best.0 { tried } else { best };
        // Only at the usual rate does a tap count for more than a closer fit.
        if best.0 < TOLERANCE * (USUAL_RATE / rate).powi(3).min(1.0) {
            break;
        }
    }

    // A steady level has to come out exact, or a clamp would leave an offset.
    let (_, delay, mut taps) = best;
    let spread =
        (points[points.len() - 1].wanted.re - taps.iter().sum::<f64>()) / taps.len() as f64;
    taps.iter_mut().for_each(|tap| *tap += spread);
    Fitted {
        taps: taps.iter().rev().map(|&tap| tap as f32).collect(),
        delay,
        poles: poles.iter().map(|weights| weights.map(|weight| weight as f32)).collect(),
        run_in: settling,
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn gain(filter: &Fitted, turns: f64) -> f64 {
        let back = Complex64::cis(-TAU * turns);
        let above =
            filter.taps.iter().fold(Complex64::ZERO, |sum, &tap| sum * back + f64::from(tap));
        let below = |&[a, b]: &[f32; 2]| (1.0 - back * (f64::from(a) + f64::from(b) * back)).norm();
        above.norm() / filter.poles.iter().map(below).product::<f64>()
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn any_luma_path_has_its_circuit_s_gain(
            rate in prop_oneof![Just(13.5e6), 10e6..108e6],
            (corner_hz, delay_s) in (3e5..12e6, 0.0..3e-7),
            trap_hz in prop::option::of(3e6..4.6e6),
            aperture in prop::option::of((2e6..3e6, 0.5..5.5)),
        ) {
            let path = Analog::WIRE.low_pass(corner_hz).delayed(delay_s);
            let path = trap_hz.map_or(path, |hz| path.tuned(hz, 2.1, 0.01));
            let path = aperture.map_or(path, |(hz, gain)| path.aperture(hz, gain));
            let filter = fit(&path, rate, 2);
            for turns in (0..80).map(|at| f64::from(at) / 200.0) {
                let wanted = path.response(turns * rate).norm();
                let error = (gain(&filter, turns) - wanted).abs() / wanted.max(FLOOR);
                prop_assert!(error < if turns < 0.3 { 0.035 } else { 0.12 }, "{error} at {turns}");
            }
            prop_assert!((gain(&filter, 0.0) - 1.0).abs() < 2e-3);
        }
    }
}
