//! `rasterchipbin`, and the ready lines.

use gst::prelude::*;
use rasterchip::Device;
use rasterchip_tests::*;

const CARD: &str = "videotestsrc num-buffers=2 pattern=smpte75";
const SMALL: &str = "video/x-raw,format=RGBx,width=64,height=48,pixel-aspect-ratio=1/1";

fn pictures(line: &str) -> Vec<Vec<u8>> {
    collect(&format!("{CARD} ! video/x-raw,format=BGRx ! {line} ! {SMALL}"))
        .iter()
        .map(bytes)
        .collect()
}

#[test]
fn the_bin_is_each_device_and_its_children_take_properties() {
    for device in Device::all() {
        let name = device.name();
        assert!(
            pictures(&format!("rasterchipbin device={name}")) == pictures(&device.launch_line()),
            "{name}"
        );
    }
    let mut device = Device::find("cxa3272r").unwrap();
    device.set("contrast", "20").unwrap();
    assert!(
        pictures("rasterchipbin device=cxa3272r chip::contrast=20 display::com=5")
            == pictures(&format!("{} com=5", device.launch_line()))
    );
    assert!(
        Playing::new("videotestsrc ! rasterchipbin device=none")
            .error()
            .contains("the choices are cxa2543r")
    );
}

#[test]
fn the_bin_converts_and_takes_a_new_device_when_it_starts_again() {
    let playing = Playing::new(
        "videotestsrc ! video/x-raw,format=v210 ! rasterchipbin name=bin ! video/x-raw,format=NV12,width=72,height=48,pixel-aspect-ratio=8/9",
    );
    let is_tube = || {
        rasterchip::meta::timing(playing.pull().unwrap().buffer().unwrap()).unwrap().tube.is_some()
    };
    playing.pipeline.by_name("bin").unwrap().set_property("device", "an5163k");
    assert!(!is_tube());
    playing.pipeline.set_state(gst::State::Ready).unwrap();
    playing.pipeline.set_state(gst::State::Playing).unwrap();
    assert!(is_tube());
}

#[test]
fn every_ready_line_runs() {
    let (folder, root) = (tempfile::tempdir().unwrap(), concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    let shell = |script: &str| {
        let script = format!(
            "PATH=\"$0/tests/stand-ins:$0/pipelines/launch:$PATH\"; rm -f screen.rgb; {script}"
        );
        run_with_plugin(folder.path(), "sh", &["-ec", &script, root])
    };
    hacktv("-m ntsc", 13_500_000, &folder.path().join("a capture"));
    shell("ffmpeg -v error -f lavfi -i smptebars=d=1 -f lavfi -i sine=d=1 'a clip.mp4'");
    let port = std::net::UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let rtp = format!("rtp-send.sh 127.0.0.1 {port} & rtp-receive.sh 127.0.0.1 {port}; wait $!");
    let shown = [
        "camera.sh",
        "file.sh 'a clip.mp4'",
        "capture.sh 'a capture'",
        "aerial.sh 'a clip.mp4'; test -s speaker.raw",
        "overlay.sh",
        "scope.sh raster",
        &rtp,
    ];
    for script in shown {
        shell(script);
        let picture = std::fs::read(folder.path().join("screen.rgb")).unwrap();
        assert!(picture.iter().max().unwrap() - picture.iter().min().unwrap() > 100, "{script}");
    }
    assert_eq!(shell("timing.sh").matches("rasterchip-timing").count(), 10);
    for file in std::fs::read_dir(format!("{root}/pipelines/launch")).unwrap() {
        let name = file.unwrap().file_name().into_string().unwrap();
        assert!(name == "timing.sh" || shown.concat().contains(&name), "{name} is not tested");
    }
}
