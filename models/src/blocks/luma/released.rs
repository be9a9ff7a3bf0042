//! The luma path of earlier releases, which is described by its gain alone. No chip uses it.

use std::f64::consts::FRAC_1_SQRT_2;

use crate::dsp::{Analog, Filter, from_db};

/// A notch. Its Gaussian shape is assumed.
#[derive(Clone, Copy, Debug, PartialEq)]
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

/// An aperture corrector: the second derivative of a Gaussian, which puts one overshoot either
/// side of an edge. That shape is assumed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Peaking {
    /// Where it acts most.
    pub peak_hz: f64,
    /// The gain that it adds there.
    pub strength: f64,
}

impl Peaking {
    fn response(&self, hz: f64) -> f64 {
        let square = (hz / self.peak_hz).powi(2);
        1.0 + self.strength * square * (1.0 - square).exp()
    }
}

/// A trap, an aperture corrector and a second-order low-pass.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LumaSpec {
    /// The trap, if the signal goes through it.
    pub trap: Option<Trap>,
    /// The aperture corrector, likewise.
    pub peaking: Option<Peaking>,
    /// Where the low-pass, or the amplifiers' own limit, is 3 dB down.
    pub bandwidth_hz: f64,
}

impl LumaSpec {
    /// The low-pass alone.
    pub const fn low_pass(bandwidth_hz: f64) -> Self {
        Self { trap: None, peaking: None, bandwidth_hz }
    }

    /// The same, with a corrector strong enough to give the whole path `db` at `reference_hz`.
    pub fn peaked(self, peak_hz: f64, reference_hz: f64, db: f64) -> Self {
        let shape = Peaking { peak_hz, strength: 1.0 }.response(reference_hz) - 1.0;
        let strength = (from_db(db) / self.response(reference_hz) - 1.0) / shape;
        Self { peaking: Some(Peaking { peak_hz, strength }), ..self }
    }

    /// The gain at a frequency.
    pub fn response(&self, hz: f64) -> f64 {
        self.trap.map_or(1.0, |trap| trap.response(hz))
            * self.peaking.map_or(1.0, |peaking| peaking.response(hz))
            / (1.0 + (hz / self.bandwidth_hz).powi(4)).sqrt()
    }

    /// The circuit that is most like it.
    pub(crate) fn analog(&self) -> Analog {
        let path = Analog::WIRE.low_pass(self.bandwidth_hz);
        let path = self.peaking.map_or(path, |it| path.aperture(it.peak_hz, 1.0 + it.strength));
        self.trap.map_or(path, |it| {
            path.tuned(it.centre_hz, it.centre_hz / it.half_width_hz / 2.0, from_db(it.depth_db))
        })
    }

    /// The filter for `rate` samples a second.
    pub fn design(&self, rate: f64) -> Filter {
        let fits = |hz: &f64| *hz < 0.48 * rate;
        let trap = self.trap.filter(|trap| trap.centre_hz - trap.half_width_hz < rate / 2.0);
        // About three standard deviations of each impulse response.
        let reaches_s = [
            trap.map(|trap| 0.48 / trap.sigma_hz()),
            self.peaking.map(|peaking| 1.2 / peaking.peak_hz),
        ];
        let reach_s = reaches_s.into_iter().flatten().fold(0.7 / self.bandwidth_hz, f64::max);
        let exact_hz = [Some(0.0), trap.map(|trap| trap.centre_hz), Some(self.bandwidth_hz)];
        let exact_hz: Vec<f64> = exact_hz.into_iter().flatten().filter(fits).collect();
        Filter::design(rate, reach_s, &exact_hz, |hz| self.response(hz))
    }
}
