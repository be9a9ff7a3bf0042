//! The native side of the page's benchmark: `native LOOK FRAMES` prints the milliseconds a frame,
//! for the same pattern and sizes as `tests/bench.js` uses.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use rasterchip_models::device::{Description, FrameRate, Runner};
use rasterchip_models::signal::{Layout, Picture, PictureFormat};

const HZ: f64 = 30.0 / 1.001;
const WARMING: u32 = 3;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, look, frames] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: native LOOK FRAMES".into());
    };
    let (frames, mut runner) =
        (frames.parse::<u32>()?, Runner::new(&Description::find(look)?, FrameRate::PerSecond(HZ))?);
    let bytes: Vec<_> =
        (0..4 * 640 * 480).map(|at| if at % 4 == 3 { 255 } else { (at % 251) as u8 }).collect();
    let layout = Layout::Rgb { bytes: 4, offsets: [0, 1, 2], alpha: Some(3) };
    let frame = Picture::new(
        PictureFormat { width: 640, height: 480, pixel_aspect: 1.0, layout },
        &[(&bytes, 4 * 640)],
    )?;
    let mut start = Instant::now();
    for number in 0..WARMING + frames {
        if number == WARMING {
            start = Instant::now();
        }
        black_box(runner.lend(&frame, 480, f64::from(number) / HZ, (960, 720))?);
    }
    println!("{}", 1e3 * start.elapsed().as_secs_f64() / f64::from(frames));
    Ok(())
}
