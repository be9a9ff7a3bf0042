//! The page of faults, and its pictures.

use std::process::Command;

use rasterchip::models::chips;
use rasterchip::models::circuit::{Chip, Fault};

use crate::{check, fill, is_writing, root, table};

/// A link to the picture of a chip's usual device, which is rendered if the docs are being written.
fn picture(chip: &Chip, fault: Option<&Fault>) -> String {
    let (docs, name) = (root().join("docs"), fault.map_or("healthy", |fault| fault.name));
    let file = format!("images/faults/{}-{name}.jpg", chip.part);
    if is_writing() {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rasterchip"));
        command.args(["render", "images/faults/original.jpg", "-o", &file, "--device", chip.part]);
        command.args(["--size", "640x480", "--quality", "70"]);
        command.args(fault.iter().flat_map(|fault| ["--fault", fault.name]));
        assert!(command.current_dir(&docs).status().unwrap().success());
    }
    assert!(docs.join(&file).exists(), "{file} is missing: run ./run docs");
    format!("[<img src=\"{file}\" width=\"320\" alt=\"{name}\">]({file})")
}

fn section(chip: &Chip) -> String {
    let healthy = [picture(chip, None), "The healthy device, for comparison.".into()];
    let rows = chips::faults(chip).iter().map(|fault| {
        let values: Vec<_> = fault.values.iter().map(|(name, value)| format!("`{name}={value}`")).collect();
        let Fault { name, symptom, part, pin, measure, .. } = fault;
        let text = format!(
            "**`{name}`**<br>{symptom}.<br><br>*Part:* {part}.<br>*Pin {pin}:* {measure}.<br>*Sets:* {}",
            values.join(", ")
        );
        [picture(chip, Some(fault)), text]
    });
    format!(
        "## {}\n\n{}",
        chip.part.to_uppercase(),
        table(["Picture", "Fault"], [healthy].into_iter().chain(rows))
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
