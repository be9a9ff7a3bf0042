//! What can be set on a device, from its chip's tables, as the preview and the page list it.

use super::description::Description;
use super::error::DeviceError;
use crate::chips;
use crate::circuit::{Fault, Knob};
use crate::registers::{Choice, Kind, Pin, PinKind};
use crate::sources::broadcast::Reception;
use crate::sources::tape::{self, Range, Tape};

/// The kind of widget that suits a control.
#[derive(Clone, Copy)]
pub enum Editor {
    /// From the first value to the second, in steps of the third.
    Slider(f64, f64, f64),
    /// On or off.
    Switch,
    /// One of some choices.
    Menu(&'static [Choice]),
    /// Typed text.
    Text,
}

/// One thing that a user can set.
#[derive(Clone)]
pub struct Control {
    /// The heading that it goes under.
    pub group: &'static str,
    /// The name that it is set by.
    pub name: &'static str,
    /// Its register and bits, or its pin.
    pub address: String,
    /// What it does.
    pub meaning: &'static str,
    /// How it is set.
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
    pub fn all(device: &Description) -> Vec<Self> {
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
        if !device.front().via.decks.is_empty() {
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

    /// Whether it is one for any viewer. The others are the chip's and its board's.
    pub fn is_in_front(&self) -> bool {
        [KNOBS, CHARACTERS, TAPE, PATH].contains(&self.group)
    }

    /// Why a device has no use for it, if it is a knob that has nothing to turn.
    pub fn refusal(&self, device: &Description) -> Option<DeviceError> {
        device.turned_by(Knob::from_name(self.name)?).err()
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

    fn fault(&self, device: &Description) -> Option<&'static Fault> {
        chips::faults(device.chip())
            .iter()
            .find(|fault| self.group == FAULTS && fault.name == self.name)
    }

    /// Its value, as a user would type it. A fault is on while the device has all of its values.
    pub fn get(&self, device: &Description) -> Option<String> {
        let Some(fault) = self.fault(device) else {
            let front = device.front();
            return match self.group {
                TAPE => Some(front.tape.text(self.name)),
                CHARACTERS => Some(front.osd.clone().unwrap_or_default().to_string()),
                _ => device.get(self.name),
            };
        };
        let mut broken = device.clone();
        broken.add_fault(fault.name).ok()?;
        Some((broken.settings() == device.settings()).to_string())
    }

    /// Gives it a value. A fault that goes off leaves the values of a healthy device.
    pub fn set(&self, device: &mut Description, value: &str) -> Result<(), DeviceError> {
        if self.group == CHARACTERS {
            return device.set_osd(value);
        }
        let Some(fault) = self.fault(device) else { return device.set(self.name, value) };
        if value == "true" {
            return device.add_fault(fault.name);
        }
        let healthy = Description::find(device.name())?;
        let mut values =
            fault.values.iter().filter_map(|&(name, _)| Some((name, healthy.get(name)?)));
        values.try_for_each(|(name, value)| device.set(name, &value))
    }

    /// Its value as a number, and as it is shown: raw for a field.
    pub fn read(&self, device: &Description) -> (f64, String) {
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
    pub fn usual(&self, device: &Description) -> String {
        let aligned = Description::find(device.name()).ok().and_then(|aligned| self.get(&aligned));
        aligned.unwrap_or_else(|| Reception::default().text(self.name))
    }

    /// Whether it has every word of a search.
    pub fn matches(&self, search: &str) -> bool {
        let text = format!("{} {} {} {}", self.name, self.address, self.meaning, self.group)
            .to_lowercase();
        search.to_lowercase().split_whitespace().all(|word| text.contains(word))
    }
}

impl Description {
    /// The names and values that [`Self::set_pairs`] needs to make it from a `base` that has the
    /// same chip. Keyframes are left out.
    #[doc(hidden)]
    pub fn changes_from(&self, base: &Self) -> Vec<(&'static str, String)> {
        let (mut base, mut centred, mut changes) = (base.clone(), self.clone(), Vec::new());
        if self.via() != base.via() && base.set_via(&self.via()).is_ok() {
            changes.push(("via", self.via()));
        }
        if self.profile() != base.profile() {
            changes.push(("display", self.profile().unwrap_or_default().into()));
        }
        if self.scaling() != base.scaling() {
            changes.push(("scaling", self.scaling().name().into()));
        }

        // The registers are listed as they are before the knobs turn them.
        let mut plain = base.clone();
        [&mut centred, &mut plain].into_iter().for_each(Self::centre_knobs);
        let mut knobs = Vec::new();
        for control in Control::all(self).into_iter().filter(|it| it.group != FAULTS) {
            let is_knob = control.group == KNOBS;
            let [ours, theirs] = if is_knob { [self, &base] } else { [&centred, &plain] };
            // A register that is set puts the base's knob back to its centre.
            let was_turned = is_knob && control.get(&base) != control.get(&plain);
            let Some(value) = control.get(ours) else { continue };
            if Some(&value) != control.get(theirs).as_ref()
                || was_turned && centred.settings() != plain.settings()
            {
                if is_knob { &mut knobs } else { &mut changes }.push((control.name, value));
            }
        }
        [changes, knobs].concat()
    }
}
