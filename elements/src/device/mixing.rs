//! The bin's `mix`: it keeps each frame that goes into the device, until its pictures come out.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use gst::prelude::*;
use gst::{ClockTime, EventView, PadProbeData, PadProbeReturn, PadProbeType};
use gst_video::{VideoFrameRef, VideoInfo};
use rasterchip_models::controls::Values;
use rasterchip_models::device::mixer::Mixer;
use rasterchip_models::device::stepping::SLACK_S;
use rasterchip_models::device::wiring::Wiring;

use crate::filter::time_segment;
use crate::frames::plain::Plain;
use crate::frames::video;
use crate::streams::run_up::seconds_between;
use crate::streams::timeline;

#[derive(Default)]
struct Shared {
    /// The wiring's values, unless the picture is always the device's alone.
    values: Mutex<Option<Values>>,
    frames: Mutex<VecDeque<(ClockTime, gst::Buffer, VideoInfo)>>,
    /// Each of the two streaming threads has one of these.
    plain: Mutex<Plain>,
    mixer: Mutex<Mixer>,
}

pub struct Mixing(Arc<Shared>);

impl Mixing {
    /// Mixes the frames that pass one pad into the pictures that pass another.
    pub fn between(frames: &gst::Pad, pictures: &gst::Pad) -> Self {
        let own = Arc::<Shared>::default();
        let (input, output) = (own.clone(), own.clone());
        frames.add_probe(
            PadProbeType::DATA_DOWNSTREAM | PadProbeType::EVENT_FLUSH,
            move |pad, info| {
                match &info.data {
                    Some(PadProbeData::Buffer(frame)) => _ = input.keep(pad, frame),
                    Some(PadProbeData::Event(event)) => input.heed(pad, event),
                    _ => {}
                }
                PadProbeReturn::Ok
            },
        );
        pictures.add_probe(PadProbeType::BUFFER, move |pad, info| {
            info.buffer_mut().map(|picture| output.mix(pad, picture));
            PadProbeReturn::Ok
        });
        Self(own)
    }

    pub fn follow(&self, wiring: &Wiring) {
        let is_used = wiring.is_mixed();
        *self.0.values.lock().unwrap() = is_used.then(|| wiring.mixing.clone());
        self.0.frames.lock().unwrap().retain(|_| is_used);
    }
}

impl Shared {
    fn heed(&self, pad: &gst::Pad, event: &gst::Event) {
        match event.view() {
            EventView::StreamStart(_) => *self.plain.lock().unwrap() = Plain::default(),
            EventView::Tag(_) => {
                _ = pad.peer().map(|sink| {
                    self.plain.lock().unwrap().orientation.take_tag(&sink, event.clone())
                })
            }
            EventView::FlushStop(_) => self.frames.lock().unwrap().clear(),
            _ => {}
        }
    }

    /// A frame that cannot be read is reported by the encoder.
    fn keep(&self, pad: &gst::Pad, frame: &gst::Buffer) -> Option<()> {
        self.values.lock().unwrap().as_ref()?;
        // The frame's own pool may have no more to spare.
        let (info, copy) = (video::describe(&*pad.current_caps()?).ok()?, frame.copy_deep().ok()?);
        let (copy, info) = self.plain.lock().unwrap().apply(copy, &info).ok()?;
        self.frames.lock().unwrap().push_back((frame.pts()?, copy, info));
        Some(())
    }

    /// The newest frame at a time. Times fall back where a segment loops, and all before that is dropped.
    fn frame_at(&self, pts: ClockTime) -> Option<(gst::Buffer, VideoInfo)> {
        let frames = &mut *self.frames.lock().unwrap();
        let has_come = |at: ClockTime| seconds_between(pts, at) <= SLACK_S;
        let is_passed = |now: ClockTime, next: ClockTime| {
            if next < now { !has_come(now) } else { has_come(next) }
        };
        while frames.len() > 1 && is_passed(frames[0].0, frames[1].0) {
            frames.pop_front();
        }
        frames.front().map(|(_, frame, info)| (frame.clone(), info.clone()))
    }

    fn mix(&self, pad: &gst::Pad, picture: &mut gst::Buffer) -> Option<()> {
        let values = self.values.lock().unwrap().clone()?;
        let (frame, own) = self.frame_at(picture.pts()?)?;
        let segment = time_segment(pad.sticky_event::<gst::event::Segment>(0)?.event());
        let values = values.at(timeline::stream_time_s(&segment, picture.pts())?);
        let info = VideoInfo::from_caps(&*pad.current_caps()?)
            .ok()
            .filter(|it| Mixer::share(values) > 0.0 && video::RGB_FORMATS.contains(&it.format()))?;
        let mut output = VideoFrameRef::from_buffer_ref_writable(picture.make_mut(), &info).ok()?;
        let mixer = &mut *self.mixer.lock().unwrap();
        video::read_picture(&frame, &own, |frame| {
            mixer.mix(frame, values, video::canvas(&mut output))
        })
        .ok()?;
        if info.has_alpha() {
            // GStreamer's alpha is straight.
            let (alpha, [bytes, ..]) = (info.comp_poffset(3) as usize, output.planes_data_mut());
            for pixel in
                bytes.as_chunks_mut::<4>().0.iter_mut().filter(|it| (1..255).contains(&it[alpha]))
            {
                let share = pixel[alpha];
                *pixel =
                    pixel.map(|code| (u32::from(code) * 255 / u32::from(share)).min(255) as u8);
                pixel[alpha] = share;
            }
        }
        Some(())
    }
}
