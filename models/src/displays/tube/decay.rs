//! How much of each line's light a shutter lets in, by when the beam passes and how the phosphors decay.

use super::lines::Lines;
use crate::displays::shutter::{self, Opening};

/// The tails of P22's green and blue, as Kuhn (2002) measured them: light falls as
/// (1 + t / time) to the power of minus the second number.
const TAILS: [(f64, f64); 2] = [(5.5e-6, 1.1), (5e-6, 1.11)];

assumed! {
    # "Tube's phosphors"
    const RED_S: f64 = 0.45e-3;
        "Time constant of red, under a shutter" ["ms"] "It is gone within a field, as Kuhn found.";
    + "The end of green's and blue's tails" ("After one field") "What would come later is shared out over that field.";
}

/// The light that each phosphor has given by some time after the beam, in units of its own.
fn given(time_s: f64) -> [f64; 3] {
    let [green, blue] =
        TAILS.map(|(knee_s, power)| 1.0 - (1.0 + time_s / knee_s).powf(1.0 - power));
    [1.0 - (-time_s / RED_S).exp(), green, blue]
}

/// Notes how much of each line is [seen](Lines::seen), in some fields of which the first is the
/// newest. The last stands for any before it too. Gives how much of a steady light is seen.
///
/// The whole light of one field counts as one, and an opening that is longer is scaled to that.
pub fn expose(fields: &mut [Lines], opening: Opening) -> f32 {
    let field_s = fields[0].duration_s;
    let gains = given(field_s).map(|whole| (field_s / opening.length_s()).min(1.0) / whole);
    for lines in &mut *fields {
        lines.seen.clear();
        lines.seen.resize(lines.traces.len(), [0.0; 3]);
    }
    for age in 0..shutter::fields(opening.length_s(), field_s) {
        let Lines { seen, first_s, line_s, .. } = &mut fields[age.min(fields.len() - 1)];
        for (line, seen) in seen.iter_mut().enumerate() {
            let passes_s = *first_s + (line as f64 + 0.5) * *line_s - age as f64 * field_s;
            let [from_s, to_s] = opening.within(passes_s, field_s);
            if to_s > from_s {
                let (before, after) = (given(from_s), given(to_s));
                (0..3).for_each(|at| seen[at] += (gains[at] * (after[at] - before[at])) as f32);
            }
        }
    }
    (opening.length_s() / field_s).min(1.0) as f32
}
