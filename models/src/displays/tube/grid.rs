//! The coarse grid on which the light that scatters in the faceplate is worked out.

use super::Profile;
use super::lines::Lines;
use super::profile::EXPOSURE;
use crate::dsp::Weights;

/// Its rows. The first lies on the top of the glass and the last on the bottom. Its cells are about square.
pub const ROWS: usize = 37;
/// A scan line comes with every this many pixels summed, which is done while it is in cache.
pub const BINNED: usize = 4;

/// How much of a field's light counts.
#[derive(Clone, Copy)]
pub enum Share {
    Even(f32),
    /// What a shutter has let in.
    Seen,
}

pub struct Grid {
    pub width: usize,
    height: f32,
    pub columns: usize,
    /// The bin at which each column begins, and the end of the last.
    pub edges: Vec<usize>,
    /// The light of the unlit glass.
    pub ambient: f32,
    /// From its rows to the blurred ones, with the share of light that scatters.
    pub down: Vec<Weights>,
    /// From its columns to blurred pixels.
    pub across: Vec<Weights>,
}

impl Grid {
    /// Makes it for a face whose planes are `width` long.
    pub fn new(profile: &Profile, width: usize, height: usize) -> Self {
        let square = ((ROWS - 1) * width / height).clamp(1, width.min(4 * (ROWS - 1)));
        let columns = square.min(width / BINNED);
        let sigma = profile.halation_radius * (ROWS - 1) as f64;
        let sigmas = [sigma * columns as f64 / square as f64, sigma].map(|sigma| sigma.max(0.6));
        let bell = |centre, count, sigma: f64| {
            Weights::around(centre, 2.7 * sigma, count, |d| (-0.5 * (d / sigma).powi(2)).exp())
        };
        let scattered = |mut weights: Weights| {
            weights.values.iter_mut().for_each(|weight| *weight *= profile.halation);
            weights
        };
        let centre = |x: usize| (x as f64 + 0.5) * columns as f64 / width as f64 - 0.5;
        Self {
            width,
            height: height as f32,
            columns,
            edges: (0..=columns)
                .map(|at| (at * (width / BINNED) + columns / 2) / columns)
                .collect(),
            ambient: profile.ambient * EXPOSURE,
            down: (0..ROWS).map(|row| scattered(bell(row as f64, ROWS, sigmas[1]))).collect(),
            across: (0..width).map(|x| bell(centre(x), columns, sigmas[0])).collect(),
        }
    }

    /// Its row above a height from the face's top, and the weights of that and the next.
    pub fn between(&self, y: f32) -> (usize, [f32; 2]) {
        let place = y / self.height * (ROWS - 1) as f32;
        let row = (place as usize).min(ROWS - 2);
        (row, [1.0 - (place - row as f32), place - row as f32])
    }

    /// Each lit line that lies on the glass, with each of the two rows that it lights and its weight there.
    pub fn landings(&self, lines: &Lines) -> impl Iterator<Item = (usize, usize, f32)> {
        let placed = lines.traces.iter().map(|trace| (trace, trace.y + self.height / 2.0));
        let shown = placed
            .enumerate()
            .filter(|(line, it)| lines.lit[*line] && (0.0..self.height).contains(&it.1));
        shown.flat_map(|(line, (trace, y))| {
            let (row, shares) = self.between(y);
            let weight = trace.reserve * trace.pitch() * (ROWS - 1) as f32 / self.height;
            [0, 1].map(|next| (line, row + next, weight * shares[next]))
        })
    }

    /// How much of each colour of a field counts on each row.
    pub fn shares(&self, lines: &Lines, share: Share) -> [[f32; 3]; ROWS] {
        if let Share::Even(share) = share {
            return [[share; 3]; ROWS];
        }
        let mut sums = [([0.0; 3], 1e-9); ROWS];
        for (line, row, weight) in self.landings(lines) {
            (0..3).for_each(|colour| sums[row].0[colour] += weight * lines.seen[line][colour]);
            sums[row].1 += weight;
        }
        sums.map(|(sums, weight)| sums.map(|sum| sum / weight))
    }
}

/// The fields that light a picture, of some whose newest is first.
pub fn lighting(
    fields: &[Lines],
    has_shutter: bool,
    holds_two: bool,
) -> impl Iterator<Item = (usize, Share)> {
    let count =
        if has_shutter { fields.len() } else { fields.len().min(1 + usize::from(holds_two)) };
    let share = if has_shutter { Share::Seen } else { Share::Even((count as f32).recip()) };
    (0..count)
        .filter(move |&age| !has_shutter || fields[age].is_seen())
        .map(move |age| (age, share))
}
