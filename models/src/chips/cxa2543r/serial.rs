//! What this chip asks of its controller.

use crate::circuit::serial::{AFTER_RESET, Serial, three_wire};

/// The clock's 160 ns is printed as typical, in a row of least widths.
pub static SERIAL: Serial =
    Serial { pins: &["SCLK", "DATA", "LOAD"], limits: &three_wire(160e-9), steps: &[AFTER_RESET] };
