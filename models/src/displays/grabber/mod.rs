//! A frame grabber on a chip's outputs, in place of a screen. It gives the whole picture at the
//! levels of the pins, with nothing of glass in it.

mod dots;
mod drawn;
mod frame;
mod shaded;
mod sweeps;

use self::dots::Dots;
use self::drawn::Drawn;
use self::frame::{Frame, Lines, Plan, Store};
use self::shaded::Shaded;
use super::supply::Mains;
use super::{Field, Glass, Kind, ProfileError, Shot, Size, Target, Workers, clear_around};
use crate::controls::{Moment, controls};
use crate::dsp::Kernels;
use crate::panel_video::{CODES_PER_VOLT, ScreenKind, TubeTiming};
use crate::signal::Scaling;

/// The level of white above black, which is that of a full beam.
const WHITE: f32 = TubeTiming::WHITE_VOLTS as f32 * CODES_PER_VOLT;

assumed! {
    mod dots;

    # "Frame grabber"
    const OUTPUTS_S: (f64, f64) = (0.05, 0.05);
        "Time constant of the chip's outputs at the mains switch" ("on {}, off {}") ["ms"];
    + "What clocks the grabber" ("The chip's own line loop") "The picture then bends as it would on that chip's screen.";
}

/// No screen.
pub static KIND: Kind = Kind {
    name: "frame grabber",
    section: "grabber",
    element: "framegrabber",
    profile: Some("none"),
    takes: &[ScreenKind::Tube, ScreenKind::Lcd],
    controls: controls! {
        "interlaced" "Interlaced" Switch = 0 "Whether each frame is two fields woven together, at 720 × 480 or 720 × 576";
    },
    shapes_pictures: true,

    shape: |_, screen| Ok(screen.aspect),
    open: |kernels, _| Ok(Box::new(Grabber::new(kernels, Box::new(Drawn::new(kernels))))),
    open_shaded: Some(|gpu, _| {
        Ok(Box::new(Grabber::new(Kernels::detect(), Box::new(Shaded::new(gpu)))))
    }),
};

struct Grabber {
    kernels: Kernels,
    /// The width over the height of the picture that fills the raster, if that is not the raster's own.
    shape: Option<f64>,
    frame: Option<Frame>,
    store: Box<dyn Store>,
    dots: Option<Dots>,
    mains: Mains,
    gain: f32,
}

impl Grabber {
    fn new(kernels: Kernels, store: Box<dyn Store>) -> Self {
        let mains = Mains::default();
        Self { kernels, shape: None, frame: None, store, dots: None, mains, gain: 0.0 }
    }
}

impl Glass for Grabber {
    fn reshape(&mut self, shape: Option<f64>) {
        self.shape = shape;
    }

    fn take(
        &mut self,
        field: Field,
        values: Moment,
        workers: &Workers,
        size: Option<Size>,
    ) -> Result<(), ProfileError> {
        self.gain = self.mains.read(values).level(OUTPUTS_S) * 255.0 / WHITE;
        let is_woven = values.get("interlaced").whole() != 0;
        let Some(canvas) = size else {
            self.forget();
            return Ok(());
        };
        let (kernels, own) = (self.kernels, field.screen.aspect);
        let scaling = Scaling::NAMED[values.get("scaling").whole() as usize].1;
        // An interlaced frame keeps each line for a row, and has pixels of the shape that this needs.
        let scaling = if is_woven { Scaling::Stretch } else { scaling };
        let shape = self.shape.unwrap_or(f64::from(own.0) / f64::from(own.1));
        let mut store = |lines: &dyn Lines| {
            let plan = Plan { canvas, shape, scaling, rows: lines.rows() };
            self.frame.take_if(|frame| frame.plan != plan);
            let frame = self.frame.get_or_insert_with(|| Frame::new(plan));
            frame.is_woven = is_woven;
            let pace = frame.admit(lines);
            self.store.take(frame, pace, lines, workers);
        };
        match &field.timing.tube {
            Some(timing) => store(&sweeps::Sweeps::new(kernels, field, timing)),
            None => store(&Dots::follow(&mut self.dots, field)?.lines(field)),
        }
        Ok(())
    }

    fn draw(&mut self, workers: &Workers, target: Target, _: Shot) {
        let size = match &target {
            Target::Memory(canvas) => (canvas.width, canvas.height),
            Target::Gpu(output) => output.size,
        };
        let frame = self.frame.as_ref().filter(|it| it.plan.canvas == size && !it.is_empty());
        self.store.draw(frame, self.gain, workers, target);
    }

    fn forget(&mut self) {
        self.frame.iter_mut().for_each(Frame::forget);
    }

    fn cut_out(&self, pixels: &mut [[u8; 4]]) {
        if let Some(Frame { plan, columns, rows, .. }) = &self.frame {
            clear_around(pixels, plan.canvas.0, (columns, rows), |_, _| {});
        }
    }
}
