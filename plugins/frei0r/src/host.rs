//! Tells the hosts apart whose ways a filter has to know, by the libraries that they have loaded.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Host {
    /// It gives exact seconds, in any order.
    Mlt,
    /// FFmpeg 5 or earlier on x86-64. It pads rows to 16 pixels, and does not tell the filter.
    PaddingFfmpeg,
    Other,
}

impl Host {
    #[cfg(unix)]
    pub fn detect() -> Self {
        /// The major version of FFmpeg 6's libavfilter.
        const MENDED: u32 = 9;
        let program = libloading::os::unix::Library::this();
        let find = |name: &[u8]| unsafe { program.get::<extern "C" fn() -> u32>(name) }.ok();
        match (find(b"mlt_version_get_int\0"), find(b"avfilter_version\0")) {
            (Some(_), _) => Self::Mlt,
            (_, Some(version)) if version() >> 16 < MENDED && cfg!(target_arch = "x86_64") => {
                Self::PaddingFfmpeg
            }
            _ => Self::Other,
        }
    }

    #[cfg(windows)]
    pub fn detect() -> Self {
        let has = |name| libloading::os::windows::Library::open_already_loaded(name).is_ok();
        match (has("libmlt-7.dll"), has("avfilter-8.dll")) {
            (true, _) => Self::Mlt,
            (_, true) => Self::PaddingFfmpeg,
            _ => Self::Other,
        }
    }

    /// Why its frames of a width cannot be read, if that is so.
    pub fn refusal(self, width: usize) -> Option<String> {
        (self == Self::PaddingFfmpeg && !width.is_multiple_of(16)).then(|| {
            format!(
                "this FFmpeg garbles frei0r's frames unless their width is a multiple of 16, and it is {width}; \
                 put scale=ceil(iw/16)*16:-2 before the filter; the picture passes through"
            )
        })
    }
}
