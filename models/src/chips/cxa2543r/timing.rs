//! The timing generator block.

use super::decoder::{SEPARATED_SYNC_S, SYNC, SYNC_DELAY_S};
use super::registers::*;
use super::{driver, standard};
use crate::blocks::{LcdScanner, PllSpec, RowPlan, ScanConfig, ScanSpec};
use crate::chain::Circuit;
use crate::dsp::Kernels;
use crate::panel_video::{DELTA_DOTS, LcdTiming, LinePulse, Screen};
use crate::registers::{Field, Settings};
use crate::signal::{Format, Standard};

pub const SCAN: ScanSpec = ScanSpec {
    pll: PllSpec {
        range_hz: 700.0,   // Assumed, within HPLLN and HPLLP
        proportional: 0.3, // Assumed: the board's lag-lead filter
        integral: 0.03,    // Assumed
        window_s: SEPARATED_SYNC_S,
        first_line_s: SYNC_DELAY_S,
    },
    min_sync_s: SYNC.min_width_s,
    patience_fields: 5,
    decode,
};

/// Derived: the middle of the picture, as a share of the line after separated sync. One timing
/// chart serves both standards, so it lies between NTSC's 0.562 and PAL's 0.570.
const PICTURE_CENTRE: f64 = 0.566;
/// Assumed, as are the dots in a row: 800, or 1068 of which 4:3 uses 803.
const ROWS: usize = 225;
/// The DCX501BK's black bands in wide mode.
const MASK_ROWS: usize = 28;
/// One period of HCK. Assumed, as is that HST lasts one and comes one ahead of the first dot.
const HCK_CLOCKS: i32 = 6;
/// Assumed, in clocks at 1066 a line, with its fields at zero.
const PCG: LinePulse = LinePulse { start: 48, width: 56 };
/// Assumed, as for PCG.
const EN: LinePulse = LinePulse { start: 8, width: 112 };
/// Assumed: as wide as horizontal sync.
const HD_CLOCKS: i32 = 80;
/// Assumed.
const VD_LINES: i32 = 4;

// Pulse elimination, as groups of lines that each lose one.
/// Derived: wide PAL keeps 18 lines in 28, which is 3/4 of 6/7.
const PAL_GROUPS: &[u32] = &[7];
const WIDE_GROUPS: &[u32] = &[4];
/// The mix of 1/2 and 1/4 that keeps 18 in 28. Its order is assumed.
const WIDE_PAL_GROUPS: &[u32] = &[4, 2, 2, 4, 2];

struct Panel {
    name: &'static str,
    columns: usize,
    aspect: (u32, u32),
    /// Derived from the order of the sample-and-hold pulses.
    dot_planes: [usize; 3],
}

const PANELS: [Panel; 2] = [
    Panel { name: "dcx501bk", columns: 800, aspect: (4, 3), dot_planes: [2, 0, 1] },
    Panel { name: "lcx018ak", columns: 1068, aspect: (16, 9), dot_planes: [0, 1, 2] },
];

fn panel(settings: &Settings) -> &'static Panel {
    &PANELS[usize::from(settings.get(&PANEL))]
}

pub fn screen(settings: &Settings) -> Screen {
    let panel = panel(settings);
    Screen {
        columns: panel.columns,
        rows: ROWS,
        aspect: panel.aspect,
        field_rate: standard(settings).raster().field_rate,
    }
}

fn row_plan(settings: &Settings, letterbox: bool) -> RowPlan {
    let groups = |decimate_pal| match (letterbox, decimate_pal) {
        (false, false) => &[][..],
        (false, true) => PAL_GROUPS,
        (true, false) => WIDE_GROUPS,
        (true, true) => WIDE_PAL_GROUPS,
    };
    let pal = standard(settings) == Standard::Pal;
    RowPlan {
        groups: groups(pal && !settings.is_set(&PAL_DECIMATION)),
        centred_for: groups(pal),
        mask_rows: if letterbox { MASK_ROWS } else { 0 },
    }
}

