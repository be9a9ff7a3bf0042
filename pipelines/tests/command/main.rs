//! The `rasterchip` command, as a user runs it.

mod bus;
mod doctor;
mod render;
mod signals;

use std::path::PathBuf;
use std::process::{Command, Output};

struct Folder(tempfile::TempDir);

impl Folder {
    /// A folder with a still and a short clip with sound.
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for line in [
            "videotestsrc num-buffers=1 pattern=red ! pngenc ! filesink location=still.png",
            "videotestsrc num-buffers=15 ! video/x-raw,format=I420 ! x264enc ! mp4mux name=mux ! filesink location=clip.mp4 \
             audiotestsrc num-buffers=22 ! audioconvert ! avenc_aac ! mux.",
        ] {
            assert!(
                Command::new("gst-launch-1.0")
                    .arg("-q")
                    .args(line.split(' '))
                    .current_dir(&folder.0)
                    .status()
                    .unwrap()
                    .success()
            );
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn run(&self, args: &str) -> Output {
        let mut command = Command::new("timeout");
        command
            .args(["300", env!("CARGO_BIN_EXE_rasterchip")])
            .args(args.split(' '))
            .current_dir(&self.0)
            .env_remove("GST_PLUGIN_PATH")
            .output()
            .unwrap()
    }

    fn succeed(&self, args: &str) -> String {
        let output = self.run(args);
        assert!(output.status.success(), "{args}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// Runs a shell command, with the program on its path, and returns what it printed.
    fn shell(&self, script: &str) -> Vec<u8> {
        let programs = std::path::Path::new(env!("CARGO_BIN_EXE_rasterchip")).parent().unwrap();
        let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
        let output = Command::new("timeout")
            .args(["200", "sh", "-ec", script])
            .env("PATH", path)
            .current_dir(&self.0)
            .output()
            .unwrap();
        assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }

    /// The red, green and blue of a picture, scaled to one row of three pixels.
    fn thirds(&self, name: &str) -> [[u8; 3]; 3] {
        let line = format!(
            "-q filesrc location={name} ! pngdec ! videoconvert ! videoscale method=bilinear2 \
             add-borders=false ! video/x-raw,format=RGB,width=3,height=1 ! fdsink"
        );
        let mut command = Command::new("gst-launch-1.0");
        let bytes = command.args(line.split(' ')).current_dir(&self.0).output().unwrap().stdout;
        [0, 1, 2].map(|pixel| bytes.as_chunks().0[pixel])
    }

    fn discover(&self, name: &str) -> gst_pbutils::DiscovererInfo {
        gst::init().unwrap();
        let uri = gst::glib::filename_to_uri(self.path(name), None).unwrap();
        gst_pbutils::Discoverer::new(gst::ClockTime::from_seconds(30))
            .unwrap()
            .discover_uri(&uri)
            .unwrap()
    }
}
