//! The ready lines.

use rasterchip_tests::*;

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
