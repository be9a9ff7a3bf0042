//! The one element behind every source that turns one signal into another. Its properties, its
//! sound and its circuit come from the source's [`Kind`].

use std::sync::Mutex;
use std::sync::atomic::Ordering;

use gst::prelude::*;
use rasterchip_models::controls::Values;
use rasterchip_models::dsp::Kernels;
use rasterchip_models::signal::{EncoderConfig, Format, Signal, Standard};
use rasterchip_models::sources::{Kind, Place, Sound, Source};

use crate::filter::properties::{self, Properties};
use crate::filter::sound_input::{SoundCursor, SoundInput};
use crate::filter::{self, Filter, Flow, Pads};
use crate::streams::analog::{self, Collector};
use crate::streams::sound;
use crate::streams::timeline::{self, Timeline};

/// What one source's element adds to its kind.
pub struct Class {
    pub kind: &'static Kind,
    /// Its long name, its class and its description.
    pub texts: [&'static str; 3],
    /// The signals of its pads, if they are more than the kind's.
    pub caps: Option<fn() -> gst::Caps>,
    /// What it takes with some values, the best first, if the next element takes some caps.
    pub takes: fn(&Values, &gst::Caps) -> gst::Caps,
    /// What it gives for some input, if the next element takes some caps.
    pub gives: fn(&gst::Caps, Format, &gst::Caps) -> Option<gst::Caps>,
    /// What to change if its output is refused.
    pub advice: &'static str,
    pub latency: gst::ClockTime,
}

/// What a source gives that has both sockets: the one that downstream likes best. If that takes
/// either, it is the input's.
pub fn either_socket(input: &gst::Caps, format: Format, theirs: &gst::Caps) -> Option<gst::Caps> {
    let mut best = theirs.iter().flat_map(|wish| {
        let all = [format.signal, Signal::Composite, Signal::Yc].into_iter();
        all.filter(move |&signal| wish.can_intersect(&analog::structure(&[signal])))
    });
    let mut caps = input.clone();
    caps.make_mut().set("signal", best.next().unwrap_or(format.signal).name());
    Some(caps)
}

/// A circuit, and the times of what goes through it.
struct Stream {
    /// The caps of its input and of its output, and its fixed values.
    made_for: (gst::Caps, gst::Caps, Values),
    source: Box<dyn Source>,
    timeline: Timeline,
    received: u64,
    collector: Collector,
    cursor: SoundCursor,
}

pub struct SourceFilter {
    class: &'static Class,
    pads: Pads,
    properties: Mutex<Properties>,
    /// Only the streaming thread takes this.
    stream: Mutex<Option<Stream>>,
}

impl SourceFilter {
    fn finish(&self, stream: Option<Stream>) -> Flow {
        let Some(Stream { source, mut collector, timeline, made_for, .. }) = stream else {
            return Ok(gst::FlowSuccess::Ok);
        };
        source.end(&mut |run| collector.push(run));
        collector
            .take(&timeline)
            .map_or(Ok(gst::FlowSuccess::Ok), |it| self.pads.push(&made_for.1, it))
    }

    /// The stream for some input and values. If the last was made for others, it ends first.
    fn follow<'a>(
        &self,
        stream: &'a mut Option<Stream>,
        (input, format): (gst::Caps, Format),
        values: &Values,
        pts: Option<gst::ClockTime>,
    ) -> Result<&'a mut Stream, gst::FlowError> {
        let (pads, kind, mut fixed) = (&self.pads, self.class.kind, values.clone());
        let values = values.at(pads.time_s(pts).unwrap_or(0.0));
        fixed.retain(|control| kind.fixed.contains(control));
        let kept = pads.unless_reconfigured(stream.as_ref()).filter(|it| it.made_for.0 == input);
        let output = kept.map(|it| it.made_for.1.clone());
        let output =
            output.or_else(|| (self.class.gives)(&input, format, &pads.src.peer_query_caps(None)));
        let given = output.as_ref().and_then(|caps| analog::from_caps(caps));
        let (output, given) = output.zip(given).ok_or_else(|| pads.refuse(&self.src_caps()))?;
        let made_for = (input, output, fixed);
        self.finish(stream.take_if(|old| old.made_for != made_for))?;
        Ok(stream.get_or_insert_with(|| {
            let standard = analog::standard(&made_for.1).unwrap_or(Standard::Ntsc);
            let positive_sync = analog::is_positive(&made_for.1);
            let output = EncoderConfig {
                format: given,
                positive_sync,
                ..EncoderConfig::new(given.signal, standard)
            };
            let origin = timeline::sample_at(pads.time_s(pts), format.rate);
            let place = Place { input: format, output, origin };
            gst::debug!(pads.cat, obj = pads.sink, "Starting in {place:?}");
            let build = kind.build.expect("only the encoder has none");
            Stream {
                source: build(Kernels::detect(), place, values),
                made_for,
                timeline: Timeline::new(format.rate),
                received: 0,
                collector: Collector::default(),
                cursor: SoundCursor::default(),
            }
        }))
    }

    /// Gives the source its sound up to some seconds into the stream. What it plays leaves ahead of
    /// the signal, since a transmitter waits for it.
    fn pass_sound(&self, stream: &mut Stream, until_s: f64) -> Flow {
        let (first, is_heard) = (stream.cursor.given, self.pads.is_heard());
        let mut samples = stream.cursor.take(&self.pads, until_s, &stream.timeline);
        let is_fed = self.pads.sound_input().is_some();
        if is_heard || is_fed || matches!(self.class.kind.sound, Sound::Sends(_)) {
            stream.source.hear(&mut samples);
        }
        if !is_heard || samples.is_empty() {
            return Ok(gst::FlowSuccess::Ok);
        }
        self.pads.push_sides(&samples, first, &stream.timeline)
    }
}

