//! Switches a device on, and records some of its chip's pins.

use rayon::prelude::*;

use super::runner::Set;
use super::{Description, DeviceError};
use crate::chips;
use crate::circuit::Fault;
use crate::probe::{Probe, Reading, Terminal};
use crate::registers::{Pin, PinKind};
use crate::signal::{Picture, RATES, Scaling};

/// The loops have settled after this many fields, which is a whole number of PAL's colour sequences.
const SETTLED: i64 = 24;
/// The samples a second of a trace, unless it or one beside it is a clock's.
const RATE: u32 = 54_000_000;
/// A trace of lines begins this share of a line ahead of sync.
const LEAD: f64 = 0.04;
/// The shortest span.
const LEAST_LINES: f64 = 0.005;

/// What a trace covers. It is triggered by the source's own sync.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Span {
    /// Some lines. They begin with the one that has a number in the standard, or else a quarter of
    /// the way down the picture. Either number may have a fraction.
    Lines(Option<f64>, f64),
    /// The first field of a frame.
    Field,
}

/// What one pin did.
#[derive(Clone, Debug)]
pub struct Trace {
    /// Its figures over four fields, whatever the span.
    pub reading: Reading,
    /// The time of its first sample after the span's trigger, and its samples a second.
    pub start_s: f64,
    pub rate: f64,
    pub volts: Vec<f32>,
}

/// 75 % colour bars in the upper half, and then a staircase and a band of white. Its edges are as
/// gentle as a generator's, so that they do not ring.
fn card() -> Vec<u8> {
    const EDGE: [usize; 7] = [1, 6, 15, 20, 15, 6, 1];
    let sharp = |x: usize, y: usize| match (y, x / 80) {
        _ if !(4..636).contains(&x) => [0; 3],
        (..240, bar) => [1, 2, 0].map(|bit| if bar >> bit & 1 == 0 { 191 } else { 0 }),
        (..360, step) => [step * 255 / 7; 3],
        _ => [255; 3],
    };
    let level = |x: usize, y: usize, colour: usize| {
        let weighed =
            EDGE.iter().zip(x..).map(|(it, x)| it * sharp(x.saturating_sub(3), y)[colour]);
        (weighed.sum::<usize>() / 64) as u8
    };
    (0..3 * 640 * 480).map(|at| level(at / 3 % 640, at / 3 / 640, at % 3)).collect()
}

#[doc(hidden)]
impl Description {
    /// The faults that its board has at time zero.
    pub fn faults(&self) -> Vec<&'static Fault> {
        let names = self.get("fault").unwrap_or_default();
        let is_named = |fault: &&Fault| names.split(',').any(|name| name.trim() == fault.name);
        chips::faults(self.chip).iter().filter(is_named).collect()
    }

    /// The same device without them, but in any mode that they need to show.
    pub fn mended(&self) -> Self {
        let mut device = self.clone();
        let values = self.faults().into_iter().flat_map(|fault| fault.values);
        let is_mode = |name: &str| {
            let is_choice =
                |pin: &Pin| pin.name.starts_with("pin-") && !matches!(pin.kind, PinKind::Volts(..));
            self.chip.map.field(name).is_some() || self.chip.map.pin(name).is_some_and(is_choice)
        };
        let modes =
            values.filter(|it| is_mode(it.0)).filter_map(|it| Some((it.0, self.get(it.0)?)));
        for (name, value) in [("fault", "none".into())].into_iter().chain(modes) {
            device.set(name, &value).expect("the device has just had these values");
        }
        device
    }

    /// The trace of each pin that the model has, while it shows a picture or else a test card. Any
    /// keyframes keep their first values.
    pub fn probe(
        &self,
        pins: &[&'static Terminal],
        picture: Option<&Picture>,
        span: Span,
    ) -> Result<Vec<Option<Trace>>, DeviceError> {
        let (mut device, card) = (self.clone(), card());
        let card = Picture::rgb(640, 480, &card).expect("it has that size");
        if picture.is_none() {
            device.set_scaling(Scaling::Stretch);
        }
        device.hold(0.0);
        if device.get("power").is_some_and(|it| it == "false") {
            let cause =
                "power=false switches off only the display, so the chip's pins would not show it";
            return Err(DeviceError::Request(cause.into()));
        }
        let height = picture.unwrap_or(&card).format().height;
        let expects = device.wiring().settings_at(0.0, height, &mut device.settings.clone());
        device.check_sources_in(expects.standard)?;
        let wiring = device.wiring_for(expects);
        let raster = wiring.raster_at(0.0, height);

        let (trigger, first, lines) = match span {
            Span::Lines(first, lines) => {
                let usual = raster.first_picture_line + raster.picture_lines / 4;
                let (first, last) = (first.unwrap_or(usual.into()), f64::from(raster.lines));
                if !(first >= 1.0 && lines >= LEAST_LINES && first + lines <= last + 1.0) {
                    return Err(DeviceError::Request(format!(
                        "cannot show {lines} lines from line {first}; a frame of {} has the lines 1 to {last}, and the least to show is {LEAST_LINES}",
                        raster.name
                    )));
                }
                (first.floor() - 1.0, first - 1.0 - LEAD * lines.min(1.0), lines)
            }
            Span::Field => (0.0, 0.0, raster.line_hz() / raster.field_hz()),
        };
        let rate = if pins.iter().any(|pin| pin.is_fast()) { *RATES.end() } else { RATE };
        let record = |&pin: &&'static Terminal| {
            let mut set = Set::new(&wiring, 0, height);
            let Some(mut probe) = Probe::new(device.chip, pin, set.front.format, rate) else {
                return Ok(None);
            };
            let (mut start, mut volts) = (None, Vec::new());
            for field in 0..SETTLED + 6 {
                let is_on = field >= SETTLED - 2;
                is_on.then(|| probe.clip_on(&mut set.chain, &set.settings[0]));
                set.run_field(&wiring, (picture.unwrap_or(&card), height), &mut |_, _| {});
                probe.read(&mut set.chain, &set.settings[0], &mut |first, [pin, _]| {
                    start.get_or_insert(first);
                    volts.extend_from_slice(pin);
                });
            }
            let rate = f64::from(probe.rate());
            let frame = SETTLED as f64 / raster.field_hz() * rate - start.unwrap_or(0) as f64;
            let part = |first: f64, lines: f64| {
                let [from, len] = [first, lines].map(|lines| lines / raster.line_hz() * rate);
                volts.get((frame + from).round() as usize..)?.get(..len.round() as usize)
            };
            let whole = part(0.0, 4.0 * raster.line_hz() / raster.field_hz());
            let (whole, shown) = whole.zip(part(first, lines)).ok_or_else(|| {
                DeviceError::Request("with these settings, the chip gives no fields".into())
            })?;
            let start_s = (first - trigger) / raster.line_hz();
            Ok(Some(Trace {
                reading: Reading::of(whole, rate),
                start_s,
                rate,
                volts: shown.into(),
            }))
        };
        pins.par_iter().map(record).collect()
    }
}
