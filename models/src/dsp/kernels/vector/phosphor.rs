//! From a gun's volts to a tube's light.

use fearless_simd::{f32x16, i16x16, i32x16, prelude::*};

use crate::dsp::kernels::lanes::map;
use crate::dsp::kernels::light::{self, DotMask, FaceRow, Light, Shares};
use crate::dsp::kernels::portable::ROUNDER;
use crate::dsp::kernels::{Beam, Rows};

/// The power goes through base-two logarithms, whose whole parts are a float's exponent. It takes
/// two passes, since one would be a longer chain of steps than the processor can overlap.
#[inline(always)]
pub fn emit_beam<S: Simd>(
    simd: S,
    Beam { cutoff_volts, span_volts, gamma }: Beam,
    volts: &mut [f32],
) {
    let (scale, zero) = (span_volts.recip(), S::f32s::splat(simd, 0.0));
    let [a, b, c, d] = [1.438_638, -0.677_743, 0.321_880, -0.082_775].map(|term| gamma * term);
    map(
        simd,
        [],
        [&mut *volts],
        #[inline(always)]
        |[], [volts]| {
            let drive = volts.mul_add(scale, -cutoff_volts * scale);
            let bits: S::u32s = drive.bitcast();
            let mantissa = (bits & 0x007f_ffff | 0x3f80_0000).bitcast::<S::f32s>() - 1.0;
            let whole = S::f32s::float_from((bits >> 23).bitcast::<S::i32s>() - 127) * gamma;
            let fraction =
                mantissa.mul_add(d, c).mul_add(mantissa * mantissa, mantissa.mul_add(b, a));
            [drive.simd_gt(Beam::LEAST_DRIVE).select(fraction.mul_add(mantissa, whole), zero - 1e3)]
        },
    );
    map(
        simd,
        [],
        [volts],
        #[inline(always)]
        |[], [power]| {
            let rounded = power + ROUNDER;
            let rest = power - (rounded - ROUNDER);
            let rest = rest
                .mul_add(0.055_9, 0.242_2)
                .mul_add(rest * rest, rest.mul_add(std::f32::consts::LN_2, 1.0));
            let current = rest.bitcast::<S::u32s>() + (rounded.bitcast::<S::u32s>() << 23);
            [power.simd_gt(-100.0).select(current.bitcast(), zero)]
        },
    );
}

#[inline(always)]
pub fn to_light<S: Simd>(simd: S, input: &[f32], gain: f32, output: &mut [Light]) {
    for (out, samples) in output.iter_mut().zip(input.as_chunks().0) {
        let scaled = f32x16::load_array_ref(simd, samples) * (gain * f32::from(Light::FULL)) + 0.5;
        let (low, high) = i32x16::truncate_from(scaled.max(0.0).min(f32::from(i16::MAX))).split();
        low.saturating_narrow(high).store_array(&mut out.0);
    }
}

#[inline(always)]
pub fn blend_light<S: Simd>(simd: S, rows: Rows<Light>, output: &mut [Light]) {
    light::blend::<i16x16<S>>(simd, rows, output);
}

#[inline(always)]
pub fn glow<S: Simd>(
    simd: S,
    row: &FaceRow,
    shares: &mut Vec<Shares>,
    afterglow: &mut [Light],
    light: &mut [Light],
) {
    light::glow::<i16x16<S>>(simd, row, shares, afterglow, light);
}

#[inline(always)]
pub fn paint<S: Simd>(
    simd: S,
    light: &mut [Light],
    mask: &DotMask,
    row: usize,
    offsets: [usize; 3],
    output: &mut [u8],
) {
    light::paint::<i16x16<S>>(simd, light, mask, row, offsets, output);
}
