//! What the datasheet's description of operation promises.

use std::sync::Arc;

use rasterchip_models::chips::cxa2150aq::registers::*;
use rasterchip_models::circuit::Overlay;
use rasterchip_models::panel_video::PanelField;
use rasterchip_models::registers::{Settings, StatusBit};
use rasterchip_models::signal::{Layout, Picture, PictureFormat, SyncWires};
use rasterchip_models::waveform::Waveform;

use crate::common::*;

/// A chip that is shown one picture for as long as a test likes.
struct Set {
    rig: Rig,
    frame: Planes,
    settings: Settings,
}

impl Set {
    fn new(changes: &str, picture: &Picture) -> Self {
        let changes = format!("cxa2150aq dc-tran=1 {changes}");
        let rig = Rig::new(&changes, source(&changes).format);
        Self { rig, frame: encode(source(&changes), picture, 2), settings: settings(&changes) }
    }

    /// Runs for some frames, and gives the last field.
    fn after(&mut self, frames: usize) -> PanelField {
        self.rig.fields.clear();
        (0..frames).for_each(|_| self.rig.feed(&self.frame, 0..self.frame[0].len()));
        self.rig.fields.pop().unwrap()
    }

    fn change(&mut self, changes: &str) -> &mut Self {
        self.settings.assign_all(changes).unwrap();
        self.rig.chain.configure(&self.settings);
        self
    }

    fn has(&self, bit: StatusBit) -> bool {
        self.rig.chain.status() & bit.mask != 0
    }
}

fn middle(field: &PanelField) -> [f32; 4] {
    sample(field, 138, 0.56)
}

fn is_blanked(field: &PanelField) -> bool {
    [10, 138].into_iter().all(|row| sample(field, row, 0.56)[..3] == [0.4; 3])
}

#[test]
fn it_powers_up_blanked_and_wakes_in_the_datasheets_order() {
    let mut set = Set::new("", &flat([128; 3]));
    set.settings.reset();
    let field = set.change("").after(40);
    let sweeps = &field.timing.tube.as_ref().unwrap().sweeps;
    assert!(is_blanked(&field) && !set.has(HLOCK) && !set.has(IKR));
    assert!(sweeps.iter().all(|sweep| sweep.v_drv == 3.5) && sweeps[0].vtim > sweeps[100].vtim);

    let field = set.change("v-on=on afc-mode=medium ew-dc=off pic-on=on").after(30);
    assert!(set.has(HLOCK) && set.has(IKR) && !set.has(VNG));
    assert!(sample(&field, 10, 0.56)[2] > 2.9 && middle(&field)[1] < 2.0);
    assert_near(middle(&set.change("r-on=on g-on=on b-on=on").after(2))[1] - 2.75, 1.28, 0.05);
}

#[test]
fn reference_pulses_come_in_the_order_red_green_blue() {
    let field = Set::new("akbtim=3", &flat([0; 3])).after(2);
    let lit = |row| [0, 1, 2].map(|colour| sample(&field, row, 0.56)[colour] > 2.9);
    assert_eq!(
        [10, 11, 12, 13].map(lit),
        [[false; 3], [true, false, false], [false, true, false], [false, false, true]]
    );
    assert_eq!(sample(&Set::new("akboff=on", &flat([0; 3])).after(2), 10, 0.56)[2], 0.4);
}

#[test]
fn akb_converges_on_mismatched_guns_and_manual_cut_off_does_not() {
    let errors = |field: &PanelField| {
        let guns = field.timing.tube.as_ref().unwrap().cutoff_volts;
        [0, 1, 2].map(|gun| f64::from(middle(field)[gun]) - guns[gun])
    };
    let mut set = Set::new("", &flat([0; 3]));
    set.after(1);
    set.change("pin-ik-r=0.5 pin-ik-b=-0.4");
    let (early, soon) = (errors(&set.after(1)), errors(&set.after(3)));
    assert!(early[0] < -0.4 && early[2] > 0.3 && soon[0] > early[0] + 0.1 && soon[0] < -0.1);
    errors(&set.after(15)).into_iter().for_each(|error| assert_near(error, 0.0, 0.005));
    assert_near(errors(&set.change("akboff=on").after(2))[0], -0.5, 0.005);
}

#[test]
fn abl_holds_the_beam_at_its_threshold_and_leaves_a_dim_picture_alone() {
    let level =
        |changes: &str, grey| middle(&Set::new(changes, &flat([grey; 3])).after(25))[1] - 2.75;
    assert_near(level("abl-th=0xf", 128), 1.285, 0.01);
    let (mild, strict) = (level("abl-th=0", 255), level("abl-th=0xf", 255));
    // The currents are in the ratio of how far each threshold is from 5 V.
    assert_near((strict / mild).powi(2), (5.0 - 1.9) / (5.0 - 0.8), 0.02);
    assert_near(level("abl-th=0xf pin-abl-in=5", 255), 2.56, 0.01);
}

