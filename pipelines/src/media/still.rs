//! A file's first frame, for the commands that feed a device by themselves.

use std::path::Path;

use gst_video::prelude::*;
use gst_video::video_frame::Readable;
use gst_video::{VideoFrame, VideoInfo};
use rasterchip_models::signal::{Layout, Picture, PictureFormat};

use super::sample::as_bgra;
use super::{Media, Warnings};
use crate::Error;

/// One frame in memory.
pub struct Still(VideoFrame<Readable>);

impl Still {
    /// Reads a picture, or the first frame of a video.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let sample = as_bgra(&Media::open(path, &Warnings::default())?.first_frame()?)?;
        let unreadable = || Error::input(path, "its first frame is empty");
        let (caps, buffer) = sample.caps().zip(sample.buffer_owned()).ok_or_else(unreadable)?;
        let frame = VideoFrame::from_buffer_readable(buffer, &VideoInfo::from_caps(caps)?);
        frame.map(Self).map_err(|_| unreadable())
    }

    /// The frame as the models take it.
    pub fn picture(&self) -> Result<Picture<'_>, Error> {
        let (frame, par) = (&self.0, self.0.info().par());
        let format = PictureFormat {
            width: frame.width() as usize,
            height: frame.height() as usize,
            pixel_aspect: f64::from(par.numer()) / f64::from(par.denom()),
            layout: Layout::Rgb { bytes: 4, offsets: [2, 1, 0], alpha: Some(3) },
        };
        Picture::new(format, &[(frame.plane_data(0)?, frame.plane_stride()[0] as usize)])
            .map_err(|error| Error::Pipeline(error.to_string()))
    }
}
