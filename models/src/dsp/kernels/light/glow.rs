//! From a tube's scan lines to the light of one row of its face.

use std::array::from_fn;

use super::fixed::{Arithmetic, Fixed};
use super::triad::{Triad, across, across_mut};
use super::{Light, Rgb, doubled, fraction, half_cosine};
use crate::dsp::kernels::lanes::unrolled;
use crate::dsp::kernels::portable::{ROUNDER, max, min};

/// Where a piece of a row begins. From one knot to the next, the light changes in a straight line.
#[derive(Clone, Copy, Debug, Default)]
pub struct Knot {
    /// How far down among the lines it is, and how far down the nearest of them is.
    pub height: f32,
    pub nearest: f32,
    /// The first of the lines that can light it.
    pub first_line: usize,
}

/// The strip that each scan line lights, for each colour and for a spare lane.
#[derive(Clone, Debug, Default)]
pub struct Strips {
    /// The edges, in units of their blur.
    tops: Vec<[f32; 4]>,
    bottoms: Vec<[f32; 4]>,
    gains: Vec<[f32; 4]>,
    sharpness: f32,
    lowered: [f32; 3],
}

impl Strips {
    /// Takes each line's top, bottom and gain, the distance across which an edge is blurred, and
    /// how much lower each colour lands.
    pub fn set(&mut self, strips: impl Iterator<Item = [f32; 3]>, blur: f32, lowered: [f32; 3]) {
        (self.sharpness, self.lowered) = (blur.recip(), lowered);
        let edges = |y: f32| from_fn(|lane| (y + lowered[lane.min(2)]) * self.sharpness);
        [&mut self.tops, &mut self.bottoms, &mut self.gains].into_iter().for_each(Vec::clear);
        // The shares of two lines are worked out at a time.
        for [top, bottom, gain] in strips.chain([[0.0; 3]]) {
            self.tops.push(edges(top));
            self.bottoms.push(edges(bottom));
            self.gains.push([32_767.0 * gain; 4]);
        }
    }

    /// How much of the light of some lines falls on a knot.
    #[inline(always)]
    fn share(&self, knot: &Knot, shares: &mut [[Shares; 2]]) {
        let (y, len) = (knot.height * self.sharpness, 2 * shares.len());
        let step = |edge: f32| {
            let x = min(max(y - edge, -0.5), 0.5);
            x * (1.5 - 2.0 * x * x)
        };
        let at = knot.first_line..knot.first_line + len;
        let edges = self.tops[at.clone()]
            .as_chunks::<2>()
            .0
            .iter()
            .zip(self.bottoms[at.clone()].as_chunks::<2>().0);
        for ((shares, (tops, bottoms)), gains) in
            shares.iter_mut().zip(edges).zip(self.gains[at].as_chunks::<2>().0)
        {
            let [tops, bottoms, gains]: [[f32; 8]; 3] = bytemuck::cast([*tops, *bottoms, *gains]);
            let mut lanes = [0; 8];
            for lane in 0..8 {
                let part = (step(tops[lane]) - step(bottoms[lane])) * gains[lane];
                let bits = (min(part, 32_767.0) + ROUNDER).to_bits();
                lanes[lane] = bits << 16 | bits & 0xffff;
            }
            *shares = bytemuck::cast(lanes);
        }
    }
}

/// What one field gives a row of a tube's face.
#[derive(Clone, Copy, Debug)]
pub struct FaceRow<'a> {
    /// The scan lines, each as long as the row.
    pub lines: &'a [Rgb],
    pub strips: &'a Strips,
    /// The pieces, and the end of the last. All have as many runs, and every knot as many lines,
    /// so that the processor foresees every loop.
    pub knots: &'a [Knot],
    pub piece_runs: usize,
    pub knot_lines: usize,
    /// One over the distance from a line to the next.
    pub per_line: f32,
    /// Half the depth of the lines' first harmonic, for no light and for full light.
    pub depths: [f32; 2],
    /// How much of the first and of the second harmonic the pixels can show. Those that show any
    /// of the second show all of the first.
    pub visible: [f32; 2],
    /// The most light that the harmonics may raise a pixel to.
    pub ceiling: f32,
    /// The share of each colour's afterglow that is left from the last field.
    pub kept: [f32; 3],
    /// What each colour's fading is given before it is rounded. This changes with every field, since
    /// rounding alone would leave the last steps of a slow phosphor's glow for ever.
    pub dither: [i16; 3],
}

