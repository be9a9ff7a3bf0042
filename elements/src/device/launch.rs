//! A device's elements in the syntax of `gst-launch-1.0`, with every property that is not at its default.

use std::fmt;

use rasterchip_models::circuit::Chip;
use rasterchip_models::device::{Description, Keyed, Keyframes};
use rasterchip_models::displays::file_uri;
use rasterchip_models::registers::Settings;
use rasterchip_models::signal::Scaling;
use rasterchip_models::sources::broadcast::Reception;

use crate::displays::display::element_name;

pub(crate) const CHIP: &str = "chip";
pub(crate) const QUEUE: &str = "queue";

/// One element of a device. It is displayed as its part of a launch line.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Part {
    /// One of `encoder`, `transmitter`, `channel`, `chip`, `queue` and `display`.
    pub role: &'static str,
    line: String,
}

impl Part {
    /// The kind of element, with no properties.
    pub fn kind(&self) -> &str {
        self.line.split(' ').next().unwrap_or_default()
    }
}

impl fmt::Display for Part {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.line)
    }
}

/// The elements of a device, from plain video to its display. A queue gives the display a thread.
#[doc(hidden)]
pub fn parts(device: &Description) -> Vec<Part> {
    let scaling = Some(device.scaling()).filter(|&scaling| scaling != Scaling::default());
    let scaling = scaling.map(|it| format!(" scaling={}", it.name())).unwrap_or_default();
    let chip = chip(device.chip(), device.settings(), device.reception().is_some())
        + &keyframes(&device.chip_keyframes());
    let mut lines = match device.reception() {
        None => vec![(CHIP, chip + &scaling), (QUEUE, "queue max-size-buffers=2".into())],
        Some(reception) => vec![
            ("encoder", format!("analogenc{scaling}")),
            ("transmitter", "rfmod".into()),
            ("channel", path(reception) + &keyframes(device.path_keyframes())),
            (CHIP, chip),
            (QUEUE, "queue max-size-buffers=4".into()),
        ],
    };
    lines.push(("display", display(device.chip(), device.profile())));
    lines.into_iter().map(|(role, line)| Part { role, line }).collect()
}

fn keyframes(keyframes: &Keyframes<impl Keyed>) -> String {
    if keyframes.is_empty() {
        return String::new();
    }
    format!(" keyframes={}", quoted(&keyframes.to_string()))
}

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
