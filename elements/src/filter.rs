//! The pad handling of every element whose buffers in and out do not pair up, which
//! `GstBaseTransform` assumes.

use std::sync::Mutex;

use gst::glib;
use gst::prelude::*;
use gst::subclass::prelude::*;

use crate::sound;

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
    fn property(&self, name: &str) -> glib::Value {
        unreachable!("there is no property {name}")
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
    /// Takes a new segment, and returns the one to send on.
    fn set_segment(&self, event: gst::Event) -> gst::Event {
        event
    }
    fn process(&self, buffer: gst::Buffer) -> Flow;
    /// Sends on what is held back, at the end of the stream.
    fn drain(&self) -> Flow {
        Ok(gst::FlowSuccess::Ok)
    }
    /// Forgets the stream so far, but not its caps.
    fn flush(&self);
    /// How long after its timestamp's input a buffer may come out.
    fn latency(&self) -> gst::ClockTime;

    fn request_pad(&self, _template: &gst::PadTemplate) -> Option<gst::Pad> {
        None
    }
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

/// The segment of a segment event, or the default one if it is not in time.
pub fn time_segment(event: &gst::EventRef) -> gst::FormattedSegment<gst::ClockTime> {
    let gst::EventView::Segment(segment) = event.view() else {
        return gst::FormattedSegment::new();
    };
    segment.segment().downcast_ref().cloned().unwrap_or_default()
}

pub struct Pads {
    pub sink: gst::Pad,
    pub src: gst::Pad,
    /// The source of sound, if the class has one.
    pub sound: Option<gst::Pad>,
    /// Events that must follow the caps, which are only known with the first output.
    held: Mutex<Vec<gst::Event>>,
    /// What the last pushes on `src` and on `sound` gave.
    flows: Mutex<[Flow; 2]>,
}

impl Pads {
    pub fn new<H: Host>(class: &impl ElementClassExt) -> Self {
        let builder = |name| {
            gst::Pad::builder_from_template(
                &class.pad_template(name).expect("the class has both pads"),
            )
        };
        let sink = builder("sink")
            .chain_function(|_, parent, buffer| {
                H::catch_panic_pad_function(
                    parent,
                    || Err(gst::FlowError::Error),
                    |host| host.filter().process(buffer),
                )
            })
            .event_function(|_, parent, event| {
                H::catch_panic_pad_function(
                    parent,
                    || false,
                    |host| sink_event(host.filter(), event),
                )
            })
            .query_function(|_, parent, query| {
                H::catch_panic_pad_function(
                    parent,
                    || false,
                    |host| sink_query(host.filter(), query),
                )
            });
        let source = |name| {
            builder(name).query_function(|pad, parent, query| {
                H::catch_panic_pad_function(
                    parent,
                    || false,
                    |host| src_query(host.filter(), pad, query),
                )
            })
        };
        let has_sound = class
            .pad_template(sound::OUTPUT)
            .is_some_and(|template| template.direction() == gst::PadDirection::Src);
        let sound = has_sound.then(|| source(sound::OUTPUT).build());
        Self {
            sink: sink.build(),
            src: source("src").build(),
            sound,
            held: Mutex::default(),
            flows: Mutex::new([Ok(gst::FlowSuccess::Ok); 2]),
        }
    }

    pub fn element(&self) -> gst::Element {
        self.src.parent_element().expect("the pads live as long as their element")
    }

    /// Brings the element's controlled properties up to a timestamp of its input.
    pub fn sync_properties(&self, pts: Option<gst::ClockTime>) {
        let segment = self.sink.sticky_event::<gst::event::Segment>(0);
        if let Some(time) = segment.and_then(|event| time_segment(&event).to_stream_time(pts)) {
            // This fails for a control source with no value yet, which leaves its property alone.
            let _ = self.element().sync_values(time);
        }
    }

    /// Posts an error, and returns the flow that goes with it.
    pub fn fail(&self, error: gst::ErrorMessage) -> gst::FlowError {
        self.element().post_error_message(error);
        gst::FlowError::Error
    }

    /// Pushes a buffer, after its caps if they are new.
    pub fn push(&self, caps: &gst::Caps, buffer: gst::Buffer) -> Flow {
        if self.src.current_caps().as_ref() != Some(caps) {
            gst::debug!(crate::CAT, obj = self.src, "Output is now {caps}");
            // A refusal comes back from the push below, as not-negotiated or as flushing.
            self.src.push_event(gst::event::Caps::new(caps));
        }
        self.release_events();
        self.combine(0, self.src.push(buffer))
    }

    /// Pushes a buffer of sound.
    pub fn push_sound(&self, buffer: gst::Buffer) -> Flow {
        self.combine(
            1,
            self.sound.as_ref().map_or(Err(gst::FlowError::NotLinked), |pad| pad.push(buffer)),
        )
    }

    /// The stream goes on while either source pad has a taker.
    fn combine(&self, pad: usize, flow: Flow) -> Flow {
        use gst::FlowError::{Eos, NotLinked};
        let mut flows = self.flows.lock().unwrap();
        flows[pad] = flow;
        let other = if self.sound.as_ref().is_some_and(gst::Pad::is_linked) || pad == 1 {
            flows[1 - pad]
        } else {
            Err(NotLinked)
        };
        match (flow, other) {
            (Err(Eos | NotLinked), Ok(_)) => other,
            (Err(NotLinked), Err(Eos)) => other,
            _ => flow,
        }
    }

    /// Sends a serialized event, or keeps it until there are caps for it to follow.
    pub fn send(&self, event: gst::Event) -> bool {
        if self.src.has_current_caps() {
            self.release_events();
            return self.src.push_event(event);
        }
        if event.is_sticky() {
            self.held.lock().unwrap().push(event);
        }
        true
    }

    fn release_events(&self) {
        let held = std::mem::take(&mut *self.held.lock().unwrap());
        for event in held {
            self.src.push_event(event);
        }
    }

    pub fn forget_events(&self) {
        self.held.lock().unwrap().clear();
        self.forget_flows();
    }

    fn forget_flows(&self) {
        *self.flows.lock().unwrap() = [Ok(gst::FlowSuccess::Ok); 2];
    }
}

fn sink_event(filter: &impl Filter, event: gst::Event) -> bool {
    let pads = filter.pads();
    let event =
        if event.type_() == gst::EventType::Segment { filter.set_segment(event) } else { event };
    let mirror = || pads.sound.iter().for_each(|pad| sound::mirror(pad, &event));
    match event.view() {
        gst::EventView::Caps(caps) => return filter.set_caps(&caps.caps_owned()),
        gst::EventView::FlushStop(_) => {
            pads.forget_flows();
            filter.flush();
        }
        gst::EventView::Eos(_) => {
            if filter.drain() == Err(gst::FlowError::NotNegotiated) {
                pads.element().post_error_message(gst::error_msg!(
                    gst::CoreError::Negotiation,
                    ("The next element does not take this one's output")
                ));
            }
            pads.release_events();
        }
        gst::EventView::StreamStart(_) => {}
        _ if event.is_serialized() => {
            mirror();
            return pads.send(event);
        }
        _ => {}
    }
    mirror();
    pads.src.push_event(event)
}

fn answer_caps(query: &mut gst::query::Caps, caps: gst::Caps) -> bool {
    let result = query
        .filter()
        .map(|filter| caps.intersect_with_mode(filter, gst::CapsIntersectMode::First));
    query.set_result(&result.unwrap_or(caps));
    true
}

fn sink_query(filter: &impl Filter, query: &mut gst::QueryRef) -> bool {
    let pads = filter.pads();
    match query.view_mut() {
        gst::QueryViewMut::Caps(query) => answer_caps(query, filter.sink_caps()),
        gst::QueryViewMut::Allocation(query) => {
            query.add_allocation_meta::<gst_video::VideoMeta>(None);
            true
        }
        _ => gst::Pad::query_default(&pads.sink, Some(&pads.element()), query),
    }
}

fn src_query(filter: &impl Filter, pad: &gst::Pad, query: &mut gst::QueryRef) -> bool {
    let pads = filter.pads();
    match query.view_mut() {
        gst::QueryViewMut::Caps(query) => answer_caps(
            query,
            if *pad == pads.src { filter.src_caps() } else { pad.pad_template_caps() },
        ),
        gst::QueryViewMut::Latency(query) => {
            let answered = pads.sink.peer_query(query.query_mut());
            let (live, min, max) = query.result();
            query.set(live, min + filter.latency(), max.opt_add(filter.latency()));
            answered
        }
        gst::QueryViewMut::Duration(_)
        | gst::QueryViewMut::Position(_)
        | gst::QueryViewMut::Seeking(_) => pads.sink.peer_query(query),
        _ => gst::Pad::query_default(pad, Some(&pads.element()), query),
    }
}

/// Expands to the `GType` called `$name`, for a [`Filter`] and its class.
macro_rules! filter_type {
    ($name:expr, $filter:ty, $class:expr) => {{
        use std::sync::LazyLock;

        use gst::glib;
        use gst::prelude::*;
        use gst::subclass::prelude::*;
        use $crate::filter::{Filter, Host, Pads};

        pub struct Imp($filter);

        glib::wrapper! {
            pub struct Element(ObjectSubclass<Imp>) @extends gst::Element, gst::Object;
        }

        #[glib::object_subclass]
        impl ObjectSubclass for Imp {
            const NAME: &'static str = $name;
            type Type = Element;
            type ParentType = gst::Element;

            fn with_class(class: &Self::Class) -> Self {
                Self(<$filter>::new($class, Pads::new::<Self>(&**class)))
            }
        }

        impl Host for Imp {
            type Filter = $filter;

            fn filter(&self) -> &$filter {
                &self.0
            }
        }

        impl ObjectImpl for Imp {
            fn properties() -> &'static [glib::ParamSpec] {
                static ALL: LazyLock<Vec<glib::ParamSpec>> =
                    LazyLock::new(|| <$filter>::properties($class));
                &ALL
            }

            fn signals() -> &'static [glib::subclass::Signal] {
                static ALL: LazyLock<Vec<glib::subclass::Signal>> =
                    LazyLock::new(|| <$filter>::signals::<Imp>($class));
                &ALL
            }

            fn set_property(&self, _id: usize, value: &glib::Value, spec: &glib::ParamSpec) {
                self.0.set_property(spec.name(), value);
            }

            fn property(&self, _id: usize, spec: &glib::ParamSpec) -> glib::Value {
                self.0.property(spec.name())
            }

            fn constructed(&self) {
                self.parent_constructed();
                let Pads { sink, src, sound, .. } = self.0.pads();
                for pad in [sink, src].into_iter().chain(sound) {
                    self.obj().add_pad(pad).expect("the pads have different names");
                }
            }
        }

        impl GstObjectImpl for Imp {}

        impl ElementImpl for Imp {
            fn metadata() -> Option<&'static gst::subclass::ElementMetadata> {
                static METADATA: LazyLock<gst::subclass::ElementMetadata> =
                    LazyLock::new(|| <$filter>::metadata($class));
                Some(&METADATA)
            }

            fn pad_templates() -> &'static [gst::PadTemplate] {
                static ALL: LazyLock<Vec<gst::PadTemplate>> =
                    LazyLock::new(|| <$filter>::pad_templates($class));
                &ALL
            }

            fn change_state(
                &self,
                transition: gst::StateChange,
            ) -> Result<gst::StateChangeSuccess, gst::StateChangeError> {
                let success = self.parent_change_state(transition)?;
                if transition == gst::StateChange::PausedToReady {
                    self.0.pads().forget_events();
                    self.0.flush();
                }
                Ok(success)
            }

            fn request_new_pad(
                &self,
                template: &gst::PadTemplate,
                _name: Option<&str>,
                _caps: Option<&gst::Caps>,
            ) -> Option<gst::Pad> {
                self.0.request_pad(template)
            }

            fn release_pad(&self, pad: &gst::Pad) {
                self.0.release_pad(pad);
            }
        }

        Element::static_type()
    }};
}
pub(crate) use filter_type;
