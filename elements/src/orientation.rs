//! Turns frames upright, as their `image-orientation` tag asks.

use gst::prelude::*;
use gst_video::{VideoConverter, VideoFormat, VideoFrameRef, VideoInfo, VideoOrientationMethod};

use crate::video;

/// How a pixel of the upright picture is found in a frame.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Orientation {
    transposed: bool,
    from_right: bool,
    from_bottom: bool,
}

/// Whether a `videoflip` upstream follows the tag. Before GStreamer 1.24 it leaves the tag in place.
fn is_turned_already(sink: &gst::Pad) -> bool {
    // A pad with no parent has no iterator, which the bindings do not expect.
    let upstream = |pad: &gst::Pad| {
        pad.peer().filter(|peer| peer.parent().is_some())?.iterate_internal_links().next().ok()?
    };
    let elements =
        std::iter::successors(upstream(sink), upstream).filter_map(|pad| pad.parent_element());
    elements
        .filter(|element| element.factory().is_some_and(|factory| factory.name() == "videoflip"))
        .any(|flip| {
            flip.property::<VideoOrientationMethod>("video-direction")
                == VideoOrientationMethod::Auto
        })
}

impl Orientation {
    /// Takes the tag out of an event, so that nothing downstream turns the display too.
    pub fn take_tag(&mut self, sink: &gst::Pad, event: gst::Event) -> gst::Event {
        let gst::EventView::Tag(tags) = event.view() else { return event };
        let Some(tag) = tags.tag().get::<gst::tags::ImageOrientation>() else { return event };
        let (transposed, from_right, from_bottom) = match tag.get() {
            _ if is_turned_already(sink) => (false, false, false),
            "rotate-90" => (true, false, true),
            "rotate-180" => (false, true, true),
            "rotate-270" => (true, true, false),
            "flip-rotate-0" => (false, true, false),
            "flip-rotate-90" => (true, false, false),
            "flip-rotate-180" => (false, false, true),
            "flip-rotate-270" => (true, true, true),
            _ => (false, false, false),
        };
        *self = Self { transposed, from_right, from_bottom };
        let mut others = tags.tag_owned();
        others.make_mut().remove::<gst::tags::ImageOrientation>();
        gst::event::Tag::new(others)
    }

    /// The upright frame, which is progressive if it had to be turned.
    pub fn apply(
        self,
        buffer: gst::Buffer,
        info: &VideoInfo,
    ) -> Result<(gst::Buffer, VideoInfo), gst::ErrorMessage> {
        if self == Self::default() {
            return Ok((buffer, info.clone()));
        }
        video::read_picture(&buffer, info, |_| ())?;
        self.turn(&buffer, info).map_err(|error| {
            gst::error_msg!(gst::StreamError::Format, ("Cannot turn a frame upright: {error}"))
        })
    }

    fn turn(
        self,
        buffer: &gst::Buffer,
        info: &VideoInfo,
    ) -> Result<(gst::Buffer, VideoInfo), gst::glib::BoolError> {
        let packed =
            |width, height| VideoInfo::builder(VideoFormat::Bgrx, width, height).fps(info.fps());
        let plain_info =
            packed(info.width(), info.height()).interlace_mode(info.interlace_mode()).build()?;
        let mut plain = gst::Buffer::with_size(plain_info.size())?;
        VideoConverter::new(info, &plain_info, None)?.frame_ref(
            &VideoFrameRef::from_buffer_ref_readable(buffer, info)?,
            &mut VideoFrameRef::from_buffer_ref_writable(plain.make_mut(), &plain_info)?,
        );

        let par = info.par();
        let upright = if self.transposed {
            packed(info.height(), info.width()).par((par.denom(), par.numer())).build()?
        } else {
            packed(info.width(), info.height()).par(par).build()?
        };
        let (map, width, height) =
            (plain.map_readable()?, info.width() as usize, info.height() as usize);
        let pixels = map.as_chunks::<4>().0;
        let mut turned = Vec::with_capacity(pixels.len());
        for row in 0..upright.height() as usize {
            turned.extend((0..upright.width() as usize).map(|column| {
                let (x, y) = if self.transposed { (row, column) } else { (column, row) };
                let x = if self.from_right { width - 1 - x } else { x };
                pixels[width * if self.from_bottom { height - 1 - y } else { y } + x]
            }));
        }
        Ok((gst::Buffer::from_mut_slice(turned.into_flattened()), upright))
    }
}
