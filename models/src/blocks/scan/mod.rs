//! Writes the drive signal onto the dots of a panel, or the lines of a tube.

mod lcd_scan;
mod lcx_panels;
mod row_plan;
mod tube_scan;

pub use self::lcd_scan::{Inversion, LcdScanner, PanelSpec, ScanConfig, ScanModes, ScanSpec};
pub(crate) use self::lcd_scan::{com_sag_volts, rpd_volts, varicap_hz};
pub use self::lcx_panels::{
    LCX032, LCX033, lcx_hold_clocks, lcx_picture_centre, lcx_pll, lcx_pulses,
};
pub use self::row_plan::RowPlan;
pub use self::tube_scan::{Blanking, Deflection, TubeMode, TubeScanner};

assumed! { mod lcd_scan, row_plan, lcx_panels, tube_scan; }
