//! Times the models alone, on every path that this processor has.

use std::hint::black_box;
use std::time::Instant;

use rasterchip::models::circuit::Chip;
use rasterchip::models::circuit::{Chain, Output};
use rasterchip::models::displays::gpu::{self, Gpu, Pass, Slot, Texels};
use rasterchip::models::displays::{Canvas, Display, Kind, Shot, Size, Target, Workers};
use rasterchip::models::dsp::Kernels;
use rasterchip::models::panel_video::PanelField;
use rasterchip::models::registers::Settings;
use rasterchip::models::signal::{Layout, Picture, PictureFormat};
use rasterchip::models::sources::Encoder;

const WIDTH: usize = 720;
const HEIGHT: usize = 480;

/// Does some work, and returns its milliseconds for each field.
type Job = Box<dyn FnMut() -> f64>;

fn per_field(fields: u32, mut work: impl FnMut() + 'static) -> Job {
    Box::new(move || {
        let start = Instant::now();
        (0..fields).for_each(|_| work());
        start.elapsed().as_secs_f64() * 1000.0 / f64::from(fields)
    })
}

/// Copies half a frame, from and to memory that is not in cache.
fn copy_job() -> Job {
    let (field, mut at) = (2 * WIDTH * HEIGHT, 0);
    let (from, mut to) = (vec![1u8; 100 * field], vec![2u8; 100 * field]);
    per_field(8, move || {
        at = (at + field) % from.len();
        black_box(&mut to[at..][..field]).copy_from_slice(&from[at..][..field]);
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

/// A GPU whose calls cost nothing.
struct Idle;

impl Gpu for Idle {
    fn load(&mut self, _: Slot, _: Texels, _: Size, bytes: &[u8], _: usize) {
        black_box(bytes);
    }

    fn run(&mut self, pass: &Pass) {
        black_box(pass);
    }
}

/// The heights at which the work that a GPU leaves to the processor is timed, and its target in yardsticks.
const SHADED: ([usize; 3], f64) = ([720, 2160, 4320], 1.5);

fn shaded_job(field: &PanelField, height: usize) -> (String, Job) {
    let (field, kind, size) =
        (field.clone(), Kind::of(field.screen.kind, None), (height / 3 * 4, height));
    let mut glass = kind.open_shaded.unwrap()(Box::new(Idle), None).unwrap();
    let (values, workers) = (kind.usual(), Workers::new(1));
    let show = move || {
        glass.take((&field).into(), values.at(0.0), &workers, Some(size)).unwrap();
        let output = gpu::Output { size, is_upside_down: false, is_cut_out: false };
        glass.draw(&workers, Target::Gpu(output), Shot::default());
    };
    (format!("left by a GPU at {height} (≤ {})", SHADED.1), per_field(2, show))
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
    jobs.extend(SHADED.0.map(|height| shaded_job(&field, height)));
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

pub fn report(chip: &'static Chip, yardstick_ms: f64) {
    let paths = Kernels::available();
    let mut jobs: Vec<_> = paths.iter().map(|&kernels| model_jobs(chip, kernels)).collect();
    let (mut best, mut copy, mut copy_ms) =
        (vec![vec![f64::MAX; jobs[0].len()]; paths.len()], copy_job(), f64::MAX);
    for _ in 0..crate::ROUNDS {
        copy_ms = copy_ms.min(copy());
        for (best, (_, job)) in best.iter_mut().flatten().zip(jobs.iter_mut().flatten()) {
            *best = best.min(job());
        }
    }
    let names: String = paths.iter().map(|path| format!("{:>9}", path.name())).collect();
    println!("\n  {:30}{names}    share", "Models, yardsticks a frame");
    // The whole chip and the displays follow the stages.
    let stages = &best[0][..best[0].len() - 2 - SHADED.0.len()];
    for (row, (name, _)) in jobs[0].iter().enumerate() {
        let cells: String =
            best.iter().map(|best| format!("{:9.2}", 2.0 * best[row] / yardstick_ms)).collect();
        let share =
            stages.get(row).map(|ms| format!("{:7.0} %", 100.0 * ms / stages.iter().sum::<f64>()));
        println!("  {name:30}{cells}{}", share.unwrap_or_default());
    }
    println!("  {:30}{:9.2}", "memcpy of the input", 2.0 * copy_ms / yardstick_ms);
}
