//! The page of faults, and its pictures.

use std::process::Command;

use rasterchip::models::chips;
use rasterchip::models::circuit::{Chip, Fault};

use crate::{check, fill, is_writing, root, table};

/// A link to a file that the command makes of a chip's usual device, if the docs are being written.
fn made(chip: &Chip, fault: Option<&Fault>, extension: &str, words: &str) -> String {
    let (docs, name) = (root().join("docs"), fault.map_or("healthy", |fault| fault.name));
    let file = format!("images/faults/{}-{name}.{extension}", chip.part);
    if is_writing() {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rasterchip"));
        command.args(words.split(' ')).args(["-o", &file, "--device", chip.part]);
        command.args(fault.iter().flat_map(|fault| ["--fault", fault.name]));
        assert!(command.current_dir(&docs).output().unwrap().status.success());
    }
    assert!(docs.join(&file).exists(), "{file} is missing: run ./run docs");
    format!("[<img src=\"{file}\" width=\"320\" alt=\"{name}\">]({file})")
}

fn picture(chip: &Chip, fault: Option<&Fault>) -> String {
    made(chip, fault, "jpg", "render images/faults/original.jpg --size 640x480 --quality 70")
}

fn section(chip: &Chip) -> String {
    let healthy =
        [picture(chip, None), "The healthy device, for comparison.".into(), String::new()];
    let rows = chips::faults(chip).iter().map(|fault| {
        let values: Vec<_> = fault.values.iter().map(|(name, value)| format!("`{name}={value}`")).collect();
        let Fault { name, symptom, part, pin, measure, .. } = fault;
        let text = format!(
            "**`{name}`**<br>{symptom}.<br><br>*Part:* {part}.<br>*Pin {pin}:* {measure}.<br>*Sets:* {}",
            values.join(", ")
        );
        [picture(chip, Some(fault)), text, made(chip, Some(fault), "png", "probe")]
    });
    format!(
        "## {}\n\n{}",
        chip.part.to_uppercase(),
        table(["Picture", "Fault", "Faulty and healthy traces"], [healthy].into_iter().chain(rows))
    )
}

#[test]
fn the_page_of_faults_is_current() {
    let path = root().join("docs/faults.md");
    let mut page = std::fs::read_to_string(&path).unwrap();
    let sections: Vec<_> = chips::ALL.iter().map(|chip| section(chip)).collect();
    fill(&mut page, "faults", &sections.join("\n"));
    check(&path, &page);
}
