//! Input files that hold a signal: raw samples, or ld-decode's `.tbc`.

use std::io::Read;
use std::path::Path;

use gst::ClockTime;
use gst::prelude::*;
use rasterchip_models::signal::tbc::{TbcFiles, TbcReader};
use rasterchip_models::signal::{self, IfLayout, SampleFormat, Signal, Standard};

use crate::Error;

/// How much of a raw capture is searched for sync, in seconds.
const SEARCH_S: u64 = 2;

/// What a file of raw samples does not say of itself.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Raw {
    /// How the input stores a sample, unless its extension says so.
    pub format: Option<SampleFormat>,
    /// Samples a second of a raw input or output, if not [`Self::USUAL_RATE`].
    pub rate: Option<u32>,
    /// Where a television channel lies in the input. Complex samples are a channel without it.
    pub channel: Option<IfLayout>,
}

impl Raw {
    /// The rate of BT.601.
    pub const USUAL_RATE: u32 = 13_500_000;
}

/// A file of a signal.
pub struct Capture {
    pub signal: Signal,
    pub standard: Option<Standard>,
    pub duration: ClockTime,
    /// The properties of `analogparse`, unless the file is a `.tbc`.
    parser: Option<String>,
}

fn duration(samples: u64, rate: u32) -> ClockTime {
    ClockTime::SECOND.mul_div_floor(samples, rate.into()).unwrap_or(ClockTime::MAX)
}

impl Capture {
    /// Looks at a file of `bytes`, if its name or `raw` says that it holds a signal.
    pub fn probe(path: &Path, bytes: u64, raw: Raw) -> Result<Option<Self>, Error> {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        if let Some(format) = raw.format.or(SampleFormat::from_name(&extension)) {
            return Self::probe_raw(path, bytes, format, raw).map(Some);
        }
        if !extension.eq_ignore_ascii_case("tbc") {
            return Ok(None);
        }
        let reader = TbcReader::open(&TbcFiles::found_beside(path))
            .map_err(|error| Error::input(error.path, error.cause))?;
        Ok(Some(Self {
            signal: Signal::Composite,
            standard: Some(reader.standard()),
            duration: duration(reader.samples(), reader.rate()),
            parser: None,
        }))
    }

    fn probe_raw(path: &Path, bytes: u64, format: SampleFormat, raw: Raw) -> Result<Self, Error> {
        let rate = raw.rate.unwrap_or(Raw::USUAL_RATE);
        if !signal::RATES.contains(&rate) {
            let (least, most) = signal::RATES.into_inner();
            return Err(Error::Request(format!(
                "the rate cannot be {rate}; it is from {least} to {most} samples a second"
            )));
        }
        let mut parser = format!("format={} rate={rate}", format.name());
        let (signal, standard) = match raw.channel.or(format.is_complex().then(IfLayout::default)) {
            Some(IfLayout { carrier_hz, inverted }) => {
                parser += &format!(" signal=if carrier={carrier_hz} invert-spectrum={inverted}");
                (Signal::If, None)
            }
            None => (Signal::Composite, Some(find_standard(path, format, rate)?)),
        };
        Ok(Self {
            signal,
            standard,
            duration: duration(bytes / format.bytes() as u64, rate),
            parser: Some(parser),
        })
    }

    /// The elements that read it. The first is called `source`, and needs its `location`.
    pub fn launch_line(&self) -> String {
        match &self.parser {
            Some(parser) => format!("filesrc name=source blocksize=262144 ! analogparse {parser}"),
            None => "tbcsrc name=source".into(),
        }
    }

    /// Whether it has raw samples, and so a rate that was not read from it.
    pub fn is_raw(&self) -> bool {
        self.parser.is_some()
    }
}

/// The standard whose line rate a capture has.
fn find_standard(path: &Path, format: SampleFormat, rate: u32) -> Result<Standard, Error> {
    let mut file = std::fs::File::open(path).map_err(|error| Error::input(path, error))?;
    let (mut capture, mut bytes) = (signal::Capture::new(format, rate), Vec::new());
    let block = u64::from(rate) / 10 * format.bytes() as u64;
    for _ in 0..10 * SEARCH_S {
        bytes.clear();
        file.by_ref()
            .take(block)
            .read_to_end(&mut bytes)
            .map_err(|error| Error::input(path, error))?;
        capture.push(&bytes, &mut |_| {});
        if let Some(standard) = capture.standard() {
            return Ok(standard);
        }
    }
    Err(Error::input(
        path,
        format_args!(
            "its first {SEARCH_S} s have no line sync as {} at {rate} samples a second; check --format and --rate",
            format.name()
        ),
    ))
}
