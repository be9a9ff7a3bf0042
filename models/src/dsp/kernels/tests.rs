//! Holds every vector path of this processor to the plain one.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::dsp::Weights;

fn agree(tolerance: f32, run: impl Fn(Kernels) -> Vec<f32>) {
    let expected = run(Kernels::SCALAR);
    for kernels in Kernels::available() {
        let got = run(kernels);
        assert_eq!(got.len(), expected.len());
        for (i, (a, b)) in got.iter().zip(&expected).enumerate() {
            assert!((a - b).abs() <= tolerance, "{}: sample {i} is {a}, not {b}", kernels.name());
        }
    }
}

/// Runs `kernel` on `N` planes of `len` ones, and returns them joined.
fn planes<const N: usize>(len: usize, kernel: impl FnOnce([&mut [f32]; N])) -> Vec<f32> {
    let mut output = [(); N].map(|()| vec![1.0; len]);
    kernel(output.each_mut().map(Vec::as_mut_slice));
    output.concat()
}

fn samples() -> impl Strategy<Value = Vec<f32>> {
    prop::collection::vec(-1f32..1.0, 600)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn pointwise_kernels_agree(x in samples(), len in 1usize..200) {
        let (a, b, c) = (&x[..len], &x[200..][..len], &x[400..][..len]);
        let matrix = [0, 4, 8].map(|i| [x[i], x[i + 1], x[i + 2], x[i + 3]]);
        let curve = Transfer { offset: x[0], gain: x[1], knees: [x[2], x[3]], knee_gains: [x[4], x[5]], limits: [-0.7, 0.8] };
        agree(1e-5, |k| { let mut mixed = [a, b, c].map(<[f32]>::to_vec); k.matrix(&matrix, mixed.each_mut().map(Vec::as_mut_slice)); mixed.concat() });
        agree(1e-5, |k| planes(len, |out| k.matrix_into([a, b, c], &matrix, out)));
        agree(0.0, |k| planes(len, |[out]| k.fill(x[0], out)));
        agree(1e-5, |k| planes(len, |[out]| k.transfer(a, &curve, out)));
        agree(1e-5, |k| planes(len, |[out]| k.transfer(a, &Transfer { knee_gains: [0.0; 2], ..curve }, out)));
        let rising = Transfer { gain: 2.0, ..curve };
        prop_assert!(a.iter().all(|&x| (rising.behind(0.7, 0.1, 0.3).at(x) - rising.at((0.7 * x + 0.1).min(0.3))).abs() < 1e-5));
        agree(1e-5, |k| planes(len, |[out]| k.modulate([a, b, c], &matrix, [c, a], out)));
        agree(1e-5, |k| planes(len, |[out]| k.accumulate(a, x[7], out)));
        agree(1e-5, |k| planes(len, |[out]| k.blend(Rows { data: &x, stride: 200, weights: &x[..3] }, out)));
        agree(1e-5, |k| planes(len, |[out]| k.relax(&a.iter().map(|x| 2.0 * x).collect::<Vec<_>>(), [0.3, 0.8], out)));
        agree(0.0, |k| planes(len, |out| k.deinterleave(&x[..2 * len], out)));
    }

    #[test]
    fn curves_are_sampled_alike(x in samples(), step in -0.9f32..0.9) {
        let cubic = [300.0, step, 1e-4 * x[0], 1e-7 * x[1]];
        agree(2e-3, |k| planes(800, |[out]| k.sample_curve(&x, cubic, out)));
    }

    #[test]
    fn phosphors_are_excited_alike(x in samples(), count in 0usize..6, slope in prop::sample::select(&[0.0, 0.004][..])) {
        let weights: Vec<_> = x[..count].iter().map(|weight| [weight.abs(), slope * weight]).collect();
        let excitation = Excitation {
            lines: &x, stride: 96, weights: &weights, phase: [3.0 * x[7], 5.0 * slope], depths: [0.6, 0.2], visible: [1.0, 0.5],
            kept: 0.4, direct: 0.3, halo: [&x, &x[96..]], halo_weights: [0.1, 0.2],
        };
        agree(5e-3, |k| planes(96, |[afterglow, light]| k.excite(&excitation, afterglow, light)));
    }

    #[test]
    fn a_gun_follows_its_power_law(x in samples(), gamma in 1f32..4.0) {
        for kernels in Kernels::available() {
            let mut currents = x.clone();
            kernels.emit_beam(Beam { cutoff_volts: -0.2, span_volts: 0.8, gamma }, &mut currents);
            for (volts, current) in x.iter().zip(currents) {
                let expected = ((volts + 0.2) / 0.8).max(0.0).powf(gamma);
                prop_assert!((current - expected).abs() <= 1e-3 * (1.0 + expected).min(1e3 * expected + 1e-3));
            }
        }
    }

    #[test]
    fn quads_come_back_to_half_a_code(x in samples(), len in 1usize..150) {
        let input = [0, 150, 300, 450].map(|at| &x[at..][..len]);
        for kernels in Kernels::available() {
            let mut bytes = vec![0; 8 * len];
            kernels.pack_quads(input, 5000.0, 0.0, &mut bytes);
            let back = planes(len, |out| kernels.unpack_quads(&bytes, 2e-4, out));
            prop_assert!(input.concat().iter().zip(back).all(|(a, b)| (a.max(0.0) - b).abs() < 1.01e-4));
        }
    }

    #[test]
    fn radio_kernels_follow_complex_arithmetic(x in samples(), turns in -1f64..1.0, step in -0.5f64..0.5) {
        let (re, im, oscillator) = (&x[..4 * BLOCK], &x[300..][..4 * BLOCK], Oscillator { turns, step });
        let phasor = |at: usize| Complex64::cis(std::f64::consts::TAU * (turns + step * at as f64));
        for k in Kernels::available() {
            let (mut turned, mut added) = ([re, im].map(<[f32]>::to_vec), [re, im].map(<[f32]>::to_vec));
            k.turn(oscillator, 0.5, turned.each_mut().map(Vec::as_mut_slice));
            k.add_carriers(0.25, oscillator, 0.5, added.each_mut().map(Vec::as_mut_slice));
            for at in 0..re.len() {
                let [input, turned, added] = [[re, im], [&turned[0], &turned[1]], [&added[0], &added[1]]].map(|[re, im]| Complex64::new(re[at].into(), im[at].into()));
                prop_assert!((turned - 0.5 * input * phasor(at)).norm() < 2e-4 && (added - input - 0.25 - 0.5 * phasor(at)).norm() < 2e-4);
            }
            prop_assert!((k.dot(re, im) - re.iter().zip(im).map(|(a, b)| a * b).sum::<f32>()).abs() < 1e-4);
            let powers = re.chunks(32).zip(im.chunks(32)).map(|(re, im)| re.iter().chain(im).map(|x| x * x).sum::<f32>() / 32.0);
            prop_assert!((k.peak_power([re, im], 32) - powers.fold(0.0, f32::max)).abs() < 1e-5);
        }
        agree(0.0, |k| planes(200, |[out]| k.add_noise(x[0].to_bits(), x[1].to_bits(), 0.3, out)));
    }

    #[test]
    fn searches_agree(x in samples(), len in 1usize..600, level in 0.9f32..1.0) {
        agree(0.0, |k| vec![k.minimum(&x[..len])]);
        for (level, under) in [(-level, true), (level, false)] {
            agree(0.0, |k| k.find(&x[..len], level, under).map(|i| i as f32).into_iter().collect());
        }
    }

    #[test]
    fn filters_agree(x in samples(), reach in 0usize..30, angle in 0f64..3.0) {
        let input = &x[..4 * BLOCK + 2 * reach];
        let taps = &x[500..=500 + reach];
        let band: Vec<_> = taps.iter().zip(&x[550..]).map(|(&re, &im)| Complex32::new(re, im)).collect();
        agree(1e-4, |k| planes(4 * BLOCK, |[out]| k.filter(input, taps, out)));
        agree(1e-4, |k| planes(3 * BLOCK + reach, |[out]| k.convolve(input, taps, out)));
        for taps in [taps, &taps[..=reach % 4]] {
            agree(1e-4, |k| planes(4 * BLOCK, |[out]| k.filter_within(input, taps, x[0], [-0.5, 0.9], out)));
        }
        let mixer = Mixer { taps: &band, start: Complex64::I, step: Complex64::cis(angle) };
        agree(1e-4, |k| planes(4 * BLOCK, |out| k.demodulate(input, mixer, out)));
        agree(1e-4, |k| planes(4 * BLOCK, |out| k.separate(input, taps, Mixer { taps: &band[..=reach / 2], ..mixer }, out)));
        let band: Vec<_> = x[400..413].iter().map(|&re| Complex32::new(re, 0.5 - re)).collect();
        for (len, band) in [(11, &band[..8]), (13, &band[..8]), (13, &band)] {
            agree(1e-4, |k| planes(4 * BLOCK, |out| k.separate(&x, &x[500..][..len], Mixer { taps: band, ..mixer }, out)));
        }
    }

    #[test]
    fn resamplers_agree(x in samples(), inputs in 1usize..600, outputs in 1usize..200, step in -0.25f32..0.25) {
        let scale = inputs as f64 / outputs as f64;
        let weights = (0..outputs).map(|i| Weights::around(i as f64 * scale, 1.0 + scale, inputs, |d| 2.0 + scale - d.abs()));
        let resampler = Resampler::new(inputs, weights.clone());
        let expected = weights.map(|w| w.values.iter().zip(&x[w.first..]).map(|(w, x)| w * x).sum::<f32>());
        let got = planes(outputs, |[out]| Kernels::SCALAR.resample(&x[..inputs], &resampler, out));
        prop_assert!(expected.zip(got).all(|(a, b)| (a - b).abs() < 1e-5));
        agree(1e-5, |k| planes(outputs, |[out]| k.resample(&x[..inputs], &resampler, out)));
        agree(1e-5, |k| planes(outputs, |out| k.resample_pair([&x[..inputs], &x[600 - inputs..]], &resampler, out)));
        for radius in [2.0, 2.4, 2.9] {
            let weights = (0..inputs).map(|i| Weights::around(i as f64 * (1.0 + f64::from(step) / 8.0), radius, 600, |d| 3.0 - d.abs()));
            let resampler = Resampler::new(600, weights);
            agree(1e-5, |k| planes(inputs, |out| k.resample_three([&x; 3], &resampler, out)));
        }
        agree(1e-5, |k| planes(16 * (outputs % 64), |[out]| k.sample_triads([&x, &x[200..], &x[400..]], [99.3, 100.0, 101.7], step, out)));
    }

    #[test]
    fn byte_kernels_agree(x in samples(), len in 1usize..150) {
        let bytes: Vec<u8> = x.iter().map(|x| (x * 128.0 + 128.0) as u8).collect();
        let rows = Rows { data: &bytes, stride: (600 - 4 * len) / 2, weights: &x[..3] };
        let matrix = [0, 4, 8].map(|i| [x[i], x[i + 1], x[i + 2], x[i + 3]]);
        agree(1e-3, |k| planes(len, |[out]| k.blend_bytes(rows, out)));
        for count in 1..=3 {
            agree(1e-3, |k| planes(len, |out| k.blend_pixels(Rows { weights: &x[..count], ..rows }, [2, 1, 3], &matrix, out)));
        }
        agree(1.0, |k| {
            let mut codes = vec![0; 2 * len];
            k.quantize(&x[..len], 40_000.0, 30_000.0, &mut codes);
            codes.chunks(2).map(|code| u16::from_le_bytes([code[0], code[1]]).into()).collect()
        });

        let light: Vec<f32> = x.iter().map(|x| x.powi(4)).collect();
        let mask: Vec<f32> = x.iter().map(|x| x + 1.0).collect();
        let shading = Shading {
            masks: [[&mask, &mask[100..]]; 3],
            mask_weights: [0.7, 0.3],
            mask_excess: 1.0,
            exposure: 0.9,
            colours: [[0.9, 0.1, 0.0], [0.0, 1.0, 0.0], [0.1, 0.1, 0.8]],
            shifts: [16, 8, 0],
        };
        agree(1.0, |k| {
            let mut pixels = vec![0; 4 * len];
            k.shade([&light, &light[200..], &light[400..]], &shading, &mut pixels);
            pixels.into_iter().map(f32::from).collect()
        });
    }
}

#[test]
fn limit_tames_wild_samples() {
    for kernels in Kernels::available() {
        let wild = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 1e30, 0.5];
        assert_eq!(planes(5, |[out]| kernels.limit(&wild, 2.0, out)), [0.0, 2.0, -2.0, 2.0, 0.5]);
    }
}
