//! The inner loops. Each exists twice: as plain code that defines it, and as vector code that
//! tests hold to the plain code. Those in `portable` and `radio` are plain loops that the
//! compiler vectorises.

mod lanes;
mod portable;
mod radio;
mod scalar;
#[cfg(test)]
mod tests;
mod vector;

use std::sync::LazyLock;

use fearless_simd::{Level, dispatch};
use num_complex::{Complex32, Complex64};

pub use self::portable::Beam;
pub use self::radio::Oscillator;
use super::Resampler;

/// The filter kernels produce whole multiples of this many samples.
pub const BLOCK: usize = 64;

/// The least size of a sample. Products of smaller ones could be denormal, which is slow.
pub const TINY: f32 = 1e-15;

/// Three outputs, each a weighted sum of three inputs and a constant.
pub type Matrix = [[f32; 4]; 3];

/// Consecutive rows of a plane, to be summed.
#[derive(Clone, Copy, Debug)]
pub struct Rows<'a, T> {
    /// The plane, from the first of the rows on.
    pub data: &'a [T],
    /// From one row to the next.
    pub stride: usize,
    /// The weight of each row.
    pub weights: &'a [f32],
}

/// A band filter, and the oscillator that brings its band down to zero.
#[derive(Clone, Copy, Debug)]
pub struct Mixer<'a> {
    /// The filter.
    pub taps: &'a [Complex32],
    /// The oscillator at the first output.
    pub start: Complex64,
    /// Its turn in each sample.
    pub step: Complex64,
}

/// A curve of three straight segments between two limits:
/// `offset + gain·x + Σ knee_gains·min(x, knees)`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transfer {
    /// The constant term.
    pub offset: f32,
    /// The slope above both knees.
    pub gain: f32,
    /// The inputs at which the slope changes.
    pub knees: [f32; 2],
    /// The slope that each knee adds below itself.
    pub knee_gains: [f32; 2],
    /// The lowest and the highest output.
    pub limits: [f32; 2],
}

impl Transfer {
    /// The curve, which must never fall, behind a positive `gain`, an `offset` and a `ceiling`.
    pub fn behind(&self, gain: f32, offset: f32, ceiling: f32) -> Self {
        Self {
            offset: self.offset + offset * (self.gain + self.knee_gains[0] + self.knee_gains[1]),
            gain: gain * self.gain,
            knees: self.knees.map(|knee| (knee - offset) / gain),
            knee_gains: self.knee_gains.map(|knee_gain| gain * knee_gain),
            limits: [self.limits[0], self.at(ceiling)],
        }
    }

    /// The output for one input.
    pub fn at(&self, x: f32) -> f32 {
        let bends =
            self.knee_gains[0] * x.min(self.knees[0]) + self.knee_gains[1] * x.min(self.knees[1]);
        (self.offset + self.gain * x + bends).max(self.limits[0]).min(self.limits[1])
    }
}

