//! AVIF. A library reads its boxes, and GStreamer's AV1 decoder its pictures.

use std::borrow::Cow;
use std::num::NonZeroU32;
use std::ops::Range;
use std::time::Duration;

use gst_video::{
    VideoColorMatrix, VideoColorPrimaries, VideoColorRange, VideoColorimetry, VideoTransferFunction,
};
use image::metadata::Orientation;
use image::{DynamicImage, RgbaImage, imageops};
use zenavif_parse::{AvifParser, ColorInformation, GridConfig};

use super::{Frames, Stored, check_size, damaged, from_sample, still};
use crate::media::mp4::Colours;
use crate::media::track::Track;
use crate::media::video::set_full_range;

/// A temporal delimiter, which a stream has ahead of each picture and a file leaves out.
const DELIMITER: [u8; 2] = [0x12, 0];

type Decoded = Box<dyn Iterator<Item = Result<RgbaImage, String>>>;

/// What the colour box says. Without one, the colours are taken to be those of JPEG.
fn colorimetry(bytes: &[u8]) -> VideoColorimetry {
    let Colours { codes: [primaries, transfer, matrix], is_full_range } =
        Colours::of_picture(bytes).unwrap_or(Colours { codes: [1, 13, 6], is_full_range: true });
    VideoColorimetry::new(
        if is_full_range { VideoColorRange::Range0_255 } else { VideoColorRange::Range16_235 },
        match VideoColorMatrix::from_iso(matrix) {
            VideoColorMatrix::Unknown => VideoColorMatrix::Bt601,
            matrix => matrix,
        },
        VideoTransferFunction::from_iso(transfer),
        VideoColorPrimaries::from_iso(primaries),
    )
}

/// Decodes some pictures in order: of colour if `stated` is given, or else of alpha.
fn decode(packets: Vec<Cow<[u8]>>, stated: Option<VideoColorimetry>) -> Result<Decoded, String> {
    let caps = gst::Caps::builder("video/x-av1")
        .field("stream-format", "obu-stream")
        .field("alignment", "tu")
        .build();
    let count = packets.len();
    let packets = packets.iter().map(|packet| {
        if packet.starts_with(&DELIMITER) {
            packet.to_vec()
        } else {
            [&DELIMITER, &packet[..]].concat()
        }
    });
    let mut track = Track::of_packets(&caps, packets.collect())?;
    Ok(Box::new((0..count).map(move |_| {
        let (frame, _) = track.pull()?.ok_or("a picture in it cannot be decoded")?;
        from_sample(&frame, |fields, info| match stated {
            None => set_full_range(fields, info),
            Some(colours) => {
                fields.set("colorimetry", colours.to_string());
                // With no matrix, the three planes are green, blue and red.
                if colours.matrix() == VideoColorMatrix::Rgb {
                    fields.set("format", info.name().replace("Y444", "GBR"));
                }
            }
        })
    })))
}

/// Lays out the tiles of a grid.
fn assemble(grid: &GridConfig, tiles: Decoded) -> Result<RgbaImage, String> {
    let (tiles, columns): (Vec<_>, _) =
        (tiles.collect::<Result<_, _>>()?, u32::from(grid.columns).max(1));
    let (width, height) = tiles.first().ok_or("its grid has no tile")?.dimensions();
    let stated = |side, whole| if side == 0 { whole } else { side };
    let size = (
        stated(grid.output_width, width * columns),
        stated(grid.output_height, height * u32::from(grid.rows)),
    );
    check_size(size)?;
    let mut whole = RgbaImage::new(size.0, size.1);
    for (tile, index) in tiles.iter().zip(0..) {
        imageops::replace(
            &mut whole,
            tile,
            (index % columns * width).into(),
            (index / columns * height).into(),
        );
    }
    Ok(whole)
}

