//! Presets. What is read has to come back from its own text.
#![no_main]

use rasterchip_models::device::preset::Preset;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(preset) = Preset::parse(text) {
        let again = Preset::parse(&preset.to_string()).unwrap();
        assert!(
            again.settings() == preset.settings()
                && again.display == preset.display
                && again.reception == preset.reception
        );
    }
});
