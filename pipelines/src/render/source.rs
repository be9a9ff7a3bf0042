//! Finds out what an input file holds, before anything is written.

use std::path::Path;

use gst::prelude::*;
use rasterchip_models::signal::Signal;

use super::Stopping;
use super::capture::{Capture, Raw};
use crate::Error;

const PATIENCE: gst::ClockTime = gst::ClockTime::from_seconds(30);

pub struct Source {
    pub uri: String,
    /// Its signal, if it holds one and not pictures.
    pub capture: Option<Capture>,
    pub is_still: bool,
    pub has_audio: bool,
    pub duration: Option<gst::ClockTime>,
}

impl Source {
    /// The first frame, upright, as RGBx.
    pub fn first_frame(&self, path: &Path) -> Result<gst::Sample, Error> {
        let line = "uridecodebin name=source expose-all-streams=false caps=\"video/x-raw(ANY)\" ! videoconvert \
                    ! videoflip video-direction=auto ! video/x-raw,format=RGBx ! fakesink name=sink";
        let pipeline = Stopping::launch(line)?;
        pipeline.element("source").set_property("uri", &self.uri);
        // If either of these fails, there is no sample.
        let _ = (pipeline.0.set_state(gst::State::Paused), pipeline.0.state(PATIENCE));
        let sample: Option<gst::Sample> = pipeline.element("sink").property("last-sample");
        sample.ok_or_else(|| Error::Input {
            path: path.into(),
            cause: "no frame of it could be decoded".into(),
        })
    }

    pub fn probe(path: &Path, raw: Raw) -> Result<Self, Error> {
        let fail = |cause: &dyn std::fmt::Display| Error::Input {
            path: path.into(),
            cause: cause.to_string(),
        };
        let absolute = path.canonicalize().map_err(|error| fail(&error))?;
        let metadata = absolute.metadata().map_err(|error| fail(&error))?;
        if !metadata.is_file() {
            return Err(fail(&"it is not a regular file"));
        }
        if metadata.len() == 0 {
            return Err(fail(&"the file is empty"));
        }
        std::fs::File::open(&absolute).map_err(|error| fail(&error))?;

        let undecodable = |cause: &dyn std::fmt::Display| {
            fail(&format_args!("it is not a picture or video that GStreamer can decode ({cause})"))
        };
        let uri = gst::glib::filename_to_uri(&absolute, None).map_err(|error| fail(&error))?;
        if let Some(capture) = Capture::probe(path, metadata.len(), raw)? {
            let (has_audio, duration) = (capture.signal == Signal::If, Some(capture.duration));
            return Ok(Self {
                uri: uri.into(),
                capture: Some(capture),
                is_still: false,
                has_audio,
                duration,
            });
        }
        let info = gst_pbutils::Discoverer::new(PATIENCE)
            .and_then(|discoverer| discoverer.discover_uri(&uri))
            .map_err(|error| undecodable(&error))?;
        let videos = info.video_streams();
        let video = videos
            .first()
            .filter(|video| video.width() > 0)
            .ok_or_else(|| undecodable(&"no frame was found in it"))?;
        Ok(Self {
            uri: uri.into(),
            capture: None,
            is_still: video.is_image(),
            has_audio: info.audio_streams().iter().any(|audio| audio.channels() > 0),
            duration: info.duration().filter(|duration| !duration.is_zero()),
        })
    }
}
