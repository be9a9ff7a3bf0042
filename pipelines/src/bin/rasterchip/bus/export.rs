//! `rasterchip bus export`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use rasterchip::models::bus::export::{write_c, write_shell, write_vcd};
use rasterchip::models::device::preset::Preset;
use rasterchip::models::registers::{Bus, Effect};
use rasterchip::{Device, Error, write_file};

use super::{Reading, final_settings, summarise};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// A shell script for Linux's i2c-tools
    #[value(alias = "sh")]
    I2ctransfer,
    /// An array of addresses and data
    C,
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
    /// What to write [default: by the extension .sh, .c, .h or .vcd; else i2ctransfer if the chip is on I²C, or c]
    #[arg(long)]
    format: Option<Format>,
    /// The number of the I²C adapter, in i2ctransfer lines
    #[arg(long, default_value_t = 1, value_name = "NUMBER")]
    adapter: u32,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: Args, out: &mut dyn Write) -> Result<()> {
    let (path, options) = (&args.preset, args.reading.options()?);
    let (chip, settings) = match Device::find(&path.to_string_lossy()) {
        Ok(device) if !path.exists() => (device.chip(), device.settings().clone()),
        _ if Preset::is_one(path) => {
            Device::open(path).map(|device| (device.chip(), device.settings().clone()))?
        }
        _ => {
            let summary = summarise(path, &options)?;
            (
                summary.chip,
                final_settings(
                    &summary,
                    Device::find(summary.chip.part)?.settings(),
                    options.midway,
                ),
            )
        }
    };
    let is_i2c = matches!(chip.bus, Bus::I2c { .. });
    let extension = args
        .output
        .as_ref()
        .and_then(|path| path.extension())
        .map(|text| text.to_string_lossy().to_lowercase());
    let format = args.format.unwrap_or(match extension.as_deref() {
        Some("vcd") => Format::Vcd,
        Some("c" | "h") => Format::C,
        other if is_i2c || other == Some("sh") => Format::I2ctransfer,
        _ => Format::C,
    });
    if format == Format::I2ctransfer && !is_i2c {
        return Err(Error::Request(format!(
            "the {} is not on I²C; its formats are c and vcd",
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
        Format::C => write_c(chip, &settings, out),
        Format::Vcd => write_vcd(chip, &settings, options.bit_order.unwrap_or_default(), out),
    };
    match &args.output {
        Some(output) => Ok(write_file(output, Some(path), write)?),
        None => Ok(write(out)?),
    }
}
