//! `rasterchip align`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use rasterchip::models::chips;
use rasterchip::models::circuit::{Fault, Knob};
use rasterchip::models::device::{Adjustment, Description};
use rasterchip::{Error, check_preset, write_file};

use crate::choice::Changes;

#[derive(clap::Args)]
pub struct Args {
    /// A name from `rasterchip devices`, or a part number for that chip's usual device
    #[arg(required_unless_present = "preset")]
    device: Option<String>,
    /// A preset's file to begin from. With a device, it goes on top of that
    #[arg(long, value_name = "FILE")]
    preset: Option<PathBuf>,
    #[command(flatten)]
    changes: Changes,
    /// The preset to write, even if a step has failed
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
}

fn describe(step: &Adjustment) -> String {
    let ([before, after], unit) = (step.errors, step.unit);
    let errors = match step.errors.map(f64::is_finite) {
        [true, true] => format!("error {before:.2} -> {after:.2} ({unit})"),
        [false, true] => format!("no locked picture, then error {after:.2} ({unit})"),
        [_, false] => "no locked picture".into(),
    };
    let verdict = if step.is_met { "" } else { ", which fails" };
    let turns = step.changes.iter().map(|(name, [from, to])| {
        let stop = if step.at_end_stops.contains(name) { ", its end stop" } else { "" };
        format!("\n    {name}: {from} -> {to}{stop}")
    });
    format!("{}: {errors}{verdict}{}", step.name, turns.collect::<String>())
}

/// Aligns a device, and gives its steps.
fn align(device: &mut Description, kept: &[&str]) -> Result<Vec<Adjustment>> {
    let mut steps = Vec::new();
    device.align_but(kept, |step| steps.push(step.clone())).map_err(Error::from)?;
    Ok(steps)
}

fn unmet(mut steps: Vec<Adjustment>) -> Vec<Adjustment> {
    steps.retain(|step| !step.is_met);
    steps
}

fn names(steps: &[Adjustment]) -> String {
    steps.iter().map(|step| step.name).collect::<Vec<_>>().join("; ")
}

/// The pins to probe for some failed steps. A step that turns nothing points at one fault, which
/// may have upset the others. Without one, the first step that has failed is the likely cause.
fn pins(device: &Description, failed: &[Adjustment]) -> String {
    let checks: Vec<_> = failed.iter().filter(|step| step.is_check).collect();
    let causes = if checks.is_empty() { failed.iter().take(1).collect() } else { checks };
    let title =
        |fault: &&Fault| chips::package(device.chip()).pins[usize::from(fault.pin) - 1].title();
    let mut titles: Vec<_> = causes.iter().flat_map(|step| &step.suspects).map(title).collect();
    titles.dedup();
    if titles.is_empty() { "the outputs".into() } else { titles.join(", then ") }
}

pub fn run(args: Args, out: &mut dyn Write) -> Result<()> {
    let mut device =
        Description::open(args.device.as_deref(), args.preset.as_deref()).map_err(Error::from)?;
    args.changes.apply(&mut device, &[])?;
    args.save.as_deref().map(check_preset).transpose()?;
    for knob in Knob::ALL.iter().map(|knob| knob.name()) {
        if let Some(place) = device.get(knob).filter(|place| place != "0.5") {
            eprintln!("warning: {knob} was at {place}, and is turned to its centre, 0.5");
        }
    }
    let (given, mut free) = (args.changes.names(), device.clone());
    let steps = align(&mut device, &given.iter().map(String::as_str).collect::<Vec<_>>())?;
    // A failure to print must not cost the preset, or hide a failed step.
    let printed = steps.iter().try_for_each(|step| writeln!(out, "{}", describe(step)));
    let mut failed = unmet(steps);
    args.save.map(|path| save(&device, &path)).transpose()?;
    if !failed.is_empty() && !given.is_empty() {
        // Only what fails with every control free is the board's fault.
        let held = std::mem::replace(&mut failed, unmet(align(&mut free, &[])?));
        if failed.is_empty() {
            eprintln!(
                "warning: what --set has given is left alone, which keeps these steps from being met: {}",
                names(&held)
            );
        }
    }
    ensure!(
        failed.is_empty(),
        "no setting meets these steps, so the board needs repair: {}. Probe {}",
        names(&failed),
        pins(&device, &failed)
    );
    Ok(printed?)
}

fn save(device: &Description, path: &std::path::Path) -> Result<(), Error> {
    write_file(path, None, |out| {
        write!(out, "# {}, aligned\n{}", device.summary(), device.to_preset())
    })
}
