//! The VIF block, with the loops that it closes through the board's tuner.

use super::registers::*;
use super::sound::Sound;
use crate::blocks::{FmDetector, FmSpec, Tuner, TunerSpec, VisionDetector, VisionSpec};
use crate::circuit::{Circuit, Output, Receiver};
use crate::dsp::{Kernels, Row, Smoother, Transfer, from_db};
use crate::registers::{Meter, Settings};
use crate::signal::system_m::{BLANKING_SIZE, DEPTH};
use crate::signal::{Format, Signal};

/// `Vo34`.
pub const VIDEO_VOLTS: f64 = 1.6;
/// `Vsp`.
const TIP_VOLTS: f64 = 2.1;
/// From sync tips to no carrier. Derived, and it agrees with `V34`.
const CARRIER_VOLTS: f64 = VIDEO_VOLTS / DEPTH;
/// The detector's output in blanking.
pub const BLANKING_VOLTS: f64 = TIP_VOLTS + CARRIER_VOLTS * (1.0 - BLANKING_SIZE);
/// `Vo34min`, `Vo34` and `Vo34max`.
const VIDEO_ADJ_DB: &[(f64, f64)] = &[(0.0, -3.0), (8.0, 0.0), (15.0, 2.3)];
/// `ΔVBN` and `ΔVBNC`: what falls under the first is put at the second, against the sync tips.
const INVERTER_VOLTS: [f64; 2] = [-0.75, 0.48];
/// The detector's bend, and its turn in radians, from sync tips to no carrier. Derived from `DGP` and
/// `DPP`, over the 0.58 from black to white. That bend also gives the beat of `IM`.
const DISTORTION: [f32; 2] = [0.03 / 2.0 / 0.58, 0.0524 / 0.58];

const TUNER: TunerSpec = TunerSpec {
    noise: 1.2e-3,    // Derived from S/NP
    detector_hz: 8e6, // fpc
};
const VISION: VisionSpec = VisionSpec {
    gains_db: [-15.0, 41.0], // Derived from VPmax and VPS
    pull_in_hz: 1.3e6,       // fpph, fppl
};
const FM: FmSpec = FmSpec {
    limiting_volts: 0.2e-3, // VLim
    am_leak: 0.0059,        // Derived from AMR
    distortion: 0.003,      // THD
};

/// `V22min` and `V22max`, and the volts a decibel that `GRF` gives.
const RF_AGC_RANGE: [f64; 2] = [0.2, 9.0];
const RF_AGC_SLOPE: f64 = 2.0;

/// `V26min`, `V26C` and `V26max`, and `μAFT` in volts a hertz.
const AFT_RANGE: [f64; 3] = [0.6, 4.8, 7.8];
const AFT_SLOPE: f64 = -29e-6;
/// `VAFTSW`, and the output under it.
const DEFEAT_VOLTS: [f64; 2] = [1.3, 4.5];

assumed! {
    # "IF stage"
    const TOP_VOLTS: f32 = 4.8;
        "Highest output of the video detector" ["V"];
    const DELAY_DB: (f64, f64) = (-21.0, 6.0);
        "Input at which RF AGC begins, against a standard one, by the voltage on pin 29" ("{} at 0 V, and {} more for each volt") ["dB"] "No source gives the levels or the direction.";
    const TUNER_AGC: (f64, f64) = (-40.0, 5e-3);
        "Tuner's gain at the bottom of RF AGC" (TUNER_AGC.0) ["dB"];
        "Time constant of RF AGC's filter" (TUNER_AGC.1) ["ms"];
    const TUNER_AFT: (f64, f64) = (300e3, 0.2);
        "How far AFT moves the tuner" (TUNER_AFT.0) ["kHz/V"];
        "Time constant of AFT's filter" (TUNER_AFT.1) ["s"];
    const APC: (f64, f64) = (4.5, 2.2e6);
        "Control voltage of the IF oscillator at its centre" (APC.0) ["V"] "`βp` gives only the hertz for each volt.";
    + "Usual voltage on pin 29, the RF AGC delay" (PIN_RF_AGC_DELAY.default) ["V"];
    + "Pin that defeats AFT" (PIN_AFT.number, "Pin {}");
}

pub fn build(kernels: Kernels, format: Format, settings: &Settings) -> Box<dyn Circuit> {
    let (rate, sound) = (f64::from(format.rate), Sound::new(format.rate, settings));
    if format.signal != Signal::If {
        return Box::new(Idle(sound));
    }
    let (piece, len) = (VisionDetector::piece(rate), VisionDetector::step(rate));
    Box::new(Vif {
        kernels,
        settings: settings.clone(),
        step_s: len as f64 / rate,
        tuner: Tuner::new(kernels, TUNER, rate, len),
        vision: VisionDetector::new(kernels, VISION, rate),
        fm: FmDetector::new(kernels, FM, rate, piece, len),
        sound,
        tip: settings.gain(&VIDEO_ADJ, VIDEO_ADJ_DB),
        rf_agc: Smoother { level: RF_AGC_RANGE[1] },
        aft: Smoother::default(),
        planes: [len; 2].map(Row::new),
        video: Row::new(len),
    })
}

