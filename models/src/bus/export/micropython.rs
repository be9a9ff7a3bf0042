//! A program for MicroPython.

use std::io::{self, Write};

use super::{EDGE_US, I2C_HZ, POLL_MS, POLLS, actions, nack, names_at, time_out, title, wires};
use crate::chips::Chip;
use crate::registers::{BitOrder, Bus, Settings};

fn write_i2c(chip: &Chip, address: u8, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "ADDRESS = {address:#04x}
CLOCK_HZ = {I2C_HZ}

bus = SoftI2C(scl=Pin(SCL_PIN), sda=Pin(SDA_PIN), freq=CLOCK_HZ)
NACK = \"{}\"


def write(register: int, data: int) -> None:
    try:
        acknowledged = bus.writeto(ADDRESS, bytes((register, data)))
    except OSError:
        acknowledged = 0
    if acknowledged != 2:
        raise RuntimeError(NACK)
",
        nack(chip)
    )?;
    if chip.bus.status_byte(0).is_none() {
        return Ok(());
    }
    writeln!(
        out,
        "
def wait_for(mask: int, failure: str) -> None:
    for _ in range({POLLS}):
        try:
            if bus.readfrom(ADDRESS, 1)[0] & mask:
                return
        except OSError:
            raise RuntimeError(NACK)
        sleep_ms({POLL_MS})
    raise RuntimeError(failure)
"
    )
}

fn write_three_wire(chip: &Chip, order: BitOrder, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out)?;
    for ((name, _), (own, level)) in wires(chip).zip([("clock", 0), ("data", 0), ("load", 1)]) {
        writeln!(out, "{own} = Pin({name}_PIN, Pin.OUT, value={level})")?;
    }
    let bits = if order == BitOrder::MsbFirst { "15, -1, -1" } else { "16" };
    writeln!(
        out,
        "

def edge(pin: Pin, level: int) -> None:
    pin.value(level)
    sleep_us({EDGE_US})  # This keeps each edge within the datasheet's limits.


def write(register: int, value: int) -> None:
    edge(load, 0)
    for bit in range({bits}):
        edge(data, (register << 8 | value) >> bit & 1)
        edge(clock, 1)
        edge(clock, 0)
    edge(load, 1)
"
    )
}

/// Writes a whole MicroPython program, which sets the chip up once or stops with an error.
pub fn write_micropython(
    chip: &Chip,
    settings: &Settings,
    order: BitOrder,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (machine, time, caution) = match chip.bus {
        Bus::I2c { .. } => (
            ", SoftI2C",
            "",
            "# The chip's bus runs on 5 V, so a 3.3 V board needs a level shifter.\n",
        ),
        Bus::ThreeWire { .. } => ("", ", sleep_us", ""),
    };
    writeln!(
        out,
        "# {}\nfrom time import sleep_ms{time}\n\nfrom machine import Pin{machine}\n",
        title(chip)
    )?;
    write!(out, "{caution}")?;
    for ((name, number), own) in wires(chip).zip([5, 4, 13]) {
        writeln!(out, "{name}_PIN = {own}  # It goes to the chip's pin {number}.")?;
    }
    match chip.bus {
        Bus::I2c { address, .. } => write_i2c(chip, address, out)?,
        Bus::ThreeWire { .. } => write_three_wire(chip, order, out)?,
    }
    for action in actions(chip, settings) {
        writeln!(out)?;
        if let Some((ms, what)) = action.wait {
            writeln!(out, "sleep_ms({ms})  # Wait for {what}.")?;
        }
        if let Some(poll) = action.poll {
            writeln!(out, "wait_for({:#04x}, \"{}\")", poll.bit.mask, time_out(&poll))?;
        }
        writeln!(out, "# {}", action.title)?;
        for (address, data) in action.writes {
            writeln!(out, "write({address:#04x}, {data:#04x})  # {}", names_at(chip, address))?;
        }
    }
    writeln!(out, "print(\"Done\")")
}
