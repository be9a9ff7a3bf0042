//! The serial bus: captures of it, what they did to a chip, and the way back to hardware.

pub mod capture;
mod decoder;
pub mod export;
mod identify;
mod port;

pub use decoder::{Decoder, Finding, Summary, Write, read_writes};
pub use port::{Port, PortError};

/// One transfer on a bus.
#[derive(Clone, Debug, PartialEq)]
pub enum Transfer {
    /// An I²C message.
    I2c {
        /// The slave's address, in its 7-bit form or in an 8-bit one.
        address: u8,
        /// Whether the slave sent the bytes.
        read: bool,
        /// What followed the address.
        bytes: Vec<u8>,
        /// The first byte that was not acknowledged, where the address is byte zero.
        refused: Option<usize>,
    },
    /// What was clocked in on three wires.
    Word {
        /// The last 16 bits, with the latest one lowest.
        bits: u16,
        /// How many there were in all.
        count: u32,
    },
    /// An address and its data, for whichever chip is meant.
    Register(u8, u8),
    /// A last line that was cut off, and is left out.
    Cut,
}

/// A transfer, and its place in a capture.
#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    /// When it happened, if the capture says.
    pub time_s: Option<f64>,
    /// The line of the file, unless that is not text.
    pub line: Option<u64>,
    /// The transfer.
    pub transfer: Transfer,
}

/// Why a capture cannot be read.
#[derive(Debug, thiserror::Error)]
pub enum BusError {
    /// The file failed, or what was made of it could not be written.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// A line makes no sense.
    #[error("line {0}: {1}")]
    Line(u64, String),
    /// The whole does not say enough.
    #[error("{0}")]
    Unclear(String),
}