impl FaceRow<'_> {
    /// The kernel is quickest with this many lines at a knot, and most sizes need no more.
    pub const USUAL_LINES: usize = 3;
    /// A line widens with about the square root of its light: the least of one, of four times the
    /// light, and of a straight line with this offset and slope.
    pub const GENTLE: [f32; 2] = [0.35, 0.833];
    /// The share of the room under the ceiling that the second harmonic may take, as in the deepest lines.
    pub const SECOND_ROOM: f32 = 0.2;
}

/// One line's share of each colour. Each is a fraction, twice over, for [`Fixed::splat_pair`].
type Shares = [i32; 4];

/// What the work on a row needs, and leaves.
#[derive(Debug, Default)]
pub struct Glowing {
    /// The row's afterglow as it was before the field. Until then, it holds the sum of the lines.
    pub before: Vec<Rgb>,
    shares: Vec<[Shares; 2]>,
    /// Each pixel's place in the lines' period, and half its cosine for each colour.
    phases: Vec<Light>,
    cosines: Vec<Rgb>,
}

/// The low 16 bits of the nearest whole number.
#[inline(always)]
fn rounded(x: f32) -> i16 {
    (x + ROUNDER).to_bits() as i16
}

/// Gives a smooth picture the profile of Gaussian lines, which widen with their light.
#[inline(always)]
fn profile<F: Arithmetic, const SECOND: bool>(
    on: F::Token,
    terms: [i16; 5],
    smooth: F,
    half_cos: F,
) -> F {
    const GENTLE: [i16; 2] =
        [(32_768.0 * FaceRow::GENTLE[0]) as i16, (32_768.0 * FaceRow::GENTLE[1]) as i16];
    let ([dark, growth, first, second, ceiling], share) = (terms, smooth.add(smooth));
    let (twice, gentle) =
        (share.add(share), share.scale(F::splat(on, GENTLE[1])).add(F::splat(on, GENTLE[0])));
    let depth =
        twice.add(twice).min(gentle).scale(F::splat(on, growth)).wrapping_add(F::splat(on, dark));
    let cos = doubled(on, half_cos);
    let size = smooth.scale(if SECOND { depth } else { depth.scale(F::splat(on, first)) });
    let room = F::splat(on, ceiling).sub(smooth).max(F::splat(on, 0)).shift_down(1);
    // Harmonic k has the first one's depth to the power of k squared.
    let change = if SECOND {
        let square = depth.scale(depth);
        let own = smooth.scale(square.scale(square).scale(F::splat(on, second)));
        let own = own.min(room.scale(F::splat(on, fraction(FaceRow::SECOND_ROOM))));
        let half = cos.scale(cos).wrapping_add(F::splat(on, -(1 << 14)));
        size.min(room.sub(own)).scale(cos).wrapping_add(own.wrapping_add(own).scale(half))
    } else {
        size.min(room).scale(cos)
    };
    smooth.add(change).add(change)
}

#[inline(always)]
fn weigh<F: Fixed>(on: F::Token, run: &Rgb, &[red, green, blue, _]: &Shares) -> Triad<F> {
    let shares = [F::splat_pair(on, red), F::splat_pair(on, green), F::splat_pair(on, blue)];
    Triad::load(on, run.each_ref()).scale(Triad(shares))
}

/// The lines that light a knot, along some runs. `N` is their number, or zero for any.
struct Lit<'a, const N: usize> {
    known: [&'a [Rgb]; N],
    all: &'a [Rgb],
    stride: usize,
    shares: &'a [Shares],
}

