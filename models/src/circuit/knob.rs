//! The knobs on a set's front panel, and the controls of the chip that they turn.

/// A picture control that every device has under the same name.
///
/// Its position runs from 0 to 1, and at 0.5 it leaves the chip as it was aligned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Knob {
    /// The black level.
    Brightness,
    /// The gain.
    Contrast,
    /// The saturation.
    Color,
    /// The tint.
    Hue,
    /// The peaking of fine detail.
    Sharpness,
}

impl Knob {
    /// Every knob.
    pub const ALL: &[Self] =
        &[Self::Brightness, Self::Contrast, Self::Color, Self::Hue, Self::Sharpness];

    /// The position at which a knob changes nothing.
    pub const CENTRE: f64 = 0.5;

    /// The name that it is set by.
    pub fn name(self) -> &'static str {
        self.texts().0
    }

    /// What it does.
    pub fn meaning(self) -> &'static str {
        self.texts().1
    }

    fn texts(self) -> (&'static str, &'static str) {
        match self {
            Self::Brightness => ("knob-brightness", "The black level; higher is lighter"),
            Self::Contrast => ("knob-contrast", "The picture's gain; higher makes whites brighter"),
            Self::Color => ("knob-color", "The saturation; higher is more colourful"),
            Self::Hue => {
                ("knob-hue", "The tint; higher turns skin towards green, and lower towards red")
            }
            Self::Sharpness => ("knob-sharpness", "The strength of fine detail; higher is sharper"),
        }
    }

    /// The knob with a name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|knob| knob.name() == name)
    }
}

/// One field or pin that a knob turns. A knob may have several.
#[derive(Debug)]
pub(crate) struct Turn {
    pub knob: Knob,
    /// The name of the field or the pin.
    pub control: &'static str,
    /// Its value with the knob at 0 and at 1, where that half of the knob's travel moves it.
    pub ends: [Option<f64>; 2],
    /// The furthest that it moves from its aligned value.
    pub reach: f64,
}

impl Turn {
    /// A control that goes from `least` to `most` as its knob goes from 0 to 1.
    pub const fn new(knob: Knob, control: &'static str, least: f64, most: f64) -> Self {
        Self { knob, control, ends: [Some(least), Some(most)], reach: f64::INFINITY }
    }

    /// Keeps a control whose whole range would leave no picture within `reach` of its alignment.
    pub const fn within(self, reach: f64) -> Self {
        Self { reach, ..self }
    }

    /// The control's value at a position of the knob, where it has `aligned` at the centre.
    pub fn value(&self, aligned: f64, position: f64) -> f64 {
        let travel = 2.0 * (position - Knob::CENTRE);
        let end = self.ends[usize::from(travel > 0.0)].unwrap_or(aligned);
        aligned + (end - aligned).clamp(-self.reach, self.reach) * travel.abs()
    }
}