fn decode(settings: &Settings) -> ScanConfig {
    let panel = panel(settings);
    let (wide_glass, wide_picture) = (settings.is_set(&PANEL), settings.is_set(&ASPECT));
    let (clocks_per_line, picture_dots) = match (wide_glass, wide_picture) {
        (true, true) => (1417, panel.columns),
        (true, false) => (1066, 803),
        (false, _) => (1066, panel.columns),
    };
    let steps = |field: &Field, clocks: i32| clocks * i32::from(settings.get(field));
    // PCG's and EN's steps are half as many clocks again at the faster clock. Their starting
    // points are assumed to grow likewise.
    let scaled = |start: i32, width: i32| {
        let scale = |clocks| if wide_glass && wide_picture { clocks * 3 / 2 } else { clocks };
        LinePulse { start: scale(start), width: scale(width) }
    };
    let centre_clock = (PICTURE_CENTRE * f64::from(clocks_per_line)).round()
        + f64::from(steps(&H_POSITION, 2) - 2 * i32::from(H_POSITION.power_on));
    let right_scan = settings.is_high(&PIN_RGT);
    let delta_half_clocks = if right_scan { 2.0 * DELTA_DOTS } else { -2.0 * DELTA_DOTS };
    let first_dot_clock = centre_clock - picture_dots as f64 / 2.0 - delta_half_clocks / 4.0;

    ScanConfig {
        standard: standard(settings),
        screen: screen(settings),
        picture_dots,
        centre_clock,
        // SHS1 is assumed to suit the board. Each later setting moves every pulse a phase earlier.
        hold_clocks: [[0.0; 3], [-1.0; 3], [-2.0; 3], [2.0, 1.0, 0.0]]
            [usize::from(settings.get(&SH_PHASE))],
        dot_planes: panel.dot_planes,
        rows: row_plan(settings, wide_picture && !wide_glass),
        slow_inversion_fields: settings.is_set(&FRP256).then_some(256),
        external_vsync: settings.is_set(&EXTERNAL_VSYNC),
        external_field: settings.is_set(&EXTERNAL_FIELD),
        external_pins: [settings.is_high(&PIN_VD_IN), settings.is_high(&PIN_FLD_IN)],
        pulses: LcdTiming {
            panel: panel.name.into(),
            clocks_per_line,
            center_volts: settings.pin(&PIN_SIG_CENTER),
            psig_volts: driver::psig_volts(settings),
            mask_volts: driver::black_limit_volts(settings),
            psig_slew: driver::PSIG_SLEW,
            driven: !settings.is_set(&SYNC_GEN),
            line_inversion: !settings.is_set(&FRP_POLARITY),
            right_scan,
            down_scan: !settings.is_set(&UP_DOWN),
            hst: LinePulse {
                start: first_dot_clock.round() as i32 - HCK_CLOCKS,
                width: HCK_CLOCKS,
            },
            delta_half_clocks: delta_half_clocks as i32,
            pcg: scaled(PCG.start + steps(&PCG_POSITION, 6), PCG.width + steps(&PCG_WIDTH, 8)),
            en: scaled(EN.start + steps(&EN_POSITION, 4), EN.width + steps(&EN_WIDTH, 8)),
            hd: LinePulse {
                start: steps(&HD_POSITION, 4),
                width: HD_CLOCKS * clocks_per_line / 1066,
            },
            hd_positive: settings.is_set(&HD_POLARITY),
            vd_lines: VD_LINES,
            vd_positive: settings.is_set(&VD_POLARITY),
            ..LcdTiming::default()
        },
    }
}

pub fn build(kernels: Kernels, format: Format, settings: &Settings) -> Box<dyn Circuit> {
    Box::new(LcdScanner::new(kernels, SCAN, format, settings))
}
