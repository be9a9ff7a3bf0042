//! `analogdec`: a board's decoder, from composite video or Y/C to the components that a chip takes.

use std::sync::Mutex;

use gst::prelude::*;
use rasterchip_models::dsp::Kernels;
use rasterchip_models::signal::{EncoderConfig, Format, Scaling, Signal, Standard, SyncWires};
use rasterchip_models::sources::FrontEnd;

use crate::filter::relay::Relay;
use crate::filter::{self, Filter, Flow, Pads, filter_type};
use crate::streams::analog;

const INPUTS: [Signal; 2] = [Signal::Composite, Signal::Yc];
const OUTPUTS: [Signal; 2] = [Signal::Ycbcr, Signal::Rgb];

pub fn element_type() -> glib::Type {
    filter_type!("GstRasterchipAnalogDec", AnalogDec, ())
}

/// A stream's decoder, with the caps of its input and of its output.
struct Stream {
    caps: [gst::Caps; 2],
    relay: Relay<FrontEnd>,
}

pub struct AnalogDec {
    pads: Pads,
    /// Only the streaming thread takes this.
    stream: Mutex<Option<Stream>>,
}

impl AnalogDec {
    /// Takes downstream's first choice, in the input's standard if that names one.
    fn negotiate(&self, input: &gst::Caps, format: Format) -> Option<(gst::Caps, EncoderConfig)> {
        let standards = analog::standard(input).map_or(Standard::ALL.to_vec(), |only| vec![only]);
        let mut ours = analog::structure(&OUTPUTS);
        ours.set("rate", format.rate as i32);
        ours.set("standard", gst::List::new(standards.iter().map(|it| it.raster().name)));
        ours.set("sync", gst::List::new(SyncWires::ALL.map(SyncWires::name)));
        ours.set("sync-polarity", gst::List::new([false, true].map(analog::polarity_name)));
        let theirs = self.pads.src.peer_query_caps(None);
        let mut caps =
            theirs.intersect_with_mode(&gst::Caps::from(ours), gst::CapsIntersectMode::First);
        caps.structure(0)?;
        caps.fixate();
        let config = analog::encoder_config(&caps, Scaling::default());
        Some((self.pads.at_source_rate(caps), config.filter(|it| !it.format.external_sync)?))
    }
}

impl Filter for AnalogDec {
    type Class = ();

    fn metadata((): ()) -> gst::subclass::ElementMetadata {
        gst::subclass::ElementMetadata::new(
            "Analog video decoder",
            "Filter/Converter/Video",
            "Decodes NTSC or PAL to RGB or Y'CbCr, as a board does for a chip with no composite input",
            crate::AUTHOR,
        )
    }

    fn pad_templates((): ()) -> Vec<gst::PadTemplate> {
        filter::templates(&analog::structure(&INPUTS).into(), &analog::structure(&OUTPUTS).into())
    }

    fn new((): (), pads: Pads) -> Self {
        Self { pads, stream: Mutex::default() }
    }

    fn pads(&self) -> &Pads {
        &self.pads
    }

    fn sink_caps(&self) -> gst::Caps {
        analog::passed_up(&self.pads.src.peer_query_caps(None), &[&INPUTS])
    }

    fn set_caps(&self, caps: &gst::Caps) -> bool {
        analog::from_caps(caps).is_some_and(analog::is_cable)
    }

    fn process(&self, buffer: gst::Buffer) -> Flow {
        let input = self.pads.sink.current_caps().ok_or(gst::FlowError::NotNegotiated)?;
        let format = analog::from_caps(&input).ok_or(gst::FlowError::NotNegotiated)?;
        let stream = &mut *self.stream.lock().unwrap();
        if self.pads.src.check_reconfigure() || stream.as_ref().is_none_or(|it| it.caps[0] != input)
        {
            let chosen = self.negotiate(&input, format);
            let (output, config) = chosen.ok_or_else(|| self.pads.refuse(&self.src_caps()))?;
            let caps = [input, output.clone()];
            if let Some(old) = stream.take_if(|old| old.caps != caps) {
                old.relay.finish(&self.pads, FrontEnd::finish)?;
            }
            stream.get_or_insert_with(|| {
                let front_end = FrontEnd::new(Kernels::detect(), format.signal, config);
                Stream { caps, relay: Relay::new(front_end, format, output) }
            });
        }
        let relay = &mut stream.as_mut().ok_or(gst::FlowError::NotNegotiated)?.relay;
        relay.expect(&buffer);
        relay.pass(&self.pads, &buffer, FrontEnd::process)
    }

    fn drain(&self) -> Flow {
        let stream = self.stream.lock().unwrap().take();
        stream.map_or(Ok(gst::FlowSuccess::Ok), |it| it.relay.finish(&self.pads, FrontEnd::finish))
    }

    fn flush(&self) {
        *self.stream.lock().unwrap() = None;
    }

    fn advice(&self) -> [&'static str; 2] {
        [filter::NEEDS_SIGNAL, filter::GIVES_SIGNAL]
    }

    fn latency(&self) -> gst::ClockTime {
        gst::ClockTime::from_useconds(200)
    }
}
