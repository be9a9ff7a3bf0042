//! Moves rows of any length in and out of vectors.
//!
//! A row's tail always takes the same instructions as its body. It rounds the same way, so
//! results do not depend on where a stream was cut.

use fearless_simd::{Level, f32x4, f32x8, f32x16, prelude::*};

/// Repeats a block for each of 0 to 15, which the compiler would not always do for a loop. With
/// `$limit` known as it compiles, only those under that are left.
macro_rules! unrolled {
    ($index:ident < $limit:expr, $body:block) => {
        unrolled!(@each $index $limit, $body 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    (@each $index:ident $limit:expr, $body:block $($number:literal)*) => {{$(
        let $index: usize = $number;
        if $index < $limit $body
    )*}};
}
pub(super) use unrolled;

/// Whether there are only 16 registers of four floats, as in SSE and in a browser on x86. A kernel
/// then keeps half as many sums at a time, since the others would go to memory and back at each step.
#[inline(always)]
pub const fn is_cramped<S: Simd>() -> bool {
    S::f32s::LEN == 4 && !cfg!(target_arch = "aarch64")
}

/// The most bytes in a vector.
const WIDEST: usize = 64;

#[cold]
fn padded<T: Copy + Default>(slice: &[T], at: usize) -> [T; WIDEST] {
    std::array::from_fn(|i| slice.get(at + i).copied().unwrap_or_default())
}

#[cold]
fn store_tail<T: Copy>(lanes: &[T], slice: &mut [T], at: usize) {
    if let Some(tail) = slice.get_mut(at..) {
        tail.copy_from_slice(&lanes[..tail.len()]);
    }
}

/// Loads the vector at `at`, with zeros beyond the end of `slice`.
#[inline(always)]
pub fn load<S: Simd, V: SimdBase<S>>(simd: S, slice: &[V::Element], at: usize) -> V {
    match slice.get(at..at + V::LEN) {
        Some(whole) => V::from_slice(simd, whole),
        None => V::from_slice(simd, &padded(slice, at)[..V::LEN]),
    }
}

#[inline(always)]
pub fn floats<S: Simd>(simd: S, slice: &[f32], at: usize) -> S::f32s {
    load(simd, slice, at)
}

/// The same for a vector that lies within `slice`, which needs no second path.
#[inline(always)]
pub fn whole<S: Simd>(simd: S, slice: &[f32], at: usize) -> S::f32s {
    S::f32s::from_slice(simd, &slice[at..at + S::f32s::LEN])
}

/// Stores as much of a vector as fits at `at`.
#[inline(always)]
pub fn store<S: Simd, V: SimdBase<S>>(vector: V, slice: &mut [V::Element], at: usize) {
    match slice.get_mut(at..at + V::LEN) {
        Some(whole) => vector.store_slice(whole),
        None => store_tail(vector.to_array().as_ref(), slice, at),
    }
}

/// Asks for an element that will be read soon. It need not lie within `slice`.
#[inline(always)]
pub fn prefetch<S: Simd, T>(simd: S, slice: &[T], at: usize) {
    prefetch_on(simd.level(), slice, at);
}

#[inline(always)]
pub fn prefetch_on<T>(level: Level, slice: &[T], at: usize) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = level.as_sse2() {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline(always)]
            fn hint(sse2: Sse2, address: *const i8) {
                _mm_prefetch::<_MM_HINT_T1>(address);
            }
        );
        hint(sse2, slice.as_ptr().wrapping_add(at).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (level, slice, at);
}

/// Transposes the low halves of four vectors, and their high halves.
#[inline(always)]
pub fn transpose_halves<S: Simd>(simd: S, [a, b, c, d]: [f32x8<S>; 4]) -> [f32x8<S>; 4] {
    // On AVX2, a shuffle across the halves of a vector costs four times as much as one within them.
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        use std::arch::x86_64::{
            __m256, _mm256_shuffle_ps, _mm256_unpackhi_ps, _mm256_unpacklo_ps,
        };
        fearless_simd::kernel!(
            #[inline(always)]
            fn within_halves(avx2: Avx2, rows: [__m256; 4]) -> [__m256; 4] {
                let [a, b, c, d] = rows;
                let (low, high) = (
                    [_mm256_unpacklo_ps(a, b), _mm256_unpacklo_ps(c, d)],
                    [_mm256_unpackhi_ps(a, b), _mm256_unpackhi_ps(c, d)],
                );
                [
                    _mm256_shuffle_ps::<0x44>(low[0], low[1]),
                    _mm256_shuffle_ps::<0xee>(low[0], low[1]),
                    _mm256_shuffle_ps::<0x44>(high[0], high[1]),
                    _mm256_shuffle_ps::<0xee>(high[0], high[1]),
                ]
            }
        );
        let [a, b, c, d] = within_halves(avx2, [a.into(), b.into(), c.into(), d.into()]);
        return [a.simd_into(simd), b.simd_into(simd), c.simd_into(simd), d.simd_into(simd)];
    }
    let (rows, mut halves) = ([a, b, c, d], [[f32x4::splat(simd, 0.0); 4]; 2]);
    unrolled!(at < 4, {
        (halves[0][at], halves[1][at]) = rows[at].split();
    });
    for half in &mut halves {
        let ((a, b), (c, d)) = (half[0].interleave(half[2]), half[1].interleave(half[3]));
        ((half[0], half[1]), (half[2], half[3])) = (a.interleave(c), b.interleave(d));
    }
    let mut columns = rows;
    unrolled!(at < 4, {
        columns[at] = halves[0][at].combine(halves[1][at]);
    });
    columns
}

