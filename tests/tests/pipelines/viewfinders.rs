//! The CXA3272R and the CXA3503R with their panels.

use gst::prelude::*;
use rasterchip::meta;
use rasterchip_tests::*;

const GREY: &str = "videotestsrc pattern=solid-color foreground-color=0xff808080";
const SMALL: &str = "video/x-raw,format=RGBx,width=64";

/// The green of a picture's middle pixel.
fn middle(picture: &gst::Sample) -> u8 {
    bytes(picture)[4 * (24 * 64 + 32) + 1]
}

#[test]
fn the_panel_and_the_aspect_change_while_playing() {
    for (part, panel, aspect) in [("cxa3272r", "lcd", "aspect"), ("cxa3503r", "slsys", "slwd")] {
        for line in [
            format!("{part} name=tg"),
            format!("analogenc ! {part}dec ! {part}drv ! {part}tg name=tg"),
        ] {
            let playing = Playing::new(&format!("{GREY} ! {line} ! lcdpanel name=panel ! {SMALL}"));
            let [tg, glass] = ["tg", "panel"].map(|name| playing.pipeline.by_name(name).unwrap());
            let mut timings = Vec::new();
            for (name, value, size, mask_rows) in [
                (panel, "lcx033", (800, 225), 0),
                (aspect, "wide", (800, 225), 28),
                (panel, "lcx032", (521, 218), 27),
                (aspect, "normal", (521, 218), 0),
            ] {
                tg.set_property_from_str(name, value);
                let pictures: Vec<_> = (0..16).map(|_| playing.pull().unwrap()).collect();
                timings.extend(
                    pictures.iter().map(|picture| meta::timing(picture.buffer().unwrap()).unwrap()),
                );
                let caps = glass.static_pad("sink").unwrap().current_caps().unwrap();
                let side = |name| caps.structure(0).unwrap().get::<i32>(name).unwrap();
                assert_eq!((side("width"), side("height")), size);
                assert_eq!(timings.last().unwrap().lcd.mask_rows, mask_rows);
                assert_eq!(bytes(&pictures[15])[4 * (64 + 32) + 1] < 40, mask_rows > 0);
                assert!(middle(&pictures[15]) > 60);
            }
            assert!(
                timings
                    .iter()
                    .zip(0..)
                    .all(|(timing, field)| timing.field == field && timing.locked),
                "{line}"
            );
        }
    }
}

#[test]
fn the_chips_common_voltage_reaches_the_panel() {
    // With field inversion, a wrong COM lights every other field.
    let flicker = |chip: &str, panel: &str| {
        let pictures =
            collect(&format!("{GREY} num-buffers=10 ! {chip} ! lcdpanel {panel} ! {SMALL}"));
        middle(&pictures[17]).abs_diff(middle(&pictures[18]))
    };
    for (aligned, wrong) in
        [("cxa3272r frp1=field", "common=63"), ("cxa3503r slfr=field", "com-dc=200")]
    {
        assert!(flicker(aligned, "") <= 1);
        assert!(flicker(&format!("{aligned} {wrong}"), "") > 20);
        assert!(flicker(&format!("{aligned} {wrong}"), "com=5.65") <= 1);
    }
}

#[test]
fn the_cxa3503r_is_dark_from_reset_until_it_is_woken() {
    let playing = Playing::new(&format!(
        "videotestsrc pattern=white ! cxa3503r name=chip ! lcdpanel ! {SMALL}"
    ));
    let chip = playing.pipeline.by_name("chip").unwrap();
    let settled = || middle(&std::iter::from_fn(|| playing.pull()).nth(11).unwrap());
    assert!(settled() > 200);
    chip.emit_by_name::<()>("reset", &[]);
    assert_eq!(settled(), 0);
    chip.set_property("registers", "10=20");
    assert_eq!(settled(), 0);
    chip.set_property("registers", "08=00,10=00");
    assert!(settled() > 200);
}

#[test]
fn caps_can_give_a_chip_other_sync_than_it_is_set_for() {
    for (caps, locked) in [
        ("sync=csync", true),
        ("sync=separate", false),
        ("sync=embedded", false),
        ("sync-polarity=positive", false),
    ] {
        let fields = collect(&format!(
            "{GREY} num-buffers=4 ! analogenc ! video/x-analog,{caps} ! cxa3272r input=ycbcr slsync=csync"
        ));
        assert_eq!(
            meta::timing(fields.last().unwrap().buffer().unwrap()).unwrap().locked,
            locked,
            "{caps}"
        );
    }
}

#[test]
fn the_scope_triggers_on_sync_wires() {
    let scope = "analogscope mode=raster ! video/x-raw,width=64,height=48";
    let [embedded, wired] = ["sync=embedded", "sync=separate,sync-polarity=positive"].map(|caps| {
        collect(&format!(
            "{GREY} num-buffers=4 ! analogenc ! video/x-analog,signal=rgb,{caps} ! {scope}"
        ))
    });
    assert_eq!(embedded.len(), wired.len());
}
