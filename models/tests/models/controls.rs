//! Every field and pin of every chip does something, unless it is a test bit.

use rasterchip_models::registers::{Effect, PinKind};

use crate::common::*;

/// These act over time, and have tests of their own.
const SLOW: [&str; 4] = ["frp256", "pin-vd-in", "frp0", "sl4096"];

/// What else has to be set for a control to matter.
fn context(part: &str, name: &str) -> &'static str {
    match (part, name) {
        ("cxa2543r", "pal-decimation") => "system=d-pal",
        ("cxa2543r", "clamp-position") => "input=ycbcr",
        ("cxa2543r", "pin-fld-in") => "external-field=on",
        ("cxa3272r", "hue" | "color" | "picture" | "slclp") => "input=ycbcr",
        ("cxa3272r", "mbk") => "system=pal",
        ("cxa3272r", "sync-pol") => "slsync=csync",
        ("cxa3272r", "white-lim") => "contrast=255",
        ("cxa3272r", "pin-slvco") => "vco=0",
        ("cxa3503r", "hue" | "color" | "picture-gain") => "mode=ycbcr",
        ("cxa3503r", "picture-f0") => "mode=ycbcr picture-gain=9",
        ("cxa3503r", "gamma1") => "contrast=0x80",
        ("cxa3503r", "gamma2") => "gamma1=0",
        ("cxa3503r", "ps2") => "da=3",
        _ => "",
    }
}

#[test]
fn every_control_but_the_test_bits_changes_the_video_or_the_timing() {
    for chip in CHIPS {
        let fields = chip.map.fields.iter().map(|field| {
            let raw = if field.name == "filter" { 1 } else { field.default ^ field.max() };
            // Half way up, a level's complement is only one step away.
            let raw = if field.default == 0x80 { 0xc0 } else { raw };
            (field.name, f64::from(raw), field.effect == Effect::Test)
        });
        let pins = chip.map.pins.iter().map(|pin| match pin.kind {
            PinKind::Logic => (pin.name, 1.0 - pin.default, false),
            PinKind::Volts(_, most) => (pin.name, most, false),
        });
        for (name, value, is_test) in
            fields.chain(pins).filter(|control| !SLOW.contains(&control.0))
        {
            let context = format!("{} {}", chip.part, context(chip.part, name));
            let mut source = source(&context);
            if name == "filter" {
                source.format.rate = 54_000_000;
            }
            let mut signal = encode(source, &test_card(), 2);
            if name == "clamp-position" {
                // Some sources put sync on the colour differences too.
                signal[1] = signal[0].iter().map(|luma| luma.min(0.0)).collect();
            }
            let [before, after] =
                [context.clone(), format!("{context} {name}={value}")].map(|changes| {
                    let fields = run(&changes, source.format, &signal).into_iter();
                    fields.map(|field| (field.codes, field.timing)).collect::<Vec<_>>()
                });
            assert!(!before.is_empty() && (before == after) == is_test, "{context} {name}={value}");
        }
    }
}
