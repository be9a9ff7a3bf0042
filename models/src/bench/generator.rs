//! The signal generator. It drives the luma, chroma and colour-difference pins separately.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;

use super::Characteristics;
use crate::dsp::{from_db, smooth_step};
use crate::signal::{EncoderConfig, Format, LOGIC_VOLTS, Signal, Sink, Standard, SyncWires, emit};

/// The part of a line that carries a [`Wave`].
pub(super) const PICTURE_S: Range<f64> = 10.5e-6..61.5e-6;
const BURST_S: Range<f64> = 5.4e-6..7.9e-6;
/// The length of a sync edge.
const EDGE_S: f64 = 100e-9;
/// Vertical sync is this many lines of broad pulses.
const BROAD_LINES: u32 = 3;

/// A line has come right through a chip when this many more have gone in.
const LAG_LINES: u32 = 6;

/// A pulse of height one, at time `t` from its leading edge.
fn pulse(t: f64, width_s: f64) -> f64 {
    smooth_step(t / EDGE_S) - smooth_step((t - width_s) / EDGE_S)
}

/// What a pin carries along the picture part of each line. Levels are above blanking.
#[derive(Clone, Copy, Debug)]
pub enum Wave {
    /// One level.
    Flat(f64),
    /// A sine on a level.
    Sine {
        /// The level.
        mean: f64,
        /// Its size, peak to peak.
        size: f64,
        /// Its frequency.
        hz: f64,
    },
    /// A straight line from one level to another.
    Ramp(f64, f64),
    /// Blanking, and then a number of equal steps up to a level.
    Staircase(u32, f64),
    /// A sine-squared 2T pulse of a height, 250 ns wide, which peaks at [`Wave::PULSE_S`].
    Pulse(f64),
    /// A level from [`Wave::PULSE_S`] on, for 10 µs.
    Bar(f64),
    /// A straight edge up to a level, which begins at [`Wave::PULSE_S`] and takes a time.
    Edge(f64, f64),
}

impl Wave {
    /// When a [`Wave::Pulse`] peaks.
    pub const PULSE_S: f64 = 36e-6;

    /// The time that lies a share of the way along the picture.
    pub fn time_at(share: f64) -> f64 {
        PICTURE_S.start + share * (PICTURE_S.end - PICTURE_S.start)
    }

    fn at(self, t: f64) -> f64 {
        let share = (t - PICTURE_S.start) / (PICTURE_S.end - PICTURE_S.start);
        match self {
            _ if !PICTURE_S.contains(&t) => 0.0,
            Self::Flat(level) => level,
            Self::Sine { mean, size, hz } => mean + size / 2.0 * (TAU * hz * t).sin(),
            Self::Ramp(from, to) => from + (to - from) * share,
            Self::Staircase(steps, top) => {
                (share * f64::from(steps + 1)).floor() * top / f64::from(steps)
            }
            Self::Pulse(height) => height * smooth_step(0.5 - (t - Self::PULSE_S).abs() / 250e-9),
            Self::Edge(level, rise_s) => level * ((t - Self::PULSE_S) / rise_s).clamp(0.0, 1.0),
            Self::Bar(level) => level * pulse(t - Self::PULSE_S, 10e-6),
        }
    }
}

/// A burst and a carrier for the chroma pin. In PAL, both swing from line to line.
#[derive(Clone, Copy, Debug)]
pub struct Chroma {
    /// The burst, peak to peak.
    pub burst_size: f64,
    /// The carrier, peak to peak.
    pub size: f64,
    /// The carrier's phase, where the burst is at 180°.
    pub degrees: f64,
    /// How far both are from the standard's subcarrier.
    pub offset_hz: f64,
    /// How much further the carrier is.
    pub beat_hz: f64,
}

impl Chroma {
    /// A burst and a carrier of one size, on the standard's subcarrier.
    pub const fn new(size: f64, degrees: f64) -> Self {
        Self { burst_size: size, size, degrees, offset_hz: 0.0, beat_hz: 0.0 }
    }

