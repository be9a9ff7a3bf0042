//! The pad handling of every element whose buffers in and out do not pair up, which
//! `GstBaseTransform` assumes.

pub mod cadence;
mod enums;
mod gtype;
mod handlers;
mod lateness;
mod pads;
mod probe_pad;
pub mod properties;
pub mod redraw;
mod reverse;
pub mod side_pad;
pub mod sound_input;
pub mod studio;
pub mod tbc_locations;

use gst::prelude::*;
use gst::subclass::prelude::*;

pub(crate) use self::gtype::filter_type;
pub use self::pads::Pads;
use crate::streams::sound;

/// Advice for an element that takes plain video.
pub const NEEDS_VIDEO: &str =
    "Put decodebin and videoconvert before it, and videoscale for a side over 16384 pixels";
/// Advice for an element that takes a signal.
pub const NEEDS_SIGNAL: &str = "Link it to analogenc, to analogparse or to the stage before it, \
    with a signal and a rate that its sink pad lists";
/// Advice for an element that gives a signal.
pub const GIVES_SIGNAL: &str =
    "A signal needs a chip, a chip's next stage, analogscope or analogpack that lists it";

pub type Flow = Result<gst::FlowSuccess, gst::FlowError>;

/// An element with one `sink` and one `src` pad. [`filter_type`] makes it a `GType`.
pub trait Filter: Sized + Send + Sync + 'static {
    /// What differs between the types that one implementation serves.
    type Class;

    fn metadata(class: Self::Class) -> gst::subclass::ElementMetadata;
    fn pad_templates(class: Self::Class) -> Vec<gst::PadTemplate>;
    fn properties(_class: Self::Class) -> Vec<glib::ParamSpec> {
        Vec::new()
    }
    fn signals<H: Host<Filter = Self>>(_class: Self::Class) -> Vec<glib::subclass::Signal> {
        Vec::new()
    }

    fn new(class: Self::Class, pads: Pads) -> Self;
    fn pads(&self) -> &Pads;
    fn property(&self, spec: &glib::ParamSpec) -> glib::Value {
        unreachable!("there is no property {}", spec.name())
    }
    fn set_property(&self, _name: &str, _value: &glib::Value) {}

    /// What the sink pad takes, the best first.
    fn sink_caps(&self) -> gst::Caps {
        self.pads().sink.pad_template_caps()
    }
    /// What the source pad gives.
    fn src_caps(&self) -> gst::Caps {
        self.pads().src.pad_template_caps()
    }
    /// Takes new input caps. Returns whether they will do.
    fn set_caps(&self, caps: &gst::Caps) -> bool;
    /// Whether a new segment goes on from the last, so that nothing is to be drained for it.
    fn resumes_in(&self, _event: &gst::Event) -> bool {
        false
    }
    /// Takes a new segment, and returns the one to send on.
    fn set_segment(&self, event: gst::Event) -> gst::Event {
        event
    }
    /// Takes new tags, or the start of a stream that has none yet, and returns the event to send on.
    fn set_tags(&self, event: gst::Event) -> gst::Event {
        event
    }
    fn process(&self, buffer: gst::Buffer) -> Flow;
    /// Sends on what is held back, at the end of the stream or of a segment, or before a gap.
    fn drain(&self) -> Flow {
        Ok(gst::FlowSuccess::Ok)
    }
    /// Forgets the stream so far, but not its caps.
    fn flush(&self);
    /// Does that, and forgets what outlasts a flush too.
    fn stop(&self) {
        self.flush();
    }
    /// Hears that the stream has ended, once it is drained, or that another may begin.
    fn set_ended(&self, _ended: bool) {}
    /// Caps for a gap that comes before any output.
    fn idle_caps(&self) -> gst::Caps {
        self.pads().src.peer_query_caps(Some(&self.src_caps()))
    }
    /// What to change if the sink pad refuses caps, and if the next element refuses the output.
    fn advice(&self) -> [&'static str; 2];

    /// Passes a seek upstream.
    fn seek(&self, event: gst::Event) -> bool {
        self.pads().sink.push_event(event)
    }
    /// Answers a query for the duration, the position, or whether seeks work.
    fn query_stream(&self, query: &mut gst::QueryRef) -> bool {
        self.pads().sink.peer_query(query)
    }
    /// How long after its timestamp's input a buffer may come out.
    fn latency(&self) -> gst::ClockTime;

    /// Adds a request pad other than the one for sound.
    fn request_pad(&self, _template: &gst::PadTemplate) -> Option<gst::Pad> {
        None
    }
    /// Hears that any request pad is about to go.
    fn release_pad(&self, _pad: &gst::Pad) {}
}

/// The `GObject` that holds a [`Filter`].
pub trait Host: ElementImpl {
    type Filter: Filter;
    fn filter(&self) -> &Self::Filter;
}

pub fn template(
    name: &str,
    direction: gst::PadDirection,
    presence: gst::PadPresence,
    caps: &gst::Caps,
) -> gst::PadTemplate {
    gst::PadTemplate::new(name, direction, presence, caps).expect("the template is valid")
}

/// The templates of the two pads that are always there.
pub fn templates(sink: &gst::Caps, src: &gst::Caps) -> Vec<gst::PadTemplate> {
    use gst::{PadDirection, PadPresence};
    vec![
        template("sink", PadDirection::Sink, PadPresence::Always, sink),
        template("src", PadDirection::Src, PadPresence::Always, src),
    ]
}

/// The template of the pad that gives sound.
pub fn sound_template(caps: &gst::Caps) -> gst::PadTemplate {
    template(sound::OUTPUT, gst::PadDirection::Src, gst::PadPresence::Always, caps)
}

/// Whether a pad refuses everything, for a flush or because its element is stopping.
pub fn is_flushing(pad: &gst::Pad) -> bool {
    pad.pad_flags().contains(gst::PadFlags::FLUSHING)
}

/// The segment of a segment event, or the default one if it is not in time.
pub fn time_segment(event: &gst::EventRef) -> gst::FormattedSegment<gst::ClockTime> {
    let gst::EventView::Segment(segment) = event.view() else {
        return gst::FormattedSegment::new();
    };
    segment.segment().downcast_ref().cloned().unwrap_or_default()
}
