//! An active-matrix colour LCD with its dots in a delta arrangement.

mod cell;
mod crystal;
mod layout;
mod optics;
mod precharge;
mod profile;
mod shaded;
mod socket;
mod unit;

pub use super::ProfileError;
pub use profile::Profile;

use self::cell::Cell;
use self::crystal::Crystal;
use self::layout::Layout;
use self::optics::Optics;
pub(crate) use self::precharge::Precharge;
pub(super) use self::unit::{KIND, open};
use super::{Canvas, Shot, Workers};
use crate::dsp::Kernels;
use crate::panel_video::{LcdTiming, Screen};

assumed! { mod socket; }

/// A panel, with the state of each dot.
pub struct Panel {
    kernels: Kernels,
    cell: Cell,
    screen: Screen,
    crystal: Crystal,
    optics: Option<Optics>,
}

impl Panel {
    /// Makes a panel of the glass that `profile` describes, in the shape of `screen`, which has
    /// at least one triad and one row.
    pub fn new(kernels: Kernels, profile: Profile, screen: Screen) -> Self {
        let cell = Cell::new(profile);
        Self { kernels, crystal: Crystal::new(kernels, &cell, screen), cell, screen, optics: None }
    }

    /// Applies one field of panel-domain video, whose rows are `stride` bytes apart, for
    /// `duration_s`. Without `com_volts`, the common electrode has the chip's voltage, or
    /// its best one if the chip makes none.
    pub fn drive(
        &mut self,
        codes: &[u8],
        stride: usize,
        timing: &LcdTiming,
        com_volts: Option<f64>,
        duration_s: f64,
    ) {
        let drive = self.cell.drive(timing, com_volts, duration_s);
        self.crystal.hold(self.cell.fields());
        self.crystal.drive(codes, stride, drive);
    }

    /// Draws the lit glass as large as fits, with black around it.
    pub fn draw(&mut self, workers: &Workers, canvas: Canvas) {
        self.expose(workers, canvas, Shot::default());
    }

    fn expose(&mut self, workers: &Workers, canvas: Canvas, shot: Shot) {
        let (size, screen) = ((canvas.width, canvas.height), self.screen);
        self.optics.take_if(|optics| optics.layout.canvas_size != size);
        let new =
            || Optics::new(self.kernels, screen, Layout::new(&self.cell.profile, screen, size));
        self.optics.get_or_insert_with(new).draw(
            (&self.cell, &self.crystal),
            workers,
            canvas,
            shot,
        );
    }
}
