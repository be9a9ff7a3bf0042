//! Properties from a chip's register table.

use std::ffi::CString;

use glib::gobject_ffi;
use glib::translate::{IntoGlib, ToGlibPtr, from_glib, from_glib_none};
use gst::prelude::*;
use rasterchip_models::circuit::Chip;
use rasterchip_models::registers::{Choice, Field, Kind, Meter, Pin, PinKind, Settings, StatusBit};

const FLAGS: glib::ParamFlags = glib::ParamFlags::READWRITE
    .union(gst::PARAM_FLAG_CONTROLLABLE)
    .union(gst::PARAM_FLAG_MUTABLE_PLAYING);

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
        Kind::Choice(choices) => choice_spec(chip, name, choices, field.default, &blurb),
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
        PinKind::Choice(choices) => choice_spec(chip, pin.name, choices, pin.default as u8, &blurb),
        PinKind::Volts(least, most) => glib::ParamSpecDouble::builder(pin.name)
            .blurb(&blurb)
            .minimum(least)
            .maximum(most)
            .default_value(pin.default)
            .flags(FLAGS)
            .build(),
    }
}

fn enum_name(chip: &Chip, property: &str) -> String {
    let words = [chip.part].into_iter().chain(property.split('-'));
    words.fold("GstRasterchip".to_owned(), |name, word| {
        name + &word[..1].to_uppercase() + &word[1..]
    })
}

/// Makes an enum property, and its type if a sibling element has not already.
///
/// `glib` only has a safe way to do either for an enum that is a Rust type, and these are rows
/// of a table. Elements are registered one after another, so the look-up cannot race.
#[allow(unsafe_code)]
fn choice_spec(
    chip: &Chip,
    name: &str,
    choices: &[Choice],
    default: u8,
    blurb: &str,
) -> glib::ParamSpec {
    let type_name = &enum_name(chip, name);
    let leak = |text: &str| CString::new(text).expect("tables hold no NUL").into_raw().cast_const();
    let type_ = glib::Type::from_name(type_name).unwrap_or_else(|| {
        let value = |choice: &Choice| gobject_ffi::GEnumValue {
            value: choice.value.into(),
            value_name: leak(choice.meaning),
            value_nick: leak(choice.nick),
        };
        let end = gobject_ffi::GEnumValue {
            value: 0,
            value_name: std::ptr::null(),
            value_nick: std::ptr::null(),
        };
        let values = choices.iter().map(value).chain([end]).collect::<Vec<_>>().leak();
        // SAFETY: the array ends with a null entry, and it and all the strings are never freed.
        unsafe { from_glib(gobject_ffi::g_enum_register_static(leak(type_name), values.as_ptr())) }
    });
    // SAFETY: the type is an enum with the default among its values, and GLib copies the strings.
    unsafe {
        let (name, blurb) = (name.to_glib_none(), blurb.to_glib_none());
        from_glib_none(gobject_ffi::g_param_spec_enum(
            name.0,
            name.0,
            blurb.0,
            type_.into_glib(),
            default.into(),
            FLAGS.into_glib(),
        ))
    }
}

/// The value of the field or pin called `name`.
pub fn get(chip: &Chip, settings: &Settings, name: &str) -> Option<glib::Value> {
    let chosen = |choice: &Choice| {
        glib::EnumClass::with_type(glib::Type::from_name(enum_name(chip, name))?)?
            .to_value(choice.value.into())
    };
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
