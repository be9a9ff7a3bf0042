//! The units of a device in order, with the signal on each wire. The runner builds circuits from
//! this, and the GStreamer hosts build elements.

use super::description::Description;
use super::error::DeviceError;
use super::sections::DEVICE;
use crate::circuit::Chip;
use crate::controls::{Control, Track, Value, Values};
use crate::displays;
use crate::registers::Settings;
use crate::signal::{EncoderConfig, Raster, Signal, Standard};
use crate::sources::characters::Osd;
use crate::sources::{Console, Kind, Route, Sound, Unit, encoder};

/// The role of a device's chip.
pub const CHIP: &str = "chip";
/// The role of its display.
pub const DISPLAY: &str = "display";

/// A whole device, for the signal that its chip expects at some time.
#[derive(Clone, Debug)]
pub struct Wiring {
    pub(super) route: Route,
    pub(super) chip: &'static Chip,
    /// The chip's settings at time zero, and the tracks of its fields and pins.
    start: Settings,
    fields: Values,
    /// The values of [`encoder::CONTROLS`].
    pub(super) pictures: Values,
    pub(super) display: (&'static displays::Kind, Option<String>, Values),
    /// The values of `mix` and of `scaling`, with which the input is laid under the display's picture.
    pub mixing: Values,
    /// Whether it has no run-up.
    pub is_cold: bool,
    /// How far the time of its keyframes lies ahead of that of its signal.
    pub(super) lead_s: f64,
}

impl Wiring {
    /// Writes the chip's settings at a time, for frames of a height. Gives the signal that it then expects.
    pub(super) fn settings_at(
        &self,
        time_s: f64,
        height: usize,
        settings: &mut Settings,
    ) -> EncoderConfig {
        settings.clone_from(&self.start);
        self.fields.moving().for_each(|it| settings.put(it.0.name, &it.1.at(&it.0, time_s)));
        if self.route.via.0.is_empty() {
            (self.chip.adapt)(settings, Standard::for_height(height));
        }
        (self.chip.source)(settings)
    }

    /// The raster that its source scans at a time, for frames of a height.
    pub fn raster_at(&self, time_s: f64, height: usize) -> &'static Raster {
        let standard = self.settings_at(time_s, height, &mut self.start.clone()).standard;
        self.route.console().map_or(standard.raster(), |console| console.raster(standard))
    }

    /// Its encoder, with the characters that pass a test.
    pub fn encoder(&self, keys: impl Fn(&Osd) -> bool) -> Unit {
        let console = self.route.console().map(|console| match console {
            Console::Plain => {
                Control::stated("standard", console.raster(self.route.expects.standard).name)
            }
            _ => Control::stated("console", console.name()),
        });
        let cable = self.route.cable.map(|name| Control::stated("cable", name));
        let values = console.into_iter().chain(cable).chain(self.with_characters(keys)).collect();
        Unit {
            role: encoder::KIND.roles[0],
            element: encoder::KIND.element,
            values,
            sound: Sound::Untouched,
        }
    }

    fn with_characters(&self, keeps: impl Fn(&Osd) -> bool) -> Vec<(Control, Track)> {
        let kept = |(control, track): &(Control, Track)| {
            let is_dropped = |value: &Value| {
                control.name == "osd" && !value.text().parse().is_ok_and(|osd| keeps(&osd))
            };
            (
                *control,
                track.map(|value| if is_dropped(value) { control.usual() } else { value.clone() }),
            )
        };
        self.pictures.iter().map(kept).collect()
    }

    /// The units between its encoder and its chip.
    pub fn sources(&self) -> impl Iterator<Item = &Unit> {
        self.route.sources.iter().map(|source| &source.unit)
    }

    /// Whether the input is ever mixed into its picture.
    pub fn is_mixed(&self) -> bool {
        self.mixing.get("mix").is_some_and(|(control, track)| *track != control.usual().into())
    }

    /// Whether a GPU can draw its picture.
    pub fn can_be_shaded(&self) -> bool {
        self.display.0.open_shaded.is_some() && !self.is_mixed()
    }

    /// Whether there is an element for that too. Only screens have one.
    pub fn has_shaded_element(&self) -> bool {
        self.can_be_shaded() && self.display.0.has_light()
    }

    /// What HDR needs that it lacks, if anything.
    pub fn why_no_hdr(&self) -> Option<&'static str> {
        if !self.display.0.has_light() {
            return Some("needs a screen, and this device has display=none");
        }
        self.is_mixed().then_some("cannot be mixed with the input; leave mix at 1")
    }

    /// Whether any of its sources changes the sound.
    pub fn has_sound(&self) -> bool {
        self.sources().any(|it| it.sound != Sound::Untouched)
    }

    /// Whether its sound comes out in stereo.
    pub fn is_stereo(&self) -> bool {
        let last = self.route.sources.iter().rfind(|it| it.unit.sound != Sound::Untouched);
        last.is_some_and(|it| it.kind.is_stereo(&it.unit.values))
    }

    /// Its units, from the pictures to the display. A chip with nothing in front of it is its own encoder.
    pub fn units(&self) -> Vec<Unit> {
        let encoder = (!self.route.via.0.is_empty()).then(|| self.encoder(|osd| osd.is_recorded));
        let of_pictures = self.with_characters(|osd| encoder.is_none() || !osd.is_recorded);
        let values = self.fields.iter().cloned().chain(of_pictures).collect();
        let chip = Unit { role: CHIP, element: self.chip.part, values, sound: Sound::Untouched };
        let (kind, profile, values) = &self.display;
        let display = Unit {
            role: DISPLAY,
            element: kind.element,
            values: kind.values(profile.as_deref(), values),
            sound: Sound::Untouched,
        };
        encoder.into_iter().chain(self.sources().cloned()).chain([chip, display]).collect()
    }
}

