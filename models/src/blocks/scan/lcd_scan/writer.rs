//! Samples lines onto the rows of a panel, and keeps what each dot holds.

use std::ops::Range;

use super::board::{Flaws, read_hold};
use super::{Inversion, ScanConfig};
use crate::blocks::drive::Inverter;
use crate::blocks::sync::FieldStart;
use crate::dsp::Kernels;
use crate::panel_video::{CODES_PER_VOLT, DELTA_DOTS, LcdTiming, PanelField, Screen, Timing};

/// Every dot is sampled within this part of a line, between sync and the next front porch's end.
pub const SAMPLED_SHARE: Range<f64> = 0.1..0.99;

pub const NO_LIMITS: [f32; 2] = [f32::MIN, f32::MAX];

/// One turn of the horizontal counter. Times are in samples.
#[derive(Clone, Copy)]
pub struct ScanLine {
    /// Lines since vertical sync.
    pub count: u32,
    pub start: f64,
    pub period: f64,
    pub locked: bool,
}

impl ScanLine {
    /// The samples that any dot may need.
    pub fn samples(&self) -> Range<i64> {
        (self.start + SAMPLED_SHARE.start * self.period) as i64
            ..(self.start + SAMPLED_SHARE.end * self.period) as i64 + 3
    }
}

pub struct PanelWriter {
    kernels: Kernels,
    rate: f64,
    field: PanelField,
    fields: u64,
    /// How many more there would have been, had the stream begun at time zero.
    pub earlier_fields: i64,
    /// The source's fields and their seconds, if those are not the standard's.
    pub field_rate: Option<(u32, u32)>,
    /// For each unmasked row in the order of scanning, its line's count from vertical sync.
    plan: Vec<u32>,
    /// How much of the plan is done.
    done: usize,
    /// Whether a field has begun that has not been given out.
    open: bool,
    synced: bool,
    /// The lines of this field so far, and their total length.
    elapsed: (f64, f64),
    /// The lines counted since the last vertical sync, if there was one.
    last_length: Option<u32>,
    dots: Vec<f32>,
    /// The lowest and the highest volts of the drive signal. Interpolation could overshoot them.
    pub limits: [f32; 2],
    pub flaws: Flaws,
}

impl PanelWriter {
    pub fn new(kernels: Kernels, rate: f64, config: &ScanConfig) -> Self {
        let field = PanelField {
            screen: config.screen,
            time_s: f64::MIN,
            duration_s: 0.0,
            codes: Vec::new(),
            timing: Timing::default(),
        };
        Self {
            kernels,
            rate,
            field,
            fields: 0,
            earlier_fields: 0,
            field_rate: None,
            plan: Vec::new(),
            done: 0,
            open: false,
            synced: false,
            elapsed: (0.0, 0.0),
            last_length: None,
            dots: Vec::new(),
            limits: NO_LIMITS,
            flaws: Flaws::NONE,
        }
    }

    /// The number of the field that has last begun.
    pub fn number(&self) -> u64 {
        self.field.timing.field
    }

