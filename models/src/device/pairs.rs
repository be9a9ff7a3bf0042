//! Many settings in one line of text, as a look, a host's text box or a page's address holds them.

use super::description::Description;
use super::error::DeviceError;
use super::looks::Look;
use crate::signal::Scaling;

/// The longest text that is read.
const MAX_BYTES: usize = 65_536;

fn is_separator(c: char) -> bool {
    c.is_whitespace() || [',', ';'].contains(&c)
}

/// Splits off a name and its sign, if a text begins with those. MLT takes any text with `=` for
/// its own keyframes, so `:` is a sign too.
fn split_name(text: &str) -> Option<(&str, &str)> {
    let end = text.find(|c: char| !c.is_ascii_alphanumeric() && c != '-' && c != '_')?;
    let (name, rest) = text.split_at(end);
    let value = rest.trim_start().strip_prefix(['=', ':'])?;
    name.starts_with(|c: char| c.is_ascii_alphabetic()).then_some((name, value.trim_start()))
}

/// Splits off a value, which is in quotes or else runs up to the next name.
fn split_value(text: &str) -> Option<(&str, &str)> {
    if let Some(quote) = text.chars().next().filter(|c| ['"', '\''].contains(c)) {
        return text[1..].split_once(quote);
    }
    let mut words = text.match_indices(is_separator).map(|(at, found)| at + found.len());
    let end = words.find(|&at| split_name(&text[at..]).is_some()).unwrap_or(text.len());
    Some((text[..end].trim_end_matches(is_separator), &text[end..]))
}

/// The names and the values in a text.
fn pairs(text: &str) -> Result<Vec<(String, &str)>, String> {
    if text.len() > MAX_BYTES {
        return Err(format!("the settings are longer than {MAX_BYTES} bytes"));
    }
    let (mut pairs, mut rest) = (Vec::new(), text.trim_start_matches(is_separator));
    while !rest.is_empty() {
        let (name, after) = split_name(rest).ok_or_else(|| {
            let word = rest.split(is_separator).next().unwrap_or_default();
            format!("{word:?} is not a setting; each is like hue=0x90, or in Kdenlive and melt like hue:0x90")
        })?;
        let (value, after) = split_value(after)
            .ok_or_else(|| format!("the value of {name} has no closing quote"))?;
        pairs.push((name.to_lowercase().replace('_', "-"), value));
        rest = after.trim_start_matches(is_separator);
    }
    Ok(pairs)
}

impl Description {
    /// Does [`Self::set_pairs`] for a text such as `hue=0x90 loss=20@0,48@4.5`, of at most 65,536
    /// bytes. A value that has a `=` or a `:` after a word goes in quotes.
    pub fn set_text(&mut self, text: &str) -> Result<(), DeviceError> {
        let pairs = pairs(text).map_err(DeviceError::Request)?;
        self.set_pairs(&pairs.iter().map(|(name, value)| (&name[..], *value)).collect::<Vec<_>>())
    }

    /// Does [`Self::set_all`], and also takes the names `via`, `osd`, `fault`, `display` and
    /// `scaling`, which come first. On an error, nothing changes.
    pub fn set_pairs(&mut self, pairs: &[(&str, &str)]) -> Result<(), DeviceError> {
        let (mut next, mut changes) = (self.clone(), Vec::new());
        for &(name, value) in pairs {
            match name {
                "via" => next.set_via(value)?,
                "osd" => next.set_osd(value)?,
                "fault" => value.split(',').try_for_each(|fault| next.add_fault(fault))?,
                "display" => next.set_profile(value)?,
                "scaling" => next.set_scaling(scaling(value)?),
                _ => changes.push((name, value)),
            }
        }
        next.set_all(&changes)?;
        *self = next;
        Ok(())
    }
}

impl Look {
    /// Its device.
    pub fn device(&self) -> Description {
        let mut device = Description::find(self.base).expect("a look names a device");
        device.set_text(self.settings).expect("a look holds valid settings");
        device
    }
}

fn scaling(name: &str) -> Result<Scaling, DeviceError> {
    let found = Scaling::NAMED.into_iter().find(|known| known.0.eq_ignore_ascii_case(name));
    found.map(|known| known.1).ok_or_else(|| {
        let names = Scaling::NAMED.map(|known| known.0).join(", ");
        DeviceError::Request(format!("scaling cannot be {name:?}; it takes {names}"))
    })
}
