//! The faceplate: from scan lines to pixels.
//!
//! The light at a pixel is a smooth picture, whose weights sum to the lines' density everywhere,
//! times the lines' profile as a Fourier series without the harmonics that the pixels cannot
//! hold. Nothing is left to beat with the pixel grid.

use std::ops::Range;

use super::Profile;
use super::halo::{BINNED, Halo};
use super::mask::{Pattern, rim};
use super::yoke::{Trace, Yoke};
use crate::dsp::{Excitation, Kernels, Row, Shading};

/// The light of a white raster. It leaves room for the peaks of the lines and of the mask.
const EXPOSURE: f32 = 0.82;
/// A row of pixels is drawn in pieces, along which the lines rise or fall by at most this share
/// of their blur.
const MAX_RISE: f32 = 0.5;
/// Along a piece they are taken to be straight, which they are to this many pixels.
const MAX_SAG: f32 = 0.03;
/// No piece is shorter than this.
const PIECE: usize = 32;

/// The lines that light one row of the face.
#[derive(Clone, Default)]
struct Nearby {
    lines: Range<usize>,
    nearest: usize,
}

/// One field's lines, each as three planes of the face's width.
pub struct Lines<'a> {
    pub traces: &'a [Trace],
    pub lit: &'a [bool],
    pub light: &'a [f32],
    /// The same, with every [`BINNED`] pixels summed.
    pub binned: &'a [f32],
    /// How much of each colour's afterglow is left.
    pub kept: [f32; 3],
}

/// What one thread needs to draw rows.
#[derive(Default)]
pub struct Scratch {
    light: Row,
    /// For each colour, those of an [`Excitation`].
    weights: [Vec<[f32; 2]>; 3],
}

pub struct Face {
    kernels: Kernels,
    pub yoke: Yoke,
    width: usize,
    height: usize,
    /// The length of a plane, which is whole vectors.
    pub stride: usize,
    curvature: f32,
    direct: f32,
    colours: [[f32; 3]; 3],
    pattern: Pattern,
    rim: Vec<Vec<f32>>,
    halo: Halo,
    /// From half the face's height above its top, to as far under its bottom.
    nearby: Vec<Nearby>,
}

impl Face {
    pub fn new(kernels: Kernels, profile: &Profile, width: usize, height: usize) -> Self {
        let stride = width.next_multiple_of(16);
        Self {
            kernels,
            yoke: Yoke::new(profile, width, height),
            width,
            height,
            stride,
            curvature: profile.curvature[1],
            direct: 1.0 - profile.halation,
            colours: profile.gun_colours(),
            pattern: Pattern::new(profile, width, height),
            rim: rim(profile, width, height),
            halo: Halo::new(kernels, profile, stride, height),
            nearby: vec![Nearby::default(); 2 * height],
        }
    }

    /// Whether any of a line's light can fall on the glass.
    pub fn is_near(&self, trace: &Trace) -> bool {
        let [top, bottom] = trace.reach(self.yoke.blur());
        let lowest = [0, 2].map(|gun| self.yoke.misconvergence(gun)[1].abs());
        let edge = self.height as f32 / 2.0 * (1.0 + self.curvature)
            + trace.tilt.abs()
            + trace.bow.abs()
            + lowest[0].max(lowest[1]);
        top < edge && bottom > -edge
    }

    /// Notes which lines light each row, and works out their halo.
    pub fn prepare(&mut self, lines: &Lines) {
        let (blur, height) = (self.yoke.blur(), self.height as f32);
        self.nearby.fill(Nearby::default());
        let lit = || lines.traces.iter().enumerate().filter(|line| lines.lit[line.0]);
        for (index, trace) in lit() {
            let [top, bottom] = trace.reach(blur).map(|y| y + height);
            let rows = (top - MAX_RISE * blur - 1.0) as usize
                ..((bottom + MAX_RISE * blur + 2.0) as usize).min(self.nearby.len());
            for row in rows {
                let (near, distance) = (&mut self.nearby[row], |trace: &Trace| {
                    (trace.y + height - row as f32 - 0.5).abs()
                });
                if near.lines.is_empty() {
                    *near = Nearby { lines: index..index, nearest: index };
                } else if distance(trace) < distance(&lines.traces[near.nearest]) {
                    near.nearest = index;
                }
                near.lines.end = index + 1;
            }
        }
        let len = 3 * self.stride / BINNED;
        let planes = |index: usize| &lines.binned[index * len..][..len];
        self.halo.scatter(lit().map(|(index, trace)| {
            (trace.y + height / 2.0, trace.density * trace.pitch(), planes(index))
        }));
    }

    fn near(&self, y: f32) -> &Nearby {
        &self.nearby[((y + self.height as f32) as u32 as usize).min(self.nearby.len() - 1)]
    }

