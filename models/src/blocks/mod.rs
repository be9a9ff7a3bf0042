//! Circuits that chips share. Each takes its figures from the chip that wires it in.

mod chroma;
mod clamp;
mod colour_loops;
mod colour_matrix;
mod drive;
mod horizontal_pll;
mod lcd_scan;
mod line_splitter;
mod luma;
mod overlay;
mod pulses;
mod row_plan;
mod sync_separator;
mod vertical_counter;

pub use chroma::{BandPass, ChromaDecoder, ChromaSource, ChromaSpec, ColourSystem};
pub use clamp::Clamp;
pub use colour_loops::LoopSpec;
pub use colour_matrix::{Axis, ColourMatrix};
pub use drive::{Gamma, LcdDrive};
pub use horizontal_pll::{HorizontalPll, PllSpec};
pub use lcd_scan::{LcdScanner, ScanConfig, ScanSpec};
pub use line_splitter::{Line, LineSplitter};
pub use luma::{LumaSpec, Trap};
pub use overlay::{Overlay, OverlayInput, OverlaySpec};
pub use pulses::{Pulse, PulseKind, PulseReader};
pub use row_plan::RowPlan;
pub use sync_separator::{SyncSeparator, SyncSpec};
pub use vertical_counter::{FieldStart, VerticalCounter};