#[test]
fn abl_mode_lowers_black_too() {
    let black = |mode: u8| {
        middle(&Set::new(&format!("pin-abl-in=0 abl-mode={mode}"), &flat([0; 3])).after(10))[1]
    };
    assert_near(black(0), 2.75, 0.001);
    assert!(black(3) < black(2) && black(2) < black(1) && black(1) < black(0));
}

#[test]
fn peak_abl_answers_a_small_highlight_and_s_abl_answers_at_once() {
    let spot = picture(64, 48, |x, y| {
        [if (28..36).contains(&x) && (20..28).contains(&y) { 255 } else { 0 }; 3]
    });
    assert_near(middle(&Set::new("", &spot).after(20))[1], 5.31, 0.01);
    assert!(middle(&Set::new("p-abl=0", &spot).after(20))[1] < 4.85);
    let first_field = |s_abl: u8| {
        middle(&Set::new(&format!("s-abl={s_abl} pin-abl-in=5"), &flat([255; 3])).after(1))[1]
    };
    assert!(first_field(3) < first_field(1) && first_field(1) < first_field(0) - 0.1);
}

#[test]
fn hprot_latches_after_seven_fields_until_a_power_cycle() {
    let mut set = Set::new("", &flat([128; 3]));
    set.after(1);
    assert!(!is_blanked(&set.change("pin-hprot=2").after(3)) && !set.has(HNG));
    let field = set.change("").after(2);
    assert!(
        is_blanked(&field)
            && set.has(HNG)
            && Waveform::new(&field.timing).times("H_DRV", false).is_empty()
    );
    assert!(is_blanked(&set.change("pin-hprot=0").after(5)) && set.has(HNG));
    set.settings.reset();
    set.change("").after(1);
    assert!(!set.has(HNG));
}

#[test]
fn vprot_blanks_after_three_bad_fields_and_recovers() {
    let mut set = Set::new("", &flat([128; 3]));
    set.after(2);
    assert!(!is_blanked(&set.change("pin-vprot=0.2").after(1)) && !set.has(VNG));
    assert!(is_blanked(&set.after(2)) && set.has(VNG));
    assert!(!is_blanked(&set.change("pin-vprot=1").after(2)) && !set.has(VNG));
}

#[test]
fn hcent_says_which_side_of_the_input_the_oscillator_is() {
    // The table's 15.74 kHz is above both standards, and its 37.6 kHz under SVGA's 37.88.
    for (changes, faster) in [("vfreq=50hz", true), ("pin-f1=high pin-f0=open", false)] {
        let mut set = Set::new(changes, &flat([0; 3]));
        set.after(2);
        assert_eq!((set.has(HLOCK), set.has(HCENT)), (true, faster));
    }
}

#[test]
fn the_wrong_line_rate_or_field_rate_does_not_lock() {
    for (set_for, given) in [("pin-f0=open", "pin-f1=open"), ("vfreq=60hz", "vfreq=50hz")] {
        let input = source(&format!("cxa2150aq {given}"));
        let fields =
            run(&format!("cxa2150aq {set_for}"), input.format, &encode(input, &flat([0; 3]), 8));
        assert!(
            fields.len() > 4
                && fields.windows(2).all(|pair| !pair[0].timing.locked || !pair[1].timing.locked)
        );
    }
}

#[test]
fn ageing_gives_a_raster_with_no_input() {
    let format = source("cxa2150aq").format;
    let fields = run("cxa2150aq aging-w=on", format, &vec![vec![0.0; 4 * FIELD]; format.planes()]);
    assert!(fields.len() >= 2 && fields.iter().all(|field| !field.timing.locked));
    (20..260).for_each(|row| assert_near(sample(&fields[1], row, 0.5)[0] - 2.75, 0.8 * 2.56, 0.02));
}

#[test]
fn ym_dims_ys_switches_and_only_rgb1_follows_picture() {
    let caption = |alpha: u8| {
        let (bytes, layout) = (
            vec![255, 255, 255, alpha],
            Layout::Rgb { bytes: 4, offsets: [0, 1, 2], alpha: Some(3) },
        );
        let format = PictureFormat { width: 1, height: 1, pixel_aspect: 1.0, layout };
        Overlay::new(&Picture::new(format, &[(&bytes, 4)]).unwrap()).map(Arc::new)
    };
    let level = |input: usize, alpha: u8, changes: &str| {
        let mut set = Set::new(&format!("pin-abl-in=5 {changes}"), &flat([128; 3]));
        set.rig.chain.set_overlay_on(input, caption(alpha).as_ref());
        middle(&set.after(1))[1] - 2.75
    };
    for input in 0..2 {
        assert_near(level(input, 128, "") / level(input, 0, ""), 0.335, 0.002);
    }
    assert_near(level(0, 255, "picture=0") / level(0, 255, ""), 0.224, 0.002);
    assert_near(level(1, 255, "picture=0") / level(1, 255, ""), 1.0, 0.002);
}

