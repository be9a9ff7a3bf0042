//! Signals in and out of `render`, and renders that are cut short.

use crate::Folder;

#[test]
fn a_signal_is_saved_in_each_form_and_shown_again() {
    let folder = Folder::new();
    for (name, saving, showing) in [
        ("a.tbc", "", ""),
        ("b.tbc", " --set system=d-pal", ""),
        ("c.u8", " --rate 27M", " --rate 27e6 --device an5163k"),
        ("d.s16", " --set system=d-pal", ""),
        ("e.cs8", "", " --device an5163k"),
    ] {
        folder.succeed(&format!("render still.png -o {name}{saving}"));
        folder.succeed(&format!("render {name} -o out.png --size 64x48{showing}"));
        let [red, green, blue] = folder.thirds("out.png")[1];
        assert!(red > 150 && green < 90 && blue < 90, "{name}: {red} {green} {blue}");
    }
    for (args, cause) in [
        ("c.u8 -o out.png", "check --format and --rate"),
        ("a.tbc -o out.png --device cxa3272r", "choose --device cxa2543r or an5163k"),
        ("a.tbc -o out.s16", "is a signal already"),
        ("still.png -o out.s16 --rate 20M", "13.5, 18, 27 or 54"),
    ] {
        let printed = String::from_utf8(folder.run(&format!("render {args}")).stderr).unwrap();
        assert!(printed.contains(cause), "{args}: {printed}");
    }
}

#[test]
fn a_signal_or_a_full_disk_leaves_the_old_file_and_no_other() {
    let folder = Folder::new();
    for name in ["out.mp4", "out.mkv", "out.webm", "out.png", "out.tbc", "out.s16"] {
        let size = if name.ends_with(['c', '6']) { "" } else { "--size 2048x1536" };
        let render = format!("rasterchip render still.png -o {name} {size}");
        let stopped = |signal| {
            format!(
                "{render} & until ls .rasterchip-*; do sleep 0.01; done; kill -{signal} $!; wait $!"
            )
        };
        let full = format!("trap '' XFSZ; ulimit -f 4; {render}");
        for (script, cause) in [
            (stopped("INT"), "interrupted"),
            (stopped("TERM"), "interrupted"),
            (full, "cannot write"),
        ] {
            std::fs::write(folder.path(name), "precious").unwrap();
            let printed =
                String::from_utf8(folder.shell(&format!("({script}) 2>&1 || echo status $?")))
                    .unwrap();
            assert!(
                printed.contains(cause) && printed.ends_with("status 1\n"),
                "{script}: {printed}"
            );
            assert_eq!(std::fs::read(folder.path(name)).unwrap(), b"precious");
            std::fs::remove_file(folder.path(name)).unwrap();
            assert_eq!(folder.0.path().read_dir().unwrap().count(), 2, "{script}");
        }
    }
}

impl Folder {
    /// A red capture of some standard at 27 MHz, as `card.u8`, and how it shows.
    fn with_capture(options: &str) -> (Self, [u8; 3]) {
        let folder = Self::empty();
        folder.shell("ffmpeg -v error -f lavfi -i color=red:d=0.32 red.mkv");
        folder.succeed(&format!("render red.mkv -o card.u8 --rate 27M{options}"));
        let (colour, warnings) = folder.show("card.u8 --rate 27M");
        assert!(colour[0] > 200 && colour[1] < 90 && warnings.is_empty(), "{colour:?} {warnings}");
        (folder, colour)
    }

    /// The colour that some input shows as, and the warnings.
    fn show(&self, input: &str) -> ([u8; 3], String) {
        let output = self.run(&format!("render {input} -o out.png --size 64x48"));
        let printed = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{input}: {printed}");
        (self.quarters("out.png")[0][3], printed)
    }
}

#[test]
fn a_compressed_or_packed_capture_shows_as_the_bare_one() {
    let (folder, expected) = Folder::with_capture("");
    folder.shell(
        "ff() { ffmpeg -v error -f u8 -ac 1 \"$@\"; }
        ff -ar 27000 -i card.u8 card.flac
        ff -ar 27000 -i card.u8 -f ogg -c:a flac -sample_fmt s16 -compression_level 11 card.ldf
        flac -s --force-raw-format --sign=unsigned --endian=little --channels=1 --bps=8 --sample-rate=48000 -c - < card.u8 > piped.flac
        head -c 200000 card.flac > cut.flac
        ffmpeg -v error -f lavfi -i sine=d=1 -ac 2 music.flac",
    );
    // The Domesday Duplicator's packing: ten bits a sample, the highest first.
    let pack = |four: &[u8; 4]| {
        let bits = four.iter().fold(0u64, |bits, &code| bits << 10 | u64::from(code) << 2);
        bits.to_be_bytes().into_iter().skip(3)
    };
    let bare = std::fs::read(folder.path("card.u8")).unwrap();
    std::fs::write(
        folder.path("card.lds"),
        bare.as_chunks().0.iter().flat_map(pack).collect::<Vec<_>>(),
    )
    .unwrap();
    for input in ["card.flac", "card.ldf", "piped.flac --rate 27M", "card.lds --rate 27M"] {
        assert_eq!(folder.show(input), (expected, String::new()), "{input}");
    }
    folder.fail("render card.lds -o out.png", "NTSC's at --rate 27M");
    folder.fail("render cut.flac -o out.mp4 --size 32x24", "damaged or cut off");
    folder.fail("render music.flac -o out.png", "several channels");
}

