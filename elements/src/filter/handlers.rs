//! What a filter does with the buffers, events and queries that reach its pads.

use gst::prelude::*;

use super::{Filter, Flow, is_flushing, redraw, reverse};
use crate::streams::analog;

/// Says what to change, if the next element has refused the output.
fn explained(filter: &impl Filter, flow: Flow) -> Flow {
    let pads = filter.pads();
    let refused = pads.refused.lock().unwrap().take();
    if let Some(caps) = refused {
        let advice = filter.advice()[1];
        pads.element().post_error_message(gst::error_msg!(
            gst::CoreError::Negotiation,
            ("The next element does not take this one's output. {advice}"),
            ["The output is {caps}"]
        ));
    }
    flow
}

pub fn chain(filter: &impl Filter, buffer: gst::Buffer) -> Flow {
    let pads = filter.pads();
    let Some(buffer) = reverse::mirror_buffer(&pads.input_segment(), buffer) else {
        return Ok(gst::FlowSuccess::Ok);
    };
    redraw::note_streaming();
    // Frames are noted as they are dealt to fields.
    let is_signal =
        |caps: gst::Caps| caps.structure(0).is_some_and(|it| it.name() == analog::MEDIA_TYPE);
    if let Some(pts) = buffer.pts().filter(|_| pads.sink.current_caps().is_some_and(is_signal)) {
        pads.note_metas(pts, &buffer);
    }
    let flow = explained(filter, filter.process(buffer));
    let latency = filter.latency();
    let outdated = pads.told_latency.lock().unwrap().take_if(|told| *told != latency);
    if outdated.is_some() {
        gst::debug!(pads.cat, obj = pads.src, "The latency is now {latency}");
        let element = pads.element();
        // An element with no bus has nobody to tell.
        let _ = element.post_message(gst::message::Latency::builder().src(&element).build());
    }
    flow
}

/// A refused sticky event is sent again with the next buffer, whose flow it then decides. So a
/// refusal says when it is only for a flush: a stopping element shuts its source pad first.
pub fn sink_event(filter: &impl Filter, event: gst::Event) -> Flow {
    let is_caps = event.type_() == gst::EventType::Caps;
    match take_event(filter, event) {
        true => Ok(gst::FlowSuccess::Ok),
        false if is_flushing(&filter.pads().src) => Err(gst::FlowError::Flushing),
        false if is_caps => Err(gst::FlowError::NotNegotiated),
        false => Err(gst::FlowError::Error),
    }
}

fn take_event(filter: &impl Filter, event: gst::Event) -> bool {
    use gst::EventView::*;
    let pads = filter.pads();
    // An error has been posted already, and any other flow comes back with the next buffer.
    let drain = || {
        gst::debug!(pads.cat, obj = pads.sink, "Draining");
        _ = explained(filter, filter.drain());
        pads.break_stream();
    };
    let set_ended = |ended| {
        pads.set_ended(ended);
        filter.set_ended(ended);
    };
    let event = match event.view() {
        Caps(caps) => {
            let is_taken = filter.set_caps(&caps.caps_owned());
            gst::debug!(
                pads.cat,
                obj = pads.sink,
                "Input is now {}, taken: {is_taken}",
                caps.caps()
            );
            return is_taken;
        }
        Tag(_) => filter.set_tags(event),
        Segment(new) => {
            let old = pads.sink.sticky_event::<gst::event::Segment>(0);
            if old.is_some_and(|old| old.segment() != new.segment()) && !filter.resumes_in(&event) {
                drain();
            }
            filter.set_segment(reverse::mirror_segment_event(event))
        }
        SegmentDone(_) => {
            drain();
            event
        }
        Gap(_) => {
            drain();
            if !pads.src.has_current_caps() {
                let mut caps = filter.idle_caps();
                caps.fixate();
                caps.is_fixed().then(|| pads.src.push_event(gst::event::Caps::new(&caps)));
            }
            reverse::mirror_gap(&pads.input_segment(), event)
        }
        Eos(_) => {
            drain();
            set_ended(true);
            pads.release_events();
            event
        }
        StreamStart(_) => {
            set_ended(false);
            filter.set_tags(event)
        }
        FlushStop(_) => {
            gst::debug!(pads.cat, obj = pads.sink, "Starting again after a flush");
            pads.forget_flows();
            set_ended(false);
            filter.flush();
            event
        }
        _ => event,
    };
    pads.mirror(&event);
    if event.is_serialized()
        && !matches!(event.view(), Eos(_) | StreamStart(_) | FlushStop(_) | SegmentDone(_))
    {
        return pads.send(event);
    }
    pads.src.push_event(event)
}

pub fn src_event(filter: &impl Filter, event: gst::Event) -> bool {
    match event.view() {
        gst::EventView::Seek(_) => return filter.seek(event),
        gst::EventView::Qos(qos) => filter.pads().lateness.lock().unwrap().note(qos),
        gst::EventView::Latency(it) => {
            filter.pads().lateness.lock().unwrap().latency = it.latency()
        }
        _ => {}
    }
    filter.pads().sink.push_event(event)
}

fn answer_caps(query: &mut gst::query::Caps, caps: gst::Caps) -> bool {
    let result = query
        .filter()
        .map(|filter| caps.intersect_with_mode(filter, gst::CapsIntersectMode::First));
    query.set_result(&result.unwrap_or(caps));
    true
}

pub fn sink_query(filter: &impl Filter, query: &mut gst::QueryRef) -> bool {
    let pads = filter.pads();
    match query.view_mut() {
        gst::QueryViewMut::Caps(query) => answer_caps(query, filter.sink_caps()),
        gst::QueryViewMut::AcceptCaps(query) => {
            let caps = query.caps_owned();
            query.set_result(caps.is_subset(&filter.sink_caps()));
            // Bins ask this to try links out, so it is not yet an error.
            if !query.result() {
                let advice = filter.advice()[0];
                gst::element_warning!(
                    pads.element(),
                    gst::CoreError::Negotiation,
                    ("This element does not take its input. {advice}"),
                    ["The input is {caps}"]
                );
            }
            true
        }
        gst::QueryViewMut::Allocation(query) => {
            query.add_allocation_meta::<gst_video::VideoMeta>(None);
            true
        }
        _ => gst::Pad::query_default(&pads.sink, Some(&pads.element()), query),
    }
}

pub fn src_query(filter: &impl Filter, pad: &gst::Pad, query: &mut gst::QueryRef) -> bool {
    let pads = filter.pads();
    match query.view_mut() {
        gst::QueryViewMut::Caps(query) => answer_caps(
            query,
            if *pad == pads.src { filter.src_caps() } else { pad.pad_template_caps() },
        ),
        gst::QueryViewMut::Latency(query) => {
            let answered = pads.sink.peer_query(query.query_mut());
            let ((live, min, max), own) = (query.result(), filter.latency());
            query.set(live, min.saturating_add(own), max.opt_saturating_add(own));
            pads.lateness.lock().unwrap().is_live = live;
            *pads.told_latency.lock().unwrap() = Some(own);
            answered
        }
        gst::QueryViewMut::Duration(_)
        | gst::QueryViewMut::Position(_)
        | gst::QueryViewMut::Seeking(_) => filter.query_stream(query),
        _ => gst::Pad::query_default(pad, Some(&pads.element()), query),
    }
}
