//! Values that change with time, as in `loss=20@0,48@4.5`.

use std::fmt;

use super::error::DeviceError;
use crate::displays::Shutter;
use crate::registers::{Kind, PinKind, Settings};
use crate::sources::broadcast::Reception;
use crate::sources::tape::Tape;

/// The most keyframes of one control, and the latest time of any in seconds.
const MOST: usize = 10_000;
const LATEST_S: f64 = 1e9;

/// A set of named controls that keyframes can drive.
pub trait Keyed: Clone {
    /// Sets one control, from text as a user would type it.
    fn read(&mut self, name: &str, value: &str) -> Result<(), DeviceError>;

    /// The value of one control, as [`Self::read`] takes it.
    fn written(&self, name: &str) -> String;

    /// Gives one control the value that lies `share` of the way between those of two other sets,
    /// or the first one's if it is not a number.
    fn blend(&mut self, name: &str, between: [&Self; 2], share: f64);
}

pub(super) fn ramp([from, to]: [f64; 2], share: f64) -> f64 {
    from + (to - from) * share
}

impl Keyed for Settings {
    fn read(&mut self, name: &str, value: &str) -> Result<(), DeviceError> {
        if name == "registers" {
            return Err(DeviceError::Request(
                "registers takes no keyframes; give them to its fields".into(),
            ));
        }
        Ok(self.assign(name, value)?)
    }

    fn written(&self, name: &str) -> String {
        self.text(name).unwrap_or_default()
    }

    fn blend(&mut self, name: &str, between: [&Self; 2], share: f64) {
        if let Some(field) = self.map().field(name) {
            let share = if field.kind == Kind::Level { share } else { 0.0 };
            self.set(field, ramp(between.map(|end| end.get(field).into()), share).round() as u8);
        } else if let Some(pin) = self.map().pin(name) {
            let share =
                if matches!(pin.kind, PinKind::Volts(..)) && !pin.is_whole() { share } else { 0.0 };
            self.set_pin(pin, ramp(between.map(|end| end.pin(pin)), share));
        }
    }
}

impl Keyed for Reception {
    fn read(&mut self, name: &str, value: &str) -> Result<(), DeviceError> {
        self.assign(name, value).map_err(|error| DeviceError::Request(error.to_string()))
    }

    fn written(&self, name: &str) -> String {
        self.text(name)
    }

    fn blend(&mut self, name: &str, between: [&Self; 2], share: f64) {
        match (self.level(name), between.map(|end| end.number(name))) {
            (Some(level), [Some(from), Some(to)]) => *level = ramp([from, to], share),
            _ if name == "seed" => self.seed = between[0].seed,
            _ => self.ghosts.clone_from(&between[0].ghosts),
        }
    }
}

impl Keyed for Tape {
    fn read(&mut self, name: &str, value: &str) -> Result<(), DeviceError> {
        self.assign(name, value).map_err(DeviceError::Request)
    }

    fn written(&self, name: &str) -> String {
        self.text(name)
    }

    fn blend(&mut self, name: &str, between: [&Self; 2], share: f64) {
        Tape::blend(self, name, between, share);
    }
}

/// One control's values, each with its time in seconds and in a set of its own. The times rise.
pub(super) type Track<T> = Vec<(f64, T)>;

/// The keyframes of some of the controls in a set.
///
/// Numbers ramp from each keyframe to the next, and all else steps. The first value holds
/// before its time, and the last one after its time.
#[derive(Clone, Debug, PartialEq)]
pub struct Keyframes<T>(Vec<(String, Track<T>)>);

impl<T> Default for Keyframes<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

/// Cuts `VALUE@SECONDS,...` into its pairs. A value may have commas of its own.
fn pairs(text: &str) -> Option<Vec<(&str, &str)>> {
    let (mut pairs, mut rest) = (Vec::new(), Some(text));
    while let Some(text) = rest {
        let (value, after) = text.split_once('@')?;
        let (time, next) = after.split_once(',').unzip();
        pairs.push((value, time.unwrap_or(after)));
        rest = next;
    }
    Some(pairs)
}

fn read_track<T: Keyed>(base: &T, name: &str, text: &str) -> Result<Track<T>, DeviceError> {
    let refuse = |cause: String| DeviceError::Request(format!("the keyframes of {name} {cause}"));
    let pairs = pairs(text).ok_or_else(|| {
        refuse(format!("cannot be {text:?}; each is VALUE@SECONDS, with commas between"))
    })?;
    if pairs.len() > MOST {
        return Err(refuse(format!("are more than {MOST}")));
    }
    let mut track = Track::new();
    for (value, time) in pairs {
        let mut set = base.clone();
        set.read(name, value)?;
        let time_s = time.trim().parse().ok().filter(|time_s| (0.0..=LATEST_S).contains(time_s));
        let time_s = time_s.ok_or_else(|| {
            refuse(format!("cannot have the time {time:?}; it takes seconds from 0 to {LATEST_S}"))
        })?;
        if let Some((last_s, _)) = track.last().filter(|last| last.0 >= time_s) {
            return Err(refuse(format!("have to rise in time, but {time_s} follows {last_s}")));
        }
        track.push((time_s, set));
    }
    Ok(track)
}

impl<T: Keyed> Keyframes<T> {
    /// Reads `name=keyframes` words, for the controls of a set like `base`.
    pub fn parse(base: &T, words: &str) -> Result<Self, DeviceError> {
        let mut all = Self::default();
        for word in words.split_whitespace() {
            let (name, text) = word.split_once('=').unwrap_or((word, ""));
            all.insert(name, read_track(base, name, text)?);
        }
        Ok(all)
    }

    /// Gives a control in `set` a plain value, or else keyframes and their value at time zero.
    /// Either replaces its keyframes so far. On an error, nothing changes.
    pub(super) fn assign(
        &mut self,
        set: &mut T,
        name: &str,
        text: &str,
    ) -> Result<(), DeviceError> {
        if text.contains('@') {
            let track = read_track(set, name, text)?;
            set.blend(name, [&track[0].1; 2], 0.0);
            self.insert(name, track);
        } else {
            set.read(name, text)?;
            self.remove(name);
        }
        Ok(())
    }

    pub(super) fn insert(&mut self, name: &str, track: Track<T>) {
        self.remove(name);
        self.0.push((name.into(), track));
    }

    pub(super) fn remove(&mut self, name: &str) {
        self.0.retain(|known| known.0 != name);
    }

    pub(super) fn track(&self, name: &str) -> Option<&Track<T>> {
        self.0.iter().find(|known| known.0 == name).map(|known| &known.1)
    }

    /// Whether no control has any.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Gives each control that has keyframes its value at a time.
    pub fn apply(&self, time_s: f64, set: &mut T) {
        for (name, track) in &self.0 {
            let passed = track.partition_point(|key| key.0 <= time_s + Shutter::SLACK_S);
            let (from, to) =
                (&track[passed.saturating_sub(1)], &track[passed.min(track.len() - 1)]);
            let share = if to.0 > from.0 { (time_s - from.0) / (to.0 - from.0) } else { 0.0 };
            set.blend(name, [&from.1, &to.1], share.max(0.0));
        }
    }
}

/// The words that [`Keyframes::parse`] takes.
impl<T: Keyed> fmt::Display for Keyframes<T> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let word = |(name, track): &(String, Track<T>)| {
            let keys = track.iter().map(|(time_s, set)| format!("{}@{time_s}", set.written(name)));
            format!("{name}={}", keys.collect::<Vec<_>>().join(","))
        };
        out.write_str(&self.0.iter().map(word).collect::<Vec<_>>().join(" "))
    }
}
