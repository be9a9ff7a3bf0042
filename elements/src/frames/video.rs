//! Plain `video/x-raw` as input: its caps, and its frames as pictures.

use gst_video::prelude::*;
use gst_video::{VideoColorMatrix, VideoColorimetry, VideoFormat, VideoFrameRef, VideoInfo};
use rasterchip_models::displays::Canvas;
use rasterchip_models::signal::{Layout, Picture, PictureFormat, YuvCoding};

use super::hdr;

/// The greatest width or height of a picture that is read.
const MAX_SIZE: i32 = 16_384;
/// The same for one that is drawn.
const MAX_DRAWN: i32 = 8192;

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

/// The layouts of Y'CbCr that the encoder reads as they are.
const YUV_FORMATS: [VideoFormat; 4] = {
    use VideoFormat::*;
    [I420, Nv12, Yuy2, Uyvy]
};

/// What an element with an encoder takes. The deep formats spare HDR the loss of its low bits,
/// and the grey ones spare full-range grey a `videoconvert` that turns it red.
pub fn encoder_caps() -> gst::Caps {
    use VideoFormat::*;
    caps(
        RGB_FORMATS
            .into_iter()
            .chain(YUV_FORMATS)
            .chain([I42010le, P01010le, Argb64, Gray8, Gray16Le]),
    )
}

/// Whether [`read_picture`] takes frames like these.
pub fn is_read_directly(info: &VideoInfo) -> bool {
    RGB_FORMATS.contains(&info.format()) || YUV_FORMATS.contains(&info.format())
}

/// What the displays draw: square pixels of four bytes.
pub fn picture_caps() -> gst::Caps {
    let four_bytes = RGB_FORMATS
        .into_iter()
        .filter(|&format| gst_video::VideoFormatInfo::from_format(format).pixel_stride()[0] == 4);
    let mut caps = caps(four_bytes);
    caps.make_mut().set("pixel-aspect-ratio", gst::Fraction::new(1, 1));
    for side in ["width", "height"] {
        caps.make_mut().set(side, gst::IntRange::new(1, MAX_DRAWN));
    }
    caps
}

/// The caps feature of OpenGL's textures.
pub const GL_MEMORY: &str = "memory:GLMemory";

/// What a screen draws: pictures in sRGB, or else in HDR.
pub fn lit_caps(is_shaded: bool) -> gst::Caps {
    let (mut usual, mut deep) = (picture_caps(), picture_caps());
    deep.make_mut().set("format", gst::List::new(hdr::FORMATS.map(VideoFormat::to_str)));
    deep.make_mut().set("colorimetry", hdr::colorimetries());
    for (caps, format) in [(&mut usual, VideoFormat::Rgba), (&mut deep, VideoFormat::Rgb10a2Le)] {
        if is_shaded {
            caps.make_mut().set("format", format.to_str());
            caps.make_mut().set("texture-target", "2D");
            caps.make_mut().set_features_simple(Some(gst::CapsFeatures::new([GL_MEMORY])));
        }
    }
    [usual, deep].into_iter().collect()
}

/// What the frame grabber draws when it is interlaced. The pixels have the shape that the picture needs.
pub fn woven_caps() -> gst::Caps {
    let mut caps = picture_caps();
    let fields = caps.make_mut().structure_mut(0).expect("it has one");
    fields.remove_field("pixel-aspect-ratio");
    fields.set("width", 720);
    fields.set("height", gst::List::new([480, 576]));
    fields.set("interlace-mode", "interleaved");
    caps
}

/// What any display draws in memory, in sRGB.
pub fn drawn_caps() -> gst::Caps {
    [picture_caps(), woven_caps()].into_iter().collect()
}

/// A frame that a display can draw on.
pub fn canvas<'a>(frame: &'a mut VideoFrameRef<&mut gst::BufferRef>) -> Canvas<'a> {
    let offsets = if hdr::FORMATS.contains(&frame.format()) { hdr::offsets } else { rgb_offsets };
    let (stride, offsets) = (frame.plane_stride()[0] as usize, offsets(frame.info()));
    let (width, height) = (frame.width() as usize, frame.height() as usize);
    let [pixels, ..] = frame.planes_data_mut();
    Canvas { pixels, stride, width, height, offsets }
}

