//! Analog video chips and their displays, modelled sample by sample in plain Rust.
//!
//! To show pictures on a simulated viewfinder or television, start at [`device`].
//!
//! A picture becomes a [`signal`] in [`sources`], or is read as one from [`formats`]. It passes through
//! the stages of one of the [`chips`], and turns back into light in [`displays`]. Chips are wired from
//! shared [`blocks`], which do their arithmetic through [`dsp`].
//!
//! Every physical constant names its source: a datasheet row's symbol, *derived* or *assumed*.
//!
//! Four cargo features are on by default, and a program that only shows pictures needs none of
//! them: `bench` measures a chip against its datasheet, `bus` reads captures of the serial bus,
//! `scope` draws waveforms, and `tbc` reads and writes ld-decode's files.

#[doc(hidden)]
#[macro_use]
pub mod assumed;
#[cfg(feature = "bench")]
pub mod bench;
pub mod blocks;
#[cfg(feature = "bus-core")]
pub mod bus;
pub mod chips;
pub mod circuit;
#[doc(hidden)]
pub mod controls;
pub mod device;
pub mod displays;
pub mod dsp;
pub mod formats;
pub mod panel_video;
#[doc(hidden)]
pub mod probe;
pub mod registers;
mod released;
#[cfg(feature = "scope")]
pub mod scope;
pub mod signal;
pub mod sources;
mod text;
pub mod waveform;

#[doc(hidden)]
pub use self::{
    released::*,
    text::{plain_name, unknown},
};

/// Every table of assumed values, for the docs test.
#[doc(hidden)]
pub const ASSUMED: &[assumed::Table] = &[
    chips::ASSUMED,
    sources::ASSUMED,
    displays::ASSUMED,
    blocks::ASSUMED,
    probe::ASSUMED,
    panel_video::ASSUMED,
    waveform::ASSUMED,
];
