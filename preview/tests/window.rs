//! The app in a window of Xvfb, worked from the keyboard.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

/// A process that is killed when it is dropped.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

struct Desktop {
    folder: tempfile::TempDir,
    display: String,
    _server: Running,
}

impl Desktop {
    fn new() -> Self {
        let mut server = Command::new("Xvfb");
        server.args(["-displayfd", "1", "-screen", "0", "1240x780x24", "-nolisten", "tcp"]);
        let (mut server, mut number) =
            (Running(server.stdout(Stdio::piped()).spawn().unwrap()), String::new());
        BufReader::new(server.0.stdout.take().unwrap()).read_line(&mut number).unwrap();
        Self {
            folder: tempfile::tempdir().unwrap(),
            display: format!(":{}", number.trim()),
            _server: server,
        }
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(&self.folder)
            .env("DISPLAY", &self.display)
            .env("HOME", self.folder.path());
        command.envs([
            ("GDK_BACKEND", "x11"),
            ("GSK_RENDERER", "cairo"),
            ("GTK_A11Y", "none"),
            ("GSETTINGS_BACKEND", "memory"),
        ]);
        command.env("DBUS_SESSION_BUS_ADDRESS", "disabled:");
        command
    }

    fn shell(&self, script: &str) -> Vec<u8> {
        let output = self.command("timeout").args(["60", "sh", "-ec", script]).output().unwrap();
        assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }

    /// Presses keys in the window with a title. A word that begins with `=` is typed.
    fn press(&self, title: &str, keys: &str) {
        self.shell(&format!(
            "xdotool search --sync --onlyvisible --name '^{title}$' windowfocus --sync"
        ));
        for key in keys.split(' ') {
            std::thread::sleep(Duration::from_millis(400));
            self.shell(
                &key.strip_prefix('=')
                    .map_or(format!("xdotool key {key}"), |text| format!("xdotool type {text}")),
            );
        }
    }

    /// Waits until the red, green and blue at a point of the screen pass a test.
    fn wait_for(&self, what: &str, (x, y): (u32, u32), test: impl Fn([u8; 3]) -> bool) {
        let grab = format!(
            "ffmpeg -v error -f x11grab -video_size 12x12 -i $DISPLAY+{x},{y} -frames 1 -vf scale=1:1 -pix_fmt rgb24 -f rawvideo -"
        );
        let colour = || -> [u8; 3] { self.shell(&grab).try_into().unwrap() };
        let mut tries = (0..50).inspect(|_| std::thread::sleep(Duration::from_millis(200)));
        assert!(tries.any(|_| test(colour())), "{what}: {:?}", colour());
    }

    fn give_file(&self, keys: &str, title: &str, name: &str) {
        self.press("rasterchip", keys);
        self.press(title, &format!("ctrl+a ={} Return", self.folder.path().join(name).display()));
        self.shell(&format!(
            "while xdotool search --onlyvisible --name '^{title}$'; do sleep 0.1; done"
        ));
    }

    fn wait_for_file(&self, name: &str) {
        self.shell(&format!("until test -s {name}; do sleep 0.1; done"));
    }
}

#[test]
fn the_picture_follows_a_control_undo_and_the_device_and_can_be_saved() {
    let desktop = Desktop::new();
    let mut app = desktop.command(env!("CARGO_BIN_EXE_rasterchip-preview"));
    let mut app = Running(app.arg("--test-card").spawn().unwrap());
    let (green_bar, top_of_it) = ((440, 300), (440, 112));
    let is_green = |[red, green, blue]: [u8; 3]| green > 150 && red < 120 && blue < 120;
    desktop.wait_for("the test card", green_bar, is_green);
    desktop.wait_for("the whole panel", top_of_it, is_green);

    desktop.press("rasterchip", "ctrl+f =color Return Home");
    desktop
        .wait_for("no colour", green_bar, |[red, green, _]| red > 60 && red.abs_diff(green) < 30);
    desktop.give_file("ctrl+s", "Save the Preset", "grey.toml");
    desktop.wait_for_file("grey.toml");
    assert_eq!(
        rasterchip::Device::open(&desktop.folder.path().join("grey.toml"))
            .unwrap()
            .get("color")
            .unwrap(),
        "0x00"
    );
    desktop.press("rasterchip", "ctrl+z");
    desktop.wait_for("undo", green_bar, is_green);

    desktop.give_file("ctrl+r", "Record To", "clip.mkv");
    desktop.press("rasterchip", "ctrl+Next");
    desktop.wait_for("the black band of a wide device", top_of_it, |colour| {
        colour.into_iter().all(|level| level < 50)
    });
    desktop.wait_for("its picture", green_bar, is_green);
    desktop.give_file("ctrl+t", "Save the Snapshot", "still.png");
    desktop.wait_for_file("still.png");

    std::fs::write(
        desktop.folder.path().join("broken.toml"),
        "version = 1\nchip = 'an5163k'\ndisplay = 'none.toml'",
    )
    .unwrap();
    desktop.give_file("ctrl+p", "Open a Preset", "broken.toml");
    desktop.wait_for("a notice", (800, 54), |[red, _, blue]| red < 60 && blue > 120);
    desktop.wait_for("the device, which plays on", green_bar, is_green);

    // Even a signal completes the recording.
    desktop.shell(&format!("kill {}", app.0.id()));
    desktop.wait_for_file("clip.mkv");
    assert!(app.0.wait().unwrap().success());
    let frames = desktop.shell(
        "ffprobe -v error -count_frames -show_entries stream=nb_read_frames -of csv=p=0 clip.mkv",
    );
    assert!(String::from_utf8(frames).unwrap().trim().parse::<u32>().unwrap() > 10);
}

