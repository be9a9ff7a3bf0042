//! The few facts about an MP4, QuickTime or AVIF file that other readers get wrong, and where they lie.
//!
//! This depends on nothing else in the project, so that its fuzz target can build it alone.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

/// The most boxes that are looked at inside another, or at the top of a file.
const MAX_BOXES: usize = 1000;
/// The bytes of a visual sample entry ahead of its own boxes, and of QuickTime's sound entry of version 1.
const VISUAL_ENTRY_BYTES: u64 = 78;
const SOUND_ENTRY_BYTES: u64 = 44;

/// A big-endian number, and the bytes of the file that hold it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Number {
    pub place: Range<u64>,
    pub value: u64,
}

impl Number {
    /// The bytes that would give its place another value.
    pub fn bytes_for(&self, value: u64) -> Vec<u8> {
        value.to_be_bytes()[8 - (self.place.end - self.place.start) as usize..].into()
    }
}

/// What an `nclx` colour box says.
#[derive(Clone, Copy, Debug)]
pub struct Colours {
    /// The primaries, the transfer and the matrix, as H.273 numbers them.
    pub codes: [u32; 3],
    pub is_full_range: bool,
}

/// One track.
#[derive(Clone, Debug, Default)]
pub struct Track {
    /// Its kind, such as `vide` or `soun`.
    pub handler: [u8; 4],
    /// The units of its media in a second.
    pub timescale: u64,
    /// How long it plays at least, in seconds, or zero if only its fragments say.
    pub length_s: f64,
    /// The length, in the movie's units, and the start, in its own, of its first edit that is not empty.
    pub edit: Option<[Number; 2]>,
    pub colours: Option<Colours>,
    /// Whether QuickTime's `enda` says that its sound is little-endian.
    pub is_little_endian: bool,
}

/// A file's `moov` box.
#[derive(Clone, Debug, Default)]
pub struct Movie {
    /// The movie's units in a second.
    pub timescale: u64,
    /// Its length in them.
    pub duration: Number,
    pub tracks: Vec<Track>,
}

struct Reader<R>(R);

impl<R: Read + Seek> Reader<R> {
    fn number(&mut self, at: u64, len: u64) -> io::Result<Number> {
        let mut bytes = [0; 8];
        self.0.seek(SeekFrom::Start(at))?;
        self.0.read_exact(&mut bytes[8 - len as usize..])?;
        Ok(Number { place: at..at + len, value: u64::from_be_bytes(bytes) })
    }

    fn name(&mut self, at: u64) -> io::Result<[u8; 4]> {
        Ok((self.number(at, 4)?.value as u32).to_be_bytes())
    }

    /// The name and the contents of each box in a span, up to the first that does not fit.
    fn boxes(&mut self, mut span: Range<u64>) -> io::Result<Vec<([u8; 4], Range<u64>)>> {
        let mut boxes = Vec::new();
        while span.start + 8 <= span.end && boxes.len() < MAX_BOXES {
            let (header, size) = match self.number(span.start, 4)?.value {
                0 => (8, span.end - span.start),
                1 => (16, self.number(span.start + 8, 8)?.value),
                size => (8, size),
            };
            if !(header..=span.end - span.start).contains(&size) {
                break;
            }
            boxes.push((self.name(span.start + 4)?, span.start + header..span.start + size));
            span.start += size;
        }
        Ok(boxes)
    }

    /// The contents of the box at the end of a path of names.
    fn find(&mut self, span: &Range<u64>, path: &[&[u8; 4]]) -> io::Result<Range<u64>> {
        path.iter().try_fold(span.clone(), |span, &name| {
            let found = self.boxes(span)?.into_iter().find(|found| found.0 == *name);
            found.map(|found| found.1).ok_or(io::ErrorKind::NotFound.into())
        })
    }

    /// The size of the times in a box, which its version gives.
    fn time_bytes(&mut self, contents: &Range<u64>) -> io::Result<u64> {
        Ok(if self.number(contents.start, 1)?.value == 1 { 8 } else { 4 })
    }

    /// The timescale and the duration in an `mvhd` or an `mdhd`.
    fn header(&mut self, contents: Range<u64>) -> io::Result<(u64, Number)> {
        let wide = self.time_bytes(&contents)?;
        let at = contents.start + 4 + 2 * wide;
        Ok((self.number(at, 4)?.value.max(1), self.number(at + 4, wide)?))
    }

