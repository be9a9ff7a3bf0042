//! Still and animated pictures, which the `image` crate reads.

mod avif;
mod colour;
mod jpeg;
mod png;
mod tiff;

use std::io::{Cursor, Read};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use gst::ClockTime;
use gst_video::{VideoFormat, VideoInfo};
use image::codecs::{gif::GifDecoder, png::PngDecoder, webp::WebPDecoder};
use image::metadata::Orientation;
use image::{
    AnimationDecoder, DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, RgbaImage,
};
use rasterchip_elements::Plain;

use super::track::Track;
use super::{Decoded, Warnings, video};

/// The greatest width or height, and the greatest size of a file.
const MAX_SIDE: u32 = 16_384;
const MAX_FILE_BYTES: u64 = 2 << 30;
/// A picture is shrunk by as many times as this goes into its longer side. No raster has more samples.
const AMPLE_SIDE: u32 = 1920;
/// Browsers show a frame that claims this time or less for a tenth of a second, and files rely on it.
const NO_DELAY: Duration = Duration::from_millis(10);

/// A picture or a frame as its file stores it, and how long it shows.
type Frames = Box<dyn Iterator<Item = Result<(DynamicImage, Duration), String>>>;

/// What a file holds, and says of how to show it.
struct Stored {
    frames: Frames,
    orientation: Orientation,
    profile: Option<Vec<u8>>,
}

fn still(picture: DynamicImage) -> Frames {
    Box::new([Ok((picture, Duration::ZERO))].into_iter())
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("it is damaged or cut off ({})", cause.to_string().trim_end())
}

fn check_size((width, height): (u32, u32)) -> Result<(), String> {
    if width.max(height) > MAX_SIDE || width.min(height) == 0 {
        return Err(format!(
            "it is {width} x {height}, and a picture has 1 to {MAX_SIDE} pixels a side"
        ));
    }
    Ok(())
}

/// The pixels of a frame that GStreamer has decoded. `mend` may correct its caps.
fn from_sample(
    frame: &gst::Sample,
    mend: impl FnOnce(&mut gst::StructureRef, &VideoInfo),
) -> Result<RgbaImage, String> {
    let frame = video::make_plain(&mut Plain::always_bgra(), frame, mend)?;
    let pixels = || {
        let info = VideoInfo::from_caps(frame.caps()?).ok()?;
        let bytes = frame.buffer()?.map_readable().ok()?;
        let rgba = bytes.as_chunks().0.iter().flat_map(|&[b, g, r, a]| [r, g, b, a]);
        RgbaImage::from_raw(info.width(), info.height(), rgba.collect())
    };
    pixels().ok_or("a frame of it cannot be read".into())
}

/// A file in a format of pictures.
#[derive(Clone)]
pub struct Pictures {
    bytes: Arc<[u8]>,
    format: ImageFormat,
    warnings: Warnings,
}

/// The format that a file's first bytes show, or that a TGA file's name does.
fn format_of(path: &Path, head: &[u8]) -> Result<Option<ImageFormat>, String> {
    let brands = head.get(8..).filter(|_| &head[4..8] == b"ftyp").unwrap_or_default();
    let has_brand =
        |names: &[&[u8; 4]]| brands.as_chunks().0.iter().any(|brand| names.contains(&brand));
    if has_brand(&[b"avif", b"avis"]) {
        return Ok(Some(ImageFormat::Avif));
    }
    if has_brand(&[b"heic", b"heix", b"mif1"]) {
        return Err(
            "it is a HEIC picture, which is not read; convert it with `heif-convert IN OUT.jpg`"
                .into(),
        );
    }
    let named = ImageFormat::from_path(path).ok().filter(|&format| format == ImageFormat::Tga);
    // An MP4 whose first box has 256 bytes begins as an icon does.
    let shown = image::guess_format(head).ok().filter(|_| brands.is_empty());
    Ok(named.or(shown).filter(|&format| format == ImageFormat::Jpeg || format.reading_enabled()))
}

impl Pictures {
    /// Reads a file, if it is in such a format.
    pub fn open(path: &Path, warnings: &Warnings) -> Result<Option<Self>, String> {
        let (mut file, mut bytes) =
            (std::fs::File::open(path).map_err(|error| error.to_string())?, Vec::new());
        (&mut file).take(40).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
        let Some(format) = format_of(path, &bytes)? else { return Ok(None) };
        if file.metadata().is_ok_and(|metadata| metadata.len() > MAX_FILE_BYTES) {
            return Err(format!("a picture's file has at most {MAX_FILE_BYTES} bytes"));
        }
        file.read_to_end(&mut bytes).map_err(|error| error.to_string())?;
        if format == ImageFormat::Jpeg && jpeg::is_stream(&bytes) {
            return Ok(None);
        }
        Ok(Some(Self { bytes: bytes.into(), format, warnings: warnings.clone() }))
    }

