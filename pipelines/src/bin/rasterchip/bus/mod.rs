//! `rasterchip bus`.

mod decode;
mod diff;
mod export;

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use rasterchip::models::bus::capture::Options;
use rasterchip::models::bus::{Decoder, Summary};
use rasterchip::models::registers::{BitOrder, Field, Settings};
use rasterchip::{Error, find_chip};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print what a capture did to a chip, field by field
    Decode(decode::Args),
    /// Compare the settings that two captures or presets come to
    Diff(diff::Args),
    /// Write settings as a script, C, an Arduino sketch, MicroPython or a VCD. This never touches a bus
    Export(export::Args),
}

pub fn run(command: Command, out: &mut dyn Write) -> Result<()> {
    match command {
        Command::Decode(args) => decode::run(args, out),
        Command::Diff(args) => diff::run(args, out),
        Command::Export(args) => export::run(args, out),
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Order {
    MsbFirst,
    LsbFirst,
}

/// What a capture may not say for itself.
#[derive(clap::Args)]
pub struct Reading {
    /// The chip [default: the one that the addresses suit]
    #[arg(long, value_name = "PART")]
    chip: Option<String>,
    /// Which end of a three-wire word comes first [default: the one that gives valid addresses]
    #[arg(long, value_name = "ORDER")]
    bit_order: Option<Order>,
    /// The channels of a raw capture, by name or number [default: those that show a bus]
    #[arg(long, value_name = "CLOCK,DATA[,LOAD]", value_delimiter = ',')]
    channels: Vec<String>,
    /// Samples a second, for a capture that counts in samples and does not say
    #[arg(long, value_name = "HZ")]
    sample_rate: Option<f64>,
    /// The capture begins after the chip was set up, and not at power-on
    #[arg(long)]
    midway: bool,
}

impl Reading {
    pub fn options(&self) -> Result<Options, Error> {
        if let Some(rate) = self.sample_rate.filter(|rate| !(1.0..1e12).contains(rate)) {
            return Err(Error::Request(format!(
                "--sample-rate cannot be {rate}; it takes samples a second, such as 1000000"
            )));
        }
        Ok(Options {
            chip: self.chip.as_deref().map(find_chip).transpose()?,
            bit_order: self.bit_order.map(|order| {
                if matches!(order, Order::MsbFirst) {
                    BitOrder::MsbFirst
                } else {
                    BitOrder::LsbFirst
                }
            }),
            channels: self.channels.clone(),
            rate: self.sample_rate,
            midway: self.midway,
        })
    }
}

pub fn warn(summary: &Summary) {
    summary.warning_lines().for_each(|warning| eprintln!("warning: {warning}"));
}

/// The settings after a capture, which begins at power-on or midway with those of a device.
pub fn final_settings(summary: &Summary, device: &Settings, midway: bool) -> Settings {
    let mut settings = device.clone();
    if !midway {
        settings.reset();
    }
    summary.applied_to(settings)
}

/// Decodes a capture, and prints its warnings under its name.
fn summarise(path: &Path, options: &Options) -> Result<Summary, Error> {
    let summary = Decoder::read_file(path, options, &mut |_, _| Ok(()))
        .map_err(|error| Error::input(path, error))?;
    summary.warning_lines().for_each(|warning| eprintln!("warning: {path:?}: {warning}"));
    Ok(summary)
}

/// What a field does, or what a value of it selects.
fn meaning(field: &Field, raw: u8) -> String {
    field.choice(raw).map_or_else(
        || field.meaning.into(),
        |choice| format!("{}: {}", field.meaning, choice.meaning),
    )
}
