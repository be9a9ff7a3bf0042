//! A device's controls as the preview and the page list them.

use super::description::Description;
use super::error::DeviceError;
use super::sections::{DEVICE, FIELDS, KNOBS, faults};
use crate::chips;
use crate::circuit::Knob;
use crate::controls::{Choice, Control, Range, Track};
use crate::sources::tape;

/// The kind of widget that suits a control.
#[derive(Clone, Copy, Debug, PartialEq)]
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

/// One control, as it is now.
#[derive(Clone, Debug)]
pub struct Row {
    /// The heading that it goes under.
    pub group: &'static str,
    /// Whether it is for any viewer. The others are the chip's, its board's and its display's.
    pub is_in_front: bool,
    /// The name that [`Description::adjust`] takes.
    pub name: String,
    /// What it is called.
    pub title: String,
    /// Its register and bits, or its pin.
    pub address: String,
    /// What it does, or why it does nothing on this device.
    pub meaning: String,
    /// Whether it does nothing.
    pub is_idle: bool,
    /// Whether it acts on the sound alone.
    pub is_of_sound: bool,
    /// How it is set.
    pub editor: Editor,
    /// Its value as a number, which is raw for a field.
    pub level: f64,
    /// Its value or its keyframes, as they are shown beside a slider or in a box of text.
    pub text: String,
    /// Whether it differs from what the device started with.
    pub is_changed: bool,
}

impl Row {
    /// Whether it has every word of a search.
    pub fn matches(&self, search: &str) -> bool {
        let Self { name, title, address, meaning, group, .. } = self;
        let text = format!("{name} {title} {address} {meaning} {group}").to_lowercase();
        search.to_lowercase().split_whitespace().all(|word| text.contains(word))
    }
}

fn editor(range: Range) -> Editor {
    match range {
        // A slider cannot reach the small end of a capacitor's decades.
        Range::Number(least, most, _) if least > 0.0 && most > 100.0 * least => Editor::Text,
        Range::Number(least, most, _) => {
            Editor::Slider(least, most, 10f64.powf(((most - least) / 100.0).log10().floor()))
        }
        Range::Level(most) => Editor::Slider(0.0, most.into(), 1.0),
        Range::Count(least, most) => Editor::Slider(least as f64, most as f64, 1.0),
        Range::Switch => Editor::Switch,
        Range::Choice(choices, _) => Editor::Menu(choices),
        Range::Serial(_) | Range::Text(..) => Editor::Text,
    }
}

/// A name in plain words: without what kind of control it is, and with a capital.
fn titled(name: &str) -> String {
    let own = ["knob-", "pin-", "board-"].iter().find_map(|kind| name.strip_prefix(kind));
    let words = own.unwrap_or(name).replace('-', " ");
    words[..1].to_uppercase() + &words[1..]
}

impl Description {
    /// The name that means one control alone.
    pub(super) fn own_name(&self, section: &str, control: &Control) -> String {
        let is_shared = section != FIELDS && self.named(control.name).len() > 1;
        if is_shared { format!("{section}-{}", control.name) } else { control.name.into() }
    }

    fn row(&self, origin: &Self, section: &'static str, control: &Control, track: &Track) -> Row {
        let (map, is_of_chip) = (self.chip.map, section == FIELDS);
        let field = map.field(control.name).map(|it| (it.stage.name(), it.location()));
        let pin = map.pin(control.name).map(|it| {
            (if it.name.starts_with("pin-") { it.stage.name() } else { BOARD }, it.location())
        });
        let (group, address) =
            field.or(pin).filter(|_| is_of_chip).unwrap_or((section, String::new()));
        let value = self.settings.value(control.name).filter(|_| is_of_chip);
        let value = value.unwrap_or_else(|| track.at(control, 0.0));
        let refusal = Knob::from_name(control.name).and_then(|knob| self.turned_by(knob).err());
        let is_unplugged = control.name == "cable" && self.links().0.len() > 1;
        let refusal = refusal.map(|it| it.to_string()).or(is_unplugged
            .then(|| "Only a console that goes straight to the set has a choice of cable".into()));
        let text = match (editor(control.range), control.range) {
            _ if track.moves() => track.format(control),
            (Editor::Slider(..), Range::Number(.., unit)) => {
                format!("{} {unit}", value.number()).trim().into()
            }
            (Editor::Menu(_) | Editor::Switch, _) => String::new(),
            (_, Range::Text(..)) => value.text().into(),
            (_, range) => range.format(&value),
        };
        Row {
            group,
            is_in_front: section == KNOBS
                || ["osd", "mix", "power", "shutter"].contains(&control.name)
                || control.name.starts_with("tube-")
                || self.links().0.iter().any(|it| it.0.section == section),
            name: self.own_name(section, control),
            title: if control.title.is_empty() {
                titled(control.name)
            } else {
                control.title.into()
            },
            address,
            is_idle: refusal.is_some(),
            meaning: refusal.unwrap_or(control.meaning.into()),
            is_of_sound: tape::OF_SOUND.contains(&control.name),
            editor: editor(control.range),
            level: value.number(),
            text,
            is_changed: origin.values.get(section, control.name).is_none_or(|it| it.1 != *track),
        }
    }
}