    /// Begins a field whose vertical sync came in the line that starts at sample `start`.
    pub fn begin_field(&mut self, config: &ScanConfig, field: FieldStart, start: f64) {
        let field_rate = self.field_rate.unwrap_or(config.screen.field_rate);
        let field_hz = f64::from(field_rate.0) / f64::from(field_rate.1);
        let (raster, pulses) = (config.standard.raster(), &config.pulses);
        let screen = Screen { field_rate, ..config.screen };
        let sync_line = raster.vsync_line - u32::from(!field.odd);
        self.plan.clear();
        self.plan
            .extend(config.rows.lines(raster, screen.rows, field.odd).map(|line| line - sync_line));
        (self.done, self.open, self.synced, self.elapsed) = (0, true, field.synced, (0.0, 0.0));

        let slow_turns = config
            .slow_inversion_fields
            .map_or(0, |fields| self.fields.saturating_add_signed(self.earlier_fields) / fields);
        let timing = &mut self.field.timing;
        timing.field = self.fields;
        timing.odd = field.odd;
        timing.first_line = (sync_line + if field.odd { 0 } else { raster.even_offset() }) as i32;
        timing.first_line_s = (f64::from(raster.vsync_line - 1)
            - if field.odd { 0.0 } else { 0.5 })
            / raster.line_hz();
        timing.source_lines.clear();
        timing.source_lines.resize(screen.rows, -1);
        let (mut panel, mut pins) =
            (std::mem::take(&mut timing.lcd.panel), std::mem::take(&mut timing.lcd.pins));
        panel.clone_from(&pulses.panel);
        pins.clone_from(&pulses.pins);
        timing.lcd = LcdTiming {
            panel,
            pins,
            started: field.started,
            inverted: config.inversion != Inversion::Off && (self.fields + slow_turns) % 2 == 1,
            mask_rows: config.rows.mask_rows as i32,
            ..*pulses
        };
        let time_s = start / self.rate - timing.first_line_s;
        let last_fields = (time_s - std::mem::replace(&mut self.field.time_s, time_s)) * field_hz;
        let off_standard = (0.005..0.3).contains(&(last_fields - 1.0).abs());
        self.field.duration_s = if off_standard { last_fields } else { 1.0 } / field_hz;

        let standard_lines = raster.even_offset() - u32::from(field.odd);
        let last_lines =
            self.last_length.filter(|&lines| field.synced && lines.abs_diff(standard_lines) > 1);
        timing.lines = last_lines.unwrap_or(standard_lines) as i32;

        let resized = self.field.codes.len() != 2 * screen.columns * screen.rows;
        self.field.screen = screen;
        self.field.codes.resize(2 * screen.columns * screen.rows, 0);
        self.dots.resize(screen.columns.next_multiple_of(16) + 16, 0.0);
        if resized || !pulses.driven {
            (0..screen.rows).for_each(|row| self.store_level(config, row, pulses.center_volts));
        }
        if pulses.driven && field.started {
            let volts = pulses.center_volts - config.pulses.mask_volts;
            for band in 0..config.rows.mask_rows {
                self.store_level(config, band, volts);
                self.store_level(config, screen.rows - 1 - band, volts);
            }
        }
    }

    /// Writes a line if the plan has a row for it. Returns the field after its last row.
    pub fn write_line(
        &mut self,
        config: &ScanConfig,
        input: [&[f32]; 3],
        line: ScanLine,
    ) -> Option<&PanelField> {
        self.last_length = self.synced.then_some(line.count + 1);
        if !self.open {
            return None;
        }
        self.elapsed = (self.elapsed.0 + 1.0, self.elapsed.1 + line.period);
        let timing = &mut self.field.timing;
        // The middle row speaks for the field: a tape's head switch upsets the loop in the last ones.
        if self.done <= self.plan.len() / 2 {
            timing.locked = self.synced && line.locked;
        }

        // The count jumps ahead in a field whose sync was missed.
        let due = self.plan[self.done..].partition_point(|&count| count <= line.count);
        self.done += due;
        if due > 0
            && self.plan[self.done - 1] == line.count
            && timing.lcd.driven
            && timing.lcd.started
        {
            let scanned = config.rows.mask_rows + self.done - 1;
            let row = if timing.lcd.down_scan { scanned } else { config.screen.rows - 1 - scanned };
            timing.source_lines[row] = timing.first_line + line.count as i32;
            self.sample_row(config, input, line, row);
            let mask = (config.pulses.center_volts - config.pulses.mask_volts) as f32;
            self.store_row(config, row, [self.limits[0].min(mask), self.limits[1]]);
        }
        if self.done == self.plan.len() { self.end_field() } else { None }
    }

    /// Returns the present field, unless it has been given out or never reached its first row.
    pub fn end_field(&mut self) -> Option<&PanelField> {
        if !std::mem::take(&mut self.open) || self.done == 0 {
            return None;
        }
        self.fields += 1;
        self.field.timing.line_hz = self.rate * self.elapsed.0 / self.elapsed.1;
        Some(&self.field)
    }

