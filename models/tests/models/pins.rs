//! The pins' tables, and the probe.

use proptest::prelude::*;
use rasterchip_models::chips::{self, package};
use rasterchip_models::circuit::{Chain, Fault, Output};
use rasterchip_models::device::Description;
use rasterchip_models::device::oscilloscope::{Span, Trace};
use rasterchip_models::dsp::Kernels;
use rasterchip_models::probe::{Direction, Probe, Reading, Terminal};

use crate::common::*;

/// A pin's samples and the chip's codes, for a signal that comes in pieces of some length.
fn run(
    device: &Description,
    pin: Option<&'static Terminal>,
    planes: &Planes,
    cut: usize,
) -> (Vec<f32>, Vec<u8>) {
    let (chip, settings, format) = (device.chip(), device.settings(), device.source().format);
    let mut chain = Chain::whole(Kernels::detect(), chip, format, settings);
    let mut probe = pin.map(|pin| Probe::new(chip, pin, format, 0).unwrap());
    let (mut volts, mut codes) = (Vec::new(), Vec::new());
    for start in (0..planes[0].len()).step_by(cut) {
        let piece: Vec<_> = planes.iter().map(|it| &it[start..it.len().min(start + cut)]).collect();
        probe.iter_mut().for_each(|it| it.clip_on(&mut chain, settings));
        chain.process(&piece, &mut |output| {
            if let Output::Field(field) = output {
                codes.extend(&field.codes);
            }
        });
        probe
            .iter_mut()
            .for_each(|it| it.read(&mut chain, settings, &mut |_, [pin, _]| volts.extend(pin)));
    }
    (volts, codes)
}

fn trace(changes: &str, pin: &str, span: Span) -> Trace {
    let device = device(changes);
    let pin = package(device.chip()).find(pin).unwrap();
    device.probe(&[pin], None, span).unwrap().remove(0).unwrap()
}

/// The mean volts between two times, in microseconds.
fn between(trace: &Trace, from_us: f64, to_us: f64) -> Reading {
    let [from, to] = [from_us, to_us].map(|us| ((1e-6 * us - trace.start_s) * trace.rate) as usize);
    Reading::of(&trace.volts[from..to], trace.rate)
}

#[test]
fn each_table_is_whole_and_agrees_with_the_controls() {
    for (chip, count) in chips::ALL.iter().zip([64, 64, 72, 64, 52]) {
        let package = package(chip);
        assert!(package.pins.iter().map(|pin| pin.number).eq(1..=count), "{}", chip.part);
        assert_eq!(2 * (package.sides[0] + package.sides[1]), package.pins.len());
        let places: std::collections::HashSet<_> =
            package.pins.iter().map(|it| package.place(it)).collect();
        assert_eq!(places.len(), package.pins.len());
        let numbers = chip
            .map
            .meters
            .iter()
            .map(|it| it.number)
            .chain(chips::faults(chip).iter().map(|it| it.pin));
        for number in numbers {
            assert!(package.pins[usize::from(number) - 1].is_modelled(), "{} {number}", chip.part);
        }
        for pin in package.pins.iter().filter(|pin| pin.is_modelled()) {
            assert_eq!(
                package.find(&pin.name.to_lowercase().replace(' ', "_")).unwrap().number,
                pin.number
            );
        }
    }
    let package = package(chip("cxa2150aq"));
    assert_eq!(
        ["V_DRV-", "v drv+", "r out"].map(|it| package.find(it).unwrap().number),
        [52, 53, 64]
    );
    assert!(package.find("H_DRIVE").unwrap_err().contains("H_DRV"));
    assert!(package.find("65").unwrap_err().contains("1 to 64") && package.find("").is_err());
}

#[test]
fn every_modelled_pin_stays_within_the_rails_and_near_the_datasheets_voltage() {
    for chip in chips::ALL {
        let (device, package) = (device(chip.part), package(chip));
        let planes = encode(device.source(), &flat([0; 3]), 5);
        let supplies = package.pins.iter().filter(|pin| pin.direction == Direction::Supply);
        let rail = supplies.filter_map(|pin| pin.volts).fold(0.0, f64::max) as f32;
        for pin in package.pins.iter().chain(package.points).filter(|pin| pin.is_modelled()) {
            let (volts, _) = run(&device, Some(pin), &planes, 100_000);
            let (place, last) =
                (format!("{} {}", chip.part, pin.title()), &volts[volts.len() - 450_450..]);
            assert!(last.iter().all(|it| (-0.1..=rail).contains(it)), "{place}");
            // The aligned sets move their common voltage and their parabolas off the centre.
            let dc_volts = Reading::of(last, 13.5e6).dc_volts;
            assert!(pin.volts.is_none_or(|it| (dc_volts - it).abs() < 0.6), "{place}: {dc_volts}");
        }
    }
}

