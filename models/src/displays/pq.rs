//! HDR pictures, as ITU-R BT.2100 codes them with its PQ curve.

use std::sync::LazyLock;

/// The light of white, in cd/m², as ITU-R BT.2408 has it.
pub const WHITE_NITS: f32 = 203.0;
/// The light of the highest code.
pub const FULL_NITS: f32 = 10_000.0;
/// The curve's m1, m2, c1, c2 and c3.
pub const CURVE: [f32; 5] =
    [2610.0 / 16_384.0, 2523.0 / 32.0, 3424.0 / 4096.0, 2413.0 / 128.0, 2392.0 / 128.0];
/// From linear sRGB to the primaries of BT.2020, as ITU-R BT.2087 gives it.
pub const TO_WIDE: [[f32; 3]; 3] =
    [[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.0880, 0.8956]];

/// The table has an entry for each float from [`DARKEST`] to one, without this many of its bits.
const DROPPED_BITS: u32 = 13;
const DARKEST: f32 = 1.0 / (1u64 << 32) as f32;

static SIGNALS: LazyLock<Vec<u16>> = LazyLock::new(|| {
    let [m1, m2, c1, c2, c3] = CURVE.map(f64::from);
    let signal = |bits: u32| {
        let power = f64::from(f32::from_bits(bits + (1 << (DROPPED_BITS - 1)))).powf(m1);
        (65_535.0 * ((c1 + c2 * power) / (1.0 + c3 * power)).powf(m2)).round() as u16
    };
    let lit = (DARKEST.to_bits()..=1f32.to_bits()).step_by(1 << DROPPED_BITS).skip(1);
    std::iter::once(0).chain(lit.map(signal)).collect()
});

/// How an HDR picture is coded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pq {
    /// The most light that a pixel may have, in cd/m².
    pub peak_nits: f32,
    /// Whether a pixel is four little-endian words of 16 bits. If not, it is one of 32 bits, with
    /// 10 for each colour from the lowest on.
    pub has_words: bool,
    /// Whether black and the curve's top are the 10-bit codes 64 and 940.
    pub is_narrow: bool,
}

impl Pq {
    /// CIE x and y of red, green, blue and white, in the fifty thousandths of SMPTE ST 2086.
    pub const CHROMATICITIES: [[u16; 2]; 4] =
        [[35_400, 14_600], [8500, 39_850], [6550, 2300], [15_635, 16_450]];
    /// The peaks that a picture can have.
    pub const PEAKS: std::ops::RangeInclusive<f32> = WHITE_NITS..=FULL_NITS;
    /// The peak of a picture that states none.
    pub const USUAL_PEAK: f32 = 1000.0;

    /// The bytes of a pixel.
    pub(super) fn pixel_bytes(self) -> usize {
        if self.has_words { 8 } else { 4 }
    }

    /// The code of black, the span above it, and the highest code.
    pub(super) fn codes(self) -> [u32; 3] {
        let (most, shift) = if self.has_words { (0xffff, 6) } else { (0x3ff, 0) };
        if self.is_narrow { [64 << shift, 876 << shift, most] } else { [0, most, most] }
    }

    /// Gives what makes an opaque pixel of some light, as shares of [`FULL_NITS`]. `offsets` has
    /// the place of each colour in the pixel.
    pub(super) fn coder(self, offsets: [usize; 3]) -> impl Fn([f32; 3]) -> u64 {
        let ([black, span, most], signals) = (self.codes(), &SIGNALS[..]);
        let shifts = offsets.map(|place| place * if self.has_words { 16 } else { 10 });
        let opaque = !shifts.iter().fold(0, |bits, shift| bits | u64::from(most) << shift);
        move |light| {
            light.into_iter().zip(shifts).fold(opaque, |pixel, (light, shift)| {
                let at = (light.max(DARKEST).to_bits() - DARKEST.to_bits()) >> DROPPED_BITS;
                let signal = u32::from(signals[(at as usize).min(signals.len() - 1)]);
                pixel | u64::from(black + (signal * span + 0x7fff) / 0xffff) << shift
            })
        }
    }
}
