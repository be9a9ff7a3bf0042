//! The figures of a System M television channel, from ITU-R BT.470.

/// From the vision carrier to the sound carrier.
pub const INTERCARRIER_HZ: f64 = 4.5e6;
/// The sound carrier's deviation at full scale.
pub const DEVIATION_HZ: f64 = 25e3;
/// The time constant of the sound's pre-emphasis.
pub const EMPHASIS_S: f64 = 75e-6;
/// The vision carrier at blanking, where sync tips are one.
pub const BLANKING_SIZE: f64 = 0.75;
/// What a volt of video takes off it.
pub const DEPTH: f64 = 0.875;
/// The width of the video band.
pub const VIDEO_HZ: f64 = 4.2e6;

/// The gain from noise in the video band to white noise in each plane of a stream.
pub(crate) fn noise_spread(rate: f64) -> f64 {
    (rate / 2.0 / VIDEO_HZ).sqrt()
}
