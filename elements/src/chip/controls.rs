//! What an application sets on a chip, and reads from it.

use std::path::PathBuf;

use gst::prelude::*;
use rasterchip_models::bus::{Write, capture, read_writes};
use rasterchip_models::chips;
use rasterchip_models::circuit::Chip;
use rasterchip_models::controls::Values;
use rasterchip_models::device::preset::Preset;
use rasterchip_models::probe::Terminal;
use rasterchip_models::registers::Settings;
use rasterchip_models::sources::encoder;

use super::ChipFilter;
use super::actions::BitOrder;
use super::osd::Osd;
use super::schedule::Schedule;
use crate::filter::properties::{self, Properties};

/// All that more than one thread may touch.
pub struct Controls {
    chip: &'static Chip,
    settings: Settings,
    /// The chip's switches that have been set, and so no longer follow the input.
    chosen: Vec<&'static str>,
    /// The values of the encoder's controls, and the keyframes of those and of the settings.
    properties: Properties,
    pub schedule: Schedule,
    post_messages: bool,
    probe_pin: Option<&'static Terminal>,
    /// Until it is set, a capture's own order is looked for.
    pub bit_order: Option<BitOrder>,
    preset_file: Option<PathBuf>,
    bus_log: Option<PathBuf>,
    bus_midway: bool,
    /// Whether the capture has yet to be read.
    log_is_new: bool,
    /// One for each of the chip's on-screen inputs.
    pub overlays: Vec<Option<Osd>>,
    /// The chip's status byte and the volts on its metered pins, after the last input.
    pub readings: (u8, Vec<f64>),
}

/// What the streaming thread takes of those, for one buffer or field.
pub struct Snapshot {
    pub settings: Settings,
    pub pictures: Values,
    pub overlays: Vec<Option<Osd>>,
    pub post_messages: bool,
    pub probe_pin: Option<&'static Terminal>,
}

fn checked<'a, T: glib::value::FromValue<'a>>(value: &'a glib::Value) -> T {
    value.get().expect("type checked upstream")
}

fn path_of(value: &glib::Value) -> Option<PathBuf> {
    checked::<Option<PathBuf>>(value).filter(|path| !path.as_os_str().is_empty())
}