/// From 16 runs of four samples to the first of each, the second, the third and the fourth.
#[inline(always)]
pub fn transpose<S: Simd>(simd: S, runs: [f32x4<S>; 16]) -> [f32x16<S>; 4] {
    if S::f32s::LEN == 8 {
        let mut rows = [[f32x8::splat(simd, 0.0); 4]; 2];
        unrolled!(at < 8, {
            rows[at / 4][at % 4] = runs[at + at / 4 * 4].combine(runs[at + at / 4 * 4 + 4]);
        });
        let (low, high) = (transpose_halves(simd, rows[0]), transpose_halves(simd, rows[1]));
        let mut columns = [f32x16::splat(simd, 0.0); 4];
        unrolled!(at < 4, {
            columns[at] = low[at].combine(high[at]);
        });
        return columns;
    }
    let mut quads = [f32x16::splat(simd, 0.0); 4];
    unrolled!(at < 4, {
        quads[at] = runs[4 * at]
            .combine(runs[4 * at + 1])
            .combine(runs[4 * at + 2].combine(runs[4 * at + 3]));
    });
    let ((even_low, odd_low), (even_high, odd_high)) =
        (quads[0].deinterleave(quads[1]), quads[2].deinterleave(quads[3]));
    let ((a, c), (b, d)) = (even_low.deinterleave(even_high), odd_low.deinterleave(odd_high));
    [a, b, c, d]
}

#[inline(always)]
fn gather<S: Simd, const N: usize>(
    simd: S,
    rows: &[impl AsRef<[f32]>; N],
    at: usize,
) -> [S::f32s; N] {
    let mut vectors = [S::f32s::splat(simd, 0.0); N];
    for (vector, row) in vectors.iter_mut().zip(rows) {
        *vector = floats(simd, row.as_ref(), at);
    }
    vectors
}

#[inline(always)]
fn scatter<S: Simd, const N: usize>(vectors: [S::f32s; N], rows: &mut [&mut [f32]; N], at: usize) {
    for (row, vector) in rows.iter_mut().zip(vectors) {
        store(vector, row, at);
    }
}

/// Replaces `outputs` by a function of `inputs` and of what the outputs held.
#[inline(always)]
pub fn map<S: Simd, const I: usize, const O: usize>(
    simd: S,
    mut inputs: [&[f32]; I],
    mut outputs: [&mut [f32]; O],
    kernel: impl Fn([S::f32s; I], [S::f32s; O]) -> [S::f32s; O],
) {
    // With one known length, the compiler drops the bounds checks from the loop.
    let (len, lanes) = (outputs[0].len(), S::f32s::LEN);
    for row in &mut inputs {
        *row = &row[..len];
    }
    for row in &mut outputs {
        *row = &mut std::mem::take(row)[..len];
    }
    // The stores are aligned, but for the first and the last. Those overlap their neighbours, so
    // they are worked out before anything changes.
    let last_at = len.saturating_sub(lanes);
    let first = kernel(gather(simd, &inputs, 0), gather(simd, &outputs, 0));
    let last = kernel(gather(simd, &inputs, last_at), gather(simd, &outputs, last_at));
    let mut at = lanes - outputs[0].as_ptr().addr() / size_of::<f32>() % lanes;
    macro_rules! step {
        ($input:expr, $output:expr, $row:ident, $at:expr) => {{
            let (mut given, mut held) =
                ([S::f32s::splat(simd, 0.0); I], [S::f32s::splat(simd, 0.0); O]);
            unrolled!($row < I, {
                given[$row] = whole(simd, $input, $at);
            });
            unrolled!($row < O, {
                held[$row] = whole(simd, &$output[..], $at);
            });
            let results = kernel(given, held);
            unrolled!($row < O, {
                results[$row].store_slice(&mut $output[$at..$at + lanes]);
            });
        }};
    }
    // A kernel is so short that the loop's own checks count, and runs have none.
    const RUN: usize = 32;
    let (start, count) = (at.min(len), last_at.saturating_sub(at) / RUN);
    let mut from: [&[[f32; RUN]]; I] = [&[]; I];
    unrolled!(row < I, {
        from[row] = &inputs[row][start..].as_chunks().0[..count];
    });
    let mut to: [&mut [[f32; RUN]]; O] = std::array::from_fn(|_| Default::default());
    for (to, row) in to.iter_mut().zip(&mut outputs) {
        *to = &mut row[start..].as_chunks_mut().0[..count];
    }
    for run in 0..count {
        for part in 0..RUN / lanes {
            step!(&from[row][run], to[row][run], row, part * lanes);
        }
    }
    at += count * RUN;
    while at < last_at {
        step!(inputs[row], outputs[row], row, at);
        at += lanes;
    }
    scatter::<S, O>(first, &mut outputs, 0);
    scatter::<S, O>(last, &mut outputs, last_at);
}
