//! The tube as the display of a device.

use super::face::Face;
use super::shaded::Shaded;
use super::tuning::CONTROLS;
use super::{Layout, Profile, Scan, Tube};
use crate::controls::Moment;
use crate::displays::{
    Field, Glass, Kind, ProfileError, Shot, Size, Target, Workers, clear_around,
};
use crate::dsp::Kernels;
use crate::panel_video::ScreenKind;

/// A picture tube.
pub static KIND: Kind = Kind {
    name: "picture tube",
    section: "tube",
    element: "crttube",
    profile: None,
    takes: &[ScreenKind::Tube],
    controls: CONTROLS,
    shapes_pictures: false,

    shape: |profile, _| Ok(Profile::open(profile.unwrap_or(Profile::USUAL))?.aspect()),
    open: |kernels, profile| Ok(Box::new(open(kernels, profile)?)),
    open_shaded: Some(|gpu, profile| {
        Ok(Box::new(Shaded::new(gpu, Profile::open(profile.unwrap_or(Profile::USUAL))?)))
    }),
};

/// Makes the usual tube, or one with a profile.
pub fn open(kernels: Kernels, profile: Option<&str>) -> Result<Tube, ProfileError> {
    Ok(Tube::new(kernels, Profile::open(profile.unwrap_or(Profile::USUAL))?))
}

impl<'a> Scan<'a> {
    pub(super) fn of(field: Field<'a>) -> Option<Self> {
        let Field { codes, stride, screen, timing, duration_s } = field;
        let timing = timing.tube.as_ref()?;
        Some(Self { codes, stride, columns: screen.columns, timing, duration_s })
    }
}

impl Tube {
    pub(crate) fn take_field(&mut self, field: Field, workers: &Workers, size: Option<Size>) {
        match size.zip(Scan::of(field)) {
            Some((size, scan)) => self.scan(scan, workers, size).time(field.timing),
            None => self.skip(field.duration_s),
        }
    }
}

impl Glass for Tube {
    fn set_hdr(&mut self, is_hdr: bool) {
        self.chassis.beam.is_hdr = is_hdr;
    }

    fn take(
        &mut self,
        field: Field,
        values: Moment,
        workers: &Workers,
        size: Option<Size>,
    ) -> Result<(), ProfileError> {
        // The phosphors keep their light as the controls are turned.
        if self.chassis.follow(values, field.timing.odd)
            && let Some(Layout { columns, rows, face, .. }) = &mut self.layout
        {
            *face = Face::new(self.kernels, &self.chassis.profile, columns.len(), rows.len());
        }
        self.take_field(field, workers, size);
        Ok(())
    }

    fn draw(&mut self, workers: &Workers, target: Target, shot: Shot) {
        if let Target::Memory(canvas) = target {
            self.expose(workers, canvas, shot);
        }
    }

    fn forget(&mut self) {
        self.history.forget();
        self.waiting = 0;
    }

    fn cut_out(&self, pixels: &mut [[u8; 4]]) {
        if let Some(Layout { canvas_size, columns, rows, face, .. }) = &self.layout {
            clear_around(pixels, canvas_size.0, (columns, rows), |y, row| face.rim[y].cut(row));
        }
    }
}
