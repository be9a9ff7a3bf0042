//! The three beam limiters and the automatic cut-off, with the board that they close through.

use super::registers::*;
use crate::blocks::{BeamReading, CutoffLoop, Guns, Limiter, PeakHold};
use crate::dsp::{Smoother, from_db};
use crate::registers::{Meter, Settings, board};

/// `VBRT`: from black to the reference pulse. The prose has 8 IRE, which is 205 mV.
pub const REFERENCE_VOLTS: f64 = 0.25;
const CUTOFF_DB: &[(f64, f64)] = &[(0.0, -10.0), (31.0, 0.0), (63.0, 6.0)];

const ABL_THRESHOLD_VOLTS: &[(f64, f64)] = &[(0.0, 0.8), (15.0, 1.9)];
const PEAK_THRESHOLD_VOLTS: &[(f64, f64)] = &[(0.0, 4.8), (15.0, 6.6)];

assumed! {
    # "Beam limiters and cut-off"
    const CUTOFF_VOLTS: f64 = 2.75;
        "Output at which a nominal gun cuts off" ["V"] "White then lies inside the range of P_ABL.";
    const REFERENCE_RANGE_VOLTS: [f64; 2] = [2.0, 4.0];
        "Range of the reference pulse" ("{} to {}") ["V"];
    const MANUAL_VOLTS: &[(f64, f64)] = &[(0.0, 2.2), (31.0, 3.0), (63.0, 3.8)];
        "Reference level with AKBOFF, by each CUTOFF field" ("{h}: {}") ["V"];
    const SENSE_VOLTS: f64 = 5.0;
        "How far a white raster takes ABL_IN down from 5 V, and SABL_IN up from 0 V" ["V"] "It depends on the board, so no datasheet gives it.";
    const FILTERS_S: [f64; 3] = [20e-3, 2e-3, 200e-3];
        "Time constants of the board's filters" ("ABL_IN: {}, SABL_IN: {}, PABL_FIL: {}") ["ms"] "It depends on the board, so no datasheet gives it.";
    const SPEEDS: [f64; 2] = [2.0, 3.0];
        "Speed of each limiter, for a volt of error" ("ABL: {}, peak ABL: {}") ["ranges a second"];
    const DEPTH_DB: f64 = -13.0;
        "Gain with ABL or peak ABL at its deepest" ["dB"] "It is the range of PICTURE.";
    const DIMMING_IRE: f64 = 10.0;
        "Brightness that ABL takes off at its deepest, for each step of ABL_MODE" ["IRE"];
    const SHORT_LOOP: (f64, f64) = (2.0, -0.4);
        "Voltage on SABL_IN at which S-ABL begins" (SHORT_LOOP.0) ["V"];
        "Gain of S-ABL beyond that voltage, for each step of S_ABL" (SHORT_LOOP.1) ["dB/V"];
    + "Status bit IKR with AKBOFF" ("Never set");
}

/// The guns that the board has.
pub fn guns(settings: &Settings) -> Guns {
    Guns::new(settings, [PIN_IK_R, PIN_IK_G, PIN_IK_B].map(|pin| CUTOFF_VOLTS + settings.pin(&pin)))
}

/// A pin's voltage, unless it is left to the board.
pub fn held(volts: f64) -> Option<f64> {
    (volts >= 0.0).then_some(volts)
}

pub static LIMITER_PINS: [Meter; 3] =
    [Meter::inner("abl-in", 56), Meter::inner("sabl-in", 59), Meter::inner("pabl-fil", 11)];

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
    peak_volts: f64,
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
        for (current, filter_s) in self.currents.iter_mut().zip(FILTERS_S) {
            current.follow(beams.current, line_s / filter_s);
        }
        self.peak_volts =
            self.peak.follow(beams.peak_volts - CUTOFF_VOLTS, line_s / FILTERS_S[2]) + CUTOFF_VOLTS;
        let [abl_in, _, peak] = self.volts();
        self.loops[0].integrate(SPEEDS[0] * (self.thresholds_volts[0] - abl_in), line_s);
        self.loops[1].integrate(SPEEDS[1] * (peak - self.thresholds_volts[1]), line_s);
    }

    /// The volts on each of [`LIMITER_PINS`].
    pub fn volts(&self) -> [f64; 3] {
        let [slow, fast] = self.currents.map(|current| (SENSE_VOLTS * current.level).min(5.0));
        [self.pins[0].unwrap_or(5.0 - slow), self.pins[1].unwrap_or(fast), self.peak_volts]
    }

    /// The gain that is left of PICTURE.
    pub fn gain(&self) -> f64 {
        let [_, sabl_in, _] = self.volts();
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
    guns: Guns,
    /// Whether their current reaches IK_IN.
    is_sensed: bool,
    /// Whether each gun's last pulse drew at least a quarter of the wanted current.
    conduct: [bool; 3],
    /// The output at which each gun cuts off now, and whether any time has been given.
    pub guns_volts: [f64; 3],
    has_started: bool,
}

