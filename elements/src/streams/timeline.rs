use gst::ClockTime;

/// Timestamps that stray less than this from the sample count are taken for jitter.
const TOLERANCE_NS: i128 = 5_000_000;

/// Gives each sample of a stream its time, by counting from a timestamp.
#[derive(Clone, Copy, Debug)]
pub struct Timeline {
    rate: u32,
    /// The time of sample zero.
    origin_ns: Option<i128>,
}

impl Timeline {
    pub fn new(rate: u32) -> Self {
        Self { rate, origin_ns: None }
    }

    /// The same for other samples, whose first is at the same time.
    pub fn at_rate(self, rate: u32) -> Self {
        Self { rate, ..self }
    }

    fn offset_ns(&self, sample: u64) -> i128 {
        i128::from(sample) * 1_000_000_000 / i128::from(self.rate)
    }

    /// Says that `sample` came with `pts`. The first timestamp, and any jump, moves the origin.
    pub fn align(&mut self, sample: u64, pts: Option<ClockTime>) {
        if let Some(pts) = pts {
            let origin = i128::from(pts.nseconds()) - self.offset_ns(sample);
            self.origin_ns =
                self.origin_ns.filter(|old| (old - origin).abs() < TOLERANCE_NS).or(Some(origin));
        }
    }

    pub fn at_sample(&self, sample: u64) -> ClockTime {
        self.at_ns(self.offset_ns(sample))
    }

    /// The time that lies `seconds` after sample zero.
    pub fn at_seconds(&self, seconds: f64) -> ClockTime {
        self.at_ns((seconds * 1e9) as i128)
    }

    fn at_ns(&self, offset_ns: i128) -> ClockTime {
        let ns =
            (self.origin_ns.unwrap_or(0) + offset_ns).clamp(0, ClockTime::MAX.nseconds().into());
        ClockTime::from_nseconds(ns as u64)
    }
}

/// The stream time of a timestamp in seconds, which is negative in a run-up to time zero.
pub fn stream_time_s(
    segment: &gst::FormattedSegment<ClockTime>,
    pts: Option<ClockTime>,
) -> Option<f64> {
    let time = segment.to_stream_time_full(pts)?;
    Some(if time.is_negative() { -1.0 } else { 1.0 } * time.abs().seconds_f64())
}

/// The number of the sample at a stream time, which noise follows from. With no time, it is zero.
pub fn sample_at(time_s: Option<f64>, rate: u32) -> i64 {
    (time_s.unwrap_or(0.0) * f64::from(rate)).round() as i64
}

/// The time that lies some seconds after another, or before it, as far as there is one.
pub fn moved(time: ClockTime, seconds: f64) -> ClockTime {
    let ns = time.nseconds().saturating_add_signed((seconds * 1e9).round() as i64);
    ClockTime::from_nseconds(ns.min(ClockTime::MAX.nseconds()))
}
