//! The picture tube.

use std::f64::consts::PI;

use proptest::prelude::*;
use rasterchip_models::displays::Workers;
use rasterchip_models::displays::tube::{Profile, Scan, Tube};
use rasterchip_models::dsp::Kernels;
use rasterchip_models::panel_video::PanelField;
use rasterchip_models::signal::Picture;

use crate::common::*;

const GRILLE: &str = include_str!("../../src/displays/tube/profiles/grille-4x3.toml");

/// The usual tube's text, with some keys replaced.
fn edited(changes: &[&str]) -> String {
    let key = |line: &str| line.split('=').next().unwrap().trim().to_owned();
    let kept = GRILLE.lines().filter(|line| changes.iter().all(|change| key(change) != key(line)));
    kept.chain(changes.iter().copied()).collect::<Vec<_>>().join("\n")
}

fn tube(changes: &[&str]) -> Profile {
    Profile::parse(&edited(changes)).unwrap()
}

fn shoot_with(profile: Profile, fields: &[PanelField], width: usize, threads: usize) -> Shot {
    let (mut tube, mut shot) =
        (Tube::new(Kernels::detect(), profile), Shot::new(width, (3 * width).div_ceil(4)));
    for field in fields {
        let (timing, columns) = (field.timing.tube.as_ref().unwrap(), field.screen.columns);
        let scan = Scan {
            codes: &field.codes,
            stride: 8 * columns,
            columns,
            timing,
            duration_s: field.duration_s,
        };
        tube.show(scan, &Workers::new(threads), shot.canvas());
    }
    shot
}

fn shoot(profile: Profile, fields: &[PanelField], width: usize) -> Shot {
    shoot_with(profile, fields, width, 1)
}

/// An odd field and an even one.
fn frame(changes: &str, picture: &Picture) -> Vec<PanelField> {
    let changes = format!("cxa2150aq dc-tran=1 pin-abl-in=5 {changes}");
    run(&changes, source(&changes).format, &encode(source(&changes), picture, 5))[2..4].to_vec()
}

/// The spread of some values, over their mean.
fn ripple(values: impl Iterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.collect();
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (values.iter().copied().fold(0.0, f64::max) - values.iter().copied().fold(1.0, f64::min)) / mean
}

#[test]
fn light_follows_the_guns_power_law_and_cut_off() {
    let light = |grey: u8, changes: &[&str]| {
        let profile = tube(&[&["ambient = 0", "breathing = 0"], changes].concat());
        shoot(profile, &frame("", &flat([grey; 3]))[..1], 320).mean(100..220, 80..160, 1)
    };
    assert_near(light(128, &[]) / light(255, &[]), (128f64 / 255.0).powf(2.3), 0.005);
    assert_near(light(128, &["gamma = 3"]) / light(255, &[]), (128f64 / 255.0).powi(3), 0.005);
    assert_eq!(light(0, &[]), 0.0);
    assert!(light(0, &["cutoff-error-volts = [0, -0.5, 0]"]) > 0.01);
}

#[test]
fn a_slow_phosphor_fades_by_its_time_constant_and_down_to_the_rooms_light() {
    let (white, black) = (frame("", &flat([255; 3])), frame("", &flat([0; 3])));
    let after = |dark_fields: usize, persistence: &str| {
        let fields: Vec<_> =
            white.iter().chain(black.iter().cycle().take(dark_fields)).cloned().collect();
        shoot(tube(&[persistence, "halation = 0"]), &fields, 48).mean(16..32, 12..24, 1)
    };
    let (slow, room) = ("persistence-ms = [400, 400, 400]", after(2, "persistence-ms = [0, 0, 0]"));
    assert_near((after(24, slow) - room) / (after(0, slow) - room), (-1f64).exp(), 0.01);
    assert_near(after(300, slow), room, 0.1 * room);
}

#[test]
fn white_has_the_profiles_chromaticity() {
    for [x, y] in [[0.3127, 0.329], [0.281, 0.311]] {
        let shot =
            shoot(tube(&[&format!("white = [{x}, {y}]")]), &frame("", &flat([200; 3]))[..1], 320);
        let rgb = [0, 1, 2].map(|colour| shot.mean(100..220, 80..160, colour));
        let xyz = [[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]]
            .map(|row| (0..3).map(|colour| row[colour] * rgb[colour]).sum::<f64>());
        assert_near(xyz[0] / xyz.iter().sum::<f64>(), x, 0.003);
        assert_near(xyz[1] / xyz.iter().sum::<f64>(), y, 0.003);
    }
}

/// The size of a wave in some light, over its mean, by its cycles a pixel.
fn wave(light: &[f64], cycles: f64) -> f64 {
    let (mut sum, mut total) = (num_complex::Complex64::ZERO, 0.0);
    for (at, light) in (0..)
        .map(f64::from)
        .zip(light)
        .map(|it| (it.0, it.1 * (PI * (it.0 + 0.5) / light.len() as f64).sin().powi(4)))
    {
        sum += num_complex::Complex64::from_polar(light, 2.0 * PI * cycles * at);
        total += light;
    }
    2.0 * sum.norm() / total
}

