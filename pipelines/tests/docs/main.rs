//! Keeps the generated parts of the docs true. With `RASTERCHIP_WRITE_DOCS` set, it
//! rewrites them instead.

mod assumed;
mod faults;
mod package;

use std::path::Path;

use rasterchip::models::bench::{Bench, Method, Reading};
use rasterchip::models::chips;
use rasterchip::models::circuit::{Chip, Knob};
use rasterchip::models::device::{Look, effect};
use rasterchip::models::probe::Terminal;
use rasterchip::models::registers::Kind;
use rasterchip::models::sources::{self, Via, camera, tape};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn table<const N: usize>(headings: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let rows = rows
        .map(|cells| format!("| {} |\n", cells.map(|cell| cell.replace('|', "\\|")).join(" | ")));
    format!("| {} |\n{}|\n{}", headings.join(" | "), "|---".repeat(N), rows.collect::<String>())
}

fn registers(chip: &Chip) -> String {
    let rows = chip.map.fields.iter().map(|field| {
        let values = match field.kind {
            Kind::Choice(choices) => choices
                .iter()
                .map(|choice| format!("{} `{}`: {}", choice.value, choice.nick, choice.meaning))
                .collect::<Vec<_>>()
                .join("<br>"),
            _ => field.valid_values(),
        };
        let mut default = field.format(field.default);
        if field.default != field.power_on {
            default += &format!(" (power-on: {})", field.format(field.power_on));
        }
        [
            format!("`{}`", field.name),
            field.location(),
            default,
            field.stage.name().into(),
            field.effect.name().into(),
            field.meaning.into(),
            values,
        ]
    });
    table(["Property", "Bits", "Default", "Stage", "Effect", "Meaning", "Values"], rows)
}

fn pins(chip: &Chip) -> String {
    let rows = chip.map.pins.iter().map(|pin| {
        [
            format!("`{}`", pin.name),
            if pin.number > 0 { pin.number.to_string() } else { String::new() },
            pin.format(pin.default),
            pin.stage.name().into(),
            pin.meaning.into(),
            pin.valid_values(),
        ]
    });
    table(["Property", "Pin", "Default", "Stage", "Meaning", "Values"], rows)
}

fn status(chip: &Chip) -> String {
    let rows = chip.map.status.iter().map(|bit| {
        [format!("`{}`", bit.name), format!("D{}", bit.mask.ilog2()), bit.meaning.into()]
    });
    table(["Property", "Bit", "Meaning"], rows)
}

fn meters(chip: &Chip) -> String {
    let rows =
        chip.map.meters.iter().map(|meter| {
            [format!("`{}`", meter.name), meter.number.to_string(), meter.meaning.into()]
        });
    table(["Property", "Pin", "Meaning"], rows)
}

/// Whether two texts match, but for one in the last digit of a measured value or a pixel. That
/// much can differ between instruction sets.
fn same(old: &str, new: &str) -> bool {
    let close = |(a, b): (&str, &str)| {
        let last_digit = 0.1f64.powi(b.split_once('.').map_or(0, |parts| parts.1.len()) as i32);
        a == b
            || a.parse::<f64>()
                .ok()
                .zip(b.parse::<f64>().ok())
                .is_some_and(|(a, b)| (a - b).abs() < 1.5 * last_digit)
    };
    let same_line = |(a, b): (&str, &str)| {
        let is_curve = b.starts_with("<polyline");
        let is_reading = b.contains("| pass |");
        let separators: &[char] = if is_curve { &[' ', ',', '"'] } else { &['|'] };
        let [a, b] = [a, b].map(|line| line.split(separators).map(str::trim).collect::<Vec<_>>());
        let mut cells = a.iter().zip(&b).enumerate();
        a.len() == b.len()
            && cells.all(|(index, (a, b))| {
                a == b || ((is_curve || (is_reading && index == 5)) && close((a, b)))
            })
    };
    old.lines().count() == new.lines().count() && old.lines().zip(new.lines()).all(same_line)
}

fn is_writing() -> bool {
    std::env::var_os("RASTERCHIP_WRITE_DOCS").is_some()
}

fn check(path: &Path, new: &str) {
    if is_writing() {
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, new).unwrap();
    }
    assert!(
        same(&std::fs::read_to_string(path).unwrap_or_default(), new),
        "{} is stale: run ./run docs",
        path.display()
    );
}

/// Replaces a generated part of a page.
fn fill(page: &mut String, name: &str, text: &str) {
    let marker = format!("<!-- generated: {name} -->\n");
    let start = page.find(&marker).unwrap() + marker.len();
    let end = start + page[start..].find("<!-- end -->").unwrap();
    page.replace_range(start..end, &format!("\n{text}\n"));
}

#[test]
fn the_counts_of_rows_are_current() {
    let kinds =
        ["Within the datasheet's limits", "Within a tolerance that we assumed", "Not modelled"];
    let counts = |kind: usize| {
        let of_chip = |chip| {
            let kinds = Bench::new(chip).rows().map(|row| match row.method {
                Method::Measure(_) => usize::from(row.has_assumed_limits()),
                Method::NotModelled => 2,
            });
            kinds.filter(|&found| found == kind).count().to_string()
        };
        let counts = rasterchip::CHIPS.iter().copied().map(of_chip);
        [kinds[kind].to_owned()].into_iter().chain(counts).collect::<Vec<_>>().try_into().unwrap()
    };
    let headings = ["Rows", "CXA2543R", "CXA3272R", "CXA3503R", "CXA2150AQ", "AN5163K"];
    let text = table(headings, (0..kinds.len()).map(counts));
    let path = root().join("docs/bench.md");
    let mut page = std::fs::read_to_string(&path).unwrap();
    fill(&mut page, "coverage", &text);
    check(&path, &page);
    assert!(std::fs::read_to_string(root().join("README.md")).unwrap().contains(&text));
}

