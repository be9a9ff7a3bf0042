//! The positions of a device's knobs, and what they make of its registers and pins.

use super::error::DeviceError;
use super::keyframes::{Keyed, Keyframes, Track, ramp};
use crate::chips;
use crate::circuit::{Chip, Knob, Turn};
use crate::registers::Settings;

/// The position of each of [`Knob::ALL`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Positions(pub [f64; Knob::ALL.len()]);

impl Default for Positions {
    fn default() -> Self {
        Self([Knob::CENTRE; _])
    }
}

fn index(name: &str) -> usize {
    Knob::from_name(name).expect("only knobs are sent here") as usize
}

impl Keyed for Positions {
    fn read(&mut self, name: &str, value: &str) -> Result<(), DeviceError> {
        let position = value.trim().parse().ok().filter(|position| (0.0..=1.0).contains(position));
        self.0[index(name)] = position.ok_or_else(|| {
            DeviceError::Request(format!(
                "{name} cannot be {value:?}; it takes 0 to 1, with the alignment at 0.5"
            ))
        })?;
        Ok(())
    }

    fn written(&self, name: &str) -> String {
        self.0[index(name)].to_string()
    }

    fn blend(&mut self, name: &str, between: [&Self; 2], share: f64) {
        self.0[index(name)] = ramp(between.map(|end| end.0[index(name)]), share);
    }
}

/// Refuses a knob that has nothing to act on in a chip with some settings.
pub fn check(chip: &Chip, settings: &Settings, knob: Knob) -> Result<(), DeviceError> {
    let lacks = format!("the {} has no {}", chip.part, knob.name());
    let control = chips::turned_by(chip, knob).into_iter().next();
    let control = control.ok_or_else(|| DeviceError::Request(lacks.clone()))?;
    let (needs, mut ready) = ((chip.context)(control), settings.clone());
    ready.assign_all(needs)?;
    if ready != *settings {
        return Err(DeviceError::Request(format!(
            "{lacks} on this input, which goes past its {control} control; set {needs} too"
        )));
    }
    Ok(())
}

/// Moves a control from its value in `settings`, as far as its knob's position says.
fn apply(turn: &Turn, position: f64, settings: &mut Settings) {
    if let Some(field) = settings.map().field(turn.control) {
        settings.set(field, turn.value(settings.get(field).into(), position).round() as u8);
    } else if let Some(pin) = settings.map().pin(turn.control).filter(|_| position != Knob::CENTRE)
    {
        settings.set_pin(pin, (1e3 * turn.value(settings.pin(pin), position)).round() / 1e3);
    }
}

/// The settings that some knobs make of the aligned ones.
pub fn turned(chip: &Chip, aligned: &Settings, positions: Positions) -> Settings {
    let mut settings = aligned.clone();
    for turn in chips::knobs(chip) {
        apply(turn, positions.0[turn.knob as usize], &mut settings);
    }
    settings
}

/// Adds keyframes for each field and pin whose knob has them.
pub fn add_keyframes(
    chip: &Chip,
    aligned: &Settings,
    of_knobs: &Keyframes<Positions>,
    keyframes: &mut Keyframes<Settings>,
) {
    for turn in chips::knobs(chip) {
        let Some(keys) = of_knobs.track(turn.knob.name()) else { continue };
        let (mut track, mut last) = (Track::new(), None);
        for (time_s, positions) in keys {
            let position = positions.0[turn.knob as usize];
            // The two halves of a knob's travel have different slopes.
            if let Some((last_s, last)) = last.replace((*time_s, position)) {
                let centre_s = ramp([last_s, *time_s], (Knob::CENTRE - last) / (position - last));
                if last_s < centre_s && centre_s < *time_s {
                    track.push((centre_s, aligned.clone()));
                }
            }
            track.push((*time_s, turned(chip, aligned, *positions)));
        }
        keyframes.insert(turn.control, track);
    }
}
