//! What the `image` crate passes over in a PNG file: its γ, and chunks that follow its pixels.

use moxcms::{ColorProfile, curve_from_gamma};

const SIGNATURE_BYTES: usize = 8;

/// The contents of the first chunk with a name.
pub fn chunk<'a>(file: &'a [u8], name: &[u8; 4]) -> Option<&'a [u8]> {
    let mut rest = file.get(SIGNATURE_BYTES..)?;
    loop {
        let (len, body) = rest.split_first_chunk()?;
        let (contents, after) =
            body.get(4..)?.split_at_checked(u32::from_be_bytes(*len) as usize)?;
        if body.starts_with(name) {
            return Some(contents);
        }
        // A checksum follows.
        rest = after.get(4..)?;
    }
}

/// A profile with sRGB's primaries and the file's γ, if that is not about sRGB's own.
pub fn profile_of_gamma(file: &[u8]) -> Option<Vec<u8>> {
    let stated = chunk(file, b"gAMA").filter(|_| chunk(file, b"sRGB").is_none())?;
    let gamma = 100_000.0 / u32::from_be_bytes(stated.try_into().ok()?) as f32;
    if !(0.1..10.0).contains(&gamma) || (gamma - 2.2).abs() < 0.1 {
        return None;
    }
    let (mut profile, curve) = (ColorProfile::new_srgb(), Some(curve_from_gamma(gamma)));
    (profile.red_trc, profile.green_trc, profile.blue_trc) = (curve.clone(), curve.clone(), curve);
    profile.cicp = None;
    profile.encode().ok()
}
