//! A crosshatch on the tube, and how each geometry field moves it.

use rasterchip_models::chips::cxa2150aq::CHIP;
use rasterchip_models::device::viewer::Viewer;
use rasterchip_models::signal::{EncoderConfig, Scaling};

use crate::common::*;

/// Where the hatch's lines are in the picture, both ways.
const LINES: [f64; 4] = [0.2, 0.4, 0.6, 0.8];
/// Where they are looked for on the glass.
const CUTS: [f64; 3] = [0.04, 0.5, 0.96];

/// The lines' places on the glass, as shares of its width.
#[derive(Debug)]
struct Hatch {
    /// Each upright line, near the top, in the middle and near the bottom.
    xs: [[f64; 4]; 3],
    /// Each level line, near the left, in the middle and near the right.
    ys: [[f64; 4]; 3],
}

/// The middles of the four bright runs in a profile.
fn peaks(profile: Vec<f64>, width: usize) -> [f64; 4] {
    let floor = 0.25 * profile.iter().copied().fold(0.0, f64::max);
    let places: Vec<_> =
        profile.iter().zip(0..).map(|(light, at)| (light - floor, f64::from(at) + 0.5)).collect();
    let runs = places.split(|place| place.0 <= 0.0).filter(|run| !run.is_empty());
    let middle = |run: &[(f64, f64)]| {
        run.iter().map(|(light, at)| light * at).sum::<f64>()
            / run.iter().map(|place| place.0).sum::<f64>()
    };
    runs.map(|run| middle(run) / width as f64)
        .collect::<Vec<_>>()
        .try_into()
        .expect("there are four lines")
}

fn hatch(device: &str, changes: &str) -> Hatch {
    let alignment =
        CHIP.devices.iter().find(|known| known.name == format!("cxa2150aq-{device}")).unwrap();
    let mut settings = alignment.settings(CHIP.map);
    settings.assign_all(changes).unwrap();
    let on_line = |at: usize| LINES.iter().any(|line| (at as f64 + 0.5 - 600.0 * line).abs() < 3.0);
    let card = picture(600, 600, |x, y| [if on_line(x) || on_line(y) { 220 } else { 0 }; 3]);
    let source = EncoderConfig { scaling: Scaling::Stretch, ..(CHIP.source)(&settings) };
    let mut viewer = Viewer::new(&CHIP, &settings, source, alignment.profile, None);
    let mut shot = Shot::new(640, if device.starts_with("4x3") { 480 } else { 360 });
    for field in 0..5 {
        viewer.feed(&card);
        if field > 2 {
            viewer.show(shot.canvas()).unwrap();
        }
    }
    let (width, height) = (shot.width, shot.height);
    let across =
        |cut: f64| (0..width).map(|x| shot.light(x, (cut * height as f64) as usize, 1)).collect();
    let down = |cut: f64| {
        (0..height)
            .map(|y| shot.light(((0.5 + 0.8 * (cut - 0.5)) * width as f64) as usize, y, 1))
            .collect()
    };
    Hatch {
        xs: CUTS.map(|cut| peaks(across(cut), width)),
        ys: CUTS.map(|cut| peaks(down(cut), width)),
    }
}

impl Hatch {
    fn width(&self, cut: usize) -> f64 {
        self.xs[cut][3] - self.xs[cut][0]
    }

    fn centre(&self, cut: usize) -> f64 {
        (self.xs[cut][3] + self.xs[cut][0]) / 2.0
    }

    /// The height of the top, middle or bottom row of squares.
    fn row(&self, row: usize) -> f64 {
        self.ys[1][row + 1] - self.ys[1][row]
    }

    fn height(&self, cut: usize) -> f64 {
        self.ys[cut][3] - self.ys[cut][0]
    }

    fn level(&self, cut: usize) -> f64 {
        (self.ys[cut][1] + self.ys[cut][2]) / 2.0
    }

    /// How far the most crooked line strays.
    fn crookedness(&self) -> f64 {
        let spread = |places: [f64; 3]| {
            places.into_iter().fold(0.0, f64::max) - places.into_iter().fold(1.0, f64::min)
        };
        (0..4)
            .flat_map(|line| [self.xs, self.ys].map(|cuts| spread(cuts.map(|cut| cut[line]))))
            .fold(0.0, f64::max)
    }
}

#[test]
fn aligned_devices_are_straight_and_centred_to_half_a_percent_of_the_width() {
    for device in ["4x3", "4x3-100hz", "16x9", "16x9-normal", "16x9-1080i", "16x9-720p"] {
        let hatch = hatch(device, "");
        let middle = if device.starts_with("4x3") { 0.375 } else { 0.28125 };
        assert!(hatch.crookedness() < 0.005, "{device}: {hatch:?}");
        assert!(
            (hatch.centre(1) - 0.5).abs() < 0.01 && (hatch.level(1) - middle).abs() < 0.005,
            "{device}: {hatch:?}"
        );
        assert_near(hatch.row(0) - hatch.row(2), 0.0, 0.005);
        assert_near(hatch.row(0) - hatch.row(1), 0.0, 0.005);
    }
    assert!(hatch("4x3", "pin-amp=0x18").crookedness() > 0.005);
}

