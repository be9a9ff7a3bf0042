//! sigrok's session files, which are ZIP archives of raw samples.

use std::io::{Read, Seek};

use zip::ZipArchive;

use super::channels::{Channels, MAX_CHANNELS};
use super::{EXPORT_FROM_LOGIC, Events, Options, Remarks, cells};
use crate::bus::BusError;
use crate::text::MAX_BYTES;

/// The most that the samples of a session may unpack to.
pub const MAX_UNPACKED_BYTES: u64 = 4 << 30;

fn damaged(cause: impl std::fmt::Display) -> BusError {
    BusError::Unclear(format!("it is not a whole sigrok session: {cause}"))
}

/// Reads a `.sr` file.
pub fn read_session(
    input: impl Read + Seek,
    options: &Options,
    events: Events,
) -> Result<(), BusError> {
    with_remarks(input, options, events).map(drop)
}

pub fn with_remarks(
    input: impl Read + Seek,
    options: &Options,
    events: Events,
) -> Result<Remarks, BusError> {
    let mut archive = ZipArchive::new(input).map_err(damaged)?;
    let has = |name| archive.index_for_name(name).is_some();
    if has("meta.json") {
        return Err(BusError::Unclear(format!(
            "it is a capture of Saleae Logic 2; {EXPORT_FROM_LOGIC}"
        )));
    }
    if has("header") && !has("metadata") {
        return Err(BusError::Unclear(
            "it is a capture of DSView; open it there, and export it as VCD".into(),
        ));
    }
    let mut metadata = String::new();
    let entry = archive.by_name("metadata").map_err(|_| damaged("it has no metadata"))?;
    entry.take(MAX_BYTES as u64).read_to_string(&mut metadata).map_err(damaged)?;
    let value = |key: &str| {
        let mut pairs = metadata.lines().filter_map(|line| line.split_once('='));
        pairs.find(|pair| pair.0.trim() == key).map(|pair| pair.1.trim())
    };
    let width = value("unitsize")
        .and_then(|width| width.parse().ok())
        .filter(|width| (1..=MAX_CHANNELS / 8).contains(width));
    let (stem, width) = value("capturefile")
        .zip(width)
        .ok_or_else(|| damaged("it has no logic channels, or over 64"))?;
    let rate =
        options.rate.or_else(|| cells::with_prefix(&value("samplerate")?.to_lowercase(), "hz"));
    let name = |channel: usize| {
        value(&format!("probe{}", channel + 1))
            .map_or_else(|| channel.to_string(), str::to_lowercase)
    };
    let mut channels = Channels::new((0..8 * width).map(name).collect(), options);

    let number = |name: &str| {
        if name == stem {
            Some(0)
        } else {
            name.strip_prefix(stem)?.strip_prefix('-')?.parse::<u64>().ok()
        }
    };
    let mut chunks: Vec<_> =
        archive.file_names().filter_map(|name| Some((number(name)?, name.to_owned()))).collect();
    chunks.sort_unstable();
    let mut total = 0u64;
    for (_, name) in &chunks {
        total = total.saturating_add(archive.by_name(name).map_err(damaged)?.size());
    }
    if total > MAX_UNPACKED_BYTES {
        return Err(BusError::Unclear(format!(
            "it unpacks to {total} bytes, and the most is {MAX_UNPACKED_BYTES}"
        )));
    }

    let (mut bytes, mut count) = (Vec::new(), 0u64);
    for (_, name) in &chunks {
        let entry = archive.by_name(name).map_err(damaged)?;
        // One byte more than it states lets the archive check its sum, and shows a lie.
        let size = entry.size();
        let mut entry = entry.take(size + 1);
        while (&mut entry).take(MAX_BYTES as u64).read_to_end(&mut bytes).map_err(damaged)? > 0 {
            for sample in bytes.chunks_exact(width) {
                let levels = sample.iter().rfold(0, |levels, &byte| levels << 8 | u64::from(byte));
                channels.push((rate.map(|rate| count as f64 / rate), None), levels, events)?;
                count += 1;
            }
            bytes.drain(..bytes.len() / width * width);
        }
        if entry.limit() == 0 {
            return Err(damaged("it holds more than it states"));
        }
    }
    channels.finish(events).map(|()| channels.remarks(rate.map(f64::recip)))
}
