//! `rasterchip devices` and `rasterchip registers`.

use std::io::Write;

use anyhow::Result;
use rasterchip::Device;
use rasterchip::models::registers::{Field, Kind, Pin, PinKind};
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

fn field_json(field: &Field) -> Value {
    let choices = match field.kind {
        Kind::Choice(choices) => choices.iter().map(|choice| json!({"value": choice.value, "nick": choice.nick, "meaning": choice.meaning})).collect(),
        _ => Value::Null,
    };
    json!({
        "name": field.name,
        "address": field.address,
        "bits": [field.bits.0, field.bits.1],
        "max": field.max(),
        "power-on": field.power_on,
        "default": field.default,
        "stage": field.stage.name(),
        "effect": field.effect.name(),
        "choices": choices,
        "meaning": field.meaning,
    })
}

fn pin_json(pin: &Pin) -> Value {
    let (default, volts) = match pin.kind {
        PinKind::Logic => (json!(pin.default != 0.0), Value::Null),
        PinKind::Volts(least, most) => (json!(pin.default), json!([least, most])),
    };
    json!({"name": pin.name, "number": pin.number, "default": default, "volts": volts, "stage": pin.stage.name(), "meaning": pin.meaning})
}

pub fn registers(part: &str, as_json: bool, out: &mut dyn Write) -> Result<()> {
    let chip = rasterchip::find_chip(part)?;
    let (fields, pins) = (chip.map.fields.iter(), chip.map.pins.iter());
    if as_json {
        let (fields, pins): (Value, Value) =
            (fields.map(field_json).collect(), pins.map(pin_json).collect());
        return Ok(writeln!(
            out,
            "{:#}",
            json!({"chip": chip.part, "fields": fields, "pins": pins})
        )?);
    }
    let fields = fields.map(|field| {
        [
            field.name.into(),
            field.location(),
            field.format(field.default),
            field.valid_values(),
            field.effect.name().into(),
            field.meaning.into(),
        ]
    });
    let pins = pins.map(|pin| {
        [
            pin.name.into(),
            format!("pin {}", pin.number),
            pin.format(pin.default),
            pin.valid_values(),
            "immediate".into(),
            pin.meaning.into(),
        ]
    });
    Ok(table::write(
        out,
        ["Field", "Where", "Default", "Values", "Effect", "Meaning"],
        fields.chain(pins),
    )?)
}
