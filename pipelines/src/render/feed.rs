//! Feeds a render's input into its pipeline, from a thread for each stream.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, OnceLock, Weak};
use std::time::Duration;

use gst::ClockTime;
use gst::prelude::*;

use super::cut::Cut;
use super::line::{SOUND, SOURCE};
use super::source::Source;
use crate::Error;
use crate::media::{Media, Samples, retimed, span};
use crate::pipeline::{Reach, Stopping};

/// A frame that lasts longer is fed in pieces, since the elements hold none for ever.
const LONGEST_FRAME: ClockTime = ClockTime::SECOND;
/// A frozen frame is fed again this often.
const FROZEN_FRAME: ClockTime = ClockTime::from_mseconds(100);

/// The threads of one render. They end by themselves when its pipeline stops.
pub struct Feed {
    cut: Cut,
    /// How far the picture and the sound have gone in.
    pub picture: Reach,
    pub sound: Reach,
    /// When the last frame ends. This is known before that frame goes in.
    pub picture_end: Arc<OnceLock<ClockTime>>,
    failures: (Sender<Error>, Receiver<Error>),
}

impl Feed {
    pub fn new(cut: Cut) -> Self {
        let (picture, sound, picture_end) = Default::default();
        Self { cut, picture, sound, picture_end, failures: channel() }
    }

    /// Starts to feed a pipeline that is playing.
    pub fn start(&self, pipeline: &Stopping, source: &Source) {
        match (source, self.cut.frozen) {
            (Source::Capture(capture), _) => {
                let capture = capture.clone();
                self.spawn(pipeline, SOURCE, &self.picture, move || capture.samples());
            }
            (Source::Media(media), Some(time)) => {
                let (media, cut) = (media.clone(), self.cut);
                self.spawn(pipeline, SOURCE, &self.picture, move || {
                    Ok(frozen(media.frame_at(time)?, cut))
                });
            }
            (Source::Media(media), None) => self.start_video(pipeline, media),
        }
    }

    /// A pipeline that broadcasts or tapes its sound gets its last frame until the sound has ended.
    fn start_video(&self, pipeline: &Stopping, media: &Media) {
        // The thread of the sound holds this for as long as it runs.
        let sounding = Arc::new(());
        let is_carried =
            ["transmitter", "tape"].iter().any(|name| pipeline.0.by_name(name).is_some());
        let to_outlast = is_carried.then(|| (self.sound.clone(), Arc::downgrade(&sounding)));
        let ([for_picture, for_sound], cut) = ([media.clone(), media.clone()], self.cut);
        let picture_end = self.picture_end.clone();
        self.spawn(pipeline, SOURCE, &self.picture, move || {
            let frames = within(in_pieces(for_picture.frames(cut.from)?, cut, to_outlast), cut);
            let mut frames = frames.peekable();
            Ok(Box::new(std::iter::from_fn(move || {
                let frame = frames.next()?;
                if let (Ok(last), None) = (&frame, frames.peek()) {
                    picture_end.get_or_init(|| span(last).1);
                }
                Some(frame)
            })))
        });
        self.spawn(pipeline, SOUND, &self.sound, move || {
            let runs = for_sound.sound()?.map(|sound| for_sound.play(&sound)).transpose()?;
            Ok(within(Box::new(runs.into_iter().flatten().inspect(move |_| _ = &sounding)), cut))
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

/// One frame again and again, for as long as a cut's input lasts.
fn frozen(frame: gst::Sample, cut: Cut) -> Samples {
    let until = cut.until.unwrap_or(cut.from);
    let starts = (cut.from.nseconds()..until.nseconds()).step_by(FROZEN_FRAME.nseconds() as usize);
    let starts = starts.map(ClockTime::from_nseconds);
    Box::new(starts.map(move |start| Ok(retimed(&frame, start, until.min(start + FROZEN_FRAME)))))
}

/// The frames or the runs of sound that reach into the time for which a cut's input lasts.
fn within(samples: Samples, cut: Cut) -> Samples {
    let is = |sample: &Result<gst::Sample, Error>, test: &dyn Fn(ClockTime, ClockTime) -> bool| {
        sample.as_ref().map(span).is_ok_and(|(start, end)| test(start, end))
    };
    let until = cut.until.unwrap_or(ClockTime::MAX);
    let begun = samples.skip_while(move |sample| is(sample, &|_, end| end <= cut.from));
    Box::new(begun.take_while(move |sample| !is(sample, &|start, _| start >= until)))
}

/// Cuts long frames into pieces, and holds the last for as long as some sound goes on.
fn in_pieces(mut frames: Samples, cut: Cut, sound: Option<(Reach, Weak<()>)>) -> Samples {
    let (mut frame, mut done, mut end) = (None, cut.from, cut.from);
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
        done = end
            .min(start + LONGEST_FRAME)
            .min(cut.until.filter(|&until| until > start).unwrap_or(end));
        Some(Ok(retimed(frame.as_ref()?, start, done)))
    }))
}