const BOARD: &str = "specimen and board";

/// These serve the other crates of this project.
#[doc(hidden)]
impl Description {
    /// Its controls: the knobs, and then the others in the order of its signal. Each fault is a
    /// switch, and the sources, the display and the scaling are left to a host's own menus.
    pub fn panel(&self) -> Vec<Row> {
        let origin = self.origin();
        let listed = self
            .values
            .present()
            .filter(|it| !["via", "display", "fault", "scaling"].contains(&it.1.name));
        let mut rows: Vec<_> = listed.map(|it| self.row(&origin, it.0, it.1, it.2)).collect();
        let stages = self.chip.stages.iter().map(|spec| spec.stage.name());
        let order: Vec<_> = stages.chain([BOARD]).collect();
        rows.sort_by_key(|row| {
            let place = order.iter().position(|&group| group == row.group);
            (
                row.group != KNOBS,
                !row.is_in_front,
                place.filter(|_| !row.is_in_front).unwrap_or(order.len()),
                row.name != "specimen",
            )
        });
        rows.extend(chips::faults(self.chip).iter().map(|fault| Row {
            group: "faults",
            is_in_front: false,
            name: fault.name.into(),
            title: titled(fault.name),
            address: format!("pin {}", fault.pin),
            meaning: fault.symptom.into(),
            is_idle: false,
            is_of_sound: false,
            editor: Editor::Switch,
            level: u8::from(self.fault_names().contains(&fault.name)).into(),
            text: String::new(),
            is_changed: self.fault_names().contains(&fault.name)
                != origin.fault_names().contains(&fault.name),
        }));
        rows
    }

    fn fault_names(&self) -> Vec<&'static str> {
        faults(self.chip, &self.values.own("fault", 0.0)).map(|fault| fault.name).collect()
    }

    /// Gives a row of its panel or any other control a value, or else the one that it started with.
    pub fn adjust(&mut self, name: &str, value: Option<&str>) -> Result<(), DeviceError> {
        if chips::faults(self.chip).iter().any(|fault| fault.name == name) {
            let is_on = value
                .map_or_else(|| self.origin().fault_names().contains(&name), |it| it == "true");
            let others = self.fault_names().into_iter().filter(|&other| other != name);
            let list: Vec<_> =
                ["none"].into_iter().chain(others).chain(is_on.then_some(name)).collect();
            return self.set("fault", &list.join(","));
        }
        let found = self.named(name).into_iter().find(|it| self.own_name(it.0, &it.1) == name);
        let Some((section, control, _)) = found.filter(|_| value.is_none()) else {
            return self.set(name, value.unwrap_or_default());
        };
        let origin = self.origin();
        let (_, usual) = origin.values.get(section, control.name).expect("it has the same chip");
        self.values.put(section, &control, usual.clone());
        self.refresh();
        Ok(())
    }

    /// The names and values that [`Self::set_pairs`] needs to make it from a `base` that has the same chip.
    pub fn changes_from(&self, base: &Self) -> Vec<(String, String)> {
        let (mut copy, mut changes) = (base.clone(), Vec::new());
        let broken: Vec<_> =
            faults(self.chip, &self.values.own("fault", 0.0)).flat_map(|it| it.values).collect();
        let is_still = self.values.get(DEVICE, "fault").is_some_and(|it| !it.1.moves());
        // A change can bring others, as a register does that puts its knob back, so each is tried out.
        let (knobs, others): (Vec<_>, Vec<_>) = self.values.present().partition(|it| it.0 == KNOBS);
        for (section, control, track) in others.into_iter().chain(knobs) {
            let is_overruled =
                is_still && section == FIELDS && broken.iter().any(|it| it.0 == control.name);
            if !is_overruled
                && copy.values.get(section, control.name).is_none_or(|it| it.1 != *track)
            {
                let (name, mut text) = (self.own_name(section, control), track.format(control));
                if name == "fault" && is_still && text != "none" && !copy.fault_names().is_empty() {
                    text.insert_str(0, "none,");
                }
                // What the base refuses is listed all the same, for whoever reads it to be told why.
                let _ = copy.set(&name, &text);
                changes.push((name, text));
            }
        }
        changes
    }
}
