//! The three guns: from a row of pin voltages to the light along its scan line.

use super::yoke::{Trace, Yoke};
use super::{Profile, Scan};
use crate::dsp::{BLOCK, Beam, Kernels, Row, Transfer};
use crate::panel_video::{CODES_PER_VOLT, TubeTiming, VM_BIAS_VOLTS};

/// The widest that a spot is made, in columns, however small the picture is.
const WIDEST_SPOT: f32 = 32.0;
/// The most that velocity modulation moves the beam, in columns.
const MAX_SHIFT: f32 = 1.0;

/// A Gaussian spot, from its centre outwards.
fn shape_spot(sigma: f32, spot: &mut Vec<f32>) {
    let sigma = sigma.clamp(0.1, WIDEST_SPOT);
    let taps =
        (0..=(2.6 * sigma).ceil() as usize).map(|k| (-0.5 * (k as f32 / sigma).powi(2)).exp());
    let sum = 2.0 * taps.clone().sum::<f32>() - 1.0;
    spot.clear();
    spot.extend(taps.map(|tap| tap / sum));
}

/// What one thread needs to draw lines.
#[derive(Default)]
pub struct Scratch {
    planes: [Row; 4],
    shift: Row,
    parts: [Row; 2],
    blurred: [Row; 2],
}

/// The guns, for one field.
pub struct Guns<'a> {
    kernels: Kernels,
    yoke: &'a Yoke,
    scan: Scan<'a>,
    beams: [Beam; 3],
    line_columns: f32,
    /// The spot at no current, and at full current.
    spots: &'a [Vec<f32>; 2],
}

impl<'a> Guns<'a> {
    pub fn new(
        kernels: Kernels,
        profile: &Profile,
        yoke: &'a Yoke,
        scan: Scan<'a>,
        spots: &'a mut [Vec<f32>; 2],
    ) -> Self {
        let line_columns = scan.timing.line_columns as f32;
        yoke.spot_columns(line_columns)
            .into_iter()
            .zip(&mut *spots)
            .for_each(|(sigma, spot)| shape_spot(sigma, spot));
        let beams = [0, 1, 2].map(|gun| Beam {
            cutoff_volts: scan.timing.cutoff_volts[gun] as f32 + profile.cutoff_error_volts[gun],
            span_volts: TubeTiming::WHITE_VOLTS as f32,
            gamma: profile.gamma,
        });
        Self { kernels, yoke, scan, beams, line_columns, spots }
    }

    /// Draws a row's three colours at the face's width. Returns false if the row is dark.
    pub fn draw(
        &self,
        row: usize,
        trace: &Trace,
        scratch: &mut Scratch,
        light: &mut [f32],
    ) -> bool {
        let (kernels, Scratch { planes, shift, parts, blurred }) = (self.kernels, scratch);
        let [start, end] = self
            .yoke
            .lit_columns(trace, self.line_columns)
            .map(|column| (column as usize).min(self.scan.columns));
        // Dark samples on both sides let the spot fade out, and are what shows beyond the line.
        let reach = self.spots[1].len();
        let (margin, lit) = (2 * reach + 4, end.saturating_sub(start));
        let len = (lit + 2 * (margin - reach)).next_multiple_of(BLOCK);
        let padded = len + 2 * reach;
        for row in
            planes.iter_mut().chain(parts.iter_mut()).chain(blurred.iter_mut()).chain([&mut *shift])
        {
            row.reserve(padded);
        }
        let codes = &self.scan.codes[row * self.scan.stride + 8 * start..][..8 * lit];
        kernels.unpack_quads(
            codes,
            CODES_PER_VOLT.recip(),
            planes.each_mut().map(|plane| &mut plane[margin..margin + lit]),
        );
        let [red, green, blue, vm] = planes;
        let is_dark = |(plane, beam): (&&mut Row, &Beam)| {
            kernels.find(&plane[margin..margin + lit], beam.cutoff_volts, false).is_none()
        };
        if [&mut *red, &mut *green, &mut *blue].iter().zip(&self.beams).all(is_dark) {
            return false;
        }
        let gain = self.yoke.vm_columns(self.line_columns);
        let to_shift = Transfer {
            offset: -gain * VM_BIAS_VOLTS,
            gain,
            limits: [-MAX_SHIFT, MAX_SHIFT],
            ..Default::default()
        };
        kernels.transfer(&vm[..padded], &to_shift, &mut shift[..padded]);

        let width = light.len() / 3;
        for (gun, (plane, light)) in
            [red, green, blue].into_iter().zip(light.chunks_exact_mut(width)).enumerate()
        {
            plane[..margin].fill(0.0);
            plane[margin + lit..padded].fill(0.0);
            kernels.emit_beam(self.beams[gun], &mut plane[margin..margin + lit]);
            kernels.spread_beam(plane, shift, parts.each_mut().map(|part| &mut part[..padded - 2]));
            for ((part, taps), blurred) in parts.iter().zip(self.spots).zip(blurred.iter_mut()) {
                kernels.filter(&part[reach - taps.len()..], taps, &mut blurred[..len]);
            }
            let [narrow, wide] = blurred;
            kernels.accumulate(wide, 1.0, &mut narrow[..len]);
            let mut columns = self.yoke.columns(trace, gun, self.line_columns);
            columns[0] += (margin - reach) as f32 - start as f32;
            kernels.sample_curve(&narrow[..len], columns, light);
        }
        true
    }
}
