//! Analog filters, as circuits that know no sample rate.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use num_complex::Complex64;

/// No path of any chip has more sections.
const MOST_SECTIONS: usize = 3;

/// A resistor, a coil and a capacitor in series.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    /// Where it resonates.
    pub hz: f64,
    /// Its quality factor.
    pub q: f64,
    /// How much of the voltage across the capacitor, the resistor and the coil the output takes.
    pub shares: [f64; 3],
}

impl Section {
    fn response(&self, hz: f64) -> Complex64 {
        let (x, [low, band, high]) = (hz / self.hz, self.shares);
        Complex64::new(low - high * x * x, band * x / self.q)
            / Complex64::new(1.0 - x * x, x / self.q)
    }

    /// Its two poles, in radians a second.
    pub fn poles(&self) -> [Complex64; 2] {
        let damping = 0.5 / self.q;
        let root = Complex64::from(damping * damping - 1.0).sqrt();
        [root, -root].map(|root| TAU * self.hz * (root - damping))
    }

    /// Whether it takes out its own frequency.
    pub fn is_trap(&self) -> bool {
        matches!(self.shares, [1.0, ..0.2, 1.0])
    }
}

/// A chain of second-order sections, with an aperture corrector, a gain and a pure delay.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Analog {
    sections: [Option<Section>; MOST_SECTIONS],
    /// The delay of each of the corrector's two lines, and its gain where it acts most.
    aperture: (f64, f64),
    gain: f64,
    /// The delay that no section accounts for.
    pub delay_s: f64,
}

impl Analog {
    /// A wire, which changes nothing.
    pub const WIRE: Self =
        Self { sections: [None; _], aperture: (0.0, 1.0), gain: 1.0, delay_s: 0.0 };

    /// Adds a section.
    pub const fn then(mut self, hz: f64, q: f64, shares: [f64; 3]) -> Self {
        let mut free = 0;
        while self.sections[free].is_some() {
            free += 1;
        }
        self.sections[free] = Some(Section { hz, q, shares });
        self
    }

    /// Adds a Butterworth low-pass that is 3 dB down at `hz`.
    pub const fn low_pass(self, hz: f64) -> Self {
        self.then(hz, FRAC_1_SQRT_2, [1.0, 0.0, 0.0])
    }

    /// Adds a tuned circuit that passes the band about `hz`.
    pub const fn band_pass(self, hz: f64, q: f64) -> Self {
        self.then(hz, q, [0.0, 1.0, 0.0])
    }

    /// Adds a tuned circuit that has `gain` at `hz`, and none far from there. It is a trap if the
    /// gain is small. A boost overshoots after an edge, and not before it.
    pub const fn tuned(self, hz: f64, q: f64, gain: f64) -> Self {
        self.then(hz, q, [1.0, gain, 1.0])
    }

    /// Adds an aperture corrector with `gain` at `peak_hz`. It is made of two delay lines of half a
    /// cycle each, and takes their ends from their middle. So it shoots before an edge and after it.
    pub const fn aperture(self, peak_hz: f64, gain: f64) -> Self {
        Self { aperture: (0.5 / peak_hz, gain), ..self }
    }

    /// Adds an aperture corrector that gives the whole path `gain` at `reference_hz`.
    pub fn aperture_for(self, peak_hz: f64, reference_hz: f64, gain: f64) -> Self {
        let share = (PI / 2.0 * reference_hz / peak_hz).sin().powi(2);
        self.aperture(peak_hz, 1.0 + (gain / self.response(reference_hz).norm() - 1.0) / share)
    }

    /// Moves every section's frequency by a ratio.
    pub fn retuned(self, ratio: f64) -> Self {
        let moved = |section: Section| Section { hz: section.hz * ratio, ..section };
        Self { sections: self.sections.map(|section| section.map(moved)), ..self }
    }

    /// Adds a gain.
    pub const fn amplified(self, gain: f64) -> Self {
        Self { gain: self.gain * gain, ..self }
    }

    /// Adds the gain that leaves a frequency at its own size.
    pub fn level_at(self, hz: f64) -> Self {
        self.amplified(self.response(hz).norm().recip())
    }

    /// Adds a pure delay.
    pub const fn delayed(self, delay_s: f64) -> Self {
        Self { delay_s: self.delay_s + delay_s, ..self }
    }

    /// What is left of a whole path's delay, once this has taken its own at a frequency.
    pub fn remainder_s(&self, total_s: f64, hz: f64) -> f64 {
        (total_s - self.group_delay_s(hz)).max(0.0)
    }

    /// Its sections, in order.
    pub fn sections(&self) -> impl Iterator<Item = &Section> {
        self.sections.iter().flatten()
    }

    /// The time from the aperture corrector's first tap to its last.
    pub fn aperture_s(&self) -> f64 {
        2.0 * self.aperture.0
    }

    /// Its gain and phase at a frequency.
    pub fn response(&self, hz: f64) -> Complex64 {
        let (line_s, peak) = self.aperture;
        let corrector = 1.0 + (peak - 1.0) * (PI * hz * line_s).sin().powi(2);
        let delayed =
            Complex64::from_polar(self.gain * corrector, -TAU * hz * (line_s + self.delay_s));
        self.sections().fold(delayed, |response, section| response * section.response(hz))
    }

    /// How late it makes the envelope of a frequency.
    pub fn group_delay_s(&self, hz: f64) -> f64 {
        const STEP_HZ: f64 = 100.0;
        -(self.response(hz + STEP_HZ) / self.response(hz)).arg() / (TAU * STEP_HZ)
    }
}
