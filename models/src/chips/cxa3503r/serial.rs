//! What this chip asks of its controller.

use super::CHIP;
use crate::circuit::serial::{AFTER_RESET, Serial, after_supplies, three_wire};

/// The steps are "Control timing (2)".
pub static SERIAL: Serial = Serial {
    pins: &["SCK", "SDAT", "SEN"],
    limits: &three_wire(210e-9),
    steps: &[AFTER_RESET, after_supplies(CHIP.wake_up[0])],
};
