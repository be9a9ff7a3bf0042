//! Halation: the light that scatters in the faceplate.

use super::grid::{BINNED, Grid, ROWS, Share};
use super::lines::Lines;
use crate::dsp::{Kernels, Light, LightResampler, Row, Rows};

const RUN_BINS: usize = Light::LEN / BINNED;

pub struct Halo {
    kernels: Kernels,
    grid: Grid,
    across: LightResampler,
    /// The light on each row of the grid, in bins that lie as a line's runs do.
    bins: Row,
    /// Its halo, as three planes of the face's width.
    rows: Vec<Light>,
    /// One plane of `blurred`, as light.
    coarse: Vec<Light>,
    mixed: Vec<f32>,
    blurred: Vec<f32>,
}

impl Halo {
    pub fn new(kernels: Kernels, grid: Grid) -> Self {
        let Grid { width, columns, .. } = grid;
        Self {
            kernels,
            across: LightResampler::new(columns, grid.across.iter().cloned()),
            bins: Row::new(3 * width / BINNED * ROWS),
            rows: vec![Light::default(); 3 * width / Light::LEN * ROWS],
            coarse: Light::row(columns + LightResampler::MARGIN),
            mixed: vec![0.0; 3 * columns * ROWS],
            blurred: vec![0.0; 3 * columns],
            grid,
        }
    }

    /// Fills the [cells](Lines::cells) of a field, from the bins of each of its lines.
    pub fn take(&mut self, lines: &mut Lines, binned: &[f32]) {
        let (len, columns) = (3 * self.grid.width / BINNED, self.grid.columns);
        self.bins.fill(0.0);
        for (line, row, weight) in self.grid.landings(lines) {
            self.kernels.accumulate(
                &binned[line * len..][..len],
                weight,
                &mut self.bins[row * len..][..len],
            );
        }
        lines.cells.resize(self.mixed.len(), 0.0);
        for (row, cells) in
            self.bins.chunks_exact(len).zip(lines.cells.chunks_exact_mut(3 * columns))
        {
            for (column, edges) in self.grid.edges.windows(2).enumerate() {
                let mut sums = [0.0; 3];
                for bin in edges[0]..edges[1] {
                    let run =
                        &row[bin / RUN_BINS * 3 * RUN_BINS + bin % RUN_BINS..][..=2 * RUN_BINS];
                    sums = [sums[0] + run[0], sums[1] + run[RUN_BINS], sums[2] + run[2 * RUN_BINS]];
                }
                let share = ((BINNED * (edges[1] - edges[0])) as f32).recip();
                (0..3).for_each(|colour| cells[colour * columns + column] = share * sums[colour]);
            }
        }
    }

    /// Scatters the light of some fields, and adds a share of the room's.
    pub fn scatter<'a>(&mut self, fields: impl Iterator<Item = (&'a Lines, Share)>, steady: f32) {
        let (runs, columns) = (self.grid.width / Light::LEN, self.grid.columns);
        self.mixed.fill(0.0);
        for (lines, share) in fields {
            let planes =
                self.mixed.chunks_exact_mut(columns).zip(lines.cells.chunks_exact(columns));
            for ((mixed, cells), share) in planes.zip(self.grid.shares(lines, share).as_flattened())
            {
                mixed.iter_mut().zip(cells).for_each(|(sum, cell)| *sum += share * cell);
            }
        }
        let ambient = steady * self.grid.ambient * f32::from(Light::FULL);
        for (weights, row) in self.grid.down.iter().zip(self.rows.chunks_exact_mut(3 * runs)) {
            let cells = Rows {
                data: &self.mixed[weights.first * self.blurred.len()..],
                stride: self.blurred.len(),
                weights: &weights.values,
            };
            self.kernels.blend(cells, &mut self.blurred);
            for (cells, plane) in self.blurred.chunks_exact(columns).zip(row.chunks_exact_mut(runs))
            {
                let coarse = Light::flat_mut(&mut self.coarse);
                for (light, cell) in coarse.iter_mut().zip(cells) {
                    *light = (cell + ambient + 0.5) as i16;
                }
                self.kernels.resample_light(coarse, &self.across, plane);
            }
        }
    }

    /// The two rows about a height from the top, and their weights.
    pub fn at(&self, y: f32) -> ([&[Light]; 2], [f32; 2]) {
        let ((row, weights), len) = (self.grid.between(y), 3 * self.grid.width / Light::LEN);
        ([row, row + 1].map(|row| &self.rows[row * len..][..len]), weights)
    }
}
