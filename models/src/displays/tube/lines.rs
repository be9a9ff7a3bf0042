//! One field's scan lines, from when the guns draw them until the face has taken their light.

use super::Scan;
use super::tuning::Beam;
use super::yoke::{Trace, Yoke};
use crate::displays::shutter;
use crate::dsp::{FaceRow, Knot, Rgb, Strips};
use crate::panel_video::Timing;

/// The lines near each height are listed this many times a pixel.
pub const PLACES: f32 = 2.0;

/// The lines that light one height on the face.
#[derive(Clone, Copy)]
pub struct Nearby {
    pub first: u16,
    pub count: u16,
    /// The nearest line, lit or not, and how far down it is.
    pub nearest: u16,
    pub y: f32,
}

#[derive(Default)]
pub struct Lines {
    /// Which of a [`History`](super::history::History)'s sets of memory or of textures this is.
    pub number: usize,
    pub traces: Vec<Trace>,
    pub lit: Vec<bool>,
    /// Each one's light along the face, without its [reserve](Trace::reserve).
    pub light: Vec<Rgb>,
    /// Their light on the halo's grid.
    pub cells: Vec<f32>,
    /// When the first begins, and how long each one and the whole field last.
    pub first_s: f64,
    pub line_s: f64,
    pub duration_s: f64,
    /// How much of each colour of each one a shutter lets in.
    pub seen: Vec<[f32; 3]>,
    /// How much of each colour's afterglow is left when they are drawn.
    pub kept: [f32; 3],
    /// As [`FaceRow::dither`].
    pub dither: [i16; 3],
    pub strips: Strips,
    /// The share of their light that does not scatter.
    pub direct: f32,
    /// From half the face's height above its top, to as far under its bottom.
    pub nearby: Vec<Nearby>,
}

impl Lines {
    /// Places the lines of a field, and takes all for lit that could be.
    pub fn place(&mut self, yoke: &Yoke, scan: Scan, beam: Beam) {
        yoke.place(&scan.timing.sweeps, beam, &mut self.traces);
        let retracing = self.retracing();
        self.lit.clear();
        self.lit.extend(self.traces.iter().enumerate().map(|(row, trace)| {
            scan.timing.driven && !retracing.contains(&row) && yoke.is_near(trace)
        }));
        self.duration_s = scan.duration_s.max(shutter::SHORTEST_S);
    }

    /// Notes when they are scanned.
    pub fn time(&mut self, timing: &Timing) {
        (self.first_s, self.line_s) = timing.line_times();
    }

    /// Each one's top, its bottom and its gain.
    pub fn strips(&self) -> impl Iterator<Item = [f32; 3]> {
        self.traces.iter().zip(&self.lit).map(move |(trace, &lit)| {
            [trace.edges[0], trace.edges[1], f32::from(lit) * self.direct * trace.reserve]
        })
    }

    /// Whether a shutter lets in any of their light.
    pub fn is_seen(&self) -> bool {
        self.seen.iter().zip(&self.lit).any(|(seen, &lit)| lit && *seen != [0.0; 3])
    }

    /// How much of the light at a height it lets in.
    pub fn seen_at(&self, y: f32) -> [f32; 3] {
        let near = self.nearby[self.index(y)];
        let own = usize::from(near.nearest);
        let other =
            if y < near.y { own.saturating_sub(1) } else { (own + 1).min(self.seen.len() - 1) };
        let share = ((y - near.y).abs() / self.traces[own].pitch()).min(0.5);
        [0, 1, 2].map(|at| self.seen[own][at] + share * (self.seen[other][at] - self.seen[own][at]))
    }

    /// How a row of pixels runs among them: how far down its middle is, and what their tilt and
    /// their bow add at its right. Those two change slowly down the face, so the nearest line's will do.
    pub fn bend(&self, yoke: &Yoke, row: usize) -> [f32; 3] {
        let [y, curve] = yoke.row(row);
        let &Trace { tilt, bow, .. } = self.nearest(y);
        [y, tilt, bow + curve]
    }

    /// Notes which lines light each height of a face, which gets a share of their light `direct`.
    pub fn list(&mut self, yoke: &Yoke, height: usize, direct: f32) {
        let (blur, lowered) = (yoke.blur(), [0, 1, 2].map(|gun| yoke.misconvergence(gun)[1]));
        let mut strips = std::mem::take(&mut self.strips);
        self.direct = direct;
        strips.set(self.strips(), blur, lowered);
        self.strips = strips;

        let listed = self.traces.len().min(u16::MAX.into());
        self.nearby.clear();
        for nearest in [0, listed - 1] {
            let far =
                Nearby { first: 0, count: 0, nearest: nearest as u16, y: self.traces[nearest].y };
            self.nearby.extend(std::iter::repeat_n(far, PLACES as usize * height));
        }
        let [highest, lowest] =
            lowered.into_iter().fold([0.0f32; 2], |[a, b], y| [a.min(y), b.max(y)]);
        for (index, (trace, &lit)) in (0..listed as u16).zip(self.traces.iter().zip(&self.lit)) {
            let [top, bottom] = trace.reach(blur);
            for place in self.index(top + highest)..=self.index(bottom + lowest) {
                let (near, y) =
                    (&mut self.nearby[place], (place as f32 + 0.5) / PLACES - height as f32);
                if (trace.y - y).abs() < (near.y - y).abs() {
                    (near.nearest, near.y) = (index, trace.y);
                }
                if lit {
                    near.first = if near.count == 0 { index } else { near.first };
                    near.count = index + 1 - near.first;
                }
            }
        }
    }

    /// The index of a height's [`Nearby`].
    fn index(&self, y: f32) -> usize {
        let len = self.nearby.len() as i32;
        ((PLACES * y + (len / 2) as f32) as i32).clamp(0, len - 1) as usize
    }

    /// The line that is nearest to a height.
    pub fn nearest(&self, y: f32) -> &Trace {
        &self.traces[usize::from(self.nearby[self.index(y)].nearest)]
    }

    /// What they give a row whose knots have their heights, and whose pieces have some runs each.
    pub fn row<'a>(&'a self, knots: &'a mut [Knot], piece_runs: usize) -> FaceRow<'a> {
        let mut count = FaceRow::USUAL_LINES.min(self.traces.len());
        for knot in &mut *knots {
            let near = self.nearby[self.index(knot.height)];
            knot.first_line = usize::from(near.first);
            (knot.nearest, count) = (near.y, count.max(near.count.into()));
        }
        let last = self.traces.len() - count;
        knots.iter_mut().for_each(|knot| knot.first_line = knot.first_line.min(last));
        let middle = self.nearest(knots[(knots.len() - 1) / 2].height);
        FaceRow {
            lines: &self.light,
            strips: &self.strips,
            knots,
            piece_runs,
            knot_lines: count,
            per_line: middle.pitch().recip(),
            depths: middle.depths,
            visible: middle.visible,
            ceiling: self.direct * middle.ceiling,
            kept: self.kept,
            dither: self.dither,
        }
    }
}