/// The frames that fixed caps describe.
///
/// `VideoInfo` forgets the range and all else of a colorimetry that has no matrix, which is what
/// decoders give for most full-range video. avidemux gives pixels a negative shape if rows run downwards.
pub fn describe(caps: &gst::CapsRef) -> Result<VideoInfo, glib::BoolError> {
    let (usual, mut caps) = (VideoInfo::from_caps(caps)?, caps.to_owned());
    let fields = caps.make_mut().structure_mut(0).expect("the caps were read");
    let stated = fields
        .get::<&str>("colorimetry")
        .ok()
        .and_then(|text| text.parse::<VideoColorimetry>().ok());
    if let Some(stated) = stated.filter(|stated| stated.matrix() == VideoColorMatrix::Unknown) {
        let whole = VideoColorimetry::new(
            stated.range(),
            usual.colorimetry().matrix(),
            stated.transfer(),
            stated.primaries(),
        );
        fields.set("colorimetry", whole.to_string());
    }
    fields.set(
        "pixel-aspect-ratio",
        gst::Fraction::new(usual.par().numer().saturating_abs(), usual.par().denom()),
    );
    VideoInfo::from_caps(&caps)
}

/// Where red, green and blue are in a packed pixel.
pub fn rgb_offsets(info: &VideoInfo) -> [usize; 3] {
    [0, 1, 2].map(|component| info.comp_poffset(component) as usize)
}

pub fn picture_format(info: &VideoInfo) -> PictureFormat {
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

fn unreadable(buffer: &gst::BufferRef, info: &VideoInfo, cause: impl std::fmt::Display) -> String {
    let (size, width, height, format) = (buffer.size(), info.width(), info.height(), info.format());
    format!("Cannot read {size} bytes as a {width}x{height} {format} frame: {cause}")
}

/// The error of a stream whose frames are not as they should be.
pub fn format_error(cause: String) -> gst::ErrorMessage {
    gst::error_msg!(gst::StreamError::Format, ("{cause}"))
}

/// Lends `reader` each plane of a frame, up to the end of the buffer, with its stride.
///
/// `VideoFrameRef` would trust a `GstVideoMeta` that reaches past that end.
fn read_planes<T>(
    buffer: &gst::BufferRef,
    info: &VideoInfo,
    reader: impl FnOnce(&[(&[u8], usize)]) -> Result<T, String>,
) -> Result<T, String> {
    let map = buffer.map_readable().map_err(|error| unreadable(buffer, info, error))?;
    let meta = buffer.meta::<gst_video::VideoMeta>();
    let (offsets, strides) =
        meta.as_ref().map_or((info.offset(), info.stride()), |meta| (meta.offset(), meta.stride()));
    let mut planes = [(&[][..], 0); 4];
    for (plane, (&offset, &stride)) in planes.iter_mut().zip(offsets.iter().zip(strides)) {
        let stride = usize::try_from(stride)
            .map_err(|_| unreadable(buffer, info, "its stride is negative"))?;
        *plane = (map.get(offset..).unwrap_or_default(), stride);
    }
    reader(&planes)
}

/// Lends a buffer to `reader` as a picture.
pub fn read_picture<T>(
    buffer: &gst::BufferRef,
    info: &VideoInfo,
    reader: impl FnOnce(&Picture) -> T,
) -> Result<T, gst::ErrorMessage> {
    read_planes(buffer, info, |planes| {
        let picture = Picture::new(picture_format(info), planes)
            .map_err(|error| unreadable(buffer, info, error))?;
        let is_studio = info.colorimetry().range() == gst_video::VideoColorRange::Range16_235;
        Ok(reader(&picture.with_studio_rgb(is_studio && info.is_rgb())))
    })
    .map_err(format_error)
}

/// Refuses a frame whose planes do not lie inside its buffer.
pub fn check_planes(buffer: &gst::BufferRef, info: &VideoInfo) -> Result<(), String> {
    read_planes(buffer, info, |planes| check_rows(buffer, info, planes))
}

fn check_rows(
    buffer: &gst::BufferRef,
    info: &VideoInfo,
    planes: &[(&[u8], usize)],
) -> Result<(), String> {
    let components = if info.format_info().has_palette() { 1 } else { info.n_components() };
    for component in 0..components as u8 {
        let (bytes, stride) = planes[info.comp_plane(component) as usize];
        let row = info.comp_width(component) as usize * info.comp_pstride(component) as usize;
        if stride < row || bytes.len() < stride * (info.comp_height(component) as usize - 1) + row {
            return Err(unreadable(
                buffer,
                info,
                format_args!("its rows are {stride} bytes apart"),
            ));
        }
    }
    Ok(())
}

/// Lends `reader` the bytes and the stride of a frame that has one plane.
pub fn read_rows<T>(
    buffer: &gst::BufferRef,
    info: &VideoInfo,
    reader: impl FnOnce(&[u8], usize) -> Result<T, gst::ErrorMessage>,
) -> Result<T, gst::ErrorMessage> {
    read_planes(buffer, info, |planes| {
        check_rows(buffer, info, planes)?;
        Ok(reader(planes[0].0, planes[0].1))
    })
    .map_err(format_error)?
}
