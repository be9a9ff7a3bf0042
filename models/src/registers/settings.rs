use super::{Effect, Field, Pin, RegisterMap, Stage};
use crate::dsp::{from_db, interpolate};

/// No chip has more control pins.
const MAX_PINS: usize = 32;

/// The contents of a chip's registers, and the levels on its control pins.
#[derive(Clone, Debug)]
pub struct Settings {
    map: &'static RegisterMap,
    registers: [u8; 256],
    pins: [f64; MAX_PINS],
    power_cycles: u32,
}

impl PartialEq for Settings {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.map, other.map)
            && self.registers == other.registers
            && self.pins == other.pins
            && self.power_cycles == other.power_cycles
    }
}

impl Settings {
    /// The defaults, which give a good picture.
    pub fn new(map: &'static RegisterMap) -> Self {
        let mut settings =
            Self { map, registers: [0; 256], pins: [0.0; MAX_PINS], power_cycles: 0 };
        map.spares.iter().for_each(|spare| settings.write(spare.address, spare.wanted));
        map.fields.iter().for_each(|field| settings.set(field, field.default));
        map.pins.iter().for_each(|pin| settings.set_pin(pin, pin.default));
        settings
    }

    /// The table that describes these settings.
    pub fn map(&self) -> &'static RegisterMap {
        self.map
    }

    /// Puts the registers in their power-on state. The pins belong to the board, and stay.
    pub fn reset(&mut self) {
        self.power_cycles = self.power_cycles.wrapping_add(1);
        self.registers.fill(0);
        self.map.spares.iter().for_each(|spare| self.write(spare.address, spare.power_on));
        self.map.fields.iter().for_each(|field| self.set(field, field.power_on));
    }

    /// How often [`Self::reset`] has been called. A change clears what only a power cycle does.
    pub fn power_cycles(&self) -> u32 {
        self.power_cycles
    }

    /// A field's raw value.
    pub fn get(&self, field: &Field) -> u8 {
        field.within(self.read(field.address))
    }

    /// Whether a field is other than zero.
    pub fn is_set(&self, field: &Field) -> bool {
        self.get(field) != 0
    }

    /// How many steps a field is above its power-on value.
    pub fn steps(&self, field: &Field) -> i32 {
        i32::from(self.get(field)) - i32::from(field.power_on)
    }

    /// What a field gives on a curve of raw values and results, with straight lines between.
    pub fn along(&self, field: &Field, curve: &[(f64, f64)]) -> f64 {
        interpolate(curve, self.get(field).into())
    }

    /// The gain of an attenuator, which is linear between points of raw value and decibels.
    pub fn gain(&self, field: &Field, curve_db: &[(f64, f64)]) -> f64 {
        let above = curve_db.partition_point(|point| point.0 <= self.get(field).into());
        let near = [above.saturating_sub(1), above.min(curve_db.len() - 1)];
        self.along(field, &near.map(|at| (curve_db[at].0, from_db(curve_db[at].1))))
    }

    /// Sets a field to as many low bits of `raw` as it has.
    pub fn set(&mut self, field: &Field, raw: u8) {
        let mask = field.max() << field.bits.1;
        self.write(field.address, self.read(field.address) & !mask | (raw << field.bits.1) & mask);
    }

    /// A whole register.
    pub fn read(&self, address: u8) -> u8 {
        self.registers[usize::from(address)]
    }

    /// Writes a whole register.
    pub fn write(&mut self, address: u8, data: u8) {
        self.registers[usize::from(address)] = data;
    }

    fn slot(&self, pin: &Pin) -> usize {
        self.map
            .pins
            .iter()
            .position(|known| known.name == pin.name)
            .expect("the pin is this chip's")
    }

    /// The volts on a pin, or 0 or 1 for a logic pin.
    pub fn pin(&self, pin: &Pin) -> f64 {
        self.pins[self.slot(pin)]
    }

    /// Whether a logic pin is high.
    pub fn is_high(&self, pin: &Pin) -> bool {
        self.pin(pin) != 0.0
    }

    /// Sets a pin to a level within its range.
    pub fn set_pin(&mut self, pin: &Pin, level: f64) {
        self.pins[self.slot(pin)] = level;
    }

    /// Takes from `upstream` the controls of the stages before `stage`.
    pub fn inherit(&mut self, upstream: &Self, stage: Stage) {
        for field in self.map.fields.iter().filter(|field| field.stage < stage) {
            self.set(field, upstream.get(field));
        }
        for pin in self.map.pins.iter().filter(|pin| pin.stage < stage) {
            self.set_pin(pin, upstream.pin(pin));
        }
    }
}

/// Holds back the fields that wait for vertical sync.
#[derive(Debug)]
pub struct Latch {
    written: Settings,
    active: Settings,
}

impl Latch {
    /// Starts with all of `settings` in effect.
    pub fn new(settings: &Settings) -> Self {
        Self { written: settings.clone(), active: settings.clone() }
    }

    /// What is in effect.
    pub fn active(&self) -> &Settings {
        &self.active
    }

    /// Takes new settings. Returns whether what is in effect has changed.
    pub fn write(&mut self, settings: &Settings) -> bool {
        self.written.clone_from(settings);
        let mut next = settings.clone();
        for field in next.map.fields.iter().filter(|field| field.effect == Effect::VerticalSync) {
            next.set(field, self.active.get(field));
        }
        std::mem::replace(&mut self.active, next) != self.active
    }

    /// Lets the waiting fields through. Returns whether what is in effect has changed.
    pub fn vertical_sync(&mut self) -> bool {
        std::mem::replace(&mut self.active, self.written.clone()) != self.active
    }
}
