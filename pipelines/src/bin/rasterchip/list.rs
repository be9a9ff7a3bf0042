//! `rasterchip devices`.

use std::io::Write;

use anyhow::Result;
use rasterchip::Device;
use serde_json::{Value, json};

use crate::table;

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
