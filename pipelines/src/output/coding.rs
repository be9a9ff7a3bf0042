//! How a video is coded: the codecs, the containers that take each, and FFmpeg's options for them.

use std::str::FromStr;

use rasterchip_models::displays::Pq;
use rasterchip_models::dsp::interpolate;
use rasterchip_models::signal::i420::Matrix;

use super::Container;
use super::packing::Packing;
use crate::{Error, ffmpeg};

/// A codec of video. One that is chosen has 4:4:4 colour and 10 bits, as far as it can.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Codec {
    /// H.264, in `.mp4`, `.mkv` or `.mov`.
    H264,
    /// H.265, in the same.
    H265,
    /// VP9, in `.webm`, `.mkv` or `.mp4`.
    Vp9,
    /// ProRes 422, in `.mov` or `.mkv`.
    Prores,
    /// ProRes 4444, which can have alpha, in the same.
    Prores4444,
    /// FFV1, which loses nothing and can have alpha, in `.mkv`.
    Ffv1,
}

/// What is known of a codec: its name, its containers, and its chroma samplings and its depths.
/// The first of each is the usual one.
type Facts = (&'static str, &'static [Container], &'static [u16], &'static [u8]);

impl Codec {
    const ALL: [Self; 6] =
        [Self::H264, Self::H265, Self::Vp9, Self::Prores, Self::Prores4444, Self::Ffv1];

    fn facts(self) -> Facts {
        use Container::*;
        match self {
            Self::H264 => ("h264", &[Mp4, Matroska, QuickTime], &[444, 422, 420], &[10, 8]),
            Self::H265 => ("h265", &[Mp4, Matroska, QuickTime], &[444, 422, 420], &[10, 8]),
            Self::Vp9 => ("vp9", &[WebM, Matroska, Mp4], &[444, 422, 420], &[10, 8]),
            Self::Prores => ("prores", &[QuickTime, Matroska], &[422], &[10]),
            Self::Prores4444 => ("prores4444", &[QuickTime, Matroska], &[444], &[10]),
            Self::Ffv1 => ("ffv1", &[Matroska], &[444, 422, 420], &[10, 8]),
        }
    }

    /// The containers that take it, with the usual one first.
    pub(crate) fn containers(self) -> &'static [Container] {
        self.facts().1
    }
}

impl FromStr for Codec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let plain = text.to_lowercase().replace(['.', '-', '_', ' '], "").replace("hevc", "h265");
        Self::ALL.into_iter().find(|it| it.facts().0 == plain).ok_or_else(|| Error::Unknown {
            kind: "codec",
            name: text.into(),
            choices: Self::ALL.map(|it| it.facts().0).into(),
        })
    }
}

/// How well a lossy format keeps the picture, from 1 to 100, if that has been chosen.
#[derive(Clone, Copy, Debug, Default)]
pub struct Quality(pub Option<u8>);

impl Quality {
    /// That of every format but JPEG, unless one is chosen.
    const USUAL: u8 = 75;

    /// An encoder's own setting, from its values at 1, at the usual quality and at 100.
    fn setting(self, [worst, usual, best]: [f64; 3]) -> i32 {
        let points = [(1.0, worst), (Self::USUAL.into(), usual), (100.0, best)];
        interpolate(&points, self.0.unwrap_or(Self::USUAL).into()).round() as i32
    }

    pub fn of_jpeg(self) -> u8 {
        self.0.unwrap_or(90)
    }

    /// A GIF's palette is chosen from one pixel in this many.
    pub fn of_gif(self) -> i32 {
        self.setting([30.0, 10.0, 1.0])
    }
}

/// What a user has chosen of how frames are written.
#[derive(Clone, Copy, Debug, Default)]
pub struct Coding {
    pub codec: Option<Codec>,
    pub chroma: Option<u16>,
    pub depth: Option<u8>,
    pub has_alpha: bool,
    /// The peak in cd/m², if they are HDR.
    pub hdr: Option<u32>,
    /// Whether each frame is two fields, of which the top one is the earlier.
    pub is_interlaced: bool,
    pub quality: Quality,
}

fn either<T: ToString>(choices: impl IntoIterator<Item = T>) -> String {
    choices.into_iter().map(|it| it.to_string()).collect::<Vec<_>>().join(" or ")
}

