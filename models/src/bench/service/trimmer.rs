//! Turns some controls together until some errors are least.

use super::Rig;
use crate::registers::{Kind, Settings};

/// The most times that it works out which way to turn.
const ROUNDS: usize = 8;
/// How many steps it throws a control, to get out of a dip that is not the deepest. That clears the
/// overlap between two ranges of a DAC.
const THROWS: [f64; 4] = [24.0, -24.0, 60.0, -60.0];
/// A part of the board is set in steps of this size.
const PART_STEP: f64 = 0.01;

/// Reads the errors, unless there is no picture to read.
type Errors<'a> = &'a dyn Fn(&Rig) -> Option<Vec<f64>>;

/// A field or a part, which is turned in whole steps.
struct Control<'a>(&'a str);

impl Control<'_> {
    fn get(&self, settings: &Settings) -> f64 {
        match (settings.map().field(self.0), settings.map().pin(self.0)) {
            (Some(field), _) => settings.get(field).into(),
            (_, pin) => pin.map_or(0.0, |pin| (settings.pin(pin) / PART_STEP).round()),
        }
    }

    fn set(&self, settings: &mut Settings, steps: f64) {
        if let Some(field) = settings.map().field(self.0) {
            settings.set(field, (steps.round() as u8).min(field.max()));
        } else if let Some(pin) = settings.map().pin(self.0) {
            settings.set_pin(pin, (steps.round() / PART_STEP.recip()).clamp(0.0, pin.range()[1]));
        }
    }

    fn moved(&self, settings: &Settings, steps: f64) -> Settings {
        let mut moved = settings.clone();
        self.set(&mut moved, self.get(settings) + steps);
        moved
    }
}

/// Whether a control that turns through a range has no more room in one direction.
pub fn is_at_end(name: &str, settings: &Settings) -> bool {
    let is_choice = settings.map().field(name).is_some_and(|it| matches!(it.kind, Kind::Choice(_)));
    !is_choice && [-1.0, 1.0].iter().any(|&way| Control(name).moved(settings, way) == *settings)
}

/// The root of the mean square.
fn size(errors: Option<&[f64]>) -> f64 {
    errors.map_or(f64::INFINITY, |errors| {
        (errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64).sqrt()
    })
}

/// The turns that would leave the least errors, if each control had only its `slopes`.
fn solve(slopes: &[Vec<f64>], errors: &[f64]) -> Vec<f64> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (mut turns, mut left) = (vec![0.0; slopes.len()], errors.to_vec());
    // One control at a time, over and over, which leaves one that does nothing where it is.
    for _ in 0..400 {
        for (turn, slope) in turns.iter_mut().zip(slopes) {
            let more = -dot(slope, &left) / (dot(slope, slope) + 1e-9);
            *turn += more;
            left.iter_mut().zip(slope).for_each(|(left, slope)| *left += more * slope);
        }
    }
    turns
}

/// The best settings so far.
struct Search<'a> {
    rig: &'a mut Rig,
    read: Errors<'a>,
    best: Settings,
    errors: Option<Vec<f64>>,
}

impl Search<'_> {
    /// Tries some settings, and keeps them if they leave under a `share` of the errors.
    fn offer(&mut self, settings: Settings, share: f64) -> bool {
        if settings == self.best {
            return false;
        }
        self.rig.turn(&settings);
        let errors = (self.read)(self.rig);
        let is_better = size(errors.as_deref()) < share * size(self.errors.as_deref());
        if is_better {
            (self.best, self.errors) = (settings, errors);
        }
        is_better
    }

    /// How each error moves with one step of a control.
    fn slope(&mut self, control: &Control, errors: &[f64]) -> Vec<f64> {
        let up = control.moved(&self.best, 3.0);
        let tried = if up == self.best { control.moved(&self.best, -3.0) } else { up };
        let steps = control.get(&tried) - control.get(&self.best);
        self.rig.turn(&tried);
        let moved = (self.read)(self.rig).unwrap_or_else(|| errors.to_vec());
        moved.iter().zip(errors).map(|(moved, error)| (moved - error) / steps).collect()
    }

    /// Turns all the controls at once, as far as their slopes say or else less far.
    fn leap(&mut self, controls: &[Control]) -> bool {
        let Some(errors) = self.errors.clone() else { return false };
        let slopes: Vec<_> = controls.iter().map(|control| self.slope(control, &errors)).collect();
        let (turns, from) = (solve(&slopes, &errors), self.best.clone());
        [1.0, 0.5, 0.2].into_iter().any(|share| {
            let turned = |settings, (control, turn): (&Control, &f64)| {
                control.moved(&settings, share * turn)
            };
            self.offer(controls.iter().zip(&turns).fold(from.clone(), turned), 0.97)
        })
    }

    /// Leaps for as long as that helps.
    fn descend(&mut self, controls: &[Control]) {
        (0..ROUNDS).take_while(|_| self.leap(controls)).count();
    }

    /// Descends from other settings, and keeps the result if it is clearly better.
    fn restart(&mut self, from: Settings, controls: &[Control]) {
        self.rig.turn(&from);
        let errors = (self.read)(self.rig);
        let mut other = Search { rig: self.rig, read: self.read, best: from, errors };
        other.descend(controls);
        let found = other.best;
        self.offer(found, 0.85);
    }
}

/// Turns the controls with some names, and leaves the rig at the best settings. Gives the size of
/// the errors before and after, which is infinite if there is no picture.
///
/// While that size is over `tolerance`, it starts again: first from the controls' values in
/// `design`, and then with one control at a time thrown far from where it is.
pub fn trim(
    rig: &mut Rig,
    names: &[&str],
    read: Errors,
    design: &Settings,
    tolerance: f64,
) -> [f64; 2] {
    let (errors, best) = (read(rig), rig.settings().clone());
    let before = size(errors.as_deref());
    let mut search = Search { rig, read, best, errors };
    let controls: Vec<_> = names.iter().map(|name| Control(name)).collect();
    let first = names.first().and_then(|name| search.best.map().field(name));
    if let Some(Kind::Choice(choices)) = first.map(|field| &field.kind) {
        for choice in choices.iter().filter(|choice| choice.nick != "through") {
            let steps = f64::from(choice.value) - controls[0].get(&search.best);
            search.offer(controls[0].moved(&search.best, steps), 0.85);
        }
    } else {
        search.descend(&controls);
        let mut designed = search.best.clone();
        controls.iter().for_each(|control| control.set(&mut designed, control.get(design)));
        let throws = THROWS
            .iter()
            .flat_map(|&steps| controls.iter().map(move |control| (control, steps)))
            .map(|(control, steps)| control.moved(&designed, steps));
        for from in std::iter::once(designed.clone()).chain(throws) {
            if size(search.errors.as_deref()) <= tolerance {
                break;
            }
            search.restart(from, &controls);
        }
    }
    search.rig.turn(&search.best);
    [before, size(search.errors.as_deref())]
}
