//! The host's images, whose rows run from the bottom up, in bytes or in floats.

use std::ffi::CStr;
use std::ops::Range;

use crate::suites::{Loan, Properties};

/// Some columns and rows, in the host's coordinates.
#[derive(Clone, Debug, PartialEq)]
pub struct Area(pub Range<i32>, pub Range<i32>);

impl Area {
    pub fn of(properties: Properties, name: &CStr) -> Option<Self> {
        let [left, bottom, right, top] = [0, 1, 2, 3].map(|index| properties.int(name, index));
        Some(Self(left?..right?, bottom?..top?))
    }

    pub fn within(&self, other: &Self) -> Self {
        let shared = |a: &Range<i32>, b: &Range<i32>| a.start.max(b.start)..a.end.min(b.end);
        Self(shared(&self.0, &other.0), shared(&self.1, &other.1))
    }

    pub fn size(&self) -> (usize, usize) {
        (self.0.len(), self.1.len())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty() || self.1.is_empty()
    }
}

/// An RGBA image.
pub struct Image {
    pub loan: Loan,
    pub area: Area,
    pub is_float: bool,
    data: *mut u8,
    stride: isize,
}

impl Image {
    /// Takes an image, unless its pixels are of a kind that the filter did not ask for.
    pub fn new(loan: Loan) -> Option<Self> {
        let properties = loan.properties;
        let is_float = match properties.text(c"OfxImageEffectPropPixelDepth")?.as_str() {
            "OfxBitDepthByte" => false,
            "OfxBitDepthFloat" => true,
            _ => return None,
        };
        properties
            .text(c"OfxImageEffectPropComponents")
            .filter(|it| it == "OfxImageComponentRGBA")?;
        Some(Self {
            area: Area::of(properties, c"OfxImagePropBounds")?,
            data: properties.pointer(c"OfxImagePropData")?.cast(),
            stride: properties.int(c"OfxImagePropRowBytes", 0)? as isize,
            is_float,
            loan,
        })
    }

    fn pixel_bytes(&self) -> usize {
        if self.is_float { 16 } else { 4 }
    }

    /// The first byte and the length of some columns of a row, which all lie in the image.
    fn locate(&self, columns: &Range<i32>, y: i32) -> (*mut u8, usize) {
        let Area(ours, rows) = &self.area;
        assert!(rows.contains(&y) && ours.start <= columns.start && columns.end <= ours.end);
        let row = self.data.wrapping_offset((rows.start..y).len() as isize * self.stride);
        let bytes = self.pixel_bytes();
        (row.wrapping_add((ours.start..columns.start).len() * bytes), columns.len() * bytes)
    }

    pub fn row(&self, columns: &Range<i32>, y: i32) -> &[u8] {
        let (start, len) = self.locate(columns, y);
        unsafe { std::slice::from_raw_parts(start, len) }
    }

    /// The rows of an area within it, from the bottom up.
    pub fn rows_mut(&mut self, Area(columns, rows): &Area) -> Vec<&mut [u8]> {
        let spans = rows.clone().map(|y| self.locate(columns, y));
        spans.map(|(start, len)| unsafe { std::slice::from_raw_parts_mut(start, len) }).collect()
    }

    /// The whole of an image that is not empty, as bytes from the bottom row up, and their stride.
    /// They are in `spare` unless the host has them so.
    pub fn bytes<'a>(&'a self, spare: &'a mut Vec<u8>) -> (&'a [u8], usize) {
        let (Area(columns, rows), (width, height)) = (&self.area, self.area.size());
        if let (false, Ok(stride)) = (self.is_float, usize::try_from(self.stride)) {
            let len = stride * (height - 1) + 4 * width;
            return (unsafe { std::slice::from_raw_parts(self.data, len) }, stride);
        }
        spare.resize(4 * width * height, 0);
        let from = rows.clone().map(|y| self.row(columns, y));
        convert(from.zip(spare.chunks_exact_mut(4 * width)), self.is_float.then_some(to_codes));
        (spare, 4 * width)
    }

    /// Writes an area within it from rows of bytes, from the bottom up.
    pub fn write<'a>(&mut self, area: &Area, codes: impl Iterator<Item = &'a [u8]>) {
        let change = self.is_float.then_some(to_floats as Change);
        convert(codes.zip(self.rows_mut(area)), change);
    }
}

type Change = fn(&[u8], &mut [u8]);

/// Copies rows, or changes them. One core cannot move a frame of floats as fast as memory can.
fn convert<'a, 'b>(rows: impl Iterator<Item = (&'a [u8], &'b mut [u8])>, change: Option<Change>) {
    let Some(change) = change else { return rows.for_each(|(from, to)| to.copy_from_slice(from)) };
    let mut rows: Vec<_> = rows.collect();
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(4);
    let band = rows.len().div_ceil(threads).max(1);
    let work =
        |band: &mut [(&[u8], &mut [u8])]| band.iter_mut().for_each(|(from, to)| change(from, to));
    std::thread::scope(|scope| {
        let mut bands = rows.chunks_mut(band);
        let own = bands.next();
        bands.for_each(|band| drop(scope.spawn(|| work(band))));
        own.map(work)
    });
}

fn to_floats(codes: &[u8], floats: &mut [u8]) {
    for (float, &code) in floats.as_chunks_mut().0.iter_mut().zip(codes) {
        *float = (f32::from(code) * (1.0 / 255.0)).to_ne_bytes();
    }
}

/// Rounds floats of 0 to 1 to codes. One that is not a number gives zero.
fn to_codes(floats: &[u8], codes: &mut [u8]) {
    // Adding 2²³ leaves the rounded code in the low bits, which vectorises where a cast does not.
    const ROUNDER: f32 = 8_388_608.0;
    for (code, &float) in codes.iter_mut().zip(floats.as_chunks().0) {
        let level = f32::from_ne_bytes(float);
        let level = if level > 0.0 { level } else { 0.0 };
        let level = if level < 1.0 { level } else { 1.0 };
        *code = (255.0 * level + ROUNDER).to_bits() as u8;
    }
}
