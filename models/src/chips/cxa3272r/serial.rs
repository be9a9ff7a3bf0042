//! What this chip asks of its controller.

use super::registers::SLDC0;
use crate::circuit::serial::{AFTER_RESET, Serial, after_supplies, three_wire};

/// The steps are "Control timing 1", in which DC0 takes the panel out of standby last.
pub static SERIAL: Serial = Serial {
    pins: &["SCK", "SDAT", "SEN"],
    limits: &three_wire(145e-9),
    steps: &[AFTER_RESET, after_supplies(&[SLDC0])],
};
