//! Many settings in one text, as a host or a page's address gives them. A refusal changes nothing.
#![no_main]

use rasterchip_models::device::Description;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut device = Description::find("an5163k-aerial").unwrap();
    let before = device.settings().clone();
    if device.set_text(text).is_err() {
        assert_eq!(*device.settings(), before);
    }
});
