//! Signals as they are captured and saved.

use std::f64::consts::TAU;
use std::path::Path;

use gst::ClockTime;
use gst::prelude::*;
use rasterchip_tests::*;

use crate::hacktv::{HEIGHT, WIDTH, check_picture};

fn on_panel(source: &str, system: &str) -> String {
    format!(
        "{source} ! cxa2543r {system} ! lcdpanel ! video/x-raw,format=RGBx,width={WIDTH},height={HEIGHT}"
    )
}

fn check_bars(source: &str, system: &str) {
    let pictures = collect(&on_panel(source, system));
    // The mean of four fields has less of any noise.
    let last: Vec<_> = pictures[pictures.len() - 5..][..4].iter().map(bytes).collect();
    let mean = (0..last[0].len())
        .map(|at| (last.iter().map(|field| u32::from(field[at])).sum::<u32>() / 4) as u8);
    check_picture(&mean.collect::<Vec<_>>(), 0.91, source);
}

/// hacktv's NTSC bars, with white at 0.71.
fn bars(folder: &Path, rate: u32) -> Vec<f64> {
    let path = folder.join("clean");
    // Drawn directly at these rates, its subcarrier is off frequency. Resampling to the others takes it minutes.
    let options = if rate <= 20_000_000 && rate.is_multiple_of(1000) {
        "-m ntsc --pixelrate 13500000"
    } else {
        "-m ntsc"
    };
    hacktv(options, rate, &path);
    let bytes = std::fs::read(path).unwrap();
    bytes.as_chunks().0.iter().map(|&code| f64::from(i16::from_le_bytes(code)) / 32_768.0).collect()
}

#[test]
fn rough_captures_decode_with_only_their_format_and_rate() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rough");
    for (format, rate, gain, offset, hum, noise) in [
        ("u8", 28_636_363, 1.2, -0.3, 0.0, 0.0),
        ("s8", 40_000_000, -0.8, 0.2, 0.0, 0.04),
        ("u16le", 54_000_000, 0.02, 0.6, 0.0, 0.0),
        ("s16le", 10_000_000, 1.0, 0.0, 0.0, 0.0),
        ("s16le", 20_000_000, 0.5, 0.0, 0.08, 0.02),
        ("f32le", 14_318_182, -3000.0, 500.0, 0.05, 0.0),
    ] {
        let (mut bytes, mut random) = (Vec::new(), Random(1));
        // It starts in the middle of a line, and ends in the middle of a sample.
        for (at, volts) in bars(folder.path(), rate).into_iter().enumerate().skip(123_457) {
            let hum = hum * (TAU * 50.0 * at as f64 / f64::from(rate)).sin();
            let x =
                (volts + hum + noise * (random.below(201) as f64 / 100.0 - 1.0)) * gain + offset;
            match format {
                "u8" => bytes.push((x * 128.0 + 128.0) as u8),
                "s8" => bytes.push((x * 128.0) as i8 as u8),
                "u16le" => bytes.extend(((x * 32_768.0 + 32_768.0) as u16).to_le_bytes()),
                "s16le" => bytes.extend(((x * 32_768.0) as i16).to_le_bytes()),
                _ => bytes.extend((x as f32).to_le_bytes()),
            }
        }
        std::fs::write(&path, &bytes[..bytes.len() - 1]).unwrap();
        check_bars(
            &format!(
                "filesrc location={path:?} blocksize=99999 ! analogparse format={format} rate={rate}"
            ),
            "",
        );
    }
}

#[test]
fn a_pipe_is_read_as_a_file_is() {
    let folder = tempfile::tempdir().unwrap();
    hacktv("-m ntsc", 13_500_000, &folder.path().join("in.s16"));
    let script =
        "cat in.s16 | gst-launch-1.0 -q fdsrc ! analogparse ! an5163k ! filesink location=piped
        gst-launch-1.0 -q filesrc location=in.s16 ! analogparse ! an5163k ! filesink location=read
        cmp piped read; wc -c < read";
    let size = run_with_plugin(folder.path(), "sh", &["-ec", script]);
    assert!(size.trim().parse::<u64>().unwrap() > 10_000_000);
}

