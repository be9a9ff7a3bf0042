//! What is the CXA3272R's own.

use rasterchip_models::bench::{Bench, Stimulus, Wave};
use rasterchip_models::chips::cxa3272r::CHIP;

use crate::common::*;

/// The share of the grey scale that lies under the γ1 point.
fn knee(changes: &str) -> f64 {
    let bench = Bench::new(&CHIP).with(&format!("gamma1=170 contrast=64 user-bright=90 {changes}"));
    let [_, green, ..] = bench.outputs(Stimulus::luma(Wave::Ramp(0.0, 0.5)));
    let slope = |percent: u32| {
        green.level_at(f64::from(percent + 1) / 100.0) - green.level_at(f64::from(percent) / 100.0)
    };
    (2..95).find(|&percent| slope(percent) < 0.6 * slope(2)).unwrap() as f64 / 100.0
}

#[test]
fn bright_moves_the_gamma_points_and_user_bright_does_not() {
    // 12 steps of BRIGHT are 0.24 V, and the grey scale spans 0.5 V times a gain of 2.6.
    assert_near(knee("") - knee("bright=140"), 0.24 / 1.3, 0.02);
    assert_eq!(knee(""), knee("user-bright=102"));
    let black =
        |changes: &str| swing(&show(&format!("cxa3272r {changes}"), &flat([0; 3]))[3], 100, 400);
    assert!(black("bright=140") < black("") && black("user-bright=140") < black(""));
}

#[test]
fn v_position_moves_the_picture_a_line_a_step() {
    let top = |raw: u8| {
        show(&format!("cxa3272r v-position={raw}"), &flat([0; 3]))[2].timing.source_lines[0]
    };
    assert_eq!([0, 7].map(|raw| top(raw) - top(3)), [-3, 4]);
}

#[test]
fn the_vco_trim_moves_the_pull_in_range_and_the_free_running_rate() {
    let locks = |changes: &str| {
        let bench = Bench::new(&CHIP).with(changes);
        [-1000.0, 0.0, 1000.0].map(|line_offset_hz| {
            bench.locks_to(Stimulus { line_offset_hz, ..Stimulus::luma(Wave::Flat(0.0)) })
        })
    };
    assert_eq!(locks("vco=0x80"), [false, true, false]);
    assert_eq!(locks("vco=0x28"), [true, false, false]);
    assert_eq!(locks("vco=0xd8"), [false, false, true]);
    assert_eq!(locks("vco=0xd8 pin-slvco=high"), [false, true, false]);
    let silent =
        run("cxa3272r vco=0xff", source("cxa3272r").format, &vec![vec![0.0; 3 * FIELD]; 3]);
    assert!(silent[1].timing.line_hz > 15_734.0 + 1000.0);
}

#[test]
fn dc0_and_dc1_follow_their_bits_even_in_sync_generator_mode() {
    for (changes, levels) in
        [("", [false, true]), ("sldc0=on sldc1=off sync-gen=on", [true, false])]
    {
        let field = &show(&format!("cxa3272r {changes}"), &flat([0; 3]))[1];
        assert_eq!(["DC0", "DC1"].map(|pin| level(field, pin)), levels);
    }
}

#[test]
fn mbk_shows_every_pal_line() {
    assert_eq!(steps(&show("cxa3272r system=pal mbk=off", &flat([0; 3]))[3]), [1; 224]);
}

#[test]
fn tone_and_lpf_soften_fine_detail_from_the_next_vertical_sync() {
    let stripes = picture(704, 528, |x, _| [if x / 2 % 2 == 0 { 60 } else { 200 }; 3]);
    let signal = encode(source("cxa3272r"), &stripes, 3);
    for softer in ["tone=low", "tone=high lpf=low"] {
        let mut rig = Rig::new("cxa3272r tone=high", source("cxa3272r").format);
        rig.feed(&signal, 0..FIELD * 3 / 2);
        rig.chain.configure(&settings(&format!("cxa3272r {softer}")));
        rig.feed(&signal, FIELD * 3 / 2..3 * FIELD);
        let detail = |field: usize| {
            let step =
                |dot| swing(&rig.fields[field], 200, dot) - swing(&rig.fields[field], 200, dot + 1);
            (100..700).map(|dot| step(dot).abs()).sum::<f32>()
        };
        assert_near(detail(1) / detail(0), 1.0, 0.01);
        assert!(detail(2) < 0.97 * detail(0), "{softer}");
    }
}