impl Controls {
    pub fn new(chip: &'static Chip) -> Self {
        let all: Vec<_> = encoder::CONTROLS.iter().copied().chain(chip.map.controls()).collect();
        Self {
            chip,
            settings: Settings::new(chip.map),
            chosen: Vec::new(),
            properties: Properties::new(Values::usual(&all)),
            schedule: Schedule::default(),
            post_messages: false,
            probe_pin: chips::package(chip).usual_pin(),
            bit_order: None,
            preset_file: None,
            bus_log: None,
            bus_midway: false,
            log_is_new: false,
            overlays: vec![None; chip.overlays.len()],
            readings: Default::default(),
        }
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Makes a change, and notes the switches that it sets, even to the value that they had.
    pub fn write(&mut self, change: impl Fn(&mut Settings)) {
        let (switches, mut flipped) = (self.chip.switches, self.settings.clone());
        switches.iter().for_each(|switch| flipped.set(switch, !flipped.get(switch)));
        change(&mut flipped);
        change(&mut self.settings);
        let set = switches.iter().filter(|switch| flipped.get(switch) == self.settings.get(switch));
        self.chosen.extend(set.map(|switch| switch.name));
        self.chosen.sort_unstable();
        self.chosen.dedup();
    }

    pub fn write_all(&mut self, writes: &[Write]) {
        self.write(|settings| writes.iter().for_each(|it| settings.write(it.address, it.data)));
    }

    /// Throws the switches that nobody has set, as a set's microcontroller would for an input.
    pub fn follow(&mut self, is_tuned: bool) {
        let free = self.chip.switches.iter().filter(|switch| !self.chosen.contains(&switch.name));
        free.for_each(|switch| self.settings.set(switch, (!is_tuned).into()));
    }

    /// The value of a property.
    pub fn get(&self, spec: &glib::ParamSpec) -> glib::Value {
        let (name, map) = (spec.name(), self.chip.map);
        if let Some(bit) = map.status.iter().find(|bit| bit.name == name) {
            return (self.readings.0 & bit.mask != 0).to_value();
        }
        if let Some(index) = map.meters.iter().position(|meter| meter.name == name) {
            return self.readings.1.get(index).unwrap_or(&0.0).to_value();
        }
        if let Some((control, value)) =
            map.controls().find(|it| it.name == name).zip(self.settings.value(name))
        {
            return properties::to_property(spec, &control, &value);
        }
        match name {
            "registers" => self.settings.to_pairs().to_value(),
            "post-messages" => self.post_messages.to_value(),
            "probe-pin" => self.probe_pin.map(|pin| pin.name).to_value(),
            "bit-order" => self.bit_order.unwrap_or_default().to_value(),
            "preset-file" => self.preset_file.to_value(),
            "bus-log" => self.bus_log.to_value(),
            "bus-midway" => self.bus_midway.to_value(),
            _ => self.properties.get(spec),
        }
    }

    /// Sets a property, or says why not.
    fn set(
        &mut self,
        name: &str,
        value: &glib::Value,
        preset: Option<Preset>,
    ) -> Result<(), String> {
        self.log_is_new |= ["bus-log", "bus-midway", "bit-order"].contains(&name);
        if let Some(control) = self.chip.map.controls().find(|it| it.name == name) {
            let value = properties::from_property(&control, value)?;
            self.write(|settings| settings.put(name, &value));
            return Ok(());
        }
        match name {
            "registers" => {
                let pairs = &crate::text_of(value).unwrap_or_default();
                self.settings.clone().write_pairs(pairs).map_err(|error| error.to_string())?;
                self.write(|settings| _ = settings.write_pairs(pairs));
            }
            "preset-file" => {
                self.preset_file = path_of(value);
                preset.inspect(|preset| self.write(|settings| preset.apply(settings)));
            }
            "bus-log" => self.bus_log = path_of(value),
            "bus-midway" => self.bus_midway = checked(value),
            "post-messages" => self.post_messages = checked(value),
            "probe-pin" => {
                let named = crate::text_of(value).map(|name| chips::package(self.chip).find(&name));
                let pin = named.transpose()?.or(chips::package(self.chip).usual_pin());
                if let Some(pin) = pin.filter(|pin| !pin.is_modelled()) {
                    return Err(pin.excuse());
                }
                self.probe_pin = pin;
            }
            "bit-order" => self.bit_order = Some(checked(value)),
            _ => {
                let earlier = self.properties.refusal.take();
                self.properties.set(name, value);
                return std::mem::replace(&mut self.properties.refusal, earlier)
                    .map_or(Ok(()), Err);
            }
        }
        Ok(())
    }

    /// Makes the timed writes up to a stream time, and gives the keyframes' values at another.
    fn advance(&mut self, time_s: Option<f64>, field_s: Option<f64>) -> (Snapshot, Option<String>) {
        let time_s = time_s.map(|time_s| time_s.max(0.0));
        if let Some(start) = self.schedule.restart(time_s, self.settings.clone()) {
            self.settings = start;
        }
        let due = self.schedule.take_until(time_s.unwrap_or(0.0));
        let keyed = self.properties.keyed(field_s);
        if !due.is_empty() || !keyed.is_empty() {
            self.write_all(&due);
            self.write(|settings| {
                keyed.iter().for_each(|(it, value)| settings.put(it.name, value))
            });
        }
        keyed.into_iter().for_each(|(control, value)| self.properties.values.put(&control, value));
        let snapshot = Snapshot {
            settings: self.settings.clone(),
            pictures: self
                .properties
                .values
                .iter()
                .take(encoder::CONTROLS.len())
                .cloned()
                .collect(),
            overlays: self.overlays.clone(),
            post_messages: self.post_messages,
            probe_pin: self.probe_pin,
        };
        (snapshot, self.properties.refusal.take())
    }
}

impl ChipFilter {
    /// The one way to the controls. After `work` has had them, it notifies the properties that have
    /// changed, but for `written`, which `GObject` itself notifies. It also tells an encoder upstream
    /// if another signal is now expected.
    pub(super) fn change<T>(&self, written: &str, work: impl FnOnce(&mut Controls) -> T) -> T {
        let (outcome, [before, after], status) = {
            let controls = &mut *self.controls.lock().unwrap();
            let (before, status) = (controls.settings.clone(), controls.readings.0);
            let outcome = work(controls);
            (outcome, [before, controls.settings.clone()], status ^ controls.readings.0)
        };
        if before == after && status == 0 {
            return outcome;
        }
        let (chip, element) = (self.class.chip, self.pads.element());
        let fields = chip
            .map
            .fields
            .iter()
            .filter(|it| self.class.has(it.stage) && before.get(it) != after.get(it));
        let mut changed: Vec<_> = fields.map(|field| field.name).collect();
        changed.extend((!changed.is_empty()).then_some("registers"));
        changed.extend(
            chip.map.status.iter().filter(|bit| status & bit.mask != 0).map(|bit| bit.name),
        );
        gst::log!(self.pads.cat, obj = element, "These have changed: {changed:?}");
        changed.into_iter().filter(|&name| name != written).for_each(|name| element.notify(name));
        if (chip.source)(&before) != (chip.source)(&after) {
            gst::debug!(self.pads.cat, obj = element, "Now expecting {:?}", (chip.source)(&after));
            self.pads.sink.push_event(gst::event::Reconfigure::new());
        }
        outcome
    }

