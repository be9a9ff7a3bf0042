//! A script for Linux's i2c-tools.

use std::io::{self, Write};

use super::{POLL_MS, POLLS, actions, messages, nack, time_out, title};
use crate::chips::Chip;
use crate::registers::{Bus, Settings};

/// Writes `i2ctransfer` lines for the adapter with a number. Fails for a three-wire chip.
pub fn write_shell(
    chip: &Chip,
    settings: &Settings,
    adapter: u32,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Bus::I2c { address, .. } = chip.bus else {
        return Err(io::Error::other(format!("the {} is not on I²C", chip.part)));
    };
    writeln!(out, "#!/bin/sh\n# {}\nset -e", title(chip))?;
    writeln!(out, "nack() {{ echo '{}' >&2; exit 1; }}", nack(chip))?;
    let seconds = |ms: u32| f64::from(ms) / 1000.0;
    for action in actions(chip, settings) {
        if let Some((ms, what)) = action.wait {
            writeln!(out, "\n# Wait for {what}.\nsleep {}", seconds(ms))?;
        }
        if let Some(poll) = action.poll {
            let (name, mask) = (poll.bit.name.to_uppercase(), poll.bit.mask);
            writeln!(
                out,
                "# Wait for {name}.
tries=0 status=0
while [ $((status & {mask:#04x})) -eq 0 ] && [ $tries -lt {POLLS} ]; do
    sleep {}
    tries=$((tries + 1))
    status=$(i2ctransfer -y {adapter} r1@{address:#04x}) || break
done
[ -n \"$status\" ] || nack
[ $((status & {mask:#04x})) -ne 0 ] || {{ echo '{}' >&2; exit 1; }}",
                seconds(POLL_MS),
                time_out(&poll)
            )?;
        }
        writeln!(out, "# {}", action.title)?;
        for message in messages(&action.writes) {
            let bytes: String = message.iter().map(|byte| format!(" {byte:#04x}")).collect();
            writeln!(
                out,
                "i2ctransfer -y {adapter} w{}@{address:#04x}{bytes} || nack",
                message.len()
            )?;
        }
    }
    Ok(())
}
