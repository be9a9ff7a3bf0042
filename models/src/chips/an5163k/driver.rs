//! The RGB block, with the beam limiters that close through the board.

use std::ops::Range;
use std::sync::Arc;

use super::decoder::{OUTPUT_VOLTS, SYNC, WHITE_VOLTS};
use super::registers::*;
use crate::blocks::{Guns, OverlayInput, OverlaySpec, read_beams};
use crate::circuit::{Circuit, Next, Overlay, Run};
use crate::dsp::{Kernels, Row, Smoother, Transfer, from_db};
use crate::registers::{Field, Meter, Pin, Settings};
use crate::signal::{Format, LOGIC_VOLTS, Signal, Standard, emit};

/// `VYBL`.
pub const BLANKED_VOLTS: f32 = 1.0;
/// White above the pedestal: `VYOmin`, `VYO` and `VYOmax`.
const CONTRAST_VOLTS: &[(f64, f64)] = &[(0.0, 0.5), (65.0, OUTPUT_VOLTS), (127.0, 4.3)];
/// Derived from `Vped`, `ΔVped` and `ΔVBRT`.
const PEDESTAL_VOLTS: &[(f64, f64)] = &[(0.0, 1.3), (96.0, 2.037), (160.0, 2.741), (255.0, 3.5)];
/// `Vcut-OFF`, over four ranges, and `GDV`, over two.
const CUTOFF_SPAN_VOLTS: f64 = 2.2;
const DRIVE_SPAN_DB: f64 = 6.0;
/// `DGY`: how much less the gain is over mid grey than under it.
const DIFFERENTIAL_GAIN: f32 = 0.03;
/// `VYS`.
const YS_VOLTS: f32 = 1.0;
/// `VSSW`, `VNP` and `VBOFF`.
const SWITCH_VOLTS: f64 = 0.5;

pub static LIMITER_PINS: [Meter; 2] = [Meter::inner("acl", 3), Meter::inner("abl", 1)];
/// `ACL` and `ABL`.
const LIMITER_SLOPES: [f64; 2] = [2.6, 1.1];

/// The limiters move once in this many samples, by the beam current in the last third of them.
const ROUND: usize = 3 * SEEN;
const SEEN: usize = 1024;

assumed! {
    # "Driver"
    const CUTOFF_VOLTS: f64 = 2.4;
        "Output at which the guns cut off" ["V"] "It is the pedestal level, `Vped`.";
    const TOP_VOLTS: f32 = 7.8;
        "Level at which the outputs clip" ["V"];
    const RANGE_STEP: f64 = 0.9;
        "Step from one range of a seven-bit cut-off or drive DAC to the next" ["% of a range"] "The ranges are taken to overlap.";
    const BLUE_BACK: f64 = 3.5 / OUTPUT_VOLTS;
        "Level of the blue background" ["% of white"] "It is `VBB1`. That it follows the contrast is assumed.";
    const EXTERNAL_WHITE: f64 = 5.1 / 4.3;
        "Level of external RGB" ["% of white"] "It is `VERGB`. That this is stated at full contrast is assumed.";
    const SPOT_KILLER_VOLTS: (f64, f32) = (8.1, 5.0);
        "Outputs while the spot killer acts" (SPOT_KILLER_VOLTS.1) ["V"] "`VSPK` gives only the supply under which it acts.";

    # "Beam limiters"
    const LIMITERS_VOLTS: f64 = 3.5;
        "Voltage on the ACL or ABL pin under which its limiter begins" ["V"];
    const LEAST_GAIN: f64 = 0.2;
        "Least contrast that ACL leaves" ["%"];
    const BEAM_LIMIT: f64 = 0.55;
        "Beam current at which the board starts to pull both pins down" ["% of white's"];
    const BOARD_SLOPES: [f64; 2] = [1.2, 0.3];
        "How far the board pulls each pin, for a further beam current equal to white's" ("ACL: {}, ABL: {}") ["V"];
    const BOARD_S: f64 = 30e-3;
        "Time constant of the board's filter" ["ms"];
}

/// Whether a pin that doubles as a switch has been taken to ground.
pub fn is_grounded(settings: &Settings, pin: &Pin) -> bool {
    (0.0..SWITCH_VOLTS).contains(&settings.pin(pin))
}