    fn first_edit(&mut self, trak: &Range<u64>) -> io::Result<Option<[Number; 2]>> {
        let list = self.find(trak, &[b"edts", b"elst"])?;
        let wide = self.time_bytes(&list)?;
        for at in (list.start + 8..list.end).step_by(2 * wide as usize + 4).take(2) {
            let edit = [self.number(at, wide)?, self.number(at + wide, wide)?];
            // An empty edit starts at -1.
            if edit[1].value >> (8 * wide - 1) == 0 {
                return Ok(Some(edit));
            }
        }
        Ok(None)
    }

    /// The boxes in a track's first sample entry, which has some bytes ahead of them.
    fn entry(&mut self, trak: &Range<u64>, ahead: u64) -> io::Result<Range<u64>> {
        let table = self.find(trak, &[b"mdia", b"minf", b"stbl", b"stsd"])?;
        let entry = self.boxes(table.start + 8..table.end)?.into_iter().next();
        Ok(entry.map_or(0..0, |(_, entry)| entry.start + ahead..entry.end))
    }

    /// The first `nclx` colour box in a span.
    fn colours(&mut self, span: Range<u64>) -> io::Result<Colours> {
        for (_, colr) in self.boxes(span)?.into_iter().filter(|found| found.0 == *b"colr") {
            if self.name(colr.start)? == *b"nclx" {
                let bits = self.number(colr.start + 4, 7)?.value;
                let codes = [40, 24, 8].map(|shift| u32::from((bits >> shift) as u16));
                return Ok(Colours { codes, is_full_range: bits & 0x80 != 0 });
            }
        }
        Err(io::ErrorKind::NotFound.into())
    }

    fn is_little_endian(&mut self, trak: &Range<u64>) -> io::Result<bool> {
        let entry = self.entry(trak, SOUND_ENTRY_BYTES)?;
        let order = self.find(&entry, &[b"wave", b"enda"])?;
        Ok(self.number(order.start, 2)?.value == 1)
    }

    fn track(&mut self, trak: &Range<u64>, movie_timescale: u64) -> io::Result<Track> {
        let handler = self.find(trak, &[b"mdia", b"hdlr"])?;
        let header = self.find(trak, &[b"mdia", b"mdhd"])?;
        let (timescale, duration) = self.header(header)?;
        let edit = self.first_edit(trak).unwrap_or_default();
        let seconds = |units: u64, timescale: u64| units as f64 / timescale as f64;
        // All ones stand for a duration that is not known.
        let is_known = duration.bytes_for(duration.value).iter().any(|&byte| byte != u8::MAX);
        let units = if is_known { duration.value } else { 0 };
        let length_s = edit.as_ref().map_or(seconds(units, timescale), |[length, start]| {
            seconds(length.value, movie_timescale)
                .min(seconds(units.saturating_sub(start.value), timescale))
        });
        Ok(Track {
            handler: self.name(handler.start + 8)?,
            timescale,
            length_s,
            edit,
            colours: self
                .entry(trak, VISUAL_ENTRY_BYTES)
                .and_then(|entry| self.colours(entry))
                .ok(),
            is_little_endian: self.is_little_endian(trak).unwrap_or(false),
        })
    }
}

impl Colours {
    /// Those of an AVIF file's picture, which may have a profile beside them.
    pub fn of_picture(bytes: &[u8]) -> io::Result<Self> {
        let mut reader = Reader(io::Cursor::new(bytes));
        let meta = reader.find(&(0..bytes.len() as u64), &[b"meta"])?;
        let properties = reader.find(&(meta.start + 4..meta.end), &[b"iprp", b"ipco"])?;
        reader.colours(properties)
    }
}

impl Movie {
    /// Reads a file, and fails if it is of another kind.
    pub fn read(mut file: impl Read + Seek) -> io::Result<Self> {
        let len = file.seek(SeekFrom::End(0))?;
        let mut reader = Reader(file);
        let moov = reader.find(&(0..len), &[b"moov"])?;
        let header = reader.find(&moov, &[b"mvhd"])?;
        let (timescale, duration) = reader.header(header)?;
        let traks = reader.boxes(moov)?.into_iter().filter(|found| found.0 == *b"trak");
        let tracks = traks.filter_map(|(_, trak)| reader.track(&trak, timescale).ok()).collect();
        Ok(Self { timescale, duration, tracks })
    }

    /// The first track of a kind.
    pub fn track(&self, handler: &[u8; 4]) -> Option<&Track> {
        self.tracks.iter().find(|track| track.handler == *handler)
    }
}
