//! Presets and display profiles, as people save them.

use std::io::Write;

use proptest::prelude::*;
use rasterchip_models::device::preset::Preset;
use rasterchip_models::displays::{lcd, tube};
use rasterchip_models::registers::Effect;

use crate::common::*;

/// Every later release has to read this whole.
const VERSION_1: &str = "version = 1\nchip = \"an5163k\"\ndisplay = \"slot-4x3\"\n\n[fields]\ntint = 0x21\ncolor = 17\n\
    bpf-sw = \"off\"\ncutoff-sw-r = true\npin-acl = 3.25\n\n[reception]\nloss = 30.5\nghosts = \"1.5:0.2:30\"\n";

/// Opens a text in each way that it might be saved.
fn open_each<T>(text: &str, open: impl Fn(&std::path::Path) -> T) -> Vec<(&'static str, T)> {
    let mut ways = saved_again(text);
    let with_commas = |line: &str| {
        if line.contains(['"', '#']) {
            line.into()
        } else {
            line.replace(',', ";").replace('.', ",")
        }
    };
    ways.push((
        "decimal commas",
        text.split_inclusive('\n').map(with_commas).collect::<String>().into(),
    ));
    let each = |(way, bytes): (_, Vec<u8>)| {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(&bytes).unwrap();
        (way, open(file.path()))
    };
    ways.into_iter().map(each).collect()
}

#[test]
fn a_preset_opens_whole_however_it_is_saved() {
    let expected = settings(
        "an5163k tint=0x21 color=17 bpf-sw=off cutoff-sw-r=true pin-acl=3.25 video-sw=internal audio-sw=internal",
    );
    for (way, preset) in open_each(VERSION_1, Preset::open) {
        let preset = preset.unwrap_or_else(|error| panic!("{way}: {error}"));
        let reception = preset.reception.as_ref().unwrap();
        assert!(
            preset.settings() == expected
                && preset.display.as_ref().unwrap().eq_ignore_ascii_case("slot-4x3"),
            "{way}"
        );
        assert_eq!([reception.text("loss"), reception.text("ghosts")], ["30.5", "1.5:0.2:30"]);
    }
}

#[test]
fn a_profile_opens_whole_however_it_is_saved() {
    let panel = include_str!("../../src/displays/lcd/profiles/lcx032.toml");
    for (way, profile) in open_each(panel, |path| lcd::Profile::open(path.to_str().unwrap())) {
        assert_eq!(format!("{profile:?}"), format!("{:?}", lcd::Profile::open("lcx032")), "{way}");
    }
    let glass = include_str!("../../src/displays/tube/profiles/slot-4x3.toml");
    for (way, profile) in open_each(glass, |path| tube::Profile::open(path.to_str().unwrap())) {
        assert_eq!(
            format!("{profile:?}"),
            format!("{:?}", tube::Profile::open("slot-4x3")),
            "{way}"
        );
    }
}

#[test]
fn a_wrong_preset_names_its_fault() {
    for (from, to, cause) in [
        ("color", "colour", "unknown field \"colour\"; the nearest is color"),
        ("0x21", "0x121", "tint cannot be"),
        ("version = 1", "version = 2", "only presets with version = 1"),
        ("an5163k", "tda8362", "chip has to be one of cxa2543r"),
        ("= 17", "= = 17", "line 7"),
        ("color = 17", "color = 17\nColor = 3", "color is given twice"),
    ] {
        let error = Preset::parse(&VERSION_1.replace(from, to)).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

proptest! {
    #![proptest_config(seeded(100))]
    #[test]
    fn any_settings_come_back_from_their_preset(index in 0..CHIPS.len(), raws: [[u8; 32]; 4]) {
        let (chip, mut settings) = (CHIPS[index], settings(CHIPS[index].part));
        let fields = chip.map.fields.iter().filter(|field| field.effect != Effect::Test);
        fields.zip(raws.as_flattened()).for_each(|(field, &raw)| settings.set(field, raw));
        prop_assert!(Preset::parse(&Preset::new(chip, &settings).to_string()).unwrap().settings() == settings);
    }
}