/// Where a DAC of several ranges stands against power-on, as a share of all of them.
fn ranged(settings: &Settings, field: &Field, switch: Option<&Field>) -> f64 {
    let place = |raw: u8, more: u8| {
        f64::from(raw & 0x7f) / 127.0 + RANGE_STEP * f64::from((raw >> 7) + 2 * more)
    };
    let (more, most) = switch.map_or((0, 0), |switch| (settings.get(switch), 1));
    (place(settings.get(field), more) - place(field.power_on, 0)) / place(0xff, most)
}

pub fn guns(settings: &Settings) -> Guns {
    Guns::new(settings, [CUTOFF_VOLTS; 3])
}

struct Tuning {
    guns: Guns,
    gains: [f64; 3],
    pedestals_volts: [f64; 3],
    /// Pins 3 and 1, if they are held.
    limiters_volts: [Option<f64>; 2],
    blue_back: bool,
    /// The level of all three outputs, while a protection holds them.
    forced_volts: Option<f32>,
}

impl Tuning {
    fn new(settings: &Settings) -> Self {
        // The service switch leaves only the pedestals, for setting the cut-offs by one line.
        let white_volts = if is_grounded(settings, &PIN_ACL) {
            0.0
        } else {
            settings.along(&CONTRAST, CONTRAST_VOLTS)
        };
        let [red, blue] =
            [DRIVE_R, DRIVE_B].map(|field| from_db(DRIVE_SPAN_DB * ranged(settings, &field, None)));
        let cutoffs = [(CUTOFF_R, CUTOFF_SW_R), (CUTOFF_G, CUTOFF_SW_G), (CUTOFF_B, CUTOFF_SW_B)];
        let killing =
            (settings.pin(&PIN_VCC1) < SPOT_KILLER_VOLTS.0).then_some(SPOT_KILLER_VOLTS.1);
        // Each pair of errors stays within one row: VYOmax and ΔGYC, and then Vped and ΔVEPL.
        let part = settings.specimen();
        let (gain, own_db) =
            (white_volts / WHITE_VOLTS * part.gain("VYO", 1.0), part.errors("ΔGYC", 0.6));
        let pedestal_volts = settings.along(&BRIGHTNESS, PEDESTAL_VOLTS) + part.error("Vped", 0.35);
        let own_volts = part.errors("ΔVIPL", 0.14);
        Self {
            guns: guns(settings),
            gains: [0, 1, 2]
                .map(|colour| [red, 1.0, blue][colour] * gain * from_db(own_db[colour])),
            pedestals_volts: [0, 1, 2].map(|colour| {
                let (field, switch) = &cutoffs[colour];
                pedestal_volts
                    + own_volts[colour]
                    + CUTOFF_SPAN_VOLTS * ranged(settings, field, Some(switch))
            }),
            limiters_volts: [PIN_ACL, PIN_ABL]
                .map(|pin| Some(settings.pin(&pin)).filter(|&volts| volts >= 0.0)),
            blue_back: !settings.is_set(&BLUE_BACK_SW),
            forced_volts: is_grounded(settings, &PIN_ABL).then_some(BLANKED_VOLTS).or(killing),
        }
    }
}

struct Driver {
    kernels: Kernels,
    rate: f64,
    tuning: Tuning,
    external: OverlayInput,
    beam: Smoother,
    since_zero: i64,
    /// How far the present round has come, and the outputs that it has seen.
    position: usize,
    seen: [Row; 3],
    rows: [Row; 3],
}

pub fn build(kernels: Kernels, format: Format, settings: &Settings) -> Box<dyn Circuit> {
    let (spec, rate) = (
        OverlaySpec { min_sync_s: SYNC.min_width_s, ..OverlaySpec::default() },
        format.rate.into(),
    );
    Box::new(Driver {
        kernels,
        rate,
        tuning: Tuning::new(settings),
        external: OverlayInput::new(kernels, spec, rate),
        beam: Smoother::default(),
        since_zero: 0,
        position: 0,
        seen: [SEEN; 3].map(Row::new),
        rows: Default::default(),
    })
}

impl Driver {
    /// The volts on one of [`LIMITER_PINS`].
    fn limiter_volts(&self, pin: usize) -> f64 {
        let pulled = BOARD_SLOPES[pin] * (self.beam.level - BEAM_LIMIT);
        self.tuning.limiters_volts[pin].unwrap_or(LIMITERS_VOLTS - pulled)
    }

