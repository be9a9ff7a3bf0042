//! A source pad that is requested, and that joins a stream whenever it is linked.

use gst::prelude::*;

use super::Flow;

#[derive(Clone)]
pub struct ProbePad(pub gst::Pad);

impl ProbePad {
    /// Adds a pad to the element of a `main` source pad, unless it has that one already.
    pub fn request(main: &gst::Pad, template: &gst::PadTemplate) -> Option<Self> {
        let element = main.parent_element()?;
        let [for_events, for_queries] = [(); 2].map(|()| main.downgrade());
        let pad = gst::Pad::builder_from_template(template)
            .event_function(move |_, _, event| {
                // A slow scope must not make the chip drop its fields.
                let is_own =
                    [gst::EventType::Qos, gst::EventType::Reconfigure].contains(&event.type_());
                is_own || for_events.upgrade().is_some_and(|main| main.send_event(event))
            })
            .query_function(move |pad, element, query| match query.view_mut() {
                gst::QueryViewMut::Caps(_) | gst::QueryViewMut::AcceptCaps(_) => {
                    gst::Pad::query_default(pad, element, query)
                }
                _ => for_queries.upgrade().is_some_and(|main| main.query(query)),
            })
            .build();
        element.static_pad(&pad.name()).is_none().then(|| element.add_pad(&pad).ok())??;
        Some(Self(pad))
    }

    /// Sends what it lacks of the `main` pad's stream, with some caps of its own.
    fn join(&self, main: &gst::Pad, caps: Option<&gst::Caps>) {
        let pad = &self.0;
        let [start, own] = [main, pad].map(|it| it.sticky_event::<gst::event::StreamStart>(0));
        if let Some(start) = start.filter(|it| own.is_none_or(|own| own.seqnum() != it.seqnum())) {
            crate::streams::start_beside(pad, &start);
        }
        if let Some(caps) = caps.filter(|&caps| pad.current_caps().as_ref() != Some(caps)) {
            // A refusal comes back with the next buffer.
            pad.push_event(gst::event::Caps::new(caps));
        }
        let [segment, own] = [main, pad].map(|it| it.sticky_event::<gst::event::Segment>(0));
        let is_new = |it: &gst::event::Segment<gst::Event>| {
            own.is_none_or(|own| own.segment() != it.segment())
        };
        if let Some(segment) = segment.filter(is_new).filter(|_| pad.has_current_caps()) {
            pad.push_event(segment);
        }
    }

    pub fn push(&self, main: &gst::Pad, caps: &gst::Caps, buffer: gst::Buffer) -> Flow {
        self.join(main, Some(caps));
        self.0.push(buffer)
    }

    /// Gives it what it needs of an event that the `main` pad is about to send.
    pub fn mirror(&self, main: &gst::Pad, event: &gst::Event) {
        use gst::EventView::*;
        match event.view() {
            FlushStart(_) | FlushStop(_) => {}
            Eos(_) | SegmentDone(_) => self.join(main, None),
            Gap(_) if self.0.has_current_caps() => self.join(main, None),
            _ => return,
        }
        self.0.push_event(event.clone());
    }
}
