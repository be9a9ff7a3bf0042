//! Kernels that carry a picture's rows in 16 bits: in from pixels, to another width, and out as samples.

use fearless_simd::{
    f32x8, f32x16, i16x8, i16x16, i32x8, i32x16, prelude::*, u8x16, u8x32, u16x16, u32x8,
};

use super::runs;
use crate::dsp::kernels::lanes::{prefetch, unrolled};
use crate::dsp::kernels::light::{Arithmetic, Fixed, Light, Rgb, fraction, whole_weights};
use crate::dsp::kernels::{Matrix, Rows};
use crate::dsp::resample::{LightResampler, Window};

#[inline(always)]
fn dot<S: Simd>(x: [f32x16<S>; 3], row: &[f32; 4]) -> f32x16<S> {
    x[0].mul_add(row[0], x[1].mul_add(row[1], x[2].mul_add(row[2], row[3])))
}

/// It prefetches the rows that a field's next line will want, since half its time is otherwise
/// spent waiting for the picture.
#[inline(always)]
pub fn scan_pixels<S: Simd>(
    simd: S,
    rows: Rows<u8>,
    offsets: [usize; 3],
    luma: [f32; 3],
    [a, b, c]: [&mut [i16]; 3],
) {
    let len = a.len();
    let output = [a, &mut b[..len], &mut c[..len]];
    match *rows.weights {
        _ if len < 16 => super::scalar::scan_pixels(rows, offsets, luma, output),
        [_] => scan_rows::<S, 1>(simd, rows, offsets, luma, output),
        [_, _] => scan_rows::<S, 2>(simd, rows, offsets, luma, output),
        [_, _, _] => scan_rows::<S, 3>(simd, rows, offsets, luma, output),
        _ => scan_rows::<S, 0>(simd, rows, offsets, luma, output),
    }
}

/// `N` is the number of rows, or zero for any.
#[inline(always)]
fn scan_rows<S: Simd, const N: usize>(
    simd: S,
    rows: Rows<u8>,
    offsets: [usize; 3],
    luma: [f32; 3],
    output: [&mut [i16]; 3],
) {
    // For each channel, one takes it from four pixels into the first four lanes, and one into the next.
    let mut picks = [[u8x32::splat(simd, 0); 2]; 3];
    unrolled!(at < 6, {
        const PLACES: [[i16; 8]; 2] =
            [[0, 4, 8, 12, 128, 128, 128, 128], [128, 128, 128, 128, 0, 4, 8, 12]];
        let places = i16x8::load_array(simd, PLACES[at % 2]) + (i16::MIN | offsets[at / 2] as i16);
        picks[at / 2][at % 2] = places.combine(places).bitcast();
    });
    let mut weights = whole_weights(rows.weights);
    let known: [i16; N] = std::array::from_fn(|_| weights.next().unwrap_or(0));
    let lines: [&[u8]; N] =
        std::array::from_fn(|row| &rows.data[row * rows.stride..][..4 * output[0].len()]);
    let (zero, ahead) = (i16x16::from_fn(simd, |_| 0), rows.weights.len().max(2) * rows.stride);
    let [of_red, of_blue] = [zero + fraction(luma[0]), zero + fraction(luma[2])];
    for at in runs(output[0].len(), 16) {
        let mut sums = [zero; 3];
        macro_rules! add {
            ($line:expr, $weight:expr) => {{
                prefetch(simd, $line, ahead + 4 * at);
                let quarters = $line[4 * at..][..64].as_chunks::<16>().0;
                let early = u8x16::load_array_ref(simd, &quarters[0])
                    .combine(u8x16::load_array_ref(simd, &quarters[2]));
                let late = u8x16::load_array_ref(simd, &quarters[1])
                    .combine(u8x16::load_array_ref(simd, &quarters[3]));
                unrolled!(channel < 3, {
                    let codes = pick(early, picks[channel][0]) | pick(late, picks[channel][1]);
                    sums[channel] += codes.bitcast::<i16x16<S>>() * $weight;
                });
            }};
        }
        unrolled!(row < N, { add!(lines[row], known[row]) });
        if N == 0 {
            for (line, weight) in rows.data.chunks(rows.stride).zip(whole_weights(rows.weights)) {
                add!(line, weight);
            }
        }
        let [red, green, blue] = [sums[0] >> 1, sums[1] >> 1, sums[2] >> 1];
        let y = green + (red - green).scale(of_red) + (blue - green).scale(of_blue);
        let levels = [y, blue - y, red - y];
        unrolled!(plane < 3, {
            levels[plane].store_slice(&mut output[plane][at..at + 16]);
        });
    }
}

/// Takes bytes from within each half of a vector. A place with its top bit set gives zero.
#[inline(always)]
fn pick<S: Simd>(bytes: u8x32<S>, places: u8x32<S>) -> u8x32<S> {
    // Every instruction set's own shuffle does that. Only this call gives WebAssembly's relaxed one.
    if cfg!(target_arch = "wasm32") {
        let (bytes, places) = (bytes.split(), places.split());
        return bytes.0.swizzle_dyn(places.0).combine(bytes.1.swizzle_dyn(places.1));
    }
    bytes.swizzle_dyn_within_blocks(places)
}

