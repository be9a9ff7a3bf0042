//! A device's elements in the syntax of `gst-launch-1.0`, with every property that is not at its default.

use rasterchip_models::broadcast::Reception;
use rasterchip_models::chips::Chip;
use rasterchip_models::displays::file_uri;
use rasterchip_models::registers::Settings;

use crate::display::element_name;

/// A whole chip. On an aerial its switches are given too, or they would follow the input.
pub fn chip(chip: &Chip, settings: &Settings, on_aerial: bool) -> String {
    let usual = Settings::new(chip.map);
    let is_switch = |name| on_aerial && chip.switches.iter().any(|switch| switch.name == name);
    let changed = chip.map.names().filter_map(|name| {
        let value = settings.text(name)?;
        (usual.text(name)? != value || is_switch(name)).then(|| format!(" {name}={value}"))
    });
    changed.fold(chip.part.to_owned(), |line, property| line + &property)
}

/// The path to an aerial.
pub fn path(reception: &Reception) -> String {
    let clear = Reception::default();
    let changed = Reception::names().filter(|name| reception.text(name) != clear.text(name));
    changed.fold("analogchannel".into(), |line, name| {
        format!("{line} {name}={}", reception.text(name))
    })
}

/// A chip's display.
pub fn display(chip: &Chip, profile: Option<&str>) -> String {
    let display = element_name(chip.screen_kind());
    let Some(name) = profile else { return display.into() };
    // A shell would act on these, even between quotes.
    let is_active = name.contains(['"', '\\', '$', '`', '!']) || name.contains(char::is_control);
    let value = if is_active { file_uri(name.as_ref()) } else { quoted(name) };
    format!("{display} profile={value}")
}

/// A value as a launch line needs it.
pub fn quoted(value: &str) -> String {
    if value.chars().all(|c| c.is_alphanumeric() || "-_./".contains(c)) {
        return value.into();
    }
    format!("\"{}\"", value.replace('\\', "\\\\").replace('"', "\\\""))
}
