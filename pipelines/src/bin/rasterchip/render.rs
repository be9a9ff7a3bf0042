//! `rasterchip render`.

use std::ops::{ControlFlow, RangeInclusive};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Result, bail};
use gst::ClockTime;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rasterchip::models::device::Description;
use rasterchip::models::device::stepping::read_rate;
use rasterchip::models::formats::{IfLayout, SampleFormat};
use rasterchip::{Error, Render, Replay, Vcd};

use crate::bus::{self, Reading};
use crate::choice::Choice;

const RAW: &str = "Raw samples";

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(clap::Args)]
pub struct Args {
    /// A picture, a video, numbered pictures such as in%04d.png, - for standard input, a .tbc file, or raw samples, which may be in .flac, .ldf or .lds. Several, or a folder, go with -o FOLDER/
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The file to write: .png, .jpg, .gif, .mp4, .mkv, .webm, .mov, .y4m, numbered pictures such as out%04d.png, or for the signal itself .tbc, .s16, .cs16 and the like. - writes Y4M to standard output, and FOLDER/ a file for each input
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    choice: Choice,
    /// Put a console, a camera, a tape or an aerial from `rasterchip sources` in front of the device. Names chain, as in vhs,aerial
    #[arg(long, value_name = "NAME")]
    via: Vec<String>,
    /// Show on-screen characters: any of rec, play, pause, counter, date, date=1996-07-20T15:42, camcorder and recorded, with commas between, and then any text; or none [default: camcorder]
    #[arg(long, value_name = "ITEMS", num_args = 0..=1, default_missing_value = "camcorder")]
    osd: Vec<String>,
    /// The size of the output [default: 720 high, in the display's shape; with no screen, the input's]
    #[arg(long, value_name = "WIDTHxHEIGHT")]
    size: Option<String>,
    /// Frames a second: source, field, or a number such as 24, 29.97 or 30000/1001 [default: field; source with no screen; 25 for a GIF]
    #[arg(long, value_name = "source|field|N", allow_hyphen_values = true)]
    fps: Option<String>,
    /// Begin at this time in the input, in seconds or as MM:SS or HH:MM:SS
    #[arg(long, value_name = "TIME", value_parser = parse_time, allow_hyphen_values = true)]
    start: Option<ClockTime>,
    /// Render only this much [default: all, or 3 seconds of a still]
    #[arg(long, value_name = "TIME", value_parser = parse_time, allow_hyphen_values = true)]
    duration: Option<ClockTime>,
    /// How a picture of another shape goes onto the screen: whole, cropped or distorted [default: fit]
    #[arg(long, value_name = "fit|fill|stretch")]
    scaling: Option<String>,
    /// Use only this part of the input's picture, or with auto, what lies within its black borders
    #[arg(long, value_name = "WxH+X+Y|auto", allow_hyphen_values = true)]
    crop: Option<String>,
    /// The rate of numbered pictures [default: that of --fps, or 25]
    #[arg(long, value_name = "N", value_parser = parse_rate)]
    input_fps: Option<(i32, i32)>,
    /// The codec of a video, in 4:4:4 and 10 bits where it has them [default: by the extension, in a form that any player takes]
    #[arg(long, value_name = "h264|h265|vp9|prores|prores4444|ffv1")]
    codec: Option<String>,
    /// A video's chroma sampling, if not its codec's usual one
    #[arg(long, value_name = "420|422|444", value_parser = parse_chroma)]
    chroma: Option<u16>,
    /// A video's bits a sample, if not its codec's usual number
    #[arg(long, value_name = "8|10")]
    depth: Option<u8>,
    /// Keep what is around the screen transparent, in PNG, ProRes 4444 or FFV1
    #[arg(long)]
    alpha: bool,
    /// Write HDR (BT.2100 PQ) whose white is 203 cd/m² and whose peaks reach at most this, such as 1000, to PNG or a video
    #[arg(long, value_name = "NITS")]
    hdr: Option<u32>,
    /// How well a lossy format keeps the picture, from 1 to 100 [default: 75, or 90 for a JPEG]
    #[arg(long, value_name = "1-100", value_parser = clap::value_parser!(u8).range(1..=100))]
    quality: Option<u8>,
    /// Also write a preset of the whole device, with its keyframes, for --preset or any other host
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Also write every timing pin, as a value change dump
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// The fields in the dump, counted from 0 [default: 0-1]
    #[arg(long, value_name = "FIRST-LAST", requires = "vcd")]
    vcd_fields: Option<String>,
    /// Play a capture of the serial bus against the video, or with -, live writes from standard input
    #[arg(long, value_name = "CAPTURE")]
    bus: Option<PathBuf>,
    /// How raw input stores a sample [default: by the extension]
    #[arg(long, ignore_case = true, value_parser = SampleFormat::NAMED.map(|known| known.0), help_heading = RAW)]
    format: Option<String>,
    /// Samples a second of raw input or output, such as 28636363, 40e6 or 28.636M [default: the file's own, or 13.5M]
    #[arg(long, value_parser = parse_hertz, help_heading = RAW)]
    rate: Option<f64>,
    /// The vision carrier in hertz, which makes raw input a television channel
    #[arg(long, value_parser = parse_hertz, allow_hyphen_values = true, help_heading = RAW)]
    carrier: Option<f64>,
    /// The channel's sound lies under its vision carrier
    #[arg(long, help_heading = RAW)]
    invert_spectrum: bool,
    /// Write the RF from the tape's heads, and not its video [default rate: 27M]
    #[arg(long, help_heading = RAW)]
    rf: bool,
    /// Write the two FM carriers of the tape's sound, as hifi-decode reads them [default rate: 27M]
    #[arg(long, conflicts_with = "rf", help_heading = RAW)]
    sound_rf: bool,
    #[command(flatten, next_help_heading = "Reading the capture")]
    reading: Reading,
}

