//! The serial ports, timed writes, and what the decoder makes of a capture.

use embedded_hal::i2c::I2c;
use embedded_hal::spi::SpiDevice;
use rasterchip_models::bus::capture::Options;
use rasterchip_models::bus::export::{steps, write_shell};
use rasterchip_models::bus::{Port, PortError};
use rasterchip_models::registers::BitOrder;

use crate::bus_forms::decode;
use crate::common::*;

fn warnings(part: &str, text: &str) -> String {
    let options = Options {
        chip: Some(chip(part)),
        bit_order: Some(BitOrder::MsbFirst),
        ..Options::default()
    };
    let warnings = decode(text.as_bytes(), &options).unwrap().0.warnings;
    warnings.iter().map(|(text, line, _)| format!("{}: {text}\n", line.unwrap())).collect()
}

#[test]
fn an_i2c_port_counts_its_sub_address_up_and_gives_its_status() {
    let mut port = Port::new(chip("cxa2150aq"));
    assert_eq!(I2c::write(&mut port, 0x43, &[1, 0x54, 0x28]), Ok(()));
    assert_eq!([1, 2].map(|address| port.settings.read(address)), [0x54, 0x28]);
    assert_eq!(I2c::write(&mut port, 0x45, &[1, 0]), Err(PortError::NoAcknowledge));
    assert_eq!(SpiDevice::write(&mut port, &[1, 0]), Err(PortError::WrongBus));
    assert_eq!(port.settings.read(1), 0x54);

    let mut rig = Rig::new("cxa2150aq", source("cxa2150aq").format);
    rig.feed(&encode(source("cxa2150aq"), &flat([90; 3]), 6), 0..6 * FIELD);
    let (bits, mut status) = (rig.chain.status(), [0]);
    port.chain = Some(rig.chain);
    I2c::read(&mut port, 0x43, &mut status).unwrap();
    assert!(bits != 0 && status == [0x80 | bits]);
    assert_eq!(
        I2c::read(&mut Port::new(chip("an5163k")), 0x45, &mut status),
        Err(PortError::NoAcknowledge)
    );
}

#[test]
fn a_three_wire_port_takes_the_last_16_bits_of_a_whole_word() {
    let mut port = Port::new(chip("cxa2543r"));
    for word in [&[0x10, 0x90][..], &[0x11], &[0xff, 0x12, 0x21]] {
        SpiDevice::write(&mut port, word).unwrap();
    }
    assert_eq!([0x10, 0x11, 0x12].map(|address| port.settings.read(address)), [0x90, 0x80, 0x21]);
}

#[test]
fn the_decoder_warns_of_what_a_datasheet_forbids() {
    for (part, text, warning) in [
        (
            "cxa2543r",
            "spi-1: 10 90\nspi-1: 1F 00\n",
            "2: any write to 1Fh puts the chip in test mode",
        ),
        ("cxa2543r", "spi-1: 01 08\n", "1: test-mode is set"),
        ("cxa2543r", "spi-1: 03 F0\n", "1: the reserved bits E0h of 03h"),
        ("cxa2543r", "spi-1: 10 90\nspi-1: 10\n", "2: a short word of 8 bits"),
        ("cxa2543r", "spi-1: 0C 90\n", "1: there is no register at 0Ch"),
        ("cxa2150aq", "i2c-1: Address write: 43\ni2c-1: NACK\n", "1: NACK"),
        (
            "cxa2150aq",
            "i2cset -y 1 0x43 0x00 0x80\n",
            "1: wake-up out of order: pic-on is to be set after v-on",
        ),
    ] {
        assert!(warnings(part, text).contains(warning), "{}", warnings(part, text));
    }
    for chip in CHIPS {
        for (field, raw) in
            chip.map.fields.iter().flat_map(|field| (0..=field.max()).map(move |raw| (field, raw)))
        {
            if field.choice(raw).is_some_and(|choice| choice.nick == "prohibited") {
                let pair = format!("{:02x}={:02x}\n", field.address, raw << field.bits.1);
                assert!(
                    warnings(chip.part, &pair)
                        .contains(&format!("{} = {raw} is prohibited", field.name))
                );
            }
        }
    }
}

#[test]
fn an_export_wakes_the_chip_in_its_datasheets_order() {
    let (chip, mut script) = (chip("cxa2150aq"), Vec::new());
    let settings = chip.devices[0].settings(chip.map);
    // V_ON is 16h D1. PIC_ON is 00h D7, with the three guns under it.
    let steps = steps(chip, &settings);
    assert!(steps[0][0].1 & 0xf0 == 0 && steps[0][0x16].1 & 2 == 0);
    assert!(steps[1][0].1 & 2 != 0 && steps[2][0].1 & 0xf0 == 0x80 && steps[3][0].1 & 0xf0 == 0xf0);
    write_shell(chip, &settings, 1, &mut script).unwrap();
    assert_eq!(warnings("cxa2150aq", &String::from_utf8(script).unwrap()), "");
}

#[test]
fn a_timed_write_acts_on_its_own_line_however_the_signal_is_cut() {
    for (part, change) in [
        ("cxa2543r", "bright=0x40"),
        ("cxa3272r", "user-bright=0x40"),
        ("cxa3503r", "user-bright=0x40"),
        ("cxa2150aq", "picture=0"),
        ("an5163k", "contrast=0"),
    ] {
        let (format, planes) = (source(part).format, encode(source(part), &flat([160; 3]), 4));
        let with_cut = |cut: usize| {
            let mut rig = Rig::new(part, format);
            // The third field is an odd one. This is in the sync pulse of its line 140.
            rig.chain.configure_at(
                2 * FIELD as u64 + 139 * 858 + 30,
                &settings(&format!("{part} {change}")),
            );
            (0..4 * FIELD)
                .step_by(cut)
                .for_each(|at| rig.feed(&planes, at..(at + cut).min(4 * FIELD)));
            rig.fields.swap_remove(2)
        };
        let (plain, split) = (&run(part, format, &planes)[2], with_cut(FIELD));
        let rows = plain
            .codes
            .chunks(plain.screen.row_bytes())
            .zip(split.codes.chunks(plain.screen.row_bytes()));
        let first = rows.take_while(|(plain, split)| plain == split).count();
        assert_eq!(split.timing.source_lines[first], 140, "{part}");
        assert!(with_cut(1237).codes == split.codes, "{part}");
    }
}
