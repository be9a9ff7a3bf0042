//! Times the edges on a bus's wires, and holds the shortest times against a datasheet's limits.

use super::Doubt;
use super::framing::Place;
use crate::circuit::serial::{Interval, Limit};

/// Times are rounded by less than this on their way through a file.
const ROUNDING_S: f64 = 1e-11;

/// The shortest of each interval in a raw capture.
#[derive(Clone, Debug, Default)]
pub struct Timing {
    /// The time between samples, if the capture says.
    pub sample_s: Option<f64>,
    /// If it does not, this is the greatest number of nanoseconds that divides all its times.
    grain_ns: u64,
    /// Each interval's length, and where it ended.
    shortest: [Option<(f64, Place)>; 8],
    /// When each interval that is under way began.
    began_s: [Option<f64>; 8],
    last_s: Option<f64>,
}

fn greatest_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_divisor(b, a % b) }
}

fn length(seconds: f64) -> String {
    let (value, unit) =
        if seconds < 0.9995e-6 { (seconds * 1e9, "ns") } else { (seconds * 1e6, "µs") };
    format!("{} {unit}", (value * 100.0).round() / 100.0)
}

impl Timing {
    /// Takes a change of the clock, the data and any load line. I²C has no load line.
    pub fn step(&mut self, place: Place, [before, now]: [[bool; 3]; 2], is_i2c: bool) {
        use Interval::*;
        let Some(time_s) = place.0 else { return };
        let since_ns = self.last_s.replace(time_s).map_or(0.0, |last_s| (time_s - last_s) * 1e9);
        self.grain_ns = greatest_divisor(self.grain_ns, since_ns.round() as u64);
        let mut mark = |ends: &[Interval], begins: &[Interval]| {
            for &interval in ends {
                let Some(began_s) = self.began_s[interval as usize].take() else { continue };
                let (seconds, shortest) = (time_s - began_s, &mut self.shortest[interval as usize]);
                if seconds >= 0.0 && shortest.is_none_or(|known| seconds < known.0 - ROUNDING_S) {
                    *shortest = Some((seconds, place));
                }
            }
            begins.iter().for_each(|&interval| self.began_s[interval as usize] = Some(time_s));
        };
        let [clock, data, load] =
            [0, 1, 2].map(|wire| (before[wire] != now[wire]).then_some(now[wire]));
        if is_i2c {
            match (clock, data) {
                (None, Some(false)) if now[0] => mark(&[Rest, StartSetUp], &[Opening]),
                (None, Some(true)) if now[0] => mark(&[Closing], &[Rest]),
                (_, Some(_)) => mark(&[], &[DataSetUp]),
                _ => {}
            }
            match clock {
                Some(true) => mark(&[ClockLow, DataSetUp], &[ClockHigh, Closing, StartSetUp]),
                Some(false) => mark(&[ClockHigh, Opening], &[ClockLow]),
                None => {}
            }
            return;
        }
        if load == Some(false) {
            mark(&[Rest], &[Opening]);
        }
        if data.is_some() {
            mark(&[DataHold], &[DataSetUp]);
        }
        // The chip ignores the clock between its words, when that may be another chip's.
        match clock.filter(|_| !(before[2] && now[2])) {
            Some(true) => mark(&[ClockLow, DataSetUp, Opening], &[ClockHigh, DataHold, Closing]),
            Some(false) => mark(&[ClockHigh], &[ClockLow]),
            None => {}
        }
        if load == Some(true) {
            mark(&[Closing], &[Rest]);
        }
    }

    /// A warning for each limit that is surely broken, and one for all that the samples cannot settle.
    ///
    /// A true interval lies within a sample of the one that was seen.
    pub fn warnings(&self, limits: &[Limit]) -> Vec<Doubt> {
        let (mut warnings, mut open) = (Vec::new(), Vec::new());
        let sample_s = self.sample_s.unwrap_or(self.grain_ns as f64 * 1e-9);
        for &Limit(symbol, interval, least_s) in limits {
            let Some((seconds, (time_s, line))) = self.shortest[interval as usize] else {
                continue;
            };
            // A list of changes with no rate may be exact, so only a time under the limit is doubted there.
            let margin_s = self.sample_s.filter(|&it| it > 1.5e-9).unwrap_or(0.0);
            if seconds + sample_s <= least_s + ROUNDING_S {
                let (seen, least, time_s) =
                    (length(seconds), length(least_s), time_s.unwrap_or(0.0));
                warnings.push((line, format!("timing: {symbol} is as short as {seen}, at {time_s:.9} s; the datasheet's least is {least}")));
            } else if seconds - margin_s < least_s - ROUNDING_S {
                open.push(symbol);
            }
        }
        if !open.is_empty() {
            let (every, symbols) = (length(sample_s), open.join(", "));
            warnings.push((None, format!("timing: with a sample every {every}, the capture is sampled too slowly to tell whether it keeps to {symbols}")));
        }
        warnings
    }
}
