//! From a gun's volts to a tube's light.

use fearless_simd::{
    f32x8, f32x16, i16x16, i32x8, i32x16, prelude::*, u8x32, u8x64, u16x16, u32x16,
};

use super::runs;
use crate::dsp::kernels::lanes::{load, prefetch, store, unrolled};
use crate::dsp::kernels::light::{
    self, Arithmetic as _, Curved, DotMask, FaceRow, Fixed, Glowing, Light, Rgb, Ripple, SpotTable,
    Spots,
};
use crate::dsp::kernels::{BLOCK, Rows};

/// The samples of both spots in a vector.
const SPOTS: usize = 8;

#[inline(always)]
fn load_spots<S: Simd>(simd: S, spots: &[Spots], at: usize) -> i16x16<S> {
    i16x16::from_slice(simd, spots[at..at + SPOTS].as_flattened())
}

/// The nearest light that a run can hold.
#[inline(always)]
fn rounded<S: Simd>(light: f32x16<S>) -> i16x16<S> {
    let (low, high) =
        i32x16::truncate_from((light + 0.5).max(0.0).min(f32::from(i16::MAX))).split();
    low.saturating_narrow(high)
}

#[inline(always)]
pub fn emit_spots<S: Simd>(
    simd: S,
    codes: &[u8],
    cutoffs: [u16; 3],
    table: &SpotTable,
    [red, green, blue]: [&mut [Spots]; 3],
) {
    const BATCH: usize = 64;
    /// At the usual rate, the next row's part begins this many bytes after the end of these codes.
    const BLANKING: usize = 1088;
    let next_row = codes.len() + BLANKING;
    let origins = u16x16::from_fn(simd, |lane| SpotTable::origin(cutoffs[(lane % 4).min(2)]));
    let mut indices = [[0; 16]; BATCH / 4];
    for (batch, codes) in codes.chunks(8 * BATCH).enumerate() {
        for (at, indices) in indices[..codes.len().div_ceil(32)].iter_mut().enumerate() {
            prefetch(simd, codes, next_row + 32 * at);
            let codes: u16x16<S> = load::<S, u8x32<S>>(simd, codes, 32 * at).bitcast();
            (codes.saturating_sub(origins) >> light::INDEX_SHIFT).store_array(indices);
        }
        let (start, samples) =
            (batch * BATCH, &indices.as_flattened().as_chunks::<4>().0[..codes.len() / 8]);
        let outputs = red[start..].iter_mut().zip(&mut green[start..]).zip(&mut blue[start..]);
        for (((red, green), blue), sample) in outputs.zip(samples) {
            (*red, *green, *blue) = (table.at(sample[0]), table.at(sample[1]), table.at(sample[2]));
        }
    }
}

#[inline(always)]
pub fn weigh_shifts<S: Simd>(
    simd: S,
    codes: &[u8],
    bias: f32,
    gain: f32,
    output: [&mut [Spots]; 3],
) {
    for at in runs(codes.len() / 8, SPOTS) {
        let (early, late) = load::<S, u8x64<S>>(simd, codes, 8 * at).bitcast::<u32x16<S>>().split();
        let code = f32x8::float_from((early.unzip_high(late) >> 16).bitcast::<i32x8<S>>());
        let shift = ((code - bias) * gain).max(-1.0).min(1.0);
        let (half, half_square) = (
            i32x8::truncate_from(shift * 16_383.0),
            i32x8::truncate_from(shift * shift * 16_383.0),
        );
        let shares = [
            -(half_square + half_square) + i32::from(i16::MAX),
            half_square + half,
            half_square - half,
        ];
        unrolled!(row < 3, {
            let both: i16x16<S> = (shares[row] << 16 | shares[row] & 0xffff).bitcast();
            store(both, output[row].as_flattened_mut(), 2 * at);
        });
    }
}

#[inline(always)]
pub fn shift_spots<S: Simd>(
    simd: S,
    input: &[Spots],
    [stay, on, back]: [&[Spots]; 3],
    output: &mut [Spots],
) {
    for (index, output) in output.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
        let [input, stay, on, back] =
            [input, stay, on, back].map(|row| &row[index * BLOCK..][..BLOCK + 2]);
        unrolled!(part < BLOCK / SPOTS, {
            let at = part * SPOTS;
            let stayed = load_spots(simd, input, at + 1).scale(load_spots(simd, stay, at + 1));
            let sum =
                stayed.saturating_add(load_spots(simd, input, at).scale(load_spots(simd, on, at)));
            let sum = sum.saturating_add(load_spots(simd, input, at + 2).scale(load_spots(
                simd,
                back,
                at + 2,
            )));
            sum.store_slice(output[at..at + SPOTS].as_flattened_mut());
        });
    }
}

