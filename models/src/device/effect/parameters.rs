//! The parameters that every host offers. Users' projects store their names and their order, so
//! a new one goes at the end, and none is ever renamed or moved.

use std::path::Path;
use std::sync::LazyLock;

use crate::circuit::Knob;
use crate::controls::{Control, Range};
use crate::device::description::Description;
use crate::device::error::DeviceError;
use crate::device::looks::Look;
use crate::device::sections::OF_DEVICE;
use crate::device::stepping::read_rate;
use crate::sources::Via;
use crate::{displays, sources};

/// The choice that leaves a thing to the other parameters. An empty text means the same.
pub const AUTO: &str = "auto";

/// One item of a menu.
#[derive(Debug)]
pub struct Item {
    /// What a project stores.
    pub name: &'static str,
    /// What it is, in a few words.
    pub meaning: &'static str,
}

impl Item {
    /// What a menu shows for it.
    pub fn label(&self) -> String {
        format!("{}: {}", self.name, self.meaning)
    }
}

/// What a parameter holds.
#[derive(Debug)]
pub enum Kind {
    /// A name. It is usually from a menu, which begins with [`AUTO`].
    Menu(Vec<Item>),
    /// The path of a preset.
    File,
    /// Any text.
    Text,
    /// A frame rate as text, which only a host that does not state its own has to offer.
    Rate,
    /// A number from zero up.
    Number {
        /// Its default.
        usual: f64,
        /// Its greatest value.
        most: f64,
        /// What follows it on a slider.
        unit: &'static str,
    },
}

/// One control in a host's panel.
#[derive(Debug)]
pub struct Parameter {
    /// What a project stores it under.
    pub name: &'static str,
    /// What a panel calls it.
    pub label: String,
    /// What it does.
    pub meaning: &'static str,
    /// What it holds.
    pub kind: Kind,
}

/// The items that have joined the menus since their first release, in that order. They go last,
/// because some OpenFX hosts store only the place of a choice.
#[rustfmt::skip]
const JOINED_DEVICES: &[&str] = &[
    "vhs", "vhs-worn", "vhs-camcorder", "vhs-press-play", "vhs-fast-forward", "night-camcorder", "arcade", "fifties-tv",
    "cxa2150aq-4x3-pal",
];
const JOINED_SOURCES: &[&str] = &["camera"];

fn menu(items: impl Iterator<Item = Item>, joined: &[&str]) -> Kind {
    let mut items: Vec<_> = items.collect();
    items.sort_by_key(|item| joined.iter().position(|&name| name == item.name));
    Kind::Menu(items)
}

fn devices() -> Kind {
    let auto = Item { name: AUTO, meaning: "The preset's device, or else a viewfinder" };
    let looks = Look::ALL.iter().map(|it| Item { name: it.name, meaning: it.summary });
    let devices = Description::all().map(|it| Item { name: it.name(), meaning: it.summary() });
    menu([auto].into_iter().chain(looks).chain(devices), JOINED_DEVICES)
}

fn sources() -> Kind {
    let first = [(AUTO, "The device's own source"), ("none", "No console and no tape")];
    let links = Via::all().map(|(_, link)| (link.name, link.meaning));
    menu(
        first.into_iter().chain(links).map(|(name, meaning)| Item { name, meaning }),
        JOINED_SOURCES,
    )
}

/// Every parameter. The texts come first, because FFmpeg takes them by position and cannot skip a number.
#[rustfmt::skip]
pub static PARAMETERS: LazyLock<Vec<Parameter>> = LazyLock::new(|| {
    let number = |usual, most, unit| Kind::Number { usual, most, unit };
    let row = |name, label: &str, kind, meaning| Parameter { name, label: label.into(), meaning, kind };
    let knob = |knob: Knob| {
        let word = knob.name().trim_start_matches("knob-");
        row(knob.name(), &(word[..1].to_uppercase() + &word[1..]), number(Knob::CENTRE, 1.0, ""), knob.meaning())
    };
    let plain = |name: &'static str, label: &str| {
        let tables = displays::KINDS.iter().map(|it| it.controls).chain(sources::KINDS.iter().map(|it| it.controls));
        let control = tables.chain([OF_DEVICE]).flatten().find(|it| it.name == name).expect("a unit has it");
        row(name, label, number(control.default, 1.0, ""), control.meaning)
    };
    vec![
        row("device",   "Device",      devices(),  "A look, or a television or a viewfinder by its part number"),
        row("via",      "Source",      sources(),  "A console, a tape or an aerial in front of the device"),
        row("preset",   "Preset file", Kind::File, "A rasterchip preset, which goes on top of the device"),
        row("set",      "Settings",    Kind::Text, "Any registers and other settings, as in specimen:7 osd:play via:snes,vhs"),
        row("fps",      "Frame rate",  Kind::Rate, "The video's frames a second. If it is empty, they come from the host, or from the frames' times"),
        knob(Knob::Brightness),
        knob(Knob::Contrast),
        knob(Knob::Color),
        knob(Knob::Hue),
        knob(Knob::Sharpness),
        row("loss",     "Signal loss", number(0.0, 50.0, " dB") , "Weakens the signal at an aerial, which brings snow"),
        row("tracking", "Tracking",    number(0.0, 1.0, ""),      "Moves a tape's heads off the tracks. A noise bar rises from a little past the middle"),
        plain("tube-mask",       "Tube mask"),
        plain("tube-scanlines",  "Tube scanlines"),
        plain("tube-curvature",  "Tube curvature"),
        plain("tube-glow",       "Tube glow"),
        plain("tape-noise",      "Tape noise"),
        plain("tape-sharpening", "Tape sharpening"),
        plain("tape-hiss",       "Tape hiss"),
        plain("mix",             "Mix"),
    ]
});

