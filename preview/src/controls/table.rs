//! What can be set on a device, from its chip's tables.

use rasterchip::models::chips;
use rasterchip::models::circuit::{Fault, Knob};
use rasterchip::models::registers::{Choice, Kind, Pin, PinKind};
use rasterchip::models::sources::broadcast::Reception;
use rasterchip::models::sources::tape::{self, Range, Tape};
use rasterchip::{Device, Error};

#[derive(Clone, Copy)]
pub enum Editor {
    /// From the first value to the second, in steps of the third.
    Slider(f64, f64, f64),
    Switch,
    Menu(&'static [Choice]),
    Text,
}

#[derive(Clone)]
pub struct Control {
    pub group: &'static str,
    pub name: &'static str,
    /// Its register and bits, or its pin.
    pub address: String,
    pub meaning: &'static str,
    pub editor: Editor,
}

const KNOBS: &str = "knobs";
const TAPE: &str = "tape";
const CHARACTERS: &str = "on-screen characters";
const PATH: &str = "reception";
const BOARD: &str = "specimen and board";
const FAULTS: &str = "faults";

/// A slider with some hundreds of round steps.
fn slider(least: f64, most: f64) -> Editor {
    Editor::Slider(least, most, 10f64.powf(((most - least) / 100.0).log10().floor()))
}

fn is_on_board(pin: &Pin) -> bool {
    !pin.name.starts_with("pin-")
}

impl Control {
    /// All of a device's controls: its knobs, and then the others in the order of its signal.
    pub fn all(device: &Device) -> Vec<Self> {
        let path = |name, meaning, editor| Self {
            group: PATH,
            name,
            address: String::new(),
            meaning,
            editor,
        };
        let knob = |knob: &Knob| Self {
            group: KNOBS,
            name: knob.name(),
            address: String::new(),
            meaning: knob.meaning(),
            editor: slider(0.0, 1.0),
        };
        let mut all: Vec<_> = Knob::ALL.iter().map(knob).collect();
        all.push(Self {
            group: CHARACTERS,
            name: "osd",
            address: String::new(),
            meaning: "Any of camcorder, rec, play, counter and date with commas between, and then any text",
            editor: Editor::Text,
        });
        if !device.as_ref().front().via.decks.is_empty() {
            all.extend(Tape::CONTROLS.iter().map(Self::of_tape));
        }
        if device.reception().is_some() {
            all.extend(
                Reception::IMPAIRMENTS
                    .iter()
                    .map(|it| path(it.name, it.meaning, slider(it.range[0], it.range[1]))),
            );
            all.push(path(
                "ghosts",
                "Echoes as microseconds:gain:degrees, with commas between",
                Editor::Text,
            ));
            all.push(path("seed", "What the noise is drawn from", Editor::Text));
        }
        let chip = device.chip();
        for stage in chip.stages.iter().map(|spec| spec.stage) {
            let group = stage.name();
            all.extend(chip.map.fields.iter().filter(|field| field.stage == stage).map(|field| {
                let editor = match field.kind {
                    Kind::Level => Editor::Slider(0.0, field.max().into(), 1.0),
                    Kind::Switch => Editor::Switch,
                    Kind::Choice(choices) => Editor::Menu(choices),
                };
                Self {
                    group,
                    name: field.name,
                    address: field.location(),
                    meaning: field.meaning,
                    editor,
                }
            }));
            let pins = chip.map.pins.iter().filter(|pin| pin.stage == stage && !is_on_board(pin));
            all.extend(pins.map(|pin| Self::of_pin(group, pin)));
        }
        let mut parts: Vec<_> = chip.map.pins.iter().filter(|pin| is_on_board(pin)).collect();
        parts.sort_by_key(|pin| !pin.is_whole());
        all.extend(parts.into_iter().map(|pin| Self::of_pin(BOARD, pin)));
        all.extend(chips::faults(chip).iter().map(|fault| Self {
            group: FAULTS,
            name: fault.name,
            address: format!("pin {}", fault.pin),
            meaning: fault.symptom,
            editor: Editor::Switch,
        }));
        all
    }

    fn of_tape(control: &tape::Control) -> Self {
        let editor = match control.range {
            Range::Choice(choices) => Editor::Menu(choices),
            Range::Share(_) => slider(0.0, 1.0),
            Range::Whole(_, u64::MAX) => Editor::Text,
            Range::Whole(least, most) => Editor::Slider(least as f64, most as f64, 1.0),
        };
        Self {
            group: TAPE,
            name: control.name,
            address: String::new(),
            meaning: control.meaning,
            editor,
        }
    }

    fn of_pin(group: &'static str, pin: &Pin) -> Self {
        let editor = match pin.kind {
            PinKind::Volts(..) if pin.is_whole() => Editor::Text,
            // A slider cannot reach the small end of a capacitor's decades.
            PinKind::Volts(least, most) if least > 0.0 && most > 100.0 * least => Editor::Text,
            PinKind::Volts(least, most) => slider(least, most),
            PinKind::Logic => Editor::Switch,
            PinKind::Choice(choices) => Editor::Menu(choices),
        };
        Self { group, name: pin.name, address: pin.location(), meaning: pin.meaning, editor }
    }

