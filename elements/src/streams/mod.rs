//! What flows between the elements: the caps, buffers, metas and timestamps of signals,
//! panel-domain video and sound.

pub mod analog;
pub mod memory;
pub mod meta;
pub mod outline;
pub mod panel_video;
pub mod passed;
pub mod pin;
pub mod pool;
pub mod run_up;
pub mod sample_format;
pub mod sound;
pub mod timeline;

use gst::prelude::*;

/// Begins the stream of a further source pad beside its element's main one, whose seqnum it takes.
pub fn start_beside(pad: &gst::Pad, main: &gst::event::StreamStart) {
    let id = format!("{}/{}", main.stream_id(), pad.name());
    let start = gst::event::StreamStart::builder(&id).group_id_if_some(main.group_id());
    pad.push_event(start.seqnum(main.seqnum()).build());
}
