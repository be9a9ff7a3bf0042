//! Draws what one control does: its lowest, usual and highest values side by side.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use gst_video::{VideoFormat, VideoInfo};
use rasterchip_models::circuit::Overlay;
use rasterchip_models::device::viewer::Viewer;
use rasterchip_models::displays::{Canvas, tube};
use rasterchip_models::panel_video::ScreenKind;
use rasterchip_models::registers::{Kind, Settings, Stage};
use rasterchip_models::scope;
use rasterchip_models::signal::EncoderConfig;
use rasterchip_models::sources::broadcast::Reception;
use rasterchip_models::sources::cards::Card;

use crate::media::Still;
use crate::staged::{Staged, check_distinct};
use crate::{Device, Error};

/// The height of each picture, that of the caption under it, and the gap between two.
const HEIGHT: usize = 480;
const CAPTION: usize = 26;
const GAP: usize = 8;
/// Fields in which the loops settle, and how many of the last of them the display is shown.
const FIELDS: (usize, usize) = (40, 8);

/// One control to show.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Showcase {
    /// The device, whose own value of the control is the usual one.
    pub device: Device,
    /// The name of a field or a pin.
    pub control: String,
    /// A picture or a video, in place of the test card that suits the control.
    pub picture: Option<PathBuf>,
    /// A `.png` file. It appears only when it is whole.
    pub output: PathBuf,
}

impl Showcase {
    /// Describes a showcase on a test card.
    pub fn new(device: Device, control: impl Into<String>, output: impl Into<PathBuf>) -> Self {
        Self { device, control: control.into(), picture: None, output: output.into() }
    }

    /// What else is set, so that the control has something to act on.
    pub fn context(&self) -> &'static str {
        (self.device.chip().context)(&self.control)
    }

    /// The control's stage, and its three values as a user would type them.
    fn values(&self, usual: &Settings) -> Result<(Stage, [String; 3]), Error> {
        let map = self.device.chip().map;
        if let Some(pin) = map.pin(&self.control) {
            let [least, most] = pin.range();
            return Ok((pin.stage, [least, usual.pin(pin), most].map(|level| pin.format(level))));
        }
        let field = map.field(&self.control).ok_or_else(|| Error::Unknown {
            kind: "field",
            name: self.control.clone(),
            choices: map.names().collect(),
        })?;
        let highest = match field.kind {
            Kind::Choice(choices) => choices
                .iter()
                .rfind(|choice| !field.forbids(choice.value))
                .map(|choice| choice.value),
            _ => None,
        };
        Ok((
            field.stage,
            [0, usual.get(field), highest.unwrap_or(field.max())].map(|raw| field.format(raw)),
        ))
    }

    fn width(&self, settings: &Settings) -> usize {
        let screen = (self.device.chip().screen)(settings);
        let glass = tube::Profile::open(self.device.profile().unwrap_or(tube::Profile::USUAL)).ok();
        let (across, down) = glass
            .filter(|_| screen.kind == ScreenKind::Tube)
            .map_or(screen.aspect, |glass| glass.aspect());
        HEIGHT * across as usize / down as usize
    }

    /// Draws the three pictures and writes the file.
    pub fn run(&self) -> Result<(), Error> {
        crate::init()?;
        let (chip, mut usual) = (self.device.chip(), self.device.settings().clone());
        usual.assign_all(self.context())?;
        let (stage, values) = self.values(&usual)?;
        // The IF stage shows nothing of itself without a broadcast.
        let reception = self.device.reception().cloned().or_else(|| {
            (stage == Stage::If).then(|| {
                chip.switches.iter().for_each(|switch| usual.set(switch, 0));
                Reception::default()
            })
        });
        self.check_files()?;
        let still = self.picture.as_deref().map(Still::open).transpose()?;
        let file = Staged::new(&self.output)?;

        let is_geometry = stage == Stage::Timing || self.control.ends_with("-blk");
        let card = if is_geometry { Card::Crosshatch } else { Card::Colours };
        let caption = Overlay::new(&Card::Caption.draw((4, 3)).picture()).map(Arc::new);
        let width = self.width(&usual);
        let mut sheet = Sheet::new(3 * width + 2 * GAP);
        for (index, value) in values.iter().enumerate() {
            let mut settings = usual.clone();
            settings.assign(&self.control, value)?;
            let source = (chip.source)(&settings);
            // The picture keeps its shape, so that a change of the raster's shows.
            let source = EncoderConfig { aspect: (chip.source)(&usual).aspect, ..source };
            let drawn = card.draw(source.aspect);
            let picture = still.as_ref().map_or_else(|| Ok(drawn.picture()), Still::picture)?;
            let mut viewer =
                Viewer::new(chip, &settings, source, self.device.profile(), reception.as_ref());
            if self.control == "lrgb2-lev" {
                viewer.chain.set_overlay_on(1, caption.as_ref());
            }
            for field in 0..FIELDS.0 {
                viewer.feed(&picture);
                if field >= FIELDS.0 - FIELDS.1 {
                    let canvas = sheet.part(index * (width + GAP), 0, width, HEIGHT);
                    viewer.show(canvas).map_err(|error| Error::Pipeline(error.to_string()))?;
                }
            }
            let text =
                format!("{}={value} ({})", self.control, ["lowest", "usual", "highest"][index]);
            scope::caption(
                sheet.part(index * (width + GAP), HEIGHT, width, CAPTION),
                &[(0.5, &text)],
            );
        }
        file.file().write_all(&sheet.into_png()?).map_err(|error| file.error(error))?;
        file.commit()
    }

    fn check_files(&self) -> Result<(), Error> {
        let output = &self.output;
        if !output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) {
            return Err(Error::Request(format!(
                "{output:?} does not end in .png, which is the only format for this"
            )));
        }
        self.picture.as_deref().map_or(Ok(()), |picture| check_distinct(output, picture, "input"))
    }
}

/// The whole picture, as RGBx.
struct Sheet {
    width: usize,
    pixels: Vec<u8>,
}

impl Sheet {
    fn new(width: usize) -> Self {
        Self { width, pixels: [0x30, 0x30, 0x30, 0xff].repeat(width * (HEIGHT + CAPTION)) }
    }

    fn part(&mut self, x: usize, y: usize, width: usize, height: usize) -> Canvas<'_> {
        let stride = 4 * self.width;
        let pixels = &mut self.pixels[y * stride + 4 * x..][..(height - 1) * stride + 4 * width];
        Canvas { pixels, stride, width, height, offsets: [0, 1, 2] }
    }

    fn into_png(self) -> Result<Vec<u8>, Error> {
        let caps =
            VideoInfo::builder(VideoFormat::Rgbx, self.width as u32, (HEIGHT + CAPTION) as u32)
                .build()?
                .to_caps()?;
        let sample = gst::Sample::builder()
            .buffer(&gst::Buffer::from_slice(self.pixels))
            .caps(&caps)
            .build();
        let png = gst_video::convert_sample(
            &sample,
            &gst::Caps::new_empty_simple("image/png"),
            Some(gst::ClockTime::from_seconds(30)),
        );
        let buffer = png
            .map_err(|error| Error::Pipeline(error.to_string()))?
            .buffer_owned()
            .unwrap_or_default();
        Ok(buffer.map_readable()?.to_vec())
    }
}
