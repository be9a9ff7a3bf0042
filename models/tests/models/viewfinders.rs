//! What the CXA3272R and the CXA3503R both promise, each under its own names.

use std::sync::Arc;

use rasterchip_models::circuit::Overlay;
use rasterchip_models::circuit::{Chain, Output};
use rasterchip_models::dsp::Kernels;
use rasterchip_models::panel_video::PanelField;
use rasterchip_models::registers::Stage;
use rasterchip_models::signal::{Format, Signal, SyncWires};
use rasterchip_models::waveform::Waveform;

use crate::common::*;

/// A name for a setting, and how each chip spells it.
const SPELLINGS: [(&str, [&str; 2]); 15] = [
    ("pal", ["system=pal", "slpl=pal"]),
    ("wide", ["aspect=wide", "slwd=wide"]),
    ("lcx032", ["lcd=lcx032", "slsys=lcx032"]),
    ("ycbcr", ["input=ycbcr", "mode=ycbcr"]),
    ("field", ["frp1=field", "slfr=field"]),
    ("4096", ["frp0=on", "sl4096=on"]),
    ("csync-", ["slsync=csync sync-pol=negative", "slclp=c slsyp=negative"]),
    ("csync+", ["slsync=csync sync-pol=positive", "slclp=c slsyp=positive"]),
    ("separate-", ["slsync=separate sync-pol=negative", "slclp=c slexvd=on slsyp=negative"]),
    ("separate+", ["slsync=separate sync-pol=positive", "slclp=c slexvd=on slsyp=positive"]),
    ("clamp-in-sync", ["slclp=sync", "slclp=b"]),
    ("negative-hdo", ["hdo-pol=negative", "slhdp=negative"]),
    ("negative-vdo", ["vdo-pol=negative", "slvdp=negative"]),
    ("black-5v", ["black-lim=128", "black-limiter=0x1e"]),
    ("white-1.1v", ["white-lim=0", "white-limiter=3"]),
];

/// Both chips on the LCX033, with some of those settings or ones that they spell alike.
fn both(names: &str) -> [String; 2] {
    [0, 1].map(|chip| {
        let spell =
            |name| SPELLINGS.iter().find(|row| row.0 == name).map_or(name, |row| row.1[chip]);
        let start = ["cxa3272r", "cxa3503r slsys=lcx033"][chip].to_owned();
        names.split_whitespace().fold(start, |changes, name| format!("{changes} {}", spell(name)))
    })
}

/// The dot of the middle row at which a picture that is black on the left turns white.
fn edge(changes: &str) -> f32 {
    let field = &show(changes, &picture(704, 528, |x, _| [if x < 352 { 0 } else { 255 }; 3]))[3];
    let (columns, left) = (field.screen.columns, swing(field, 100, 30));
    let whiteness =
        |dot| (swing(field, 100, dot) - left) / (swing(field, 100, columns - 30) - left);
    columns as f32 - 30.0 - (30..columns - 30).map(whiteness).sum::<f32>()
}

#[test]
fn each_panel_has_its_clock_and_shows_the_middle_of_the_picture() {
    for (panel, columns, rows, clocks) in [("", 800, 225, 1050), ("lcx032", 521, 218, 702)] {
        for changes in
            ["", "pal", "ycbcr"].into_iter().flat_map(|mode| both(&format!("{panel} {mode}")))
        {
            let field = &show(&changes, &test_card())[3];
            assert_eq!((field.screen.columns, field.screen.rows), (columns, rows));
            assert!(field.timing.locked && field.timing.lcd.clocks_per_line == clocks);
            assert_near(edge(&changes) / columns as f32, 0.5, 0.01);
        }
    }
}

#[test]
fn both_inputs_give_the_same_colours() {
    for colour in [[200, 60, 60], [60, 200, 60], [60, 60, 200]] {
        for (rgb, ycbcr) in both("").iter().zip(both("ycbcr")) {
            let [a, b] =
                [rgb, &ycbcr].map(|changes| triad(&show(changes, &flat(colour))[3], 100, 130));
            (0..3).for_each(|dot| assert_near(a[dot], b[dot].into(), 0.03));
            assert_eq!(a.map(|swing| swing < 2.5), colour.map(|level| level == 200));
        }
    }
}

#[test]
fn clamping_in_sync_lifts_black_by_the_depth_of_sync() {
    for (porch, sync) in both("ycbcr").iter().zip(both("ycbcr clamp-in-sync")) {
        let level = |changes: &str, grey| swing(&show(changes, &flat([grey; 3]))[3], 100, 400);
        let share = (level(porch, 0) - level(&sync, 0)) / (level(porch, 0) - level(porch, 255));
        assert_near(share, (40.0 / 140.0) / 0.7, 0.01);
    }
}