#[test]
fn a_file_has_a_duration_and_a_seek_lands_on_its_time_in_lock() {
    let folder = tempfile::tempdir().unwrap();
    let (raw, tbc) = (folder.path().join("in.s16"), folder.path().join("in.tbc"));
    hacktv_bytes("-m ntsc", 13_500_000, 13_513_500, &raw);
    run_to_end(&format!(
        "videotestsrc num-buffers=15 ! video/x-raw,framerate=30000/1001 ! analogenc ! tbcsink location={tbc:?}"
    ));
    for source in
        [format!("filesrc location={raw:?} ! analogparse"), format!("tbcsrc location={tbc:?}")]
    {
        let playing = Playing::new(&format!("{source} ! an5163k"));
        playing.pull();
        assert_eq!(playing.pipeline.query_duration::<ClockTime>().unwrap().mseconds(), 500);
        playing.pipeline.seek_simple(gst::SeekFlags::FLUSH, ClockTime::from_mseconds(305)).unwrap();
        let fields: Vec<_> = std::iter::from_fn(|| playing.pull()).collect();
        let first = fields[0].buffer().unwrap();
        assert!(first.pts().unwrap().mseconds().abs_diff(300) <= 1, "{source}: {first:?}");
        assert!(rasterchip::meta::timing(first).unwrap().locked && fields.len() == 12, "{source}");
    }
}

/// hacktv's bars at four times the subcarrier, laid out as ld-decode's documents say.
fn write_tbc(path: &Path, system: &str) {
    let (options, rate, [width, height], [blanking, black, white]) = match system {
        "NTSC" => ("-m ntsc", 14_318_182, [910, 263], [15_360, 18_048, 51_200]),
        _ => ("-m pal --pixelrate 13500000", 17_734_475, [1135, 313], [16_384, 16_384, 54_016]),
    };
    hacktv(options, rate, path);
    let (input, mut output) = (std::fs::read(path).unwrap(), Vec::new());
    let (full_scale, line) = if system == "NTSC" { (23_405, 910.0) } else { (22_937, 1135.0064) };
    for field in 0..8 {
        for row in 0..height {
            let number = field / 2 * (2 * height - 1) + field % 2 * height + row;
            for &code in &input.as_chunks().0[(number as f64 * line).round() as usize..][..width] {
                let code = blanking
                    + i32::from(i16::from_le_bytes(code)) * (white - blanking) / full_scale;
                output.extend((code as u16).to_le_bytes());
            }
        }
    }
    let fields: Vec<_> = (0..8)
        .map(|at| serde_json::json!({"seqNo": at + 1, "isFirstField": at % 2 == 0}))
        .collect();
    let side = serde_json::json!({
        "videoParameters": {
            "system": system, "fieldWidth": width, "fieldHeight": height, "sampleRate": rate,
            "black16bIre": black, "white16bIre": white,
        },
        "fields": fields,
    });
    std::fs::write(path, output).unwrap();
    std::fs::write(path.with_added_extension("json"), side.to_string()).unwrap();
}

#[test]
fn a_tbc_file_gives_its_bars_and_a_damaged_one_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    let (path, side) = (folder.path().join("in.tbc"), folder.path().join("in.tbc.json"));
    let source = format!("tbcsrc location={path:?}");
    for (system, setting) in [("PAL", "system=d-pal"), ("NTSC", "")] {
        write_tbc(&path, system);
        check_bars(&source, setting);
    }
    let sound = std::fs::read_to_string(&side).unwrap();
    for (text, cause) in [
        (sound.replace("910", "0"), "in.tbc.json"),
        (sound.replace("51200", "15360"), "in.tbc.json"),
        (sound.replace("fieldHeight", "height"), "fieldHeight"),
        (sound[..99].into(), "line 1"),
    ] {
        std::fs::write(&side, text).unwrap();
        let error = Playing::new(&source).error();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_saved_signal_shows_the_same_picture() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.tbc");
    let (to_tbc, from_tbc) =
        (format!("tbcsink location={path:?}"), format!("tbcsrc location={path:?}"));
    let to_raw = |format| format!("analogpack format={format} ! filesink location={path:?}");
    let from_raw = |format| format!("filesrc location={path:?} ! analogparse format={format}");
    for (standard, signal, system, sink, source) in [
        ("ntsc", "composite", "", to_raw("u8"), from_raw("u8")),
        ("pal", "composite", "system=d-pal", to_raw("s16le"), from_raw("s16le")),
        ("ntsc", "composite", "", to_tbc.clone(), from_tbc.clone()),
        ("pal", "composite", "system=d-pal", to_tbc.clone(), from_tbc.clone()),
        ("ntsc", "yc", "input=yc", to_tbc.clone(), from_tbc.clone()),
        ("pal", "yc", "input=yc system=d-pal", to_tbc.clone(), from_tbc.clone()),
    ] {
        let made = format!(
            "videotestsrc num-buffers=6 pattern=smpte75 ! analogenc standard={standard} ! video/x-analog,signal={signal}"
        );
        run_to_end(&format!("{made} ! {sink}"));
        let [direct, saved] =
            [&made, &source].map(|from| bytes(&collect(&on_panel(from, system))[8]));
        let apart: f64 = direct.iter().zip(&saved).map(|(a, b)| f64::from(a.abs_diff(*b))).sum();
        assert!(
            apart < 1.5 * direct.len() as f64,
            "{made} {sink}: {}",
            apart / direct.len() as f64
        );
    }
}