    /// The same, louder by some decibels.
    pub fn louder(self, db: f64) -> Self {
        Self { burst_size: self.burst_size * from_db(db), size: self.size * from_db(db), ..self }
    }
}

/// All that the generator plays at one time. Its fields are not interlaced.
#[derive(Clone, Copy, Debug)]
pub struct Stimulus {
    /// The luma or green pin, which also carries sync unless the chip is set for sync wires.
    pub luma: Wave,
    /// The chroma pin.
    pub chroma: Option<Chroma>,
    /// The B-Y and R-Y pins. On RGB input, the blue and red pins have these on top of luma.
    pub differences: [Wave; 2],
    /// What is added to the luma pin at all times.
    pub offset_volts: f64,
    /// The depth of sync.
    pub sync_volts: f64,
    /// The width of horizontal sync.
    pub sync_s: f64,
    /// How far the line rate is from the standard's.
    pub line_offset_hz: f64,
    /// Whether there is vertical sync.
    pub vertical_sync: bool,
    /// The lines in a field, if not the standard's.
    pub field_lines: Option<u32>,
    /// How many fields it lasts.
    pub fields: u32,
    /// The line of the last field that is to be looked at, if it ends soon after that.
    pub until_line: Option<u32>,
}

impl Stimulus {
    /// One field of luma alone, with the standard sync of a 0.5 V signal.
    pub const fn luma(luma: Wave) -> Self {
        Self {
            luma,
            chroma: None,
            differences: [Wave::Flat(0.0); 2],
            offset_volts: 0.0,
            sync_volts: 0.143,
            sync_s: 4.7e-6,
            line_offset_hz: 0.0,
            vertical_sync: true,
            field_lines: None,
            fields: 1,
            until_line: None,
        }
    }

    /// The same with chroma, for long enough that the colour loops settle.
    pub fn with_chroma(self, chroma: Chroma) -> Self {
        Self { chroma: Some(chroma), ..self.lasting(3) }
    }

    /// The same, cut short so that the bench reads a line, counted from vertical sync.
    pub fn at_line(self, line: u32) -> Self {
        Self { until_line: Some(line), ..self }
    }

    /// The same for at least a number of fields.
    pub fn lasting(self, fields: u32) -> Self {
        Self { fields: self.fields.max(fields), ..self }
    }
}

pub(super) struct Generator {
    standard: Standard,
    format: Format,
    positive_sync: bool,
    board_gains: [f64; 3],
    lines: u32,
    /// When the next line begins, in samples.
    start: f64,
    period: f64,
}

impl Generator {
    pub fn new(source: EncoderConfig, rate: u32, table: &Characteristics) -> Self {
        let EncoderConfig { format, standard, positive_sync, .. } = source;
        let signal = if format.signal == Signal::Composite { Signal::Yc } else { format.signal };
        Self {
            standard,
            format: Format { signal, rate, ..format },
            positive_sync,
            board_gains: (table.board_gains)(signal),
            lines: 0,
            start: 0.0,
            period: 0.0,
        }
    }

    pub fn format(&self) -> Format {
        self.format
    }

    /// The samples of a late line, which is early enough to have come right through a chip.
    pub fn recent_line(&self) -> Range<usize> {
        let start = self.start - f64::from(LAG_LINES) * self.period;
        start.round() as usize..(start + self.period).round() as usize
    }