/// The stage with nothing at its input, while video from the socket goes by.
struct Idle(Sound);

impl Circuit for Idle {
    fn configure(&mut self, settings: &Settings) {
        self.0.configure(settings);
    }

    fn meter(&self, meter: &Meter) -> Option<f64> {
        let resting =
            [(RF_AGC_VOLTS, RF_AGC_RANGE[1]), (AFT_VOLTS, AFT_RANGE[1]), (APC_VOLTS, APC.0)];
        resting.into_iter().find(|pin| pin.0 == *meter).map(|pin| pin.1)
    }

    fn push_sound(&mut self, samples: &[f32]) {
        self.0.external.push(samples);
    }

    fn process(&mut self, input: &[&[f32]], output: Receiver) {
        self.0.pass(input[0].len());
        self.0.give(output);
        output(Output::Samples(input));
    }
}

struct Vif {
    kernels: Kernels,
    settings: Settings,
    step_s: f64,
    tuner: Tuner,
    vision: VisionDetector,
    fm: FmDetector,
    sound: Sound,
    /// The size of sync tips, against that at the centre of VIDEO Adj.
    tip: f64,
    rf_agc: Smoother,
    /// How far the filtered AFT is from its centre.
    aft: Smoother,
    planes: [Row; 2],
    video: Row,
}

impl Vif {
    fn aft_volts(&self) -> Option<f64> {
        let [least, centre, most] = AFT_RANGE;
        let volts =
            (centre + AFT_SLOPE * self.vision.carrier_hz().unwrap_or(0.0)).clamp(least, most);
        (self.settings.pin(&PIN_AFT) >= DEFEAT_VOLTS[0]).then_some(volts)
    }

    fn steer_tuner(&mut self) {
        let [least, most] = RF_AGC_RANGE;
        let delay_db = DELAY_DB.0 + DELAY_DB.1 * self.settings.pin(&PIN_RF_AGC_DELAY);
        let volts = (most + RF_AGC_SLOPE * (self.vision.gain_db() + delay_db)).clamp(least, most);
        let volts = self.rf_agc.follow(volts, self.step_s / TUNER_AGC.1);
        self.tuner.gain = from_db(TUNER_AGC.0 * (most - volts) / (most - least));
        let error = self.aft_volts().map_or(0.0, |volts| volts - AFT_RANGE[1]);
        self.tuner.shift_hz = TUNER_AFT.0 * self.aft.follow(error, self.step_s / TUNER_AFT.1);
    }

    fn run(&mut self, output: Receiver) {
        self.tuner.fitted = self.settings.is_high(&PIN_TUNER);
        while let Some(step) = self.tuner.next_step(&mut self.planes) {
            self.vision.process(self.tip, &mut self.planes);
            let [re, im] = &mut self.planes;
            self.kernels.distort(DISTORTION, 1.0 - DEPTH as f32, im, re);
            let to_volts = Transfer {
                offset: (TIP_VOLTS + CARRIER_VOLTS) as f32,
                gain: -CARRIER_VOLTS as f32,
                limits: [0.0, TOP_VOLTS],
                ..Transfer::default()
            };
            self.kernels.transfer(&self.planes[0], &to_volts, &mut self.video);
            self.sound.detect(&mut self.fm, &self.video, step.len);
            let tip_volts = TIP_VOLTS + CARRIER_VOLTS * (1.0 - self.tip);
            let [threshold, clamp] = INVERTER_VOLTS.map(|volts| (tip_volts + volts) as f32);
            self.kernels.replace_under(threshold, clamp, &mut self.video);
            self.steer_tuner();
            self.sound.give(output);
            output(Output::Samples(&[&self.video[..step.len]]));
        }
    }
}

impl Circuit for Vif {
    fn start_at(&mut self, sample: u64) {
        self.tuner.start_at(sample.cast_signed());
    }

    fn configure(&mut self, settings: &Settings) {
        self.settings.clone_from(settings);
        self.tip = settings.gain(&VIDEO_ADJ, VIDEO_ADJ_DB);
        self.sound.configure(settings);
    }

    fn meter(&self, meter: &Meter) -> Option<f64> {
        match *meter {
            RF_AGC_VOLTS => Some(self.rf_agc.level),
            AFT_VOLTS => Some(self.aft_volts().unwrap_or(DEFEAT_VOLTS[1])),
            APC_VOLTS => Some(APC.0 + self.vision.carrier_hz().unwrap_or(0.0) / APC.1),
            _ => None,
        }
    }

    fn push_sound(&mut self, samples: &[f32]) {
        self.sound.external.push(samples);
    }

    fn process(&mut self, input: &[&[f32]], output: Receiver) {
        let early = self.tuner.early(input[0].len());
        if early > 0 {
            self.video[..early].fill(BLANKING_VOLTS as f32);
            self.sound.pass(early);
            output(Output::Samples(&[&self.video[..early]]));
        }
        self.tuner.push(input);
        self.run(output);
    }

    fn finish(&mut self, output: Receiver) {
        self.tuner.finish();
        self.run(output);
    }
}
