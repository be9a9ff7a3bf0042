//! `pins` and `probe`, and the repairer's walk in the docs.

use serde_json::json;

use crate::Folder;

#[test]
fn pins_are_listed_and_one_that_is_not_modelled_has_only_the_datasheets_figure() {
    let folder = Folder::empty();
    let pins = folder.json("pins cxa2543r --json");
    assert_eq!(
        [&pins[57]["number"], &pins[57]["name"], &pins[57]["dc_volts"]],
        [&json!(58), &json!("V REG"), &json!(3.6)]
    );
    let found = folder.json("probe cxa2543r --pin v_reg --pin 44 --json -o both.csv");
    assert_eq!(
        [&found["modelled"], &found["source"], &found["dc_volts"]],
        [&json!(false), &json!("datasheet"), &json!(3.6)]
    );
    assert!(found["peak_to_peak_volts"].is_null() && found["pins"][1]["source"] == "model");
    assert!((found["pins"][1]["dc_volts"].as_f64().unwrap() - 6.0).abs() < 0.15);
    let table = std::fs::read_to_string(folder.path("both.csv")).unwrap();
    assert!(
        table.starts_with("time_s,V REG datasheet,G OUT\n") && table.lines().count() == 1 + 4 * 858
    );

    folder.refuse("probe cxa2543r --pin HCK -o new.svg", "the nearest are HCK");
    folder.refuse("probe cxa2543r --pin 1 --set power=false", "only the display");
    folder.refuse("probe cxa2543r --pin 65 -o new.svg", "1 to 64");
    folder.refuse("probe cxa2543r -o new.svg", "--pin takes 1 to 12");
    folder.refuse("probe cxa2543r --pin 1 -o new.jpg", ".svg, .png or .csv");
    folder.refuse("probe cxa2543r --pin 1 --line 526 -o new.svg", "1 to 525");
    folder.refuse("probe cxa2543r --pin 1 --lines NaN -o new.svg", "1 to 525");
}

#[test]
fn a_trace_is_of_the_users_picture_and_a_fault_brings_the_healthy_one() {
    let folder = Folder::empty();
    folder.shell("convert -size 64x48 xc:black black.png; convert -size 64x48 xc:white white.png");
    let size = |name: &str| {
        folder.json(&format!("probe cxa2150aq --pin Y_IN -i {name} --json"))["dc_volts"]
            .as_f64()
            .unwrap()
    };
    // White is 0.7 V, for 82 % of each of 480 lines in 525.
    assert!(
        (size("black.png") - 3.5).abs() < 0.001 && (size("white.png") - 3.5 - 0.525).abs() < 0.01
    );
    folder.refuse("probe cxa2150aq --pin 20 -i white.png -o white.png", "input");

    for name in ["hum.svg", "hum.png", "hum.csv"] {
        folder.succeed(&format!("probe an5163k --fault supply-ripple -o {name}"));
    }
    let svg = std::fs::read_to_string(folder.path("hum.svg")).unwrap();
    assert!(["faulty", "healthy", "10 V", "10 ms"].iter().all(|text| svg.contains(text)));
    assert_eq!(folder.printed("identify -format %wx%h hum.png"), "1000x326");
    let head = "time_s,VCC1 VIDEO faulty,VCC1 VIDEO healthy\n225226";
    assert_eq!(folder.printed("head -n 1 hum.csv; wc -l < hum.csv"), head);
}

#[test]
fn the_repairers_walk_runs_as_it_is_written() {
    let (folder, page) = (Folder::with_card(), include_str!("../../../docs/repair.md"));
    let walk = page.split("\n## ").nth(1).unwrap();
    let blocks: Vec<_> =
        walk.split("```sh\n").skip(1).map(|it| it.split("```").next().unwrap()).collect();
    let printed = folder.printed(&blocks.concat());
    let shown =
        walk.split("```text\n").skip(1).flat_map(|it| it.split("```").next().unwrap().lines());
    let missing: Vec<_> = shown.filter(|line| !printed.contains(line)).collect();
    assert!(blocks.len() >= 4 && missing.is_empty(), "{missing:?} is not in {printed}");
    assert!(folder.printed("cat viewfinder.ino").contains("void setup()"));
}