#[test]
fn a_look_is_chosen_and_exported_and_a_capture_plays_with_the_video() {
    let desktop = Desktop::new();
    let clip = |name: &str, seconds: u32| {
        let inputs = format!(
            "-f lavfi -i color=lime:s=64x48:r=5:d={seconds} -f lavfi -i sine=r=8000:d={seconds}"
        );
        desktop.shell(&format!("ffmpeg -v error {inputs} {name}"));
    };
    clip("short.mkv", 2);
    clip("long.mkv", 600);
    let mut app = desktop.command(env!("CARGO_BIN_EXE_rasterchip-preview"));
    let _app = Running(
        app.arg("long.mkv").env("GST_PLUGIN_FEATURE_RANK", "fakeaudiosink:max").spawn().unwrap(),
    );
    let (middle, corner) = ((440, 380), (30, 58));
    let is_green = |[red, green, _]: [u8; 3]| green > red.saturating_add(60);
    desktop.wait_for("the panel's square corner", corner, is_green);
    desktop.press("rasterchip", "ctrl+k Return");
    desktop.wait_for("the old television's round one", corner, |colour| !is_green(colour));
    desktop.wait_for("its picture", middle, is_green);

    desktop.give_file("ctrl+shift+e", "Export To", "cancelled.mkv");
    desktop.press("rasterchip", "ctrl+period");

    // Register 00h of the AN5163K is its colour, which goes off after a second.
    let writes = "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n\
        1,0,0x45,0x00,Write,ACK\n1.0001,0,0x45,0x00,Write,ACK\n";
    std::fs::write(desktop.folder.path().join("capture.csv"), writes).unwrap();
    desktop.give_file("ctrl+b", "Load a Bus Capture", "capture.csv");
    desktop.wait_for("no colour", middle, |colour| colour[1] > 60 && !is_green(colour));
    desktop.give_file("ctrl+o", "Open a Video or a Picture", "short.mkv");
    desktop.wait_for("colour, as the video begins again", middle, is_green);

    // This would be refused if the first export were still under way.
    desktop.give_file("ctrl+shift+e", "Export To", "whole.mkv");
    desktop.wait_for_file("whole.mkv");
    assert!(!desktop.folder.path().join("cancelled.mkv").exists());
    let colours = desktop.shell(
        "ffmpeg -v error -i whole.mkv -vf fps=4,crop=64:64,scale=1:1 -pix_fmt rgb24 -f rawvideo -",
    );
    let greens: Vec<_> = colours.as_chunks().0.iter().map(|&colour| is_green(colour)).collect();
    assert_eq!((greens.len(), greens[1], greens[6]), (8, true, false));
    desktop.shell("ffprobe -v error -show_streams whole.mkv | grep codec_type=audio");
}

#[test]
fn the_screen_shows_on_opengl_too() {
    let desktop = Desktop::new();
    let mut app = desktop.command(env!("CARGO_BIN_EXE_rasterchip-preview"));
    let log = std::fs::File::create(desktop.folder.path().join("log")).unwrap();
    app.envs([("RASTERCHIP_GL", "always"), ("GST_DEBUG", "gllcdpanel:5")]).stderr(log);
    let _app = Running(app.arg("--test-card").spawn().unwrap());
    desktop.wait_for("the test card", (440, 112), |[red, green, _]| green > 150 && red < 120);
    desktop.shell("grep -q 'gllcdpanel.*Opening the profile' log");
}

#[test]
fn a_click_on_a_pin_puts_it_on_the_scope() {
    let desktop = Desktop::new();
    let mut app = desktop.command(env!("CARGO_BIN_EXE_rasterchip-preview"));
    let log = desktop.folder.path().join("log");
    app.env("GST_DEBUG", "analogscope:5").env("GST_DEBUG_NO_COLOR", "1").env("GST_DEBUG_FILE", log);
    let _app = Running(app.arg("--test-card").spawn().unwrap());
    desktop.wait_for("the test card", (440, 300), |[_, green, _]| green > 150);
    desktop.press("rasterchip", "alt+4");
    desktop.wait_for("the package", (690, 370), |colour| {
        colour.into_iter().all(|level| (40..60).contains(&level))
    });
    desktop.wait_for("the bar that moves it up", (560, 722), |[red, ..]| red > 40);
    desktop.shell("xdotool mousemove 550 420 click 1; until grep -q 'pin=(string)RPD, taken: true' log; do sleep 0.1; done");
}