#[doc(hidden)]
impl Description {
    /// Its wiring at time zero.
    pub fn wiring(&self) -> Wiring {
        self.wiring_for((self.chip.source)(&self.settings))
    }

    pub(super) fn wiring_for(&self, expects: EncoderConfig) -> Wiring {
        let (kind, own) = (self.display(), self.values.section(DEVICE));
        let with_own = |usual: Values| -> Values {
            usual.iter().map(|it| own.get(it.0.name).unwrap_or(it).clone()).collect()
        };
        let (mut pictures, mut shown) =
            (with_own(Values::usual(encoder::CONTROLS)), with_own(kind.usual()));
        pictures.put(&encoder::ANAMORPHIC, Value::Whole(kind.shapes_pictures.into()));
        self.values.section(kind.section).iter().for_each(|it| shown.put(&it.0, it.1.clone()));
        let mut mixing = own.clone();
        mixing.retain(|control| ["mix", "scaling"].contains(&control.name));
        Wiring {
            route: Route::new(self.links(), expects, |kind| self.values.section(kind.section)),
            chip: self.chip,
            start: self.settings.clone(),
            fields: self.values.acting(self.chip, &self.settings),
            pictures,
            display: (kind, self.profile().map(String::from), shown),
            mixing,
            is_cold: self.values.own("cold", 0.0).whole() != 0,
            lead_s: 0.0,
        }
    }

    /// Whether a kind of source can stand in front of it.
    pub fn takes(&self, kind: &Kind) -> bool {
        self.obstacle(kind, self.source().standard).is_none()
    }

    /// Why a kind of source cannot feed it while its chip expects a standard.
    fn obstacle(&self, kind: &Kind, standard: Standard) -> Option<String> {
        if kind.gives == [Signal::If] {
            return (!self.chip.has_tuner()).then(|| "has no tuner".into());
        }
        let name = standard.raster().name;
        (!Standard::ALL.contains(&standard))
            .then(|| format!("is set for {name} and not for NTSC or PAL"))
    }

    /// Fails for the first of its sources that cannot feed it, and names the devices that this can feed.
    pub fn check_sources(&self) -> Result<(), DeviceError> {
        self.check_sources_in(self.source().standard)
    }

    /// The index of its console's cable, which is zero if it has no console.
    pub(super) fn cable(&self) -> usize {
        self.named("cable").first().map_or(0, |it| it.2.at(&it.1, 0.0).whole() as usize)
    }

    /// Fails for a console's cable that cannot be plugged in.
    fn check_cable(&self) -> Result<(), DeviceError> {
        let (signals, name) =
            (encoder::CABLE_SIGNALS[self.cable()], self.get("cable").unwrap_or_default());
        let takes = |it: &Self| {
            it.chip.stages.iter().flat_map(|it| it.inputs).any(|it| signals.contains(it))
        };
        let is_decoded = self.source().format.signal == Signal::Composite;
        let cause = match self.links().0[..] {
            _ if self.cable() == 0 => return Ok(()),
            [_, (_, next), ..] => format!(
                "goes straight to the set, and cannot feed {}; use cable=composite",
                next.name
            ),
            _ if !is_decoded || signals == [Signal::Yc] => return Ok(()),
            _ if takes(self) => format!("needs the {}'s input set for components", self.chip.part),
            _ => {
                let others = Self::all().filter(|it| takes(it) && it.takes(&encoder::KIND));
                let names = others.map(|it| it.name()).collect::<Vec<_>>().join(", ");
                format!("cannot feed {}, which has no such input; it can feed {names}", self.name())
            }
        };
        Err(DeviceError::Request(format!("cable={name} {cause}")))
    }

    pub(super) fn check_sources_in(&self, standard: Standard) -> Result<(), DeviceError> {
        self.check_cable()?;
        if self.is_interlaced() && !Standard::ALL.contains(&standard) {
            let cause = format!(
                "interlaced needs NTSC or PAL, and {} is set for {}",
                self.name(),
                standard.raster().name
            );
            return Err(DeviceError::Request(cause));
        }
        for (kind, link) in self.links().0 {
            let Some(cause) = self.obstacle(kind, standard) else { continue };
            let mut others: Vec<_> = Self::all().filter(|other| other.takes(kind)).collect();
            if others.iter().any(|other| other.chip.part == self.chip.part) {
                others.retain(|other| other.chip.part == self.chip.part);
            }
            let names = others.iter().map(Self::name).collect::<Vec<_>>().join(", ");
            let (source, device) = (link.name, self.name());
            return Err(DeviceError::Request(format!(
                "{source} cannot feed {device}, which {cause}; it can feed {names}"
            )));
        }
        Ok(())
    }
}
