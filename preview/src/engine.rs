//! A device's pipeline. It takes the source's newest frame sixty times a second, so its controls
//! go on working on a paused video or a still.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use gst::ClockTime;
use gst::prelude::*;
use rasterchip::Device;
use rasterchip::models::device::Description;
use rasterchip::models::device::wiring::CHIP;
use rasterchip::models::panel_video::Timing;
use rasterchip::models::registers::Stage;
use rasterchip::models::sources::Unit;
use rasterchip_elements::{set_device, update};

use crate::gpu;
use crate::recording::Recording;
use crate::sources::{Detour, Running, Slot, Sources};

/// The height of the picture while no screen asks for one.
pub const USUAL_HEIGHT: i32 = 480;
/// The last of the scope's places, which is any pin of the whole chip.
pub const PIN: &str = "chip, at a pin";
const TEXTURES: &str = "\"video/x-raw(memory:GLMemory)\"";
/// The filter that asks for a size. It still takes a picture that was drawn for the last one.
const SIZE: &str = "capsfilter name=size caps-change-mode=delayed";
const TICK: Duration = Duration::from_nanos(16_683_333);

/// What outlives a pipeline.
#[derive(Default)]
pub struct Outputs {
    pub picture: Slot,
    pub dropped: AtomicU64,
    /// The recording, or why it has failed.
    pub recording: Mutex<Option<Result<Recording, rasterchip::Error>>>,
    field: Mutex<Option<gst::Buffer>>,
}

impl Outputs {
    pub fn timing(&self) -> Option<Timing> {
        rasterchip::meta::timing(self.field.lock().unwrap().as_deref()?)
    }

    pub fn field_hz(&self) -> Option<f64> {
        Some(self.field.lock().unwrap().as_ref()?.duration()?.seconds_f64().recip())
    }

    pub fn clear(&self) {
        (*self.picture.lock().unwrap(), *self.field.lock().unwrap()) = (None, None);
    }

    fn take_picture(&self, picture: gst::Sample) {
        let recording = &mut *self.recording.lock().unwrap();
        if let Some(Ok(recorder)) = recording
            && let Err(error) = recorder.push(&picture, Instant::now())
        {
            *recording = Some(Err(error));
        }
        *self.picture.lock().unwrap() = Some(picture);
    }
}

/// The units of a device that a scope can follow, which has its encoder apart from its chip.
fn units(device: &Description) -> Vec<Unit> {
    let wiring = device.wiring();
    let chip = wiring.units().into_iter().filter(|unit| unit.role == CHIP);
    [wiring.encoder(|osd| osd.is_recorded)]
        .into_iter()
        .chain(wiring.sources().cloned())
        .chain(chip)
        .collect()
}

/// The places that a scope can be clipped to: the name of each, and the element that leads to it.
pub fn probe_points(device: &Device) -> Vec<(&'static str, String)> {
    let units = units(device.as_ref());
    let sources = units.iter().filter(|unit| unit.role != CHIP);
    let sources = sources.map(|unit| (unit.role, format!("{} name={}", unit.element, unit.role)));
    let stages = [
        (Stage::If, "if"),
        (Stage::Decoder, "dec"),
        (Stage::Driver, "drv"),
        (Stage::Timing, "tg name=chip"),
    ];
    let stages = stages.into_iter().skip(usize::from(device.reception().is_none()));
    sources
        .chain(
            stages.map(|(stage, suffix)| (stage.name(), format!("{}{suffix}", device.chip().part))),
        )
        .chain([(PIN, format!("{} name=chip", device.chip().part))])
        .collect()
}

