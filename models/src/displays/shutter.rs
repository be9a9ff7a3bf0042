//! The shutter of a camera that films a display.

use super::Shot;
use crate::controls::{Control, SLACK_S, controls};

/// The control, which a panel and a tube both have.
pub const CONTROL: Control = controls! {
    "shutter" "Shutter" Number(0.0, 0.1, "s") = 0 "How long a camera's shutter is open for each frame, or 0 for what the eye sees";
}[0];

/// No frame has the light of more fields.
pub const MOST_FIELDS: usize = 8;
/// No opening is shorter, and no field.
pub const SHORTEST_S: f64 = 1e-6;

/// How many fields can light one frame. Each row begins up to a field late, and lasts for a field.
pub fn fields(shutter_s: f64, field_s: f64) -> usize {
    ((shutter_s / field_s).ceil() as usize).saturating_add(2).min(MOST_FIELDS)
}

/// When a shutter is open, in seconds from the start of the last field.
#[derive(Clone, Copy, Debug)]
pub struct Opening {
    pub from_s: f64,
    pub to_s: f64,
}

impl Opening {
    /// A long opening ends with its frame. A short one lies in the middle of the frame, or of the
    /// frame's last field's worth of time, so that a still has its bar in the middle of the glass.
    pub fn of(shot: Shot, shutter_s: f64, field_s: f64) -> Option<Self> {
        let (end_s, frame_s) = shot.frame.unwrap_or((field_s, field_s));
        // Hosts count time in their own ways, which agree to a microsecond.
        let end_s = (1e6 * end_s.min(field_s + 2.0 * SLACK_S)).round() / 1e6;
        let to_s = end_s - (frame_s.min(field_s) - shutter_s).max(0.0) / 2.0;
        (shutter_s > 0.0).then_some(Self { from_s: to_s - shutter_s.max(SHORTEST_S), to_s })
    }

    pub fn length_s(self) -> f64 {
        self.to_s - self.from_s
    }

    /// Its part of the field's worth of time that begins at `start_s`, counted from then.
    pub fn within(self, start_s: f64, field_s: f64) -> [f64; 2] {
        [self.from_s, self.to_s].map(|time_s| (time_s - start_s).clamp(0.0, field_s))
    }
}