/// Sync, blanking and white in a line of hacktv's bars.
fn levels(path: &Path, width: usize) -> [f32; 3] {
    let volts = floats(&collect(&format!("tbcsrc location={path:?}"))[2]);
    let at = |us: f32| {
        let run = &volts[100 * width + (us / 64.0 * width as f32) as usize..][..12];
        run.iter().sum::<f32>() / 12.0
    };
    [at(2.0), at(8.3), at(13.0)]
}

#[test]
fn the_levels_of_a_tbc_are_those_of_its_samples() {
    let folder = tempfile::tempdir().unwrap();
    let (path, side) = (folder.path().join("in.tbc"), folder.path().join("in.tbc.json"));
    for (system, width, [black, white], expected) in [
        ("PAL", 1135, [16_384.0, 54_016.0], [-0.3, 0.0, 0.7]),
        ("NTSC", 910, [18_048.0, 51_200.0], [-0.286, 0.0, 0.714]),
    ] {
        write_tbc(&path, system);
        let stated = std::fs::read_to_string(&side).unwrap();
        // vhs-decode widens them by a tenth, and cvbs-decode by a fifth.
        for share in [0.0, 0.05, 0.1, 0.2] {
            let widen = |text: String, (level, gain): (f64, f64)| {
                text.replace(&level.to_string(), &(level * gain).to_string())
            };
            let text = [(black, 1.0 - share), (white, 1.0 + share)]
                .into_iter()
                .fold(stated.clone(), widen);
            std::fs::write(&side, text).unwrap();
            let found = levels(&path, width);
            assert!(
                found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.005),
                "{system} {share}: {found:?}"
            );
        }
    }
}

#[test]
fn the_pilot_of_a_pal_laserdisc_is_taken_off_its_sync() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("in.tbc");
    write_tbc(&path, "PAL");
    let clean = std::fs::read(&path).unwrap();
    let codes: Vec<_> =
        clean.as_chunks().0.iter().map(|&code| f64::from(u16::from_le_bytes(code))).collect();
    for size in [6000.0, 16_000.0] {
        let with_pilot = (0..codes.len()).flat_map(|at| {
            let is_tip =
                [at.saturating_sub(7), at + 7].iter().all(|&near| codes.get(near) < Some(&2000.0));
            let pilot = size * (TAU * 3.75e6 * at as f64 / 17_734_475.0).sin();
            ((codes[at] + if is_tip { pilot } else { 0.0 }) as u16).to_le_bytes()
        });
        std::fs::write(&path, with_pilot.collect::<Vec<_>>()).unwrap();
        let source = format!("tbcsrc location={path:?}");
        check_bars(&source, "system=d-pal");
        let fields = collect(&format!("{source} ! cxa2543r system=d-pal"));
        let is_locked =
            |field: &gst::Sample| rasterchip::meta::timing(field.buffer().unwrap()).unwrap().locked;
        assert!(fields.len() == 8 && fields.iter().all(is_locked), "{size}");
    }
}

#[test]
fn a_reverse_seek_in_a_capture_is_refused_and_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (raw, tbc) = (folder.path().join("in.s16"), folder.path().join("in.tbc"));
    hacktv("-m ntsc", 13_500_000, &raw);
    write_tbc(&tbc, "NTSC");
    for source in
        [format!("filesrc location={raw:?} ! analogparse"), format!("tbcsrc location={tbc:?}")]
    {
        let time = |sample: gst::Sample| sample.buffer().unwrap().pts();
        let playing = Playing::new(&source);
        let first = playing.pull();
        let (set, stop) = (gst::SeekType::Set, ClockTime::from_mseconds(120));
        assert!(
            playing
                .pipeline
                .seek(-1.0, gst::SeekFlags::FLUSH, set, stop - stop / 10, set, stop)
                .is_err()
        );
        let times: Vec<_> =
            first.into_iter().chain(std::iter::from_fn(|| playing.pull())).map(time).collect();
        assert_eq!(times, collect(&source).into_iter().map(time).collect::<Vec<_>>(), "{source}");
    }
}
