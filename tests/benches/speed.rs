//! Times each stage and each whole chip on one core, on every path that this processor has.
//!
//! All jobs take turns in short rounds, and each one's best round counts, so that a busy
//! machine slows them alike. Only the ratios to the yardstick carry over to another machine.

use std::hint::black_box;
use std::time::Instant;

use gst::prelude::*;
use rasterchip::Device;
use rasterchip::models::chain::{Chain, Output};
use rasterchip::models::chips::Chip;
use rasterchip::models::displays::{Canvas, Display, Workers};
use rasterchip::models::dsp::Kernels;
use rasterchip::models::panel_video::ScreenKind;
use rasterchip::models::registers::Settings;
use rasterchip::models::signal::{Encoder, Layout, Picture, PictureFormat};

const ROUNDS: usize = 40;
const WIDTH: usize = 720;
const HEIGHT: usize = 480;
/// Frames in one round of a pipeline.
const FRAMES: u32 = 30;
/// Frames in a timed run within a round.
const RUN: usize = 4;
/// What minimal ntsc-rs costs, in yardsticks a frame.
const PEER_YARDSTICKS: f64 = 5.2;

/// Does some work, and returns its milliseconds for each field.
type Job = Box<dyn FnMut() -> f64>;

fn per_field(fields: u32, mut work: impl FnMut() + 'static) -> Job {
    Box::new(move || {
        let start = Instant::now();
        (0..fields).for_each(|_| work());
        start.elapsed().as_secs_f64() * 1000.0 / f64::from(fields)
    })
}

/// A frozen test card through some elements. The best few frames in a row count.
fn pipeline(format: &str, elements: &str) -> Job {
    let line = format!(
        "videotestsrc num-buffers=1 ! video/x-raw,format={format},width={WIDTH},height={HEIGHT} \
         ! imagefreeze name=frames num-buffers={FRAMES} ! video/x-raw,framerate=30000/1001 \
         ! {elements} ! fakesink"
    );
    Box::new(move || {
        let pipeline: gst::Pipeline = gst::parse::launch(&line).unwrap().downcast().unwrap();
        // One thread does all the work, so each frame leaves when the last has gone right through.
        let (sender, departures) = std::sync::mpsc::channel();
        let frames = pipeline.by_name("frames").unwrap().static_pad("src").unwrap();
        frames.add_probe(gst::PadProbeType::BUFFER, move |_, _| {
            sender.send(Instant::now()).unwrap();
            gst::PadProbeReturn::Ok
        });
        pipeline.set_state(gst::State::Playing).unwrap();
        let ends = [gst::MessageType::Eos, gst::MessageType::Error];
        let end = pipeline.bus().unwrap().timed_pop_filtered(None, &ends);
        assert_eq!(end.unwrap().type_(), gst::MessageType::Eos, "{line}");
        pipeline.set_state(gst::State::Null).unwrap();
        let times: Vec<Instant> = departures.try_iter().collect();
        let best = times.windows(RUN + 1).map(|run| run[RUN] - run[0]).min().unwrap();
        best.as_secs_f64() * 1000.0 / (2 * RUN) as f64
    })
}

fn picture() -> Picture<'static> {
    let ramps = (0..WIDTH * HEIGHT)
        .flat_map(|i| [(i % WIDTH / 3) as u8, (i / WIDTH / 2) as u8, (i / 3) as u8, 0]);
    let format =
        PictureFormat { width: WIDTH, height: HEIGHT, pixel_aspect: 1.0, layout: Layout::BGRX };
    Picture::new(format, &[(ramps.collect::<Vec<u8>>().leak(), 4 * WIDTH)]).unwrap()
}

fn append(planes: &mut Vec<Vec<f32>>, run: &[&[f32]]) {
    planes.resize(run.len(), Vec::new());
    planes.iter_mut().zip(run).for_each(|(plane, samples)| plane.extend_from_slice(samples));
}

