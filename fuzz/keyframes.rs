//! Settings and their keyframes. What is read has to come back from its own text.
#![no_main]

use rasterchip_models::device::{Description, Keyframes};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut device = Description::find("an5163k-aerial").unwrap();
    for (name, value) in text.split(' ').filter_map(|word| word.split_once('=')) {
        let _ = device.set(name, value);
    }
    let (of_chip, of_path) =
        (device.chip_keyframes().to_string(), device.front().path_keys.to_string());
    assert_eq!(Keyframes::parse(device.settings(), &of_chip).unwrap().to_string(), of_chip);
    assert_eq!(
        Keyframes::parse(device.reception().unwrap(), &of_path).unwrap().to_string(),
        of_path
    );
    device.hold(1.0);
});
