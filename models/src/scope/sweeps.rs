//! The scope's input: a stream cut into lines and fields.

use std::ops::Range;

use crate::blocks::{LineSplitter, SyncRoute, SyncSpec};
use crate::displays::lcd::Profile;
use crate::dsp::Kernels;
use crate::panel_video::{CODES_PER_VOLT, Screen, ScreenKind, Timing};
use crate::signal::system_m::{BLANKING_SIZE, DEPTH};
use crate::signal::{Format, LOGIC_VOLTS, Signal, Standard, SyncWires};

/// Broad pulses within this many lines of a field's start do not end it.
const HOLD_OFF_LINES: usize = 100;

/// More lines than any vertical interval has. This many with spare pulses are too long.
const CROWDED_LINES: u32 = 12;

/// One line.
#[derive(Clone, Debug)]
pub(super) struct Sweep {
    /// The number of its first sample in the stream.
    pub start: i64,
    pub planes: Vec<Vec<f32>>,
}

/// The lines of one field, from vertical sync.
#[derive(Clone, Debug)]
pub struct Sweeps {
    /// What the planes carry. Panel-domain video is red, green and blue drive.
    pub(super) signal: Signal,
    /// The name of the pin that its one plane is of, if it is a probe's.
    pub(super) pin: Option<String>,
    /// The centre voltage, if the drive inverts about one.
    pub(super) center_volts: Option<f32>,
    pub(super) rate: f64,
    /// From the start of a line to its first sample.
    pub(super) delay_s: f64,
    pub(super) line_s: f64,
    pub(super) lines: Vec<Sweep>,
}

impl Sweeps {
    /// Reads the rows of panel-domain video, which are `stride` bytes apart.
    pub fn from_panel(codes: &[u8], stride: usize, screen: Screen, timing: &Timing) -> Self {
        if screen.kind == ScreenKind::Tube {
            return Self::from_tube(codes, stride, screen, timing);
        }
        let order = Profile::open_shipped(&timing.lcd.panel)
            .map_or([0, 1, 2], |profile| profile.dots_of_rgb());
        let sweep = |row: &[u8]| {
            let triads = row[..2 * screen.columns].as_chunks::<2>().0.chunks_exact(3);
            let plane = |dot: usize| {
                triads
                    .clone()
                    .map(|triad| f32::from(u16::from_le_bytes(triad[dot])) / CODES_PER_VOLT)
                    .collect()
            };
            Sweep { start: 0, planes: order.map(plane).into() }
        };
        let line_hz = Some(timing.line_hz)
            .filter(|hz| (1e3..1e6).contains(hz))
            .unwrap_or(Standard::Ntsc.raster().line_hz());
        let clock_hz = line_hz * f64::from(timing.lcd.clocks_per_line.max(screen.columns as i32));
        // Where the row is wider than its picture, it is shown from as early as it must be to fit.
        let first_clock = f64::from(timing.lcd.hst.start + timing.lcd.hst.width)
            .min(clock_hz / line_hz - screen.columns as f64);
        Self {
            signal: Signal::Drive,
            pin: None,
            center_volts: Some(timing.lcd.center_volts as f32),
            rate: clock_hz / 3.0,
            delay_s: first_clock / clock_hz,
            line_s: line_hz.recip(),
            lines: codes.chunks(stride).take(screen.rows).map(sweep).collect(),
        }
    }

    fn from_tube(codes: &[u8], stride: usize, screen: Screen, timing: &Timing) -> Self {
        let sweep = |row: &[u8]| {
            let mut planes = [(); 4].map(|()| vec![0.0; screen.columns]);
            Kernels::detect().unpack_quads(
                row,
                CODES_PER_VOLT.recip(),
                planes.each_mut().map(Vec::as_mut_slice),
            );
            Sweep { start: 0, planes: planes.into_iter().take(3).collect() }
        };
        let line_hz = if timing.line_hz.is_nan() { 1e3 } else { timing.line_hz.clamp(1e3, 1e6) };
        Self {
            signal: Signal::Drive,
            pin: None,
            center_volts: None,
            rate: line_hz * screen.columns as f64,
            delay_s: 0.0,
            line_s: line_hz.recip(),
            lines: codes.chunks(stride).take(screen.rows).map(sweep).collect(),
        }
    }

    /// The standard with the nearest line rate.
    pub fn standard(&self) -> Standard {
        Standard::nearest(self.line_s.recip())
    }

    /// The numbers of the samples that the field covers.
    pub fn samples(&self) -> Range<u64> {
        let end =
            self.lines.last().map_or(0, |line| line.start as u64 + line.planes[0].len() as u64);
        self.lines.first().map_or(0, |line| line.start as u64)..end
    }

    pub(super) fn name(&self) -> &str {
        self.pin.as_deref().unwrap_or(if self.center_volts.is_some() {
            "panel"
        } else {
            self.signal.name()
        })
    }

    /// The volts that the signal can be expected to span.
    pub(super) fn span(&self) -> Range<f32> {
        match self.signal {
            _ if self.pin.is_some() => {
                let volts = || self.lines.iter().flat_map(|line| &line.planes[0]).copied();
                let low = volts().fold(f32::MAX, f32::min).clamp(-20.0, 20.0);
                let high = volts().fold(low, f32::max).min(20.0);
                // Whole steps keep the scale still while the picture moves.
                let step = if high - low > 0.9 { 1.0 } else { 0.5 };
                (low / step - 0.1).floor() * step..(high / step + 0.1).ceil() * step
            }
            Signal::Decoded => -0.2..0.6,
            Signal::Detected => 1.5..4.5,
            Signal::Drive if self.center_volts.is_some() => 0.0..12.0,
            Signal::Drive => 0.0..7.0,
            _ => -0.4..1.0,
        }
    }
}

