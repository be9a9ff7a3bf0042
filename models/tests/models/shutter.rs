//! A camera's shutter in front of a tube and of a panel.

use rasterchip_models::device::{FrameRate, Runner};
use rasterchip_models::signal::Picture;

use crate::common::*;

const SIZE: (usize, usize) = (160, 120);
const FIELD_HZ: f64 = 60.0 / 1.001;
const TUBE: &str = "cxa2150aq-4x3 tube-glow=0";

/// For some frames at a multiple of the field rate, the light of each colour down the middle.
fn filmed(
    changes: &str,
    multiple: f64,
    frames: std::ops::Range<u32>,
    scene: impl Fn(u32) -> Picture<'static>,
) -> Vec<Vec<[f64; 3]>> {
    let hz = multiple * FIELD_HZ;
    let mut runner = Runner::new(&device(changes), FrameRate::PerSecond(hz)).unwrap();
    let take = |number: u32| {
        let (picture, mut shot) = (scene(number), Shot::new(SIZE.0, SIZE.1));
        shot.bytes =
            runner.lend(&picture, 480, f64::from(number) / hz, SIZE).unwrap().as_flattened().into();
        (0..SIZE.1).map(|y| [0, 1, 2].map(|colour| shot.mean(70..90, y..y + 1, colour))).collect()
    };
    frames.map(take).collect()
}

fn grey(_: u32) -> Picture<'static> {
    flat([190; 3])
}

/// The rows whose red is at least half of the brightest.
fn bar(rows: &[[f64; 3]]) -> std::ops::Range<usize> {
    let most = rows.iter().map(|it| it[0]).fold(0.0, f64::max);
    let is_lit = |it: &[f64; 3]| it[0] > most / 2.0;
    rows.iter().position(is_lit).unwrap()..rows.iter().rposition(is_lit).unwrap() + 1
}

#[test]
fn the_frames_of_a_rolling_scan_add_up_to_the_fields_light() {
    for changes in [TUBE, "old-tv"] {
        let whole = &filmed(changes, 1.0, 60..61, grey)[0];
        for count in [2, 4] {
            let open_s = 1.0 / FIELD_HZ / f64::from(count);
            let frames = filmed(
                &format!("{changes} shutter={open_s}"),
                count.into(),
                60 * count..61 * count,
                grey,
            );
            for (y, colour) in (10..110).flat_map(|y| [0, 1, 2].map(|colour| (y, colour))) {
                let sum: f64 = frames.iter().map(|frame| frame[y][colour]).sum();
                assert_near(sum / whole[y][colour], 1.0, 0.03);
            }
            assert!(
                frames.windows(2).all(|pair| bar(&pair[0]).end.abs_diff(bar(&pair[1]).start) < 5)
            );
        }
    }
}

#[test]
fn a_short_shutter_sees_the_lines_of_its_time_and_their_bar_rolls_at_another_rate() {
    // In 1/250 s the beam draws 63 lines, and 226 fill the glass.
    let frames = filmed(&format!("{TUBE} shutter=1/250"), 1.0, 60..62, grey);
    assert_near(bar(&frames[0]).len() as f64, 63.0 / 226.0 * 120.0, 2.0);
    assert!(bar(&frames[0]).start.abs_diff(bar(&frames[1]).start) <= 1);
    // Each frame that is a twentieth longer than a field ends 13 lines further down.
    let frames = filmed(&format!("{TUBE} shutter=1/250"), 1.0 / 1.05, 60..62, grey);
    assert_near(
        bar(&frames[1]).start as f64 - bar(&frames[0]).start as f64,
        13.1 / 226.0 * 120.0,
        1.5,
    );
}

#[test]
fn green_has_kuhns_tail_where_red_is_gone() {
    let frames = filmed(&format!("{TUBE} shutter=1/250"), 1.0, 60..61, grey);
    let (rows, lit) = (&frames[0], bar(&frames[0]));
    // Thirty rows above the bar's end, the beam has passed 3.6 ms before the shutter shuts. Further up, it has passed before it opened.
    let given = |ms: f64| 1.0 - (1.0 + ms / 0.0055).powf(-0.1);
    let (near, far) = (lit.end - 15, lit.end - 55);
    let ms = |row: usize| (lit.end - row) as f64 / 120.0 * 226.0 * 0.06356;
    let expected = (given(ms(far)) - given(ms(far) - 4.0)) / given(ms(near));
    assert_near(rows[far][1] / rows[near][1], expected, 0.15 * expected);
    assert!(rows[far][0] / rows[near][0] < 0.2 * expected);
}

#[test]
fn a_panel_keeps_its_light_and_changes_row_by_row_with_its_lag() {
    let (panel, count) = ("cxa2543r-dcx501bk shutter=1/480", 8);
    let steady = filmed("cxa2543r-dcx501bk", 1.0, 60..61, grey)[0][60][1];
    assert_near(filmed(panel, 8.0, 480..481, grey)[0][60][1], steady, 0.02 * steady);

    let frames = filmed(panel, 8.0, 480..480 + 8 * count, |number| {
        flat([if number < 480 + count { 0 } else { 255 }; 3])
    });
    let passes = |row: usize, share: f64| {
        let light: Vec<_> = frames.iter().map(|frame| frame[row][1] as f32).collect();
        let level = light[0] + share as f32 * (light[light.len() - 1] - light[0]);
        crossings(&light, level, false)[0] / 8.0 / FIELD_HZ * 1000.0
    };
    // Half of the panel's 225 rows are written in 7.15 ms, and it clears in 35 ms.
    assert_near(passes(90, 0.3) - passes(30, 0.3), 7.15, 0.5);
    assert_near(passes(60, 0.9) - passes(60, 0.1), 35.0, 2.0);
}
