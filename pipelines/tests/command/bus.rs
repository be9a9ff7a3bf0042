//! The bus commands and the LUT, against sigrok and FFmpeg.

use rasterchip::models::device::preset::Preset;
use rasterchip::models::registers::{Bus, Effect, Settings};
use serde_json::{Value, json};

use crate::Folder;

impl Folder {
    pub fn json(&self, args: &str) -> Value {
        serde_json::from_str(&self.succeed(args)).unwrap()
    }

    /// The mean colour in the middle of each frame of a file, after some of FFmpeg's filters.
    fn middles(&self, name: &str, filters: &str) -> Vec<[u8; 3]> {
        let script = format!(
            "ffmpeg -v error -i {name} -vf {filters}format=gbrp16,crop=iw/4:ih/4,scale=1:1:flags=area+full_chroma_int+accurate_rnd -vsync 0 -pix_fmt rgb24 -f rawvideo -"
        );
        self.shell(&script).as_chunks().0.into()
    }
}

#[test]
fn random_settings_come_back_from_a_dump_and_from_all_that_sigrok_makes_of_it() {
    let (folder, mut seed) = (Folder::new(), 7u32);
    for chip in rasterchip::CHIPS {
        let (mut settings, mut expected) = (Settings::new(chip.map), json!({}));
        for field in chip.map.fields.iter().filter(|field| field.effect != Effect::Test) {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            settings.set(field, (seed >> 24) as u8);
            expected[field.name] = settings.get(field).into();
        }
        std::fs::write(folder.path("set.toml"), Preset::new(chip, &settings).to_string()).unwrap();
        let (decoder, rows) = match chip.bus {
            Bus::I2c { .. } => ("i2c:scl=SCL:sda=SDA", "i2c=addr-data"),
            _ if chip.part == "cxa2543r" => ("spi:clk=SCLK:mosi=DATA:cs=LOAD", "spi=mosi-transfer"),
            Bus::ThreeWire { .. } => ("spi:clk=SCK:mosi=SDAT:cs=SEN", "spi=mosi-transfer"),
        };
        folder.shell(&format!(
            "rasterchip bus export set.toml -o set.vcd
            sigrok() {{ sigrok-cli -I vcd:compress=2000 -i set.vcd \"$@\"; }}
            sigrok -P {decoder} -A {rows} > rows.txt
            sigrok -P {decoder} > all.txt
            sigrok -P {decoder} --protocol-decoder-samplenum > timed.txt
            sigrok -o raw.sr; sigrok -O csv > raw.csv; sigrok -O vcd > raw.vcd"
        ));
        for name in ["set.vcd", "rows.txt", "all.txt", "timed.txt", "raw.sr", "raw.csv", "raw.vcd"]
        {
            let found = folder.json(&format!("bus decode {name} --json --save back.toml"));
            assert_eq!(found["chip"], chip.part, "{name}");
            for (field, raw) in expected.as_object().unwrap() {
                assert_eq!(found["fields"][field], *raw, "{field} of {} from {name}", chip.part);
            }
            let saved = Preset::open(&folder.path("back.toml")).unwrap().settings();
            assert_eq!(saved.to_pairs(), settings.to_pairs(), "{name}");
            assert_eq!(
                folder.json(&format!("bus diff set.toml {name} --json"))["differences"],
                json!([])
            );
        }
    }
}

#[test]
fn a_listing_names_changes_folds_refreshes_and_counts_other_chips() {
    let folder = Folder::new();
    let refresh = "i2cset -y 1 0x43 0x01 0xfc\ni2cset -y 1 0x61 1 2\nsleep 0.25\n".repeat(4);
    std::fs::write(folder.path("tv.sh"), format!("{refresh}i2cset -y 1 0x43 0x01 0x7c\n")).unwrap();
    let listing = folder.succeed("bus decode tv.sh");
    for part in [
        "(3 writes that change nothing)",
        "1.000000 s  01=7C    picture 0x3f -> 0x1f",
        "Another chip at 61h, transfers: 4",
    ] {
        assert!(listing.contains(part), "{listing}");
    }
    assert_eq!(
        folder.json("bus decode tv.sh --json")["writes"][4],
        json!({"time": 1.0, "address": 1, "data": 0x7c})
    );
    folder.succeed("bus export cxa2150aq -o usual.sh");
    let differences = folder.json("bus diff usual.sh tv.sh --json")["differences"].clone();
    assert!(
        differences
            .as_array()
            .unwrap()
            .contains(&json!({"field": "picture", "first": 0x3f, "second": 0x1f}))
    );
    assert_eq!(folder.run("bus decode tv.sh --save tv.sh").status.code(), Some(2));
    assert_eq!(folder.run("bus export cxa2543r -o lcd.sh").status.code(), Some(2));
}

#[test]
fn a_c_array_compiles_to_the_chips_writes() {
    let script = r#"printf 'version = 1\nchip = "cxa2543r"\n[fields]\nhue = 0x5a\n' > set.toml
        rasterchip bus export set.toml -o set.h
        echo 'int main(void) { return fwrite(cxa2543r_writes, sizeof cxa2543r_writes, 1, stdout) != 1; }' > main.c
        cc -Wall -Werror -include stdio.h -include set.h main.c && ./a.out"#;
    let writes = Folder::new().shell(script);
    assert!(
        writes.as_chunks().0.contains(&[0x10, 0x5a])
            && writes.chunks(2).all(|write| write[0] != 0x1f)
    );
}

#[test]
fn a_render_follows_a_capture_a_preset_and_live_writes() {
    let folder = Folder::new();
    // COLOR is 11h, and its lowest value leaves little of a red picture's colour.
    folder.shell(
        "printf '10=80\\nsleep 1\\n11=00\\n' > log.txt
        render() { rasterchip render still.png --size 160x120 \"$@\"; }
        render --chip cxa2543r --bus log.txt -o log.mkv
        render --chip cxa2543r --bus log.txt -o log.png
        rasterchip bus decode --chip cxa2543r log.txt --save log.toml
        render --preset log.toml -o preset.png
        render --bus - -o live.mkv < log.txt",
    );
    let is_red = |[red, green, _]: [u8; 3]| red > green.saturating_add(100);
    for name in ["log.mkv", "live.mkv"] {
        let frames = folder.middles(name, "");
        assert!(
            frames.len() >= 178 && is_red(frames[58]) && !is_red(frames[64]),
            "{name}: {frames:?}"
        );
    }
    let [replayed, saved] = ["log.png", "preset.png"].map(|name| folder.middles(name, "")[0]);
    assert!(!is_red(replayed) && replayed == saved);
}

#[test]
fn ffmpeg_with_our_cube_matches_the_pipeline_on_flat_colours() {
    let folder = Folder::new();
    for device in ["cxa2543r", "an5163k"] {
        folder.succeed(&format!("lut --device {device} -o look.cube"));
        for colour in
            ["000000", "ffffff", "808080", "bf0000", "00bf00", "2030c8", "e0ac69", "37474f"]
        {
            folder.shell(&format!("ffmpeg -v error -y -f lavfi -i color=0x{colour}:64x48,format=rgb24 -frames:v 1 flat.png"));
            folder
                .succeed(&format!("render flat.png --device {device} --size 192x144 -o shown.png"));
            let (shown, looked_up) = (
                folder.middles("shown.png", "")[0],
                folder.middles("flat.png", "format=gbrp16,lut3d=look.cube,")[0],
            );
            assert!(
                shown.iter().zip(looked_up).all(|(a, b)| a.abs_diff(b) <= 3),
                "{device} {colour}: {shown:?} and {looked_up:?}"
            );
        }
    }
}

#[test]
fn sigroks_lines_for_miso_are_left_out() {
    let folder = Folder::empty();
    folder.succeed("bus export cxa3503r -o set.vcd");
    let writes = |name: &str| {
        let found = folder.json(&format!("bus decode {name} --json"));
        let writes = found["writes"].as_array().unwrap().iter();
        writes.map(|write| (write["address"].clone(), write["data"].clone())).collect::<Vec<_>>()
    };
    for options in [
        "miso=SEN",
        "miso=SDAT",
        "miso=SDAT:wordsize=16",
        "wordsize=16",
        "miso=SDAT --protocol-decoder-samplenum -A spi=miso-data:mosi-data",
        "miso=SDAT -A spi=miso-data:mosi-data:miso-transfer:mosi-transfer",
        "miso=SEN -A spi=miso-data:mosi-data",
        "miso=SEN -A spi=miso-transfer:mosi-transfer",
    ] {
        folder.shell(&format!(
            "sigrok-cli -I vcd -i set.vcd -P spi:clk=SCK:mosi=SDAT:cs=SEN:{options} > both.txt"
        ));
        assert_eq!(writes("both.txt"), writes("set.vcd"), "{options}");
    }
}

#[test]
fn sigroks_table_without_its_repeated_rows_keeps_its_times() {
    let folder = Folder::empty();
    folder.succeed("bus export cxa2150aq -o set.vcd");
    let last_s = |name: &str| {
        let found = folder.json(&format!("bus decode {name} --json"));
        found["writes"].as_array().unwrap().last().unwrap()["time"].as_f64().unwrap()
    };
    for options in ["", ":downsample=2"] {
        folder.shell(&format!("sigrok-cli -I vcd{options} -i set.vcd -o set.sr; sigrok-cli -i set.sr -O csv:time=true:dedup=true > set.csv"));
        assert!((last_s("set.csv") - last_s("set.vcd")).abs() < 3e-6, "{options}");
    }
}

#[test]
fn every_command_that_reads_a_capture_shows_its_warnings() {
    let folder = Folder::new();
    let rows = "0.1,1,0x43,0x09,Write,ACK\n0.1001,1,0x43,0x10,Write,NAK\n0.2,2,0x43,0x0A,Write,ACK\n0.2001,2,0x43,0x2";
    std::fs::write(
        folder.path("cut.csv"),
        format!("Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n{rows}"),
    )
    .unwrap();
    let render = "render still.png -o out.png --size 32x24 --device cxa2150aq --bus";
    for args in ["bus decode", "bus export", "bus diff cut.csv", render, &format!("{render} - <")] {
        let printed =
            String::from_utf8(folder.shell(&format!("rasterchip {args} cut.csv 2>&1"))).unwrap();
        assert!(
            printed.contains("line 2: NACK")
                && printed.contains("line 5: the capture seems cut off"),
            "{args}: {printed}"
        );
    }
}

#[test]
fn a_capture_of_logic_2_is_answered_with_the_way_to_export_it() {
    let folder = Folder::empty();
    folder.shell("echo '{}' > meta.json; echo '<SALEAE>' > digital-0.bin; python3 -m zipfile -c set.sal meta.json digital-0.bin");
    for name in ["set.sal", "digital-0.bin"] {
        folder.fail(&format!("bus decode {name}"), "open it in Logic, and export");
    }
}

#[test]
fn a_pasted_terminal_and_a_long_read_leave_one_write() {
    let folder = Folder::empty();
    for text in [
        "user@host:~$ i2cset -y 1 0x43 0x09 0x10\nuser@host:~$ i2cget -y 1 0x43\n0x80\n",
        "root@pi:/etc# A=0x43\nroot@pi:/etc# i2cset -y 1 $A 0x09 \\\n> 0x10\nWarning: it's busy (i2cset)\nroot@pi:/etc#\n",
        "(env) [pi@box bin]$ sudo i2cset -y 1 0x43 0x09 0x10\n[sudo] password for pi:\n",
        "i2cset -y 1 0x43 0x09 0x10\ni2ctransfer -y 1 w2@0x50 0 0 r8192\n",
    ] {
        std::fs::write(folder.path("log.txt"), text).unwrap();
        let found: serde_json::Value =
            serde_json::from_str(&folder.succeed("bus decode log.txt --json")).unwrap();
        assert_eq!(found["writes"].as_array().map(Vec::len), Some(1), "{text}: {found}");
    }
    std::fs::write(folder.path("log.txt"), "i2ctransfer -y 1 r8193@0x43\n").unwrap();
    folder.fail("bus decode log.txt", "8192 bytes");
}
