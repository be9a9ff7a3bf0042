//! How a device is composed: a device or a look, then a preset, then settings, then knobs. What a
//! layer does not name, it leaves alone.

use std::path::Path;

use super::description::{Description, is_named};
use super::error::DeviceError;
use super::preset::Preset;
use super::sections::{self, DEVICE, FIELDS, KNOBS, faults};
use crate::circuit::{Chip, Fault, Knob};
use crate::controls::{Control, Range, Track, Value, pairs};
use crate::registers::{Field, SettingError, Settings};
use crate::signal::{EncoderConfig, Scaling, Signal, Standard};
use crate::sources::broadcast::AERIAL;
use crate::sources::encoder::CABLE_SIGNALS;
use crate::{chips, displays, sources, text};

/// The controls whose last step still acts some time after it.
const TIMED: [&str; 3] = ["power", "channel", "mode"];

/// The field that turns a chip from NTSC to PAL, and the first value that does.
fn pal_switch(chip: &Chip) -> Option<(&'static Field, u8)> {
    switch(chip, |expects| expects.standard == Standard::Pal)
}

/// The first field and value with which a chip expects a signal that passes a test.
fn switch(chip: &Chip, suits: impl Fn(EncoderConfig) -> bool) -> Option<(&'static Field, u8)> {
    let fields = chip.map.fields.iter();
    let mut values = fields.flat_map(|field| (0..=field.max().min(3)).map(move |raw| (field, raw)));
    values.find(|&(field, raw)| {
        let mut settings = Settings::new(chip.map);
        settings.set(field, raw);
        suits((chip.source)(&settings))
    })
}

/// When a change is made among others. Units come before their controls, a fault before the
/// values that overrule it, and a knob after the alignment that it turns from.
fn turn(name: &str) -> u8 {
    match name {
        "via" | "display" => 0,
        "fault" => 1,
        _ if name.starts_with("knob-") => 3,
        _ => 2,
    }
}

impl Description {
    /// The device or the look with a name, or the device in a preset's file, or the second on top
    /// of the first. With neither, it is the [usual](Self::USUAL) device.
    pub fn open(name: Option<&str>, preset: Option<&Path>) -> Result<Self, DeviceError> {
        let named = name.map(Self::find).transpose()?;
        let Some(path) = preset else { return named.map_or_else(|| Self::find(Self::USUAL), Ok) };
        let blame =
            |cause: &dyn std::fmt::Display| DeviceError::Preset(path.into(), cause.to_string());
        let preset = Preset::open(path).map_err(|error| blame(&error))?;
        let device = match named {
            Some(mut device) => device.load(&preset).map(|()| device).map_err(|it| blame(&it))?,
            None => Self::from_preset(&preset),
        };
        device.check_profile().map_err(|error| blame(&error))?;
        Ok(device)
    }

