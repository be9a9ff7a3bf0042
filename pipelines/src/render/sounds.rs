//! What becomes of an input's sound tracks.

use gst::ClockTime;
use rasterchip_models::device::Description;
use rasterchip_models::signal::{SOUND_RATE, Signal};

use super::source::Source;
use crate::Error;
use crate::media::{Sound, span};
use crate::output::{Container, Track};

/// The tracks that are decoded, and those that are written.
#[derive(Clone, Default)]
pub struct Sounds {
    pub read: Vec<Sound>,
    pub written: Vec<Track>,
    /// Whether the first goes through the device, on a tape or through the air. All others are kept as they are.
    pub is_carried: bool,
}

impl Sounds {
    pub fn plan(
        source: &Source,
        device: &Description,
        (container, is_sound_rf): (Container, bool),
    ) -> Result<Self, Error> {
        let heard =
            |like: Track| Track { rate: SOUND_RATE, channels: 1, layout: "mono".into(), ..like };
        let is_in_signal = container.is_channel() || is_sound_rf;
        let media = match source {
            Source::Media(media) if container.is_muxed() || is_in_signal => media,
            Source::Capture(capture) if container.is_muxed() && capture.signal == Signal::If => {
                let written = vec![heard(Track { is_default: true, ..Track::default() })];
                return Ok(Self { read: Vec::new(), written, is_carried: true });
            }
            _ => return Ok(Self::default()),
        };
        let mut read = media.sounds()?;
        let kept = |sound: &Sound| {
            let ((labels, is_default), Sound { rate, channels, layout, .. }) =
                (sound.labels(), sound.clone());
            Track {
                rate,
                channels,
                layout,
                labels: labels.map(|it| it.map(String::from)),
                is_default,
            }
        };
        let mut written: Vec<_> = read.iter().map(kept).collect();
        let sounds = device.wiring().has_sound();
        let is_carried = !read.is_empty() && (sounds || is_in_signal);
        if is_carried {
            (read[0], written[0]) = (read[0].clone().in_stereo(), heard(written[0].clone()));
            if device.wiring().is_stereo() {
                (written[0].channels, written[0].layout) =
                    (read[0].channels, read[0].layout.clone());
            }
        }
        if is_in_signal {
            read.truncate(1);
            written.clear();
        }
        Ok(Self { read, written, is_carried })
    }
}

/// The samples of a run of floats that lie from one time to any other, moved so that the first time is zero.
pub fn clipped(
    run: &gst::Sample,
    from: ClockTime,
    until: Option<ClockTime>,
) -> Option<gst::Sample> {
    let ((start, end), buffer) = (span(run), run.buffer()?);
    let kept =
        Some(start.max(from)..until.map_or(end, |it| it.min(end))).filter(|it| !it.is_empty())?;
    let step = size_of::<f32>() * run.caps()?.structure(0)?.get::<i32>("channels").ok()? as usize;
    let place = |time: ClockTime| {
        let share = (time - start).seconds_f64() / (end - start).seconds_f64();
        step * (share * (buffer.size() / step) as f64).round() as usize
    };
    let bytes = Some(place(kept.start)..place(kept.end)).filter(|it| !it.is_empty())?;
    let mut part = buffer.copy_region(gst::BufferCopyFlags::MEMORY, bytes).ok()?;
    part.make_mut().set_pts(kept.start - from);
    part.make_mut().set_duration(kept.end - kept.start);
    Some(gst::Sample::builder().buffer(&part).build())
}
