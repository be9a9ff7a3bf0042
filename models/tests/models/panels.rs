//! The controls and the looks that the preview and the page list.

use proptest::prelude::*;
use proptest::sample::Index;
use rasterchip_models::chips;
use rasterchip_models::device::panel::{Editor, Row};
use rasterchip_models::device::preset::Preset;
use rasterchip_models::device::{Description, Look};

use crate::common::{device, seeded, test_card};

fn row(device: &Description, name: &str) -> Row {
    device.panel().into_iter().find(|row| row.name == name).unwrap()
}

#[test]
fn every_field_and_pin_has_a_control_whose_ends_the_device_takes() {
    for device in Description::all().chain([device("cxa3503r via=vhs")]) {
        let rows = device.panel();
        assert!(device.chip().map.names().all(|name| rows.iter().any(|row| row.name == name)));
        for Row { name, editor, is_idle, is_changed, .. } in rows {
            let mut device = device.clone();
            assert!(!is_changed, "{name}");
            if let (Editor::Slider(least, most, _), false) = (editor, is_idle) {
                for end in [least, most] {
                    device.adjust(&name, Some(&end.to_string())).unwrap();
                    assert_eq!(row(&device, &name).level, end);
                }
            }
        }
    }
}

#[test]
fn the_switch_of_a_fault_breaks_a_device_and_mends_it() {
    for healthy in chips::ALL.iter().map(|chip| Description::find(chip.part).unwrap()) {
        let faults: Vec<_> =
            healthy.panel().into_iter().filter(|it| it.group == "faults").collect();
        assert!(faults.len() >= 6);
        for Row { name, level, .. } in faults {
            let mut device = healthy.clone();
            device.adjust(&name, Some("true")).unwrap();
            assert_eq!([level, row(&device, &name).level], [0.0, 1.0]);
            assert_ne!(device.settings(), healthy.settings());
            device.adjust(&name, Some("false")).unwrap();
            assert_eq!(device.settings(), healthy.settings());
        }
    }
}

#[test]
fn a_control_has_a_plain_title_and_is_reset_to_the_looks_value() {
    for look in Look::ALL.iter().map(Look::device) {
        assert_eq!(row(&look, "knob-contrast").title, "Contrast");
        for (name, value) in [
            ("knob-contrast", "0.1"),
            ("osd", "rec"),
            ("specimen", "99"),
            ("supply-ripple", "true"),
        ] {
            let mut device = look.clone();
            device.adjust(name, Some(value)).unwrap();
            assert!(row(&device, name).is_changed || look.get("fault").unwrap().contains(name));
            device.adjust(name, None).unwrap();
            assert!(
                device.settings() == look.settings() && !row(&device, name).is_changed,
                "{name}"
            );
        }
    }
}

#[test]
fn each_look_is_a_specimen_with_a_picture_of_its_own() {
    let thumbnails: Vec<_> =
        Look::ALL.iter().map(|look| look.thumbnail(&test_card(), (64, 48))).collect();
    for (look, thumbnail) in Look::ALL.iter().zip(&thumbnails) {
        let device = Description::find(look.name).unwrap();
        assert_ne!(device.get("specimen").unwrap(), "0", "{}", look.name);
        assert!(
            thumbnail.iter().filter(|pixel| pixel[1] > 60).count() > 500,
            "{} is dark",
            look.name
        );
        assert_eq!(thumbnails.iter().filter(|other| *other == thumbnail).count(), 1);
        let saved = device.to_preset().to_string();
        assert_eq!(
            Description::from_preset(&Preset::parse(&saved).unwrap()).to_preset().to_string(),
            saved
        );
    }
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn a_device_comes_back_from_its_changes(base: Index, moves: [(Index, u8); 12]) {
        let looks = Look::ALL.iter().map(Look::device);
        let base = base.get(&looks.chain(Description::all()).collect::<Vec<_>>()).clone();
        let (mut device, mut copy) = (base.clone(), base.clone());
        for (turn, (control, share)) in moves.into_iter().enumerate() {
            let controls = device.panel();
            let control = control.get(if turn % 3 == 0 { &controls[..5] } else { &controls });
            let value = match control.editor {
                Editor::Slider(least, most, step) => {
                    (least + ((most - least) * f64::from(share) / 256.0 / step).floor() * step).to_string()
                }
                Editor::Menu(choices) => choices[usize::from(share) % choices.len()].nick.into(),
                _ => "true".into(),
            };
            // Some values are refused, and change nothing.
            let _ = device.adjust(&control.name, Some(&value));
        }
        let changes = device.changes_from(&base);
        if copy.set_pairs(&changes.iter().map(|(name, value)| (&name[..], &value[..])).collect::<Vec<_>>()).is_err() {
            prop_assert!(device.panel().iter().any(|it| it.is_idle), "{changes:?}");
            return Ok(());
        }
        prop_assert_eq!(copy.wiring().units(), device.wiring().units());
    }
}

#[test]
fn one_menu_leaves_the_others_and_their_settings() {
    use rasterchip_models::sources::broadcast::AERIAL;
    let mut taped = device("rented-tape wear=0.9@0,0.2@3");
    let before = taped.to_preset().to_string();
    taped.choose_source(&AERIAL, Some("aerial")).unwrap();
    assert_eq!(taped.via(), "vhs,aerial");

    let mut viewfinder = device("cxa2543r");
    assert_eq!(viewfinder.take_sources(&taped), ["aerial"]);
    assert_eq!((viewfinder.via(), viewfinder.last_keyframe_s()), ("vhs".into(), Some(3.0)));
    assert_eq!(viewfinder.get("tracking"), taped.get("tracking"));

    taped.choose_source(&AERIAL, None).unwrap();
    assert_eq!(taped.to_preset().to_string(), before);
    assert!(!viewfinder.can_choose(&AERIAL) && !device("distant-station").can_choose(&AERIAL));
}
