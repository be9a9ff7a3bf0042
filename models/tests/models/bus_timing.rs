//! The timing of raw captures, against the datasheets' limits.

use proptest::prelude::*;
use rasterchip_models::bus::capture::Options;
use rasterchip_models::bus::export::write_vcd;
use rasterchip_models::chips;
use rasterchip_models::registers::BitOrder;

use crate::bus_forms::decode;
use crate::common::*;

/// A dump of some changes, each as the nanoseconds since the last, a wire and its level.
fn dump(changes: &[(u64, usize, bool)], wires: usize) -> String {
    let mut text = String::from("$timescale 1 ns $end\n");
    text.extend(
        (0..wires).map(|wire| format!("$var wire 1 {} w{wire} $end\n", ["c", "d", "l"][wire])),
    );
    text += if wires == 3 {
        "$enddefinitions $end\n#0 0c 0d 1l\n"
    } else {
        "$enddefinitions $end\n#0 1c 1d\n"
    };
    let mut time = 0;
    for &(ns, wire, level) in changes {
        time += ns;
        text += &format!("#{time} {}{}\n", u8::from(level), ["c", "d", "l"][wire]);
    }
    text
}

fn warnings(part: &str, text: &str, wires: usize, rate: Option<f64>) -> Vec<String> {
    let channels = (0..wires).map(|wire| wire.to_string()).collect();
    let options = Options {
        chip: Some(chip(part)),
        bit_order: Some(BitOrder::MsbFirst),
        channels,
        rate,
        midway: true,
    };
    let summary = decode(text.as_bytes(), &options).unwrap().0;
    summary.warnings.into_iter().map(|it| it.0).filter(|it| it.starts_with("timing")).collect()
}

/// Two words, with the nanoseconds of each of the datasheet's intervals.
fn words([ts0, ts1, th0, th1, low, high, rest]: [u64; 7]) -> String {
    let mut changes = Vec::new();
    for _ in 0..2 {
        changes.push((rest, 2, false));
        // Each of the first bits has one interval at its shortest, and all else is slow.
        changes.extend([
            (ts0, 0, true),
            (high, 0, false),
            (900, 0, true),
            (900, 0, false),
            (low, 0, true),
        ]);
        changes.extend([
            (900, 0, false),
            (900, 1, true),
            (ts1, 0, true),
            (th1, 1, false),
            (900, 0, false),
        ]);
        changes.extend([[(900, 0, true), (900, 0, false)]; 11].as_flattened());
        changes.extend([(900, 0, true), (th0, 2, true), (300, 0, false)]);
        changes.push((0, 1, false));
    }
    changes.iter_mut().filter(|it| (it.1, it.2) == (2, false)).for_each(|it| it.0 = rest - 300);
    dump(&changes, 3)
}

/// The symbols, and the least nanoseconds that the CXA3503R's datasheet gives them.
const ROWS: [(&str, u64); 7] = [
    ("ts0", 150),
    ("ts1", 150),
    ("th0", 150),
    ("th1", 150),
    ("tw1L", 210),
    ("tw1H", 210),
    ("tw2", 1000),
];

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn each_kind_of_breach_is_told_once_with_its_worst_value(excess in prop::array::uniform7(-100i64..100)) {
        let times: [u64; 7] = std::array::from_fn(|row| ROWS[row].1.saturating_add_signed(excess[row]));
        let found = warnings("cxa3503r", &words(times), 3, None);
        let broken: Vec<_> = (0..7).filter(|&row| excess[row] < 0).collect();
        prop_assert_eq!(found.len(), broken.len(), "{:?}", found);
        for (text, row) in found.iter().zip(broken) {
            let expected = format!("{} is as short as {} ns, at 0.0000", ROWS[row].0, times[row]);
            prop_assert!(text.contains(&expected), "{}", text);
        }
    }
}

#[test]
fn each_chip_has_its_own_clock_and_a_slow_capture_cannot_tell() {
    let text = words([500, 500, 500, 500, 150, 500, 2000]);
    let counts = ["cxa2543r", "cxa3272r", "cxa3503r"].map(|it| warnings(it, &text, 3, None).len());
    assert_eq!(counts, [1, 0, 1]);
    assert_eq!(
        warnings("cxa3503r", &text, 3, Some(4e6)),
        [
            "timing: with a sample every 250 ns, the capture is sampled too slowly to tell whether it keeps to tw1L"
        ]
    );
}

#[test]
fn fast_mode_is_too_fast_for_the_an5163k() {
    let message = |half_ns: u64| {
        let mut changes = vec![(9000, 1, false), (half_ns, 0, false)];
        for bit in [0x45 << 2, 0x00, 0x20 << 1]
            .iter()
            .flat_map(|it: &u16| (0..9).rev().map(move |at| it >> at & 1 == 1))
        {
            changes.extend([(half_ns / 2, 1, bit), (half_ns / 2, 0, true), (half_ns, 0, false)]);
        }
        changes.extend([(half_ns, 0, true), (half_ns, 1, true)]);
        warnings("an5163k", &dump(&changes, 2), 2, None)
    };
    assert_eq!(message(5000), [""; 0]);
    let symbols: Vec<_> =
        message(1250).iter().map(|it| it.split(' ').nth(1).unwrap().to_owned()).collect();
    assert_eq!(symbols, ["tHD,STA", "tLOW", "tHIGH", "tSU,STO"]);
    assert!(message(1250)[1].contains("1.25 µs") && message(1250)[1].ends_with("4 µs"));
}

#[test]
fn an_export_keeps_to_its_datasheet() {
    for chip in chips::ALL {
        let mut text = Vec::new();
        write_vcd(chip, &chip.devices[0].settings(chip.map), BitOrder::MsbFirst, &mut text)
            .unwrap();
        assert_eq!(decode(&text[..], &Options::default()).unwrap().0.warnings, [], "{}", chip.part);
    }
}
