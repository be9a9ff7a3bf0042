//! What the displays ask of a GPU. A host carries that out with OpenGL or WebGL, and decides nothing.
//!
//! Light is held in textures of 16-bit whole numbers, in the steps that the processor uses. Every
//! GPU with OpenGL ES 3.0 can draw into those. All that varies with a profile or a size goes up in
//! tables, which the code of the processor's path works out.

mod table;

use std::ops::Range;

pub(super) use self::table::{Table, Taps};
use super::dots::{Dots, Rendering};
use super::{Pq, Size, pq};
use crate::dsp::{FaceRow, Light};

/// The number of one of a display's textures, which is under 64.
pub type Slot = u8;

/// What a texture that is loaded holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Texels {
    /// `R16UI`.
    Word,
    /// `RGBA16UI`.
    Words,
    /// `RGBA32F`.
    Floats,
}

impl Texels {
    /// The bytes of one.
    pub fn bytes(self) -> usize {
        match self {
            Self::Word => 2,
            Self::Words => 8,
            Self::Floats => 16,
        }
    }
}

/// The fragment shader of one pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shader {
    /// The names that are defined, with spaces between them. No other shader has the same.
    pub name: &'static str,
    body: &'static str,
}

impl Shader {
    /// The line that a source begins with. Desktop OpenGL takes the same sources after `#version 150`.
    pub const VERSION: &str = "#version 300 es\n";
    /// The vertex shader of every pass, which covers the target with three vertices and no attribute.
    pub const VERTICES: &str = include_str!("vertices.glsl");

    pub(super) const fn new(name: &'static str, body: &'static str) -> Self {
        Self { name, body }
    }

    /// Its source, without the version.
    pub fn source(self) -> String {
        let ([m1, m2, c1, c2, c3], [offset, slope]) = (pq::CURVE, FaceRow::GENTLE);
        let numbers = [
            ("FULL", f32::from(Light::FULL)),
            ("GENTLE_OFFSET", offset),
            ("GENTLE_SLOPE", slope),
            ("SECOND_ROOM", FaceRow::SECOND_ROOM),
            ("PQ_M1", m1),
            ("PQ_M2", m2),
            ("PQ_C1", c1),
            ("PQ_C2", c2),
            ("PQ_C3", c3),
        ];
        let mut source = format!("#define TABLE_BITS {}\n", Table::WIDTH.ilog2());
        source.extend(numbers.map(|(name, value)| format!("#define {name} {value:?}\n")));
        source.extend(self.name.split(' ').map(|name| format!("#define {name}\n")));
        source + include_str!("common.glsl") + self.body
    }
}

/// One drawing call.
#[derive(Debug)]
pub struct Pass<'a> {
    /// What it runs.
    pub shader: Shader,
    /// The texture that it fills, which is made `RGBA16UI` of the size, or else the GPU's output.
    pub target: Option<Slot>,
    /// The size of that.
    pub size: Size,
    /// The texture of each sampler. None is filtered.
    pub inputs: &'a [(&'static str, Slot)],
    /// The value of each `vec4` uniform. The shader need not have them all.
    pub values: &'a [(&'static str, [f32; 4])],
}

/// The textures and the programs of one display. It keeps any failure for its host to find.
pub trait Gpu: Send {
    /// Fills a texture of a size from little-endian rows, each `stride` bytes after the one before.
    fn load(&mut self, slot: Slot, texels: Texels, size: Size, bytes: &[u8], stride: usize);

    /// Draws.
    fn run(&mut self, pass: &Pass);
}

/// The picture that a GPU draws.
#[derive(Clone, Copy, Debug)]
pub struct Output {
    /// Its size.
    pub size: Size,
    /// Whether its first row is at the bottom, as a window's is.
    pub is_upside_down: bool,
    /// Whether it is transparent around the glass, with straight alpha.
    pub is_cut_out: bool,
}

impl Output {
    /// The uniforms of `common.glsl` that put the glass on some of its columns and rows.
    pub(super) fn place(
        self,
        (columns, rows): (&Range<usize>, &Range<usize>),
    ) -> [(&'static str, [f32; 4]); 2] {
        let flipped = if self.is_upside_down { self.size.1 } else { 0 };
        [
            ("glass", [columns.start, rows.start, columns.len(), rows.len()].map(|it| it as f32)),
            ("picture", [flipped as f32, f32::from(self.is_cut_out), 0.0, 0.0]),
        ]
    }

    /// Those, and the ones that paint some dots there.
    pub(super) fn values(
        self,
        place: (&Range<usize>, &Range<usize>),
        dots: &Dots,
        pq: Option<Pq>,
    ) -> [(&'static str, [f32; 4]); 6] {
        let Rendering { colours, top, peak } = dots.rendering(pq);
        let [black, span, most] = pq.map_or([0, 1, 1], Pq::codes).map(|it| it as f32);
        let row = |at: usize, last: f32| [colours[at][0], colours[at][1], colours[at][2], last];
        let [glass, picture] = self.place(place);
        [
            glass,
            picture,
            ("coding", [black / most, span / most, peak, 0.0]),
            ("reds", row(0, top)),
            ("greens", row(1, dots.excess)),
            ("blues", row(2, 0.0)),
        ]
    }

    /// Makes it black, for a display that has nothing to show.
    pub(super) fn blank(self, gpu: &mut dyn Gpu, pq: Option<Pq>) {
        let values = &self.values((&(0..0), &(0..0)), &Dots::new([[1.0; 3]; 3], 1.0, 1.0), pq);
        let shader = Shader::new("OUTPUT BLANK", "");
        gpu.run(&Pass { shader, target: None, size: self.size, inputs: &[], values });
    }
}

/// Weighs the texels of one texture along its rows or its columns, into another.
pub(super) struct Blend {
    pub input: Slot,
    /// The table, and the taps in it.
    pub taps: (Slot, Taps),
    pub is_down: bool,
    /// The texture that it adds to, if any, and the even light that it adds.
    pub base: Option<Slot>,
    pub added: f32,
}

impl Blend {
    pub fn run(self, gpu: &mut dyn Gpu, target: Slot, size: Size) {
        let Self { input, taps: (table, taps), is_down, base, added } = self;
        gpu.run(&Pass {
            shader: Shader::new("BLEND", ""),
            target: Some(target),
            size,
            inputs: &[("table", table), ("source", input), ("base", base.unwrap_or(input))],
            values: &[
                ("taps", taps.value(is_down)),
                ("added", [added, f32::from(base.is_some()), 0.0, 0.0]),
            ],
        });
    }
}

/// Two textures, of which a pass reads the one and fills the other.
pub(super) struct Pair {
    slots: [Slot; 2],
    /// How many of them have been filled.
    filled: usize,
}

impl Pair {
    pub const fn new(first: Slot) -> Self {
        Self { slots: [first, first + 1], filled: 0 }
    }

    /// The one that was filled last, if there is one.
    pub fn last(&self) -> Option<Slot> {
        (self.filled > 0).then_some(self.slots[0])
    }

    /// The one before that, or else the same.
    pub fn earlier(&self) -> Option<Slot> {
        self.last().map(|_| self.slots[self.filled - 1])
    }

    /// Gives the last one and the one to fill now.
    pub fn turn(&mut self) -> (Option<Slot>, Slot) {
        let last = self.last();
        self.slots.swap(0, 1);
        self.filled = (self.filled + 1).min(2);
        (last, self.slots[0])
    }

    pub fn forget(&mut self) {
        self.filled = 0;
    }
}
