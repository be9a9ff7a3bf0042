//! `rasterchip render`.

use std::ops::{ControlFlow, RangeInclusive};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rasterchip::{Device, Error, Render, Vcd};

#[derive(clap::Args)]
pub struct Args {
    /// Any picture or video that GStreamer reads
    input: PathBuf,
    /// The file to write: .png, .mp4, .mkv or .webm
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// A name from `rasterchip devices`, or a part number for that chip's usual device
    #[arg(long, default_value = "cxa2543r")]
    device: String,
    /// Change a field or pin from `rasterchip registers`; may be repeated
    #[arg(long, value_name = "FIELD=VALUE")]
    set: Vec<String>,
    /// The size of the output [default: 720 high, in the display's shape]
    #[arg(long, value_name = "WIDTHxHEIGHT")]
    size: Option<String>,
    /// Also write every timing pin, as a value change dump
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// The fields in the dump, counted from 0 [default: 0-1]
    #[arg(long, value_name = "FIRST-LAST", requires = "vcd")]
    vcd_fields: Option<String>,
}

fn parse_size(text: &str) -> Result<(u32, u32), Error> {
    let size = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| width.trim().parse().ok().zip(height.trim().parse().ok()));
    size.ok_or_else(|| {
        Error::Request(format!(
            "--size cannot be {text:?}; it takes WIDTHxHEIGHT, such as 1280x960"
        ))
    })
}

fn parse_fields(text: &str) -> Result<RangeInclusive<u64>, Error> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let fields =
        first.trim().parse().ok().zip(last.trim().parse().ok()).map(|(first, last)| first..=last);
    fields.ok_or_else(|| {
        Error::Request(format!(
            "--vcd-fields cannot be {text:?}; it takes FIRST-LAST or one number, such as 10-13"
        ))
    })
}

pub fn run(args: Args) -> Result<()> {
    let mut device = Device::find(&args.device)?;
    for setting in &args.set {
        let (name, value) = crate::split_setting(setting)?;
        device.set(name, value)?;
    }
    let mut render = Render::new(args.input, args.output, device);
    render.size = args.size.as_deref().map(parse_size).transpose()?;

    let fields = args.vcd_fields.as_deref().map_or(Ok(0..=1), parse_fields)?;
    render.vcd = args.vcd.map(|path| Vcd { path, fields });

    crate::init()?;

    static INTERRUPTED: AtomicBool = AtomicBool::new(false);
    ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed))?;
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {eta} left")?;
    let bar = ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear);
    Ok(render.run(|progress| {
        progress.duration.inspect(|duration| bar.set_length(duration.mseconds()));
        bar.set_position(progress.position.mseconds());
        if INTERRUPTED.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    })?)
}
