//! Video as cameras and files give it.

use gst::ClockTime;
use gst_video::prelude::*;
use gst_video::{VideoBufferFlags, VideoFormat};
use rasterchip_tests::*;

const AS_RGB: &str = "analogenc ! video/x-analog,signal=rgb";
const FRAME: ClockTime = ClockTime::from_nseconds(33_366_667);

/// The colour at shares of the way across and down an NTSC field in RGB, from 0 to 255.
pub fn colour(field: &gst::Sample, across: f64, down: f64) -> [u8; 3] {
    let (volts, at) =
        (floats(field), (22 + (240.0 * down) as usize) * 858 + 130 + (704.0 * across) as usize);
    [0, 1, 2].map(|plane| (volts[plane * volts.len() / 3 + at] / 0.7 * 255.0).round() as u8)
}

pub fn near(got: [u8; 3], expected: [u8; 3]) -> bool {
    got.iter().zip(expected).all(|(got, expected)| got.abs_diff(expected) <= 2)
}

fn rgb_caps(width: usize, height: usize, more: &str) -> String {
    format!("video/x-raw,format=RGBx,width={width},height={height},{more}")
}

fn frame(width: usize, height: usize, pixel: impl Fn(usize, usize) -> [u8; 3]) -> gst::Buffer {
    let pixels = (0..width * height).map(|at| pixel(at % width, at / width));
    gst::Buffer::from_slice(pixels.flat_map(|[r, g, b]| [r, g, b, 0]).collect::<Vec<_>>())
}

fn timed(
    mut buffer: gst::Buffer,
    pts: Option<ClockTime>,
    length: Option<ClockTime>,
) -> gst::Buffer {
    buffer.make_mut().set_pts(pts);
    buffer.make_mut().set_duration(length);
    buffer
}

/// The fields that `analogenc` makes of some input. Each chip's own encoder must make the same.
fn encoded(input: impl Fn(&mut Bench)) -> Vec<gst::Sample> {
    let through = |line: &str| {
        let mut bench = Bench::new(line);
        input(&mut bench);
        bench.finish()
    };
    for part in PARTS.map(|part| part.replace("aq", "aq pin-f0=low pin-f1=low")) {
        let [own, fed] = [part.clone(), format!("analogenc ! {part}")]
            .map(|line| through(&line).iter().map(bytes).collect::<Vec<_>>());
        assert!(!own.is_empty() && own == fed, "{part}: {} and {}", own.len(), fed.len());
    }
    through(AS_RGB)
}

pub fn one_frame(caps: &str, buffer: impl Fn() -> gst::Buffer) -> gst::Sample {
    encoded(|bench| {
        bench.caps(&format!("{caps},framerate=0/1"));
        bench.push(timed(buffer(), Some(ClockTime::ZERO), Some(FRAME)));
    })
    .remove(0)
}

#[test]
fn any_size_and_pixel_shape_keeps_its_proportions() {
    // The share of a 4:3 screen's width, and of its height, that each covers.
    for (width, height, pixel, across, down) in [
        (1, 1, "1/1", 0.75, 1.0),
        (3, 2, "1/1", 1.0, 0.889),
        (361, 641, "1/1", 0.422, 1.0),
        (3840, 2160, "1/1", 1.0, 0.75),
        (360, 288, "64/45", 1.0, 0.75),
        (100, 100, "1/2", 0.375, 1.0),
    ] {
        let caps = rgb_caps(width, height, &format!("pixel-aspect-ratio={pixel}"));
        let white = || gst::Buffer::from_slice(vec![255; 4 * width * height]);
        let field = one_frame(&caps, white);
        let lit = |at: &dyn Fn(f64) -> [u8; 3]| {
            (0..200).filter(|&step| at(f64::from(step) / 200.0)[0] > 127).count() as f64 / 200.0
        };
        let covered = (lit(&|x| colour(&field, x, 0.5)), lit(&|y| colour(&field, 0.5, y)));
        assert!(
            (covered.0 - across).abs() < 0.015 && (covered.1 - down).abs() < 0.015,
            "{width}x{height}: {covered:?}"
        );
    }
}

#[test]
fn a_video_meta_places_the_planes_and_one_that_overruns_is_an_error() {
    // BT.601's 75 % red, amid padding that would show as another colour.
    let padded = |size: usize| {
        let mut bytes = vec![200; 9000];
        for (start, stride, side, code) in
            [(100, 50, 33, 65), (6000, 31, 17, 100), (4000, 40, 17, 212)]
        {
            (0..side).for_each(|row| bytes[start + row * stride..][..side].fill(code));
        }
        let mut buffer = gst::Buffer::from_slice(bytes);
        let (flags, format) = (gst_video::VideoFrameFlags::empty(), VideoFormat::I420);
        let (offsets, strides) = ([100, 6000, 4000], [50, 31, 40]);
        gst_video::VideoMeta::add_full(
            buffer.make_mut(),
            flags,
            format,
            33,
            33,
            &offsets,
            &strides,
        )
        .unwrap();
        buffer.make_mut().set_size(size);
        buffer
    };
    let caps = "video/x-raw,format=I420,width=33,height=33,colorimetry=bt601";
    let field = one_frame(caps, || padded(9000));
    for (across, down) in [(0.15, 0.0), (0.85, 0.99)] {
        assert!(near(colour(&field, across, down), [191, 0, 0]));
    }
    for part in PARTS {
        let mut bench = Bench::new(part);
        bench.caps(&format!("{caps},framerate=0/1"));
        assert!(bench.fails(padded(6100)).contains("Cannot read 6100 bytes as a 33x33 I420"));
    }
}

