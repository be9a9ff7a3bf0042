//! Settings as people type and read them.

use super::{Choice, Effect, Field, Kind, Pin, PinKind, RegisterMap, Settings};

/// Why some text is not a setting. Each message lists what would be valid.
#[derive(Debug, thiserror::Error)]
pub enum SettingError {
    /// No field or pin has this name.
    #[error("unknown field {name:?}; the fields are {valid}")]
    UnknownField {
        /// The name given.
        name: String,
        /// The names that exist.
        valid: String,
    },
    /// The field or pin cannot take this value.
    #[error("{name} cannot be {value:?}; it takes {valid}")]
    BadValue {
        /// The field or pin.
        name: &'static str,
        /// The value given.
        value: String,
        /// The values that it takes.
        valid: String,
    },
    /// A register write is malformed, or goes to no register.
    #[error("{pair:?} is not a hexadecimal address=data pair; the addresses are {valid}")]
    BadWrite {
        /// The text given.
        pair: String,
        /// The addresses that exist.
        valid: String,
    },
}

fn parse_number(text: &str) -> Option<u8> {
    match text.strip_prefix("0x") {
        Some(digits) => u8::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    }
}

fn parse_switch(text: &str) -> Option<bool> {
    match text {
        "true" | "on" | "yes" | "high" | "1" => Some(true),
        "false" | "off" | "no" | "low" | "0" => Some(false),
        _ => None,
    }
}

fn join(items: impl Iterator<Item = impl Into<String>>, separator: &str) -> String {
    items.map(Into::into).collect::<Vec<String>>().join(separator)
}

impl Field {
    /// Whether the datasheet forbids a raw value, or leaves it out.
    pub fn forbids(&self, raw: u8) -> bool {
        self.choice(raw)
            .is_some_and(|choice| ["prohibited", "undefined", "test"].contains(&choice.nick))
    }

    /// Its raw value in a register's data.
    pub fn within(&self, data: u8) -> u8 {
        (data >> self.bits.1) & self.max()
    }

    /// The field's address and bits, as the datasheet writes them.
    pub fn location(&self) -> String {
        match self.bits {
            (high, low) if high == low => format!("{:02X}h D{low}", self.address),
            (high, low) => format!("{:02X}h D{high}-D{low}", self.address),
        }
    }

    /// The values that the field takes, in words.
    pub fn valid_values(&self) -> String {
        match self.kind {
            Kind::Level => format!("0 to {0} (0x{0:02x})", self.max()),
            Kind::Switch => "true or false".into(),
            Kind::Choice(choices) => join(choices.iter().map(|choice| choice.nick), ", "),
        }
    }

    /// A raw value, as a user would type it.
    pub fn format(&self, raw: u8) -> String {
        match (self.choice(raw), &self.kind) {
            (Some(choice), _) => choice.nick.into(),
            (None, Kind::Switch) => (raw != 0).to_string(),
            (None, _) => format!("0x{raw:02x}"),
        }
    }

    fn parse(&self, text: &str) -> Option<u8> {
        let named = match self.kind {
            Kind::Level => None,
            Kind::Switch => parse_switch(text).map(u8::from),
            Kind::Choice(choices) => {
                choices.iter().find(|choice| choice.nick == text).map(|choice| choice.value)
            }
        };
        named.or(parse_number(text).filter(|&raw| raw <= self.max()))
    }
}

impl Pin {
    /// The values that the pin takes, in words.
    pub fn valid_values(&self) -> String {
        match self.kind {
            PinKind::Logic => "true (high) or false (low)".into(),
            PinKind::Volts(least, most) => {
                format!("{least} to {most} {}", self.unit()).trim_end().into()
            }
            PinKind::Choice(choices) => join(choices.iter().map(|choice| choice.nick), ", "),
        }
    }

    /// Where it is, in words.
    pub fn location(&self) -> String {
        match self.number {
            0 if self.is_whole() => "the chip".into(),
            0 => "the display's socket".into(),
            number => format!("pin {number}"),
        }
    }

    /// A level, as a user would type it.
    pub fn format(&self, level: f64) -> String {
        match self.kind {
            PinKind::Logic => (level != 0.0).to_string(),
            _ => self.choice(level).map_or_else(|| level.to_string(), |choice| choice.nick.into()),
        }
    }

    fn parse(&self, text: &str) -> Option<f64> {
        match self.kind {
            PinKind::Logic => parse_switch(text).map(f64::from),
            PinKind::Choice(choices) => {
                let named = |choice: &&Choice| {
                    choice.nick == text || parse_number(text) == Some(choice.value)
                };
                choices.iter().find(named).map(|choice| choice.value.into())
            }
            PinKind::Volts(least, most) => {
                let fits = |level: &f64| {
                    (least..=most).contains(level) && (!self.is_whole() || level.fract() == 0.0)
                };
                text.parse().ok().filter(fits)
            }
        }
    }
}

