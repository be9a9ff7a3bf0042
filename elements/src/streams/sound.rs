//! `audio/x-raw` beside a signal: its caps, its buffers, and the events of the pad that gives it.

use gst::prelude::*;
use rasterchip_models::signal::SOUND_RATE;

use crate::streams::timeline::Timeline;

/// The name of the source pad.
pub const OUTPUT: &str = "audio";

pub fn caps() -> gst::Caps {
    gst::Caps::builder("audio/x-raw")
        .field("format", if cfg!(target_endian = "little") { "F32LE" } else { "F32BE" })
        .field("layout", "interleaved")
        .field("rate", SOUND_RATE as i32)
        .field("channels", 1)
        .build()
}

/// A buffer of sound whose first sample has a number in the stream of `timeline`.
pub fn to_buffer(samples: &[f32], first: u64, timeline: &Timeline) -> gst::Buffer {
    let end = first + samples.len() as u64;
    let time = |sample: u64| timeline.at_seconds(sample as f64 / f64::from(SOUND_RATE));
    let mut buffer = gst::Buffer::from_mut_slice(bytemuck::cast_slice::<f32, u8>(samples).to_vec());
    let writable = buffer.make_mut();
    writable.set_pts(time(first));
    writable.set_duration(time(end).saturating_sub(time(first)));
    writable.set_offset(first);
    writable.set_offset_end(end);
    buffer
}

/// Gives a source pad of sound what it needs of an event that its element's main stream has.
pub fn mirror(pad: &gst::Pad, event: &gst::Event) {
    use gst::EventView::*;
    match event.view() {
        StreamStart(start) => {
            let id = format!("{}/{OUTPUT}", start.stream_id());
            pad.push_event(
                gst::event::StreamStart::builder(&id).group_id_if_some(start.group_id()).build(),
            );
            pad.push_event(gst::event::Caps::new(&caps()));
        }
        Segment(_) | SegmentDone(_) | Gap(_) | Eos(_) | FlushStart(_) | FlushStop(_) => {
            pad.push_event(event.clone());
        }
        _ => {}
    }
}
