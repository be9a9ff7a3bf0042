//! Properties from a chip's register table.

use gst::prelude::*;
use rasterchip_models::circuit::Chip;
use rasterchip_models::registers::{Choice, Field, Kind, Meter, Pin, PinKind, Settings, StatusBit};

use crate::filter::choices::{self, FLAGS};

pub fn field_spec(chip: &Chip, field: &Field) -> glib::ParamSpec {
    let (name, blurb) = (field.name, format!("{} ({})", field.meaning, field.location()));
    match field.kind {
        Kind::Level => glib::ParamSpecUInt::builder(name)
            .blurb(&blurb)
            .maximum(field.max().into())
            .default_value(field.default.into())
            .flags(FLAGS)
            .build(),
        Kind::Switch => glib::ParamSpecBoolean::builder(name)
            .blurb(&blurb)
            .default_value(field.default != 0)
            .flags(FLAGS)
            .build(),
        Kind::Choice(choices) => choices::spec(chip.part, name, choices, field.default, &blurb),
    }
}

pub fn status_spec(bit: &StatusBit) -> glib::ParamSpec {
    glib::ParamSpecBoolean::builder(bit.name).blurb(bit.meaning).read_only().build()
}

pub fn meter_spec(meter: &Meter) -> glib::ParamSpec {
    let blurb = format!("{} (pin {})", meter.meaning, meter.number);
    glib::ParamSpecDouble::builder(meter.name).blurb(&blurb).read_only().build()
}

pub fn pin_spec(chip: &Chip, pin: &Pin) -> glib::ParamSpec {
    let blurb = format!("{} ({})", pin.meaning, pin.location());
    match pin.kind {
        PinKind::Volts(_, most) if pin.is_whole() => glib::ParamSpecUInt::builder(pin.name)
            .blurb(&blurb)
            .maximum(most as u32)
            .flags(FLAGS)
            .build(),
        PinKind::Logic => glib::ParamSpecBoolean::builder(pin.name)
            .blurb(&blurb)
            .default_value(pin.default != 0.0)
            .flags(FLAGS)
            .build(),
        PinKind::Choice(choices) => {
            choices::spec(chip.part, pin.name, choices, pin.default as u8, &blurb)
        }
        PinKind::Volts(least, most) => glib::ParamSpecDouble::builder(pin.name)
            .blurb(&blurb)
            .minimum(least)
            .maximum(most)
            .default_value(pin.default)
            .flags(FLAGS)
            .build(),
    }
}

/// The value of the field or pin called `name`.
pub fn get(chip: &Chip, settings: &Settings, name: &str) -> Option<glib::Value> {
    let chosen = |choice: &Choice| choices::value(chip.part, name, choice);
    if let Some(pin) = chip.map.pin(name) {
        return match pin.kind {
            PinKind::Logic => Some(settings.is_high(pin).to_value()),
            PinKind::Volts(..) if pin.is_whole() => Some((settings.pin(pin) as u32).to_value()),
            PinKind::Volts(..) => Some(settings.pin(pin).to_value()),
            PinKind::Choice(_) => chosen(pin.choice(settings.pin(pin))?),
        };
    }
    let field = chip.map.field(name)?;
    let raw = settings.get(field);
    match field.kind {
        Kind::Level => Some(u32::from(raw).to_value()),
        Kind::Switch => Some((raw != 0).to_value()),
        Kind::Choice(_) => chosen(field.choice(raw)?),
    }
}

/// Sets the field or pin called `name`, to a value that `GObject` has checked.
pub fn set(settings: &mut Settings, name: &str, value: &glib::Value) {
    let map = settings.map();
    let raw = || {
        value
            .transform::<u32>()
            .ok()
            .and_then(|raw| raw.get::<u32>().ok())
            .expect("type checked upstream")
    };
    if let Some(pin) = map.pin(name) {
        settings.set_pin(pin, value.get::<f64>().unwrap_or_else(|_| raw().into()));
    } else if let Some(field) = map.field(name) {
        settings.set(field, raw() as u8);
    }
}
