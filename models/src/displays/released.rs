//! What earlier releases had in the place of [`Glass`].

use super::{Canvas, Glass, ProfileError, Shot, Target, Workers, lcd, tube};
use crate::dsp::Kernels;
use crate::panel_video::{PanelField, ScreenKind};

/// Either kind of display.
pub enum Display {
    /// An LCD panel.
    Lcd(Box<lcd::Panel>),
    /// A picture tube.
    Tube(Box<tube::Tube>),
}

impl Display {
    /// Makes the display that a field is meant for, or one of that kind with a profile.
    pub fn open(
        kernels: Kernels,
        profile: Option<&str>,
        field: &PanelField,
    ) -> Result<Self, ProfileError> {
        Ok(match field.screen.kind {
            ScreenKind::Lcd => Self::Lcd(Box::new(lcd::open(kernels, profile, field.into())?)),
            ScreenKind::Tube => Self::Tube(Box::new(tube::open(kernels, profile)?)),
        })
    }

    /// Applies a field of the shape that it was made for, and draws the result.
    pub fn show(&mut self, field: &PanelField, workers: &Workers, canvas: Canvas) {
        match self {
            Self::Lcd(panel) => {
                panel.take_field(field.into(), None);
                panel.draw(workers, canvas);
            }
            Self::Tube(tube) => {
                tube.take_field(field.into(), workers, Some((canvas.width, canvas.height)));
                tube.draw(workers, Target::Memory(canvas), Shot::default());
            }
        }
    }
}
