//! `analogchannel`: the path between a source and a chip, with its faults.

use std::sync::Mutex;

use gst::prelude::*;
use rasterchip_models::device::Keyframes;
use rasterchip_models::dsp::Kernels;
use rasterchip_models::signal::Signal;
use rasterchip_models::sources::broadcast::{Channel, Reception};

use crate::filter::relay::Relay;
use crate::filter::{self, Filter, Flow, Pads, filter_type};
use crate::streams::{analog, timeline};

pub fn element_type() -> glib::Type {
    filter_type!("GstRasterchipAnalogChannel", AnalogChannel, ())
}

#[derive(Default)]
struct Controls {
    reception: Reception,
    keyframes: Keyframes<Reception>,
    /// Why the last `ghosts` or `keyframes` string was refused, until a stream has been told.
    refusal: Option<String>,
}

pub struct AnalogChannel {
    pads: Pads,
    controls: Mutex<Controls>,
    /// Only the streaming thread takes this. The caps are those of both pads.
    relay: Mutex<Option<(gst::Caps, Relay<Channel>)>>,
}

fn caps() -> gst::Caps {
    analog::structure(&[&Signal::ENCODED[..], &[Signal::If]].concat()).into()
}

/// What the peer of a pad can do of that.
fn peer_caps(pad: &gst::Pad) -> gst::Caps {
    pad.peer_query_caps(None).intersect_with_mode(&caps(), gst::CapsIntersectMode::First)
}

impl Filter for AnalogChannel {
    type Class = ();

    fn metadata((): ()) -> gst::subclass::ElementMetadata {
        gst::subclass::ElementMetadata::new(
            "Analog channel",
            "Filter/Effect/Video",
            "Adds the loss, noise and echoes of a cable or of the air to a signal",
            crate::AUTHOR,
        )
    }

    fn pad_templates((): ()) -> Vec<gst::PadTemplate> {
        filter::templates(&caps(), &caps())
    }

    fn properties((): ()) -> Vec<glib::ParamSpec> {
        let levels = Reception::IMPAIRMENTS.iter().map(|level| {
            let spec = glib::ParamSpecDouble::builder(level.name).blurb(level.meaning);
            spec.minimum(level.range[0])
                .maximum(level.range[1])
                .mutable_playing()
                .controllable()
                .build()
        });
        let ghosts = glib::ParamSpecString::builder("ghosts")
            .blurb("Echoes, each as MICROSECONDS:GAIN[:DEGREES], with commas between")
            .default_value("");
        let seed = glib::ParamSpecUInt64::builder("seed")
            .blurb("What the noise, the impulses and the jitter are drawn from");
        let others = [ghosts.mutable_playing().build(), seed.mutable_playing().build()];
        levels.chain(others).chain([filter::keyframes_property()]).collect()
    }

    fn new((): (), pads: Pads) -> Self {
        Self { pads, controls: Mutex::default(), relay: Mutex::default() }
    }

    fn pads(&self) -> &Pads {
        &self.pads
    }

    fn property(&self, name: &str) -> glib::Value {
        let Controls { reception, keyframes, .. } = &mut *self.controls.lock().unwrap();
        match name {
            "keyframes" => keyframes.to_string().to_value(),
            "seed" => reception.seed.to_value(),
            "ghosts" => reception.text(name).to_value(),
            _ => reception.level(name).expect("the property came from the table").to_value(),
        }
    }

    fn set_property(&self, name: &str, value: &glib::Value) {
        let Controls { reception, keyframes, refusal } = &mut *self.controls.lock().unwrap();
        match name {
            "keyframes" => {
                match Keyframes::parse(reception, &crate::text_of(value).unwrap_or_default()) {
                    Ok(parsed) => *keyframes = parsed,
                    Err(error) => *refusal = Some(error.to_string()),
                }
            }
            "seed" => reception.seed = value.get().expect("type checked upstream"),
            "ghosts" => {
                let text = crate::text_of(value);
                *refusal = reception
                    .assign(name, &text.unwrap_or_default())
                    .err()
                    .map(|error| error.to_string());
            }
            _ => {
                *reception.level(name).expect("the property came from the table") =
                    value.get().expect("type checked upstream")
            }
        }
    }

    fn sink_caps(&self) -> gst::Caps {
        peer_caps(&self.pads.src)
    }

    fn src_caps(&self) -> gst::Caps {
        peer_caps(&self.pads.sink)
    }

    fn set_caps(&self, caps: &gst::Caps) -> bool {
        analog::from_caps(caps).is_some()
    }

    /// A malformed `ghosts` or `keyframes` is an error as the stream starts, and a warning after that.
    fn process(&self, buffer: gst::Buffer) -> Flow {
        self.pads.sync_properties(buffer.pts());
        let time = self.pads.segment().to_stream_time(buffer.pts());
        let (reception, refusal) = {
            let Controls { reception, keyframes, refusal } = &mut *self.controls.lock().unwrap();
            time.inspect(|time| keyframes.apply(time.seconds_f64(), reception));
            (reception.clone(), refusal.take())
        };
        self.pads.report(refusal)?;
        let caps = self.pads.sink.current_caps().ok_or(gst::FlowError::NotNegotiated)?;
        let format = analog::from_caps(&caps).ok_or(gst::FlowError::NotNegotiated)?;
        let relay = &mut *self.relay.lock().unwrap();
        if let Some((_, old)) = relay.take_if(|(known, _)| *known != caps) {
            old.finish(&self.pads, Channel::finish)?;
        }
        let (_, relay) = relay.get_or_insert_with(|| {
            let mut channel = Channel::new(Kernels::detect(), format, &reception);
            channel.start_at(timeline::sample_at(time, format.rate));
            (caps.clone(), Relay::new(channel, format, caps))
        });
        relay.model.configure(&reception);
        relay.expect(&buffer);
        relay.pass(&self.pads, &buffer, Channel::process)
    }

    fn drain(&self) -> Flow {
        let relay = self.relay.lock().unwrap().take();
        relay.map_or(Ok(gst::FlowSuccess::Ok), |(_, relay)| {
            relay.finish(&self.pads, Channel::finish)
        })
    }

    fn flush(&self) {
        *self.relay.lock().unwrap() = None;
    }

    fn advice(&self) -> [&'static str; 2] {
        [filter::NEEDS_SIGNAL, filter::GIVES_SIGNAL]
    }

    fn latency(&self) -> gst::ClockTime {
        gst::ClockTime::from_useconds(200)
    }
}