/// How one row of light becomes pixels.
#[derive(Clone, Copy, Debug)]
pub struct Shading<'a> {
    /// For each colour, the mask along a panel's even rows and along its odd rows.
    pub masks: [[&'a [f32]; 2]; 3],
    /// How much of each of those two masks falls on this row of pixels.
    pub mask_weights: [f32; 2],
    /// The greatest value of the mask above one, its mean.
    pub mask_excess: f32,
    /// The light of a fully open dot, before the mask.
    pub exposure: f32,
    /// The linear colour of each dot, as columns, in the order of the output's channels.
    pub colours: [[f32; 3]; 3],
    /// The bit position of each channel in a pixel. All other bits are set.
    pub shifts: [u32; 3],
}

/// How one colour's scan lines light part of a row of pixels.
#[derive(Clone, Copy, Debug)]
pub struct Excitation<'a> {
    /// The lines' light, from the first of them on.
    pub lines: &'a [f32],
    /// From one line to the next, and from one row of afterglow to the next.
    pub stride: usize,
    /// Each line's weight at the first pixel, and its change with each pixel.
    pub weights: &'a [[f32; 2]],
    /// The first pixel's distance from a line, in lines, and its change with each pixel.
    pub phase: [f32; 2],
    /// Half the depth of the lines' first harmonic, for no light and for full light.
    pub depths: [f32; 2],
    /// How much of the first and of the second harmonic the pixels can show.
    pub visible: [f32; 2],
    /// The share of the afterglow that is left from the last field.
    pub kept: f32,
    /// The gain of the light that is not scattered.
    pub direct: f32,
    /// Two rows of scattered light.
    pub halo: [&'a [f32]; 2],
    /// Their weights.
    pub halo_weights: [f32; 2],
}

impl Excitation<'_> {
    /// The spot's growth with light is the lower of these two lines and one: near a square root.
    const GROWTH: [[f32; 2]; 2] = [[0.0, 3.0], [0.35, 0.65]];
    /// The least light, which keeps a dying glow out of the slow denormal numbers.
    const DARK: f32 = 1e-12;
}

/// A choice of instruction set, and the kernels on it.
#[derive(Clone, Copy, Debug)]
pub struct Kernels {
    level: Option<Level>,
}

impl Kernels {
    /// The plain path.
    pub const SCALAR: Self = Self { level: None };

    /// The best path of this processor, or the one that `RASTERCHIP_SIMD` names.
    pub fn detect() -> Self {
        static CHOSEN: LazyLock<Kernels> = LazyLock::new(|| {
            let wanted = std::env::var("RASTERCHIP_SIMD").unwrap_or_default();
            let available = Kernels::available();
            *available.iter().find(|kernels| kernels.name() == wanted).unwrap_or(&available[0])
        });
        *CHOSEN
    }

    /// Every path that this processor can run, the best first and the plain one last.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        let mut levels = vec![Some(best)];
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        {
            levels.extend(best.as_avx2().map(Level::Avx2).map(Some));
            levels.extend(best.as_sse4_2().map(Level::Sse4_2).map(Some));
        }
        levels.push(None);
        let mut paths: Vec<Self> = levels.into_iter().map(|level| Self { level }).collect();
        paths.dedup_by_key(|kernels| kernels.name());
        paths
    }

    /// The name of the instruction set, as `RASTERCHIP_SIMD` takes it.
    pub fn name(self) -> &'static str {
        match self.level {
            None => "scalar",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Some(Level::Avx512(_)) => "avx512",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Some(Level::Avx2(_)) => "avx2",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Some(Level::Sse4_2(_)) => "sse4.2",
            #[cfg(target_arch = "aarch64")]
            Some(Level::Neon(_)) => "neon",
            Some(_) => "baseline",
        }
    }
}

