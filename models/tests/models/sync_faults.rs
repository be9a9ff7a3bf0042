//! Sync as consoles and tapes make it, and samples that no source should give.

use rasterchip_models::circuit::{Chain, Output};
use rasterchip_models::dsp::Kernels;
use rasterchip_models::panel_video::PanelField;
use rasterchip_models::signal::{Format, SyncWires};

use crate::common::*;

/// Each chip with sync on its first plane, then those that have a switch for 625 lines.
const SETS: [&str; 9] = [
    "cxa2543r",
    "cxa3272r input=ycbcr",
    "cxa3503r mode=ycbcr",
    "cxa2150aq pin-f0=low pin-f1=low",
    "an5163k",
    "cxa2543r system=d-pal",
    "cxa3272r input=ycbcr system=pal",
    "cxa3503r mode=ycbcr slpl=pal",
    "cxa2150aq pin-f0=low pin-f1=low vfreq=50hz",
];

/// Fields of whole lines, with three long pulses and no equalising ones. `length` gives the samples
/// in each line of a field, as a share of the standard's.
fn console(set: &str, fields: usize, length: impl Fn(usize, usize) -> f64) -> Planes {
    let config = source(set);
    let (raster, rate) = (config.standard.raster(), f64::from(config.format.rate));
    let (mut luma, mut end) = (Vec::new(), 0.0);
    for (field, line) in (0..fields * lines(set)).map(|at| (at / lines(set), at % lines(set))) {
        let start = end;
        end += length(field, line) * rate / raster.line_hz();
        luma.extend((luma.len()..end as usize).map(|at| match (at as f64 - start) / rate * 1e6 {
            us if us < if line < 3 { 58.8 } else { 4.7 } => -0.3,
            20.0..40.0 if (30..240).contains(&line) => 0.5,
            _ => 0.0,
        }));
    }
    let mut planes = vec![vec![0.0; luma.len()]; config.format.signal.planes()];
    planes[0] = luma;
    planes
}

fn lines(set: &str) -> usize {
    source(set).standard.raster().lines as usize / 2
}

fn play(set: &str, planes: &Planes) -> Vec<PanelField> {
    run(set, Format { sync: SyncWires::Embedded, ..source(set).format }, planes)
}

fn ends_locked(fields: &[PanelField], count: usize) -> bool {
    sync_states(fields).ends_with(&"L".repeat(count))
}

#[test]
fn progressive_fields_lock_at_their_own_rates() {
    for set in SETS {
        for stretch in [1.0, 0.992, 1.008] {
            let fields = play(set, &console(set, 14, |_, _| stretch));
            assert!(ends_locked(&fields, 5), "{set} at {stretch}: {}", sync_states(&fields));
            let line_hz = source(set).standard.raster().line_hz() / stretch;
            for pair in fields[fields.len() - 5..].windows(2) {
                assert_near(pair[1].timing.line_hz, line_hz, 2.0);
                assert_near((pair[1].time_s - pair[0].time_s) * line_hz, lines(set) as f64, 0.1);
            }
        }
    }
}

#[test]
fn a_tapes_jitter_and_head_switch_do_not_break_the_lock() {
    for set in SETS {
        let tape = |field: usize, line: usize| {
            let switch = if line == lines(set) - 7 { [0.05, -0.05][field % 2] } else { 0.0 };
            1.0 + switch + 0.002 * (line as f64 * 2.4).sin() + 0.001 * (line as f64 / 42.0).sin()
        };
        let fields = play(set, &console(set, 16, tape));
        assert!(ends_locked(&fields, 8), "{set}: {}", sync_states(&fields));
    }
}

#[test]
fn lost_fields_lose_the_lock_and_it_comes_back() {
    for set in SETS {
        let mut planes = console(set, 50, |_, _| 1.0);
        let field = planes[0].len() / 50;
        planes[0][8 * field..20 * field].fill(0.0);
        // The source comes back at another place in its field and its line.
        planes
            .iter_mut()
            .for_each(|plane| _ = plane.drain(20 * field..20 * field + field / 3 + 333));
        let fields = play(set, &planes);
        let states = sync_states(&fields);
        assert!(states[6..7] == *"L" && !states[14..18].contains('L'), "{set}: {states}");
        assert!(ends_locked(&fields, 5) && fields.len().abs_diff(49) <= 3, "{set}: {states}");
    }
}

#[test]
fn wild_samples_at_any_stage_leave_no_mark() {
    for chip in CHIPS {
        let (config, settings) = (source(chip.part), settings(chip.part));
        let (mut clean, mut format) = (encode(config, &test_card(), 60), config.format);
        let expected = run(chip.part, format, &clean).pop().unwrap();
        for spec in &chip.stages[usize::from(chip.has_tuner())..] {
            let through = |last, format: Format, input: &Planes| {
                let (mut planes, mut field) = (Planes::new(), None);
                let mut chain =
                    Chain::new(Kernels::detect(), chip, spec.stage..=last, format, &settings);
                chain.process(
                    &input.iter().map(Vec::as_slice).collect::<Vec<_>>(),
                    &mut |output| match output {
                        Output::Samples(run) => append(&mut planes, run),
                        Output::Field(new) => field = Some(new.clone()),
                        Output::Sound(_) => {}
                    },
                );
                (planes, field)
            };
            let mut wild = clean.clone();
            for (at, sample) in
                wild.iter_mut().flat_map(|plane| plane[FIELD..3 * FIELD].iter_mut().enumerate())
            {
                *sample = [f32::NAN, f32::INFINITY, -3e38, 1e-42, f32::NEG_INFINITY][at / 700 % 5];
            }
            let field = through(*chip.all_stages().end(), format, &wild).1.unwrap();
            assert!(field.timing.locked, "{} {:?}", chip.part, spec.stage);
            let mean = |field: &PanelField| {
                let codes = field
                    .codes
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&code| f64::from(u16::from_le_bytes(code)) / 5000.0);
                codes.map(|volts| (volts - field.timing.lcd.center_volts).abs()).sum::<f64>()
                    / (field.codes.len() / 2) as f64
            };
            assert_near(mean(&field), mean(&expected), 0.03);
            (clean, format) = (through(spec.stage, format, &clean).0, spec.output_for(format));
        }
    }
}

#[test]
fn silence_after_a_picture_leaves_no_denormals_between_stages() {
    for chip in CHIPS {
        let (config, settings) = (source(chip.part), settings(chip.part));
        for last in &chip.stages[usize::from(chip.has_tuner())..chip.stages.len() - 1] {
            let mut chain = Chain::new(
                Kernels::detect(),
                chip,
                chip.stages[0].stage..=last.stage,
                config.format,
                &settings,
            );
            let (picture, mut checked) = (encode(config, &test_card(), 2), 0);
            let silence = vec![vec![1e-41; FIELD]; picture.len()];
            for planes in [&picture].into_iter().chain([&silence; 40]) {
                chain.process(
                    &planes.iter().map(Vec::as_slice).collect::<Vec<_>>(),
                    &mut |output| {
                        let Output::Samples(run) = output else { return };
                        assert!(
                            !run.iter().any(|plane| plane.iter().any(|x| x.is_subnormal())),
                            "{}",
                            chip.part
                        );
                        checked += run[0].len();
                    },
                );
            }
            assert!(checked > 40 * FIELD);
        }
    }
}
