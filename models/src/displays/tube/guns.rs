//! The three guns: from a row of pin voltages to the light along its scan line.

use super::profile::EXPOSURE;
use super::yoke::{Trace, Yoke};
use super::{Profile, Scan};
use crate::dsp::{BLOCK, Kernels, Light, Rgb, SpotTable, Spots};
use crate::panel_video::{CODES_PER_VOLT, TubeTiming, VM_BIAS_VOLTS};

/// The widest that a spot is made, in columns, however small the picture is.
const WIDEST_SPOT: f32 = 32.0;
/// The beam flies back so quickly that it leaves this share of the light that it would on its way out.
pub const FLYBACK_LIGHT: f32 =
    (TubeTiming::FLYBACK_SHARE / (1.0 - TubeTiming::FLYBACK_SHARE)) as f32;
pub const VM_BIAS: u16 = (VM_BIAS_VOLTS * CODES_PER_VOLT) as u16;

/// The codes above cut-off for a full beam.
pub const WHITE_CODES: f32 = TubeTiming::WHITE_VOLTS as f32 * CODES_PER_VOLT;

/// Gives the taps of two Gaussian spots, from their centres outwards. Each sums to 32767.
fn shape_spots(sigmas: [f32; 2], taps: &mut Vec<Spots>) {
    let sigmas = sigmas.map(|sigma| sigma.clamp(0.1, WIDEST_SPOT));
    let reaches = sigmas.map(|sigma| (2.6 * sigma).ceil() as usize);
    taps.clear();
    taps.resize(reaches[0].max(reaches[1]) + 1, [0; 2]);
    for (spot, (sigma, reach)) in sigmas.into_iter().zip(reaches).enumerate() {
        let bell = (1..=reach).map(|k| (-0.5 * (k as f32 / sigma).powi(2)).exp());
        let gain = f32::from(i16::MAX) / (1.0 + 2.0 * bell.clone().sum::<f32>());
        taps[1..]
            .iter_mut()
            .zip(bell)
            .for_each(|(tap, height)| tap[spot] = (gain * height).round() as i16);
        taps[0][spot] = i16::MAX - 2 * taps[1..].iter().map(|tap| tap[spot]).sum::<i16>();
    }
}

/// What one thread needs to draw lines.
#[derive(Default)]
pub struct Scratch {
    currents: [Vec<Spots>; 3],
    shares: [Vec<Spots>; 3],
    shifted: Vec<Spots>,
    blurred: Vec<Light>,
}

/// The three guns.
pub struct Guns {
    kernels: Kernels,
    table: SpotTable,
    cutoff_errors_volts: [f32; 3],
    /// The codes at which they begin to conduct, and their spots, in the present field.
    pub cutoffs: [u16; 3],
    pub taps: Vec<Spots>,
}

impl Guns {
    pub fn new(kernels: Kernels, profile: &Profile) -> Self {
        Self {
            kernels,
            table: SpotTable::new(WHITE_CODES, profile.gamma),
            cutoff_errors_volts: profile.cutoff_error_volts,
            cutoffs: [0; 3],
            taps: Vec::new(),
        }
    }

    pub fn begin_field(&mut self, yoke: &Yoke, timing: &TubeTiming) {
        shape_spots(yoke.spot_columns(timing.line_columns as f32), &mut self.taps);
        self.cutoffs = [0, 1, 2].map(|gun| {
            ((timing.cutoff_volts[gun] as f32 + self.cutoff_errors_volts[gun]) * CODES_PER_VOLT)
                .round() as u16
        });
    }

    /// Whether any gun conducts in some samples.
    pub fn conducts(&self, codes: &[u8]) -> bool {
        let [red, green, blue] = self.cutoffs;
        let cutoffs = [[red, green, blue, u16::MAX]; 8];
        let cutoffs = cutoffs.as_flattened();
        // Whole runs are compared in vectors.
        codes.as_chunks::<2>().0.chunks(cutoffs.len()).any(|run| {
            run.iter()
                .zip(cutoffs)
                .fold(false, |any, (&code, &cutoff)| any | (u16::from_le_bytes(code) > cutoff))
        })
    }

