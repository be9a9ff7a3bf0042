/// A resistor and a capacitor.
#[derive(Clone, Copy, Debug, Default)]
pub struct Smoother {
    /// The capacitor's level.
    pub level: f64,
}

impl Smoother {
    /// Follows `input` for a number of time constants.
    pub fn follow(&mut self, input: f64, time_constants: f64) -> f64 {
        // The small constant keeps a decay out of the slow denormal numbers.
        self.level += (input + 1e-30 - self.level) * time_constants / (1.0 + time_constants);
        self.level
    }
}
