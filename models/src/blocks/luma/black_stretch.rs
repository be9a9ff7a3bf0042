//! Luma circuits that follow the picture: black expansion, and partial DC transmission.

use crate::dsp::{Kernels, Smoother, Transfer};

assumed! {
    # "Black stretch"
    const BLACK_S: [f64; 2] = [0.5e-3, 100e-3];
        "Time constant of the black detector" ("{} towards a darker black, {} towards a lighter one") ["ms"];

    # "DC transmission"
    const MEAN_S: f64 = 20e-3;
        "Time constant of the picture's mean level" ["ms"];
}

/// Pulls a picture's darkest grey towards black, and moves black with the mean level.
#[derive(Clone, Copy, Debug, Default)]
pub struct BlackStretch {
    /// The level under which greys are stretched, or zero.
    pub knee_volts: f64,
    /// The most that they are stretched.
    pub most: f64,
    /// A stretch that replaces the detector's, and may push black down.
    pub held: Option<f64>,
    /// The share of the mean level that is added to the signal.
    pub dc_excess: f64,
    darkest: Smoother,
    mean: Smoother,
}

impl BlackStretch {
    /// Looks at the picture part of a line, which lasted `line_s` and has black at `black_volts`.
    pub fn detect(&mut self, kernels: Kernels, picture: &[f32], black_volts: f32, line_s: f64) {
        if self.knee_volts > 0.0 {
            let least =
                f64::from(kernels.minimum(picture) - black_volts).clamp(0.0, self.knee_volts);
            self.darkest.follow(least, line_s / BLACK_S[usize::from(least > self.darkest.level)]);
        }
        let mean = kernels.sum(picture) / picture.len().max(1) as f32 - black_volts;
        self.mean.follow(mean.into(), line_s / MEAN_S);
    }

    /// The gain under the knee.
    pub(crate) fn gain(&self) -> f64 {
        let knee = self.knee_volts;
        self.held.unwrap_or((knee / (knee - self.darkest.level).max(1e-6)).min(self.most).max(1.0))
    }

    /// The curve for a line that has black at `black_volts`. It leaves black at zero.
    pub fn curve(&self, black_volts: f32) -> Transfer {
        let (knee, stretch) = (self.knee_volts, self.gain());
        // The stretch ends where it reaches black, so that nothing is pushed under it.
        let extra = (stretch - 1.0) as f32;
        let (knee, shift) = (knee as f32 + black_volts, (self.dc_excess * self.mean.level) as f32);
        Transfer {
            offset: shift - black_volts - extra * knee,
            gain: 1.0,
            knees: [knee; 2],
            knee_gains: [extra, 0.0],
            limits: [if extra > 1e-3 && self.held.is_none() { shift } else { f32::MIN }, f32::MAX],
        }
    }
}
