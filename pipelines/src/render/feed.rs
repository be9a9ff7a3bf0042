//! Feeds a render's input into its pipeline, from a thread for each stream.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Weak};
use std::time::Duration;

use gst::ClockTime;
use gst::prelude::*;

use super::line::{SOUND, SOURCE};
use super::source::Source;
use crate::Error;
use crate::media::{Media, Samples, retimed, span};
use crate::pipeline::{Reach, Stopping};

/// A frame that lasts longer is fed in pieces, since the elements hold none for ever.
const LONGEST_FRAME: ClockTime = ClockTime::SECOND;

/// The threads of one render. They end by themselves when its pipeline stops.
pub struct Feed {
    /// How much picture and sound have gone in.
    pub picture: Reach,
    pub sound: Reach,
    failures: (Sender<Error>, Receiver<Error>),
}

impl Feed {
    /// Starts to feed a pipeline that is playing. One that is `frozen` gets one frame, and one
    /// that `broadcasts` gets its last frame until the sound has ended.
    pub fn start(pipeline: &Stopping, source: &Source, frozen: bool, broadcasts: bool) -> Self {
        let feed = Self { picture: Reach::default(), sound: Reach::default(), failures: channel() };
        match source {
            Source::Capture(capture) => {
                let capture = capture.clone();
                feed.spawn(pipeline, SOURCE, &feed.picture, move || capture.samples());
            }
            Source::Media(media) if frozen => {
                let first = retimed(media.first_frame(), ClockTime::ZERO, ClockTime::ZERO);
                feed.spawn(pipeline, SOURCE, &feed.picture, || {
                    Ok(Box::new([Ok(first)].into_iter()))
                });
            }
            Source::Media(media) => feed.start_video(pipeline, media, broadcasts),
        }
        feed
    }

    fn start_video(&self, pipeline: &Stopping, media: &Media, broadcasts: bool) {
        // The thread of the sound holds this for as long as it runs.
        let sounding = Arc::new(());
        let to_outlast = broadcasts.then(|| (self.sound.clone(), Arc::downgrade(&sounding)));
        let [for_picture, for_sound] = [media.clone(), media.clone()];
        self.spawn(pipeline, SOURCE, &self.picture, move || {
            Ok(in_pieces(for_picture.frames(ClockTime::ZERO)?, to_outlast))
        });
        self.spawn(pipeline, SOUND, &self.sound, move || {
            let runs = for_sound.sound()?.map(|sound| for_sound.play(&sound)).transpose()?;
            Ok(Box::new(runs.into_iter().flatten().inspect(move |_| _ = &sounding)))
        });
    }

    /// Pushes some samples into the `appsrc` with a name, if the pipeline has one.
    fn spawn(
        &self,
        pipeline: &Stopping,
        name: &str,
        reach: &Reach,
        open: impl FnOnce() -> Result<Samples, Error> + Send + 'static,
    ) {
        let Some(source) = pipeline.0.by_name(name).and_downcast::<gst_app::AppSrc>() else {
            return;
        };
        let (reach, failures) = (reach.clone(), self.failures.0.clone());
        let feed = move || {
            for sample in open()? {
                let sample = sample?;
                reach.extend(span(&sample).1);
                if source.push_sample(&sample).is_err() {
                    break;
                }
            }
            // A pipeline that refuses this has stopped already.
            let _ = source.end_of_stream();
            Ok(())
        };
        // Nobody hears of a failure after the render is over.
        std::thread::spawn(move || feed().or_else(|error| failures.send(error)).is_ok());
    }

    /// Fails if a stream could not be read to its end.
    pub fn check(&self) -> Result<(), Error> {
        self.failures.1.try_recv().map_or(Ok(()), Err)
    }
}

/// Cuts long frames into pieces, and holds the last for as long as some sound goes on.
fn in_pieces(mut frames: Samples, sound: Option<(Reach, Weak<()>)>) -> Samples {
    let (mut frame, mut done, mut end) = (None, ClockTime::ZERO, ClockTime::ZERO);
    Box::new(std::iter::from_fn(move || {
        while done >= end {
            match frames.next() {
                Some(Ok(next)) => (end, frame) = (span(&next).1, Some(next)),
                Some(failure) => return Some(failure),
                None => {
                    let (sound, sounding) = sound.as_ref()?;
                    let is_over = sounding.strong_count() == 0;
                    end = end.max(sound.get());
                    match (done >= end, is_over) {
                        (true, true) => return None,
                        (true, false) => std::thread::sleep(Duration::from_millis(5)),
                        _ => {}
                    }
                }
            }
        }
        let start = done;
        done = end.min(start + LONGEST_FRAME);
        Some(Ok(retimed(frame.as_ref()?, start, done)))
    }))
}
