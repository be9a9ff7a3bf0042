//! Every field and pin of every chip does something, unless it is a test bit.

use std::sync::Arc;

use rasterchip_models::circuit::Overlay;
use rasterchip_models::registers::{Effect, PinKind, Stage};
use rasterchip_models::signal::Signal;

use crate::common::*;

/// These act over time, and have tests of their own.
const SLOW: [&str; 8] =
    ["frp256", "pin-vd-in", "frp0", "sl4096", "pin-hprot", "pin-vprot", "p-abl", "pin-abl-in"];

#[test]
fn every_control_but_the_test_bits_changes_the_video_the_timing_or_the_sound() {
    // Its black is lifted, and it has a white square with steep sides.
    let card = picture(256, 192, |x, y| match (x / 32, y / 32) {
        (1, 1) => [255; 3],
        _ => [x as u8, (60 + y) as u8, if x / 4 % 2 == 0 { 40 } else { 255 }],
    });
    for chip in CHIPS {
        let fields = chip.map.fields.iter().map(|field| {
            let raw = if ["audio-sw", "filter", "lti-mode", "cti-mode"].contains(&field.name) {
                1
            } else {
                field.default ^ field.max()
            };
            // Half way up, a level's complement is only one step away.
            let raw =
                if field.max() > 7 && raw.abs_diff(field.default) == 1 { field.max() } else { raw };
            (field.name, f64::from(raw), field.effect == Effect::Test)
        });
        let pins = chip.map.pins.iter().map(|pin| match pin.kind {
            PinKind::Logic => (pin.name, 1.0 - pin.default, false),
            // A capacitor fails at its small end.
            PinKind::Volts(least, _) if pin.name.ends_with("-uf") => (pin.name, least, false),
            PinKind::Volts(_, most) if !pin.name.starts_with("pin-") => (pin.name, most, false),
            PinKind::Volts(..) if pin.default == 5.0 || pin.name.ends_with("comp-in") => {
                (pin.name, 2.0, false)
            }
            PinKind::Volts(least, _)
                if chip.has_tuner() && !["pin-x-ray", "pin-hold-down-ref"].contains(&pin.name) =>
            {
                (pin.name, least.max(0.0), false)
            }
            PinKind::Volts(_, most) => (pin.name, most, false),
            PinKind::Choice(_) => (pin.name, 1.0, false),
        });
        let stage = |name| {
            chip.map
                .field(name)
                .map_or_else(|| chip.map.pin(name).unwrap().stage, |field| field.stage)
        };
        for (name, value, is_test) in
            fields.chain(pins).filter(|control| !SLOW.contains(&control.0))
        {
            let mut context = format!("{} {}", chip.part, (chip.context)(name));
            let mut source = source(&context);
            if name == "filter" {
                source.format.rate = 54_000_000;
            }
            let mut signal = encode(source, &card, 3);
            if stage(name) == Stage::If || name == "board-sound-trap-percent" {
                // This is so strong and so far off that both loops through the tuner work.
                source.format.signal = Signal::If;
                signal = propagate(
                    "loss=-12 mistuning=2e5",
                    source.format,
                    &modulate(&signal[0], &beep(440.0)),
                    FIELD,
                );
                context += " video-sw=internal audio-sw=internal";
            }
            if name == "clamp-position" {
                // Some sources put sync on the colour differences too.
                signal[1] = signal[0].iter().map(|luma| luma.min(0.0)).collect();
            }
            let [before, after] =
                [context.clone(), format!("{context} {name}={value}")].map(|changes| {
                    let mut rig = Rig::new(&changes, source.format);
                    if name == "lrgb2-lev" {
                        rig.chain
                            .set_overlay_on(1, Overlay::new(&flat([99; 3])).map(Arc::new).as_ref());
                    }
                    rig.feed(&signal, 0..signal[0].len());
                    let fields = rig.fields.into_iter();
                    (fields.map(|field| (field.codes, field.timing)).collect::<Vec<_>>(), rig.sound)
                });
            assert!(
                !before.0.is_empty() && (before == after) == is_test,
                "{context} {name}={value}"
            );
        }
    }
}
