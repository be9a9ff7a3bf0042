//! The boxes of an MP4 or an AVIF file. A number that is found has to fit its place.
#![no_main]

#[allow(dead_code)]
#[path = "../pipelines/src/media/mp4.rs"]
mod mp4;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = mp4::Colours::of_picture(bytes);
    if let Ok(mp4::Movie { duration, .. }) = mp4::Movie::read(std::io::Cursor::new(bytes)) {
        let place = duration.place.start as usize..duration.place.end as usize;
        assert_eq!(duration.bytes_for(duration.value), bytes[place]);
    }
});