/// The elements of a device, with none of its settings: the bin, or its stages with a scope at a point.
/// They include the filter that asks for a size.
fn outline(device: &Device, scope: Option<usize>) -> String {
    let Some(point) = scope else {
        let sounds = device.as_ref().wiring().has_sound();
        let sound = "appsrc name=sound format=time ! device.audio-in device.audio ! appsink name=heard sync=false async=false";
        let sound = if sounds { sound } else { "" };
        let size = match gpu::draws(device) {
            true => format!("{SIZE} caps={TEXTURES} ! {}", gpu::DOWNLOAD),
            false => SIZE.into(),
        };
        return format!("rasterchipbin name=device {sound} device.src ! {size}");
    };
    let mut elements: Vec<_> = probe_points(device).into_iter().map(|point| point.1).collect();
    let whole = elements.pop().unwrap_or_default();
    let clip = if point < elements.len() {
        elements.insert(point + 1, "tee name=probe".into());
        "probe."
    } else {
        elements.splice(units(device.as_ref()).len() - 1.., [whole]);
        "chip.probe"
    };
    // The sources are in a name, so that another console gets a new encoder.
    let via = device.as_ref().via();
    format!(
        "{} ! fakesink name=\"after {via}\" async=false {clip} ! queue max-size-buffers=2 ! analogscope name=scope ! {SIZE}",
        elements.join(" ! ")
    )
}

/// Gives frames at the pace of the wall clock. If the device is too slow, its time slows too.
fn feed(source: &gst_app::AppSrc, frame: Slot, outputs: Arc<Outputs>, mut sound: Option<Detour>) {
    let (mut due, mut pts) = (None, ClockTime::ZERO);
    let black = gst::Sample::builder()
        .buffer(&gst::Buffer::from_slice([0; 4]))
        .caps(
            &gst_video::VideoCapsBuilder::new()
                .format(gst_video::VideoFormat::Bgra)
                .width(1)
                .height(1)
                .build(),
        )
        .build();
    let give = move |source: &gst_app::AppSrc, _| {
        let (now, due) = (Instant::now(), due.get_or_insert_with(Instant::now));
        std::thread::sleep(due.saturating_duration_since(now));
        let missed = now.saturating_duration_since(*due).div_duration_f64(TICK) as u32;
        outputs.dropped.fetch_add(missed.into(), Ordering::Relaxed);
        *due += TICK * (missed + 1);

        let frame = frame.lock().unwrap().clone().unwrap_or_else(|| black.clone());
        let Some((mut caps, mut buffer)) = frame.caps_owned().zip(frame.buffer_owned()) else {
            return;
        };
        caps.make_mut().set("framerate", gst::Fraction::new(60_000, 1001));
        caps.make_mut().set("interlace-mode", "progressive");
        let (writable, length) =
            (buffer.make_mut(), ClockTime::from_nseconds(TICK.as_nanos() as u64));
        writable.set_pts(pts);
        writable.set_dts(None);
        writable.set_duration(length);
        pts += length;
        sound.iter_mut().for_each(|sound| sound.feed_until(pts));
        source.set_caps(Some(&caps));
        // This fails only as the pipeline stops.
        let _ = source.push_buffer(buffer);
    };
    source.set_callbacks(gst_app::AppSrcCallbacks::builder().need_data(give).build());
}

pub struct Engine {
    pipeline: Running,
    outline: String,
    /// The device, and the units as the elements of a scope's view have them.
    device: Description,
    applied: Vec<Unit>,
    height: i32,
}

