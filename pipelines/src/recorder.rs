//! Writes pictures to a file as they come.

use std::path::Path;

use gst::ClockTime;
use gst::prelude::*;

use crate::Error;
use crate::output::{self, Coding, Container, Extras, Output, SINK, Writer};
use crate::pipeline::Stopping;

/// Pictures that wait for the encoder. Past these, the newest are left out.
const BACKLOG: u32 = 16;
const PATIENCE: ClockTime = ClockTime::from_seconds(30);

/// A `.png` file of one picture, or a `.mp4`, `.mkv`, `.webm` or `.mov` video. It appears
/// under its name only when it is finished.
pub struct Recorder {
    /// This goes first, so that nothing waits for it as the pipeline stops.
    writer: Writer,
    pipeline: Stopping,
    is_video: bool,
    /// The last picture's own timestamp, and its time in the file.
    last: Option<(ClockTime, ClockTime)>,
}

impl Recorder {
    /// Begins a file with a picture, to whose size any others are scaled.
    pub fn new(path: &Path, first: &gst::Sample) -> Result<Self, Error> {
        crate::init()?;
        let container =
            Container::of(path).ok().filter(|&it| it == Container::Png || it.is_muxed());
        let info = first.caps().and_then(|caps| gst_video::VideoInfo::from_caps(caps).ok());
        let Some((container, info)) = container.zip(info) else {
            return Err(Error::Request("pictures are saved as png, mp4, mkv, webm or mov".into()));
        };
        let step = if container.is_muxed() { 2 } else { 1 };
        let [width, height] = [info.width(), info.height()].map(|side| side.next_multiple_of(step));
        let line = format!(
            "appsrc name=source format=time max-bytes=0 max-buffers={BACKLOG} leaky-type=upstream ! videoscale ! videoconvert \
             ! video/x-raw,width={width},height={height},pixel-aspect-ratio=1/1 ! {} {}",
            if container.is_muxed() {
                format!(
                    "videorate ! video/x-raw,framerate={}/{} !",
                    info.fps().numer(),
                    info.fps().denom()
                )
            } else {
                String::new()
            },
            output::sink_line(Coding::default())
        );
        let (pipeline, output) =
            (Stopping::launch(&line)?, Output { container, is_numbered: false });
        let writer = Writer::new(
            path,
            output,
            Coding::default(),
            Extras::default(),
            &pipeline.element(SINK),
        )?;
        pipeline.play();
        let mut recorder = Self { writer, pipeline, is_video: container.is_muxed(), last: None };
        recorder.push(first)?;
        Ok(recorder)
    }

    /// Adds a picture. Where its timestamp jumps, it follows the last one directly.
    pub fn push(&mut self, picture: &gst::Sample) -> Result<(), Error> {
        if self.last.is_some() && !self.is_video {
            return Err(Error::Request("a PNG file holds one picture".into()));
        }
        let Some(mut buffer) = picture.buffer_owned() else { return Ok(()) };
        let (pts, duration) =
            (buffer.pts().unwrap_or_default(), buffer.duration().unwrap_or_default());
        let time = self.last.map_or(ClockTime::ZERO, |(before, time)| {
            time + pts
                .checked_sub(before)
                .filter(|&step| step < ClockTime::SECOND)
                .unwrap_or(duration)
        });
        self.last = Some((pts, time));
        buffer.make_mut().set_pts(time);
        let source = self.pipeline.element("source");
        source.set_property("caps", picture.caps_owned());
        // The cause of any failure is on the bus.
        let _: gst::FlowReturn = source.emit_by_name("push-buffer", &[&buffer]);
        self.has_ended(ClockTime::ZERO).map(drop)
    }

    fn has_ended(&self, wait: ClockTime) -> Result<bool, Error> {
        let bus = self.pipeline.bus();
        let message =
            bus.timed_pop_filtered(wait, &[gst::MessageType::Eos, gst::MessageType::Error]);
        match message.as_ref().map(|message| message.view()) {
            Some(gst::MessageView::Error(error)) => Err(self.writer.error(error.error())),
            other => Ok(other.is_some()),
        }
    }

    /// Completes the file.
    pub fn finish(mut self) -> Result<(), Error> {
        let _: gst::FlowReturn = self.pipeline.element("source").emit_by_name("end-of-stream", &[]);
        if !self.has_ended(PATIENCE)? {
            return Err(self.writer.error("its encoder has stopped"));
        }
        let (file, _) = self.writer.finish(|| Ok(()))?;
        file.into_iter().try_for_each(|file| file.sync().and_then(|()| file.commit()))
    }
}
