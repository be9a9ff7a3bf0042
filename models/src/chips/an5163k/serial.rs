//! What this chip asks of its controller.

use crate::circuit::serial::{AFTER_RESET, Interval, Limit, Serial};

pub static SERIAL: Serial = Serial {
    pins: &["SCL", "SDA"],
    limits: &[
        Limit("tBUF", Interval::Rest, 4e-6),
        Limit("tSU,STA", Interval::StartSetUp, 4e-6),
        Limit("tHD,STA", Interval::Opening, 4e-6),
        Limit("tLOW", Interval::ClockLow, 4e-6),
        Limit("tHIGH", Interval::ClockHigh, 4e-6),
        Limit("tSU,DAT", Interval::DataSetUp, 0.25e-6),
        Limit("tSU,STO", Interval::Closing, 4e-6),
    ],
    steps: &[AFTER_RESET],
};
