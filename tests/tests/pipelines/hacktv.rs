//! Colour bars from an encoder that we did not write.

use rasterchip_tests::*;

pub const WIDTH: usize = 480;
pub const HEIGHT: usize = 360;

fn hue_degrees([r, g, b]: [f64; 3]) -> f64 {
    (3f64.sqrt() * (g - b)).atan2(2.0 * r - g - b).to_degrees()
}

fn check_bars(options: &str, rate: u32, system: &str) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bars.s16");
    hacktv(options, rate, &path);
    let pictures = collect(&format!(
        "filesrc location={path:?} ! analogparse format=s16le rate={rate} ! cxa2543r system={system} \
         ! lcdpanel ! video/x-raw,format=RGBx,width={WIDTH},height={HEIGHT}"
    ));
    // The panel shows the middle 91 % of the line.
    check_picture(&bytes(&pictures[pictures.len() - 2]), 0.91, &format!("{system} at {rate}"));
}

pub fn check_picture(pixels: &[u8], shown: f64, name: &str) {
    // The mean of a patch that is `half` pixels either side of `x`, and twenty rows down from `y`.
    let patch = |x: usize, y: usize, half: usize| {
        let sum = |c| {
            (y..y + 20)
                .flat_map(|y| (x - half..=x + half).map(move |x| 4 * (y * WIDTH + x) + c))
                .map(|at| f64::from(pixels[at]))
                .sum::<f64>()
        };
        [0, 1, 2].map(|c| sum(c) / (20 * (2 * half + 1)) as f64)
    };
    let centre_of = |bar: usize| (WIDTH as f64 * (0.5 + (bar as f64 - 3.5) / 8.0 / shown)) as usize;

    for (bar, expected) in (1..).zip([60.0, 180.0, 120.0, 300.0, 0.0, 240.0]) {
        let colour = patch(centre_of(bar), 150, 6);
        let error = (hue_degrees(colour) - expected + 540.0) % 360.0 - 180.0;
        println!("{name}: bar {bar} is {error:.1} degrees off");
        assert!(error.abs() < 20.0, "bar {bar} is {colour:?}");
        assert!(
            colour.into_iter().fold(0.0, f64::max) - colour.into_iter().fold(255.0, f64::min)
                > 80.0,
            "bar {bar} is {colour:?}"
        );
    }

    let steps: Vec<_> = (0..8).map(|step| patch(centre_of(step), 330, 6)).collect();
    assert!(steps.iter().all(|[r, g, b]| (r - g).abs() < 3.0 && (b - g).abs() < 3.0), "{steps:?}");
    assert!(steps.windows(2).all(|pair| pair[1][1] > pair[0][1] + 4.0), "{steps:?}");

    let half_way = (steps[3][1] + steps[4][1]) / 2.0;
    let middle = (centre_of(3)..centre_of(4)).find(|&x| patch(x, 330, 0)[1] > half_way).unwrap();
    assert!(middle.abs_diff(WIDTH / 2) <= WIDTH / 100, "the middle is at {middle}");
}

#[test]
fn ntsc_at_13_5_mhz() {
    check_bars("-m ntsc", 13_500_000, "ntsc");
}

#[test]
fn ntsc_at_four_times_the_subcarrier() {
    check_bars("-m ntsc", 14_318_182, "ntsc");
}

#[test]
fn pal_at_13_5_mhz() {
    check_bars("-m pal", 13_500_000, "d-pal");
    check_bars("-m pal", 13_500_000, "s-pal");
}

/// Drawing directly at this rate, hacktv puts its burst 135° away from its picture's colours,
/// which no decoder can know. Drawing at 13.5 MHz and resampling, it is right.
#[test]
fn pal_at_four_times_the_subcarrier() {
    check_bars("-m pal --pixelrate 13500000", 17_734_475, "d-pal");
}

#[test]
fn a_modulated_channel_gives_its_bars_and_its_tone_even_when_mistuned() {
    let folder = tempfile::tempdir().unwrap();
    let (path, profile) = (folder.path().join("bars.cs16"), folder.path().join("d65.toml"));
    hacktv_bytes("-m m --filter -l 0.8", 18_000_000, 18_000_000 * 4 * 2 / 5, &path);
    let tube = include_str!("../../../models/src/displays/tube/profiles/grille-4x3.toml");
    std::fs::write(&profile, tube.replace("[0.305, 0.322]", "[0.3127, 0.329]")).unwrap();
    for tuning in [
        "0 ! an5163k",
        "3e5 ! an5163k",
        "-3e5 ! an5163k",
        "3e5 ! an5163k pin-aft=0",
        "-3e5 ! an5163k pin-aft=0",
    ] {
        let (pictures, sound) = collect_with_sound(&format!(
            "filesrc location={path:?} ! analogparse signal=if format=cs16le rate=18000000 ! analogchannel mistuning={tuning} \
             name=tv ! crttube profile={profile:?} ! video/x-raw,format=RGBx,width={WIDTH},height={HEIGHT}"
        ));
        check_picture(&bytes(&pictures[pictures.len() - 2]), 0.94, tuning);
        assert_eq!(sound.len(), 19_200);
        assert!(
            share_at(&sound[9600..14_400], 1e3) > 0.9,
            "{tuning}: {}",
            share_at(&sound[9600..14_400], 1e3)
        );
    }
}
