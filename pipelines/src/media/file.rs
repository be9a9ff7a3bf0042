//! A file of video, and the element that reads its bytes.

use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use gst::prelude::*;

use super::mp4::Movie;

/// A file, with what has been read of its boxes if it has any.
#[derive(Clone)]
pub struct File {
    path: PathBuf,
    pub movie: Option<Movie>,
    /// Whether it is an AVI file that is shorter than it says, which avidemux passes over.
    pub is_cut: bool,
}

impl File {
    pub fn open(path: &Path) -> std::io::Result<Self> {
        let file = std::fs::File::open(path)?;
        let is_cut = is_cut_avi(&file, file.metadata()?.len());
        Ok(Self { path: path.canonicalize()?, movie: Movie::read(file).ok(), is_cut })
    }

    /// An element that reads it.
    ///
    /// qtdemux drops a picture that is much shorter than the movie, and stops a trimmed track's
    /// sound where its untrimmed time passes the movie's length. It does neither if that length
    /// is zero, and so it is shown a zero.
    pub fn source(&self) -> Result<gst::Element, glib::Error> {
        let uri = glib::filename_to_uri(&self.path, None)?;
        let source = gst::Element::make_from_uri(gst::URIType::Src, &uri, None)?;
        let hidden = self.movie.as_ref().map(|movie| movie.duration.place.clone());
        if let Some((hidden, pad)) = hidden.zip(source.static_pad("src")) {
            pad.add_probe(gst::PadProbeType::BUFFER, move |_, info| {
                let Some(buffer) = info.buffer_mut() else { return gst::PadProbeReturn::Ok };
                let (offset, size) = (buffer.offset(), buffer.size() as u64);
                let [start, end] = [hidden.start, hidden.end]
                    .map(|at| at.saturating_sub(offset).min(size) as usize);
                if start < end {
                    // The span lies inside the buffer.
                    let _ = buffer.make_mut().copy_from_slice(start, &[0; 8][..end - start]);
                }
                gst::PadProbeReturn::Ok
            });
        }
        Ok(source)
    }
}

/// Whether the last RIFF chunk of a file reaches past its end. One that was written to a pipe states no size.
fn is_cut_avi(file: &std::fs::File, len: u64) -> bool {
    let (mut end, mut head) = (0, [0; 8]);
    while file.read_exact_at(&mut head, end).is_ok() && head.starts_with(b"RIFF") {
        match u32::from_le_bytes([head[4], head[5], head[6], head[7]]) {
            0 | u32::MAX => return false,
            size => end += 8 + u64::from(size),
        }
    }
    end > len + 8
}
