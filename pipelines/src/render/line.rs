//! The launch line of a render.

use gst::prelude::*;
use rasterchip_elements::{CHIPS, launch, set_device};
use rasterchip_models::circuit::Chip;
use rasterchip_models::controls::Values;
use rasterchip_models::device::Description;
use rasterchip_models::device::wiring::DISPLAY;
use rasterchip_models::signal::{Signal, Standard};
use rasterchip_models::sources::broadcast::TRANSMITTER;
use rasterchip_models::sources::characters::Osd;
use rasterchip_models::sources::tape::Deck;
use rasterchip_models::sources::{Sound, Unit, board, encoder};

use super::checks::{MAX_SIZE, VIDEO_SIZES};
use super::cut::Cut;
use super::sounds::Sounds;
use super::source::Source;
use super::{Raw, Render, Replay};
use crate::Error;
use crate::output::{self, Container, Output, SINK};
use crate::pipeline::Stopping;

/// The names of the elements that the picture or the signal, and the sound, come from.
pub const SOURCE: &str = "source";
pub const SOUND: &str = "sound";
/// The names of the elements after which a captured signal and the frames are cut.
pub const SIGNAL_GATE: &str = "signal_gate";
pub const FRAME_GATE: &str = "frame_gate";
/// The name of the sink that the device's sound goes to.
pub const SOUND_SINK: &str = "sound_sink";
/// This holds the sound until its picture comes.
const SOUND_QUEUE: &str = "queue max-size-buffers=0 max-size-bytes=0 max-size-time=10000000000";
const SOUND_CONVERTERS: &str = "audioconvert ! audioresample";
/// The name of the bin, which is the whole device if the input is pictures and the output is too.
const DEVICE: &str = "device";

/// The element that gives a pipeline's pictures, or that makes its signal.
pub fn pictures(pipeline: &Stopping) -> gst::Element {
    pipeline.0.by_name(DISPLAY).unwrap_or_else(|| pipeline.element(encoder::KIND.roles[0]))
}

/// The line that leads some sound through those of some units that take it.
fn sound_through(units: &[Unit], from: String) -> String {
    units.iter().fold(from, |line, Unit { role, sound, .. }| {
        let into = |pad| format!("{line} ! {SOUND_QUEUE} ! {SOUND_CONVERTERS} ! {role}.{pad}");
        match sound {
            Sound::Plays(pad) => format!("{} {role}.audio", into(pad)),
            Sound::Sends(pad) => into(pad),
            Sound::Untouched => line,
        }
    })
}

/// The units that a captured signal goes through: those of a device from the first that takes it.
fn after_capture(device: &Description, signal: Signal) -> Result<(Description, Vec<Unit>), Error> {
    let refuse = |cause: &str| Err(Error::Request(cause.into()));
    let (mut device, links) = (device.clone(), device.links());
    let is_recorded =
        device.get("osd").is_some_and(|it| it.parse().is_ok_and(|osd: Osd| osd.is_recorded));
    if links.last(&encoder::KIND).is_some() || is_recorded {
        return refuse(
            "a console and recorded characters need a picture, and the input is a signal already",
        );
    }
    let takes = |chip: &Chip| chip.stages.iter().any(|stage| stage.inputs.contains(&signal));
    let is_converted = links.0.iter().any(|link| link.1.takes != Signal::If);
    if is_converted && signal == Signal::If {
        return refuse(
            "a tape records composite video or Y/C, and the input is a television channel",
        );
    }
    if !takes(device.chip()) && !is_converted {
        let others: Vec<_> =
            CHIPS.iter().filter(|chip| takes(chip)).map(|chip| chip.part).collect();
        let (part, signal, others) = (device.chip().part, signal.name(), others.join(" or "));
        return refuse(&format!("the {part} has no {signal} input; choose --device {others}"));
    }
    if let Some((kind, _)) =
        links.0.first().filter(|it| is_converted && !it.0.takes.contains(&signal))
    {
        return refuse(&format!(
            "a {} needs a picture, and the input is a signal already",
            kind.name
        ));
    }
    if signal == Signal::If {
        device.set_via("aerial")?;
    }
    let mut units = device.wiring().units();
    units.retain(|it| {
        it.element != encoder::KIND.element
            && (signal != Signal::If || it.sound == Sound::Untouched)
    });
    Ok((device, units))
}

/// Makes a gate ask for the size of its first frame from then on, since a video has only one.
fn keep_first_size(gate: &gst::Element) {
    let pad = gate.static_pad("src").expect("a filter has that pad");
    pad.add_probe(gst::PadProbeType::BUFFER, |pad, _| {
        pad.parent_element().inspect(|gate| gate.set_property("caps", pad.current_caps()));
        gst::PadProbeReturn::Remove
    });
}

