//! What the CXA3272R and the CXA3503R have in common: component inputs, one on-screen input,
//! a three-wire bus, and the LCX032 and LCX033 panels.

/// Declares a chip's `CHIP`, and its `standard`, in its own module.
///
/// That module has `decoder`, `driver`, `timing`, `registers` and `characteristics`, and the
/// functions `sync_wires` and `context`. `fields` choose colour-difference input, PAL and 16:9.
/// Each panel gives two devices, with `picture` and the panel's own settings: one for 4:3, and
/// one with `wide` too.
macro_rules! lcx_driver {
    (
        part: $part:literal,
        fields: [$differences:ident, $pal:ident, $wide_field:ident],
        positive_sync: $positive_sync:expr,
        wake_up: $wake_up:expr,
        picture: $picture:expr,
        wide: $wide:expr,
        panels: [$(($panel:literal, $dots:literal, $settings:expr)),* $(,)?],
    ) => {
        use $crate::circuit::{Alignment, Chip, StageSpec};
        use $crate::signal::{EncoderConfig, Signal, Standard};

        /// The chip.
        pub static CHIP: Chip = Chip {
            part: $part,
            maker: "Sony",
            map: &registers::MAP,
            bus: $crate::registers::Bus::ThreeWire { address_bits: 8 },
            wake_up: $wake_up,
            stages: &StageSpec::usual(
                &[Signal::Rgb, Signal::Ycbcr],
                [decoder::build, driver::build, timing::build],
            ),
            overlays: &["osd"],
            switches: &[],
            adapt: |_, _| {},
            context,
            source,
            screen: |settings| timing::panel(settings).screen(standard(settings)),
            #[cfg(feature = "bench")]
            characteristics: &characteristics::CHARACTERISTICS,
            devices: &[$(
                Alignment::new(
                    concat!($part, "-", $panel),
                    concat!($dots, "-dot viewfinder"),
                    &[$picture, $settings],
                ),
                Alignment::new(
                    concat!($part, "-", $panel, "-wide"),
                    concat!($dots, "-dot viewfinder, with 16:9 between black bands"),
                    &[$picture, $settings, $wide],
                ),
            )*],
        };

        fn standard(settings: &Settings) -> Standard {
            Standard::pal_if(settings.is_set(&$pal))
        }

        fn source(settings: &Settings) -> EncoderConfig {
            let signal = if settings.is_set(&$differences) { Signal::Ycbcr } else { Signal::Rgb };
            let positive_sync: fn(&Settings) -> bool = $positive_sync;
            EncoderConfig::new(signal, standard(settings))
                .widened(settings.is_set(&$wide_field))
                .with_sync(sync_wires(settings), positive_sync(settings))
        }
    };
}
pub(super) use lcx_driver;