impl Cutoffs {
    /// Makes the loops as they are once they have settled on warm guns.
    pub fn new(settings: &Settings) -> Self {
        let mut cutoffs = Self {
            loops: [CutoffLoop { reference_volts: 0.0, range_volts: REFERENCE_RANGE_VOLTS }; 3],
            wanted_volts: [0.0; 3],
            manual_volts: None,
            power_cycles: settings.power_cycles(),
            guns: Guns::default(),
            is_sensed: true,
            conduct: [true; 3],
            guns_volts: [0.0; 3],
            has_started: false,
        };
        cutoffs.retune(settings);
        cutoffs.guns_volts = cutoffs.guns.cutoff_volts(f64::MAX);
        cutoffs.settle();
        cutoffs
    }

    fn settle(&mut self) {
        let [lowest, highest] = REFERENCE_RANGE_VOLTS;
        for ((gun, volts), wanted) in
            self.loops.iter_mut().zip(self.guns_volts).zip(self.wanted_volts)
        {
            gun.reference_volts =
                if self.is_sensed { (volts + wanted).clamp(lowest, highest) } else { highest };
        }
    }

    /// Brings the guns up to a time. The loops begin settled on them, but for a cold start at time
    /// zero, which finds the capacitors empty.
    pub fn set_time(&mut self, time_s: f64) {
        let warm = self.guns.cutoff_volts(f64::MAX);
        self.guns_volts = self.guns.cutoff_volts(time_s);
        match std::mem::replace(&mut self.has_started, true) {
            false if time_s == 0.0 && self.guns_volts != warm => self.discharge(),
            false => self.settle(),
            true => {}
        }
    }

    fn discharge(&mut self) {
        self.conduct = [false; 3];
        self.loops.iter_mut().for_each(|gun| gun.reference_volts = gun.range_volts[0]);
    }

    fn wanted(settings: &Settings) -> [f64; 3] {
        [R_CUTOFF, G_CUTOFF, B_CUTOFF]
            .map(|field| REFERENCE_VOLTS * settings.gain(&field, CUTOFF_DB).sqrt())
    }

    pub fn retune(&mut self, settings: &Settings) {
        (self.wanted_volts, self.guns) = (Self::wanted(settings), guns(settings));
        self.is_sensed = settings.is_high(&board::IK_SENSE);
        let manual =
            [R_CUTOFF, G_CUTOFF, B_CUTOFF].map(|field| settings.along(&field, MANUAL_VOLTS));
        self.manual_volts = settings.is_set(&AKBOFF).then_some(manual);
        if std::mem::replace(&mut self.power_cycles, settings.power_cycles()) != self.power_cycles {
            self.discharge();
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

    /// Samples a gun's current, in the line of its reference pulse, with the output at `volts`.
    pub fn sample(&mut self, gun: usize, volts: f64) {
        let drawn_volts = if self.is_sensed { volts - self.guns_volts[gun] } else { 0.0 };
        self.conduct[gun] = drawn_volts > self.wanted_volts[gun] / 2.0;
        self.loops[gun].sample(drawn_volts, self.wanted_volts[gun]);
    }

    pub fn is_automatic(&self) -> bool {
        self.manual_volts.is_none()
    }

    pub fn is_stable(&self) -> bool {
        self.is_automatic()
            && self.conduct == [true; 3]
            && self.loops.iter().all(CutoffLoop::is_in_range)
    }
}
