//! The faceplate: from scan lines to pixels.
//!
//! The light at a pixel is a smooth picture, whose weights sum to the lines' density everywhere,
//! times the lines' profile as a Fourier series without the harmonics that the pixels cannot
//! hold. Nothing is left to beat with the pixel grid.

use super::Profile;
use super::bend::Bend;
use super::halo::{BINNED, Halo};
use super::mask::{Pattern, Rim, rim};
use super::yoke::{Trace, Yoke};
use crate::dsp::{DotMask, FaceRow, Kernels, Knot, Light, Shares};

/// The lines near each height are listed this many times a pixel.
const PLACES: f32 = 2.0;

/// The lines that light one height on the face.
#[derive(Clone, Copy)]
struct Nearby {
    /// The first, and the one after the last.
    lines: [u16; 2],
    nearest: u16,
}

impl Nearby {
    const DARK: Self = Self { lines: [u16::MAX, 0], nearest: 0 };

    fn is_dark(self) -> bool {
        self.lines[1] == 0
    }
}

/// One field's lines, each as three planes of the face's width.
pub struct Lines<'a> {
    pub traces: &'a [Trace],
    pub lit: &'a [bool],
    /// Their light, without their [reserve](Trace::reserve).
    pub light: &'a [Light],
    /// The same, with every [`BINNED`] pixels summed.
    pub binned: &'a [f32],
    /// How much of each colour's afterglow is left.
    pub kept: [f32; 3],
    /// As [`FaceRow::dither`].
    pub dither: [i16; 3],
}

/// What one thread needs to draw rows.
#[derive(Default)]
pub struct Scratch {
    light: Vec<Light>,
    knots: Vec<Knot>,
    shares: Vec<Shares>,
}

pub struct Face {
    kernels: Kernels,
    pub yoke: Yoke,
    width: usize,
    height: usize,
    /// The length of a plane, which is whole runs.
    pub stride: usize,
    curvature: f32,
    /// The share of the light that is not scattered.
    direct: f32,
    mask: DotMask,
    pub rim: Vec<Rim>,
    halo: Halo,
    /// From half the face's height above its top, to as far under its bottom.
    nearby: Vec<Nearby>,
    /// As [`FaceRow::strips`].
    strips: Vec<[f32; 3]>,
}

