//! HDR, wide primaries, full range and alpha, as the elements take them.

use rasterchip_tests::*;

use crate::video::{colour, near, one_frame};

/// What the encoder makes of a frame of one pixel over and over.
fn shown(format: &str, colorimetry: &str, pixel: &[u8]) -> [u8; 3] {
    let caps = format!("video/x-raw,format={format},width=8,height=6,colorimetry={colorimetry}");
    colour(&one_frame(&caps, || gst::Buffer::from_slice(pixel.repeat(48))), 0.5, 0.5)
}

/// The same for a colour of HDR, whose signals go from 0 to 1.
fn shown_hdr(transfer: u8, [red, green, blue]: [f32; 3]) -> [u8; 3] {
    let pixel = [1.0, red, green, blue].map(|signal| ((signal * 65_535.0) as u16).to_ne_bytes());
    shown("ARGB64", &format!("1:1:{transfer}:7"), pixel.as_flattened())
}

#[test]
fn hdr_reference_levels_land_where_bt2408_puts_them() {
    // GStreamer's numbers for PQ and HLG, and the report's signals for 26 and 203 cd/m².
    for (transfer, grey, white) in [(14, 0.38, 0.58), (15, 0.38, 0.75)] {
        let [grey, white, peak] = [grey, white, 0.9].map(|signal| shown_hdr(transfer, [signal; 3]));
        // 26 cd/m² is 0.128 of white, which is 42 % of the signal at BT.1886's γ.
        assert!(near(grey, [108; 3]), "{transfer}: {grey:?}");
        assert!(white[1] >= 245 && peak[1] > white[1] + 4, "{transfer}: {white:?} {peak:?}");
    }
    // A red highlight stays red.
    let [red, green, blue] = shown_hdr(14, [0.75, 0.5, 0.4]);
    assert!(red > 250 && green < 30 && blue < 60, "{red} {green} {blue}");
}

#[test]
fn a_decoded_hdr_file_has_the_colours_of_its_sdr_original() {
    let folder = tempfile::tempdir().unwrap();
    for transfer in ["arib-std-b67", "smpte2084"] {
        let script = format!(
            "ffmpeg -v error -y -f lavfi -i color=0xc08060:s=64x48:d=0.1,format=gbrp -c:v libx265 -x265-params log-level=none \
             -vf zscale=pin=bt709:tin=bt709:p=bt2020:m=bt2020nc:r=tv:npl=203:t={transfer},format=yuv420p10le hdr.mp4"
        );
        run_with_plugin(folder.path(), "sh", &["-ec", &script]);
        let path = folder.path().join("hdr.mp4");
        let fields = collect(&format!(
            "filesrc location={path:?} ! decodebin ! videoconvert ! analogenc ! video/x-analog,signal=rgb"
        ));
        let found = colour(&fields[0], 0.5, 0.5);
        assert!(
            found.iter().zip([0xc0, 0x80, 0x60]).all(|(a, b)| a.abs_diff(b) <= 4),
            "{transfer}: {found:?}"
        );
    }
}

#[test]
fn full_range_counts_without_a_matrix() {
    assert!(near(shown("YUY2", "1:0:0:0", &[24, 128]), [24; 3]));
}

#[test]
fn alpha_shows_over_black() {
    assert!(near(shown("RGBA", "sRGB", &[255, 128, 0, 128]), [128, 64, 0]));
    assert!(near(shown("ABGR", "sRGB", &[0, 255, 255, 255]), [0; 3]));
    assert!(near(shown("RGBx", "sRGB", &[255, 128, 0, 0]), [255, 128, 0]));
}
