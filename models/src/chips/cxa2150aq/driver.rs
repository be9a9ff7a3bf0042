//! The RGB block, from the first RGB input to blanking.

use std::sync::Arc;

use super::blanking::{BLANKED_VOLTS, BlankingLevels};
use super::decoder::{SYNC, WHITE_VOLTS};
use super::loops::{Cutoffs, LIMITER_PINS, Limiters, REFERENCE_VOLTS};
use super::registers::*;
use super::scan::{self, FieldBlanking};
use crate::blocks::{Line, LineLatch, LineSplitter, RgbSwitch, SyncRoute, read_beams};
use crate::circuit::{Circuit, Cut, Next, Overlay, Receiver, Run};
use crate::dsp::{Kernels, Row, Transfer, from_db};
use crate::registers::{Meter, Settings};
use crate::signal::{Format, Signal, Standard, emit};

// Between the first gain and γ, white is one.

const PICTURE_DB: &[(f64, f64)] = &[(0.0, -13.0), (63.0, 0.0)];
const SUB_CONT_DB: &[(f64, f64)] = &[(0.0, -0.9), (7.0, 0.0), (15.0, 1.2)];
const LRGB2_DB: &[(f64, f64)] = &[(0.0, -8.0), (15.0, 0.0)];
const DRIVE_DB: &[(f64, f64)] = &[(0.0, -4.67), (41.0, 0.0), (63.0, 1.33)];
const BRIGHTNESS: &[(f64, f64)] = &[(0.0, -0.14), (31.0, 0.0), (63.0, 0.14)];
const WARM_WHITE: [f64; 3] = [1.0, 0.9, 0.7];
const AMPLITUDE_LIMITS: [f32; 4] = [1.15, 1.23, 1.30, 1.36];
const DYNAMIC_COLOUR: [Option<[f32; 2]>; 4] =
    [None, Some([0.98, 1.025]), Some([0.97, 1.05]), Some([0.96, 1.06])];
/// Where γ's lift is stated.
const GAMMA_POINT: f64 = 0.4;
const DIMMED_DB: f64 = -9.5;
/// `GL1` and `GL2`.
const RGB_INPUT_DB: [f64; 2] = [-0.2, -0.1];

assumed! {
    # "Driver"
    const DYNAMIC_SOFTNESS: f32 = 0.05;
        "Span over which dynamic colour comes on" ["% of white"];
    const SWITCH_VOLTS: [f32; 2] = [0.7, 1.9];
        "Thresholds of the YSYM pins" ("YM: {}, YS: {}") ["V"] "Each is midway between the stated levels.";
    + "Steps of PICTURE" ("Equal in amplitude");
    + "Shape of γ's lift" ("It falls in straight lines to black and to white") "The lift is stated at only one level.";
}

/// The registers, as the signal meets them.
#[derive(Clone, Copy)]
struct Tuning {
    standard: Standard,
    gains: [f64; 3],
    brightness: f64,
    limit: f32,
    dynamic_colour: Option<[f32; 2]>,
    lift: f64,
    drives: [f64; 3],
    /// From black to each reference pulse.
    pulse_volts: [f64; 3],
    levels: BlankingLevels,
    picture_on: bool,
    video_on: [bool; 3],
    line_blanking: [f64; 2],
    field_blanking: FieldBlanking,
}

