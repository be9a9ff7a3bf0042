//! The luma path, whose linear stages merge into one filter.

use std::f64::consts::FRAC_1_SQRT_2;

use crate::dsp::{Filter, from_db};

/// A notch at the subcarrier. Its Gaussian shape is assumed.
#[derive(Clone, Copy, Debug)]
pub struct Trap {
    /// Its centre.
    pub centre_hz: f64,
    /// The gain there.
    pub depth_db: f64,
    /// How far from the centre it is 3 dB down.
    pub half_width_hz: f64,
}

impl Trap {
    fn sigma_hz(&self) -> f64 {
        self.half_width_hz / (-2.0 * (1.0 - FRAC_1_SQRT_2).ln()).sqrt()
    }

    fn response(&self, hz: f64) -> f64 {
        1.0 - (1.0 - from_db(self.depth_db))
            * (-0.5 * ((hz - self.centre_hz) / self.sigma_hz()).powi(2)).exp()
    }
}

/// A trap, an aperture corrector and the amplifiers' own bandwidth.
#[derive(Clone, Copy, Debug)]
pub struct LumaSpec {
    /// The trap, if the signal goes through it.
    pub trap: Option<Trap>,
    /// Where the amplifiers are 3 dB down.
    pub bandwidth_hz: f64,
    /// Where the aperture corrector acts most.
    pub peak_hz: f64,
    /// Where the datasheet measures sharpness.
    pub reference_hz: f64,
    /// The gain of the whole path there, which sets the corrector's strength.
    pub reference_db: f64,
}

impl LumaSpec {
    /// The filter for `rate` samples a second.
    pub fn design(&self, rate: f64) -> Filter {
        let fixed = |hz: f64| {
            self.trap.map_or(1.0, |trap| trap.response(hz))
                / (1.0 + (hz / self.bandwidth_hz).powi(4)).sqrt()
        };
        // The second derivative of a Gaussian: one overshoot either side of an edge.
        let corrector =
            |hz: f64| (hz / self.peak_hz).powi(2) * (1.0 - (hz / self.peak_hz).powi(2)).exp();
        let strength = (from_db(self.reference_db) / fixed(self.reference_hz) - 1.0)
            / corrector(self.reference_hz);

        // Three standard deviations of the longest impulse response.
        let reach_s = self.trap.map_or(1.2 / self.peak_hz, |trap| 0.48 / trap.sigma_hz());
        let exact_hz: Vec<f64> =
            [0.0].into_iter().chain(self.trap.map(|trap| trap.centre_hz)).collect();
        Filter::design(rate, reach_s, &exact_hz, |hz| fixed(hz) * (1.0 + strength * corrector(hz)))
    }
}
