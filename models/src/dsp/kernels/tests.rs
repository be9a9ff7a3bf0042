//! Holds every vector path of this processor to the plain one.

use num_complex::Complex64;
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

fn light(samples: &[f32], gain: f32) -> Vec<Light> {
    let mut runs = vec![Light::default(); samples.len() / Light::LEN];
    Kernels::SCALAR.to_light(samples, gain, &mut runs);
    runs
}

/// Runs `kernel` on `N` planes of `len` whole numbers, and returns them joined.
fn levels<const N: usize>(len: usize, kernel: impl FnOnce([&mut [i16]; N])) -> Vec<f32> {
    let mut output = [(); N].map(|()| vec![1; len]);
    kernel(output.each_mut().map(Vec::as_mut_slice));
    output.concat().into_iter().map(f32::from).collect()
}

/// Runs `kernel` on a row of at least `len` pixels, and returns that many as shares of full light.
fn lit(len: usize, kernel: impl FnOnce(&mut [Light])) -> Vec<f32> {
    let mut row = Light::row(len);
    kernel(&mut row);
    Light::flat(&row)[..len].iter().map(|&light| f32::from(light) / 16_384.0).collect()
}

fn whole(samples: &[f32]) -> Vec<i16> {
    samples.iter().map(|x| (x * 16_384.0).round() as i16).collect()
}