impl Tuning {
    fn new(settings: &Settings) -> Self {
        let gain = settings.gain(&PICTURE, PICTURE_DB) * settings.gain(&SUB_CONT, SUB_CONT_DB)
            / WHITE_VOLTS;
        let part = settings.specimen();
        // Together, these two stay within VRGB.
        let (output, own_db) = (part.within("VRGB", [2.27, 2.56, 2.73]), part.errors("VRGB", 0.35));
        let drives =
            [R_DRIVE, G_DRIVE, B_DRIVE].map(|field| output * settings.gain(&field, DRIVE_DB));
        Self {
            standard: scan::standard(settings),
            gains: if settings.is_set(&WB_SW) { WARM_WHITE } else { [1.0; 3] }
                .map(|share| share * gain),
            brightness: settings.along(&BRIGHT, BRIGHTNESS)
                + settings.along(&SUB_BRIGHT, BRIGHTNESS),
            limit: AMPLITUDE_LIMITS[usize::from(settings.get(&PLIMIT_LEV))],
            dynamic_colour: DYNAMIC_COLOUR[usize::from(settings.get(&DCOL))],
            lift: 0.05 * f64::from(settings.get(&GAMMA))
                + 0.025 * f64::from(settings.get(&GAMMA_L)),
            drives: [0, 1, 2].map(|colour| drives[colour] * from_db(own_db[colour])),
            pulse_volts: part.errors("VBRT", 0.17).map(|error| REFERENCE_VOLTS + error),
            levels: BlankingLevels::new(settings),
            picture_on: settings.is_set(&PIC_ON),
            video_on: [R_ON, G_ON, B_ON].map(|field| settings.is_set(&field)),

            line_blanking: scan::line_blanking(settings),
            field_blanking: FieldBlanking::new(settings),
        }
    }

    /// γ, the drive, the DC level and the bottom limiter.
    fn output(&self, colour: usize, reference_volts: f64, bottom_volts: f32) -> Transfer {
        let drive = self.drives[colour];
        let (dark, light) =
            (drive * self.lift / GAMMA_POINT, drive * self.lift / (1.0 - GAMMA_POINT));
        Transfer {
            offset: (reference_volts - self.pulse_volts[colour]) as f32,
            gain: drive as f32,
            knees: [GAMMA_POINT as f32, 1.0],
            knee_gains: [(dark + light) as f32, -light as f32],
            limits: [bottom_volts, if self.video_on[colour] { f32::MAX } else { bottom_volts }],
        }
    }
}

struct Driver {
    kernels: Kernels,
    tuning: Tuning,
    inputs: [RgbSwitch; 2],
    limiters: Limiters,
    cutoffs: Cutoffs,
    scratch: [Row; 3],
    /// Red, green, blue and VM_OUT.
    rows: [Row; 4],
}

pub fn build(kernels: Kernels, format: Format, settings: &Settings) -> Box<dyn Circuit> {
    let splitter = LineSplitter::new(kernels, SYNC, SyncRoute::logic(Signal::SYNC_PLANE), format);
    let input = RgbSwitch {
        threshold_volts: SWITCH_VOLTS,
        dimmed: from_db(DIMMED_DB) as f32,
        ..RgbSwitch::default()
    };
    let driver = Driver {
        kernels,
        tuning: Tuning::new(settings),
        inputs: [input.clone(), input],
        limiters: Limiters::default(),
        cutoffs: Cutoffs::new(settings),
        scratch: [splitter.capacity(); 3].map(Row::new),
        rows: [splitter.capacity(); 4].map(Row::new),
    };
    let mut stage = Stage { latch: LineLatch::new(settings), splitter, driver };
    stage.driver.retune(settings);
    Box::new(stage)
}