    /// Its frames: upright, in sRGB and over black.
    pub fn frames(&self) -> Result<Decoded, String> {
        let Stored { frames, orientation, profile } = self.stored()?;
        let (warnings, mut time) = (self.warnings.clone(), ClockTime::ZERO);
        Ok(Box::new(frames.map(move |frame| {
            let (mut picture, delay) = frame?;
            let shrink = picture.width().max(picture.height()) / AMPLE_SIDE;
            if shrink > 1 {
                picture = picture.thumbnail_exact(
                    picture.width().div_ceil(shrink),
                    picture.height().div_ceil(shrink),
                );
            }
            picture.apply_orientation(orientation);
            let picture = colour::to_srgb(picture, profile.as_deref(), &warnings);
            let delay = if delay <= NO_DELAY { 10 * NO_DELAY } else { delay };
            let start = time;
            time = time.saturating_add(delay.try_into().unwrap_or_default());
            Ok(super::retimed(&over_black(picture)?, start, time))
        })))
    }

    fn stored(&self) -> Result<Stored, String> {
        let bare =
            |frames| Stored { frames, orientation: Orientation::NoTransforms, profile: None };
        match self.format {
            ImageFormat::Avif => return avif::read(&self.bytes),
            ImageFormat::Tiff => return tiff::read(&self.bytes, || self.pixels()),
            ImageFormat::Jpeg => {
                return jpeg::read(&self.bytes)?
                    .map_or_else(|| Ok(bare(still(self.by_gstreamer()?))), Ok);
            }
            _ => {}
        }
        let Ok(mut decoder) = self.decoder() else { return Ok(bare(still(self.pixels()?))) };
        check_size(decoder.dimensions())?;
        let frames = match self.animation().map_err(damaged)? {
            None => still(self.pixels()?),
            Some(frames) => Box::new(frames.map(|frame| {
                let frame = frame.map_err(damaged)?;
                let delay = frame.delay().into();
                Ok((frame.into_buffer().into(), delay))
            })),
        };
        let is_png = self.format == ImageFormat::Png;
        let exif = decoder.exif_metadata().unwrap_or_default();
        let exif = exif
            .as_deref()
            .or_else(|| png::chunk(&self.bytes, b"eXIf").filter(|_| is_png))
            .unwrap_or_default();
        // Some writers keep the label that the block has in a JPEG file.
        let orientation =
            Orientation::from_exif_chunk(exif.strip_prefix(b"Exif\0\0").unwrap_or(exif));
        let profile = decoder.icc_profile().unwrap_or_default();
        Ok(Stored {
            frames,
            orientation: orientation.unwrap_or(Orientation::NoTransforms),
            profile: profile.or_else(|| png::profile_of_gamma(&self.bytes).filter(|_| is_png)),
        })
    }

    fn decoder(&self) -> Result<impl ImageDecoder, ImageError> {
        let mut reader = ImageReader::with_format(Cursor::new(&self.bytes[..]), self.format);
        // The limit is on the sides, and its callers check that.
        reader.no_limits();
        reader.into_decoder()
    }

    /// The one picture of a still.
    fn pixels(&self) -> Result<DynamicImage, String> {
        match self.decoder().and_then(DynamicImage::from_decoder) {
            Err(ImageError::Unsupported(_)) => self.by_gstreamer(),
            picture => picture.map_err(damaged),
        }
    }

    fn animation(&self) -> Result<Option<image::Frames<'static>>, ImageError> {
        let bytes = Cursor::new(self.bytes.clone());
        Ok(match self.format {
            ImageFormat::Gif => Some(GifDecoder::new(bytes)?.into_frames()),
            ImageFormat::Png => match PngDecoder::new(bytes)? {
                png if png.is_apng()? => Some(png.apng()?.into_frames()),
                _ => None,
            },
            ImageFormat::WebP => Some(WebPDecoder::new(bytes)?)
                .filter(WebPDecoder::has_animation)
                .map(WebPDecoder::into_frames),
            _ => None,
        })
    }

    /// Leaves a variant that the libraries lack, such as a TIFF with a palette, to GStreamer's decoders.
    fn by_gstreamer(&self) -> Result<DynamicImage, String> {
        let caps = gst::Caps::new_empty_simple(self.format.to_mime_type());
        let frame = Track::of_packets(&caps, vec![self.bytes.to_vec()])?.pull().ok().flatten();
        let (frame, _) =
            frame.ok_or("it is a variant of its format that is not read; convert it to PNG")?;
        Ok(from_sample(&frame, |_, _| ())?.into())
    }
}

fn over_black(mut picture: RgbaImage) -> Result<gst::Sample, String> {
    for pixel in picture.pixels_mut().filter(|pixel| pixel[3] < u8::MAX) {
        let alpha = u16::from(pixel[3]);
        pixel.0 = pixel.0.map(|code| ((u16::from(code) * alpha + 127) / 255) as u8);
    }
    let info = VideoInfo::builder(VideoFormat::Rgbx, picture.width(), picture.height()).build();
    let caps = info.and_then(|info| info.to_caps()).map_err(|error| error.to_string())?;
    Ok(gst::Sample::builder()
        .buffer(&gst::Buffer::from_mut_slice(picture.into_raw()))
        .caps(&caps)
        .build())
}
