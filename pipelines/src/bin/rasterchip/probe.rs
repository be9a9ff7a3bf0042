//! `rasterchip probe`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use rasterchip::media::Still;
use rasterchip::models::chips;
use rasterchip::models::circuit::Fault;
use rasterchip::models::device::Description;
use rasterchip::models::device::oscilloscope::{Span, Trace};
use rasterchip::models::probe::Terminal;
use rasterchip::traces::{Channel, Traces};
use rasterchip::{Error, write_file};
use serde_json::{Value, json};

use crate::choice::Choice;

/// The most pins in one picture.
const MOST_PINS: usize = 12;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Across {
    Line,
    Field,
}

#[derive(clap::Args)]
pub struct Args {
    /// The same as --device
    #[arg(value_name = "DEVICE", conflicts_with_all = ["device", "look"])]
    name: Option<String>,
    /// A name or a number from `rasterchip pins`; may be repeated, up to 12 times [default: the pins that show the fault]
    #[arg(long, value_name = "NAME|NUMBER", value_delimiter = ',')]
    pin: Vec<String>,
    /// The .svg, .png or .csv file to write
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// What the trace covers [default: a line, or what shows the fault]
    #[arg(long)]
    span: Option<Across>,
    /// The number of the first line to show [default: a quarter of the way down the picture]
    #[arg(long, value_name = "NUMBER")]
    line: Option<f64>,
    /// How many lines to show; a fraction, with one in --line, looks closer [default: 1]
    #[arg(long, value_name = "COUNT")]
    lines: Option<f64>,
    /// A picture, or a video for its first frame [default: colour bars, above a staircase and a white band]
    #[arg(short = 'i', long, visible_alias = "input", value_name = "FILE")]
    picture: Option<PathBuf>,
    /// Print the readings as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    choice: Choice,
}

type Writer = fn(&Traces, &mut dyn Write) -> std::io::Result<()>;

impl Args {
    fn writer(&self) -> Result<Option<(&PathBuf, Writer)>, Error> {
        let Some(path) = &self.output else { return Ok(None) };
        let writer = match path.extension().map(|it| it.to_string_lossy().to_lowercase()).as_deref()
        {
            Some("svg") => Traces::write_svg,
            Some("png") => Traces::write_png,
            Some("csv") => Traces::write_csv,
            _ => {
                return Err(Error::Request(format!("{path:?} does not end in .svg, .png or .csv")));
            }
        };
        Ok(Some((path, writer)))
    }

    fn pins(
        &self,
        device: &Description,
        faults: &[&Fault],
    ) -> Result<Vec<&'static Terminal>, Error> {
        let (chip, mut names) = (device.chip(), self.pin.clone());
        for fault in faults.iter().filter(|_| self.pin.is_empty()) {
            names.push(fault.pin.to_string());
            names.extend(fault.beside.iter().map(|name| name.to_string()));
        }
        let hint =
            |cause: String| Error::Request(format!("{cause}; see `rasterchip pins {}`", chip.part));
        let mut pins: Vec<&Terminal> = Vec::new();
        for name in names {
            let pin = chips::package(chip).find(&name).map_err(hint)?;
            pins.extend((!pins.iter().any(|&known| std::ptr::eq(known, pin))).then_some(pin));
        }
        match pins.len() {
            1..=MOST_PINS => Ok(pins),
            count => Err(hint(format!("--pin takes 1 to {MOST_PINS} pins, and has {count}"))),
        }
    }

    fn span(&self, fault: Option<&Fault>) -> Result<Span, Error> {
        let suits = fault.filter(|_| self.pin.is_empty()).map(|fault| fault.lines);
        let has_lines = self.line.or(self.lines).is_some();
        match (self.span, suits) {
            (Some(Across::Field), _) if has_lines => {
                Err(Error::Request("--line and --lines do not go with --span field".into()))
            }
            (Some(Across::Field), _) => Ok(Span::Field),
            (None, Some(None)) if !has_lines => Ok(Span::Field),
            _ => {
                let [first, count] = suits.flatten().map_or([None; 2], |lines| lines.map(Some));
                Ok(Span::Lines(self.line.or(first), self.lines.or(count).unwrap_or(1.0)))
            }
        }
    }
}

fn readings(trace: &Trace) -> Value {
    let rounded = |value: f64| (value * 1e4).round() / 1e4 + 0.0;
    json!({
        "dc_volts": rounded(trace.reading.dc_volts),
        "peak_to_peak_volts": rounded(trace.reading.peak_to_peak_volts),
        "frequency_hz": trace.reading.frequency_hz.map(rounded),
    })
}

fn describe(Channel { pin, trace, healthy }: &Channel) -> Value {
    let stated = json!({"dc_volts": pin.volts, "peak_to_peak_volts": null, "frequency_hz": null});
    let mut all = trace.as_ref().map_or(stated, readings);
    all["number"] = (pin.number > 0).then_some(pin.number).into();
    all["name"] = pin.name.into();
    all["modelled"] = trace.is_some().into();
    all["source"] = if trace.is_some() { "model" } else { "datasheet" }.into();
    all["datasheet_volts"] = pin.volts.into();
    all["healthy"] = healthy.as_ref().map(readings).into();
    all
}

pub fn run(mut args: Args, out: &mut dyn Write) -> Result<()> {
    args.choice.device = args.choice.device.or(args.name.take());
    let (mut device, writer) = (args.choice.open()?, args.writer()?);
    args.choice.changes.apply(&mut device, &[])?;
    let faults = device.faults();
    let (pins, span) = (args.pins(&device, &faults)?, args.span(faults.first().copied())?);
    let still = args.picture.as_deref().map(Still::open).transpose()?;
    let picture = still.as_ref().map(Still::picture).transpose()?;

    let probe =
        |device: &Description| device.probe(&pins, picture.as_ref(), span).map_err(Error::from);
    let mut healthy =
        if faults.is_empty() { Vec::new() } else { probe(&device.mended())? }.into_iter();
    let channel = |(&pin, trace)| Channel { pin, trace, healthy: healthy.next().flatten() };
    let names: Vec<_> = faults.iter().map(|fault| format!(", {}", fault.name)).collect();
    let traces = Traces {
        title: format!("{}{}", device.name(), names.concat()),
        channels: pins.iter().zip(probe(&device)?).map(channel).collect(),
        stride: if span == Span::Field && !pins.iter().any(|pin| pin.is_fast()) { 4 } else { 1 },
    };
    if let Some((path, write)) = writer {
        let input = args.picture.as_deref().or(args.choice.preset.as_deref());
        write_file(path, input, |out| write(&traces, out))?;
    }
    if args.json {
        // The first pin's figures are at the top too, so that one pin needs no index.
        let mut all = describe(&traces.channels[0]);
        all["pins"] = traces.channels.iter().map(describe).collect();
        return Ok(writeln!(out, "{all:#}")?);
    }
    Ok(traces
        .channels
        .iter()
        .flat_map(Channel::captions)
        .try_for_each(|line| writeln!(out, "{line}"))?)
}
