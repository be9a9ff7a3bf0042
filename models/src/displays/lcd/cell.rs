//! What a field does to a panel, and when, wherever the panel is drawn.

use super::{Precharge, Profile};
use crate::displays::Shot;
use crate::displays::shutter::{self, Opening};
use crate::panel_video::{CODES_PER_VOLT, LcdTiming, Timing};

/// The table of transmittance has one entry for each 8 codes, which is 1.6 mV.
pub const TABLE_SHIFT: u32 = 3;
pub const TABLE_LEN: usize = 1 << (16 - TABLE_SHIFT);

/// How a field moves the dots.
pub struct Drive {
    /// The code that leaves no voltage across a dot. Without it, the panel is not driven at all.
    pub balance: Option<u16>,
    pub precharge: Precharge,
    /// How far a dot gets towards its voltage, as it darkens and as it clears.
    pub fractions: [f32; 2],
    /// Whether it is the first, which finds the panel already settled on it.
    pub is_first: bool,
}

/// How a picture weighs what the dots have done.
#[derive(Clone, Copy)]
pub enum Weighing {
    /// A weight for their state after the last field but one, and one for that after the last.
    Fields([f32; 2]),
    Shutter(Opening),
}

pub struct Cell {
    pub profile: Profile,
    /// What the backlight's supply has reached, from 0 to 1.
    pub supply: f32,
    pub shutter_s: f64,
    pub is_settled: bool,
    /// The backlight in the last field but one, and in the last.
    lit: [f32; 2],
    /// How long the last field lasts, and when in it each row is written.
    field_s: f64,
    rows_s: Vec<f64>,
}

impl Cell {
    pub fn new(profile: Profile) -> Self {
        let (lit, rows_s) = ([1.0; 2], Vec::new());
        Self { profile, supply: 1.0, shutter_s: 0.0, is_settled: false, lit, field_s: 1.0, rows_s }
    }

    /// The share of light that a settled dot passes, by its index in a table.
    pub fn transmittance(&self, index: usize) -> f64 {
        self.profile.transmittance((index << TABLE_SHIFT) as f64 / f64::from(CODES_PER_VOLT))
    }

    /// The time constants of darkening and of clearing. An exponential takes ln 9 of them from 10 % to 90 %.
    fn response_s(&self) -> [f64; 2] {
        [self.profile.darken_ms, self.profile.clear_ms].map(|ms| ms / 1000.0 / 9f64.ln())
    }

    /// Takes a field.
    pub fn drive(&mut self, timing: &LcdTiming, com_volts: Option<f64>, duration_s: f64) -> Drive {
        self.lit = [self.lit[1], f32::from(timing.is_powered()) * self.supply];
        self.field_s = duration_s.max(shutter::SHORTEST_S);
        let is_first = !std::mem::replace(&mut self.is_settled, true);
        let codes = self.profile.balance_volts(timing, com_volts) * f64::from(CODES_PER_VOLT);
        let fraction =
            |tau: f64| if is_first { 1.0 } else { 1.0 - (-duration_s / tau).exp() as f32 };
        Drive {
            balance: (timing.driven && timing.is_powered()).then_some(codes.round() as u16),
            precharge: Precharge::of(timing),
            fractions: self.response_s().map(fraction),
            is_first,
        }
    }

    /// Notes when a field writes each row. One that gets no line is written in the blanking ahead of them.
    pub fn time(&mut self, timing: &Timing) {
        let (first_s, line_s) = timing.line_times();
        let after = |line: i32| f64::from(line.saturating_sub(timing.first_line).max(0));
        self.rows_s.clear();
        self.rows_s.extend(timing.source_lines.iter().map(|&line| first_s + after(line) * line_s));
    }

    /// How many fields a picture can need. The state ahead of them is needed too.
    pub fn fields(&self) -> usize {
        if self.shutter_s > 0.0 { shutter::fields(self.shutter_s, self.field_s) } else { 1 }
    }

    pub fn weighing(&self, shot: Shot) -> Weighing {
        let [before, last] = self.lit;
        let weights = if shot.holds_two { [before / 2.0, last / 2.0] } else { [0.0, last] };
        Opening::of(shot, self.shutter_s, self.field_s)
            .map_or(Weighing::Fields(weights), Weighing::Shutter)
    }

    /// What a row gives a picture from the field that lies `age` before the last: a weight for its
    /// state ahead of that field, one for what it then lost, and one for what it gained.
    pub fn terms(&self, weighing: Weighing, row: usize, age: usize) -> [f32; 3] {
        let opening = match weighing {
            Weighing::Fields([before, last]) => return [before + last, last, last],
            Weighing::Shutter(opening) => opening,
        };
        let written_s = self.rows_s.get(row).map_or(0.0, |it| it.clamp(0.0, self.field_s));
        let [from_s, to_s] = opening.within(written_s - age as f64 * self.field_s, self.field_s);
        let [falling, rising] = self.response_s().map(|tau| {
            let left = |time_s: f64| (-time_s / tau).exp();
            (to_s - from_s + tau * (left(to_s) - left(from_s))) / (1.0 - left(self.field_s))
        });
        [to_s - from_s, falling, rising].map(|it| self.lit[1] * (it / opening.length_s()) as f32)
    }
}
