//! The output formats, and the installed elements that write them.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;

use rasterchip_models::signal::SampleFormat;

use crate::Error;
use crate::media::mp4::Movie;

/// Launch-line fragments to try in turn. Each begins with its element's name.
type Candidates = &'static [&'static str];

const FILE: &str = "fdsink name=file sync=false";
const H264: Candidates = &[
    "x264enc pass=qual quantizer=19 bitrate=100000 speed-preset=superfast tune=zerolatency",
    "openh264enc rate-control=off qp-min=20 qp-max=20 ! h264parse",
];
const VP8: &str =
    "vp8enc deadline=1 cpu-used=8 threads=4 end-usage=cq cq-level=8 target-bitrate=20000000";
const AAC: Candidates = &["avenc_aac", "fdkaacenc", "voaacenc", "opusenc"];
/// The samples of silence that each of those puts ahead of the sound, without telling the muxer.
const AAC_DELAYS: [(&str, u64); 3] = [("avenc_aac", 1024), ("fdkaacenc", 2048), ("voaacenc", 1600)];
/// The name that the encoder of the sound has in a launch line.
pub const SOUND_ENCODER: &str = "sound_encoder";
const OPEN_AUDIO: Candidates = &["vorbisenc quality=0.6", "opusenc"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Container {
    Png,
    Mp4,
    Matroska,
    WebM,
    Tbc,
    Raw(SampleFormat),
}

const EXTENSIONS: [(&str, Container); 5] = [
    ("png", Container::Png),
    ("mp4", Container::Mp4),
    ("mkv", Container::Matroska),
    ("webm", Container::WebM),
    ("tbc", Container::Tbc),
];

fn installed(candidates: &[&'static str]) -> Result<&'static str, Error> {
    let element = |fragment: &'static str| fragment.split(' ').next().unwrap_or(fragment);
    candidates
        .iter()
        .copied()
        .find(|&fragment| gst::ElementFactory::find(element(fragment)).is_some())
        .ok_or_else(|| {
            let names: Vec<_> = candidates.iter().copied().map(element).collect();
            Error::Pipeline(format!(
                "this format needs the GStreamer element {}, which is not installed",
                names.join(" or ")
            ))
        })
}

impl Container {
    pub fn of(path: &Path) -> Result<Self, Error> {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        let found = EXTENSIONS.iter().find(|known| known.0.eq_ignore_ascii_case(&extension));
        let raw = SampleFormat::from_name(&extension).map(Self::Raw);
        let formats = SampleFormat::NAMED.map(|known| known.0.trim_end_matches("le"));
        found.map(|known| known.1).or(raw).ok_or_else(|| Error::Unknown {
            kind: "output extension",
            name: extension.into(),
            choices: EXTENSIONS.iter().map(|known| known.0).chain(formats).collect(),
        })
    }

    pub fn is_signal(self) -> bool {
        matches!(self, Self::Tbc | Self::Raw(_))
    }

    pub fn is_channel(self) -> bool {
        matches!(self, Self::Raw(format) if format.is_complex())
    }

    pub fn is_video(self) -> bool {
        self != Self::Png && !self.is_signal()
    }

    /// From the display's pictures, or from a signal, to a sink called `file`. Any muxer is called `mux`.
    pub fn video_branch(self) -> Result<String, Error> {
        let (encoder, muxer) = match self {
            Self::Png => {
                return Ok(format!(
                    "videoconvert ! video/x-raw,format=RGB ! {} ! {FILE}",
                    installed(&["pngenc"])?
                ));
            }
            Self::Tbc => return Ok("tbcsink name=file".into()),
            Self::Raw(format) => {
                return Ok(format!("analogpack format={} ! {FILE}", format.name()));
            }
            Self::Mp4 => (installed(H264)?, installed(&["mp4mux"])?),
            Self::Matroska => (installed(&[H264, &[VP8]].concat())?, installed(&["matroskamux"])?),
            Self::WebM => (installed(&[VP8])?, installed(&["webmmux"])?),
        };
        // VP8 has no way to name another matrix than BT.601.
        let colorimetry = if encoder == VP8 { "bt601" } else { "bt709" };
        // A muxer takes sound in chunks, and sound that a chip detects stops if its picture has to wait.
        let slack = "queue max-size-buffers=0 max-size-bytes=0 max-size-time=2000000000";
        Ok(format!(
            "videoconvert ! video/x-raw,format=I420,colorimetry={colorimetry} ! queue max-size-buffers=2 ! {encoder} ! {slack} ! {muxer} name=mux ! {FILE}"
        ))
    }

    pub fn audio_encoder(self) -> Result<&'static str, Error> {
        installed(if self == Self::Mp4 { AAC } else { OPEN_AUDIO })
    }
}

/// Makes a finished MP4 file's edit list skip the delay of an AAC encoder, as other writers do.
pub fn declare_delay(file: &File, encoder: &str) -> std::io::Result<()> {
    let Some(&(_, delay)) = AAC_DELAYS.iter().find(|known| known.0 == encoder) else {
        return Ok(());
    };
    let movie = Movie::read(file)?;
    let track = movie.track(b"soun");
    let Some((rate, [length, start])) =
        track.and_then(|track| Some((track.timescale, track.edit.as_ref()?)))
    else {
        return Err(std::io::Error::other(
            "its muxer wrote no edit list, so its sound would be late",
        ));
    };
    let shorter = length.value.saturating_sub(delay * movie.timescale / rate);
    file.write_all_at(&length.bytes_for(shorter), length.place.start)?;
    file.write_all_at(&start.bytes_for(start.value + delay), start.place.start)
}
