//! Rebuilds a timing generator's logic pins from a field's [`Timing`] alone.
//!
//! The datasheets' timing charts are lost, so where a pulse lies within its line or field is
//! assumed, unless the timing gives it.

mod tube;

use std::io::{self, Write};
use std::ops::Range;

use crate::panel_video::{LinePulse, Timing};

/// The pins of all chips, as [`Edge::pin`] counts them. FRP is inside the chip: it is high while
/// the outputs are inverted.
pub const PINS: [&str; 24] = [
    "HD", "VD", "HST", "XHST", "HCK1", "HCK2", "PCG", "XPCG", "EN", "XEN", "VST", "XVST", "VCK1",
    "VCK2", "FRP", "BLK", "RGT", "DWN", "DC0", "DC1", "POF", "H_DRV", "CLP", "VTIM",
];
/// Other datasheets' names for some of them.
const ALIASES: [(&str, usize); 3] = [("HDO", HD), ("VDO", VD), ("VCK", VCK)];

const HD: usize = 0;
const VD: usize = 1;
// Each of these is followed by its complement.
const HST: usize = 2;
const HCK: usize = 4;
const PCG: usize = 6;
const EN: usize = 8;
const VST: usize = 10;
const VCK: usize = 12;
const FRP: usize = 14;
const BLK: usize = 15;
/// These hold their levels through a field.
const LEVELS: Range<usize> = 16..21;
/// These are a tube chip's. BLK and CLP are the two levels of its sandcastle.
const TUBE_PINS: [usize; 4] = [21, 22, BLK, 23];

/// The index into [`PINS`] of a pin, by any chip's name for it.
pub fn pin_index(name: &str) -> Option<usize> {
    let alias = ALIASES.iter().find(|alias| alias.0 == name).map(|alias| alias.1);
    alias.or_else(|| PINS.iter().position(|&pin| pin == name))
}

/// The names and indices of the pins that a field's chip has.
fn pinout(timing: &Timing) -> Vec<(&str, usize)> {
    if timing.tube.is_some() {
        return TUBE_PINS.map(|pin| (PINS[pin], pin)).into();
    }
    let names = timing.lcd.pins.split_whitespace();
    let named: Vec<_> = names.filter_map(|name| Some((name, pin_index(name)?))).collect();
    if named.is_empty() { PINS.into_iter().zip(0..=FRP).collect() } else { named }
}

assumed! {
    # "Wide mask"
    const MASK_ROWS_PER_LINE: i32 = 4;
        "Rows of the wide mask that are scanned in one line" ["rows"] "The scanned datasheet lacks its timing charts.";
}

/// A pin's change of level.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// Seconds from the start of the field's first line.
    pub time_s: f64,
    /// An index into [`PINS`].
    pub pin: usize,
    /// The new level.
    pub high: bool,
}

/// Every pin through one field.
#[derive(Debug)]
pub struct Waveform<'a> {
    timing: &'a Timing,
    /// The level of each pin as the field begins.
    pub initial: [bool; PINS.len()],
    /// The changes, in order of time.
    pub edges: Vec<Edge>,
    /// The lines in which the wide mask is written.
    mask_lines: [Range<i32>; 2],
    /// The only pin whose edges are wanted, if not all are.
    only: Option<usize>,
}

impl<'a> Waveform<'a> {
    /// Works out the pins.
    pub fn new(timing: &'a Timing) -> Self {
        Self::with(timing, None)
    }

