//! The shared library, as other programs load it.

use rasterchip_tests::*;

#[test]
fn the_documented_pipelines_run_under_gst_launch() {
    let folder = tempfile::tempdir().unwrap();
    hacktv("-m ntsc", 13_500_000, &folder.path().join("ntsc.s16"));
    let launch = |line: &str| {
        run_with_plugin(folder.path(), "gst-launch-1.0", &line.split(' ').collect::<Vec<_>>())
    };
    let live = launch(
        "videotestsrc is-live=true num-buffers=10 ! decodebin ! videoconvert ! cxa2543r hue=0x90 ! lcdpanel ! videoconvert ! autovideosink",
    );
    assert!(live.contains("Got EOS"));
    let messages = launch(
        "videotestsrc num-buffers=3 ! analogenc ! cxa2543rdec ! cxa2543rdrv ! cxa2543rtg post-messages=true ! fakesink -m",
    );
    assert_eq!(messages.matches("rasterchip-timing").count(), 6);
    launch(
        "filesrc location=ntsc.s16 ! analogparse format=s16le rate=13500000 ! cxa2543r ! lcdpanel ! filesink location=out.raw",
    );
    assert_eq!(folder.path().join("out.raw").metadata().unwrap().len(), 12 * 960 * 720 * 4);
}

#[test]
fn python_reads_the_timing_meta_after_videoconvert() {
    let folder = tempfile::tempdir().unwrap();
    // A distribution's GObject bindings belong to its own interpreter.
    let printed = run_with_plugin(
        folder.path(),
        "/usr/bin/python3",
        &[concat!(env!("CARGO_MANIFEST_DIR"), "/python/read_timing.py")],
    );
    let fields: Vec<serde_json::Value> = serde_json::from_str(&printed).unwrap();
    assert_eq!(fields.len(), 4);
    for (index, field) in fields.iter().enumerate() {
        assert!(
            field["field"] == index
                && field["odd"] == (index % 2 == 0)
                && field["locked"] == true
                && field["clocks-per-line"] == 1066
        );
        assert!((field["line-hz"].as_f64().unwrap() - 15_734.27).abs() < 1.0);
        assert_eq!(field["source-lines"].as_array().unwrap().len(), 225);
    }
}
