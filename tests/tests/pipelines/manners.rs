//! What GStreamer expects of any element.

use std::sync::{Arc, Mutex};

use gst::ClockTime;
use gst::prelude::*;
use gst_controller::prelude::*;
use rasterchip::meta;
use rasterchip_tests::*;

const SMALL: &str = "video/x-raw,format=RGBx,width=8,height=6,framerate=30000/1001";
const FIELD: ClockTime = ClockTime::from_nseconds(16_683_333);

fn grey(index: u64) -> gst::Buffer {
    let mut buffer = gst::Buffer::from_slice([100 + index as u8; 8 * 6 * 4]);
    buffer.make_mut().set_pts(FIELD * 2 * index);
    buffer
}

fn pts(sample: &gst::Sample) -> ClockTime {
    sample.buffer().unwrap().pts().unwrap()
}

#[test]
fn no_field_leaves_later_than_the_latency_says_and_that_is_under_two_fields() {
    for part in PARTS {
        let stages = format!("analogenc ! {part}dec ! {part}drv ! {part}tg");
        for line in [part, &stages].map(|chip| format!("{chip} ! {}", display(part, 16))) {
            let (mut bench, mut latest) = (Bench::new(&line), ClockTime::ZERO);
            bench.caps(&SMALL.replace("30000", "60000"));
            for index in 0..12 {
                let mut buffer = grey(0);
                buffer.make_mut().set_pts(FIELD * index);
                bench.push(buffer);
                let waits = bench
                    .take()
                    .into_iter()
                    .map(|field| (FIELD * index).saturating_sub(pts(&field)));
                latest = waits.fold(latest, ClockTime::max);
            }
            let latency = bench.harness.query_latency().unwrap();
            assert!(latest <= latency && latency <= FIELD * 2, "{line}: {latest} {latency}");
        }
    }
}

#[test]
fn late_fields_are_not_drawn_and_the_next_are_as_they_would_have_been() {
    for part in PARTS {
        let run = |is_late: bool| {
            let mut bench = Bench::new(&format!("{part} ! {}", display(part, 64)));
            bench.caps(SMALL);
            for index in 0..8 {
                bench.push(grey(index));
                if is_late && index == 1 {
                    let qos = gst::event::Qos::new(gst::QOSType::Underflow, 2.0, 0, FIELD * 10);
                    bench.harness.push_upstream_event(qos);
                }
            }
            bench.finish()
        };
        let (all, some) = (run(false), run(true));
        assert!((4..9).contains(&(all.len() - some.len())), "{part}: {}", some.len());
        let [usual, after] = [&all, &some].map(|fields| fields.last().unwrap());
        let [timing, kept] =
            [usual, after].map(|field| meta::timing(field.buffer().unwrap()).unwrap());
        assert!(pts(usual) == pts(after) && timing == kept, "{part}");
        // The afterglow of the fields that were not drawn is missing.
        assert!(
            bytes(usual).into_iter().zip(bytes(after)).all(|(a, b)| a.abs_diff(b) <= 1),
            "{part}"
        );
    }
}

#[test]
fn fields_come_from_a_pool() {
    for part in PARTS {
        let playing = Playing::new(&format!("videotestsrc ! {SMALL} ! {part}"));
        let mut places: Vec<_> = (0..20)
            .map(|_| playing.pull().unwrap().buffer().unwrap().map_readable().unwrap().as_ptr())
            .collect();
        places.sort_unstable();
        places.dedup();
        assert!(places.len() <= 6, "{part}: {}", places.len());
    }
}

#[test]
fn the_end_a_gap_and_a_new_segment_each_drain_the_last_field() {
    let mut later = gst::FormattedSegment::<ClockTime>::new();
    later.set_base(ClockTime::SECOND);
    for part in PARTS {
        for line in [part.into(), format!("analogenc ! {part}dec ! {part}drv ! {part}tg")] {
            let mut bench = Bench::new(&line);
            bench.caps(SMALL);
            let gap = gst::event::Gap::builder(FIELD * 4).duration(FIELD * 16).build();
            let events = [gap, gst::event::Segment::new(&later), gst::event::Eos::new()];
            for (event, first) in events.into_iter().zip([0, 10, 0]) {
                (first..first + 2).for_each(|index| bench.push(grey(index)));
                bench.event(event);
                let fields = bench.take();
                assert_eq!(fields.len(), 4, "{line}");
                assert!(pts(&fields[0]).absdiff(FIELD * 2 * first) < ClockTime::MSECOND, "{line}");
            }
        }
    }
}