fn parse_hertz(text: &str) -> Result<f64, &'static str> {
    let text = text.trim().to_lowercase().replace("hz", "").replace('m', "e6").replace('k', "e3");
    let hertz = text.replace(' ', "").parse().ok().filter(|hertz: &f64| hertz.abs() <= 1e9);
    hertz.ok_or("it takes hertz up to 1000M, such as 28636363, 40e6 or 28.636M")
}

fn parse_time(text: &str) -> Result<ClockTime, &'static str> {
    let parts: Vec<_> = text.trim().trim_end_matches('s').split(':').collect();
    let add = |seconds: f64, (index, part): (usize, &&str)| {
        let most = if index == 0 { f64::INFINITY } else { 60.0 };
        Some(60.0 * seconds + part.parse().ok().filter(|part| (0.0..most).contains(part))?)
    };
    let seconds = parts.iter().enumerate().try_fold(0.0, add).filter(|_| parts.len() <= 3);
    let time = seconds.and_then(|seconds| ClockTime::try_from_seconds_f64(seconds).ok());
    time.ok_or("it takes seconds, MM:SS or HH:MM:SS, such as 4.5 or 1:30")
}

fn parse_rate(text: &str) -> Result<(i32, i32), &'static str> {
    read_rate(text).ok_or("it takes 0.01 to 500, as in 24, 29.97 or 30000/1001")
}

fn parse_chroma(text: &str) -> Result<u16, &'static str> {
    text.replace(':', "").parse().map_err(|_| "it takes 420, 422 or 444")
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

/// The device, which a capture chooses if nothing else does, and the writes to it.
fn device_and_replay(args: &Args) -> Result<(Description, Option<Replay>)> {
    let (mut device, mut options) = (args.choice.open()?, args.reading.options()?);
    options.chip = options.chip.or(args.choice.is_made().then(|| device.chip()));
    let captured = args.bus.as_deref().filter(|&path| path != "-");
    let (replay, summary) = captured.map(|path| Replay::open(path, &options)).transpose()?.unzip();
    if let Some(chip) =
        summary.as_ref().map(|it| it.chip).or(options.chip).filter(|_| !args.choice.is_made())
    {
        device = Description::find(chip.part)?;
    }
    if let Some(summary) = summary {
        bus::warn(&summary);
        device.follow_switch(&bus::final_settings(&summary, device.settings(), options.midway));
    }
    let flags = [("via", &args.via[..]), ("osd", &args.osd), ("scaling", args.scaling.as_slice())];
    args.choice.changes.apply(&mut device, &flags)?;
    let live =
        || args.bus.as_ref().map(|_| Replay::live(std::io::stdin(), device.chip(), &options));
    let replay = replay.or_else(live);
    Ok((device, replay))
}

