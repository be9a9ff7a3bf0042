//! The outputs' levels in blanking, which the driver and the timing generator both insert.

use super::loops::Cutoffs;
use super::registers::*;
use crate::registers::Settings;

/// `VBLK-R`.
pub const BLANKED_VOLTS: f32 = 0.4;
const BOTTOM_VOLTS: &[(f64, f64)] = &[(0.0, -1.25), (3.0, -0.65)];

/// BLK_BTM and BLK_OFF.
#[derive(Clone, Copy)]
pub struct BlankingLevels {
    bottom_volts: f64,
    to_reference: bool,
}

impl BlankingLevels {
    pub fn new(settings: &Settings) -> Self {
        Self {
            bottom_volts: settings.along(&BLK_BTM, BOTTOM_VOLTS),
            to_reference: settings.is_set(&AKBOFF) && settings.is_set(&BLK_OFF),
        }
    }

    /// The lowest that video goes.
    pub fn bottom(&self, cutoffs: &Cutoffs) -> [f32; 3] {
        cutoffs.base_volts().map(|volts| (volts + self.bottom_volts) as f32)
    }

    pub fn line(&self, cutoffs: &Cutoffs) -> [f32; 3] {
        if self.to_reference { self.field(cutoffs) } else { self.bottom(cutoffs) }
    }

    pub fn field(&self, cutoffs: &Cutoffs) -> [f32; 3] {
        cutoffs
            .reference_volts()
            .map(|volts| if self.to_reference { volts as f32 } else { BLANKED_VOLTS })
    }
}
