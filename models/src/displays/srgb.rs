//! The sRGB curve (IEC 61966-2-1), in which the displays draw.

/// The light of a code, from 0 to 1.
pub fn to_light(code: u8) -> f64 {
    let coded = f64::from(code) / 255.0;
    if coded < 0.04045 { coded / 12.92 } else { ((coded + 0.055) / 1.055).powf(2.4) }
}

/// The coded value of some light, from 0 to 1.
pub fn to_coded(light: f64) -> f64 {
    if light < 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(2.4f64.recip()) - 0.055 }
}
