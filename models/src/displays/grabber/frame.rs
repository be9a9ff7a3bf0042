//! Where the samples and the rows of the last two fields lie among the pixels of a picture.

use std::ops::Range;

use crate::displays::{Size, Target, Workers, fit};
use crate::dsp::Weights;
use crate::signal::Scaling;

/// A pixel spans no more samples than this. A smaller picture is read finer, and averaged down.
const WIDEST_STEP: f32 = 1.7;
/// A shape that is within this share of the canvas's fills it, since sizes are rounded.
const SAME_SHAPE: f64 = 0.01;

/// One field, as lines of red, green and blue levels.
pub trait Lines: Sync {
    /// The rows of a whole picture, and how many fields it takes.
    fn rows(&self) -> (usize, usize);
    /// Whether it has the picture's top row.
    fn is_top(&self) -> bool;
    /// The samples in a line, and how many of them the picture spans.
    fn samples(&self) -> (usize, f32);
    /// The line of a row, and where the picture begins in each of its colours, unless none was scanned.
    fn locate(&self, row: usize) -> Option<(usize, [f32; 3])>;
    /// Writes a line.
    fn read(&self, line: usize, planes: [&mut [i16]; 3]);
    /// All of its lines, for a GPU. They are written into `spare` unless the field has them in that form.
    fn quads<'a>(&'a self, spare: &'a mut Vec<[i16; 4]>) -> Quads<'a>;
}

/// Lines with four codes for each sample, of which the first three are red, green and blue.
pub struct Quads<'a> {
    pub codes: &'a [u8],
    pub stride: usize,
    pub lines: usize,
    /// The code of black for each colour, and the highest level above that.
    pub range: [f32; 4],
}

/// What a [`Frame`] is made for.
#[derive(Clone, Copy, PartialEq)]
pub struct Plan {
    pub canvas: Size,
    /// The picture's width over its height, and what is done if the canvas has another.
    pub shape: f64,
    pub scaling: Scaling,
    /// As [`Lines::rows`].
    pub rows: (usize, usize),
}

/// How the lines of one field are sampled.
#[derive(Clone, Copy)]
pub struct Pace {
    /// The field's first row.
    pub top: usize,
    /// How many places make one pixel.
    pub parts: usize,
    /// The first place, in samples from where the picture begins, and the step to each next one.
    pub lead: f32,
    pub step: f32,
}

/// Holds the last two fields at the width of the output, and makes pixels of them.
pub trait Store: Send {
    /// Stores a field in its own rows.
    fn take(&mut self, frame: &Frame, pace: Pace, lines: &dyn Lines, workers: &Workers);

    /// Draws a frame, or black without one. The `gain` turns levels into codes.
    fn draw(&mut self, frame: Option<&Frame>, gain: f32, workers: &Workers, target: Target);
}

pub struct Frame {
    pub plan: Plan,
    /// The part of the canvas that it covers, and the share of the picture's width that is there.
    pub columns: Range<usize>,
    pub rows: Range<usize>,
    shown: f32,
    /// For each row of pixels, the weights of the picture's rows.
    down: Vec<Weights>,
    /// Whether two fields keep their own rows, whatever moves.
    pub is_woven: bool,
    /// The first row of the last field but one, and of the last, if there have been such.
    tops: [Option<usize>; 2],
}

impl Frame {
    pub fn new(plan: Plan) -> Self {
        let ((width, height), lines) = (plan.canvas, plan.rows.0);
        let wider = Some(plan.shape * height as f64 / width as f64);
        let wider = wider.filter(|it| (it - 1.0).abs() > SAME_SHAPE).unwrap_or(1.0);
        let (across, down) = plan.scaling.covers(wider);
        let (columns, rows) = if across.min(down) < 1.0 {
            fit(plan.canvas, plan.shape)
        } else {
            (0..width, 0..height)
        };
        let step = lines as f64 / down.max(1.0) / rows.len() as f64;
        let tent = |y: usize| {
            let centre = (y as f64 + 0.5 - rows.len() as f64 / 2.0) * step + lines as f64 / 2.0;
            let radius = step.max(1.0);
            Weights::around(centre - 0.5, radius, lines, |offset| 1.0 - offset.abs() / radius)
        };
        Self {
            plan,
            down: (0..rows.len()).map(tent).collect(),
            columns,
            rows,
            shown: across.max(1.0).recip() as f32,
            is_woven: false,
            tops: [None; 2],
        }
    }

    pub fn is_empty(&self) -> bool {
        self.tops[1].is_none()
    }

    /// The first rows of the fields that it holds, in their order. One alone stands for both.
    pub fn held(&self) -> [usize; 2] {
        let last = self.tops[1].unwrap_or(0);
        if self.tops[0].is_some_and(|before| before != last) { [0, 1] } else { [last; 2] }
    }

    pub fn forget(&mut self) {
        self.tops = [None; 2];
    }

    /// Notes the next field.
    pub fn admit(&mut self, lines: &dyn Lines) -> Pace {
        let (top, span) = (usize::from(self.plan.rows.1 > 1 && !lines.is_top()), lines.samples().1);
        self.tops = [self.tops[1], Some(top)];
        let step = span * self.shown / self.columns.len() as f32;
        let parts = (step / WIDEST_STEP).ceil().max(1.0) as usize;
        let step = step / parts as f32;
        Pace { top, parts, lead: span * (1.0 - self.shown) / 2.0 + (step - 1.0) / 2.0, step }
    }

    /// What a row of pixels is the sum of: the medians of three rows, each with a weight.
    pub fn terms(&self, y: usize) -> impl Iterator<Item = ([usize; 3], f32)> {
        let Weights { first, values } = &self.down[y];
        (*first..).zip(values).map(|(row, &weight)| (self.sources(row), weight))
    }

    /// The three rows whose median stands for a row. One that the last field lacks is taken from the
    /// field before, as far as it lies between its neighbours. So what moves has no comb, and what
    /// stands still keeps the detail of both.
    fn sources(&self, row: usize) -> [usize; 3] {
        let ((lines, fields), [before, last]) = (self.plan.rows, self.tops);
        if fields == 1 || Some(row % 2) == last {
            return [row; 3];
        }
        let above = row.checked_sub(1).unwrap_or(1);
        match before.filter(|_| before != last) {
            Some(_) if self.is_woven => [row; 3],
            Some(_) => [above, row, if row + 1 < lines { row + 1 } else { above }],
            // A console scans the same lines in every field.
            None => [above; 3],
        }
    }
}
