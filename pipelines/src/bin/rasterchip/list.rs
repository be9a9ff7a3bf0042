//! `rasterchip looks`, `rasterchip devices`, `rasterchip sources` and `rasterchip faults`.

use std::io::Write;

use anyhow::Result;
use rasterchip::Device;
use rasterchip::models::chips;
use rasterchip::models::circuit::Fault;
use rasterchip::models::device::Look;
use rasterchip::models::sources::Link;
use rasterchip::models::sources::tape::{Control, Tape};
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
    let usual = |control: &Control| Tape::default().text(control.name);
    if as_json {
        let control = |it: &Control| json!({"name": it.name, "values": it.range.to_string(), "default": usual(it), "meaning": it.meaning});
        let describe = |&(name, link, description): &(&str, Link, &str)| {
            let controls = if matches!(link, Link::Tape(_)) { Tape::CONTROLS } else { &[] };
            let fed = Device::all().filter(|device| device.as_ref().takes(link));
            json!({
                "name": name,
                "kind": link.kind(),
                "description": description,
                "controls": controls.iter().map(control).collect::<Value>(),
                "devices": fed.map(|device| device.name()).collect::<Value>(),
            })
        };
        return Ok(writeln!(out, "{:#}", Link::NAMED.iter().map(describe).collect::<Value>())?);
    }
    let rows =
        Link::NAMED.iter().map(|&(name, link, about)| [name, link.kind(), about].map(String::from));
    table::write(out, ["Source", "Kind", "Description"], rows)?;
    writeln!(out)?;
    let row = |it: &Control| [it.name.into(), it.range.to_string(), usual(it), it.meaning.into()];
    Ok(table::write(
        out,
        ["Tape control", "Values", "Default", "Meaning"],
        Tape::CONTROLS.iter().map(row),
    )?)
}

pub fn faults(name: &str, as_json: bool, out: &mut dyn Write) -> Result<()> {
    let chip =
        Device::find(name).map(|device| device.chip()).or_else(|_| rasterchip::find_chip(name))?;
    if as_json {
        let describe = |fault: &Fault| {
            json!({
                "name": fault.name,
                "symptom": fault.symptom,
                "part": fault.part,
                "pin": fault.pin,
                "measure": fault.measure,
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
            "  Pin {:<4} {}\n  Sets     {}\n",
            fault.pin,
            fault.measure,
            values.join(" ")
        )?;
    }
    Ok(())
}