    pub fn play(&mut self, stimulus: &Stimulus, sink: Sink) {
        let (raster, rate) = (self.standard.raster(), f64::from(self.format.rate));
        self.period = rate / (raster.line_hz() + stimulus.line_offset_hz);
        let mut planes = vec![Vec::new(); self.format.planes()];
        // Lines that begin alike between two samples are alike, but for their chroma.
        let mut drawn = None;
        let lines = stimulus.field_lines.unwrap_or(raster.field_lines() as u32);
        let last_lines = stimulus.until_line.map_or(lines, |line| line + LAG_LINES);
        for index in (1..stimulus.fields).flat_map(|_| 0..lines).chain(0..last_lines) {
            let samples =
                (self.start - 1e-6).ceil() as u64..(self.start + self.period - 1e-6).ceil() as u64;
            let times = samples.clone().map(|n| (n as f64 - self.start) / rate);
            let broad = stimulus.vertical_sync && index < BROAD_LINES;
            let shape = (broad, ((samples.start as f64 - self.start) * 1e4).round());
            if drawn.replace(shape) != Some(shape) {
                for (index, plane) in planes.iter_mut().enumerate() {
                    *plane = times
                        .clone()
                        .map(|t| self.volts(stimulus, index, broad, t) as f32)
                        .collect();
                }
            }
            if self.format.signal == Signal::Yc {
                planes[1].fill(0.0);
                if let Some(chroma) = stimulus.chroma.filter(|_| !broad) {
                    self.draw_chroma(chroma, samples.start, &mut planes[1]);
                }
            }
            emit(planes.iter().map(Vec::as_slice), sink);
            self.start += self.period;
            self.lines += 1;
        }
    }

    /// What a plane holds at time `t` along a line, but for chroma.
    fn volts(&self, stimulus: &Stimulus, plane: usize, broad: bool, t: f64) -> f64 {
        let (signal, wires) = (self.format.signal, self.format.sync);
        if let Some(wire) = plane.checked_sub(self.format.sync_planes().start) {
            let composite = wires == SyncWires::Composite;
            let active =
                if wire == 0 { self.sync(stimulus, broad && composite, t) } else { broad.into() };
            return f64::from(LOGIC_VOLTS) * if self.positive_sync { active } else { 1.0 - active };
        }
        let pin = signal.pin_planes().iter().position(|&of_pin| of_pin == plane).unwrap_or(0);
        let luma = if pin == 0 || signal == Signal::Rgb { stimulus.luma.at(t) } else { 0.0 };
        let difference = pin.checked_sub(1).map_or(0.0, |index| stimulus.differences[index].at(t));
        let sync = if pin == 0 && wires == SyncWires::Embedded {
            self.sync(stimulus, broad, t)
        } else {
            0.0
        };
        let offset = if pin == 0 { stimulus.offset_volts } else { 0.0 };
        (offset + if broad { 0.0 } else { luma + difference } - stimulus.sync_volts * sync)
            / self.board_gains[pin]
    }

    /// Composite sync, as 1 in a pulse and 0 elsewhere.
    fn sync(&self, stimulus: &Stimulus, broad: bool, t: f64) -> f64 {
        let line_s = self.period / f64::from(self.format.rate);
        let (spacing, width) = if broad {
            (line_s / 2.0, line_s / 2.0 - stimulus.sync_s)
        } else {
            (line_s, stimulus.sync_s)
        };
        let t = (t + EDGE_S) % spacing - EDGE_S;
        if t > width + EDGE_S { 0.0 } else { pulse(t, width) }
    }

    fn draw_chroma(&self, chroma: Chroma, first: u64, plane: &mut [f32]) {
        let (pal, rate) = (self.standard == Standard::Pal, f64::from(self.format.rate));
        let v_sign = if pal && self.lines % 2 == 1 { -1.0 } else { 1.0 };
        let hz = self.standard.raster().subcarrier_hz() + chroma.offset_hz;
        let burst = (BURST_S, chroma.burst_size, if pal { 135.0 } else { 180.0 }, hz);
        for (span, size, degrees, hz) in
            [burst, (PICTURE_S, chroma.size, chroma.degrees, hz + chroma.beat_hz)]
        {
            let span = (span.start * rate) as usize..((span.end * rate) as usize).min(plane.len());
            let phase = TAU * hz * (first as f64 + span.start as f64) / rate
                + f64::to_radians(degrees * v_sign);
            let (mut phasor, step) = (
                Complex64::from_polar(size / 2.0 / self.board_gains[0], phase),
                Complex64::cis(TAU * hz / rate),
            );
            for sample in &mut plane[span] {
                *sample = phasor.im as f32;
                phasor *= step;
            }
        }
    }
}
