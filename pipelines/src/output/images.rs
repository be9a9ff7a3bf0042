//! Writes frames as one picture, as numbered pictures or as a GIF.

use std::fs::File;
use std::io::{BufWriter, Write};

use gst_video::prelude::*;
use gst_video::{VideoFrameRef, VideoInfo};
use image::codecs::jpeg::JpegEncoder;
use image::{ExtendedColorType, ImageEncoder};
use rasterchip_models::displays::Pq;

use super::{Coding, Container};
use crate::media::span;
use crate::staged::StagedSeries;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// A frame as red, green and blue bytes, and perhaps alpha, with no padding.
struct Pixels {
    bytes: Vec<u8>,
    width: u32,
    height: u32,
}

impl Pixels {
    /// Reads an RGBx or an RGBA frame. One of 16 bits gives big-endian words.
    fn of(sample: &gst::Sample, has_alpha: bool) -> Outcome<Self> {
        let (caps, buffer) = sample.caps().zip(sample.buffer()).ok_or("a frame is empty")?;
        let frame = VideoFrameRef::from_buffer_ref_readable(buffer, &VideoInfo::from_caps(caps)?)?;
        let (width, height) = (frame.width(), frame.height());
        let rows =
            frame.plane_data(0)?.chunks(frame.plane_stride()[0] as usize).take(height as usize);
        let pixels = rows.clone().flat_map(|row| &row.as_chunks::<4>().0[..width as usize]);
        let bytes = match has_alpha {
            _ if frame.comp_depth(0) == 16 => {
                let pixels = rows.flat_map(|row| &row.as_chunks::<8>().0[..width as usize]);
                pixels.flat_map(|it| [1, 0, 3, 2, 5, 4].map(|at| it[at])).collect()
            }
            true => pixels.copied().collect::<Vec<_>>().into_flattened(),
            false => pixels.map(|&[rgb @ .., _]| rgb).collect::<Vec<_>>().into_flattened(),
        };
        Ok(Self { bytes, width, height })
    }

    /// Writes a whole PNG or JPEG file, which says that it is sRGB or HDR.
    fn save(
        &self,
        file: &File,
        container: Container,
        coding: Coding,
        effort: png::Compression,
    ) -> Outcome<()> {
        let (mut out, Self { bytes, width, height }) = (BufWriter::new(file), self);
        if container == Container::Png {
            let mut encoder = png::Encoder::new(&mut out, *width, *height);
            encoder.set_color(if coding.has_alpha {
                png::ColorType::Rgba
            } else {
                png::ColorType::Rgb
            });
            encoder.set_compression(effort);
            match coding.hdr {
                Some(_) => encoder.set_depth(png::BitDepth::Sixteen),
                None => encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual),
            }
            let mut writer = encoder.write_header()?;
            if let Some(nits) = coding.hdr {
                // BT.2020's primaries, PQ, RGB and full range, by ITU-T H.273.
                writer.write_chunk(png::chunk::cICP, &[9, 16, 0, 1])?;
                let colours =
                    Pq::CHROMATICITIES.as_flattened().iter().flat_map(|it| it.to_be_bytes());
                let limits = [10_000 * nits, 1].into_iter().flat_map(u32::to_be_bytes);
                writer.write_chunk(png::chunk::mDCV, &colours.chain(limits).collect::<Vec<_>>())?;
            }
            writer.write_image_data(bytes)?;
            writer.finish()?;
        } else {
            /// Where a profile has the time of its making, which would make each file differ.
            const DATE: std::ops::Range<usize> = 24..36;
            let mut profile = moxcms::ColorProfile::new_srgb().encode()?;
            profile[DATE].copy_from_slice(&[7, 208, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0]);
            let mut encoder = JpegEncoder::new_with_quality(&mut out, coding.quality.of_jpeg());
            encoder.set_icc_profile(profile)?;
            encoder.write_image(bytes, *width, *height, ExtendedColorType::Rgb8)?;
        }
        out.flush()?;
        Ok(file.sync_all()?)
    }
}

/// Where the frames go.
pub enum Images {
    Single(File, Container),
    Numbered(StagedSeries, Container),
    /// The file, and its encoder once the first frame has given it a size.
    Gif(File, Option<gif::Encoder<BufWriter<File>>>),
}

impl Images {
    /// Writes the next frame.
    pub fn write(&mut self, sample: &gst::Sample, coding: Coding) -> Outcome<()> {
        let pixels = Pixels::of(sample, coding.has_alpha)?;
        match self {
            Self::Single(file, container) => {
                pixels.save(file, *container, coding, png::Compression::Balanced)
            }
            Self::Numbered(series, container) => {
                pixels.save(&series.add()?, *container, coding, png::Compression::Fast)
            }
            Self::Gif(file, encoder) => {
                let (width, height) = (pixels.width.try_into()?, pixels.height.try_into()?);
                let encoder = match encoder {
                    Some(encoder) => encoder,
                    None => {
                        let mut new = gif::Encoder::new(
                            BufWriter::new(file.try_clone()?),
                            width,
                            height,
                            &[],
                        )?;
                        new.set_repeat(gif::Repeat::Infinite)?;
                        encoder.insert(new)
                    }
                };
                let mut frame = gif::Frame::from_rgb_speed(
                    width,
                    height,
                    &pixels.bytes,
                    coding.quality.of_gif(),
                );
                // A delay is in whole hundredths of a second, so each makes up for the last one's rounding.
                let hundredths =
                    <[_; 2]>::from(span(sample)).map(|time| (time.mseconds() + 5) / 10);
                frame.delay = (hundredths[1] - hundredths[0]).try_into()?;
                encoder.write_frame(&frame)?;
                Ok(encoder.get_mut().flush()?)
            }
        }
    }

    /// Ends the file, or gives the numbered files that are yet to take their names.
    pub fn finish(self) -> Outcome<Option<StagedSeries>> {
        match self {
            Self::Numbered(series, _) => return Ok(Some(series)),
            Self::Gif(_, Some(encoder)) => encoder.into_inner()?.flush()?,
            Self::Gif(_, None) | Self::Single(..) => {}
        }
        Ok(None)
    }
}