impl Coding {
    /// What a container gets if nothing else is chosen. Every player takes those.
    fn facts(self, container: Container) -> Option<Facts> {
        self.codec.map(Codec::facts).or(match container {
            Container::Mp4 | Container::Matroska if self.hdr.is_some() => {
                Some(("h265", &[], &[420, 422, 444], &[10]))
            }
            Container::WebM if self.hdr.is_some() => Some(("vp9", &[], &[420, 422, 444], &[10])),
            Container::Mp4 | Container::Matroska => Some(("h264", &[], &[420, 422, 444], &[8, 10])),
            Container::WebM => Some(("vp8", &[], &[420], &[8])),
            Container::QuickTime if self.has_alpha => Some(Codec::Prores4444.facts()),
            Container::QuickTime => Some(Codec::Prores.facts()),
            Container::Y4m => Some(("y4m", &[], &[444, 422, 420], &[8, 10])),
            _ => None,
        })
    }

    /// The same, with the codec that alpha needs in Matroska.
    fn settled(self, container: Container) -> Self {
        let for_alpha = (self.has_alpha && container == Container::Matroska).then_some(Codec::Ffv1);
        Self { codec: self.codec.or(for_alpha), ..self }
    }

    /// Whether `quality` has nothing to act on.
    pub fn is_lossless(self, container: Container) -> bool {
        [Container::Png, Container::Y4m].contains(&container)
            || self.settled(container).codec == Some(Codec::Ffv1)
    }

    fn why_no_hdr(self, container: Container) -> Option<String> {
        let (nits, (least, most)) = (self.hdr?, Pq::PEAKS.into_inner());
        Some(match () {
            () if !Pq::PEAKS.contains(&(nits as f32)) => {
                format!("cannot be {nits}; it takes {least} to {most} cd/m²")
            }
            () if container != Container::Png && !container.is_muxed() => {
                "needs a file that can say so: .png, .mp4, .mkv, .mov or .webm".into()
            }
            () if self.depth == Some(8) => "needs --depth 10".into(),
            () if self.has_alpha => "does not go with --alpha".into(),
            () => return None,
        })
    }

    /// Refuses what a container or its codec cannot hold.
    pub fn check(self, container: Container) -> Result<(), Error> {
        let (this, extension) = (self.settled(container), container.extension());
        let (name, containers, chromas, depths) =
            this.facts(container).unwrap_or(("", &[], &[], &[]));
        let takes_alpha = container == Container::Png || ["prores4444", "ffv1"].contains(&name);
        Err(Error::Request(if this.codec.is_some() && !containers.contains(&container) {
            let others = either(containers.iter().map(|it| format!(".{}", it.extension())));
            format!("a .{extension} file cannot hold {name}; write {others}, or leave --codec out")
        } else if let Some(cause) = this.why_no_hdr(container) {
            format!("--hdr {cause}")
        } else if this.has_alpha && !takes_alpha {
            "--alpha needs a .png, a .mov with --codec prores4444, or a .mkv with --codec ffv1"
                .into()
        } else if name.is_empty() && (this.chroma.is_some() || this.depth.is_some()) {
            format!("--chroma and --depth are for video, and not for a .{extension} file")
        } else if let Some(chroma) = this.chroma.filter(|it| !chromas.contains(it)) {
            format!("{name} has no --chroma {chroma}; it takes {}", either(chromas))
        } else if let Some(depth) = this.depth.filter(|it| !depths.contains(it)) {
            format!("{name} has no --depth {depth}; it takes {}", either(depths))
        } else {
            return Ok(());
        }))
    }

