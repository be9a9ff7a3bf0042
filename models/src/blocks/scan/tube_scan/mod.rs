//! The timing stage of a picture-tube chip: it locks to sync, cuts the drive signal into scan
//! lines, and notes the deflection of each.

mod codes;

use self::codes::{Packer, Sample, extend_blanked, extend_with};
use crate::blocks::drive::read_codes;
use crate::blocks::sync::{Flywheel, FlywheelMode, Retrace, SweptLine};
use crate::circuit::{Circuit, Count, Next, Receiver, Run};
use crate::dsp::{Kernels, Smoother, Window, ceiling};
use crate::panel_video::{PanelField, Screen, ScreenKind, Sweep, Timing, TubeTiming};
use crate::registers::{Meter, Settings};
use crate::signal::{Format, LOGIC_VOLTS, Signal, Standard};

/// The high voltage sags so slowly that the beam current need only be read on one line in this many.
const READ_EVERY: usize = 3;

assumed! {
    # "High voltage"
    const EHT_S: f64 = 4e-3;
        "Time constant with which the high voltage sags under load" ["ms"];
}

/// What a [`Deflection`] is set for.
#[derive(Clone, Copy, Debug)]
pub struct TubeMode {
    /// The standard that lines are numbered by.
    pub standard: Standard,
    /// The oscillators.
    pub flywheel: FlywheelMode,
    /// The regular length of a field. Any later lines are off the screen.
    pub field_lines: f64,
    /// The nominal fields a second, as a fraction.
    pub field_rate: (u32, u32),
}

impl TubeMode {
    /// The video that it gives at a sample rate.
    pub fn screen(&self, rate: f64) -> Screen {
        Screen {
            kind: ScreenKind::Tube,
            columns: (rate / self.standard.raster().line_hz() + 0.5) as usize,
            rows: ceiling(self.field_lines) as usize,
            aspect: self.standard.raster().aspect,
            field_rate: self.field_rate,
        }
    }
}

/// What a [`Deflection`] blanks of a line, and the volts of red, green and blue there.
#[derive(Clone, Copy, Debug)]
pub enum Blanking {
    /// None of it.
    None,
    /// The flyback, where the video is any higher.
    Flyback([f32; 3]),
    /// All of it.
    Line([f32; 3]),
}

/// A chip's waveform generators and protection circuits.
pub trait Deflection: Send {
    /// Takes new settings.
    fn configure(&mut self, settings: &Settings);

    /// What it is set for.
    fn mode(&self) -> TubeMode;

    /// Says how long after time zero the next field begins.
    fn set_time(&mut self, _time_s: f64) {}

    /// Begins a field, and gives all of its timing but the sweeps and the line's length.
    fn begin_field(&mut self, retrace: Retrace) -> TubeTiming;

    /// The waveforms for a line, whose `flyback` is a share of the line, and its blanking.
    fn sweep(&mut self, line: &SweptLine, eht_load: f64) -> (Sweep, Blanking);

    /// Its bits of the chip's status byte.
    fn status(&self) -> u8 {
        0
    }

    /// As [`Circuit::meter`].
    fn meter(&self, _meter: &Meter) -> Option<f64> {
        None
    }
}

/// The timing stage of a picture-tube chip.
pub struct TubeScanner<D> {
    kernels: Kernels,
    rate: f64,
    /// How many samples after time zero the stream begins.
    origin: i64,
    field_rate: Option<(u32, u32)>,
    deflection: D,
    flywheel: Flywheel,
    packer: Packer,
    input: Window<Vec<Sample>>,
    current: f64,
    eht_load: Smoother,
    field: PanelField,
    fields: u64,
    /// Whether a field has begun that has not been given out.
    open: bool,
    /// The total length of its lines so far.
    elapsed: f64,
}

impl<D: Deflection> TubeScanner<D> {
    /// Makes a scanner for a drive signal.
    pub fn new(kernels: Kernels, deflection: D, format: Format) -> Self {
        let (rate, mode) = (f64::from(format.rate), deflection.mode());

        Self {
            kernels,
            rate,
            origin: 0,
            field_rate: None,
            flywheel: Flywheel::new(kernels, mode.flywheel, rate),
            deflection,
            packer: Packer::new(kernels, format.signal),
            input: Window::new(1, 0),
            current: 0.0,
            eht_load: Smoother::default(),
            field: PanelField {
                screen: mode.screen(rate),
                time_s: 0.0,
                duration_s: 0.0,
                codes: Vec::new(),
                timing: Timing::default(),
            },
            fields: 0,
            open: false,
            elapsed: 0.0,
        }
    }

    /// Scans the lines that begin before sample `end`, as far as they have arrived.
    fn run(&mut self, end: f64, next: &mut Next) {
        loop {
            let (start, mode) = (self.flywheel.line_start(), self.deflection.mode());
            let columns = mode.screen(self.rate).columns.max(self.field.screen.columns);
            if start >= end
                || self.flywheel.known_at().max(start + columns as f64 + 1.0)
                    > self.input.end() as f64
            {
                return;
            }
            self.flywheel.retune(mode.flywheel);
            let line = self.flywheel.step();
            if let Some(retrace) = line.retrace {
                self.end_field(next);
                self.begin_field(&line, retrace);
            }
            if let Some(log) = next.log() {
                log.counts.push_back(Count {
                    field: self.field.timing.field,
                    line: line.elapsed.ceil() as usize,
                    start: line.start,
                    period: line.period,
                    pull: self.flywheel.pull(),
                    window: None,
                });
            }
            self.write_line(&line, next);
        }
    }

