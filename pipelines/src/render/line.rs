//! The launch line of a render.

use rasterchip_elements::launch;
use rasterchip_models::signal::Standard;
use rasterchip_models::sources::tape::Deck;

use super::container::{self, Container, Output, Quality, SOUND_ENCODER};
use super::cut::Cut;
use super::source::Source;
use super::{Raw, Render, Replay};
use crate::pipeline::Stopping;
use crate::{Device, Error};

/// The names of the elements that the picture or the signal, and the sound, come from.
pub const SOURCE: &str = "source";
pub const SOUND: &str = "sound";
/// The names of the elements after which a captured signal, the frames and the sound are cut.
pub const SIGNAL_GATE: &str = "signal_gate";
pub const FRAME_GATE: &str = "frame_gate";
pub const SOUND_GATE: &str = "sound_gate";
/// This holds the sound while the video encoder looks ahead.
const SOUND_QUEUE: &str = "queue max-size-buffers=0 max-size-bytes=0 max-size-time=10000000000";
const SOUND_CONVERTERS: &str = "audioconvert ! audioresample";

impl Render {
    /// A pipeline from an element called `source`, through one called `pictures`, to one called `file`.
    pub(super) fn build(
        &self,
        device: &Device,
        source: &Source,
        output: Output,
        cut: Cut,
    ) -> Result<Stopping, Error> {
        let is_live = !output.is_single() && self.replay.as_ref().is_some_and(Replay::is_live);
        let pace = if is_live { "clocksync name=pace !" } else { "" };
        let input = match source.capture() {
            Some(capture) => {
                format!("{} ! identity name={SIGNAL_GATE}", capture.launch_line(SOURCE))
            }
            None => {
                format!("appsrc name={SOURCE} format=time block=true max-bytes=0 max-buffers=2")
            }
        };
        let device_line = if output.container.is_signal() {
            self.signal_line(device, output.container)
        } else {
            self.picture_line(device, source, cut)?
        };
        let sound = self.sound_branch(source, output.container, cut)?;
        let sink = output.video_branch(Quality(self.quality))?;
        container::launch(&format!("{input} ! {pace} {device_line} ! {sink} {sound}"))
    }

    /// The elements that make the signal which would reach a device's chip.
    fn signal_line(&self, device: &Device, container: Container) -> String {
        let (description, is_rf) = (device.as_ref(), self.raw.is_rf);
        let standard = Standard::pal_if(description.source().standard.raster().lines == 625);
        let standard =
            description.front().via.console.map_or(standard.raster(), |_| description.raster());
        let named = |part: &launch::Part| match part.role {
            "encoder" => format!("{part} name=pictures standard={}", standard.name),
            role => format!("{part} name={role} rf={}", is_rf && role == launch::DECKS[0]),
        };
        // No chip follows, so any characters go into the signal.
        let sources = launch::sources(description, description.front().osd.as_ref());
        let signal = format!(
            "{} ! video/x-analog,signal=composite,rate={}",
            sources.iter().map(named).collect::<Vec<_>>().join(" ! "),
            self.raw.rate.unwrap_or(if is_rf { Deck::HEADS_RATE } else { Raw::USUAL_RATE }),
        );
        match (container.is_channel(), device.reception()) {
            (false, _) => signal,
            (true, None) => format!("{signal} ! rfmod name=transmitter"),
            (true, Some(_)) => {
                let others =
                    [&["encoder", "chip", "queue", "display"][..], &launch::DECKS].concat();
                format!("{signal} ! {}", device.line_without(&others))
            }
        }
    }

    /// The elements that make frames of a device's display.
    fn picture_line(&self, device: &Device, source: &Source, cut: Cut) -> Result<String, Error> {
        let size = self.size.map(|(width, height)| format!(",width={width},height={height}"));
        let (shutter, rate) = cut
            .rate
            .map(|rate| {
                (
                    "fieldshutter start-time=0 !",
                    format!(",framerate={}/{}", rate.numer(), rate.denom()),
                )
            })
            .unzip();
        Ok(format!(
            "{} name=pictures ! {} capsfilter name={FRAME_GATE} caps=video/x-raw{}{}",
            device.launch_line_for(source.capture().map(|capture| capture.signal))?,
            shutter.unwrap_or_default(),
            size.unwrap_or_default(),
            rate.unwrap_or_default(),
        ))
    }

    fn sound_branch(
        &self,
        source: &Source,
        container: Container,
        cut: Cut,
    ) -> Result<String, Error> {
        if !(container.is_muxed() || container.is_channel())
            || !source.has_sound_after(cut.start)?
        {
            return Ok(String::new());
        }
        let decks = launch::DECKS[..self.device.as_ref().front().via.decks.len()].iter().rev();
        let decoded =
            decks.fold(format!("appsrc name={SOUND} format=time block=true"), |sound, deck| {
                format!(
                    "{sound} ! {SOUND_QUEUE} ! {SOUND_CONVERTERS} ! {deck}.audio-in {deck}.audio"
                )
            });
        let broadcast =
            format!("{decoded} ! {SOUND_QUEUE} ! {SOUND_CONVERTERS} ! transmitter.audio");
        let heard = match (source.capture(), self.device.reception()) {
            _ if container.is_channel() => return Ok(broadcast),
            (Some(_), _) => "receiver.audio".into(),
            (None, Some(_)) => format!("{broadcast} receiver.audio"),
            (None, None) => decoded,
        };
        Ok(format!(
            "{heard} ! {SOUND_QUEUE} name={SOUND_GATE} ! {SOUND_CONVERTERS} ! {} name={SOUND_ENCODER} ! mux.",
            container.audio_encoder()?
        ))
    }
}
