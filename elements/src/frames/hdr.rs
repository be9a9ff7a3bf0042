//! HDR video as the displays give it: its caps, and what they say of its coding.

use gst_video::{VideoColorRange, VideoColorimetry, VideoFormat, VideoInfo};
use gst_video::{
    VideoMasteringDisplayInfo, VideoMasteringDisplayInfoCoordinate, VideoTransferFunction,
};
use rasterchip_models::displays::Pq;

pub const FORMATS: [VideoFormat; 4] = {
    use VideoFormat::*;
    [Rgba64Le, Argb64, Rgb10a2Le, Bgr10a2Le]
};
/// RGB with PQ and the primaries of BT.2020, in full range. That has no name.
pub const FULL_RANGE: &str = "1:1:14:7";
/// The unit of luminance in `mastering-display-info`.
const PER_NIT: f32 = 10_000.0;

/// Each colorimetry that the displays give. The named one is in narrow range.
pub fn colorimetries() -> gst::List {
    gst::List::new([FULL_RANGE, "bt2100-pq"])
}

/// Whether the first choice of some caps is PQ.
pub fn is_asked_for(caps: &gst::CapsRef) -> bool {
    let Some(mut first) = caps.structure(0).map(ToOwned::to_owned) else { return false };
    first.fixate_field("colorimetry");
    let stated = first.get::<&str>("colorimetry").ok().and_then(|it| it.parse().ok());
    stated.is_some_and(|it: VideoColorimetry| it.transfer() == VideoTransferFunction::Smpte2084)
}

/// Says in some fixed caps that no pixel is brighter than a peak.
pub fn state_peak(caps: &mut gst::CapsRef, peak_nits: f32) {
    let [red, green, blue, white] =
        Pq::CHROMATICITIES.map(|[x, y]| VideoMasteringDisplayInfoCoordinate { x, y });
    VideoMasteringDisplayInfo::new([red, green, blue], white, (peak_nits * PER_NIT) as u32, 1)
        .add_to_caps(caps);
}

/// The coding of some frames, if they are HDR.
pub fn coding(caps: &gst::CapsRef, info: &VideoInfo) -> Option<Pq> {
    let stated =
        VideoMasteringDisplayInfo::from_caps(caps).map(|it| it.max_display_mastering_luminance());
    let peak_nits = stated.map_or(Pq::USUAL_PEAK, |it| it as f32 / PER_NIT);
    FORMATS.contains(&info.format()).then(|| Pq {
        peak_nits: peak_nits.clamp(*Pq::PEAKS.start(), *Pq::PEAKS.end()),
        has_words: info.comp_pstride(0) == 8,
        is_narrow: info.colorimetry().range() == VideoColorRange::Range16_235,
    })
}

/// The place of each colour in a pixel of one of [`FORMATS`]. GStreamer's own table is wrong for `ARGB64`.
pub fn offsets(info: &VideoInfo) -> [usize; 3] {
    match info.format() {
        VideoFormat::Argb64 => [1, 2, 3],
        VideoFormat::Bgr10a2Le => [2, 1, 0],
        _ => [0, 1, 2],
    }
}
