//! Captures that are text.
#![no_main]

use rasterchip_models::bus::{Decoder, capture};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = Decoder::read_text(bytes, &capture::Options::default(), &mut |_, _| Ok(()));
});
