use proptest::prelude::*;
use rasterchip_models::chips::cxa2543r::CHIP;

use crate::common::*;

#[test]
fn reset_gives_the_datasheet_defaults() {
    let mut settings = settings("hue=1 system=s-pal pin-rgt=low");
    settings.reset();
    assert_eq!(
        settings.to_pairs(),
        "00=00,01=00,02=00,03=10,04=00,05=00,06=00,10=80,11=80,12=80,13=80,14=80,15=80,16=00,17=00,18=00"
    );
    assert!(!settings.is_high(CHIP.map.pin("pin-rgt").unwrap()));
}

#[test]
fn fields_cover_the_serial_map_without_overlap() {
    let mut used = [0u8; 32];
    for field in CHIP.map.fields {
        let mask = field.max() << field.bits.1;
        assert_eq!(used[usize::from(field.address)] & mask, 0, "{}", field.name);
        used[usize::from(field.address)] |= mask;
    }
    assert_eq!(used[..8], [0xff, 0xff, 0x07, 0x1f, 0x1f, 0x33, 0x33, 0]);
    assert_eq!(used[0x10..0x19], [0xff; 9]);
}

#[test]
fn names_reach_the_datasheet_bits() {
    assert_eq!(settings("sh-phase=shs3 aspect=wide system=d-pal input=ycbcr").read(0), 0b1010_1011);
    assert_eq!(settings("frp256=on up-down=up vd-polarity=positive").read(1), 0b0110_0010);
    assert_eq!(settings("pcg-width=2 pcg-position=1").read(5), 0b0010_0001);
}

#[test]
fn bad_text_names_the_choices_and_changes_nothing() {
    let mut changed = settings("");
    for (name, value, message) in [
        ("hue", "256", "hue cannot be \"256\"; it takes 0 to 255 (0xff)"),
        ("system", "secam", "it takes ntsc, d-pal, s-pal"),
        ("pin-pic", "nan", "it takes 0 to 4.5 V"),
        ("tint", "1", "unknown field \"tint\"; the fields are sh-phase, aspect,"),
        (
            "registers",
            "10=90,07=00",
            "\"07=00\" is not a hexadecimal address=data pair; the addresses are 00, 01,",
        ),
    ] {
        let error = changed.assign(name, value).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    assert_eq!(changed, settings(""));
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_register_file_survives_being_written_out(values in prop::collection::vec(any::<u8>(), 31)) {
        let mut original = settings("");
        CHIP.map.fields.iter().zip(values).for_each(|(field, value)| original.set(field, value));
        let mut copy = settings("");
        copy.write_pairs(&original.to_pairs()).unwrap();
        prop_assert_eq!(copy, original);
    }
}
