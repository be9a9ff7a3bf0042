//! What a voltmeter, an oscilloscope and a counter read from a pin.

/// The figures of some samples.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    /// Their mean.
    pub dc_volts: f64,
    /// From the lowest to the highest.
    pub peak_to_peak_volts: f64,
    /// How often they rise through their middle, if they do so at even times.
    pub frequency_hz: Option<f64>,
}

/// A counter does not read a signal that is smaller than this, or whose periods differ by more than this.
const LEAST_VOLTS: f32 = 0.01;
const UNEVENNESS: f64 = 1.1;

impl Reading {
    /// Reads samples that are `rate` a second.
    pub fn of(volts: &[f32], rate: f64) -> Self {
        let (low, high) =
            volts.iter().fold((f32::MAX, f32::MIN), |(low, high), &it| (low.min(it), high.max(it)));
        let (middle, mut is_armed) = (low.midpoint(high), false);
        let rises = volts.windows(2).zip(0..).filter_map(|(pair, at)| {
            is_armed |= pair[0] < middle - ((high - low) / 8.0).max(LEAST_VOLTS / 2.0);
            (pair[1] >= middle && std::mem::take(&mut is_armed))
                .then(|| f64::from(at) + f64::from((middle - pair[0]) / (pair[1] - pair[0])))
        });
        let mut rises: Vec<f64> = rises.collect();
        // An odd field and an even one differ by a line, so only pairs of periods are counted.
        rises.truncate(rises.len().saturating_sub(1) / 2 * 2 + 1);
        let periods = || rises.windows(2).map(|pair| pair[1] - pair[0]);
        let is_even =
            periods().fold(0.0, f64::max) < UNEVENNESS * periods().fold(f64::MAX, f64::min);
        Self {
            dc_volts: volts.iter().copied().map(f64::from).sum::<f64>() / volts.len() as f64,
            peak_to_peak_volts: (high - low).into(),
            frequency_hz: (rises.len() > 1 && is_even)
                .then(|| rate * (rises.len() - 1) as f64 / periods().sum::<f64>()),
        }
    }
}
