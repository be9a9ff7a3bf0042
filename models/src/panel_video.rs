//! What a timing generator emits: a field of pin voltages, and the timing that wrote it.

mod tube;

pub use self::tube::{Sweep, TubeTiming, VM_BIAS_VOLTS};

assumed! { mod tube; }

/// Panel-domain video holds pin voltages at this many codes a volt.
pub const CODES_PER_VOLT: f32 = 5000.0;

/// How far to the right of the even rows of a delta panel its odd rows lie, in dots.
pub const DELTA_DOTS: f64 = 1.5;

/// What panel-domain video is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScreenKind {
    /// An LCD: one code a dot.
    Lcd,
    /// A picture tube: a row for each scan line, of red, green, blue and velocity modulation.
    Tube,
}

/// The shape of panel-domain video.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Screen {
    /// What it is for.
    pub kind: ScreenKind,
    /// Dots or samples in a row.
    pub columns: usize,
    /// Rows.
    pub rows: usize,
    /// The shape of the glass, as width and height.
    pub aspect: (u32, u32),
    /// The nominal fields a second, as a fraction.
    pub field_rate: (u32, u32),
}

impl Screen {
    /// The bytes of one row.
    pub fn row_bytes(&self) -> usize {
        self.columns * if self.kind == ScreenKind::Lcd { 2 } else { 8 }
    }
}

/// One field of panel-domain video.
#[derive(Clone, Debug)]
pub struct PanelField {
    /// Its shape.
    pub screen: Screen,
    /// When it began, in seconds from the stream's first sample.
    pub time_s: f64,
    /// How long it is expected to last: as long as the last one, if that was off the standard.
    pub duration_s: f64,
    /// The voltage last written to each dot, as little-endian 16-bit codes, row after row.
    pub codes: Vec<u8>,
    /// The timing that wrote it.
    pub timing: Timing,
}

/// The timing of one field.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Timing {
    /// How many fields came before it.
    pub field: u64,
    /// Whether it was taken for the odd, or first, field of a frame.
    pub odd: bool,
    /// Whether both the line and the field rate followed the input.
    pub locked: bool,
    /// The mean line rate.
    pub line_hz: f64,
    /// The number of the line that began with vertical sync, or with its free-running stand-in.
    pub first_line: i32,
    /// When that line began, in seconds after the field's own time.
    pub first_line_s: f64,
    /// How many lines are expected from that one to the next field's.
    pub lines: i32,
    /// For each row, the line written to it, or -1. Lines have the standard's numbers, from 1.
    pub source_lines: Vec<i32>,
    /// The drive pulses of an LCD panel.
    pub lcd: LcdTiming,
    /// The deflection, if the display is a tube.
    pub tube: Option<TubeTiming>,
}

impl Timing {
    /// When its first line begins and how long a line lasts, in seconds, whatever its members hold.
    pub(crate) fn line_times(&self) -> (f64, f64) {
        let sane = |time_s: f64| if time_s.abs() < 0.1 { time_s } else { 0.0 };
        (sane(self.first_line_s), sane(self.line_hz.recip()))
    }
}

/// A pulse that comes once a line, in master clocks from the start of the line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LinePulse {
    /// Its leading edge.
    pub start: i32,
    /// Its length.
    pub width: i32,
}

/// What an LCD panel's pins did during one field.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LcdTiming {
    /// The name of the panel that the pulses are meant for.
    pub panel: String,
    /// Master clocks in a line.
    pub clocks_per_line: i32,
    /// The voltage about which the signal inverts.
    pub center_volts: f64,
    /// How far the precharge signal swings either side of the centre.
    pub psig_volts: f64,
    /// How fast it moves between the two, in volts a second.
    pub psig_slew: f64,
    /// Whether the panel's pulses ran at all. Only HD and VD do in sync-generator mode.
    pub driven: bool,
    /// Whether VST and VD began this field. Without them, the panel keeps what it had.
    pub started: bool,
    /// Whether the top row was written above the centre voltage.
    pub inverted: bool,
    /// Whether the polarity changed with each row.
    pub line_inversion: bool,
    /// Whether rows were written from left to right.
    pub right_scan: bool,
    /// Whether the field was written from top to bottom.
    pub down_scan: bool,
    /// Rows of black at the top, and again at the bottom, that were scanned at high speed.
    pub mask_rows: i32,
    /// The black of those rows, and the swing of the precharge signal that writes it.
    pub mask_volts: f64,
    /// HST on the panel's even rows.
    pub hst: LinePulse,
    /// How much later HST and HCK come on odd rows, in half clocks.
    pub delta_half_clocks: i32,
    /// The precharge gate.
    pub pcg: LinePulse,
    /// The time for which EN is low, and no row is selected.
    pub en: LinePulse,
    /// The horizontal drive output.
    pub hd: LinePulse,
    /// Whether HD is high during its pulse.
    pub hd_positive: bool,
    /// The length of the vertical drive output, in lines.
    pub vd_lines: i32,
    /// Whether VD is high during its pulse.
    pub vd_positive: bool,
    /// The datasheet's names of the chip's timing pins, with spaces between them.
    pub pins: String,
    /// Whether HD and VD were stopped too.
    pub sync_stopped: bool,
    /// The common voltage, if the chip makes it.
    pub com_volts: Option<f64>,
    /// The pins DC0 and DC1, if it has them.
    pub dc: [Option<bool>; 2],
    /// Its switch for the panel's supply, if it has one.
    pub pof: Option<bool>,
    /// Its spare D/A output, if it has one.
    pub da_volts: Option<f64>,
}

impl LcdTiming {
    /// Whether the panel has its supply. The backlight is assumed to share that.
    pub fn is_powered(&self) -> bool {
        self.pof != Some(false)
    }
}
