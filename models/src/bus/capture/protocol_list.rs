//! The cells of Saleae's list of decoded protocols, which has all of a byte's facts in one.

use super::cells;

/// What one row of the list says.
pub enum Entry<'a> {
    /// An I²C address, whether it is read, and whether it was acknowledged.
    Address(&'a str, bool, bool),
    /// A byte that follows one, and whether it was acknowledged.
    Data(&'a str, bool),
    /// What was sent on three wires.
    Mosi(&'a str),
}

/// The number in a cell. Where a character stands beside it, it is in brackets.
fn number(text: &str) -> &str {
    let text = text.trim();
    let unquoted = text.strip_prefix('\'').and_then(|text| text.strip_suffix('\''));
    unquoted.filter(|digits| cells::whole(digits).is_some()).unwrap_or(text)
}

/// Reads a row's result, in lower case.
pub fn parse(result: &str) -> Option<Entry<'_>> {
    if let Some(sent) = result.strip_prefix("mosi:") {
        return Some(Entry::Mosi(number(
            sent.rsplit_once("miso:").map_or(sent, |parts| parts.0).trim().trim_end_matches(';'),
        )));
    }
    let (what, answer) = result.rsplit_once('+')?;
    let is_acknowledged = match answer.trim() {
        "ack" => true,
        "nak" | "nack" | "missing ack/nak" => false,
        _ => return None,
    };
    let Some((direction, address)) =
        what.strip_prefix("setup ").and_then(|rest| rest.split_once(" to ["))
    else {
        return Some(Entry::Data(number(what), is_acknowledged));
    };
    Some(Entry::Address(
        number(address.trim().strip_suffix(']')?),
        direction == "read",
        is_acknowledged,
    ))
}
