//! Where a display's element draws. That is on the processor, unless its class has a backend.

use gst_video::prelude::*;
use gst_video::{VideoFrameRef, VideoInfo};
use rasterchip_models::displays::gpu::Gpu;
use rasterchip_models::displays::{Glass, Shot, Target, Workers};

use crate::frames::video;

/// The action signal by which an element with a backend says why it cannot draw, if it cannot. It
/// takes a pad to ask for contexts through, and whether it must have a graphics card.
pub const CHECK_CONTEXT: &str = "check-context";

/// An element's GPU.
pub trait Backend: Send + Sync {
    /// Takes a context that the element has been given.
    fn set_context(&self, element: &gst::Element, context: &gst::Context);

    /// Answers a neighbour's query for a context, if it can.
    fn share_context(&self, element: &gst::Element, query: &mut gst::query::Context) -> bool;

    /// Carries out [`CHECK_CONTEXT`].
    fn check_context(
        &self,
        element: &gst::Element,
        pad: &gst::Pad,
        needs_card: bool,
    ) -> Result<(), String>;

    /// Finds a context that can draw some pictures. Neighbours ask for it from then on.
    fn start(&self, element: &gst::Element, info: &VideoInfo) -> Result<(), String>;

    /// Puts a pool of textures first in the answer to an allocation query.
    fn propose_pool(&self, query: &mut gst::query::Allocation) -> Result<(), String>;

    /// Gives the textures and the programs for a new glass.
    fn open(&self) -> Result<Box<dyn Gpu>, String>;

    /// Does some work with that glass. Any picture goes into a buffer of the pool.
    fn work(
        &self,
        output: Option<(&mut gst::BufferRef, &VideoInfo)>,
        work: &mut (dyn FnMut() + Send),
    ) -> Result<(), String>;

    /// Gives up its context.
    fn stop(&self);
}

/// Draws a glass in memory.
pub fn draw(
    glass: &mut dyn Glass,
    workers: &Workers,
    (picture, info): (&mut gst::BufferRef, &VideoInfo),
    shot: Shot,
    is_cut_out: bool,
) -> Result<(), String> {
    let frame =
        &mut VideoFrameRef::from_buffer_ref_writable(picture, info).map_err(|it| it.to_string())?;
    glass.draw(workers, Target::Memory(video::canvas(frame)), shot);
    is_cut_out.then(|| cut_out(glass, frame));
    Ok(())
}

/// Makes a frame transparent around the glass that has drawn it. GStreamer's alpha is straight, so
/// the pixels on the rim lose the black that they were mixed with.
fn cut_out(glass: &dyn Glass, frame: &mut VideoFrameRef<&mut gst::BufferRef>) {
    let (width, height) = (frame.width() as usize, frame.height() as usize);
    let (stride, after_alpha) =
        (frame.plane_stride()[0] as usize, frame.info().comp_poffset(3) as usize + 1);
    let [bytes, ..] = frame.planes_data_mut();
    let mut rows: Vec<_> = bytes
        .chunks_mut(stride)
        .take(height)
        .map(|row| &mut row.as_chunks_mut::<4>().0[..width])
        .collect();
    let mut pixels: Vec<_> = rows.iter().flat_map(|row| row.iter().copied()).collect();
    pixels.iter_mut().for_each(|pixel| pixel.rotate_left(after_alpha % 4));
    glass.cut_out(&mut pixels);
    for (to, from) in
        rows.iter_mut().flat_map(|row| row.iter_mut()).zip(pixels).filter(|it| it.1[3] < u8::MAX)
    {
        // The rim has been dimmed in light, and codes are about light to the power of 1 / 2.2.
        let gain =
            if from[3] == 0 { 0.0 } else { (255.0 / f32::from(from[3])).powf(2.2f32.recip()) };
        let whole = |code: u8| (f32::from(code) * gain).round() as u8;
        *to = [whole(from[0]), whole(from[1]), whole(from[2]), from[3]];
        to.rotate_right(after_alpha % 4);
    }
}
