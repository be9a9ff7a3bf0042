//! All that a pin's volts in one line can follow from. Times are in samples of the chip's input.

use std::cell::OnceCell;
use std::f64::consts::{PI, TAU};
use std::sync::{Arc, LazyLock};

use super::Terminal;
use crate::circuit::{Chip, Count, Overlay};
use crate::dsp::Row;
use crate::panel_video::{CODES_PER_VOLT, PanelField, Sweep};
use crate::registers::{Pin, Settings, board};
use crate::signal::{Format, Raster};
use crate::waveform::{Waveform, pin_index};

/// A pin's volts at any time in a line.
pub type Shape<'a> = Box<dyn Fn(f64) -> f64 + 'a>;

/// The shape of a level that holds through a line.
pub fn steady<'a>(volts: impl Into<f64>) -> Shape<'a> {
    let volts = volts.into();
    Box::new(move |_| volts)
}

/// A windowed sinc of this many taps, at this many places between two samples.
const TAPS: usize = 12;
const PLACES: usize = 256;
static SINC: LazyLock<Vec<[f64; TAPS]>> = LazyLock::new(|| {
    let sinc = |x: f64| if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) };
    let weights = |place: usize| {
        let raw: [f64; TAPS] = std::array::from_fn(|tap| {
            let x = (tap + 1) as f64 - (TAPS / 2) as f64 - place as f64 / PLACES as f64;
            sinc(x) * sinc(x / (TAPS / 2) as f64)
        });
        raw.map(|weight| weight / raw.iter().sum::<f64>())
    };
    (0..PLACES).map(weights).collect()
});

/// Some of a node's samples, and the number of the first.
pub struct Stretch {
    pub first: i64,
    pub samples: Row,
}

pub struct Sight<'a> {
    pub chip: &'static Chip,
    pub pin: &'static Terminal,
    /// Which of several like pins it is.
    pub index: usize,
    pub settings: &'a Settings,
    pub format: Format,
    pub field: &'a PanelField,
    /// The one logic pin that is asked for in this field.
    pub(super) waveform: &'a OnceCell<Waveform<'a>>,
    pub(super) overlays: &'a [Option<Arc<Overlay>>; 2],
    pub(super) stretch: &'a Stretch,
    pub(super) lines_before: u64,
    /// This line, and the next.
    pub count: &'a Count,
    pub next: &'a Count,
}

impl<'a> Sight<'a> {
    /// The datasheet's voltage, or else zero.
    pub fn rest(&self) -> f64 {
        self.pin.volts.unwrap_or(0.0)
    }

