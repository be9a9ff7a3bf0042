//! Moves rows of any length in and out of vectors.
//!
//! A row's tail always takes the same instructions as its body. It rounds the same way, so
//! results do not depend on where a stream was cut.

use fearless_simd::prelude::*;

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

/// Stores as much of a vector as fits at `at`.
#[inline(always)]
pub fn store<S: Simd, V: SimdBase<S>>(vector: V, slice: &mut [V::Element], at: usize) {
    match slice.get_mut(at..at + V::LEN) {
        Some(whole) => vector.store_slice(whole),
        None => store_tail(vector.to_array().as_ref(), slice, at),
    }
}

/// Asks for a byte that will be read soon. It need not lie within `slice`.
#[inline(always)]
pub fn prefetch<S: Simd>(simd: S, slice: &[u8], at: usize) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = simd.level().as_sse2() {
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
    let _ = (simd, slice, at);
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
    // The last vector overlaps the one before it, so it is worked out before that changes.
    let last_at = len.saturating_sub(lanes);
    let last = kernel(gather(simd, &inputs, last_at), gather(simd, &outputs, last_at));
    let mut at = 0;
    while at + lanes < len {
        scatter::<S, O>(
            kernel(gather(simd, &inputs, at), gather(simd, &outputs, at)),
            &mut outputs,
            at,
        );
        at += lanes;
    }
    scatter::<S, O>(last, &mut outputs, last_at);
}
