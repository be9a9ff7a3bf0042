//! What the menus of a host do to a device: one of them changes, and the others stay as they are.

use super::description::Description;
use super::error::DeviceError;
use super::sections::{DEVICE, FIELDS};
use crate::sources::broadcast::AERIAL;
use crate::sources::{KINDS, Kind};

/// These serve the other crates of this project.
#[doc(hidden)]
impl Description {
    /// Whether a kind of source can be put in front of it, and taken away again.
    pub fn can_choose(&self, kind: &Kind) -> bool {
        self.takes(kind) && (*kind != AERIAL || self.origin().reception().is_none())
    }

    /// Puts the source with a name in the place of all of its kind, or with none takes those away.
    pub fn choose_source(&mut self, kind: &Kind, name: Option<&str>) -> Result<(), DeviceError> {
        let (links, mut next) = (self.links().0, self.clone());
        let of = |other: &'static Kind| match other == kind {
            true => Vec::from_iter(name),
            false => links.iter().filter(|it| it.0 == other).map(|it| it.1.name).collect(),
        };
        if *kind == AERIAL && self.can_choose(kind) {
            // Setting `via` would keep the aerial, and the switches that lead to it.
            let origin = self.origin();
            next.values.put_text(DEVICE, "via", "none");
            for (control, track) in
                self.chip.switches.iter().filter_map(|it| origin.values.get(FIELDS, it.name))
            {
                next.values.put(FIELDS, control, track.clone());
            }
            next.refresh();
        }
        next.set_via(&KINDS.iter().copied().flat_map(of).collect::<Vec<_>>().join(","))?;
        *self = next;
        Ok(())
    }

    /// Takes over the sources of another device with their settings, and its characters and its
    /// scaling. Gives the name of each kind of source that cannot feed it, and is left out.
    pub fn take_sources(&mut self, other: &Self) -> Vec<&'static str> {
        let mut left_out = Vec::new();
        for &kind in KINDS.iter().filter(|kind| other.links().last(kind).is_some()) {
            let names = other.links().0.into_iter().filter(|it| it.0 == kind).map(|it| it.1.name);
            if self.choose_source(kind, Some(&names.collect::<Vec<_>>().join(","))).is_err() {
                left_out.push(kind.name);
                continue;
            }
            for (control, track) in other.values.section(kind.section).iter() {
                // A cable that does not fit this chip gives way to the usual one.
                let _ = self.set(&self.own_name(kind.section, control), &track.format(control));
            }
        }
        for (control, track) in
            ["osd", "scaling"].iter().filter_map(|it| other.values.get(DEVICE, it))
        {
            self.values.put(DEVICE, control, track.clone());
        }
        self.refresh();
        left_out
    }

    /// The time of its last keyframe, if it has any.
    pub fn last_keyframe_s(&self) -> Option<f64> {
        let keys = self.values.present().filter(|it| it.2.moves()).flat_map(|it| it.2.keys());
        keys.map(|key| key.0).reduce(f64::max)
    }
}
