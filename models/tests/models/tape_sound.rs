//! A tape's linear track, and its FM carriers.

use rasterchip_models::signal::Signal;
use rasterchip_models::sources::tape::TapeFormat;

use crate::common::*;
use crate::tape::deck;

/// The left and the right of what a deck makes of two sides.
fn sides(format: TapeFormat, controls: &str, [left, right]: [&[f32]; 2]) -> [Vec<f32>; 2] {
    let mut sound: Vec<_> = left.iter().zip(right).map(|(&left, &right)| [left, right]).collect();
    deck(format, controls, Signal::Composite, RATE).pass_sound(&mut sound);
    [0, 1].map(|side| sound.iter().map(|both| both[side]).collect())
}

fn heard(format: TapeFormat, controls: &str, sound: Vec<f32>) -> Vec<f32> {
    let [left, _] = sides(format, controls, [&sound; 2]);
    left
}

#[test]
fn a_linear_track_loses_treble_and_gains_hiss_and_wow() {
    let kept = |format, controls, hz| rms(&heard(format, controls, beep(hz))) / rms(&beep(hz));
    assert_near(kept(TapeFormat::Vhs, "", 1e3), 1.0, 0.02);
    assert!(kept(TapeFormat::Vhs, "", 14e3) < 0.35 && kept(TapeFormat::Vhs, "speed=ep", 8e3) < 0.4);
    assert!(kept(TapeFormat::Hi8, "", 12e3) > 0.8);
    assert_near(20.0 * rms(&heard(TapeFormat::Vhs, "", vec![0.0; 48_000])).log10(), -50.0, 3.0);
    assert_eq!(rms(&heard(TapeFormat::Vhs, "mode=search", beep(1e3))[480..]), 0.0);

    let wow_percent = |format, controls| {
        let rises = crossings(&heard(format, controls, beep(1e3))[480..], 0.0, false);
        rms(&rises
            .windows(11)
            .map(|it| ((it[10] - it[0]) / 4.8 - 100.0) as f32)
            .collect::<Vec<_>>())
    };
    let [usual, worn] =
        ["", "wear=1 speed=ep"].map(|controls| wow_percent(TapeFormat::Vhs, controls));
    assert!((0.08..0.3).contains(&usual) && worn > 4.0 * usual, "{usual} {worn}");
    assert!(wow_percent(TapeFormat::Video8, "") < 0.01);
}

#[test]
fn sound_keeps_step_through_ten_worn_copies() {
    let click = (0..9600).map(|at| f32::from((4800..4820).contains(&at))).collect();
    let sound = heard(TapeFormat::Vhs, "generations=10 wear=1 speed=ep", click);
    let peak = (0..sound.len()).max_by(|&a, &b| sound[a].total_cmp(&sound[b])).unwrap();
    assert!(peak.abs_diff(4810) < 240, "{peak}");
}

#[test]
fn tape_hiss_runs_from_none_to_ten_times_the_track_s_own() {
    let hiss = |controls| rms(&heard(TapeFormat::Vhs, controls, vec![0.0; 9600]));
    assert_eq!(hiss("tape-hiss=0"), 0.0);
    assert_near(hiss("tape-hiss=1") / hiss(""), 10.0, 0.01);
}

#[test]
fn hi_fi_keeps_the_sides_apart_and_the_treble_and_is_quiet() {
    let (tone, silence) =
        (beep(14e3).iter().map(|x| x / 4.0).collect::<Vec<_>>(), vec![0.0; 48_000]);
    for format in [TapeFormat::Vhs, TapeFormat::Hi8] {
        let [left, right] = sides(format, "hifi=true", [&tone, &silence]);
        assert_near(rms(&left[9600..]) / rms(&tone), 1.0, 0.05);
        assert!(20.0 * rms(&right[9600..]).log10() < -70.0, "{format:?}");
    }
}

#[test]
fn bad_tracking_buzzes_at_the_field_rate_and_then_vhs_falls_back_to_its_linear_track() {
    let (tone, silence) = (beep(1e3), vec![0.0; 48_000]);
    let play = |format, tracking| {
        sides(format, &format!("hifi=true tracking={tracking}"), [&tone, &silence])
    };
    let buzz =
        |tracking| component(&[&play(TapeFormat::Vhs, tracking)[0]], 2.0 * 59.94 / 48e3).norm();
    assert!(buzz(0.3) > 1e-4 && buzz(0.3) > 4.0 * buzz(0.0), "{} {}", buzz(0.3), buzz(0.0));
    let [left, right] = play(TapeFormat::Vhs, 0.7);
    assert!(left == right && (rms(&left) / rms(&tone) - 0.5).abs() < 0.02);
    let [left, right] = play(TapeFormat::Video8, 0.7);
    assert!(left != right);
}

#[test]
fn a_soundtrack_keeps_a_beep_at_its_time_through_a_tape_and_an_aerial() {
    let sample = |at: i32| {
        if (12_000..24_000).contains(&at) {
            0.4 * (at as f32 * std::f32::consts::TAU / 48.0).sin()
        } else {
            0.0
        }
    };
    let input: Vec<_> = (0..36_000).map(|at| [sample(at); 2]).collect();
    for changes in ["old-tv", "vhs", "an5163k-aerial", "an5163k-aerial via=vhs"] {
        let mut track = rasterchip_models::device::Soundtrack::new(&device(changes), 7.3);
        let heard: Vec<_> = input.chunks(1000).flat_map(|run| track.pass_at(run, None)).collect();
        let loudest = heard.iter().map(|it| it[0]).fold(0.0, f32::max);
        let start = heard.iter().position(|it| it[0] > loudest / 2.0).unwrap();
        assert!(loudest > 0.1 && start.abs_diff(12_000) < 100, "{changes}: {loudest} from {start}");
        assert!(
            heard.len() > input.len() - 1600 && (heard == input) == (changes == "old-tv"),
            "{changes}"
        );
    }
}
