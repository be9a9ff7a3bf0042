//! What leaves the elements after a seek.

use gst::ClockTime;
use gst::prelude::*;
use rasterchip_tests::*;

const LINES: [&str; 4] = [
    "cxa2543r",
    "analogenc ! cxa3272rdec ! cxa3272rdrv",
    "an5163k ! crttube ! video/x-raw,height=48",
    "analogenc ! rfmod ! analogchannel",
];

/// All that a line gives of some video, after a flushing seek at a rate to its first half second.
fn after_seek(line: &str, rate: f64) -> Vec<gst::Sample> {
    let playing = Playing::new(&format!(
        "videotestsrc ! video/x-raw,width=64,height=48,framerate=20/1 ! {line}"
    ));
    playing.pull();
    let (set, stop) = (gst::SeekType::Set, ClockTime::from_mseconds(500));
    playing.pipeline.seek(rate, gst::SeekFlags::FLUSH, set, ClockTime::ZERO, set, stop).unwrap();
    std::iter::from_fn(|| playing.pull()).collect()
}

#[test]
fn only_the_first_buffer_after_a_seek_is_discontinuous() {
    for line in LINES {
        let flagged = |sample: &gst::Sample| {
            sample.buffer().unwrap().flags().contains(gst::BufferFlags::DISCONT)
        };
        let flags: Vec<_> = after_seek(line, 1.0).iter().map(flagged).collect();
        assert!(flags[0] && !flags[1..].contains(&true), "{line}: {flags:?}");
    }
}

#[test]
fn reverse_play_goes_on_in_running_time_and_back_in_stream_time() {
    for line in LINES {
        let times = |sample: &gst::Sample| {
            let (segment, pts) =
                (sample.segment()?.downcast_ref::<ClockTime>()?, sample.buffer()?.pts());
            segment.to_running_time(pts).zip(segment.to_stream_time(pts))
        };
        let times: Vec<_> = after_seek(line, -1.0).iter().filter_map(times).collect();
        assert!(times.len() >= 29 && times[0].1.mseconds() >= 499, "{line}: {times:?}");
        assert!(
            times.windows(2).all(|pair| pair[0].0 < pair[1].0 && pair[0].1 > pair[1].1),
            "{line}: {times:?}"
        );
    }
}
