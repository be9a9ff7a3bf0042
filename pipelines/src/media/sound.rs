//! A file's sound, as one unbroken run of samples that begins with its picture.

use gst::ClockTime;
use gst::prelude::*;

use super::file::File;
use super::seen::Stream;
use super::track::Track;
use super::{Decoded, Warnings};

const FLOATS: &str = if cfg!(target_endian = "little") {
    "audio/x-raw,format=F32LE,layout=interleaved"
} else {
    "audio/x-raw,format=F32BE,layout=interleaved"
};
/// Timestamps that stray less than this from the count of samples are taken for jitter.
const JITTER: ClockTime = ClockTime::from_mseconds(30);
/// A longer gap than this gets a warning.
const NOTABLE_GAP: ClockTime = ClockTime::from_mseconds(250);

/// A sound track that has been found to decode.
#[derive(Clone)]
pub struct Sound {
    file: File,
    /// The caps of its first samples, which any later ones are converted to.
    caps: gst::Caps,
    rate: u64,
    channels: usize,
    /// The running time that becomes zero.
    origin: ClockTime,
    warnings: Warnings,
}

/// Mixes channels that have no stated places: the first, the third and so on go left, and the
/// others right. Channels that are unlike each other keep their power.
fn fold_to_stereo(samples: &[f32], channels: usize) -> Vec<f32> {
    let gain = (channels.div_ceil(2) as f32).sqrt().recip();
    let side = |frame: &[f32], first| gain * frame.iter().skip(first).step_by(2).sum::<f32>();
    samples.chunks_exact(channels).flat_map(|frame| [side(frame, 0), side(frame, 1)]).collect()
}

impl Sound {
    /// Finds a file's first sound. If that begins before `origin`, it moves that back.
    pub(super) fn open(
        file: &File,
        origin: &mut ClockTime,
        warnings: &Warnings,
    ) -> Result<Option<Self>, String> {
        let Some((first, start)) = Track::of_file(file, Stream::Sound, FLOATS)?.pull()? else {
            return Ok(None);
        };
        let caps = first.caps_owned().ok_or("its sound has no format")?;
        let count = |name| {
            let count = caps.structure(0).and_then(|fields| fields.get::<i32>(name).ok());
            count.filter(|&count| count > 0).ok_or(format!("its sound has no {name}"))
        };
        let (rate, channels) = (count("rate")? as u64, count("channels")? as usize);
        *origin = start.min(*origin);
        Ok(Some(Self {
            file: file.clone(),
            caps,
            rate,
            channels,
            origin: *origin,
            warnings: warnings.clone(),
        }))
    }

    /// Whether it has several channels and does not say where they stand, which `audioconvert` cannot mix.
    fn needs_folding(&self) -> bool {
        let mask = self
            .caps
            .structure(0)
            .and_then(|fields| fields.get::<gst::Bitmask>("channel-mask").ok());
        self.channels > 1 && mask.map_or(self.channels > 2, |mask| *mask == 0)
    }

    fn count(&self, time: ClockTime) -> u64 {
        time.nseconds().mul_div_round(self.rate, ClockTime::SECOND.nseconds()).unwrap_or(0)
    }

    fn time(&self, count: u64) -> ClockTime {
        ClockTime::SECOND.mul_div_floor(count, self.rate).unwrap_or(ClockTime::MAX)
    }

    /// Its samples from a time. Silence fills what the file leaves out.
    pub(super) fn runs(&self, from: ClockTime) -> Result<Decoded, String> {
        let mut track = Track::of_file(&self.file, Stream::Sound, &self.caps.to_string())?;
        if !from.is_zero() {
            track.seek(self.origin + from)?;
        }
        let (sound, is_folded) = (self.clone(), self.needs_folding());
        let (caps, channels) = match is_folded {
            true => (
                format!("{FLOATS},channels=2,rate={}", self.rate)
                    .parse()
                    .expect("the caps are valid"),
                2,
            ),
            false => (self.caps.clone(), self.channels),
        };
        // The samples that have been given, the silence that is owed, and the run that follows it.
        let (mut given, mut silence, mut waiting) = (self.count(from), 0, None::<Vec<f32>>);
        let mut next = move || {
            while waiting.as_ref().is_none_or(Vec::is_empty) {
                let Some((run, start)) = track.pull()? else { return Ok(None) };
                let bytes = run
                    .buffer()
                    .and_then(|buffer| buffer.map_readable().ok())
                    .ok_or("its sound cannot be read")?;
                let mut samples: Vec<_> =
                    bytes.as_chunks().0.iter().copied().map(f32::from_ne_bytes).collect();
                if is_folded {
                    samples = fold_to_stereo(&samples, sound.channels);
                }
                let due = sound.count(start.saturating_sub(sound.origin));
                if given == 0 || due.abs_diff(given) > sound.count(JITTER) {
                    silence = due.saturating_sub(given);
                    samples
                        .drain(..samples.len().min(given.saturating_sub(due) as usize * channels));
                }
                if given > 0 && silence > sound.count(NOTABLE_GAP) {
                    let [from, to] = [given, due].map(|count| sound.time(count).seconds_f64());
                    sound
                        .warnings
                        .add(format!("the input has no sound from {from:.2} s to {to:.2} s"));
                }
                waiting = Some(samples);
            }
            let pause = silence.min(sound.rate);
            silence -= pause;
            let samples = if pause > 0 {
                vec![0.0; pause as usize * channels]
            } else {
                waiting.take().unwrap_or_default()
            };
            let start = sound.time(given);
            given += (samples.len() / channels) as u64;
            let mut buffer = gst::Buffer::from_mut_slice(
                samples.into_iter().flat_map(f32::to_ne_bytes).collect::<Vec<_>>(),
            );
            buffer.make_mut().set_pts(start);
            buffer.make_mut().set_duration(sound.time(given) - start);
            Ok(Some(gst::Sample::builder().buffer(&buffer).caps(&caps).build()))
        };
        Ok(Box::new(std::iter::from_fn(move || next().transpose())))
    }
}
