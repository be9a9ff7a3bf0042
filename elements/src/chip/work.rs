//! What a chip's element does with its input. Only the streaming thread has any of it.

use gst::prelude::*;
use rasterchip_models::registers::{Settings, Stage};
use rasterchip_models::signal::{Format, Sink, Standard};

use super::ChipFilter;
use super::controls::Snapshot;
use super::stream::Stream;
use crate::filter::studio::{Due, Studio};
use crate::filter::{Flow, Pads};
use crate::streams::{analog, meta, outline};

#[derive(Clone)]
pub enum Input {
    /// A signal, with its caps.
    Signal(Format, gst::Caps),
    Video(gst_video::VideoInfo),
}

/// Some samples that are about to come.
struct Run {
    format: Format,
    field_rate: Option<(u32, u32)>,
    pts: Option<gst::ClockTime>,
    /// The stream time of their field, and the longest that they last.
    field_s: Option<f64>,
    seconds: f64,
}

#[derive(Default)]
pub struct Work {
    pub input: Option<Input>,
    pub studio: Studio,
    stream: Option<Stream>,
    /// How many fields the streams before it gave.
    fields: u64,
    post_messages: bool,
}

impl Work {
    pub fn process(&mut self, chip: &ChipFilter, buffer: gst::Buffer) -> Flow {
        match self.input.clone().ok_or(gst::FlowError::NotNegotiated)? {
            Input::Signal(format, caps) => self.process_signal(chip, &buffer, format, &caps),
            Input::Video(info) => {
                let taken = self.studio.cadence.push(&chip.pads, buffer, &info);
                taken.map_err(|error| chip.pads.fail(error))?;
                self.encode_due(chip)
            }
        }
    }

    pub fn drain(&mut self, chip: &ChipFilter) -> Flow {
        self.studio.cadence.finish();
        let mut flow = self.encode_due(chip);
        if let Some(due) = self.studio.run_out(&chip.pads) {
            flow = flow.and(self.encode(chip, &due));
        }
        self.studio.cadence.restart();
        flow.and(self.finish_stream(chip))
    }

    pub fn flush(&mut self) {
        self.studio.restart();
        (self.stream, self.fields) = (None, 0);
    }

    fn process_signal(
        &mut self,
        chip: &ChipFilter,
        buffer: &gst::Buffer,
        format: Format,
        caps: &gst::Caps,
    ) -> Flow {
        let (class, pads, pts) = (chip.class, &chip.pads, buffer.pts());
        let field_s = pads.field_time_s(pts, analog::fields(caps));
        let mut now = chip.snapshot(pts, field_s)?;
        let named = caps.structure(0).and_then(|it| Standard::from_name(it.get("standard").ok()?));
        named.inspect(|&standard| (class.chip.adapt)(&mut now.settings, standard));
        meta::check_chip(buffer, class.chip, class.first().stage)
            .map_err(|error| pads.fail(error))?;
        if let Some(upstream) = meta::settings(buffer, class.chip) {
            now.settings.inherit(&upstream, class.first().stage);
        }
        let (field_rate, seconds) = (analog::field_rate(caps), analog::seconds(buffer, format));
        let run = Run { format, field_rate, pts, field_s, seconds };
        self.run(chip, &now, run, |_, sink| analog::read_planes(buffer, format, sink))
    }

    /// Encodes and runs each field that the frames so far reach.
    fn encode_due(&mut self, chip: &ChipFilter) -> Flow {
        while let Some(due) = self.studio.take_due(&chip.pads) {
            self.encode(chip, &due)?;
        }
        Ok(gst::FlowSuccess::Ok)
    }

    fn encode(&mut self, chip: &ChipFilter, due: &Due) -> Flow {
        let mut now = chip.snapshot(Some(due.pts), due.time_s)?;
        (chip.class.chip.adapt)(
            &mut now.settings,
            Standard::for_height(self.studio.cadence.height()),
        );
        let config = (chip.class.chip.source)(&now.settings);
        self.studio.prepare(due, config, None);
        let seconds = 1.01 / config.standard.raster().field_hz();
        let run = Run {
            format: config.format,
            field_rate: None,
            pts: Some(due.pts),
            field_s: due.time_s,
            seconds,
        };
        let values = now.pictures.at(due.time_s.unwrap_or(0.0));
        self.studio.follow(&chip.pads, (due, config), values, false);
        self.run(chip, &now, run, |studio, sink| studio.encode(due, sink))
    }