#[test]
fn pins_have_the_datasheets_levels_and_polarities() {
    const BARS: f64 = 80.0;
    const WHITE: f64 = 230.0;
    // Each is a device, a pin, a line, and the volts at some microseconds after its sync.
    for (changes, pin, line, levels) in [
        ("cxa2543r", "Y IN", WHITE, &[(2.0, 3.1 - 0.143), (8.7, 3.1), (30.0, 3.1 + 0.357)][..]),
        ("cxa2543r", "RPD", BARS, &[(1.0, 0.0), (4.6, 3.0), (30.0, 1.5)]),
        ("cxa2543r", "HD", BARS, &[(30.0, 3.0)]),
        ("cxa3272r", "HDO", BARS, &[(30.0, 0.0)]),
        ("cxa3272r", "R/R-Y", WHITE, &[(7.0, 1.2), (30.0, 1.7)]),
        ("cxa3272r input=ycbcr", "G/Y", WHITE, &[(7.0, 1.6), (30.0, 1.95)]),
        ("cxa3503r", "SYNC OUT", BARS, &[(2.5, 3.0), (30.0, 0.2)]),
        ("cxa3503r mode=ycbcr", "B/B-Y", WHITE, &[(30.0, 2.0)]),
        ("cxa2150aq", "Y_IN", WHITE, &[(7.0, 3.5), (30.0, 4.2)]),
        ("cxa2150aq", "HS_IN", BARS, &[(2.0, 5.0), (30.0, 0.0)]),
        ("cxa2150aq", "SCP", BARS, &[(3.0, 2.5), (30.0, 0.2)]),
        ("cxa2150aq", "G_OUT", 7.0, &[(30.0, 0.4)]),
        ("an5163k", "Y IN", WHITE, &[(2.0, 3.5), (30.0, 4.2)]),
        ("an5163k", "SYNC IN", BARS, &[(2.0, 1.5)]),
        ("an5163k", "G OUT", BARS, &[(4.0, 1.0)]),
        ("an5163k", "H OUT", BARS, &[(5.0, 2.7), (30.0, 0.0)]),
        ("an5163k", "LOCK DET", BARS, &[(30.0, 6.0)]),
        ("an5163k-aerial", "VIF DET OUT", 1.0, &[(20.0, 2.1 + 1.6 * 40.0 / 140.0)]),
        ("an5163k osd=PLAY", "YS", 1.0, &[(30.0, 0.0)]),
    ] {
        let trace = trace(changes, pin, Span::Lines(Some(line), 1.0));
        for (us, volts) in levels {
            let found = between(&trace, us - 0.25, us + 0.25).dc_volts;
            assert!((found - volts).abs() < 0.03, "{changes} {pin} at {us}: {found}, not {volts}");
        }
    }
    let line = Span::Lines(None, 1.0);
    assert_near(
        between(&trace("cxa2543r color=0x80", "C OUT", line), 6.3, 7.4).peak_to_peak_volts,
        0.18,
        0.015,
    );
    assert_near(
        trace("cxa2543r", "CKO", line).reading.frequency_hz.unwrap(),
        1066.0 * 15_734.266,
        200.0,
    );
    assert_near(trace("cxa2543r", "VXO OUT", line).reading.frequency_hz.unwrap(), 3_579_545.0, 2.0);
    assert_near(trace("cxa2150aq", "H_DRV", line).reading.dc_volts, 5.0 * 0.4374, 0.02);
    assert_near(trace("an5163k osd=PLAY", "YS", line).reading.peak_to_peak_volts, 3.0, 0.01);

    for (changes, pin, hz) in [
        ("cxa2150aq", "V_DRV+", 59.94),
        ("cxa2150aq-4x3-pal", "VTIM", 50.0),
        ("cxa2543r", "VST", 59.94),
        ("an5163k fault=hold-down", "H OUT", 16_800.0),
    ] {
        assert_near(trace(changes, pin, line).reading.frequency_hz.unwrap(), hz, 1e-4 * hz);
    }

    // White lies nearest the centre, on either side of it in turn.
    let white = trace("cxa2543r", "G OUT", Span::Lines(Some(WHITE), 2.0));
    let [first, second] = [30.0, 93.5].map(|us| between(&white, us, us + 1.0).dc_volts - 6.0);
    assert!((first + second).abs() < 0.01 && (0.7..1.5).contains(&first.abs()), "{first} {second}");
    let [rising, falling] = ["V_DRV-", "V_DRV+"].map(|pin| trace("cxa2150aq", pin, Span::Field));
    let slope = |it: &Trace| between(it, 14e3, 15e3).dc_volts - between(it, 3e3, 4e3).dc_volts;
    assert!(slope(&rising) > 0.5 && (slope(&rising) + slope(&falling)).abs() < 1e-4);
}

