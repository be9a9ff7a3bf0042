//! What the datasheet's description of operation promises.

use std::sync::Arc;

use rasterchip_models::circuit::Overlay;
use rasterchip_models::panel_video::{LinePulse, PanelField};
use rasterchip_models::signal::Format;
use rasterchip_models::waveform::Waveform;

use crate::common::*;

/// How far the three dots of a triad in the middle are apart.
fn colourfulness(field: &PanelField, row: usize) -> f32 {
    let dots = triad(field, row, 130);
    dots.into_iter().fold(f32::MIN, f32::max) - dots.into_iter().fold(f32::MAX, f32::min)
}

#[test]
fn fields_are_identified_and_timed() {
    for (system, field_hz, line_hz) in [("ntsc", 59.940_06, 15_734.27), ("s-pal", 50.0, 15_625.0)] {
        let fields = show(&format!("system={system}"), &test_card());
        assert_eq!(fields.len(), 4);
        for (index, field) in fields.iter().enumerate() {
            assert_eq!(
                (field.timing.field, field.timing.odd, field.timing.locked),
                (index as u64, index % 2 == 0, true)
            );
            assert_near(field.time_s, index as f64 / field_hz, 2e-6);
            assert_near(field.timing.line_hz, line_hz, 1.0);
        }
    }
}

#[test]
fn pulse_elimination_drops_the_stated_share_of_lines() {
    for (changes, dropped_share, mask_rows) in [
        ("", 0.0, 0),
        ("system=d-pal", 1.0 / 7.0, 0),
        ("system=d-pal pal-decimation=off", 0.0, 0),
        ("aspect=wide", 1.0 / 4.0, 28),
        ("aspect=wide system=d-pal", 10.0 / 28.0, 28),
        ("aspect=wide panel=lcx018ak", 0.0, 0),
    ] {
        let field = &show(changes, &flat([255; 3]))[3];
        let steps = steps(field);
        assert!(steps.iter().all(|step| (1..=2).contains(step)), "{changes}");
        assert_near(
            1.0 - steps.len() as f64 / f64::from(steps.iter().sum::<i32>()),
            dropped_share,
            0.005,
        );
        assert_eq!(steps.len() + 1, 225 - 2 * mask_rows);
        for row in (0..mask_rows).chain(225 - mask_rows..225) {
            assert!(field.timing.source_lines[row] == -1 && swing(field, row, 400) >= 4.5);
        }
    }
}

#[test]
fn each_panel_and_aspect_has_its_clock() {
    for (changes, clocks, columns) in [
        ("", 1066, 800),
        ("aspect=wide", 1066, 800),
        ("panel=lcx018ak", 1066, 1068),
        ("panel=lcx018ak aspect=wide", 1417, 1068),
    ] {
        let field = &show(changes, &flat([255; 3]))[0];
        assert_eq!((field.timing.lcd.clocks_per_line, field.screen.columns), (clocks, columns));
    }
    let narrow = &show("panel=lcx018ak", &flat([255; 3]))[3];
    assert_eq!((0..1068).filter(|&dot| swing(narrow, 100, dot) < 3.0).count(), 803);
}

#[test]
fn pulses_move_by_the_stated_steps() {
    for (base, steps) in [("", [6, 8, 4, 8]), ("panel=lcx018ak aspect=wide", [9, 12, 6, 12])] {
        let moved = format!(
            "{base} pcg-position=1 pcg-width=1 en-position=1 en-width=1 hd-position=1 h-position=17"
        );
        let [a, b] =
            [base, &moved].map(|changes| show(changes, &flat([0; 3])).remove(0).timing.lcd);
        let shift = |a: LinePulse, b: LinePulse| [b.start - a.start, b.width - a.width];
        assert_eq!([shift(a.pcg, b.pcg), shift(a.en, b.en)].concat(), steps);
        assert_eq!([shift(a.hd, b.hd), shift(a.hst, b.hst)], [[4, 0], [2, 0]]);
    }
}

#[test]
fn polarity_turns_each_row_and_each_field() {
    let above = |field: &PanelField, row| volts(field, row, 400) > 6.0;
    let fields = show("", &flat([0; 3]));
    assert!((0..224).all(|row| above(&fields[2], row) != above(&fields[2], row + 1)
        && above(&fields[2], row) != above(&fields[3], row)));
    assert!(fields.iter().all(|field| above(field, 0) == field.timing.lcd.inverted));
    assert!(
        show("frp-polarity=off", &flat([0; 3]))
            .iter()
            .all(|field| !above(field, 0) && !above(field, 1))
    );
}

