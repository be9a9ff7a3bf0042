//! Arithmetic that knows nothing of video: kernels, filter design, resampling and buffering.

mod analog;
mod causal;
mod designed;
mod fifo;
mod filter;
mod fit;
mod grain;
mod kernels;
mod noise;
mod resample;
mod row;
mod shelf;
mod smoother;
mod spline;
mod stepper;
mod trail;
mod window;

pub(crate) use analog::Analog;
pub(crate) use causal::{Causal, Demodulator};
pub use designed::Designed;
pub use fifo::Fifo;
pub(crate) use fifo::RAIL_VOLTS;
pub use filter::{BandFilter, Filter, PhasedFilter, gaussian_low_pass};
pub(crate) use grain::Grain;
pub use kernels::{BLOCK, Kernels, Matrix, Mixer, Oscillator, Rows, Transfer};
#[doc(hidden)]
pub use kernels::{Beam, Excitation, Shading};
pub(crate) use kernels::{
    Curved, DotMask, FaceRow, Glowing, Knot, Light, Median, Rgb, Ripple, SpotTable, Spots,
    Straight, Strips,
};
pub use noise::Noise;
pub(crate) use resample::LightResampler;
pub use resample::{Resampler, Weights};
pub use row::Row;
pub(crate) use shelf::Shelf;
pub use smoother::Smoother;
pub(crate) use spline::{Spline, catmull_rom};
pub use stepper::{Step, Stepper};
pub(crate) use trail::Trail;
pub(crate) use window::Window;

/// The least whole number that is not under `x`. Unlike [`f64::ceil`], it calls no library.
pub(crate) fn ceiling(x: f64) -> i64 {
    x as i64 + i64::from((x as i64 as f64) < x)
}

/// Converts decibels to an amplitude ratio.
pub fn from_db(db: f64) -> f64 {
    (db * std::f64::consts::LN_10 / 20.0).exp()
}

/// Follows straight lines through `points`, which rise in x, and stays level beyond their ends.
pub fn interpolate(points: &[(f64, f64)], x: f64) -> f64 {
    match points.iter().position(|point| x < point.0) {
        Some(0) => points[0].1,
        Some(next) => {
            let ((x0, y0), (x1, y1)) = (points[next - 1], points[next]);
            y0 + (y1 - y0) * (x - x0) / (x1 - x0)
        }
        None => points[points.len() - 1].1,
    }
}

/// The arithmetic mean, or zero for no samples.
pub fn mean(samples: &[f32]) -> f32 {
    // Four sums need not wait for each other.
    let (fours, rest) = samples.as_chunks::<4>();
    let sums =
        fours.iter().fold([0.0; 4], |sums, four| std::array::from_fn(|at| sums[at] + four[at]));
    sums.iter().chain(rest).sum::<f32>() / samples.len().max(1) as f32
}

/// A step from 0 to 1 along half a cosine, as `x` goes from -0.5 to 0.5.
pub fn smooth_step(x: f64) -> f64 {
    0.5 + 0.5 * (std::f64::consts::PI * x.clamp(-0.5, 0.5)).sin()
}