    /// The raster that the chip is set for.
    pub fn raster(&self) -> &'static Raster {
        (self.chip.source)(self.settings).standard.raster()
    }

    /// A length of time in samples.
    pub fn samples(&self, seconds: f64) -> f64 {
        seconds * f64::from(self.format.rate)
    }

    /// How far through the line a time is.
    pub fn share(&self, at: f64) -> f64 {
        (at - self.count.start) / self.count.period
    }

    /// The node as the line begins.
    pub fn level(&self) -> f64 {
        self.joined(self.count.start)
    }

    /// The node with straight lines between its samples, which suits one that clips or switches.
    pub fn joined(&self, at: f64) -> f64 {
        let place = at - self.stretch.first as f64;
        let [before, after] = [0, 1].map(|next| self.stretch.samples[place as usize + next]);
        f64::from(before) + place.fract() * f64::from(after - before)
    }

    /// The node as a signal with nothing above half of the sample rate.
    pub fn smooth(&self, at: f64) -> f64 {
        let place = at - self.stretch.first as f64;
        let near = &self.stretch.samples[place as usize + 1 - TAPS / 2..][..TAPS];
        let weights = &SINC[(place.fract() * PLACES as f64) as usize];
        near.iter().zip(weights).map(|(&volts, weight)| f64::from(volts) * weight).sum()
    }

    /// That with a gain, on a level.
    pub fn wave(&'a self, volts: f64, gain: impl Into<f64>) -> Shape<'a> {
        let gain = gain.into();
        Box::new(move |at| volts + gain * self.smooth(at))
    }

    /// The level of the `pin-` control that this pin has.
    pub fn held(&self) -> f64 {
        let is_own = |it: &&Pin| it.name.starts_with("pin-") && it.number == self.pin.number;
        self.chip.map.pins.iter().find(is_own).map_or(self.rest(), |it| self.settings.pin(it))
    }

    /// A supply of some volts, with the board's ripple.
    pub fn supply(&'a self, volts: f64) -> Shape<'a> {
        let [ripple, hz] = [board::RIPPLE, board::RIPPLE_RATE].map(|it| self.settings.pin(&it));
        Box::new(move |at| volts + ripple / 2.0 * (TAU * hz * at / self.samples(1.0)).sin())
    }

    /// An oscillator that the line counter divides by `cycles`, with its middle and its peak.
    pub fn oscillator(&'a self, cycles: f64, [volts, peak]: [f64; 2]) -> Shape<'a> {
        let before = (self.lines_before as f64 * cycles).fract();
        Box::new(move |at| volts + peak * (TAU * (before + cycles * self.share(at))).sin())
    }

    /// The timing of a logic pin in this field.
    pub fn waveform(&self, name: &str) -> &'a Waveform<'a> {
        self.waveform.get_or_init(|| Waveform::with(&self.field.timing, pin_index(name)))
    }

    /// A time in that. A field that is too long repeats its last line.
    pub fn in_field_s(&self, at: f64) -> f64 {
        let timing = &self.field.timing;
        let line = if timing.tube.is_some() { self.row() } else { self.count.line };
        ((line as f64).min(f64::from(timing.lines - 1)) + self.share(at)) / timing.line_hz
    }

    /// A logic pin, which is at 0 V or at `high_volts`.
    pub fn logic(&'a self, name: &str, high_volts: impl Into<f64>) -> Shape<'a> {
        let (waveform, volts) = (self.waveform(name), high_volts.into());
        let pin = pin_index(name).expect("the timing has this pin");
        Box::new(move |at| if waveform.level_at(pin, self.in_field_s(at)) { volts } else { 0.0 })
    }

    /// The row of a tube's field that has this line. A field that is too long stays on its last.
    pub fn row(&self) -> usize {
        self.count.line.min(self.field.screen.rows - 1)
    }

    /// A tube's deflection in this line.
    pub fn sweep(&self) -> Sweep {
        self.field.timing.tube.as_ref().map_or(Sweep::CENTRED, |tube| tube.sweeps[self.row()])
    }

    /// A time as a column of that row.
    pub fn column(&self, at: f64) -> f64 {
        (at - self.count.start.round()).max(0.0)
    }

    /// A tube's red, green or blue drive, or its velocity modulation.
    pub fn drive(&self, channel: usize, at: f64) -> f64 {
        let (screen, column) = (self.field.screen, self.column(at));
        let codes = self.field.codes[self.row() * screen.row_bytes()..].as_chunks().0;
        let [before, after] = [0, 1].map(|next| {
            let code = codes[4 * (column as usize + next).min(screen.columns - 1) + channel];
            f64::from(u16::from_le_bytes(code)) / f64::from(CODES_PER_VOLT)
        });
        before + column.fract() * (after - before)
    }

    /// One of the on-screen inputs. `volts` takes its red, green, blue and alpha, from 0 to 1.
    pub fn overlay(&'a self, input: usize, volts: impl Fn([f64; 4]) -> f64 + 'a) -> Shape<'a> {
        let raster = self.raster();
        let row =
            raster.picture_row(raster.sync_line(self.field.timing.odd) + self.count.line as u32);
        let pixels = self.overlays[input].as_ref().zip(row);
        let pixels =
            pixels.and_then(|(it, row)| it.row(row, raster.picture_rows())).unwrap_or_default();
        Box::new(move |at| {
            let across = (at - self.count.start - self.samples(raster.picture_start_s))
                / self.samples(raster.picture_width_s);
            let pixel =
                pixels.get((across * pixels.len() as f64) as usize).filter(|_| across >= 0.0);
            volts(pixel.copied().unwrap_or_default().map(|code| f64::from(code) / 255.0))
        })
    }
}