/// A pipeline stops from its end, so an element's source pad shuts while its input still comes.
#[test]
fn input_that_meets_an_element_halfway_through_stopping_is_flushed_and_is_no_error() {
    for line in [
        "cxa2543r name=it",
        "cxa2543r ! lcdpanel name=it",
        "an5163k ! crttube name=it",
        "analogenc name=it",
        "analogenc ! cxa2543rdec name=it",
        "analogenc ! rfmod name=it",
        "analogenc ! analogchannel name=it",
        "analogenc ! analogscope name=it",
        "analogenc ! analogpack name=it",
    ] {
        let bench = Bench::new(line);
        let bin: gst::Bin = bench.harness.element().unwrap().downcast().unwrap();
        bin.by_name("it").unwrap().static_pad("src").unwrap().set_active(false).unwrap();

        let source = bench.harness.srcpad().unwrap();
        source.push_event(gst::event::StreamStart::new("late"));
        source.push_event(gst::event::Caps::new(&SMALL.parse().unwrap()));
        source.push_event(gst::event::Segment::new(&gst::FormattedSegment::<ClockTime>::new()));
        let refusal = (0..4).find_map(|index| source.push(grey(index)).err());
        assert_eq!(refusal, Some(gst::FlowError::Flushing), "{line}");
        assert_eq!(bench.error(), None, "{line}");
    }
}

#[test]
fn a_request_pad_may_come_stall_and_go_while_playing() {
    for chip in rasterchip::CHIPS {
        let playing = Playing::new(&format!(
            "videotestsrc pattern=black ! {SMALL} ! {} name=chip ! {}",
            chip.part,
            display(chip.part, 16)
        ));
        let light =
            || bytes(&std::iter::from_fn(|| playing.pull()).nth(20).unwrap())[4 * (6 * 16 + 8) + 1];
        let dark = light();
        let element = playing.pipeline.by_name("chip").unwrap();
        let pad = element.request_pad_simple(chip.overlays[0]).unwrap();

        // One white frame, and then nothing more.
        let source = gst::Pad::new(gst::PadDirection::Src);
        source.set_active(true).unwrap();
        source.link(&pad).unwrap();
        source.push_event(gst::event::StreamStart::new("overlay"));
        source.push_event(gst::event::Caps::new(&SMALL.parse().unwrap()));
        source.push_event(gst::event::Segment::new(&gst::FormattedSegment::<ClockTime>::new()));
        let mut white = gst::Buffer::from_slice([255; 8 * 6 * 4]);
        white.make_mut().set_pts(ClockTime::ZERO);
        white.make_mut().set_duration(FIELD);
        source.push(white).unwrap();
        assert!(light() > dark + 80, "{}", chip.part);

        element.release_request_pad(&pad);
        assert!(light().abs_diff(dark) < 12, "{}", chip.part);
    }
}

#[test]
fn a_controller_moves_a_field_with_each_field_of_video() {
    for (part, name) in
        PARTS.into_iter().zip(["contrast", "contrast", "contrast", "picture", "contrast"])
    {
        let values = Arc::new(Mutex::new(Vec::new()));
        let line =
            format!("videotestsrc num-buffers=2 ! video/x-raw,framerate=10/1 ! {part} name=chip");
        let playing = Playing::prepared(&line, |pipeline| {
            let (chip, ramp) = (
                pipeline.by_name("chip").unwrap(),
                gst_controller::InterpolationControlSource::new(),
            );
            ramp.set_mode(gst_controller::InterpolationMode::Linear);
            ramp.set(ClockTime::ZERO, 0.0);
            ramp.set(FIELD * 60, 60.0);
            let binding = gst_controller::DirectControlBinding::new_absolute(&chip, name, &ramp);
            chip.add_control_binding(&binding).unwrap();
            let values = values.clone();
            chip.connect_notify(Some(name), move |chip, _| {
                values.lock().unwrap().push(chip.property::<u32>(name))
            });
        });
        while playing.pull().is_some() {}
        assert_eq!(*values.lock().unwrap(), (0..12).collect::<Vec<_>>(), "{part}");
    }
}