    /// From each decoded colour to its output, with the limiters as they stand.
    fn curves(&self) -> [Transfer; 3] {
        let tuning = &self.tuning;
        let [acl_volts, abl_volts] = [0, 1]
            .map(|pin| LIMITER_SLOPES[pin] * (LIMITERS_VOLTS - self.limiter_volts(pin)).max(0.0));
        [0, 1, 2].map(|colour| {
            let gain =
                (tuning.gains[colour] * (1.0 - acl_volts / OUTPUT_VOLTS).max(LEAST_GAIN)) as f32;
            Transfer {
                offset: (tuning.pedestals_volts[colour] - abl_volts) as f32,
                gain: gain * (1.0 - DIFFERENTIAL_GAIN / 2.0),
                knees: [WHITE_VOLTS as f32 / 2.0; 2],
                knee_gains: [gain * DIFFERENTIAL_GAIN, 0.0],
                limits: tuning.forced_volts.map_or([BLANKED_VOLTS, TOP_VOLTS], |volts| [volts; 2]),
            }
        })
    }

    /// Works on a part of a run that lies within one round.
    fn drive(&mut self, run: Run, span: Range<usize>) {
        let (input, edges) =
            (run.planes, run.edges().filter(|_| span.len() == run.planes[0].len()));
        let (curves, mut rows) =
            (self.curves(), self.rows.each_mut().map(|row| &mut row[span.clone()]));
        for (colour, blue_back) in [0.0, 0.0, WHITE_VOLTS * BLUE_BACK].into_iter().enumerate() {
            if self.tuning.blue_back {
                self.kernels.fill(curves[colour].at(blue_back as f32), rows[colour]);
            } else {
                self.kernels.transfer(&input[colour][span.clone()], &curves[colour], rows[colour]);
            }
        }
        self.external.follow(
            Standard::Ntsc.raster(),
            (&input[Signal::SYNC_PLANE][span.clone()], edges),
            |at, [pixel, _]| {
                if f32::from(pixel[3]) > YS_VOLTS / LOGIC_VOLTS * 255.0 {
                    for ((row, curve), level) in rows.iter_mut().zip(&curves).zip(pixel) {
                        row[at] = curve
                            .at(f32::from(level) * (WHITE_VOLTS * EXTERNAL_WHITE / 255.0) as f32);
                    }
                }
            },
        );

        let [from, to] =
            [self.position, self.position + span.len()].map(|at| at.saturating_sub(ROUND - SEEN));
        for (seen, row) in self.seen.iter_mut().zip(rows) {
            seen[from..to].copy_from_slice(&row[span.len() - (to - from)..]);
        }
        self.since_zero += span.len() as i64;
        self.position = (self.position + span.len()) % ROUND;
        if self.position == 0 {
            let beams = read_beams(
                self.kernels,
                self.seen.each_ref().map(|row| &row[..]),
                self.tuning.guns.cutoff_volts(self.since_zero.max(0) as f64 / self.rate),
            );
            self.beam.follow(beams.current, ROUND as f64 / self.rate / BOARD_S);
        }
    }
}

impl Circuit for Driver {
    fn configure(&mut self, settings: &Settings) {
        self.tuning = Tuning::new(settings);
    }

    fn meter(&self, meter: &Meter) -> Option<f64> {
        LIMITER_PINS.iter().position(|it| it == meter).map(|pin| self.limiter_volts(pin))
    }

    fn start_at(&mut self, sample: u64) {
        self.since_zero = sample.cast_signed();
    }

    fn set_overlay(&mut self, _: usize, overlay: Option<&Arc<Overlay>>) {
        self.external.overlay = overlay.cloned();
    }

    fn pass(&mut self, run: Run, next: &mut Next) {
        let (input, len, mut done) = (run.planes, run.planes[0].len(), 0);
        self.rows.iter_mut().for_each(|row| row.reserve(len));
        while done < len {
            let end = len.min(done + ROUND - self.position);
            self.drive(run, done..end);
            done = end;
        }
        let planes = self
            .rows
            .iter()
            .map(|row| &row[..len])
            .chain(input[Signal::SYNC_PLANE..].iter().copied());
        emit(planes, &mut |planes| next.run(run.with(planes)));
    }
}
