//! The commands that only list: `looks`, `devices`, `sources`, `pins` and `faults`.

use std::io::Write;

use anyhow::Result;
use rasterchip::Device;
use rasterchip::models::chips;
use rasterchip::models::circuit::{Chip, Fault};
use rasterchip::models::controls::Control;
use rasterchip::models::device::Look;
use rasterchip::models::probe::Terminal;
use rasterchip::models::sources::{KINDS, Kind, Link, Via};
use serde_json::{Value, json};

use crate::table;

pub fn looks(as_json: bool, out: &mut dyn Write) -> Result<()> {
    if as_json {
        let describe = |look: &Look| {
            json!({
                "name": look.name,
                "title": look.title,
                "description": look.summary,
                "device": look.base,
                "settings": look.settings,
                "pipeline": Device::from(look.device()).launch_line(),
            })
        };
        return Ok(writeln!(out, "{:#}", Look::ALL.iter().map(describe).collect::<Value>())?);
    }
    let rows = Look::ALL.iter().map(|look| [look.name, look.base, look.summary].map(String::from));
    Ok(table::write(out, ["Look", "Device", "Description"], rows)?)
}

pub fn devices(as_json: bool, out: &mut dyn Write) -> Result<()> {
    if as_json {
        let describe = |device: Device| {
            json!({
                "name": device.name(),
                "chip": device.chip().part,
                "description": device.description(),
                "registers": device.settings().to_pairs(),
                "pipeline": device.launch_line(),
            })
        };
        return Ok(writeln!(out, "{:#}", Device::all().map(describe).collect::<Value>())?);
    }
    let rows = Device::all()
        .map(|device| [device.name(), device.chip().part, device.description()].map(String::from));
    Ok(table::write(out, ["Device", "Chip", "Description"], rows)?)
}

pub fn sources(as_json: bool, out: &mut dyn Write) -> Result<()> {
    let cells = |it: &Control| {
        [it.name.into(), it.range.to_string(), it.range.format(&it.usual()), it.meaning.into()]
    };
    if as_json {
        let control = |[name, values, default, meaning]: [String; 4]| json!({"name": name, "values": values, "default": default, "meaning": meaning});
        let describe = |(kind, link): (&Kind, &Link)| {
            let fed = Device::all().filter(|device| device.as_ref().takes(kind));
            json!({
                "name": link.name,
                "kind": kind.name,
                "description": link.meaning,
                "controls": kind.controls.iter().map(cells).map(control).collect::<Value>(),
                "devices": fed.map(|device| device.name()).collect::<Value>(),
            })
        };
        return Ok(writeln!(out, "{:#}", Via::all().map(describe).collect::<Value>())?);
    }
    let rows =
        Via::all().map(|(kind, link)| [link.name, kind.name, link.meaning].map(String::from));
    table::write(out, ["Source", "Kind", "Description"], rows)?;
    for kind in KINDS.iter().filter(|kind| !kind.controls.is_empty()) {
        let heading = format!("Control of the {}", kind.name);
        writeln!(out)?;
        table::write(
            out,
            [&heading, "Values", "Default", "Meaning"],
            kind.controls.iter().map(cells),
        )?;
    }
    Ok(())
}

fn chip_of(name: &str) -> Result<&'static Chip, rasterchip::Error> {
    Device::find(name).map(|device| device.chip()).or_else(|_| rasterchip::find_chip(name))
}

pub fn pins(name: &str, as_json: bool, out: &mut dyn Write) -> Result<()> {
    let package = chips::package(chip_of(name)?);
    if as_json {
        let describe = |pin: &Terminal| {
            json!({
                "number": pin.number,
                "name": pin.name,
                "direction": pin.direction.name(),
                "dc_volts": pin.volts,
                "purpose": pin.purpose,
                "modelled": pin.is_modelled(),
            })
        };
        return Ok(writeln!(out, "{:#}", package.pins.iter().map(describe).collect::<Value>())?);
    }
    Ok(table::write(
        out,
        Terminal::HEADINGS,
        package.pins.iter().chain(package.points).map(Terminal::cells),
    )?)
}

pub fn faults(name: &str, as_json: bool, out: &mut dyn Write) -> Result<()> {
    let chip = chip_of(name)?;
    let probe = |fault: &Fault| {
        format!("rasterchip probe {} --fault {} -o trace.svg", chip.part, fault.name)
    };
    if as_json {
        let describe = |fault: &Fault| {
            json!({
                "name": fault.name,
                "symptom": fault.symptom,
                "part": fault.part,
                "pin": fault.pin,
                "measure": fault.measure,
                "probe": probe(fault),
                "values": fault.values.iter().copied().collect::<Value>(),
            })
        };
        return Ok(writeln!(
            out,
            "{:#}",
            chips::faults(chip).iter().map(describe).collect::<Value>()
        )?);
    }
    for fault in chips::faults(chip) {
        let values: Vec<_> =
            fault.values.iter().map(|(name, value)| format!("{name}={value}")).collect();
        writeln!(out, "{}\n  Symptom  {}\n  Part     {}", fault.name, fault.symptom, fault.part)?;
        writeln!(
            out,
            "  Pin {:<4} {}\n  Probe    {}\n  Sets     {}\n",
            fault.pin,
            fault.measure,
            probe(fault),
            values.join(" ")
        )?;
    }
    Ok(())
}
