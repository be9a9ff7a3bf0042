//! `rasterchip registers`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use rasterchip::models::chips;
use rasterchip::models::circuit::{Chip, Knob};
use rasterchip::models::registers::{Choice, Field, Kind, Meter, Pin, PinKind, StatusBit};
use rasterchip::{Device, Showcase};
use serde_json::{Value, json};

use crate::table;

#[derive(clap::Args)]
pub struct Args {
    /// The part number, such as cxa2543r. With --show, also any of `rasterchip devices`
    chip: String,
    /// Print JSON
    #[arg(long, conflicts_with = "show")]
    json: bool,
    /// Draw a field or pin at its lowest, usual and highest values, side by side
    #[arg(long, value_name = "FIELD", requires = "output")]
    show: Option<String>,
    /// The .png file to draw it into
    #[arg(short, long, value_name = "FILE", requires = "show")]
    output: Option<PathBuf>,
    /// A picture or video to show it on [default: a test card that suits the field]
    #[arg(short = 'i', long, visible_alias = "input", value_name = "FILE", requires = "show")]
    picture: Option<PathBuf>,
    /// Change another field or pin first; may be repeated
    #[arg(long, value_name = "FIELD=VALUE", requires = "show")]
    set: Vec<String>,
}

pub fn run(args: Args, out: &mut dyn Write) -> Result<()> {
    let Some((control, output)) = args.show.zip(args.output) else {
        return list(rasterchip::find_chip(&args.chip)?, args.json, out);
    };
    let mut showcase = Showcase::new(Device::find(&args.chip)?, control, output);
    let changes = args.set.iter().map(|setting| crate::split_setting(setting));
    showcase.device.as_mut().set_all(&changes.collect::<Result<Vec<_>, _>>()?)?;
    showcase.picture = args.picture;
    showcase.run()?;
    if !showcase.context().is_empty() {
        eprintln!("Shown with {}", showcase.context());
    }
    Ok(())
}

fn choices_json(choices: &[Choice]) -> Value {
    choices
        .iter()
        .map(
            |choice| json!({"value": choice.value, "nick": choice.nick, "meaning": choice.meaning}),
        )
        .collect()
}

fn field_json(field: &Field) -> Value {
    let choices = match field.kind {
        Kind::Choice(choices) => choices_json(choices),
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
    let (default, volts, choices) = match pin.kind {
        PinKind::Logic => (json!(pin.default != 0.0), Value::Null, Value::Null),
        PinKind::Volts(least, most) => (json!(pin.default), json!([least, most]), Value::Null),
        PinKind::Choice(choices) => (json!(pin.default as u8), Value::Null, choices_json(choices)),
    };
    json!({
        "name": pin.name,
        "number": pin.number,
        "default": default,
        "volts": if pin.unit() == "V" { volts.clone() } else { Value::Null },
        "range": volts,
        "unit": Some(pin.unit()).filter(|unit| !unit.is_empty() && matches!(pin.kind, PinKind::Volts(..))),
        "choices": choices,
        "stage": pin.stage.name(),
        "meaning": pin.meaning,
    })
}

fn list(chip: &Chip, as_json: bool, out: &mut dyn Write) -> Result<()> {
    let (fields, pins) = (chip.map.fields.iter(), chip.map.pins.iter());
    if as_json {
        let (fields, pins): (Value, Value) =
            (fields.map(field_json).collect(), pins.map(pin_json).collect());
        let describe = |bit: &StatusBit| json!({"name": bit.name, "bit": bit.mask.ilog2(), "meaning": bit.meaning});
        let status: Value = chip.map.status.iter().map(describe).collect();
        let describe = |meter: &Meter| json!({"name": meter.name, "number": meter.number, "meaning": meter.meaning});
        let meters: Value = chip.map.meters.iter().map(describe).collect();
        let describe = |&knob: &Knob| json!({"name": knob.name(), "turns": chips::turned_by(chip, knob), "meaning": knob.meaning()});
        let knobs: Value = Knob::ALL.iter().map(describe).collect();
        return Ok(writeln!(
            out,
            "{:#}",
            json!({"chip": chip.part, "knobs": knobs, "fields": fields, "pins": pins, "status": status, "meters": meters})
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
            pin.location(),
            pin.format(pin.default),
            pin.valid_values(),
            "immediate".into(),
            pin.meaning.into(),
        ]
    });
    let status = chip.map.status.iter().map(|bit| {
        [
            bit.name,
            &format!("status D{}", bit.mask.ilog2()),
            "",
            "true or false",
            "read-only",
            bit.meaning,
        ]
        .map(String::from)
    });
    let meters = chip.map.meters.iter().map(|meter| {
        [meter.name, &format!("pin {}", meter.number), "", "volts", "read-only", meter.meaning]
            .map(String::from)
    });
    let knobs = Knob::ALL.iter().map(|&knob| {
        let turns = chips::turned_by(chip, knob).join(", ");
        [knob.name(), &turns, "0.5", "0 to 1", "as its field", knob.meaning()].map(String::from)
    });
    Ok(table::write(
        out,
        ["Field", "Where", "Default", "Values", "Effect", "Meaning"],
        fields.chain(pins).chain(status).chain(meters).chain(knobs),
    )?)
}
