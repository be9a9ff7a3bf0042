//! The cells of a table, and the numbers in them.

/// The mark between the cells of a header.
pub fn delimiter(header: &str) -> char {
    ['\t', ';', '|'].into_iter().find(|&mark| header.contains(mark)).unwrap_or(',')
}

/// The cells of a row, without their quotes and spaces.
pub fn split(row: &str, delimiter: char) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    let cells = row.split(move |c| {
        quoted ^= c == '"';
        c == delimiter && !quoted
    });
    cells.map(|cell| cell.trim_matches(|c: char| c == '"' || c.is_whitespace()))
}

/// Whether a row has nothing but its marks.
pub fn is_blank(row: &str, delimiter: char) -> bool {
    split(row, delimiter).all(str::is_empty)
}

/// Whether a row is a comment, and not one of `width` cells that begins with a spreadsheet's `#N/A`.
pub fn is_comment(row: &str, delimiter: char, width: usize) -> bool {
    row.starts_with("# ") || row.starts_with('#') && split(row, delimiter).count() < width
}

/// A finite number, with a decimal point or a decimal comma.
pub fn decimal(cell: &str) -> Option<f64> {
    let number =
        cell.parse().ok().or_else(|| cell.replace(',', ".").replace('−', "-").parse().ok());
    number.filter(|number: &f64| number.is_finite())
}

/// A whole number in decimal, or after `0x` or `0b`. One such in brackets wins, as in `A (0x41)`.
pub fn whole(cell: &str) -> Option<u32> {
    let cell = cell
        .rsplit_once("(0x")
        .and_then(|parts| parts.1.strip_suffix(')'))
        .map_or((cell, 10), |digits| (digits, 16));
    let (digits, radix) = match cell {
        (cell, 10) if cell.starts_with("0x") => (&cell[2..], 16),
        (cell, 10) if cell.starts_with("0b") => (&cell[2..], 2),
        other => other,
    };
    u32::from_str_radix(digits, radix).ok()
}

/// A frequency such as `200 khz`, or a time such as `10ns`, in its base `unit`.
pub fn with_prefix(text: &str, unit: &str) -> Option<f64> {
    let text = text.trim().strip_suffix(unit).unwrap_or(text).trim();
    let prefixes = [
        ('k', 1e3),
        ('m', if unit == "hz" { 1e6 } else { 1e-3 }),
        ('g', 1e9),
        ('u', 1e-6),
        ('n', 1e-9),
        ('p', 1e-12),
        ('f', 1e-15),
    ];
    let scaled =
        prefixes.into_iter().find_map(|(prefix, scale)| Some((text.strip_suffix(prefix)?, scale)));
    let (number, scale) = scaled.unwrap_or((text, 1.0));
    decimal(number.trim())
        .map(|number| number * scale)
        .filter(|number| number.is_normal() && *number > 0.0)
}

/// Reads times that are seconds, or ISO dates. Dates count from the first one.
#[derive(Default)]
pub struct Clock {
    origin: Option<(i64, f64)>,
}

impl Clock {
    pub fn seconds(&mut self, cell: &str) -> Option<f64> {
        decimal(cell).or_else(|| {
            let (whole_s, rest_s) = date(cell)?;
            let origin = self.origin.get_or_insert((whole_s, rest_s));
            Some((whole_s - origin.0) as f64 + rest_s - origin.1)
        })
    }
}

/// The seconds up to a date's minute, and those after it. Its zone is taken to be that of all others.
fn date(cell: &str) -> Option<(i64, f64)> {
    let (day, time) = cell.split_once(['t', ' '])?;
    let (minute, second) = time.split(['z', '+', '-']).next()?.rsplit_once(':')?;
    let parts: Option<Vec<i64>> = day
        .split('-')
        .chain(minute.split(':'))
        .map(|part| part.parse::<u16>().ok().map(i64::from))
        .collect();
    let [year, month, day, hour, minute] = parts?.try_into().ok()?;
    // Counting from March puts the leap day last.
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day;
    Some((((days * 24 + hour) * 60 + minute) * 60, decimal(second)?))
}
