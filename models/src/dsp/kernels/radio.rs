//! Portable kernels for complex baseband, whose two planes are its real and imaginary parts.

use std::array::from_fn;
use std::f32::consts::PI;

use super::BLOCK;
use super::portable::{LANES, ROUNDER, max, min, polynomial};

/// An oscillator. Its phase is in turns.
#[derive(Clone, Copy, Debug, Default)]
pub struct Oscillator {
    /// The phase at the next sample.
    pub turns: f64,
    /// What each sample adds to it.
    pub step: f64,
}

impl Oscillator {
    /// The same, some samples later.
    pub fn after(self, samples: f64) -> Self {
        Self { turns: (self.turns + self.step * samples).fract(), ..self }
    }

    /// Its cosine and its sine for a block of samples, to 0.0001.
    #[inline(always)]
    fn block(self, block: usize, leaps: [[f32; 2]; 2]) -> [[f32; BLOCK]; 2] {
        let start = self.turns + self.step * (block * BLOCK) as f64;
        let (start, step) = ((start - start as i64 as f64) as f32, self.step as f32);
        let (mut cos, mut sin) = ([0.0; BLOCK], [0.0; BLOCK]);
        for i in 0..LANES {
            [cos[i], sin[i]] = phasor(start + step * i as i32 as f32);
        }
        // Turning those on is cheaper than more series.
        for (done, [c, s]) in [LANES, 2 * LANES].into_iter().zip(leaps) {
            for i in 0..done {
                (cos[done + i], sin[done + i]) = (cos[i] * c - sin[i] * s, cos[i] * s + sin[i] * c);
            }
        }
        [cos, sin]
    }

    /// Its turn in a quarter of a block, and in half of one.
    #[inline(always)]
    fn leaps(self) -> [[f32; 2]; 2] {
        let [c, s] = phasor((self.step * LANES as f64) as f32);
        [[c, s], [c * c - s * s, 2.0 * c * s]]
    }
}

/// The cosine and the sine of some turns.
#[inline(always)]
fn phasor(turns: f32) -> [f32; 2] {
    // The series converge quickly for half of the angle.
    let half = PI * (turns - (turns + ROUNDER - ROUNDER));
    let square = half * half;
    let c = polynomial(square, [1.0, -0.5, 1.0 / 24.0, -1.0 / 720.0, 2.42e-5]);
    let s = half * polynomial(square, [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 2.7e-6]);
    [c * c - s * s, 2.0 * c * s]
}

#[inline(always)]
pub fn turn(oscillator: Oscillator, gain: f32, [re, im]: [&mut [f32]; 2]) -> [f32; 2] {
    let blocks = re.as_chunks_mut::<BLOCK>().0.iter_mut().zip(im.as_chunks_mut::<BLOCK>().0);
    let leaps = oscillator.leaps();
    for (block, (re, im)) in blocks.enumerate() {
        let [cos, sin] = oscillator.block(block, leaps);
        for i in 0..BLOCK {
            let (a, b) = (gain * re[i], gain * im[i]);
            (re[i], im[i]) = (a * cos[i] - b * sin[i], a * sin[i] + b * cos[i]);
        }
    }
    [total(re), total(im)]
}

#[inline(always)]
pub fn add_carriers(level: f32, oscillator: Oscillator, size: f32, [re, im]: [&mut [f32]; 2]) {
    let blocks = re.as_chunks_mut::<BLOCK>().0.iter_mut().zip(im.as_chunks_mut::<BLOCK>().0);
    let leaps = oscillator.leaps();
    for (block, (re, im)) in blocks.enumerate() {
        let [cos, sin] = oscillator.block(block, leaps);
        for i in 0..BLOCK {
            re[i] += level + size * cos[i];
            im[i] += size * sin[i];
        }
    }
}

#[inline(always)]
pub fn add_noise(key: u32, first: u32, rms: f32, output: &mut [f32]) {
    // The sum of four even bytes has a mean of 510, and this standard deviation.
    let gain = rms / 147.8;
    for (i, out) in output.iter_mut().enumerate() {
        let mut bits = first.wrapping_add(i as u32).wrapping_mul(0x9e37_79b1) ^ key;
        bits = (bits ^ bits >> 16).wrapping_mul(0x7feb_352d);
        bits = (bits ^ bits >> 15).wrapping_mul(0x846c_a68b);
        bits ^= bits >> 16;
        let pairs = (bits & 0x00ff_00ff) + (bits >> 8 & 0x00ff_00ff);
        *out += gain * (((pairs & 0xffff) + (pairs >> 16)) as i32 - 510) as f32;
    }
}

#[inline(always)]
pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; LANES];
    for (a, b) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0) {
        sums = from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    fold(sums)
}

#[inline(always)]
fn total(samples: &[f32]) -> f32 {
    fold(
        samples
            .as_chunks::<LANES>()
            .0
            .iter()
            .fold([0.0; LANES], |sums, run| from_fn(|lane| sums[lane] + run[lane])),
    )
}

/// Sums by halves, which needs fewer steps that wait for each other.
#[inline(always)]
fn fold(lanes: [f32; LANES]) -> f32 {
    // If the compiler sees the halving, it makes the caller's loop two lanes wide.
    let lanes = std::hint::black_box(lanes);
    let eight: [f32; 8] = from_fn(|lane| lanes[lane] + lanes[lane + 8]);
    let four: [f32; 4] = from_fn(|lane| eight[lane] + eight[lane + 4]);
    (four[0] + four[2]) + (four[1] + four[3])
}

#[inline(always)]
pub fn peak_power([re, im]: [&[f32]; 2], cell: usize) -> f32 {
    let mut peak = 0.0;
    for (re, im) in re.chunks_exact(cell).zip(im.chunks_exact(cell)) {
        let mut sums = [0.0; LANES];
        for (re, im) in re.as_chunks::<LANES>().0.iter().zip(im.as_chunks::<LANES>().0) {
            sums = from_fn(|lane| sums[lane] + re[lane] * re[lane] + im[lane] * im[lane]);
        }
        peak = max(peak, fold(sums));
    }
    peak / cell as f32
}

#[inline(always)]
pub fn distort([bend, turn]: [f32; 2], pivot: f32, quadrature: &[f32], output: &mut [f32]) {
    for (out, across) in output.iter_mut().zip(quadrature) {
        // The amplifier has saturated by twice the size of sync tips.
        let size = min(max(*out, -2.0), 2.0);
        *out -= (size - pivot) * (bend * (size - 1.0) + turn * across);
    }
}

#[inline(always)]
pub fn replace_under(level: f32, replacement: f32, samples: &mut [f32]) {
    for sample in samples {
        *sample = std::hint::select_unpredictable(*sample < level, replacement, *sample);
    }
}
