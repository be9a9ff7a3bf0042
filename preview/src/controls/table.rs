//! What can be set on a device, from its chip's tables.

use rasterchip::Device;
use rasterchip::models::circuit::Knob;
use rasterchip::models::registers::{Choice, Kind, PinKind};
use rasterchip::models::sources::broadcast::Reception;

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
const PATH: &str = "reception";

/// A slider with some hundreds of round steps.
fn slider(least: f64, most: f64) -> Editor {
    Editor::Slider(least, most, 10f64.powf(((most - least) / 100.0).log10().floor()))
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
            all.extend(chip.map.pins.iter().filter(|pin| pin.stage == stage).map(|pin| {
                let editor = match pin.kind {
                    PinKind::Volts(least, most) => slider(least, most),
                    PinKind::Logic => Editor::Switch,
                    PinKind::Choice(choices) => Editor::Menu(choices),
                };
                Self {
                    group,
                    name: pin.name,
                    address: format!("pin {}", pin.number),
                    meaning: pin.meaning,
                    editor,
                }
            }));
        }
        all
    }

    /// Its value as a number, and as it is shown: raw for a field.
    pub fn read(&self, device: &Device) -> (f64, String) {
        let (map, settings) = (device.chip().map, device.settings());
        let text = device.get(self.name).unwrap_or_default();
        match (map.field(self.name), map.pin(self.name)) {
            _ if [KNOBS, PATH].contains(&self.group) => (text.parse().unwrap_or(0.0), text),
            (Some(field), _) => {
                (settings.get(field).into(), format!("0x{:02x}", settings.get(field)))
            }
            (_, Some(pin)) if matches!(pin.kind, PinKind::Volts(..)) => {
                (settings.pin(pin), format!("{text} V"))
            }
            (_, pin) => (pin.map_or(0.0, |pin| settings.pin(pin)), String::new()),
        }
    }

    /// The value that a reset gives it.
    pub fn usual(&self, device: &Device) -> String {
        let aligned = Device::find(device.name()).ok().and_then(|aligned| aligned.get(self.name));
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
        for device in Device::all() {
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
                assert_eq!(device.get(control.name), Some(control.usual(&device)));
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
}
