//! The television, on a cable and on an aerial.

use num_complex::Complex64;
use rasterchip_models::chips::an5163k::registers::*;
use rasterchip_models::panel_video::PanelField;
use rasterchip_models::signal::{Format, Picture, Signal};

use crate::common::*;

const ORANGE: [u8; 3] = [200, 110, 40];

fn middle(field: &PanelField) -> [f32; 4] {
    sample(field, 138, 0.56)
}

fn cabled(changes: &str, picture: &Picture, fields: usize) -> PanelField {
    let source = source("an5163k");
    run(
        &format!("an5163k pin-black-det=9 {changes}"),
        source.format,
        &encode(source, picture, fields),
    )
    .pop()
    .unwrap()
}

/// A set after some fields of orange and a tone, from an aerial.
fn tuned(changes: &str, path: &str, tone_hz: f64, fields: usize) -> Rig {
    let format = Format::new(Signal::If, RATE);
    let channel = modulate(&encode(source("an5163k"), &flat(ORANGE), fields)[0], &beep(tone_hz));
    let mut rig = Rig::new(
        &format!("an5163k video-sw=internal audio-sw=internal video-adj=8 audio-adj=8 {changes}"),
        format,
    );
    rig.feed(&propagate(path, format, &channel, FIELD), 0..channel[0].len());
    rig
}

/// The mean of each output in the middle of the last field, and green's RMS about its own.
fn patch(rig: &Rig) -> ([f64; 3], f64) {
    let field = rig.fields.last().unwrap();
    let samples: Vec<_> = (0..20_000)
        .map(|at| sample(field, 90 + at / 200, 0.4 + 0.0015 * (at % 200) as f64))
        .collect();
    let means = [0, 1, 2]
        .map(|colour| samples.iter().map(|sample| f64::from(sample[colour])).sum::<f64>() / 2e4);
    (means, rms(&samples.iter().map(|sample| sample[1] - means[1] as f32).collect::<Vec<_>>()))
}

/// The peak of a tone in the last 50 ms, and the RMS of all else.
fn heard(rig: &Rig, hz: f64) -> (f64, f64) {
    let sound = &rig.sound[rig.sound.len() - 2400..];
    let (tone, radians) = (component(&[sound], hz / 48e3), std::f64::consts::TAU * hz / 48e3);
    let rest = sound
        .iter()
        .zip(0..)
        .map(|(x, at)| x - (tone * Complex64::cis(radians * f64::from(at))).re as f32);
    (tone.norm(), rms(&rest.collect::<Vec<_>>()))
}

#[test]
fn a_good_aerial_gives_the_colours_of_the_cable() {
    let (aerial, cable) = (patch(&tuned("", "", 1e3, 8)).0, middle(&cabled("", &flat(ORANGE), 8)));
    let black_corrected = aerial[1] - f64::from(cable[1]);
    for colour in [0, 2] {
        assert_near(aerial[colour] - black_corrected, cable[colour].into(), 0.08);
    }
    assert_near(black_corrected, 0.0, 0.08);
}

#[test]
fn de_emphasis_undoes_pre_emphasis() {
    // Vo23 is 450 mV at 400 Hz, where de-emphasis takes 0.15 dB.
    for hz in [100.0, 1e3, 5e3] {
        assert_near(
            heard(&tuned("", "", hz, 5), hz).0 / (0.5 * 0.45 * 2f64.sqrt() * 1.0176),
            1.0,
            0.04,
        );
    }
}

#[test]
fn a_fading_signal_gets_snow_and_then_loses_colour_sound_and_lock() {
    let rigs = [0, 30, 42, 54].map(|loss| tuned("", &format!("loss={loss}"), 1e3, 14));
    let snow = rigs.each_ref().map(|rig| patch(rig).1);
    assert!(snow[1] > 5.0 * snow[0] && snow[2] > 2.0 * snow[1], "{snow:?}");
    let coloured = rigs.each_ref().map(|rig| patch(rig).0[0] - patch(rig).0[2] > 0.01);
    assert_eq!(coloured, [true, true, false, false]);
    let sound_db =
        rigs.each_ref().map(|rig| 20.0 * (heard(rig, 1e3).0 / heard(rig, 1e3).1).log10());
    assert!(
        sound_db[0] > 40.0 && sound_db[2] < sound_db[1] - 6.0 && sound_db[3] < sound_db[2] - 12.0,
        "{sound_db:?}"
    );
    let locked = rigs.each_ref().map(|rig| rig.fields[6..].iter().all(|field| field.timing.locked));
    assert_eq!(locked, [true, true, true, false]);
}