impl Driver {
    fn picture(&mut self, input: &[&[f32]], line: &Line) {
        let (kernels, tuning, raster) = (self.kernels, &self.tuning, self.tuning.standard.raster());
        let [red, green, blue, vm] = self.rows.each_mut().map(|row| &mut row[..line.len]);
        let (mut outputs, mut scaled) =
            ([red, green, blue], self.scratch.each_mut().map(|row| &mut row[..line.len]));
        vm.copy_from_slice(input[Signal::VM_PLANE]);

        let keyed = self.inputs[0].overlay.is_some();
        if keyed {
            (0..3).for_each(|colour| outputs[colour].copy_from_slice(input[colour]));
            self.inputs[0].key(raster, line, 0.0, outputs.each_mut().map(|row| &mut **row), vm);
        }
        let (gain, black) =
            (self.limiters.gain(), (tuning.brightness - self.limiters.dimming()) as f32);
        // The limiter comes after the second input. Without one, it merges with the gain.
        let (limiter, keyed_later) = (
            Transfer { gain: 1.0, limits: [f32::MIN, tuning.limit], ..Transfer::default() },
            self.inputs[1].overlay.is_some(),
        );
        let (references, bottom_volts) =
            (self.cutoffs.reference_volts(), tuning.levels.bottom(&self.cutoffs));
        let curves =
            [0, 1, 2].map(|colour| tuning.output(colour, references[colour], bottom_volts[colour]));
        // With nothing between the gain and γ, they merge too.
        if !keyed && !keyed_later && tuning.dynamic_colour.is_none() {
            for (colour, output) in outputs.into_iter().enumerate() {
                let curve = curves[colour].behind(
                    (gain * tuning.gains[colour]).max(1e-6) as f32,
                    black,
                    tuning.limit,
                );
                kernels.transfer(input[colour], &curve, output);
            }
            return;
        }
        for (colour, scaled) in scaled.iter_mut().enumerate() {
            let curve = Transfer {
                offset: black,
                gain: (gain * tuning.gains[colour]) as f32,
                limits: if keyed_later { [f32::MIN, f32::MAX] } else { limiter.limits },
                ..Transfer::default()
            };
            kernels.transfer(if keyed { outputs[colour] } else { input[colour] }, &curve, scaled);
        }
        if keyed_later {
            self.inputs[1].key(raster, line, black, scaled.each_mut().map(|row| &mut **row), vm);
            for (scaled, spare) in scaled.iter_mut().zip(&mut outputs) {
                kernels.transfer(scaled, &limiter, spare);
                scaled.copy_from_slice(spare);
            }
        }
        if let Some(gains) = tuning.dynamic_colour {
            kernels.tint(0.75, DYNAMIC_SOFTNESS, gains, scaled.each_mut().map(|row| &mut **row));
        }
        for (colour, curve) in curves.iter().enumerate() {
            kernels.transfer(scaled[colour], curve, outputs[colour]);
        }
    }

    /// The gun whose reference pulse a line holds.
    fn pulsed_gun(&self, line: &Line) -> Option<usize> {
        let gun = (line.count + 2).checked_sub(self.tuning.field_blanking.blue_line)?;
        (gun < 3 && self.cutoffs.is_automatic()).then_some(gun as usize)
    }

    fn blank_line(&mut self, line: &Line, levels: [f32; 3]) {
        for (row, level) in self.rows.iter_mut().zip(levels.into_iter().chain([0.0])) {
            self.kernels.fill(level, &mut row[..line.len]);
        }
    }

    fn blank_edges(&mut self, line: &Line) {
        let period = line.samples(self.tuning.standard.raster().line_hz().recip());
        // With SYNC_PHASE, blanking can begin after the line does.
        let [start, end] = self.tuning.line_blanking.map(|share| (share * period).round());
        let at = |sample: f64| (sample as usize).min(line.len);
        let levels = self.tuning.levels.line(&self.cutoffs).into_iter().chain([0.0]);
        for (row, level) in self.rows.iter_mut().zip(levels) {
            self.kernels.fill(level, &mut row[at(start)..at(end)]);
            row[at(period + start)..line.len].fill(level);
        }
    }

    fn retune(&mut self, settings: &Settings) {
        self.tuning = Tuning::new(settings);
        self.inputs[0].white = (WHITE_VOLTS * from_db(RGB_INPUT_DB[0])) as f32;
        self.inputs[1].white =
            (settings.gain(&LRGB2_LEV, LRGB2_DB) * from_db(RGB_INPUT_DB[1])) as f32;
        self.limiters.retune(settings);
        self.cutoffs.retune(settings);
    }

