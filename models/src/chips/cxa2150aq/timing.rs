//! The horizontal and vertical deflection blocks, and their protection circuits.

use super::blanking::{BLANKED_VOLTS, BlankingLevels};
use super::geometry::Geometry;
use super::loops::{Cutoffs, guns, held};
use super::registers::*;
use super::scan::{self, FieldBlanking, PS37K};
use crate::blocks::{
    Blanking, Deflection, FlywheelMode, Guns, PllSpec, Retrace, SweptLine, TubeMode, TubeScanner,
};
use crate::circuit::Circuit;
use crate::dsp::Kernels;
use crate::panel_video::{Screen, Sweep, TubeTiming};
use crate::registers::{Settings, board};
use crate::signal::Format;

/// `ΔfHR`.
const PULL_IN_SHARE: f64 = 0.03;
/// `VSCPL`, `VSCPM` and `VSCPH`.
const SCP_VOLTS: [f64; 3] = [0.2, 2.5, 5.0];
/// `VTIML` and `VTIMH`.
const VTIM_VOLTS: [f32; 2] = [0.25, 5.0];
/// When the retrace begins, in lines after vertical sync, for each RST_SW.
const RETRACE_LINES: [f64; 2] = [0.75, -6.25];
/// The blanking that ASP_SW adds at each end.
const ASP_LINES: f64 = 22.0;
/// In SVGA mode, the slowest field rate.
const SVGA_FREE_HZ: f64 = 35.0;

assumed! {
    # "Deflection"
    const LOOP_GAINS: [(f64, f64); 4] = [(0.0, 0.0), (0.1, 0.004), (0.3, 0.03), (0.6, 0.1)];
        "Proportional and integral gains of the line PLL, by AFC_MODE" ("free: {} and {}, small: {} and {}, medium: {} and {}, large: {} and {}") ["% of a phase error"];
    const WINDOW_SHARE: f64 = 0.074;
        "Window of the phase comparator" ["% of a line"] "It is as wide as sync at 15.7 and 31.5 kHz.";
    const H_DRV_DUTY: f64 = 0.4374;
        "High part of H_DRV" ["% of a line"] "It is `Hdduty`. That this is the high part is assumed.";
    const STORAGE_SHARES: [f64; 2] = [0.1, 0.2];
        "Storage time, from H_DRV's rise to the flyback" ("normal: {}, long: {}") ["% of a line"];
    const WHITE_SAG: f64 = 0.5;
        "How far a white raster takes HCOMP_IN and VCOMP_IN down" ["% of 5 V"] "It depends on the board, so no datasheet gives it.";
    + "Sawtooth that the board feeds back to VPROT, for 1.2 V of V_DRV" (PIN_VPROT.default) ["V"] "It depends on the board, so no datasheet gives it.";
}

fn mode(settings: &Settings) -> TubeMode {
    let (line, standard, field_lines) =
        (scan::line_mode(settings).0, scan::standard(settings), scan::field_lines(settings));
    let (proportional, integral) = LOOP_GAINS[usize::from(settings.get(&AFC_MODE))];
    let (rate, wanted_hz) =
        (standard.raster().field_rate, [50, 60, 100, 120][usize::from(settings.get(&VFREQ))]);
    let is_standard = (standard.raster().field_hz() - f64::from(wanted_hz)).abs() < 1.0;
    let longest_field =
        if *line == PS37K { line.free_hz / SVGA_FREE_HZ } else { 1.125 * field_lines }.round();
    // The narrowest limits are those of fHFR5.
    let error_percent = settings.specimen().error("fHFR", 0.85) + settings.pin(&board::RESONATOR);
    TubeMode {
        standard,
        flywheel: FlywheelMode {
            free_hz: line.free_hz * (1.0 + error_percent / 100.0),
            pll: PllSpec {
                range_hz: PULL_IN_SHARE * line.free_hz,
                proportional,
                integral,
                window_s: WINDOW_SHARE / line.free_hz,
                first_line_s: 0.0,
            }
            .filtered(settings),
            follows: settings.is_set(&AFC_MODE),
            shortest_field: 0.5 * field_lines,
            longest_field,
            free_field: longest_field,
        },
        field_lines,
        field_rate: if is_standard { rate } else { (wanted_hz, 1) },
    }
}

pub fn screen(settings: &Settings) -> Screen {
    mode(settings).screen(scan::standard(settings).raster().rates[0].into())
}