/// What a fault's text says to measure, in the traces of its pin and of those beside it. With the
/// fault it has to be over a limit, and without it under a third of that.
fn measured(name: &str, traces: &[Trace], healthy: &[Trace]) -> (f64, f64) {
    let (own, reading) = (&traces[0], traces[0].reading);
    let level = |trace: &Trace, us: f64| between(trace, us, us + 1.0).dc_volts;
    let off_hz =
        || (reading.frequency_hz.unwrap() - healthy[0].reading.frequency_hz.unwrap()).abs();
    let rise_s = |it: &Trace| {
        it.volts.windows(2).position(|pair| pair[1] > pair[0]).unwrap() as f64 / it.rate
    };
    let highest = |it: &Trace| f64::from(it.volts.iter().copied().fold(0.0, f32::max));
    match name {
        "pll-detuned" => (1.5 - reading.dc_volts, 1.2),
        "varicap-bias-lost" | "line-resonator-off-frequency" => {
            (off_hz() / reading.frequency_hz.unwrap(), 0.035)
        }
        "crystal-off-frequency" => (off_hz(), 1500.0),
        "pll-filter-dry" => {
            let jump = |line: u8| [30.0, 93.5].map(|us| level(own, us + 63.5 * f64::from(line)));
            ((0..6).map(jump).map(|[a, b]| (a - b).abs()).fold(0.0, f64::max), 0.2)
        }
        "hck-late" => {
            let period_s = 1.0 / between(own, 32.0, 32.9).frequency_hz.unwrap_or(1.84e6);
            ((rise_s(&traces[1]) - rise_s(own)).rem_euclid(period_s), 90e-9)
        }
        "clamp-capacitor-dry" => (level(own, 15.0) - level(own, 55.0), 0.1),
        "supply-ripple" => (reading.peak_to_peak_volts, 3.9),
        "feedback-capacitor-leaky" => (traces[1].reading.dc_volts - reading.dc_volts, 0.95),
        "trap-open" => (between(own, 31.0, 34.0).peak_to_peak_volts, 0.2),
        "delay-line-mistimed" => {
            let size = |us: f64| between(own, us, us + 3.0).peak_to_peak_volts;
            ((size(25.0) - size(89.0)).abs(), 0.1)
        }
        "com-misadjusted" => (reading.dc_volts - 0.35 - traces[1].reading.dc_volts, 0.9),
        "com-capacitor-leaky" => (healthy[0].reading.dc_volts - reading.dc_volts, 0.95),
        "psig-overloaded" => {
            let gate_ends = traces[1].volts.windows(2).position(|pair| pair[1] < pair[0]).unwrap();
            ((f64::from(own.volts[gate_ends]) - level(own, 55.0)).abs(), 3.0)
        }
        "ik-line-open" => (3.8 - highest(own), 0.9),
        "red-gun-worn" => (highest(own) - 3.0, 0.95),
        "screen-too-high" => (3.0 - highest(own), 0.95),
        "vertical-feedback-lost" => (1.3 - reading.peak_to_peak_volts, 1.2),
        "blanking-lost" => ((0.5 - reading.dc_volts).min(level(&traces[1], 7.0) - 1.0), 0.4),
        "green-gun-worn" => (traces[1].reading.dc_volts - healthy[1].reading.dc_volts, 0.05),
        "hold-down" => (reading.dc_volts - traces[1].reading.dc_volts / 2.0, 0.05),
        _ => panic!("{name} has no measurement"),
    }
}

#[test]
fn each_faults_probe_tells_the_faulty_board_from_the_healthy_one() {
    for chip in chips::ALL {
        for &Fault { name, pin, beside, lines, .. } in chips::faults(chip) {
            let (mut device, number) = (device(chip.part), pin.to_string());
            device.add_fault(name).unwrap();
            let pins: Vec<_> = [&number[..]]
                .iter()
                .chain(beside)
                .map(|it| package(chip).find(it).unwrap())
                .collect();
            let span = lines.map_or(Span::Field, |[first, count]| Span::Lines(Some(first), count));
            let [faulty, healthy] = [device.clone(), device.mended()].map(|it| {
                it.probe(&pins, None, span).unwrap().into_iter().flatten().collect::<Vec<_>>()
            });
            let [(with, limit), (without, _)] =
                [&faulty, &healthy].map(|it| measured(name, it, &healthy));
            assert!(
                with > limit && without < limit / 3.0,
                "{} {name}: {with} and {without}",
                chip.part
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_probe_changes_no_output_and_does_not_depend_on_the_cuts(
        chip in 0..chips::ALL.len(),
        pin: prop::sample::Index,
        cut in 300usize..200_000,
    ) {
        let device = device(chips::ALL[chip].part);
        let pins: Vec<_> = package(device.chip()).pins.iter().filter(|it| it.is_modelled()).collect();
        let (pin, planes) = (*pin.get(&pins), encode(device.source(), &test_card(), 3));
        let [(whole, _), (pieces, codes)] = [usize::MAX / 2, cut].map(|it| run(&device, Some(pin), &planes, it));
        prop_assert!(codes == run(&device, None, &planes, cut).1);
        prop_assert_eq!(whole.len(), pieces.len());
        // A loop's voltage is read once for each piece, so its steps may fall elsewhere.
        let apart = whole.iter().zip(&pieces).map(|(a, b)| (a - b).abs()).sum::<f32>() / whole.len() as f32;
        prop_assert!(apart < 5e-3, "{}: {}", pin.title(), apart);
    }
}