impl<'a, const N: usize> Lit<'a, N> {
    #[inline(always)]
    fn new(all: &'a [Rgb], stride: usize, len: usize, shares: &'a [Shares]) -> Self {
        let mut known = [all; N];
        unrolled!(line < N, { known[line] = &all[line * stride..][..len] });
        Self { known, all, stride, shares }
    }

    #[inline(always)]
    fn sum<F: Fixed>(&self, on: F::Token, run: usize) -> Triad<F> {
        let mut sum = Triad::splat(on, 0);
        unrolled!(line < N, {
            let part = weigh(on, &self.known[line][run], &self.shares[line]);
            sum = if line == 0 { part } else { sum.add(part) };
        });
        for (line, shares) in self.shares.iter().enumerate().filter(|_| N == 0) {
            sum = sum.add(weigh(on, &self.all[line * self.stride + run], shares));
        }
        sum
    }
}

/// Sums the lines, and finds each pixel's phase. `N` is the number at each knot, or zero for any.
#[inline(always)]
fn sum_lines<F: Fixed, const N: usize, const LEVEL: bool>(
    on: F::Token,
    row: &FaceRow,
    work: &mut Glowing,
) {
    let (runs, count) = (work.before.len(), if N == 0 { row.knot_lines } else { N });
    let pairs = count.div_ceil(2);
    work.shares.resize(work.shares.len().max(pairs * row.knots.len()), [[0; 4]; 2]);
    for (knot, shares) in row.knots.iter().zip(work.shares.chunks_exact_mut(pairs)) {
        row.strips.share(knot, shares);
    }

    let (lanes, run_len) = (F::load(on, &Light::LANES), F::splat(on, Light::LEN as i16));
    let (per_turn, per_pixel) =
        (65_536.0 * row.per_line, ((Light::LEN * row.piece_runs) as i32 as f32).recip());
    let step = F::splat(on, rounded(32_767.0 * per_pixel));
    let (first_along, step) = (lanes.wrapping_mul(step), step.wrapping_mul(run_len));
    let pieces = work.before.chunks_mut(row.piece_runs).zip(work.phases.chunks_mut(row.piece_runs));
    for (piece, ((sums, phases), ends)) in pieces.zip(row.knots.windows(2)).enumerate() {
        let ([left, right], len) = ([ends[0], ends[1]], sums.len());
        let (lines, shares) = (
            &row.lines[piece * row.piece_runs..],
            work.shares[piece * pairs..][..2 * pairs].as_flattened(),
        );
        let at_start = Lit::<N>::new(&lines[runs * left.first_line..], runs, len, &shares[..count]);
        let at_end = Lit::<N>::new(
            &lines[runs * right.first_line..],
            runs,
            len,
            &shares[2 * pairs..][..count],
        );
        let turn = F::splat(on, rounded(per_turn * per_pixel * (right.height - left.height)) & !1);
        let start = F::splat(on, rounded(per_turn * (left.height - left.nearest)) & !1);
        let (mut along, mut phase) = (first_along, lanes.wrapping_mul(turn).wrapping_add(start));
        let (turn, phases) = (turn.wrapping_mul(run_len), &mut phases[..len]);
        for run in 0..len {
            let mut sum = at_start.sum::<F>(on, run);
            if !LEVEL {
                sum = sum.add(at_end.sum(on, run).sub(sum).scale(Triad([along; 3])));
            }
            sum.store(sums[run].each_mut());
            phase.store(&mut phases[run]);
            (along, phase) = (along.add(step), phase.wrapping_add(turn));
        }
    }
}