#[test]
fn each_geometry_field_moves_the_crosshatch_as_the_datasheet_says() {
    type Reading = fn(&Hatch) -> f64;
    let (height, up, left): (Reading, Reading, Reading) =
        (|h| h.height(1), |h| -h.level(1), |h| -h.centre(1));
    let (width, top_width, bottom_width): (Reading, Reading, Reading) =
        (|h| h.width(1), |h| h.width(0) - h.width(1), |h| h.width(2) - h.width(1));
    let (top_over_bottom, ends_right): (Reading, Reading) =
        (|h| h.row(0) - h.row(2), |h| h.centre(0) + h.centre(2) - 2.0 * h.centre(1));
    let top_right: Reading = |h| h.centre(0) - h.centre(2);
    let sagged = "pin-hcomp-in=0 pin-vcomp-in=0 v-comp=0 h-comp=0";
    // From the second setting to the third, the reading grows.
    let moves: [(&str, &str, &str, Reading); 38] = [
        ("", "v-size=0x18", "v-size=0x3f", height),
        ("", "v-position=0x18", "v-position=0x26", up),
        ("", "v-scroll=0x1b", "v-scroll=0x23", up),
        ("", "v-aspect=0x26", "v-aspect=0x3f", height),
        ("", "vsaw1-dc=0", "vsaw1-dc=0xf", |h| 2.0 * h.level(1) - h.level(0) - h.level(2)),
        ("", "vsaw1-amp=0x1f", "vsaw1-amp=0", |h| h.height(0) + h.height(2) - 2.0 * h.height(1)),
        ("", "mp-para-amp=0xf", "mp-para-amp=0", top_width),
        ("", "v-lin=0", "v-lin=0xf", top_over_bottom),
        ("v-size=0x3f", "s-correction=0", "s-correction=0xf", |h| h.row(1) - h.row(0)),
        ("v-size=0x3f", "up-vlin=0xf", "up-vlin=0", top_over_bottom),
        ("v-size=0x3f", "lo-vlin=0", "lo-vlin=0xa", top_over_bottom),
        ("v-size=0x3f", "rst-sw=on", "rst-sw=off", up),
        ("", "h-size=0x10", "h-size=0x3f", width),
        ("", "ew-dc=on", "ew-dc=off", width),
        ("", "pin-amp=0x3f", "pin-amp=0", top_width),
        ("", "pin-amp=0x3f", "pin-amp=0", bottom_width),
        ("", "up-cpin=0", "up-cpin=0x30", top_width),
        ("", "lo-cpin=0", "lo-cpin=0x30", bottom_width),
        ("", "up-ucg=3", "up-ucg=0", top_width),
        ("", "lo-ucg=3", "lo-ucg=0", bottom_width),
        ("up-ucg=3", "up-ucp=0", "up-ucp=3", top_width),
        ("lo-ucg=3", "lo-ucp=0", "lo-ucp=3", bottom_width),
        ("up-ucg=3", "uc-pol=narrow", "uc-pol=widen", top_width),
        ("", "pin-phase=0", "pin-phase=0x3f", |h| h.width(2) - h.width(0)),
        ("", "h-position=0", "h-position=0x3f", left),
        ("", "sync-phase=off", "sync-phase=on", left),
        ("", "afc-bow=0", "afc-bow=0x3f", ends_right),
        ("", "afc-angle=0", "afc-angle=0x3f", top_right),
        (sagged, "v-comp=4", "", height),
        (sagged, "h-comp=0xf", "", width),
        (sagged, "", "pin-comp=7", top_width),
        (sagged, "", "afc-comp=7", left),
        // The spare outputs, as the tube's board wires them.
        ("", "hc-para-dc=0x3f", "hc-para-dc=0", left),
        ("", "hc-para-amp=0x3f", "hc-para-amp=0", ends_right),
        ("", "hc-para-phase=0", "hc-para-phase=0x3f", top_right),
        ("", "vsaw0-dch=0", "vsaw0-dch=2", |h| h.level(0) - h.level(2)),
        ("", "vsaw0-amp=0x1f", "vsaw0-amp=0", |h| h.height(2) - h.height(0)),
        ("", "mp-para-dc=0xf", "mp-para-dc=0", width),
    ];
    for (common, less, more, reading) in moves {
        let [before, after] =
            [less, more].map(|changes| reading(&hatch("4x3", &format!("{common} {changes}"))));
        assert!(after - before > 0.003, "{less} gives {before}, and {more} gives {after}");
    }
}

#[test]
fn sizes_on_the_glass_follow_the_stated_percentages() {
    let usual = hatch("16x9", "");
    assert_near(hatch("16x9", "v-size=0x3f").row(1) / usual.row(1), 1.15, 0.01);
    assert_near(hatch("16x9", "ew-dc=on").width(1) / usual.width(1), 0.75, 0.01);
    assert_near(hatch("16x9", "asp-sw=on v-size=0x3f").row(1) / usual.row(1), 1.1 * 1.15, 0.015);
    assert_near(hatch("16x9-zoom", "").row(1) / usual.row(1), 1.0 / 0.75, 0.015);
    // H_POSITION's 3 % of a line, of which the picture is 82 %.
    assert_near(
        (hatch("16x9", "h-position=0x1f").centre(1) - hatch("16x9", "h-position=0x3f").centre(1))
            / usual.width(1)
            * 0.6,
        0.03 / 0.82,
        0.001,
    );
}