/// How far HCOMP_IN or VCOMP_IN is under 5 V, as a share of that.
pub fn sag(held_volts: Option<f64>, eht_load: f64) -> f64 {
    held_volts.map_or((WHITE_SAG * eht_load).min(1.0), |volts| 1.0 - volts / 5.0)
}

/// VPROT in a line, if the board feeds back a sawtooth of a size.
pub fn vprot_volts(size_volts: f64, sweep: &Sweep) -> f64 {
    0.9 + size_volts * f64::from(sweep.v_drv - 3.5) / 1.2
}

/// HPROT and VPROT.
#[derive(Default)]
struct Protection {
    /// Fields for which HPROT has been high.
    high_fields: u32,
    held_down: bool,
    /// Whether VPROT has risen far enough in this field, and then fallen far enough.
    crossed: [bool; 2],
    bad_fields: u32,
}

impl Protection {
    fn watch(&mut self, vprot_volts: f64) {
        self.crossed[0] |= vprot_volts >= 1.05;
        self.crossed[1] |= self.crossed[0] && vprot_volts <= 0.75;
    }

    fn next_field(&mut self, hprot_volts: f64) {
        self.high_fields = if hprot_volts >= 2.0 { self.high_fields.saturating_add(1) } else { 0 };
        self.held_down |= self.high_fields > 7;
        self.bad_fields = if std::mem::take(&mut self.crossed)[1] {
            0
        } else {
            self.bad_fields.saturating_add(1)
        };
    }

    fn sweep_has_failed(&self) -> bool {
        self.bad_fields > 3
    }
}

/// The settings, as each line needs them.
struct Tuning {
    mode: TubeMode,
    /// Whether the vertical AGC follows the field's length, as it does in SVGA mode.
    follows_length: bool,
    geometry: Geometry,
    blanking: FieldBlanking,
    /// The levels of line blanking and of field blanking, once AKB has settled.
    levels: [[f32; 3]; 2],
    header: TubeTiming,
    guns: Guns,
    blanks_flyback: bool,
    reference: f64,
    retrace_lines: f64,
    added_blanking: f64,
    blanks_zoom: bool,
    sweeps: bool,
    /// HCOMP_IN and VCOMP_IN, if they are held.
    sense_volts: [Option<f64>; 2],
    /// HPROT and VPROT.
    protect_volts: [f64; 2],
    power_cycles: u32,
}

impl Tuning {
    fn new(settings: &Settings) -> Self {
        let (line, long_storage) = scan::line_mode(settings);
        let rise = -TubeTiming::FLYBACK_SHARE / 2.0 - STORAGE_SHARES[usize::from(long_storage)];
        let (levels, cutoffs) = (BlankingLevels::new(settings), Cutoffs::new(settings));
        Self {
            levels: [levels.line(&cutoffs), levels.field(&cutoffs)],
            mode: mode(settings),
            follows_length: *line == PS37K,
            geometry: Geometry::new(settings),
            blanking: FieldBlanking::new(settings),
            header: TubeTiming {
                h_drv: [rise, rise + H_DRV_DUTY],
                clamp: scan::clamp(settings),
                h_blank: scan::line_blanking(settings),
                scp_volts: SCP_VOLTS,
                has_spares: true,
                ..TubeTiming::default()
            },
            guns: guns(settings),
            blanks_flyback: settings.is_high(&board::FLYBACK_PULSE),
            reference: scan::reference(settings),
            retrace_lines: RETRACE_LINES[usize::from(settings.get(&RST_SW))],
            added_blanking: ASP_LINES * f64::from(settings.get(&ASP_SW)),
            blanks_zoom: !settings.is_set(&VBLK_SW),
            sweeps: settings.is_set(&V_ON),
            sense_volts: [PIN_HCOMP_IN, PIN_VCOMP_IN].map(|pin| held(settings.pin(&pin))),
            protect_volts: [PIN_HPROT, PIN_VPROT].map(|pin| settings.pin(&pin)),
            power_cycles: settings.power_cycles(),
        }
    }
}

struct Generator {
    tuning: Tuning,
    protection: Protection,
    rate: f64,
    time_s: f64,
    last_lines: Option<f64>,
    /// The bits INTER, HCENT and HLOCK.
    sync_status: [bool; 3],
}

