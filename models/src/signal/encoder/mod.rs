//! A studio encoder: pictures in, a standard waveform out, a line at a time.

mod scaler;
mod sync_pattern;

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, TAU};
use std::ops::Range;

use num_complex::Complex64;

pub use self::scaler::Scaling;
use self::scaler::{FROM_DIFFERENCES, Scaler, Target, compose};
use self::sync_pattern::{SyncPattern, shaped_pulse};
use super::{
    DIFFERENCE_SPANS, Format, LOGIC_VOLTS, Picture, Signal, Sink, Standard, SyncWires, UV_WEIGHTS,
    emit,
};
use crate::dsp::{Kernels, Matrix, Row};

/// White above blanking on component signals, which have no setup.
const COMPONENT_VOLTS: f32 = 0.7;
/// Where U and V are 3 dB down. Assumed: SMPTE 170M allows 2 dB at 1.3 MHz, and BT.470 3 dB.
const CHROMA_HZ: f64 = 1.6e6;
/// The 10 % to 90 % time of the burst's envelope.
const BURST_EDGE_S: f64 = 300e-9;

/// What an [`Encoder`] makes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EncoderConfig {
    /// One of [`Signal::encoded_in`] the standard, at one of its raster's rates.
    pub format: Format,
    /// The standard.
    pub standard: Standard,
    /// The shape of the screen that the raster is meant for, as width and height.
    pub aspect: (u32, u32),
    /// How the picture goes into that shape.
    pub scaling: Scaling,
    /// Whether the pulses on sync wires are high.
    pub positive_sync: bool,
}

impl EncoderConfig {
    /// `signal` at the standard's usual rate, for its usual screen.
    pub fn new(signal: Signal, standard: Standard) -> Self {
        Self {
            format: Format::new(signal, standard.raster().rates[0]),
            standard,
            aspect: standard.raster().aspect,
            scaling: Scaling::Fit,
            positive_sync: false,
        }
    }

    /// The same, with sync on `wires`.
    pub fn with_sync(self, wires: SyncWires, positive_sync: bool) -> Self {
        Self { format: Format { sync: wires, ..self.format }, positive_sync, ..self }
    }

    /// The same, for a 16:9 screen if `wide` is set.
    pub fn widened(self, wide: bool) -> Self {
        Self { aspect: if wide { (16, 9) } else { self.aspect }, ..self }
    }
}

/// Turns pictures into fields. It starts at the sync edge of line 1 of colour field 1.
pub struct Encoder {
    kernels: Kernels,
    config: EncoderConfig,
    sync: SyncPattern,
    scaler: Option<Scaler>,
    /// The samples of a line that carry the picture.
    active: Range<usize>,
    /// The subcarrier's sine and cosine along a line that starts at zero phase.
    carrier: [Row; 2],
    /// Those two under the burst's envelope.
    burst: [Vec<f32>; 2],
    fields: u64,
    planes: Vec<Row>,
    /// The shape of the last line's sync, and where its picture was. The planes still hold the rest.
    last_line: Option<(usize, Range<usize>)>,
}

impl Encoder {
    /// The sample rates on offer in NTSC and PAL, the usual one first. Each gives whole samples a line.
    pub const RATES: [u32; 4] = [13_500_000, 18_000_000, 27_000_000, 54_000_000];

