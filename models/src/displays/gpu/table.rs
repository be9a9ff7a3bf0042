//! Numbers that a shader looks up.

use super::{Gpu, Slot, Texels};
use crate::dsp::Weights;

/// Entries of four floats, on their way into a texture.
#[derive(Default)]
pub struct Table(Vec<[f32; 4]>);

/// Where a table has the weights of some outputs. An entry is a weight for each colour, and an input's index.
#[derive(Clone, Copy, Debug, Default)]
pub struct Taps {
    start: f32,
    /// How many entries each output has.
    count: usize,
    /// Whether each output has two sets of them, for even rows and for odd ones.
    alternates: bool,
}

impl Taps {
    /// The same, taken in pairs for even and odd rows.
    pub fn alternating(self) -> Self {
        Self { alternates: true, ..self }
    }

    /// As `blended` in `common.glsl` takes it.
    pub fn value(self, is_down: bool) -> [f32; 4] {
        [self.start, self.count as f32, f32::from(self.alternates), f32::from(is_down)]
    }
}

impl Table {
    /// The entries in each row of the texture.
    pub const WIDTH: usize = 1024;

    /// Adds some entries, and gives the index of the first.
    pub fn add(&mut self, entries: impl IntoIterator<Item = [f32; 4]>) -> f32 {
        let start = self.0.len();
        self.0.extend(entries);
        start as f32
    }

    /// Adds the weights of some outputs, for each colour.
    pub fn add_taps<'a>(
        &mut self,
        outputs: impl Iterator<Item = [&'a Weights; 3]> + Clone,
    ) -> Taps {
        let span = |colours: &[&Weights; 3]| {
            let ends = colours.map(|it| (it.first, it.first + it.values.len()));
            ends.into_iter().fold((usize::MAX, 1), |all, it| (all.0.min(it.0), all.1.max(it.1)))
        };
        let lengths = outputs.clone().map(|colours| span(&colours)).map(|it| it.1 - it.0);
        let count = lengths.max().unwrap_or(0);
        let start = self.add(outputs.flat_map(|colours| {
            let (first, end) = span(&colours);
            (first..first + count).map(move |at| {
                let weight = |it: &Weights| it.values.get(at.wrapping_sub(it.first)).copied();
                let [red, green, blue] = colours.map(|it| weight(it).unwrap_or(0.0));
                [red, green, blue, at.min(end - 1) as f32]
            })
        }));
        Taps { start, count, alternates: false }
    }

    /// Sends it to a texture, and is empty again.
    pub fn load(&mut self, gpu: &mut dyn Gpu, slot: Slot) {
        let rows = self.0.len().div_ceil(Self::WIDTH).max(1);
        self.0.resize(rows * Self::WIDTH, [0.0; 4]);
        let (bytes, stride) = (bytemuck::cast_slice(&self.0), Self::WIDTH * Texels::Floats.bytes());
        gpu.load(slot, Texels::Floats, (Self::WIDTH, rows), bytes, stride);
        self.0.clear();
    }
}
