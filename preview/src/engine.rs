//! A device's pipeline. It takes the source's newest frame sixty times a second, so its controls
//! go on working on a paused video or a still.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use gst::ClockTime;
use gst::prelude::*;
use rasterchip::Device;
use rasterchip::models::panel_video::Timing;
use rasterchip::models::registers::Stage;
use rasterchip::models::sources::broadcast::Reception;
use rasterchip::models::sources::tape::Tape;
use rasterchip_elements::launch;

use crate::recording::Recording;
use crate::sources::{Running, Slot};

/// The height of the picture while no screen asks for one.
pub const USUAL_HEIGHT: i32 = 480;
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

/// The places that a scope can be clipped to: the name of each, and the elements that lead to it.
pub fn probe_points(device: &Device) -> Vec<(&'static str, String)> {
    let part = device.chip().part;
    let parts = launch::parts(device.as_ref());
    let is_source = |part: &&launch::Part| !["transmitter", "chip"].contains(&part.role);
    let mut points: Vec<_> =
        parts.iter().take_while(is_source).map(|part| (part.role, bare(device, part))).collect();
    if points.is_empty() {
        points.push(("encoder", "analogenc".into()));
    }
    if device.reception().is_some() {
        points.extend([
            ("aerial", "rfmod ! analogchannel".into()),
            (Stage::If.name(), format!("{part}if")),
        ]);
    }
    let stages = [(Stage::Decoder, "dec"), (Stage::Driver, "drv"), (Stage::Timing, "tg name=chip")];
    points.extend(stages.map(|(stage, suffix)| (stage.name(), format!("{part}{suffix}"))));
    points
}

/// An element, without the settings that [`Engine::apply`] gives it.
fn bare(device: &Device, part: &launch::Part) -> String {
    let front = device.as_ref().front();
    match (part.role, front.via.decks.last()) {
        ("chip", _) => format!("{} name=chip", part.kind()),
        ("queue", _) => "queue name=late leaky=downstream max-size-buffers=2".into(),
        ("tape", Some(format)) => format!("{} name=tape format={}", part.kind(), format.name()),
        ("channel", _) => part.kind().into(),
        _ => part.to_string(),
    }
}

/// The elements of a device, with none of its settings, to its display or to a scope at a point.
fn outline(device: &Device, scope: Option<usize>) -> String {
    let Some(point) = scope else {
        let parts = launch::parts(device.as_ref());
        return parts.iter().map(|part| bare(device, part)).collect::<Vec<_>>().join(" ! ");
    };
    let mut elements: Vec<_> = probe_points(device).into_iter().map(|point| point.1).collect();
    elements.insert((point + 1).min(elements.len()), "tee name=probe".into());
    format!(
        "{} ! fakesink async=false probe. ! queue max-size-buffers=2 ! analogscope name=scope",
        elements.join(" ! ")
    )
}

/// Gives frames at the pace of the wall clock. If the device is too slow, its time slows too.
fn feed(source: &gst_app::AppSrc, frame: Slot, outputs: Arc<Outputs>) {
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
        source.set_caps(Some(&caps));
        // This fails only as the pipeline stops.
        let _ = source.push_buffer(buffer);
    };
    source.set_callbacks(gst_app::AppSrcCallbacks::builder().need_data(give).build());
}

pub struct Engine {
    pipeline: Running,
    outline: String,
    /// The settings that the elements have.
    applied: Option<Device>,
    height: i32,
}

impl Engine {
    pub fn new(
        device: &Device,
        scope: Option<usize>,
        frame: &Slot,
        outputs: &Arc<Outputs>,
    ) -> Result<Self> {
        let outline = outline(device, scope);
        let line = format!(
            "appsrc name=in is-live=true format=time ! {outline} ! capsfilter name=size ! appsink name=out sync=false"
        );
        let pipeline = Running::launch(&line)?;
        feed(&pipeline.get("in").context("no appsrc")?, frame.clone(), outputs.clone());

        let [for_fields, for_drops, for_pictures] = [(); 3].map(|()| outputs.clone());
        let pins = pipeline.element("chip").static_pad("src").context("no pad")?;
        pins.add_probe(gst::PadProbeType::BUFFER, move |_, info| {
            *for_fields.field.lock().unwrap() = info.buffer().cloned();
            gst::PadProbeReturn::Ok
        });
        if let Some(queue) = pipeline.0.by_name("late") {
            queue.connect("overrun", false, move |_| {
                for_drops.dropped.fetch_add(1, Ordering::Relaxed);
                None
            });
        }
        let take = move |sink: &gst_app::AppSink| {
            for_pictures.take_picture(sink.pull_sample().map_err(|_| gst::FlowError::Flushing)?);
            Ok(gst::FlowSuccess::Ok)
        };
        let sink: gst_app::AppSink = pipeline.get("out").context("no appsink")?;
        sink.set_callbacks(gst_app::AppSinkCallbacks::builder().new_sample(take).build());

        outputs.dropped.store(0, Ordering::Relaxed);
        let mut engine = Self { pipeline, outline, applied: None, height: 0 };
        engine.apply(device);
        engine.set_height(USUAL_HEIGHT);
        engine.pipeline.set_state(gst::State::Playing);
        Ok(engine)
    }

    /// Whether [`Self::apply`] can make it a device with a view.
    pub fn suits(&self, device: &Device, scope: Option<usize>) -> bool {
        self.outline == outline(device, scope)
    }

    pub fn apply(&mut self, device: &Device) {
        let chip = device.chip();
        for element in self.pipeline.0.children() {
            let names: Vec<_> = match element.factory().map(|factory| factory.name()) {
                Some(kind) if kind.starts_with(chip.part) => chip.map.names().collect(),
                Some(kind) if kind == "analogchannel" => Reception::names().collect(),
                _ if element.name() == "tape" => Tape::CONTROLS.iter().map(|it| it.name).collect(),
                _ => continue,
            };
            let get = |device: &Device, name| match element.name().as_str() {
                "tape" => Some(device.as_ref().front().tape.text(name)),
                _ => device.get(name),
            };
            if element.has_property("osd") {
                let osd = device.as_ref().front().osd.as_ref().filter(|osd| !osd.is_recorded);
                element.set_property("osd", osd.map(ToString::to_string));
            }
            for name in names.into_iter().filter(|name| element.has_property(name)) {
                let old = self.applied.as_ref().and_then(|applied| get(applied, name));
                if let Some(value) = get(device, name).filter(|value| Some(value) != old.as_ref()) {
                    element.set_property_from_str(name, &value);
                }
            }
        }
        self.applied = Some(device.clone());
    }

    pub fn set_scope_mode(&self, mode: &str) {
        self.pipeline.0.by_name("scope").inspect(|scope| scope.set_property_from_str("mode", mode));
    }

    pub fn set_height(&mut self, height: i32) {
        if std::mem::replace(&mut self.height, height) != height {
            let caps =
                gst::Caps::builder("video/x-raw").field("format", "BGRA").field("height", height);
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