    /// Makes an encoder.
    ///
    /// # Panics
    ///
    /// If the format is not one that [`EncoderConfig::format`] allows.
    pub fn new(kernels: Kernels, config: EncoderConfig) -> Self {
        assert!(
            config.standard.raster().rates.contains(&config.format.rate)
                && Signal::encoded_in(config.standard).contains(&config.format.signal),
            "no encoder for {:?}",
            config.format
        );
        let (raster, rate) = (config.standard.raster(), f64::from(config.format.rate));
        let samples = |seconds: f64| (seconds * rate).round() as usize;
        let line_len = samples(raster.line_hz().recip());
        let start = samples(raster.picture_start_s);

        let carrier = [f64::sin, f64::cos].map(|wave| {
            let mut row = Row::aligned_at(line_len, start);
            row.iter_mut().zip(0..).for_each(|(x, i)| {
                *x = wave(TAU * raster.subcarrier_hz() * f64::from(i) / rate) as f32
            });
            row
        });
        let burst_s = raster.burst_cycles / raster.subcarrier_hz();
        let envelope = |i: usize| {
            (raster.sync_volts / 2.0
                * shaped_pulse(i as f64 / rate - raster.burst_start_s, burst_s, BURST_EDGE_S))
                as f32
        };
        Self {
            kernels,
            config,
            sync: SyncPattern::new(config.standard, line_len),
            scaler: None,
            active: start..start + samples(raster.picture_width_s),
            burst: carrier
                .each_ref()
                .map(|wave| (0..start).map(|i| wave[i] * envelope(i)).collect()),
            carrier,
            fields: 0,
            planes: (0..config.format.planes()).map(|_| Row::aligned_at(line_len, start)).collect(),
            last_line: None,
        }
    }

    /// What the encoder makes.
    pub fn config(&self) -> EncoderConfig {
        self.config
    }

    /// Changes what the encoder makes. Within one standard, the field sequence carries on.
    pub fn reconfigure(&mut self, config: EncoderConfig) {
        if config != self.config {
            let fields = if config.standard == self.config.standard { self.fields } else { 0 };
            *self = Self { fields, ..Self::new(self.kernels, config) };
        }
    }

    /// Whether the next field is odd, and so has the picture's top row, if the raster is interlaced.
    pub fn next_is_odd(&self) -> Option<bool> {
        self.config.standard.raster().interlaced.then_some(self.fields.is_multiple_of(2))
    }

    /// Begins with a field that is the first of a frame, and returns the number of its first sample.
    pub(crate) fn start_at(&mut self, field: u64) -> u64 {
        let raster = self.config.standard.raster();
        self.fields = field;
        field / u64::from(raster.fields()) * u64::from(raster.lines) * self.planes[0].len() as u64
    }

    /// Encodes the next field, which is a whole number of lines: one more if it is odd.
    pub fn encode_field(&mut self, picture: &Picture, sink: Sink) {
        self.begin_field(sink);
        self.end_field(picture, sink);
    }

    /// Encodes the next field's lines above its picture.
    pub(crate) fn begin_field(&mut self, sink: Sink) {
        self.encode_lines(self.field_lines()[0].clone(), None, sink);
    }

    /// Encodes the rest of that field.
    pub(crate) fn end_field(&mut self, picture: &Picture, sink: Sink) {
        if self.scaler.as_ref().is_none_or(|scaler| !scaler.suits(picture)) {
            self.scaler = Some(Scaler::new(self.kernels, picture, &self.target()));
        }
        self.encode_lines(self.field_lines()[1].clone(), Some(picture), sink);
        self.fields += 1;
    }

    /// The numbers of the next field's lines above its picture, and of its others.
    fn field_lines(&self) -> [Range<u32>; 2] {
        let raster = self.config.standard.raster();
        let (before, last) = if self.fields.is_multiple_of(raster.fields().into()) {
            (0, raster.even_offset())
        } else {
            (raster.even_offset(), raster.lines)
        };
        let picture = before + raster.first_picture_line;
        [before + 1..picture, picture..last + 1]
    }

    fn encode_lines(&mut self, lines: Range<u32>, picture: Option<&Picture>, sink: Sink) {
        let raster = self.config.standard.raster();
        for line in lines {
            // The picture and its black level cover all of their part of the line.
            let drawn = raster.picture_row(line).map_or(0..0, |_| self.shown(line));
            let shape = (self.sync.shape(line), drawn.clone());
            if self.last_line.replace(shape.clone()) != Some(shape) {
                self.draw_blanking(line, drawn);
                self.draw_wires(line);
            }
            self.draw_burst(line);
            self.draw_field_planes(line);
            if let Some((picture, row)) = picture.zip(raster.picture_row(line)) {
                self.draw_picture(picture, line, row);
            }
            emit(self.planes.iter().map(|plane| &plane[..]), sink);
        }
    }

