//! Specimens, boards and their alignment.

use rasterchip_models::bench::{Bench, Verdict};
use rasterchip_models::chips;
use rasterchip_models::device::preset::Preset;
use rasterchip_models::device::{Adjustment, Description, FrameRate, Runner};
use rasterchip_models::registers::PinKind;

use crate::common::*;

/// The colour that a device gives for a flat one.
fn shown(device: &Description, colour: [u8; 3]) -> [f64; 3] {
    let mut runner = Runner::new(device, FrameRate::PerSecond(30.0)).unwrap();
    middle(&film(&mut runner, &flat(colour), 1.0))
}

fn align(device: &mut Description) -> Vec<Adjustment> {
    let mut steps = Vec::new();
    device.align(|step| steps.push(step.clone())).unwrap();
    steps
}

/// `RASTERCHIP_SPECIMENS` says how many of each chip to try.
#[test]
fn every_specimen_is_within_the_limits_of_each_row() {
    let count = std::env::var("RASTERCHIP_SPECIMENS").map_or(1, |count| count.parse().unwrap());
    for (chip, number) in
        CHIPS.iter().flat_map(|chip| (1..=count).map(move |number| (chip, number)))
    {
        let readings = Bench::new(chip).with(&format!("specimen={number}")).measure_all();
        let failed: Vec<_> =
            readings.iter().filter(|reading| reading.verdict == Verdict::Fail).collect();
        assert!(failed.is_empty(), "{} {number}: {failed:?}", chip.part);
    }
}

#[test]
fn a_specimen_is_the_same_each_time_and_unlike_the_others() {
    for chip in CHIPS {
        let [first, again, other, typical] = [7, 7, 8, 0].map(|number| {
            show(&format!("{} specimen={number}", chip.part), &test_card()).pop().unwrap().codes
        });
        assert!(first == again && first != other && first != typical, "{}", chip.part);
    }
}

#[test]
fn the_lines_of_a_specimen_flicker_and_those_of_the_typical_part_do_not() {
    let flicker = |part: &str, number: u32| {
        let field = show(&format!("{part} specimen={number}"), &flat([128; 3])).pop().unwrap();
        let mean = |row| (90..300).map(|dot| swing(&field, row, dot)).sum::<f32>() / 210.0;
        (mean(100) - mean(101)).abs()
    };
    for part in ["cxa2543r", "cxa3272r", "cxa3503r"] {
        assert!(
            flicker(part, 0) < 0.001 && (1..5).any(|number| flicker(part, number) > 0.01),
            "{part}"
        );
    }
}

#[test]
fn a_specimen_is_off_before_its_alignment_and_right_after_it() {
    for chip in CHIPS {
        let greys = |device: &Description| [64, 128, 192].map(|code| shown(device, [code; 3]));
        let typical = greys(&device(chip.part));
        let error = |device: &Description| {
            let codes = greys(device);
            codes
                .as_flattened()
                .iter()
                .zip(typical.as_flattened())
                .map(|(a, b)| (a - b).abs())
                .fold(0.0, f64::max)
        };
        let errors = [1, 2].map(|number| {
            let mut device = device(&format!("{} specimen={number}", chip.part));
            let before = error(&device);
            assert!(align(&mut device).iter().all(|step| step.is_met), "{} {number}", chip.part);
            [before, error(&device)]
        });
        assert!(
            errors.iter().any(|[before, _]| *before > 5.0)
                && errors.iter().all(|[_, after]| *after < 5.0),
            "{}: {errors:?}",
            chip.part
        );
    }
}

#[test]
fn the_alignment_of_every_device_is_what_the_bench_gives() {
    for mut device in Description::all() {
        let steps = align(&mut device);
        assert!(
            steps.len() >= 4 && steps.iter().all(|step| step.is_met && step.changes.is_empty()),
            "{}: {steps:?}",
            device.name()
        );
    }
}

