//! The tables of assumed values, from the rows that `assumed!` declares in the models.

use std::path::{Path, PathBuf};

use rasterchip::models::ASSUMED;
use rasterchip::models::assumed::{Row, Table};
use rasterchip::models::circuit::Chip;

use super::{check, fill, root, table};

const LCD_CHIPS: &str = "cxa2543r cxa3272r cxa3503r";
const LCX_CHIPS: &str = "cxa3272r cxa3503r";
const TUBE_CHIPS: &str = "cxa2150aq an5163k";

/// Each part outside the folders of the chips and the sources, with the circuits that run it. A
/// circuit that holds a block, but never reaches these values in it, is not listed.
#[rustfmt::skip]
const SHARED: &[(&str, &[&str])] = &[
    ("IF filter",               &["an5163k"]),
    ("Vision detector",         &["an5163k"]),
    ("Sound detector",          &["an5163k"]),
    ("Sync slicer",             &[LCD_CHIPS, "cxa2150aq"]),
    ("Self-biased sync slicer", &["an5163k board"]),
    ("Separate vertical sync",  &[LCX_CHIPS, "cxa2150aq"]),
    ("Sync pulses",             &[LCD_CHIPS, TUBE_CHIPS, "board tape"]),
    ("Line gates",              &[LCD_CHIPS, TUBE_CHIPS, "board"]),
    ("Register latch",          &[LCD_CHIPS]),
    ("Line PLL",                &[LCD_CHIPS, TUBE_CHIPS, "tape"]),
    ("Passive PLL filter",      &[LCD_CHIPS]),
    ("Vertical counter",        &[LCD_CHIPS]),
    ("Flywheel",                &[TUBE_CHIPS, "tape"]),
    ("Clamp",                   &[LCD_CHIPS, "cxa2150aq board"]),
    ("Input coupling",          &[LCD_CHIPS, TUBE_CHIPS]),
    ("Supply ripple",           &[LCD_CHIPS, "cxa2150aq"]), // The AN5163K's datasheet gives its own.
    ("Black stretch",           &[TUBE_CHIPS]),
    ("DC transmission",         &["cxa2150aq"]),
    ("Chroma trap",             &["cxa2543r an5163k"]),
    ("Colour loops",            &["cxa2543r an5163k board"]),
    ("PAL identification",      &["cxa2543r board"]),
    ("Component inputs",        &[LCX_CHIPS]),
    ("γ circuit",               &[LCD_CHIPS]),
    ("Output amplifiers",       &["cxa3272r"]),
    ("Errors of the outputs",   &[LCD_CHIPS]),
    ("Guns",                    &[TUBE_CHIPS]),
    ("Beam current",            &[TUBE_CHIPS]),
    ("Automatic cut-off",       &["cxa2150aq"]),
    ("Panel pulses",            &[LCD_CHIPS]),
    ("Panel's board",           &[LCD_CHIPS]),
    ("Common output",           &[LCX_CHIPS]),
    ("Dropped lines",           &[LCD_CHIPS]),
    ("LCX panels",              &[LCX_CHIPS]),
    ("High voltage",            &[TUBE_CHIPS]),
    ("Probed pins of a panel's chip",   &[LCD_CHIPS]),
    ("Probed pins of a tube's chip",    &[TUBE_CHIPS]),
    ("Probed pins of a colour decoder", &["cxa2543r an5163k"]),
    ("Raster",                  &[TUBE_CHIPS]),
    ("Wide mask",               &[LCD_CHIPS]),
];

/// A part's file, its name and its rows.
type Part = (String, &'static str, &'static [Row]);

fn parts(tables: &[Table]) -> Vec<Part> {
    let of_table = |it: &Table| {
        let own = it.parts.iter().map(|&(name, rows)| (it.file.replace('\\', "/"), name, rows));
        own.chain(parts(it.inner)).collect::<Vec<_>>()
    };
    tables.iter().flat_map(of_table).collect()
}

/// A number in a unit that may have a prefix, to four figures.
fn in_unit(number: f64, unit: &str) -> String {
    let scale = match unit.split([' ', '/']).next().unwrap() {
        "ns" => 1e9,
        "µs" => 1e6,
        "ms" | "mV" | "mA" => 1e3,
        "%" => 100.0,
        "kHz" | "kΩ" => 1e-3,
        "MHz" => 1e-6,
        _ => 1.0,
    };
    format!("{:.3e}", number * scale).parse::<f64>().unwrap().to_string()
}

