//! `rfmod`: composite video and sound in, a television channel out.

use std::sync::Mutex;

use gst::prelude::*;
use rasterchip_models::dsp::Kernels;
use rasterchip_models::signal::{Format, Signal};
use rasterchip_models::sources::broadcast::Modulator;

use crate::filter::relay::Relay;
use crate::filter::side_pad;
use crate::filter::sound_input::{SoundCursor, SoundInput};
use crate::filter::{self, Filter, Flow, Pads, filter_type};
use crate::streams::analog;

pub fn element_type() -> glib::Type {
    filter_type!("GstRasterchipRfMod", RfMod, ())
}

#[derive(Default)]
struct State {
    segment: gst::FormattedSegment<gst::ClockTime>,
    relay: Option<Relay<Modulator>>,
    cursor: SoundCursor,
}

pub struct RfMod {
    pads: Pads,
    sound: Mutex<Option<SoundInput>>,
    /// Only the streaming thread takes this.
    state: Mutex<State>,
}

impl RfMod {
    fn finish(&self, state: &mut State) -> Flow {
        state.cursor = SoundCursor::default();
        state
            .relay
            .take()
            .map_or(Ok(gst::FlowSuccess::Ok), |relay| relay.finish(&self.pads, Modulator::finish))
    }
}

impl Filter for RfMod {
    type Class = ();

    fn metadata((): ()) -> gst::subclass::ElementMetadata {
        gst::subclass::ElementMetadata::new(
            "Television modulator",
            "Filter/Converter/Video",
            "Modulates composite video and sound into a System M channel, at complex baseband",
            crate::AUTHOR,
        )
    }

    fn pad_templates((): ()) -> Vec<gst::PadTemplate> {
        let [sink, src] =
            [Signal::Composite, Signal::If].map(|signal| analog::structure(&[signal]).into());
        let mut templates = filter::templates(&sink, &src);
        templates.push(SoundInput::template("audio"));
        templates
    }

    fn new((): (), pads: Pads) -> Self {
        Self { pads, sound: Mutex::default(), state: Mutex::default() }
    }

    fn pads(&self) -> &Pads {
        &self.pads
    }

    /// The rate is whatever downstream takes.
    fn sink_caps(&self) -> gst::Caps {
        let downstream =
            self.pads.src.peer_query_caps(None).intersect(&self.pads.src.pad_template_caps());
        let composite = |channel: &gst::StructureRef| {
            let mut structure = analog::structure(&[Signal::Composite]);
            structure.set_value_if_some("rate", channel.value("rate").ok().cloned());
            structure
        };
        downstream.iter().map(composite).collect()
    }

    fn set_caps(&self, caps: &gst::Caps) -> bool {
        analog::from_caps(caps).is_some()
    }

    fn set_segment(&self, event: gst::Event) -> gst::Event {
        self.state.lock().unwrap().segment = filter::time_segment(&event);
        event
    }

    fn process(&self, buffer: gst::Buffer) -> Flow {
        let format = self.pads.sink.current_caps().and_then(|caps| analog::from_caps(&caps));
        let (format, state) =
            (format.ok_or(gst::FlowError::NotNegotiated)?, &mut *self.state.lock().unwrap());
        if state.relay.as_ref().is_some_and(|relay| relay.format != format) {
            self.finish(state)?;
        }
        let relay = state.relay.get_or_insert_with(|| {
            let caps =
                self.pads.at_source_rate(analog::to_caps(Format::new(Signal::If, format.rate)));
            Relay::new(Modulator::new(Kernels::detect(), format.rate), format, caps)
        });
        let (until_s, input) = (relay.expect(&buffer), self.sound.lock().unwrap().clone());
        relay.model.push_sound(&state.cursor.take(
            input.as_ref(),
            until_s,
            &relay.timeline,
            &state.segment,
        ));
        relay
            .pass(&self.pads, &buffer, |modulator, planes, sink| modulator.process(planes[0], sink))
    }

    fn drain(&self) -> Flow {
        self.finish(&mut self.state.lock().unwrap())
    }

    fn set_ended(&self, ended: bool) {
        self.sound.lock().unwrap().iter().for_each(|sound| sound.set_main_ended(ended));
    }

    fn flush(&self) {
        *self.state.lock().unwrap() = State::default();
    }

    fn advice(&self) -> [&'static str; 2] {
        [filter::NEEDS_SIGNAL, filter::GIVES_SIGNAL]
    }

    fn latency(&self) -> gst::ClockTime {
        gst::ClockTime::from_useconds(200)
    }

    fn request_pad(&self, template: &gst::PadTemplate) -> Option<gst::Pad> {
        let sound = SoundInput::request(&self.pads.element(), template)?;
        Some(self.sound.lock().unwrap().insert(sound).pad.clone())
    }

    fn release_pad(&self, pad: &gst::Pad) {
        *self.sound.lock().unwrap() = None;
        side_pad::release(&self.pads.element(), pad);
    }
}