#[test]
fn alignment_mends_a_trimmer_and_tells_of_a_dead_part() {
    for (fault, is_mended) in [
        ("pll-detuned", true),
        ("com-misadjusted", true),
        ("crystal-off-frequency", false),
        ("varicap-bias-lost", false),
    ] {
        let mut device = device("cxa2543r");
        device.add_fault(fault).unwrap();
        let steps = align(&mut device);
        assert_eq!(steps.iter().all(|step| step.is_met), is_mended, "{fault}: {steps:?}");
        assert!(!is_mended || steps.iter().any(|step| step.errors[0] > 5.0 * step.errors[1]));
    }
}

#[test]
fn alignment_finds_its_way_from_far_off_and_across_the_ranges_of_a_dac() {
    for start in ["cxa2543r bright=0x40", "cxa3272r vco=0", "an5163k specimen=10"] {
        let steps = align(&mut device(start));
        assert!(steps.iter().all(|step| step.is_met), "{start}: {steps:?}");
    }
}

/// Hue in degrees and saturation, as HSV has them, of a colour whose strongest part is red.
fn hue_and_saturation([red, green, blue]: [f64; 3]) -> [f64; 2] {
    let span = red - green.min(blue);
    [60.0 * (green - blue) / span, span / red]
}

#[test]
fn skin_keeps_its_colour() {
    let cheek = [220, 182, 161];
    let [hue, saturation] = hue_and_saturation(cheek.map(f64::from));
    for name in ["an5163k-cable", "an5163k-aerial", "cxa2150aq-4x3", "cxa2543r"] {
        let got = hue_and_saturation(shown(&device(name), cheek));
        assert!(
            (got[0] - hue).abs() <= 7.0 && (got[1] - saturation).abs() <= 0.07,
            "{name}: {got:?}"
        );
    }
}

#[test]
fn yellow_is_not_greenish() {
    let [red, green, _] = shown(&device("cxa2150aq-4x3"), [190, 190, 0]);
    let [grey_red, grey_green, _] = shown(&device("cxa2150aq-4x3"), [190; 3]);
    assert_near(green / red, grey_green / grey_red, 0.02);
}

#[test]
fn a_preset_holds_the_specimen_and_the_board() {
    for chip in CHIPS {
        let device = device(&format!("{} specimen=999999 board-clamp-uf=0.0047", chip.part));
        let preset = Preset::parse(&device.to_preset().to_string()).unwrap();
        assert_eq!(Description::from_preset(&preset).settings(), device.settings());
    }
}

#[test]
fn a_part_out_of_range_is_refused_with_the_range() {
    for chip in CHIPS {
        for pin in chip.map.pins.iter().filter(|pin| !pin.name.starts_with("pin-")) {
            let PinKind::Volts(least, most) = pin.kind else { continue };
            for value in [least - 1.0, most + 1.0, f64::NAN] {
                let error =
                    device(chip.part).set(pin.name, &value.to_string()).unwrap_err().to_string();
                assert!(error.contains(&format!("{least} to {most}")), "{error}");
            }
        }
        assert!(device(chip.part).set("specimen", "1.5").is_err());
    }
}

#[test]
fn each_end_of_each_part_leaves_a_device_running() {
    for chip in CHIPS {
        for end in [0, 1] {
            for pin in chip.map.pins.iter().filter(|pin| pin.name.starts_with("board-")) {
                let changes =
                    format!("{} {}={}", chip.part, pin.name, pin.format(pin.range()[end]));
                assert!(show(&changes, &test_card()).len() >= 2, "{changes}");
            }
        }
    }
}

#[test]
fn alignment_finds_hum_and_droop_on_every_chip_and_leaves_a_kept_field_alone() {
    for (chip, (fault, check)) in chips::ALL.iter().flat_map(|chip| {
        [("supply-ripple", "Hum"), ("clamp-capacitor-dry", "Clamp's droop")].map(|it| (chip, it))
    }) {
        let (mut device, mut failed) = (device(chip.part), Vec::new());
        device.add_fault(fault).unwrap();
        let before = device.settings().clone();
        let kept: Vec<_> = chip.map.names().collect();
        device
            .align_but(&kept, |step| failed.extend((!step.is_met).then(|| step.clone())))
            .unwrap();
        let step = failed.iter().find(|step| step.name == check);
        assert_eq!(step.map(|step| step.suspects[0].name), Some(fault), "{}", chip.part);
        assert_eq!(device.settings().to_pairs(), before.to_pairs());
    }
}
