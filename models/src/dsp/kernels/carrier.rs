//! Portable kernels of a tape's luma and colour.

use super::portable::{max, min};

#[inline(always)]
pub fn lift_detail(input: &[f32], gain: f32, limit: f32, output: &mut [f32]) {
    let (len, reach) = (output.len(), (input.len() - output.len()) / 2);
    let (early, now, late) = (&input[..len], &input[reach..][..len], &input[2 * reach..][..len]);
    for i in 0..len {
        let detail = 0.5 * now[i] - 0.25 * (early[i] + late[i]);
        output[i] = now[i] + gain * min(max(detail, -limit), limit);
    }
}

#[inline(always)]
pub fn cancel_detail(smooth: &[f32], limit: f32, samples: &mut [f32]) {
    for (sample, smooth) in samples.iter_mut().zip(smooth) {
        *sample -= min(max(*sample - smooth, -limit), limit);
    }
}

#[inline(always)]
pub fn scale_noisy([c, s]: [f32; 2], noise: [&[f32]; 2], size: f32, [re, im]: [&mut [f32]; 2]) {
    for (((re, im), along), across) in re.iter_mut().zip(im).zip(noise[0]).zip(noise[1]) {
        (*re, *im) = (c * *re - s * *im + size * along, s * *re + c * *im + size * across);
    }
}

#[inline(always)]
pub fn add_combed(
    lines: [[&[f32]; 2]; 2],
    [c, s]: [f32; 2],
    carrier: [&[f32]; 2],
    output: &mut [f32],
) {
    let len = output.len();
    let [[re, im], [old_re, old_im], [cos, sin]] =
        [lines[0], lines[1], carrier].map(|[a, b]| [&a[..len], &b[..len]]);
    for i in 0..len {
        let (a, b) = (re[i] + old_re[i], im[i] + old_im[i]);
        output[i] += (a * c - b * s) * cos[i] - (a * s + b * c) * sin[i];
    }
}

#[inline(always)]
pub fn add_turned(input: [&[f32]; 2], [c, s]: [f32; 2], [re, im]: [&mut [f32]; 2]) {
    for (((re, im), a), b) in re.iter_mut().zip(im).zip(input[0]).zip(input[1]) {
        (*re, *im) = (*re + (c * a - s * b), *im + (s * a + c * b));
    }
}
