//! `audio/x-raw` beside a signal: its caps, its buffers, and the events of the pad that gives it.

use gst::prelude::*;
use rasterchip_models::signal::SOUND_RATE;

use crate::streams::timeline::Timeline;

/// The name of the source pad.
pub const OUTPUT: &str = "audio";

/// The caps of sound in one channel or in two.
pub fn caps() -> gst::Caps {
    in_channels(gst::IntRange::new(1, 2))
}

pub fn in_channels(channels: impl Into<glib::Value> + Send) -> gst::Caps {
    gst::Caps::builder("audio/x-raw")
        .field("format", if cfg!(target_endian = "little") { "F32LE" } else { "F32BE" })
        .field("layout", "interleaved")
        .field("rate", SOUND_RATE as i32)
        .field("channels", channels)
        .build()
}

/// Gives a source pad its caps, and returns their channels. Only sound that `is_stereo` takes two by choice.
pub fn negotiate(pad: &gst::Pad, is_stereo: bool) -> i32 {
    let wanted = 1 + i32::from(is_stereo);
    let current = pad.current_caps();
    let takes = |channels: i32| {
        let caps = in_channels(channels);
        current.as_ref() == Some(&caps) || pad.peer_query_caps(None).can_intersect(&caps)
    };
    let channels = [wanted, 3 - wanted].into_iter().find(|&it| takes(it)).unwrap_or(wanted);
    if current != Some(in_channels(channels)) {
        // A refusal comes back with the next buffer.
        pad.push_event(gst::event::Caps::new(&in_channels(channels)));
    }
    channels
}

pub fn mono(samples: &[[f32; 2]]) -> Vec<f32> {
    samples.iter().map(|[left, right]| 0.5 * (left + right)).collect()
}

/// A buffer of sound whose first sample has a number in the stream of `timeline`.
pub fn to_buffer<T: bytemuck::Pod>(samples: &[T], first: u64, timeline: &Timeline) -> gst::Buffer {
    let end = first + samples.len() as u64;
    let time = |sample: u64| timeline.at_seconds(sample as f64 / f64::from(SOUND_RATE));
    let mut buffer = gst::Buffer::from_mut_slice(bytemuck::cast_slice::<T, u8>(samples).to_vec());
    let writable = buffer.make_mut();
    writable.set_pts(time(first));
    writable.set_duration(time(end).saturating_sub(time(first)));
    writable.set_offset(first);
    writable.set_offset_end(end);
    buffer
}

/// Gives a source pad of sound what it needs of an event that its element's main stream has.
pub fn mirror(pad: &gst::Pad, event: &gst::Event, is_stereo: bool) {
    use gst::EventView::*;
    match event.view() {
        StreamStart(start) => {
            super::start_beside(pad, start);
            match pad.pad_template_caps().is_fixed() {
                true => _ = pad.push_event(gst::event::Caps::new(&pad.pad_template_caps())),
                false => _ = negotiate(pad, is_stereo),
            }
        }
        Segment(_) | SegmentDone(_) | Gap(_) | Eos(_) | FlushStart(_) | FlushStop(_) => {
            pad.push_event(event.clone());
        }
        _ => {}
    }
}