/// The video that a diode finds in IF, with gain that brings the sync tips to their usual size.
#[derive(Debug, Default)]
struct Envelope {
    video: Vec<f32>,
    smooth: f32,
    tips: f32,
}

impl Envelope {
    /// The time that takes the sound's beat out of the tips, and the time for which they are
    /// held. Assumed.
    const TIMES_S: [f32; 2] = [0.7e-6, 10e-3];

    fn detect(&mut self, input: &[&[f32]], rate: f32) -> &[f32] {
        let [follow, leak] = Self::TIMES_S.map(|seconds| (seconds * rate).recip());
        self.video.clear();
        self.video.extend(input[0].iter().zip(input[1]).map(|(re, im)| {
            // This also takes a NaN for the greatest size.
            let size = (re * re + im * im).sqrt().min(100.0) + 1e-9;
            self.smooth += follow * (size - self.smooth);
            self.tips = self.smooth.max(self.tips * (1.0 - leak));
            (BLANKING_SIZE as f32 - (size / self.tips).min(1.5)) / DEPTH as f32
        }));
        &self.video
    }
}

/// Cuts a stream into fields at its own sync, and runs free without.
#[derive(Debug)]
pub struct Trigger {
    splitter: LineSplitter,
    format: Format,
    envelope: Option<Envelope>,
    /// Lines in a row that had pulses to spare.
    crowded: u32,
    field: Sweeps,
}

impl Trigger {
    /// Makes a trigger for a stream in `format`.
    pub fn new(kernels: Kernels, format: Format) -> Self {
        let envelope = (format.signal == Signal::If).then(Envelope::default);
        let format =
            if envelope.is_some() { Format::new(Signal::Composite, format.rate) } else { format };
        let field = Sweeps {
            signal: format.signal.without_vm(),
            pin: None,
            center_volts: None,
            rate: format.rate.into(),
            delay_s: 0.0,
            line_s: 0.0,
            lines: Vec::new(),
        };
        let (spec, route) = Self::input(format, false);
        Self {
            splitter: LineSplitter::new(kernels, spec, route, format),
            format,
            envelope,
            crowded: 0,
            field,
        }
    }

    /// The same for a probed pin with a name, if there is one. Its scale then follows its volts.
    #[doc(hidden)]
    pub fn of_pin(mut self, name: Option<String>) -> Self {
        self.field.pin = name;
        self
    }

    /// Says whether the pulses on the stream's sync wires, if it has any, are high.
    pub fn set_positive_sync(&mut self, positive: bool) {
        let (spec, route) = Self::input(self.format, positive);
        self.splitter.select_sync(spec, route);
    }

    fn input(format: Format, positive: bool) -> (SyncSpec, SyncRoute) {
        let logic = matches!(format.signal.without_vm(), Signal::Decoded | Signal::Drive);
        let slice_volts = if logic { LOGIC_VOLTS / 2.0 } else { 0.14 };
        let spec =
            SyncSpec { slice_volts, lead_delay_s: 0.0, trail_delay_s: 0.0, min_width_s: 0.3e-6 };
        match format.sync {
            SyncWires::Embedded => (spec, SyncRoute::video(format.signal.sync_plane())),
            wires => (spec, SyncRoute::wires(format, wires == SyncWires::Separate, positive)),
        }
    }

    /// Takes samples, and gives each field that they complete to `sink`.
    pub fn push(&mut self, input: &[&[f32]], sink: &mut dyn FnMut(&Sweeps)) {
        if let Some(envelope) = &mut self.envelope {
            self.splitter.push(&[envelope.detect(input, self.format.rate as f32)]);
        } else {
            self.splitter.push(input);
        }
        self.run(sink);
    }

    /// Ends the stream, and gives what there is of the last field.
    pub fn finish(mut self, sink: &mut dyn FnMut(&Sweeps)) {
        self.splitter.finish();
        self.run(sink);
        if !self.field.lines.is_empty() {
            self.give(sink);
        }
    }

    fn run(&mut self, sink: &mut dyn FnMut(&Sweeps)) {
        while let Some(line) = self.splitter.next_line() {
            self.crowded =
                if line.skipped > 0 && line.pulse.is_some() { self.crowded + 1 } else { 0 };
            if self.crowded == CROWDED_LINES {
                let line_s = line.len as f64 / f64::from(line.skipped + 1) / self.field.rate;
                self.splitter.set_line_s(line_s.max(20e-6));
            }
            if line.vertical_sync && self.field.lines.len() > HOLD_OFF_LINES {
                self.give(sink);
            }
            let planes = (0..self.field.signal.planes().min(3))
                .map(|plane| self.splitter.plane(&line, plane).to_vec());
            self.field.lines.push(Sweep { start: line.start, planes: planes.collect() });
        }
    }

    fn give(&mut self, sink: &mut dyn FnMut(&Sweeps)) {
        let mut lengths: Vec<usize> =
            self.field.lines.iter().map(|line| line.planes[0].len()).collect();
        lengths.sort_unstable();
        self.field.line_s = lengths[lengths.len() / 2] as f64 / self.field.rate;
        sink(&self.field);
        self.field.lines.clear();
    }
}