    fn target(&self) -> Target {
        let sigma_s = LN_2.sqrt() / (TAU * CHROMA_HZ);
        Target {
            samples: self.active.len(),
            rows: self.config.standard.raster().picture_rows(),
            aspect: f64::from(self.config.aspect.0) / f64::from(self.config.aspect.1),
            scaling: self.config.scaling,
            chroma_sigma: self.chroma_plane().map(|_| sigma_s * f64::from(self.config.format.rate)),
        }
    }

    /// The plane that carries the subcarrier.
    fn chroma_plane(&self) -> Option<usize> {
        match self.config.format.signal {
            Signal::Composite => Some(0),
            Signal::Yc => Some(1),
            _ => None,
        }
    }

    /// The subcarrier's phase at the start of a line, and the sign of V along it.
    fn colour_phase(&self, line: u32) -> (Complex64, f64) {
        let raster = self.config.standard.raster();
        let count = self.fields / 2 * u64::from(raster.lines) + u64::from(line - 1);
        let (cycles, lines) = raster.cycles_per_line;
        let turns = (count % lines * cycles % lines) as f64 / lines as f64;
        let switched = self.config.standard == Standard::Pal && count % 2 == 1;
        (Complex64::cis(TAU * turns), if switched { -1.0 } else { 1.0 })
    }

    fn draw_blanking(&mut self, line: u32, drawn: Range<usize>) {
        let signal = self.config.format.signal;
        let sync_plane =
            (self.config.format.sync == SyncWires::Embedded).then_some(signal.sync_plane());
        for (index, plane) in self.planes[..signal.planes()].iter_mut().enumerate() {
            match (Some(index) == sync_plane, self.sync.waveform(line)) {
                (true, sync) => {
                    plane[..drawn.start].copy_from_slice(&sync[..drawn.start]);
                    plane[drawn.end..].copy_from_slice(&sync[drawn.end..]);
                }
                (false, _) => {
                    plane[..drawn.start].fill(0.0);
                    plane[drawn.end..].fill(0.0);
                }
            }
        }
    }

    fn draw_burst(&mut self, line: u32) {
        let Some(plane) = self.chroma_plane() else { return };
        let before = &mut self.planes[plane][..self.active.start];
        if plane == self.config.format.signal.sync_plane()
            && self.config.format.sync == SyncWires::Embedded
        {
            before.copy_from_slice(&self.sync.waveform(line)[..self.active.start]);
        } else {
            before.fill(0.0);
        }
        if self.sync.has_burst(self.fields / 2, line) {
            let (phase, v_sign) = self.colour_phase(line);
            let pal = self.config.standard == Standard::Pal;
            let burst = phase
                * if pal { Complex64::new(-1.0, v_sign) * FRAC_1_SQRT_2 } else { -Complex64::ONE };
            for (wave, weight) in self.burst.iter().zip([burst.re, burst.im]) {
                self.kernels.accumulate(wave, weight as f32, &mut self.planes[plane][..wave.len()]);
            }
        }
    }

    fn draw_wires(&mut self, line: u32) {
        let format = self.config.format;
        let levels =
            if self.config.positive_sync { [LOGIC_VOLTS, 0.0] } else { [0.0, LOGIC_VOLTS] };
        match &mut self.planes[format.sync_planes()] {
            [composite] => self.sync.draw_composite(line, levels, composite),
            [horizontal, vertical] => {
                self.sync.draw_horizontal(levels, horizontal);
                self.sync.draw_vertical(line, levels, vertical);
            }
            _ => {}
        }
    }

    fn draw_field_planes(&mut self, line: u32) {
        if let [drive, flag] = &mut self.planes[self.config.format.field_planes()] {
            self.sync.draw_vertical(line, [0.0, LOGIC_VOLTS], drive);
            // The flag changes a line early, so that it is steady when PAL's even field begins.
            let raster = self.config.standard.raster();
            let even = (raster.even_offset() - 1..raster.lines).contains(&line);
            flag.fill(if even { 0.0 } else { LOGIC_VOLTS });
        }
    }