impl RegisterMap {
    /// The field with this name.
    pub fn field(&self, name: &str) -> Option<&'static Field> {
        self.fields.iter().find(|field| field.name == name)
    }

    /// The pin with this name.
    pub fn pin(&self, name: &str) -> Option<&'static Pin> {
        self.pins.iter().find(|pin| pin.name == name)
    }

    /// The name of every field and pin.
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.fields.iter().map(|field| field.name).chain(self.pins.iter().map(|pin| pin.name))
    }

    /// The fields in a register.
    pub fn fields_at(&self, address: u8) -> impl Iterator<Item = &'static Field> + use<> {
        self.fields.iter().filter(move |field| field.address == address)
    }

    /// Whether there is a register at an address.
    pub fn has_address(&self, address: u8) -> bool {
        self.fields_at(address).next().is_some()
            || self.spares.iter().any(|spare| spare.address == address)
    }

    /// The spare addresses and those of the fields that `wanted` picks, in rising order.
    pub(crate) fn addresses(&self, wanted: fn(&Field) -> bool) -> impl Iterator<Item = u8> {
        (0..=u8::MAX).filter(move |&address| {
            self.spares.iter().any(|spare| spare.address == address)
                || self.fields.iter().any(|field| field.address == address && wanted(field))
        })
    }
}

impl Settings {
    /// The value of the field or pin with a name, as a user would type it.
    pub fn text(&self, name: &str) -> Option<String> {
        let field = self.map().field(name).map(|field| field.format(self.get(field)));
        field.or_else(|| self.map().pin(name).map(|pin| pin.format(self.pin(pin))))
    }

    /// Sets a field, a pin or `registers` by name. On an error, nothing changes.
    pub fn assign(&mut self, name: &str, value: &str) -> Result<(), SettingError> {
        let map = self.map();
        let text = value.trim().to_lowercase();
        let bad = |name, valid| SettingError::BadValue { name, value: value.into(), valid };
        if let Some(field) = map.field(name) {
            self.set(
                field,
                field.parse(&text).ok_or_else(|| bad(field.name, field.valid_values()))?,
            );
        } else if let Some(pin) = map.pin(name) {
            self.set_pin(pin, pin.parse(&text).ok_or_else(|| bad(pin.name, pin.valid_values()))?);
        } else if name == "registers" {
            self.write_pairs(value)?;
        } else if let Some(meter) = map.meters.iter().find(|meter| meter.name == name) {
            return Err(bad(meter.name, "no value, because it can only be read".into()));
        } else {
            return Err(SettingError::UnknownField {
                name: name.into(),
                valid: join(map.names(), ", "),
            });
        }
        Ok(())
    }

    /// Does [`Self::assign`] for each `name=value` word of a text.
    pub fn assign_all(&mut self, changes: &str) -> Result<(), SettingError> {
        changes.split_whitespace().try_for_each(|change| {
            let (name, value) = change.split_once('=').unwrap_or((change, ""));
            self.assign(name, value)
        })
    }

    /// Writes hexadecimal pairs such as `10=90,11=a0`. On an error, nothing changes.
    pub fn write_pairs(&mut self, text: &str) -> Result<(), SettingError> {
        let map = self.map();
        let hex = |digits: &str| {
            u8::from_str_radix(digits.trim().to_lowercase().trim_start_matches("0x"), 16).ok()
        };
        let mut next = self.clone();
        for pair in text.split(',').map(str::trim).filter(|pair| !pair.is_empty()) {
            let (address, data) = pair
                .split_once('=')
                .and_then(|(address, data)| hex(address).zip(hex(data)))
                .filter(|&(address, _)| map.has_address(address))
                .ok_or_else(|| SettingError::BadWrite {
                    pair: pair.into(),
                    valid: join(
                        map.addresses(|_| true).map(|address| format!("{address:02x}")),
                        ", ",
                    ),
                })?;
            next.write(address, data);
        }
        *self = next;
        Ok(())
    }

    /// The register file, in the form that [`Self::write_pairs`] takes.
    ///
    /// It leaves out pure test registers, because any write to one upsets a real chip.
    pub fn to_pairs(&self) -> String {
        let addresses = self.map().addresses(|field| field.effect != Effect::Test);
        join(addresses.map(|address| format!("{address:02x}={:02x}", self.read(address))), ",")
    }
}
