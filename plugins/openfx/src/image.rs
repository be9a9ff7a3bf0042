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

    pub fn row_mut(&mut self, columns: &Range<i32>, y: i32) -> &mut [u8] {
        let (start, len) = self.locate(columns, y);
        unsafe { std::slice::from_raw_parts_mut(start, len) }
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
        for (codes, y) in spare.chunks_exact_mut(4 * width).zip(rows.clone()) {
            match self.is_float {
                true => to_codes(self.row(columns, y), codes),
                false => codes.copy_from_slice(self.row(columns, y)),
            }
        }
        (spare, 4 * width)
    }

    /// Writes some columns of a row, from bytes.
    pub fn write(&mut self, columns: &Range<i32>, y: i32, codes: &[u8]) {
        if !self.is_float {
            return self.row_mut(columns, y).copy_from_slice(codes);
        }
        for (float, &code) in self.row_mut(columns, y).as_chunks_mut().0.iter_mut().zip(codes) {
            *float = (f32::from(code) / 255.0).to_ne_bytes();
        }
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