    /// Runs the samples that `feed` gives.
    fn run(
        &mut self,
        chip: &ChipFilter,
        now: &Snapshot,
        run: Run,
        feed: impl FnOnce(&mut Studio, Sink) -> Result<(), gst::ErrorMessage>,
    ) -> Flow {
        let pads = &chip.pads;
        self.post_messages = now.post_messages;
        if self.stream.as_ref().is_some_and(|stream| stream.format != run.format) {
            self.finish_stream(chip)?;
        }
        let stream = self.stream.get_or_insert_with(|| {
            gst::debug!(pads.cat, obj = pads.sink, "Switching on in {:?}", run.format);
            Stream::new(chip.class, run.format, &now.settings, pads.time_s(run.pts), self.fields)
        });
        let running_time = pads.segment().to_running_time(run.pts).unwrap_or_default();
        let mut overlays: Vec<_> =
            now.overlays.iter().map(|osd| osd.as_ref()?.overlay_at(running_time)).collect();
        if chip.class.has(Stage::Driver) && now.overlays[0].is_none() {
            let (values, has_encoder) = (
                now.pictures.at(run.field_s.unwrap_or(0.0)),
                matches!(self.input, Some(Input::Video(_))),
            );
            let shape = outline::at(&pads.src).flatten().map(|it| it.shape);
            overlays[0] = stream.characters.at(values, shape, has_encoder).cloned();
        }
        stream.set_probe(now.probe_pin.filter(|_| pads.is_probed()), &now.settings);
        stream.prepare(pads, run.pts, &now.settings, &overlays);
        stream.set_field_rate(run.field_rate);
        write_during(chip, stream, &now.settings, run.seconds);
        if chip.class.has(Stage::If) {
            stream.prepare_sound(pads, run.seconds);
        }
        let fed = feed(&mut self.studio, &mut |planes| stream.process(planes));
        chip.with(|controls| controls.readings = stream.readings());
        fed.map_err(|error| pads.fail(error))?;
        push(pads, stream, self.post_messages)
    }

    fn finish_stream(&mut self, chip: &ChipFilter) -> Flow {
        let Some(mut stream) = self.stream.take() else { return Ok(gst::FlowSuccess::Ok) };
        self.fields = stream.finish();
        push(&chip.pads, &mut stream, self.post_messages)
    }
}

/// Pushes what a stream has ready for each pad.
fn push(pads: &Pads, stream: &mut Stream, post_messages: bool) -> Flow {
    let (ready, probed) = (stream.take_ready(), stream.take_probed());
    for (caps, buffer) in ready {
        let buffer = buffer?;
        let Some(caps) = caps else {
            pads.push_sound(buffer)?;
            continue;
        };
        let is_posted = post_messages && !buffer.flags().contains(gst::BufferFlags::DECODE_ONLY);
        if let Some(structure) = is_posted.then(|| meta::timing_message(&buffer)).flatten() {
            let element = pads.element();
            // An element with no bus has nobody to tell.
            let _ = element
                .post_message(gst::message::Element::builder(structure).src(&element).build());
        }
        pads.push(&caps, buffer)?;
    }
    probed.map_or(Ok(gst::FlowSuccess::Ok), |(caps, buffer)| pads.push_probed(&caps, buffer))
}

/// Makes the writes that fall in the next `seconds` of a stream, each at its own sample.
fn write_during(chip: &ChipFilter, stream: &mut Stream, before: &Settings, seconds: f64) {
    let Some(start_s) = chip.pads.time_s(Some(stream.time())) else { return };
    let due = chip.with(|controls| {
        let due = controls.schedule.take_until(start_s + seconds);
        (!due.is_empty()).then(|| controls.write_all(&due));
        due
    });
    let mut settings = before.clone();
    for together in due.chunk_by(|a, b| a.time_s == b.time_s) {
        together.iter().for_each(|write| settings.write(write.address, write.data));
        settings.inherit(before, chip.class.first().stage);
        stream.configure_after(together[0].time_s.unwrap_or(0.0) - start_s, &settings);
    }
}
