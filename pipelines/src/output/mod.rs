//! Writes the frames of a pipeline as pictures or as a video. `render` and the recorder both do so here.

mod coding;
mod container;
mod images;
mod movie;
mod packing;
mod timecode;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use gst::prelude::*;
use rasterchip_elements::hdr;

pub use self::coding::{Codec, Coding, Quality};
pub use self::container::{Container, Output};
use self::images::Images;
pub use self::movie::{Extras, Movie, Track};
pub use self::timecode::Timecode;
use crate::Error;
use crate::media::STANDARD;
use crate::staged::{Staged, StagedSeries};

/// The name of the sink that frames go to.
pub const SINK: &str = "file";

/// The end of a launch line whose frames a [`Writer`] takes.
pub fn sink_line(coding: Coding) -> String {
    let format = if coding.has_alpha { "RGBA" } else { "RGBx" };
    let mut caps = gst::Caps::builder("video/x-raw").field("format", format).build();
    if let Some(nits) = coding.hdr {
        caps.make_mut().set("format", "RGBA64_LE");
        caps.make_mut().set("colorimetry", hdr::FULL_RANGE);
        hdr::state_peak(caps.make_mut(), nits as f32);
    }
    format!("queue max-size-buffers=2 ! appsink name={SINK} sync=false caps=\"{caps}\"")
}

/// Gives `write` all that comes to an `appsink`. A failure is posted as the sink's own.
pub fn take_samples(
    sink: &gst::Element,
    mut write: impl FnMut(&gst::Sample) -> Result<(), String> + Send + 'static,
) {
    let take = move |sink: &gst_app::AppSink| {
        let sample = sink.pull_sample().map_err(|_| gst::FlowError::Flushing)?;
        write(&sample).map(|()| gst::FlowSuccess::Ok).map_err(|cause| {
            gst::element_error!(sink, gst::ResourceError::Write, ("{cause}"));
            gst::FlowError::Error
        })
    };
    let sink: &gst_app::AppSink = sink.downcast_ref().expect("the launch line ends in one");
    sink.set_callbacks(gst_app::AppSinkCallbacks::builder().new_sample(take).build());
}

/// One output while it is written. To drop it is to give the output up, which has to be done before
/// its pipeline is stopped.
pub struct Writer {
    path: PathBuf,
    /// The file, unless there are many or the output is standard output.
    pub file: Option<Staged>,
    pub movie: Option<Arc<Movie>>,
    images: Arc<Mutex<Option<Images>>>,
}

impl Writer {
    /// Begins an output, of the frames that come to the sink of a [`sink_line`].
    pub fn new(
        path: &Path,
        output: Output,
        coding: Coding,
        extras: Extras,
        sink: &gst::Element,
    ) -> Result<Self, Error> {
        let file =
            (!output.is_numbered && path != STANDARD).then(|| Staged::new(path)).transpose()?;
        let mut writer = Self { path: path.into(), file, movie: None, images: Arc::default() };
        if output.container.is_video() {
            let movie = Movie::new(
                writer.file.as_ref().map(Staged::path),
                output.container,
                coding,
                extras,
            );
            let movie = Arc::new(movie.map_err(|cause| writer.error(cause))?);
            writer.movie = Some(movie.clone());
            take_samples(sink, move |frame| movie.write_frame(frame));
            return Ok(writer);
        }
        let file =
            writer.file.as_ref().map(|it| it.file().try_clone().map_err(|error| it.error(error)));
        *writer.images.lock().unwrap() = Some(match (file.transpose()?, output.container) {
            (None, container) => Images::Numbered(StagedSeries::new(path)?, container),
            (Some(file), Container::Gif) => Images::Gif(file, None),
            (Some(file), container) => Images::Single(file, container),
        });
        let images = writer.images.clone();
        take_samples(sink, move |frame| {
            let written = images.lock().unwrap().as_mut().map(|images| images.write(frame, coding));
            written.transpose().map(drop).map_err(|error| error.to_string())
        });
        Ok(writer)
    }

    pub fn error(&self, cause: impl ToString) -> Error {
        Error::Output { path: self.path.clone(), cause: cause.to_string() }
    }

    /// Completes the output after its last frame. While FFmpeg does so, it calls `wait`, which may
    /// give up. Gives the file or the numbered files, which are yet to take their names.
    pub fn finish(
        &mut self,
        mut wait: impl FnMut() -> Result<(), Error>,
    ) -> Result<(Option<Staged>, Option<StagedSeries>), Error> {
        while !self.movie.as_ref().map_or(Ok(true), |it| it.close()).map_err(|it| self.error(it))? {
            wait()?;
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        let images = self.images.lock().unwrap().take().map(Images::finish).transpose();
        Ok((self.file.take(), images.map_err(|error| self.error(error))?.flatten()))
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        self.movie.iter().for_each(|movie| movie.abort());
    }
}
