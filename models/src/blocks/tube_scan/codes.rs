//! The drive signal as panel-domain codes, while it waits to be cut into lines.

use crate::dsp::{Kernels, Row};
use crate::panel_video::{CODES_PER_VOLT, TubeTiming, VM_BIAS_VOLTS};
use crate::signal::Signal;

/// The four codes of one sample.
pub type Sample = [u8; 8];

/// One sample with no velocity modulation.
fn pack([red, green, blue]: [f32; 3]) -> Sample {
    let codes = [red, green, blue, VM_BIAS_VOLTS]
        .map(|volts| ((volts * CODES_PER_VOLT + 0.5) as u16).to_le_bytes());
    std::array::from_fn(|byte| codes[byte / 2][byte % 2])
}

/// Appends some samples of one level.
pub fn extend_with(codes: &mut Vec<u8>, count: usize, volts: [f32; 3]) {
    codes.extend(std::iter::repeat_n(pack(volts), count).flatten());
}

/// Blanks the flybacks at both ends of a row, of which the first is about column `middle`.
pub fn blank_flyback(samples: &mut [Sample], middle: f64, period: f64, volts: [f32; 3]) {
    let blank = u64::from_le_bytes(pack(volts));
    for middle in [middle, middle + period] {
        let [start, end] = [-0.5, 0.5].map(|side| {
            ((middle + side * TubeTiming::FLYBACK_SHARE * period + 0.5) as usize).min(samples.len())
        });
        for sample in &mut samples[start..end] {
            // What the driver has blanked already, by its red, stays as it is.
            let codes = u64::from_le_bytes(*sample);
            *sample = if codes as u16 > blank as u16 { blank } else { codes }.to_le_bytes();
        }
    }
}

/// A sliding window on the stream. Packed, it takes half the room of the planes.
pub struct Codes {
    kernels: Kernels,
    has_vm: bool,
    samples: Vec<Sample>,
    /// The number of the first sample, and how many there are.
    origin: i64,
    len: usize,
    no_vm: Row,
}

impl Codes {
    pub fn new(kernels: Kernels, signal: Signal) -> Self {
        Self {
            kernels,
            has_vm: signal == Signal::DriveVm,
            samples: Vec::new(),
            origin: 0,
            len: 0,
            no_vm: Row::default(),
        }
    }

    /// The number of the first sample that has not arrived yet.
    pub fn end(&self) -> i64 {
        self.origin + self.len as i64
    }

    fn extend(&mut self, count: usize) -> std::ops::Range<usize> {
        self.len += count;
        self.samples
            .resize(self.samples.len().max(self.len.next_power_of_two()), Sample::default());
        self.len - count..self.len
    }

    /// Appends a run, and lets go of the samples before `keep_from`.
    pub fn push(&mut self, input: &[&[f32]], keep_from: i64) {
        let spent = (keep_from.clamp(self.origin, self.end()) - self.origin) as usize;
        if spent > self.len / 4 * 3 {
            self.samples.copy_within(spent..self.len, 0);
            (self.origin, self.len) = (self.origin + spent as i64, self.len - spent);
        }
        let room = self.extend(input[0].len());
        self.no_vm.reserve(room.len());
        let vm = if self.has_vm { input[Signal::VM_PLANE] } else { &self.no_vm };
        let codes = self.samples[room].as_flattened_mut();
        self.kernels.pack_quads(
            [input[0], input[1], input[2], vm],
            CODES_PER_VOLT,
            VM_BIAS_VOLTS,
            codes,
        );
    }

    /// Repeats the last sample.
    pub fn pad(&mut self, count: usize) {
        let room = self.extend(count);
        let last = self.samples[..room.start].last().copied().unwrap_or(pack([0.0; 3]));
        self.samples[room].fill(last);
    }

    pub fn get(&self, start: i64, len: usize) -> &[u8] {
        self.samples[..self.len][(start - self.origin) as usize..][..len].as_flattened()
    }
}