#[test]
fn the_caps_choose_the_matrix_and_the_range() {
    // 75 % green, from BT.601, BT.709 and JFIF.
    for (colorimetry, [y, u, v]) in
        [("bt601", [112, 72, 58]), ("bt709", [133, 63, 52]), ("1:4:0:0", [112, 65, 48])]
    {
        let caps = format!("video/x-raw,format=YUY2,width=8,height=6,colorimetry={colorimetry}");
        let field = one_frame(&caps, || gst::Buffer::from_slice([y, u, y, v].repeat(24)));
        assert!(near(colour(&field, 0.5, 0.5), [0, 191, 0]), "{colorimetry}");
    }
    let field =
        one_frame(&rgb_caps(8, 6, "colorimetry=2:1:0:0"), || frame(8, 6, |_, _| [16, 235, 126]));
    assert!(near(colour(&field, 0.5, 0.5), [0, 255, 128]));
}

#[test]
fn a_rotation_tag_turns_the_picture() {
    // Where the top left quarter goes.
    for (tag, across, down) in [
        ("rotate-0", 0.3, 0.2),
        ("rotate-90", 0.7, 0.2),
        ("rotate-180", 0.7, 0.8),
        ("rotate-270", 0.3, 0.8),
        ("flip-rotate-0", 0.7, 0.2),
    ] {
        let fields = encoded(|bench| {
            bench.caps(&rgb_caps(40, 30, "framerate=30/1"));
            let mut tags = gst::TagList::new();
            tags.make_mut().add::<gst::tags::ImageOrientation>(&tag, gst::TagMergeMode::Replace);
            bench.event(gst::event::Tag::new(tags));
            bench.push(frame(40, 30, |x, y| [if x < 20 && y < 15 { 255 } else { 0 }, 0, 99]));
        });
        assert!(near(colour(&fields[0], across, down), [255, 0, 99]), "{tag}");
        assert!(near(colour(&fields[0], 1.0 - across, down), [0, 0, 99]), "{tag}");
        let is_upright = tag.ends_with("90") || tag.ends_with("270");
        assert_eq!(colour(&fields[0], 0.1, 0.5)[2] == 0, is_upright, "{tag}");
    }
}

/// A frame of bars with a tag of orientation, and then some elements.
fn tagged(tag: &str, then: &str) -> String {
    format!(
        "videotestsrc num-buffers=1 pattern=smpte ! video/x-raw,format=RGBx,width=64,height=48 \
         ! taginject tags=image-orientation={tag} ! {then}"
    )
}

/// Some colours of the last field that a line gives.
fn spots(line: &str) -> Vec<[u8; 3]> {
    let field = collect(&format!("{line} ! {AS_RGB}")).pop().unwrap();
    [(0.3, 0.1), (0.7, 0.1), (0.3, 0.6), (0.7, 0.6)].map(|(x, y)| colour(&field, x, y)).into()
}

#[test]
fn every_orientation_tag_turns_as_videoflip_does() {
    for tag in ["rotate", "flip-rotate"]
        .map(|kind| [0, 90, 180, 270].map(|angle| format!("{kind}-{angle}")))
        .as_flattened()
    {
        let [ours, stock] =
            ["identity", "videoflip video-direction=auto"].map(|then| spots(&tagged(tag, then)));
        assert_eq!(ours, stock, "{tag}");
    }
}

#[test]
fn an_orientation_ends_with_its_stream() {
    let plain =
        "videotestsrc num-buffers=1 pattern=smpte ! video/x-raw,format=RGBx,width=64,height=48";
    let joined =
        format!("{} {plain} ! both.sink_1 concat name=both", tagged("rotate-180", "both.sink_0"));
    assert_eq!(spots(&joined), spots(plain));
}

