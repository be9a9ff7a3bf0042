//! The displays on Mesa's OpenGL, against those on the processor.

use rasterchip_host_tests::Studio;

use crate::{SIZE, psnr, with_gstreamer};

/// OpenGL with no window, and a context that cannot be had.
const HEADLESS: &str = "EGL_PLATFORM=surfaceless GST_GL_PLATFORM=egl GST_GL_WINDOW=egl-device";
const NO_CONTEXT: &str = "GST_GL_PLATFORM=none";
const TEXTURES: &str = "video/x-raw(memory:GLMemory)";
const STILL: &str = "videotestsrc num-buffers=3 pattern=smpte75";
const MOVING: &str = "filesrc location=in.mkv ! decodebin ! videoconvert";
const LEAST_DB: f64 = 45.0;

fn studio() -> Studio {
    Studio::new(SIZE, (25, 1), 4)
}

/// Runs a launch line, and gives all that it says.
fn launch(studio: &Studio, variables: &str, line: &str) -> String {
    let line = line.replace('(', "\\(").replace(')', "\\)");
    let (out, log) =
        with_gstreamer(studio, &format!("{variables} gst-launch-1.0 {line} || echo FAILED"));
    out + &log
}

/// The bytes of each of some displays with its caps, on the processor and on the GPU.
fn both(
    studio: &Studio,
    api: &str,
    source: &str,
    displays: &[(&str, String)],
) -> Vec<[Vec<u8>; 2]> {
    let branches = displays.iter().enumerate().map(|(at, (display, caps))| {
        format!(
            " t. ! queue ! {display} ! video/x-raw,{caps} ! filesink location={at}.cpu \
              t. ! queue ! gl{display} ! {TEXTURES},{caps} ! gldownload ! video/x-raw ! filesink location={at}.gpu"
        )
    });
    let line = branches.fold(format!("{source} ! tee name=t"), |line, branch| line + &branch);
    let said = launch(studio, &format!("{HEADLESS} GST_GL_API={api}"), &line);
    assert!(!said.contains("FAILED") && !said.contains("WARNING"), "{said}");
    let read =
        |at| ["cpu", "gpu"].map(|it| std::fs::read(studio.path(&format!("{at}.{it}"))).unwrap());
    (0..displays.len()).map(read).collect()
}

#[track_caller]
fn assert_alike([cpu, gpu]: &[Vec<u8>; 2], (width, height): (usize, usize), case: &str) {
    let frames = cpu.chunks(4 * width * height).zip(gpu.chunks(4 * width * height));
    let each: Vec<_> = frames.map(|(cpu, gpu)| psnr(cpu, gpu)).collect();
    println!("{case} at {height}: {:.1} dB", each.iter().copied().fold(f64::INFINITY, f64::min));
    assert!(cpu.len() == gpu.len() && each.len() > 3, "{case}");
    assert!(cpu.chunks(4).filter(|pixel| pixel[1] > 100).count() > width, "{case} is dark");
    assert!(each.iter().all(|&db| db >= LEAST_DB), "{case} at {height}: {each:.1?} dB");
}

fn rgba((width, height): (usize, usize)) -> String {
    format!("format=RGBA,width={width},height={height}")
}

fn check_profiles(element: &str, profiles: [(&str, &str); 4]) {
    let (studio, sizes) = (studio(), [(333, 240), (960, 720), (1440, 1080)]);
    for (chip, profile) in profiles {
        let display = format!("{element} profile={profile}");
        for (api, source) in [("gles2", STILL), ("opengl3", MOVING)] {
            let displays = sizes.map(|size| (&display[..], rgba(size)));
            let pictures = both(&studio, api, &format!("{source} ! {chip}"), &displays);
            pictures
                .iter()
                .zip(sizes)
                .for_each(|(it, size)| assert_alike(it, size, &format!("{profile} in {api}")));
        }
    }
}

#[test]
fn each_tube_is_the_processors_still_and_moving_at_three_sizes() {
    let chips = ["cxa2150aq", "cxa2150aq", "an5163k", "an5163k"];
    let names = ["grille-4x3", "grille-16x9", "slot-4x3", "dot-4x3"];
    check_profiles("crttube", std::array::from_fn(|at| (chips[at], names[at])));
}

#[test]
fn each_panel_is_the_processors_still_and_moving_at_three_sizes() {
    let chips = ["cxa2543r", "cxa2543r", "cxa3272r", "cxa3503r"];
    let names = ["dcx501bk", "lcx018ak", "lcx032", "lcx033"];
    check_profiles("lcdpanel", std::array::from_fn(|at| (chips[at], names[at])));
}

#[test]
fn the_controls_the_shutter_alpha_and_hdr_are_the_processors() {
    let (studio, size) = (studio(), (400, 270));
    let tuned =
        "crttube profile=slot-4x3 tube-mask=1 tube-curvature=0.8 keyframes=tube-glow=0@0,1@0.1";
    for (chip, element, own) in
        [("an5163k", "crttube", tuned), ("cxa2543r", "lcdpanel", "lcdpanel com=5")]
    {
        let [short, long, cut] =
            ["shutter=0.004", "shutter=0.04", "alpha=true"].map(|it| format!("{element} {it}"));
        let at = |rate| format!("{},framerate={rate}/1", rgba(size));
        let deep = rgba(size).replace("RGBA", "RGB10A2_LE");
        let displays =
            [(element, deep), (&cut, at(60)), (own, at(30)), (&short, at(240)), (&long, at(50))];
        let pictures = both(&studio, "opengl3", &format!("{MOVING} ! {chip}"), &displays);
        pictures
            .iter()
            .zip(&displays)
            .skip(1)
            .for_each(|(it, (case, _))| assert_alike(it, size, case));

        let top_bits = |bytes: &Vec<u8>| {
            let pixels = bytes.as_chunks().0.iter().map(|&it| u32::from_le_bytes(it));
            pixels.flat_map(|it| [2, 12, 22, 24].map(|shift| (it >> shift) as u8)).collect()
        };
        assert_alike(&pictures[0].each_ref().map(top_bits), size, "HDR");
        let [cpu, gpu] = pictures[1].each_ref().map(|it| it.iter().skip(3).step_by(4));
        assert!(
            cpu.clone().any(|&alpha| alpha == 0) && cpu.zip(gpu).all(|(a, b)| a.abs_diff(*b) <= 2)
        );
    }
}

