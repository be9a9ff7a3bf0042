//! From the light behind a display's dots to pixels.

use super::fixed::Fixed;
use super::{Light, fraction};
use crate::dsp::kernels::lanes::unrolled;

/// A mask whose peaks are lower than this, above its mean, loses depth as if they were not.
const LEAST_EXCESS: f32 = 0.25;

/// The pattern of a display's dots, and their colours.
#[derive(Debug)]
pub struct DotMask {
    /// For each run, each colour's two patterns along a row.
    across: Vec<[[Light; 2]; 3]>,
    /// For each row of pixels, the weights of those two.
    down: Vec<[i16; 2]>,
    /// The patterns are fractions of this power of two, which none of their values reaches.
    range: i16,
    /// A quarter of one over the mask's excess.
    headroom: i16,
    /// Half of the linear colour of each dot, as columns.
    colours: [[i16; 3]; 3],
}

impl DotMask {
    /// Takes two patterns along a row for each colour, and how they mix on each row. The mask has
    /// a mean of one, and its highest value lies `excess` above that.
    pub fn new(
        across: &[[Vec<f32>; 2]; 3],
        down: &[[f32; 2]],
        excess: f32,
        colours: [[f32; 3]; 3],
    ) -> Self {
        let most =
            |values: &[f32]| values.iter().fold(1e-6, |most: f32, value| most.max(value.abs()));
        let (heaviest, excess) = (most(down.as_flattened()), excess.max(LEAST_EXCESS));
        let range: i16 = 1 << (1.01 + excess).log2().ceil().min(14.0) as u32;
        let run = |pattern: &[f32], run: usize| {
            let value =
                |lane| pattern.get(run * Light::LEN + lane).map_or(0.0, |value| value * heaviest);
            Light(std::array::from_fn(|lane| fraction(value(lane) / f32::from(range))))
        };
        let runs = 0..across[0][0].len().div_ceil(Light::LEN);
        Self {
            across: runs
                .map(|at| across.each_ref().map(|pair| pair.each_ref().map(|it| run(it, at))))
                .collect(),
            down: down
                .iter()
                .map(|weights| weights.map(|weight| fraction(weight / heaviest)))
                .collect(),
            range,
            headroom: fraction(0.25 / excess),
            colours: colours.map(|row| row.map(|weight| fraction(weight / 2.0))),
        }
    }
}

/// The sRGB code of some light under [`Light::FULL`], within 0.8.
///
/// The curve is a power, so it has one shape in every octave. The light is brought into the top
/// octave, where a parabola fits, and the result is scaled by its own octave's code.
#[inline(always)]
fn srgb_code<F: Fixed>(on: F::Token, light: F) -> F {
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

#[inline(always)]
pub fn paint<F: Fixed>(
    on: F::Token,
    light: &mut [Light],
    mask: &DotMask,
    row: usize,
    offsets: [usize; 3],
    output: &mut [u8],
) {
    let (runs, mut order) = (mask.across.len(), [3; 4]);
    (0..3).for_each(|colour| order[offsets[colour]] = colour as u8);
    let (first, others) = light[..3 * runs].split_at_mut(runs);
    let (second, third) = others.split_at_mut(runs);
    let mut planes = [first, second, &mut third[..runs]];

    let (even, odd) = (F::splat(on, mask.down[row][0]), F::splat(on, mask.down[row][1]));
    let (range, less_mean) =
        (F::splat(on, mask.range), F::splat(on, (-32_768 / i32::from(mask.range)) as i16));
    let (full, headroom) = (F::splat(on, Light::FULL), F::splat(on, mask.headroom));
    for (colour, plane) in planes.iter_mut().enumerate() {
        for (light, patterns) in plane.iter_mut().zip(&mask.across) {
            let (mean, [first, second]) = (F::load(on, light).min(full), &patterns[colour]);
            let ripple = F::load(on, first)
                .scale(even)
                .wrapping_add(less_mean)
                .wrapping_add(F::load(on, second).scale(odd));
            let room = full.sub(mean).scale(headroom);
            let depth = mean.min(room.add(room).add(room.add(room)));
            let dot = mean.wrapping_add(depth.wrapping_mul(range).scale(ripple));
            dot.add(dot).store(light);
        }
    }

    let mut colours = [[full; 3]; 3];
    unrolled!(at < 9, {
        colours[at / 3][at % 3] = F::splat(on, mask.colours[at / 3][at % 3]);
    });
    for run in 0..runs {
        let dots = [
            F::load(on, &planes[0][run]),
            F::load(on, &planes[1][run]),
            F::load(on, &planes[2][run]),
        ];
        unrolled!(channel < 3, {
            let [a, b, c] = colours[channel];
            let linear = dots[0].scale(a).add(dots[1].scale(b)).add(dots[2].scale(c));
            linear
                .max(F::splat(on, 0))
                .min(F::splat(on, Light::FULL - 1))
                .store(&mut planes[channel][run]);
        });
    }
    for plane in &mut planes {
        for light in &mut **plane {
            srgb_code(on, F::load(on, light)).store(light);
        }
    }

    let (whole, rest) = output.as_chunks_mut();
    let (count, [red, green, blue]) = (whole.len(), planes);
    for (((pixels, red), green), blue) in whole.iter_mut().zip(&*red).zip(&*green).zip(&*blue) {
        *pixels = F::pixels([F::load(on, red), F::load(on, green), F::load(on, blue)], order);
    }
    if !rest.is_empty() {
        rest.copy_from_slice(
            &Light::pixels([red[count], green[count], blue[count]], order)[..rest.len()],
        );
    }
}