#[test]
fn pulse_elimination_drops_the_stated_share_of_lines() {
    for (modes, dropped_share, rows, mask_rows) in [
        ("pal", 1.0 / 7.0, 225, 0),
        ("wide", 1.0 / 4.0, 225, 28),
        ("wide pal", 10.0 / 28.0, 225, 28),
        ("lcx032 wide", 1.0 / 4.0, 218, 27),
    ] {
        for changes in both(&format!("{modes} black-5v")) {
            let field = &show(&changes, &flat([255; 3]))[3];
            let steps = steps(field);
            assert_near(
                1.0 - steps.len() as f64 / f64::from(steps.iter().sum::<i32>()),
                dropped_share,
                0.005,
            );
            assert_eq!(steps.len() + 1, rows - 2 * mask_rows);
            (0..mask_rows).for_each(|row| assert_near(swing(field, row, 300), 5.0, 0.01));
            assert_eq!(Waveform::new(&field.timing).times("BLK", true).len(), 2.min(mask_rows));
        }
    }
}

#[test]
fn external_sync_of_either_kind_and_polarity_finds_the_same_lines() {
    for system in ["", "pal"] {
        for wires in ["csync-", "csync+", "separate-", "separate+"] {
            for (internal, external) in both(system).iter().zip(both(&format!("{system} {wires}")))
            {
                let signal = encode(source(&external), &test_card(), 1);
                assert!(
                    signal[1].iter().all(|&green| green > -0.1),
                    "green has no sync of its own"
                );
                for (a, b) in show(internal, &test_card()).iter().zip(show(&external, &test_card()))
                {
                    assert!(b.timing.locked, "{external}");
                    assert_eq!(
                        (a.timing.odd, &a.timing.source_lines),
                        (b.timing.odd, &b.timing.source_lines)
                    );
                    assert_near(triad(&b, 100, 130)[1], triad(a, 100, 130)[1].into(), 0.05);
                }
            }
        }
    }
}

#[test]
fn sync_that_is_absent_or_upside_down_does_not_lock() {
    for (set_for, given) in [("csync-", "csync+"), ("csync+", "csync-"), ("separate-", "csync-")] {
        for (chip, other) in both(set_for).iter().zip(both(given)) {
            let fields = run(chip, source(&other).format, &encode(source(&other), &test_card(), 6));
            assert!(fields.len() >= 4 && !sync_states(&fields).contains("LLL"), "{chip}");
        }
    }
}

#[test]
fn lost_sync_holds_for_three_fields_and_then_runs_free() {
    for changes in both("") {
        let mut signal = encode(source(&changes), &test_card(), 12);
        signal.iter_mut().for_each(|plane| plane[FIELD * 5 / 2..858 * 2500].fill(0.0));
        let fields = run(&changes, source(&changes).format, &signal);
        assert_eq!(sync_states(&fields), "LLf---ffffLL");
        assert_ne!(fields[7].timing.lcd.inverted, fields[8].timing.lcd.inverted);
    }
}

#[test]
fn positions_and_holds_move_by_their_steps() {
    // Each hold is on a board whose HCK suits it.
    for (moved, dots) in [
        ("h-position=20", -8.0),
        ("slsh=shs2 board-hck-ns=-30.25", 0.5),
        ("slsh=shs3 board-hck-ns=-60.5", 1.0),
        ("slsh=shs4 board-hck-ns=-90.75", 1.5),
        ("slsh=shs5 board-hck-ns=60.5", -1.0),
        ("slsh=shs6 board-hck-ns=30.25", -0.5),
    ] {
        for (plain, moved) in both("").iter().zip(both(moved)) {
            assert_near(edge(&moved) - edge(plain), dots, 0.1);
        }
    }
    for changes in both("hd-position=5") {
        assert_eq!(show(&changes, &flat([0; 3]))[0].timing.lcd.hd.start, 20);
    }
}

#[test]
fn scan_directions_mirror_the_picture_and_set_their_pins() {
    let corner = picture(64, 48, |x, y| if x < 32 && y < 24 { [255; 3] } else { [0; 3] });
    for (scan, lit, pins) in [
        ("", (50, 200), [true, true]),
        ("slrgt=left", (50, 600), [false, true]),
        ("sldwn=up", (170, 200), [true, false]),
    ] {
        for changes in both(scan) {
            let field = &show(&changes, &corner)[3];
            for place in [(50, 200), (50, 600), (170, 200), (170, 600)] {
                assert_eq!(
                    swing(field, place.0, place.1) < 2.0,
                    place == lit,
                    "{changes} {place:?}"
                );
            }
            assert_eq!(["RGT", "DWN"].map(|pin| level(field, pin)), pins);
        }
    }
}

