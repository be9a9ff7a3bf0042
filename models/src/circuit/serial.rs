//! What a chip asks of its controller: the timing of its bus, and its steps after power-on.

use crate::registers::{Field, Settings, StatusBit};

/// A stretch of time between two edges on a bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interval {
    ClockLow,
    ClockHigh,
    /// From a change of the data to the clock's rise, and from that rise to the next change.
    DataSetUp,
    DataHold,
    /// From a transfer's beginning to the first edge of its clock.
    Opening,
    /// From the clock's last rise to a transfer's end.
    Closing,
    /// From the end of one transfer to the beginning of the next.
    Rest,
    /// On I²C, from the clock's rise to a start.
    StartSetUp,
}

/// A row of a datasheet: its symbol, what it times, and the least for that.
#[derive(Clone, Copy, Debug)]
pub struct Limit(pub &'static str, pub Interval, pub f64);

/// A status bit that has to be set, unless the settings keep it from that.
#[derive(Clone, Copy, Debug)]
pub struct Poll {
    pub bit: &'static StatusBit,
    pub can_be_set: fn(&Settings) -> bool,
    /// What it means if the bit stays clear.
    pub failure: &'static str,
}

/// One step after power-on.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// The milliseconds to wait first, and for what.
    pub wait: Option<(u32, &'static str)>,
    pub poll: Option<Poll>,
    /// The fields that it sets. The first step sets all that the others do not.
    pub fields: &'static [Field],
}

impl Step {
    pub const fn after(ms: u32, what: &'static str, fields: &'static [Field]) -> Self {
        Self { wait: Some((ms, what)), poll: None, fields }
    }
}

#[derive(Debug)]
pub struct Serial {
    /// The names of the clock, the data and any load pin.
    pub pins: &'static [&'static str],
    pub limits: &'static [Limit],
    pub steps: &'static [Step],
}

/// The limits of Sony's three-wire bus, whose datasheets differ only in the clock's.
pub const fn three_wire(clock_s: f64) -> [Limit; 7] {
    [
        Limit("ts0", Interval::Opening, 150e-9),
        Limit("ts1", Interval::DataSetUp, 150e-9),
        Limit("th0", Interval::Closing, 150e-9),
        Limit("th1", Interval::DataHold, 150e-9),
        Limit("tw1L", Interval::ClockLow, clock_s),
        Limit("tw1H", Interval::ClockHigh, clock_s),
        Limit("tw2", Interval::Rest, 1e-6),
    ]
}

/// The first step of most chips. No datasheet gives a wait's length, so all of them are assumed.
pub const AFTER_RESET: Step = Step::after(100, "the power-on reset to end", &[]);
/// The wait ahead of waking a panel.
pub const fn after_supplies(fields: &'static [Field]) -> Step {
    Step::after(200, "the 12 V and the panel's supplies to rise", fields)
}
