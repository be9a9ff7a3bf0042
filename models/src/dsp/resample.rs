//! Fixed resampling of one row to another length.

/// Outputs that are computed together.
pub(super) const GROUP: usize = 8;

/// The inputs that make one output, and their weights, which sum to one.
#[derive(Clone, Debug, Default)]
pub struct Weights {
    /// The index of the input that `values[0]` weighs.
    pub first: usize,
    /// One weight for each input from `first` on.
    pub values: Vec<f32>,
}

impl Weights {
    /// Centres `kernel` on position `centre` of `len` inputs, where input `i` lies at `i`.
    ///
    /// The kernel is zero beyond `radius`. The edge inputs stand in for those outside the row.
    pub fn around(centre: f64, radius: f64, len: usize, kernel: impl Fn(f64) -> f64) -> Self {
        let inside = |index: i64| index.clamp(0, len as i64 - 1) as usize;
        let low = (centre - radius + 1e-6).ceil() as i64;
        let high = ((centre + radius - 1e-6).floor() as i64).max(low);
        let first = inside(low);
        let mut values = vec![0.0; inside(high) - first + 1];
        for index in low..=high {
            values[inside(index) - first] += kernel(index as f64 - centre);
        }
        let sum: f64 = values.iter().sum();
        Self { first, values: values.iter().map(|value| (value / sum) as f32).collect() }
    }
}

/// A banded matrix that maps a row of inputs to a row of outputs.
///
/// Neighbouring outputs share a window of inputs, so the kernel needs no gather: it
/// broadcasts each input and multiplies it by a vector of weights.
#[derive(Clone, Debug)]
pub struct Resampler {
    /// For each group of outputs, the first input of its window.
    pub(super) starts: Vec<usize>,
    /// For each group, `window` rows of one weight an output.
    pub(super) weights: Vec<[f32; GROUP]>,
    pub(super) window: usize,
}

impl Resampler {
    /// Builds the matrix for `inputs` samples from the weights of each output.
    pub fn new(inputs: usize, outputs: impl Iterator<Item = Weights>) -> Self {
        let outputs: Vec<Weights> = outputs.collect();
        let first = |group: &[Weights]| group.iter().map(|w| w.first).min().unwrap_or(0);
        let end =
            |group: &[Weights]| group.iter().map(|w| w.first + w.values.len()).max().unwrap_or(1);
        let window =
            outputs.chunks(GROUP).map(|group| end(group) - first(group)).max().unwrap_or(1);

        let starts: Vec<usize> =
            outputs.chunks(GROUP).map(|group| first(group).min(inputs - window)).collect();
        let mut weights = vec![[0.0; GROUP]; starts.len() * window];
        for (index, output) in outputs.iter().enumerate() {
            let group = index / GROUP;
            let rows = &mut weights[group * window + output.first - starts[group]..];
            for (row, value) in rows.iter_mut().zip(&output.values) {
                row[index % GROUP] = *value;
            }
        }
        Self { starts, weights, window }
    }
}
