//! The pictures that a display gives of its fields: one of each, or frames at another rate.

use std::collections::VecDeque;
use std::sync::Mutex;

use gst::ClockTime;
use gst::prelude::*;
use gst_base::prelude::*;
use gst_video::VideoInfo;
use gst_video::prelude::*;
use rasterchip_models::device::stepping::Fields;
use rasterchip_models::displays::Shot;

use super::display::Display;
use super::fieldshutter;
use super::film::{Film, end_of};
use crate::frames::hdr;
use crate::streams::panel_video::hertz;
use crate::streams::{meta, timeline};

/// What a display's element lends to the work on a field.
pub struct Host<'a> {
    pub element: &'a gst_video::VideoFilter,
    pub display: &'a Display,
    /// Gets a buffer for the picture of a field, with that field's times and metas.
    pub prepare: &'a dyn Fn(&gst::Buffer) -> Result<gst::Buffer, gst::FlowError>,
}

impl Host<'_> {
    fn infos(&self) -> Result<(VideoInfo, VideoInfo), gst::FlowError> {
        let infos = self.element.input_video_info().zip(self.element.output_video_info());
        infos.ok_or(gst::FlowError::NotNegotiated)
    }

    /// Applies a field to the glass. One that `is_late` will not be drawn.
    pub fn take(&self, field: &gst::Buffer, is_late: bool) -> Result<(), gst::FlowError> {
        let ((input, output), segment) = (self.infos()?, self.element.segment());
        let time_s = segment.downcast_ref().and_then(|it| timeline::stream_time_s(it, field.pts()));
        let size = (!is_late).then_some((output.width() as usize, output.height() as usize));
        self.display
            .take((field, &input), time_s, (size, hdr::FORMATS.contains(&output.format())))
            .map_err(|error| self.fail(error))
    }

    fn fail(&self, error: gst::ErrorMessage) -> gst::FlowError {
        self.element.post_error_message(error);
        gst::FlowError::Error
    }

    /// The next frames of a film. They share one picture, unless a shutter gives each its own.
    fn film(
        &self,
        film: &mut Film,
        field: &gst::Buffer,
        count: u64,
    ) -> Result<Vec<gst::Buffer>, gst::FlowError> {
        let (each, mut frames) = (if self.display.has_shutter() { 1 } else { count }, Vec::new());
        while (frames.len() as u64) < count {
            let picture = self.draw(field, film.shot())?;
            frames.extend(film.frames(each, picture));
        }
        Ok(frames)
    }

    /// The picture of the last field.
    fn draw(&self, field: &gst::Buffer, shot: Shot) -> Result<gst::Buffer, gst::FlowError> {
        let (mut picture, (_, info)) = ((self.prepare)(field)?, self.infos()?);
        let pq = self.element.src_pad().current_caps().and_then(|caps| hdr::coding(&caps, &info));
        self.display
            .draw((picture.make_mut(), &info), Shot { pq, ..shot })
            .map_err(|error| self.fail(error))?;
        if info.is_interlaced() && meta::is_odd(field) == Some(false) {
            picture.make_mut().set_video_flags(gst_video::VideoBufferFlags::TFF);
        }
        Ok(picture)
    }
}

#[derive(Default)]
pub struct Pictures {
    /// The latency of the frames, and the one that the last query was told.
    latency: Mutex<(ClockTime, Option<ClockTime>)>,
    /// The film, and its last field while no frame has shown that.
    film: Mutex<Option<(Film, Option<gst::Buffer>)>>,
    ready: Mutex<VecDeque<gst::Buffer>>,
    /// When the last picture that has left ends.
    end: Mutex<Option<ClockTime>>,
}

impl Pictures {
    /// Takes a field, and makes the pictures that it completes.
    pub fn take(&self, host: &Host, field: gst::Buffer) -> Result<(), gst::FlowError> {
        self.ready.lock().unwrap().clear();
        let (input, output) = host.infos()?;
        let rate =
            Some(output.fps()).filter(|&rate| rate != input.fps() && input.fps().numer() > 0);
        self.set_latency(host, rate.map_or(ClockTime::ZERO, Film::latency));
        let Some((rate, pts)) = rate.zip(field.pts()) else {
            *self.film.lock().unwrap() = None;
            host.take(&field, false)?;
            let picture = host.draw(&field, Shot::default())?;
            self.ready.lock().unwrap().push_back(picture);
            return Ok(());
        };
        if self.film.lock().unwrap().as_ref().is_some_and(|(film, _)| film.ends_before(pts)) {
            self.finish(host)?;
            *self.end.lock().unwrap() = None;
        }
        host.take(&field, false)?;
        let (fields, kept) = (Fields(hertz(input.fps())), &mut *self.film.lock().unwrap());
        kept.take_if(|(film, _)| film.rate != rate);
        let (film, last) = kept.get_or_insert_with(|| {
            gst::debug!(host.display.cat, obj = host.element, "Filming at {rate} from {pts}");
            let start = fieldshutter::start_time(host.element.src_pad());
            let film = Film::new((fields, rate), host.element.sink_pad(), start, pts);
            (film.after(*self.end.lock().unwrap()), None)
        });
        let due = film.expose(fields, pts, &field);
        let frames = host.film(film, &field, due)?;
        self.ready.lock().unwrap().extend(frames);
        *last = film.is_owed.then_some(field);
        Ok(())
    }

    /// Ends the film, with a last frame for any field that none has shown.
    pub fn finish(&self, host: &Host) -> Result<(), gst::FlowError> {
        let film = self.film.lock().unwrap().take().filter(|(film, _)| film.is_owed);
        if let Some((mut film, Some(field))) = film {
            let frames = host.film(&mut film, &field, 1)?;
            self.ready.lock().unwrap().extend(frames);
        }
        Ok(())
    }

    /// Asks for the pipeline's latency to be worked out again, if it has been told another.
    fn set_latency(&self, host: &Host, latency: ClockTime) {
        let outdated = {
            let (now, told) = &mut *self.latency.lock().unwrap();
            *now = latency;
            told.take_if(|told| *told != latency)
        };
        // An element with no bus has nobody to tell.
        let message = || gst::message::Latency::builder().src(host.element).build();
        outdated.map(|_| host.element.post_message(message()));
    }

    /// The latency, for the answer to a query.
    pub fn tell_latency(&self) -> ClockTime {
        let (now, told) = &mut *self.latency.lock().unwrap();
        *told.insert(*now)
    }

    pub fn next(&self) -> Option<gst::Buffer> {
        let next = self.ready.lock().unwrap().pop_front();
        next.inspect(|picture| *self.end.lock().unwrap() = end_of(picture))
    }

    /// Notes that the caps have changed.
    pub fn reshape(&self) {
        self.film.lock().unwrap().iter_mut().for_each(|(film, _)| film.reshape());
    }

    pub fn forget(&self) {
        *self.end.lock().unwrap() = None;
        *self.film.lock().unwrap() = None;
        self.ready.lock().unwrap().clear();
    }
}