#[test]
fn a_wish_that_changes_while_caps_are_on_their_way_does_not_stop_the_stream() {
    let heights = ("video/x-raw", "height", [48, 96]);
    for (line, (media, field, values)) in [
        ("analogenc", ("video/x-analog", "rate", [13_500_000, 27_000_000])),
        ("analogenc ! queue ! analogscope", heights),
        ("cxa2543r ! queue ! lcdpanel", heights),
        ("an5163k ! queue ! crttube ! fieldshutter", heights),
        ("queue ! rasterchipbin", heights),
    ] {
        let line = format!("videotestsrc ! {SMALL} ! {line} ! capsfilter name=wish");
        let playing = Playing::prepared(&line, |pipeline| {
            let [first, second] =
                values.map(|it| gst::Caps::builder(media).field(field, it).build());
            let filter = pipeline.by_name("wish").unwrap();
            filter.set_property("caps", first);
            let ahead = filter.static_pad("sink").unwrap().peer().unwrap();
            ahead.add_probe(gst::PadProbeType::EVENT_DOWNSTREAM, move |pad, info| {
                if info.event().unwrap().type_() != gst::EventType::Caps {
                    return gst::PadProbeReturn::Ok;
                }
                pad.peer().unwrap().parent().unwrap().set_property("caps", &second);
                gst::PadProbeReturn::Remove
            });
        });
        assert_eq!(caps_field::<i32>(&playing.pull().unwrap(), field), values[1], "{line}");
    }
}

#[test]
fn a_wrong_link_gets_an_error_that_says_what_to_change() {
    for (line, advice) in [
        ("cxa2543r ! videoconvert ! crttube", "use lcdpanel"),
        ("an5163k ! videoconvert ! lcdpanel", "use crttube"),
        ("cxa3272r ! videoscale ! video/x-raw,height=100 ! lcdpanel", "scale after it"),
        ("cxa2150aq ! videoscale ! video/x-raw,width=100 ! crttube", "scale after it"),
        ("crttube", "link crttube to a chip"),
        ("analogenc ! cxa3272rdec ! cxa3503rdrv", "cxa3272r"),
        ("cxa3503r ! video/x-raw,width=64", "Put lcdpanel after it"),
    ] {
        let error = Playing::new(&format!("videotestsrc ! {line}")).error();
        assert!(error.contains(advice), "{line}: {error}");
    }
}

#[test]
fn sizes_and_rates_past_the_limits_are_refused_at_negotiation() {
    for part in PARTS {
        let chip = element(part);
        let takes = |caps: String| {
            chip.static_pad("sink").unwrap().query_accept_caps(&caps.parse().unwrap())
        };
        let video = |width| format!("video/x-raw,format=I420,width={width},height=2,framerate=1/1");
        let signal = if part == "an5163k" { "composite" } else { "ycbcr" };
        let analog = |rate| format!("video/x-analog,signal={signal},rate={rate}");
        assert!([video(16_384), analog(10_000_000), analog(108_000_000)].into_iter().all(takes));
        assert!(![video(16_385), analog(9_999_999), analog(108_000_001)].into_iter().any(takes));
    }
}

#[test]
fn the_picture_is_the_same_on_any_number_of_threads() {
    for part in PARTS {
        let [one, others @ ..] = [1, 2, 7].map(|threads| {
            let display = display(part, 333).replace(" !", &format!(" n-threads={threads} !"));
            let line = format!("videotestsrc num-buffers=2 pattern=smpte75 ! {part} ! {display}");
            collect(&line).iter().map(bytes).collect::<Vec<_>>()
        });
        assert!(others.iter().all(|other| *other == one), "{part}");
    }
}
