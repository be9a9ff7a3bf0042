//! A frame in and a picture out, with no GStreamer: `cargo run --example models > out.ppm`.

use std::io::Write;

use rasterchip_models::{chips, signal::Picture, viewer::Viewer};

fn main() -> anyhow::Result<()> {
    let frame: Vec<u8> = (0..256 * 192).flat_map(|at| [at as u8, (at / 192) as u8, 90]).collect();
    let frame = Picture::rgb(256, 192, &frame)?;
    let mut viewer = Viewer::of_device(&chips::cxa2543r::CHIP, &chips::cxa2543r::CHIP.devices[0]);
    let picture = viewer.still(&frame, 960, 720)?;
    Ok(std::io::stdout().write_all(&[b"P6 960 720 255\n", &picture[..]].concat())?)
}