/// A plane's samples about a rising edge in the middle of the picture.
fn edge(changes: &str, plane: usize) -> Vec<f32> {
    let ramp = picture(704, 528, |x, _| [(60 + 25 * x.saturating_sub(349).min(4)) as u8; 3]);
    let field = Set::new(&format!("system=normal sharpness=0x17 {changes}"), &ramp).after(1);
    (470..496).map(|column| sample(&field, 138, (f64::from(column) + 0.5) / 858.0)[plane]).collect()
}

#[test]
fn lti_steepens_the_chosen_half_of_an_edge_without_overshoot() {
    let plain = edge("", 1);
    for (mode, lowers, raises) in
        [("both", true, true), ("black", true, false), ("white", false, true)]
    {
        let steep = edge(&format!("lti-lev=strong lti-mode={mode}"), 1);
        let moved = |side: f32| {
            steep.iter().zip(&plain).any(|(steep, plain)| side * (steep - plain) > 0.05)
        };
        assert_eq!((moved(-1.0), moved(1.0)), (lowers, raises));
        assert!(steep.iter().all(|volts| (plain[0] - 0.02..plain[25] + 0.02).contains(volts)));
    }
}

#[test]
fn vm_out_is_the_positive_slope_and_its_pins_turn_it_down() {
    let area = |changes: &str| edge(&format!("vm-lmt=0 {changes}"), 3).iter().sum::<f32>();
    let centre = |changes: &str| {
        edge(&format!("vm-lmt=0 {changes}"), 3)
            .iter()
            .zip(0..)
            .map(|(volts, at)| volts * at as f32)
            .sum::<f32>()
            / area(changes)
    };
    assert!(area("") > 1.0 && centre("vm-dly=3") < centre("") - 0.5);
    assert_near(area("pin-vm-mod=2.5") / area(""), 0.5, 0.01);
    for off in ["vm-lev=off", "pin-vm-mod=1.5", "pin-yf-off=1"] {
        assert_near(area(off), 0.0, 1e-3);
    }
}

#[test]
fn dynamic_colour_spares_reddish_colours_and_hue_at_zero_reddens_flesh() {
    let outputs = |changes: &str| middle(&Set::new(changes, &flat([220, 150, 120])).after(1));
    assert_eq!(outputs("dcol=3"), outputs(""));
    assert!(outputs("hue=0")[1] < outputs("")[1] && outputs("hue=0x3f")[1] > outputs("")[1]);
}

#[test]
fn clp_gate_keeps_an_early_clamp_out_of_sync() {
    let config = source("cxa2150aq").with_sync(SyncWires::Embedded, false);
    let black = |changes: &str| {
        middle(
            &run(&format!("cxa2150aq {changes}"), config.format, &encode(config, &flat([0; 3]), 3))
                [1],
        )[1]
    };
    assert!(black("clp-shift=on") > black("") + 0.2);
    assert_near(black("clp-shift=on clp-gate=on"), black("").into(), 0.06);
}

#[test]
fn the_flyback_is_blanked_wherever_h_position_puts_it() {
    for position in [0, 0x3f] {
        let field =
            Set::new(&format!("hblk-sw=off h-position={position}"), &flat([128; 3])).after(2);
        let flyback = f64::from(field.timing.tube.as_ref().unwrap().sweeps[138].flyback) / 858.0;
        let green = |share: f64| sample(&field, 138, (flyback + share).rem_euclid(1.0))[1];
        assert!(
            green(-0.075) < 2.5 && green(0.075) < 2.5 && green(-0.085) > 2.7 && green(0.085) > 2.7
        );
    }
}

#[test]
fn manual_cut_off_leaves_blanking_alone_and_blk_off_lifts_all_of_it() {
    let field = Set::new("akboff=on r-cutoff=0 b-cutoff=0x3f", &flat([0; 3])).after(2);
    let [red, green, blue, _] = sample(&field, 138, 0.05);
    assert!(red == green && green == blue && middle(&field)[2] > middle(&field)[0] + 1.0);
    let field = Set::new("akboff=on blk-off=on asp-sw=on", &flat([128; 3])).after(2);
    assert_eq!(sample(&field, 5, 0.5), sample(&field, 260, 0.5));
}
