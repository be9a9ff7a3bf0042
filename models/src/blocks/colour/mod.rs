//! Turns a subcarrier or colour differences into red, green and blue.

mod chroma;
mod colour_loops;
mod colour_matrix;
mod component_decoder;

pub use self::chroma::{BandPass, ChromaDecoder, ChromaSource, ChromaSpec, ColourSystem};
pub use self::colour_loops::LoopSpec;
pub use self::colour_matrix::{Axis, ColourMatrix};
pub use self::component_decoder::{ComponentConfig, ComponentDecoder, ComponentSpec};