/// `STEPS` is the number of each window's steps, or zero for any.
#[inline(always)]
fn resample_windows<S: Simd, const STEPS: usize, const SLIDING: bool>(
    simd: S,
    input: &[i16],
    windows: &[Window],
    weights: &[[Light; 2]],
    output: &mut [Light],
) {
    for (window, out) in windows.iter().zip(output) {
        let steps = &weights[window.weights_at..][..if STEPS == 0 { window.steps } else { STEPS }];
        let len = if SLIDING { (2 * steps.len() + 15).max(24) } else { 2 * steps.len() };
        let input = &input[window.start..][..len];
        let mut sums = [i32x8::splat(simd, 1 << 13); 2];
        if SLIDING && STEPS > 0 {
            // A load that is not aligned takes twice as long as a shuffle.
            let (a, b) =
                (i16x16::from_slice(simd, &input[..16]), i16x16::from_slice(simd, &input[8..24]));
            macro_rules! slid {
                ($($by:literal)*) => { [$(a.slide_within_blocks::<$by>(b)),*] };
            }
            let near = slid!(0 1 2 3 4 5 6 7);
            unrolled!(tap < 2 * STEPS, {
                let weights = i16x16::load_array_ref(simd, &steps[tap / 2][tap % 2].0);
                sums[tap % 2] += near[tap % 8].pairwise_dot_product(weights);
            });
        }
        for (k, step) in steps.iter().enumerate().filter(|_| !SLIDING || STEPS == 0) {
            unrolled!(odd < 2, {
                let near = if SLIDING {
                    i16x16::from_slice(simd, &input[2 * k + odd..][..16])
                } else {
                    i16x16::splat_pair(simd, bytemuck::cast([input[2 * k], input[2 * k + 1]]))
                };
                sums[odd] +=
                    near.pairwise_dot_product(<i16x16<S> as Fixed>::load(simd, &step[odd]));
            });
        }
        let both: i16x16<S> = (sums[0] >> 14 & 0xffff | sums[1] << 2 & !0xffff).bitcast();
        both.store_array(&mut out.0);
    }
}

#[inline(always)]
pub fn resample_light<S: Simd>(
    simd: S,
    input: &[i16],
    resampler: &LightResampler,
    output: &mut [Light],
) {
    // Neighbouring windows are mostly alike, and a loop of a known length unrolls.
    for run in &resampler.runs {
        let (windows, output) = (&resampler.windows[run.clone()], &mut output[run.clone()]);
        macro_rules! with {
            ($steps:literal, $sliding:literal) => {
                resample_windows::<S, $steps, $sliding>(
                    simd,
                    input,
                    windows,
                    &resampler.weights,
                    output,
                )
            };
        }
        match (windows[0].steps, windows[0].sliding) {
            (1, true) => with!(1, true),
            (2, true) => with!(2, true),
            (3, true) => with!(3, true),
            (4, true) => with!(4, true),
            (_, true) => with!(0, true),
            (3, false) => with!(3, false),
            (4, false) => with!(4, false),
            (5, false) => with!(5, false),
            (6, false) => with!(6, false),
            (_, false) => with!(0, false),
        }
    }
}

/// The bits of a place that lie between samples.
const PLACE_BITS: u32 = 10;

/// Interpolates a run at `places`, which rise, and lie within `spans` times eight samples in each
/// half of it.
#[inline(always)]
fn interpolate_run<S: Simd>(simd: S, input: &[i16], places: &[i32; 16], spans: usize) -> i16x16<S> {
    let firsts = [places[0] >> PLACE_BITS, places[8] >> PLACE_BITS];
    let (early, late) =
        (i32x8::from_slice(simd, &places[..8]), i32x8::from_slice(simd, &places[8..]));
    let places: u16x16<S> = (early - (firsts[0] << PLACE_BITS))
        .bitcast::<u32x8<S>>()
        .relaxed_narrow((late - (firsts[1] << PLACE_BITS)).bitcast());
    let t: i16x16<S> = (places << (16 - PLACE_BITS) >> 1).bitcast();
    let bytes: u8x32<S> = ((places >> PLACE_BITS) * 0x202 + 0x100).bitcast();

    let len = 8 * spans + 3;
    let (early, late) = (&input[firsts[0] as usize..][..len], &input[firsts[1] as usize..][..len]);
    let mut near = [u8x32::splat(simd, 0); 4];
    for span in 0..spans {
        let within = bytes - (16 * span) as u8;
        let within = if spans == 1 {
            bytes
        } else {
            within.simd_gt(15).select(u8x32::splat(simd, 0x80), within)
        };
        unrolled!(tap < 4, {
            let at = 8 * span + tap;
            let both = i16x8::from_slice(simd, &early[at..at + 8])
                .combine(i16x8::from_slice(simd, &late[at..at + 8]));
            near[tap] |= pick(both.bitcast(), within);
        });
    }
    let [a, b, c, d]: [i16x16<S>; 4] =
        [near[0].bitcast(), near[1].bitcast(), near[2].bitcast(), near[3].bitcast()];
    // Catmull-Rom's spline is a straight line, and a bulge from the bends at its two ends.
    let rise = c - b;
    let (before, after) = ((b - a).saturating_sub(rise), rise.saturating_sub(d - c));
    let bend = before + after.saturating_sub(before).scale(t);
    let bulge = (t - t.scale(t)) >> 1;
    SimdBase::max((b + rise.scale(t)).saturating_add(bend.scale(bulge)), 0)
}

