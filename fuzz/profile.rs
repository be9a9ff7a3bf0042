//! The profiles of panels and tubes.
#![no_main]

use rasterchip_models::displays::{lcd, tube};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let _ = (lcd::Profile::parse(text), tube::Profile::parse(text));
});
