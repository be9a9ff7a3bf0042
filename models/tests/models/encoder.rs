//! Expected values are from SMPTE 170M, ITU-R BT.470 and BT.601.

use std::f64::consts::TAU;

use num_complex::Complex64;
use proptest::prelude::*;
use rasterchip_models::dsp::mean;
use rasterchip_models::signal::{
    EncoderConfig, Layout, Picture, PictureFormat, Scaling, Signal, Standard, YuvCoding,
};

use crate::common::*;

const NTSC_HZ: f64 = 315e6 / 88.0;
const PAL_HZ: f64 = 4_433_618.75;

fn composite(standard: Standard, colour: [u8; 3], fields: usize) -> Vec<f32> {
    encode(EncoderConfig::new(Signal::Composite, standard), &flat(colour), fields).remove(0)
}

/// U + jV of some samples, against a subcarrier whose phase is zero at sample zero.
fn phasor(signal: &[f32], start: usize, len: usize, hz: f64) -> Complex64 {
    let window = |i: usize| 1.0 - (TAU * (i as f64 + 0.5) / len as f64).cos();
    let term = |i: usize| {
        f64::from(signal[start + i])
            * window(i)
            * Complex64::cis(-TAU * hz * (start + i) as f64 / 13.5e6)
    };
    (0..len).map(term).sum::<Complex64>() * Complex64::new(0.0, 2.0 / len as f64)
}

#[test]
fn a_frame_has_the_standard_pulses() {
    for (standard, samples, depth, widths) in [
        (Standard::Ntsc, 858 * 525, 0.2857, [(2.3, 24), (4.7, 507), (27.1, 12)]),
        (Standard::Pal, 864 * 625, 0.3, [(2.35, 20), (4.7, 610), (27.3, 10)]),
    ] {
        let signal = composite(standard, [0; 3], 2);
        assert_eq!(signal.len(), samples);
        assert_near(signal[20], -depth, 1e-3);
        let low = |x: &f32| f64::from(*x) < -0.51 * depth;
        let pulses: Vec<f64> = signal
            .chunk_by(|a, b| low(a) == low(b))
            .filter(|run| low(&run[0]))
            .map(|run| run.len() as f64 / 13.5)
            .collect();
        for (width_us, count) in widths {
            assert_eq!(
                pulses.iter().filter(|&&width| (width - width_us).abs() < 0.1).count(),
                count,
                "{standard:?} {width_us}"
            );
        }
    }
}

#[test]
fn black_and_white_have_the_standard_levels() {
    for (standard, line_len, black, white) in
        [(Standard::Ntsc, 858, 0.0536, 0.7143), (Standard::Pal, 864, 0.0, 0.7)]
    {
        assert_near(composite(standard, [0; 3], 1)[100 * line_len + 400], black, 1e-3);
        assert_near(composite(standard, [255; 3], 1)[100 * line_len + 400], white, 1e-3);
    }
}

#[test]
fn ntsc_burst_and_red_keep_their_phase_over_four_fields() {
    let signal = composite(Standard::Ntsc, [191, 0, 0], 4);
    for line in [30, 31, 300, 555, 900] {
        let burst = -phasor(&signal, line * 858 + 77, 23, NTSC_HZ);
        assert_near(burst.norm(), 0.1429, 0.003);
        assert_near(burst.arg().to_degrees(), 0.0, 1.0);
        // 75 % red is 88.2 IRE peak to peak, at 103.5°.
        let red = phasor(&signal, line * 858 + 300, 264, NTSC_HZ);
        assert_near(red.norm() * 280.0, 88.2, 0.8);
        assert_near(red.arg().to_degrees(), 103.5, 0.5);
    }
}

#[test]
fn pal_burst_swings_and_each_field_begins_and_ends_on_135_degrees() {
    let signal = composite(Standard::Pal, [0; 3], 8);
    let bursts: Vec<_> =
        (0..2500).map(|line| phasor(&signal, line * 864 + 81, 20, PAL_HZ)).collect();
    let has_burst = |burst: &Complex64| (burst.norm() - 0.15).abs() < 0.005;
    let runs: Vec<_> = bursts.chunk_by(|a, b| has_burst(a) == has_burst(b)).collect();
    assert_eq!(runs.len(), 17);
    assert!(runs[2..16].iter().step_by(2).all(|blanked| blanked.len() == 9));
    for field in runs.iter().filter(|run| has_burst(&run[0])) {
        assert_eq!(field.len() % 2, 1);
        for (index, burst) in field.iter().enumerate() {
            assert_near(burst.arg().to_degrees(), if index % 2 == 0 { 135.0 } else { -135.0 }, 1.0);
        }
    }
}

