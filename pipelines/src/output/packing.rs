//! The forms in which frames go to FFmpeg.

use rasterchip_models::signal::i420::{Matrix, to_i420};

#[derive(Clone, Copy)]
pub enum Packing {
    /// As they are drawn.
    Rgb,
    /// As they are drawn in HDR.
    Words,
    /// 4:2:0 Y'CbCr. FFmpeg takes several times as long to make it, and from nearly three times the bytes.
    I420(Matrix),
    /// Planes of green, blue, red and any alpha, in 10 bits. FFmpeg 9 makes those with errors of up to a code.
    DeepPlanes,
}

impl Packing {
    /// What NUT calls it.
    pub fn tag(self, has_alpha: bool) -> &'static [u8; 4] {
        match (self, has_alpha) {
            (Self::Rgb, false) => b"RGB\0",
            (Self::Rgb, true) => b"RGBA",
            (Self::Words, _) => b"RBA\x40",
            (Self::I420(_), _) => b"I420",
            (Self::DeepPlanes, false) => b"G3\0\x0a",
            (Self::DeepPlanes, true) => b"G4\0\x0a",
        }
    }

    /// A frame of a width in this form, for which `room` may be used.
    pub fn pack<'a>(
        self,
        frame: &'a [u8],
        (width, has_alpha): (usize, bool),
        room: &'a mut Vec<u8>,
    ) -> &'a [u8] {
        let pixels = frame.as_chunks().0;
        match self {
            Self::Rgb | Self::Words => return frame,
            Self::I420(matrix) => to_i420(pixels, width, matrix, room),
            Self::DeepPlanes => {
                room.resize(2 * pixels.len() * (3 + usize::from(has_alpha)), 0);
                for (plane, own) in
                    room.as_chunks_mut().0.chunks_mut(pixels.len()).zip([1, 2, 0, 3])
                {
                    let deep = |code: u16| (code << 2 | code >> 6).to_le_bytes();
                    plane
                        .iter_mut()
                        .zip(pixels)
                        .for_each(|(out, pixel)| *out = deep(pixel[own].into()));
                }
            }
        }
        room
    }
}
