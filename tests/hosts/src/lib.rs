//! Builds and runs the small hosts in `programs`, for the tests and the benchmark.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering};

use tempfile::TempDir;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A host's interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Host {
    /// frei0r, through its header.
    Frei0r,
    /// libobs, under Xvfb.
    Obs,
    /// OpenFX's reference host library.
    OpenFx,
}

/// A file that cargo has built beside the running test.
pub fn built(name: &str) -> PathBuf {
    let path = std::env::current_exe().unwrap().with_file_name(name);
    assert!(path.exists(), "{} is not built; use ./run test --workspace", path.display());
    path
}

/// Runs a command with some text as its input. Returns what it wrote to standard output and error.
pub fn run(command: &mut Command, input: &str) -> (String, String) {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let [out, log] = [output.stdout, output.stderr].map(|it| String::from_utf8_lossy(&it).into());
    assert!(output.status.success(), "{command:?} gave {}: {out}{log}", output.status);
    (out, log)
}

/// The folder of OpenFX's own sources.
fn openfx_sources() -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--locked", "--format-version=1", "--filter-platform=host-tuple"]);
    let (listed, _) = run(cargo.current_dir(Path::new(ROOT).join("reference")), "");
    let listed: serde_json::Value = serde_json::from_str(&listed).unwrap();
    let mut packages = listed["packages"].as_array().unwrap().iter();
    let package = packages.find(|package| package["name"] == "openfx-sys").unwrap();
    Path::new(package["manifest_path"].as_str().unwrap()).with_file_name("openfx")
}

impl Host {
    /// Every host.
    pub const ALL: [Self; 3] = [Self::Frei0r, Self::Obs, Self::OpenFx];

    fn name(self) -> &'static str {
        ["frei0r", "obs", "openfx"][self as usize]
    }

    fn plugin(self) -> PathBuf {
        built(&format!("librasterchip_{}.so", self.name()))
    }

    /// Its program, which is compiled again if a source is newer.
    fn program(self) -> &'static Path {
        static PROGRAMS: [OnceLock<PathBuf>; 3] = [const { OnceLock::new() }; 3];
        PROGRAMS[self as usize].get_or_init(|| {
            let program = self.plugin().with_file_name(format!("{}-host", self.name()));
            let source = Path::new(ROOT).join(format!("programs/{}.cpp", self.name()));
            let written = |path: &Path| path.metadata().and_then(|it| it.modified()).ok();
            if written(&program) < written(&source).max(written(&source.with_file_name("script.h")))
            {
                self.compile(&source, &program);
            }
            program
        })
    }

    fn compile(self, source: &Path, program: &Path) {
        // OpenFX's library is too old for C++17.
        let standard = if self == Self::OpenFx { "-std=c++14" } else { "-std=c++20" };
        let mut compiler = Command::new("c++");
        compiler.args([standard, "-Wall", "-Werror", "-pthread", "-o"]).args([program, source]);
        match self {
            Self::Frei0r => compiler.arg("-ldl"),
            Self::Obs => compiler.args(["-isystem/usr/include/obs", "-lobs", "-l:libX11.so.6"]),
            Self::OpenFx => {
                let (openfx, objects) = (openfx_sources(), program.with_extension("objects"));
                let folders = ["include", "HostSupport/include"].map(|it| openfx.join(it));
                let includes = folders.map(|it| format!("-isystem{}", it.display()));
                let files = |folder: &Path| folder.read_dir().unwrap().map(|it| it.unwrap().path());
                std::fs::create_dir_all(&objects).unwrap();
                let mut library = Command::new("c++");
                library.args([standard, "-w", "-c", "-include", "cstring"]).args(&includes);
                run(library.args(files(&openfx.join("HostSupport/src"))).current_dir(&objects), "");
                compiler.args(includes).args(files(&objects)).args(["-lexpat", "-ldl"])
            }
        };
        run(&mut compiler, "");
    }
}

/// A folder that has each plugin where its hosts look, and a clip.
pub struct Studio {
    folder: TempDir,
    /// The clip's width and height.
    pub size: (usize, usize),
    /// Its frames a second.
    pub hz: f64,
}

impl Studio {
    /// Makes some frames of FFmpeg's moving test card, as `in.mkv` and as `in.rgba`.
    pub fn new(size: (usize, usize), (frames, seconds): (u32, u32), count: usize) -> Self {
        let (folder, hz) = (tempfile::tempdir().unwrap(), f64::from(frames) / f64::from(seconds));
        let studio = Self { folder, size, hz };
        let bundle = "rasterchip.ofx.bundle/Contents/Linux-x86-64";
        std::fs::create_dir_all(studio.path(bundle)).unwrap();
        let places = [
            (Host::Frei0r, "rasterchip.so".into()),
            (Host::OpenFx, format!("{bundle}/rasterchip.ofx")),
        ];
        for (host, place) in places {
            std::os::unix::fs::symlink(host.plugin(), studio.path(&place)).unwrap();
        }
        let (width, height) = size;
        studio.shell(&format!(
            "ffmpeg -v error -f lavfi -i testsrc=s={width}x{height}:r={frames}/{seconds} -frames {count} -c:v ffv1 -pix_fmt bgr0 in.mkv
             ffmpeg -v error -i in.mkv -pix_fmt rgba -f rawvideo in.rgba"
        ));
        studio
    }

    /// The path of a file in it.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn command(&self) -> Command {
        let (mut command, folder) = (Command::new("timeout"), self.folder.path());
        command.arg("600").current_dir(folder).env_remove("DISPLAY");
        command.envs(["FREI0R_PATH", "OFX_PLUGIN_PATH", "HOME"].map(|name| (name, folder)));
        command
    }

    /// Runs shell commands in it, and returns their standard output and error.
    pub fn shell(&self, script: &str) -> (String, String) {
        run(self.command().args(["sh", "-ec", script]), "")
    }

    /// Gives a host a script, whose commands have semicolons between them.
    pub fn host(&self, host: Host, script: &str) -> (String, String) {
        let mut command = self.command();
        if host == Host::Obs {
            // Tests run side by side, and each needs a display of its own.
            static DISPLAYS: AtomicU32 = AtomicU32::new(0);
            let first = 200 + 5 * DISPLAYS.fetch_add(1, Ordering::Relaxed);
            command.args(["xvfb-run", "-n", &first.to_string(), "-a"]);
        }
        command.args([host.program(), &host.plugin()]);
        command.args([self.size.0.to_string(), self.size.1.to_string(), self.hz.to_string()]);
        run(&mut command, &script.replace(';', "\n"))
    }
}
