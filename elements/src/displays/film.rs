//! Which frames a display's fields make at another rate, and when.

use gst::ClockTime;
use gst::prelude::*;
use rasterchip_models::device::stepping::{Fields, RATES, SLACK_S};
use rasterchip_models::displays::Shot;

use crate::streams::meta;
use crate::streams::panel_video::hertz;
use crate::streams::run_up::{RunUp, seconds_between};

/// A longer gap between fields is skipped, and not filled with frames.
const MAX_GAP: ClockTime = ClockTime::SECOND;

/// Some caps with each frame rate that a film can have.
pub fn at_any_rate(caps: &gst::Caps) -> gst::Caps {
    let [least, most] = [RATES.start(), RATES.end()]
        .map(|&hz| gst::Fraction::approximate_f64(hz).expect("the limits are round"));
    let mut caps = caps.clone();
    caps.make_mut().set("framerate", gst::FractionRange::new(least, most));
    caps
}

/// When a picture ends.
pub fn end_of(picture: &gst::BufferRef) -> Option<ClockTime> {
    picture
        .pts()
        .opt_add(picture.duration())
        .filter(|_| !picture.flags().contains(gst::BufferFlags::DECODE_ONLY))
}

/// An unbroken stream of frames at one rate.
pub struct Film {
    pub rate: gst::Fraction,
    fields: Fields,
    /// The timestamp of frame zero, and its time on the fields' own clock.
    origin: (ClockTime, f64),
    /// The number of the next frame.
    next: u64,
    /// The last field's timestamp, and whether it was odd.
    last: (ClockTime, Option<bool>),
    /// Whether the next frame holds the field before the last one too.
    pub holds_two: bool,
    /// Whether no frame has shown the last field yet. One of a run-up needs none.
    pub is_owed: bool,
}

impl Film {
    /// Begins a film with the field that has a timestamp. Outside a bin, the frames count from
    /// that or from an earlier `start`.
    pub fn new(
        (fields, rate): (Fields, gst::Fraction),
        sink: &gst::Pad,
        start: Option<ClockTime>,
        pts: ClockTime,
    ) -> Self {
        let run_up = RunUp::at(sink);
        let origin = run_up.as_ref().map_or((start.unwrap_or(pts).min(pts), 0.0), |it| {
            (it.origin, it.first_s - seconds_between(it.origin, it.first))
        });
        let mut film = Self {
            rate,
            fields,
            origin,
            next: 0,
            last: (pts, None),
            holds_two: false,
            is_owed: false,
        };
        // The device before this one has given every frame that ends ahead of the first field.
        let resumed = run_up.filter(|it| it.resumes).map(|it| fields.first_at(it.first_s));
        let field = resumed.map_or(film.field_number(), |first| first.max(film.field_number()));
        film.next = ((fields.time_s(field) - origin.1 + SLACK_S) * hertz(rate)) as u64;
        film
    }

    /// The same film, but for its frames counting from where the pictures at another rate have ended.
    pub fn after(mut self, end: Option<ClockTime>) -> Self {
        if let Some(end) = end.filter(|&end| !self.ends_before(end)) {
            (self.origin, self.next) =
                ((end, self.origin.1 + seconds_between(self.origin.0, end)), 0);
        }
        self
    }

    /// How long after its time a frame can leave, which is with its last field.
    pub fn latency(rate: gst::Fraction) -> ClockTime {
        ClockTime::from_seconds_f64(hertz(rate).recip())
    }

    /// Whether the field with a timestamp is too far from the last one to be part of the film.
    pub fn ends_before(&self, pts: ClockTime) -> bool {
        self.last.0.absdiff(pts) > MAX_GAP
    }

    /// Notes that the next field has another shape, so that the open frame shows that one alone.
    pub fn reshape(&mut self) {
        (self.last.1, self.holds_two, self.is_owed) = (None, false, false);
    }

    /// Takes the next field. Gives the number of frames whose last field has now come.
    pub fn expose(&mut self, fields: Fields, pts: ClockTime, field: &gst::BufferRef) -> u64 {
        let before = std::mem::replace(&mut self.last, (pts, meta::is_odd(field)));
        self.fields = fields;
        self.holds_two = fields.come_in_pairs(hertz(self.rate))
            && seconds_between(before.0, pts) * fields.0 < 1.5
            && before.1.zip(self.last.1).is_some_and(|(before, last)| before != last);
        self.is_owed = !field.flags().contains(gst::BufferFlags::DECODE_ONLY);
        let is_whole = |&frame: &u64| fields.first_at(self.end_s(frame)) <= self.field_number() + 1;
        (self.next..).take_while(is_whole).count() as u64
    }

    fn end_s(&self, frame: u64) -> f64 {
        self.origin.1 + (frame as f64 + 1.0) / hertz(self.rate)
    }

    /// How the next frame's picture is taken.
    pub fn shot(&self) -> Shot {
        let end_s = self.end_s(self.next) - self.fields.time_s(self.field_number());
        Shot { holds_two: self.holds_two, frame: Some((end_s, hertz(self.rate).recip())), pq: None }
    }

    /// Makes the next frames of one picture. All but the last are flagged as droppable, since a
    /// live device does not make up for the fields that it has skipped.
    pub fn frames(&mut self, count: u64, picture: gst::Buffer) -> Vec<gst::Buffer> {
        let (first, copies) = (self.next, std::iter::repeat_n(picture, count as usize));
        (self.next, self.is_owed) = (first + count, false);
        let stamp = |(mut frame, number): (gst::Buffer, u64)| {
            let (start, writable) = (self.time_of(number), frame.make_mut());
            writable.set_pts(start);
            writable.set_duration(self.time_of(number + 1) - start);
            writable.unset_flags(gst::BufferFlags::DISCONT | gst::BufferFlags::DECODE_ONLY);
            (number + 1 < self.next).then(|| writable.set_flags(gst::BufferFlags::DROPPABLE));
            frame
        };
        copies.zip(first..).map(stamp).collect()
    }

    fn time_of(&self, frame: u64) -> ClockTime {
        let (numer, denom) = (self.rate.numer() as u64, self.rate.denom() as u64);
        let offset = ClockTime::SECOND.mul_div_round(frame.saturating_mul(denom), numer);
        offset.map_or(ClockTime::MAX, |offset| self.origin.0.saturating_add(offset))
    }

    /// The number of the last field.
    fn field_number(&self) -> i64 {
        self.fields.nearest(self.origin.1 + seconds_between(self.origin.0, self.last.0))
    }
}
