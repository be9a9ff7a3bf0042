//! The levels on a bus's wires, as a value change dump.

use std::io::{self, Write};

use super::{actions, messages, wires};
use crate::chips::Chip;
use crate::registers::{BitOrder, Bus, Settings};

/// A third of the clock's period, in microseconds. It is one more than the longest limit.
const TICK_US: u64 = 5;

/// The levels of the clock, the data and any load line.
type Levels = [bool; 3];

fn clocked(bit: bool) -> [Levels; 3] {
    [false, true, false].map(|clock| [clock, bit, false])
}

/// An I²C message. The last byte of one that is read is not acknowledged.
fn message(first: u8, bytes: Vec<u8>) -> Vec<Levels> {
    let mut levels = vec![[true, true, false], [true, false, false], [false; 3]];
    for (index, byte) in [first].into_iter().chain(bytes).enumerate() {
        let bits = u16::from(byte) << 1 | u16::from(first & 1 == 1 && index > 0);
        levels.extend((0..9).rev().flat_map(|bit| clocked(bits >> bit & 1 == 1)));
    }
    levels.extend([[false; 3], [true, false, false], [true, true, false]]);
    levels
}

fn word(order: BitOrder, (address, data): (u8, u8)) -> Vec<Levels> {
    let word = u16::from_be_bytes([address, data]);
    let word = if order == BitOrder::MsbFirst { word } else { word.reverse_bits() };
    let mut levels = vec![[false, false, true], [false; 3]];
    levels.extend((0..16).rev().flat_map(|bit| clocked(word >> bit & 1 == 1)));
    levels.extend([[false; 3], [false, false, true]]);
    levels
}

/// Writes a value change dump of the bus's wires from power-on, with a clock of 67 kHz. A status
/// bit that is waited for is set when it is first read.
pub fn write_vcd(
    chip: &Chip,
    settings: &Settings,
    order: BitOrder,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut writer = vcd::Writer::new(out);
    writer.timescale(1, vcd::TimescaleUnit::US)?;
    writer.add_module(chip.part)?;
    let wires: Vec<_> =
        wires(chip).map(|(name, _)| writer.add_wire(1, name)).collect::<Result<_, _>>()?;
    writer.upscope()?;
    writer.enddefinitions()?;
    let (mut time_us, mut last) = (0, [None; 3]);
    for action in actions(chip, settings) {
        let levels: Vec<_> = match chip.bus {
            Bus::I2c { address, .. } => {
                let status = action.poll.and_then(|poll| chip.bus.status_byte(poll.bit.mask));
                let read = status.map(|byte| message(address << 1 | 1, vec![byte]));
                let writes = messages(&action.writes).map(|bytes| message(address << 1, bytes));
                read.into_iter().chain(writes).flatten().collect()
            }
            Bus::ThreeWire { .. } => action.writes.iter().flat_map(|&it| word(order, it)).collect(),
        };
        // The first levels are those at rest, which last through the wait.
        let mut wait_us = action.wait.map_or(0, |(ms, _)| 1000 * u64::from(ms));
        for levels in levels {
            writer.timestamp(time_us)?;
            for ((&wire, level), last) in wires.iter().zip(levels).zip(&mut last) {
                if last.replace(level) != Some(level) {
                    writer.change_scalar(wire, level)?;
                }
            }
            time_us += TICK_US + std::mem::take(&mut wait_us);
        }
    }
    writer.timestamp(time_us + TICK_US)
}
