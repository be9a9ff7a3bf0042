//! Analog video chips and their displays, modelled sample by sample in plain Rust.
//!
//! A picture becomes a waveform in [`signal`], passes through the stages of one of the
//! [`chips`], and turns back into light in [`displays`]. Chips are wired from shared
//! [`blocks`], which do their arithmetic through [`dsp`].
//!
//! Every physical constant names its source: a datasheet row's symbol, *derived* or *assumed*.

pub mod bench;
pub mod blocks;
pub mod broadcast;
pub mod bus;
pub mod cards;
pub mod chain;
pub mod chips;
pub mod displays;
pub mod dsp;
pub mod lut;
pub mod panel_video;
pub mod preset;
pub mod registers;
pub mod scope;
pub mod signal;
mod text;
pub mod viewer;
pub mod waveform;
