//! The descriptions that Kdenlive and Shotcut need, as the table of parameters gives them.
//! `./run docs` rewrites them.

use std::path::Path;

use rasterchip_models::device::effect::{Item, Kind, PARAMETERS, Parameter, SUMMARY};

const NAME: &str = "rasterchip (CRT, VHS, viewfinder)";
const NOTICE: &str = "./run docs writes this file from the table of parameters.";

fn check(file: &str, text: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(file);
    if std::env::var_os("RASTERCHIP_WRITE_DOCS").is_some() {
        std::fs::write(&path, text).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == text, "{file} is stale; use ./run docs");
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}

/// What both editors store a parameter under. MLT takes its index, but knows a path only by its name.
fn key(index: usize, kind: &Kind) -> String {
    if matches!(kind, Kind::File) { "filename".into() } else { index.to_string() }
}

fn in_kdenlive((index, Parameter { label, meaning, kind, .. }): (usize, &Parameter)) -> String {
    let mut shown = String::new();
    let attributes = match kind {
        Kind::Menu(items) => {
            let names: Vec<_> = items.iter().map(|item| item.name).collect();
            // Kdenlive splits the labels at commas.
            let labels: Vec<_> = items.iter().map(|item| item.label().replace(',', "")).collect();
            shown = format!(
                "\n    <paramlistdisplay>{}</paramlistdisplay>",
                escaped(&labels.join(","))
            );
            format!(r#"type="list" default="{}" paramlist="{}""#, names[0], names.join(";"))
        }
        Kind::File => r#"type="url" default="" filter="*.toml|Presets""#.into(),
        Kind::Text => {
            shown = "\n    <paramlistdisplay>PLAY on the screen,Crop to fill the screen,Another specimen,A SNES on a VHS tape</paramlistdisplay>".into();
            r#"type="keywords" default="" paramlist="osd:play ;scaling:fill ;specimen:7 ;via:snes,vhs ""#.into()
        }
        Kind::Rate => return String::new(),
        Kind::Number { usual, most, unit } => {
            let (share, suffix) = (usual / most, if unit.is_empty() { " %" } else { unit });
            let scale = if unit.is_empty() { 100.0 } else { *most };
            format!(
                r#"type="animated" default="{share}" min="0" max="{scale}" factor="{scale}" suffix="{suffix}""#
            )
        }
    };
    let (key, label, meaning) = (key(index, kind), escaped(label), escaped(meaning));
    format!(
        "  <parameter name=\"{key}\" {attributes}>{shown}\n    <name>{label}</name>\n    <comment>{meaning}</comment>\n  </parameter>\n"
    )
}

#[test]
fn kdenlives_description_is_current() {
    let parameters: String = PARAMETERS.iter().enumerate().map(in_kdenlive).collect();
    let text = format!(
        r#"<?xml version="1.0"?>
<!DOCTYPE kpartgui>
<!-- {NOTICE} -->
<effect tag="frei0r.rasterchip" id="frei0r.rasterchip">
  <name>{NAME}</name>
  <description>{SUMMARY}</description>
  <author>The rasterchip developers</author>
{parameters}</effect>
"#
    );
    check("kdenlive/rasterchip.xml", &text);
}

fn in_shotcut((index, Parameter { label, meaning, kind, .. }): (usize, &Parameter)) -> String {
    let item =
        |item: &Item| format!("        {{ name: {:?}, label: {:?} }},\n", item.name, item.label());
    let rest = match kind {
        Kind::Menu(items) => {
            format!("kind: \"menu\", items: [\n{}    ]", items.iter().map(item).collect::<String>())
        }
        Kind::File | Kind::Text => "kind: \"text\"".into(),
        Kind::Rate => return String::new(),
        Kind::Number { usual, most, unit } => {
            let (scale, unit) = if unit.is_empty() { (100.0, " %") } else { (*most, *unit) };
            format!("kind: \"number\", usual: {}, scale: {scale}, unit: {unit:?}", usual / most)
        }
    };
    let key = key(index, kind);
    format!("    {{ key: {key:?}, label: {label:?}, meaning: {meaning:?}, {rest} }},\n")
}

#[test]
fn shotcuts_description_is_current() {
    let parameters: String = PARAMETERS.iter().enumerate().map(in_shotcut).collect();
    check("shotcut/parameters.js", &format!("// {NOTICE}\nvar all = [\n{parameters}];\n"));

    let numbers =
        PARAMETERS.iter().enumerate().filter(|it| matches!(it.1.kind, Kind::Number { .. }));
    let curve = |(index, Parameter { label, .. }): (usize, &Parameter)| {
        format!(
            "            Parameter {{ name: {label:?}; property: \"{index}\"; isCurve: true; minimum: 0; maximum: 1 }}"
        )
    };
    let curves = numbers.map(curve).collect::<Vec<_>>().join(",\n");
    let text = format!(
        r#"// {NOTICE}
import QtQuick 2.0
import org.shotcut.qml 1.0

Metadata {{
    type: Metadata.Filter
    name: "{NAME}"
    mlt_service: "frei0r.rasterchip"
    qml: "ui.qml"

    keyframes {{
        parameters: [
{curves}
        ]
    }}
}}
"#
    );
    check("shotcut/meta.qml", &text);
}
