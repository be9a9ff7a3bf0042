//! Faults, specimens and alignment.

use serde_json::Value;

use crate::Folder;

#[test]
fn faults_are_listed_and_reach_the_picture() {
    let folder = Folder::new();
    for chip in rasterchip::CHIPS {
        let faults: Vec<Value> =
            serde_json::from_str(&folder.succeed(&format!("faults {} --json", chip.part))).unwrap();
        let is_whole = |fault: &Value| {
            fault["pin"].is_u64()
                && ["name", "symptom", "part", "measure"].iter().all(|&key| fault[key].is_string())
        };
        assert!(faults.len() >= 6 && faults.iter().all(is_whole));
    }
    let picture = |options: &str| {
        folder.succeed(&format!("render still.png -o out.png --size 160x120{options}"));
        std::fs::read(folder.path("out.png")).unwrap()
    };
    let (healthy, broken) = (picture(""), picture(" --fault crystal-off-frequency"));
    assert!(broken != healthy && broken == picture(" --set board-crystal-hz=2500"));
    assert!(healthy == picture(" --fault crystal-off-frequency --set board-crystal-hz=0"));
    folder.end_with(2, "render still.png -o new.png --fault gremlins", "supply-ripple");
    folder.end_with(2, "render still.png -o new.png --set specimen=1000000", "0 to 999999");
}

#[test]
fn an_alignment_prints_its_steps_and_saves_a_preset_that_needs_no_more() {
    let folder = Folder::empty();
    let steps = folder.succeed("align cxa2543r --set specimen=3 --save mine.toml");
    assert!(
        ["PLL", "COM", "Grey scale", "Colour", "    bright: "]
            .iter()
            .all(|step| steps.contains(step)),
        "{steps}"
    );
    assert!(std::fs::read_to_string(folder.path("mine.toml")).unwrap().contains("specimen = 3"));
    assert!(!folder.succeed("align --preset mine.toml").contains("    bright: "));
    std::fs::write(folder.path("notes.txt"), "mine").unwrap();
    folder.end_with(2, "align cxa2543r --save notes.txt", "not a preset");
    folder.fail(
        "align cxa2543r --fault crystal-off-frequency",
        "Colour and tint. Probe pin 56 (VXO OUT)",
    );
    // COMMON has six bits, and they do not reach as far as this leak moves the panel's centre.
    let leaky = folder.run("align cxa3272r --fault com-capacitor-leaky").stdout;
    assert!(String::from_utf8_lossy(&leaky).contains("-> 0x3f, its end stop"));
    assert!(!steps.contains("end stop"), "{steps}");
    let held = folder.run("align cxa2543r --set hue=0x40 --set knob-color=0.7 --save held.toml");
    let warnings = String::from_utf8_lossy(&held.stderr);
    assert!(held.status.success() && warnings.contains("knob-color was at 0.7"), "{warnings}");
    assert!(warnings.contains("left alone") && warnings.contains("Colour and tint"), "{warnings}");
    assert_eq!(
        rasterchip::Device::open(&folder.path("held.toml")).unwrap().get("hue").unwrap(),
        "0x40"
    );
}

#[test]
fn each_row_says_where_its_limits_come_from() {
    let folder = Folder::empty();
    let report: Value =
        serde_json::from_str(&folder.succeed("measure cxa3503r --set specimen=9 --json")).unwrap();
    let rows = report["rows"].as_array().unwrap();
    assert!(rows.iter().all(|row| row["limits"] == "datasheet" || row["limits"] == "assumed"));
    let passed =
        rows.iter().filter(|row| row["limits"] == "datasheet" && row["verdict"] == "pass").count();
    assert!(
        folder
            .succeed("measure cxa3503r")
            .contains(&format!("\n{passed} pass within the datasheet's limits"))
    );
}