pub fn run(args: Args) -> Result<()> {
    let (device, replay) = device_and_replay(&args)?;
    let mut render = Render::new(&args.inputs[0], args.output, device.into());
    render.replay = replay;
    render.fps = args.fps.as_deref().map(str::parse).transpose()?;
    (render.start, render.duration) = (args.start.unwrap_or_default(), args.duration);
    (render.quality, render.save) = (args.quality, args.save);
    render.codec = args.codec.as_deref().map(str::parse).transpose()?;
    (render.chroma, render.depth, render.alpha) = (args.chroma, args.depth, args.alpha);
    render.hdr = args.hdr;
    render.crop = args.crop.as_deref().map(str::parse).transpose()?;
    render.input_fps = args.input_fps.map(gst::Fraction::from);
    render.raw.format = args.format.as_deref().and_then(SampleFormat::from_name);
    (render.raw.is_rf, render.raw.is_sound_rf) = (args.rf, args.sound_rf);
    render.raw.rate = args.rate.map(|rate| rate.round() as u32);
    render.raw.channel = (args.carrier.is_some() || args.invert_spectrum).then(|| IfLayout {
        carrier_hz: args.carrier.unwrap_or(0.0),
        inverted: args.invert_spectrum,
    });
    render.size = args.size.as_deref().map(parse_size).transpose()?;

    let fields = args.vcd_fields.as_deref().map_or(Ok(0..=1), parse_fields)?;
    render.vcd = args.vcd.map(|path| Vcd { path, fields });

    ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed))?;
    let name = render.output.as_os_str().as_encoded_bytes();
    if name.ends_with(b"/") || render.output.is_dir() && render.output.extension().is_none() {
        return run_each(&render, &args.inputs);
    }
    if args.inputs.len() > 1 {
        return Err(
            Error::Request("several inputs need a folder to go to, as in -o out/".into()).into()
        );
    }
    Ok(run_one(&render, "")?)
}

/// Renders with a bar of progress. Its messages begin with a label.
fn run_one(render: &Render, label: &str) -> Result<(), Error> {
    let style = |text| ProgressStyle::with_template(text).expect("the template is valid");
    let bar = ProgressBar::no_length()
        .with_prefix(label.to_owned())
        .with_finish(ProgressFinish::AndClear);
    bar.set_style(style("{prefix}{spinner} {msg}"));
    let warnings = render.run_with_warnings(|progress| {
        if let Some(duration) = progress.duration.filter(|_| bar.length().is_none()) {
            bar.set_style(style("{prefix}{wide_bar} {percent:>3}%  {eta} left"));
            bar.set_length(duration.mseconds());
        }
        bar.set_message(format!("{:.0}", progress.position));
        bar.set_position(progress.position.mseconds());
        if INTERRUPTED.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    })?;
    drop(bar);
    warnings.iter().for_each(|warning| eprintln!("warning: {label}{warning}"));
    Ok(())
}

/// Renders each of some inputs into a folder. One that fails does not stop the others.
fn run_each(template: &Render, inputs: &[PathBuf]) -> Result<()> {
    let (mut count, mut failed) = (0, 0);
    for render in template.for_each(inputs)? {
        let label = render.as_ref().map(|it| format!("{:?}: ", it.input)).unwrap_or_default();
        count += 1;
        match render.and_then(|render| run_one(&render, &label)) {
            Ok(()) => continue,
            Err(Error::Interrupted) => {
                bail!("{label}interrupted; only the inputs before it were written")
            }
            Err(error @ Error::Input { .. }) => eprintln!("rasterchip: {error}"),
            Err(error) => eprintln!("rasterchip: {label}{error}"),
        }
        failed += 1;
    }
    if failed > 0 {
        bail!("{failed} of {count} inputs failed");
    }
    Ok(())
}
