//! Plain `video/x-raw` as input: its caps, its frames as pictures, and their cadence in fields.

use gst::{ClockTime, glib};
use gst_video::prelude::*;
use gst_video::{VideoFormat, VideoFrameRef, VideoInfo};
use rasterchip_models::signal::{self, Layout, Picture, PictureFormat, YuvCoding};

/// The greatest width or height of a picture, in or out.
pub const MAX_SIZE: i32 = 16_384;

pub const RGB_FORMATS: [VideoFormat; 10] = {
    use VideoFormat::*;
    [Bgrx, Rgbx, Xrgb, Xbgr, Bgra, Rgba, Argb, Abgr, Rgb, Bgr]
};

pub fn caps(formats: impl IntoIterator<Item = VideoFormat>) -> gst::Caps {
    gst_video::VideoCapsBuilder::new()
        .format_list(formats)
        .width_range(1..=MAX_SIZE)
        .height_range(1..=MAX_SIZE)
        .build()
}

/// What the encoder reads.
pub fn encoder_caps() -> gst::Caps {
    use VideoFormat::*;
    caps(RGB_FORMATS.into_iter().chain([I420, Nv12, Yuy2, Uyvy]))
}

/// What the displays draw: square pixels of four bytes.
pub fn picture_caps() -> gst::Caps {
    let four_bytes = RGB_FORMATS
        .into_iter()
        .filter(|&format| gst_video::VideoFormatInfo::from_format(format).pixel_stride()[0] == 4);
    let mut caps = caps(four_bytes);
    caps.make_mut().set("pixel-aspect-ratio", gst::Fraction::new(1, 1));
    caps
}

/// Where red, green and blue are in a packed pixel.
pub fn rgb_offsets(info: &VideoInfo) -> [usize; 3] {
    [0, 1, 2].map(|component| info.comp_poffset(component) as usize)
}

fn picture_format(info: &VideoInfo) -> PictureFormat {
    let colorimetry = info.colorimetry();
    let (kr, kb) = colorimetry
        .matrix()
        .kr_kb()
        .map_or((YuvCoding::BT601.kr, YuvCoding::BT601.kb), |(kr, kb)| (kr as f32, kb as f32));
    let coding = YuvCoding {
        kr,
        kb,
        full_range: colorimetry.range() == gst_video::VideoColorRange::Range0_255,
        cosited: info.chroma_site().contains(gst_video::VideoChromaSite::H_COSITED),
    };
    let layout = match info.format() {
        VideoFormat::I420 => Layout::I420(coding),
        VideoFormat::Nv12 => Layout::Nv12(coding),
        VideoFormat::Yuy2 => Layout::Yuy2(coding),
        VideoFormat::Uyvy => Layout::Uyvy(coding),
        _ => Layout::Rgb {
            bytes: info.comp_pstride(0) as usize,
            offsets: rgb_offsets(info),
            alpha: info.has_alpha().then(|| info.comp_poffset(3) as usize),
        },
    };
    let par = info.par();
    PictureFormat {
        width: info.width() as usize,
        height: info.height() as usize,
        pixel_aspect: f64::from(par.numer()) / f64::from(par.denom()),
        layout,
    }
}

/// Lends a buffer to `reader` as a picture.
pub fn read_picture<T>(
    buffer: &gst::BufferRef,
    info: &VideoInfo,
    reader: impl FnOnce(&Picture) -> T,
) -> Result<T, gst::ErrorMessage> {
    let unreadable = |cause: &dyn std::fmt::Display| {
        let (size, width, height, format) =
            (buffer.size(), info.width(), info.height(), info.format());
        gst::error_msg!(
            gst::StreamError::Format,
            ("Cannot read {size} bytes as a {width}x{height} {format} frame: {cause}")
        )
    };
    let frame = VideoFrameRef::from_buffer_ref_readable(buffer, info)
        .map_err(|error| unreadable(&error))?;
    let planes: Vec<_> = frame
        .planes_data()
        .into_iter()
        .zip(frame.plane_stride().iter().map(|&stride| stride as usize))
        .collect();
    Ok(reader(&Picture::new(picture_format(info), &planes).map_err(|error| unreadable(&error))?))
}

/// What to do when a picture's shape is not the screen's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, glib::Enum)]
#[enum_type(name = "GstRasterchipScaling")]
pub enum Scaling {
    #[default]
    #[enum_value(name = "Show all of the picture, between black bars", nick = "fit")]
    Fit,
    #[enum_value(name = "Cover the screen, and crop the rest", nick = "fill")]
    Fill,
    #[enum_value(name = "Cover the screen, and distort the picture", nick = "stretch")]
    Stretch,
}

impl Scaling {
    pub fn property() -> glib::ParamSpec {
        glib::ParamSpecEnum::builder::<Self>("scaling")
            .nick("Scaling")
            .blurb("How plain video of another shape goes onto the screen")
            .mutable_playing()
            .build()
    }
}

impl From<Scaling> for signal::Scaling {
    fn from(scaling: Scaling) -> Self {
        match scaling {
            Scaling::Fit => Self::Fit,
            Scaling::Fill => Self::Fill,
            Scaling::Stretch => Self::Stretch,
        }
    }
}

/// A field that begins this soon before a frame still shows that frame.
const SLACK_S: f64 = 1e-3;
/// A longer gap between frames is skipped, not filled with fields.
const MAX_GAP_S: f64 = 1.0;

/// One frame of input, and when it is shown.
#[derive(Clone)]
pub struct Frame {
    pub buffer: gst::Buffer,
    pub info: VideoInfo,
    start_s: f64,
    end_s: f64,
}

/// Deals frames of any rate to fields of a fixed one. Each field shows the newest frame.
#[derive(Default)]
pub struct Cadence {
    previous: Option<Frame>,
    current: Option<Frame>,
    next_field_s: f64,
}

impl Cadence {
    /// Takes the next frame. One of unknown length lasts for a field.
    pub fn push(&mut self, buffer: gst::Buffer, info: &VideoInfo) {
        let fps = info.fps();
        let nominal_s = if fps.numer() > 0 {
            f64::from(fps.denom()) / f64::from(fps.numer())
        } else {
            1.0 / 60.0
        };
        let last_end_s = self.current.as_ref().map(|frame| frame.end_s);
        let start_s = buffer.pts().map(ClockTime::seconds_f64).or(last_end_s).unwrap_or(0.0);
        let end_s = start_s
            + buffer
                .duration()
                .filter(|duration| !duration.is_zero())
                .map_or(nominal_s, ClockTime::seconds_f64);
        if last_end_s.is_none() || (start_s - self.next_field_s).abs() > MAX_GAP_S {
            self.next_field_s = start_s;
        }
        self.previous = self.current.replace(Frame { buffer, info: info.clone(), start_s, end_s });
    }

    /// The frame for the next field and that field's time, if the frames so far reach it.
    pub fn due(&self) -> Option<(Frame, ClockTime)> {
        let time_s = self.next_field_s + SLACK_S;
        let current = self
            .current
            .as_ref()
            .filter(|frame| time_s < frame.end_s.max(frame.start_s + 2.0 * SLACK_S))?;
        let frame = self.previous.as_ref().filter(|_| time_s < current.start_s).unwrap_or(current);
        Some((frame.clone(), ClockTime::try_from_seconds_f64(self.next_field_s).ok()?))
    }

    /// Moves on by one field.
    pub fn advance(&mut self, field_hz: f64) {
        self.next_field_s += field_hz.recip();
    }
}
