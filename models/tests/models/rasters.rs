//! The encoder's component rasters, against their standards' own tables.

use rasterchip_models::signal::{EncoderConfig, Scaling, Signal, Standard, SyncWires};

use crate::common::*;

/// The name, sample rate, samples a line, lines a frame, field rate, picture lines a frame, and
/// the samples that the picture takes.
const RASTERS: [(&str, u32, usize, usize, f64, usize, usize); 7] = [
    ("480p", 27_000_000, 858, 525, 59.94, 480, 704),
    ("576p", 27_000_000, 864, 625, 50.0, 576, 702),
    ("480i120", 27_000_000, 858, 525, 119.88, 480, 704),
    ("576i100", 27_000_000, 864, 625, 100.0, 576, 702),
    ("1080i", 74_250_000, 2200, 1125, 60.0, 1080, 1920),
    ("720p", 74_250_000, 1650, 750, 60.0, 720, 1280),
    ("800x600", 40_000_000, 1056, 628, 60.317, 600, 800),
];

#[test]
fn each_raster_has_its_lines_and_its_picture() {
    for (name, rate, samples, lines, field_hz, rows, columns) in RASTERS {
        let standard = Standard::from_name(name).unwrap();
        let config = EncoderConfig {
            scaling: Scaling::Stretch,
            ..EncoderConfig::new(Signal::Ycbcr, standard)
        };
        let luma = encode(config, &flat([255; 3]), standard.raster().fields() as usize).remove(0);
        assert_eq!((config.format.rate, luma.len()), (rate, samples * lines), "{name}");
        assert_near(standard.raster().field_hz(), field_hz, 0.001);
        assert_eq!(luma.iter().filter(|&&volts| volts > 0.65).count(), rows * columns, "{name}");
        assert_near(luma.iter().copied().fold(0.0, f32::min), -0.3, 1e-4);
    }
}

#[test]
fn high_definition_sync_has_three_levels_of_44_samples() {
    let luma =
        encode(EncoderConfig::new(Signal::Ycbcr, Standard::I1080), &flat([0; 3]), 1).remove(0);
    let line = &luma[100 * 2200..][..2200];
    for (sample, volts) in [(0, -0.15), (22, -0.3), (44, 0.0), (66, 0.3), (88, 0.15), (99, 0.0)] {
        assert_near(line[sample], volts, 0.002);
    }
    // SMPTE 274M: five lines of two broad pulses, each 880 samples long, beside their own sync.
    let low =
        |line: usize| luma[line * 2200..][..2200].iter().filter(|&&volts| volts < -0.151).count();
    for (line, samples, edges) in [(0, 2 * (880 + 44), 8), (4, 2 * (880 + 44), 8), (6, 44, 2)] {
        // Samples on the slopes do not count: up to one for each edge.
        assert!((samples - edges..=samples).contains(&low(line)), "{}", low(line));
    }
}

#[test]
fn the_cxa2150aq_locks_to_each_on_wires_and_on_luma() {
    for (changes, line_hz, rows, interlaced) in [
        ("", 15_734.3, 263, true),
        ("vfreq=50hz", 15_625.0, 313, true),
        ("pin-f0=open", 31_468.5, 525, false),
        ("pin-f0=high vfreq=50hz", 31_250.0, 625, false),
        ("vfreq=100hz", 31_250.0, 313, true),
        ("vfreq=120hz", 31_468.5, 263, true),
        ("pin-f1=open", 33_750.0, 563, true),
        ("pin-f1=high pin-f0=open", 37_878.8, 628, false),
        ("pin-f1=open pin-f0=open", 45_000.0, 750, false),
    ] {
        let changes = format!("cxa2150aq dc-tran=1 {changes}");
        for config in [source(&changes), source(&changes).with_sync(SyncWires::Embedded, false)] {
            let (mut rig, signal) =
                (Rig::new(&changes, config.format), encode(config, &flat([128; 3]), 5));
            rig.feed(&signal, 0..signal[0].len());
            let (before, field) = (&rig.fields[2], &rig.fields[3]);
            assert!(field.timing.locked && field.screen.rows == rows, "{changes} {config:?}");
            assert_near(field.timing.line_hz, line_hz, 1.0);
            assert_eq!(
                (before.timing.odd != field.timing.odd, rig.chain.status() & 0x20 != 0),
                (interlaced, interlaced)
            );
            assert_near(field.time_s, 3.0 / config.standard.raster().field_hz(), 2e-5);
            // Half of VRGB, above cut-off.
            assert_near(sample(field, rows / 2, 0.56)[1] - 2.75, 1.28, 0.02);
        }
    }
}
