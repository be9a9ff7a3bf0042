//! `rasterchip measure`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use rasterchip::models::bench::{Bench, Reading, Verdict};
use serde_json::{Value, json};

use crate::table;

#[derive(clap::Args)]
pub struct Args {
    /// The part number, such as cxa2543r
    chip: String,
    /// Change a field or pin before each row sets its own; may be repeated
    #[arg(long, value_name = "FIELD=VALUE")]
    set: Vec<String>,
    /// Also draw the frequency responses, γ curves and timing charts into a folder, as SVG
    #[arg(long, value_name = "DIR")]
    plot: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn row_json(&Reading { row, measured, verdict }: &Reading) -> Value {
    let [min, typ, max] = row.limits;
    json!({
        "symbol": row.symbol,
        "item": row.item,
        "min": min,
        "typ": typ,
        "max": max,
        "limits": row.source_of_limits(),
        "unit": row.unit,
        "measured": measured,
        "verdict": verdict.name(),
        "reason": Some(row.reason).filter(|reason| !reason.is_empty()),
    })
}

pub fn run(args: Args, out: &mut dyn Write) -> Result<()> {
    let chip = rasterchip::find_chip(&args.chip)?;
    let mut bench = Bench::new(chip);
    for setting in &args.set {
        let (name, value) = crate::split_setting(setting)?;
        bench.settings.assign(name, value).map_err(rasterchip::Error::from)?;
    }
    if let Some(folder) = &args.plot {
        rasterchip::write_plots(&bench.plots(), folder)?;
    }

    let readings = bench.measure_all();
    let count = |verdict| readings.iter().filter(|reading| reading.verdict == verdict).count();
    if args.json {
        writeln!(
            out,
            "{:#}",
            json!({"chip": chip.part, "rows": readings.iter().map(row_json).collect::<Value>()})
        )?;
    } else {
        table::write(out, Reading::HEADINGS, readings.iter().map(Reading::cells))?;
        let is_assumed = |reading: &&Reading| {
            reading.verdict == Verdict::Pass && reading.row.has_assumed_limits()
        };
        let assumed = readings.iter().filter(is_assumed).count();
        writeln!(
            out,
            "\n{} pass within the datasheet's limits, {assumed} within assumed ones, {} fail, {} not modelled",
            count(Verdict::Pass) - assumed,
            count(Verdict::Fail),
            count(Verdict::NotModelled)
        )?;
    }
    let failed: Vec<_> = readings
        .iter()
        .filter(|reading| reading.verdict == Verdict::Fail)
        .map(|reading| reading.row.symbol)
        .collect();
    ensure!(failed.is_empty(), "outside the datasheet's limits: {}", failed.join(", "));
    Ok(())
}