#[test]
fn a_wrong_rate_is_answered_with_the_right_one() {
    for (options, standard) in [("", "NTSC"), (" --set system=d-pal", "PAL")] {
        let (folder, _) = Folder::with_capture(options);
        let advice = format!("{standard}'s at --rate 27M");
        for rate in ["26.97M", "27.19M", "28.636M"] {
            let (_, printed) = folder.show(&format!("card.u8 --rate {rate}"));
            assert!(printed.contains(&advice), "{rate}: {printed}");
        }
        folder.fail("render card.u8 -o out.png --rate 40M", &advice);
    }
}

#[test]
fn the_wrong_signedness_and_a_cut_tbc_get_warnings() {
    let folder = Folder::empty();
    folder.shell("ffmpeg -v error -f lavfi -i smptebars=d=0.3 bars.mkv; for f in bars.s16 bars.tbc; do rasterchip render bars.mkv -o $f; done; truncate -s 4000000 bars.tbc");
    for (input, warning) in [("bars.s16 --format u16le", "--format"), ("bars.tbc", "cut off")] {
        let printed = folder.run(&format!("render {input} -o out.png --size 32x24")).stderr;
        assert!(String::from_utf8_lossy(&printed).contains(warning), "{input}");
    }
}

#[test]
fn the_rf_of_a_disc_is_named_and_noise_is_not() {
    let (folder, _) = Folder::with_capture("");
    let mut turns = 0.0;
    let modulate = |code: u8| {
        turns += (8.1e6 + (f64::from(code) - 128.0) / 128.0 * 1.7e6) / 27e6;
        (128.0 + 100.0 * (std::f64::consts::TAU * turns).sin()) as u8
    };
    let rf: Vec<_> =
        std::fs::read(folder.path("card.u8")).unwrap().into_iter().map(modulate).collect();
    std::fs::write(folder.path("disc.u8"), rf).unwrap();
    folder.fail("render disc.u8 -o out.png --rate 27M", "decode it with ld-decode or vhs-decode");
    folder.shell("ffmpeg -v error -f lavfi -i anoisesrc=d=20:seed=1 -f u8 noise.u8");
    folder.fail("render noise.u8 -o out.png", "no line sync");
}

#[test]
fn a_chip_that_never_locks_gets_a_warning() {
    let (folder, _) = Folder::with_capture(" --set system=d-pal");
    assert!(folder.show("card.u8 --rate 27M --device an5163k").1.contains("never locked"));
    for device in rasterchip::Device::all() {
        assert_eq!(
            folder.show(&format!("red.mkv --device {}", device.name())).1,
            "",
            "{}",
            device.name()
        );
    }
}

#[test]
fn a_tbc_is_read_with_any_of_its_side_files_in_a_folder_of_any_name() {
    let folder = Folder::empty();
    let printed = folder.shell(
        r#"d=$(printf 'caf\351 "x" \\ ?#'); mkdir "$d"; show() { rasterchip render "$d/a.tbc" -o "$d/$1.png" --size 64x48; }
        ffmpeg -v error -f lavfi -i smptebars=d=0.2 "file:$d/in.mp4"
        rasterchip render "$d/in.mp4" -o "$d/a.tbc"; show json
        mv "$d/a.tbc.json" side; show db
        mv "$d/a.tbc.db" side.db; mv side "$d/a.tbc.export.json"; show export
        cmp "$d/json.png" "$d/db.png"; cmp "$d/json.png" "$d/export.png"; ls -A "$d" | wc -l
        sqlite3 side.db 'PRAGMA user_version' 'SELECT system, field_width, white_16b_ire, number_of_sequential_fields FROM capture' \
            'SELECT field_id, is_first_field, field_phase_id FROM field_record ORDER BY field_id LIMIT 2' 'SELECT count(*) FROM drop_outs'
        sqlite3 side.db 'ALTER TABLE capture DROP COLUMN blanking_16b_ire'; mv side.db "$d/a.tbc.db"; show old
        cmp "$d/json.png" "$d/old.png"
        cp PROFILE "$d/my.toml"; printf 'version = 1\nchip = "cxa2543r"\ndisplay = "my.toml"\n' > "$d/set.toml"
        rasterchip render "$d/in.mp4" --preset "$d/set.toml" -o out.png --size 64x48"#
            .replace("PROFILE", concat!(env!("CARGO_MANIFEST_DIR"), "/../models/src/displays/lcd/profiles/dcx501bk.toml"))
            .as_str(),
    );
    assert_eq!(String::from_utf8(printed).unwrap(), "6\n1\nNTSC|910|51200|12\n0|1|1\n1|0|2\n0\n");
}
