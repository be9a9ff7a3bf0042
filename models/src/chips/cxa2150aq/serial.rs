//! What this chip asks of its controller.

use super::CHIP;
use super::registers::{AKBOFF, IKR, PIC_ON, V_ON};
use crate::circuit::serial::{Poll, Serial, Step};

const CUT_OFF: Poll = Poll {
    bit: &IKR,
    can_be_set: |settings| {
        settings.is_set(&V_ON) && settings.is_set(&PIC_ON) && !settings.is_set(&AKBOFF)
    },
    failure: "the automatic cut-off has not settled, so the picture stays off; probe IK_IN, pin 58",
};

/// The datasheet has no limits for its bus. The steps are its "Bus register data transfer". IKR
/// can be set falsely while the cathodes are cold, so the poll comes after a wait.
pub static SERIAL: Serial = Serial {
    pins: &["SCL", "SDA"],
    limits: &[],
    steps: &[
        Step::after(1000, "the power-on reset and the degaussing to end", &[]),
        Step { wait: None, poll: None, fields: CHIP.wake_up[0] },
        Step::after(500, "the vertical deflection to settle", CHIP.wake_up[1]),
        Step {
            poll: Some(CUT_OFF),
            ..Step::after(2000, "the cathodes to warm up", CHIP.wake_up[2])
        },
    ],
};
