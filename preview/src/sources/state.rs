//! What the window and the threads that play a file share.

use std::time::Duration;

use gst::ClockTime;

/// How often a waiting thread looks for a request.
pub const POLL: Duration = Duration::from_millis(5);

/// What the window asks of the thread, and what the thread reports.
#[derive(Default)]
pub struct State {
    pub is_paused: bool,
    pub is_muted: bool,
    /// Where to go next.
    pub seek: Option<ClockTime>,
    /// The time in the file, which goes on through a long frame.
    pub position: ClockTime,
    /// How often the picture has started: from the beginning, or after a seek.
    pub starts: u64,
    /// The length of a video, once it is open.
    pub length: Option<ClockTime>,
    /// Why nothing can be shown.
    pub failure: Option<String>,
    /// What is wrong with a file that shows all the same.
    pub notice: Option<String>,
}
