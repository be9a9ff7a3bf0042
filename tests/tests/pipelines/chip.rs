//! The chip elements' properties, and whole chips against their stages.

use std::sync::{Arc, Mutex};

use gst::prelude::*;
use rasterchip::meta;
use rasterchip_tests::*;

const CARD: &str = "videotestsrc num-buffers=3 pattern=smpte75 ! video/x-raw,width=320,height=240";

#[test]
fn the_whole_chip_agrees_with_its_stages_to_10_mv() {
    for [part, dec, drv, tg] in [
        ["an5163k", "", "", ""],
        ["an5163k", "tint=9 bpf-sw=off pin-black-det=0.2", "drive-r=3 pin-acl=3", "h-center=2"],
        ["cxa2150aq", "", "", ""],
        [
            "cxa2150aq",
            "vfreq=100hz lti-lev=strong system=ff",
            "gamma=2 akbtim=4 pin-ik-r=0.3",
            "pin-amp=3 v-aspect=0",
        ],
        ["cxa2150aq", "pin-f0=open pin-f1=open", "abl-th=15 s-abl=3", "afc-mode=large"],
        ["cxa3272r", "", "", ""],
        [
            "cxa3272r",
            "input=ycbcr system=pal lpf=low",
            "common=9 black-lim=20",
            "lcd=lcx032 aspect=wide",
        ],
        ["cxa3272r", "slsync=separate sync-pol=positive", "pin-sig-c=5.5", "vco=0x90 slrgt=left"],
        ["cxa3503r", "", "", ""],
        [
            "cxa3503r",
            "mode=ycbcr slpl=pal hue=9 slclp=c",
            "gamma1=0x60 com-dc=3",
            "slsys=lcx033 slwd=wide",
        ],
        ["cxa3503r", "slexvd=true slsyp=negative", "ps0=true", "da=5"],
        ["cxa2543r", "", "", ""],
        [
            "cxa2543r",
            "system=d-pal hue=0x60",
            "gamma1=0x90 pin-blk-lim=2 psig-brt=200",
            "aspect=wide",
        ],
        [
            "cxa2543r",
            "input=yc system=s-pal pin-pic=3",
            "pin-sig-center=5.5",
            "panel=lcx018ak pin-rgt=false",
        ],
        [
            "cxa2543r",
            "input=ycbcr color=200",
            "contrast=99",
            "panel=lcx018ak aspect=wide sh-phase=through",
        ],
    ] {
        let whole = collect(&format!("{CARD} ! {part} {dec} {drv} {tg}"));
        assert!(whole.len() >= 5 && meta::timing(whole[4].buffer().unwrap()).unwrap().locked);
        for line in [
            format!("{part}dec {dec} ! {part}drv {drv} ! {part}tg {tg}"),
            format!("{part} {dec} {drv} {tg}"),
        ] {
            let chained = collect(&format!("{CARD} ! analogenc ! {line}"));
            assert_eq!(chained.len(), whole.len(), "{line}");
            for (a, b) in whole.iter().zip(&chained) {
                assert_eq!(a.caps(), b.caps());
                assert_eq!(a.buffer().unwrap().pts(), b.buffer().unwrap().pts());
                assert_eq!(
                    meta::timing(a.buffer().unwrap()).unwrap(),
                    meta::timing(b.buffer().unwrap()).unwrap()
                );
                let codes = |sample| {
                    bytes(sample)
                        .as_chunks()
                        .0
                        .iter()
                        .map(|&code| u16::from_le_bytes(code))
                        .collect::<Vec<_>>()
                };
                assert!(
                    codes(a).into_iter().zip(codes(b)).all(|(a, b)| a.abs_diff(b) <= 50),
                    "{line}"
                );
            }
        }
    }
}

#[test]
fn every_field_and_pin_is_a_controllable_property_of_the_chip_and_of_one_stage() {
    for chip in rasterchip::CHIPS {
        let suffixes = &["if", "dec", "drv", "tg"][usize::from(!chip.has_tuner())..];
        let stages: Vec<_> =
            suffixes.iter().map(|suffix| element(&format!("{}{suffix}", chip.part))).collect();
        let whole = element(chip.part);
        for name in chip
            .map
            .fields
            .iter()
            .map(|field| field.name)
            .chain(chip.map.pins.iter().map(|pin| pin.name))
        {
            assert!(
                whole.find_property(name).unwrap().flags().contains(gst::PARAM_FLAG_CONTROLLABLE)
            );
            assert_eq!(
                stages.iter().filter(|stage| stage.find_property(name).is_some()).count(),
                1,
                "{name}"
            );
        }
        for field in chip.map.fields {
            let before: String = whole.property("registers");
            whole.set_property_from_str(field.name, &field.format(field.default ^ field.max()));
            let after: String = whole.property("registers");
            assert!(
                before != after || ["test", "test5", "test8"].contains(&field.name),
                "{}",
                field.name
            );
        }
    }
}