    fn begin_field(&mut self, line: &SweptLine, retrace: Retrace) {
        self.deflection.set_time((self.origin as f64 + line.start).max(0.0) / self.rate);
        let mut tube = self.deflection.begin_field(retrace);
        let mode = self.deflection.mode();
        let (raster, odd) = (mode.standard.raster(), line.elapsed == 0.0);
        let (field, line_s) = (&mut self.field, line.period / self.rate);
        let field_rate = self.field_rate.unwrap_or(mode.field_rate);
        field.screen = Screen { field_rate, ..mode.screen(self.rate) };
        field.codes.clear();
        field.codes.reserve(field.screen.rows * field.screen.row_bytes());

        let nominal_s = f64::from(field_rate.1) / f64::from(field_rate.0);
        let off_standard =
            retrace.last_lines.filter(|lines| (lines * line_s / nominal_s - 1.0).abs() > 0.01);
        field.duration_s = off_standard.map_or(nominal_s, |lines| lines * line_s);
        let first_line_s = (f64::from(raster.vsync_line - 1) + line.elapsed) / raster.line_hz();
        field.time_s = line.start / self.rate - first_line_s;

        let last = std::mem::take(&mut field.timing);
        let mut source_lines = last.source_lines;
        tube.sweeps = last.tube.map(|tube| tube.sweeps).unwrap_or_default();
        tube.sweeps.clear();
        source_lines.clear();
        field.timing = Timing {
            field: self.fields,
            odd,
            first_line: raster.sync_line(odd) as i32,
            first_line_s,
            lines: (off_standard.unwrap_or(mode.field_lines) - line.elapsed) as i32,
            source_lines,
            tube: Some(tube),
            ..Timing::default()
        };
        (self.open, self.elapsed) = (true, 0.0);
    }

    fn write_line(&mut self, line: &SweptLine, next: &mut Next) {
        let (mut sweep, blanking) = self.deflection.sweep(line, self.eht_load.level);
        let (screen, timing) = (self.field.screen, &mut self.field.timing);
        let (true, Some(tube)) = (self.open, &mut timing.tube) else { return };
        let first = (line.start + 0.5) as i64 as f64;
        sweep.flyback = (line.start - first + f64::from(sweep.flyback) * line.period) as f32;
        sweep.eht_load = self.eht_load.level as f32;

        let codes = &mut self.field.codes;
        let current = if let Blanking::Line(volts) = blanking {
            extend_with(codes, screen.columns, volts);
            0.0
        } else {
            let row = self.input.get(0, first as i64, screen.columns);
            if let Blanking::Flyback(volts) = blanking {
                extend_blanked(
                    self.kernels,
                    codes,
                    row,
                    [sweep.flyback.into(), line.period],
                    volts,
                );
            } else {
                codes.extend_from_slice(row.as_flattened());
            }
            if tube.sweeps.len().is_multiple_of(READ_EVERY) {
                self.current = read_codes(self.kernels, row.as_flattened(), tube.cutoff_volts);
            }
            self.current
        };
        self.eht_load.follow(current, line.period / self.rate / EHT_S);

        let lines = self.deflection.mode().standard.raster().lines as i32;
        timing.source_lines.push((timing.first_line - 1 + tube.sweeps.len() as i32) % lines + 1);
        // The middle row speaks for the field: a tape's head switch upsets the loop in the last ones.
        if tube.sweeps.len() <= screen.rows / 2 {
            timing.locked = line.follows_field && line.locked;
        }
        tube.sweeps.push(sweep);
        self.elapsed += line.period;
        if tube.sweeps.len() == screen.rows {
            self.end_field(next);
        }
    }

    /// Gives out the open field, with any rows that it never reached left dark.
    fn end_field(&mut self, next: &mut Next) {
        let (screen, timing) = (self.field.screen, &mut self.field.timing);
        let (true, Some(tube)) = (std::mem::take(&mut self.open), &mut timing.tube) else { return };
        let written = tube.sweeps.len();
        tube.line_columns = self.elapsed / written as f64;
        timing.line_hz = self.rate / tube.line_columns;
        timing.source_lines.resize(screen.rows, -1);
        tube.sweeps.resize(screen.rows, tube.sweeps[written - 1]);
        extend_with(&mut self.field.codes, (screen.rows - written) * screen.columns, [0.0; 3]);
        self.fields += 1;
        next.hand_over(&mut self.field);
    }
}

impl<D: Deflection> Circuit for TubeScanner<D> {
    fn configure(&mut self, settings: &Settings) {
        self.deflection.configure(settings);
        self.flywheel.retune(self.deflection.mode().flywheel);
    }

    fn start_at(&mut self, sample: u64) {
        self.origin = sample.cast_signed();
    }

    fn set_field_rate(&mut self, rate: Option<(u32, u32)>) {
        self.field_rate = rate;
    }

    fn status(&self) -> u8 {
        self.deflection.status()
    }

    fn meter(&self, meter: &Meter) -> Option<f64> {
        self.deflection.meter(meter)
    }

    fn pass(&mut self, input: Run, next: &mut Next) {
        self.flywheel.take(input.planes[Signal::SYNC_PLANE], input.edges());
        self.input.release(self.flywheel.line_start() as i64);
        self.packer.pack(input.planes, &mut self.input);
        self.run(f64::MAX, next);
    }

    fn finish(&mut self, output: Receiver) {
        self.drain(&mut Next::to(output));
    }

    fn drain(&mut self, next: &mut Next) {
        let (end, rest) = (self.input.end(), vec![LOGIC_VOLTS; (self.rate * 200e-6) as usize]);
        self.flywheel.read(&rest);
        self.input.pad(rest.len());
        self.run(end as f64 - self.field.screen.columns as f64 / 2.0, next);
        // A field that has barely begun has no picture.
        if self.field.timing.source_lines.len() > self.field.screen.rows / 2 {
            self.end_field(next);
        }
    }
}
