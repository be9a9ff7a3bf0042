//! The controls and the looks that the preview and the page list.

use proptest::prelude::*;
use proptest::sample::Index;
use rasterchip_models::chips;
use rasterchip_models::device::controls::{Control, Editor};
use rasterchip_models::device::preset::Preset;
use rasterchip_models::device::{Description, Look};

use crate::common::{seeded, test_card};

#[test]
fn every_field_and_pin_has_a_control_whose_ends_the_device_takes() {
    let mut taped = Description::find("cxa3503r").unwrap();
    taped.set_via("vhs").unwrap();
    for device in Description::all().chain([taped]) {
        let controls = Control::all(&device);
        assert!(
            device
                .chip()
                .map
                .names()
                .all(|name| controls.iter().any(|control| control.name == name))
        );
        for control in controls {
            let mut device = device.clone();
            assert_eq!(control.get(&device), Some(control.usual(&device)));
            let is_lacking = control.refusal(&device).is_some();
            if let (Editor::Slider(least, most, _), false) = (control.editor, is_lacking) {
                for end in [least, most] {
                    device.set(control.name, &end.to_string()).unwrap();
                    assert_eq!(control.read(&device).0, end);
                }
            }
        }
    }
}

#[test]
fn the_switch_of_a_fault_breaks_a_device_and_mends_it() {
    for healthy in chips::ALL.iter().map(|chip| Description::find(chip.part).unwrap()) {
        let faults: Vec<_> =
            Control::all(&healthy).into_iter().filter(|it| it.group == "faults").collect();
        assert!(faults.len() >= 6);
        for control in faults {
            let mut device = healthy.clone();
            assert_eq!(control.read(&device).0, 0.0);
            control.set(&mut device, "true").unwrap();
            assert_eq!(control.read(&device).0, 1.0);
            control.set(&mut device, "false").unwrap();
            assert_eq!(device.settings(), healthy.settings());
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
            let controls = Control::all(&device);
            let control = control.get(if turn % 3 == 0 { &controls[..5] } else { &controls });
            let value = match control.editor {
                Editor::Slider(least, most, step) => {
                    (least + ((most - least) * f64::from(share) / 256.0 / step).floor() * step).to_string()
                }
                Editor::Menu(choices) => choices[usize::from(share) % choices.len()].nick.into(),
                _ => "true".into(),
            };
            // Some values are refused, and change nothing.
            let _ = control.set(&mut device, &value);
        }
        let changes = device.changes_from(&base);
        if copy.set_pairs(&changes.iter().map(|(name, value)| (*name, &value[..])).collect::<Vec<_>>()).is_err() {
            prop_assert!(Control::all(&device).iter().any(|it| it.refusal(&device).is_some()), "{changes:?}");
            return Ok(());
        }
        prop_assert_eq!(copy.to_preset().to_string(), device.to_preset().to_string());
    }
}