    /// Changes any control, or `registers`, from text as a user would type it. On an error, nothing
    /// changes. Where two units have a control of one name, each that takes the value gets it, and
    /// the chip only if no other does. `tape-mode` and the like choose one.
    ///
    /// All but `via`, `display`, `cold`, `cable`, `interlaced` and `registers` also take keyframes, which are values at
    /// seconds: `20@0,48@4.5`. Numbers ramp from each to the next, and all else steps.
    ///
    /// A field or a pin that is set by its own name puts its knob back to the centre. Faults add to
    /// those that the board has, unless the list begins with `none` or has keyframes.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), DeviceError> {
        self.set_pairs(&[(name, value)])
    }

    /// Does [`Self::set`] for several names and values, in any order: the sources are put in place
    /// first, and the knobs are turned last. On an error, nothing changes.
    pub fn set_pairs(&mut self, pairs: &[(&str, &str)]) -> Result<(), DeviceError> {
        let mut pairs: Vec<_> = pairs.iter().map(|it| (text::plain_name(it.0), it.1)).collect();
        pairs.sort_by_key(|pair| turn(&pair.0));
        let mut next = self.clone();
        for (name, value) in pairs {
            next.change(&name, value)?;
            next.refresh();
        }
        *self = next;
        Ok(())
    }

    /// The same as [`Self::set_pairs`].
    pub fn set_all(&mut self, changes: &[(&str, &str)]) -> Result<(), DeviceError> {
        self.set_pairs(changes)
    }

    /// Does [`Self::set_pairs`] for a text such as `hue=0x90 loss=20@0,48@4.5`, of at most 65,536
    /// bytes. A value that has a `=` or a `:` after a word goes in quotes.
    pub fn set_text(&mut self, text: &str) -> Result<(), DeviceError> {
        let pairs = pairs(text).map_err(DeviceError::Request)?;
        self.set_pairs(&pairs.iter().map(|(name, value)| (&name[..], *value)).collect::<Vec<_>>())
    }

    /// Sets `via`, which puts sources in front of it in place of any console or tape. They are names
    /// from `rasterchip sources`, as in `snes,vhs,aerial`. A device on an aerial stays there.
    pub fn set_via(&mut self, names: &str) -> Result<(), DeviceError> {
        self.set("via", names)
    }

    /// Sets `osd`, its on-screen characters.
    pub fn set_osd(&mut self, items: &str) -> Result<(), DeviceError> {
        self.set("osd", items)
    }

    /// Sets `fault`, which gives its board one more of its chip's [faults](chips::faults).
    pub fn add_fault(&mut self, name: &str) -> Result<(), DeviceError> {
        self.set("fault", name)
    }

    /// Sets `scaling`, which is how a frame of another shape goes onto its screen.
    pub fn set_scaling(&mut self, scaling: Scaling) {
        self.values.put_text(DEVICE, "scaling", scaling.name());
    }

    fn change(&mut self, name: &str, text: &str) -> Result<(), DeviceError> {
        if name == "registers" {
            return self.write_registers(text);
        }
        let (of_chip, others): (Vec<_>, Vec<_>) =
            self.named(name).into_iter().partition(|it| it.0 == FIELDS);
        let (mut refusal, mut is_taken) = (None, false);
        for (section, control, track) in others {
            // Faults add up.
            let adds = name == "fault" && !track.moves() && !text.contains('@') && !text.is_empty();
            let text = if adds { &format!("{},{text}", track.format(&control)) } else { text };
            match sections::read(self.chip, section, &control, text) {
                Ok(track) => {
                    is_taken = self.change_unit(section, &control, track).map(|()| true)?
                }
                Err(cause) => refusal = refusal.or(Some(DeviceError::Request(cause))),
            }
        }
        match of_chip.first() {
            _ if is_taken => Ok(()),
            Some((_, control, _)) => self.change_chip(control, text),
            None => Err(refusal.unwrap_or_else(|| self.unknown(name))),
        }
    }

    fn change_unit(
        &mut self,
        section: &'static str,
        control: &Control,
        track: Track,
    ) -> Result<(), DeviceError> {
        // A host may give every knob its position, whether or not the user has touched it.
        if let Some(knob) =
            Knob::from_name(control.name).filter(|_| track != control.usual().into())
        {
            self.turned_by(knob)?;
        }
        let was_aired = self.reception().is_some();
        self.values.put(section, control, track);
        match control.name {
            "via" => {
                self.keep_aerial(was_aired, was_aired);
                self.check_sources()
            }
            "cable" => {
                self.plug_in();
                self.check_sources()
            }
            "display" => Ok(self.check_profile()?),
            _ => Ok(()),
        }
    }

    /// Throws any switch that the chip has between composite video, Y/C and components, to suit a console's cable.
    fn plug_in(&mut self) {
        let (cable, expects) = (self.cable(), self.source().format.signal);
        let wanted = if cable == 0 { &[Signal::Composite] } else { CABLE_SIGNALS[cable] };
        let decodes = self.chip.stages.iter().any(|it| it.inputs.contains(&Signal::Composite));
        if let Some((field, raw)) = switch(self.chip, |it| wanted.contains(&it.format.signal))
            && decodes
            && !wanted.contains(&expects)
        {
            self.values.put(FIELDS, &field.control(), Value::Whole(raw.into()));
            self.refresh();
        }
    }

    /// Puts it on an aerial if it `has_to_be`, and throws the chip's switches to the tuner if that is new.
    pub(super) fn keep_aerial(&mut self, has_to_be: bool, was_aired: bool) {
        if has_to_be && self.links().last(&AERIAL).is_none() {
            self.values.put_text(DEVICE, "via", &format!("{},aerial", self.via()));
        }
        for switch in self.chip.switches {
            if !was_aired && self.links().last(&AERIAL).is_some() {
                self.values.put(FIELDS, &switch.control(), Value::Whole(0));
            }
        }
    }

    fn change_chip(&mut self, control: &Control, text: &str) -> Result<(), DeviceError> {
        if !text.contains('@') {
            // This gives the error that programs can match on.
            self.settings.clone().assign(control.name, text)?;
        }
        self.put_field(control, Track::read(control, text).map_err(DeviceError::Request)?);
        for turn in chips::knobs(self.chip).iter().filter(|turn| turn.control == control.name) {
            self.values.put_text(KNOBS, turn.knob.name(), &Knob::CENTRE.to_string());
        }
        Ok(())
    }

    fn write_registers(&mut self, pairs: &str) -> Result<(), DeviceError> {
        if pairs.contains('@') {
            return Err(DeviceError::Request(
                "registers takes no keyframes; give them to its fields".into(),
            ));
        }
        self.values.align(&mut self.settings, 0.0);
        let before = self.settings.values();
        self.settings.write_pairs(pairs)?;
        let after = self.settings.values();
        after
            .iter()
            .zip(before.iter())
            .filter(|(after, before)| after != before)
            .for_each(|((control, track), _)| self.put_field(control, track.clone()));
        self.standard_is_chosen = true;
        Ok(())
    }

    /// Gives a field or a pin a track. A fault that would overrule it leaves the list, and its other values stay.
    pub(super) fn put_field(&mut self, control: &Control, track: Track) {
        let (list, is_keyed) = (
            self.values.own("fault", 0.0),
            self.values.get(DEVICE, "fault").is_some_and(|it| it.1.moves()),
        );
        let differs = |&(name, value): &(&str, &str)| {
            name == control.name && Track::read(control, value).as_ref() != Ok(&track)
        };
        let (overruled, kept): (Vec<&Fault>, Vec<_>) =
            faults(self.chip, &list).partition(|fault| fault.values.iter().any(differs));
        if !is_keyed && !overruled.is_empty() {
            for (name, value) in overruled.iter().flat_map(|fault| fault.values) {
                self.values.put_text(FIELDS, name, value);
            }
            let names: Vec<_> = kept.iter().map(|fault| fault.name).collect();
            self.values.put_text(DEVICE, "fault", &names.join(","));
        }
        self.values.put(FIELDS, control, track);
        if matches!(control.range, Range::Choice(..)) {
            self.standard_is_chosen |=
                pal_switch(self.chip).is_some_and(|it| it.0.name == control.name);
        }
    }

    /// Says why it has no control with a name.
    fn unknown(&self, name: &str) -> DeviceError {
        let has = |kind: &&&sources::Kind| {
            kind.controls.iter().any(|it| is_named(name, kind.section, it))
        };
        if let Some(kind) = sources::KINDS.iter().find(has) {
            return DeviceError::Request(format!(
                "{name} is a control of the {}, and {} has none; put one in front of it, as with via={}",
                kind.name,
                self.name(),
                kind.links[0].name
            ));
        }
        let has = |kind: &&&displays::Kind| {
            kind.controls.iter().any(|it| is_named(name, kind.section, it))
        };
        if let Some(kind) = displays::KINDS.iter().find(has) {
            let owners: Vec<_> = displays::KINDS.iter().filter(has).map(|it| it.name).collect();
            let advice = kind.profile.map(|it| format!("; ask for one with display={it}"));
            return DeviceError::Request(format!(
                "{name} is a control of the {}, and this device ends in the {}{}",
                owners.join(" and the "),
                self.display().name,
                advice.unwrap_or_default()
            ));
        }
        if ["format", "tape-format"].contains(&name) {
            return DeviceError::Request(
                "a tape's format is its name among the sources, as in via=hi8".into(),
            );
        }
        match self.settings.clone().assign(name, "") {
            Err(of_meter @ SettingError::BadValue { .. }) => of_meter.into(),
            _ => {
                // Another chip's name for what a knob turns is nearest to that knob.
                let mut turns = chips::ALL.iter().flat_map(|chip| chips::knobs(chip));
                let valid = turns.find(|turn| turn.control == name).map_or_else(
                    || text::nearest(name, self.values.iter().map(|it| it.1.name)),
                    |turn| turn.knob.name().into(),
                );
                SettingError::UnknownField { name: name.into(), valid }.into()
            }
        }
    }
}

