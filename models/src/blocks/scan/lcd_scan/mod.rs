//! The core of an LCD timing generator: it locks to sync, and writes the drive signal onto
//! the dots of a delta panel.

mod board;
mod config;
mod writer;

use std::ops::Range;

use self::board::Flaws;
pub(crate) use self::board::{com_sag_volts, rpd_volts, varicap_hz};
pub use self::config::{Inversion, PanelSpec, ScanConfig, ScanModes};
use self::writer::{PanelWriter, SAMPLED_SHARE, ScanLine};
use crate::blocks::drive::DriverConfig;
use crate::blocks::sync::{
    FieldStart, HorizontalPll, PllSpec, Pulse, PulseKind, PulseReader, VerticalCounter,
};
use crate::circuit::{Circuit, Count, Next, Output, Receiver, Run};
use crate::dsp::{Fifo, Kernels};
use crate::registers::{Latch, Meter, Settings};
use crate::signal::{Format, LOGIC_VOLTS, Signal};

assumed! { mod config, board; }

/// A line owns the pulses that begin up to this far through it. The rest are early for the next.
const OWNED_SHARE: f64 = 0.75;
/// By this far through a line, its pulses are known.
const KNOWN_SHARE: f64 = 0.95;

/// The figures of an [`LcdScanner`].
#[derive(Clone, Copy, Debug)]
pub struct ScanSpec {
    /// The line-rate loop.
    pub pll: PllSpec,
    /// The narrowest separated pulse that counts as sync.
    pub min_sync_s: f64,
    /// Fields without vertical sync before the counter runs free.
    pub patience_fields: u32,
    /// Decodes the chip's settings.
    pub decode: fn(&Settings) -> ScanConfig,
}

/// Input that has not been copied into the FIFO, with the same planes as it.
#[derive(Clone, Copy)]
struct Unbuffered<'a> {
    start: i64,
    planes: [&'a [f32]; 4],
}

fn samples<'a>(
    fifo: &'a Fifo,
    run: Option<Unbuffered<'a>>,
    plane: usize,
    range: Range<i64>,
) -> &'a [f32] {
    let len = (range.end - range.start) as usize;
    run.map_or_else(
        || fifo.get(plane, range.start, len),
        |run| &run.planes[plane][(range.start - run.start) as usize..][..len],
    )
}

/// The timing generator stage of an LCD chip.
pub struct LcdScanner {
    spec: ScanSpec,
    rate: f64,
    latch: Latch,
    config: ScanConfig,
    /// Red, green and blue, and the field flag if the stream has one.
    fifo: Fifo,
    reader: PulseReader,
    /// Reads the vertical drive plane, if the stream has one.
    vd_reader: Option<PulseReader>,
    vd_pin_was_high: bool,
    last_pulse: Option<Pulse>,
    pll: HorizontalPll,
    vertical: VerticalCounter,
    /// A line that waits for its samples.
    counted: Option<ScanLine>,
    writer: PanelWriter,
    /// The lines of the present run, while a probe wants them.
    noted: Option<Vec<Count>>,
    /// Decodes the settings of the driver ahead of it, if that is known.
    driver: Option<fn(&Settings) -> DriverConfig>,
}

impl LcdScanner {
    /// Makes a scanner for a [`Signal::Drive`] stream.
    pub fn new(kernels: Kernels, spec: ScanSpec, format: Format, settings: &Settings) -> Self {
        let rate = f64::from(format.rate);
        let config = (spec.decode)(settings);
        let reader = || PulseReader::new(kernels, rate, spec.min_sync_s);
        Self {
            spec,
            rate,
            latch: Latch::new(settings),
            fifo: Fifo::new(kernels, if format.external_sync { 4 } else { 3 }, 0),
            reader: reader(),
            vd_reader: format.external_sync.then(reader),
            vd_pin_was_high: config.external_pins[0],
            last_pulse: None,
            counted: None,
            noted: None,
            pll: HorizontalPll::new(spec.pll, rate).passive(),
            vertical: VerticalCounter::new(config.standard.raster(), spec.patience_fields),
            writer: PanelWriter::new(kernels, rate, &config),
            config,
            driver: None,
        }
    }

    /// Puts it behind a driver, whose limiters every dot then keeps within, and on a board.
    pub(crate) fn behind(mut self, driver: fn(&Settings) -> DriverConfig) -> Self {
        self.driver = Some(driver);
        self.retune();
        self
    }

    fn retune(&mut self) {
        self.config = (self.spec.decode)(self.latch.active());
        if let Some(decode) = self.driver {
            let settings = self.latch.active();
            let limits = decode(settings).channels.map(|channel| channel.transfer().limits);
            let all = limits.as_flattened().iter().copied();
            self.writer.limits =
                [all.clone().fold(f32::MAX, f32::min), all.fold(f32::MIN, f32::max)];
            self.writer.flaws = Flaws::new(settings);
            self.pll.retune(self.spec.pll.filtered(settings));
        }
    }

    fn scan(&mut self, run: Run, output: Receiver) {
        let input = run.planes;
        self.reader.take(input[Signal::SYNC_PLANE], run.edges());
        if let Some(reader) = &mut self.vd_reader {
            reader.read(input[Signal::Drive.planes()]);
        }

        let run = Unbuffered {
            start: self.fifo.end(),
            planes: [input[0], input[1], input[2], input[input.len() - 1]],
        };
        if self.oldest_needed() < run.start {
            self.fifo.release(self.oldest_needed());
            self.fifo.push(&run.planes);
            return self.run(None, output);
        }
        // A decoder gives whole lines, which are read where they are.
        self.run(Some(run), output);
        let spent = ((self.oldest_needed() - run.start) as usize).min(input[0].len());
        self.fifo.restart(run.start + spent as i64);
        self.fifo.push(&run.planes.map(|plane| &plane[spent..]));
    }

