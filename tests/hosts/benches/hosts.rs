//! What each host's plugin adds to the runner's time at 1920 × 1080, as a ratio within one run.
//!
//! The runner and the hosts take turns in short rounds, and each one's best round counts.

use std::time::Instant;

use rasterchip_host_tests::{Host, Studio};
use rasterchip_models::device::{Description, FrameRate, Runner};
use rasterchip_models::signal::{Layout, Picture, PictureFormat, Surface};

const SIZE: (usize, usize) = (1920, 1080);
const ROUNDS: usize = 7;
const FRAMES: usize = 20;
/// The frames before those, which are not timed.
const WARMING: usize = 4;
const MOST_PERCENT: f64 = 15.0;
const HOSTS: [(&str, Host, &str); 4] = [
    ("frei0r", Host::Frei0r, ""),
    ("OpenFX, bytes", Host::OpenFx, ""),
    ("OpenFX, floats", Host::OpenFx, "float"),
    ("OBS", Host::Obs, ""),
];

fn runner_ms(device: &str, clip: &[u8], hz: f64) -> f64 {
    let ((width, height), layout) = (SIZE, Layout::BGRX);
    let mut runner =
        Runner::new(&Description::find(device).unwrap(), FrameRate::PerSecond(hz)).unwrap();
    runner.set_threads(0);
    let (mut shown, mut start) = (vec![0; 4 * width * height], Instant::now());
    for (number, bytes) in (0..WARMING + FRAMES).zip(clip.chunks(shown.len()).cycle()) {
        if number == WARMING {
            start = Instant::now();
        }
        let format = PictureFormat { width, height, pixel_aspect: 1.0, layout };
        let frame = Picture::new(format, &[(bytes, 4 * width)]).unwrap();
        let surface = Surface::new(width, height, layout, [(&mut shown[..], 4 * width)]).unwrap();
        runner.show(&frame, number as f64 / hz, surface).unwrap();
    }
    1e3 * start.elapsed().as_secs_f64() / FRAMES as f64
}

fn main() {
    let studio = Studio::new(SIZE, (30_000, 1001), 4);
    let clip = std::fs::read(studio.path("in.rgba")).unwrap();
    for device in ["cxa2543r-dcx501bk", "an5163k-cable"] {
        let (mut own, mut best) = (f64::MAX, [f64::MAX; HOSTS.len()]);
        for _ in 0..ROUNDS {
            own = own.min(runner_ms(device, &clip, studio.hz));
            for ((_, host, setup), best) in HOSTS.iter().zip(&mut best) {
                let script = format!("{setup}; make; set device {device}; time {FRAMES}");
                *best = best.min(studio.host(*host, &script).0.trim().parse().unwrap());
            }
        }
        println!(
            "\n{device} at 1920 × 1080 and 29.97 Hz, where the runner takes {own:.2} ms a frame"
        );
        for ((name, ..), ms) in HOSTS.iter().zip(best) {
            let percent = 100.0 * (ms / own - 1.0);
            let verdict = if percent <= MOST_PERCENT { "met" } else { "MISSED" };
            println!("{name:20}{ms:7.2} ms {percent:+6.0} %   ≤ {MOST_PERCENT} {verdict}");
        }
    }
}