#[test]
fn source_fields_come_out_in_their_order_and_on_their_own_lines() {
    let none = VideoBufferFlags::empty();
    let (mixed, top_first) = (VideoBufferFlags::INTERLACED, VideoBufferFlags::TFF);
    for (mode, flags) in [
        ("interleaved,field-order=top-field-first", none),
        ("interleaved,field-order=bottom-field-first", none),
        ("interleaved", top_first),
        ("mixed", mixed | top_first),
        ("mixed", mixed),
    ] {
        let top_leads = mode.contains("top") || flags.contains(top_first);
        // Red counts the fields in the order of time, and green marks the top ones.
        let fields = encoded(|bench| {
            bench.caps(&rgb_caps(640, 480, &format!("framerate=30000/1001,interlace-mode={mode}")));
            for index in 0..3 {
                let mut buffer = frame(640, 480, |_, y| {
                    let (top, second) = (y % 2 == 0, u8::from((y % 2 == 0) != top_leads));
                    [40 * (2 * index + second + 1), 255 * u8::from(top), 0]
                });
                buffer.make_mut().set_video_flags(flags);
                bench.push(timed(buffer, Some(FRAME * u64::from(index)), Some(FRAME)));
            }
        });
        let shown: Vec<_> = fields.iter().map(|field| colour(field, 0.5, 0.5)).collect();
        let expected: Vec<_> = (0..6)
            .map(|at| [40 * (at + 1), 255 * u8::from((at % 2 == 0) == top_leads), 0])
            .collect();
        // The signal begins with an odd field, so a bottom field waits for the next.
        assert_eq!(shown[usize::from(!top_leads)..], expected, "{mode} {flags:?}");
    }
}

#[test]
fn any_timestamps_give_fields_for_the_time_that_they_cover() {
    let ms = |ms| Some(ClockTime::from_mseconds(ms));
    let year = 365 * 86_400_000;
    for (name, rate, times, length, fields) in [
        ("a still", "0/1", vec![None], None, 1),
        ("no timestamps", "10/1", vec![None; 3], None, 18),
        ("one timestamp", "10/1", vec![ms(0); 3], None, 18),
        ("uneven", "0/1", vec![ms(0), ms(7), ms(130), ms(131), ms(284)], None, 18),
        ("a gap", "25/1", vec![ms(0), ms(260)], ms(40), 18),
        ("a jump", "10/1", vec![ms(0), ms(year), ms(year + 100)], ms(100), 18),
        ("a jump back", "10/1", vec![ms(year), ms(0), ms(100)], ms(100), 18),
    ] {
        let made = encoded(|bench| {
            bench.caps(&rgb_caps(8, 6, &format!("framerate={rate}")));
            times
                .iter()
                .for_each(|&pts| bench.push(timed(frame(8, 6, |_, _| [9; 3]), pts, length)));
        });
        assert_eq!(made.len(), fields, "{name}");
    }
}

#[test]
fn the_subcarrier_repeats_after_four_fields_at_any_frame_rate() {
    for rate in ["7/1", "24/1", "25/1", "144/1"] {
        let playing = Playing::new(&format!(
            "videotestsrc pattern=red ! video/x-raw,width=8,height=6,framerate={rate} ! analogenc"
        ));
        let lines: Vec<_> = (0..24)
            .map(|_| floats(&playing.pull().unwrap())[100 * 858..][300..400].to_vec())
            .collect();
        let apart = |fields: usize, at: usize| {
            lines[at]
                .iter()
                .zip(&lines[at + fields])
                .map(|(a, b)| (a - b).abs())
                .fold(0.0, f32::max)
        };
        assert!((0..20).all(|at| apart(4, at) < 1e-3 && apart(2, at) > 0.5), "{rate}");
    }
}

#[test]
fn new_caps_change_the_picture_and_do_not_break_the_signal() {
    let fields = encoded(|bench| {
        bench.caps(&rgb_caps(8, 6, "framerate=30000/1001"));
        bench.push(timed(frame(8, 6, |_, _| [0, 0, 255]), Some(ClockTime::ZERO), None));
        bench.caps(
            "video/x-raw,format=YUY2,width=640,height=480,framerate=15000/1001,colorimetry=bt601",
        );
        let green = gst::Buffer::from_slice([112, 72, 112, 58].repeat(320 * 480));
        bench.push(timed(green, Some(FRAME), None));
    });
    assert_eq!(fields.len(), 6);
    assert!(near(colour(&fields[1], 0.5, 0.5), [0, 0, 255]));
    assert!(near(colour(&fields[2], 0.5, 0.5), [0, 191, 0]));
    assert_eq!(fields[5].buffer().unwrap().offset_end(), 3 * 525 * 858);
}

#[test]
fn a_camera_that_gives_only_jpeg_works_through_decodebin() {
    let fields = collect(&format!(
        "videotestsrc num-buffers=2 pattern=solid-color foreground-color=0xff10c0f0 ! video/x-raw,format=Y42B \
         ! jpegenc quality=100 ! decodebin ! videoconvert ! {AS_RGB}"
    ));
    let [red, green, blue] = colour(&fields[3], 0.5, 0.5);
    assert!(red < 40 && green.abs_diff(0xc0) < 20 && blue > 220, "{red} {green} {blue}");
}
