//! `rasterchip bus diff`.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;
use rasterchip::Error;
use rasterchip::models::bus::capture::Options;
use rasterchip::models::circuit::Chip;
use rasterchip::models::device::preset::Preset;
use rasterchip::models::registers::Effect;
use serde_json::{Value, json};

use super::{Reading, summarise};
use crate::table;

#[derive(clap::Args)]
pub struct Args {
    /// A capture or a preset
    first: PathBuf,
    /// Another, of the same chip
    second: PathBuf,
    #[command(flatten)]
    reading: Reading,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// What a file leaves in each field and then in each pin, if it sets it, and whether it is a preset.
struct Side {
    chip: &'static Chip,
    values: Vec<Option<f64>>,
    is_preset: bool,
}

fn read(path: &Path, options: &Options) -> Result<Side, Error> {
    if !Preset::is_one(path) {
        let summary = summarise(path, options)?;
        let values =
            summary.chip.map.fields.iter().map(|field| summary.get(field).map(f64::from)).collect();
        return Ok(Side { chip: summary.chip, values, is_preset: false });
    }
    let preset = Preset::open(path).map_err(|error| Error::input(path, error))?;
    let (map, settings) = (preset.chip.map, preset.settings());
    let fields =
        map.fields.iter().map(|field| preset.sets(field.name).then(|| settings.get(field).into()));
    let values = fields.chain(map.pins.iter().map(|pin| Some(settings.pin(pin)))).collect();
    Ok(Side { chip: preset.chip, values, is_preset: true })
}

pub fn run(args: Args, out: &mut dyn Write) -> Result<()> {
    let options = args.reading.options()?;
    let (first, second) = (read(&args.first, &options)?, read(&args.second, &options)?);
    let (chip, map) = (first.chip, first.chip.map);
    if chip.part != second.chip.part {
        anyhow::bail!(
            "{:?} is for the {}, and {:?} for the {}",
            args.first,
            chip.part,
            args.second,
            second.chip.part
        );
    }
    let (mut rows, mut entries) = (Vec::new(), Vec::new());
    // A capture knows nothing of the pins, so they are only compared between presets.
    for (index, (&a, &b)) in
        first.values.iter().zip(&second.values).enumerate().filter(|(_, (a, b))| a != b)
    {
        let (name, place, meaning, [a_text, b_text]) = match map.fields.get(index) {
            // A saved preset leaves the test bits out, which means that they are off.
            Some(field)
                if field.effect == Effect::Test
                    && (first.is_preset || second.is_preset)
                    && a.xor(b) == Some(field.default.into()) =>
            {
                continue;
            }
            Some(field) => (
                field.name,
                field.location(),
                field.meaning,
                [a, b].map(|raw| raw.map(|raw| field.format(raw as u8))),
            ),
            None => {
                let pin = &map.pins[index - map.fields.len()];
                (
                    pin.name,
                    format!("pin {}", pin.number),
                    pin.meaning,
                    [a, b].map(|level| level.map(|level| pin.format(level))),
                )
            }
        };
        let number = |value: Option<f64>| {
            value.map(|value| if value.fract() == 0.0 { json!(value as i64) } else { json!(value) })
        };
        entries.push(json!({"field": name, "first": number(a), "second": number(b)}));
        let shown = |text: Option<String>| text.unwrap_or("not set".into());
        rows.push([name.into(), place, shown(a_text), shown(b_text), meaning.into()]);
    }
    if args.json {
        writeln!(out, "{:#}", json!({"chip": chip.part, "differences": Value::from(entries)}))?;
    } else if rows.is_empty() {
        writeln!(out, "The settings are the same.")?;
    } else {
        table::write(out, ["Field", "Where", "First", "Second", "Meaning"], rows.into_iter())?;
    }
    Ok(())
}