#[test]
fn grey_and_white_have_no_moire_and_the_same_light_from_240_to_2160_rows() {
    let thin = "spot = [0.0003, 0.0004]";
    let masks = [
        &["mask-depth = 1"][..],
        &["mask = \"slot\"", "triads = 340", "curvature = [0.025, 0.035]"],
        &["mask = \"dot\"", "triads = 250", thin],
    ];
    for grey in [110, 255] {
        let (field, mut means) = (&frame("", &flat([grey; 3]))[..1], Vec::new());
        for (changes, height) in (240..2160)
            .step_by(53)
            .chain([720, 1080, 2160])
            .flat_map(|it| masks.map(|mask| (mask, it)))
        {
            let (shot, len) = (shoot(tube(changes), field, height * 4 / 3), (height / 2).min(240));
            let (x, y, colour) = (shot.width / 4, height / 4, height % 3);
            let down: Vec<_> = (y..y + len).map(|y| wave_free_mean(&shot, x, y, colour)).collect();
            let across: Vec<_> =
                (x..x + len).map(|x| shot.mean(x..x + 1, y..y + 12, colour)).collect();
            // Anything coarser than 100 cycles to the height is neither a line nor a triad.
            let coarse = (5..len)
                .map(|it| it as f64 / len as f64)
                .take_while(|&it| it < (100.0 / height as f64).min(0.12));
            let worst =
                coarse.flat_map(|it| [wave(&down, it), wave(&across, it)]).fold(0.0, f64::max);
            assert!(worst < 0.01, "{grey} on {changes:?} at {height} has a wave of {worst}");
            means.extend((changes == masks[0]).then(|| shot.mean(x..x + len, y..y + len / 2, 1)));
        }
        assert!(ripple(means.into_iter()) < 0.04);
    }
}

/// The light of a row near a column, under a window that leaves nothing of the mask.
fn wave_free_mean(shot: &Shot, x: usize, y: usize, colour: usize) -> f64 {
    (0..80).map(|at| shot.light(x + at, y, colour) * (PI * at as f64 / 80.0).sin().powi(2)).sum()
}

#[test]
fn the_mask_has_its_true_pitch_follows_the_glass_and_fades_only_at_two_pixels() {
    let field = &frame("", &flat([128; 3]))[..1];
    let row = |changes: &[&str], width: usize, y: usize| {
        let shot = shoot(tube(changes), field, width);
        (width / 4..3 * width / 4).map(|x| shot.light(x, y, 1)).collect::<Vec<_>>()
    };
    for (width, least) in [(960, 0.2), (1111, 0.45), (1440, 0.5), (2880, 0.5)] {
        let light = row(&[], width, width / 3);
        assert!(wave(&light, 430.0 / width as f64) > least, "{width}");
        assert!(wave(&light, 440.0 / width as f64) < 0.01, "{width}");
    }
    assert!(ripple(row(&[], 860, 320).into_iter().skip(100).take(200)) < 0.03);
    // At 0.8 of the way up, this glass is narrower by 0.1 × 0.8².
    let high = row(&["curvature = [0.1, 0]"], 1600, 120);
    assert!(wave(&high, 430.0 * 1.064 / 1600.0) > 0.5 && wave(&high, 430.0 / 1600.0) < 0.01);
}

#[test]
fn a_brighter_beam_is_wider_and_the_two_fields_interlace() {
    let plain = ["mask-depth = 0", "halation = 0", "ambient = 0"];
    let lines = |grey: u8, changes: &[&str], fields: std::ops::Range<usize>| {
        let shot = shoot(
            tube(&[&plain[..], changes].concat()),
            &frame("", &flat([grey; 3]))[fields],
            1600,
        );
        (580..620).map(|y| shot.light(800, y, 1)).collect::<Vec<_>>()
    };
    let (odd, even) = (lines(90, &[], 0..1), lines(90, &[], 1..2));
    // Gaussian lines, 226 to the height, whose width grows with the root of the current.
    for grey in [90, 230] {
        let sigma = 0.00075 + 0.0006 * (f64::from(grey) / 255.0).powf(2.3 / 2.0);
        let harmonic = (-2.0 * (PI * sigma * 226.0).powi(2)).exp();
        assert_near(ripple(lines(grey, &[], 0..1).into_iter()) / 4.0, harmonic, 0.05);
    }
    assert!(
        ripple(odd.iter().zip(&even).map(|(odd, even)| odd + even))
            < 0.2 * ripple(odd.iter().copied())
    );
    // After one field, 1/e of the last is left.
    let lasting = lines(90, &["persistence-ms = [16.68, 16.68, 16.68]"], 0..2);
    for ((odd, even), both) in odd.iter().zip(even).zip(lasting) {
        assert_near(both, 0.368 * odd + 0.632 * even, 0.004);
    }
}

fn window(surround: u8) -> Picture<'static> {
    picture(640, 480, |x, y| {
        [if (200..440).contains(&x) && (200..280).contains(&y) {
            200
        } else if (160..480).contains(&x) {
            0
        } else {
            surround
        }; 3]
    })
}

