//! `analogscope`, read back from its pictures.

use rasterchip_tests::*;

const SIDE: usize = 560;

fn scope_on(line: &str, options: &str) -> Vec<u8> {
    let pictures = collect(&format!(
        "{line} ! analogscope {options} ! video/x-raw,format=RGBx,width={SIDE},height={SIDE}"
    ));
    bytes(&pictures[2])
}

/// Whether the beam is bright within two pixels of a place. The graticule is never as green.
fn glows(pixels: &[u8], x: f64, y: f64) -> bool {
    let near = |at: f64| at as usize - 2..=at as usize + 2;
    near(y)
        .flat_map(|y| near(x).map(move |x| &pixels[4 * (y * SIDE + x)..]))
        .any(|pixel| pixel[1] > 220)
}

#[test]
fn hacktv_bars_land_on_the_standard_vectors() {
    // SMPTE 170M's 75 % bars, as peak chroma over the range from black to white.
    let bars: [(f64, f64); 6] = [
        (0.336, 167.1),
        (0.474, 283.5),
        (0.443, 240.7),
        (0.443, 60.7),
        (0.474, 103.5),
        (0.336, 347.1),
    ];
    for standard in ["ntsc", "pal"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("bars.s16");
        hacktv(&format!("-m {standard}"), 13_500_000, &path);
        let pixels = scope_on(
            &format!("filesrc location={path:?} num-buffers=500 ! analogparse"),
            "mode=vector",
        );
        // Half the screen is 0.7.
        let glows_at = |size: f64, degrees: f64| {
            glows(
                &pixels,
                280.0 + 400.0 * size * degrees.to_radians().cos(),
                280.0 - 400.0 * size * degrees.to_radians().sin(),
            )
        };
        for (size, degrees) in bars {
            assert!(
                glows_at(size, degrees) && !glows_at(size * 1.1, degrees),
                "{standard} {degrees}"
            );
            assert_eq!(glows_at(size, -degrees), standard == "pal");
        }
    }
}

#[test]
fn the_waveform_and_the_raster_show_sync_and_white_where_they_are() {
    let white = "videotestsrc num-buffers=2 pattern=white ! analogenc standard=pal";
    let waveform = scope_on(white, "line=100");
    // The graticule spans -3 to 64 µs and -0.4 to 1 V, inside its margins.
    let glows_at = |us: f64, volts: f64| {
        glows(&waveform, 44.0 + (us + 3.0) / 67.0 * 492.0, 24.0 + (1.0 - volts) / 1.4 * 512.0)
    };
    assert!(glows_at(2.5, -0.3) && glows_at(9.0, 0.0) && glows_at(32.0, 0.7));
    assert!(!glows_at(32.0, -0.3) && !glows_at(32.0, 0.65));

    let raster = scope_on(white, "mode=raster");
    let volts = |us: usize, line: usize| {
        f64::from(raster[4 * (line * SIDE / 312 * SIDE + us * SIDE / 64)]) / 255.0 * 1.4 - 0.4
    };
    for (us, line, expected) in
        [(2, 150, -0.3), (9, 150, 0.0), (32, 150, 0.7), (32, 15, 0.0), (20, 1, -0.3)]
    {
        assert!((volts(us, line) - expected).abs() < 0.01, "{us} µs, line {line}");
    }
}

#[test]
fn every_link_shows_in_every_mode_at_any_size() {
    let links = [
        "analogenc ! video/x-analog,signal=yc",
        "analogenc ! video/x-analog,signal=ycbcr",
        "analogenc ! video/x-analog,signal=rgb",
        "analogenc ! cxa2543rdec",
        "analogenc ! cxa2543rdec ! cxa2543rdrv",
        "cxa2543r",
    ];
    for (link, mode) in
        links.into_iter().flat_map(|link| ["waveform", "vector", "raster"].map(|mode| (link, mode)))
    {
        let show = |pattern: &str, width: u32| {
            let pictures = collect(&format!(
                "videotestsrc num-buffers=1 pattern={pattern} ! {link} ! analogscope mode={mode} ! video/x-raw,width={width},height=150"
            ));
            assert_eq!(pictures.len(), 2, "{link}");
            bytes(&pictures[1])
        };
        assert!(show("smpte75", 200) != show("black", 200), "{link} {mode}");
        assert_eq!(show("smpte75", 1).len(), 600);
    }
}