    /// From Y, B-Y and R-Y to the volts of each plane, or of luma and the subcarrier's two parts.
    fn output_matrix(&self, line: u32) -> Matrix {
        let raster = self.config.standard.raster();
        match self.config.format.signal {
            Signal::Rgb => FROM_DIFFERENCES.map(|row| row.map(|weight| weight * COMPONENT_VOLTS)),
            Signal::Ycbcr => {
                let [pb, pr] = DIFFERENCE_SPANS.map(|span| COMPONENT_VOLTS / span);
                [[COMPONENT_VOLTS, 0.0, 0.0, 0.0], [0.0, pb, 0.0, 0.0], [0.0, 0.0, pr, 0.0]]
            }
            _ => {
                // Turning U and V by the line's phase lets every line share one carrier table.
                let span = raster.white_volts - raster.black_volts;
                let (phase, v_sign) = self.colour_phase(line);
                let u = phase * span * UV_WEIGHTS[0];
                let v = phase * Complex64::I * span * UV_WEIGHTS[1] * v_sign;
                [[span, 0.0, 0.0, 0.0], [0.0, u.re, v.re, 0.0], [0.0, u.im, v.im, 0.0]]
                    .map(|row| row.map(|weight| weight as f32))
            }
        }
    }

    /// The samples of a picture line that carry the picture. PAL's first and last are half lines.
    fn shown(&self, line: u32) -> Range<usize> {
        let middle = self.planes[0].len() / 2;
        match (self.config.standard, line) {
            (Standard::Pal, 23) => middle + self.active.start..self.active.end,
            (Standard::Pal, 623) => self.active.start..self.active.end - middle,
            _ => self.active.clone(),
        }
    }

    fn draw_picture(&mut self, picture: &Picture, line: u32, row: usize) {
        let raster = self.config.standard.raster();
        let (to_volts, chroma_plane) = (self.output_matrix(line), self.chroma_plane());
        let shown = self.shown(line);
        let Some(scaler) = &mut self.scaler else { return };
        let mut matrix = compose(&scaler.to_differences, &to_volts);
        let left = self.active.start + scaler.columns.start;
        let span = left.max(shown.start)..(left + scaler.columns.len()).min(shown.end);
        let span = if scaler.covers(row) && !span.is_empty() { span } else { shown.end..shown.end };
        let setup = if chroma_plane.is_some() { raster.black_volts as f32 } else { 0.0 };
        matrix[0][3] += setup;
        for (index, plane) in
            self.planes[..self.config.format.signal.planes()].iter_mut().enumerate()
        {
            let black = if index == 0 { setup } else { 0.0 };
            self.kernels.fill(black, &mut plane[shown.start..span.start]);
            self.kernels.fill(black, &mut plane[span.end..shown.end]);
        }

        if span.is_empty() {
            return;
        }
        let source = scaler.row(picture, row);
        let source = source.map(|plane| &plane[span.start - left..]);
        let carrier = self.carrier.each_ref().map(|wave| &wave[span.clone()]);
        let ([luma, u, v], none) = (matrix, [0.0; 4]);
        match &mut self.planes[..self.config.format.signal.planes()] {
            [composite] => {
                self.kernels.modulate_light(source, &matrix, carrier, &mut composite[span])
            }
            [y, c] => {
                self.kernels.modulate_light(
                    source,
                    &[luma, none, none],
                    carrier,
                    &mut y[span.clone()],
                );
                self.kernels.modulate_light(source, &[none, u, v], carrier, &mut c[span]);
            }
            [a, b, c] => {
                let rows = [a, b, c].map(|plane| &mut plane[span.clone()]);
                self.kernels.mix_light(source, &matrix, rows);
            }
            _ => unreachable!("an encoded signal has one to three planes"),
        }
    }
}