#[inline(always)]
pub fn sample_light<S: Simd>(
    simd: S,
    input: &[i16],
    cubic: [f32; 4],
    colour: usize,
    output: &mut [Rgb],
) {
    let ([a, b, c, d], end) = (cubic, (Light::LEN * output.len()) as f32);
    let slope = |i: f32| b + i * (2.0 * c + 3.0 * d * i);
    let slopes = [slope(0.0), slope(end), slope((-c / (3.0 * d)).max(0.0).min(end))];
    if !slopes.iter().all(|slope| (0.01..8.0).contains(slope)) {
        return super::scalar::sample_light(input, cubic, colour, output);
    }
    let spans = (7.0 * slopes.into_iter().fold(0.0, f32::max) + 1.01) as usize / 8 + 1;
    let unit = (1 << PLACE_BITS) as f32;
    let last = (input.len() - Light::SAMPLING_MARGIN - 1) as f32 * unit;
    let (mut i, mut places) = (f32x16::from_fn(simd, |lane| lane as f32), [[0; 16]; 32]);
    for output in output.chunks_mut(places.len()) {
        for places in &mut places[..output.len()] {
            let place = i
                .mul_add(d * unit, c * unit)
                .mul_add(i, b * unit)
                .mul_add(i, (a - 1.0) * unit + 0.5);
            i32x16::truncate_from(place.max(0.0).min(last)).store_array(places);
            i += 16.0;
        }
        let runs = output.iter_mut().zip(&places);
        if spans == 1 {
            for (out, places) in runs {
                interpolate_run(simd, input, places, 1).store_array(&mut out[colour].0);
            }
        } else {
            for (out, places) in runs {
                interpolate_run(simd, input, places, spans).store_array(&mut out[colour].0);
            }
        }
    }
}

#[inline(always)]
pub fn bin_light<S: Simd>(simd: S, input: &[Light], output: &mut [f32]) {
    let ((pairs, odd), ones) = (input.as_chunks::<2>(), <i16x16<S> as SimdBase<S>>::splat(simd, 1));
    for ([early, late], output) in pairs.iter().zip(output.as_chunks_mut().0) {
        let (even, odd) = i16x16::load_array_ref(simd, &early.0)
            .pairwise_dot_product(ones)
            .deinterleave(i16x16::load_array_ref(simd, &late.0).pairwise_dot_product(ones));
        f32x8::float_from(even + odd).store_array(output);
    }
    super::scalar::bin_light(odd, &mut output[8 * pairs.len()..]);
}

#[inline(always)]
fn widened<S: Simd>(simd: S, input: [&[i16]; 3], at: usize) -> [f32x16<S>; 3] {
    let mut planes = [f32x16::splat(simd, 0.0); 3];
    unrolled!(plane < 3, {
        let levels = i16x16::from_slice(simd, &input[plane][at..at + 16]);
        let (low, high) = levels.widen();
        planes[plane] = f32x16::float_from(low.combine(high));
    });
    planes
}

#[inline(always)]
pub fn modulate_light<S: Simd>(
    simd: S,
    [p, q, r]: [&[i16]; 3],
    &[luma, first, second]: &Matrix,
    [sin, cos]: [&[f32]; 2],
    output: &mut [f32],
) {
    let len = output.len();
    if len < 16 {
        return super::scalar::modulate_light(
            [p, q, r],
            &[luma, first, second],
            [sin, cos],
            output,
        );
    }
    let (input, sin, cos) = ([&p[..len], &q[..len], &r[..len]], &sin[..len], &cos[..len]);
    for at in runs(len, 16) {
        let x = widened(simd, input, at);
        let [sin, cos] = [
            f32x16::from_slice(simd, &sin[at..at + 16]),
            f32x16::from_slice(simd, &cos[at..at + 16]),
        ];
        let sum = dot(x, &first).mul_add(sin, dot(x, &second).mul_add(cos, dot(x, &luma)));
        sum.store_slice(&mut output[at..at + 16]);
    }
}

#[inline(always)]
pub fn mix_light<S: Simd>(
    simd: S,
    [p, q, r]: [&[i16]; 3],
    &matrix: &Matrix,
    [a, b, c]: [&mut [f32]; 3],
) {
    let len = a.len();
    if len < 16 {
        return super::scalar::mix_light([p, q, r], &matrix, [a, b, c]);
    }
    let (input, output) = ([&p[..len], &q[..len], &r[..len]], [a, &mut b[..len], &mut c[..len]]);
    for at in runs(len, 16) {
        let x = widened(simd, input, at);
        unrolled!(plane < 3, {
            dot(x, &matrix[plane]).store_slice(&mut output[plane][at..at + 16]);
        });
    }
}
