//! From a gun's volts to a tube's light.

use fearless_simd::{f32x16, prelude::*};

use crate::dsp::kernels::lanes::{map, prefetch};
use crate::dsp::kernels::portable::ROUNDER;
use crate::dsp::kernels::{Beam, Excitation};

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

/// The cosine of a turn of up to a half either way, in powers of its square, to 0.0015.
const COSINE: [f32; 4] = [0.998_606_7, -19.555_62, 61.138_12, -59.662_62];

/// `N` is the number of lines, or zero for any. With `LEVEL`, nothing changes along the row.
#[inline(always)]
fn excite_with<S: Simd, const N: usize, const LEVEL: bool>(
    simd: S,
    excitation: &Excitation,
    afterglow: &mut [f32],
    light: &mut [f32],
) {
    let Excitation {
        lines,
        stride,
        weights,
        phase,
        depths,
        visible,
        kept,
        direct,
        halo,
        halo_weights,
    } = *excitation;
    let light = light.as_chunks_mut::<16>().0;
    let count = light.len();
    let afterglow = &mut afterglow.as_chunks_mut::<16>().0[..count];
    let (upper, lower) =
        (&halo[0].as_chunks::<16>().0[..count], &halo[1].as_chunks::<16>().0[..count]);
    let mut rows: [&[[f32; 16]]; N] = [&[]; N];
    let mut known = [[0.0; 2]; N];
    for line in 0..N {
        (rows[line], known[line]) = (&lines[line * stride..].as_chunks().0[..count], weights[line]);
    }
    let (zero, lanes) = (f32x16::splat(simd, 0.0), f32x16::from_fn(simd, |lane| lane as f32));
    let mut harmonics = [zero; 2];

    for at in 0..count {
        // The processor does not foresee the next row and the next line, across short pieces.
        prefetch(simd, afterglow.as_flattened(), stride + 16 * at);
        prefetch(simd, lines, weights.len() * stride + 16 * at);
        let i = lanes + (16 * at) as f32;
        if !LEVEL || at == 0 {
            let turns = i.mul_add(phase[1], phase[0]);
            let turn = turns - turns.round_ties_even();
            let square = turn * turn;
            let cos = square
                .mul_add(COSINE[3], COSINE[2])
                .mul_add(square, COSINE[1])
                .mul_add(square, COSINE[0]);
            harmonics = [
                cos * (2.0 * visible[0]),
                (cos * cos).mul_add(4.0 * visible[1], -2.0 * visible[1]),
            ];
        }
        let mut smooth = zero;
        for (row, [first, growth]) in rows.iter().zip(known) {
            let weight = if LEVEL { zero + first } else { i.mul_add(growth, first) };
            smooth = f32x16::load_array_ref(simd, &row[at]).mul_add(weight, smooth);
        }
        for (line, &[first, growth]) in weights.iter().enumerate().filter(|_| N == 0) {
            smooth = f32x16::from_slice(simd, &lines[line * stride + 16 * at..][..16])
                .mul_add(i.mul_add(growth, first), smooth);
        }
        let (smooth, [steep, gentle]) = (smooth.max(0.0), Excitation::GROWTH);
        let width = (smooth * steep[1]).min(smooth.mul_add(gentle[1], gentle[0])).min(1.0);
        let depth = width.mul_add(depths[1] - depths[0], depths[0]);
        let profile =
            (depth * depth * depth).mul_add(harmonics[1], harmonics[0]).mul_add(depth, 1.0);
        let lit = (smooth * profile).max(Excitation::DARK);
        let glow = (f32x16::load_array_ref(simd, &afterglow[at]) - lit).mul_add(kept, lit);
        glow.store_array(&mut afterglow[at]);
        let scattered = f32x16::load_array_ref(simd, &upper[at])
            .mul_add(halo_weights[0], f32x16::load_array_ref(simd, &lower[at]) * halo_weights[1]);
        glow.mul_add(direct, scattered).min(1.0).store_array(&mut light[at]);
    }
}

#[inline(always)]
pub fn excite<S: Simd>(simd: S, excitation: &Excitation, afterglow: &mut [f32], light: &mut [f32]) {
    let level =
        excitation.phase[1] == 0.0 && excitation.weights.iter().all(|weight| weight[1] == 0.0);
    match (excitation.weights.len(), level) {
        (1, true) => excite_with::<S, 1, true>(simd, excitation, afterglow, light),
        (2, true) => excite_with::<S, 2, true>(simd, excitation, afterglow, light),
        (3, true) => excite_with::<S, 3, true>(simd, excitation, afterglow, light),
        (2, false) => excite_with::<S, 2, false>(simd, excitation, afterglow, light),
        (3, false) => excite_with::<S, 3, false>(simd, excitation, afterglow, light),
        (4, false) => excite_with::<S, 4, false>(simd, excitation, afterglow, light),
        _ => excite_with::<S, 0, false>(simd, excitation, afterglow, light),
    }
}
