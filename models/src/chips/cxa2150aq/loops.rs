//! The three beam limiters and the automatic cut-off, with the board that they close through.

use super::registers::*;
use crate::blocks::{BeamReading, CutoffLoop, Limiter, PeakHold};
use crate::dsp::{Smoother, from_db};
use crate::registers::Settings;

/// A nominal gun's cut-off. Assumed, so that white lies inside the range of P_ABL.
const CUTOFF_VOLTS: f64 = 2.75;
/// `VBRT`: from black to the reference pulse. The prose has 8 IRE, which is 205 mV.
pub const REFERENCE_VOLTS: f64 = 0.25;
/// How far the reference pulse can be moved. Assumed.
const REFERENCE_RANGE_VOLTS: [f64; 2] = [2.0, 4.0];
const CUTOFF_DB: &[(f64, f64)] = &[(0.0, -10.0), (31.0, 0.0), (63.0, 6.0)];
/// The reference level with AKBOFF. Assumed.
const MANUAL_VOLTS: &[(f64, f64)] = &[(0.0, 2.2), (31.0, 3.0), (63.0, 3.8)];

const ABL_THRESHOLD_VOLTS: &[(f64, f64)] = &[(0.0, 0.8), (15.0, 1.9)];
const PEAK_THRESHOLD_VOLTS: &[(f64, f64)] = &[(0.0, 4.8), (15.0, 6.6)];
/// The board takes ABL_IN down from 5 V, and SABL_IN up from 0 V, by this for a white raster. Assumed.
const SENSE_VOLTS: f64 = 5.0;
/// The board's filters on ABL_IN, SABL_IN and PABL_FIL. Assumed.
const FILTERS_S: [f64; 3] = [20e-3, 2e-3, 200e-3];
/// How fast ABL and peak ABL move, in their ranges a second for each volt of error. Assumed.
const SPEEDS: [f64; 2] = [2.0, 3.0];
/// The gain that each can take away. Assumed: the range of PICTURE.
const DEPTH_DB: f64 = -13.0;
/// What ABL takes off brightness at its deepest, for each step of ABL_MODE. Assumed.
const DIMMING_IRE: f64 = 10.0;
/// S-ABL begins here on its pin, and takes this gain a volt for each step. Assumed.
const SHORT_LOOP: (f64, f64) = (2.0, -0.4);

/// The output at which each gun cuts off.
pub fn cutoff_volts(settings: &Settings) -> [f64; 3] {
    [PIN_IK_R, PIN_IK_G, PIN_IK_B].map(|pin| CUTOFF_VOLTS + settings.pin(&pin))
}

/// A pin's voltage, unless it is left to the board.
pub fn held(volts: f64) -> Option<f64> {
    (volts >= 0.0).then_some(volts)
}

/// ABL, peak ABL and S-ABL.
#[derive(Default)]
pub struct Limiters {
    thresholds_volts: [f64; 2],
    /// ABL_IN and SABL_IN, if they are held.
    pins: [Option<f64>; 2],
    dimming: f64,
    short_gain_db: f64,
    currents: [Smoother; 2],
    peak: PeakHold,
    loops: [Limiter; 2],
}

impl Limiters {
    pub fn retune(&mut self, settings: &Settings) {
        self.thresholds_volts = [
            settings.along(&ABL_TH, ABL_THRESHOLD_VOLTS),
            settings.along(&P_ABL, PEAK_THRESHOLD_VOLTS),
        ];
        self.pins = [PIN_ABL_IN, PIN_SABL_IN].map(|pin| held(settings.pin(&pin)));
        self.dimming = DIMMING_IRE / 100.0 * f64::from(settings.get(&ABL_MODE));
        self.short_gain_db = SHORT_LOOP.1 * f64::from(settings.get(&S_ABL));
    }

