//! From the light behind a display's dots to pixels.

use super::fixed::{Arithmetic, Fixed};
use super::triad::{Triad, across, across_mut};
use super::{Light, Ripple, fraction};

/// The colours of a display's dots, and how high their mask's ripple rises.
#[derive(Debug)]
pub struct DotMask {
    /// The ripple is a fraction of this power of two.
    range: i16,
    /// A quarter of one over the mask's excess.
    headroom: i16,
    /// The linear colour of each dot, over two and over `boost`.
    colours: [[i16; 3]; 3],
    /// One, unless some of those colours would not be fractions.
    boost: i16,
}

impl DotMask {
    /// A mask whose peaks are lower than this, above its mean, loses depth as if they were not.
    pub const LEAST_EXCESS: f32 = 0.25;

    /// Makes it for a mask with a mean of one, whose highest value lies `excess` above that.
    pub fn new(excess: f32, colours: [[f32; 3]; 3]) -> Self {
        let most = colours.as_flattened().iter().fold(1e-6, |most: f32, it| most.max(it.abs()));
        let (boost, excess) = ((most / 2.0).ceil(), excess.max(Self::LEAST_EXCESS));
        Self {
            range: 1 << (1.01 + excess).log2().ceil().min(14.0) as u32,
            headroom: fraction(0.25 / excess),
            colours: [0, 1, 2].map(|dot| colours.map(|row| fraction(row[dot] / 2.0 / boost))),
            boost: boost as i16,
        }
    }

    /// What the ripple is a fraction of.
    pub fn range(&self) -> f32 {
        self.range.into()
    }
}

/// The sRGB code of some light under [`Light::FULL`], within 0.8.
///
/// The curve is a power, so it has one shape in every octave. The light is brought into the top
/// octave, where a parabola fits, and the result is scaled by its own octave's code.
#[inline(always)]
fn srgb_code<F: Arithmetic>(on: F::Token, light: F) -> F {
    const OCTAVES: [u8; 16] = [0, 1, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4];
    const GAINS: [u8; 16] = [0, 128, 64, 32, 16, 8, 4, 2, 1, 0, 0, 0, 0, 0, 0, 0];
    const CODES: [u8; 16] = [0, 34, 45, 60, 80, 107, 143, 191, 255, 0, 0, 0, 0, 0, 0, 0];
    const PARABOLA: [i16; 3] = [6963, 27_376, -13_443];
    /// The curve's offset in codes, where its straight part ends, and that part's slope.
    const TOE: [i16; 3] = [14, 64, 6589];

    let low_octaves = light.shift_down(6).min(F::splat(on, 15)).look_up(OCTAVES);
    let octave = low_octaves.wrapping_add(light.shift_down(10).look_up(OCTAVES));
    let (top, code) = (light.wrapping_mul(octave.look_up(GAINS)), octave.look_up(CODES));
    let slope = top.scale(F::splat(on, PARABOLA[2])).wrapping_add(F::splat(on, PARABOLA[1]));
    let shape = top.scale(slope).wrapping_add(F::splat(on, PARABOLA[0]));
    let curved = shape.scale(code.wrapping_add(code)).wrapping_add(F::splat(on, -TOE[0]));
    curved.max(light.min(F::splat(on, TOE[1])).scale(F::splat(on, TOE[2])))
}

/// Turns each run's dots into linear red, green and blue.
#[inline(always)]
fn mix<F: Fixed, const BOOSTED: bool>(on: F::Token, mask: &DotMask, planes: &mut [Light]) {
    let [first, second, third] = mask.colours;
    let colours = [Triad::<F>::of(on, first), Triad::of(on, second), Triad::of(on, third)];
    let (boost, most) = (Triad::splat(on, mask.boost), Triad::splat(on, Light::FULL - 1));
    let ceiling = Triad::splat(on, Light::FULL / mask.boost + 1);
    for [red, green, blue] in across_mut(planes) {
        let [a, b, c] = Triad::<F>::load(on, [red, green, blue]).0;
        let sum = Triad([a; 3]).scale(colours[0]).add(Triad([b; 3]).scale(colours[1]));
        let sum = sum.add(Triad([c; 3]).scale(colours[2])).max(Triad::splat(on, 0));
        let linear = if BOOSTED { sum.min(ceiling).wrapping_mul(boost) } else { sum };
        linear.min(most).store([red, green, blue]);
    }
}

#[inline(always)]
pub fn paint<F: Fixed>(
    on: F::Token,
    planes: &mut [Light],
    ripple: Ripple,
    mask: &DotMask,
    offsets: [usize; 3],
    output: &mut [u8],
) {
    let mut order = [3; 4];
    (0..3).for_each(|colour| order[offsets[colour]] = colour as u8);

    let range = Triad::splat(on, mask.range);
    let (full, headroom) = (Triad::splat(on, Light::FULL), Triad::splat(on, mask.headroom));
    ripple.along::<F, _>(
        on,
        across_mut(planes),
        #[inline(always)]
        |[red, green, blue], ripple| {
            let mean = Triad::<F>::load(on, [red, green, blue]).min(full);
            let room = full.sub(mean).scale(headroom);
            let twice = room.wrapping_add(room);
            let depth = mean.min(twice.add(twice));
            let dot = mean.wrapping_add(depth.wrapping_mul(range).scale(ripple));
            dot.add(dot).store([red, green, blue]);
        },
    );
    if mask.boost > 1 {
        mix::<F, true>(on, mask, planes);
    } else {
        mix::<F, false>(on, mask, planes);
    }
    for (run, [red, green, blue]) in across_mut(planes).enumerate() {
        F::prefetch(on, output, 4 * Light::LEN * run);
        srgb_code(on, Triad::<F>::load(on, [red, green, blue])).store([red, green, blue]);
    }

    let (whole, rest) = output.as_chunks_mut();
    if let Some([red, green, blue]) = across(planes).nth(whole.len()) {
        rest.copy_from_slice(&Light::pixels([*red, *green, *blue], order)[..rest.len()]);
    }
    for (pixels, codes) in whole.iter_mut().zip(across(planes)) {
        *pixels = F::pixels(Triad::load(on, codes).0, order);
    }
}
