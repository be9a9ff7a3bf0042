//! Imports run one way, as `docs/architecture.md` draws them.

use std::path::{Path, PathBuf};

/// The modules in a folder, from the bottom up. Each may use those in the rows above its own.
const LAYERS: [(&str, &[&str]); 3] = [
    (
        "models/src",
        &[
            "assumed",
            "dsp text panel_video",
            "controls",
            "registers signal waveform",
            "circuit",
            "blocks",
            "sources displays formats",
            "probe",
            "bench scope",
            "chips",
            "bus",
            "device",
            "lib",
        ],
    ),
    ("models/src/blocks", &["sync radio", "luma", "colour drive", "scan", "mod"]),
    (
        "elements/src",
        &["streams", "frames", "filter", "sources chip displays instruments", "device", "lib"],
    ),
];

fn files(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path())).collect(),
        Err(_) => {
            Vec::from_iter(path.extension().is_some_and(|it| it == "rs").then(|| path.into()))
        }
    }
}

/// The name that follows each `prefix` in some code, or each name in a group that follows it.
fn names_after(prefix: &str, code: &str) -> Vec<String> {
    let first_word = |text: &str| -> String {
        text.trim_start().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect()
    };
    let names = |rest: &str| match rest.strip_prefix('{') {
        Some(group) => group.split(';').next().unwrap().split(',').map(first_word).collect(),
        None => vec![first_word(rest)],
    };
    code.split(prefix).skip(1).flat_map(names).collect()
}

#[test]
fn each_module_uses_only_the_layers_below_it() {
    let (root, mut faults, mut imports) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join(".."), Vec::new(), 0);
    for (folder, layers) in LAYERS {
        let layer = |name: &str| layers.iter().position(|row| row.split(' ').any(|it| it == name));
        let inner = folder.split_once("src/").map(|(_, inner)| format!("{inner}::"));
        let prefix = format!("crate::{}", inner.unwrap_or_default());
        // A release's old paths lead to wherever the items are now.
        for path in files(&root.join(folder)).iter().filter(|it| !it.ends_with("released.rs")) {
            let inside = path.strip_prefix(root.join(folder)).unwrap();
            let module = inside.iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
            let own = layer(module).unwrap_or_else(|| panic!("{folder}/{module} has no layer"));
            let text = std::fs::read_to_string(path).unwrap();
            let code: String = text.lines().map(|line| line.split("//").next().unwrap()).collect();
            // This many steps up from the file is the folder.
            let depth = inside.iter().count() - usize::from(path.ends_with("mod.rs"));
            let relative = names_after(&"super::".repeat(depth.max(1)), &code);
            for used in names_after(&prefix, &code)
                .into_iter()
                .chain(relative)
                .filter(|used| used != module)
            {
                imports += usize::from(layer(&used).is_some());
                if layer(&used).is_some_and(|theirs| theirs >= own) {
                    faults.push(format!("{folder}/{} uses {used}", inside.display()));
                }
            }
        }
    }
    assert!(faults.is_empty() && imports > 300, "of {imports} imports: {faults:#?}");
}

/// A procedure that used a model's own figure would agree with it whatever it was.
#[test]
fn the_bench_takes_nothing_from_a_model_but_the_names_of_its_registers() {
    let (source, mut faults, mut checked) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("../models/src"), Vec::new(), 0);
    let is_procedure = |path: &PathBuf| {
        path.parent().unwrap().ends_with("characteristics") && !path.ends_with("tests.rs")
    };
    for path in files(&source.join("chips"))
        .into_iter()
        .filter(is_procedure)
        .chain(files(&source.join("bench")))
    {
        let code = std::fs::read_to_string(&path).unwrap();
        let to_chip = if path.ends_with("mod.rs") { "super::" } else { "super::super::" };
        let of_chip = names_after(to_chip, &code)
            .into_iter()
            .filter(|name| name != "registers" && is_procedure(&path));
        let of_crate = names_after("crate::", &code)
            .into_iter()
            .filter(|name| name == "blocks" || name == "chips");
        faults
            .extend(of_chip.chain(of_crate).map(|name| format!("{} uses {name}", path.display())));
        checked += 1;
    }
    assert!(faults.is_empty() && checked > 25, "of {checked} files: {faults:#?}");
}