    /// Takes what the beams did in a line.
    pub fn follow(&mut self, beams: BeamReading, line_s: f64) {
        let [mean, _] = [0, 1]
            .map(|filter| self.currents[filter].follow(beams.current, line_s / FILTERS_S[filter]));
        let abl_in = self.pins[0].unwrap_or((5.0 - SENSE_VOLTS * mean).max(0.0));
        let peak =
            self.peak.follow(beams.peak_volts - CUTOFF_VOLTS, line_s / FILTERS_S[2]) + CUTOFF_VOLTS;
        self.loops[0].integrate(SPEEDS[0] * (self.thresholds_volts[0] - abl_in), line_s);
        self.loops[1].integrate(SPEEDS[1] * (peak - self.thresholds_volts[1]), line_s);
    }

    /// The gain that is left of PICTURE.
    pub fn gain(&self) -> f64 {
        let sabl_in = self.pins[1].unwrap_or((SENSE_VOLTS * self.currents[1].level).min(5.0));
        let short_db = self.short_gain_db * (sabl_in - SHORT_LOOP.0).max(0.0);
        from_db(DEPTH_DB * (self.loops[0].depth + self.loops[1].depth) + short_db)
    }

    /// What is taken off brightness, where white is one.
    pub fn dimming(&self) -> f64 {
        self.dimming * self.loops[0].depth
    }
}

/// The three outputs' DC levels.
pub struct Cutoffs {
    loops: [CutoffLoop; 3],
    /// The drive above cut-off that each pulse should have.
    wanted_volts: [f64; 3],
    manual_volts: Option<[f64; 3]>,
    power_cycles: u32,
    pub guns_volts: [f64; 3],
}

impl Cutoffs {
    /// Starts settled on nominal guns.
    pub fn new(settings: &Settings) -> Self {
        let wanted_volts = Self::wanted(settings);
        Self {
            loops: wanted_volts.map(|volts| CutoffLoop {
                reference_volts: CUTOFF_VOLTS + volts,
                range_volts: REFERENCE_RANGE_VOLTS,
            }),
            wanted_volts,
            manual_volts: None,
            power_cycles: settings.power_cycles(),
            guns_volts: cutoff_volts(settings),
        }
    }

    fn wanted(settings: &Settings) -> [f64; 3] {
        [R_CUTOFF, G_CUTOFF, B_CUTOFF]
            .map(|field| REFERENCE_VOLTS * settings.gain(&field, CUTOFF_DB).sqrt())
    }

    pub fn retune(&mut self, settings: &Settings) {
        (self.wanted_volts, self.guns_volts) = (Self::wanted(settings), cutoff_volts(settings));
        let manual =
            [R_CUTOFF, G_CUTOFF, B_CUTOFF].map(|field| settings.along(&field, MANUAL_VOLTS));
        self.manual_volts = settings.is_set(&AKBOFF).then_some(manual);
        if std::mem::replace(&mut self.power_cycles, settings.power_cycles()) != self.power_cycles {
            self.loops.iter_mut().for_each(|gun| gun.reference_volts = gun.range_volts[0]);
        }
    }

    /// The level of each reference pulse.
    pub fn reference_volts(&self) -> [f64; 3] {
        self.manual_volts.unwrap_or(self.loops.map(|gun| gun.reference_volts))
    }

    /// The level that BLK_BTM counts from. Manual cut-off does not move it.
    pub fn base_volts(&self) -> [f64; 3] {
        if self.is_automatic() { self.reference_volts() } else { [MANUAL_VOLTS[1].1; 3] }
    }

    /// Makes the loops as they are once they have settled on the guns.
    pub fn settled(settings: &Settings) -> Self {
        let mut cutoffs = Self::new(settings);
        cutoffs.retune(settings);
        for (gun, volts) in cutoffs.loops.iter_mut().zip(cutoffs.guns_volts) {
            gun.reference_volts += volts - CUTOFF_VOLTS;
        }
        cutoffs
    }

    /// Samples a gun's current, in the line of its reference pulse, with the output at `volts`.
    pub fn sample(&mut self, gun: usize, volts: f64) {
        self.loops[gun].sample(volts - self.guns_volts[gun], self.wanted_volts[gun]);
    }

    pub fn is_automatic(&self) -> bool {
        self.manual_volts.is_none()
    }

    /// With AKBOFF, it is assumed never to be.
    pub fn is_stable(&self) -> bool {
        self.is_automatic() && self.loops.iter().all(CutoffLoop::is_in_range)
    }
}