    /// Only the timing generator knows where a free-running raster's edges are, so a line
    /// without sync is not blanked here.
    fn work(
        &mut self,
        latch: &mut LineLatch,
        cut @ Cut { line, planes: input, .. }: Cut,
        next: &mut Next,
    ) {
        if let (settings, true) = latch.reach(line) {
            self.retune(settings);
        }
        self.cutoffs.set_time(line.since_zero().max(0) as f64 / line.samples(1.0));
        let (tuning, gun) = (self.tuning, self.pulsed_gun(line));
        if !tuning.picture_on {
            self.blank_line(line, [BLANKED_VOLTS; 3]);
        } else if line.pulse.is_some() && tuning.field_blanking.covers(line.count) {
            let mut levels = tuning.levels.field(&self.cutoffs);
            gun.inspect(|&gun| levels[gun] = self.cutoffs.reference_volts()[gun] as f32);
            self.blank_line(line, levels);
            if gun.is_some() {
                self.blank_edges(line);
            }
        } else {
            self.picture(input, line);
            if line.pulse.is_some() {
                self.blank_edges(line);
            }
        }

        if let Some(gun) = gun {
            self.cutoffs.sample(
                gun,
                if tuning.picture_on {
                    self.cutoffs.reference_volts()[gun]
                } else {
                    BLANKED_VOLTS.into()
                },
            );
        }
        let outputs = [0, 1, 2].map(|colour| &self.rows[colour][..line.len]);
        let line_s = line.len as f64 / line.samples(1.0);
        self.limiters.follow(read_beams(self.kernels, outputs, self.cutoffs.guns_volts), line_s);
        let ([sync, vm], passed) = (
            [input[Signal::SYNC_PLANE], &self.rows[3][..line.len]],
            &input[Signal::VM_PLANE + 1..],
        );
        let planes = outputs.into_iter().chain([sync, vm]).chain(passed.iter().copied());
        emit(planes, &mut |planes| next.run(Run { planes, cut: Some(Cut { planes, ..cut }) }));
    }
}

/// The driver takes the decoder's lines. Alone, it cuts the same ones from its sync plane.
struct Stage {
    latch: LineLatch,
    splitter: LineSplitter,
    driver: Driver,
}

impl Stage {
    fn run(&mut self, next: &mut Next) {
        loop {
            self.splitter.set_line_s(self.driver.tuning.standard.raster().line_hz().recip());
            let Some(line) = self.splitter.next_line() else { return };
            self.splitter.lend(&line, |cut| self.driver.work(&mut self.latch, cut, next));
        }
    }
}

impl Circuit for Stage {
    fn configure(&mut self, settings: &Settings) {
        self.latch.write(settings);
    }

    fn start_at(&mut self, sample: u64) {
        self.splitter.origin = sample.cast_signed();
    }

    fn set_overlay(&mut self, input: usize, overlay: Option<&Arc<Overlay>>) {
        self.driver.inputs[input].overlay = overlay.cloned();
    }

    fn meter(&self, meter: &Meter) -> Option<f64> {
        LIMITER_PINS.iter().position(|it| it == meter).map(|pin| self.driver.limiters.volts()[pin])
    }

    fn status(&self) -> u8 {
        IKR.when(self.driver.cutoffs.is_stable())
    }

    fn pass(&mut self, input: Run, next: &mut Next) {
        self.latch.received += input.planes[0].len() as i64;
        match input.cut {
            // A write can part a line, which then waits for its last part.
            Some(cut) if self.latch.received < cut.line.start + cut.line.len as i64 => {}
            Some(cut) => self.driver.work(&mut self.latch, cut, next),
            None => {
                self.splitter.push(input.planes);
                self.run(next);
            }
        }
    }

    fn finish(&mut self, output: Receiver) {
        self.drain(&mut Next::to(output));
    }

    fn drain(&mut self, next: &mut Next) {
        self.splitter.finish();
        self.run(next);
    }
}