    /// Does that for work that is no property's.
    pub(super) fn with<T>(&self, work: impl FnOnce(&mut Controls) -> T) -> T {
        self.change("", work)
    }

    pub(super) fn set_control(&self, name: &str, value: &glib::Value) {
        let open = |path: PathBuf| {
            Preset::open_for(&path, self.class.chip).map_err(|error| format!("{path:?}: {error}"))
        };
        let preset =
            (name == "preset-file").then(|| path_of(value)).flatten().map(open).transpose();
        let outcome = preset.and_then(|preset| self.change(name, |it| it.set(name, value, preset)));
        outcome.unwrap_or_else(|cause| self.refuse(name, &cause));
    }

    /// Warns of a bad value. A stream that has yet to start fails, so that a typing error is not missed.
    fn refuse(&self, name: &str, cause: &str) {
        let refusal = format!("{name}: {cause}");
        if self.pads.src.has_current_caps() {
            // With caps, this only warns.
            let _ = self.pads.report(Some(refusal));
        } else {
            self.with(|controls| _ = controls.properties.refusal.get_or_insert(refusal));
        }
    }

    /// Reads the capture, if its properties have changed.
    fn read_log(&self) {
        let wanted = self.with(|it| {
            let (chip, bit_order, midway) =
                (Some(it.chip), it.bit_order.map(Into::into), it.bus_midway);
            let options =
                || capture::Options { chip, bit_order, midway, ..capture::Options::default() };
            std::mem::take(&mut it.log_is_new).then(|| (it.bus_log.clone(), options()))
        });
        let Some((path, options)) = wanted else { return };
        let read = |path: PathBuf| {
            // A pipe could hold the stream up for ever.
            let writes = match path.metadata() {
                Ok(metadata) if !metadata.is_file() => Err("it is not a regular file".into()),
                _ => read_writes(&path, &options).map_err(|error| error.to_string()),
            };
            writes.map_err(|cause| self.refuse("bus-log", &format!("{path:?}: {cause}"))).ok()
        };
        let writes = path.and_then(read).map(|(summary, writes)| {
            for warning in summary.warning_lines() {
                gst::element_warning!(
                    self.pads.element(),
                    gst::StreamError::Decode,
                    ("bus-log: {warning}")
                );
            }
            writes
        });
        self.with(|controls| controls.schedule.set_log(writes, options.midway));
    }

    /// Brings controlled properties and timed writes up to `pts`, and keyframes to its field's stream time.
    pub(super) fn snapshot(
        &self,
        pts: Option<gst::ClockTime>,
        field_s: Option<f64>,
    ) -> Result<Snapshot, gst::FlowError> {
        self.pads.sync_properties(pts);
        self.read_log();
        let (snapshot, refusal) =
            self.with(|controls| controls.advance(self.pads.time_s(pts), field_s));
        self.pads.report(refusal).map(|_| snapshot)
    }
}