impl Filter for SourceFilter {
    type Class = &'static Class;

    fn metadata(class: &Class) -> gst::subclass::ElementMetadata {
        let [name, kind, description] = class.texts;
        gst::subclass::ElementMetadata::new(name, kind, description, crate::AUTHOR)
    }

    fn pad_templates(Class { kind, caps, .. }: &Class) -> Vec<gst::PadTemplate> {
        let [sink, src] = [kind.takes, kind.gives]
            .map(|signals| caps.map_or_else(|| analog::structure(signals).into(), |all| all()));
        let mut templates = filter::templates(&sink, &src);
        match kind.sound {
            Sound::Plays(pad) => templates
                .extend([filter::sound_template(&sound::caps()), SoundInput::template(pad)]),
            Sound::Sends(pad) => templates.push(SoundInput::template(pad)),
            Sound::Untouched => {}
        }
        templates
    }

    fn properties(Class { kind, .. }: &Class) -> Vec<glib::ParamSpec> {
        properties::specs(kind.name, kind.fixed.iter().chain(kind.controls))
    }

    fn new(class: &'static Class, pads: Pads) -> Self {
        let values = Values::usual(class.kind.fixed.iter().chain(class.kind.controls));
        Self {
            class,
            pads,
            properties: Mutex::new(Properties::new(values)),
            stream: Mutex::default(),
        }
    }

    fn pads(&self) -> &Pads {
        &self.pads
    }

    fn property(&self, spec: &glib::ParamSpec) -> glib::Value {
        self.properties.lock().unwrap().get(spec)
    }

    fn set_property(&self, name: &str, value: &glib::Value) {
        {
            let properties = &mut *self.properties.lock().unwrap();
            properties.set(name, value);
            self.pads
                .is_stereo
                .store(self.class.kind.is_stereo(&properties.tracks()), Ordering::Relaxed);
        }
        if self.class.kind.fixed.iter().any(|control| control.name == name) {
            self.pads.sink.push_event(gst::event::Reconfigure::new());
        }
    }

    fn sink_caps(&self) -> gst::Caps {
        let values = self.properties.lock().unwrap().values.clone();
        (self.class.takes)(&values, &self.pads.src.peer_query_caps(None))
    }

    /// A source that takes more than its kind lists gives whatever it is given.
    fn src_caps(&self) -> gst::Caps {
        let template = self.pads.src.pad_template_caps();
        self.class
            .caps
            .map_or(template.clone(), |_| self.pads.sink.peer_query_caps(Some(&template)))
    }

    fn set_caps(&self, caps: &gst::Caps) -> bool {
        analog::from_caps(caps).is_some_and(|it| self.class.caps.is_some() || analog::is_cable(it))
    }

    fn process(&self, buffer: gst::Buffer) -> Flow {
        let (pads, pts) = (&self.pads, buffer.pts());
        let input = pads.sink.current_caps().ok_or(gst::FlowError::NotNegotiated)?;
        let format = analog::from_caps(&input).ok_or(gst::FlowError::NotNegotiated)?;
        pads.sync_properties(pts);
        let time_s = pads.field_time_s(pts, analog::fields(&input));
        let (values, refusal) = self.properties.lock().unwrap().take(time_s);
        pads.report(refusal)?;

        let stream = &mut *self.stream.lock().unwrap();
        let stream = self.follow(stream, (input, format), &values, pts)?;
        stream.source.configure(values.at(time_s.unwrap_or(0.0)));
        stream.timeline.align(stream.received, pts);
        if self.class.kind.sound != Sound::Untouched {
            let until_s =
                stream.received as f64 / f64::from(format.rate) + analog::seconds(&buffer, format);
            self.pass_sound(stream, until_s)?;
        }
        analog::read_planes(&buffer, format, &mut |planes| {
            stream.received += planes[0].len() as u64;
            stream.source.pass(planes, &mut |run| stream.collector.push(run));
        })
        .map_err(|error| pads.fail(error))?;
        let output = stream.collector.take(&stream.timeline);
        output.map_or(Ok(gst::FlowSuccess::Ok), |buffer| pads.push(&stream.made_for.1, buffer))
    }

    fn drain(&self) -> Flow {
        self.finish(self.stream.lock().unwrap().take())
    }

    fn flush(&self) {
        *self.stream.lock().unwrap() = None;
    }

    fn advice(&self) -> [&'static str; 2] {
        [filter::NEEDS_SIGNAL, self.class.advice]
    }

    fn latency(&self) -> gst::ClockTime {
        self.class.latency
    }
}