    /// Draws a row of pixels. `afterglow` is that row's.
    pub fn draw_row(
        &self,
        lines: &Lines,
        row: usize,
        afterglow: &mut [f32],
        Scratch { light, weights }: &mut Scratch,
        offsets: [usize; 3],
        pixels: &mut [u8],
    ) {
        light.reserve(afterglow.len());
        let y = row as f32 + 0.5 - self.height as f32 / 2.0;
        // The board's tilt and bow change slowly down the face, so the nearest line's will do.
        let index = lines.traces.partition_point(|trace| trace.y < y).min(lines.traces.len() - 1);
        let (tilt, bow) = (lines.traces[index].tilt, lines.traces[index].bow + y * self.curvature);
        let (per_width, blur) = ((self.width as f32).recip(), self.yoke.blur());
        let height_at = |x: usize| {
            let across = (2 * x as i32 + 1) as f32 * per_width - 1.0;
            y + across * (tilt + across * bow)
        };
        let is_gentle = |span: Range<usize>| {
            let furthest =
                [span.start, span.end].map(|x| (2.0 * x as i32 as f32 * per_width - 1.0).abs());
            let steepest =
                2.0 * per_width * (tilt.abs() + 2.0 * bow.abs() * furthest[0].max(furthest[1]));
            steepest * span.len() as i32 as f32 <= MAX_RISE * blur
        };
        // No piece can be longer than this, for its sag or for the tilt alone.
        let share = (MAX_SAG / bow.abs()).sqrt().min(MAX_RISE * blur / (2.0 * tilt.abs()));
        let longest =
            (((share * self.width as f32) as usize).min(self.stride) / 16 * 16).max(PIECE);
        let halos = [0, 1, 2].map(|colour| self.halo.at(row as f32 + 0.5, colour));
        let lowered = [0, 1, 2].map(|colour| self.yoke.misconvergence(colour)[1]);

        let mut start = 0;
        while start < self.stride {
            let mut end = (start + longest).min(self.stride);
            while end > start + PIECE && !is_gentle(start..end) {
                end -= 16;
            }
            let (span, heights) = (start..end, [start, end].map(height_at));
            let ends = lowered.map(|lowered| heights.map(|height| height - lowered));
            let near = ends.map(|[left, right]| self.near((left + right) / 2.0));
            let first = self.weigh(lines, near, ends, span.len(), weights);
            for (colour, (halo, halo_weights)) in halos.into_iter().enumerate() {
                let (ends, nearest) = (ends[colour], &lines.traces[near[colour].nearest]);
                let per_line = nearest.pitch().recip();
                let excitation = Excitation {
                    lines: &lines.light[(3 * first + colour) * self.stride + start..],
                    stride: 3 * self.stride,
                    weights: &weights[colour],
                    phase: [
                        (ends[0] - nearest.y) * per_line,
                        (ends[1] - ends[0]) * per_line / span.len() as f32,
                    ],
                    depths: nearest.depths,
                    visible: nearest.visible,
                    kept: lines.kept[colour],
                    direct: EXPOSURE * self.direct,
                    halo: halo.map(|row| &row[start..]),
                    halo_weights: halo_weights.map(|weight| EXPOSURE * weight),
                };
                let at = colour * self.stride + start;
                self.kernels.excite(
                    &excitation,
                    &mut afterglow[at..],
                    &mut light[at..at + span.len()],
                );
            }
            start = end;
        }
        for light in light.chunks_exact_mut(self.stride).take(3) {
            for (x, share) in self.rim[row].iter().enumerate() {
                light[x] *= share;
                light[self.width - 1 - x] *= share;
            }
        }
        let shading = Shading {
            masks: self.pattern.across.each_ref().map(|pair| pair.each_ref().map(Vec::as_slice)),
            mask_weights: self.pattern.down[row],
            mask_excess: self.pattern.excess,
            exposure: 1.0,
            colours: self.colours,
            shifts: offsets.map(|offset| 8 * offset as u32),
        };
        self.kernels.shade(
            [0, 1, 2].map(|colour| &light[colour * self.stride..][..self.width]),
            &shading,
            pixels,
        );
    }

    /// Weighs the lines along a piece of a row, whose `ends` are at two heights on the face for each
    /// colour. All colours get the same lines, which lets them share the work. Returns the number
    /// of the first.
    fn weigh(
        &self,
        lines: &Lines,
        near: [&Nearby; 3],
        ends: [[f32; 2]; 3],
        len: usize,
        weights: &mut [Vec<[f32; 2]>; 3],
    ) -> usize {
        weights.iter_mut().for_each(Vec::clear);
        // Eight heights make whole vectors.
        let heights: [f32; 8] = std::array::from_fn(|at| ends[at / 2 % 3][at % 2]);
        let [highest, lowest] = heights.iter().fold([f32::MAX, f32::MIN], |[least, most], &y| {
            [if y < least { y } else { least }, if y > most { y } else { most }]
        });
        let (blur, per_pixel) = (self.yoke.blur(), (len as f32).recip());
        let touches = |&index: &usize| {
            let [top, bottom] = lines.traces[index].reach(blur);
            lines.lit[index] && top < lowest && bottom > highest
        };
        let all = near.iter().map(|near| near.lines.clone()).filter(|lines| !lines.is_empty());
        let mut all = all.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0);
        let Some(first) = all.find(touches) else { return 0 };
        for index in first..all.rfind(touches).unwrap_or(first) + 1 {
            let shares = match lines.lit[index] {
                true => lines.traces[index].weights(heights, blur.recip()),
                false => [0.0; 8],
            };
            for (weights, &[left, right]) in weights.iter_mut().zip(shares.as_chunks().0) {
                weights.push([left, (right - left) * per_pixel]);
            }
        }
        first
    }
}
