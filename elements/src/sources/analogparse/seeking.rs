//! Times in a capture that upstream counts in bytes.

use gst::format::Bytes;
use gst::prelude::*;
use gst::{ClockTime, FormattedSegment, SeekType};

use crate::streams::analog::RUN_UP;

/// The size of a sample, and how many make a second.
#[derive(Clone, Copy)]
pub struct Scale {
    pub sample_bytes: u64,
    pub rate: u64,
}

impl Scale {
    pub fn time(self, bytes: Bytes) -> Option<ClockTime> {
        ClockTime::SECOND.mul_div_floor(*bytes / self.sample_bytes, self.rate)
    }

    fn bytes(self, time: ClockTime) -> Option<Bytes> {
        let samples = time.nseconds().mul_div_ceil(self.rate, ClockTime::SECOND.nseconds())?;
        Bytes::try_from(samples.checked_mul(self.sample_bytes)?).ok()
    }

    fn duration(self, sink: &gst::Pad) -> Option<ClockTime> {
        self.time(sink.peer_query_duration()?)
    }

    /// Answers a query in time, from upstream's answer in bytes.
    pub fn answer(self, sink: &gst::Pad, query: &mut gst::QueryRef) -> bool {
        match query.view_mut() {
            gst::QueryViewMut::Duration(query) if query.format() == gst::Format::Time => {
                self.duration(sink).map(|duration| query.set(duration)).is_some()
            }
            gst::QueryViewMut::Seeking(query) if query.format() == gst::Format::Time => {
                let mut in_bytes = gst::query::Seeking::new(gst::Format::Bytes);
                let seekable = sink.peer_query(&mut in_bytes) && in_bytes.result().0;
                query.set(seekable, ClockTime::ZERO, self.duration(sink));
                true
            }
            _ => false,
        }
    }

    /// Applies a forward seek in time to a segment, and gives the seek in bytes that goes with it.
    pub fn translate(
        self,
        sink: &gst::Pad,
        seek: &gst::event::Seek,
        segment: &mut FormattedSegment<ClockTime>,
    ) -> Option<gst::Event> {
        use gst::GenericFormattedValue::Time;
        let (rate @ 0.0.., flags, start_type, Time(start), stop_type, Time(stop)) = seek.get()
        else {
            return None;
        };
        segment.set_duration(self.duration(sink));
        segment.do_seek(rate, flags, start_type, start, stop_type, stop)?;
        let first = self.bytes(segment.start()?.saturating_sub(RUN_UP))?;
        let last = segment.stop().and_then(|stop| self.bytes(stop));
        let event =
            gst::event::Seek::builder(rate, flags, SeekType::Set, Some(first), SeekType::Set, last);
        Some(event.seqnum(seek.seqnum()).build())
    }
}
