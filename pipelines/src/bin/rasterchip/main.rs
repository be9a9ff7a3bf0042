//! The `rasterchip` command.

mod align;
mod bus;
mod choice;
mod doctor;
mod list;
mod lut;
mod measure;
mod probe;
mod registers;
mod render;
mod share;
mod table;

use std::io::ErrorKind;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// Analog video chips and their displays, simulated from the signal up.
#[derive(Parser)]
#[command(name = "rasterchip", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Put a picture or a video through a device, into a file
    Render(Box<render::Args>),
    /// Repeat the measurements in a chip's datasheet, and check each against its limits
    Measure(measure::Args),
    /// List the looks: ready devices with plain names, for --look
    Looks {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// List the devices: chips with their displays and aligned registers
    Devices {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// List the consoles and tapes that --via puts in front of a device, and the tapes' controls
    Sources {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// List a chip's register fields, its control pins and the parts of its board, or draw what one of them does
    Registers(registers::Args),
    /// List the faults of a chip's board: each one's symptom, its part, and what to measure
    Faults {
        /// The part number, such as cxa2543r, or any of `rasterchip devices`
        chip: String,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// List a chip's pins: each one's number, name, direction, DC voltage and purpose
    Pins {
        /// The part number, such as cxa2543r, or any of `rasterchip devices`
        chip: String,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Show what an oscilloscope would at a chip's pins, with any settings or fault
    Probe(Box<probe::Args>),
    /// Align a device on a test card, as its factory or a technician would, and save it as a preset
    Align(align::Args),
    /// Decode and compare captures of the serial bus, and write settings for real hardware
    #[command(subcommand)]
    Bus(bus::Command),
    /// Write a device's colour and tone response as a .cube file
    Lut(lut::Args),
    /// Check GStreamer, the plugins and the codecs, and say how to mend what is wrong
    Doctor {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Write the manual pages, shell completions and presets into a folder, for an installer
    #[command(hide = true)]
    Share { folder: std::path::PathBuf },
}

/// Splits the argument of `--set`.
fn split_setting(setting: &str) -> Result<(&str, &str), rasterchip::Error> {
    let malformed = || {
        rasterchip::Error::Request(format!(
            "--set cannot be {setting:?}; it takes FIELD=VALUE, such as hue=0x90"
        ))
    };
    setting.split_once('=').map(|(name, value)| (name.trim(), value)).ok_or_else(malformed)
}

fn main() -> ExitCode {
    let out = &mut std::io::stdout().lock();
    let result = match Cli::parse().command {
        Command::Render(args) => render::run(*args),
        Command::Measure(args) => measure::run(args, out),
        Command::Looks { json } => list::looks(json, out),
        Command::Devices { json } => list::devices(json, out),
        Command::Sources { json } => list::sources(json, out),
        Command::Registers(args) => registers::run(args, out),
        Command::Faults { chip, json } => list::faults(&chip, json, out),
        Command::Pins { chip, json } => list::pins(&chip, json, out),
        Command::Probe(args) => probe::run(*args, out),
        Command::Align(args) => align::run(args, out),
        Command::Bus(command) => bus::run(command, out),
        Command::Lut(args) => lut::run(args),
        Command::Doctor { json } => doctor::run(json, out),
        Command::Share { folder } => share::run(Cli::command(), &folder),
    };
    let Err(error) = result else { return ExitCode::SUCCESS };
    if error
        .downcast_ref::<std::io::Error>()
        .is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    eprintln!("rasterchip: {error}");
    ExitCode::from(if error.downcast_ref().is_some_and(rasterchip::Error::is_usage) {
        2
    } else {
        1
    })
}
