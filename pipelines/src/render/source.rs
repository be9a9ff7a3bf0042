//! Finds out what an input file holds, before anything is written.

use std::path::Path;

use gst::ClockTime;
use rasterchip_models::signal::Signal;

use super::capture::{Capture, Raw};
use crate::Error;
use crate::media::{self, Media, Warnings};

pub enum Source {
    Media(Media),
    Capture(Capture),
}

impl Source {
    pub fn probe(path: &Path, raw: Raw, warnings: &Warnings) -> Result<Self, Error> {
        match Capture::probe(path, media::readable_size(path)?, raw, warnings)? {
            Some(capture) => Ok(Self::Capture(capture)),
            None => Media::open(path, warnings).map(Self::Media),
        }
    }

    /// Its signal, if it holds one and not pictures.
    pub fn capture(&self) -> Option<&Capture> {
        let Self::Capture(capture) = self else { return None };
        Some(capture)
    }

    pub fn is_still(&self) -> bool {
        matches!(self, Self::Media(media) if media.is_still())
    }

    /// Whether it has any sound after a time.
    pub fn has_sound_after(&self, time: ClockTime) -> Result<bool, Error> {
        match self {
            Self::Media(media) => match media.sound()? {
                Some(sound) if !time.is_zero() => {
                    let mut runs = media.play(&sound)?;
                    let later =
                        runs.find(|run| run.as_ref().map_or(true, |run| media::span(run).1 > time));
                    Ok(later.transpose()?.is_some())
                }
                sound => Ok(sound.is_some()),
            },
            Self::Capture(capture) => Ok(capture.signal == Signal::If),
        }
    }

    pub fn duration(&self) -> Option<ClockTime> {
        match self {
            Self::Media(media) => media.duration(),
            Self::Capture(capture) => capture.duration,
        }
    }
}
