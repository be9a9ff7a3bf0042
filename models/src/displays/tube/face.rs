//! The faceplate: from scan lines to pixels.
//!
//! The light at a pixel is a smooth picture, whose weights sum to the lines' density everywhere,
//! times the lines' profile as a Fourier series without the harmonics that the pixels cannot
//! hold. Nothing is left to beat with the pixel grid.

use super::Profile;
use super::bend::Bend;
use super::halo::{BINNED, Halo};
use super::mask::{Pattern, rim};
use super::profile::EXPOSURE;
use super::yoke::{Trace, Yoke};
use crate::dsp::{DotMask, FaceRow, Kernels, Light, Piece, Shares};

/// The lines near each height are listed this many times a pixel.
const PLACES: f32 = 2.0;

/// The lines that light one height on the face.
#[derive(Clone, Copy, Default)]
struct Nearby {
    /// The first, and the one after the last.
    lines: [u16; 2],
    nearest: u16,
}

/// One field's lines, each as three planes of the face's width.
pub struct Lines<'a> {
    pub traces: &'a [Trace],
    pub lit: &'a [bool],
    /// Their light that is not scattered, with their density.
    pub light: &'a [Light],
    /// All of their light without that, with every [`BINNED`] pixels summed.
    pub binned: &'a [f32],
    /// How much of each colour's afterglow is left.
    pub kept: [f32; 3],
}

/// What one thread needs to draw rows.
#[derive(Default)]
pub struct Scratch {
    light: Vec<Light>,
    pieces: Vec<Piece>,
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
    /// The gain of the light that is not scattered.
    pub direct: f32,
    mask: DotMask,
    rim: Vec<Vec<f32>>,
    halo: Halo,
    /// From half the face's height above its top, to as far under its bottom.
    nearby: Vec<Nearby>,
    /// The strip that each line lights, which is empty if it is dark.
    strips: Vec<[f32; 2]>,
    /// Where the pieces of each row end, while the board neither tilts nor bows it.
    usual_ends: Vec<Vec<usize>>,
}

impl Face {
    pub fn new(kernels: Kernels, profile: &Profile, width: usize, height: usize) -> Self {
        let (stride, pattern) =
            (width.next_multiple_of(Light::LEN), Pattern::new(profile, width, height));
        let mut face = Self {
            kernels,
            yoke: Yoke::new(profile, width, height),
            width,
            height,
            stride,
            curvature: profile.curvature[1],
            direct: EXPOSURE * (1.0 - profile.halation),
            mask: DotMask::new(
                &pattern.across,
                &pattern.down,
                pattern.excess,
                profile.gun_colours(),
            ),
            rim: rim(profile, width, height),
            halo: Halo::new(kernels, profile, stride, height),
            nearby: vec![Nearby::default(); 2 * PLACES as usize * height],
            strips: Vec::new(),
            usual_ends: Vec::new(),
        };
        let ends = |row: usize| {
            face.bend(row as f32 + 0.5 - height as f32 / 2.0, 0.0, 0.0).ends().collect()
        };
        face.usual_ends = (0..height).map(ends).collect();
        face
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
        self.strips.extend(
            lines
                .traces
                .iter()
                .zip(lines.lit)
                .map(|(it, &lit)| if lit { it.edges } else { [0.0; 2] }),
        );
        self.nearby.fill(Nearby::default());
        let lit = || lines.traces.iter().enumerate().filter(|line| lines.lit[line.0]);
        for (index, trace) in lit().take_while(|line| line.0 < u16::MAX.into()) {
            let [top, bottom] = trace.reach(blur);
            for place in self.place(top + highest)..=self.place(bottom + lowest) {
                let distance =
                    |trace: &Trace| (trace.y + height - (place as f32 + 0.5) / PLACES).abs();
                let near = &mut self.nearby[place];
                if near.lines[1] == 0 {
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
            (trace.y + height / 2.0, trace.density * trace.pitch(), planes(index))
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

    /// Cuts a row into pieces. Returns the line that is nearest to the middle of its lit part.
    fn cut<'a>(&self, traces: &'a [Trace], row: usize, pieces: &mut Vec<Piece>) -> &'a Trace {
        // The board's tilt and bow change slowly down the face, so the nearest line's will do.
        let y = row as f32 + 0.5 - self.height as f32 / 2.0;
        let mut nearest =
            &traces[traces.partition_point(|trace| trace.y < y).min(traces.len() - 1)];
        let bend = self.bend(y, nearest.tilt, nearest.bow);
        let mut start = (0, bend.height_at(0), self.nearby[self.place(bend.height_at(0))]);
        let add = |end: usize| {
            let end = (end, bend.height_at(end), self.nearby[self.place(bend.height_at(end))]);
            let lit = |near: Nearby, other| if near.lines[1] == 0 { other } else { near };
            let (left, right) = (lit(start.2, end.2), lit(end.2, start.2));
            let lines =
                left.lines[0].min(right.lines[0]).into()..left.lines[1].max(right.lines[1]).into();
            if !lines.is_empty() && 2 * start.0 <= bend.runs {
                nearest = &traces[usize::from(left.nearest)];
            }
            let (runs, heights) = (start.0..end.0, [start.1, end.1]);
            pieces.push(Piece {
                runs,
                lines,
                heights,
                nearest: traces[usize::from(left.nearest)].y,
            });
            start = end;
        };
        if bend == self.bend(y, 0.0, 0.0) {
            self.usual_ends[row].iter().copied().for_each(add);
        } else {
            bend.ends().for_each(add);
        }
        nearest
    }

    /// The path of the row at a height, with the board's tilt and bow.
    fn bend(&self, y: f32, tilt: f32, bow: f32) -> Bend {
        Bend::new(self.width, self.yoke.blur(), [y, tilt, bow + y * self.curvature])
    }

    /// Draws a row of pixels. `afterglow` is that row's.
    pub fn draw_row(
        &self,
        lines: &Lines,
        row: usize,
        afterglow: &mut [Light],
        Scratch { light, pieces, shares }: &mut Scratch,
        offsets: [usize; 3],
        pixels: &mut [u8],
    ) {
        let runs = self.stride / Light::LEN;
        light.resize(5 * runs, Light::default());
        pieces.clear();
        pieces.reserve(runs);
        let nearest = self.cut(lines.traces, row, pieces);
        let (halo, halo_weights) = self.halo.at(row as f32 + 0.5);
        let face_row = FaceRow {
            lines: lines.light,
            strips: &self.strips,
            sharpness: self.yoke.blur().recip(),
            lowered: self.lowered(),
            pieces,
            per_line: nearest.pitch().recip(),
            depths: nearest.depths,
            visible: nearest.visible,
            kept: lines.kept,
            halo,
            halo_weights,
        };
        self.kernels.glow(&face_row, shares, afterglow, light);
        for plane in light.chunks_exact_mut(runs).take(3) {
            for (from_edge, share) in self.rim[row].iter().enumerate() {
                for x in [from_edge, self.width - 1 - from_edge] {
                    let light = &mut plane[x / Light::LEN].0[x % Light::LEN];
                    *light = (f32::from(Light::FULL.min(*light)) * share) as i16;
                }
            }
        }
        self.kernels.paint(light, &self.mask, row, offsets, pixels);
    }
}
