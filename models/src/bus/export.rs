//! Settings as the writes that put them into a real chip.

use std::io::{self, Write};

use crate::chips::Chip;
use crate::registers::{BitOrder, Bus, Effect, Settings};

/// The wait between the steps of a wake-up, in which a real set settles. Assumed.
const PAUSE_S: u64 = 1;
/// A third of a clock period in a dump, and the gap between its steps, in microseconds.
const TICK_US: u64 = 4;
const PAUSE_US: u64 = 2000;

/// Every register's address and data, in steps: first with the chip asleep, and then for each
/// step of its wake-up. Test bits are left off, and test registers left out.
pub fn steps(chip: &Chip, settings: &Settings) -> Vec<Vec<(u8, u8)>> {
    let mut state = Settings::new(chip.map);
    for field in chip.map.fields.iter().filter(|field| field.effect != Effect::Test) {
        let wakes = chip.wake_up.iter().any(|group| group.contains(field));
        state.set(field, if wakes { field.power_on } else { settings.get(field) });
    }
    let addresses = chip.map.addresses(|field| field.effect != Effect::Test);
    let mut steps = vec![addresses.map(|address| (address, state.read(address))).collect()];
    for group in chip.wake_up {
        group.iter().for_each(|field| state.set(field, settings.get(field)));
        let mut writes: Vec<_> =
            group.iter().map(|field| (field.address, state.read(field.address))).collect();
        writes.dedup();
        steps.push(writes);
    }
    steps
}

/// The bytes of the I²C messages for some writes, after the slave address.
fn messages(writes: &[(u8, u8)]) -> impl Iterator<Item = Vec<u8>> {
    let runs = writes.chunk_by(|a, b| a.0.checked_add(1) == Some(b.0));
    runs.map(|run| [run[0].0].into_iter().chain(run.iter().map(|write| write.1)).collect())
}

fn step_title(chip: &Chip, step: usize) -> String {
    let names = |group: usize| {
        chip.wake_up[group].iter().map(|field| field.name).collect::<Vec<_>>().join(", ")
    };
    step.checked_sub(1)
        .map_or("Every register".into(), |group| format!("Wake-up: {}", names(group)))
}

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
    writeln!(
        out,
        "#!/bin/sh\n# Settings for the {} {}\nset -e",
        chip.maker,
        chip.part.to_uppercase()
    )?;
    for (index, step) in steps(chip, settings).iter().enumerate() {
        writeln!(out, "# {}", step_title(chip, index))?;
        if index > 0 {
            writeln!(out, "sleep {PAUSE_S}")?;
        }
        for message in messages(step) {
            let bytes: String = message.iter().map(|byte| format!(" {byte:#04x}")).collect();
            writeln!(out, "i2ctransfer -y {adapter} w{}@{address:#04x}{bytes}", message.len())?;
        }
    }
    Ok(())
}

/// Writes a C array of addresses and their data.
pub fn write_c(chip: &Chip, settings: &Settings, out: &mut dyn Write) -> io::Result<()> {
    let how = match chip.bus {
        Bus::I2c { address, .. } => {
            format!("a sub-address and its data, for the I2C address {address:#04x}")
        }
        Bus::ThreeWire { .. } => "the high and the low byte of a three-wire word".into(),
    };
    writeln!(
        out,
        "/* Settings for the {} {}. Each row is {how}. */",
        chip.maker,
        chip.part.to_uppercase()
    )?;
    writeln!(out, "static const unsigned char {}_writes[][2] = {{", chip.part)?;
    for (index, step) in steps(chip, settings).iter().enumerate() {
        writeln!(out, "    /* {} */", step_title(chip, index))?;
        for &(address, data) in step {
            let names: Vec<_> = chip.map.fields_at(address).map(|field| field.name).collect();
            let names = if names.is_empty() { "unused".into() } else { names.join(", ") };
            writeln!(out, "    {{{address:#04x}, {data:#04x}}}, /* {names} */")?;
        }
    }
    writeln!(out, "}};")
}

/// The levels of the clock, the data and any load line, a tick apart.
fn waveform(bus: Bus, order: BitOrder, writes: &[(u8, u8)]) -> Vec<[bool; 3]> {
    let clocked = |bit: bool| [false, true, false].map(|clock| [clock, bit, false]);
    let mut levels = Vec::new();
    match bus {
        Bus::I2c { address, .. } => {
            for message in messages(writes) {
                levels.extend([[true, true, false], [true, false, false], [false; 3]]);
                for byte in [address << 1].into_iter().chain(message) {
                    // The ninth bit is the chip's acknowledgement.
                    levels.extend(
                        (0..9)
                            .rev()
                            .flat_map(|bit| clocked((u16::from(byte) << 1) >> bit & 1 == 1)),
                    );
                }
                levels.extend([[true, false, false], [true, true, false]]);
            }
        }
        Bus::ThreeWire { .. } => {
            for &(address, data) in writes {
                let word = u16::from_be_bytes([address, data]);
                let word = if order == BitOrder::MsbFirst { word } else { word.reverse_bits() };
                levels.extend([[false, false, true], [false; 3]]);
                levels.extend((0..16).rev().flat_map(|bit| clocked(word >> bit & 1 == 1)));
                levels.extend([[false; 3], [false, false, true]]);
            }
        }
    }
    levels
}

/// Writes a value change dump of the bus's wires, with a clock of 83 kHz.
pub fn write_vcd(
    chip: &Chip,
    settings: &Settings,
    order: BitOrder,
    out: &mut dyn Write,
) -> io::Result<()> {
    let names: &[&str] = if matches!(chip.bus, Bus::I2c { .. }) {
        &["SCL", "SDA"]
    } else {
        &["SCLK", "DATA", "LOAD"]
    };
    let mut writer = vcd::Writer::new(out);
    writer.timescale(1, vcd::TimescaleUnit::US)?;
    writer.add_module(chip.part)?;
    let wires: Vec<_> =
        names.iter().map(|name| writer.add_wire(1, name)).collect::<Result<_, _>>()?;
    writer.upscope()?;
    writer.enddefinitions()?;
    let (mut time_us, mut last) = (0, [None; 3]);
    for step in steps(chip, settings) {
        for levels in waveform(chip.bus, order, &step) {
            writer.timestamp(time_us)?;
            for ((&wire, level), last) in wires.iter().zip(levels).zip(&mut last) {
                if last.replace(level) != Some(level) {
                    writer.change_scalar(wire, level)?;
                }
            }
            time_us += TICK_US;
        }
        time_us += PAUSE_US;
    }
    writer.timestamp(time_us)
}
