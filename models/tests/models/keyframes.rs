//! Values at seconds.

use proptest::prelude::*;
use rasterchip_models::device::{FrameRate, Keyframes, Runner};

use crate::common::*;

/// The values of a device's last change at some times.
fn values<const N: usize>(changes: &str, times_s: [f64; N]) -> [String; N] {
    let name = changes.rsplit(' ').next().unwrap().split('=').next().unwrap();
    times_s.map(|time_s| {
        let mut device = device(changes);
        device.hold(time_s);
        device.get(name).unwrap()
    })
}

#[test]
fn numbers_ramp_and_hold_at_both_ends() {
    assert_eq!(
        values("an5163k-aerial loss=20@1,48@5", [0.0, 2.0, 5.0, 9.0]),
        ["20", "27", "48", "48"]
    );
    assert_eq!(values("cxa2543r hue=0@0,0x80@2,0x40@3", [1.0, 2.5]), ["0x40", "0x60"]);
    assert_eq!(values("cxa2543r pin-pic=1@0,3@4", [1.0]), ["1.5"]);
    assert_eq!(values("cxa2543r knob-color=0@0,1@4", [1.0]), ["0.25"]);
}

#[test]
fn choices_step() {
    assert_eq!(values("cxa2543r system=ntsc@0,d-pal@2", [1.99, 2.0]), ["ntsc", "d-pal"]);
    assert_eq!(
        values("an5163k-aerial ghosts=1:0.2:0,3:0.1:0@0,2:0.5:90@1", [0.5, 1.0]),
        ["1:0.2:0,3:0.1:0", "2:0.5:90"]
    );
}

#[test]
fn a_runner_follows_them_even_into_another_standard() {
    let grey = flat([110; 3]);
    let shown = |changes: &str, times_s: &[f64]| {
        let mut runner = Runner::new(&device(changes), FrameRate::PerSecond(10.0)).unwrap();
        let shots: Vec<_> =
            times_s.iter().map(|&time_s| film(&mut runner, &grey, time_s)).collect();
        (middle(&shots[shots.len() - 1])[1], runner.field_hz())
    };
    let ramp = "cxa2150aq knob-brightness=0@0,1@100";
    assert_near(
        shown(ramp, &[74.9, 75.0]).0,
        shown("cxa2150aq knob-brightness=0.75", &[0.0]).0,
        3.0,
    );
    let (level, hz) = shown("cxa2543r system=ntsc@0,d-pal@0.15", &[0.0, 0.1, 0.2]);
    assert_near(level, shown("cxa2543r system=d-pal", &[0.2]).0, 1.0);
    assert_eq!(hz, 50.0);
}

#[test]
fn wrong_keyframes_are_refused_and_change_nothing() {
    for (value, cause) in [
        ("1@2,3@1", "rise in time"),
        ("1@1,3@1", "rise in time"),
        ("1@-1", "cannot have the time"),
        ("1@nan", "cannot have the time"),
        ("1@0,2", "VALUE@SECONDS"),
        ("1@0,300@1", "300"),
        (&vec!["1@0"; 10_001].join(","), "more than 10000"),
    ] {
        let mut changed = device("cxa2543r");
        let refusal = changed.set("hue", value).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
        assert!(
            changed.settings() == device("cxa2543r").settings()
                && changed.chip_keyframes().is_empty()
        );
    }
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn what_is_taken_comes_back_from_its_text(value in "([0-9x.]{1,3}@[0-9.e-]{1,3},?){1,4}") {
        let mut device = device("cxa2543r");
        let is_taken = device.set("hue", &value).is_ok();
        let text = device.chip_keyframes().to_string();
        prop_assert_eq!(text.is_empty(), !is_taken);
        prop_assert_eq!(Keyframes::parse(device.settings(), &text).unwrap().to_string(), text);
    }
}