#[test]
fn frp256_turns_the_polarity_once_more_after_256_fields() {
    let signal = encode(source(""), &flat([0; 3]), 2);
    let mut rig = Rig::new("frp256=on", source("").format);
    (0..130).for_each(|_| rig.feed(&signal, 0..2 * FIELD));
    let repeats: Vec<_> = rig
        .fields
        .windows(2)
        .filter(|pair| pair[0].timing.lcd.inverted == pair[1].timing.lcd.inverted)
        .map(|pair| pair[1].timing.field)
        .collect();
    assert_eq!(repeats, [256]);
}

#[test]
fn scan_directions_mirror_the_picture() {
    let corner = picture(64, 48, |x, y| if x < 32 && y < 24 { [255; 3] } else { [0; 3] });
    for (changes, lit) in [("", (50, 200)), ("pin-rgt=low", (50, 600)), ("up-down=up", (170, 200))]
    {
        let field = &show(changes, &corner)[3];
        for place in [(50, 200), (50, 600), (170, 200), (170, 600)] {
            assert_eq!(swing(field, place.0, place.1) < 2.0, place == lit, "{changes} {place:?}");
        }
    }
}

#[test]
fn dots_sample_a_ramp_at_their_own_places() {
    let ramp = picture(256, 192, |x, _| [x as u8; 3]);
    // An earlier hold is clean on a board whose HCK is as much earlier.
    let [held, earlier, through] = ["shs1", "shs2 board-hck-ns=-60.5", "through"]
        .map(|phase| show(&format!("input=yc sh-phase={phase}"), &ramp).remove(3));
    let mean_swing = |field, row| (100..700).map(|dot| swing(field, row, dot)).sum::<f32>() / 600.0;
    let per_dot = (swing(&held, 100, 100) - swing(&held, 100, 700)) / 600.0;
    assert_near((mean_swing(&held, 100) - mean_swing(&held, 101)) / per_dot, 1.5, 0.15);
    assert_near((mean_swing(&earlier, 100) - mean_swing(&held, 100)) / per_dot, 1.0, 0.15);
    assert!(colourfulness(&through, 100) < 0.2 * per_dot && colourfulness(&held, 100) > per_dot);
}

#[test]
fn lost_sync_holds_for_five_fields_and_then_runs_free() {
    let mut signal = encode(source(""), &test_card(), 14);
    signal[0][FIELD * 5 / 2..11 * FIELD + FIELD / 2].fill(0.0);
    let fields = run("", source("").format, &signal);
    assert_eq!(sync_states(&fields), "LLf-----ffffLL");
    assert_eq!(fields[7].codes, fields[2].codes);
    fields
        .windows(2)
        .for_each(|pair| assert_near(pair[1].time_s - pair[0].time_s, 1.0 / 59.94, 1e-4));
}

#[test]
fn silence_and_inverted_video_still_drive_the_panel() {
    let format = source("").format;
    let silent = run("", format, &vec![vec![0.0; 6 * FIELD]]);
    assert_eq!(silent.len(), 6);
    assert!(silent.iter().all(|field| !field.timing.locked && swing(field, 100, 400) > 3.0));
    let inverted = encode(source(""), &test_card(), 6)[0].iter().map(|x| -x).collect();
    assert!(run("", format, &vec![inverted]).len() >= 4);
}

#[test]
fn the_wrong_standard_gives_a_grey_picture_at_its_own_rate() {
    for (chip, input, field_hz) in [
        ("system=ntsc", "system=d-pal", 50.0),
        ("system=d-pal", "system=ntsc", 59.94),
        ("system=s-pal", "system=ntsc", 59.94),
    ] {
        let signal = encode(source(input), &flat([150, 110, 110]), 12);
        let fields = run(&format!("{chip} color=255 pin-pic=0"), source(input).format, &signal);
        assert_near(fields[9].duration_s, 1.0 / field_hz, 1e-4);
        let mean = |c: usize| (20..200).map(|x| triad(&fields[9], 100, x)[c]).sum::<f32>() / 180.0;
        assert_near(mean(0) - mean(1), 0.0, 0.02);
    }
}