#[test]
fn registers_and_reset_change_the_properties_and_notify() {
    let chip = element("cxa2543r");
    let notified = Arc::new(Mutex::new(Vec::new()));
    let log = notified.clone();
    chip.connect_notify(None, move |_, spec| log.lock().unwrap().push(spec.name()));
    chip.set_property("registers", "10=90, 00=0d");
    assert_eq!(chip.property::<u32>("hue"), 0x90);
    assert_eq!(
        ["system", "input"].map(|name| chip.property_value(name).serialize().unwrap().to_string()),
        ["s-pal", "composite"]
    );
    notified.lock().unwrap().sort_unstable();
    assert_eq!(*notified.lock().unwrap(), ["hue", "input", "registers", "system"]);
    chip.emit_by_name::<()>("reset", &[]);
    assert_eq!(chip.property::<u32>("hue"), 0x80);
}

#[test]
fn write_word_takes_what_the_serial_port_would() {
    let chip = element("cxa3272r");
    let write = |bits: u64, count: u32| {
        (chip.emit_by_name::<bool>("write-word", &[&bits, &count]), chip.property::<u32>("hue"))
    };
    assert_eq!(write(0xc012, 16), (true, 0x12));
    assert_eq!(write(0xc034, 15), (false, 0x12));
    assert_eq!(write(0x7f_c056, 24), (true, 0x56));
    chip.set_property_from_str("bit-order", "lsb-first");
    assert_eq!(write(0xc078u16.reverse_bits().into(), 16), (true, 0x78));
}

#[test]
fn a_bad_registers_string_stops_the_pipeline_with_its_cause() {
    assert!(
        Playing::new(&format!("{CARD} ! cxa2543r registers=10=9g"))
            .error()
            .contains("\"10=9g\" is not a hexadecimal")
    );
}

#[test]
fn system_and_panel_change_while_playing() {
    for line in ["cxa2543r name=chip", "analogenc ! cxa2543r name=chip"] {
        let playing =
            Playing::new(&format!("videotestsrc ! {line} ! lcdpanel ! video/x-raw,height=90"));
        assert_eq!(caps_field::<i32>(&playing.pull().unwrap(), "width"), 120);
        playing.pipeline.by_name("chip").unwrap().set_property("registers", "00=1a");
        let later: Vec<_> = (0..10).map(|_| playing.pull().unwrap()).collect();
        assert!(later.is_sorted_by_key(|sample| sample.buffer().unwrap().pts()));
        let timings: Vec<_> =
            later.iter().map(|sample| meta::timing(sample.buffer().unwrap()).unwrap()).collect();
        assert!(timings.iter().map(|timing| timing.field).eq(1..=10), "{line}");
        assert!(timings[9].locked && (timings[9].line_hz - 15_625.0).abs() < 2.0);
        assert_eq!(
            (caps_field(&later[9], "width"), caps_field(&later[9], "framerate")),
            (160, gst::Fraction::new(50, 1))
        );
    }
}

#[test]
fn the_osd_pad_keys_video_in_from_the_first_field() {
    for (line, frames) in [
        ("cxa2543r name=chip", 1),
        ("analogenc ! cxa2543rdec ! cxa2543rdrv name=chip ! cxa2543rtg", -1),
    ] {
        let pictures = collect(&format!(
            "videotestsrc pattern=green num-buffers={frames} ! chip.osd {CARD} ! {line} ! lcdpanel ! video/x-raw,format=RGBx,width=40"
        ));
        assert_eq!(pictures.len(), 6);
        assert!(pictures.iter().all(|picture| {
            bytes(picture).chunks(4).all(|pixel| pixel[0] < 80 && pixel[1] > 240 && pixel[2] < 80)
        }));
    }
}

#[test]
fn timing_messages_repeat_the_meta() {
    let playing = Playing::new(&format!("{CARD} ! cxa2543r post-messages=true"));
    let timing = meta::timing(playing.pull().unwrap().buffer().unwrap());
    let message = playing.next_message(gst::MessageType::Element).unwrap();
    assert_eq!(message.structure().unwrap().name(), "rasterchip-timing");
    assert!(
        timing.is_some() && meta::timing_from_structure(message.structure().unwrap()) == timing
    );
}
