//! Each plugin in its hosts, against the frames of `rasterchip render --fps source`.

mod arduino;
mod every_host;
mod frei0r;
mod ges;
mod gl;
mod obs;
mod openfx;
mod same_bytes;

use rasterchip_host_tests::{Host, Studio, built};

/// A wider shape than the usual glass, so that there is room beside it.
const SIZE: (usize, usize) = (320, 180);
/// The frames that are compared. A clip has one more.
const FRAMES: usize = 24;

/// Frames of RGBA.
type Frames = Vec<Vec<u8>>;

fn studio() -> Studio {
    Studio::new(SIZE, (25, 1), FRAMES + 1)
}

fn frames(studio: &Studio, file: &str) -> Frames {
    let bytes = std::fs::read(studio.path(file)).unwrap();
    bytes.chunks(4 * studio.size.0 * studio.size.1).map(Vec::from).collect()
}

/// What the command makes of the studio's clip with some options.
fn rendered_whole(studio: &Studio, options: &str) -> Frames {
    let (command, (width, height)) = (built("../rasterchip"), studio.size);
    studio.shell(&format!(
        "rm -f r*.png; '{}' render in.mkv -o r%03d.png --fps source --size {width}x{height} {options}
         ffmpeg -v error -y -i r%03d.png -pix_fmt rgba -f rawvideo rendered.rgba",
        command.display()
    ));
    frames(studio, "rendered.rgba")
}

/// The frames of that which are compared.
fn rendered(studio: &Studio, options: &str) -> Frames {
    rendered_whole(studio, options)[..FRAMES].into()
}

/// Runs a program of GStreamer's, which finds the plugins.
fn with_gstreamer(studio: &Studio, command: &str) -> (String, String) {
    let plugins = ["libgstrasterchip.so", "libgstrasterchipgl.so"].map(built);
    let [main, gl] = plugins.each_ref().map(|it| it.display());
    studio.shell(&format!(
        "mkdir -p plugins; ln -sf '{main}' '{gl}' plugins; export GST_PLUGIN_PATH=plugins; {command}"
    ))
}

/// frei0r has to be told the rate, to know how long the very first frame lasts.
fn make(host: Host) -> &'static str {
    if host == Host::Frei0r { "make; set fps 25" } else { "make" }
}

/// The commands that show some frames.
fn show(numbers: impl IntoIterator<Item = usize>) -> String {
    numbers.into_iter().map(|number| format!("show {number};")).collect()
}

/// The PSNR between the colours of two frames, which is infinite if those are the same.
fn psnr(a: &[u8], b: &[u8]) -> f64 {
    assert_eq!(a.len(), b.len());
    let colours = a.iter().zip(b).enumerate().filter(|(at, _)| at % 4 < 3);
    let squares: f64 = colours.map(|(_, (&a, &b))| f64::from(a.abs_diff(b)).powi(2)).sum();
    10.0 * (255.0f64.powi(2) * 0.75 * a.len() as f64 / squares).log10()
}

const SAME: f64 = f64::INFINITY;
/// After a jump, a device has seen only the new frame, where the command's saw the card move.
const AFTER_A_JUMP: f64 = 30.0;
/// Some frames later, nothing is left of that but the dither.
const SETTLED: f64 = 40.0;

#[track_caller]
fn assert_like(shown: &[Vec<u8>], expected: &[Vec<u8>], least_db: f64) {
    let each: Vec<_> = shown.iter().zip(expected).map(|(a, b)| psnr(a, b)).collect();
    assert!(!shown.is_empty() && shown.len() == expected.len(), "{} frames", shown.len());
    assert!(each.iter().all(|&db| db >= least_db), "{each:.1?} dB");
}