/// These serve the other crates of this project.
#[doc(hidden)]
impl Description {
    /// Does [`Self::open`] for a host that must never wait, so the preset cannot be a pipe.
    pub fn open_at_once(name: Option<&str>, preset: Option<&Path>) -> Result<Self, DeviceError> {
        let check = |path: &Path| {
            text::check_regular(path).map_err(|it| DeviceError::Preset(path.into(), it.to_string()))
        };
        preset.map_or(Ok(()), check).and_then(|()| Self::open(name, preset))
    }

    /// Keeps every value as it is at a time, and drops the keyframes, but for the steps that still act.
    pub fn hold(&mut self, time_s: f64) {
        for (section, control, track) in self.values.clone().iter() {
            let is_timed = section != FIELDS && TIMED.contains(&control.name);
            let held =
                if is_timed { track.until(time_s) } else { track.at(control, time_s).into() };
            self.values.put(section, control, held);
        }
        self.refresh();
    }

    /// Puts it on a good aerial, if it has none and some settings choose the tuner.
    pub fn follow_switch(&mut self, settings: &Settings) {
        self.keep_aerial(self.chip.switches.first().is_some_and(|it| !settings.is_set(it)), true);
        self.refresh();
    }

    /// Switches it to PAL for a capture in PAL, unless its standard has been set.
    pub fn follow_standard(&mut self, standard: Standard) {
        if let Some((field, raw)) = pal_switch(self.chip)
            && standard == Standard::Pal
            && !self.standard_is_chosen
        {
            self.values.put(FIELDS, &field.control(), Value::Whole(raw.into()));
            self.refresh();
        }
    }
}