#[inline(always)]
pub fn blur_spots<S: Simd>(
    simd: S,
    input: &[Spots],
    taps: &[Spots],
    gain: f32,
    output: &mut [i16],
) {
    let reach = taps.len() - 1;
    let pair = |[narrow, wide]: Spots| i32::from(wide) << 16 | i32::from(narrow as u16);
    for (index, output) in output.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
        let window = &input[index * BLOCK..][..BLOCK + 2 * reach];
        let (centre, tap) = (&window[reach..][..BLOCK], i16x16::splat_pair(simd, pair(taps[0])));
        let mut sums = [i32x8::splat(simd, 0); BLOCK / SPOTS];
        unrolled!(part < BLOCK / SPOTS, {
            sums[part] = load_spots(simd, centre, part * SPOTS).pairwise_dot_product(tap);
        });
        for (&tap, (early, late)) in
            taps[1..].iter().rev().zip(window.windows(BLOCK).zip(window.windows(BLOCK).rev()))
        {
            let tap = i16x16::splat_pair(simd, pair(tap));
            unrolled!(part < BLOCK / SPOTS, {
                let both = load_spots(simd, early, part * SPOTS).saturating_add(load_spots(
                    simd,
                    late,
                    part * SPOTS,
                ));
                sums[part] += both.pairwise_dot_product(tap);
            });
        }
        unrolled!(run < BLOCK / Light::LEN, {
            let sums = f32x16::float_from(sums[2 * run].combine(sums[2 * run + 1]));
            rounded(sums * (gain * light::BLURRED_UNIT))
                .store_slice(&mut output[run * Light::LEN..][..Light::LEN]);
        });
    }
}

#[inline(always)]
pub fn to_light<S: Simd>(simd: S, input: &[f32], gain: f32, output: &mut [Light]) {
    for (out, samples) in output.iter_mut().zip(input.as_chunks().0) {
        rounded(f32x16::load_array_ref(simd, samples) * (gain * f32::from(Light::FULL)))
            .store_array(&mut out.0);
    }
}

#[inline(always)]
pub fn blend_light<S: Simd>(simd: S, rows: Rows<Light>, output: &mut [Light]) {
    light::blend::<i16x16<S>>(simd, rows, output);
}

#[inline(always)]
pub fn follow_light<S: Simd>(simd: S, target: &[Light], fractions: [f32; 2], state: &mut [Light]) {
    light::follow::<i16x16<S>>(simd, target, fractions, state);
}

#[inline(always)]
pub fn glow<S: Simd>(simd: S, row: &FaceRow, work: &mut Glowing, afterglow: &mut [Rgb]) {
    light::glow::<i16x16<S>>(simd, row, work, afterglow);
}

#[inline(always)]
pub fn gather<S: Simd>(
    simd: S,
    glows: [&[Rgb]; 2],
    halo: [&[Light]; 2],
    weights: [f32; 2],
    output: &mut [Light],
) {
    light::gather::<i16x16<S>>(simd, glows, halo, weights, output);
}

#[inline(always)]
pub fn paint<S: Simd>(
    simd: S,
    light: &mut [Light],
    ripple: Ripple,
    mask: &DotMask,
    offsets: [usize; 3],
    output: &mut [u8],
) {
    light::paint::<i16x16<S>>(simd, light, ripple, mask, offsets, output);
}

#[inline(always)]
pub fn write_ripple<S: Simd>(simd: S, ripple: Ripple, output: &mut [Rgb]) {
    light::write_ripple::<i16x16<S>>(simd, ripple, output);
}

#[inline(always)]
pub fn swing<S: Simd>(simd: S, mask: &Curved, turns: [f64; 3], output: &mut [Light]) {
    light::swing::<i16x16<S>>(simd, mask, turns, output);
}

#[inline(always)]
pub fn split_quads<S: Simd>(
    simd: S,
    codes: &[u8],
    floors: [u16; 3],
    most: i16,
    output: [&mut [i16]; 3],
) {
    let (len, next_row) = (codes.len() / 8, codes.len());
    for at in runs(len, Light::LEN) {
        let mut quarters = [u16x16::splat(simd, 0); 4];
        unrolled!(part < 4, {
            prefetch(simd, codes, next_row + 8 * at + 32 * part);
            quarters[part] = load::<S, u8x32<S>>(simd, codes, 8 * at + 32 * part).bitcast();
        });
        let (early, late) =
            (quarters[0].deinterleave(quarters[1]), quarters[2].deinterleave(quarters[3]));
        let (red, blue) = early.0.deinterleave(late.0);
        let planes = [red, early.1.unzip_low(late.1), blue];
        unrolled!(colour < 3, {
            let above = planes[colour].saturating_sub(u16x16::splat(simd, floors[colour]));
            let levels: i16x16<S> = above.min(most.cast_unsigned()).bitcast();
            store(levels, &mut output[colour][..len], at);
        });
    }
}

#[inline(always)]
pub fn grab<S: Simd>(
    simd: S,
    levels: &[Rgb],
    parts: &[light::Median],
    gain: f32,
    offsets: [usize; 3],
    output: &mut [u8],
) {
    light::grab::<i16x16<S>>(simd, levels, parts, gain, offsets, output);
}
