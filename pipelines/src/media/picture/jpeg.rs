//! JPEG, straight from its decoder: the `image` crate hides both damage and inks.

use image::{DynamicImage, RgbImage};
use zune_jpeg::JpegDecoder;
use zune_jpeg::errors::DecodeErrors;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::{MAX_SIDE, colour};
use crate::media::Warnings;

const END_MARKER: [u8; 2] = [0xff, 0xd9];

/// The size, and the samples: as RGB, or as they are stored if there are four a pixel.
fn decode(bytes: &[u8], is_strict: bool) -> Result<((u32, u32), ColorSpace, Vec<u8>), DecodeErrors> {
    let options = DecoderOptions::default()
        .set_strict_mode(is_strict)
        .set_max_width(MAX_SIDE as usize)
        .set_max_height(MAX_SIDE as usize);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    decoder.decode_headers()?;
    let space = decoder.input_colorspace().filter(|space| space.num_components() == 4).unwrap_or(ColorSpace::RGB);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options.jpeg_set_out_colorspace(space));
    let samples = decoder.decode()?;
    let (width, height) = decoder.dimensions().unwrap_or_default();
    Ok(((width as u32, height as u32), space, samples))
}

/// The inks of a pixel. Adobe stores each as its complement, and may code the first three as if they were RGB.
fn inks(space: ColorSpace, stored: [u8; 4]) -> [u8; 4] {
    if space != ColorSpace::YCCK {
        return stored.map(|code| !code);
    }
    let (y, cb, cr) = (f32::from(stored[0]), f32::from(stored[1]) - 128.0, f32::from(stored[2]) - 128.0);
    let [c, m, y] = [y + 1.402 * cr, y - 0.344_136 * cb - 0.714_136 * cr, y + 1.772 * cb].map(|ink| ink.round() as u8);
    [c, m, y, !stored[3]]
}

/// Decodes a file. It takes the profile if it has applied that.
pub fn read(bytes: &[u8], profile: &mut Option<Vec<u8>>, warnings: &Warnings) -> Result<DynamicImage, String> {
    let decoded = decode(bytes, true).or_else(|fault| {
        if !bytes.ends_with(&END_MARKER) {
            return Err(fault);
        }
        warnings.add(format!("the picture may be damaged ({})", fault.to_string().trim()));
        decode(bytes, false)
    });
    let (size, space, mut samples) =
        decoded.map_err(|error| format!("it is damaged or cut off ({})", error.to_string().trim()))?;
    let picture = if space == ColorSpace::RGB {
        RgbImage::from_raw(size.0, size.1, samples).map(DynamicImage::from)
    } else {
        samples.as_chunks_mut().0.iter_mut().for_each(|pixel| *pixel = inks(space, *pixel));
        colour::from_inks(size, &samples, profile)
    };
    picture.ok_or("it has fewer pixels than it states".into())
}
