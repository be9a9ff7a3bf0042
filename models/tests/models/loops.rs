//! The loops that close through a chip's board and its display.

use rasterchip_models::chips::cxa2150aq::registers::IKR;
use rasterchip_models::device::{FrameRate, Runner};
use rasterchip_models::signal::Surface;
use rasterchip_models::waveform::Waveform;

use crate::common::*;

fn light(changes: &str, grey: u8, time_s: f64) -> f64 {
    let mut runner = Runner::new(&device(changes), FrameRate::PerSecond(30.0)).unwrap();
    middle(&film(&mut runner, &flat([grey; 3]), time_s))[1]
}

/// A chip that has been shown some frames of grey.
fn after(changes: &str, frames: usize) -> Rig {
    let frame = encode(source(changes), &flat([128; 3]), 2);
    let mut rig = Rig::new(changes, source(changes).format);
    for _ in 0..frames {
        rig.fields.clear();
        rig.feed(&frame, 0..frame[0].len());
    }
    rig
}

#[test]
fn rpd_follows_the_varicap_until_the_lock_is_lost() {
    for part in ["cxa2543r", "cxa3272r pin-slvco=high", "cxa3503r"] {
        let read = |volts: f64| {
            let changes = format!("{part} board-varicap-volts={volts}");
            let rig = after(&changes, 6);
            let rpd = chip(part).map.meters.iter().find(|meter| meter.name == "rpd-volts").unwrap();
            (rig.chain.meter(rpd).unwrap(), rig.fields.last().unwrap().timing.locked)
        };
        let [slow, tuned, fast] = [4.5, 6.0, 7.5].map(read);
        assert!(slow.1 && tuned.1 && fast.1 && !read(0.0).1, "{part}");
        assert_near(tuned.0, 1.5, 0.02);
        assert!(slow.0 > 1.8 && fast.0 < 1.2, "{part}: {slow:?} {fast:?}");
    }
}

#[test]
fn standby_darkens_the_panel() {
    assert!(light("cxa3272r", 200, 0.5) > 150.0 && light("cxa3272r sldc0=0", 200, 0.5) < 1.0);
}

#[test]
fn the_level_of_psig_reaches_the_dots() {
    let [low, high] = [0, 255].map(|raw| light(&format!("cxa2543r psig-brt={raw}"), 110, 0.5));
    assert!((low - high).abs() > 3.0, "{low} and {high}");
}

#[test]
fn vck_has_an_edge_for_each_row_of_the_lcx032_in_wide_mode() {
    for changes in ["cxa3272r lcd=lcx032 aspect=wide", "cxa3503r slsys=lcx032 slwd=wide"] {
        let edges = |changes: &str| {
            let timing = show(changes, &test_card()).remove(3).timing;
            [true, false]
                .map(|high| Waveform::new(&timing).times("VCK", high).len())
                .iter()
                .sum::<usize>()
        };
        assert_eq!(edges(changes), 218, "{changes}");
    }
}

#[test]
fn a_cold_set_is_dark_and_ikr_says_so_until_it_has_warmed_up() {
    for part in ["cxa2150aq", "an5163k"] {
        let [cold, warm] =
            [0.5, 5.0].map(|time_s| light(&format!("{part} board-warm-up-s=3"), 200, time_s));
        assert!(cold < 5.0, "{part}: {cold}");
        assert_near(warm, light(part, 200, 5.0), 2.0);
    }
    let has_ikr = |changes: &str, frames| {
        after(&format!("cxa2150aq {changes}"), frames).chain.status() & IKR.mask != 0
    };
    assert!(has_ikr("", 3) && !has_ikr("board-warm-up-s=1", 5) && has_ikr("board-warm-up-s=1", 60));
    assert!(
        has_ikr("board-gun-r-volts=0.3", 10)
            && !has_ikr("board-gun-r-volts=1.8", 10)
            && !has_ikr("board-ik-sense=false", 10)
    );
}

#[test]
fn akb_takes_out_the_wear_of_a_gun_and_a_chip_without_it_cannot() {
    let loss = |part: &str| {
        light(part, 100, 1.0) - light(&format!("{part} board-gun-g-volts=0.3"), 100, 1.0)
    };
    assert!(loss("cxa2150aq").abs() < 1.5 && loss("an5163k") > 15.0);
}

#[test]
fn the_reference_lines_lie_apart_above_a_shrunken_picture() {
    let device = device("cxa2150aq-4x3 v-size=0 v-aspect=0 v-position=0");
    let (width, height) = (320, 960);
    let mut shown = vec![0; 3 * width * height];
    let mut runner = Runner::new(&device, FrameRate::Fields).unwrap();
    runner.show(&flat([0; 3]), 0.5, Surface::rgb(width, height, &mut shown).unwrap()).unwrap();
    let sum = |y: usize, colour: usize| {
        (140..180).map(|x| u32::from(shown[3 * (y * width + x) + colour])).sum::<u32>()
    };
    let rows = [0, 1, 2].map(|colour| (0..height / 2).max_by_key(|&y| sum(y, colour)).unwrap());
    assert!(rows[0] < rows[1] && rows[1] < rows[2], "{rows:?}");
}

#[test]
fn the_clamp_ends_before_the_picture_in_every_mode() {
    for name in
        ["cxa2150aq-4x3", "cxa2150aq-4x3-monitor", "cxa2150aq-16x9-1080i", "cxa2150aq-16x9-720p"]
    {
        let [latest, earliest] =
            [0, 3].map(|phase| light(&format!("{name} clp-phase={phase}"), 128, 0.2));
        assert_near(latest, earliest, 1.0);
    }
}
