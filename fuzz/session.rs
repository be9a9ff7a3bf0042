//! sigrok's session files.
#![no_main]

use rasterchip_models::bus::{Decoder, capture};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (options, mut report) = (capture::Options::default(), |_, _| Ok(()));
    let mut decoder = Decoder::new(&options, &mut report);
    let _ = capture::read_session(std::io::Cursor::new(bytes), &options, &mut |event| {
        decoder.push(event)
    })
    .and_then(|()| decoder.finish());
});