/// A row's pattern with its numbers in place, as many times over as it takes to show them all.
fn value(row: &Row) -> String {
    let listed = format!("{:?}", row.numbers).replace("..", " ");
    let words = listed.split([' ', ',', '(', ')', '[', ']']);
    let mut numbers = words.filter_map(|word| word.parse::<f64>().ok()).peekable();
    let mut rounds = Vec::new();
    while rounds.is_empty() || numbers.peek().is_some() {
        let mut pieces = row.pattern.split('{');
        let mut text = pieces.next().unwrap().to_owned();
        for (unit, rest) in pieces.map(|piece| piece.split_once('}').unwrap()) {
            let number = numbers.next().unwrap_or_else(|| panic!("{} lacks a number", row.name));
            text += &match unit {
                "" => in_unit(number, row.unit),
                "h" => format!("{:02X}h", number as u8),
                "°" => format!("{number}°"),
                _ => format!("{} {unit}", in_unit(number, unit)),
            };
            text += rest;
        }
        assert!(
            row.pattern.contains('{') || numbers.peek().is_none(),
            "{} shows no number",
            row.name
        );
        rounds.push(text);
    }
    rounds.join(", ")
}

/// The table for a circuit: the parts in its own folder or file, and then the shared ones it runs.
fn table_of(folder: &str, circuit: &str) -> String {
    let (own, others): (Vec<_>, Vec<_>) = parts(ASSUMED)
        .into_iter()
        .partition(|part| part.0.starts_with(&format!("models/src/{folder}/{circuit}")));
    let runs = |part: &Part| {
        let users = SHARED.iter().filter(|it| it.0 == part.1).flat_map(|it| it.1);
        is_shared(part) && users.flat_map(|it| it.split(' ')).any(|user| user == circuit)
    };
    let rows =
        own.into_iter().chain(others.into_iter().filter(runs)).flat_map(|(file, part, rows)| {
            rows.iter().enumerate().map(move |(index, row)| {
                let link = if index == 0 { format!("[{part}](../{file})") } else { String::new() };
                [link, row.name.into(), value(row), row.unit.into(), row.basis.into()]
            })
        });
    table(["Part", "Name", "Value", "Unit", "Basis"], rows)
}

fn is_shared((file, ..): &Part) -> bool {
    !["chips", "sources", "displays"].iter().any(|it| file.starts_with(&format!("models/src/{it}")))
}

pub fn of_chip(chip: &Chip) -> String {
    table_of("chips", chip.part)
}

pub fn of_sources() -> String {
    [
        ("Encoder and consoles", "encoder"),
        ("Camcorder", "camera"),
        ("Tape deck", "tape"),
        ("`analogdec`", "board"),
    ]
    .map(|(heading, circuit)| format!("### {heading}\n\n{}", table_of("sources", circuit)))
    .join("\n")
}

#[test]
fn the_pages_of_broadcast_and_of_the_displays_are_current() {
    for (page, folder, circuit) in [
        ("broadcast", "sources", "broadcast"),
        ("tube", "displays", "tube"),
        ("grabber", "displays", "grabber"),
        ("elements", "displays", "lcd"),
    ] {
        let path = root().join(format!("docs/{page}.md"));
        let mut page = std::fs::read_to_string(&path).unwrap();
        fill(&mut page, "assumed", &table_of(folder, circuit));
        check(&path, &page);
    }
}

#[test]
fn every_shared_part_names_the_circuits_that_run_it() {
    let declared: Vec<_> = parts(ASSUMED).into_iter().filter(is_shared).map(|it| it.1).collect();
    assert_eq!(declared, SHARED.iter().map(|it| it.0).collect::<Vec<_>>());
}

/// The files at or under a path, but for the bench's procedures and the blocks of earlier releases.
fn files(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        _ if path.ends_with("characteristics") || path.ends_with("released.rs") => Vec::new(),
        Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.into()],
    }
}

/// Only the opening comment of a file that has a table may speak of assumed values.
#[test]
fn nothing_is_marked_as_assumed_without_a_row() {
    let (tabled, mut faults) = (parts(ASSUMED), Vec::new());
    let paths = ["blocks", "chips", "sources", "panel_video", "waveform", "waveform.rs"];
    for path in paths.iter().flat_map(|path| files(&root().join("models/src").join(path))) {
        let has_table = tabled.iter().any(|part| path.ends_with(&part.0));
        for (line, number) in std::fs::read_to_string(&path).unwrap().lines().zip(1..) {
            let comment = line.split_once("//").map_or("", |parts| parts.1);
            let is_marked = comment.to_lowercase().contains("assumed");
            if is_marked && !(has_table && comment.starts_with('!'))
                || line == "assumed! {" && !has_table
            {
                faults.push(format!("{}:{number}", path.display()));
            }
        }
    }
    assert!(
        faults.is_empty(),
        "each needs a row in an `assumed!` that its parent lists: {faults:#?}"
    );
}