fn near(got: &[f32], expected: &[f32], tolerance: f32) -> bool {
    got.len() == expected.len() && got.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance)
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
        agree(1e-5, |k| planes(len, |[out]| k.transfer(a, &Transfer { knee_gains: [x[4], 0.0], ..curve }, out)));
        agree(1e-5, |k| planes(len, |[out]| k.transfer(a, &Transfer { knee_gains: [0.0; 2], ..curve }, out)));
        let rising = Transfer { gain: 2.0, ..curve };
        prop_assert!(a.iter().all(|&x| (rising.behind(0.7, 0.1, 0.3).at(x) - rising.at((0.7 * x + 0.1).min(0.3))).abs() < 1e-5));
        let (numbers, scaled) = ([a, b, c].map(whole), matrix.map(|[p, q, r, s]| [p / 16_384.0, q / 16_384.0, r / 16_384.0, s]));
        for k in Kernels::available() {
            let input = numbers.each_ref().map(Vec::as_slice);
            let modulated = planes(len, |[out]| k.modulate_light(input, &scaled, [c, a], out));
            let mixed = planes(len, |out| k.mix_light(input, &scaled, out));
            prop_assert!(near(&modulated, &planes(len, |[out]| k.modulate([a, b, c], &matrix, [c, a], out)), 3e-4), "{}", k.name());
            prop_assert!(near(&mixed, &planes(len, |out| k.matrix_into([a, b, c], &matrix, out)), 3e-4), "{}", k.name());
        }
        agree(1e-5, |k| planes(len, |[out]| k.accumulate(a, x[7], out)));
        agree(1e-5, |k| planes(len, |[out]| k.blend(Rows { data: &x, stride: 200, weights: &x[..3] }, out)));
        let target: Vec<_> = x[..32].iter().map(|x| 1.0 + 0.9 * x).collect();
        let follow = |k: Kernels| lit(32, |out| { out.fill(Light([Light::FULL; _])); k.follow_light(&light(&target, 1.0), [0.3, 0.8], out) });
        agree(0.0, follow);
        prop_assert!(near(&follow(Kernels::SCALAR), &planes(32, |[out]| Kernels::SCALAR.relax(&target, [0.3, 0.8], out)), 2e-4));
        agree(0.0, |k| planes(len, |out| k.deinterleave(&x[..2 * len], out)));
    }

    #[test]
    fn a_tape_s_kernels_agree(x in samples(), count in 1usize..30) {
        agree(1e-4, |k| planes(128, |[out]| k.shelve(&x[..127 + count], &x[300..][..count], x[0], 0.6, [x[1]; 8], out)));
        let turned = planes(1, |out| Kernels::detect().add_turned([&x[..1], &x[1..2]], [x[2], x[3]], out));
        let expected = Complex32::new(1.0, 1.0) + Complex32::new(x[0], x[1]) * Complex32::new(x[2], x[3]);
        prop_assert!(near(&turned, &[expected.re, expected.im], 1e-6));
    }

    #[test]
    fn a_grabber_s_pixels_are_the_median_of_three_rows(x in samples(), len in 1usize..=32, weight in 0f32..0.5) {
        let levels: Vec<_> = x[..288].iter().map(|x| x.abs()).collect();
        let runs: Vec<Rgb> = light(&levels, 1.0).as_chunks().0.into();
        for k in Kernels::available() {
            let mut pixels = vec![0; 4 * len];
            k.grab(&runs, &[Median::new([0, 2, 4], weight); 2], 300.0 / 16_384.0, [2, 1, 0], &mut pixels);
            for (at, colour) in (0..len).flat_map(|at| [0, 1, 2].map(|colour| (at, colour))) {
                let mut three = [0, 96, 192].map(|row| levels[row + at / 16 * 48 + 16 * colour + at % 16]);
                three.sort_by(f32::total_cmp);
                prop_assert!((f32::from(pixels[4 * at + 2 - colour]) - (600.0 * weight * three[1]).min(255.0)).abs() < 1.0, "{}", k.name());
            }
        }
    }

    #[test]
    fn codes_hold_the_energy_of_their_volts(x in samples(), len in 1usize..150) {
        let (input, mut codes) = ([0, 150, 300, 450].map(|at| &x[at..][..len]), vec![0; 8 * len]);
        Kernels::SCALAR.pack_quads(input, 60_000.0, 0.0, &mut codes);
        let expected: f32 = input[..3].iter().map(|plane| Kernels::SCALAR.energy(plane, 0.1)[0]).sum();
        for k in Kernels::available() {
            prop_assert!((k.quad_energy(&codes, [6000; 3]) / 3.6e9 - expected).abs() < 5e-3, "{}", k.name());
        }
        agree(0.0, |k| levels(len, |out| k.split_quads(&codes, [6000, 7000, 8000], 25_000, out)));
    }

    #[test]
    fn curves_are_sampled_alike(x in samples(), step in -0.9f32..0.9) {
        let cubic = [300.0, step, 1e-4 * x[0], 1e-7 * x[1]];
        agree(2e-3, |k| planes(800, |[out]| k.sample_curve(&x, cubic, out)));
    }

    #[test]
    fn light_is_sampled_as_floats_are(x in samples(), step in prop_oneof![0.1f32..1.0, -1f32..9.0], start in -20f32..300.0) {
        let smooth: Vec<_> = x.windows(4).map(|near| 0.9 + 0.2 * near.iter().sum::<f32>()).collect();
        let cubic = [start, step, 1e-4 * x[0], 1e-7 * x[1]];
        let expected = planes(560, |[out]| Kernels::SCALAR.sample_curve(&smooth[..597 - Light::SAMPLING_MARGIN + 3], cubic, out));
        for k in Kernels::available() {
            prop_assert!(near(&lit(560, |out| {
                let mut runs = [Rgb::default(); 35];
                k.sample_light(&whole(&smooth), cubic, 1, &mut runs);
                out.copy_from_slice(&runs.map(|run| run[1]));
            }), &expected, 1e-3), "{}", k.name());
            let binned = planes(20, |[out]| k.bin_light(&light(&smooth[..80], 1.0), out));
            let sums = planes(20, |[out]| k.sum_fours(&smooth, out));
            prop_assert!(near(&binned, &sums.iter().map(|sum| sum * 16_384.0).collect::<Vec<_>>(), 2.1), "{}", k.name());
        }
    }

    #[test]
    fn a_face_glows_as_it_does_in_floats(x in samples(), rise in prop::sample::select(&[0.0, 0.9][..]), second in any::<bool>(), knot_lines in 2usize..=3) {
        let (x, visible) = (x.iter().map(|x| x * x).collect::<Vec<_>>(), if second { [1.0, 0.8] } else { [0.8, 0.0] });
        // Lines of two runs. The first two meet at a height of 3, and the third is out of reach.
        let knots = [2.4, 2.4 + rise].map(|height| Knot { height, nearest: 1.5, first_line: 0 });
        let runs = |planes: &[f32]| -> Vec<Rgb> {
            light(planes, 0.78).chunks(6).flat_map(|line| [0, 1].map(|run| [line[run], line[2 + run], line[4 + run]])).collect()
        };
        let (lines, halo, mut strips) = (runs(&x[..288]), light(&x[200..296], 0.1), Strips::default());
        strips.set([[0.0, 3.0, 1.0], [3.0, 6.0, 1.0], [6.0, 9.0, 1.0]].into_iter(), 4.0, [0.0; 3]);
        let row = FaceRow {
            lines: &lines, strips: &strips, per_line: 1.0 / 3.0, knots: &knots, piece_runs: 2, knot_lines, dither: [0; 3],
            depths: [0.5, 0.2], visible, ceiling: 2.0, kept: [0.4; 3],
        };
        let glow = |k: Kernels| {
            let (mut afterglow, mut work, mut output) = (runs(&x[300..396]), Glowing::default(), [Light::default(); 6]);
            k.glow(&row, &mut work, &mut afterglow);
            assert_eq!(work.before, runs(&x[300..396]));
            k.gather([&afterglow; 2], [&halo; 2], [0.3, 0.7], &mut output);
            output.iter().flat_map(|run| run.0).map(|it| (f32::from(it) / 16_384.0).min(1.0)).collect::<Vec<_>>()
        };
        agree(0.0, glow);

        let lower = |y: f32| 0.5 + (y - 3.0) / 4.0 * (1.5 - (y - 3.0).powi(2) / 8.0);
        let (first, growth) = (lower(2.4), (lower(2.4 + rise) - lower(2.4)) / 32.0);
        let excitation = Excitation {
            lines: &x, stride: 96, weights: &[[1.0 - first, -growth], [first, growth]], phase: [0.3, rise / 96.0], depths: row.depths, visible,
            kept: 0.4, direct: 0.78, halo: [&x[200..]; 2], halo_weights: [0.03, 0.07],
        };
        let expected = planes(32, |[out]| Kernels::SCALAR.excite(&excitation, &mut x[300..332].to_vec(), out));
        prop_assert!(expected.iter().zip(glow(Kernels::SCALAR)).all(|(a, b)| (a - b).abs() < 2e-3));
    }

    #[test]
    fn dots_are_painted_as_they_are_in_floats(x in samples(), len in 1usize..=192, depth in 0.25f32..3.0, offsets in prop::sample::select(&[[2, 1, 0], [1, 2, 3]][..])) {
        let levels: Vec<_> = x.iter().map(|x| x.powi(4)).collect();
        let patterns = [0, 100].map(|at| x[at..][..192].iter().map(|x| 1.0 + (depth * x).max(-1.0)).collect::<Vec<_>>());
        let colours = [[0.9, 0.1, 0.0], [0.0, 1.0, 0.0], [0.1, -0.1, 0.8]];
        let mask = DotMask::new(depth, colours);
        let pattern = Straight::new(&[(); 3].map(|()| patterns.clone()), &[[0.7, 0.3]], mask.range());
        let paint = |k: Kernels| {
            let mut pixels = vec![0; 4 * len];
            k.paint(&mut light(&levels[..576], 0.9), Ripple::Straight(&pattern, 0), &mask, offsets, &mut pixels);
            pixels.into_iter().map(f32::from).collect::<Vec<_>>()
        };
        agree(0.0, paint);

        let shading = Shading {
            masks: [[&patterns[0], &patterns[1]]; 3], mask_weights: [0.7, 0.3], mask_excess: depth, exposure: 0.9, colours,
            shifts: offsets.map(|offset| 8 * offset as u32),
        };
        let mut expected = vec![0; 4 * len];
        Kernels::SCALAR.shade([&levels, &levels[192..], &levels[384..]], &shading, &mut expected);
        prop_assert!(expected.iter().zip(paint(Kernels::SCALAR)).all(|(&a, b)| (f32::from(a) - b).abs() <= 2.0));
    }

    #[test]
    fn a_curved_mask_is_its_waves_at_each_pixel(step in 0.01f64..0.45, start in -300f64..300.0, slope in -0.02f64..0.02) {
        let cos = |turns: f64| (std::f64::consts::TAU * turns).cos();
        let waves: Vec<_> = (0..2048).map(|at| [0.5, 0.3].map(|size| (size * cos((f64::from(at) + 0.5) / 2048.0)) as f32)).collect();
        let mask = Curved::new(&waves, [0.95 * step, 1.02 * step], 1.0 / 3.0, [1.2, -0.4], 2.0);
        let ripple = |k: Kernels| {
            let (mut swings, mut ripple) = ([Light::default(); 60], [Rgb::default(); 60]);
            k.swing(&mask, [start / 3.0, slope, -slope / 1000.0], &mut swings);
            k.write_ripple(Ripple::Curved(&mask, [start, step], &swings), &mut ripple);
            ripple.iter().flat_map(|run| run[1].0).map(|it| f32::from(it) / 16_384.0).collect::<Vec<_>>()
        };
        agree(0.0, ripple);
        for (x, got) in (0..).map(f64::from).zip(ripple(Kernels::SCALAR)) {
            let swing = cos(start / 3.0 + x * slope * (1.0 - x / 1000.0));
            let expected = cos(start + step * x - 1.0 / 3.0) * (0.5 + 0.3 * swing * (1.2 - 0.4 * swing * swing));
            prop_assert!((f64::from(got) - expected).abs() < 0.02);
        }
    }

    #[test]
    fn rows_of_light_blend_as_floats_do(x in samples(), count in 1usize..8) {
        let (x, weights): (Vec<_>, Vec<_>) = (x.iter().map(|x| x.abs()).collect(), x[..count].iter().map(|x| x.abs() / 8.0).collect());
        let expected = planes(32, |[out]| Kernels::SCALAR.blend(Rows { data: &x, stride: 64, weights: &weights }, out));
        for k in Kernels::available() {
            let (mut rows, mut sums) = ([Light::default(); 32], [Light::default(); 2]);
            k.to_light(&x, 1.0, &mut rows);
            k.blend_light(Rows { data: &rows, stride: 4, weights: &weights }, &mut sums);
            prop_assert!(sums.iter().flat_map(|run| run.0).zip(&expected).all(|(a, b)| (f32::from(a) - 16_384.0 * b).abs() < 4.0));
        }
        agree(0.0, |k| planes(20 + count, |[out]| k.sum_fours(&x, out)));
    }

    #[test]
    fn a_beam_follows_its_power_law_and_keeps_its_light_as_it_moves(x in samples(), gamma in 1f32..4.0, len in 1usize..=130) {
        let codes: Vec<u16> = x[..4 * len].iter().map(|x| (12_000.0 + 10_000.0 * x) as u16).collect();
        let (bytes, table): (Vec<_>, _) = (codes.iter().flat_map(|code| code.to_le_bytes()).collect(), SpotTable::new(12_800.0, gamma));
        let drawn = |k: Kernels, gain: f32, taps: &[Spots]| {
            let [mut currents, mut shares] = [(); 2].map(|()| [(); 3].map(|()| vec![[0; 2]; 258]));
            k.emit_spots(&bytes, [7000, 8000, 9000], &table, currents.each_mut().map(|row| &mut row[6..6 + len]));
            k.weigh_shifts(&bytes, 12_000.0, gain, shares.each_mut().map(|row| &mut row[6..6 + len]));
            let mut shifted = [[0; 2]; 256];
            k.shift_spots(&currents[2], shares.each_ref().map(Vec::as_slice), &mut shifted);
            lit(192, |out| k.blur_spots(&shifted, taps, 1.0, Light::flat_mut(out)))
        };
        let blurred = |k| drawn(k, 2e-4, &[[24_767, 10_767], [4000, 8000], [0, 3000]]);
        agree(0.0, blurred);
        let mut expected: Vec<_> = codes.chunks(4).map(|sample| f32::from(sample[2])).collect();
        Kernels::SCALAR.emit_beam(Beam { cutoff_volts: 9000.0, span_volts: 12_800.0, gamma }, &mut expected);
        prop_assert!(expected.iter().zip(&drawn(Kernels::SCALAR, 0.0, &[[i16::MAX; 2]])[5..]).all(|(a, b)| (a - b).abs() < 2e-3));
        prop_assert!((blurred(Kernels::SCALAR).iter().sum::<f32>() - expected.iter().sum::<f32>()).abs() < 0.02);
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
    fn a_discriminator_undoes_a_modulator(x in samples(), phase: u32) {
        let steps: Vec<_> = x[..193].iter().map(|x| x.clamp(-0.49, 0.49)).collect();
        for kernels in Kernels::available() {
            let carrier = planes(256, |planes| kernels.deviate(&x[..256], [-0.49, 0.49], 0.5, phase, &mut [0; 256], planes));
            let found = planes(192, |[out]| kernels.discriminate([&carrier[..193], &carrier[256..]], out));
            prop_assert!(found.iter().zip(&steps[1..]).all(|(a, b)| (a - b).abs() < 1e-4));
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
        agree(1e-6, |k| planes(200, |[out]| {
            out.copy_from_slice(&x[..out.len()]);
            k.distort([0.03, 0.05], 0.5, &x[300..][..out.len()], out);
        }));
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
            agree(1e-4, |k| planes(4 * BLOCK, |[out]| k.convolve_within(input, taps, x[0], [-0.5, 0.9], out)));
        }
        for im in [None, Some(&x[200..])] {
            agree(1e-4, |k| planes(4 * BLOCK, |out| k.pass_band((&x, im), &band[..=reach & !1], &mut [0.0; 1500], out)));
        }
        let mixer = Mixer { taps: &band, start: Complex64::I, step: Complex64::cis(angle) };
        agree(1e-4, |k| planes(4 * BLOCK, |out| k.demodulate(input, mixer, out)));
    }

    #[test]
    fn recursions_agree(x in samples(), blocks in 1usize..8, counts in [0usize..3, 0usize..3], delay in 0usize..5, angle in 0.2f64..3.0) {
        // None of these keeps more than 0.7 of its size in a sample, so all settle in fifty.
        let poles = [0, 1, 2, 3].map(|at| [1.4 * x[at] * x[at + 4], -0.49 * x[at + 4].powi(2)]);
        let luma = Recursion { poles: &poles[..counts[0]], taps: &x[10..21], delay };
        let band_pass = Recursion { poles: &poles[2..][..counts[1]], taps: &x[30..=30 + delay], delay: 2 };
        let oscillator = [Complex64::I, Complex64::cis(angle)];
        let chroma = Demodulation { band_pass, oscillator, low_pass: poles[1], image_weight: x[40] };
        let (len, input) = (blocks * BLOCK, &x[..blocks * BLOCK + 68]);
        agree(1e-3, |k| planes(len, |[out]| k.recur(input, luma, x[0], &mut [0.0; 1000], out)));
        for luma in [Some(luma), None] {
            agree(1e-2, |k| planes(len, |out| k.decode(input, luma, &chroma, &mut [0.0; 2000], out)));
        }
    }

    #[test]
    fn resamplers_agree(x in samples(), inputs in 1usize..600, outputs in 1usize..200, step in -0.25f32..0.25) {
        let scale = inputs as f64 / outputs as f64;
        let weights = (0..outputs).map(|i| Weights::around(i as f64 * scale, 1.0 + scale, inputs, |d| 2.0 + scale - d.abs()));
        let resampler = Resampler::new(inputs, weights.clone());
        let expected = weights.clone().map(|w| w.values.iter().zip(&x[w.first..]).map(|(w, x)| w * x).sum::<f32>());
        let got = planes(outputs, |[out]| Kernels::SCALAR.resample(&x[..inputs], &resampler, out));
        prop_assert!(expected.zip(&got).all(|(a, b)| (a - b).abs() < 1e-5));
        agree(1e-5, |k| planes(outputs, |[out]| k.resample(&x[..inputs], &resampler, out)));
        let (numbers, quick) = (whole(&[&x[..], &[0.0; LightResampler::MARGIN]].concat()), LightResampler::new(inputs, weights));
        let resampled = |k: Kernels| lit(outputs, |out| k.resample_light(&numbers[..inputs + LightResampler::MARGIN], &quick, out));
        agree(0.0, resampled);
        prop_assert!(near(&resampled(Kernels::SCALAR), &got, 2e-3));
        for radius in [0.4, 2.0, 2.9, 3.6, 5.0] {
            let weights = (0..inputs).map(|i| Weights::around(i as f64 * (1.0 + f64::from(step) / 8.0), radius, 600, |d| 6.0 - d.abs()));
            let resampler = LightResampler::new(600, weights);
            agree(0.0, |k| lit(inputs, |out| k.resample_light(&numbers, &resampler, out)));
            prop_assert_eq!(lit(inputs, |out| Kernels::detect().resample_light(&[12_288; 600 + LightResampler::MARGIN], &resampler, out)), vec![0.75; inputs]);
        }
        agree(1e-5, |k| planes(16 * (outputs % 64), |[out]| k.sample_triads([&x, &x[200..], &x[400..]], [99.3, 100.0, 101.7], step, out)));
    }

    #[test]
    fn byte_kernels_agree(x in samples(), len in 1usize..150) {
        let bytes: Vec<u8> = x.iter().map(|x| (x * 128.0 + 128.0) as u8).collect();
        let rows = Rows { data: &bytes, stride: (600 - 4 * len) / 2, weights: &x[..3] };
        agree(1e-3, |k| planes(len, |[out]| k.blend_bytes(rows, out)));
        let matrix = [[0.3, 0.6, 0.1, 0.0], [-0.3, -0.6, 0.9, 0.0], [0.7, -0.6, -0.1, 0.0]].map(|row| row.map(|x| x * Light::CODE));
        let tall = bytes.repeat(5);
        for weights in [&[1.0][..], &[0.25, 0.75], &[0.125, 0.5, 0.375], &[0.125, 0.25, 0.375, 0.25]] {
            let rows = Rows { data: &tall, stride: 4 * len + 4, weights };
            let scanned = |k: Kernels| levels(len, |out| k.scan_pixels(rows, [2, 1, 3], [0.3, 0.6, 0.1], out));
            agree(0.0, scanned);
            prop_assert!(near(&scanned(Kernels::SCALAR), &planes(len, |out| Kernels::SCALAR.blend_pixels(rows, [2, 1, 3], &matrix, out)), 2.0));
        }
        agree(1.0, |k| {
            let mut codes = vec![0; 2 * len];
            k.quantize_within(&x[..len], 40_000.0, 30_000.0, [100, u16::MAX], &mut codes);
            codes.chunks(2).map(|code| u16::from_le_bytes([code[0], code[1]]).into()).collect()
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

#[test]
fn every_level_of_light_gets_its_srgb_code() {
    let levels: Vec<_> =
        (0..=16_384).map(|level| level as f32 / 16_384.0).chain([1.9; 15]).collect();
    let identity = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let (mask, mut pixels) = (DotMask::new(0.0, identity), vec![0; 4 * levels.len()]);
    Kernels::detect().paint(
        &mut light(&levels.repeat(3), 1.0),
        Ripple::Flat,
        &mask,
        [0, 1, 2],
        &mut pixels,
    );
    for (level, pixel) in levels.iter().zip(pixels.chunks(4)) {
        // IEC 61966-2-1.
        let coded = if *level < 0.003_130_8 {
            12.92 * level
        } else {
            1.055 * level.min(1.0).powf(1.0 / 2.4) - 0.055
        };
        assert!((f32::from(pixel[0]) - 255.0 * coded).abs() < 0.85, "{level} is {pixel:?}");
    }
}