/// The pixels' worth of a colour's full light in the middle row, between two columns.
fn extent(shot: &Shot, xs: std::ops::Range<usize>, colour: usize) -> f64 {
    let rows = shot.height / 2 - 10..shot.height / 2 + 10;
    xs.len() as f64 * shot.mean(xs, rows.clone(), colour) / shot.mean(310..330, rows, colour)
}

#[test]
fn the_raster_breathes_unless_the_chip_compensates() {
    let width = |changes: &str, surround| {
        extent(
            &shoot(tube(&["halation = 0"]), &frame(changes, &window(surround))[..1], 640),
            170..470,
            1,
        )
    };
    let growth = |changes: &str| width(changes, 255) / width(changes, 0) - 1.0;
    // Half of the raster turns white, and a whole white one would add 2 %.
    assert_near(growth(""), 0.01, 0.002);
    assert_near(growth("h-comp=10"), 0.0, 0.002);
}

#[test]
fn velocity_modulation_narrows_a_white_bar_and_keeps_its_light() {
    let bar = picture(704, 528, |x, _| [if (348..356).contains(&x) { 170 } else { 0 }; 3]);
    let [off, on] = ["vm-lev=off", "vm-lev=strong"].map(|vm| {
        let shot = shoot(
            tube(&["halation = 0", "ambient = 0"]),
            &frame(&format!("system=normal {vm}"), &bar)[..1],
            960,
        );
        let light: Vec<f64> = (450..510).map(|x| shot.mean(x..x + 1, 340..380, 1)).collect();
        let moment = |power: i32| {
            light.iter().zip(0..).map(|(light, x)| light * f64::from(x).powi(power)).sum::<f64>()
        };
        (moment(0), moment(2) / moment(0) - (moment(1) / moment(0)).powi(2))
    });
    assert_near(on.0 / off.0, 1.0, 0.02);
    assert!(on.1 < 0.97 * off.1, "{on:?} {off:?}");
}

#[test]
fn misconvergence_moves_red_and_halation_lights_the_dark() {
    let field = &frame("", &window(0))[..1];
    let shot = shoot(
        tube(&[
            "convergence = [[0.005, 0], [0, 0]]",
            "edge-convergence = 0",
            "red = [0.64, 0.33]",
            "green = [0.3, 0.6]",
            "blue = [0.15, 0.06]",
        ]),
        field,
        640,
    );
    assert_near(extent(&shot, 320..500, 0) - extent(&shot, 320..500, 1), 0.005 * 640.0, 0.2);
    let glow = |halation: &str, y: usize| {
        shoot(tube(&[halation, "ambient = 0"]), field, 640).mean(300..340, y..y + 4, 1)
    };
    assert!(
        glow("halation = 0", 185) == 0.0
            && glow("halation = 0.1", 185) > 5.0 * glow("halation = 0.1", 150)
    );
}

#[test]
fn curved_glass_has_dark_corners_and_a_stopped_line_drive_a_dark_face() {
    let mut field = frame("", &flat([200; 3])).remove(0);
    let shot = shoot(Profile::open("slot-4x3").unwrap(), std::slice::from_ref(&field), 320);
    assert!(
        shot.light(2, 2, 1) == 0.0 && shot.light(2, 120, 1) > 0.2 && shot.light(160, 2, 1) > 0.2
    );
    field.timing.tube.as_mut().unwrap().driven = false;
    assert!(shoot(tube(&[]), &[field], 320).light(160, 120, 1) < 0.003);
}

#[test]
fn a_bad_profile_says_what_is_wrong() {
    for (change, message) in [
        ("version = 2", "invalid tube profile: this release reads only version = 1"),
        ("mask = \"mesh\"", "expected one of `grille`, `slot`, `dot`"),
        ("gamma = nan", "gamma must be from 1 to 4"),
        ("white = [0.1, 0.8]", "white must lie inside the triangle"),
        ("focus = 1", "unknown field `focus`"),
    ] {
        let error = Profile::parse(&edited(&[change])).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    assert!(
        Profile::open("none")
            .unwrap_err()
            .to_string()
            .contains("the shipped tubes are grille-4x3, grille-16x9")
    );
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_registers_at_any_size_give_the_same_bytes_on_any_threads(
        registers in prop::collection::vec(any::<u8>(), 128),
        name in prop::sample::select(&["grille-4x3", "grille-16x9", "slot-4x3", "dot-4x3"][..]),
        width in prop_oneof![1usize..20, 20usize..500],
    ) {
        let mut changes = "cxa2150aq".to_owned();
        for (field, raw) in chip("cxa2150aq").map.fields.iter().zip(registers).filter(|field| !field.0.name.ends_with("-on")) {
            changes += &format!(" {}={}", field.name, raw & field.max());
        }
        let fields = show(&changes, &test_card());
        let [one, three] = [1, 3].map(|threads| shoot_with(Profile::open(name).unwrap(), &fields, width, threads).bytes);
        prop_assert!(one == three);
    }
}