#[test]
fn aft_pulls_the_tuner_towards_the_carrier_unless_it_is_defeated() {
    let left_khz = |changes| {
        (tuned(changes, "mistuning=3e5", 1e3, 20).chain.meter(&APC_VOLTS).unwrap() - 4.5) * 2.2e3
    };
    assert_near(left_khz("pin-aft=0"), 300.0, 5.0);
    assert!((0.0..50.0).contains(&left_khz("")));
}

#[test]
fn rf_agc_keeps_a_strong_signal_from_overloading() {
    let (usual, strong) = (tuned("", "", 1e3, 8), tuned("", "loss=-20", 1e3, 8));
    assert_near(patch(&strong).0[1], patch(&usual).0[1], 0.03);
    assert!(
        strong.chain.meter(&RF_AGC_VOLTS).unwrap() < 7.0
            && usual.chain.meter(&RF_AGC_VOLTS).unwrap() > 8.9
    );
    let overloaded = tuned("pin-rf-agc-delay=9", "loss=-20", 1e3, 8);
    assert!(
        (patch(&overloaded).0[1] - patch(&usual).0[1]).abs() > 0.1
            || !overloaded.fields[6].timing.locked
    );
}

#[test]
fn sparks_do_not_upset_sync() {
    assert!(
        tuned("", "impulses=3000", 1e3, 10).fields[3..].iter().all(|field| field.timing.locked)
    );
}

#[test]
fn a_switch_at_the_unused_input_gives_a_dark_free_running_raster_and_silence() {
    let rig = tuned("video-sw=external audio-sw=external", "", 1e3, 8);
    for field in [rig.fields.last().unwrap(), &cabled("video-sw=internal", &flat(ORANGE), 8)] {
        assert!(!field.timing.locked);
        // CTVSW lets a thousandth of the other input through, at most.
        middle(field)[..3].iter().for_each(|&volts| assert_near(volts, 2.4, 0.0024));
    }
    assert_eq!(rms(&rig.sound), 0.0);
}

#[test]
fn the_ranges_of_a_dac_rise_in_turn_and_overlap() {
    let black = |raw: u8, switch: u8| {
        middle(&cabled(&format!("cutoff-g={raw} cutoff-sw-g={switch}"), &flat([0; 3]), 2))[1]
    };
    let ends = [(0, 0), (0x80, 0), (0, 1), (0x80, 1)]
        .map(|(low, switch)| [black(low, switch), black(low + 0x7f, switch)]);
    assert!(
        ends.windows(2).all(|pair| pair[0][0] < pair[1][0]
            && pair[1][0] < pair[0][1]
            && pair[0][1] < pair[1][1]),
        "{ends:?}"
    );
}

#[test]
fn the_limiters_dim_a_white_raster_and_leave_a_grey_one() {
    let level = |changes: &str, grey| {
        middle(&cabled(&format!("contrast=0x60 {changes}"), &flat([grey; 3]), 10))[1]
    };
    assert_eq!(level("", 100), level("pin-acl=9 pin-abl=9", 100));
    assert!(
        level("", 255) < level("pin-acl=9", 255) - 0.3
            && level("pin-acl=9", 255) < level("pin-acl=9 pin-abl=9", 255) - 0.1
    );
}

#[test]
fn the_service_switch_leaves_one_line_at_the_pedestal() {
    let field = cabled("pin-acl=0 pin-abl=9", &flat([255; 3]), 3);
    assert!(field.timing.tube.as_ref().unwrap().sweeps.iter().all(|sweep| sweep.v_drv == 3.5));
    assert_eq!(middle(&field)[..3], [2.4; 3]);
}

#[test]
fn pal_is_outside_the_vertical_window() {
    let pal = source("system=d-pal");
    let fields = run("an5163k", pal.format, &encode(pal, &flat(ORANGE), 12));
    assert!(fields.windows(2).all(|pair| !pair[0].timing.locked || !pair[1].timing.locked));
}

#[test]
fn a_weak_cable_keeps_its_sync_and_its_colour() {
    let source = source("an5163k");
    let mut rig = Rig::new("an5163k", source.format);
    rig.feed(
        &propagate("loss=14", source.format, &encode(source, &flat(ORANGE), 8), FIELD),
        0..8 * FIELD,
    );
    assert!(
        rig.fields[2..].iter().all(|field| field.timing.locked)
            && patch(&rig).0[0] > patch(&rig).0[2] + 1.0
    );
}
