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