/// The part of a picture that a clean aperture leaves, as shares of its width and its height.
fn aperture(file: &AvifParser) -> Option<[Range<f64>; 2]> {
    let (clean, whole) = (file.clean_aperture()?, file.primary_metadata().ok()?);
    let span = |size: f64, offset: f64, whole: NonZeroU32| {
        let [start, end] =
            [-0.5, 0.5].map(|side| 0.5 + (offset + side * size) / f64::from(whole.get()));
        (0.0 <= start && start < end && end <= 1.0).then_some(start..end)
    };
    let ratio = |above: f64, below: u32| above / f64::from(below);
    Some([
        span(
            ratio(clean.width_n.into(), clean.width_d),
            ratio(clean.horiz_off_n.into(), clean.horiz_off_d),
            whole.max_frame_width,
        )?,
        span(
            ratio(clean.height_n.into(), clean.height_d),
            ratio(clean.vert_off_n.into(), clean.vert_off_d),
            whole.max_frame_height,
        )?,
    ])
}

fn cropped(picture: DynamicImage, aperture: Option<&[Range<f64>; 2]>) -> DynamicImage {
    let Some([across, down]) = aperture else { return picture };
    let pixels = |span: &Range<f64>, side: u32| {
        [span.start, span.end - span.start].map(|share| (share * f64::from(side)) as u32)
    };
    let ([x, width], [y, height]) =
        (pixels(across, picture.width()), pixels(down, picture.height()));
    picture.crop_imm(x, y, width.max(1), height.max(1))
}

/// A turn to the left, and then any mirror.
fn orientation(file: &AvifParser) -> Orientation {
    use Orientation::*;
    let quarters = usize::from(file.rotation().map_or(0, |turn| turn.angle) / 90);
    match file.mirror().map(|mirror| mirror.axis) {
        None => [NoTransforms, Rotate270, Rotate180, Rotate90][quarters % 4],
        // Axis 0 swaps top and bottom, which is axis 1 after half a turn.
        Some(axis) => [FlipHorizontal, Rotate270FlipH, FlipVertical, Rotate90FlipH]
            [(quarters + 2 * usize::from(axis == 0)) % 4],
    }
}

fn frames(file: &AvifParser, colours: VideoColorimetry) -> Result<Frames, String> {
    let stated = Some(colours);
    if let Some(grid) = file.grid_config() {
        let tiles: Result<_, _> =
            (0..file.grid_tile_count()).map(|tile| file.tile_data(tile)).collect();
        return Ok(still(assemble(grid, decode(tiles.map_err(damaged)?, stated)?)?.into()));
    }
    let (mut colours, mut alphas, mut delays) = (Vec::new(), Vec::new(), Vec::new());
    for frame in file.frames() {
        let frame = frame.map_err(damaged)?;
        colours.push(frame.data);
        alphas.extend(frame.alpha_data);
        delays.push(Duration::from_millis(frame.duration_ms.into()));
    }
    if colours.is_empty() {
        let picture = file.primary_metadata().map_err(damaged)?;
        check_size((picture.max_frame_width.get(), picture.max_frame_height.get()))?;
        colours.push(file.primary_data().map_err(damaged)?);
        alphas.extend(file.alpha_data().transpose().map_err(damaged)?);
        delays.push(Duration::ZERO);
    }
    let aperture = aperture(file);
    // Colours that are multiplied by their alpha lie over black already.
    let has_alpha = !alphas.is_empty() && !file.premultiplied_alpha();
    let mut alphas = has_alpha.then(|| decode(alphas, None)).transpose()?;
    Ok(Box::new(decode(colours, stated)?.zip(delays).map(move |(picture, delay)| {
        let mut picture = picture?;
        if let Some(alpha) = alphas.as_mut().and_then(Iterator::next).transpose()? {
            picture.pixels_mut().zip(alpha.pixels()).for_each(|(pixel, grey)| pixel[3] = grey[1]);
        }
        Ok((cropped(picture.into(), aperture.as_ref()), delay))
    })))
}

pub fn read(bytes: &[u8]) -> Result<Stored, String> {
    let file = AvifParser::from_bytes(bytes).map_err(damaged)?;
    let profile = match file.color_info() {
        Some(ColorInformation::IccProfile(profile)) => Some(profile.clone()),
        _ => None,
    };
    Ok(Stored {
        frames: frames(&file, colorimetry(bytes))?,
        orientation: orientation(&file),
        profile,
    })
}
