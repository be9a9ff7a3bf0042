//! The launch line of a render.

use gst::ClockTime;

use super::container::{Container, SOUND_ENCODER};
use super::source::Source;
use super::{Render, Replay};
use crate::pipeline::Stopping;
use crate::{Device, Error};

/// The names of the elements that the picture or the signal, and the sound, come from.
pub const SOURCE: &str = "source";
pub const SOUND: &str = "sound";
/// Frames a second of a still's video: slower than any field rate.
pub const STILL_RATE: u64 = 10;
/// This holds the sound while the video encoder looks ahead.
const SOUND_QUEUE: &str = "queue max-size-buffers=0 max-size-bytes=0 max-size-time=10000000000";
const SOUND_CONVERTERS: &str = "audioconvert ! audioresample";

impl Render {
    /// A pipeline from an element called `source`, through one called `pictures`, to one called
    /// `file`. With `frozen`, the first frame stands for that long.
    pub(super) fn build(
        &self,
        source: &Source,
        container: Container,
        frozen: Option<ClockTime>,
    ) -> Result<Stopping, Error> {
        let mut device = self.device.clone();
        source
            .capture()
            .and_then(|capture| capture.standard)
            .inspect(|&standard| device.follow_standard(standard));
        let is_live = container.is_video() && self.replay.as_ref().is_some_and(Replay::is_live);
        let pace = if is_live { "clocksync name=pace !" } else { "" };
        let sound = self.sound_branch(source, container, frozen)?;
        let input = match source.capture() {
            Some(capture) => format!("{} !", capture.launch_line(SOURCE)),
            None => frames(frozen),
        };
        let line =
            format!("{input} {pace} {} {sound}", self.picture_branch(&device, source, container)?);
        Stopping::launch(&line)
    }

    fn picture_branch(
        &self,
        device: &Device,
        source: &Source,
        container: Container,
    ) -> Result<String, Error> {
        if container.is_signal() {
            let rate = self.raw.rate.unwrap_or(super::Raw::USUAL_RATE);
            let path = device
                .reception()
                .filter(|_| container.is_channel())
                .map(|_| format!("{} !", device.path_line()));
            let modulator = if container.is_channel() { "rfmod name=transmitter !" } else { "" };
            return Ok(format!(
                "analogenc name=pictures standard={} ! video/x-analog,signal=composite,rate={rate} ! {modulator} {} {}",
                device.broadcast_standard().raster().name,
                path.unwrap_or_default(),
                container.video_branch()?,
            ));
        }
        let size = self
            .size
            .map_or_else(String::new, |(width, height)| format!(",width={width},height={height}"));
        let signal = source.capture().map(|capture| capture.signal);
        Ok(format!(
            "{} name=pictures ! video/x-raw{size} ! {}",
            device.launch_line_for(signal)?,
            container.video_branch()?
        ))
    }

    fn sound_branch(
        &self,
        source: &Source,
        container: Container,
        frozen: Option<ClockTime>,
    ) -> Result<String, Error> {
        if frozen.is_some()
            || !(container.is_video() || container.is_channel())
            || !source.has_sound()?
        {
            return Ok(String::new());
        }
        let decoded = format!(
            "appsrc name={SOUND} format=time block=true ! {SOUND_QUEUE} ! {SOUND_CONVERTERS} !"
        );
        if container.is_channel() {
            return Ok(format!("{decoded} transmitter.audio"));
        }
        let received = format!("receiver.audio ! {SOUND_QUEUE} ! {SOUND_CONVERTERS} !");
        let sound = match (source.capture(), self.device.reception()) {
            (Some(_), _) => received,
            (None, Some(_)) => format!("{decoded} transmitter.audio {received}"),
            (None, None) => decoded,
        };
        Ok(format!("{sound} {} name={SOUND_ENCODER} ! mux.", container.audio_encoder()?))
    }
}

/// Where the frames of a picture or a video come in.
fn frames(frozen: Option<ClockTime>) -> String {
    let freeze = frozen.map_or_else(String::new, |length| {
        format!(
            "imagefreeze num-buffers={} ! video/x-raw,framerate={STILL_RATE}/1 !",
            (length * STILL_RATE).seconds()
        )
    });
    format!("appsrc name={SOURCE} format=time block=true max-bytes=0 max-buffers=2 ! {freeze}")
}