    fn fault(&self, device: &Device) -> Option<&'static Fault> {
        chips::faults(device.chip())
            .iter()
            .find(|fault| self.group == FAULTS && fault.name == self.name)
    }

    /// Its value, as a user would type it. A fault is on while the device has all of its values.
    pub fn get(&self, device: &Device) -> Option<String> {
        let Some(fault) = self.fault(device) else {
            let front = device.as_ref().front();
            return match self.group {
                TAPE => Some(front.tape.text(self.name)),
                CHARACTERS => Some(front.osd.clone().unwrap_or_default().to_string()),
                _ => device.get(self.name),
            };
        };
        let mut broken = device.clone();
        broken.as_mut().add_fault(fault.name).ok()?;
        Some((broken.settings() == device.settings()).to_string())
    }

    /// Gives it a value. A fault that goes off leaves the values of a healthy device.
    pub fn set(&self, device: &mut Device, value: &str) -> Result<(), Error> {
        if self.group == CHARACTERS {
            return Ok(device.as_mut().set_osd(value)?);
        }
        let Some(fault) = self.fault(device) else { return device.set(self.name, value) };
        if value == "true" {
            return Ok(device.as_mut().add_fault(fault.name)?);
        }
        let healthy = Device::find(device.name())?;
        let mut values =
            fault.values.iter().filter_map(|&(name, _)| Some((name, healthy.get(name)?)));
        values.try_for_each(|(name, value)| device.set(name, &value))
    }

    /// Its value as a number, and as it is shown: raw for a field.
    pub fn read(&self, device: &Device) -> (f64, String) {
        let (map, settings) = (device.chip().map, device.settings());
        let text = self.get(device).unwrap_or_default();
        if let (TAPE, Editor::Menu(choices)) = (self.group, self.editor) {
            return (
                choices.iter().position(|it| it.nick == text).unwrap_or(0) as f64,
                String::new(),
            );
        }
        match (map.field(self.name), map.pin(self.name)) {
            _ if self.group == FAULTS => (u8::from(text == "true").into(), String::new()),
            _ if [KNOBS, TAPE, PATH].contains(&self.group)
                || matches!(self.editor, Editor::Text) =>
            {
                (text.parse().unwrap_or(0.0), text)
            }
            (Some(field), _) => {
                (settings.get(field).into(), format!("0x{:02x}", settings.get(field)))
            }
            (_, Some(pin)) if matches!(pin.kind, PinKind::Volts(..)) => {
                (settings.pin(pin), format!("{text} {}", pin.unit()))
            }
            (_, pin) => (pin.map_or(0.0, |pin| settings.pin(pin)), String::new()),
        }
    }

    /// The value that a reset gives it.
    pub fn usual(&self, device: &Device) -> String {
        let aligned = Device::find(device.name()).ok().and_then(|aligned| self.get(&aligned));
        aligned.unwrap_or_else(|| Reception::default().text(self.name))
    }

    /// Whether it has every word of a search.
    pub fn matches(&self, search: &str) -> bool {
        let text = format!("{} {} {} {}", self.name, self.address, self.meaning, self.group)
            .to_lowercase();
        search.to_lowercase().split_whitespace().all(|word| text.contains(word))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_field_and_pin_has_a_control_whose_ends_the_device_takes() {
        let mut taped = Device::find("cxa3503r").unwrap();
        taped.set_via("vhs").unwrap();
        for device in Device::all().chain([taped]) {
            let controls = Control::all(&device);
            assert!(
                device
                    .chip()
                    .map
                    .names()
                    .all(|name| controls.iter().any(|control| control.name == name))
            );
            for control in controls {
                let mut device = device.clone();
                assert_eq!(control.get(&device), Some(control.usual(&device)));
                let is_lacking = Knob::from_name(control.name)
                    .is_some_and(|knob| device.as_ref().turned_by(knob).is_err());
                if let (Editor::Slider(least, most, _), false) = (control.editor, is_lacking) {
                    for end in [least, most] {
                        device.set(control.name, &end.to_string()).unwrap();
                        assert_eq!(control.read(&device).0, end);
                    }
                }
            }
        }
    }

    #[test]
    fn the_switch_of_a_fault_breaks_a_device_and_mends_it() {
        for healthy in rasterchip::CHIPS.iter().map(|chip| Device::find(chip.part).unwrap()) {
            let faults: Vec<_> =
                Control::all(&healthy).into_iter().filter(|it| it.group == FAULTS).collect();
            assert!(faults.len() >= 6);
            for control in faults {
                let mut device = healthy.clone();
                assert_eq!(control.read(&device).0, 0.0);
                control.set(&mut device, "true").unwrap();
                assert_eq!(control.read(&device).0, 1.0);
                control.set(&mut device, "false").unwrap();
                assert_eq!(device.settings(), healthy.settings());
            }
        }
    }
}