macro_rules! kernels {
    ($plain:ident, $fast:ident $with_simd:tt: $($(#[$doc:meta])* fn $name:ident($($arg:ident: $type:ty),*) $(-> $result:ty)?;)*) => {
        impl Kernels {$(
            $(#[$doc])*
            pub fn $name(self, $($arg: $type),*) $(-> $result)? {
                match self.level {
                    Some(level) => dispatch!(level, simd => kernels!(@call $with_simd $fast::$name, simd $(, $arg)*)),
                    None => $plain::$name($($arg),*),
                }
            }
        )*}
    };
    (@call (simd) $kernel:path, $simd:ident $(, $arg:ident)*) => { $kernel($simd $(, $arg)*) };
    (@call () $kernel:path, $simd:ident $(, $arg:ident)*) => {{ let _ = $simd; $kernel($($arg),*) }};
}

kernels! {
    scalar, vector (simd):

    /// Copies samples, holding them within `±bound`. NaN becomes zero, and so does all under [`TINY`].
    fn limit(input: &[f32], bound: f32, output: &mut [f32]);

    /// Sets every sample to `value`.
    fn fill(value: f32, output: &mut [f32]);

    /// The least sample.
    fn minimum(input: &[f32]) -> f32;

    /// The first sample that is under `level` if `under` is set, or else not under it.
    fn find(input: &[f32], level: f32, under: bool) -> Option<usize>;

    /// Applies a symmetric filter. `output` is whole [`BLOCK`]s, and `input` is longer by the
    /// filter's reach on each side.
    fn filter(input: &[f32], taps: &[f32], output: &mut [f32]);

    /// Does `filter`, adds an offset, and holds the result between two limits.
    fn filter_within(input: &[f32], taps: &[f32], offset: f32, limits: [f32; 2], output: &mut [f32]);

    /// Applies a band filter and multiplies by an oscillator. Gives the real and imaginary
    /// parts, in lengths as for `filter`.
    fn demodulate(input: &[f32], mixer: Mixer, output: [&mut [f32]; 2]);

    /// Does `filter` and `demodulate` in one pass, which halves the loads that bound them both.
    /// `taps` reach at least as far as the mixer's.
    fn separate(input: &[f32], taps: &[f32], mixer: Mixer, output: [&mut [f32]; 3]);

    /// Mixes three planes into `y`, `a` and `b`, and gives `y + a·carrier[0] + b·carrier[1]`.
    fn modulate(input: [&[f32]; 3], matrix: &Matrix, carrier: [&[f32]; 2], output: &mut [f32]);

    /// Mixes three planes in place.
    fn matrix(matrix: &Matrix, planes: [&mut [f32]; 3]);

    /// Mixes three planes into three others.
    fn matrix_into(input: [&[f32]; 3], matrix: &Matrix, output: [&mut [f32]; 3]);

    /// Passes each sample through a curve.
    fn transfer(input: &[f32], curve: &Transfer, output: &mut [f32]);

    /// Adds a weighted row to `output`.
    fn accumulate(input: &[f32], weight: f32, output: &mut [f32]);

    /// Sums weighted rows.
    fn blend(rows: Rows<f32>, output: &mut [f32]);

    /// Sums weighted rows of bytes.
    fn blend_bytes(rows: Rows<u8>, output: &mut [f32]);

    /// Sums weighted rows of four-byte pixels, and mixes the channels at the byte `offsets`.
    fn blend_pixels(rows: Rows<u8>, offsets: [usize; 3], matrix: &Matrix, output: [&mut [f32]; 3]);

    /// Separates the even samples from the odd ones.
    fn deinterleave(input: &[f32], output: [&mut [f32]; 2]);

    /// Resamples a row.
    fn resample(input: &[f32], resampler: &Resampler, output: &mut [f32]);

    /// Resamples two rows alike, which is quicker than one after the other.
    fn resample_pair(input: [&[f32]; 2], resampler: &Resampler, output: [&mut [f32]; 2]);

    /// The same for three.
    fn resample_three(input: [&[f32]; 3], resampler: &Resampler, output: [&mut [f32]; 3]);

    /// Samples three planes in turn, with cubic interpolation: output `3k + c` is plane `c` at
    /// `starts[c] + k·step`. `output` is a multiple of 16 long.
    fn sample_triads(input: [&[f32]; 3], starts: [f32; 3], step: f32, output: &mut [f32]);

    /// Samples a row with cubic interpolation: output `i` is the input at `Σ cubic[k]·iᵏ`, or at
    /// the nearest place that has two samples on each side. `output` is a multiple of 16 long.
    fn sample_curve(input: &[f32], cubic: [f32; 4], output: &mut [f32]);

    /// Rounds `gain·x + offset` to little-endian 16-bit codes.
    fn quantize(input: &[f32], gain: f32, offset: f32, output: &mut [u8]);

    /// Applies any filter. `output` is at least a [`BLOCK`], and `input` is longer by all taps
    /// but one. The first tap weighs the earliest sample.
    fn convolve(input: &[f32], taps: &[f32], output: &mut [f32]);

    /// Rounds four planes times `gain` to little-endian 16-bit codes, in groups of four.
    fn pack_quads(input: [&[f32]; 4], gain: f32, last_offset: f32, output: &mut [u8]);

    /// The reverse, times `gain`.
    fn unpack_quads(input: &[u8], gain: f32, output: [&mut [f32]; 4]);

    /// Turns a gun's volts into its current, in place.
    fn emit_beam(beam: Beam, volts: &mut [f32]);

    /// Moves `state` towards `target` by one of two fractions: for falling, and for rising.
    fn relax(target: &[f32], fractions: [f32; 2], state: &mut [f32]);

    /// Sums scan lines, gives the sum their profile, and lets it into the `afterglow` of earlier
    /// fields. `light` is that and the halo, up to one. Both are a multiple of 16 long.
    fn excite(excitation: &Excitation, afterglow: &mut [f32], light: &mut [f32]);

    /// Masks and mixes three planes of linear light, and packs them as four-byte sRGB pixels.
    ///
    /// The mask loses depth wherever its peaks would clip, so the mean light is always kept.
    fn shade(light: [&[f32]; 3], shading: &Shading, output: &mut [u8]);
}

kernels! {
    portable, portable ():

    /// Steepens edges without overshoot. Each sample moves away from the mean of its neighbours
    /// `delay` off, by `gain` and within `limits`, but never beyond them. `input` is longer than
    /// `output` by more than `delay` on each side.
    fn steepen(input: &[f32], delay: f32, gain: f32, limits: [f32; 2], output: &mut [f32]);

    /// Adds `detail` to `output`, times `gain` and as much of `gate` as lies above `level`.
    fn add_gated(detail: &[f32], gate: &[f32], level: f32, gain: f32, output: &mut [f32]);

    /// Scales red and blue by `gains` where green or blue passes `share` of red. The switch takes
    /// `softness` to turn on.
    fn tint(share: f32, softness: f32, gains: [f32; 2], rgb: [&mut [f32]; 3]);

    /// The sum of the samples.
    fn sum(input: &[f32]) -> f32;

    /// The sum of every four samples.
    fn sum_fours(input: &[f32], output: &mut [f32]);

    /// The sum of the squares of what lies above `floor`, and the most that does.
    fn energy(input: &[f32], floor: f32) -> [f32; 2];

    /// Moves `current` along by `shift` samples, and splits it into the parts that a narrow and
    /// a wide spot draw. The inputs are longer than the outputs by a sample on each side.
    /// No light is lost or made, so a sample can dip under zero until the spot blurs it.
    fn spread_beam(current: &[f32], shift: &[f32], output: [&mut [f32]; 2]);
}

kernels! {
    radio, radio ():

    /// Multiplies whole [`BLOCK`]s of a complex signal by an oscillator and a gain, in place.
    /// Gives the sums of the results.
    fn turn(oscillator: Oscillator, gain: f32, planes: [&mut [f32]; 2]) -> [f32; 2];

    /// Adds a real `level`, and an oscillator of a `size`, to whole [`BLOCK`]s of a complex signal.
    fn add_carriers(level: f32, oscillator: Oscillator, size: f32, planes: [&mut [f32]; 2]);

    /// Adds white noise that is nearly Gaussian. Each sample's depends on `key` and its number.
    fn add_noise(key: u32, first: u32, rms: f32, output: &mut [f32]);

    /// The sum of the products of two rows, which are a multiple of 16 long.
    fn dot(a: &[f32], b: &[f32]) -> f32;

    /// The greatest mean power of a complex signal in any `cell`, which is a multiple of 16.
    fn peak_power(planes: [&[f32]; 2], cell: usize) -> f32;

    /// Replaces every sample that is under `level`.
    fn replace_under(level: f32, replacement: f32, samples: &mut [f32]);
}