#[test]
fn hdo_and_vdo_rest_low_unless_they_are_negative() {
    for (polarity, rest) in
        [("", [false, false]), ("negative-hdo", [true, false]), ("negative-vdo", [false, true])]
    {
        for changes in both(polarity) {
            let field = &show(&changes, &flat([0; 3]))[3];
            assert_eq!(["HDO", "VDO"].map(|pin| level(field, pin)), rest);
        }
    }
}

#[test]
fn field_inversion_keeps_one_polarity_for_a_whole_field() {
    let above = |field: &PanelField, row| volts(field, row, 400) > 6.0;
    for (by_line, by_field) in both("").iter().zip(both("field")) {
        let [by_line, by_field] = [by_line, &by_field].map(|changes| show(changes, &flat([0; 3])));
        assert!((0..224).all(|row| above(&by_line[2], row) != above(&by_line[2], row + 1)));
        assert!((0..225).all(|row| above(&by_field[3], row) && !above(&by_field[2], row)));
    }
}

#[test]
fn the_polarity_turns_once_more_after_4096_fields() {
    for changes in both("4096 lcx032 wide") {
        // The timing generator alone, running free at the lowest rate, gets there soonest.
        let (format, stage) = (Format::new(Signal::Drive, 10_000_000), Stage::Timing);
        let mut chain = Chain::new(
            Kernels::detect(),
            chip(&changes),
            stage..=stage,
            format,
            &settings(&changes),
        );
        let (idle, mut inverted) = (vec![3.0; 1000], Vec::new());
        while inverted.len() < 4100 {
            chain.process(&[&idle[..]; 4], &mut |output| {
                if let Output::Field(field) = output {
                    inverted.push(field.timing.lcd.inverted);
                }
            });
        }
        assert!((1..4100).filter(|&field| inverted[field] == inverted[field - 1]).eq([4096]));
    }
}

#[test]
fn sync_generator_mode_leaves_only_hdo_and_vdo() {
    for changes in both("sync-gen=on") {
        let timing = show(&changes, &test_card()).remove(3).timing;
        let pulses = ["HDO", "VDO", "HST", "HCK1", "VCK", "EN"]
            .map(|pin| Waveform::new(&timing).times(pin, true).len());
        assert_eq!((timing.locked, pulses), (true, [263, 1, 0, 0, 0, 0]));
    }
}

#[test]
fn on_screen_rgb_goes_to_the_two_limiters_with_any_sync() {
    // Red at 0.8, 1.2 and 2.2 V, across the top half.
    let levels = picture(3, 2, |x, y| if y == 0 { [[68, 102, 187][x], 0, 0] } else { [0; 3] });
    for changes in
        ["", "separate+"].into_iter().flat_map(|sync| both(&format!("black-5v white-1.1v {sync}")))
    {
        let mut rig = Rig::new(&changes, source(&changes).format);
        rig.chain.set_overlay(Overlay::new(&levels).map(Arc::new).as_ref());
        let signal = encode(source(&changes), &flat([128; 3]), 3);
        // Starting in mid-field, only vertical sync can tell the generator where the top is.
        rig.feed(&signal, FIELD / 2..signal[0].len());
        let field = rig.fields.last().unwrap();
        let grey = triad(field, 118, 50)[0];
        for (x, expected) in [(40, [grey; 3]), (130, [5.0; 3]), (220, [1.1, 5.0, 5.0])] {
            (0..3)
                .for_each(|dot| assert_near(triad(field, 106, x)[dot], expected[dot].into(), 0.11));
            assert_near(triad(field, 118, x)[0], grey.into(), 0.01);
        }
    }
}

#[test]
fn the_sync_source_can_change_while_running() {
    for (internal, external) in both("").iter().zip(both("separate+")) {
        let mut signal = encode(source(&external), &test_card(), 10);
        signal[1] = encode(source(internal), &test_card(), 10).remove(1);
        let mut rig =
            Rig::new(internal, Format { sync: SyncWires::Separate, ..source(internal).format });
        rig.feed(&signal, 0..FIELD * 5 / 2);
        rig.chain.configure(&settings(&external));
        rig.feed(&signal, FIELD * 5 / 2..10 * FIELD);
        assert!(sync_states(&rig.fields).ends_with("LLLL"), "{external}");
    }
}