/// The models alone. Each stage loops over four fields that the stage before it made.
fn model_jobs(chip: &'static Chip, kernels: Kernels) -> Vec<(String, Job)> {
    let (settings, picture) = (Settings::new(chip.map), picture());
    let source = (chip.source)(&settings);
    let (mut encoder, mut signal, mut format, mut last_field) =
        (Encoder::new(kernels, source), Vec::new(), source.format, None);
    (0..4).for_each(|_| encoder.encode_field(&picture, &mut |run| append(&mut signal, run)));
    let mut jobs = vec![(
        "encoder".to_owned(),
        per_field(4, move || encoder.encode_field(&picture, &mut |run| _ = black_box(run))),
    )];

    for spec in chip.stages.iter().filter(|spec| !spec.passes(source.format.signal)) {
        let stage = || Chain::new(kernels, chip, spec.stage..=spec.stage, format, &settings);
        let input: Vec<&[f32]> =
            std::mem::take(&mut signal).into_iter().map(|plane| &*plane.leak()).collect();
        let mut keep = |output: Output| match output {
            Output::Samples(run) => append(&mut signal, run),
            Output::Field(field) => last_field = Some(field.clone()),
            Output::Sound(_) => {}
        };
        let (mut first, mut timed) = (stage(), stage());
        first.process(&input, &mut keep);
        first.finish(&mut keep);
        let mut four_fields =
            per_field(2, move || timed.process(&input, &mut |output| _ = black_box(output)));
        jobs.push((spec.stage.name().to_owned(), Box::new(move || four_fields() / 4.0)));
        format = format.turned_into(spec.output.unwrap_or(format.signal));
    }

    let (mut encoder, mut whole) =
        (Encoder::new(kernels, source), Chain::whole(kernels, chip, source.format, &settings));
    let run_whole = move || {
        encoder.encode_field(&picture, &mut |run| {
            whole.process(run, &mut |output| _ = black_box(output))
        })
    };
    jobs.push(("whole chip, with encoder".to_owned(), per_field(4, run_whole)));

    let field = last_field.unwrap();
    let mut display = Display::open(kernels, None, &field).unwrap();
    let (workers, mut pixels) = (Workers::new(1), vec![0; 4 * 960 * 720]);
    let show = move || {
        let canvas = Canvas {
            pixels: &mut pixels,
            stride: 4 * 960,
            width: 960,
            height: 720,
            offsets: [2, 1, 0],
        };
        display.show(&field, &workers, canvas);
    };
    jobs.push(("display, to 960x720".to_owned(), per_field(2, show)));
    jobs
}

/// Each job's time in each round.
fn run_rounds(mut jobs: Vec<&mut Job>) -> Vec<Vec<f64>> {
    let mut times = vec![Vec::new(); jobs.len()];
    for _ in 0..ROUNDS {
        jobs.iter_mut().zip(&mut times).for_each(|(job, times)| times.push(job()));
    }
    times
}

fn main() {
    rasterchip::init().unwrap();
    let paths = Kernels::available();
    // Part numbers on the command line pick some of the chips.
    let parts: Vec<String> = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    for &chip in rasterchip::CHIPS
        .iter()
        .filter(|chip| parts.is_empty() || parts.iter().any(|part| part == chip.part))
    {
        let part = chip.part;
        let display = if chip.screen_kind() == ScreenKind::Lcd { "lcdpanel" } else { "crttube" };
        let mut models: Vec<_> = paths.iter().map(|&kernels| model_jobs(chip, kernels)).collect();
        let mut pipelines = vec![
            (
                "yardstick",
                pipeline(
                    "I420",
                    "videobalance saturation=0.8 contrast=0.9 ! videoconvert ! video/x-raw,format=BGRx",
                ),
            ),
            ("whole chip", pipeline("BGRx", part)),
            (
                "analogenc and stages",
                pipeline("BGRx", &format!("analogenc ! {part}dec ! {part}drv ! {part}tg")),
            ),
            (
                "whole chip and display",
                pipeline("BGRx", &format!("{part} ! {display} n-threads=1")),
            ),
            (
                "the same, 1280x960, 2 cores",
                pipeline(
                    "BGRx",
                    &format!("{part} ! {display} n-threads=2 ! video/x-raw,height=960"),
                ),
            ),
        ];
        if chip.has_tuner() {
            let aerial = Device::find(&format!("{part}-aerial-poor")).unwrap().launch_line();
            pipelines.push(("cxa2543r, for comparison", pipeline("BGRx", "cxa2543r")));
            let unqueued = aerial.replace("! queue max-size-buffers=4 ", "");
            pipelines.push((
                "poor aerial to tube, 2 cores",
                pipeline("BGRx", &format!("{unqueued} n-threads=2")),
            ));
        }
        let jobs = pipelines
            .iter_mut()
            .map(|job| &mut job.1)
            .chain(models.iter_mut().flatten().map(|job| &mut job.1));
        let times = run_rounds(jobs.collect());
        let best: Vec<f64> =
            times.iter().map(|times| times.iter().copied().fold(f64::MAX, f64::min)).collect();
        let (pipeline_ms, model_ms) = best.split_at(pipelines.len());

        println!(
            "\n{:26}{}",
            format!("{part} models, ms a field"),
            paths.iter().map(|path| format!("{:>9}", path.name())).collect::<String>()
        );
        for (row, (name, _)) in models[0].iter().enumerate() {
            let cells = model_ms[row..].iter().step_by(models[0].len());
            println!("{name:27}{}", cells.map(|ms| format!("{ms:9.3}")).collect::<String>());
        }
        println!(
            "\n{:27}ms a field  yardsticks a frame  (median round)",
            format!("Pipelines, on {}", Kernels::detect().name())
        );
        for (((name, _), ms), rounds) in pipelines.iter().zip(pipeline_ms).zip(&times) {
            let mut ratios: Vec<f64> =
                rounds.iter().zip(&times[0]).map(|(ms, yardstick)| ms / yardstick).collect();
            ratios.sort_by(f64::total_cmp);
            println!("{name:27}{ms:10.3}{:20.2}{:16.2}", ms / pipeline_ms[0], ratios[ROUNDS / 2]);
        }
        println!("{:37}{PEER_YARDSTICKS:20.2}", "minimal ntsc-rs, for reference");
    }
}
