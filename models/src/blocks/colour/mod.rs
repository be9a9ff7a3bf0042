//! Turns a subcarrier or colour differences into red, green and blue.

mod colour_loops;
mod colour_matrix;
mod component_decoder;
mod released;
mod separator;
mod subcarrier;
mod trap;

pub use self::colour_loops::LoopSpec;
pub use self::colour_matrix::{Axis, ColourMatrix};
pub use self::component_decoder::ComponentDecoder;
pub(crate) use self::component_decoder::ComponentPaths;
#[doc(hidden)]
pub use self::released::*;
pub(crate) use self::separator::{Separator, SeparatorSpec};
pub use self::subcarrier::ColourSystem;
pub(crate) use self::subcarrier::{DELAY_LINE_CYCLES, SubcarrierSpec};
pub(crate) use self::trap::chroma_trap;

assumed! { mod trap, colour_loops, component_decoder; }
