//! The picture on a chip's on-screen input.

use std::sync::Arc;

use crate::signal::{Caption, Layout, Osd, Picture};

/// What the character generator shows, stretched over the whole picture area.
#[derive(Clone, Debug)]
pub struct Overlay {
    pub(crate) width: usize,
    /// Red, green, blue and alpha.
    pixels: Vec<[u8; 4]>,
}

impl Overlay {
    /// Repeats one line, which is not empty, all the way down. Its levels are out of 3 V.
    #[cfg(feature = "bench")]
    pub(crate) fn from_line(volts: impl Iterator<Item = [f32; 4]>) -> Self {
        let pixels: Vec<_> = volts
            .map(|pins| {
                pins.map(|volts| (volts / crate::signal::LOGIC_VOLTS * 255.0).round() as u8)
            })
            .collect();
        Self { width: pixels.len(), pixels }
    }

    /// Copies an RGB picture. Other layouts give `None`.
    pub fn new(picture: &Picture) -> Option<Self> {
        let format = picture.format();
        let Layout::Rgb { bytes, offsets, alpha } = format.layout else { return None };
        let pixels = (0..format.height)
            .flat_map(|row| picture.row(0, row).chunks_exact(bytes))
            .map(|pixel| {
                let [red, green, blue] = offsets.map(|at| pixel[at]);
                [red, green, blue, alpha.map_or(255, |at| pixel[at])]
            });
        Some(Self { width: format.width, pixels: pixels.collect() })
    }

    /// Its pixels along row `row` of a picture of `rows`, if that is one.
    pub fn row(&self, row: usize, rows: usize) -> Option<&[[u8; 4]]> {
        let height = self.pixels.len() / self.width;
        self.pixels.chunks_exact(self.width).nth((2 * row + 1) * height / (2 * rows))
    }
}

/// The board's character generator, as it feeds an on-screen input.
#[doc(hidden)]
#[derive(Debug)]
pub struct CharacterGenerator {
    osd: Osd,
    caption: Caption,
    /// The newest overlay, and the one before it, whose memory is used again once no chip holds it.
    overlays: [Arc<Overlay>; 2],
}

impl CharacterGenerator {
    pub fn new(osd: &Osd) -> Self {
        let caption = Caption::default();
        let blank = |()| Overlay { width: Caption::WIDTH, pixels: caption.pixels().collect() };
        Self { osd: osd.clone(), overlays: [(); 2].map(blank).map(Arc::new), caption }
    }

    /// What it was made to show.
    pub fn osd(&self) -> &Osd {
        &self.osd
    }

    /// What it shows at a time.
    pub fn at(&mut self, time_s: f64) -> &Arc<Overlay> {
        if self.osd.draw(time_s, &mut self.caption) {
            self.overlays.swap(0, 1);
            let pixels = &mut Arc::make_mut(&mut self.overlays[0]).pixels;
            pixels.iter_mut().zip(self.caption.pixels()).for_each(|(old, new)| *old = new);
        }
        &self.overlays[0]
    }
}
