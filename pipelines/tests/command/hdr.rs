//! `render --hdr`, as FFmpeg reads its files.

use crate::{FFMPEG, Folder};

/// The light of a signal from 0 to 1 in cd/m², by ITU-R BT.2100.
fn nits(signal: f64) -> f64 {
    let root = signal.powf(1.0 / 78.84375);
    10_000.0
        * ((root - 0.8359375).max(0.0) / (18.8515625 - 18.6875 * root)).powf(1.0 / 0.1593017578125)
}

impl Folder {
    /// The light of each colour in the middle of a file's first frame.
    fn light(&self, name: &str) -> Vec<[f64; 3]> {
        let bytes = self.shell(&format!(
            "ffmpeg -v error -i {name} -frames 1 -vf crop=120:60,scale=in_color_matrix=bt2020:flags=accurate_rnd+full_chroma_int -pix_fmt rgb48le -f rawvideo -"
        ));
        let pixels = bytes.as_chunks::<2>().0.as_chunks::<3>().0.iter();
        pixels
            .map(|it| it.map(|word| nits(f64::from(u16::from_le_bytes(word)) / 65_535.0)))
            .collect()
    }
}

fn with_window() -> Folder {
    let folder = Folder::empty();
    folder.shell(&format!(
        "{FFMPEG} -f lavfi -i color=white:s=200x150,pad=640:480:220:165 -frames 1 white.png"
    ));
    folder
}

fn luminance(pixels: &[[f64; 3]]) -> f64 {
    pixels.iter().map(|[r, g, b]| 0.2627 * r + 0.678 * g + 0.0593 * b).sum::<f64>()
        / pixels.len() as f64
}

#[test]
fn white_averages_203_nits_and_the_mask_keeps_its_depth_under_the_peak() {
    let folder = with_window();
    for device in ["cxa2150aq-4x3", "an5163k-cable", "cxa2543r-dcx501bk"] {
        for peak in [400.0, 1500.0] {
            folder.succeed(&format!(
                "render white.png -o out.png --device {device} --hdr {peak} --size 1440x1080"
            ));
            let light = folder.light("out.png");
            let (mean, most) =
                (luminance(&light), light.as_flattened().iter().copied().fold(0.0, f64::max));
            assert!(
                (mean / 203.0 - 1.0).abs() < 0.05 && most < 1.005 * peak,
                "{device}: {mean} and {most}"
            );
        }
    }
    // The usual grille is 0.6 deep. Green has a little of the other two phosphors in it.
    let ripple = |light: Vec<[f64; 3]>| {
        let row: Vec<_> = light[..120].iter().map(|it| it[1]).collect();
        1.0 - row.iter().copied().fold(f64::MAX, f64::min) * 120.0 / row.iter().sum::<f64>()
    };
    folder
        .succeed("render white.png -o out.png --device cxa2150aq-4x3 --hdr 1000 --size 1440x1080");
    assert!((0.48..0.6).contains(&ripple(folder.light("out.png"))));
}

#[test]
fn each_file_says_that_it_is_pq_and_has_the_same_light() {
    let folder = with_window();
    let render = |output: &str| format!("render white.png --hdr 600 --size 480x360 -o {output}");
    folder.succeed(&render("out.png"));
    let (file, expected) =
        (std::fs::read(folder.path("out.png")).unwrap(), luminance(&folder.light("out.png")));
    assert_eq!(file[crate::place(&file, b"cICP") + 4..][..4], [9, 16, 0, 1]);
    for output in ["a.mp4", "b.webm", "c.mov", "d.mkv --codec ffv1", "e.mkv --codec h264"] {
        folder.succeed(&(render(output) + " --duration 0.05"));
        let name = output.split(' ').next().unwrap();
        let tags = folder.printed(&format!(
            "ffprobe -v error -show_streams -show_frames -read_intervals %+#1 {name}"
        ));
        for tag in ["color_transfer=smpte2084", "color_primaries=bt2020", "10le"] {
            assert!(tags.contains(tag), "{output} lacks {tag}");
        }
        assert!(name != "a.mp4" || tags.contains("max_luminance=6000000/10000"), "{output}");
        let found = luminance(&folder.light(name));
        assert!((found / expected - 1.0).abs() < 0.04, "{output}: {found} is not {expected}");
    }
}

#[test]
fn what_cannot_be_hdr_is_refused() {
    let folder = with_window();
    for (options, cause) in [
        ("-o a.jpg --hdr 1000", "--hdr needs a file that can say so"),
        ("-o a.png --hdr 100", "it takes 203 to 10000"),
        ("-o a.mp4 --hdr 1000 --depth 8", "needs --depth 10"),
        ("-o a.png --hdr 1000 --alpha", "does not go with --alpha"),
        ("-o a.png --hdr 1000 --look vhs", "needs a screen"),
        ("-o a.png --hdr 1000 --set mix=0.5", "leave mix at 1"),
    ] {
        folder.refuse(&format!("render white.png {options}"), cause);
    }
}