impl Render {
    /// A pipeline from an element called `source`, through [`pictures`], to one called `file`.
    pub(super) fn build(
        &self,
        device: &Description,
        (source, sounds): (&Source, &Sounds),
        output: Output,
        cut: Cut,
    ) -> Result<Stopping, Error> {
        let is_live = !output.is_single() && self.replay.as_ref().is_some_and(Replay::is_live);
        let (pace, container) =
            (if is_live { "clocksync name=pace !" } else { "" }, output.container);
        let frames = format!(
            "appsrc name={SOURCE} format=time block=true max-bytes=0 max-buffers=2 ! {pace}"
        );
        // The frames set the pace, and one thread feeds both.
        let decoded = format!("appsrc name={SOUND} format=time max-bytes=0");
        let (video, sound) = match source.capture() {
            Some(capture) => {
                let (device, units) = after_capture(device, capture.signal)?;
                let (input, line) = (capture.launch_line(SOURCE), launch::line(&device, &units));
                let shutter = if cut.rate.is_some() { "! fieldshutter start-time=0" } else { "" };
                let line = format!(
                    "{input} ! identity name={SIGNAL_GATE} ! {pace} {line} name={DISPLAY} {shutter}"
                );
                (format!("{line} ! {}", self.frame_gate(cut, container)), "receiver.audio".into())
            }
            None if container.is_signal() => {
                let (line, units) = self.signal_line(device, container);
                (format!("{frames} {line}"), sound_through(&units, decoded))
            }
            None => {
                let line = format!(
                    "{frames} rasterchipbin name={DEVICE} ! {}",
                    self.frame_gate(cut, container)
                );
                (line, format!("{decoded} ! {DEVICE}.audio-in {DEVICE}.audio"))
            }
        };
        let sound = match sounds.is_carried {
            // The last unit's sound is in the signal.
            true if container.is_signal() => {
                sound.strip_suffix(" tape.audio").unwrap_or(&sound).into()
            }
            true => format!(
                "{sound} ! {SOUND_QUEUE} ! audioconvert ! appsink name={SOUND_SINK} sync=false async=false caps=audio/x-raw,format=F32LE,channels={}",
                sounds.written[0].channels
            ),
            false => String::new(),
        };
        let sink = match container {
            Container::Tbc => format!("tbcsink name={SINK}"),
            Container::Raw(format) => {
                format!("analogpack format={} ! fdsink name={SINK} sync=false", format.name())
            }
            _ => output::sink_line(self.coding()),
        };
        let pipeline = Stopping::launch(&format!("{video} ! {sink} {sound}"))?;
        if container.is_video() && device.display().shapes_pictures {
            keep_first_size(&pipeline.element(FRAME_GATE));
        }
        pipeline.0.by_name(DEVICE).inspect(|bin| set_device(bin, device));
        pipeline.0.by_name(DISPLAY).inspect(|display| display.set_property("alpha", self.alpha));
        Ok(pipeline)
    }

    /// The element that asks for the frames' size and rate.
    fn frame_gate(&self, cut: Cut, container: Container) -> String {
        // A frame grabber gives the input's size, which may not suit a video.
        let even = format!("[{},{MAX_SIZE},2]", VIDEO_SIZES.0);
        let sides = self.size.map(|size| (size.0.to_string(), size.1.to_string()));
        let sides = sides.or(container.is_video().then(|| (even.clone(), even)));
        let size = sides.map(|(width, height)| format!(",width={width},height={height}"));
        let rate = cut.rate.map(|rate| format!(",framerate={}/{}", rate.numer(), rate.denom()));
        format!(
            "capsfilter name={FRAME_GATE} caps=\"video/x-raw{}{}\"",
            size.unwrap_or_default(),
            rate.unwrap_or_default()
        )
    }

    /// The elements that make the signal which would reach a device's chip, and their units.
    fn signal_line(&self, device: &Description, container: Container) -> (String, Vec<Unit>) {
        let (wiring, is_rf) = (device.wiring(), self.raw.is_rf || self.raw.is_sound_rf);
        let standard = Standard::pal_if(device.source().standard.raster().lines == 625).raster();
        let standard = device.links().last(&encoder::KIND).map_or(standard, |_| device.raster());
        // No chip follows, so any characters go into the signal.
        let first = launch::unit(device, &wiring.encoder(|_| true));
        let mut line =
            format!("{first} name={} standard={}", encoder::KIND.roles[0], standard.name);
        let mut units: Vec<_> = wiring
            .sources()
            .take_while(|it| ![board::KIND.element, TRANSMITTER.element].contains(&it.element))
            .cloned()
            .collect();
        line.extend(units.iter().map(|it| format!(" ! {}", launch::unit(device, it))));
        line += match (is_rf, self.raw.is_sound_rf) {
            (_, true) => " sound-rf=true",
            (true, _) => " rf=true",
            _ => "",
        };
        let rate = self.raw.rate.unwrap_or(if is_rf { Deck::HEADS_RATE } else { Raw::USUAL_RATE });
        line += &format!(" ! video/x-analog,signal=composite,rate={rate}");
        if container.is_channel() {
            let aired = wiring.sources().skip_while(|it| !matches!(it.sound, Sound::Sends(_)));
            let mut radio: Vec<_> = aired.cloned().collect();
            // A device with no aerial is still broadcast, along no path.
            radio.extend(radio.is_empty().then(|| TRANSMITTER.unit(0, None, &Values::default())));
            line += &format!(" ! {}", launch::line(device, &radio));
            units.extend(radio);
        }
        (line, units)
    }
}
