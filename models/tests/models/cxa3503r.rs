//! What is the CXA3503R's own.

use std::f32::consts::TAU;

use rasterchip_models::bench::{Bench, Stimulus, Wave, cutoff_hz};
use rasterchip_models::chips::cxa3503r::CHIP;
use rasterchip_models::panel_video::PanelField;
use rasterchip_models::waveform::Waveform;

use crate::common::*;

fn response(changes: &str, hz: f64) -> f64 {
    let tone = Stimulus::luma(Wave::Sine { mean: 0.1, size: 0.02, hz });
    Bench::new(&CHIP).with(changes).outputs(tone)[1].tone(hz)
}

#[test]
fn the_low_pass_has_its_seven_steps() {
    for (raw, mhz) in (1..).zip([2.0, 2.7, 3.4, 3.9, 4.9, 5.7, 6.4]) {
        assert_near(cutoff_hz(|hz| response(&format!("mode=rgb lpf={raw}"), hz)) / 1e6, mhz, 0.05);
    }
}

#[test]
fn picture_peaks_at_each_centre_frequency() {
    for (raw, hz) in (0..).zip([2.0e6, 2.2e6, 2.6e6, 2.9e6]) {
        let [under, at, over] = [-1e5, 0.0, 1e5]
            .map(|off| response(&format!("picture-gain=31 picture-f0={raw}"), hz + off));
        assert!(at > under && at > over, "{hz}");
    }
}

#[test]
fn a_trap_clears_the_beat_of_its_own_clock_from_the_dots() {
    let mut config = source("cxa3503r");
    config.format.rate = 54_000_000;
    for (mhz, own, other) in [(13.5, 1, 2), (14.3, 2, 1)] {
        let mut signal = encode(config, &flat([128; 3]), 1);
        for (i, red) in signal[0].iter_mut().enumerate() {
            *red += 0.1 * (TAU * (i % 540) as f32 * mhz / 54.0).sin();
        }
        let [none, own, other] = [0, own, other].map(|trap| {
            let field = &run(&format!("cxa3503r filter={trap}"), config.format, &signal)[0];
            let reds = || (20..150).map(|x| triad(field, 100, x)[0]);
            reds().fold(0.0, f32::max) - reds().fold(f32::MAX, f32::min)
        });
        assert!(none > 0.2 && own < none / 10.0 && other > 1.5 * own, "{none} {own} {other}");
    }
}

#[test]
fn hue_turns_a_colour_and_keeps_its_size() {
    let differences = |hue: u8| {
        let field = &show(&format!("cxa3503r mode=ycbcr hue={hue}"), &flat([150, 110, 90]))[3];
        let grey = swing(&show("cxa3503r mode=ycbcr", &flat([120; 3]))[3], 100, 300);
        let [red, _, blue] = triad(field, 100, 100).map(|swing| grey - swing);
        (red.hypot(blue), red.atan2(blue).to_degrees())
    };
    let (size, degrees) = differences(0x80);
    for (hue, turn) in [(0, -25.0), (0xff, 25.0)] {
        assert_near(differences(hue).0 / size, 1.0, 0.02);
        assert_near(differences(hue).1 - degrees, turn, 1.0);
    }
}

#[test]
fn da_out_divides_3_v_equally() {
    for raw in 0..8 {
        let field = &show(&format!("cxa3503r da={raw}"), &flat([0; 3]))[0];
        assert_near(field.timing.lcd.da_volts.unwrap(), 3.0 * f64::from(raw) / 7.0, 1e-9);
    }
}

/// The outputs that are running.
fn running(field: &PanelField) -> Vec<&'static str> {
    let (lcd, pins) = (&field.timing.lcd, Waveform::new(&field.timing));
    let outputs = [
        ("RGB", field.codes.iter().any(|&byte| byte != 0)),
        ("COM", lcd.com_volts != Some(0.0)),
        ("HST", !pins.times("HST", true).is_empty()),
        ("DA", lcd.da_volts != Some(0.0)),
        ("HDO", !pins.times("HDO", true).is_empty()),
        ("POF", level(field, "POF")),
        ("lock", field.timing.locked),
    ];
    outputs.into_iter().filter(|output| output.1).map(|output| output.0).collect()
}

#[test]
fn each_power_saver_stops_its_own_outputs() {
    let all = running(&show("cxa3503r da=7", &test_card())[3]);
    assert_eq!(all.len(), 7);
    for (saver, stopped) in [
        ("ps0", &["RGB", "COM"][..]),
        ("ps1", &["HST"]),
        ("ps2", &["DA"]),
        ("ps3", &["HDO", "POF"]),
        ("ps4", &["lock"]),
        ("sync-gen", &["RGB", "COM", "HST", "DA", "POF"]),
    ] {
        let left = running(&show(&format!("cxa3503r da=7 {saver}=on"), &test_card())[3]);
        assert!(
            all.iter().filter(|output| !left.contains(output)).eq(stopped),
            "{saver}: {left:?}"
        );
    }
    assert!(show("cxa3503r ps4=on slclp=c", &test_card())[3].timing.locked);
}

#[test]
fn after_reset_nothing_runs_until_all_six_bits_are_cleared() {
    let mut registers = settings("cxa3503r");
    registers.reset();
    let signal = encode(source("cxa3503r"), &test_card(), 6);
    let mut rig = Rig::new(
        &format!("cxa3503r registers={}", registers.to_pairs()),
        source("cxa3503r").format,
    );
    rig.feed(&signal, 0..2 * FIELD);
    assert!(rig.fields.len() == 2 && rig.fields.iter().all(|field| running(field).is_empty()));
    registers.write_pairs("08=00,10=00").unwrap();
    rig.chain.configure(&registers);
    rig.feed(&signal, 2 * FIELD..6 * FIELD);
    assert_eq!(running(&rig.fields[5]), ["RGB", "COM", "HST", "HDO", "POF", "lock"]);
}

#[test]
fn slfl_stops_the_inversion_and_user_bright_darkens() {
    let fields = show("cxa3503r slfl=on user-bright=0x40", &flat([0; 3]));
    let black = swing(&show("cxa3503r", &flat([0; 3]))[3], 100, 300);
    assert!(fields.iter().all(|field| {
        (100..102).all(|row| (6.0 - black + 0.3..6.0).contains(&volts(field, row, 300)))
    }));
}

#[test]
fn gamma2_is_off_at_ffh_with_any_contrast() {
    let bench = Bench::new(&CHIP).with("gamma1=0 gamma2=0xff contrast=0xff user-bright=0x7a");
    let treads = bench.outputs(Stimulus::luma(Wave::Staircase(5, 0.35)))[1].treads(5);
    assert_near(treads[5] - treads[4], treads[1] - treads[0], 0.01);
}
