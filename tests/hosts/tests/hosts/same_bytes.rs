//! One device gives the same picture in every host, from its first frame on.

use rasterchip_models::device::{Description, FrameRate, Look, Runner};
use rasterchip_models::signal::{Layout, Picture, PictureFormat, Surface};

use super::*;

const SIZE: (usize, usize) = (640, 480);
const COUNT: usize = 8;
const HZ: u32 = 25;

/// Every kind of control has keyframes here, and each moves within the clip.
const KEYED: &str = "--look rented-tape --via vhs,aerial --display dot-4x3 --set loss=10@0,30@0.3 \
    --set tracking=0@0,0.9@0.25 --set knob-color=0.1@0,0.9@0.3 --set tint=10@0.05,90@0.2 --set pin-acl=3@0,4@0.3 \
    --set fault=none@0,supply-ripple,trap-open@0.1,none@0.22 --set osd=play,counter@0,recorded,date@0.13,none@0.25 \
    --set scaling=fit@0,fill@0.2 --set tube-mask=0@0,1@0.3 --set tape-sharpening=0@0,1@0.2 --set mix=1@0.1,0.3@0.3 \
    --set power=on@0,off@0.24";

/// How a host is given a device: a look's name, or else a preset's file.
#[derive(Clone, Copy, Debug)]
enum Chosen {
    Look(&'static str),
    Preset(&'static str),
}

impl Chosen {
    /// The name of the parameter that takes it, and its value.
    fn parameter(self) -> (&'static str, &'static str) {
        match self {
            Self::Look(name) => ("device", name),
            Self::Preset(file) => ("preset", file),
        }
    }
}

fn by_command(studio: &Studio, chosen: Chosen) -> Frames {
    let (name, value) = chosen.parameter();
    rendered_whole(studio, &format!("--{name} {value}"))
}

fn by_bin(studio: &Studio, chosen: Chosen) -> Frames {
    let ((name, value), (width, height)) = (chosen.parameter(), SIZE);
    with_gstreamer(
        studio,
        &format!(
            "gst-launch-1.0 -q filesrc location=in.rgba \
         ! rawvideoparse format=rgba width={width} height={height} framerate={HZ}/1 ! rasterchipbin {name}={value} \
         ! video/x-raw,format=RGBA,width={width},height={height},framerate={HZ}/1 ! filesink location=out.rgba"
        ),
    );
    frames(studio, "out.rgba")
}

fn by_runner(studio: &Studio, chosen: Chosen) -> Frames {
    let device = match chosen {
        Chosen::Look(name) => Description::open(Some(name), None),
        Chosen::Preset(file) => Description::open(None, Some(&studio.path(file))),
    };
    let mut runner = Runner::new(&device.unwrap(), FrameRate::PerSecond(HZ.into())).unwrap();
    let ((width, height), layout) =
        (SIZE, Layout::Rgb { bytes: 4, offsets: [0, 1, 2], alpha: None });
    let show = |(frame, number): (Vec<u8>, u32)| {
        let (format, mut shown) =
            (PictureFormat { width, height, pixel_aspect: 1.0, layout }, frame.clone());
        let surface = Surface::new(width, height, layout, [(&mut shown[..], 4 * width)]).unwrap();
        let picture = Picture::new(format, &[(&frame, 4 * width)]).unwrap();
        runner.show(&picture, f64::from(number) / f64::from(HZ), surface).unwrap();
        shown
    };
    frames(studio, "in.rgba").into_iter().zip(0..).map(show).collect()
}

fn by_plugin(host: Host, studio: &Studio, chosen: Chosen) -> Frames {
    let (name, value) = chosen.parameter();
    studio.host(host, &format!("{}; set {name} {value}; {}", make(host), show(0..COUNT)));
    frames(studio, "out.rgba")
}

#[test]
fn every_look_and_presets_with_keyframes_or_a_shutter_give_the_same_bytes_in_every_host() {
    type Player = fn(&Studio, Chosen) -> Frames;
    let hosts: [(&str, Player); 4] = [
        ("the command", by_command),
        ("the bin", by_bin),
        ("frei0r", |studio, chosen| by_plugin(Host::Frei0r, studio, chosen)),
        ("OpenFX", |studio, chosen| by_plugin(Host::OpenFx, studio, chosen)),
    ];
    let studio = Studio::new(SIZE, (HZ, 1), COUNT);
    let as_saved = rendered_whole(&studio, &format!("{KEYED} --save keyed.toml"));
    assert_like(&by_runner(&studio, Chosen::Preset("keyed.toml")), &as_saved, SAME);
    rendered_whole(&studio, "--look old-tv --set shutter=1/100 --save filmed.toml");
    rendered_whole(&studio, "--look camcorder --set shutter=1/40 --save smeared.toml");

    let mut faults = Vec::new();
    let presets = ["keyed.toml", "filmed.toml", "smeared.toml"].map(Chosen::Preset);
    for chosen in Look::ALL.iter().map(|it| Chosen::Look(it.name)).chain(presets) {
        let expected = by_runner(&studio, chosen);
        assert!(psnr(&expected[0], &expected[COUNT - 1]) < 35.0, "{chosen:?} does not move");
        for (host, play) in hosts {
            let shown = play(&studio, chosen);
            let each: Vec<_> = shown.iter().zip(&expected).map(|(a, b)| psnr(a, b)).collect();
            if shown.len() != COUNT || each.iter().any(|&db| db != SAME) {
                faults.push(format!("{chosen:?} in {host}: {} frames, {each:.1?} dB", shown.len()));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
