//! Mixes the pictures of two fields, as a camera does whose shutter is open for both.

use std::sync::LazyLock;

use super::srgb;

/// The code of the mean light of any two codes.
static MEANS: LazyLock<[[u8; 256]; 256]> = LazyLock::new(|| {
    let light: [f64; 256] = std::array::from_fn(|code| srgb::to_light(code as u8));
    light.map(|a| light.map(|b| (255.0 * srgb::to_coded(a.midpoint(b))).round() as u8))
});

/// Gives each byte of `mixed` the mean light of the same byte in two fields, whose pixels are four bytes.
pub fn mix([first, second]: [&[u8]; 2], mixed: &mut [u8]) {
    let means = &*MEANS;
    // Whole pixels take half as many loads and stores as single bytes do.
    let pairs = first.as_chunks().0.iter().zip(second.as_chunks().0);
    for (mixed, (&a, &b)) in mixed.as_chunks_mut().0.iter_mut().zip(pairs) {
        let (a, b) = (u32::from_le_bytes(a), u32::from_le_bytes(b));
        let code = |pixel: u32, shift: u32| usize::from((pixel >> shift) as u8);
        let mean = |shift: u32| u32::from(means[code(a, shift)][code(b, shift)]) << shift;
        *mixed = (mean(0) | mean(8) | mean(16) | mean(24)).to_le_bytes();
    }
}
