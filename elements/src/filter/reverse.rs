//! Plays a reversed stream as a forward one.
//!
//! A signal only runs forwards. So a segment with a negative rate leaves with a positive one and a
//! negative applied rate, and each timestamp is mirrored in it. Running time and stream time stay
//! what they were.

use gst::{ClockTime, FormattedSegment};

use super::time_segment;

type Segment = FormattedSegment<ClockTime>;

/// The start and the stop of a segment that runs backwards.
fn reversed_span(segment: &Segment) -> Option<(ClockTime, ClockTime)> {
    segment.start().zip(segment.stop()).filter(|_| segment.rate() < 0.0)
}

/// The mirrored timestamp of something that lasts for a time, unless it begins after the stop.
fn mirror(
    (start, stop): (ClockTime, ClockTime),
    pts: ClockTime,
    duration: Option<ClockTime>,
) -> Option<ClockTime> {
    let end = pts.saturating_add(duration.unwrap_or_default());
    (pts < stop).then(|| start.saturating_add(stop.saturating_sub(end)))
}

pub fn mirror_segment(mut segment: Segment) -> Segment {
    if let Some((start, _)) = reversed_span(&segment) {
        segment.set_rate(-segment.rate());
        segment.set_applied_rate(-segment.applied_rate());
        segment.set_position(start);
    }
    segment
}

pub fn mirror_segment_event(event: gst::Event) -> gst::Event {
    let segment = time_segment(&event);
    if reversed_span(&segment).is_none() {
        return event;
    }
    gst::event::Segment::builder(&mirror_segment(segment)).seqnum(event.seqnum()).build()
}

/// A buffer of `segment` with its mirrored time, or nothing if it lies beyond the stop.
pub fn mirror_buffer(segment: &Segment, mut buffer: gst::Buffer) -> Option<gst::Buffer> {
    if let Some((span, pts)) = reversed_span(segment).zip(buffer.pts()) {
        let pts = mirror(span, pts, buffer.duration())?;
        buffer.make_mut().set_pts(pts);
    }
    Some(buffer)
}

pub fn mirror_gap(segment: &Segment, event: gst::Event) -> gst::Event {
    let (Some(span), gst::EventView::Gap(gap)) = (reversed_span(segment), event.view()) else {
        return event;
    };
    let (pts, duration) = gap.get();
    gst::event::Gap::builder(mirror(span, pts, duration).unwrap_or(span.0))
        .duration(duration)
        .build()
}
