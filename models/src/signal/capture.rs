//! Turns the raw samples of a capture into volts, with levels found from its sync pulses.

use super::if_capture::{Converter, IfLayout};
use super::{Raster, SampleFormat, Sink, Standard};
use crate::dsp::{Kernels, mean};

/// Levels are measured on means over this time, which removes most of the subcarrier.
const CELL_S: f64 = 0.5e-6;
/// The fewest evenly spaced sync pulses that count as a signal.
const MIN_PULSES: usize = 24;
/// The share of each new measurement that goes into the levels in use.
const TRACKING: f32 = 0.25;

#[derive(Clone, Copy, Debug)]
struct Levels {
    blanking: f32,
    /// Volts for each unit of the capture. Negative for an inverted one.
    gain: f32,
    standard: Standard,
}

/// Converts a capture in blocks of about a field.
#[derive(Debug)]
pub struct Capture {
    format: SampleFormat,
    rate: f64,
    pending: Vec<u8>,
    samples: Vec<f32>,
    levels: Option<Levels>,
    channel: Option<Converter>,
}

impl Capture {
    /// How many blocks make a second.
    pub const BLOCKS_PER_SECOND: u32 = 60;

    /// Makes a converter of composite video in a real `format`, for `rate` samples a second, which
    /// is within [`super::RATES`].
    pub fn new(format: SampleFormat, rate: u32) -> Self {
        Self {
            format,
            rate: rate.into(),
            pending: Vec::new(),
            samples: Vec::new(),
            levels: None,
            channel: None,
        }
    }

    /// The same for a television channel, which becomes [`super::Signal::If`].
    pub fn of_channel(kernels: Kernels, format: SampleFormat, rate: u32, layout: IfLayout) -> Self {
        let channel = Converter::new(kernels, layout, format.is_complex(), rate.into());
        Self { channel: Some(channel), ..Self::new(format, rate) }
    }

    /// The standard whose line rate composite video has had, once sync has been found.
    pub fn standard(&self) -> Option<Standard> {
        self.levels.map(|levels| levels.standard)
    }

    /// Takes bytes, cut anywhere, and gives the first plane of each block that they complete to `sink`.
    pub fn push(&mut self, bytes: &[u8], sink: &mut dyn FnMut(&[f32])) {
        self.push_planes(bytes, &mut |planes| sink(planes[0]));
    }

    /// Gives the first plane of the samples that are waiting to `sink`.
    pub fn finish(&mut self, sink: &mut dyn FnMut(&[f32])) {
        self.finish_planes(&mut |planes| sink(planes[0]));
    }

    /// As [`Self::push`], with every plane.
    pub fn push_planes(&mut self, mut bytes: &[u8], sink: Sink) {
        let block = (self.rate / f64::from(Self::BLOCKS_PER_SECOND)) as usize * self.format.bytes();
        while !bytes.is_empty() {
            let (now, later) = bytes.split_at(bytes.len().min(block - self.pending.len()));
            self.pending.extend_from_slice(now);
            bytes = later;
            if self.pending.len() == block {
                self.finish_planes(sink);
            }
        }
    }

    /// As [`Self::finish`], with every plane.
    pub fn finish_planes(&mut self, sink: Sink) {
        self.samples.clear();
        self.format.decode(&self.pending, &mut self.samples);
        self.pending.clear();
        if self.samples.is_empty() {
            return;
        }
        if let Some(channel) = &mut self.channel {
            return channel.convert(&self.samples, sink);
        }
        self.levels = match (self.levels, measure(&self.samples, self.rate)) {
            (Some(old), Some(new)) if (0.8..1.25).contains(&(new.gain / old.gain)) => {
                Some(Levels {
                    blanking: old.blanking + TRACKING * (new.blanking - old.blanking),
                    gain: old.gain + TRACKING * (new.gain - old.gain),
                    ..new
                })
            }
            (old, new) => new.or(old),
        };
        if let Some(Levels { blanking, gain, .. }) = self.levels {
            self.samples.iter_mut().for_each(|x| *x = (*x - blanking) * gain);
        }
        sink(&[&self.samples]);
    }
}

pub(super) fn percentile(values: &mut [f32], share: f32) -> f32 {
    let rank = ((values.len() - 1) as f32 * share) as usize;
    *values.select_nth_unstable_by(rank, f32::total_cmp).1
}

/// Finds the levels, in whichever polarity shows sync pulses. Upright wins a close call,
/// because a narrow white bar looks like an inverted pulse.
fn measure(samples: &[f32], rate: f64) -> Option<Levels> {
    let cell = (CELL_S * rate).round().max(1.0) as usize;
    let cell_s = cell as f64 / rate;
    let mut cells: Vec<f32> = samples.chunks(cell).map(mean).collect();
    let upright = measure_upright(&cells, cell_s);
    cells.iter_mut().for_each(|x| *x = -*x);
    let inverted = measure_upright(&cells, cell_s).map(|(count, levels)| {
        (count, Levels { blanking: -levels.blanking, gain: -levels.gain, ..levels })
    });
    match (upright, inverted) {
        (Some(upright), Some(inverted)) if 4 * inverted.0 > 5 * upright.0 => Some(inverted.1),
        (upright, inverted) => upright.or(inverted).map(|found| found.1),
    }
}

/// Returns how many pulses lie a line apart, and the levels of their tips and back porches.
fn measure_upright(cells: &[f32], cell_s: f64) -> Option<(usize, Levels)> {
    // Sync fills at least 7 % of any signal, and is at least a fifth of its height.
    let mut sorted = cells.to_vec();
    let (low, high) = (percentile(&mut sorted, 0.03), percentile(&mut sorted, 0.99));
    let slice = low + 0.15 * (high - low);
    let in_cells = |seconds: f64| (seconds / cell_s).round() as usize;

    let (mut tips, mut porches, mut spacing_s) = (Vec::new(), Vec::new(), 0.0);
    let (mut at, mut previous) = (0, 0);
    for run in cells.chunk_by(|a, b| (*a < slice) == (*b < slice)) {
        let start = at;
        at += run.len();
        if run[0] >= slice || (run.len() as f64 * cell_s - Raster::SYNC_S).abs() > 1.5e-6 {
            continue;
        }
        let gap_s = (start - std::mem::replace(&mut previous, start)) as f64 * cell_s;
        if let Some(porch) =
            cells.get(at + 1..at + in_cells(3.5e-6)).filter(|_| (60e-6..68e-6).contains(&gap_s))
        {
            tips.push(mean(&run[1..run.len() - 1]));
            porches.push(mean(porch));
            spacing_s += gap_s;
        }
    }
    let count = tips.len();
    if count < MIN_PULSES {
        return None;
    }
    let standard = Standard::nearest(count as f64 / spacing_s);
    let blanking = percentile(&mut porches, 0.5);
    let depth = blanking - percentile(&mut tips, 0.5);
    (depth > 1e-12).then(|| {
        (count, Levels { blanking, gain: standard.raster().sync_volts as f32 / depth, standard })
    })
}
