//! The cells of a table, and the numbers in them.

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};

/// Splits the rows of one table.
pub struct Table {
    /// The mark between its cells.
    pub delimiter: char,
    reader: Box<Reader>,
    /// The last row's cells, one after another, and where each ends.
    text: String,
    ends: Vec<usize>,
    count: usize,
}

impl Table {
    /// Starts on a table with the mark that its header has, and reads that.
    pub fn new(header: &str) -> Self {
        let delimiter =
            ['\t', ';', '|'].into_iter().find(|&mark| header.contains(mark)).unwrap_or(',');
        let reader = Box::new(ReaderBuilder::new().delimiter(delimiter as u8).build());
        let mut table = Self { delimiter, reader, text: String::new(), ends: Vec::new(), count: 0 };
        table.read(header);
        table
    }

    /// Takes the next row.
    pub fn read(&mut self, row: &str) {
        let mut bytes = std::mem::take(&mut self.text).into_bytes();
        bytes.resize(row.len() + 1, 0);
        self.ends.resize(self.ends.len().max(row.len() + 2), 0);
        self.reader.reset();
        let (_, _, written, ended) =
            self.reader.read_record(row.as_bytes(), &mut bytes, &mut self.ends);
        // No more input ends the last cell.
        let (result, _, _, last) =
            self.reader.read_record(&[], &mut bytes[written..], &mut self.ends[ended..]);
        bytes.truncate(written);
        self.count = ended + if result == ReadRecordResult::Record { last } else { 0 };
        self.text = String::from_utf8(bytes).unwrap_or_default();
    }

    /// The row's cells, without their quotes and spaces.
    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.ends[..self.count].iter().scan(0, |start, &end| {
            let cell = self.text.get(std::mem::replace(start, end)..end).unwrap_or_default();
            Some(cell.trim_matches(|c: char| c == '"' || c.is_whitespace()))
        })
    }

    /// Whether the row, which was read from `text`, has nothing but its marks, or is a comment.
    /// One of `width` cells may begin with a spreadsheet's `#N/A`, and is none.
    pub fn is_remark(&self, text: &str, width: usize) -> bool {
        text.starts_with("# ")
            || text.starts_with('#') && self.count < width
            || self.cells().all(str::is_empty)
    }
}

/// The seconds in the unit of a column of times, if its heading names one.
pub fn time_unit(heading: &str) -> Option<f64> {
    let bracketed = heading.split(['[', '(']).nth(1).map(|unit| unit.trim_matches([']', ')', ' ']));
    match bracketed.unwrap_or(heading) {
        "s" | "sec" | "seconds" => Some(1.0),
        "ms" | "milliseconds" => Some(1e-3),
        "us" | "µs" | "μs" | "microseconds" => Some(1e-6),
        "ns" | "nanoseconds" => Some(1e-9),
        "ps" | "picoseconds" => Some(1e-12),
        _ => None,
    }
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