    fn sample_row(&mut self, config: &ScanConfig, input: [&[f32]; 3], line: ScanLine, row: usize) {
        let clock = line.period / f64::from(config.pulses.clocks_per_line);
        let right = config.pulses.right_scan;
        let direction = if right { 1.0 } else { -1.0 };
        let delta = if row.is_multiple_of(2) { -DELTA_DOTS / 2.0 } else { DELTA_DOTS / 2.0 };
        let late_clocks = self.flaws.hck_delay_s * self.rate / clock;
        // With no hold, the panel reads the video itself, and there is no switch to read across.
        let (late_clocks, shares) = match config.hold_clocks {
            [first, _, last] if first == last => read_hold(late_clocks - first),
            _ => (late_clocks, [0.0; 3]),
        };
        let starts = [0, 1, 2].map(|dot| {
            let from_middle = dot as f64 + delta - (config.picture_dots - 1) as f64 / 2.0;
            let held = config.hold_clocks[if right { dot } else { 2 - dot }] + late_clocks;
            line.start - line.samples().start as f64
                + (config.centre_clock + direction * from_middle + held) * clock
        });
        let planes = config.dot_planes.map(|plane| input[plane]);

        let margin = (config.screen.columns - config.picture_dots) / 2;
        let picture = &mut self.dots[margin..][..config.picture_dots.next_multiple_of(16)];
        self.kernels.sample_triads(
            planes,
            starts.map(|start| start as f32),
            (3.0 * direction * clock) as f32,
            picture,
        );
        smear(&mut picture[..config.picture_dots], shares, right);
        let mask = (config.pulses.center_volts - config.pulses.mask_volts) as f32;
        self.dots[..margin].fill(mask);
        self.dots[margin + config.picture_dots..].fill(mask);
    }

    fn store_level(&mut self, config: &ScanConfig, row: usize, volts: f64) {
        self.kernels.fill(volts as f32, &mut self.dots);
        self.store_row(config, row, NO_LIMITS);
    }

    /// Stores `dots` in a row, within two limits, and mirrored about the centre voltage if FRP inverts that row.
    fn store_row(&mut self, config: &ScanConfig, row: usize, limits: [f32; 2]) {
        let lcd = &self.field.timing.lcd;
        let inverted = lcd.inverted != (lcd.line_inversion && row % 2 == 1);
        let (gain, offset) = match (config.outputs_powered, inverted) {
            (false, _) => (0.0, 0.0),
            (true, true) => (-1.0, 2.0 * config.pulses.center_volts as f32),
            (true, false) => (1.0, 0.0),
        };
        let (len, Inverter { gain: unlike, offsets_volts }) =
            (2 * config.screen.columns, self.flaws.inverter);
        let mut limits = limits;
        if inverted && self.flaws.inverter != Inverter::IDEAL {
            // The mirror below is ideal, so the dots are first moved to where it gives the real levels.
            let (centre, margin) = (
                config.pulses.center_volts as f32,
                (config.screen.columns - config.picture_dots) / 2,
            );
            let shifts: [f32; 24] = std::array::from_fn(|dot| {
                centre * (1.0 - unlike)
                    - offsets_volts[config.dot_planes[(dot + 3 - margin % 3) % 3]]
            });
            for dots in self.dots.chunks_mut(shifts.len()) {
                for (dot, shift) in dots.iter_mut().zip(&shifts) {
                    *dot = dot.max(limits[0]).min(limits[1]) * unlike + shift;
                }
            }
            limits = NO_LIMITS;
        }
        let (gain, offset) = (gain * CODES_PER_VOLT, offset * CODES_PER_VOLT);
        let [a, b] = limits.map(|volts| (gain * volts + offset + 0.5) as u16);
        let codes = &mut self.field.codes[row * len..][..len];
        self.kernels.quantize_within(&self.dots, gain, offset, [a.min(b), a.max(b)], codes);
    }
}

/// Gives each dot its [share](read_hold) of the same dot in a neighbouring triad.
fn smear(dots: &mut [f32], shares: [f32; 3], right_scan: bool) {
    for (place, share) in shares.into_iter().enumerate().filter(|dot| dot.1 != 0.0) {
        let colour = dots.iter_mut().skip(if right_scan { place } else { 2 - place }).step_by(3);
        let mut neighbour = None;
        let mix =
            |dot: &mut f32| *dot += share.abs() * (neighbour.replace(*dot).unwrap_or(*dot) - *dot);
        if (share > 0.0) == right_scan { colour.rev().for_each(mix) } else { colour.for_each(mix) }
    }
}