/// What a host has given a parameter.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// The value of a [`Kind::Number`].
    Number(f64),
    /// The value of any other kind.
    Text(String),
}

impl Parameter {
    /// Its value in a new instance.
    pub fn usual(&self) -> Value {
        match self.kind {
            Kind::Number { usual, .. } => Value::Number(usual),
            Kind::Menu(_) => Value::Text(AUTO.into()),
            _ => Value::Text(String::new()),
        }
    }
}

/// A value for each of the [`PARAMETERS`], in their order.
#[derive(Clone, Debug, PartialEq)]
pub struct Values(Vec<Value>);

impl Default for Values {
    fn default() -> Self {
        Self::read(|_| None)
    }
}

impl Values {
    /// Asks for the value of each parameter. One that has none is at its default.
    pub fn read(mut value: impl FnMut(&Parameter) -> Option<Value>) -> Self {
        Self(PARAMETERS.iter().map(|it| value(it).unwrap_or_else(|| it.usual())).collect())
    }

    /// Changes the parameter with a name, if there is one.
    pub fn set(&mut self, name: &str, value: Value) {
        if let Some(index) = PARAMETERS.iter().position(|it| it.name == name) {
            self.0[index] = value;
        }
    }

    /// The value of the parameter with a name.
    pub fn get(&self, name: &str) -> Option<&Value> {
        Some(&self.0[PARAMETERS.iter().position(|it| it.name == name)?])
    }

    /// The text of a parameter, unless that is empty or [`AUTO`].
    pub fn text(&self, name: &str) -> Option<&str> {
        match self.get(name)? {
            Value::Text(text) => Some(text.trim()).filter(|text| !["", AUTO].contains(text)),
            Value::Number(_) => None,
        }
    }

    /// Whether another has the same texts, and so differs in its numbers at most.
    pub(super) fn has_texts_of(&self, other: &Self) -> bool {
        PARAMETERS.iter().all(|it| self.text(it.name) == other.text(it.name))
    }

    /// The device that the texts describe.
    pub(super) fn device(&self) -> Result<Description, DeviceError> {
        let mut device =
            Description::open_at_once(self.text("device"), self.text("preset").map(Path::new))?;
        self.text("via").map_or(Ok(()), |names| device.set_via(names))?;
        device.set_text(self.text("set").unwrap_or_default())?;
        Ok(device)
    }

    /// The frames a second that `fps` states, if it states any, or why it cannot be read.
    pub fn stated_hz(&self) -> Option<Result<f64, String>> {
        let text = self.text("fps")?;
        let hz = read_rate(text).map(|(frames, seconds)| f64::from(frames) / f64::from(seconds));
        Some(hz.ok_or_else(|| {
            format!("fps cannot be {text:?}; it takes a rate such as 25 or 30000/1001")
        }))
    }

    /// Applies the numbers that are not at their defaults, and says why any cannot act. One that
    /// starts at zero adds to what the device has, and the others take their positions.
    pub(super) fn turn(&self, device: &mut Description) -> Vec<String> {
        let mut idle = Vec::new();
        for (Parameter { name, kind, .. }, value) in PARAMETERS.iter().zip(&self.0) {
            let (&Kind::Number { usual, most, .. }, &Value::Number(number)) = (kind, value) else {
                continue;
            };
            if number == usual || number.is_nan() {
                continue;
            }
            let number = number.clamp(0.0, most);
            let text = match device.named(name).pop().filter(|_| usual == 0.0) {
                Some((
                    _,
                    control @ Control { range: range @ Range::Number(_, top, _), .. },
                    track,
                )) => {
                    track.map(|own| range.value((own.number() + number).min(top))).format(&control)
                }
                _ => number.to_string(),
            };
            if let Err(error) = device.set(name, &text) {
                idle.push(format!("{name} does nothing: {error}"));
            } else if crate::sources::tape::OF_SOUND.contains(name) {
                idle.push(format!("{name} does nothing: this host gives the filter no sound"));
            }
        }
        idle
    }
}