    /// Spreads the current of a flyback that is not blanked back along its line, from right to left.
    fn add_flyback(&self, codes: &[u8], line: [&mut [Spots]; 3]) {
        let samples = codes.as_chunks::<2>().0.as_chunks::<4>().0;
        for (gun, line) in line.into_iter().enumerate() {
            let (len, origin) = (line.len(), SpotTable::origin(self.cutoffs[gun]));
            let edge = |sample: usize| len - (sample * len).div_ceil(samples.len());
            for (at, sample) in samples.iter().enumerate() {
                let current = self.table.of(u16::from_le_bytes(sample[gun]).saturating_sub(origin));
                let [narrow, wide] =
                    current.map(|current| (f32::from(current) * FLYBACK_LIGHT) as i16);
                if [narrow, wide] != [0; 2] {
                    for spots in &mut line[edge(at + 1)..edge(at)] {
                        *spots = [spots[0].saturating_add(narrow), spots[1].saturating_add(wide)];
                    }
                }
            }
        }
    }

    /// Draws a row's three colours at the face's width. Returns false if the row is dark.
    pub fn draw(
        &self,
        yoke: &Yoke,
        scan: Scan,
        row: usize,
        trace: &Trace,
        scratch: &mut Scratch,
        light: &mut [Rgb],
    ) -> bool {
        let (kernels, Scratch { currents, shares, shifted, blurred }) = (self.kernels, scratch);
        let line_columns = scan.timing.line_columns as f32;
        let [start, end] = yoke.lit_columns(trace, scan);
        let codes = &scan.codes[row * scan.stride + 8 * start..][..8 * end.saturating_sub(start)];
        let flyback = &scan.codes[row * scan.stride..][..8 * start];
        let is_flyback_lit = self.conducts(flyback);
        if !is_flyback_lit && !self.conducts(codes) {
            return false;
        }

        // Dark samples on both sides let the spot fade out, and are what shows beyond the line.
        let reach = self.taps.len();
        let lit = 2 * reach + 4..2 * reach + 4 + codes.len() / 8;
        let len = (lit.end + 4).next_multiple_of(BLOCK);
        let padded = (len + 2 * reach).next_multiple_of(BLOCK) + 2;
        for row in currents.iter_mut().chain(&mut *shares).chain([&mut *shifted]) {
            row.resize(padded, [0; 2]);
        }
        blurred.resize((len + Light::SAMPLING_MARGIN).div_ceil(Light::LEN), Light::default());
        let blurred = &mut Light::flat_mut(blurred)[..len + Light::SAMPLING_MARGIN - 3];
        kernels.emit_spots(
            codes,
            self.cutoffs,
            &self.table,
            currents.each_mut().map(|row| &mut row[lit.clone()]),
        );
        if is_flyback_lit && !lit.is_empty() {
            self.add_flyback(flyback, currents.each_mut().map(|row| &mut row[lit.clone()]));
        }
        let differences = codes
            .as_chunks()
            .0
            .iter()
            .map(|&sample| u64::from_le_bytes(sample) ^ u64::from(VM_BIAS) << 48);
        let is_modulated = differences.fold(0, |any, bits| any | bits) >> 48 != 0;

        if is_modulated {
            let gain = yoke.vm_columns(line_columns) / CODES_PER_VOLT;
            kernels.weigh_shifts(
                codes,
                VM_BIAS.into(),
                gain,
                shares.each_mut().map(|row| &mut row[lit.clone()]),
            );
        }

        for (gun, current) in currents.iter_mut().enumerate() {
            current[..lit.start].fill([0; 2]);
            current[lit.end..].fill([0; 2]);
            if is_modulated {
                kernels.shift_spots(
                    current,
                    shares.each_ref().map(Vec::as_slice),
                    &mut shifted[..padded - 2],
                );
            }
            let spots = if is_modulated { &shifted[..] } else { &current[1..] };
            kernels.blur_spots(
                spots,
                &self.taps,
                EXPOSURE * trace.density / trace.reserve,
                &mut blurred[..len],
            );
            let mut columns = yoke.columns(trace, gun, line_columns);
            columns[0] += (lit.start - reach) as f32 - start as f32;
            kernels.sample_light(blurred, columns, gun, light);
        }
        true
    }
}
