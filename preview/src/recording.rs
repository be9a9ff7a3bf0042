//! A recording that keeps to the wall clock, however slowly its pictures come.

use std::time::Instant;

use gst::ClockTime;
use rasterchip::media::{retimed, span};
use rasterchip::{Error, Recorder};

/// A picture may be this late and still follow the last directly, so that jitter doubles no frame.
const SLACK: ClockTime = ClockTime::from_mseconds(50);
/// A recorder takes a much longer step than this for a jump, and closes it up.
const LONGEST_STEP: ClockTime = ClockTime::from_mseconds(500);

pub struct Recording {
    recorder: Recorder,
    began: Instant,
    /// The last picture, at its time in the file.
    last: gst::Sample,
}

impl Recording {
    /// `begin` makes a recorder from the first picture.
    pub fn new<E>(
        first: &gst::Sample,
        now: Instant,
        begin: impl FnOnce(&gst::Sample) -> Result<Recorder, E>,
    ) -> Result<Self, E> {
        let last = at(first, ClockTime::ZERO);
        Ok(Self { recorder: begin(&last)?, began: now, last })
    }

    /// Adds a picture. The one before it is held for as long as this one is late.
    pub fn push(&mut self, picture: &gst::Sample, now: Instant) -> Result<(), Error> {
        let elapsed = ClockTime::from_nseconds((now - self.began).as_nanos() as u64);
        let due = span(&self.last).1;
        let time = if elapsed > due + SLACK { elapsed } else { due };
        while time - span(&self.last).0 > LONGEST_STEP {
            self.last = at(&self.last, span(&self.last).0 + LONGEST_STEP);
            self.recorder.push(&self.last)?;
        }
        self.last = at(picture, time);
        self.recorder.push(&self.last)
    }

    pub fn finish(mut self) -> Result<(), Error> {
        // The frames up to a picture are only filled in once another has followed it.
        self.recorder.push(&at(&self.last, span(&self.last).1))?;
        self.recorder.finish()
    }
}

fn at(picture: &gst::Sample, time: ClockTime) -> gst::Sample {
    let (start, end) = span(picture);
    retimed(picture, time, time + (end - start))
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn fields_that_take_four_seconds_to_come_last_for_four_seconds() {
        rasterchip::init().unwrap();
        let folder = tempfile::tempdir().unwrap();
        let (path, began) = (folder.path().join("slow.mkv"), Instant::now());
        let caps = "video/x-raw,format=BGRA,width=16,height=16,framerate=60/1".parse().unwrap();
        let field =
            gst::Sample::builder().buffer(&gst::Buffer::from_slice([90; 1024])).caps(&caps).build();
        let field =
            retimed(&field, ClockTime::SECOND * 9, ClockTime::SECOND * 9 + ClockTime::SECOND / 60);
        let mut recording =
            Recording::new(&field, began, |first| Recorder::new(&path, first)).unwrap();
        for ms in [20, 30, 200, 400, 2900, 3500, 4000] {
            recording.push(&field, began + Duration::from_millis(ms)).unwrap();
        }
        recording.finish().unwrap();
        let mut probe = std::process::Command::new("ffprobe");
        let printed = probe
            .args("-v error -show_entries format=duration -of csv=p=0".split(' '))
            .arg(path)
            .output();
        let seconds: f64 =
            String::from_utf8(printed.unwrap().stdout).unwrap().trim().parse().unwrap();
        assert!((seconds - 4.0).abs() < 0.05, "{seconds}");
    }
}