    /// FFmpeg's options for the picture of a video, with spaces between them, and the form of the frames that they take.
    pub fn options(self, container: Container) -> Result<(String, Packing), String> {
        let (name, _, chromas, depths) =
            self.settled(container).facts(container).ok_or("it is no video")?;
        let (chroma, depth) = (self.chroma.unwrap_or(chromas[0]), self.depth.unwrap_or(depths[0]));
        let (level, is_plain) =
            (|values| self.quality.setting(values), (chroma, depth) == (420, 8));
        let (h264, vpx) = (level([45.0, 19.0, 8.0]), level([63.0, 8.0, 0.0]));
        let vp8 = format!(
            "libvpx -deadline realtime -cpu-used 8 -crf {} -qmin {} -b:v 20M",
            vpx.max(4),
            vpx / 2
        );
        let prores = |profile| vec![format!("prores_ks -vendor apl0 -profile:v {profile}")];
        let mastering = |option: &str| {
            let [r, g, b, w] = Pq::CHROMATICITIES.map(|[x, y]| format!("({x},{y})"));
            self.hdr
                .map_or(String::new(), |nits| format!("{option}=G{g}B{b}R{r}WP{w}L({nits}0000,1)"))
        };
        let mut encoders = match name {
            "h264" => {
                let more = mastering(" -x264-params mastering-display");
                vec![format!("libx264 -preset superfast -bf 0 -crf {h264}{more}")]
            }
            "h265" => {
                let more = mastering(":master-display");
                vec![format!(
                    "libx265 -preset superfast -crf {h264} -x265-params log-level=error{more}"
                )]
            }
            "vp8" => vec![vp8.clone()],
            "vp9" => vec![format!(
                "libvpx-vp9 -deadline realtime -cpu-used 8 -row-mt 1 -b:v 0 -crf {}",
                level([63.0, 20.0, 0.0])
            )],
            "prores" => prores(level([0.0, 2.0, 3.4])),
            "prores4444" => prores(level([4.0, 4.0, 5.4])),
            "ffv1" => vec!["ffv1 -level 3 -g 1".into()],
            _ => vec!["wrapped_avframe -strict -1".into()],
        };
        if name == "h264" && is_plain {
            encoders.push(format!(
                "libopenh264 -rc_mode quality -b:v 100M -qmin {0} -qmax {0}",
                h264 + 1
            ));
            encoders
                .extend((self.codec.is_none() && container == Container::Matroska).then_some(vp8));
        }
        let encoder = installed(encoders)?;

        let (alpha, bits) =
            (if self.has_alpha { "a" } else { "" }, if depth == 10 { "10le" } else { "" });
        // VP8 and Y4M are defined in BT.601, and cannot name another matrix.
        let is_sd = name == "y4m" || encoder.starts_with("libvpx ");
        let (of_yuv, weights) =
            if is_sd { ("smpte170m", Matrix::BT601) } else { ("bt709", Matrix::BT709) };
        let (of_yuv, primaries, curve) = if self.hdr.is_some() {
            ("bt2020nc", "bt2020", "smpte2084")
        } else {
            (of_yuv, "bt709", "bt709")
        };
        let (packing, filters) = match (name, chroma, depth) {
            ("ffv1", 444, _) if self.hdr.is_some() => (Packing::Words, "format=gbrp10le".into()),
            (_, 420, 8) if !self.has_alpha && !self.is_interlaced => {
                (Packing::I420(weights), "null".into())
            }
            ("ffv1", 444, 8) => {
                (Packing::Rgb, format!("format={}", if self.has_alpha { "bgra" } else { "bgr0" }))
            }
            ("ffv1", 444, _) => (Packing::DeepPlanes, "null".into()),
            _ => {
                let scale = format!(
                    "scale=out_color_matrix={}:out_range=tv:out_h_chr_pos=0:flags=area:interl={}",
                    of_yuv.trim_end_matches("nc"),
                    u8::from(self.is_interlaced)
                );
                (
                    self.hdr.map_or(Packing::Rgb, |_| Packing::Words),
                    format!("{scale},format=yuv{alpha}{chroma}p{bits}"),
                )
            }
        };
        let (matrix, range) =
            if (name, chroma) == ("ffv1", 444) { ("rgb", "pc") } else { (of_yuv, "tv") };
        let in_filter = matrix.replace("rgb", "gbr");
        let (order, flags) = if self.is_interlaced {
            ("field_mode=tff:", " -flags:v +ildct+ilme -field_order tt")
        } else {
            ("", "")
        };
        let tags = format!(
            "setparams={order}range={range}:colorspace={in_filter}:color_primaries={primaries}:color_trc={curve}"
        );
        let for_apple =
            if name == "h265" && container != Container::Matroska { " -tag:v hvc1" } else { "" };
        let options = format!(
            "-c:v {encoder}{for_apple}{flags} -filter:v {filters},{tags} -color_range {range} -colorspace {matrix} -color_primaries {primaries} -color_trc {curve} -chroma_sample_location left"
        );
        Ok((options, packing))
    }

    /// The same for the sound track with a number, which has some channels.
    pub fn sound_options(
        self,
        container: Container,
        track: usize,
        channels: u32,
    ) -> Result<String, String> {
        let bits = format!("-b:a:{track} {}k", 96 * channels);
        let for_editing = matches!(
            self.settled(container).codec,
            Some(Codec::Ffv1 | Codec::Prores | Codec::Prores4444)
        );
        let encoders = match container {
            Container::Mp4 => vec![format!("aac -aac_coder fast {bits}")],
            Container::QuickTime => vec!["pcm_s24le".into()],
            _ if for_editing => vec!["flac".into()],
            _ => vec![format!("libvorbis -q:a:{track} 6"), format!("libopus {bits}")],
        };
        installed(encoders).map(|encoder| format!("-c:a:{track} {encoder}"))
    }
}

/// The first of some encoders, each with its options, that FFmpeg has.
fn installed(encoders: Vec<String>) -> Result<String, String> {
    let names: Vec<_> = encoders.iter().filter_map(|it| it.split(' ').next()).collect();
    for (name, encoder) in names.iter().zip(&encoders) {
        if ffmpeg::has_encoder(name)? {
            return Ok(encoder.clone());
        }
    }
    Err(format!("the installed FFmpeg lacks the encoder {}", either(names)))
}
