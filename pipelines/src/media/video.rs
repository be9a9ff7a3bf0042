//! The frames of a file that GStreamer decodes.

use std::path::Path;

use gst::ClockTime;
use gst_video::{VideoColorRange, VideoColorimetry, VideoInfo};
use rasterchip_elements::{Plain, describe_video};

use super::file::File;
use super::seen::Stream;
use super::track::Track;
use super::{Decoded, Sound, Warnings, retimed, span};

/// How long a last frame lasts, if nothing says.
const USUAL_FRAME: ClockTime = ClockTime::from_mseconds(40);
/// A frame that is held this much longer than it should be gets a warning.
const NOTABLE_GAP: ClockTime = ClockTime::SECOND;

#[derive(Clone)]
pub struct Video {
    file: File,
    /// The running time of the file's first picture or sound, which becomes zero.
    origin: ClockTime,
    pub duration: Option<ClockTime>,
    /// Its sound. A failure to decode that matters only to a job that needs it.
    pub sound: Result<Option<Sound>, String>,
    warnings: Warnings,
}

/// A decoder's frame, made plain. `mend` may correct what its caps say of its colours.
pub fn make_plain(
    plain: &mut Plain,
    frame: &gst::Sample,
    mend: impl FnOnce(&mut gst::StructureRef, &VideoInfo),
) -> Result<gst::Sample, String> {
    let (mut caps, buffer) =
        frame.caps_owned().zip(frame.buffer_owned()).ok_or("a frame is empty")?;
    let describe = |caps: &gst::Caps| describe_video(caps).map_err(|error| error.to_string());
    let decoded = describe(&caps)?;
    mend(caps.make_mut().structure_mut(0).expect("the caps were read"), &decoded);
    let (buffer, info) = plain.apply(buffer, &describe(&caps)?)?;
    let caps = info.to_caps().map_err(|error| error.to_string())?;
    Ok(gst::Sample::builder().buffer(&buffer).caps(&caps).build())
}

/// Makes caps say that luma spans every code.
pub fn set_full_range(fields: &mut gst::StructureRef, info: &VideoInfo) {
    let old = info.colorimetry();
    let full = VideoColorimetry::new(
        VideoColorRange::Range0_255,
        old.matrix(),
        old.transfer(),
        old.primaries(),
    );
    fields.set("colorimetry", full.to_string());
}

/// Plain frames, with the times that the file gives them.
struct Decoder {
    track: Track,
    plain: Plain,
    /// qtdemux misreads the range in a colour box, and its word overrules the stream's.
    is_full_range: bool,
}

impl Decoder {
    fn new(file: &File) -> Result<Self, String> {
        let stated = file.movie.as_ref().and_then(|movie| movie.track(b"vide"));
        Ok(Self {
            track: Track::of_file(file, Stream::Picture, "")?,
            plain: Plain::default(),
            is_full_range: stated
                .and_then(|track| track.colours)
                .is_some_and(|colours| colours.is_full_range),
        })
    }

    fn next(&mut self) -> Result<Option<gst::Sample>, String> {
        let Some((frame, start)) = self.track.pull()? else { return Ok(None) };
        self.plain.orientation = self.track.orientation();
        let (stamp, end) = span(&frame);
        let frame = make_plain(&mut self.plain, &frame, |fields, info| {
            if self.is_full_range {
                set_full_range(fields, info);
            }
        })?;
        Ok(Some(retimed(&frame, start, start.saturating_add(end - stamp))))
    }
}

impl Video {
    /// The video in a file, unless that is a still, and its first frame.
    pub fn open(path: &Path, warnings: &Warnings) -> Result<(Option<Self>, gst::Sample), String> {
        let file = File::open(path).map_err(|error| error.to_string())?;
        let mut decoder = Decoder::new(&file)?;
        let first = decoder.next()?.ok_or("no frame of it could be decoded")?;
        // A copy leaves the decoder's memory free to go.
        let copy = first.buffer().and_then(|buffer| buffer.copy_deep().ok());
        let first = gst::Sample::builder()
            .buffer_if_some(copy.as_ref())
            .caps_if_some(first.caps_owned().as_ref())
            .build();
        if !decoder.track.is_contained() && decoder.next()?.is_none() {
            return Ok((None, first));
        }
        let stated =
            file.movie.as_ref().map(|movie| movie.duration.value as f64 / movie.timescale as f64);
        let stated = stated.and_then(|seconds| ClockTime::try_from_seconds_f64(seconds).ok());
        let duration = stated.filter(|stated| !stated.is_zero()).or(decoder.track.duration());

        let mut origin = span(&first).0;
        let sound = match decoder.track.has_sound() {
            true => Sound::open(&file, &mut origin, warnings),
            false => Ok(None),
        };
        Ok((Some(Self { file, origin, duration, sound, warnings: warnings.clone() }), first))
    }

    /// A decoder with its first frame, which is at a time or before it. Where a file cannot be
    /// sought, or the seek lands late, there is none, and it has to be read from its beginning.
    fn seek(&self, time: ClockTime) -> Option<(Decoder, Option<gst::Sample>)> {
        let time = self.origin + Some(time).filter(|time| !time.is_zero())?;
        let mut decoder = Decoder::new(&self.file).ok()?;
        decoder.track.seek(time).ok()?;
        let first = decoder.next().ok()?.filter(|frame| span(frame).0 <= time)?;
        Some((decoder, Some(first)))
    }

    /// Its frames from a time on. The first begins at that time, and each lasts until the next.
    pub fn frames(&self, from: ClockTime) -> Result<Decoded, String> {
        let (mut decoder, mut waiting) = match self.seek(from) {
            Some(found) => found,
            None => {
                Decoder::new(&self.file).and_then(|mut it| it.next().map(|first| (it, first)))?
            }
        };
        let (origin, warnings) = (self.origin, self.warnings.clone());
        let (mut start, mut length) = (from, USUAL_FRAME);
        let mut next = move || {
            let Some(frame) = waiting.take() else { return Ok(None) };
            waiting = decoder.next()?;
            let (stamp, stated_end) = span(&frame);
            length = Some(stated_end - stamp).filter(|stated| !stated.is_zero()).unwrap_or(length);
            let due = (stamp.saturating_sub(origin).max(start)).saturating_add(length);
            let following =
                waiting.as_ref().map(|following| span(following).0.saturating_sub(origin));
            // A timestamp that stands still says nothing.
            let end =
                following.filter(|_| waiting.as_ref().is_some_and(|next| span(next).0 != stamp));
            let end = end.unwrap_or(due).max(start);
            if end.saturating_sub(due) > NOTABLE_GAP {
                warnings.add(format!(
                    "the input has no picture from {:.2} s to {:.2} s, so the frame before is held",
                    due.seconds_f64(),
                    end.seconds_f64()
                ));
            }
            Ok(Some(retimed(&frame, std::mem::replace(&mut start, end), end)))
        };
        let frames = std::iter::from_fn(move || next().transpose());
        Ok(Box::new(
            frames
                .filter(|frame| frame.as_ref().map_or(true, |frame| span(frame).0 < span(frame).1)),
        ))
    }
}
