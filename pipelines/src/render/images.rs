//! Writes a render's frames as a GIF, as a JPEG, or as numbered pictures.

use std::fs::File;
use std::io::{BufWriter, Write};

use gst_video::prelude::*;
use gst_video::{VideoFrameRef, VideoInfo};
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder};

use super::container::{Container, Quality};
use crate::media::span;
use crate::staged::StagedSeries;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// A frame as red, green and blue bytes with no padding.
struct Pixels {
    bytes: Vec<u8>,
    width: u32,
    height: u32,
}

impl Pixels {
    /// Reads an RGBx frame.
    fn of(sample: &gst::Sample) -> Outcome<Self> {
        let (caps, buffer) = sample.caps().zip(sample.buffer()).ok_or("a frame is empty")?;
        let frame = VideoFrameRef::from_buffer_ref_readable(buffer, &VideoInfo::from_caps(caps)?)?;
        let (width, height) = (frame.width(), frame.height());
        let rows =
            frame.plane_data(0)?.chunks(frame.plane_stride()[0] as usize).take(height as usize);
        let pixels = rows.flat_map(|row| &row.as_chunks::<4>().0[..width as usize]);
        let pixels: Vec<_> = pixels.map(|&[red, green, blue, _]| [red, green, blue]).collect();
        Ok(Self { bytes: pixels.into_flattened(), width, height })
    }

    /// Writes a whole PNG or JPEG file.
    fn save(&self, file: &File, container: Container, quality: Quality) -> Outcome<()> {
        let (mut out, Self { bytes, width, height }) = (BufWriter::new(file), self);
        if container == Container::Png {
            PngEncoder::new(&mut out).write_image(
                bytes,
                *width,
                *height,
                ExtendedColorType::Rgb8,
            )?;
        } else {
            let encoder = JpegEncoder::new_with_quality(&mut out, quality.of_jpeg());
            encoder.write_image(bytes, *width, *height, ExtendedColorType::Rgb8)?;
        }
        out.flush()?;
        Ok(file.sync_all()?)
    }
}

/// Where the frames go.
pub enum Images {
    Jpeg(File),
    Numbered(StagedSeries, Container),
    /// The file, and its encoder once the first frame has given it a size.
    Gif(File, Option<gif::Encoder<BufWriter<File>>>),
}

impl Images {
    /// Writes the next frame.
    pub fn write(&mut self, sample: &gst::Sample, quality: Quality) -> Outcome<()> {
        let pixels = Pixels::of(sample)?;
        match self {
            Self::Jpeg(file) => pixels.save(file, Container::Jpeg, quality),
            Self::Numbered(series, container) => pixels.save(&series.add()?, *container, quality),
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
                let mut frame =
                    gif::Frame::from_rgb_speed(width, height, &pixels.bytes, quality.of_gif());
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
            Self::Gif(_, None) | Self::Jpeg(_) => {}
        }
        Ok(None)
    }
}