#[test]
fn a_phase_error_gives_hanover_bars_only_without_the_delay_line() {
    let red_change = |system: &str| {
        let field =
            &show(&format!("system={system} hue=0x40 pal-decimation=off"), &flat([100, 100, 200]))
                [3];
        (triad(field, 100, 130)[0] - triad(field, 101, 130)[0]).abs()
    };
    assert!(red_change("s-pal") > 0.5 && red_change("d-pal") < 0.05);
}

#[test]
fn attenuators_act_at_once_and_modes_wait_for_vertical_sync() {
    let signal = encode(source(""), &flat([0; 3]), 3);
    let mut rig = Rig::new("", source("").format);
    rig.feed(&signal, 0..FIELD * 3 / 2);
    rig.chain.configure(&settings("bright=0xc0 panel=lcx018ak"));
    rig.feed(&signal, FIELD * 3 / 2..3 * FIELD);
    assert!(swing(&rig.fields[1], 20, 400) - swing(&rig.fields[1], 200, 400) > 1.0);
    assert_eq!([1, 2].map(|index| rig.fields[index].screen.columns), [800, 1068]);
}

#[test]
fn sync_generator_mode_stops_the_panel() {
    let field = &show("sync-gen=on", &test_card())[3];
    assert!(field.timing.locked && !field.timing.lcd.driven);
    assert!(steps(field).is_empty() && swing(field, 100, 400) == 0.0);
}

#[test]
fn external_sync_planes_stand_in_for_the_separator() {
    for system in ["system=ntsc", "system=d-pal"] {
        let mut config = source(system);
        config.format = Format { external_sync: true, ..config.format };
        let mut signal = encode(config, &test_card(), 4);
        let external = format!("{system} external-vsync=on external-field=on");
        let timings = |changes: &str, signal: &Planes| {
            run(changes, config.format, signal)
                .into_iter()
                .map(|field| field.timing)
                .collect::<Vec<_>>()
        };
        assert_eq!(timings(&external, &signal), timings(system, &signal));
        signal[2].iter_mut().for_each(|flag| *flag = 3.0 - *flag);
        assert!(
            timings(&external, &signal)
                .iter()
                .map(|timing| timing.odd)
                .eq([false, true, false, true])
        );
    }
}

#[test]
fn a_falling_edge_on_vd_in_starts_a_field() {
    let signal = encode(source(""), &test_card(), 3);
    let mut rig = Rig::new("external-vsync=on", source("").format);
    rig.feed(&signal, 0..FIELD * 3 / 2);
    rig.chain.configure(&settings("external-vsync=on pin-vd-in=low"));
    rig.feed(&signal, FIELD * 3 / 2..3 * FIELD);
    assert!(!rig.fields[0].timing.locked && rig.fields[2].timing.locked);
    assert_near(rig.fields[2].time_s, 1.5 / 59.94, 0.5e-3);
}

#[test]
fn external_rgb_has_a_black_and_a_white_threshold() {
    // Red at 0.8, 1.2, 1.8 and 2.2 V, across the top half.
    let levels = picture(4, 2, |x, y| if y == 0 { [[68, 102, 153, 187][x], 0, 0] } else { [0; 3] });
    let mut rig = Rig::new("system=s-pal", source("").format);
    rig.chain.set_overlay(Overlay::new(&levels).map(Arc::new).as_ref());
    let signal = encode(source("system=s-pal"), &flat([128; 3]), 2);
    rig.feed(&signal, 0..signal[0].len());
    let (black, grey) = (
        triad(&show("system=s-pal", &flat([0; 3]))[0], 50, 50)[0],
        triad(&rig.fields[1], 170, 50)[0],
    );
    for field in &rig.fields {
        for (x, expected) in
            [(30, [grey; 3]), (100, [black; 3]), (165, [black; 3]), (235, [0.75, black, black])]
        {
            triad(field, 108, x)
                .into_iter()
                .zip(expected)
                .for_each(|(got, expected)| assert_near(got, expected.into(), 0.02));
            assert_near(triad(field, 116, x)[0], grey.into(), 0.02);
        }
    }
}

#[test]
fn psig_goes_to_black_while_the_wide_mask_is_written() {
    let timing = show("aspect=wide psig-brt=0x78", &flat([255; 3])).remove(3).timing;
    let first_row = f64::from(timing.source_lines[28] - timing.first_line);
    let swing = |line: f64| (Waveform::new(&timing).psig_volts(line / timing.line_hz) - 6.0).abs();
    assert_near(swing(first_row + 0.5), 2.5, 0.01);
    assert!(swing(first_row - 1.8) >= 4.5);
}
