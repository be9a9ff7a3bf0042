//! The inner loops. Each exists twice: as plain code that defines it, and as vector code that
//! tests hold to the plain code. Those in `portable`, `radio` and `carrier` are plain loops that
//! the compiler vectorises, and those in `light` are written once, over lanes of either kind.

mod arguments;
mod carrier;
mod lanes;
mod light;
mod portable;
mod radio;
mod released;
mod scalar;
#[cfg(test)]
mod tests;
mod vector;

use std::sync::LazyLock;

use fearless_simd::Level;
use num_complex::Complex32;

pub use self::arguments::*;

pub use self::light::{
    Curved, DotMask, FaceRow, Glowing, Knot, Light, Median, Rgb, Ripple, SpotTable, Spots,
    Straight, Strips,
};
pub use self::radio::Oscillator;
pub use self::released::{Beam, Excitation, Shading};
use super::{LightResampler, Resampler};

/// The filter kernels produce whole multiples of this many samples.
pub const BLOCK: usize = 64;

/// A recursive kernel works on this many parts of a row at once, one in each lane of a vector.
pub const SEGMENTS: usize = 8;

/// How far back the pole of `shelve` reaches.
pub const DECAY_STRIDE: usize = 8;

/// The least size of a sample. Products of smaller ones could be denormal, which is slow.
pub const TINY: f32 = 1e-15;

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

    /// Asks for an element that will be read soon. It need not lie within `slice`.
    #[inline]
    pub(crate) fn prefetch<T>(self, slice: &[T], at: usize) {
        self.level.inspect(|&level| lanes::prefetch_on(level, slice, at));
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

/// Declares kernels. Each instruction set's copy is a function of its own, which a profiler
/// shows as `Kernels::NAME::SET`.
macro_rules! kernels {
    ($plain:ident, $fast:ident $with_simd:tt: $($(#[$doc:meta])* $vis:vis fn $name:ident($($arg:ident: $type:ty),*) $(-> $result:ty)?;)*) => {
        impl Kernels {$(
            $(#[$doc])*
            $vis fn $name(self, $($arg: $type),*) $(-> $result)? {
                macro_rules! on {
                    ($set:ident: $token:ident = $simd:ident) => {{
                        fearless_simd::kernel!(
                            fn $set(simd: $token $(, $arg: $type)*) $(-> $result)? {
                                kernels!(@call $with_simd $fast::$name, simd $(, $arg)*)
                            }
                        );
                        $set($simd $(, $arg)*)
                    }};
                }
                match self.level {
                    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
                    Some(Level::Avx512(simd)) => on!(avx512: Avx512 = simd),
                    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
                    Some(Level::Avx2(simd)) => on!(avx2: Avx2 = simd),
                    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
                    Some(Level::Sse4_2(simd)) => on!(sse4_2: Sse4_2 = simd),
                    #[cfg(target_arch = "aarch64")]
                    Some(Level::Neon(simd)) => on!(neon: Neon = simd),
                    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
                    Some(Level::WasmSimd128(simd)) => on!(simd128: WasmSimd128 = simd),
                    _ => $plain::$name($($arg),*),
                }
            }
        )*}
    };
    (@call (simd) $kernel:path, $simd:ident $(, $arg:ident)*) => { $kernel($simd $(, $arg)*) };
    (@call () $kernel:path, $simd:ident $(, $arg:ident)*) => {{ let _ = $simd; $kernel($($arg),*) }};
}

kernels! {
    scalar, vector (simd):

    /// Copies samples, holding them within `±bound`. NaN becomes zero, and so does all under `TINY`.
    pub fn limit(input: &[f32], bound: f32, output: &mut [f32]);

    /// Sets every sample to `value`.
    pub fn fill(value: f32, output: &mut [f32]);

    /// The least sample.
    pub fn minimum(input: &[f32]) -> f32;

    /// The sum of the squares of what lies above `floor`, and the most that does.
    pub fn energy(input: &[f32], floor: f32) -> [f32; 2];

    /// The first sample that is under `level` if `under` is set, or else not under it.
    pub fn find(input: &[f32], level: f32, under: bool) -> Option<usize>;

    /// Applies a symmetric filter. `output` is whole [`BLOCK`]s, and `input` is longer by the
    /// filter's reach on each side.
    pub fn filter(input: &[f32], taps: &[f32], output: &mut [f32]);

    /// Does `convolve`, adds an offset, and holds the result between two limits. `output` is whole
    /// [`BLOCK`]s, and `input` may be longer than it needs.
    pub(crate) fn convolve_within(input: &[f32], taps: &[f32], offset: f32, limits: [f32; 2], output: &mut [f32]);

    /// Does `convolve` for whole [`BLOCK`]s. To each result it adds `offset`, and `pole` times the result of
/// [`DECAY_STRIDE`] samples ago.
pub(crate) fn shelve(input: &[f32], taps: &[f32], offset: f32, pole: f32, before: [f32; DECAY_STRIDE], output: &mut [f32]);

/// Makes whole [`BLOCK`]s of a complex carrier of a `size`, which turns on from `phase` by each of `steps`. Those
/// are held within `limits`, of up to half a turn. It gives each sample's phase too, of which 2³² make a turn.
pub(crate) fn deviate(steps: &[f32], limits: [f32; 2], size: f32, phase: u32, phases: &mut [u32], output: [&mut [f32]; 2]);

/// The turns from each sample of a complex signal to the next, to 0.00002.
    pub(crate) fn discriminate(input: [&[f32]; 2], output: &mut [f32]);

/// Applies a causal filter from rest, and adds an offset. `output` is whole [`BLOCK`]s, and
    /// goes with the end of `input`. The rest of that is a multiple of four, in which the filter
    /// settles. `scratch` holds [`SEGMENTS`] times as many samples as that rest, and the output's.
    pub(crate) fn recur(input: &[f32], filter: Recursion, offset: f32, scratch: &mut [f32], output: &mut [f32]);

    /// Gives `recur` with `luma`, if there is one, and the two parts of a demodulated carrier. It
    /// needs twice the scratch.
    pub(crate) fn decode(input: &[f32], luma: Option<Recursion>, chroma: &Demodulation, scratch: &mut [f32], output: [&mut [f32]; 3]);

    /// Applies a band filter and multiplies by an oscillator. Gives the real and imaginary
    /// parts, in lengths as for `filter`.
    pub fn demodulate(input: &[f32], mixer: Mixer, output: [&mut [f32]; 2]);

    /// Applies a band filter to a real signal, or to a complex one if it has an imaginary
    /// part. `output` is whole [`BLOCK`]s, and `input` is longer by the filter's reach on each side,
    /// which is even. `scratch` holds [`SEGMENTS`] times those two reaches, and three outputs.
    pub(crate) fn pass_band(input: (&[f32], Option<&[f32]>), taps: &[Complex32], scratch: &mut [f32], output: [&mut [f32]; 2]);

    /// Mixes three planes into `y`, `a` and `b`, and gives `y + a·carrier[0] + b·carrier[1]`.
    pub(crate) fn modulate_light(input: [&[i16]; 3], matrix: &Matrix, carrier: [&[f32]; 2], output: &mut [f32]);

    /// Mixes three planes of whole numbers into three of samples.
    pub(crate) fn mix_light(input: [&[i16]; 3], matrix: &Matrix, output: [&mut [f32]; 3]);

    /// Mixes three planes in place.
    pub fn matrix(matrix: &Matrix, planes: [&mut [f32]; 3]);

    /// Mixes three planes into three others.
    pub fn matrix_into(input: [&[f32]; 3], matrix: &Matrix, output: [&mut [f32]; 3]);

    /// Passes each sample through a curve.
    pub fn transfer(input: &[f32], curve: &Transfer, output: &mut [f32]);

    /// Adds a weighted row to `output`.
    pub fn accumulate(input: &[f32], weight: f32, output: &mut [f32]);

    /// Sums weighted rows.
    pub fn blend(rows: Rows<f32>, output: &mut [f32]);

    /// Sums weighted rows of bytes.
    pub fn blend_bytes(rows: Rows<u8>, output: &mut [f32]);

    /// Averages rows of four-byte pixels, whose red, green and blue are at the byte `offsets`.
    /// Gives Y, B-Y and R-Y in units of [`Light::CODE`], with the weights of `luma`.
    pub(crate) fn scan_pixels(rows: Rows<u8>, offsets: [usize; 3], luma: [f32; 3], output: [&mut [i16]; 3]);

    /// Separates the even samples from the odd ones.
    pub fn deinterleave(input: &[f32], output: [&mut [f32]; 2]);

    /// Resamples a row.
    pub fn resample(input: &[f32], resampler: &Resampler, output: &mut [f32]);

    /// Resamples a row of light, which is longer than its inputs by [`LightResampler::MARGIN`].
    pub(crate) fn resample_light(input: &[i16], resampler: &LightResampler, output: &mut [Light]);

    /// Samples three planes in turn, with cubic interpolation: output `3k + c` is plane `c` at
    /// `starts[c] + k·step`. `output` is a multiple of 16 long.
    pub fn sample_triads(input: [&[f32]; 3], starts: [f32; 3], step: f32, output: &mut [f32]);

    /// Samples a row with cubic interpolation: output `i` is the input at `Σ cubic[k]·iᵏ`, or at
    /// the nearest place that has two samples on each side. `output` is a multiple of 16 long.
    pub fn sample_curve(input: &[f32], cubic: [f32; 4], output: &mut [f32]);

    /// Does `sample_curve` for one colour of light, which is never under zero, but for the row's [margin](Light::SAMPLING_MARGIN).
    pub(crate) fn sample_light(input: &[i16], cubic: [f32; 4], colour: usize, output: &mut [Rgb]);

    /// Does `sum_fours` for light.
    pub(crate) fn bin_light(input: &[Light], output: &mut [f32]);

    /// Rounds `gain·x + offset` to little-endian 16-bit codes, from the first of `codes` to the second.
    pub(crate) fn quantize_within(input: &[f32], gain: f32, offset: f32, codes: [u16; 2], output: &mut [u8]);

    /// Applies any filter. `output` is at least a [`BLOCK`], and `input` is longer by all taps
    /// but one. The first tap weighs the earliest sample.
    pub fn convolve(input: &[f32], taps: &[f32], output: &mut [f32]);

    /// Rounds four planes times `gain` to little-endian 16-bit codes, in groups of four.
    pub fn pack_quads(input: [&[f32]; 4], gain: f32, last_offset: f32, output: &mut [u8]);

    /// The reverse, times `gain`.
    pub fn unpack_quads(input: &[u8], gain: f32, output: [&mut [f32]; 4]);

    /// The sum of the squares of how far the first three of each four codes lie above their `floors`, to a code.
pub(crate) fn quad_energy(codes: &[u8], floors: [u16; 3]) -> f32;

/// Moves `state` towards `target` by one of two fractions: for falling, and for rising.
    pub(crate) fn follow_light(target: &[Light], fractions: [f32; 2], state: &mut [Light]);

    /// The sum of every four samples.
    pub fn sum_fours(input: &[f32], output: &mut [f32]);

    /// Looks the first three codes of each sample up in a table, by how far each lies above its cut-off.

pub(crate) fn emit_spots(codes: &[u8], cutoffs: [u16; 3], table: &SpotTable, output: [&mut [Spots]; 3]);

    /// Gives the share of each sample's light that stays, and those that move to the next sample and
    /// to the one before. A sample moves by `gain` times its fourth code less `bias`, and by one at most.
    pub(crate) fn weigh_shifts(codes: &[u8], bias: f32, gain: f32, output: [&mut [Spots]; 3]);

    /// Moves light by those shares. The inputs are longer than `output`, which is whole [`BLOCK`]s,
    /// by a sample on each side. No light is lost or made, so a sample can dip under zero.
    pub(crate) fn shift_spots(input: &[Spots], shares: [&[Spots]; 3], output: &mut [Spots]);

    /// Does `filter` for both spots at once, and gives the sum of their light times `gain`.
    pub(crate) fn blur_spots(input: &[Spots], taps: &[Spots], gain: f32, output: &mut [i16]);

    /// Turns samples times `gain` into light, from none to twice [`Light::FULL`]. `input` is whole runs.
    pub(crate) fn to_light(input: &[f32], gain: f32, output: &mut [Light]);

    /// Sums rows of light, whose weights sum to one at most.
    pub(crate) fn blend_light(rows: Rows<Light>, output: &mut [Light]);

    /// Lets a field into the afterglow of a row of a tube's face. It sums the scan lines, and gives
    /// the sum their profile.
    pub(crate) fn glow(row: &FaceRow, work: &mut Glowing, afterglow: &mut [Rgb]);

    /// Gives the mean of two such glows, with two weighted rows of the halo, as three planes.
    pub(crate) fn gather(glows: [&[Rgb]; 2], halo: [&[Light]; 2], weights: [f32; 2], light: &mut [Light]);

    /// Gives how far the first three of each four codes lie above their `floors`, up to `most`.
    pub(crate) fn split_quads(codes: &[u8], floors: [u16; 3], most: i16, output: [&mut [i16]; 3]);

    /// Sums some medians of levels that are not negative, and packs that times a `gain` of under
    /// one as four-byte pixels.
    pub(crate) fn grab(levels: &[Rgb], parts: &[Median], gain: f32, offsets: [usize; 3], output: &mut [u8]);

    /// Masks and mixes three planes of light in place, and packs them as four-byte sRGB pixels.
    ///
    /// The mask loses depth wherever its peaks would clip, so the mean light is always kept.
    pub(crate) fn paint(light: &mut [Light], ripple: Ripple, mask: &DotMask, offsets: [usize; 3], output: &mut [u8]);

    /// Gives each run of a mask's ripple.
    pub(crate) fn write_ripple(ripple: Ripple, output: &mut [Rgb]);

    /// Gives a mask's swing along a row. Its `turns` are a polynomial in the pixel's number.
    pub(crate) fn swing(mask: &Curved, turns: [f64; 3], output: &mut [Light]);
}

kernels! {
    portable, portable ():

    /// Steepens edges without overshoot. Each sample moves away from the mean of its neighbours
    /// `delay` off, by `gain` and within `limits`, but never beyond them. `input` is longer than
    /// `output` by more than `delay` on each side.
    pub fn steepen(input: &[f32], delay: f32, gain: f32, limits: [f32; 2], output: &mut [f32]);

    /// Adds `detail` to `output`, times `gain` and as much of `gate` as lies above `level`.
    pub fn add_gated(detail: &[f32], gate: &[f32], level: f32, gain: f32, output: &mut [f32]);

    /// Scales red and blue by `gains` where green or blue passes `share` of red. The switch takes
    /// `softness` to turn on.
    pub fn tint(share: f32, softness: f32, gains: [f32; 2], rgb: [&mut [f32]; 3]);

    /// Copies groups of four codes, with `blank` for each whose first code is above its own.
pub(crate) fn blank_quads(input: &[[u8; 8]], blank: [u8; 8], output: &mut [[u8; 8]]);

    /// The sum of the samples.
    pub fn sum(input: &[f32]) -> f32;
}

kernels! {
    radio, radio ():

    /// Multiplies whole [`BLOCK`]s of a complex signal by an oscillator and a gain, in place.
    /// Gives the sums of the results.
    pub fn turn(oscillator: Oscillator, gain: f32, planes: [&mut [f32]; 2]) -> [f32; 2];

    /// Adds a real `level`, and an oscillator of a `size`, to whole [`BLOCK`]s of a complex signal.
    pub fn add_carriers(level: f32, oscillator: Oscillator, size: f32, planes: [&mut [f32]; 2]);

    /// Adds white noise that is nearly Gaussian. Each sample's depends on `key` and its number.
    pub fn add_noise(key: u32, first: u32, rms: f32, output: &mut [f32]);

    /// The sum of the products of two rows, which are a multiple of 16 long.
    pub fn dot(a: &[f32], b: &[f32]) -> f32;

    /// The greatest mean power of a complex signal in any `cell`, which is a multiple of 16.
    pub fn peak_power(planes: [&[f32]; 2], cell: usize) -> f32;

    /// Gives a detector's output a differential gain and a differential phase, by its part in
    /// `quadrature`. The levels one and `pivot` stay where they are.
    pub(crate) fn distort(amounts: [f32; 2], pivot: f32, quadrature: &[f32], output: &mut [f32]);

    /// Replaces every sample that is under `level`.
    pub fn replace_under(level: f32, replacement: f32, samples: &mut [f32]);
}

kernels! {
    carrier, carrier ():

    /// Adds `gain` times the fine detail, as far as that is within `±limit`. `input` is longer than
    /// `output` on each side, by half a cycle of that detail.
    pub(crate) fn lift_detail(input: &[f32], gain: f32, limit: f32, output: &mut [f32]);

    /// Takes from each sample what it has over a `smooth` copy, as far as that is within `±limit`.
    pub(crate) fn cancel_detail(smooth: &[f32], limit: f32, samples: &mut [f32]);

    /// Adds a complex signal times a complex gain to another.
pub(crate) fn add_turned(input: [&[f32]; 2], gain: [f32; 2], output: [&mut [f32]; 2]);

/// Multiplies a complex signal by a complex gain in place, and adds `noise` times `size`.
    pub(crate) fn scale_noisy(gain: [f32; 2], noise: [&[f32]; 2], size: f32, planes: [&mut [f32]; 2]);

    /// Adds the real part of the sum of two complex `lines`, times a gain and a complex carrier.
    pub(crate) fn add_combed(lines: [[&[f32]; 2]; 2], gain: [f32; 2], carrier: [&[f32]; 2], output: &mut [f32]);
}
