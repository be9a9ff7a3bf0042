//! The programs that `bus export` writes, each run against a stand-in for its bus.

use serde_json::json;

use crate::Folder;

const STAND_INS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/stand-ins");

/// Each format's extension, and a script that runs it. That prints what it sent as a capture.
fn runners(part: &str) -> Vec<(&'static str, String)> {
    let kind = [("cxa2150aq", "-DI2C=0x43"), ("an5163k", "-DI2C=0x45")]
        .into_iter()
        .find(|it| it.0 == part);
    let (is_i2c, kind) = (kind.is_some(), kind.map_or("", |it| it.1));
    let c = format!(
        "test -e c.out || cc -std=c99 -Wall -Wextra -Werror {kind} -DPART={part} -include set.h -o c.out {STAND_INS}/callbacks.c; ./c.out"
    );
    let python = format!(
        "PYTHONDONTWRITEBYTECODE=1 PYTHONPATH={STAND_INS} python3 -c 'import machine, runpy; runpy.run_path(\"set.py\")'"
    );
    let shell = format!("rm -f reads; PATH={STAND_INS}/i2c:$PATH sh set.sh 3>&1");
    [("h", c), ("py", python)].into_iter().chain(is_i2c.then_some(("sh", shell))).collect()
}

#[test]
fn every_program_sends_the_settings_within_the_datasheets_times() {
    for (part, change) in [
        ("cxa2543r", "hue=0x5a"),
        ("cxa3272r", "hue=0x5a --bit-order lsb-first"),
        ("cxa3503r", "knob-contrast=0.7"),
        ("cxa2150aq", "hue=9"),
        ("an5163k", "tint=9"),
    ] {
        let folder = Folder::empty();
        folder.succeed(&format!("bus export {part} --set {change} -o set.vcd"));
        let expected = folder.json("bus decode set.vcd --json");
        assert_ne!(
            folder.succeed(&format!("bus export {part} --format c")),
            folder.succeed(&format!("bus export {part} --set {change} --format c"))
        );
        for (extension, script) in runners(part) {
            folder.succeed(&format!("bus export {part} --set {change} -o set.{extension}"));
            folder.shell(&format!("export READY_AFTER=3; ({script}) | grep -v '^Done' > sent"));
            let found = folder.json("bus decode sent --json");
            assert_eq!(
                [&found["fields"], &found["warnings"]],
                [&expected["fields"], &json!([])],
                "{part} {extension}"
            );
            // No wait is lost, and the CXA2150AQ's last write also waits for two more polls.
            let [last_s, least_s] = [&found, &expected].map(|it| {
                it["writes"].as_array().unwrap().last().unwrap()["time"].as_f64().unwrap()
            });
            let polls_s = if part == "cxa2150aq" { 0.2 } else { 0.0 };
            assert!(last_s > least_s + polls_s - 0.03, "{part} {extension}: {last_s}");
        }
    }
}

#[test]
fn every_program_stops_with_a_message_and_leaves_the_guns_off() {
    let folder = Folder::empty();
    for (extension, script) in runners("cxa2150aq") {
        folder.succeed(&format!("bus export cxa2150aq -o set.{extension}"));
        for (board, message) in
            [("ABSENT=1", "NACK: the CXA2150AQ"), ("READY_AFTER=1000", "Time-out: IKR")]
        {
            let said = folder
                .printed(&format!("export {board}; if ({script}) 2>&1 > sent; then echo; fi"));
            assert!(said.contains(message), "{extension}: {said}");
        }
        let fields = &folder.json("bus decode sent --json")["fields"];
        assert_eq!([&fields["pic-on"], &fields["g-on"]], [1, 0], "{extension}");
    }
    // With manual cut-off, or with no picture, IKR is never set.
    for change in ["akboff=on", "v-on=off"] {
        assert!(!folder.succeed(&format!("bus export cxa2150aq --set {change}")).contains("IKR"));
    }
    let script = "printf 'version = 1\\nchip = \"cxa2543r\"\\n[fields]\\npin-rgt = false\\n' > set.toml; rasterchip bus export set.toml -o rgt.h 2>&1";
    assert!(folder.printed(script).starts_with("warning: pin-rgt is set on the board"));
    folder.refuse("bus export cxa2150aq --set board-pll-uf=2 -o new.h", "is not in a register");
    folder.refuse("bus export cxa2150aq --set hue=1@0,9@1 -o new.h", "has keyframes");
}