impl Face {
    pub fn new(kernels: Kernels, profile: &Profile, width: usize, height: usize) -> Self {
        let (stride, pattern) =
            (width.next_multiple_of(Light::LEN), Pattern::new(profile, width, height));
        Self {
            kernels,
            yoke: Yoke::new(profile, width, height),
            width,
            height,
            stride,
            curvature: profile.curvature[1],
            direct: 1.0 - profile.halation,
            mask: DotMask::new(
                &pattern.across,
                &pattern.down,
                pattern.excess,
                profile.gun_colours(),
            ),
            rim: rim(profile, width, height),
            halo: Halo::new(kernels, profile, stride, height),
            nearby: vec![Nearby::DARK; 2 * PLACES as usize * height],
            strips: Vec::new(),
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
        let [highest, lowest] =
            self.lowered().into_iter().fold([0.0f32; 2], |[a, b], y| [a.min(y), b.max(y)]);
        self.strips.clear();
        self.strips.extend(lines.traces.iter().zip(lines.lit).map(|(it, &lit)| {
            [it.edges[0], it.edges[1], f32::from(lit) * self.direct * it.reserve]
        }));
        self.nearby.fill(Nearby::DARK);
        let lit = || lines.traces.iter().enumerate().filter(|line| lines.lit[line.0]);
        for (index, trace) in lit().take_while(|line| line.0 < u16::MAX.into()) {
            let [top, bottom] = trace.reach(blur);
            for place in self.place(top + highest)..=self.place(bottom + lowest) {
                let distance =
                    |trace: &Trace| (trace.y + height - (place as f32 + 0.5) / PLACES).abs();
                let near = &mut self.nearby[place];
                if near.is_dark() {
                    (near.lines[0], near.nearest) = (index as u16, index as u16);
                } else if distance(trace) < distance(&lines.traces[usize::from(near.nearest)]) {
                    near.nearest = index as u16;
                }
                near.lines[1] = index as u16 + 1;
            }
        }
        let len = 3 * self.stride / BINNED;
        let planes = |index: usize| &lines.binned[index * len..][..len];
        self.halo.scatter(lit().map(|(index, trace)| {
            (trace.y + height / 2.0, trace.reserve * trace.pitch(), planes(index))
        }));
    }

    /// How much lower each colour lands than green.
    fn lowered(&self) -> [f32; 3] {
        [0, 1, 2].map(|colour| self.yoke.misconvergence(colour)[1])
    }

    /// The index of a height's [`Nearby`].
    fn place(&self, y: f32) -> usize {
        ((PLACES * (y + self.height as i32 as f32)) as i32).clamp(0, self.nearby.len() as i32 - 1)
            as usize
    }

    /// Cuts a row into pieces. Returns the runs and the lines of each, and the line that is nearest
    /// to the middle of its lit part.
    fn cut<'a>(
        &self,
        traces: &'a [Trace],
        row: usize,
        knots: &mut Vec<Knot>,
    ) -> ([usize; 2], &'a Trace) {
        // The board's tilt and bow change slowly down the face, so the nearest line's will do.
        let y = row as f32 + 0.5 - self.height as f32 / 2.0;
        let mut nearest = match self.nearby[self.place(y)] {
            near if near.is_dark() => {
                traces.partition_point(|trace| trace.y < y).min(traces.len() - 1)
            }
            near => near.nearest.into(),
        };
        let Trace { tilt, bow, .. } = traces[nearest];
        let bend = Bend::new(self.width, self.yoke.blur(), [y, tilt, bow + y * self.curvature]);
        let (runs, mut lines) = (bend.piece_runs(), 0);

        knots.clear();
        knots.reserve(bend.runs + 1);
        let knot = |index: usize| Knot { height: bend.height_at(index * runs), ..Knot::default() };
        knots.extend((0..=bend.runs.div_ceil(runs)).map(knot));
        let (middle, mut left) = (knots.len() / 2, self.nearby[self.place(knots[0].height)]);
        for index in 1..knots.len() {
            let right = self.nearby[self.place(knots[index].height)];
            let (first, end) =
                (left.lines[0].min(right.lines[0]), left.lines[1].max(right.lines[1]));
            let near = usize::from(if left.is_dark() { right.nearest } else { left.nearest });
            lines = lines.max(end.saturating_sub(first).into());
            nearest = if end > 0 && index <= middle { near } else { nearest };
            (knots[index - 1].first_line, knots[index - 1].nearest) =
                (first.into(), traces[near].y);
            left = right;
        }
        knots
            .iter_mut()
            .for_each(|knot| knot.first_line = knot.first_line.min(traces.len() - lines));
        ([runs, lines], &traces[nearest])
    }

    /// Draws a row of pixels. `afterglow` is that row's.
    pub fn draw_row(
        &self,
        lines: &Lines,
        row: usize,
        afterglow: &mut [Light],
        Scratch { light, knots, shares }: &mut Scratch,
        offsets: [usize; 3],
        pixels: &mut [u8],
    ) {
        let runs = self.stride / Light::LEN;
        light.resize(7 * runs, Light::default());
        let ([piece_runs, piece_lines], nearest) = self.cut(lines.traces, row, knots);
        let (halo, halo_weights) = self.halo.at(row as f32 + 0.5);
        let face_row = FaceRow {
            lines: lines.light,
            strips: &self.strips,
            sharpness: self.yoke.blur().recip(),
            lowered: self.lowered(),
            knots,
            piece_runs,
            piece_lines,
            per_line: nearest.pitch().recip(),
            depths: nearest.depths,
            visible: nearest.visible,
            kept: lines.kept,
            dither: lines.dither,
            halo,
            halo_weights,
        };
        self.kernels.glow(&face_row, shares, afterglow, light);
        for plane in light.chunks_exact_mut(runs).take(3) {
            self.rim[row].shade(&mut Light::flat_mut(plane)[..self.width]);
        }
        self.kernels.paint(light, &self.mask, row, offsets, pixels);
    }
}
