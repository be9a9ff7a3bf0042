//! What a display says of itself, which is all that a device and its hosts know of it.

use super::gpu::{Gpu, Output};
use super::{CONTROLS, Canvas, KINDS, Pq, ProfileError, Workers};
use crate::controls::{Control, Moment, Values};
use crate::dsp::Kernels;
use crate::panel_video::{PanelField, Screen, ScreenKind, Timing};
use crate::signal::Scaling;
use crate::signal::Standard;

/// One field of panel-domain video, wherever its memory is.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a> {
    /// The rows, each `stride` bytes after the one before.
    pub codes: &'a [u8],
    /// Bytes from one row to the next.
    pub stride: usize,
    /// Its shape.
    pub screen: Screen,
    /// Its timing, which fits that shape.
    pub timing: &'a Timing,
    /// How long it lasts.
    pub duration_s: f64,
}

impl<'a> From<&'a PanelField> for Field<'a> {
    fn from(PanelField { codes, screen, timing, duration_s, .. }: &'a PanelField) -> Self {
        // A pipeline carries it in whole nanoseconds, and every host has to draw the same picture.
        let duration_s = (1e9 * duration_s).round() / 1e9;
        Self { codes, stride: screen.row_bytes(), screen: *screen, timing, duration_s }
    }
}

/// How a picture of a display is taken.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shot {
    /// Whether it has the mean light of the last field and of the one before, where no shutter is set.
    pub holds_two: bool,
    /// When its frame ends, in seconds from the start of the last field, and how long the frame
    /// lasts. Without this, the frame is that field.
    pub frame: Option<(f64, f64)>,
    /// Its coding, if that is not sRGB. Only a kind that [has light](Kind::has_light) heeds it.
    pub pq: Option<Pq>,
}

/// Where a picture goes.
#[derive(Debug)]
pub enum Target<'a> {
    /// Memory, for a display that was [opened](Kind::open) for the processor.
    Memory(Canvas<'a>),
    /// The output of the GPU that the display was [given](Kind::open_shaded).
    Gpu(Output),
}

/// A display at work: it takes fields, and gives pictures.
pub trait Glass: Send {
    /// Says what shape of picture fills the raster, as width over height, or that the raster has its own.
    /// Only a kind that [`shapes_pictures`](Kind::shapes_pictures) heeds it.
    fn reshape(&mut self, _shape: Option<f64>) {}

    /// Says whether the pictures of the next fields will be HDR.
    fn set_hdr(&mut self, _is_hdr: bool) {}

    /// Applies a field, with the values that its controls have then, for pictures of a size. With no
    /// size the field is too late to be seen, and is given as little work as will do.
    fn take(
        &mut self,
        field: Field,
        values: Moment,
        workers: &Workers,
        size: Option<Size>,
    ) -> Result<(), ProfileError>;

    /// Draws the glass as the last field leaves it, as large as fits and with black around it.
    fn draw(&mut self, workers: &Workers, target: Target, shot: Shot);

    /// Forgets what it holds, so that the next field finds it settled.
    fn forget(&mut self);

    /// Makes its last picture in memory transparent outside the glass. The fourth byte of a pixel is alpha.
    fn cut_out(&self, _pixels: &mut [[u8; 4]]) {}
}

/// The width and the height of a picture.
pub type Size = (usize, usize);
/// The width and the height of a glass, as a ratio.
pub type Shape = (u32, u32);
/// Makes a display, from a profile's name or path, or else as its chip would have it.
pub type Opener = fn(Kernels, Option<&str>) -> Result<Box<dyn Glass>, ProfileError>;

/// Does the same for a GPU.
pub type ShadedOpener = fn(Box<dyn Gpu>, Option<&str>) -> Result<Box<dyn Glass>, ProfileError>;

/// One kind of display.
#[derive(Debug)]
pub struct Kind {
    /// What it is, in a few words.
    pub name: &'static str,
    /// The heading of its controls in a panel and in a preset.
    pub section: &'static str,
    /// The name of its element.
    pub element: &'static str,
    /// The value of `display` that asks for it, unless it takes profiles.
    pub profile: Option<&'static str>,
    /// The panel-domain video that it takes.
    pub takes: &'static [ScreenKind],
    /// What a user can set on it.
    pub controls: &'static [Control],
    /// Whether a picture of any shape fills the raster, and gets that shape back here. `scaling` then acts here too.
    pub shapes_pictures: bool,

    /// Its shape with a profile, for fields of a screen. It fails if the profile cannot be had.
    pub shape: fn(Option<&str>, Screen) -> Result<Shape, ProfileError>,
    /// Makes one.
    pub open: Opener,
    /// Makes one that draws with shaders, if it has any.
    pub open_shaded: Option<ShadedOpener>,
}

impl Kind {
    /// The name of the element that draws it with shaders.
    pub fn shaded_element(&self) -> String {
        format!("gl{}", self.element)
    }

    /// Whether it is a screen, whose light can be given in HDR.
    pub fn has_light(&self) -> bool {
        self.profile.is_none()
    }

    /// Its own controls and those of the whole device that it carries out, at their defaults.
    pub fn usual(&self) -> Values {
        let scaling = self.shapes_pictures.then_some(&Scaling::CONTROL);
        Values::usual(self.controls.iter().chain(CONTROLS).chain(scaling))
    }

    /// The values of its element: any profile, and those of its controls.
    pub fn values(&self, profile: Option<&str>, own: &Values) -> Values {
        let profile = Control::stated("profile", profile.unwrap_or_default());
        self.profile.is_none().then_some(profile).into_iter().chain(own.iter().cloned()).collect()
    }

    /// The kind of display that a value of `display` asks for, to show some panel-domain video.
    pub fn of(screen: ScreenKind, profile: Option<&str>) -> &'static Self {
        let named = KINDS.iter().find(|kind| profile.is_some() && kind.profile == profile);
        let usual = || KINDS.iter().find(|kind| kind.takes.contains(&screen));
        named.or_else(usual).expect("every chip has a display")
    }
}

impl Screen {
    /// The standard whose fields are most like its own. A panel shows NTSC or PAL.
    #[doc(hidden)]
    pub fn standard(&self) -> Standard {
        let hz = f64::from(self.field_rate.0) / f64::from(self.field_rate.1);
        let (all, is_tube): (&[_], _) = match self.kind {
            ScreenKind::Lcd => (&Standard::ALL, 0.0),
            ScreenKind::Tube => (&Standard::RASTERS, 1.0),
        };
        let distance = |it: &Standard| {
            let lines = it.raster().field_lines() - self.rows as f64;
            (it.raster().field_hz() - hz).abs() + is_tube * lines.abs()
        };
        all.iter()
            .copied()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .expect("there are some")
    }
}