    /// Works out one pin, which is much less work, or else all.
    pub(crate) fn with(timing: &'a Timing, only: Option<usize>) -> Self {
        if let Some(tube) = &timing.tube {
            let (initial, edges) = tube::edges(timing, tube);
            return Self { timing, initial, edges, mask_lines: Default::default(), only };
        }
        let lcd = &timing.lcd;
        let mut initial = [false; PINS.len()];
        (initial[HD], initial[VD], initial[EN]) = (!lcd.hd_positive, !lcd.vd_positive, lcd.driven);
        for pin in (HST..FRP).step_by(2) {
            initial[pin + 1] = lcd.driven && !initial[pin];
        }
        let [dc0, dc1, pof] = [lcd.dc[0], lcd.dc[1], lcd.pof].map(|level| level == Some(true));
        let [rgt, dwn] = [lcd.right_scan, lcd.down_scan].map(|level| level && lcd.driven);
        initial[LEVELS].copy_from_slice(&[rgt, dwn, dc0, dc1, pof]);
        initial[FRP] = lcd.inverted && !lcd.line_inversion;
        if lcd.sync_stopped {
            initial[HD..=VD].fill(false);
        }
        let mut waveform =
            Self { timing, initial, edges: Vec::new(), mask_lines: Default::default(), only };
        for line in (0..timing.lines).filter(|_| !lcd.sync_stopped) {
            waveform.pulse(HD, line, lcd.hd, 0);
        }
        if lcd.started && !lcd.sync_stopped {
            waveform.pulse(
                VD,
                0,
                LinePulse { start: 0, width: lcd.vd_lines * lcd.clocks_per_line },
                0,
            );
        }
        if lcd.driven {
            waveform.scan();
        }
        let end_s = waveform.duration_s();
        waveform.edges.retain(|edge| edge.time_s < end_s);
        waveform.edges.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));

        // So far each edge was only a toggle.
        let mut levels = initial;
        for edge in &mut waveform.edges {
            levels[edge.pin] ^= true;
            edge.high = levels[edge.pin];
        }
        waveform
    }

    /// The name of each pin that the chip has, and its index into [`PINS`].
    pub fn pins(&self) -> Vec<(&'a str, usize)> {
        pinout(self.timing)
    }

    /// The length of the field.
    pub fn duration_s(&self) -> f64 {
        f64::from(self.timing.lines) / self.timing.line_hz
    }

    /// A pin's level at a time.
    pub fn level_at(&self, pin: usize, time_s: f64) -> bool {
        self.last_edge(pin, time_s).map_or(self.initial[pin], |edge| edge.high)
    }

    fn last_edge(&self, pin: usize, time_s: f64) -> Option<&Edge> {
        let past = self.edges.partition_point(|edge| edge.time_s <= time_s);
        self.edges[..past].iter().rfind(|edge| edge.pin == pin)
    }

    /// The times at which a pin, by name, goes high or goes low.
    pub fn times(&self, name: &str, high: bool) -> Vec<f64> {
        let pin = pin_index(name);
        self.edges
            .iter()
            .filter(|edge| Some(edge.pin) == pin && edge.high == high)
            .map(|edge| edge.time_s)
            .collect()
    }

    /// The analog precharge output, which slews after each change of FRP.
    pub fn psig_volts(&self, time_s: f64) -> f64 {
        let lcd = &self.timing.lcd;
        let last = self.last_edge(FRP, time_s);
        let masking = self.is_masking((time_s * self.timing.line_hz) as i32);
        let full = if masking { lcd.mask_volts } else { lcd.psig_volts };
        let swing = last.map_or(-full, |edge| {
            let towards = ((time_s - edge.time_s) * lcd.psig_slew - full).min(full);
            if edge.high { towards } else { -towards }
        });
        lcd.center_volts + swing
    }

    fn is_masking(&self, line: i32) -> bool {
        self.mask_lines.iter().any(|lines| lines.contains(&line))
    }

    fn toggle(&mut self, pin: usize, line: i32, half_clocks: i32) {
        let lines = f64::from(line)
            + f64::from(half_clocks) / f64::from(2 * self.timing.lcd.clocks_per_line);
        let pins = if (HST..FRP).contains(&pin) { pin..pin + 2 } else { pin..pin + 1 };
        let pins = pins.filter(|&pin| self.only.is_none_or(|only| only == pin));
        self.edges.extend(pins.map(|pin| Edge {
            time_s: lines / self.timing.line_hz,
            pin,
            high: false,
        }));
    }

    fn pulse(&mut self, pin: usize, line: i32, pulse: LinePulse, late_half_clocks: i32) {
        self.toggle(pin, line, 2 * pulse.start + late_half_clocks);
        self.toggle(pin, line, 2 * (pulse.start + pulse.width) + late_half_clocks);
    }

    /// HST, and then as many whole periods of HCK as fit in the line.
    fn shift_row(&mut self, line: i32, odd_row: bool) {
        let lcd = &self.timing.lcd;
        let (hst, late) = (lcd.hst, if odd_row { lcd.delta_half_clocks } else { 0 });
        self.pulse(HST, line, hst, late);
        if self.only.is_some_and(|pin| !(HCK..PCG).contains(&pin)) {
            return;
        }
        for period in 0..(lcd.clocks_per_line - hst.start - 2).checked_div(hst.width).unwrap_or(0) {
            self.pulse(
                HCK,
                line,
                LinePulse { start: hst.start + period * hst.width, width: hst.width / 2 },
                late + hst.width / 2,
            );
        }
    }

    fn scan(&mut self) {
        let (timing, lcd) = (self.timing, &self.timing.lcd);
        let mut row_of = vec![None; timing.lines.max(0) as usize];
        for (row, line) in timing.source_lines.iter().enumerate().filter(|row| *row.1 >= 0) {
            if let Some(slot) = usize::try_from(line - timing.first_line)
                .ok()
                .and_then(|count| row_of.get_mut(count))
            {
                *slot = Some(row);
            }
        }
        let written = || (0..).zip(&row_of).filter(|line| line.1.is_some()).map(|line| line.0);
        let picture =
            written().next().zip(written().last()).map_or(0..0, |(first, last)| first..last + 1);
        let mask_rows = if picture.is_empty() { 0 } else { lcd.mask_rows };
        let mask_lines = (mask_rows + MASK_ROWS_PER_LINE - 1) / MASK_ROWS_PER_LINE;
        let scanned = picture.start - mask_lines..picture.end + mask_lines;
        self.mask_lines = [scanned.start..picture.start, picture.end..scanned.end];
        for lines in self.mask_lines.clone().into_iter().filter(|lines| !lines.is_empty()) {
            self.toggle(BLK, lines.start, 0);
            self.toggle(BLK, lines.end, 0);
        }
        // The gate shifts, and the polarity turns, while EN holds every row off.
        let shift_half_clocks = 2 * lcd.en.start + lcd.en.width / 2;
        if !picture.is_empty() {
            self.pulse(
                VST,
                scanned.start - 1,
                LinePulse { start: lcd.clocks_per_line / 2, width: lcd.clocks_per_line },
                0,
            );
        }

        let (mut inverted, mut shifts) = (false, 0);
        for (line, &row) in (0..).zip(&row_of) {
            let masking = self.is_masking(line);
            if picture.contains(&line) && row.is_none() {
                // A dropped line reaches no row: EN stays low, and VCK and FRP wait.
                self.shift_row(line, false);
                self.toggle(EN, line, 2 * lcd.en.start);
                self.toggle(EN, line, 2 * lcd.clocks_per_line - 1);
                continue;
            }
            if !masking {
                self.shift_row(line, row.is_some_and(|row| row % 2 == 1));
            }
            // The outermost line of each band has the rows that are left over.
            let steps = match masking {
                true if [scanned.start, scanned.end - 1].contains(&line) => {
                    mask_rows - (mask_lines - 1) * MASK_ROWS_PER_LINE
                }
                true => MASK_ROWS_PER_LINE,
                false => 1,
            };
            for late in (0..steps).map(|step| 2 * step * (lcd.clocks_per_line / steps)) {
                self.pulse(EN, line, lcd.en, late);
                if lcd.pcg.width > 0 {
                    self.pulse(PCG, line, lcd.pcg, late);
                }
                if scanned.contains(&line) {
                    self.toggle(VCK, line, shift_half_clocks + late);
                    shifts += 1;
                }
                let wanted = lcd.line_inversion
                    && row.map_or(!inverted, |row| lcd.inverted != (row % 2 == 1));
                if std::mem::replace(&mut inverted, wanted) != wanted {
                    self.toggle(FRP, line, shift_half_clocks + late);
                }
            }
        }
        // VCK goes back to rest, which shifts the last row out.
        if shifts % 2 == 1 {
            self.toggle(VCK, scanned.end, shift_half_clocks);
        }
    }
}