impl Deflection for Generator {
    fn configure(&mut self, settings: &Settings) {
        if settings.power_cycles() != self.tuning.power_cycles {
            self.protection = Protection::default();
        }
        self.tuning = Tuning::new(settings);
    }

    fn mode(&self) -> TubeMode {
        let measured = self.last_lines.filter(|_| self.tuning.follows_length);
        TubeMode {
            field_lines: measured.unwrap_or(self.tuning.mode.field_lines),
            ..self.tuning.mode
        }
    }

    fn set_time(&mut self, time_s: f64) {
        self.time_s = time_s;
    }

    fn begin_field(&mut self, retrace: Retrace) -> TubeTiming {
        self.last_lines = retrace.last_lines;
        self.sync_status[0] =
            retrace.synced && retrace.last_lines.is_some_and(|lines| lines.fract() != 0.0);
        self.protection.next_field(self.tuning.protect_volts[0]);
        TubeTiming {
            driven: !self.protection.held_down,
            cutoff_volts: self.tuning.guns.cutoff_volts(self.time_s),
            ..self.tuning.header.clone()
        }
    }

    fn sweep(&mut self, line: &SweptLine, eht_load: f64) -> (Sweep, Blanking) {
        let (tuning, field_lines, count) =
            (&self.tuning, self.mode().field_lines, line.elapsed.ceil());
        let in_references = count <= tuning.blanking.blue_line.into();
        let since_retrace = line.elapsed + 0.5 - tuning.retrace_lines;
        let early_retrace = tuning.retrace_lines < 0.0 && since_retrace >= field_lines;
        let (saw, zoomed) = tuning
            .geometry
            .sawtooth(if early_retrace { 0.0 } else { since_retrace / field_lines }, in_references);
        let sags = tuning.sense_volts.map(|held| sag(held, eht_load));
        let mut sweep = tuning.geometry.outputs(saw, in_references, sags);
        if !tuning.sweeps {
            sweep.v_drv = tuning.geometry.resting_volts();
        }
        self.protection.watch(vprot_volts(tuning.protect_volts[1], &sweep));

        // The driver has blanked by its own fields already.
        let cropped = tuning.added_blanking > 0.0
            && !(f64::from(tuning.blanking.top + 1) + tuning.added_blanking
                ..field_lines.floor().min(tuning.blanking.bottom.into()) - tuning.added_blanking)
                .contains(&count);
        let blanked = early_retrace || !in_references && (cropped || zoomed && tuning.blanks_zoom);
        let vertical_blanking = blanked || tuning.blanking.covers(count as u32);
        let before_references = count + 2.0 < tuning.blanking.blue_line.into();
        sweep.flyback += tuning.reference as f32;
        sweep.vtim = VTIM_VOLTS[usize::from(vertical_blanking)];
        sweep.scp = SCP_VOLTS[usize::from(
            before_references
                || early_retrace
                || blanked && count > field_lines / 2.0
                || count >= tuning.blanking.bottom.into(),
        )] as f32;

        self.sync_status[1..].copy_from_slice(&[
            line.period * tuning.mode.flywheel.free_hz > self.rate,
            line.locked,
        ]);
        let protected =
            self.protection.held_down || self.protection.sweep_has_failed() || !tuning.sweeps;
        // Unless it is locked, the driver's vertical blanking is not where the retrace is.
        let retracing = before_references && !line.follows_field;
        let blanking = if protected {
            Blanking::Line([BLANKED_VOLTS; 3])
        } else if blanked || retracing {
            Blanking::Line(tuning.levels[1])
        } else if tuning.blanks_flyback {
            Blanking::Flyback(tuning.levels[0])
        } else {
            Blanking::None
        };
        (sweep, blanking)
    }

    fn status(&self) -> u8 {
        let [interlaced, faster, locked] = self.sync_status;
        INTER.when(interlaced)
            | HCENT.when(faster && locked)
            | HLOCK.when(locked)
            | HNG.when(self.protection.held_down)
            | VNG.when(self.protection.sweep_has_failed())
    }
}

pub fn build(kernels: Kernels, format: Format, settings: &Settings) -> Box<dyn Circuit> {
    let generator = Generator {
        tuning: Tuning::new(settings),
        protection: Protection::default(),
        rate: format.rate.into(),
        time_s: 0.0,
        last_lines: None,
        sync_status: [false; 3],
    };
    Box::new(TubeScanner::new(kernels, generator, format))
}