#[test]
fn component_signals_have_the_standard_levels_and_sync() {
    let at = |signal, sample: usize| {
        encode(EncoderConfig::new(signal, Standard::Pal), &flat([255, 0, 0]), 1)
            .iter()
            .map(|plane| plane[864 * 100 + sample])
            .collect::<Vec<_>>()
    };
    for (signal, sample, expected) in [
        (Signal::Ycbcr, 400, [0.2093, -0.1181, 0.35]),
        (Signal::Ycbcr, 30, [-0.3, 0.0, 0.0]),
        (Signal::Rgb, 400, [0.7, 0.0, 0.0]),
        (Signal::Rgb, 30, [0.0, -0.3, 0.0]),
    ] {
        at(signal, sample)
            .into_iter()
            .zip(expected)
            .for_each(|(got, expected)| assert_near(got, expected, 1e-3));
    }
}

#[test]
fn y_and_c_add_up_to_composite() {
    let [whole, apart] = [Signal::Composite, Signal::Yc]
        .map(|signal| encode(EncoderConfig::new(signal, Standard::Ntsc), &test_card(), 1));
    assert!((0..whole[0].len()).all(|i| (whole[0][i] - apart[0][i] - apart[1][i]).abs() < 1e-5));
}

#[test]
fn scaling_keeps_or_changes_the_shape() {
    // A square picture with a white square of half its size.
    let square = picture(200, 200, |x, y| {
        if (50..150).contains(&x) && (50..150).contains(&y) { [255; 3] } else { [0; 3] }
    });
    for (scaling, width, height) in
        [(Scaling::Fit, 0.375, 0.5), (Scaling::Fill, 0.5, 2.0 / 3.0), (Scaling::Stretch, 0.5, 0.5)]
    {
        let luma = encode(
            EncoderConfig { scaling, ..EncoderConfig::new(Signal::Yc, Standard::Pal) },
            &square,
            1,
        )
        .remove(0);
        let across = luma[166 * 864..][..864].iter().filter(|&&x| x > 0.35).count();
        let down = luma[492..].iter().step_by(864).filter(|&&x| x > 0.35).count();
        assert_near(across as f64 / 702.0, width, 0.005);
        assert_near(down as f64 / 288.0, height, 0.005);
    }
}

#[test]
fn a_short_plane_is_refused() {
    let format = PictureFormat {
        width: 4,
        height: 4,
        pixel_aspect: 1.0,
        layout: Layout::I420(YuvCoding::BT601),
    };
    let error = Picture::new(format, &[(&[0; 16], 4), (&[0; 4], 2), (&[0; 3], 2)]).unwrap_err();
    assert_eq!(error.to_string(), "plane 2 of the picture needs 4 bytes, but has 3");
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn every_layout_and_size_gives_the_same_red(width in 1usize..900, height in 1usize..40, layout in 0usize..5) {
        // 75 % red in BT.601 codes.
        let (y, cb, cr, coding) = (65, 100, 212, YuvCoding::BT601);
        let (layout, patterns): (_, Vec<Vec<u8>>) = match layout {
            0 => (Layout::I420(coding), vec![vec![y], vec![cb], vec![cr]]),
            1 => (Layout::Nv12(coding), vec![vec![y], vec![cb, cr]]),
            2 => (Layout::Yuy2(coding), vec![vec![y, cb, y, cr]]),
            3 => (Layout::Uyvy(coding), vec![vec![cb, y, cr, y]]),
            _ => (Layout::BGRX, vec![vec![0, 0, 191, 77]]),
        };
        let stride = 4 * width + 8;
        let data: Vec<_> = patterns.iter().map(|pattern| pattern.repeat(stride * height / pattern.len())).collect();
        let planes: Vec<_> = data.iter().map(|plane| (&plane[..], stride)).collect();
        let picture = Picture::new(PictureFormat { width, height, pixel_aspect: 1.0, layout }, &planes).unwrap();
        let rgb = encode(EncoderConfig { scaling: Scaling::Stretch, ..EncoderConfig::new(Signal::Rgb, Standard::Pal) }, &picture, 1);
        for (plane, expected) in rgb.iter().zip([0.525, 0.0, 0.0]) {
            assert_near(mean(&plane[100 * 864 + 141..][..702]), expected, 0.004);
        }
    }
}
