//! `rasterchip bus export`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use rasterchip::models::bus::export::{
    write_arduino, write_c_in, write_micropython, write_shell, write_vcd,
};
use rasterchip::models::chips;
use rasterchip::models::circuit::Knob;
use rasterchip::models::device::Description;
use rasterchip::models::device::preset::Preset;
use rasterchip::models::registers::{Bus, Effect, Settings};
use rasterchip::{Device, Error, write_file};

use super::{Reading, final_settings, summarise};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// A shell script for Linux's i2c-tools
    #[value(alias = "sh")]
    I2ctransfer,
    /// An array of addresses and data, and a function that sends them through callbacks
    C,
    /// A whole sketch
    #[value(alias = "ino")]
    Arduino,
    /// A whole program
    #[value(alias = "py")]
    Micropython,
    /// The levels on the bus's wires
    Vcd,
}

#[derive(clap::Args)]
pub struct Args {
    /// A preset or a capture, or a name from `rasterchip devices`
    preset: PathBuf,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// What to write [default: by the extension .sh, .c, .h, .ino, .py or .vcd; else i2ctransfer if the chip is on I²C, or c]
    #[arg(long)]
    format: Option<Format>,
    /// Change a register field or a knob first; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// The number of the I²C adapter, in i2ctransfer lines
    #[arg(long, default_value_t = 1, value_name = "NUMBER")]
    adapter: u32,
    #[command(flatten)]
    reading: Reading,
}

/// Makes the changes of `--set`, which have to reach a register. Gives the settings that follow.
fn changed(mut device: Description, changes: &[String]) -> Result<Settings, Error> {
    let pairs: Vec<_> =
        changes.iter().map(|it| crate::split_setting(it)).collect::<Result<_, _>>()?;
    device.set_pairs(&pairs)?;
    let (chip, is_field) = (device.chip(), |name: &str| device.chip().map.field(name).is_some());
    for (name, value) in pairs {
        let name = rasterchip::models::plain_name(name);
        let knob = Knob::ALL.iter().copied().find(|knob| knob.name() == name);
        let reaches =
            knob.map_or(is_field(&name), |it| chips::turned_by(chip, it).into_iter().any(is_field));
        if !reaches || value.contains('@') {
            let cause = if reaches { "has keyframes" } else { "is not in a register" };
            return Err(Error::Request(format!("{name} {cause}, so it cannot be exported")));
        }
    }
    Ok(device.settings().clone())
}

pub fn run(args: Args, out: &mut dyn Write) -> Result<()> {
    let (path, options) = (&args.preset, args.reading.options()?);
    let mut order = options.bit_order.unwrap_or_default();
    let device = match Device::find(&path.to_string_lossy()) {
        Ok(device) if !path.exists() => device,
        _ if Preset::is_one(path) => Device::open(path)?,
        _ => {
            let summary = summarise(path, &options)?;
            let usual = Device::find(summary.chip.part)?;
            let settings = final_settings(&summary, usual.settings(), options.midway);
            order = summary.bit_order;
            Device::from_preset(&Preset::new(summary.chip, &settings))
        }
    };
    let (chip, settings) = (device.chip(), changed(device.as_ref().clone(), &args.set)?);
    let usual = Device::find(device.name())?;
    for pin in chip.map.pins.iter().filter(|pin| pin.name.starts_with("pin-")) {
        if settings.pin(pin) != usual.settings().pin(pin) {
            eprintln!(
                "warning: {} is set on the board and not in a register, so it is left out",
                pin.name
            );
        }
    }
    let is_i2c = matches!(chip.bus, Bus::I2c { .. });
    let extension = args
        .output
        .as_ref()
        .and_then(|path| path.extension())
        .map(|text| text.to_string_lossy().to_lowercase());
    let format = args.format.unwrap_or(match extension.as_deref() {
        Some("vcd") => Format::Vcd,
        Some("c" | "h" | "cpp" | "hpp") => Format::C,
        Some("ino") => Format::Arduino,
        Some("py") => Format::Micropython,
        other if is_i2c || other == Some("sh") => Format::I2ctransfer,
        _ => Format::C,
    });
    if format == Format::I2ctransfer && !is_i2c {
        return Err(Error::Request(format!(
            "the {} is not on I²C; its formats are c, arduino, micropython and vcd",
            chip.part
        ))
        .into());
    }
    for field in chip.map.fields {
        let raw = settings.get(field);
        if field.effect == Effect::Test && raw != field.default {
            eprintln!("warning: {} is for the maker's tests, and is left off", field.name);
        } else if field.forbids(raw) {
            eprintln!("warning: {} = {raw} is prohibited", field.name);
        }
    }
    let write = |out: &mut dyn Write| match format {
        Format::I2ctransfer => write_shell(chip, &settings, args.adapter, out),
        Format::C => write_c_in(chip, &settings, order, out),
        Format::Arduino => write_arduino(chip, &settings, order, out),
        Format::Micropython => write_micropython(chip, &settings, order, out),
        Format::Vcd => write_vcd(chip, &settings, order, out),
    };
    match &args.output {
        Some(output) => Ok(write_file(output, Some(path), write)?),
        None => Ok(write(out)?),
    }
}