impl Engine {
    pub fn new(
        device: &Device,
        scope: Option<usize>,
        sources: &Sources,
        outputs: &Arc<Outputs>,
    ) -> Result<Self> {
        let outline = outline(device, scope);
        let line = format!(
            "appsrc name=frames is-live=true format=time ! {outline} ! appsink name=pictures sync=false caps=video/x-raw,format=BGRA"
        );
        let pipeline = Running::launch(&line)?;
        let sound = pipeline.get("sound").zip(pipeline.get("heard"));
        let sound = sound.map(|(input, output)| Detour::new(&sources.wire, input, &output));
        feed(
            &pipeline.get("frames").context("no appsrc")?,
            sources.frame.clone(),
            outputs.clone(),
            sound,
        );

        let [for_fields, for_pictures] = [(); 2].map(|()| outputs.clone());
        // Its pictures keep the timing of their fields.
        let pins = pipeline
            .element(if scope.is_some() { CHIP } else { "device" })
            .static_pad("src")
            .context("no pad")?;
        pins.add_probe(gst::PadProbeType::BUFFER, move |_, info| {
            *for_fields.field.lock().unwrap() = info.buffer().cloned();
            gst::PadProbeReturn::Ok
        });
        let take = move |sink: &gst_app::AppSink| {
            for_pictures.take_picture(sink.pull_sample().map_err(|_| gst::FlowError::Flushing)?);
            Ok(gst::FlowSuccess::Ok)
        };
        let sink: gst_app::AppSink = pipeline.get("pictures").context("no appsink")?;
        sink.set_callbacks(gst_app::AppSinkCallbacks::builder().new_sample(take).build());

        outputs.dropped.store(0, Ordering::Relaxed);
        let mut engine = Self {
            pipeline,
            outline,
            device: device.as_ref().clone(),
            applied: Vec::new(),
            height: 0,
        };
        engine.apply(device, None);
        engine.set_height(USUAL_HEIGHT);
        engine.pipeline.set_state(gst::State::Playing);
        Ok(engine)
    }

    /// Whether [`Self::apply`] can make it a device with a view.
    pub fn suits(&self, device: &Device, scope: Option<usize>) -> bool {
        self.outline == outline(device, scope)
    }

    /// Takes a device that it suits, at a time in the video if there is one.
    pub fn apply(&mut self, device: &Device, position_s: Option<f64>) {
        self.device = device.as_ref().clone();
        self.show(position_s);
    }

    /// Brings any keyframes to a time in the video. With no video, they keep the engine's own time.
    pub fn move_to(&mut self, position_s: Option<f64>) {
        if position_s.is_some() && self.device.has_keyframes() {
            self.show(position_s);
        }
    }

    fn show(&mut self, position_s: Option<f64>) {
        let (mut device, bin) = (self.device.clone(), self.pipeline.0.by_name("device"));
        position_s.or(bin.is_none().then_some(0.0)).inspect(|&time_s| device.hold(time_s));
        if let Some(bin) = bin {
            return set_device(&bin, &device);
        }
        let old = std::mem::replace(&mut self.applied, units(&device));
        for (index, unit) in self.applied.iter().enumerate() {
            let is_its = |it: &gst::Element| match unit.role {
                CHIP => {
                    it.factory().is_some_and(|factory| factory.name().starts_with(unit.element))
                }
                role => it.name() == role,
            };
            self.pipeline
                .0
                .children()
                .into_iter()
                .filter(is_its)
                .for_each(|it| update(&it, old.get(index), unit));
        }
    }

    pub fn set_scope_mode(&self, mode: &str) {
        self.pipeline.0.by_name("scope").inspect(|scope| scope.set_property_from_str("mode", mode));
    }

    /// Chooses the pin, in a view that has one.
    pub fn set_pin(&self, name: &str) {
        let chip = self.pipeline.0.by_name(CHIP).filter(|chip| chip.has_property("probe-pin"));
        chip.inspect(|chip| chip.set_property("probe-pin", name));
    }

    pub fn set_height(&mut self, height: i32) {
        if std::mem::replace(&mut self.height, height) != height {
            let memory = if self.outline.contains(TEXTURES) {
                "memory:GLMemory"
            } else {
                "memory:SystemMemory"
            };
            let caps = gst::Caps::builder("video/x-raw").features([memory]).field("height", height);
            let is_scope = self.pipeline.0.by_name("scope").is_some();
            self.pipeline
                .element("size")
                .set_property("caps", caps.field_if("width", height * 4 / 3, is_scope).build());
        }
    }

    /// Why it has stopped, once.
    pub fn error(&self) -> Option<String> {
        self.pipeline.error()
    }
}