    /// Each line is counted once its pulses are known, and written once its dots have arrived.
    /// Both come before its end, so a stream of whole lines leaves nothing waiting.
    fn run(&mut self, run: Option<Unbuffered>, output: Receiver) {
        let arrived = run.map_or(self.fifo.end(), |run| run.start + run.planes[0].len() as i64);
        loop {
            if let Some(line) = self.counted.take_if(|line| line.samples().end <= arrived) {
                let planes = [0, 1, 2].map(|plane| samples(&self.fifo, run, plane, line.samples()));
                if let Some(field) = self.writer.write_line(&self.config, planes, line) {
                    output(Output::Field(field));
                }
            } else if self.counted.is_none()
                && self.pll.line_start() + KNOWN_SHARE * self.nominal_period() < arrived as f64
            {
                self.counted = Some(self.count_line(run, output));
            } else {
                return;
            }
        }
    }

    /// The first sample that is yet to be read.
    fn oldest_needed(&self) -> i64 {
        // The next line's length is not known yet, so half of its unsampled part is kept too.
        let next = self.pll.line_start() + SAMPLED_SHARE.start / 2.0 * self.nominal_period();
        self.counted.map_or(next as i64, |line| line.samples().start)
    }

    fn nominal_period(&self) -> f64 {
        self.rate / self.config.free_line_hz
    }

    fn count_line(&mut self, run: Option<Unbuffered>, output: Receiver) -> ScanLine {
        let raster = self.config.standard.raster();
        let start = self.pll.line_start();
        let (nearest, vertical_sync) = self.read_pulses(start, self.nominal_period());
        let period = self.pll.step(self.config.free_line_hz, nearest);
        if let Some(field) = self.vertical.step(raster, vertical_sync) {
            let middle = (start + period / 2.0) as i64;
            let flag = self
                .vd_reader
                .is_some()
                .then(|| samples(&self.fifo, run, 3, middle..middle + 1)[0]);
            self.begin_field(field, flag, start, period, output);
        }
        if let Some(noted) = &mut self.noted {
            let width = self.spec.pll.window_s * self.rate;
            // The high part comes last, and grows as sync comes earlier.
            let window = nearest.map(|Pulse { lead, width: own, .. }| {
                let end = lead + own.min(width);
                [lead, (end - (start + width / 2.0 - lead)).clamp(lead, end), end]
            });
            let (field, line) = (self.writer.number(), self.vertical.lines() as usize);
            noted.push(Count { field, line, start, period, pull: self.pll.pull(), window });
        }
        ScanLine { count: self.vertical.lines(), start, period, locked: self.pll.is_locked() }
    }

    /// Returns the pulse nearest the line's start, and whether vertical sync began in this
    /// line: near its start (true) or near its middle.
    fn read_pulses(&mut self, start: f64, period: f64) -> (Option<Pulse>, Option<bool>) {
        let end = start + OWNED_SHARE * period;
        let distance = |pulse: &Pulse| (pulse.lead - start).abs();
        let mut nearest = self.last_pulse;
        let mut separated = None;
        while let Some(pulse) = self.reader.next_before(end) {
            nearest = nearest.filter(|best| distance(best) < distance(&pulse)).or(Some(pulse));
            separated = separated.or((pulse.kind == PulseKind::Broad).then_some(pulse.lead));
            self.last_pulse = Some(pulse);
        }

        let pin_high = self.config.external_pins[0];
        let pin_fell = std::mem::replace(&mut self.vd_pin_was_high, pin_high) && !pin_high;
        let external = match &mut self.vd_reader {
            Some(reader) => std::iter::from_fn(|| reader.next_before(end))
                .map(|pulse| pulse.lead)
                .reduce(f64::min),
            None => pin_fell.then_some(start),
        };
        let vertical = if self.config.external_vsync { external } else { separated };
        (
            nearest.filter(|pulse| distance(pulse) <= period / 2.0),
            vertical.map(|lead| lead - start < period / 4.0),
        )
    }

    fn begin_field(
        &mut self,
        mut field: FieldStart,
        flag: Option<f32>,
        start: f64,
        period: f64,
        output: Receiver,
    ) {
        if let Some(cut_short) = self.writer.end_field() {
            output(Output::Field(cut_short));
        }
        if self.latch.vertical_sync() {
            self.retune();
        }
        if self.config.external_field {
            field.odd =
                flag.map_or(self.config.external_pins[1], |volts| volts > LOGIC_VOLTS / 2.0);
        }
        // A missed sync is only known some lines after its time.
        self.writer.begin_field(
            &self.config,
            field,
            start - f64::from(self.vertical.lines()) * period,
        );
    }
}

impl Circuit for LcdScanner {
    fn start_at(&mut self, sample: u64) {
        let fields =
            sample.cast_signed() as f64 / self.rate * self.config.standard.raster().field_hz();
        self.writer.earlier_fields = fields.round() as i64;
    }

    fn set_field_rate(&mut self, rate: Option<(u32, u32)>) {
        self.writer.field_rate = rate;
    }

    fn configure(&mut self, settings: &Settings) {
        if self.latch.write(settings) {
            self.retune();
        }
    }

    fn meter(&self, meter: &Meter) -> Option<f64> {
        (meter.name == "rpd-volts").then(|| rpd_volts(self.pll.pull()))
    }

    fn pass(&mut self, run: Run, next: &mut Next) {
        self.noted = next.log().map(|_| Vec::new());
        self.scan(run, &mut |output| next.give(output));
        next.log().into_iter().zip(self.noted.take()).for_each(|(log, it)| log.counts.extend(it));
    }
}