#[test]
fn the_table_of_knobs_is_current() {
    let row = |&knob: &Knob| {
        let turns = |chip| format!("`{}`", chips::turned_by(chip, knob).join("`, `"));
        let cells = [format!("`{}`", knob.name()), knob.meaning().into()].into_iter();
        cells.chain(chips::ALL.iter().copied().map(turns)).collect::<Vec<_>>().try_into().unwrap()
    };
    let headings = ["Knob", "Meaning", "CXA2543R", "CXA3272R", "CXA3503R", "CXA2150AQ", "AN5163K"];
    let path = root().join("docs/devices.md");
    let mut page = std::fs::read_to_string(&path).unwrap();
    let looks = Look::ALL.iter().map(|it| {
        [
            format!("`{}`", it.name),
            it.summary.into(),
            format!("`{}`", it.base),
            format!("`{}`", it.settings),
        ]
    });
    fill(&mut page, "looks", &table(["Look", "What it shows", "Device", "Settings"], looks));
    fill(&mut page, "knobs", &table(headings, Knob::ALL.iter().map(row)));
    check(&path, &page);
}

#[test]
fn the_page_of_hosts_is_current() {
    let rows = effect::PARAMETERS.iter().map(|it| {
        let values = match it.kind {
            effect::Kind::Number { usual, most, unit } => {
                format!("0 to {most}{unit}; usually {usual}")
            }
            effect::Kind::Menu(_) => format!("A name, or `{}`", effect::AUTO),
            effect::Kind::Rate => "Text; not in OBS".into(),
            _ => "Text".into(),
        };
        [format!("`{}`", it.name), values, it.meaning.into()]
    });
    let path = root().join("docs/hosts.md");
    let mut page = std::fs::read_to_string(&path).unwrap();
    fill(&mut page, "parameters", &table(["Parameter", "Values", "Meaning"], rows));
    check(&path, &page);
}

#[test]
fn the_page_of_sources_is_current() {
    let links = Via::all().map(|(_, link)| [format!("`{}`", link.name), link.meaning.into()]);
    let controls = |kind: &sources::Kind| {
        let rows = kind.controls.iter().map(|it| {
            let usual = it.range.format(&it.usual());
            [format!("`{}`", it.name), it.range.to_string(), usual, it.meaning.into()]
        });
        table(["Control", "Values", "Default", "Meaning"], rows)
    };
    let path = root().join("docs/sources.md");
    let mut page = std::fs::read_to_string(&path).unwrap();
    fill(&mut page, "sources", &table(["Name", "What it is"], links));
    fill(&mut page, "camera", &controls(&camera::KIND));
    fill(&mut page, "controls", &controls(&tape::KIND));
    fill(&mut page, "assumed", &assumed::of_sources());
    check(&path, &page);
}

#[test]
fn each_chip_page_is_current() {
    for chip in rasterchip::CHIPS {
        let (bench, docs) = (Bench::new(chip), root().join("docs"));
        let mut figures = String::new();
        for plot in bench.plots() {
            let file = format!("images/{}/{}.svg", chip.part, plot.name);
            check(&docs.join(&file), &rasterchip::plot_to_svg(&plot).unwrap());
            figures += &format!("![{}]({file})\n", plot.title);
        }
        let measurements = table(Reading::HEADINGS, bench.measure_all().iter().map(Reading::cells));

        let (package, file) = (chips::package(chip), format!("images/{}/package.svg", chip.part));
        check(&docs.join(&file), &package::drawing(chip));
        let listed = table(
            Terminal::HEADINGS,
            package.pins.iter().chain(package.points).map(Terminal::cells),
        );
        let package = format!("![The package from above: {}]({file})\n\n{listed}", package.name);

        let path = docs.join(format!("{}.md", chip.part));
        let mut page = std::fs::read_to_string(&path).unwrap();
        for (name, text) in [
            ("package", package),
            ("pins", pins(chip)),
            ("registers", registers(chip)),
            ("measurements", measurements),
            ("plots", figures),
            ("assumed", assumed::of_chip(chip)),
        ]
        .into_iter()
        .chain((!chip.map.status.is_empty()).then(|| ("status", status(chip))))
        .chain((!chip.map.meters.is_empty()).then(|| ("meters", meters(chip))))
        {
            fill(&mut page, name, &text);
        }
        check(&path, &page);
    }
}

#[test]
fn only_the_last_measured_digit_may_drift() {
    let row = |typical, measured| {
        format!("| GV | 19 | {typical} | 25 | {measured} | dB | pass | Gain | |")
    };
    assert!(same(&row("22", "22.0"), &row("22", "21.9")));
    assert!(
        !same(&row("22", "22.0"), &row("22", "21.8"))
            && !same(&row("22", "22.0"), &row("23", "22.0"))
    );
}
