//! The last few fields that a tube has scanned.

use super::lines::Lines;
use super::tuning::Chassis;
use super::yoke::Yoke;
use super::{Scan, decay};
use crate::displays::Shot;
use crate::displays::shutter::{self, Opening};

const GOLDEN_RATIO: f32 = 0.618_034;

#[derive(Default)]
pub struct History {
    /// The newest is first. Those past `held` are only memory.
    fields: Vec<Lines>,
    held: usize,
    /// The shutter that the newest was scanned for.
    shutter_s: f64,
    /// From 0 to 1, and far from its last few values.
    dither: f32,
}

impl History {
    /// It holds this many fields with no shutter.
    pub const LEAST: usize = 2;

    /// The fields, from the newest on.
    pub fn fields(&self) -> &[Lines] {
        &self.fields[..self.held]
    }

    pub fn has_shutter(&self) -> bool {
        self.shutter_s > 0.0
    }

    pub fn forget(&mut self) {
        (self.held, self.dither) = (0, 0.0);
    }

    /// Places the lines of a new field. The first finds the tube already settled on it, and so does
    /// the first after a shutter, which has kept no afterglow.
    pub fn begin(&mut self, chassis: &mut Chassis, yoke: &Yoke, scan: Scan) -> &mut Lines {
        let (has_glow, kept) =
            (self.held > 0 && !self.has_shutter(), chassis.kept(scan.duration_s));
        let count = shutter::fields(chassis.shutter_s, scan.duration_s);
        while self.fields.len() < count {
            self.fields.push(Lines { number: self.fields.len(), ..Lines::default() });
        }
        self.fields[..count].rotate_right(1);
        (self.held, self.shutter_s) = ((self.held + 1).min(count), chassis.shutter_s);
        self.dither = (self.dither + GOLDEN_RATIO).fract();

        let lines = &mut self.fields[0];
        lines.place(yoke, scan, chassis.beam);
        lines.kept = if has_glow { kept } else { [0.0; 3] };
        // The dither spans just under one step of what is lost, evenly, and is none for a quick phosphor.
        lines.dither = lines.kept.map(|kept| ((self.dither - 0.5) / (1.0 - kept).max(1e-4)) as i16);
        lines
    }

    /// Notes what any shutter sees of each field in a shot, and gives how much of a steady light it sees.
    pub fn expose(&mut self, shot: Shot) -> Option<f32> {
        let opening = Opening::of(shot, self.shutter_s, self.fields().first()?.duration_s)?;
        Some(decay::expose(&mut self.fields[..self.held], opening))
    }
}