/// The bin's pictures with some properties, and what it says, for a downstream that takes some caps.
fn from_bin(studio: &Studio, variables: &str, properties: &str, caps: &str) -> (Vec<u8>, String) {
    let size = rgba((320, 240));
    let caps: Vec<_> = caps.split(';').map(|it| format!("{it},{size},framerate=30/1")).collect();
    let download = if caps == [format!("{TEXTURES},{size},framerate=30/1")] {
        "gldownload ! video/x-raw !"
    } else {
        ""
    };
    let line = format!(
        "-v {MOVING} ! rasterchipbin {properties} ! '{}' ! {download} filesink location=out",
        caps.join(";")
    );
    let said = with_gstreamer(studio, &format!("{variables} gst-launch-1.0 {line}"));
    (std::fs::read(studio.path("out")).unwrap(), said.0 + &said.1)
}

#[test]
fn the_bin_draws_on_the_gpu_when_it_is_asked_for_textures() {
    let studio = studio();
    for (look, is_shaded) in
        [("dying-set", true), ("camcorder", true), ("vhs", false), ("old-tv set=mix=0.5", false)]
    {
        let device = format!("device={look}");
        let [cpu, gpu] =
            ["video/x-raw", TEXTURES].map(|caps| from_bin(&studio, HEADLESS, &device, caps));
        assert!(!cpu.1.contains("GstRasterchipGl") && !gpu.1.contains("WARNING"), "{}", gpu.1);
        assert_eq!(gpu.1.contains("GstRasterchipGl"), is_shaded, "{look}");
        assert_alike(&[cpu.0, gpu.0], (320, 240), look);
    }
}

#[test]
fn with_no_usable_context_the_bin_falls_back_and_the_element_fails() {
    let (studio, old) =
        (studio(), format!("{HEADLESS} GST_GL_API=gles2 MESA_GLES_VERSION_OVERRIDE=2.0"));
    let (expected, _) = from_bin(&studio, NO_CONTEXT, "", "video/x-raw");
    let either = format!("{TEXTURES};video/x-raw");
    for (variables, caps, cause) in
        [(NO_CONTEXT, &either[..], "no OpenGL context"), (&old, TEXTURES, "at version 2.0")]
    {
        let (shown, said) = from_bin(&studio, variables, "", caps);
        let warnings: Vec<_> =
            said.lines().filter(|it| it.contains("Drawing on the processor")).collect();
        assert!(
            matches!(warnings[..], [only] if only.contains(cause)) && shown == expected,
            "{said}"
        );

        let said = launch(&studio, variables, &format!("{STILL} ! an5163k ! glcrttube ! fakesink"));
        assert!(
            said.contains("FAILED") && said.contains("The GPU cannot draw") && said.contains(cause),
            "{said}"
        );
    }
}

#[test]
fn a_lost_context_and_a_size_past_the_limit_are_errors_and_give_no_black_frame() {
    let (studio, size) = (studio(), (320, 240));
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/programs/poor_gpu.c");
    studio.shell(&format!("cc -Wall -Werror -shared -fPIC -o poor.so '{source}'"));
    for device in ["an5163k ! glcrttube", "cxa2543r ! gllcdpanel", "rasterchipbin device=old-tv"] {
        let line = format!(
            "videotestsrc num-buffers=30 ! {device} ! {TEXTURES},{} ! gldownload ! video/x-raw ! filesink location=out",
            rgba(size)
        );
        let shown = |flaw: &str| {
            let said = launch(&studio, &format!("{HEADLESS} LD_PRELOAD=./poor.so {flaw}"), &line);
            (std::fs::read(studio.path("out")).unwrap(), said)
        };
        let (whole, said) = shown("");
        assert!(!said.contains("FAILED"), "{said}");
        // The first limit is under the picture's size, and the second only under a field's.
        for (flaw, cause, shows_some) in [
            ("LONGEST_SIDE=300", "320x240, and no side can be over 300", false),
            ("LONGEST_SIDE=400", "no side can be over 400", false),
            ("DRAWS=80", "the OpenGL context has been lost", true),
        ] {
            let (part, said) = shown(flaw);
            assert!(said.contains("FAILED") && said.contains(cause), "{device}, {flaw}: {said}");
            assert!(whole.starts_with(&part) && part.is_empty() != shows_some, "{device}, {flaw}");
        }
    }
}

#[test]
fn the_tube_plays_in_a_window() {
    let line = "videotestsrc num-buffers=8 ! an5163k ! glcrttube ! glimagesink";
    let said = launch(&studio(), "xvfb-run -n 150 -a", line);
    assert!(said.contains("Got EOS") && !said.contains("FAILED"), "{said}");
}
