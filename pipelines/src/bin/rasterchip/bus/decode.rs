//! `rasterchip bus decode`.

use std::io::{self, BufWriter, Seek, Write};
use std::path::PathBuf;

use anyhow::Result;
use rasterchip::models::bus::capture::Options;
use rasterchip::models::bus::{BusError, Decoder, Finding, Summary};
use rasterchip::models::circuit::Chip;
use rasterchip::models::device::preset::Preset;
use rasterchip::models::registers::{BitOrder, Bus};
use rasterchip::{Device, Error, write_file};
use serde_json::{Map, Value, json};

use super::{Reading, final_settings, meaning, warn};

#[derive(clap::Args)]
pub struct Args {
    /// A file from sigrok, PulseView or Saleae's Logic, a VCD, or lines of i2cset and i2ctransfer
    capture: PathBuf,
    #[command(flatten)]
    reading: Reading,
    /// Print JSON, with every write
    #[arg(long)]
    json: bool,
    /// Also write the final settings as a preset
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
}

pub fn run(args: Args, out: &mut dyn Write) -> Result<()> {
    let (options, mut out) = (args.reading.options()?, BufWriter::new(out));
    let decoded = if args.json {
        print_json(&args, &options, &mut out)
    } else {
        print_changes(&args, &options, &mut out)
    };
    let summary = match decoded.and_then(|summary| Ok(out.flush().map(|()| summary)?)) {
        Err(BusError::Io(error))
            if error.kind() == io::ErrorKind::BrokenPipe && args.save.is_none() =>
        {
            return Ok(());
        }
        decoded => decoded.map_err(|error| Error::input(&args.capture, error))?,
    };
    warn(&summary);
    if let Some(path) = &args.save {
        let settings =
            final_settings(&summary, Device::find(summary.chip.part)?.settings(), options.midway);
        write_file(path, Some(&args.capture), |out| {
            write!(out, "{}", Preset::new(summary.chip, &settings))
        })?;
    }
    Ok(())
}

/// The writes wait in a file, so that memory stays flat and a failure prints nothing.
fn print_json(args: &Args, options: &Options, out: &mut dyn Write) -> Result<Summary, BusError> {
    let (mut spool, mut separator) = (BufWriter::new(tempfile::tempfile()?), "");
    let summary = Decoder::read_file(&args.capture, options, &mut |_, finding| {
        let Finding::Write(write, _) = finding else { return Ok(()) };
        let (time, before) = (Value::from(write.time_s), std::mem::replace(&mut separator, ","));
        write!(
            spool,
            "{before}\n    {{\"time\": {time}, \"address\": {}, \"data\": {}}}",
            write.address, write.data
        )
    })?;
    let mut spool = spool.into_inner().map_err(io::Error::from)?;
    spool.rewind()?;
    write!(out, "{{\n  \"chip\": {},\n  \"writes\": [", json!(summary.chip.part))?;
    io::copy(&mut spool, out)?;
    let fields: Map<_, _> = summary
        .chip
        .map
        .fields
        .iter()
        .filter_map(|field| Some((field.name.into(), summary.get(field)?.into())))
        .collect();
    let others: Map<_, _> = summary
        .others
        .iter()
        .map(|(address, &count)| (address.to_string(), count.into()))
        .collect();
    writeln!(out, "\n  ],\n  \"fields\": {},\n  \"others\": {},", json!(fields), json!(others))?;
    writeln!(out, "  \"warnings\": {}\n}}", summary.warning_lines().collect::<Value>())?;
    Ok(summary)
}

/// Prints changes, and counts the writes between them.
struct Listing<'a> {
    out: &'a mut dyn Write,
    writes: u64,
    repeats: u64,
}

impl Listing<'_> {
    fn fold(&mut self) -> io::Result<()> {
        match std::mem::take(&mut self.repeats) {
            0 => Ok(()),
            1 => writeln!(self.out, "{:14}(1 write that changes nothing)", ""),
            count => writeln!(self.out, "{:14}({count} writes that change nothing)", ""),
        }
    }

    fn add(&mut self, chip: &Chip, finding: Finding) -> io::Result<()> {
        let time =
            |time_s: Option<f64>| time_s.map_or("-".into(), |time_s| format!("{time_s:.6} s"));
        let (write, before) = match finding {
            Finding::Write(write, before) => (write, before),
            Finding::Status(time_s, byte) => {
                self.fold()?;
                let bits = chip.map.status.iter().filter(|bit| byte & bit.mask != 0);
                let names: Vec<_> = bits.map(|bit| bit.name).collect();
                return writeln!(
                    self.out,
                    "{:>12}  read {byte:02X}  {}",
                    time(time_s),
                    names.join(", ")
                );
            }
        };
        self.writes += 1;
        if before == Some(write.data) {
            self.repeats += 1;
            return Ok(());
        }
        self.fold()?;
        let mut head =
            format!("{:>12}  {:02X}={:02X}", time(write.time_s), write.address, write.data);
        for field in chip.map.fields_at(write.address) {
            let (old, raw) = (before.map(|data| field.within(data)), field.within(write.data));
            if old != Some(raw) {
                let old = old.map(|old| format!("{} -> ", field.format(old))).unwrap_or_default();
                let change = format!("{} {old}{}", field.name, field.format(raw));
                writeln!(
                    self.out,
                    "{:21}  {change:30}  {}",
                    std::mem::take(&mut head),
                    meaning(field, raw)
                )?;
            }
        }
        if head.is_empty() { Ok(()) } else { writeln!(self.out, "{head:21}  (no field)") }
    }
}

fn print_changes(args: &Args, options: &Options, out: &mut dyn Write) -> Result<Summary, BusError> {
    let mut listing = Listing { out, writes: 0, repeats: 0 };
    let summary = Decoder::read_file(&args.capture, options, &mut |chip, finding| {
        listing.add(chip, finding)
    })?;
    listing.fold()?;
    let (chip, writes) = (summary.chip, listing.writes);
    let bus = match (chip.bus, summary.bit_order) {
        (Bus::I2c { address, .. }, _) => format!("I²C address {address:02X}h"),
        (_, BitOrder::MsbFirst) => "three wires, msb-first".into(),
        (_, BitOrder::LsbFirst) => "three wires, lsb-first".into(),
    };
    writeln!(
        out,
        "\n{} {} ({bus}), register writes: {writes}",
        chip.maker,
        chip.part.to_uppercase()
    )?;
    for (address, count) in &summary.others {
        writeln!(out, "Another chip at {address:02X}h, transfers: {count}")?;
    }
    Ok(summary)
}