/// Does [`profile`] along a row. One that is level has the cosines of only its first run.
#[inline(always)]
fn profile_row<F: Fixed, const SECOND: bool>(
    on: F::Token,
    row: &FaceRow,
    is_level: bool,
    work: &mut Glowing,
    afterglow: &[Rgb],
) {
    let ([dark, bright], [first, second]) = (row.depths, row.visible);
    let terms = [
        fraction(dark),
        fraction(bright - dark),
        fraction(first),
        fraction(second),
        fraction(row.ceiling / 2.0),
    ];
    // This pass has time to fetch the afterglow, and the line that a lower row will need.
    let ends = [0, row.knots.len() / 2, row.knots.len() - 1];
    let next = ends.iter().fold(0, |most, &at| row.knots[at].first_line.max(most)) + row.knot_lines;
    let next = row.lines.get(afterglow.len() * next..).unwrap_or_default();
    for (run, sum) in work.before.iter_mut().enumerate() {
        unrolled!(half < 2, {
            F::prefetch(on, next.as_flattened(), 3 * run + 2 * half);
            F::prefetch(on, afterglow.as_flattened(), 3 * run + 2 * half);
        });
        let half_cos =
            Triad::<F>::load(on, work.cosines[if is_level { 0 } else { run }].each_ref());
        profile::<_, SECOND>(on, terms, Triad::load(on, sum.each_ref()), half_cos)
            .store(sum.each_mut());
    }
}

#[inline(always)]
pub fn glow<F: Fixed>(on: F::Token, row: &FaceRow, work: &mut Glowing, afterglow: &mut [Rgb]) {
    const USUAL: usize = FaceRow::USUAL_LINES;
    let runs = afterglow.len();
    work.before.resize(runs, Rgb::default());
    work.phases.resize(runs, Light::default());
    work.cosines.resize(runs, Rgb::default());
    let is_level = matches!(row.knots, [left, right] if left.height == right.height);
    match (is_level, row.knot_lines) {
        (true, USUAL) => sum_lines::<F, USUAL, true>(on, row, work),
        (false, USUAL) => sum_lines::<F, USUAL, false>(on, row, work),
        _ => sum_lines::<F, 0, false>(on, row, work),
    }

    if row.visible[0] > 0.0 {
        let turns = |y: f32| rounded(-65_536.0 * row.per_line * y) | 1;
        let [red, green, blue] = row.strips.lowered;
        let lowered = Triad::of(on, [turns(red), turns(green), turns(blue)]);
        for (cos, phase) in
            work.cosines.iter_mut().zip(&work.phases).take(if is_level { 1 } else { runs })
        {
            half_cosine(on, Triad([F::load(on, phase); 3]).wrapping_add(lowered))
                .store(cos.each_mut());
        }
        if row.visible[1] > 0.0 {
            profile_row::<F, true>(on, row, is_level, work, afterglow);
        } else {
            profile_row::<F, false>(on, row, is_level, work, afterglow);
        }
    }

    let [red, green, blue] = row.kept;
    let lost = Triad::of(on, [fraction(red - 1.0), fraction(green - 1.0), fraction(blue - 1.0)]);
    let dither = Triad::of(on, row.dither);
    for (afterglow, before) in afterglow.iter_mut().zip(&mut work.before) {
        let (held, light) =
            (Triad::<F>::load(on, afterglow.each_ref()), Triad::load(on, before.each_ref()));
        held.add(held.sub(light).add(dither).scale(lost)).store(afterglow.each_mut());
        held.store(before.each_mut());
    }
}

#[inline(always)]
pub fn gather<F: Fixed>(
    on: F::Token,
    [before, after]: [&[Rgb]; 2],
    [upper, lower]: [&[Light]; 2],
    weights: [f32; 2],
    light: &mut [Light],
) {
    let weights = [Triad::splat(on, fraction(weights[0])), Triad::splat(on, fraction(weights[1]))];
    let glows = before.iter().zip(after).zip(across(upper).zip(across(lower)));
    for (light, ((before, after), (upper, lower))) in across_mut(light).zip(glows) {
        let after = Triad::<F>::load(on, after.each_ref());
        let mean = after.add(Triad::load(on, before.each_ref()).sub(after).shift_down(1));
        let halo = Triad::<F>::load(on, upper).scale(weights[0]);
        mean.add(halo.wrapping_add(Triad::load(on, lower).scale(weights[1]))).store(light);
    }
}
