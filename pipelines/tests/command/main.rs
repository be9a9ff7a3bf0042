//! The `rasterchip` command, as a user runs it.

mod batches;
mod boards;
mod bus;
mod clips;
mod codecs;
mod doctor;
mod grabbed;
mod hdr;
mod inputs;
mod looks;
mod outputs;
mod pictures;
mod pins;
mod pipes;
mod programs;
mod random_clips;
mod render;
mod signals;
mod sources;

use std::path::PathBuf;
use std::process::{Command, Output};

/// The colour in the middle of each quarter of a picture, in reading order.
type Quarters = [[u8; 3]; 4];

/// The greatest difference between two pictures' codes.
fn apart(first: Quarters, second: Quarters) -> u8 {
    let pairs = first.as_flattened().iter().zip(second.as_flattened());
    pairs.map(|(a, &b)| a.abs_diff(b)).max().unwrap()
}

const FFMPEG: &str = "ffmpeg -nostdin -v error -y";
const BT709: &str = "-colorspace bt709 -color_primaries bt709 -color_trc bt709";
const SMALL: &str = "--size 96x72";

/// Where some bytes first are in a file.
fn place(file: &[u8], bytes: &[u8]) -> usize {
    file.windows(bytes.len()).position(|it| it == bytes).unwrap()
}

/// Gives an MP4 file's first track the display matrix that has `[a, b, c, d]`.
fn turn(file: &mut [u8], [a, b, c, d]: [i32; 4]) {
    let at = place(file, b"tkhd") + 44;
    file[at..at + 20]
        .copy_from_slice([a, b, 0, c, d].map(|it| (it << 16).to_be_bytes()).as_flattened());
}

struct Folder(tempfile::TempDir);

impl Folder {
    fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder with a still and a short clip with sound.
    fn new() -> Self {
        let folder = Self::empty();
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

    /// Expects status 1, one line that has a cause, and no file left behind.
    fn fail(&self, args: &str, cause: &str) {
        self.end_with(1, args, cause);
    }

    /// Expects what [`Self::fail`] does, with the status of wrong usage.
    fn refuse(&self, args: &str, cause: &str) {
        self.end_with(2, args, cause);
    }

    fn end_with(&self, status: i32, args: &str, cause: &str) {
        let count = || self.0.path().read_dir().unwrap().count();
        let (before, output) = (count(), self.run(args));
        let printed = String::from_utf8_lossy(&output.stderr);
        assert!(printed.contains(cause) && printed.lines().count() == 1, "{args}: {printed}");
        assert_eq!((output.status.code(), count()), (Some(status), before), "{args}");
    }

    /// The quarters of each frame of a file, as FFmpeg reads it.
    fn quarters(&self, name: &str) -> Vec<Quarters> {
        let scale = "format=gbrp,scale=6:6:flags=area+accurate_rnd";
        let bytes = self.shell(&format!(
            "ffmpeg -v error -i {name} -vf {scale} -fps_mode passthrough -pix_fmt rgb24 -f rawvideo -"
        ));
        let frames = bytes.as_chunks::<3>().0.chunks(36);
        frames.map(|pixels| [7, 10, 25, 28].map(|at| pixels[at])).collect()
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

    /// What a shell command has printed, as text.
    fn printed(&self, script: &str) -> String {
        String::from_utf8(self.shell(script)).unwrap().trim().into()
    }

    /// A folder with `card.png`, of four colours that no turn leaves in place, and half a second of that as `card.mp4`.
    fn with_card() -> Self {
        let folder = Self::empty();
        folder.shell(&format!(
            "convert -size 80x60 \\( xc:#c08060 xc:#2050c0 +append \\) \\( xc:#303030 xc:#e0e0e0 +append \\) -append +repage PNG24:card.png
             {FFMPEG} -loop 1 -t 0.5 -i card.png -vf scale=out_color_matrix=bt709,format=yuv420p,setsar=1 {BT709} card.mp4"
        ));
        folder
    }

    /// The quarters of the picture that the usual device makes of an input, with any options after it.
    fn shown(&self, input: &str) -> Quarters {
        self.succeed(&format!("render {input} -o shown.png --size 96x72 --scaling stretch"));
        self.quarters("shown.png")[0]
    }

    #[track_caller]
    fn assert_shown_as(&self, input: &str, like: &str) {
        let [found, expected] = [input, like].map(|it| self.shown(it));
        assert!(apart(found, expected) <= 5, "{input}: {found:?} is not {expected:?}");
    }

    /// Writes a file that is another with a change.
    fn edit(&self, from: &str, to: &str, change: impl FnOnce(&mut Vec<u8>)) {
        let mut bytes = std::fs::read(self.path(from)).unwrap();
        change(&mut bytes);
        std::fs::write(self.path(to), bytes).unwrap();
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