/// Writes consecutive fields as a value change dump, timed to the nanosecond.
pub fn write_vcd<'a>(
    fields: impl IntoIterator<Item = &'a Timing>,
    out: impl Write,
) -> io::Result<()> {
    let mut vcd = vcd::Writer::new(io::BufWriter::new(out));
    vcd.timescale(1, vcd::TimescaleUnit::NS)?;
    vcd.add_module("rasterchip")?;
    let mut fields = fields.into_iter().peekable();
    let mut wires = [None; PINS.len()];
    for (name, pin) in pinout(fields.peek().copied().unwrap_or(&Timing::default())) {
        wires[pin] = Some(vcd.add_wire(1, name)?);
    }
    vcd.upscope()?;
    vcd.enddefinitions()?;

    let (mut levels, mut start_s, mut written_ns) = ([None; PINS.len()], 0.0, None);
    for timing in fields {
        if !(timing.line_hz > 0.0 && (timing.lcd.clocks_per_line > 0 || timing.tube.is_some())) {
            return Err(io::Error::new(
                io::ErrorKind::InvalidInput,
                format!("field {} has no line rate or no clock", timing.field),
            ));
        }
        let waveform = Waveform::new(timing);
        // An edge at the very start replaces the level that the field would have begun with.
        let first =
            (0..PINS.len()).map(|pin| Edge { time_s: 0.0, pin, high: waveform.level_at(pin, 0.0) });
        for edge in first.chain(waveform.edges.iter().copied().filter(|edge| edge.time_s > 0.0)) {
            if let Some(wire) = wires[edge.pin]
                && levels[edge.pin].replace(edge.high) != Some(edge.high)
            {
                let ns = ((start_s + edge.time_s) * 1e9).round() as u64;
                if written_ns.replace(ns) != Some(ns) {
                    vcd.timestamp(ns)?;
                }
                vcd.change_scalar(wire, edge.high)?;
            }
        }
        start_s += waveform.duration_s();
    }
    vcd.timestamp((start_s * 1e9).round() as u64)?;
    vcd.flush()
}
